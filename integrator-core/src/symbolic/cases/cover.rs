//! A row for special values of the symbols is not needed where the formula of another row is defined
//! throughout it, and is there the same. That of 1/(a x + b)^2 from 0 to 1, 1/(b (a + b)), covers a = 0.

use super::branch::Branch;
use super::rows::{Case, Derivation};
use super::tidy::collected;
use crate::Result;
use crate::algebra::multivariate::Fraction;
use crate::symbolic::logic::Signs;
use crate::symbolic::place::Oracle;
use crate::symbolic::radical::carried;
use crate::symbolic::spell::length;
use crate::symbolic::summand::{Function, Summand};

/// Every pair of rows is tried, so not in a table with more values than this,
const MOST_ROWS: usize = 40;
/// and not with a formula of more terms than this.
const MOST_TERMS: usize = 80;

/// Merges each case into the first that covers it.
pub(super) fn merged(whole: &Branch<'_>, cases: Vec<Case>) -> Result<Vec<Case>> {
    if cases.iter().filter(|case| case.derivation.is_some()).count() > MOST_ROWS {
        return Ok(cases);
    }
    // A branch is explored before those in which more vanishes, so general rows come first.
    let mut kept: Vec<Case> = Vec::new();
    'next: for case in cases {
        for general in kept.iter_mut().filter(|general| general.outcome == case.outcome) {
            if let (Some(formula), Some(special)) = (&general.derivation, &case.derivation)
                && special.solutions.len() > formula.solutions.len()
                && covers(whole, &formula.summands, special)?
            {
                general.condition = general.condition.clone() | case.condition;
                continue 'next;
            }
        }
        kept.push(case);
    }
    Ok(kept)
}

fn covers(whole: &Branch<'_>, formula: &[Summand], special: &Derivation) -> Result<bool> {
    if formula.iter().map(|s| 1 + length(&s.weight) + length(&s.argument)).sum::<usize>()
        > MOST_TERMS
    {
        return Ok(false);
    }
    let row = whole.knowing(special.known.clone());
    let negated = |s: &Summand| Summand { weight: -&s.weight, ..s.clone() };
    let mut difference: Vec<Summand> = special.summands.iter().map(negated).collect();
    for Summand { weight, function, argument } in formula {
        let carry = |value| carried(&row, value, &special.solutions);
        let Some(weight) = carry(weight)? else { return Ok(false) };
        let Some(argument) = carry(argument)? else { return Ok(false) };
        let domain = if *function == Function::Log { Signs::POSITIVE } else { Signs::NONZERO };
        if function.is_log() && !row.surely(&argument, domain)? {
            return Ok(false);
        }
        difference.push(function.of(argument, weight));
    }
    let mut rational = Fraction::zero();
    for summand in collected(&row, &difference)? {
        if summand.function != Function::One {
            return Ok(false);
        }
        rational = rational.plus(&summand.weight)?;
    }
    row.symbols().is_zero(&rational)
}
