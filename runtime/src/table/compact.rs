//! A small table for a loose tolerance.
//!
//! Its polynomials join up, and the slope of each is within three quarters of the tolerance of f. So
//! G(b) - G(a) is right wherever it outweighs the rounding of both, which their *guards* say.
//! Otherwise the pieces are added one by one. Only zones use a fused multiply-add, which small
//! processors lack.

use core::array::from_fn;

use super::pairs::Pairs;
use super::rows::{directed, ordered};
use super::sort::{BLOCK, Mask, places};
use super::summation::{Summation, estimate};
use super::{Term, Zone};
use crate::cpu::with_fma;
use crate::dd::two_sum;
use crate::kernel::check_batch;
use crate::{Estimate, Kernel};

/// Eight coefficients of G in x - centre, from the lowest; then these three.
type Row = [f64; 11];
const CENTRE: usize = 8;
const GUARD: usize = 9;
const END: usize = 10;

/// Cells by the bits of the distance from a point below the domain. They are even where that point
/// is far off, and grow from the lower end where it is close.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    origin: f64,
    shift: u32,
    first: u32,
}

impl Grid {
    pub const fn new(origin: f64, shift: u32, first: u32) -> Grid {
        Grid { origin, shift, first }
    }

    #[inline(always)]
    pub fn cell(self, x: f64) -> u64 {
        (x - self.origin).to_bits().wrapping_shr(self.shift).wrapping_sub(self.first.into())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Compact<'a> {
    tolerance: f64,
    grid: Grid,
    cells: &'a [u16],
    rows: &'a [Row],
    kinds: &'a [u16],
    zones: &'a [Zone],
    terms: &'a [Term],
    poles: &'a [f64],
}

/// G at `x`.
#[inline(always)]
fn level(row: &Row, x: f64) -> f64 {
    let s = x - row[CENTRE];
    let half =
        |k: usize, z: f64| (row[6 + k] * z + row[4 + k]) * (z * z) + (row[2 + k] * z + row[k]);
    half(0, s * s) + half(1, s * s) * s
}

/// The width times the divided difference of G.
#[inline(always)]
fn within(row: &Row, from: f64, to: f64) -> f64 {
    let (u, v, mut sum, mut slope) = (from - row[CENTRE], to - row[CENTRE], row[7], row[7]);
    for &c in row[1..7].iter().rev() {
        sum = sum * v + c;
        slope = slope * u + sum;
    }
    slope * (to - from)
}

impl<'a> Compact<'a> {
    /// The first of the `rows` ends just below the domain, and its guard is NaN. A cell says how many
    /// doubles come before its row, which is that one if it has several.
    pub const fn new(tolerance: f64, grid: Grid, cells: &'a [u16], rows: &'a [Row]) -> Self {
        Compact { tolerance, grid, cells, rows, kinds: &[], zones: &[], terms: &[], poles: &[] }
    }

    /// `kinds` has, for each row, the number of its zone from 1, or 0. No difference crosses any of
    /// the `poles`.
    #[must_use]
    pub const fn with_zones(
        self,
        kinds: &'a [u16],
        zones: &'a [Zone],
        terms: &'a [Term],
        poles: &'a [f64],
    ) -> Self {
        Compact { kinds, zones, terms, poles, ..self }
    }

    fn domain(&self) -> [f64; 2] {
        // The first row keeps the lower end, which is the double after its own.
        [self.rows[0][CENTRE], self.rows[self.rows.len() - 1][END]]
    }

    #[inline(always)]
    fn holds(&self, x: f64) -> bool {
        let [low, high] = self.domain();
        (x >= low) & (x <= high)
    }

    /// The row of `x`, which is in the domain. Rounding may give the next, which the guards allow for.
    #[inline(always)]
    fn row(&self, x: f64) -> &Row {
        let start = usize::from(self.cells[self.grid.cell(x) as usize]);
        self.rows.as_flattened()[start..].first_chunk().unwrap_or(&self.rows[0])
    }

    /// The first piece that ends at `x` or beyond.
    #[inline(always)]
    fn search(&self, x: f64) -> usize {
        let k = usize::from(self.cells[self.grid.cell(x) as usize]) / self.rows[0].len();
        match k > 0 && self.rows[k - 1][END] < x && x <= self.rows[k][END] {
            true => k,
            false => self.rows.partition_point(|row| row[END] < x),
        }
    }

    /// G(b) - G(a), if it is sound.
    #[inline(always)]
    fn difference(&self, (p, a): (&Row, f64), (q, b): (&Row, f64)) -> Option<f64> {
        let value = level(q, b) - level(p, a);
        let is_clear = self.poles.iter().all(|&pole| (a < pole) == (b < pole));
        (is_clear && value.abs() > p[GUARD] + q[GUARD]).then_some(value)
    }

    /// Adds the integral from `from` up to `to`, both on piece `k`.
    #[inline(always)]
    fn part(&self, k: usize, from: f64, to: f64, total: &mut Summation) {
        if let Some(zone) = self.kinds.get(k).and_then(|kind| kind.checked_sub(1)) {
            return self.zones[usize::from(zone)].integrate(self.terms, from, to, total);
        }
        let part = within(&self.rows[k], from, to);
        total.add(part.into(), part.abs());
    }

    /// The sum over the pieces. If `quick`, one difference may stand for all those between the ends.
    #[inline(always)]
    fn sum(&self, a: f64, b: f64, quick: bool) -> Summation {
        let (rows, (low, high), mut total) = (self.rows, ordered(a, b), Summation::between(a, b));
        let [i, j] = [low, high].map(|x| self.search(x));
        let leap = |from, to| if quick { self.difference(from, to) } else { None };
        if let Some(value) = leap((&rows[i], low), (&rows[j], high)) {
            total.sum.hi = value;
            return total;
        }
        let mut k = i;
        while k <= j {
            let from = if k == i { low } else { rows[k - 1][END] };
            let to = if k == j { high } else { rows[k][END] };
            if k == i + 1
                && k < j
                && let Some(between) = leap((&rows[k], from), (&rows[j - 1], rows[j - 1][END]))
            {
                total.add(between.into(), 0.0);
                k = j - 1;
            } else if from < to {
                self.part(k, from, to, &mut total);
            }
            k += 1;
        }
        total.sum = two_sum(total.sum.hi, total.sum.lo);
        total
    }

    #[inline(never)]
    fn summed(&self, a: f64, b: f64, quick: bool) -> Summation {
        with_fma(
            #[inline(always)]
            || self.sum(a, b, quick),
        )
    }

    #[inline(never)]
    fn slowly(&self, a: f64, b: f64) -> f64 {
        if !(self.holds(a) && self.holds(b)) {
            return f64::NAN;
        }
        let (low, high) = ordered(a, b);
        let k = self.search(low);
        if low < high
            && high <= self.rows[k][END]
            && self.kinds.get(k).is_none_or(|kind| *kind == 0)
        {
            return directed(within(&self.rows[k], low, high), a, b);
        }
        self.summed(a, b, true).value(false)
    }

    /// G at 2K limits, and their guards.
    #[inline(always)]
    fn levels<V: Pairs<K>, const K: usize>(&self, x: &[f64]) -> (V, V) {
        let rows: [[&Row; 2]; K] = from_fn(|k| [self.row(x[2 * k]), self.row(x[2 * k + 1])]);
        let column = |m: usize, n: usize| V::new(|k| rows[k][m].as_chunks().0[n]);
        let (p, q) = (column(0, CENTRE / 2), column(1, CENTRE / 2));
        let s = V::new(|k| [x[2 * k], x[2 * k + 1]]).sub(p.firsts(q));
        let mut sums = [s.mul(s).firsts(s.mul(s)), s.mul(s).seconds(s.mul(s))];
        for (m, z) in sums.iter_mut().enumerate() {
            let (high, low) =
                (column(m, 3).mul(*z).add(column(m, 2)), column(m, 1).mul(*z).add(column(m, 0)));
            *z = high.mul(z.mul(*z)).add(low);
        }
        (sums[0].firsts(sums[1]).add(sums[0].seconds(sums[1]).mul(s)), p.seconds(q))
    }

    #[inline(always)]
    fn blocks<V: Pairs<K>, const K: usize>(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        for ((a, b), out) in a.chunks(BLOCK).zip(b.chunks(BLOCK)).zip(out.chunks_mut(BLOCK)) {
            let is_inside =
                a.iter().zip(b).fold(true, |all, (&a, &b)| all & self.holds(a) & self.holds(b));
            if !(is_inside && out.len() == BLOCK && self.poles.is_empty()) {
                out.iter_mut().zip(a).zip(b).for_each(|((out, &a), &b)| *out = self.value(a, b));
                continue;
            }
            let (mut guards, limits) =
                ([0.0; BLOCK], a.chunks_exact(2 * K).zip(b.chunks_exact(2 * K)));
            for ((a, b), (out, guards)) in
                limits.zip(out.chunks_exact_mut(2 * K).zip(guards.chunks_exact_mut(2 * K)))
            {
                let (from, to) = (self.levels::<V, K>(a), self.levels::<V, K>(b));
                out.copy_from_slice(to.0.sub(from.0).pairs().as_flattened());
                guards.copy_from_slice(from.1.add(to.1).pairs().as_flattened());
            }
            let mut unsound = Mask(!places(|n| out[n].abs() > guards[n]));
            while let Some([n]) = unsound.take() {
                out[n] = self.slowly(a[n], b[n]);
            }
        }
    }

    fn estimate(&self, a: f64, b: f64, principal: bool) -> Estimate {
        let total = || self.summed(a, b, false);
        estimate(self, self.domain(), self.tolerance, [a, b], principal, &total)
    }
}

impl Kernel for Compact<'_> {
    #[inline(always)]
    fn value(&self, a: f64, b: f64) -> f64 {
        if self.holds(a)
            && self.holds(b)
            && let Some(value) = self.difference((self.row(a), a), (self.row(b), b))
        {
            return value;
        }
        self.slowly(a, b)
    }

    fn pv(&self, a: f64, b: f64) -> f64 {
        let plain = self.value(a, b);
        if plain.is_finite() { plain } else { self.estimate(a, b, true).value }
    }

    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }

    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        check_batch(a, b, out);
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if crate::cpu::path() >= crate::cpu::Path::Avx2 {
            #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
            fn avx2(table: &Compact<'_>, a: &[f64], b: &[f64], out: &mut [f64]) {
                table.blocks::<super::pairs::x86::Avx2, 2>(a, b, out);
            }
            // SAFETY: only a path that the CPU has is ever chosen.
            return unsafe { avx2(self, a, b, out) };
        }
        self.blocks::<[f64; 2], 1>(a, b, out);
    }
}
