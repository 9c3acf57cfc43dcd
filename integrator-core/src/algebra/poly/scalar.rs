//! Coefficients that may be irrational: exact rationals as long as possible, then balls.
//!
//! A difference that cancels over half the working precision and cannot be told from zero *is*
//! zero. That is how `x^2 - 2 sqrt(2) x + 2` gets its double root. The precision comes from
//! [`deciding_precision`](crate::constant::deciding_precision). Anything else that cannot be told
//! from zero stays a ball, spoils what is divided by it, and so asks for more precision.

use std::cmp::Ordering;

use rug::{Float, Rational};

use super::{Field, Poly};
use crate::number::{Ball, CBall};

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    Exact(Rational),
    Approx(Ball),
}

use Scalar::{Approx, Exact};

impl Scalar {
    pub fn exact(&self) -> Option<&Rational> {
        if let Exact(value) = self { Some(value) } else { None }
    }

    pub fn to_ball(&self, prec: u32) -> Ball {
        match self {
            Exact(value) => Ball::from_rational(value, prec),
            Approx(value) => value.with_prec(prec),
        }
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        match self {
            Exact(value) => Float::with_val(53, value).to_f64(),
            Approx(value) => value.to_f64(),
        }
    }

    /// The sign, where it is certain.
    pub fn sign(&self) -> Option<Ordering> {
        match self {
            Exact(value) => Some(value.cmp0()),
            Approx(value) => value.sign(),
        }
    }

    /// How many leading bits are right.
    pub fn accuracy(&self) -> f64 {
        if let Approx(value) = self { value.accuracy() } else { f64::INFINITY }
    }

    fn combine(
        &self,
        other: &Scalar,
        exact: fn(&Rational, &Rational) -> Rational,
        approx: fn(&Ball, &Ball) -> Scalar,
    ) -> Scalar {
        match (self, other) {
            (Exact(a), Exact(b)) => Exact(exact(a, b)),
            (Exact(a), Approx(b)) => approx(&Ball::from_rational(a, b.prec()), b),
            (Approx(a), Exact(b)) => approx(a, &Ball::from_rational(b, a.prec())),
            (Approx(a), Approx(b)) => approx(a, b),
        }
    }
}

impl Field for Scalar {
    fn from_i64(n: i64) -> Self {
        Exact(n.into())
    }

    fn is_zero(&self) -> bool {
        matches!(self, Exact(value) if value.is_zero())
    }

    fn add(&self, other: &Self) -> Self {
        self.combine(other, Field::add, |a, b| {
            let sum = a + b;
            let noise = a.least().mul_pow2(-i64::from(sum.prec() / 2));
            if sum.contains_zero() && sum.rad() <= noise { Scalar::zero() } else { Approx(sum) }
        })
    }

    fn neg(&self) -> Self {
        match self {
            Exact(value) => Exact(Field::neg(value)),
            Approx(value) => Approx(-value),
        }
    }

    fn mul(&self, other: &Self) -> Self {
        match self.is_zero() || other.is_zero() {
            true => Scalar::zero(),
            false => self.combine(other, Field::mul, |a, b| Approx(a * b)),
        }
    }

    fn div(&self, other: &Self) -> Self {
        match self.is_zero() {
            true => Scalar::zero(),
            false => self.combine(other, Field::div, |a, b| Approx(a / b)),
        }
    }

    fn poly_mul(a: &Poly<Self>, b: &Poly<Self>) -> Poly<Self> {
        match (a.exact(), b.exact()) {
            (Some(a), Some(b)) => Poly::from_exact(&(&a * &b)),
            _ => a.schoolbook(b),
        }
    }

    fn poly_gcd(a: &Poly<Self>, b: &Poly<Self>) -> Poly<Self> {
        if let (Some(a), Some(b)) = (a.exact(), b.exact()) {
            return Poly::from_exact(&a.gcd(&b));
        }
        let gcd = a.euclid(b);
        if gcd.degree() == 0 && gcd.accuracy() > 1.0 { Poly::one() } else { gcd }
    }
}

impl Poly<Scalar> {
    pub fn from_exact(poly: &Poly<Rational>) -> Self {
        poly.map(|c| Exact(c.clone()))
    }

    /// The same polynomial over Q, if every coefficient is exact.
    pub fn exact(&self) -> Option<Poly<Rational>> {
        self.coefficients().iter().map(|c| c.exact().cloned()).collect::<Option<_>>().map(Poly::new)
    }

    /// The right bits of the worst coefficient.
    pub fn accuracy(&self) -> f64 {
        self.coefficients().iter().map(Scalar::accuracy).fold(f64::INFINITY, f64::min)
    }

    pub fn to_balls(&self, prec: u32) -> Vec<Ball> {
        self.coefficients().iter().map(|c| c.to_ball(prec)).collect()
    }

    /// The value at `x`, at its precision.
    pub fn at(&self, x: &Ball) -> Ball {
        let mut sum = Ball::zero(x.prec());
        for (gap, c) in self.horner_steps() {
            sum = &(&sum + &c.to_ball(x.prec())) * &x.powi(gap as i64);
        }
        sum
    }

    /// The value at `z`, at its precision.
    pub fn at_complex(&self, z: &CBall) -> CBall {
        let mut sum = CBall::real(Ball::zero(z.prec()));
        for (gap, c) in self.horner_steps() {
            sum = &(&sum + &CBall::real(c.to_ball(z.prec()))) * &z.powi(gap as u64);
        }
        sum
    }

    /// The terms from the top down, each with the distance to the next power present, or to 0.
    pub fn horner_steps(&self) -> impl Iterator<Item = (usize, &Scalar)> {
        let next = self.terms().rev().skip(1).map(|(k, _)| k).chain([0]);
        self.terms().rev().zip(next).map(|((k, c), next)| (k - next, c))
    }
}
