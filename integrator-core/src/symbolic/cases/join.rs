//! From the cases of all branches to the table: the rows for an empty range and for an undefined
//! integrand are added, cases with equal results are joined, and conditions are shortened.

use super::range::SymbolicLimit;
use super::rows::Case;
use super::table::{Outcome, Row, Table};
use crate::Result;
use crate::symbolic::logic::{Condition, Logic, Signs};
use crate::symbolic::spell::Speller;
use crate::symbolic::statement::Statement;

/// A union that names factors more often than this is not shortened as a whole; if it is the one
/// for divergence, it is shown as "otherwise".
const LONGEST_UNION: usize = 24;

/// The longest condition for divergence that is shown, once it is shortened.
const LONGEST_DIVERGENCE: usize = 8;

pub(super) struct Context<'a> {
    pub logic: &'a Logic,
    pub speller: Speller<'a>,
    /// The assumptions, and the facts about atoms.
    pub given: Condition,
    pub defined: Condition,
}

impl Context<'_> {
    pub fn table(
        &self,
        mut cases: Vec<Case>,
        ends: &[SymbolicLimit; 2],
        assumed: &Condition,
    ) -> Result<Table> {
        for case in &mut cases {
            case.condition = self.defined.clone() & case.condition.clone();
        }
        self.set_apart_empty_range(&mut cases, ends)?;
        cases.push(Case::new(!self.defined.clone(), Outcome::Undefined, None));
        cases.sort_by_key(|case| {
            [Outcome::Undefined, Outcome::Diverges].iter().position(|&o| o == case.outcome)
        });

        let mut groups: Vec<(Case, Vec<Condition>)> = Vec::new();
        for case in cases {
            if !self.logic.possible(case.condition.clone() & self.given.clone())? {
                continue;
            }
            let condition = case.condition.clone();
            match groups
                .iter_mut()
                .find(|(g, _)| (g.outcome, &g.value) == (case.outcome, &case.value))
            {
                Some((_, union)) => union.push(condition),
                None => groups.push((case, vec![condition])),
            }
        }
        let (alone, mut rows) = (groups.len() == 1, Vec::new());
        for (Case { outcome, value, .. }, union) in groups {
            let conditions = match alone {
                true => vec![Condition::TRUE],
                false => self.shorten(union, outcome == Outcome::Diverges)?,
            };
            if conditions.is_empty() {
                rows.push(Row { condition: None, outcome, value: None });
            }
            for condition in conditions.iter().filter(|&condition| *condition != Condition::FALSE) {
                rows.push(Row {
                    condition: Some(self.state(condition)?),
                    outcome,
                    value: value.clone(),
                });
            }
        }
        Ok(Table { assumed: self.state(assumed)?, rows })
    }

    fn state(&self, condition: &Condition) -> Result<Statement> {
        Statement::new(condition, self.logic, &self.speller)
    }

    /// Between equal limits the integral is 0, even at a pole. That needs a row of its own only
    /// where another would say otherwise.
    fn set_apart_empty_range(
        &self,
        cases: &mut Vec<Case>,
        ends: &[SymbolicLimit; 2],
    ) -> Result<()> {
        let [SymbolicLimit::Finite(a), SymbolicLimit::Finite(b)] = ends else { return Ok(()) };
        let equal = self.logic.test(&a.minus(b)?, Signs::ZERO)?;
        let mut needed = false;
        for case in cases.iter().filter(|case| case.outcome != Outcome::Value) {
            let clash = Condition::all([&equal, &case.condition, &self.given].map(Clone::clone));
            needed = needed || self.logic.possible(clash)?;
        }
        if needed {
            cases
                .iter_mut()
                .for_each(|case| case.condition = !equal.clone() & case.condition.clone());
            cases.push(Case::zero(self.defined.clone() & equal));
        }
        Ok(())
    }

    /// The conditions of the rows for one result: their union, unless that is very long.
    /// Divergence has one row, and no condition if that would be long.
    fn shorten(&self, union: Vec<Condition>, diverges: bool) -> Result<Vec<Condition>> {
        let simplify = |condition: &Condition| self.logic.simplify(condition, &self.given);
        let whole = Condition::any(union.iter().cloned());
        if union.len() == 1 && !diverges
            || self.logic.sole_unknown(&Vec::from_iter(whole.factors())).is_some()
        {
            return Ok(vec![simplify(&whole)?]);
        }
        let (mut parts, mut size) = (Vec::new(), 0);
        for part in &union {
            let part = simplify(part)?;
            size += part.size();
            parts.push(part);
            if diverges && size > LONGEST_UNION {
                return Ok(Vec::new());
            }
        }
        if size > LONGEST_UNION {
            return Ok(parts);
        }
        let joined = simplify(&Condition::any(parts.iter().cloned()))?;
        Ok(match diverges {
            true if joined.size() > LONGEST_DIVERGENCE => Vec::new(),
            _ => vec![joined],
        })
    }
}
