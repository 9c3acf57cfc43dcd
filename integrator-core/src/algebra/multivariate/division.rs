//! Exact division, pseudo-division, and the subresultant sequence, which yields resultants and
//! inverses modulo a polynomial without leaving the polynomials.

use std::collections::BTreeMap;

use rug::Rational;

use super::packed::Packing;
use super::{MultiPoly, Var, work};
use crate::Result;

/// `lc(divisor)^steps * dividend = quotient * divisor + remainder`.
pub(crate) struct PseudoDivision {
    pub quotient: MultiPoly,
    pub remainder: MultiPoly,
    pub steps: u32,
}

/// `cofactor * f = constant` modulo the modulus, where `constant` is free of the main variable.
pub(crate) struct Elimination {
    pub cofactor: MultiPoly,
    pub constant: MultiPoly,
    /// The resultant, up to its sign. It is zero just when `constant` is.
    pub resultant: MultiPoly,
}

impl MultiPoly {
    /// The quotient, if the division is exact.
    pub fn over(&self, divisor: &Self) -> Result<Option<Self>> {
        let (Some((head, lead)), Some((tail, _))) =
            (divisor.terms().next(), divisor.terms().last())
        else {
            return Ok(None);
        };
        if self.terms().next_back().is_some_and(|(lowest, _)| lowest.over(tail).is_none()) {
            return Ok(None);
        }
        if let Some(packing) = Packing::new(self, divisor) {
            return packing.quotient(self, divisor);
        }
        let (mut rest, mut quotient) = (self.clone(), MultiPoly::zero());
        loop {
            let Some((monomial, c)) = rest.terms().next() else { return Ok(Some(quotient)) };
            let Some(monomial) = monomial.over(head) else { return Ok(None) };
            let c = Rational::from(c / lead);
            work::spend(divisor.len() * (1 + c.numer().significant_bits() as usize / 512))?;
            for (m, d) in divisor.terms() {
                rest.add_term(m.times(&monomial), -Rational::from(&c * d));
            }
            quotient.add_term(monomial, c);
        }
    }

    /// The quotient by a polynomial that is known to divide this one.
    pub fn exactly_over(&self, divisor: &Self) -> Result<Self> {
        Ok(self.over(divisor)?.expect("the divisor is a factor"))
    }

    /// Division in `var` by a polynomial that is not zero. `steps` is as small as can be seen.
    pub fn pseudo_divide(&self, divisor: &Self, var: Var) -> Result<PseudoDivision> {
        let (mut rest, mut lower) = (self.coefficients(var), divisor.coefficients(var));
        let (degree, lead) = lower.pop_last().expect("the divisor is not zero");
        let (mut heads, mut steps) = (BTreeMap::<u32, Self>::new(), 0);
        while let Some(top) = rest.last_entry().filter(|top| *top.key() >= degree) {
            let (shift, head) = (top.key() - degree, top.remove());
            if head.is_zero() {
                continue;
            }
            let head = match head.over(&lead)? {
                Some(exact) => exact,
                None => {
                    for c in heads.values_mut().chain(rest.values_mut()) {
                        *c = c.times(&lead)?;
                    }
                    steps += 1;
                    head
                }
            };
            for (power, d) in &lower {
                let c = rest.entry(power + shift).or_default();
                *c = std::mem::take(c) - &head.times(d)?;
            }
            heads.insert(shift, head);
        }
        let [quotient, remainder] = [heads, rest].map(|coefficients| {
            let terms = coefficients.iter().flat_map(|(&power, c)| {
                c.terms().map(move |(m, c)| (m.with(var, power), c.clone()))
            });
            MultiPoly::from_distinct(terms)
        });
        Ok(PseudoDivision { quotient, remainder, steps })
    }

    /// Eliminates `var` between this and a modulus of higher degree, by Collins's sequence.
    pub fn eliminate(&self, modulus: &Self, var: Var) -> Result<Elimination> {
        let mut previous = (modulus.clone(), MultiPoly::zero());
        let mut current = (self.clone(), MultiPoly::one());
        let (mut g, mut h) = (MultiPoly::one(), MultiPoly::one());
        loop {
            let gap = previous.0.degree(var) - current.0.degree(var);
            let lead = current.0.leading(var);
            let next_h = lead.pow(gap)?.exactly_over(&h.pow(gap - 1)?)?;
            if !current.0.has(var) {
                let (constant, cofactor) = current;
                return Ok(Elimination { cofactor, constant, resultant: next_h });
            }
            let scale = lead.pow(gap + 1)?;
            let division = previous.0.times(&scale)?.pseudo_divide(&current.0, var)?;
            let cofactor = previous.1.times(&scale)? - &division.quotient.times(&current.1)?;
            let known = g.times(&h.pow(gap)?)?;
            let next = (division.remainder.exactly_over(&known)?, cofactor.exactly_over(&known)?);
            previous = std::mem::replace(&mut current, next);
            (g, h) = (lead, next_h);
        }
    }

    /// The resultant in `var` with a modulus, up to a sign and a power of the modulus's leading
    /// coefficient.
    pub fn norm(&self, modulus: &Self, var: Var) -> Result<Self> {
        Ok(self.pseudo_divide(modulus, var)?.remainder.eliminate(modulus, var)?.resultant)
    }
}
