//! Bounds on real intervals and complex discs. The runtime's enclosures rest on the same facts.
//!
//! - The three that fall are Laplace transforms of positive weights. So each derivative is at most
//!   as large at z as at Re z, and -F'/F falls; it is at most a [`steepness`](Reduced::steepness)
//!   over x, and for I at most 2.
//! - J's is the product of 1 - z^2/j^2 over its zeros j, and the sum of 1/(j^2 - x^2) is at most
//!   1/(2ν + 2) for |x| up to ν + 1. It is also a mean of cos(zt) over |t| < 1. So, by Phragmén
//!   and Lindelöf, its bounds on the real line, and its slope's, hold off it with the factor
//!   exp|Im z|; there sqrt(x) |J| is at most sqrt(2ν + 1).
//! - Y is a mean of sin(z sin t - νt), less a Laplace transform (DLMF 10.9.7).

use std::f64::consts::PI;

use super::super::prelude::*;
use super::Reduced;
use crate::algebra::poly::Field;
use crate::expr::Family;

/// Outweighs the rounding of a few operations on doubles, and of the order.
const SAFE: f64 = 1.0 + 1e-12;

/// Below this the value of I is near the end of MPFR's exponents.
const OVERFLOW: f64 = -1e8;

/// An upper bound on x^-p for p > 0, from a lower bound on x.
fn inverse_power(x: Mag, p: f64) -> Mag {
    if x.is_zero() {
        Mag::INFINITY
    } else {
        exp_above(1e-9 - p * x.log2() * std::f64::consts::LN_2)
    }
}

impl Reduced {
    /// Bounds -x F'/F for x > 0, if F falls.
    pub fn steepness(&self) -> f64 {
        SAFE * match self.family {
            Family::K => self.nu.max(0.5),
            Family::E => 1.0 - self.nu.min(0.0),
            _ => self.nu + 1.0,
        }
    }

    /// The first factor of the asymptotic series at x.
    pub(super) fn wave_height(&self, x: Mag) -> Mag {
        self.amplitude(64).mag() * inverse_power(x, self.decay().to_f64())
    }

    /// Bounds a wave and its slope, over exp|Im z|, where |Re z| is at least x.
    fn envelope(&self, x: Mag) -> Mag {
        // Hankel's functions of the orders up to ν + 1 are within this of their first terms.
        let hankel = exp_above(PI * (self.nu + 1.0).powi(2) * SAFE / x.to_f64());
        match self.family {
            Family::J => {
                let anywhere = Mag::from_f64(1.26 * (2.0 * self.nu + 3.0).sqrt());
                (self.wave_height(x) * hankel.min(anywhere)).min(Mag::ONE)
            }
            _ => self.wave_height(x) * hankel,
        }
    }

    /// Bounds the slope of a wave, where |Re z| is at least x and |Im z| at most y.
    fn wave_slope(&self, x: Mag, y: Mag) -> Mag {
        let (rise, envelope) = (exp_above(y.to_f64()), self.envelope(x));
        if self.family == Family::J || x.is_zero() || envelope < Mag::ONE {
            return rise * envelope;
        }
        // The transform is convex, so its slope is at most its value a step back, over the step.
        let ratio = Mag::from_f64((self.nu + 2.0) * 1.001) / x;
        let back = x.to_float() * (1.0 - 1.0 / (self.nu + 2.0));
        let transform = Mag::ONE + self.value(&back, 32).mag();
        (rise + transform * ratio).min(rise * envelope)
    }

    /// How far the function can be from its `value` at the centre of `u`.
    pub(super) fn reach(&self, u: &Disc, value: &Ball) -> Mag {
        let (centre, r) = (&u.centre, u.reach);
        if !self.is_entire() && !centre.is_positive() {
            return Mag::INFINITY;
        }
        let least = centre.least().less(r);
        if self.is_wave() {
            let by_slope = r * self.wave_slope(least, r);
            let whole = exp_above(r.to_f64()) * self.envelope(least) + value.mag();
            let is_early = self.family == Family::J && centre.mag().to_f64() * SAFE < self.nu + 1.0;
            let spread =
                r * (centre.mag().mul_pow2(1) + r) * Mag::from_f64(SAFE / (2.0 * self.nu + 2.0));
            let by_zeros = if is_early { value.mag() * growth(spread) } else { Mag::INFINITY };
            return by_slope.min(whole).min(by_zeros);
        }
        // The logarithm of the centre over the least real part.
        let turn = u.turn.to_f64() * SAFE;
        let by_turn = match turn < 1.5 {
            true => Mag::from_f64((turn - turn.cos().ln()) * SAFE + 1e-15),
            false => Mag::INFINITY,
        };
        let steepness = Mag::from_f64(self.steepness());
        let (mut by_reach, mut by_spiral) = (Mag::INFINITY, Mag::INFINITY);
        if centre.is_positive() {
            let ratio = r / least;
            by_reach = steepness * ratio.min(Mag::from_f64(ratio.to_f64().ln_1p() * SAFE + 1e-15));
            by_spiral = growth(steepness * by_turn) + Mag::pow2(1);
        }
        if self.family == Family::I {
            by_reach = by_reach.min(r.mul_pow2(1));
        }
        value.mag() * growth(by_reach).min(by_spiral)
    }

    pub(super) fn range(&self, u: &Interval) -> Option<Interval> {
        let prec = u.prec();
        if !self.is_entire() && (u.lo < 0 || (u.hi == 0 && !self.value(&u.hi, 32).is_finite())) {
            return None;
        }
        let whole = Interval::between(f64::NEG_INFINITY, f64::INFINITY, prec);
        let at = |x: &Float| match x.is_finite() {
            true => Some(self.value(x, prec))
                .filter(Ball::is_finite)
                .map_or_else(|| whole.clone(), |value| Interval::of(&value, prec)),
            false => Interval::between(0.0, 0.0, prec),
        };
        let (u, zero) =
            (if self.family == Family::J { u.abs() } else { u.clone() }, Float::new(prec));
        if !self.is_wave() {
            let lo = at(&u.hi.clone().max(&Float::with_val(prec, OVERFLOW))).lo.max(&zero);
            return Some(Interval {
                lo,
                hi: if u.lo < OVERFLOW { whole.hi } else { at(&u.lo).hi },
            });
        }
        let turning = self.linear(1, 1).to_ball(64).lower();
        if u.hi <= turning {
            let (first, last) = (at(&u.lo), at(&u.hi));
            return Some(match self.family {
                Family::J => Interval { lo: last.lo, hi: first.hi },
                _ => Interval { lo: first.lo, hi: last.hi },
            });
        }
        // Past ν + 1, |Y| is below 1.
        let height = self.envelope(Mag::below(&u.lo.clone().max(&turning))).min(Mag::ONE);
        let mut range = Interval::of(&Ball::zero(prec).widened(height), prec);
        if u.lo < turning {
            let first = at(&u.lo);
            range = Interval { lo: range.lo.min(&first.lo), hi: range.hi.max(&first.hi) };
        }
        let ball = u.ball();
        if ball.rad() < Mag::ONE {
            let slip = ball.rad() * self.wave_slope(ball.least(), Mag::ZERO);
            let near = Interval::of(&self.value(ball.mid(), prec).widened(slip), prec);
            range = Interval { lo: range.lo.max(&near.lo), hi: range.hi.min(&near.hi) };
        }
        Some(range)
    }

    /// The function of the next order.
    pub(super) fn next(&self) -> &Reduced {
        let next = || Box::new(Reduced::new(self.family, self.order.add(&Scalar::one())));
        self.next.get_or_init(next)
    }
}
