//! Real balls and their field operations. A result has the precision of its finer operand.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::float::{Constant, Round, Special};
use rug::ops::AssignRound;
use rug::{Float, Rational};

use super::Mag;

/// A real number known to lie within a radius of a midpoint.
#[derive(Clone, Debug, PartialEq)]
pub struct Ball {
    mid: Float,
    rad: Mag,
}

impl Ball {
    /// The midpoint.
    pub fn mid(&self) -> &Float {
        &self.mid
    }

    /// A bound on the distance from the midpoint to the true value.
    pub fn radius(&self) -> Float {
        self.rad.to_float()
    }

    /// The double nearest the midpoint.
    pub fn to_f64(&self) -> f64 {
        self.mid.to_f64()
    }
}

#[doc(hidden)]
impl Ball {
    pub fn new(mid: Float, rad: Mag) -> Ball {
        let rad = if mid.is_finite() { rad } else { Mag::INFINITY };
        Ball { mid, rad }
    }

    /// `value` rounded to `prec` bits, with that rounding and `rad` as its radius.
    pub fn rounded<T>(prec: u32, value: T, rad: Mag) -> Ball
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (mid, direction) = Float::with_val_round(prec, value, Round::Nearest);
        Ball { rad: rad + Mag::rounded(&mid, direction), mid }
    }

    pub fn exact(mid: Float) -> Ball {
        Ball::new(mid, Mag::ZERO)
    }

    pub fn zero(prec: u32) -> Ball {
        Ball::exact(Float::new(prec))
    }

    /// The ball that says nothing.
    pub fn unknown(prec: u32) -> Ball {
        Ball::exact(Float::with_val(prec, Special::Nan))
    }

    pub fn from_i64(value: i64, prec: u32) -> Ball {
        Ball::rounded(prec, value, Mag::ZERO)
    }

    pub fn from_f64(value: f64, prec: u32) -> Ball {
        Ball::rounded(prec, value, Mag::ZERO)
    }

    pub fn from_rational(value: &Rational, prec: u32) -> Ball {
        Ball::rounded(prec, value, Mag::ZERO)
    }

    pub fn pi(prec: u32) -> Ball {
        Ball::rounded(prec, Constant::Pi, Mag::ZERO)
    }

    /// A ball around all that lies between `a` and `b`.
    pub fn between(a: &Float, b: &Float, prec: u32) -> Ball {
        let half = Mag::above(&Float::with_val(53, a - b)).mul_pow2(-1);
        Ball::rounded(prec, a + b, Mag::ZERO).mul_pow2(-1).widened(half)
    }

    pub fn into_mid(self) -> Float {
        self.mid
    }

    pub fn prec(&self) -> u32 {
        self.mid.prec()
    }

    #[must_use]
    pub fn with_prec(&self, prec: u32) -> Ball {
        Ball::rounded(prec, &self.mid, self.rad)
    }

    pub fn rad(&self) -> Mag {
        self.rad
    }

    #[must_use]
    pub fn widened(mut self, by: Mag) -> Ball {
        self.rad = self.rad + by;
        self
    }

    pub fn lower(&self) -> Float {
        Float::with_val_round(self.prec(), &self.mid - &self.radius(), Round::Down).0
    }

    pub fn upper(&self) -> Float {
        Float::with_val_round(self.prec(), &self.mid + &self.radius(), Round::Up).0
    }

    /// An upper bound on the absolute value.
    pub fn mag(&self) -> Mag {
        Mag::above(&self.mid) + self.rad
    }

    /// A lower bound on the absolute value.
    pub fn least(&self) -> Mag {
        Mag::below(&self.mid).less(self.rad)
    }

    pub fn is_finite(&self) -> bool {
        self.rad.is_finite()
    }

    /// Whether this is exactly zero.
    pub fn is_zero(&self) -> bool {
        self.mid.is_zero() && self.rad.is_zero()
    }

    /// False only if the value is certainly not zero.
    pub fn contains_zero(&self) -> bool {
        self.least().is_zero()
    }

    pub fn is_positive(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    pub fn is_negative(&self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    /// The sign, where it is certain.
    pub fn sign(&self) -> Option<Ordering> {
        self.mid.cmp0().filter(|_| self.rad.is_zero() || !self.contains_zero())
    }

    /// How many leading bits are right; infinite for an exact ball, negative around zero.
    pub fn accuracy(&self) -> f64 {
        if self.rad.is_zero() { f64::INFINITY } else { -(self.rad / Mag::below(&self.mid)).log2() }
    }

    #[must_use]
    pub fn union(&self, other: &Ball) -> Ball {
        self.by_ends(other, Float::min, Float::max)
    }

    #[must_use]
    pub fn min(&self, other: &Ball) -> Ball {
        self.by_ends(other, Float::min, Float::min)
    }

    #[must_use]
    pub fn max(&self, other: &Ball) -> Ball {
        self.by_ends(other, Float::max, Float::max)
    }

    fn by_ends(&self, other: &Ball, low: Choice, high: Choice) -> Ball {
        let prec = self.prec().max(other.prec());
        if !(self.is_finite() && other.is_finite()) {
            return Ball::unknown(prec);
        }
        let this = self.with_prec(prec);
        Ball::between(&low(this.lower(), &other.lower()), &high(this.upper(), &other.upper()), prec)
    }

    #[must_use]
    pub fn mul_pow2(&self, exp: i32) -> Ball {
        Ball::rounded(self.prec(), &self.mid << exp, self.rad.mul_pow2(exp.into()))
    }

    #[must_use]
    pub fn mul_i64(&self, n: i64) -> Ball {
        Ball::rounded(self.prec(), &self.mid * n, self.rad * Mag::from_f64(n as f64))
    }

    #[must_use]
    pub fn div_i64(&self, n: i64) -> Ball {
        Ball::rounded(self.prec(), &self.mid / n, self.rad / Mag::from_f64(n as f64))
    }

    #[must_use]
    pub fn recip(&self) -> Ball {
        &Ball::from_i64(1, self.prec()) / self
    }

    #[must_use]
    pub fn square(&self) -> Ball {
        self * self
    }
}

type Choice = fn(Float, &Float) -> Float;

impl Add for &Ball {
    type Output = Ball;
    fn add(self, other: &Ball) -> Ball {
        Ball::rounded(self.prec().max(other.prec()), &self.mid + &other.mid, self.rad + other.rad)
    }
}

impl Sub for &Ball {
    type Output = Ball;
    fn sub(self, other: &Ball) -> Ball {
        Ball::rounded(self.prec().max(other.prec()), &self.mid - &other.mid, self.rad + other.rad)
    }
}

impl Mul for &Ball {
    type Output = Ball;
    fn mul(self, other: &Ball) -> Ball {
        let rad = Mag::above(&self.mid) * other.rad + other.mag() * self.rad;
        Ball::rounded(self.prec().max(other.prec()), &self.mid * &other.mid, rad)
    }
}

impl Div for &Ball {
    type Output = Ball;
    /// |x/y - m/n| <= (|x - m| + |m/n| |y - n|) / |y|.
    fn div(self, other: &Ball) -> Ball {
        let prec = self.prec().max(other.prec());
        let quotient = Ball::rounded(prec, &self.mid / &other.mid, Mag::ZERO);
        let rad = (self.rad + quotient.mag() * other.rad) / other.least();
        quotient.widened(rad)
    }
}

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        Ball { mid: -self.mid.clone(), rad: self.rad }
    }
}
