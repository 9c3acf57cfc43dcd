//! The two formulas on ordinary pieces, for K integrals at once.
//!
//! A row's polynomial is P(s) = s E(s²) + s² O(s²). Neighbouring coefficients are one of E and one
//! of O, so Horner's rule runs on both halves straight from memory, in half the steps.

use core::array::from_fn;

use super::pairs::Pairs;
use super::{Cell, Row, Table};
use crate::math::{least, most};

/// Pair `n` of each row.
#[inline(always)]
pub(super) fn column<V: Pairs<K>, const K: usize>(rows: &[&Row; K], n: usize) -> V {
    V::new(|k| rows[k].0.as_chunks().0[n])
}

/// For H = (E, O): (H(v) - H(0)) / v, and the divided difference H[u, v]. The partial sums of
/// Horner's rule at v are the quotient by (z - v), which a second rule evaluates at u.
#[inline(always)]
fn slopes<V: Pairs<K>, const K: usize>(rows: &[&Row; K], u: V, v: V) -> (V, V) {
    let mut sum: V = column(rows, 7);
    let mut slope = sum;
    for n in (3..7).rev() {
        sum = sum.fma(v, column(rows, n));
        slope = slope.fma(u, sum);
    }
    (sum, slope)
}

/// The integrals from `from` to `to`, plus `extra`: the first of each pair in its `first` row,
/// the second in its `second`. Each is a width times P[u, v], which is
/// E(v²) + (u + v) (O(v²) + u E[u², v²] + u² O[u², v²]).
///
/// c0 and c1 are added last. With f within 40% of c0, as the generator sees to, the mean is then
/// off by at most 2.7 eps to first order, the fit included; the product adds 0.5. `twice` says
/// that the two integrals of each pair are the same.
#[inline(always)]
fn spans<V: Pairs<K>, const K: usize>(
    [first, second]: [&[&Row; K]; 2],
    from: V,
    to: V,
    extra: V,
    twice: bool,
) -> V {
    let (p, q): (V, V) = (column(first, 0), column(second, 0));
    let (scale, offset) = (p.firsts(q), p.seconds(q));
    let (u, v) = (from.fma(scale, offset), to.fma(scale, offset));
    let (uu, vv) = (u.mul(u), v.mul(v));
    let (sum_p, slope_p) = slopes(first, uu.firsts(uu), vv.firsts(vv));
    let (sum_q, slope_q) =
        if twice { (sum_p, slope_p) } else { slopes(second, uu.seconds(uu), vv.seconds(vv)) };
    let (p, q): (V, V) = (column(first, 2), column(second, 2));
    let odd = uu.fma(slope_p.seconds(slope_q), vv.mul(sum_p.seconds(sum_q)));
    let odd = u.fma(slope_p.firsts(slope_q), odd).add(p.seconds(q));
    let mean = u.add(v).fma(odd, vv.mul(sum_p.firsts(sum_q))).add(p.firsts(q));
    to.sub(from).mul(scale).fma(mean, extra)
}

#[inline(always)]
fn totals<V: Pairs<K>, const K: usize>(pairs: V) -> [f64; K] {
    let sums = pairs.add(pairs.seconds(pairs)).pairs();
    from_fn(|k| sums[k][0])
}

#[inline(always)]
pub(super) fn ordered(a: f64, b: f64) -> (f64, f64) {
    (least(a, b), most(a, b))
}

/// `value` for limits in order, its negative for limits reversed, and +0 for equal ones.
#[inline(always)]
pub(super) fn directed(value: f64, a: f64, b: f64) -> f64 {
    f64::from_bits(value.to_bits() ^ (u64::from(a > b) << 63))
}

impl Table<'_> {
    /// G(b) - G(a). The error at each end is a share of the mass of its piece, and the cell's
    /// clearance makes sure that the mass between is enough to bear it.
    #[inline(always)]
    pub(super) fn far<V: Pairs<1>>(&self, a: f64, b: f64, i: Cell, j: Cell) -> f64 {
        let rows = [&self.rows[i.piece()], &self.rows[j.piece()]];
        let u = V::both(a).now().fma(V::both(rows[0].0[0]), V::both(rows[0].0[1]));
        let v = V::both(b).now().fma(V::both(rows[1].0[0]), V::both(rows[1].0[1]));
        let squares = [u.mul(u), v.mul(v)];
        let mut sums: [V; 2] = [column(&[rows[0]], 7), column(&[rows[1]], 7)];
        for n in (2..7).rev() {
            for k in 0..2 {
                sums[k] = sums[k].fma(squares[k], column(&[rows[k]], n)).now();
            }
        }
        let (p, q): (V, V) = (column(&[rows[0]], 1), column(&[rows[1]], 1));
        let low = sums[0].seconds(sums[1]).fma(squares[0].firsts(squares[1]), p.firsts(q));
        let (low, high) = (sums[0].firsts(sums[1]).fma(u.firsts(v), low).now(), p.seconds(q).now());
        totals(low.seconds(high).sub(low.firsts(high)))[0]
    }

    /// From the lower limit to the end of its piece, the whole pieces between, and on to the upper
    /// limit. Within one piece the last two are empty.
    #[inline(always)]
    pub(super) fn near<V: Pairs<K>, const K: usize>(
        &self,
        limits: [(f64, f64); K],
        cells: [(Cell, Cell); K],
    ) -> [f64; K] {
        let (mut first, mut second) = ([&self.rows[0]; K], [&self.rows[0]; K]);
        let (mut from, mut to, mut between) = ([[0.0; 2]; K], [[0.0; 2]; K], [[0.0; 2]; K]);
        for k in 0..K {
            let (m, n) = (cells[k].0.piece(), cells[k].1.piece());
            let (i, j) = (m.min(n), m.max(n));
            let (low, high) = ordered(limits[k].0, limits[k].1);
            let (next, last) = (&self.pieces[j.min(i + 1)], &self.pieces[j]);
            let leave = ordered(high, self.pieces[i + 1].start).0;
            (first[k], second[k]) = (&self.rows[i], &self.rows[j]);
            (from[k], to[k]) = ([low, ordered(leave, last.start).1], [leave, high]);
            between[k][0] = (last.sum.hi - next.sum.hi) + (last.sum.lo - next.sum.lo);
        }
        let (from, to) = (V::new(|k| from[k]), V::new(|k| to[k]));
        let sums = totals(spans([&first, &second], from, to, V::new(|k| between[k]), false));
        from_fn(|k| directed(sums[k], limits[k].0, limits[k].1))
    }

    /// The near route for one integral within one piece, with `extra` added to it.
    #[inline(always)]
    pub(super) fn inside<V: Pairs<1>>(&self, a: f64, b: f64, piece: usize, extra: f64) -> f64 {
        let (row, (low, high)) = ([&self.rows[piece]], ordered(a, b));
        let sums = spans([&row, &row], V::both(low), V::both(high), V::both(extra), true);
        directed(sums.pairs()[0][0], a, b)
    }

    /// The integral between `x`, on ordinary piece `k`, and the start of piece `stop`, with `extra`
    /// added to it. That is in the segment of `x`, or at its end.
    #[inline(always)]
    pub(super) fn up_to<V: Pairs<1>>(&self, x: f64, k: usize, stop: usize, extra: f64) -> f64 {
        let segment = &self.segments[usize::from(self.pieces[k].segment)];
        let sum =
            |n: usize| if n == segment.end as usize { segment.sum } else { self.pieces[n].sum };
        let (from, to, low, high) = match stop > k {
            true => (sum(k + 1), sum(stop), x, self.pieces[k + 1].start),
            false => (sum(stop), sum(k), self.pieces[k].start, x),
        };
        self.inside::<V>(low, high, k, (to.hi - from.hi) + ((to.lo - from.lo) + extra))
    }

    /// The near route for 2K integrals that each lie within one piece.
    #[inline(always)]
    pub(super) fn within<V: Pairs<K>, const K: usize>(
        &self,
        limits: [[(f64, f64); 2]; K],
        cells: [[Cell; 2]; K],
    ) -> [[f64; 2]; K] {
        let rows = |n: usize| -> [&Row; K] { from_fn(|k| &self.rows[cells[k][n].piece()]) };
        let ends = |k: usize, n: usize| ordered(limits[k][n].0, limits[k][n].1);
        let from = V::new(|k| [ends(k, 0).0, ends(k, 1).0]);
        let to = V::new(|k| [ends(k, 0).1, ends(k, 1).1]);
        let sums = spans([&rows(0), &rows(1)], from, to, V::both(0.0), false).pairs();
        from_fn(|k| from_fn(|n| directed(sums[k][n], limits[k][n].0, limits[k][n].1)))
    }
}
