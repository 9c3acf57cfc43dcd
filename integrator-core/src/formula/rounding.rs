//! From exact numbers and balls to the numbers that are printed. An exact number is never rounded.

use rug::{Float, Rational};

use crate::algebra::poly::{Poly, Scalar};
use crate::number::{Decimal, Mag, convergent, decade, power_of_ten};
use crate::print::Term;

#[derive(Clone, Copy)]
pub(super) struct Rounding {
    pub digits: usize,
    /// Whether to write short fractions in place of decimals.
    pub rationals: bool,
}

impl Rounding {
    pub fn number(self, value: &Scalar) -> Term {
        let mid = match value {
            Scalar::Exact(value) => return Term::number(value),
            Scalar::Approx(ball) => ball.mid().to_rational().unwrap_or_default(),
        };
        if !self.rationals || mid == 0 {
            return Term::Decimal(Decimal::of_fraction(&mid, self.digits));
        }
        let half_unit = power_of_ten(decade(&mid) + 1 - self.digits as i32) / 2u32;
        Term::Number(convergent(&mid, Mag::below(&Float::with_val(53, half_unit))))
    }

    /// The exact value of what is printed.
    pub fn printed(self, value: &Scalar) -> Scalar {
        Scalar::Exact(self.number(value).value().unwrap_or_default())
    }

    pub fn polynomial(self, poly: &Poly<Scalar>, x: &Term) -> Term {
        Term::polynomial(poly.coefficients().iter().map(|c| self.number(c)), x)
    }

    /// A factor and what it multiplies, which over Q has coprime integer coefficients.
    pub fn up_to_scale(self, poly: &Poly<Scalar>, x: &Term) -> (Term, Term) {
        match poly.exact().filter(|poly| !poly.is_zero()) {
            Some(poly) => primitive(&poly, x),
            None => (Term::number(1), self.polynomial(poly, x)),
        }
    }
}

/// The content of a polynomial that is not zero, and the integer polynomial that it multiplies.
pub(super) fn primitive(poly: &Poly<Rational>, x: &Term) -> (Term, Term) {
    let (content, integers) = poly.primitive();
    (Term::Number(content), Term::polynomial(integers.into_iter().map(Term::number), x))
}
