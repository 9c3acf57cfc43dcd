//! Greatest common divisors, and Yun's square-free decomposition.

use super::{Field, Poly};

impl<F: Field> Poly<F> {
    /// The monic greatest common divisor.
    #[must_use]
    pub fn gcd(&self, other: &Self) -> Self {
        F::poly_gcd(self, other)
    }

    pub fn euclid(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.monic(), other.monic());
        while !b.is_zero() {
            (b, a) = (a.remainder(&b).monic(), b);
        }
        a
    }

    /// `(g, s)` with `g` the monic gcd and `s * self = g` modulo `modulus`.
    pub fn half_extended_gcd(&self, modulus: &Self) -> (Self, Self) {
        let (mut a, mut s) = (modulus.clone(), Poly::zero());
        let (mut b, mut t) = (self.clone(), Poly::one());
        if b.is_zero() {
            return (a.monic(), s);
        }
        while !b.is_zero() {
            let inverse = F::one().div(&b.leading());
            (b, t) = (b.scale(&inverse), t.scale(&inverse));
            let (quotient, remainder) = a.div_rem(&b);
            let next = &s - &(&quotient * &t);
            (a, s, b, t) = (b, t, remainder, next);
        }
        (a, s)
    }

    /// Monic, coprime, square-free factors with their multiplicities, ascending.
    pub fn square_free(&self) -> Vec<(Self, usize)> {
        let mut factors = Vec::new();
        let (mut rest, mut slope) = (self.clone(), self.derivative());
        for multiplicity in 0..=self.degree() {
            if rest.degree() == 0 {
                break;
            }
            let factor = rest.gcd(&slope);
            rest = rest.quotient(&factor);
            slope = &slope.quotient(&factor) - &rest.derivative();
            if multiplicity > 0 && factor.degree() > 0 {
                factors.push((factor, multiplicity));
            }
        }
        factors
    }
}
