//! Conditions on real symbols, and whether they can hold.
//!
//! A condition is built with "and" and "or" from the signs of products of irreducible polynomials.
//! [`Logic`] numbers those polynomials, so that conditions are cheap to compare, and remembers
//! what it has worked out about them.

mod condition;
mod equations;
mod line;
mod simplex;
mod simplify;
mod solve;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

pub(crate) use condition::{Condition, Factor, Signs};
pub(crate) use equations::solved;

use super::memo::Memo;
use super::symbols::{Meaning, Symbols};
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly, Var};

/// What is known of the signs of some factors.
type Known = BTreeMap<Factor, Signs>;

/// A fraction as far as its sign goes: that of its constant part, and each other factor with
/// whether its power is odd.
#[derive(Clone)]
struct Signed {
    constant: Ordering,
    factors: Vec<(Factor, bool)>,
}

/// An equation solved for one variable.
#[derive(Clone)]
pub(crate) struct Solution {
    equation: Factor,
    pub var: Var,
    pub value: Fraction,
}

struct Entry {
    poly: MultiPoly,
    /// The variables that are not constants.
    unknowns: Vec<Var>,
}

/// The symbols of one request and the polynomials that its conditions speak of.
#[derive(Default)]
pub(crate) struct Logic {
    pub symbols: Symbols,
    entries: RefCell<Vec<Rc<Entry>>>,
    numbers: Memo<MultiPoly, Factor>,
    factored: Memo<MultiPoly, Signed>,
    images: Memo<(Factor, Factor, Var), Signed>,
    lines: Memo<Vec<Factor>, Rc<Vec<Known>>>,
    verdicts: Memo<Known, bool>,
}

impl Logic {
    fn entry(&self, factor: Factor) -> Rc<Entry> {
        self.entries.borrow()[factor.0].clone()
    }

    pub fn poly(&self, factor: Factor) -> MultiPoly {
        self.entry(factor).poly.clone()
    }

    /// The variables of a factor that are not constants.
    pub fn unknowns(&self, factor: Factor) -> Vec<Var> {
        self.entry(factor).unknowns.clone()
    }

    fn number(&self, poly: &MultiPoly) -> Result<Factor> {
        self.numbers.get(poly, || {
            let unknowns = poly.vars().into_iter().filter(|&v| !self.symbols.is_constant(v));
            let mut entries = self.entries.borrow_mut();
            entries.push(Rc::new(Entry { poly: poly.clone(), unknowns: unknowns.collect() }));
            Ok(Factor(entries.len() - 1))
        })
    }

    fn signed_irreducible(&self, poly: &MultiPoly) -> Result<Signed> {
        if let Some(symbol) = self.symbols.lone(poly)
            && let Meaning::Radical { radicand, signed, .. } = &symbol.meaning
        {
            return if *signed { self.signed(radicand) } else { Ok(Signed::one()) };
        }
        Ok(match self.symbols.is_fixed(poly) {
            true => Signed { constant: self.symbols.sign(poly)?, factors: Vec::new() },
            false => {
                Signed { constant: Ordering::Greater, factors: vec![(self.number(poly)?, true)] }
            }
        })
    }

    fn signed(&self, value: &Fraction) -> Result<Signed> {
        let rest = value.rest();
        let mut product = self.factored.get(rest, || {
            if self.symbols.is_fixed(rest) {
                return self.signed_irreducible(rest);
            }
            let (unit, powers) = rest.factor()?;
            let mut product = Signed { constant: unit.cmp0(), factors: Vec::new() };
            for (factor, power) in powers {
                product.multiply(&self.signed_irreducible(&factor)?, power % 2 == 1);
            }
            Ok(product)
        })?;
        for (factor, power) in value.powers().filter(|&(_, power)| power > 0 || power % 2 != 0) {
            product.multiply(&self.signed_irreducible(factor)?, power % 2 != 0);
        }
        Ok(product)
    }

    /// The condition that `value` has one of `signs`, where its denominator is not zero.
    pub fn test(&self, value: &Fraction, signs: Signs) -> Result<Condition> {
        self.test_product(&[value], signs)
    }

    /// The same for a product, which is not multiplied out.
    pub fn test_product(&self, values: &[&Fraction], signs: Signs) -> Result<Condition> {
        let mut product = Signed::one();
        for value in values {
            product.multiply(&self.signed(value)?, true);
        }
        Ok(product.test(signs))
    }

    /// The ways to solve `equation = 0` for a variable in which it is linear, simplest first, each
    /// with the condition that its divisor is not zero.
    pub fn ways_to_solve(&self, equation: Factor) -> Result<Vec<(Var, Condition)>> {
        let entry = self.entry(equation);
        let mut ways = Vec::new();
        for &var in entry.unknowns.iter().rev().filter(|&&var| entry.poly.degree(var) == 1) {
            ways.push((var, self.test(&entry.poly.leading(var).into(), Signs::NONZERO)?));
        }
        ways.sort_by_key(|(var, divisor)| (self.symbols.is_atom(*var), divisor.size()));
        Ok(ways)
    }

    pub fn solve_for(&self, equation: Factor, var: Var) -> Result<Solution> {
        let [constant, slope] = [0, 1].map(|k| self.entry(equation).poly.coefficient(var, k));
        Ok(Solution { equation, var, value: Fraction::from(-constant).over(&slope.into())? })
    }

    pub fn substitute(&self, condition: &Condition, solution: &Solution) -> Result<Condition> {
        let &Solution { equation, var, ref value } = solution;
        self.rewrite(condition, &|factor| {
            let entry = self.entry(factor);
            if !entry.unknowns.contains(&var) {
                return Ok(None);
            }
            let image = || Fraction::from(entry.poly.clone()).at(var, value);
            let signed = || self.signed(&image()?.unwrap_or_default());
            self.images.get(&(factor, equation, var), signed).map(Some)
        })
    }

    /// Puts a product of the same sign in the place of each factor for which `image` gives one.
    fn rewrite(
        &self,
        condition: &Condition,
        image: &impl Fn(Factor) -> Result<Option<Signed>>,
    ) -> Result<Condition> {
        let each = |parts: &[Condition]| -> Result<Vec<_>> {
            parts.iter().map(|part| self.rewrite(part, image)).collect()
        };
        Ok(match condition {
            Condition::All(parts) => Condition::all(each(parts)?),
            Condition::Any(parts) => Condition::any(each(parts)?),
            Condition::Sign(factors, signs) => {
                let mut product = Signed::one();
                for &factor in factors {
                    let same = Signed { factors: vec![(factor, true)], ..Signed::one() };
                    product.multiply(&image(factor)?.unwrap_or(same), true);
                }
                product.test(*signs)
            }
        })
    }
}

impl Signed {
    fn one() -> Self {
        Signed { constant: Ordering::Greater, factors: Vec::new() }
    }

    /// Multiplies by an odd or an even power of `other`.
    fn multiply(&mut self, other: &Signed, odd: bool) {
        match other.constant {
            Ordering::Equal => self.constant = Ordering::Equal,
            Ordering::Less if odd => self.constant = self.constant.reverse(),
            _ => {}
        }
        for &(factor, inner) in &other.factors {
            match self.factors.iter_mut().find(|(present, _)| *present == factor) {
                Some((_, parity)) => *parity ^= inner && odd,
                None => self.factors.push((factor, inner && odd)),
            }
        }
    }

    fn test(&self, signs: Signs) -> Condition {
        let signs = match self.constant {
            Ordering::Equal => return signs.allows(Ordering::Equal).into(),
            Ordering::Less => signs.mirrored(),
            Ordering::Greater => signs,
        };
        let with = |odd| self.factors.iter().filter(move |f| f.1 == odd).map(|f| f.0);
        let rest = Condition::sign(with(true).collect(), signs);
        let squares = Condition::sign(with(false).collect(), Signs::ZERO);
        if signs.allows(Ordering::Equal) { squares | rest } else { !squares & rest }
    }
}
