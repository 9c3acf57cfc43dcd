//! Rational functions, held as one expanded polynomial times powers of irreducible ones. Since the
//! denominator is always factored, lowest terms need only trial division, and the conditions under
//! which a formula holds can be read off it.
//!
//! A fraction whose denominator is free of a variable also serves as a polynomial in that variable
//! over the field of the others.

use std::collections::BTreeMap;
use std::ops;

use rug::Rational;
use rug::ops::Pow;

use super::multipoly::too_high;
use super::{MultiPoly, Var, work};
use crate::{Error, Result, limits};

/// `rest` times the `powers`. No factor with a negative exponent divides `rest`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fraction {
    rest: MultiPoly,
    powers: BTreeMap<MultiPoly, i32>,
}

impl From<MultiPoly> for Fraction {
    fn from(rest: MultiPoly) -> Self {
        Fraction { rest, powers: BTreeMap::new() }
    }
}

impl Fraction {
    pub fn zero() -> Self {
        Fraction::default()
    }

    pub fn number(value: impl Into<Rational>) -> Self {
        MultiPoly::number(value).into()
    }

    pub fn var(var: Var) -> Self {
        MultiPoly::var(var).into()
    }

    /// A power of a polynomial that is normalized and irreducible.
    pub fn irreducible(factor: &MultiPoly, exponent: i32) -> Self {
        let powers = (exponent != 0).then(|| (factor.clone(), exponent)).into_iter().collect();
        Fraction { rest: MultiPoly::one(), powers }
    }

    fn reduced(mut rest: MultiPoly, mut powers: BTreeMap<MultiPoly, i32>) -> Result<Self> {
        if rest.is_zero() {
            return Ok(Fraction::zero());
        }
        for (factor, exponent) in &mut powers {
            while *exponent < 0
                && let Some(quotient) = rest.over(factor)?
            {
                (rest, *exponent) = (quotient, *exponent + 1);
            }
            if exponent.unsigned_abs() as usize > 2 * limits::DEGREE {
                return Err(too_high());
            }
        }
        powers.retain(|_, exponent| *exponent != 0);
        Ok(Fraction { rest, powers })
    }

    pub fn is_zero(&self) -> bool {
        self.rest.is_zero()
    }

    pub fn as_number(&self) -> Option<Rational> {
        self.rest.as_number().filter(|_| self.powers.is_empty())
    }

    /// The part that is not factored; a number after [`factored`](Self::factored).
    pub fn rest(&self) -> &MultiPoly {
        &self.rest
    }

    pub fn powers(&self) -> impl Iterator<Item = (&MultiPoly, i32)> {
        self.powers.iter().map(|(factor, exponent)| (factor, *exponent))
    }

    pub fn denominators(&self) -> impl Iterator<Item = &MultiPoly> {
        self.powers().filter(|&(_, exponent)| exponent < 0).map(|(factor, _)| factor)
    }

    pub fn parts(&self) -> impl Iterator<Item = &MultiPoly> {
        self.powers.keys().chain([&self.rest])
    }

    pub fn has(&self, var: Var) -> bool {
        self.parts().any(|part| part.has(var))
    }

    /// The degree of the numerator in `var`, less that of the denominator.
    pub fn degree(&self, var: Var) -> i32 {
        let powers = self.powers().map(|(factor, exponent)| factor.degree(var) as i32 * exponent);
        powers.sum::<i32>() + self.rest.degree(var) as i32
    }

    /// The numerator, expanded.
    pub fn numerator(&self) -> Result<MultiPoly> {
        let mut above = self.powers().filter(|&(_, exponent)| exponent > 0);
        above.try_fold(self.rest.clone(), |product, (f, n)| product.times(&f.pow(n as u32)?))
    }

    /// The denominator, expanded.
    pub fn denominator(&self) -> Result<MultiPoly> {
        let mut below = self.powers().filter(|&(_, exponent)| exponent < 0);
        below.try_fold(MultiPoly::one(), |product, (f, n)| product.times(&f.pow(-n as u32)?))
    }

    /// The same value with every factor irreducible.
    pub fn factored(&self) -> Result<Self> {
        let (unit, factors) = self.rest.factor()?;
        let mut powers = self.powers.clone();
        factors.into_iter().for_each(|(f, n)| *powers.entry(f).or_default() += n as i32);
        Fraction::reduced(MultiPoly::number(unit), powers)
    }

    pub fn scaled(&self, factor: impl Into<Rational>) -> Self {
        let rest = self.rest.scaled(&factor.into());
        if rest.is_zero() { rest.into() } else { Fraction { rest, powers: self.powers.clone() } }
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        let mut powers = self.powers.clone();
        other.powers().for_each(|(f, n)| *powers.entry(f.clone()).or_default() += n);
        Fraction::reduced(self.rest.times(&other.rest)?, powers)
    }

    pub fn over(&self, other: &Self) -> Result<Self> {
        self.times(&other.pow(-1)?)
    }

    pub fn pow(&self, exponent: i32) -> Result<Self> {
        if exponent < 0 && self.is_zero() {
            return Err(Error::input("the denominator is zero for all values of the symbols"));
        }
        if exponent == 1 {
            return Ok(self.clone());
        }
        let Fraction { rest, mut powers } = self.factored()?;
        let bits = u64::from(rest.height().saturating_sub(2)) * u64::from(exponent.unsigned_abs());
        if bits > limits::NUMBER_BITS {
            return Err(Error::limit(format!("a number has over {} bits", limits::NUMBER_BITS)));
        }
        powers.values_mut().for_each(|n| *n = n.saturating_mul(exponent));
        if powers.values().any(|n| n.unsigned_abs() as usize > 2 * limits::DEGREE) {
            return Err(too_high());
        }
        Fraction::reduced(MultiPoly::number(rest.constant_term().pow(exponent)), powers)
    }

    pub fn plus(&self, other: &Self) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other } else { self }.clone());
        }
        work::spend(self.rest.len() + other.rest.len())?;
        let (mut left, mut right) = (self.rest.clone(), other.rest.clone());
        let mut common = self.powers.clone();
        common.extend(other.powers.clone());
        for (factor, lowest) in &mut common {
            let [m, n] = [self, other].map(|f| f.powers.get(factor).copied().unwrap_or(0));
            *lowest = m.min(n);
            let side = if m > n { &mut left } else { &mut right };
            if m != n {
                *side = side.times(&factor.pow(m.abs_diff(n))?)?;
            }
        }
        Fraction::reduced(left + &right, common)
    }

    pub fn minus(&self, other: &Self) -> Result<Self> {
        self.plus(&-other)
    }

    /// The value at `var = value`, unless the denominator vanishes there identically.
    pub fn at(&self, var: Var, value: &Self) -> Result<Option<Self>> {
        if !self.has(var) {
            return Ok(Some(self.clone()));
        }
        let (numerator, denominator) = (value.numerator()?, value.denominator()?);
        let unit = value.with_numerator(MultiPoly::one())?;
        let image = |part: &MultiPoly| {
            let cleared = Fraction::from(part.at_ratio(var, &numerator, &denominator)?);
            cleared.times(&unit.pow(part.degree(var) as i32)?)
        };
        let mut product = image(&self.rest)?;
        for (factor, exponent) in self.powers() {
            let power = if factor.has(var) {
                let base = image(factor)?;
                if base.is_zero() && exponent < 0 {
                    return Ok(None);
                }
                base.pow(exponent)?
            } else {
                Fraction::irreducible(factor, exponent)
            };
            product = product.times(&power)?;
        }
        Ok(Some(product))
    }

    /// The same powers times another polynomial.
    pub fn with_rest(&self, rest: MultiPoly) -> Result<Self> {
        Fraction::reduced(rest, self.powers.clone())
    }

    /// The product of the same factors to other powers, without the part that is not factored.
    pub fn with_exponents(&self, change: impl Fn(i32) -> i32) -> Self {
        let powers =
            self.powers().map(|(f, n)| (f.clone(), change(n))).filter(|power| power.1 != 0);
        Fraction { rest: MultiPoly::one(), powers: powers.collect() }
    }

    /// Another polynomial over the same denominator.
    pub fn with_numerator(&self, numerator: MultiPoly) -> Result<Self> {
        let below = self.powers().filter(|&(_, exponent)| exponent < 0);
        Fraction::reduced(numerator, below.map(|(f, n)| (f.clone(), n)).collect())
    }

    /// The product of the irreducible factors that are free of `var`, and that of the others.
    pub fn split_content(&self, var: Var) -> Result<(Self, Self)> {
        let (inner, outer) = self.powers.clone().into_iter().partition(|(f, _)| f.has(var));
        let rest = self.rest.primitive(var)?;
        let content = Fraction { rest: self.rest.exactly_over(&rest)?, powers: outer };
        Ok((content, Fraction { rest, powers: inner }))
    }

    /// The factors that involve `var`, expanded, and the product of the others. Here and below,
    /// the denominator is free of `var`.
    pub fn as_polynomial(&self, var: Var) -> Result<(MultiPoly, Self)> {
        let (inner, outer) = self.powers.clone().into_iter().partition(|(f, _)| f.has(var));
        let expanded = Fraction { rest: self.rest.clone(), powers: inner }.numerator()?;
        Ok((expanded, Fraction { rest: MultiPoly::one(), powers: outer }))
    }

    /// Applies a map that is linear over the field of the other variables.
    pub fn map(&self, var: Var, linear: impl FnOnce(&MultiPoly) -> MultiPoly) -> Result<Self> {
        let (poly, scale) = self.as_polynomial(var)?;
        Fraction::reduced(linear(&poly), scale.powers)
    }

    pub fn coefficient(&self, var: Var, power: u32) -> Result<Self> {
        self.map(var, |poly| poly.coefficient(var, power))
    }

    pub fn derivative(&self, var: Var) -> Result<Self> {
        self.map(var, |poly| poly.derivative(var))
    }

    /// The quotient and the remainder of division in `var`.
    pub fn divide(&self, divisor: &MultiPoly, var: Var) -> Result<(Self, Self)> {
        if self.degree(var) < divisor.degree(var) as i32 {
            return Ok((Fraction::zero(), self.clone()));
        }
        let (poly, mut scale) = self.as_polynomial(var)?;
        let division = poly.pseudo_divide(divisor, var)?;
        if division.steps > 0 {
            let lead = Fraction::from(divisor.leading(var));
            scale = scale.times(&lead.pow(-(division.steps as i32))?)?;
        }
        Ok((scale.times(&division.quotient.into())?, scale.times(&division.remainder.into())?))
    }

    pub fn modulo(&self, modulus: &MultiPoly, var: Var) -> Result<Self> {
        Ok(self.divide(modulus, var)?.1)
    }

    /// The inverse modulo a polynomial in `var`, unless the two have a common factor.
    pub fn inverse_modulo(&self, modulus: &MultiPoly, var: Var) -> Result<Option<Self>> {
        let (poly, scale) = self.modulo(modulus, var)?.as_polynomial(var)?;
        let Some((cofactor, constant)) = poly.eliminate(modulus, var)? else { return Ok(None) };
        Fraction::from(cofactor).over(&scale.times(&constant.into())?).map(Some)
    }
}

impl ops::Neg for &Fraction {
    type Output = Fraction;
    fn neg(self) -> Fraction {
        self.scaled(-1)
    }
}
