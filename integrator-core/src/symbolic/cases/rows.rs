//! The rows of one branch: the formula where no pole lies in the range, the principal value where
//! those that do allow one, and divergence elsewhere.

use super::branch::{Branch, Step, Stop};
use super::range::SymbolicLimit;
use super::table::Outcome;
use super::{definite, derivative};
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::print::Term;
use crate::symbolic::hermite;
use crate::symbolic::logic::Condition;
use crate::symbolic::place::Oracle;
use crate::symbolic::poles::poles;
use crate::symbolic::spell::Speller;
use crate::symbolic::summand::{self, Summand};

/// A row before its condition is shortened.
pub(super) struct Case {
    pub condition: Condition,
    pub outcome: Outcome,
    pub value: Option<Term>,
}

impl Case {
    pub fn zero(condition: Condition) -> Case {
        Case { condition, outcome: Outcome::Value, value: Some(Term::number(0)) }
    }

    pub fn without_value(condition: Condition, outcome: Outcome) -> Case {
        Case { condition, outcome, value: None }
    }
}

/// The polar parts of an antiderivative, and where they may be used.
pub(super) struct Polar {
    pub summands: Vec<Summand>,
    /// No pole lies in the range.
    pub regular: Condition,
    /// Every pole in the range lies inside it and has a principal value.
    pub principal: Condition,
}

pub(super) fn rows(branch: &Branch<'_>, speller: &Speller<'_>, pv: bool) -> Step<Vec<Case>> {
    let zero = || Ok(vec![Case::zero(Condition::TRUE)]);
    if branch.ends[0] == branch.ends[1] {
        return zero();
    }
    let mut f = trim(branch, &branch.integrand.factored()?, false)?;
    if branch.ends.iter().any(|end| matches!(end, SymbolicLimit::Infinite { .. }))
        && f.degree(X) > -2
    {
        f = trim(branch, &f, true)?;
        if !f.is_zero() && f.degree(X) > -2 {
            return Ok(vec![Case::without_value(Condition::TRUE, Outcome::Diverges)]);
        }
    }
    if f.is_zero() {
        return zero();
    }
    let is_hard =
        |q: &&MultiPoly| q.degree(X) > 2 && !branch.symbols().has_fixed_coefficients(q, X);
    let polar = match f.denominators().find(is_hard) {
        Some(hard) => Some(derivative::polar(branch, &f, hard, speller, pv)?),
        None => polar(branch, &f, pv)?,
    };
    let Some(Polar { mut summands, regular, principal }) = polar else { return zero() };
    let polynomial = hermite::integrate_polynomial(&hermite::divide(&f)?.0)?;
    summands.splice(..0, polynomial.into_iter().map(Summand::Rational));

    let mut cases = Vec::new();
    for (condition, outcome) in [
        (regular.clone(), Outcome::Value),
        (principal.clone() & !regular, Outcome::PrincipalValue),
        (!principal, Outcome::Diverges),
    ] {
        if !branch.possible(&condition)? {
            continue;
        }
        let value = match outcome {
            Outcome::Diverges => None,
            _ => Some(definite::between(branch, &summands, speller, outcome == Outcome::Value)?),
        };
        cases.push(Case { condition, outcome, value });
    }
    Ok(cases)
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

/// `None` if the integrand is zero.
fn polar(branch: &Branch<'_>, f: &Fraction, pv: bool) -> Step<Option<Polar>> {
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
            let reduced = pole.reduce()?;
            summands.extend(reduced.rational.into_iter().map(Summand::Rational));
            logarithms.extend(summand::logarithms(&reduced.simple, &pole.place, branch.symbols())?);
        }
    }
    summands.append(&mut logarithms);
    Ok(Some(Polar { summands, regular, principal }))
}
