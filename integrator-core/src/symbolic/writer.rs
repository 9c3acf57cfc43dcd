//! Spells a formula for general values of the symbols. It is an identity among rational functions
//! of them, so it holds wherever none of its denominators vanishes and the roots that it sums over
//! are distinct; the writer gathers that condition as it goes.

use std::cmp::Ordering;

use rug::Integer;

use super::RADICAL_DEGREE;
use super::hermite::hidden_relation;
use super::logic::{Condition, Logic, Signs};
use super::place::{Kind, Oracle, Place, discriminant};
use super::read::Reader;
use super::solvable::in_radicals;
use super::spell::{Speller, length};
use super::statement::Statement;
use super::summand::{self, Summand};
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::print::Term;
use crate::{Error, Result};

pub(super) struct Writer<'a> {
    logic: &'a Logic,
    pub speller: Speller<'a>,
    given: Condition,
    /// That, and that the integrand is defined.
    known: Condition,
    /// Whether the assumptions hold equations that could not be substituted.
    pub has_equations: bool,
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
    pub fn new(reader: &Reader<'a>, digits: usize) -> Result<Self> {
        let given = reader.given()?;
        Ok(Writer {
            logic: reader.logic,
            speller: Speller::new(&reader.logic.symbols, digits),
            known: reader.defined.clone() & given.clone(),
            given,
            has_equations: false,
            needed: Condition::TRUE,
            roots: Vec::new(),
        })
    }

    pub fn require_nonzero(&mut self, value: &Fraction) -> Result<()> {
        if self.vanish(std::slice::from_ref(value))? {
            return Err(if self.has_equations { special() } else { hidden_relation() });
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
        // The radicals of a result are not zero where the roots are distinct.
        let symbols = self.speller.symbols;
        let is_open = |factor: &&MultiPoly| !factor.has(X) && !symbols.is_radical(factor);
        for factor in value.denominators().filter(is_open) {
            self.require_nonzero(&Fraction::irreducible(factor, 1))?;
        }
        Ok(())
    }

    pub fn fraction(&mut self, value: &Fraction) -> Result<Term> {
        self.admit(value)?;
        self.speller.fraction(value)
    }

    pub fn summands(&mut self, summands: &[Summand]) -> Result<Term> {
        let mut terms = Vec::new();
        for summand in summands {
            self.admit(&summand.weight)?;
            if !summand.function.is_log() {
                self.admit(&summand.argument)?;
            }
            terms.push(summand.spell_indefinite(self)?);
        }
        Ok(Term::sum(terms))
    }

    /// The integral of `simple / place`. A place of a high degree is written in radicals if
    /// `radicals` allows and they can be had; failing that, one without symbols has `decimals`
    /// if those are allowed, and any other a sum over its roots.
    pub fn logarithms(
        &mut self,
        simple: &Fraction,
        place: &Place,
        radicals: bool,
        decimals: bool,
    ) -> Result<Term> {
        let q = &place.poly;
        let found = match place.kind {
            Kind::Fixed if decimals => Some(summand::logarithms(self, simple, place)?),
            Kind::Fixed | Kind::General if radicals => {
                in_radicals(self, simple, q, RADICAL_DEGREE as u32)?
            }
            Kind::Fixed | Kind::General => None,
            _ => Some(summand::logarithms(self, simple, place)?),
        };
        let Some(found) = found else { return self.root_sum(simple, q) };
        if !summand::split_logarithm(simple, q)?.1.is_zero() {
            match place.kind {
                Kind::Fixed => {}
                Kind::Complex => self.require_nonzero(&discriminant(q)?.into())?,
                _ => self.require_distinct_roots(q, X)?,
            }
        }
        self.summands(&found)
    }

    /// The integral of `simple / q` with named roots. If it is a function of u = x^k, the roots
    /// are those of the lower polynomial in u.
    fn root_sum(&mut self, simple: &Fraction, q: &MultiPoly) -> Result<Term> {
        let (plain, rest) = summand::split_logarithm(simple, q)?;
        let plain = self.summands(&[plain])?;
        if rest.is_zero() {
            return Ok(plain);
        }
        let raised = rest.map(X, |poly| poly.shifted(X, 1))?;
        let k = Integer::from(q.stride(X)).gcd_u(raised.rest().stride(X)).to_u32_wrapping();
        let rest = raised.map(X, |poly| poly.deflated(X, k).shifted(X, -1))?.scaled((1, k));
        let q = q.deflated(X, k);

        let (x, name) = (self.speller.variable.clone(), self.symbols().fresh_name("t"));
        let (u, t) = (x.clone().pow(k), Term::symbol(&name));
        self.require_distinct_roots(&q, X)?;
        self.speller.variable = t.clone();
        let residue = residue(&rest, &q)?;
        let (weight, residue) = residue.split_content(X)?;
        let coefficients = (0..=q.degree(X)).map(|k| self.speller.poly(&q.coefficient(X, k)));
        let coefficients = coefficients.collect::<Result<_>>()?;
        let body = self.fraction(&residue)? * (u - t).log();
        let sum = self.fraction(&weight)? * Term::root_sum(&name, coefficients, body);
        self.speller.variable = x;
        Ok(plain + sum)
    }

    /// The condition under which all that was written holds.
    pub fn condition(&self, reader: &Reader<'_>) -> Result<Statement> {
        let condition = reader.defined.clone() & self.needed.clone();
        match self.logic.simplify(&condition, &self.given)? {
            never if never == Condition::FALSE && reader.assumed != Condition::TRUE => {
                Err(special())
            }
            never if never == Condition::FALSE => {
                Err(Error::input("the integrand is not defined for any real values of its symbols"))
            }
            condition => Statement::new(&condition, self.logic, &self.speller),
        }
    }
}

fn special() -> Error {
    Error::input("the general formula fails wherever the assumptions hold")
        .with_help("--split gives a formula for each special case too")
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

    fn speller(&self) -> &Speller<'_> {
        &self.speller
    }

    fn surely(&self, value: &Fraction, signs: Signs) -> Result<bool> {
        self.logic.implies(&self.known, &self.logic.test(value, signs)?)
    }

    fn vanish(&self, values: &[Fraction]) -> Result<bool> {
        let mut all = true;
        for value in values {
            all &= self.symbols().is_zero(value)?
                || self.has_equations && self.surely(value, Signs::ZERO)?;
        }
        Ok(all)
    }

    fn sign(&self, value: &Fraction) -> Result<Option<Ordering>> {
        for (sign, signs) in
            [(Ordering::Greater, Signs::NONNEGATIVE), (Ordering::Less, Signs::NONPOSITIVE)]
        {
            if self.surely(value, signs)? {
                return Ok(Some(sign));
            }
        }
        Ok(None)
    }

    fn reaches(&self, _: &Place) -> Result<bool> {
        Ok(false)
    }
}
