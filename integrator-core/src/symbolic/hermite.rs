//! Hermite's reduction over the field of the symbols, one pole at a time. With f = N / (U q^k) and
//! B = -N / ((k - 1) U q') modulo q, the difference f - (B / q^(k-1))' has a lower pole at q. Only
//! single factors of U are ever inverted, and only modulo q, so each denominator that appears is a
//! leading coefficient, a discriminant or a resultant of two factors.

use super::poles::Pole;
use super::symbols::Symbols;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::print::Term;
use crate::{Error, Result};

/// The polar part of an integrand at one place q: the derivative of the sum of `rational`, plus
/// `simple / q`.
pub(super) struct Reduced {
    pub rational: Vec<Fraction>,
    pub simple: Fraction,
}

/// The error for factors that are irreducible over the atoms, yet not coprime.
pub(super) fn hidden_relation() -> Error {
    Error::input("factors of the denominator coincide through a relation among its coefficients")
        .with_help("write the denominator as a product of distinct factors")
}

/// The quotient and the remainder of the numerator of `f` by its denominator in x.
pub(super) fn divide(f: &Fraction) -> Result<(Fraction, Fraction)> {
    let mut denominator = Fraction::number(1);
    for (factor, exponent) in f.powers().filter(|&(factor, n)| n < 0 && factor.has(X)) {
        denominator = denominator.times(&Fraction::irreducible(factor, -exponent))?;
    }
    let numerator = f.times(&denominator)?;
    match f.degree(X) {
        ..0 => Ok((Fraction::zero(), numerator)),
        _ => numerator.divide(&denominator.numerator()?, X),
    }
}

/// The antiderivative of a polynomial in x, term by term, highest first.
pub(super) fn integrate_polynomial(polynomial: &Fraction) -> Result<Vec<Fraction>> {
    let (poly, scale) = polynomial.as_polynomial(X)?;
    let terms = poly.integral(X).coefficients(X).into_iter().rev();
    let x = MultiPoly::var(X);
    terms
        .map(|(k, c)| scale.times(&c.into())?.times(&Fraction::irreducible(&x, k as i32)))
        .collect()
}

/// `base^exponent`, with `reduce` applied to every product.
fn power(
    base: &Fraction,
    exponent: u32,
    reduce: &impl Fn(Fraction) -> Result<Fraction>,
) -> Result<Fraction> {
    let base = reduce(base.clone())?;
    if exponent == 1 || base.is_zero() {
        return Ok(base);
    }
    let square = power(&base.times(&base)?, exponent / 2, reduce)?;
    if exponent.is_multiple_of(2) { Ok(square) } else { reduce(square.times(&base)?) }
}

impl Pole {
    pub fn reduce(&self) -> Result<Reduced> {
        let q = &self.place.poly;
        let modulo = |f: Fraction, k: u32| match f.degree(X) < (k * q.degree(X)) as i32 {
            true => Ok(f),
            false => f.modulo(&q.pow(k)?, X),
        };
        let product = |factors: &[(Fraction, u32)], k: u32| {
            let reduce = |f| modulo(f, k);
            let next =
                |p: Fraction, (f, n): &(Fraction, u32)| reduce(p.times(&power(f, *n, &reduce)?)?);
            factors.iter().try_fold(Fraction::number(1), next)
        };
        let invert = |f: &Fraction| f.inverse_modulo(q, X)?.ok_or_else(hidden_relation);

        let (mut above, mut below, mut inverses) = (Vec::new(), Vec::new(), Vec::new());
        for (factor, exponent) in &self.cofactors {
            let count = exponent.unsigned_abs();
            if *exponent < 0 {
                inverses.push((invert(factor)?, count));
            }
            if *exponent < 0 { &mut below } else { &mut above }.push((factor.clone(), count));
        }
        let (mut numerator, inverse) = (product(&above, self.order)?, product(&inverses, 1)?);
        let mut rational = Vec::new();
        if self.order > 1 {
            let (base, slope) = (Fraction::from(q.clone()).factored()?, q.derivative(X).into());
            let (rest, weight) = (product(&below, self.order)?, inverse.times(&invert(&slope)?)?);
            let weight = modulo(weight, 1)?;
            for k in (1..self.order).rev() {
                let b = modulo(modulo(numerator.clone(), 1)?.times(&weight)?, 1)?.scaled((-1, k));
                let change = b.derivative(X)?.times(&base)?.minus(&b.times(&slope)?.scaled(k))?;
                let lowered = numerator.minus(&rest.times(&change)?)?.divide(q, X)?.0;
                numerator = modulo(lowered, k)?;
                rational.push(b.times(&base.pow(-(k as i32))?)?);
            }
        }
        rational.retain(|term| !term.is_zero());
        Ok(Reduced { rational, simple: modulo(numerator.times(&inverse)?, 1)? })
    }

    /// Polynomials that all vanish at a root r of the place just when the pole, of odd order m,
    /// has no even power of 1/(x - r). With h^m f(r + h) = N(h) / U(h), these are the odd
    /// coefficients of N(h) U(-h) below h^(m-1).
    pub fn even_terms(&self, symbols: &Symbols) -> Result<Vec<Fraction>> {
        if self.order == 1 {
            return Ok(Vec::new());
        }
        let (q, h) = (&self.place.poly, symbols.auxiliary(Term::NotANumber));
        let moved = |poly: &MultiPoly, by: i32| {
            poly.at(X, &(MultiPoly::var(X) + &MultiPoly::var(h).scaled(&by.into())))
        };
        let reduce = |f: Fraction| f.map(h, |poly| poly.truncated(h, self.order - 1))?.modulo(q, X);
        let mut product = power(&moved(q, -1)?.shifted(h, -1).into(), self.order, &reduce)?;
        for (factor, exponent) in self.cofactors.iter().filter(|(factor, _)| factor.has(X)) {
            let factor = moved(&factor.as_polynomial(X)?.0, exponent.signum())?.into();
            product = reduce(product.times(&power(&factor, exponent.unsigned_abs(), &reduce)?)?)?;
        }
        (1..self.order - 1).step_by(2).map(|k| product.coefficient(h, k)).collect()
    }
}
