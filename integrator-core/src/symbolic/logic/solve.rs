//! Whether a condition can hold. "No" is always proved; "yes" is certain for conditions in one
//! symbol and for linear ones, and otherwise means that no contradiction was found.
//!
//! The search gathers the signs that are forced, eliminates a variable through any equation that
//! is linear in it, and branches on what is left. A full choice of signs is then tried on the
//! cells of each symbol's line, and by the simplex method with each monomial as an unknown.

use std::cmp::Ordering::{Greater, Less};
use std::collections::{BTreeMap, BTreeSet};

use rug::Rational;

use super::simplex::{Constraint, feasible};
use super::{Condition, Factor, Known, Logic, Signs};
use crate::algebra::multivariate::{Monomial, MultiPoly, Var, work};
use crate::{Result, limits};

/// An equation with more terms than this, unless linear, costs more to substitute than it tells.
const LONGEST_EQUATION: usize = 12;

impl Logic {
    /// False only if no real values of the symbols meet `condition`.
    pub fn possible(&self, condition: Condition) -> Result<bool> {
        let is_linear = |factor: Factor| self.is_linear(factor);
        let exact = condition.factors().into_iter().all(is_linear);
        let mut steps = if exact { usize::MAX } else { limits::SEARCH_STEPS };
        self.search(condition, Known::new(), &mut steps)
    }

    /// True only if `condition` holds wherever `given` does.
    pub fn implies(&self, given: &Condition, condition: &Condition) -> Result<bool> {
        Ok(!self.possible(!condition.clone() & given.clone())?)
    }

    pub(super) fn is_linear(&self, factor: Factor) -> bool {
        let entry = self.entry(factor);
        let degree = |m: &Monomial| entry.unknowns.iter().map(|&v| m.exponent(v)).sum::<u32>();
        entry.poly.terms().all(|(monomial, _)| degree(monomial) <= 1)
    }

    /// The one variable in all of `factors`, if there is just one.
    pub fn sole_unknown(&self, factors: &[Factor]) -> Option<Var> {
        let var = self.entry(*factors.first()?).unknowns[0];
        factors.iter().all(|&factor| self.entry(factor).unknowns == [var]).then_some(var)
    }

    fn search(&self, mut open: Condition, mut known: Known, steps: &mut usize) -> Result<bool> {
        loop {
            work::spend(1 + open.size() / 4)?;
            open = open.given(&known);
            let mut units = open.conjuncts().iter().filter_map(Condition::as_unit).peekable();
            if units.peek().is_none() {
                break;
            }
            for (factor, signs) in units {
                known.entry(factor).and_modify(|old| *old = old.and(signs)).or_insert(signs);
            }
        }
        if open == Condition::FALSE {
            return Ok(false);
        }
        let whole = || {
            let units = known.iter().map(|(&factor, &signs)| Condition::is(factor, signs));
            Condition::all([open.clone()].into_iter().chain(units))
        };
        let mut factors = open.factors();
        factors.extend(known.keys());
        let factors = Vec::from_iter(factors);
        if let Some(var) = self.sole_unknown(&factors) {
            let (whole, cells) = (whole(), self.cells(var, &factors)?);
            return Ok(cells.iter().any(|cell| whole.given(cell) == Condition::TRUE));
        }
        let mut doubt = None;
        let is_handy =
            |f: Factor| self.entry(f).poly.len() <= LONGEST_EQUATION || self.is_linear(f);
        for (&equation, _) in
            known.iter().filter(|&(&f, &signs)| signs == Signs::ZERO && is_handy(f))
        {
            for (var, divisor) in self.ways_to_solve(equation)? {
                let divisor = divisor.given(&known);
                if divisor == Condition::TRUE {
                    let reduced = self.substitute(&whole(), &self.solve_for(equation, var)?)?;
                    return self.search(reduced, Known::new(), steps);
                }
                doubt = doubt.or(divisor.factors().into_iter().find(|&f| self.is_linear(f)));
            }
        }

        let (choices, kept) = match open.conjuncts() {
            // An equation may be solvable once it is settled whether its divisor is zero.
            [] => match doubt {
                Some(factor) => (
                    [Signs::NONZERO, Signs::ZERO].map(|s| Condition::is(factor, s)).into(),
                    &[][..],
                ),
                None => return self.consistent(&known),
            },
            all @ [Condition::Sign(factors, _), ..] => {
                let with = |sign| Condition::is(factors[0], Signs::of(sign));
                (Signs::ANY.members().map(with).collect(), all)
            }
            [Condition::Any(parts) | Condition::All(parts), rest @ ..] => (parts.clone(), rest),
        };
        for (tried, choice) in choices.into_iter().enumerate() {
            // The first descent mostly succeeds, so partial choices are tested only after it.
            if tried == 1 && !self.consistent(&known)? {
                return Ok(false);
            }
            *steps = steps.saturating_sub(1);
            let next = Condition::all([choice].into_iter().chain(kept.iter().cloned()));
            if *steps == 0 || self.search(next, known.clone(), steps)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tests each group of factors that shares no variable with the others.
    fn consistent(&self, known: &Known) -> Result<bool> {
        let mut groups: Vec<(BTreeSet<Var>, Known)> = Vec::new();
        for (&factor, &signs) in known {
            let mut vars = BTreeSet::from_iter(self.unknowns(factor));
            let mut members = Known::from([(factor, signs)]);
            let own = vars.clone();
            for (more, others) in groups.extract_if(.., |group| !group.0.is_disjoint(&own)) {
                vars.extend(more);
                members.extend(others);
            }
            groups.push((vars, members));
        }
        for (vars, members) in &groups {
            if !self.verdicts.get(members, || self.group_is_consistent(vars, members))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn group_is_consistent(&self, vars: &BTreeSet<Var>, known: &Known) -> Result<bool> {
        let mut signs = BTreeMap::new();
        for &var in vars {
            match self.signs_on_line(var, known)? {
                Signs::NONE => return Ok(false),
                possible => signs.insert(var, possible),
            };
        }
        if vars.len() == 1 {
            return Ok(true);
        }
        let sign_of = |monomial: &Monomial| -> Result<Signs> {
            let constant = MultiPoly::term(monomial.restricted(|var| !vars.contains(&var)), 1);
            let mut product = Signs::of(self.symbols.sign(&constant)?);
            for (var, power) in monomial.powers() {
                let Some(&own) = signs.get(&var) else { continue };
                let square = own.times(own).and(Signs::NONNEGATIVE);
                product = product.times(if power % 2 == 0 { square } else { own });
            }
            Ok(product)
        };
        let mut columns = BTreeMap::<Monomial, usize>::new();
        let mut constraints = Vec::new();
        for (&factor, &signs) in known {
            let poly = &self.entry(factor).poly;
            let mut row = BTreeMap::new();
            for (monomial, c) in poly.terms().filter(|(monomial, _)| !monomial.is_one()) {
                let next = columns.len();
                row.insert(*columns.entry(monomial.clone()).or_insert(next), c.clone());
            }
            constraints.push(Constraint { row, constant: poly.constant_term(), signs });
        }
        // A term with a sine or cosine in it is no larger than the same term without.
        let circles = self.symbols.circles.borrow();
        let is_wave =
            |var| circles.iter().any(|circle| [circle.sine, circle.cosine].contains(&var));
        for (monomial, column) in columns.clone() {
            let amplitude = monomial.restricted(|var| !is_wave(var));
            let sign = match sign_of(&amplitude)? {
                _ if amplitude == monomial => continue,
                signs if !signs.allows(Less) => 1,
                signs if !signs.allows(Greater) => -1,
                _ => continue,
            };
            let next = columns.len();
            let bound = (!amplitude.is_one()).then(|| *columns.entry(amplitude).or_insert(next));
            for side in [1, -1] {
                let row =
                    [(column, side.into())].into_iter().chain(bound.map(|at| (at, sign.into())));
                let constant = i32::from(bound.is_none()).into();
                constraints.push(Constraint {
                    row: row.collect(),
                    constant,
                    signs: Signs::NONNEGATIVE,
                });
            }
        }
        for (monomial, &column) in &columns {
            let row = || BTreeMap::from([(column, Rational::from(1))]);
            if monomial.powers().all(|(var, _)| !vars.contains(&var)) {
                let (low, high) = self.symbols.bounds(&MultiPoly::term(monomial.clone(), 1))?;
                constraints.push(Constraint {
                    row: row(),
                    constant: -low,
                    signs: Signs::NONNEGATIVE,
                });
                constraints.push(Constraint {
                    row: row(),
                    constant: -high,
                    signs: Signs::NONPOSITIVE,
                });
                continue;
            }
            let product = sign_of(monomial)?;
            if product != Signs::ANY {
                constraints.push(Constraint {
                    row: row(),
                    constant: Rational::new(),
                    signs: product,
                });
            }
        }
        feasible(columns.len(), &constraints)
    }

    /// The signs that `var` can have, by the factors that involve it alone.
    fn signs_on_line(&self, var: Var, known: &Known) -> Result<Signs> {
        let itself = self.number(&MultiPoly::var(var))?;
        let own = known.keys().copied().filter(|&factor| self.entry(factor).unknowns == [var]);
        let factors = Vec::from_iter(own.chain([itself]).collect::<BTreeSet<_>>());
        let fits = |cell: &&Known| {
            cell.iter().all(|(f, &sign)| known.get(f).is_none_or(|all| all.and(sign) == sign))
        };
        let cells = self.cells(var, &factors)?;
        Ok(cells.iter().filter(fits).fold(Signs::NONE, |signs, cell| signs.or(cell[&itself])))
    }
}
