//! Shorter conditions. Each test is judged in the light of all that surrounds it, and dropped or
//! cut down where that decides it. What concerns one symbol is rewritten as intervals.

use super::{Condition, Factor, Known, Logic, Signs};
use crate::Result;

impl Logic {
    /// A condition that agrees with `condition` wherever `given` holds.
    pub fn simplify(&self, condition: &Condition, given: &Condition) -> Result<Condition> {
        let plain = self.rewrite(condition, &|factor| {
            let simpler = self.symbols.same_sign(&self.entry(factor).poly)?;
            simpler.map(|value| self.signed(&value)).transpose()
        })?;
        let plain = self.with_plain_equations_used(plain.with_common_parts_out())?;
        let pruned = self.prune(&plain, given)?;
        let rewritten = self.with_intervals(&pruned)?;
        if rewritten == plain { Ok(pruned) } else { self.prune(&rewritten, given) }
    }

    /// Puts such equations as b = 0 or a = 2c into the rest of a conjunction.
    fn with_plain_equations_used(&self, condition: Condition) -> Result<Condition> {
        for part in condition.conjuncts() {
            let Some((equation, Signs::ZERO)) = part.as_unit() else { continue };
            let entry = self.entry(equation);
            let is_plain =
                entry.poly.len() <= 2 && entry.poly.terms().all(|(m, _)| m.degree() <= 1);
            if is_plain && let Some(&var) = entry.unknowns.last() {
                let rest = self.substitute(&condition, &self.solve_for(equation, var)?)?;
                return Ok(part.clone() & self.with_plain_equations_used(rest)?);
            }
        }
        Ok(condition)
    }

    fn prune(&self, condition: &Condition, given: &Condition) -> Result<Condition> {
        let (mut parts, all) = match condition {
            Condition::Sign(factors, signs) => return self.prune_test(factors, *signs, given),
            Condition::All(parts) => (parts.clone(), true),
            Condition::Any(parts) => (parts.clone(), false),
        };
        // Of two parts that imply each other, the one that is judged last is kept.
        let length = |part: &Condition| -> usize {
            part.factors().into_iter().map(|factor| self.entry(factor).poly.len()).sum()
        };
        let mut order = Vec::from_iter(0..parts.len());
        order.sort_by_cached_key(|&i| length(&parts[i]));
        for i in order.into_iter().rev() {
            let part = std::mem::replace(&mut parts[i], all.into());
            let others = Condition::join(parts.iter().cloned(), all);
            parts[i] = self.prune(&part, &(if all { others } else { !others } & given.clone()))?;
        }
        Ok(Condition::join(parts, all))
    }

    fn prune_test(&self, factors: &[Factor], signs: Signs, given: &Condition) -> Result<Condition> {
        let reach = |factors: &[Factor]| -> Result<Signs> {
            let mut reach = Signs::NONE;
            for sign in Signs::ANY.members().map(Signs::of) {
                if self.possible(Condition::sign(factors.to_vec(), sign) & given.clone())? {
                    reach = reach.or(sign);
                }
            }
            Ok(reach)
        };
        let whole = reach(factors)?;
        if whole.and(signs) == whole {
            return Ok(Condition::TRUE);
        }
        let narrowed = Condition::sign(factors.to_vec(), whole.and(signs));
        if narrowed.size() < 2 {
            return Ok(narrowed);
        }
        let known = factors.iter().map(|&factor| Ok((factor, reach(&[factor])?)));
        Ok(narrowed.given(&known.collect::<Result<Known>>()?))
    }

    fn with_intervals(&self, condition: &Condition) -> Result<Condition> {
        if let Some(intervals) = self.as_intervals(condition)? {
            return Ok(intervals);
        }
        let each = |parts: &[Condition]| -> Result<Vec<_>> {
            parts.iter().map(|part| self.with_intervals(part)).collect()
        };
        Ok(match condition {
            Condition::All(parts) => Condition::all(each(parts)?),
            Condition::Any(parts) => Condition::any(each(parts)?),
            Condition::Sign(..) => condition.clone(),
        })
    }

    /// A condition in one symbol as a union of intervals less some points, if each end of those
    /// is the root of a linear factor.
    fn as_intervals(&self, condition: &Condition) -> Result<Option<Condition>> {
        let factors = Vec::from_iter(condition.factors());
        let Some(var) = self.sole_unknown(&factors) else { return Ok(None) };
        let cells = self.cells(var, &factors)?;
        let holds = |i: usize| cells.get(i).is_some_and(|c| condition.given(c) == Condition::TRUE);
        // The test that puts the symbol in the same place as the cells `sides`, beside `root`.
        let place = |root: usize, sides: &[usize]| {
            let vanishes = |&&f: &&Factor| cells[root][&f] == Signs::ZERO && self.is_linear(f);
            let factor = *factors.iter().find(vanishes)?;
            let signs = sides.iter().fold(Signs::NONE, |signs, &i| signs.or(cells[i][&factor]));
            Some(Condition::is(factor, signs))
        };
        let (mut union, mut tests) = (Vec::new(), Vec::new());
        for root in (1..cells.len()).step_by(2) {
            let sides: Vec<usize> = (root - 1..=root + 1).filter(|&i| holds(i)).collect();
            if !matches!(sides.len(), 0 | 3) {
                let Some(test) = place(root, &sides) else { return Ok(None) };
                tests.push(test);
                if !holds(root + 1) {
                    union.push(Condition::all(std::mem::take(&mut tests)));
                }
            }
        }
        if holds(cells.len() - 1) {
            union.push(Condition::all(tests));
        }
        Ok(Some(Condition::any(union)))
    }
}

impl Condition {
    /// Turns (p and q) or (p and r) into p and (q or r).
    fn with_common_parts_out(self) -> Condition {
        let Condition::Any(parts) = &self else { return self };
        let Some(first) = parts.first() else { return self };
        let in_all = |test: &&Condition| parts.iter().all(|part| part.conjuncts().contains(test));
        let common = Condition::all(first.conjuncts().iter().filter(in_all).cloned());
        let own = |part: &Condition| {
            Condition::all(part.conjuncts().iter().filter(|test| !in_all(test)).cloned())
        };
        common & Condition::any(parts.iter().map(own))
    }
}
