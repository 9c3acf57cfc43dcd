//! A special function on balls, to about 27 digits.

use super::super::ball::Ball;
use super::super::lane::U;
use super::super::program::Code;
use super::super::sample::sample_of;
use super::Special;
use super::layout::{
    COEFFICIENT_SHARE, DOUBLED_TERMS, FAR_AT, FAR_PHASE, FAR_POWER, NEAR_AT, NEAR_PARTS,
    NEAR_POWERS, POLYNOMIAL_CENTRE, POLYNOMIAL_ERROR, POLYNOMIAL_HEADS, POLYNOMIAL_RESTS,
    POLYNOMIAL_SCALE, POLYNOMIAL_TAIL, POLYNOMIAL_TERMS, POWER_LENGTH,
};
use crate::dd::Dd;

/// The kth coefficient. The one after the last holds all that follows.
pub fn coefficient_ball(polynomial: &[f64], k: usize) -> Ball {
    if k == POLYNOMIAL_TERMS {
        return Ball::exact(polynomial[POLYNOMIAL_TAIL]).blurred();
    }
    let hi = polynomial[POLYNOMIAL_HEADS + k];
    let lo = if k < DOUBLED_TERMS { polynomial[POLYNOMIAL_RESTS + k] } else { 0.0 };
    let rounding = hi.abs() * if k < DOUBLED_TERMS { 2.0 * U * U } else { 1.01 * U };
    let rad = rounding + COEFFICIENT_SHARE * polynomial[POLYNOMIAL_ERROR];
    if hi == 0.0 { Ball::ZERO } else { Ball::make(Dd { hi, lo }, rad, 0.0) }
}

/// NaN unless |t| is at most `reach`.
fn polynomial_ball(polynomial: &[f64], t: Ball, reach: f64) -> Ball {
    let mut sum = Ball::ZERO;
    for k in (0..POLYNOMIAL_TERMS + 1).rev() {
        sum = sum * t + coefficient_ball(polynomial, k);
    }
    if t.bound() <= reach { sum } else { Ball::NAN }
}

fn centred_ball(polynomial: &[f64], u: Ball) -> Ball {
    let t = (u - Ball::exact(polynomial[POLYNOMIAL_CENTRE])).times(polynomial[POLYNOMIAL_SCALE]);
    polynomial_ball(polynomial, t, 2.0)
}

/// From two doubles and a radius.
pub fn stored_ball(parts: &[f64]) -> Ball {
    Ball::make(Dd { hi: parts[0], lo: parts[1] }, parts[2], 0.0)
}

pub fn stored_power(power: &[f64]) -> Ball {
    Ball::exact(power[0]) + stored_ball(&power[1..])
}

impl Special<'_> {
    /// The greatest t for which the far polynomials hold.
    pub fn far_reach(&self) -> f64 {
        1.005 * self.polynomial(FAR_AT, 0)[POLYNOMIAL_SCALE] / self.far_edge
    }

    fn near_ball(&self, u: Ball) -> Ball {
        let mut sum = Ball::ZERO;
        for k in 0..self.table[NEAR_PARTS] as usize {
            let (polynomial, power) =
                (self.polynomial(NEAR_AT, k), &self.table[NEAR_POWERS + k * POWER_LENGTH..]);
            let raised = u.times(polynomial[POLYNOMIAL_SCALE]).pow(stored_power(power));
            let part = centred_ball(polynomial, u) * raised;
            sum = sum + if power[4] > 0.0 && !part.is_zero() { part * u.log() } else { part };
        }
        if u.sign() < 0.0 && !self.is_entire() { Ball::NAN } else { sum }
    }

    fn far_ball(&self, u: Ball) -> Ball {
        let (even, reach) = (self.polynomial(FAR_AT, 0), self.far_reach());
        let t = Ball::exact(even[POLYNOMIAL_SCALE]) / u;
        let decay = t.pow(stored_power(&self.table[FAR_POWER..]));
        if !self.is_wave() {
            return polynomial_ball(even, t, reach) * decay;
        }
        let angle = u - stored_ball(&self.table[FAR_PHASE..]);
        let along = polynomial_ball(even, t * t, reach * reach) * angle.wave(1.0);
        let across = polynomial_ball(self.polynomial(FAR_AT, 1), t * t, reach * reach) * t;
        (along + across * angle.wave(0.0)) * decay
    }

    fn right_ball(&self, u: Ball) -> Ball {
        let x = u.value();
        if x >= self.near_edge && x < self.far_edge {
            return centred_ball(self.piece_at(x), u);
        }
        if x < self.near_edge { self.near_ball(u) } else { self.far_ball(u) }
    }

    pub fn ball(self, u: Ball) -> Ball {
        if u.hi.is_nan() {
            return u;
        }
        if u.is_rough() {
            let quick = self.sample(sample_of(u));
            if quick.error < 1e-12 * quick.value.abs() {
                return Ball::make(Dd { hi: quick.value, lo: 0.0 }, 1.001 * quick.error, 0.0);
            }
        }
        if !self.is_entire() || u.value() > -self.near_edge {
            return self.right_ball(u);
        }
        let mirror = self.right_ball(-u);
        if self.code == Code::Besselj { mirror } else { mirror * u.times(-2.0).exp() }
    }
}
