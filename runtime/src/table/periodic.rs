//! A periodic integrand, from the table of one period: the part from the lower limit to the end of
//! its piece, whole pieces and whole periods, and the part on to the upper limit.
//!
//! Limits that are far apart need only G(b) - G(a) and the periods between.
//!
//! A reduced limit is no double, so a part has its width as a double-double, and s is rounded. That
//! adds 0.4 eps to the mean of a row, and keeping c0 times the width exact saves 1.

use super::phase::{Period, Phase};
use super::rows::ordered;
use super::summation::{LARGEST, Summation, add_pieces, estimate};
use super::{Cell, Piece, TOLERANCE, Table, extended::ROUNDER, flag};
use crate::cpu::with_fma;
use crate::dd::{Dd, fast_two_sum, two_prod, two_sum};
use crate::math::fma;
use crate::{Estimate, Kernel};

/// Within 2^20 periods, two doubles of P are enough for a plain difference.
const NEARBY: f64 = 1_048_576.0;
/// More periods than this are not rounded to a whole number.
const COUNTABLE: f64 = 1e15;

#[derive(Clone, Copy, Debug)]
pub struct Periodic<'a> {
    domain: [f64; 2],
    table: Table<'a>,
    period: Period<'a>,
    whole: Dd,
    weight: f64,
    flags: u32,
    shortest: f64,
}

#[inline(always)]
fn gap(from: Phase, to: Phase) -> Dd {
    let top = two_sum(to.hi, -from.hi);
    let gap = two_sum(top.hi, to.mid - from.mid);
    Dd::new(gap.hi, gap.lo + (top.lo + (to.lo - from.lo)))
}

impl<'a> Periodic<'a> {
    /// `whole`, `weight` and `flags` are those of one period. The mass of the last piece of the
    /// `table` is up to the top, and each piece is a row or a zone.
    pub const fn new(
        domain: [f64; 2],
        table: Table<'a>,
        period: Period<'a>,
        whole: [f64; 2],
        weight: f64,
        flags: u32,
    ) -> Self {
        Periodic {
            domain,
            table,
            period,
            whole: Dd::new(whole[0], whole[1]),
            weight,
            flags,
            shortest: f64::INFINITY,
        }
    }

    /// Limits that are further apart than this have enough between them to bear the errors of G at
    /// both. The table must be one segment.
    #[must_use]
    pub const fn with_shortest(self, shortest: f64) -> Self {
        Periodic { shortest, ..self }
    }

    /// The periods in `x`, and the antiderivative at what is left as a low and a high part.
    #[inline(always)]
    fn level(&self, x: f64) -> Option<[f64; 3]> {
        let (first, p) = (&self.table.pieces[0], self.period.length);
        let count = self.period.turns(first.start, x);
        let rest = fma(-count, p[0], x);
        let r = two_sum(rest, fma(-count, p[1], x - fma(count, p[0], rest)));
        let cell = self.table.cell(r.hi);
        (cell.run() == Cell(first.cell).run() && count.abs() < NEARBY).then_some(())?;
        let [scale, offset, low, high, ref c @ ..] = self.table.rows[cell.piece()].0;
        let s = fma(r.lo, scale, fma(r.hi, scale, offset));
        let (z, mut even, mut odd) = (s * s, c[10], c[11]);
        for n in (0..5).rev() {
            (even, odd) = (fma(even, z, c[2 * n]), fma(odd, z, c[2 * n + 1]));
        }
        Some([count, fma(even, s, fma(odd, z, low)), high])
    }

    /// G(b) - G(a) and the periods between, if that keeps the contract.
    #[inline(always)]
    fn far(&self, a: f64, b: f64) -> Option<f64> {
        ((b - a).abs() > self.shortest).then_some(())?;
        let (from, to) = (self.level(a)?, self.level(b)?);
        let (turns, rise) = (two_prod(to[0] - from[0], self.whole.hi), two_sum(to[2], -from[2]));
        let sum = two_sum(turns.hi, rise.hi);
        let lost = fma(to[0] - from[0], self.whole.lo, (turns.lo + rise.lo) + sum.lo);
        Some(sum.hi + ((to[1] - from[1]) + lost))
    }

    /// The start of piece `k`, or the top.
    #[inline(always)]
    fn edge(&self, k: usize) -> Phase {
        let is_top = k == self.table.rows.len();
        let [hi, mid, lo] =
            if is_top { self.period.top } else { [self.table.pieces[k].start, 0.0, 0.0] };
        Phase { hi, mid, lo, ..Phase::default() }
    }

    #[inline(never)]
    fn in_zone(&self, k: usize, ends: [Phase; 2], width: Dd, total: &mut Summation) {
        let zone = &self.table.zones[usize::from(self.table.pieces[k].zone)];
        let offset = |r: Phase| {
            let [hi, mid, lo] = zone.anchor;
            let offset = two_sum(r.hi, -hi) + two_sum(r.mid, -mid) + (r.lo - lo);
            if offset.hi.abs() <= r.blur { Dd::ZERO } else { offset }
        };
        with_fma(
            #[inline(always)]
            || zone.between(self.table.terms, ends.map(offset), width, total),
        );
    }

    /// Adds the integral between two points of piece `k`, which are `width` apart.
    #[inline(always)]
    fn part(&self, k: usize, [from, to]: [Phase; 2], width: Dd, total: &mut Summation) {
        if self.table.pieces[k].zone != Piece::ROW {
            if width.hi > 0.0 {
                self.in_zone(k, [from, to], width, total);
            }
            return;
        }
        let [scale, offset, _, _, ref c @ ..] = self.table.rows[k].0;
        let u = fma(from.mid, scale, fma(from.hi, scale, offset));
        let v = fma(to.mid, scale, fma(to.hi, scale, offset));
        let (mut sum, mut slope, w) = (c[11], c[11], width.hi * scale);
        for &c in c[1..11].iter().rev() {
            sum = fma(sum, v, c);
            slope = fma(slope, u, sum);
        }
        let (rest, lead) = (fma(sum, v, slope * u), two_prod(w, c[0]));
        let part = fast_two_sum(lead.hi, fma(w, rest, fma(width.lo * scale, c[0] + rest, lead.lo)));
        total.add(part, part.hi.abs());
    }

    /// Adds the whole periods between two limits, and says whether these lie in one and the same.
    #[inline(always)]
    fn add_periods(
        &self,
        (low, high): (f64, f64),
        [from, to]: [Phase; 2],
        total: &mut Summation,
    ) -> bool {
        let mut count = to.count - from.count - 1.0;
        if count.is_nan() {
            // From the length, which is halved lest it overflow.
            let period = Dd::new(self.period.length[0], self.period.length[1]);
            let half = two_sum(0.5 * high, -0.5 * low) - (gap(from, to) + period) * 0.5;
            let mean = self.whole / period * 2.0;
            count = 2.0 * (half.hi / period.hi);
            if count > COUNTABLE {
                let rough = half.hi * mean.hi;
                let sum = if rough.abs() <= LARGEST { half * mean } else { rough.into() };
                total.flags |= self.flags;
                total.add(sum, half.hi * (2.0 * self.weight / period.hi));
                return false;
            }
            count = (count + ROUNDER) - ROUNDER;
        }
        if count > 0.0 {
            total.flags |= self.flags;
            total.add(self.whole * count, count * self.weight);
        }
        count < 0.0
    }

    #[inline(always)]
    fn sum(&self, a: f64, b: f64) -> Summation {
        let ((low, high), mut total) = (ordered(a, b), Summation::between(a, b));
        if a == b {
            return total;
        }
        if low.is_infinite() || high.is_infinite() {
            let drift = (u32::from(self.whole.hi >= 0.0) * flag::DIVERGES_UP)
                | (u32::from(self.whole.hi <= 0.0) * flag::DIVERGES_DOWN);
            total.flags =
                flag::NO_PRINCIPAL_VALUE | if self.flags == 0 { drift } else { self.flags };
            return total;
        }
        let Table { pieces, segments, rows, .. } = self.table;
        let (from, to) =
            (self.period.reduce(&self.table, low), self.period.reduce(&self.table, high));
        let is_within = self.add_periods((low, high), [from, to], &mut total);
        if is_within && from.piece == to.piece {
            self.part(from.piece, [from, to], two_sum(high, -low), &mut total);
        } else {
            let (leave, enter) = (self.edge(from.piece + 1), self.edge(to.piece));
            self.part(from.piece, [from, leave], gap(from, leave), &mut total);
            self.part(to.piece, [enter, to], gap(enter, to), &mut total);
            let end = if is_within { to.piece } else { rows.len() };
            add_pieces(pieces, segments, from.piece + 1..end, &mut total);
            if !is_within {
                add_pieces(pieces, segments, 0..to.piece, &mut total);
            }
        }
        total.sum = two_sum(total.sum.hi, total.sum.lo);
        total
    }

    fn total(&self, a: f64, b: f64) -> Summation {
        with_fma(
            #[inline(always)]
            || self.sum(a, b),
        )
    }
}

impl Kernel for Periodic<'_> {
    fn value(&self, a: f64, b: f64) -> f64 {
        let is_inside = [a, b].iter().all(|x| (self.domain[0]..=self.domain[1]).contains(x));
        if !is_inside {
            return f64::NAN;
        }
        let far = with_fma(
            #[inline(always)]
            || self.far(a, b),
        );
        far.unwrap_or_else(|| self.total(a, b).value(false))
    }

    fn checked(&self, a: f64, b: f64) -> Estimate {
        estimate(self, self.domain, TOLERANCE, [a, b], false, &|| self.total(a, b))
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        estimate(self, self.domain, TOLERANCE, [a, b], true, &|| self.total(a, b))
    }
}
