//! Sparse polynomials over Q, with terms in lexicographic order: variable 0 ranks highest.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::ops;

use rug::{Integer, Rational};

use super::packed::Packing;
use super::work;
use crate::{Error, Result, limits};

/// The number of a variable.
pub(crate) type Var = usize;

/// The variable of integration.
pub(crate) const X: Var = 0;

/// The exponent of each variable, without trailing zeros.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Monomial(Vec<u32>);

impl Monomial {
    pub(super) fn new(mut exponents: Vec<u32>) -> Self {
        while exponents.last() == Some(&0) {
            exponents.pop();
        }
        Monomial(exponents)
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn exponent(&self, var: Var) -> u32 {
        self.0.get(var).copied().unwrap_or(0)
    }

    pub fn degree(&self) -> u32 {
        self.0.iter().sum()
    }

    /// The variables that occur, with their exponents.
    pub fn powers(&self) -> impl Iterator<Item = (Var, u32)> {
        self.0.iter().copied().enumerate().filter(|&(_, exponent)| exponent > 0)
    }

    /// This monomial with another exponent for `var`.
    pub fn with(&self, var: Var, exponent: u32) -> Self {
        let mut exponents = self.0.clone();
        exponents.resize(exponents.len().max(var + 1), 0);
        exponents[var] = exponent;
        Monomial::new(exponents)
    }

    /// The part made of the variables that pass `keep`.
    pub fn restricted(&self, keep: impl Fn(Var) -> bool) -> Self {
        Monomial::new((0..self.0.len()).map(|v| if keep(v) { self.0[v] } else { 0 }).collect())
    }

    pub fn times(&self, other: &Self) -> Self {
        let (long, short) =
            if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let mut exponents = long.0.clone();
        exponents.iter_mut().zip(&short.0).for_each(|(sum, exponent)| *sum += exponent);
        Monomial(exponents)
    }

    /// The quotient, if `other` divides this monomial.
    pub fn over(&self, other: &Self) -> Option<Self> {
        let length = self.0.len().max(other.0.len());
        let exponents = (0..length).map(|v| self.exponent(v).checked_sub(other.exponent(v)));
        exponents.collect::<Option<_>>().map(Monomial::new)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        Monomial::new(self.0.iter().zip(&other.0).map(|(a, b)| *a.min(b)).collect())
    }
}

/// A polynomial in any number of variables. No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct MultiPoly(BTreeMap<Monomial, Rational>);

impl MultiPoly {
    pub fn zero() -> Self {
        MultiPoly::default()
    }

    pub fn one() -> Self {
        MultiPoly::number(1)
    }

    pub fn number(value: impl Into<Rational>) -> Self {
        MultiPoly::term(Monomial::default(), value)
    }

    pub fn var(var: Var) -> Self {
        MultiPoly::power(var, 1)
    }

    pub fn power(var: Var, exponent: u32) -> Self {
        MultiPoly::term(Monomial::default().with(var, exponent), 1)
    }

    pub fn term(monomial: Monomial, coefficient: impl Into<Rational>) -> Self {
        [(monomial, coefficient.into())].into_iter().collect()
    }

    /// The sum of `terms`, no two of which share a monomial.
    pub(super) fn from_distinct(terms: impl Iterator<Item = (Monomial, Rational)>) -> Self {
        MultiPoly(terms.filter(|(_, c)| !c.is_zero()).collect())
    }

    /// The terms, highest first.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &Rational)> {
        self.0.iter().rev()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_number(&self) -> bool {
        self.0.keys().all(Monomial::is_one)
    }

    pub fn as_number(&self) -> Option<Rational> {
        self.is_number().then(|| self.constant_term())
    }

    pub fn constant_term(&self) -> Rational {
        self.0.get(&Monomial::default()).cloned().unwrap_or_default()
    }

    pub fn vars(&self) -> BTreeSet<Var> {
        self.0.keys().flat_map(|monomial| monomial.powers().map(|(var, _)| var)).collect()
    }

    pub fn has(&self, var: Var) -> bool {
        self.0.keys().any(|monomial| monomial.exponent(var) > 0)
    }

    /// The degree in `var`; 0 for the zero polynomial.
    pub fn degree(&self, var: Var) -> u32 {
        self.0.keys().map(|monomial| monomial.exponent(var)).max().unwrap_or(0)
    }

    /// The lowest power of `var` that occurs.
    pub fn valuation(&self, var: Var) -> u32 {
        self.0.keys().map(|monomial| monomial.exponent(var)).min().unwrap_or(0)
    }

    /// The coefficient of `var^power`, a polynomial in the other variables.
    pub fn coefficient(&self, var: Var, power: u32) -> Self {
        self.map_monomials(|m| (m.exponent(var) == power).then(|| m.with(var, 0)))
    }

    pub fn leading(&self, var: Var) -> Self {
        self.coefficient(var, self.degree(var))
    }

    /// The powers of `var` that occur, each with its coefficient.
    pub fn coefficients(&self, var: Var) -> BTreeMap<u32, Self> {
        let groups = self.grouped(|v| v == var).into_iter();
        groups.map(|(monomial, coefficient)| (monomial.exponent(var), coefficient)).collect()
    }

    /// This as a polynomial in the variables that pass `outer`, with coefficients in the rest.
    pub fn grouped(&self, outer: impl Fn(Var) -> bool) -> BTreeMap<Monomial, Self> {
        let mut groups = BTreeMap::<Monomial, Self>::new();
        for (monomial, c) in self.terms() {
            let group = groups.entry(monomial.restricted(&outer)).or_default();
            group.add_term(monomial.restricted(|var| !outer(var)), c.clone());
        }
        groups
    }

    /// Renames each monomial, and drops those that `rename` gives no name.
    pub fn map_monomials(&self, rename: impl Fn(&Monomial) -> Option<Monomial>) -> Self {
        self.terms().filter_map(|(m, c)| Some((rename(m)?, c.clone()))).collect()
    }

    /// The terms of degree less than `bound` in `var`.
    pub fn truncated(&self, var: Var, bound: u32) -> Self {
        self.map_monomials(|m| (m.exponent(var) < bound).then(|| m.clone()))
    }

    /// This times `var^power`; terms that would get a negative exponent are dropped.
    pub fn shifted(&self, var: Var, power: i32) -> Self {
        self.map_monomials(|m| Some(m.with(var, m.exponent(var).checked_add_signed(power)?)))
    }

    /// The largest k for which this is a polynomial in `var^k`.
    pub fn stride(&self, var: Var) -> u32 {
        self.0.keys().fold(Integer::new(), |k, m| k.gcd_u(m.exponent(var))).to_u32_wrapping()
    }

    /// A polynomial in `var^k`, with `var` in the place of that power.
    pub fn deflated(&self, var: Var, k: u32) -> Self {
        self.map_monomials(|m| Some(m.with(var, m.exponent(var) / k)))
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: Rational) {
        match self.0.entry(monomial) {
            _ if coefficient.is_zero() => {}
            Entry::Vacant(place) => drop(place.insert(coefficient)),
            Entry::Occupied(mut place) => {
                *place.get_mut() += coefficient;
                if place.get().is_zero() {
                    place.remove();
                }
            }
        }
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::from_distinct(self.0.iter().map(|(m, c)| (m.clone(), Rational::from(c * factor))))
    }

    /// The bits in the longest coefficient.
    pub fn height(&self) -> u32 {
        let bits = |c: &Rational| c.numer().significant_bits() + c.denom().significant_bits();
        self.0.values().map(bits).max().unwrap_or(0)
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        let weight = 1 + (self.height() + other.height()) as usize / 512;
        work::spend(self.len().saturating_mul(other.len()).saturating_mul(weight))?;
        let times = |(m, a)| other.terms().map(move |(n, b)| (n.times(m), Rational::from(a * b)));
        let product = match Packing::new(self, other) {
            Some(packing) => packing.product(self, other),
            None => self.terms().flat_map(times).collect(),
        };
        if product.0.keys().any(|m| m.degree() as usize > 2 * limits::DEGREE) {
            return Err(too_high());
        }
        Ok(product)
    }

    pub fn pow(&self, exponent: u32) -> Result<Self> {
        match exponent {
            0 => Ok(MultiPoly::one()),
            1 => Ok(self.clone()),
            _ if exponent % 2 == 1 => self.pow(exponent - 1)?.times(self),
            _ => self.pow(exponent / 2).and_then(|half| half.times(&half)),
        }
    }

    pub fn derivative(&self, var: Var) -> Self {
        let lower = |(m, c): (&Monomial, &Rational)| {
            let power = m.exponent(var);
            Some((m.with(var, power.checked_sub(1)?), Rational::from(c * power)))
        };
        self.terms().filter_map(lower).collect()
    }

    /// The antiderivative that vanishes where `var` does.
    pub fn integral(&self, var: Var) -> Self {
        let raise = |(m, c): (&Monomial, &Rational)| {
            let power = m.exponent(var) + 1;
            (m.with(var, power), Rational::from(c / power))
        };
        self.terms().map(raise).collect()
    }

    /// `denominator^degree` times the value at `var = numerator / denominator`, by Horner's rule.
    pub fn at_ratio(&self, var: Var, numerator: &Self, denominator: &Self) -> Result<Self> {
        let (mut value, mut scale) = (MultiPoly::zero(), MultiPoly::one());
        let mut above = self.degree(var);
        for (power, coefficient) in self.coefficients(var).into_iter().rev() {
            scale = scale.times(&denominator.pow(above - power)?)?;
            value = value.times(&numerator.pow(above - power)?)? + &coefficient.times(&scale)?;
            above = power;
        }
        value.times(&numerator.pow(above)?)
    }

    pub fn at(&self, var: Var, value: &Self) -> Result<Self> {
        self.at_ratio(var, value, &MultiPoly::one())
    }

    /// The number and the polynomial whose product this is, the latter with coprime integer
    /// coefficients of which the first is positive.
    pub fn normalized(&self) -> (Rational, Self) {
        if self.is_zero() {
            return (Rational::new(), MultiPoly::one());
        }
        let unit = self.unit();
        let rest = self.scaled(&unit.clone().recip());
        (unit, rest)
    }

    /// The number in [`normalized`](Self::normalized).
    pub(super) fn unit(&self) -> Rational {
        let is_negative = self.terms().next().is_some_and(|(_, first)| first.is_negative());
        let gcd = self.0.values().fold(Integer::new(), |gcd, c| gcd.gcd(c.numer()));
        let lcm = self.0.values().fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()));
        Rational::from((if is_negative { -gcd } else { gcd }, lcm))
    }

    /// The highest monomial that divides every term.
    pub fn common_monomial(&self) -> Monomial {
        self.0.keys().cloned().reduce(|common, m| common.gcd(&m)).unwrap_or_default()
    }
}

pub(super) fn too_high() -> Error {
    Error::limit(format!("the degree passes the limit of {}", limits::DEGREE))
}

impl FromIterator<(Monomial, Rational)> for MultiPoly {
    fn from_iter<I: IntoIterator<Item = (Monomial, Rational)>>(terms: I) -> Self {
        let mut sum = MultiPoly::zero();
        terms.into_iter().for_each(|(monomial, c)| sum.add_term(monomial, c));
        sum
    }
}

impl ops::Add<&MultiPoly> for MultiPoly {
    type Output = MultiPoly;
    fn add(mut self, other: &MultiPoly) -> MultiPoly {
        other.terms().for_each(|(m, c)| self.add_term(m.clone(), c.clone()));
        self
    }
}

impl ops::Sub<&MultiPoly> for MultiPoly {
    type Output = MultiPoly;
    fn sub(mut self, other: &MultiPoly) -> MultiPoly {
        other.terms().for_each(|(m, c)| self.add_term(m.clone(), -c.clone()));
        self
    }
}

impl ops::Neg for MultiPoly {
    type Output = MultiPoly;
    fn neg(self) -> MultiPoly {
        MultiPoly::zero() - &self
    }
}
