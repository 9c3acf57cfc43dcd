//! The b for which F(a, b) = y, where f keeps one sign.
//!
//! The running sums are then monotonic, so a search finds b's piece. On an ordinary one a stored
//! polynomial gives b to six digits, and one step of Halley's method gives the rest.

use super::rows::ordered;
use super::{Guess, Guide, Piece, Row, Table};
use crate::dd::{Dd, two_sum};
use crate::kernel::forward_kernel;
use crate::math::fma;
use crate::{Inverse, Kernel, cpu};

/// A table of an integrand that keeps one sign.
#[derive(Clone, Copy, Debug)]
pub struct InvertibleTable<'a> {
    pub table: Table<'a>,
    /// One for each piece.
    pub guesses: &'a [Guess],
    /// One for each of the first few segments.
    pub guides: &'a [Guide],
    /// That of f: 1 or -1.
    pub sign: f64,
}

/// A y that passes the whole integral by no more than this share, as the rounded value of the
/// whole can, gives the end of the domain.
const SLACK: f64 = 4.0 * f64::EPSILON;

impl Row {
    /// The polynomial at s.
    #[inline(always)]
    fn at(&self, s: f64) -> f64 {
        let (c, z) = (&self.0[4..], s * s);
        let (mut even, mut odd) = (c[10], c[11]);
        for n in (0..5).rev() {
            (even, odd) = (fma(even, z, c[2 * n]), fma(odd, z, c[2 * n + 1]));
        }
        fma(even, s, odd * z)
    }

    /// The x at which the polynomial is p.
    #[inline(always)]
    fn solve(&self, guess: &Guess, p: f64) -> f64 {
        let (c, t) = (&self.0[4..], p * (1.0 / self.0[4]));
        let pair = |n: usize| fma(guess[n + 1].into(), t, guess[n].into());
        let tt = t * t;
        let s = t * fma(fma(pair(6), tt, pair(4)), tt * tt, fma(pair(2), tt, pair(0)));
        // Horner's rule in z on each half, with its first derivative and half its second.
        let z = s * s;
        let mut halves = [[c[10], c[11]], [0.0; 2], [0.0; 2]];
        for n in (0..5).rev() {
            let [value, slope, bend] = halves;
            halves = [
                [fma(value[0], z, c[2 * n]), fma(value[1], z, c[2 * n + 1])],
                [fma(slope[0], z, value[0]), fma(slope[1], z, value[1])],
                [fma(bend[0], z, slope[0]), fma(bend[1], z, slope[1])],
            ];
        }
        let [value, first, second] = halves.map(|[even, odd]| fma(odd, s, even));
        let [odd, odd_first] = [halves[0][1], halves[1][1]];
        let miss = fma(halves[0][0], s, fma(odd, z, -p));
        let slope = fma(2.0 * z, first, fma(odd, s, value));
        let bend = fma(s, fma(4.0 * z, second, fma(2.0 * s, odd_first, 3.0 * first)), odd);
        let per_slope = 1.0 / slope;
        let step = miss * per_slope;
        let s = s - fma(step * step, bend * per_slope, step);
        (s - self.0[1]) * (1.0 / self.0[0])
    }
}

impl InvertibleTable<'_> {
    #[inline(always)]
    fn invert(&self, sign: f64, a: f64, y: f64) -> f64 {
        let Table { pieces, rows, segments, .. } = self.table;
        if !self.table.holds(a) || y.is_nan() {
            return f64::NAN;
        }
        if y == 0.0 {
            return a;
        }
        if y.is_infinite() {
            return f64::NAN;
        }
        let up = y * sign > 0.0;
        let mut k = self.table.locate(a, self.table.cell(a));
        let mut entered = a == self.edges(k, up).0;
        // The antiderivative at b is `base + rest`; they are kept apart so that neither is lost.
        let (mut base, mut rest);
        if self.is_central(k) {
            cpu::seldom();
            let target = self.central_plus(k, a, y.into());
            rest = -self.central_plus(k, self.edges(k, up).1, -target);
            if rest.hi * y.signum() <= 0.0 {
                return self.solve_on(k, target.hi, a, up);
            }
            base = self.sum_at(k, up);
        } else if entered {
            (base, rest) = (self.sum_at(k, !up), Dd::from(y));
        } else if pieces[k].zone == Piece::ROW {
            let row = &rows[k];
            base = Dd::new(row.0[3], row.0[2]);
            rest = two_sum(y, row.at(fma(a, row.0[0], row.0[1])));
        } else {
            cpu::seldom();
            let ahead = self.edges(k, up).1;
            let whole = self.reach(k, a, ahead);
            if whole.hi.abs() >= y.abs() {
                return self.within_zone(k, a, ahead, y);
            }
            (base, rest) = (self.sum_at(k, up), Dd::from(y) - whole);
        }
        loop {
            let segment = &segments[usize::from(pieces[k].segment)];
            let (first, end) = (segment.first as usize, segment.end as usize);
            let last = if up { end - 1 } else { first };
            if segment.flags != 0 && entered {
                let (from, to) = self.edges(k, up);
                return self.within_zone(k, from, to, rest.hi);
            }
            // The high parts of the sums find the piece, or one close to it.
            let target = (base.hi + rest.hi) * sign;
            let passed = |Dd { hi, lo }| ((base.hi - hi) + (base.lo - lo) + rest.hi) * sign >= 0.0;
            k = self.roughly(sign, pieces[k].segment.into(), target);
            while k > first && !passed(pieces[k].sum) {
                k -= 1;
            }
            while k + 1 < end && passed(pieces[k + 1].sum) {
                k += 1;
            }
            if k != last {
                break;
            }
            let beyond = (base - self.sum_at(last, up)) + rest;
            if beyond.hi * y.signum() <= 0.0 {
                break;
            }
            if last == if up { rows.len() - 1 } else { 0 } {
                let at_the_end = beyond.hi.abs() <= SLACK * y.abs();
                return if at_the_end { self.edges(last, up).1 } else { f64::NAN };
            }
            k = if up { last + 1 } else { last - 1 };
            (base, rest, entered) = (self.sum_at(k, !up), beyond, true);
        }
        let row = &rows[k];
        if pieces[k].zone != Piece::ROW || row.0[4] == 0.0 {
            let (from, to) = self.edges(k, up);
            return self.within_zone(k, from, to, ((base - self.sum_at(k, !up)) + rest).hi);
        }
        let mut p = ((base.hi - row.0[3]) + rest.hi) + ((base.lo - row.0[2]) + rest.lo);
        if row.0[1] == 0.0 {
            cpu::seldom();
            p = self.central_plus(k, self.edges(k, up).0, (base - self.sum_at(k, !up)) + rest).hi;
        }
        self.solve_on(k, p, a, up)
    }

    /// The b at which the polynomial of piece `k` is `p`. Rounding must not carry it out of the
    /// piece, or behind `a`.
    #[inline(always)]
    fn solve_on(&self, k: usize, p: f64, a: f64, up: bool) -> f64 {
        let (start, end) = self.edges(k, true);
        let b = ordered(ordered(self.table.rows[k].solve(&self.guesses[k], p), start).1, end).0;
        if up { ordered(a, b).1 } else { ordered(a, b).0 }
    }

    /// Whether piece `k` is a row about 0. The doubles there are finer than its sums can tell
    /// apart, so the way to b is measured by the polynomial alone.
    #[inline(always)]
    fn is_central(&self, k: usize) -> bool {
        let Row(row) = &self.table.rows[k];
        row[1] == 0.0 && self.table.pieces[k].zone == Piece::ROW && row[4] != 0.0
    }

    /// The polynomial of such a row at `x`, plus `y`.
    #[inline(always)]
    fn central_plus(&self, k: usize, x: f64, y: Dd) -> Dd {
        let row = &self.table.rows[k];
        y + row.at(x * row.0[0])
    }

    /// About the last piece of a segment at whose start the sum, made to rise, is at most `target`.
    #[inline(always)]
    fn roughly(&self, sign: f64, number: usize, target: f64) -> usize {
        let (pieces, segment) = (self.table.pieces, &self.table.segments[number]);
        let (first, end) = (segment.first as usize, segment.end as usize);
        let (start, stop) = (pieces[first].sum.hi * sign, segment.sum.hi * sign);
        let passed = |piece: &Piece| piece.sum.hi * sign <= target;
        let (gone, left) = (target - start, stop - target);
        let eighths =
            ((stop - start).to_bits() >> 49).wrapping_sub(ordered(gone, left).0.to_bits() >> 49);
        let mut k = first;
        if let Some(guide) = self.guides.get(number).filter(|_| eighths < 256 && end - first > 3) {
            k = usize::from(guide[eighths as usize + 256 * usize::from(left < gone)]);
            if !passed(&pieces[k + 3]) {
                return k
                    + usize::from(passed(&pieces[k + 1]))
                    + usize::from(passed(&pieces[k + 2]));
            }
        }
        self.table.last_where(k, end, passed)
    }

    /// The ends of piece `k`, in the order of travel.
    #[inline(always)]
    fn edges(&self, k: usize, up: bool) -> (f64, f64) {
        let pieces = self.table.pieces;
        (pieces[k + usize::from(!up)].start, pieces[k + usize::from(up)].start)
    }

    /// The antiderivative at the upper or the lower end of piece `k`, in its own segment.
    #[inline(always)]
    fn sum_at(&self, k: usize, upper: bool) -> Dd {
        let segment = &self.table.segments[usize::from(self.table.pieces[k].segment)];
        let n = k + usize::from(upper);
        if n == segment.end as usize { segment.sum } else { self.table.pieces[n].sum }
    }
}

impl Inverse for InvertibleTable<'_> {
    fn inverse(&self, a: f64, y: f64) -> f64 {
        cpu::with_fma(
            #[inline(always)]
            // A constant sign costs no multiplications.
            move || if self.sign > 0.0 { self.invert(1.0, a, y) } else { self.invert(-1.0, a, y) },
        )
    }
}

impl Kernel for InvertibleTable<'_> {
    forward_kernel!(self => self.table);
}
