//! A quick way through a zone whose powers are integers, as all those of a rational function are.
//!
//! It serves two limits on one side of the anchor, not too close to it or to each other. Then
//! nothing leaves the range of a double, and a rounding error carried beside each of t, 1/t and
//! their powers takes the place of double-doubles. The error is under 3 eps to first order, and
//! under 3.3 at a simple pole.
//!
//! The distances and the series hold the two ends of an integral in a pair; what follows joins two
//! such vectors and gives each integral one double. So 2K integrals run at once.

use super::extended::{LN_2, ROUNDER};
use super::pairs::Pairs;
use super::rows::ordered;
use super::{Cell, Shortcut, Table};
use crate::parametric::elementary::ATANH;

/// Limits must be this share of their distance from the anchor apart: 2^-40.
const APART: f64 = 1.0 / 1_099_511_627_776.0;

/// A value, and what its rounding lost.
type Carried<V> = (V, V);

/// The series at the two ends.
#[derive(Clone, Copy)]
struct AtLimits<V> {
    power: Carried<V>,
    variable: Carried<V>,
    /// The even and odd halves of the series at the upper end, and their divided differences.
    sum: V,
    slope: V,
}

impl Table<'_> {
    /// The two shortcuts of a cell's zone, if it has one.
    #[inline(always)]
    fn sides(&self, cell: Cell) -> Option<&[Shortcut; 2]> {
        self.shortcuts.as_chunks().0.get(usize::from(self.pieces.get(cell.piece())?.zone))
    }

    /// The shortcut, if any, that serves these limits, the first of which is in this cell. The two
    /// sides of a zone are tried in turn: a branch lets the work start before the choice is known.
    #[inline(always)]
    pub(super) fn shortcut(&self, a: f64, b: f64, cell: Cell) -> Option<&Shortcut> {
        let [left, right] = self.sides(cell)?;
        if right.serves(a, b) {
            return Some(right);
        }
        crate::cpu::seldom();
        left.serves(a, b).then_some(left)
    }

    /// The integral between `x`, on ordinary piece `k`, and `y`, in a rare cell, if `y` is an end
    /// of the domain or a shortcut leads to it. The last addition costs each part 0.5 eps more.
    #[inline(always)]
    pub(super) fn outwards<V: Pairs<1>>(
        &self,
        x: f64,
        k: usize,
        y: f64,
        cell: Cell,
    ) -> Option<f64> {
        let (segment, upper) = (&self.segments[usize::from(self.pieces[k].segment)], y > x);
        let (first, end) = (segment.first as usize, segment.end as usize);
        let (stop, beyond, in_zone) =
            if y == self.pieces[if upper { self.rows.len() } else { 0 }].start {
                (if upper { end } else { first }, segment.beyond[usize::from(upper)], 0.0)
            } else {
                let (sides, stop) = (self.sides(cell)?, cell.piece() + usize::from(!upper));
                // A range leaves out the outer edge of its side, but the series holds there.
                let (side, edge) =
                    (&sides[usize::from(sides[0].tail == upper)], self.pieces[stop].start);
                let served = y >= side.range[0] && y <= side.range[1] && side.are_apart(edge, y);
                (served && (first..=end).contains(&stop)).then_some(())?;
                let (low, high) = ordered(edge, y);
                (stop, 0.0, side.across(low, high))
            };
        Some(self.up_to::<V>(x, k, stop, beyond) + in_zone)
    }
}

impl Shortcut {
    #[inline(always)]
    fn are_apart(&self, a: f64, b: f64) -> bool {
        (a - b).abs() > APART * (ordered(a, b).1 - self.anchor[0]).abs()
    }

    #[inline(always)]
    pub(super) fn serves(&self, a: f64, b: f64) -> bool {
        let (low, high) = ordered(a, b);
        (low >= self.range[0]) & (high <= self.range[1]) & self.are_apart(a, b)
    }

    /// The integral between limits that it serves.
    #[inline(always)]
    pub(super) fn across(&self, a: f64, b: f64) -> f64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if crate::cpu::known_fma() {
            #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
            #[inline(never)]
            fn fused(shortcut: &Shortcut, a: f64, b: f64) -> f64 {
                shortcut.integral::<super::pairs::x86::Sse>(a, b)
            }
            // SAFETY: the CPU has been found to have these features.
            return unsafe { fused(self, a, b) };
        }
        self.across_portable(a, b)
    }

    #[inline(never)]
    fn across_portable(&self, a: f64, b: f64) -> f64 {
        self.integral::<[f64; 2]>(a, b)
    }

    #[inline(always)]
    fn integral<V: Pairs<1>>(&self, a: f64, b: f64) -> f64 {
        let ends = V::new(|_| ordered(a, b).into());
        self.through(ends, ends, true).pairs()[0][0] * 1f64.copysign(b - a)
    }

    /// The integrals, in the order of the limits; meaningless for those that it does not serve.
    #[inline(always)]
    pub(super) fn integrals<V: Pairs<K>, const K: usize>(
        &self,
        limits: [[(f64, f64); 2]; K],
    ) -> [[f64; 2]; K] {
        let (a, b) = (V::new(|k| limits[k].map(|x| x.0)), V::new(|k| limits[k].map(|x| x.1)));
        let (low, high) = (a.each(b, |a, b| ordered(a, b).0), a.each(b, |a, b| ordered(a, b).1));
        let sums = self.through(low.firsts(high), low.seconds(high), false);
        sums.mul(b.sub(a).each(a, |width, _| 1f64.copysign(width))).pairs()
    }

    /// The integrals between the ends in `x` and those in `y`, in turn. `twice` says that these
    /// are the same. The logarithm takes longest, so it starts first.
    #[inline(always)]
    fn through<V: Pairs<K>, const K: usize>(&self, x: V, y: V, twice: bool) -> V {
        let both = V::both;
        let ((first, s), (second, t)) = (self.distances(x), self.distances(y));
        if self.power == 0 {
            // The series is so small a share that plain doubles will do for it.
            let (log, rest) = log_of_ratio(first, second, false);
            let p = self.halves(s, s);
            let q = if twice { p } else { self.halves(t, t) };
            let (sum, slope) = joined(p, q, self.lead.hi);
            let gap = x.seconds(y).sub(x.firsts(y)).mul(both(self.scale));
            let small = gap.fma(s.0.firsts(t.0).fma(slope, sum), log.mul(both(self.log.lo)));
            return log.fma(both(self.log.hi), rest.fma(both(self.log.hi), small));
        }
        let mut logarithm = None;
        if self.log.hi != 0.0 {
            logarithm = Some(log_of_ratio(first, second, true));
        }
        let p = self.series(s);
        let q = if twice { p } else { self.series(t) };
        let (sum, slope) = joined(p, q, self.lead.lo);
        let change = p.power.0.firsts(q.power.0).mul(difference(p.variable, q.variable));
        let gap = difference(p.power, q.power);
        let small = gap.fma(sum, change.mul(slope));
        let Some((log, rest)) = logarithm else { return gap.fma(both(self.lead.hi), small) };
        let small = rest.fma(both(self.log.hi), log.fma(both(self.log.lo), small));
        log.fma(both(self.log.hi), gap.fma(both(self.lead.hi), small))
    }

    /// The distance from the anchor, and t.
    #[inline(always)]
    fn distances<V: Pairs<K>, const K: usize>(&self, x: V) -> (Carried<V>, Carried<V>) {
        let both = V::both;
        let offset = x.sub(both(self.anchor[0]));
        let y = offset.sub(both(self.anchor[1]));
        let lost = offset.sub(y).sub(both(self.anchor[1])).sub(both(self.anchor[2]));
        ((y, lost), (y.mul(both(self.scale)), lost.mul(both(self.scale))))
    }

    #[inline(always)]
    fn series<V: Pairs<K>, const K: usize>(&self, t: Carried<V>) -> AtLimits<V> {
        let both = V::both;
        let (mut base, mut variable) = (t, t);
        if self.tail || self.power < 0 {
            let r = both(1.0).div(t.0);
            let minus_r = both(0.0).sub(r);
            let lost = minus_r.fma(t.0, both(1.0));
            let reciprocal = (r, if self.tail { lost } else { minus_r.fma(t.1, lost) }.mul(r));
            base = if self.power < 0 { reciprocal } else { t };
            variable = if self.tail { reciprocal } else { t };
        }
        let (mut power, count) = (base, self.power.unsigned_abs());
        for bit in (0..count.ilog2()).rev() {
            power = product(power, power);
            if (count >> bit) & 1 == 1 {
                power = product(power, base);
            }
        }
        self.halves(power, variable)
    }

    #[inline(always)]
    fn halves<V: Pairs<K>, const K: usize>(
        &self,
        power: Carried<V>,
        variable: Carried<V>,
    ) -> AtLimits<V> {
        let pairs = self.rest.as_chunks().0;
        let squares = variable.0.mul(variable.0);
        let (at_u, at_v) = (squares.firsts(squares), squares.seconds(squares));
        let mut slope = V::new(|_| pairs[5]);
        let mut sum = slope.fma(at_v, V::new(|_| pairs[4]));
        for n in (0..4).rev() {
            slope = slope.fma(at_u, sum);
            sum = sum.fma(at_v, V::new(|_| pairs[n]));
        }
        AtLimits { power, variable, sum, slope }
    }
}

/// The series at the upper end, with `lead` for its first term, and its divided difference.
#[inline(always)]
fn joined<V: Pairs<K>, const K: usize>(p: AtLimits<V>, q: AtLimits<V>, lead: f64) -> (V, V) {
    let ((u, v), (even, odd)) = (split(p.variable.0, q.variable.0), split(p.sum, q.sum));
    let slope = u.fma(u.fma(p.slope.seconds(q.slope), p.slope.firsts(q.slope)), odd);
    (odd.fma(v, even).fma(v, V::both(lead)), u.add(v).fma(slope, even))
}

/// The lower ends of the integrals in `p` and `q`, and the upper.
#[inline(always)]
fn split<V: Pairs<K>, const K: usize>(p: V, q: V) -> (V, V) {
    (p.firsts(q).now(), p.seconds(q).now())
}

/// The upper end less the lower.
#[inline(always)]
fn difference<V: Pairs<K>, const K: usize>(p: Carried<V>, q: Carried<V>) -> V {
    let (values, losses) = (split(p.0, q.0), split(p.1, q.1));
    values.1.sub(values.0).add(losses.1.sub(losses.0))
}

#[inline(always)]
fn product<V: Pairs<K>, const K: usize>(x: Carried<V>, y: Carried<V>) -> Carried<V> {
    let value = x.0.mul(y.0);
    (value, x.1.fma(y.0, x.0.fma(y.1, x.0.fma(y.0, V::both(0.0).sub(value)))))
}

/// log(v/u) as a leading part and the rest. Whole binades are taken out by the bits, which leaves
/// 2 atanh(q) with |q| at most 0.2. What the distances lost enters to first order, and so does the
/// rounding of q if `careful`; that is up to 1.4 eps of the logarithm.
#[inline(always)]
fn log_of_ratio<V: Pairs<K>, const K: usize>(
    first: Carried<V>,
    second: Carried<V>,
    careful: bool,
) -> (V, V) {
    let both = V::both;
    let (u, v) = split(first.0, second.0);
    let shares = split(first.1.div(first.0), second.1.div(second.0));
    let mut lost = shares.1.sub(shares.0);
    let factor = v.bitwise(u, |v, u| v.wrapping_sub(u).wrapping_add(2047 << 51) >> 52 << 52);
    let count = factor.bitwise(both(ROUNDER), |x, rounder| (x >> 52) | rounder);
    let (count, u) = (count.sub(both(ROUNDER + 1023.0)), u.mul(factor));
    let (top, bottom) = (v.sub(u), v.add(u));
    let q = top.div(bottom);
    if careful {
        let minus = both(0.0).sub(q);
        lost = minus.fma(u, minus.fma(v, top)).div(bottom).fma(both(2.0), lost);
    }
    let z = q.mul(q);
    let (zz, mut twos) = (z.mul(z), [z; 4]);
    for n in 0..4 {
        twos[n] = both(2.0 * ATANH[2 * n + 1]).fma(z, both(2.0 * ATANH[2 * n]));
    }
    let series = twos[3].fma(zz, twos[2]).fma(zz.mul(zz), twos[1].fma(zz, twos[0]));
    let rest = q.mul(z).fma(series, count.fma(both(LN_2.lo), lost));
    (count.fma(both(LN_2.hi), q.add(q)), rest)
}
