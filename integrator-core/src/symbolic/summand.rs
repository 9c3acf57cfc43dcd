//! The summands of an integral, and those of S / q for a place q: real logarithms and arctangents
//! where the roots allow. The residues of q'/q are all 1 and the sum of all residues is a ratio of
//! leading coefficients, so that much always comes out as one plain logarithm.

use super::constants::AtRoot;
use super::logic::Signs;
use super::place::{Kind, Oracle, Place, discriminant};
use super::radical::root;
use super::spell::{Speller, length};
use super::symbols::Symbols;
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::print::Term;

/// The argument of an arctangent is tried multiplied out if it has no more terms than this.
const SHORT_TERMS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    /// The constant 1. The weight of any other function is free of x.
    One,
    Pi,
    /// Of what is positive.
    Log,
    LogAbs,
    Atan,
}

/// `weight * function(argument)`.
#[derive(Clone, Debug)]
pub(super) struct Summand {
    pub weight: Fraction,
    pub function: Function,
    pub argument: Fraction,
}

impl Function {
    pub fn of(self, argument: Fraction, weight: Fraction) -> Summand {
        Summand { weight, function: self, argument }
    }

    /// A multiple of a constant.
    pub fn times(self, weight: Fraction) -> Summand {
        self.of(Fraction::number(1), weight)
    }

    pub fn is_log(self) -> bool {
        matches!(self, Function::Log | Function::LogAbs)
    }
}

impl Summand {
    pub fn rational(value: Fraction) -> Summand {
        Function::One.times(value)
    }

    pub fn spell(&self, speller: &Speller<'_>) -> Result<Term> {
        let (weight, argument) =
            (speller.fraction(&self.weight)?, speller.fraction(&self.argument)?);
        Ok(match self.function {
            Function::One => weight,
            Function::Pi => Term::Pi * weight,
            Function::Log | Function::LogAbs
                if weight.has_minus() && self.argument.denominators().next().is_some() =>
            {
                let reciprocal = speller.fraction(&self.argument.pow(-1)?)?;
                -weight
                    * if self.function == Function::Log { reciprocal } else { reciprocal.abs() }
                        .log()
            }
            Function::Log => weight * argument.log(),
            Function::LogAbs => weight * argument.abs().log(),
            Function::Atan if length(&self.argument) > SHORT_TERMS => weight * argument.atan(),
            Function::Atan => {
                weight
                    * std::cmp::min_by_key(
                        argument,
                        speller.expanded(&self.argument)?,
                        Term::length,
                    )
                    .atan()
            }
        })
    }

    /// The same as part of an antiderivative, where a constant may be left out.
    pub fn spell_indefinite(&self, oracle: &impl Oracle) -> Result<Term> {
        let mut plain = self.clone();
        if self.function.is_log() && !self.weight.is_zero() {
            let (content, argument) = self.argument.split_content(X)?;
            let is_even = argument.degree(X) > 0 && argument.degree(X) % 2 == 0;
            if !oracle.surely(&content, Signs::NONNEGATIVE)? {
                plain.function = Function::LogAbs;
            }
            if plain.function == Function::LogAbs
                && is_even
                && oracle.surely(&argument, Signs::NONNEGATIVE)?
            {
                plain.function = Function::Log;
            }
            plain.argument = argument;
        }
        plain.spell(oracle.speller())
    }
}

/// The plain logarithm in the integral of `simple / q`, and the numerator that is left.
pub(super) fn split_logarithm(simple: &Fraction, q: &MultiPoly) -> Result<(Summand, Fraction)> {
    let slope = q.derivative(X);
    let weight = simple.coefficient(X, slope.degree(X))?.over(&slope.leading(X).into())?;
    let rest = simple.minus(&weight.times(&slope.into())?)?;
    Ok((Function::LogAbs.of(q.clone().into(), weight), rest))
}

/// The integral of `simple / place`, for any kind of place but `General`.
pub(super) fn logarithms(
    oracle: &impl Oracle,
    simple: &Fraction,
    place: &Place,
) -> Result<Vec<Summand>> {
    let q = &place.poly;
    let (mut plain, rest) = split_logarithm(simple, q)?;
    if place.kind == Kind::Complex && oracle.surely(&q.leading(X).into(), Signs::NONNEGATIVE)? {
        plain.function = Function::Log;
    }
    Ok(match place.kind {
        _ if rest.is_zero() => vec![plain],
        Kind::Fixed => at_numeric_roots(simple, place, oracle.symbols())?,
        kind => vec![plain, of_quadratic(oracle, &rest, q, kind == Kind::Real)?],
    })
}

/// The integral of `constant / q`. Both forms are even in the square root, so either will do.
fn of_quadratic(
    oracle: &impl Oracle,
    constant: &Fraction,
    q: &MultiPoly,
    real_roots: bool,
) -> Result<Summand> {
    let size = Fraction::from(discriminant(q)?).scaled(if real_roots { 1 } else { -1 });
    let (root, slope) = (root(oracle, &size, 2)?, Fraction::from(q.derivative(X)));
    let weight = constant.over(&root)?;
    Ok(match real_roots {
        true => {
            Function::LogAbs.of(slope.minus(&root)?.factored()?.over(&slope.plus(&root)?)?, weight)
        }
        false => Function::Atan.of(slope.over(&root)?, weight.scaled(2)),
    })
}

/// A residue w at u + iv and its conjugate give Re w log((x - u)^2 + v^2) - 2 Im w atan((x - u)/v).
fn at_numeric_roots(simple: &Fraction, place: &Place, symbols: &Symbols) -> Result<Vec<Summand>> {
    let (numerator, scale) = simple.as_polynomial(X)?;
    let by_parameters = numerator.grouped(|var| var != X && !symbols.is_constant(var));
    let mut summands = Vec::new();
    for (index, part) in place.parts(symbols)?.into_iter().enumerate() {
        let root = |imaginary| AtRoot::root(&place.poly, index, imaginary);
        let residue = |imaginary| {
            let mut sum = MultiPoly::zero();
            for (monomial, numerator) in &by_parameters {
                let value =
                    AtRoot { numerator: numerator.clone(), over_slope: true, ..root(imaginary) };
                sum =
                    sum + &symbols.at_root(&value)?.times(&MultiPoly::term(monomial.clone(), 1))?;
            }
            scale.times(&sum.into())
        };
        let log = if part.kind == Kind::Complex { Function::Log } else { Function::LogAbs };
        summands.push(log.of(part.poly.into(), residue(false)?));
        if part.kind == Kind::Complex {
            let shifted = Fraction::from(MultiPoly::var(X) - &symbols.at_root(&root(false))?);
            let argument = shifted.over(&symbols.at_root(&root(true))?.into())?;
            summands.push(Function::Atan.of(argument, residue(true)?.scaled(-2)));
        }
    }
    Ok(summands)
}
