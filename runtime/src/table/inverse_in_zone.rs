//! The inverse within a zone: Newton's method on the power law that f follows there, inside a
//! shrinking bracket.

use super::extended::{Extended, scaled};
use super::rows::ordered;
use super::{InvertibleTable, Piece};
use crate::cpu;
use crate::dd::{Dd, two_sum};
use crate::math::fma;

impl InvertibleTable<'_> {
    /// The integral between two points of piece `k`; infinite if it diverges or overflows.
    #[inline(never)]
    pub(super) fn reach(&self, k: usize, from: f64, to: f64) -> Dd {
        let total = self.table.summed(from, to, k, k);
        let sum = if total.is_plain() { total.sum } else { (self.sign * f64::INFINITY).into() };
        if from > to { -sum } else { sum }
    }

    /// The b between `from` and `to`, on piece `k`, at which the integral from `from` is `y`.
    #[inline(never)]
    pub(super) fn within_zone(&self, k: usize, from: f64, to: f64, y: f64) -> f64 {
        let kind = self.table.pieces[k].zone;
        if kind >= Piece::WHOLE {
            return if y.abs() > 0.5 * self.reach(k, from, to).hi.abs() { to } else { from };
        }
        let (mut short, mut long) = (from, to);
        let zone = self.table.zones.get(usize::from(kind));
        let inside = |x: f64| x.is_finite() && zone.is_none_or(|zone| zone.offset(x).hi != 0.0);
        let mut b = if inside(from) {
            from
        } else if inside(to) {
            to
        } else {
            halfway(from, to)
        };
        for round in 0..200 {
            let gone = self.reach(k, from, b);
            let miss = if gone.hi.is_finite() { (-gone + y).hi } else { -gone.hi };
            if miss.abs() <= 0.25 * f64::EPSILON * y.abs() {
                return b;
            }
            *(if (miss > 0.0) == (y > 0.0) { &mut short } else { &mut long }) = b;
            let middle = halfway(short, long);
            if middle == short || middle == long {
                return if long.is_infinite() { long } else { short };
            }
            let next = match round < NEWTON_ROUNDS {
                true => cpu::with_fma(
                    #[inline(always)]
                    || match kind {
                        Piece::STEEP => self.steep_step(k, b, miss),
                        _ => self.newton(k, b, miss),
                    },
                ),
                false => f64::NAN,
            };
            if next == b {
                return b;
            }
            let (low, high) = ordered(short, long);
            b = if low < next && next < high { next } else { middle };
        }
        b
    }

    /// The point at which `miss` more has been gathered than at `b`, if f is an exponential. f is
    /// sampled over 2^-24 of the piece, towards its centre.
    #[inline(always)]
    fn steep_step(&self, k: usize, b: f64, miss: f64) -> f64 {
        let [scale, offset, _, _, q1, q2, ..] = self.table.rows[k].0;
        let s = fma(b, scale, offset);
        let probe = b - (1.0 / 16_777_216.0f64).copysign(s) / scale;
        let rate = fma(2.0 * q2, s, q1) * scale;
        let factor = two_sum(1.0, miss / self.reach(k, b, probe).hi * ((probe - b) * rate));
        match factor.hi > 0.0 && factor.hi < f64::INFINITY {
            true => b + Extended::new(factor).log().hi / rate,
            false => f64::NAN,
        }
    }

    /// The point at which `miss` more has been gathered than at `b`, if f is its leading power.
    #[inline(always)]
    fn newton(&self, k: usize, b: f64, miss: f64) -> f64 {
        let zone = &self.table.zones[usize::from(self.table.pieces[k].zone)];
        let distance = zone.offset(b).hi;
        let side = &zone.sides[usize::from(distance > 0.0)];
        let probe = fma(distance, if zone.tail { PROBE } else { -PROBE }, b);
        if side.first == side.end || probe == b || !probe.is_finite() {
            return f64::NAN;
        }
        // With G = c y^p, y grows by the factor (1 + p miss / (y f))^(1/p).
        let share = miss / self.reach(k, b, probe).hi * ((probe - b) / distance);
        let power = self.table.terms[side.first as usize].power.hi;
        let factor = two_sum(1.0, power * share);
        let log = match power == 0.0 {
            true => share.into(),
            false if factor.hi > 0.0 && factor.hi < f64::INFINITY => {
                Extended::new(factor).log() / power
            }
            false => return f64::NAN,
        };
        if log.hi.is_nan() || log.hi.abs() > 2000.0 {
            return f64::NAN;
        }
        match Extended::exp(log) {
            (Extended { exponent: 0, .. }, less_one) => fma(distance, less_one.hi, b),
            (growth, _) => zone.anchor[0] + scaled(growth.mantissa * distance, growth.exponent).hi,
        }
    }
}

/// Rounds after which only bisection is left, which ends within 64 more.
const NEWTON_ROUNDS: u32 = 24;
/// The relative step over which f is sampled: 2^-36.
const PROBE: f64 = 1.0 / 68_719_476_736.0;

/// The double with as many others between it and `x` as between it and `y`.
pub(crate) fn halfway(x: f64, y: f64) -> f64 {
    let rank = |x: f64| (x.abs().to_bits() as i64) * if x < 0.0 { -1 } else { 1 };
    let middle = (rank(x) >> 1) + (rank(y) >> 1) + (rank(x) & rank(y) & 1);
    f64::from_bits(middle.unsigned_abs()) * if middle < 0 { -1.0 } else { 1.0 }
}
