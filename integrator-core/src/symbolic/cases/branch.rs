//! Cutting the space of the symbols into cases. The integral is worked out as if for numbers; when
//! a question about the symbols has two possible answers, the work stops and starts afresh under
//! each. An equation that can be solved for a symbol is substituted first. Any other is only
//! remembered: ring operations stay right under it, and every division is by something that a
//! question has shown not to vanish.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::range::SymbolicLimit;
use super::rows::Case;
use crate::algebra::multivariate::Fraction;
use crate::symbolic::logic::{Condition, Logic, Signs, Solution, solved};
use crate::symbolic::place::{Oracle, Place};
use crate::symbolic::powers::Powers;
use crate::symbolic::spell::Speller;
use crate::{Error, Result, limits};

/// Why the work on a branch stopped.
pub(super) enum Stop {
    /// This condition may hold or fail.
    Fork(Condition),
    /// No values of the symbols lie in the branch.
    Empty,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(error)
    }
}

pub(super) type Step<T> = Result<T, Stop>;

#[derive(Clone)]
pub(super) struct Branch<'a> {
    pub logic: &'a Logic,
    pub speller: Speller<'a>,
    pub integrand: Powers,
    pub ends: [SymbolicLimit; 2],
    /// All that is known, in the symbols that are left.
    pub known: Condition,
    /// What has become of the other symbols.
    pub solutions: Vec<Solution>,
    /// The answers that led here.
    path: Condition,
    answers: RefCell<BTreeMap<Condition, bool>>,
}

impl<'a> Branch<'a> {
    pub fn new(
        logic: &'a Logic,
        digits: usize,
        integrand: Powers,
        ends: [SymbolicLimit; 2],
        known: Condition,
    ) -> Self {
        let (speller, (solutions, answers)) =
            (Speller::new(&logic.symbols, digits), Default::default());
        Branch { logic, speller, integrand, ends, known, solutions, path: Condition::TRUE, answers }
    }

    /// A branch in which this is all that is known.
    pub fn knowing(&self, known: Condition) -> Self {
        Branch { known, answers: RefCell::default(), ..self.clone() }
    }

    /// Adds the cases that `work` finds in each part of this branch.
    pub fn explore(
        mut self,
        work: &impl Fn(&Branch<'a>) -> Step<Vec<Case>>,
        cases: &mut Vec<Case>,
    ) -> Result<()> {
        match self.substitute_equations().and_then(|()| work(&self)) {
            Ok(found) => {
                let within =
                    |case: Case| Case { condition: self.path.clone() & case.condition, ..case };
                cases.extend(found.into_iter().map(within));
            }
            Err(Stop::Empty) => {}
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::Fork(question)) => {
                for (answer, holds) in [(false, !question.clone()), (true, question.clone())] {
                    let mut part = self.clone();
                    part.answers.get_mut().insert(question.clone(), answer);
                    (part.known, part.path) = (holds.clone() & part.known, part.path & holds);
                    part.explore(work, cases)?;
                }
            }
        }
        if cases.len() > limits::CASE_ROWS {
            return Err(Error::limit(format!(
                "the table has more than {} rows",
                limits::CASE_ROWS
            ))
            .with_help("rule some out with --assume"));
        }
        Ok(())
    }

    pub fn possible(&self, condition: &Condition) -> Result<bool> {
        self.logic.possible(condition.clone() & self.known.clone())
    }

    /// Whether `question` holds. Of two possible answers, "no" is listed first.
    pub fn decide(&self, question: Condition) -> Step<bool> {
        if let Some(&answer) = self.answers.borrow().get(&question) {
            return Ok(answer);
        }
        let answer = match (self.possible(&question)?, self.possible(&!question.clone())?) {
            (true, true) => return Err(Stop::Fork(question)),
            (false, false) => return Err(Stop::Empty),
            (answer, _) => answer,
        };
        self.answers.borrow_mut().insert(question, answer);
        Ok(answer)
    }

    fn substitute_equations(&mut self) -> Step<()> {
        let solutions = self.logic.solve_equations(&mut self.known)?;
        self.integrand = self.integrand.solved(&solutions)?.ok_or(Stop::Empty)?;
        for end in &mut self.ends {
            if let SymbolicLimit::Finite(value) = end {
                *value = solved(value, &solutions)?.ok_or(Stop::Empty)?;
            }
        }
        self.solutions.extend(solutions);
        Ok(())
    }
}

impl Oracle for Branch<'_> {
    type Stop = Stop;
    const GENERAL: bool = false;

    fn speller(&self) -> &Speller<'_> {
        &self.speller
    }

    fn surely(&self, value: &Fraction, signs: Signs) -> Result<bool> {
        self.logic.implies(&self.known, &self.logic.test(value, signs)?)
    }

    fn vanish(&self, values: &[Fraction]) -> Step<bool> {
        let tests = values.iter().map(|value| self.logic.test(value, Signs::ZERO));
        let question = Condition::all(tests.collect::<Result<Vec<_>>>()?);
        let Condition::Any(factors) = question else { return self.decide(question) };
        // One factor at a time, so that each answer is an equation that may be solved.
        for factor in factors {
            if self.decide(factor)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn sign(&self, value: &Fraction) -> Step<Option<Ordering>> {
        let positive = self.decide(self.logic.test(value, Signs::POSITIVE)?)?;
        Ok(Some(if positive { Ordering::Greater } else { Ordering::Less }))
    }

    fn reaches(&self, place: &Place) -> Step<bool> {
        Ok(self.possible(&!self.avoids(place)?)?)
    }
}
