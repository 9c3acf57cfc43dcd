//! Elementary functions on real balls. A narrow ball takes the value at its midpoint and a
//! bound on the slope; a wide one, where the function is monotonic, the values at its two ends.

use std::cmp::Ordering;

use rug::Float;
use rug::float::Round;
use rug::ops::Pow;

use super::{Ball, Mag};

/// A correctly rounded MPFR function, in place.
type Rounded = fn(&mut Float, Round) -> Ordering;

/// A ball is narrow if its radius is this small beside the scale on which the slope changes.
const NARROW: i64 = -20;

#[doc(hidden)]
impl Ball {
    #[must_use]
    pub fn sin(&self) -> Ball {
        self.periodic(Float::sin_round)
    }

    #[must_use]
    pub fn cos(&self) -> Ball {
        self.periodic(Float::cos_round)
    }

    #[must_use]
    pub fn floor(&self) -> Ball {
        self.monotonic(|x, _| {
            x.floor_mut();
            Ordering::Equal
        })
    }

    #[must_use]
    pub fn abs(&self) -> Ball {
        self.even(|x| x.monotonic_from_zero(|_, _| Ordering::Equal))
    }

    #[must_use]
    pub fn sqrt(&self) -> Ball {
        if self.rad() >= self.least().mul_pow2(NARROW) {
            return self.monotonic(Float::sqrt_round);
        }
        let root = at(self.mid(), Float::sqrt_round);
        let rad = self.rad() / root.least();
        root.widened(rad)
    }

    #[must_use]
    pub fn exp(&self) -> Ball {
        if self.rad() >= Mag::pow2(NARROW) {
            return self.monotonic(Float::exp_round);
        }
        let value = at(self.mid(), Float::exp_round);
        let rad = value.mag() * self.rad() * Mag::from_f64(1.001);
        value.widened(rad)
    }

    #[must_use]
    pub fn log(&self) -> Ball {
        if self.rad() >= self.least().mul_pow2(NARROW) {
            return self.monotonic(Float::ln_round);
        }
        at(self.mid(), Float::ln_round).widened(self.rad() / self.least())
    }

    /// The angle of the point (`x`, `self`), in (-pi, pi]; not finite across the cut.
    #[must_use]
    pub fn atan2(&self, x: &Ball) -> Ball {
        let prec = self.prec().max(x.prec());
        if self.contains_zero() && !x.is_positive() {
            let on_the_cut = self.is_zero() && x.is_negative();
            return if on_the_cut { Ball::pi(prec) } else { Ball::unknown(prec) };
        }
        let rad = (self.rad() + x.rad()) / self.least().max(x.least());
        Ball::rounded(prec, self.mid().atan2_ref(x.mid()), rad)
    }

    #[must_use]
    pub fn powi(&self, n: i64) -> Ball {
        let spread = self.rad() * Mag::from_f64(n as f64) / self.least();
        if n == 0 || spread < Mag::pow2(NARROW) {
            let value = Ball::rounded(self.prec(), self.mid().pow(n), Mag::ZERO);
            let rad = if n == 0 { Mag::ZERO } else { value.mag() * spread * Mag::from_f64(1.001) };
            return value.widened(rad);
        }
        if !self.is_finite() || (n < 0 && self.contains_zero()) {
            return Ball::unknown(self.prec());
        }
        let end = |x: Float| Ball::rounded(self.prec(), (&x).pow(n), Mag::ZERO);
        let hull = end(self.lower()).union(&end(self.upper()));
        if self.contains_zero() { hull.union(&Ball::zero(self.prec())) } else { hull }
    }

    /// A positive ball to any power.
    #[must_use]
    pub fn pow(&self, exponent: &Ball) -> Ball {
        (&self.log() * exponent).exp()
    }

    pub(crate) fn monotonic(&self, f: Rounded) -> Ball {
        match self.rad().is_zero() {
            true => at(self.mid(), f),
            false => at(&self.lower(), f).union(&at(&self.upper(), f)),
        }
    }

    /// `f` on the part of the ball that is not negative.
    pub(crate) fn monotonic_from_zero(&self, f: Rounded) -> Ball {
        match self.contains_zero() && self.is_finite() {
            true => at(&Float::new(self.prec()), f).union(&at(&self.upper(), f)),
            false => self.monotonic(f),
        }
    }

    pub(crate) fn even(&self, f: impl Fn(&Ball) -> Ball) -> Ball {
        f(&Ball::new(self.mid().clone().abs(), self.rad()))
    }

    /// A monotonic `f` whose slope is at most 1 and at most 1/|x|.
    pub(crate) fn gentle(&self, f: Rounded) -> Ball {
        let rad = self.rad() / self.least().max(Mag::ONE);
        if rad < Mag::pow2(NARROW) { at(self.mid(), f).widened(rad) } else { self.monotonic(f) }
    }

    /// Sine or cosine. Reducing a huge argument costs as many bits as it has, so that is not tried.
    fn periodic(&self, f: Rounded) -> Ball {
        if !self.is_finite() {
            return Ball::unknown(self.prec());
        }
        let huge = self.mid().get_exp().is_some_and(|e| e > 4096 + 4 * self.prec() as i32);
        match huge || self.rad() >= Mag::ONE {
            true => Ball::zero(self.prec()).widened(Mag::ONE),
            false => at(self.mid(), f).widened(self.rad()),
        }
    }
}

fn at(x: &Float, f: Rounded) -> Ball {
    let mut value = x.clone();
    let direction = f(&mut value, Round::Nearest);
    let rad = Mag::rounded(&value, direction);
    Ball::new(value, rad)
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(crate::seeded(60))]
        #[test]
        fn a_ball_holds_the_power_of_each_of_its_points(
            mid in -3.0..3.0f64, size in -40..1i64, place in -1.0..1.0f64,
        ) {
            let ball = Ball::from_f64(mid, 64).widened(Mag::pow2(size));
            let point = &Ball::from_f64(mid, 200) + &Ball::from_f64(place, 200).mul_pow2(size as i32);
            let images = [-3, 2, 5].map(|n| (ball.powi(n), point.powi(n)));
            for (wide, narrow) in images.iter().filter(|(wide, _)| wide.is_finite()) {
                assert!(wide.lower() <= *narrow.mid() && *narrow.mid() <= wide.upper());
            }
        }
    }
}
