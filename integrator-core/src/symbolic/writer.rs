//! Spells a formula for general values of the symbols. It is an identity among rational functions
//! of them, so it holds wherever none of its denominators vanishes and the roots that it sums over
//! are distinct; the writer gathers that condition as it goes.

use std::cmp::Ordering;

use rug::Integer;

use super::hermite::hidden_relation;
use super::logic::{Condition, Logic, Signs};
use super::place::{Oracle, Place, discriminant};
use super::read::Reader;
use super::spell::{Speller, length};
use super::statement::Statement;
use super::summand::{self, Summand};
use super::symbols::Symbols;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::print::Term;
use crate::{Error, Result};

pub(super) struct Writer<'a> {
    logic: &'a Logic,
    pub speller: Speller<'a>,
    given: Condition,
    needed: Condition,
    pub roots: Vec<RootSeries>,
}

/// A root as a series; if it holds `k`, one for each root `k` of a polynomial.
#[derive(Clone, Debug)]
pub(super) struct RootSeries {
    pub series: Term,
    pub k_root_of: Option<Term>,
}

impl<'a> Writer<'a> {
    pub fn new(reader: &Reader<'a>, digits: usize) -> Self {
        Writer {
            logic: reader.logic,
            speller: Speller::new(&reader.logic.symbols, digits),
            given: reader.defined.clone() & reader.facts.clone(),
            needed: Condition::TRUE,
            roots: Vec::new(),
        }
    }

    pub fn require_nonzero(&mut self, value: &Fraction) -> Result<()> {
        if self.vanish(std::slice::from_ref(value))? {
            return Err(hidden_relation());
        }
        self.needed = self.needed.clone() & self.logic.test(value, Signs::NONZERO)?;
        Ok(())
    }

    /// Requires that `poly` keep its degree in `var`, and that its roots be distinct.
    pub fn require_distinct_roots(&mut self, poly: &MultiPoly, var: usize) -> Result<()> {
        self.require_nonzero(&poly.leading(var).into())?;
        match poly.vars().len() {
            1 => Ok(()),
            _ => self.require_nonzero(&poly.derivative(var).norm(poly, var)?.into()),
        }
    }

    /// Requires that the denominator of `value` not vanish.
    pub fn admit(&mut self, value: &Fraction) -> Result<()> {
        for factor in value.denominators().filter(|factor| !factor.has(X)) {
            self.require_nonzero(&Fraction::irreducible(factor, 1))?;
        }
        Ok(())
    }

    pub fn fraction(&mut self, value: &Fraction) -> Result<Term> {
        self.admit(value)?;
        self.speller.fraction(value)
    }

    pub fn summands(&mut self, summands: Vec<Summand>) -> Result<Term> {
        summands
            .iter()
            .map(|summand| self.summand(summand))
            .collect::<Result<Vec<_>>>()
            .map(Term::sum)
    }

    fn summand(&mut self, summand: &Summand) -> Result<Term> {
        Ok(match summand {
            Summand::Rational(value) => self.fraction(value)?,
            Summand::Log { weight, argument } => {
                let term = self.speller.poly(argument)?;
                let positive = match argument.degree(X) {
                    2 if self.speller.is_rounded(argument) => true,
                    2 => {
                        self.sign(&discriminant(argument)?.into())? == Some(Ordering::Less)
                            && self.sign(&argument.leading(X).into())? == Some(Ordering::Greater)
                    }
                    n => {
                        n % 2 == 0
                            && self.sign(&argument.clone().into())? == Some(Ordering::Greater)
                    }
                };
                self.fraction(weight)? * if positive { term.log() } else { term.abs().log() }
            }
            Summand::Angle { weight, argument, radicand }
            | Summand::Ratio { weight, argument, radicand, .. } => {
                self.require_nonzero(radicand)?;
                let (u, root) = (self.fraction(argument)?, self.speller.root(radicand)?);
                let function = match summand {
                    Summand::Ratio { gap, .. } => {
                        self.require_nonzero(&argument.coefficient(X, 1)?)?;
                        let gap = self.fraction(gap)? * root.clone();
                        ((u.clone() - gap.clone()) / (u + gap)).abs().log()
                    }
                    _ => (u / root.clone()).atan(),
                };
                self.fraction(weight)? / root * function
            }
        })
    }

    /// The integral of `simple / q` with named roots. If it is a function of u = x^k, the roots
    /// are those of the lower polynomial in u.
    pub fn root_sum(&mut self, simple: &Fraction, q: &MultiPoly) -> Result<Term> {
        let (plain, rest) = summand::split_logarithm(simple, q)?;
        let plain = self.summand(&plain)?;
        if rest.is_zero() {
            return Ok(plain);
        }
        let raised = rest.map(X, |poly| poly.shifted(X, 1))?;
        let k = Integer::from(q.stride(X)).gcd_u(raised.rest().stride(X)).to_u32_wrapping();
        let rest = raised.map(X, |poly| poly.deflated(X, k).shifted(X, -1))?.scaled((1, k));
        let q = q.deflated(X, k);

        let (x, name) = (self.speller.variable.clone(), self.symbols().fresh_name("t"));
        let (u, t) = (x.clone().pow(k), Term::symbol(&name));
        let sign = if q.degree(X) == 2 { self.sign(&discriminant(&q)?.into())? } else { None };
        let sum = if let Some(sign) = sign {
            self.speller.variable = u;
            self.summand(&summand::of_quadratic(&rest, &q, sign.is_gt())?)?
        } else {
            self.require_distinct_roots(&q, X)?;
            self.speller.variable = t.clone();
            let residue = residue(&rest, &q)?;
            let (weight, residue) = residue.split_content(X)?;
            let coefficients = (0..=q.degree(X)).map(|k| self.speller.poly(&q.coefficient(X, k)));
            let coefficients = coefficients.collect::<Result<_>>()?;
            let body = self.fraction(&residue)? * (u - t).log();
            self.fraction(&weight)? * Term::root_sum(&name, coefficients, body)
        };
        self.speller.variable = x;
        Ok(plain + sum)
    }

    /// The condition under which all that was written holds.
    pub fn condition(&self, reader: &Reader<'_>) -> Result<Statement> {
        let condition = reader.defined.clone() & self.needed.clone();
        match self.logic.simplify(&condition, &reader.facts)? {
            never if never == Condition::FALSE => {
                Err(Error::input("the integrand is not defined for any real values of its symbols"))
            }
            condition => Statement::new(&condition, self.logic, &self.speller),
        }
    }
}

/// `numerator / q'`, or the polynomial that equals it at the roots of q if that is no longer.
fn residue(numerator: &Fraction, q: &MultiPoly) -> Result<Fraction> {
    let slope = Fraction::from(q.derivative(X));
    let quotient = numerator.over(&slope)?;
    if q.coefficients(X).len() > 2 {
        return Ok(quotient);
    }
    let inverse = slope.inverse_modulo(q, X)?.ok_or_else(hidden_relation)?;
    let polynomial = numerator.times(&inverse)?.modulo(q, X)?;
    Ok(if length(&polynomial) <= length(&quotient) { polynomial } else { quotient })
}

impl Oracle for Writer<'_> {
    type Stop = Error;
    const GENERAL: bool = true;

    fn symbols(&self) -> &Symbols {
        &self.logic.symbols
    }

    fn vanish(&self, values: &[Fraction]) -> Result<bool> {
        let mut all = true;
        for value in values {
            let zero = value.parts().map(|part| self.symbols().vanishes(part));
            all &= zero.collect::<Result<Vec<_>>>()?.contains(&true);
        }
        Ok(all)
    }

    fn sign(&self, value: &Fraction) -> Result<Option<Ordering>> {
        for (sign, signs) in
            [(Ordering::Greater, Signs::NONNEGATIVE), (Ordering::Less, Signs::NONPOSITIVE)]
        {
            if self.logic.implies(&self.given, &self.logic.test(value, signs)?)? {
                return Ok(Some(sign));
            }
        }
        Ok(None)
    }

    fn reaches(&self, _: &Place) -> Result<bool> {
        Ok(false)
    }
}
