//! One step of the reduction formula for N q^e, where N and q are polynomials in x and the
//! exponent e is symbolic. With N = r q' + s q, integration by parts gives
//!
//! ```text
//! integral of N q^e = r q^(e+1) / (e+1) + integral of (s - r' / (e+1)) q^(e+1).
//! ```
//!
//! For e = -n that lowers n. For a linear q it lowers the degree of N, so it is repeated until
//! nothing is left; and for a quadratic to a power +n it is read backwards, so that n falls too.
//! A second power w^k, as in Fateman's x^k / q^n, is differentiated along with r, and k falls.

use super::hermite::hidden_relation;
use super::powers::{Product, has_pole, refusal};
use super::spell::{Speller, falls};
use super::writer::Writer;
use crate::Result;
use crate::algebra::multivariate::{Fraction, X};
use crate::print::Term;

/// `factor * base^exponent`, times the `second` base to its exponent.
#[derive(Clone)]
pub(super) struct Power {
    pub factor: Fraction,
    pub base: Fraction,
    pub exponent: Fraction,
    pub second: Option<(Fraction, Fraction)>,
}

impl Power {
    /// Of two powers, that of the higher degree is reduced, or else that in the denominator.
    pub fn new(product: &Product, bases: &[Fraction]) -> Result<Power> {
        let (mut factor, mut powers) = (product.factor.clone(), Vec::new());
        for (base, exponent) in bases.iter().zip(&product.exponents) {
            match exponent.as_number().and_then(|n| n.numer().to_u16().filter(|_| n.is_integer())) {
                Some(n) => factor = factor.times(&base.pow(n.into())?)?,
                None => powers.push((
                    (base.degree(X), falls(exponent)?),
                    base.factored()?,
                    exponent.clone(),
                )),
            }
        }
        powers.sort_by_key(|power| power.0);
        let (Some((_, base, exponent)), ..2) = (powers.pop(), powers.len()) else {
            return Err(refusal("a product may hold two symbolic powers at most"));
        };
        let second = powers.pop().map(|(_, base, exponent)| (base, exponent));
        if has_pole(&factor) || !base.has(X) {
            return Err(refusal(
                "a symbolic power must be that of a polynomial, times a polynomial",
            ));
        }
        if base.powers().any(|(factor, exponent)| factor.has(X) && exponent > 1) {
            return Err(refusal("the base of the symbolic power has a repeated factor"));
        }
        if exponent.as_number().is_some_and(|n| n == -1 || base.degree(X) > 1 || second.is_some()) {
            return Err(refusal(
                "a power with a number for its exponent needs a linear base, and no other",
            ));
        }
        Ok(Power { factor, base, exponent, second })
    }

    /// The term that is integrated out, and the integrand that is left.
    pub fn raise(&self) -> Result<(Power, Power)> {
        let (q, slope) = (self.base.as_polynomial(X)?.0, self.base.derivative(X)?);
        let inverse = slope.inverse_modulo(&q, X)?.ok_or_else(hidden_relation)?;
        let r = match q.degree(X) {
            1 => self.factor.times(&inverse)?,
            _ => self.factor.times(&inverse)?.modulo(&q, X)?,
        };
        let s = self.factor.minus(&r.times(&slope)?)?.over(&self.base)?;
        let exponent = self.exponent.plus(&Fraction::number(1))?;
        let outside = Power { factor: r.over(&exponent)?, exponent, ..self.clone() };
        let mut left =
            Power { factor: s.minus(&outside.factor.derivative(X)?)?, ..outside.clone() };
        if let Some((w, k)) = &mut left.second {
            let change = outside.factor.times(&w.derivative(X)?)?.times(k)?;
            left.factor = left.factor.times(w)?.minus(&change)?;
            *k = k.minus(&Fraction::number(1))?;
        }
        Ok((outside, left))
    }

    pub fn spell(&self, speller: &Speller<'_>) -> Result<Term> {
        let second = self.second.iter().map(|(w, k)| speller.power(w, k));
        let powers = second.chain([speller.power(&self.base, &self.exponent)]);
        Ok(speller.fraction(&self.factor)? * Term::product(powers.collect::<Result<Vec<_>>>()?))
    }

    /// Its integral, left as it is but for a constant factor.
    pub fn integral(&self, limits: Vec<Term>, speller: &Speller<'_>) -> Result<Term> {
        if self.factor.is_zero() {
            return Ok(Term::number(0));
        }
        let (outside, factor) = self.factor.split_content(X)?;
        let body = Power { factor, ..self.clone() }.spell(speller)?;
        Ok(speller.fraction(&outside)?
            * Term::integral(&speller.variable.to_string(), limits, body))
    }

    pub fn write(&self, writer: &mut Writer<'_>) -> Result<Term> {
        let (degree, alone) = (self.base.degree(X), self.second.is_none());
        let (mut done, mut left) = (Vec::new(), self.clone());
        if degree == 2 && alone && !self.factor.has(X) && !falls(&self.exponent)? {
            left.exponent = self.exponent.minus(&Fraction::number(1))?;
            let (outside, again) = Power { factor: Fraction::number(1), ..left.clone() }.raise()?;
            left.factor = self.factor.over(&again.factor)?;
            done.push(Power { factor: -&outside.factor.times(&left.factor)?, ..outside });
        }
        while done.is_empty() || degree == 1 && alone && !left.factor.is_zero() {
            let (outside, rest) = left.raise()?;
            done.push(outside);
            left = rest;
        }
        done.iter().chain([&left]).try_for_each(|power| writer.admit(&power.factor))?;
        let terms =
            done.iter().map(|power| power.spell(&writer.speller)).collect::<Result<Vec<_>>>()?;
        Ok(Term::sum(terms) + left.integral(Vec::new(), &writer.speller)?)
    }
}
