//! The rows of one branch: the formula where no pole lies in the range, the principal value where
//! those that do allow one, and divergence elsewhere.

use super::branch::{Branch, Step, Stop};
use super::range::SymbolicLimit;
use super::table::Outcome;
use super::{definite, derivative, tidy};
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::print::Term;
use crate::symbolic::RADICAL_DEGREE;
use crate::symbolic::hermite;
use crate::symbolic::logic::{Condition, Solution};
use crate::symbolic::place::{Kind, Oracle};
use crate::symbolic::poles::poles;
use crate::symbolic::solvable::{BINOMIAL_DEGREE, binomial_multiple, centred, in_radicals};
use crate::symbolic::summand::{self, Summand};
use crate::{Error, Result};

/// A row before its condition is shortened.
pub(super) struct Case {
    pub condition: Condition,
    pub outcome: Outcome,
    pub value: Option<Term>,
    pub derivation: Option<Derivation>,
}

/// A value before it is spelt, with all that is known in its row.
pub(super) struct Derivation {
    pub summands: Vec<Summand>,
    pub known: Condition,
    pub solutions: Vec<Solution>,
}

impl Case {
    pub fn new(condition: Condition, outcome: Outcome, value: Option<Term>) -> Case {
        Case { condition, outcome, value, derivation: None }
    }

    pub fn zero(condition: Condition) -> Case {
        Case::new(condition, Outcome::Value, Some(Term::number(0)))
    }
}

/// What is asked of each branch.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Options {
    pub principal_value: bool,
    /// An antiderivative is wanted, and the range is empty.
    pub indefinite: bool,
    /// A factor without symbols must not give decimals.
    pub exact: bool,
    /// Values are left as they are found, for the tests to hold the tidy ones to.
    pub untidy: bool,
}

/// The polar parts of an antiderivative, and where they may be used.
pub(super) struct Polar {
    pub summands: Vec<Summand>,
    /// No pole lies in the range.
    pub regular: Condition,
    /// Every pole in the range lies inside it and has a principal value.
    pub principal: Condition,
}

/// The rows for the rational function `f`.
pub(super) fn rows(branch: &Branch<'_>, f: &Fraction, options: Options) -> Step<Vec<Case>> {
    let mut f = trim(branch, &f.factored()?, false)?;
    let has_tail = branch.ends.iter().any(|end| matches!(end, SymbolicLimit::Infinite { .. }));
    if has_tail && !options.indefinite && f.degree(X) > -2 {
        f = trim(branch, &f, true)?;
        if !f.is_zero() && f.degree(X) > -2 {
            return Ok(vec![Case::new(Condition::TRUE, Outcome::Diverges, None)]);
        }
    }
    let polar = if f.is_zero() { None } else { polar(branch, &mut f, options)? };
    let Some(Polar { mut summands, regular, principal }) = polar else {
        return Ok(vec![valued(branch, Condition::TRUE, Outcome::Value, &[], options)?]);
    };
    let polynomial = hermite::integrate_polynomial(&hermite::divide(&f)?.0)?;
    summands.splice(..0, polynomial.into_iter().map(Summand::rational));
    if options.indefinite {
        let terms = summands.iter().map(|summand| summand.spell_indefinite(branch));
        let value = Term::sum(terms.collect::<Result<Vec<_>>>()?);
        return Ok(vec![Case::new(Condition::TRUE, Outcome::Value, Some(value))]);
    }

    let mut cases = Vec::new();
    for (condition, outcome) in [
        (regular.clone(), Outcome::Value),
        (principal.clone() & !regular, Outcome::PrincipalValue),
        (!principal, Outcome::Diverges),
    ] {
        cases.push(match outcome {
            _ if !branch.possible(&condition)? => continue,
            Outcome::Diverges => Case::new(condition, outcome, None),
            _ => valued(branch, condition, outcome, &summands, options)?,
        });
    }
    Ok(cases)
}

/// The row in which the integral is the difference of the values of an antiderivative.
fn valued(
    branch: &Branch<'_>,
    condition: Condition,
    outcome: Outcome,
    antiderivative: &[Summand],
    options: Options,
) -> Step<Case> {
    let row = branch.knowing(condition.clone() & branch.known.clone());
    let summands = definite::between(&row, antiderivative, outcome == Outcome::Value)?;
    if options.untidy {
        let terms = summands.iter().map(|summand| summand.spell(&row.speller));
        return Ok(Case::new(
            condition,
            outcome,
            Some(Term::sum(terms.collect::<Result<Vec<_>>>()?)),
        ));
    }
    let summands = tidy::shortened(&row, &summands)?;
    let value = Some(tidy::spell(&row.speller, &summands)?);
    let derivation = Some(Derivation { summands, known: row.known, solutions: row.solutions });
    Ok(Case { condition, outcome, value, derivation })
}

/// Drops the leading coefficients that vanish: all those of the denominator, or else those of the
/// numerator until the tail converges.
fn trim(branch: &Branch<'_>, f: &Fraction, numerator: bool) -> Step<Fraction> {
    let mut factors: Vec<_> =
        f.powers().filter(|&(q, n)| if numerator { n > 0 } else { n < 0 && q.has(X) }).collect();
    factors.sort_by_key(|(q, _)| q.degree(X));
    for (q, exponent) in factors {
        if !branch.vanish(&[q.leading(X).into()])? {
            continue;
        }
        let lower = Fraction::from(q.truncated(X, q.degree(X)));
        if lower.is_zero() {
            return if numerator { Ok(lower) } else { Err(Stop::Empty) };
        }
        let f = f
            .times(&Fraction::irreducible(q, -exponent))?
            .times(&lower.pow(exponent)?)?
            .factored()?;
        return if numerator && f.degree(X) <= -2 { Ok(f) } else { trim(branch, &f, numerator) };
    }
    Ok(f.clone())
}

/// The error for a factor whose roots are out of reach.
fn refusal(branch: &Branch<'_>, q: &MultiPoly, options: Options) -> Stop {
    let factor = match branch.speller.poly(q) {
        Ok(factor) => factor,
        Err(error) => return error.into(),
    };
    let message = format!(
        "there is no table for this integrand: the factor {factor} of its denominator, of degree {}, \
         has no real factors that fpint can write down{}",
        q.degree(X),
        if options.principal_value { ", as --pv needs where it is repeated" } else { "" }
    );
    let help = match options.indefinite {
        true => "without --split, the formula has a sum over its roots",
        false => "`fpint formula` gives a sum over its roots, and `fpint eval --param` a value",
    };
    Error::input(message).with_help(help).into()
}

/// `None` if the integrand is zero. Factors of `f` may be split on the way.
fn polar(branch: &Branch<'_>, f: &mut Fraction, options: Options) -> Step<Option<Polar>> {
    let pv = options.principal_value;
    while !branch.hard_factors(f).is_empty() {
        if let Some(polar) = derivative::polar(branch, f, pv)? {
            return Ok(Some(polar));
        }
        for q in branch.hard_factors(f) {
            if centred(q)?.is_none() && binomial_multiple(q)?.is_none() {
                return Err(refusal(branch, q, options));
            }
        }
        match branch.separated(f)? {
            Some(zero) if zero.is_zero() => return Ok(None),
            Some(split) => *f = split,
            None => break,
        }
    }
    let Some(poles) = poles(f, branch)? else { return Ok(None) };
    let (mut regular, mut principal) = (Condition::TRUE, Condition::TRUE);
    for pole in &poles {
        let avoided = branch.avoids(&pole.place)?;
        let passable = match pv && pole.order % 2 == 1 && branch.reaches(&pole.place)? {
            true => branch.passes(&pole.place, &pole.even_terms(branch.symbols())?)?,
            false => avoided.clone(),
        };
        (regular, principal) = (regular & avoided, principal & passable);
    }
    let (mut summands, mut logarithms) = (Vec::new(), Vec::new());
    if branch.possible(&principal)? {
        for pole in &poles {
            let (reduced, place) = (pole.reduce()?, &pole.place);
            summands.extend(reduced.rational.into_iter().map(Summand::rational));
            let needs_radicals =
                place.kind == Kind::General || place.kind == Kind::Fixed && options.exact;
            let highest = if needs_radicals { BINOMIAL_DEGREE } else { RADICAL_DEGREE as u32 };
            let radicals = match place.kind {
                Kind::General | Kind::Fixed => {
                    in_radicals(branch, &reduced.simple, &place.poly, highest)?
                }
                _ => None,
            };
            logarithms.extend(match radicals {
                Some(found) => found,
                None if needs_radicals => return Err(refusal(branch, &place.poly, options)),
                None => summand::logarithms(branch, &reduced.simple, place)?,
            });
        }
    }
    summands.append(&mut logarithms);
    Ok(Some(Polar { summands, regular, principal }))
}
