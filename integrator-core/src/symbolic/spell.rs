//! From polynomials and fractions to the [`Term`]s that are printed: collected by powers of x,
//! factored where that is no longer, and with whatever comes from numeric roots as one decimal.

use std::collections::BTreeMap;

use rug::Rational;
use rug::ops::Pow;

use super::symbols::{Meaning, Symbols};
use crate::Result;
use crate::algebra::multivariate::{Fraction, Monomial, MultiPoly, Var, X};
use crate::expr::Func;
use crate::number::{bits_for_digits, split_power};
use crate::print::Term;

/// A numerator with more terms than this is not factored for the sake of its looks.
const FACTORED_TERMS: usize = 24;

#[derive(Clone)]
pub(super) struct Speller<'a> {
    pub symbols: &'a Symbols,
    pub digits: usize,
    /// What stands for x.
    pub variable: Term,
    /// Whether numbers from roots are kept exact where they can be, as a condition needs.
    pub names_roots: bool,
}

/// The number of terms in all parts of a fraction, a measure of its printed length.
pub(super) fn length(value: &Fraction) -> usize {
    value.parts().filter(|part| part.len() > 1).map(MultiPoly::len).sum()
}

impl<'a> Speller<'a> {
    pub fn new(symbols: &'a Symbols, digits: usize) -> Self {
        Speller { symbols, digits, variable: symbols.get(X).term.clone(), names_roots: false }
    }

    pub fn is_rounded(&self, poly: &MultiPoly) -> bool {
        poly.vars().into_iter().any(|var| self.symbols.is_rounded(var))
    }

    /// Constants come first in a product, then parameters, then what stands for a position.
    fn rank(&self, var: Var) -> (u8, Var) {
        match self.symbols.get(var).meaning {
            _ if var == X => (3, var),
            _ if self.symbols.is_constant(var) => (0, var),
            Meaning::Position => (2, var),
            _ => (1, var),
        }
    }

    fn monomial(&self, monomial: &Monomial) -> Term {
        let mut powers: Vec<_> = monomial.powers().collect();
        powers.sort_by_key(|&(var, _)| self.rank(var));

        let base =
            |var| if var == X { self.variable.clone() } else { self.symbols.get(var).term.clone() };
        Term::product(powers.into_iter().map(|(var, power)| base(var).pow(power)))
    }

    /// A product of powers of constants, some of which come from roots.
    fn number(&self, powers: &[(&MultiPoly, i32)]) -> Result<Term> {
        let value = self.symbols.approximate(powers, bits_for_digits(self.digits))?;
        if !self.names_roots || value == 0 {
            return Ok(Term::decimal(&value, self.digits));
        }
        // The sign stays outside the name, so that sums print well.
        let sign = value.clone().signum();
        let near = Term::decimal(&value.abs(), self.digits);
        let size =
            match self.symbols.identify(&[powers, &[(&MultiPoly::number(&sign), 1)]].concat())? {
                None => near,
                Some((poly, _)) if poly.degree(X) == 1 => {
                    Term::number(-poly.constant_term() / poly.leading(X).constant_term())
                }
                Some((poly, index)) => {
                    let coefficients =
                        poly.to_dense(X).coefficients().iter().map(Term::number).collect();
                    Term::RealRoot { coefficients, index, near: Box::new(near) }
                }
            };
        Ok(Term::number(sign) * size)
    }

    pub fn poly(&self, poly: &MultiPoly) -> Result<Term> {
        self.scaled(poly, &[])
    }

    /// `poly` times a product of powers of numbers from roots.
    fn scaled(&self, poly: &MultiPoly, scale: &[(&MultiPoly, i32)]) -> Result<Term> {
        let mut terms = Vec::new();
        for (power, coefficient) in self.symbols.reduce(poly)?.coefficients(X).into_iter().rev() {
            let mut inner = self.summands(&coefficient, scale)?;
            let negative = power > 0 && inner.iter().all(Term::has_minus);
            if negative {
                inner = inner.into_iter().map(|term| -term).collect();
            }
            let term = if power == 0 { Term::sum(inner) } else { led_by_plus(inner) };
            let sign = Term::number(if negative { -1 } else { 1 });
            match Term::product([sign, term, self.variable.clone().pow(power)]) {
                Term::Sum(inner) => terms.extend(inner),
                single => terms.push(single),
            }
        }
        Ok(led_by_plus(terms))
    }

    fn summands(&self, poly: &MultiPoly, scale: &[(&MultiPoly, i32)]) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for (outer, constant) in poly.grouped(|var| !self.symbols.is_constant(var)).iter().rev() {
            if scale.is_empty() && !self.is_rounded(constant) {
                for (monomial, c) in constant.terms() {
                    terms.push(Term::number(c) * self.monomial(&monomial.times(outer)));
                }
            } else {
                terms
                    .push(self.number(&[scale, &[(constant, 1)]].concat())? * self.monomial(outer));
            }
        }
        terms.retain(|term| !term.is_zero());
        Ok(terms)
    }

    /// The same value, with its numerator factored as far as helps the eye.
    fn tidy(&self, value: &Fraction) -> Result<Fraction> {
        let rest = self.symbols.reduce(value.rest())?;
        if self.is_rounded(&rest) {
            return Ok(value.clone());
        }
        let common = MultiPoly::term(rest.common_monomial(), 1);
        let outer = value.with_rest(common.clone())?.factored()?;
        let plain = Fraction::from(rest.exactly_over(&common)?);
        let factored = if rest.len() <= FACTORED_TERMS { plain.factored()? } else { plain.clone() };
        outer.times(if length(&factored) <= length(&plain) + 1 { &factored } else { &plain })
    }

    /// The value without its roots of numbers, and those as one root of each degree. An absolute
    /// value over its argument comes out too, as a sign, and whole powers of roots are lowered.
    fn roots_apart(&self, value: &Fraction) -> Result<(Fraction, Term)> {
        let (mut rest, mut terms) = (value.clone(), Vec::new());
        let mut radicands = BTreeMap::<u32, Rational>::new();
        for (factor, exponent) in value.powers() {
            let Some((n, power)) = self.symbols.as_root(factor) else { continue };
            let mut change = Fraction::irreducible(factor, -exponent);
            let is_argument = |(u, m): &(&MultiPoly, i32)| {
                u.pow(2).is_ok_and(|square| square == power) && m * exponent == -1
            };
            if let Some(number) = power.as_number().filter(|number| *number > 0) {
                *radicands.entry(n).or_insert(1.into()) *= number.pow(exponent);
            } else if exponent % n as i32 == 0 {
                change = change.times(&Fraction::from(power).pow(exponent / n as i32)?)?;
            } else if let Some((u, m)) = value.powers().filter(|_| n == 2).find(is_argument) {
                terms.push(Term::call(Func::Sign, self.poly(u)?));
                change = change.times(&Fraction::irreducible(u, -m))?;
            } else {
                continue;
            }
            rest = rest.times(&change)?;
        }
        for (n, radicand) in radicands {
            let (outside, inside) = split_power(&radicand, n);
            rest = rest.scaled(outside);
            let is_below = n == 2 && rest.rest().normalized().0.denom().is_divisible(&inside);
            if is_below {
                rest = rest.scaled(&inside);
            }
            terms.insert(0, Term::number(inside).pow((if is_below { -1 } else { 1 }, n)));
        }
        Ok((rest, Term::product(terms)))
    }

    pub fn fraction(&self, value: &Fraction) -> Result<Term> {
        let (value, roots) = self.roots_apart(&self.tidy(value)?)?;
        let (scale, powers): (Vec<_>, Vec<_>) =
            value.powers().partition(|(f, _)| self.is_rounded(f) && self.symbols.is_fixed(f));
        let mut powers: Vec<_> = powers.into_iter().map(|(f, n)| (f.clone(), n)).collect();
        let mut first = if scale.is_empty() && !self.is_rounded(value.rest()) {
            let (unit, rest) = value.rest().normalized();
            powers.push((rest, 1));
            Term::number(unit)
        } else {
            self.scaled(value.rest(), &scale)?
        };
        powers.sort_by_cached_key(|(f, _)| {
            (f.len() > 1, f.vars().into_iter().map(|v| self.rank(v)).max())
        });
        // A minus sign goes into a difference, if there is one to take it.
        let takes_sign = |(f, n): &&mut (MultiPoly, i32)| n % 2 != 0 && f.terms().any(|t| *t.1 < 0);
        if first.has_minus()
            && let Some((factor, _)) = powers.iter_mut().filter(takes_sign).max_by_key(|p| p.1 > 0)
        {
            (*factor, first) = (-factor.clone(), -first);
        }
        let mut factors = vec![first, roots];
        for (factor, exponent) in powers {
            factors.push(self.poly(&factor)?.pow(exponent));
        }
        Ok(Term::product(factors))
    }

    /// The value multiplied out, if it is a polynomial but for roots of numbers below the line.
    pub fn expanded(&self, value: &Fraction) -> Result<Term> {
        let mut poly = value.numerator()?;
        for (factor, exponent) in value.powers().filter(|power| power.1 < 0) {
            let root = self.symbols.as_root(factor).and_then(|(n, u)| Some((n, u.as_number()?)));
            let Some((n, number)) = root else { return self.fraction(value) };
            let above = factor.pow(exponent.rem_euclid(n as i32) as u32)?;
            poly = poly.times(&above)?.scaled(&number.pow(exponent.div_euclid(n as i32)));
        }
        self.poly(&poly)
    }

    /// `base^exponent`, below the line if the exponent reads as the negative of something.
    pub fn power(&self, base: &Fraction, exponent: &Fraction) -> Result<Term> {
        let base = self.fraction(base)?;
        if exponent.as_number().is_some() || base.is_one() || !falls(exponent)? {
            return Ok(base.power(self.expanded(exponent)?));
        }
        let exponent = Term::Product(vec![Term::number(-1), self.expanded(&-exponent)?]);
        Ok(Term::Power(Box::new(base), Box::new(exponent)))
    }
}

/// Whether an exponent reads as the negative of something.
pub(super) fn falls(exponent: &Fraction) -> Result<bool> {
    Ok(exponent.numerator()?.normalized().0 < 0)
}

/// The sum, with its first positive term in front.
pub(super) fn led_by_plus(mut terms: Vec<Term>) -> Term {
    if let Some(at) = terms.iter().position(|term| !term.has_minus()) {
        terms[..=at].rotate_right(1);
    }
    Term::sum(terms)
}
