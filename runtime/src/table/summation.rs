//! The route that serves any two limits: the parts at the two ends and the segments between, added
//! in double-double, with a note of the integral of |f| and of whatever diverges or overflows.

use core::ops::Range;

use super::rows::{directed, ordered};
use super::{Piece, Segment, Table, flag};
use crate::dd::{Dd, two_sum};
use crate::{Estimate, Kernel, Status};

/// A total beyond this counts as an overflow, so that adding to it cannot give NaN.
pub(super) const LARGEST: f64 = 8e307;
/// What underflow can lose: pieces below 2^-1030 are dropped, and products round to subnormals.
const UNDERFLOW: f64 = 1e-306;
const DIVERGES: u32 = flag::DIVERGES_UP | flag::DIVERGES_DOWN;
const OVERFLOWS: u32 = flag::OVERFLOWS_UP | flag::OVERFLOWS_DOWN;

#[derive(Clone, Copy, Default)]
pub(super) struct Summation {
    /// From the lower limit to the upper; the finite part, if the integral diverges.
    pub sum: Dd,
    /// The integral of |f|, to within 1%.
    pub size: f64,
    pub flags: u32,
    limits: (f64, f64),
}

impl Summation {
    #[inline(always)]
    pub fn between(a: f64, b: f64) -> Summation {
        Summation { limits: (a, b), ..Summation::default() }
    }

    #[inline(always)]
    pub fn add(&mut self, part: Dd, size: f64) {
        // The low parts gather unnormalised, which keeps the chain of dependent additions short.
        let sum = two_sum(self.sum.hi, part.hi);
        if sum.hi.abs() <= LARGEST {
            self.sum = Dd::new(sum.hi, self.sum.lo + (sum.lo + part.lo));
            self.size += size;
        } else {
            self.flags |= if part.hi < 0.0 { flag::OVERFLOWS_DOWN } else { flag::OVERFLOWS_UP };
        }
    }

    pub fn is_plain(&self) -> bool {
        self.flags == 0
    }

    #[inline(always)]
    pub fn status(&self, principal: bool) -> Status {
        match self.flags {
            flags if flags & DIVERGES != 0 && !principal => Status::Diverges,
            flags if flags & flag::NO_PRINCIPAL_VALUE != 0 => Status::NoPrincipalValue,
            flags if flags & OVERFLOWS != 0 => Status::Overflow,
            _ => Status::Ok,
        }
    }

    #[inline(always)]
    pub fn value(&self, principal: bool) -> f64 {
        let value = match self.status(principal) {
            Status::Ok => self.sum.hi,
            status => {
                match self.flags & if status == Status::Overflow { OVERFLOWS } else { DIVERGES } {
                    flag::DIVERGES_UP | flag::OVERFLOWS_UP => f64::INFINITY,
                    flag::DIVERGES_DOWN | flag::OVERFLOWS_DOWN => f64::NEG_INFINITY,
                    _ => return f64::NAN,
                }
            }
        };
        directed(value, self.limits.0, self.limits.1)
    }
}

/// The checked call of a table that keeps to `tolerance`. `total` is asked only for limits in the
/// domain.
pub(super) fn estimate(
    table: &dyn Kernel,
    [low, high]: [f64; 2],
    tolerance: f64,
    [a, b]: [f64; 2],
    principal: bool,
    total: &dyn Fn() -> Summation,
) -> Estimate {
    if a.is_nan() || b.is_nan() {
        return Estimate::failed(f64::NAN, Status::NanInput);
    }
    if a.min(b) < low || a.max(b) > high {
        return Estimate::failed(f64::NAN, Status::OutsideDomain);
    }
    let total = total();
    let error = if a == b { 0.0 } else { tolerance * total.size + UNDERFLOW };
    match total.status(principal) {
        Status::Ok if total.is_plain() => Estimate::new(table.value(a, b), error, Status::Ok),
        Status::Ok => Estimate::new(total.value(principal), error, Status::Ok),
        status => Estimate::failed(total.value(principal), status),
    }
}

impl Table<'_> {
    /// The integral from `a`, on piece `m`, to `b`, on piece `n`.
    #[inline(always)]
    pub(super) fn summation(&self, a: f64, b: f64, m: usize, n: usize) -> Summation {
        let mut total = Summation::between(a, b);
        if a == b {
            return total;
        }
        let (low, high) = ordered(a, b);
        let (mut i, mut j) = (m.min(n), m.max(n));
        i += usize::from(low == self.pieces[i + 1].start);
        j -= usize::from(high == self.pieces[j].start);
        let is_cut = |k: usize| {
            (low > self.pieces[k].start || high < self.pieces[k + 1].start)
                && self.pieces[k].zone != Piece::WHOLE
        };
        let first = i + usize::from(is_cut(i));
        let end = j + 1 - usize::from(first <= j && is_cut(j));
        add_pieces(self.pieces, self.segments, first..end, &mut total);
        // The two ends share one copy of the code for a part.
        for (k, is_cut) in [(i, first > i), (j, end == j)] {
            if is_cut {
                let (start, stop) = (self.pieces[k].start, self.pieces[k + 1].start);
                self.part(k, ordered(low, start).1, ordered(high, stop).0, &mut total);
            }
        }
        total.sum = two_sum(total.sum.hi, total.sum.lo);
        total
    }

    /// Adds the integral from `from` up to `to`, both on piece `k`.
    #[inline(always)]
    pub(super) fn part(&self, k: usize, from: f64, to: f64, total: &mut Summation) {
        match self.pieces[k].zone {
            Piece::ROW => {
                let sum = self.inside::<[f64; 2]>(from, to, k, 0.0);
                total.add(sum.into(), sum.abs());
            }
            Piece::STEEP => {
                let row = &self.rows[k];
                let sum = if row.is_unfelt(total.size) { 0.0 } else { row.steep(from, to) };
                total.add(sum.into(), sum.abs());
            }
            zone => self.zones[usize::from(zone)].integrate(self.terms, from, to, total),
        }
    }
}

/// Adds whole pieces, from their running sums.
#[inline(always)]
pub(super) fn add_pieces(
    pieces: &[Piece],
    segments: &[Segment],
    Range { start: mut first, end }: Range<usize>,
    total: &mut Summation,
) {
    while first < end {
        let from = &pieces[first];
        let segment = &segments[usize::from(from.segment)];
        let (sum, weight) = match end < segment.end as usize {
            true => (pieces[end].sum, pieces[end].weight),
            false => (segment.sum, segment.weight),
        };
        let part = two_sum(sum.hi, -from.sum.hi);
        total.add(Dd::new(part.hi, part.lo + (sum.lo - from.sum.lo)), weight - from.weight);
        total.flags |= segment.flags;
        first = segment.end as usize;
    }
}
