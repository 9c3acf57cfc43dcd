//! Exact division, pseudo-division, and the subresultant sequence, which yields resultants and
//! inverses modulo a polynomial without leaving the polynomials.

use std::collections::BTreeMap;

use rug::Rational;

use super::packed::Packing;
use super::{MultiPoly, Var, work};
use crate::Result;
use crate::algebra::subresultant::{self, Sequence, sequence};

/// `lc(divisor)^steps * dividend = quotient * divisor + remainder`.
pub(crate) struct PseudoDivision {
    pub quotient: MultiPoly,
    pub remainder: MultiPoly,
    pub steps: u32,
}

impl subresultant::Domain for MultiPoly {
    fn unit() -> Self {
        MultiPoly::one()
    }

    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn minus(self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Result<Self> {
        MultiPoly::times(self, other)
    }

    fn over(&self, divisor: &Self) -> Result<Self> {
        self.exactly_over(divisor)
    }

    fn work(&self, _: &Self) -> f64 {
        0.0
    }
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

    /// The subresultants in `var` of a modulus of higher degree and this, with room for cofactors
    /// of so many terms.
    fn subresultants(&self, modulus: &Self, var: Var, room: u32) -> Result<Option<Sequence<Self>>> {
        let dense = |poly: &Self, cofactor: Self| {
            let all = poly.shifted(var, room as i32) + &cofactor.truncated(var, room);
            (0..=all.degree(var))
                .filter(|_| !all.is_zero())
                .map(|k| all.coefficient(var, k))
                .collect()
        };
        sequence(
            dense(modulus, Self::zero()),
            dense(self, Self::one()),
            room as usize,
            &mut |_, _| Ok(()),
        )
    }

    /// A cofactor, and its product with this modulo a polynomial of higher degree, which is free
    /// of `var`; none if the two have a common factor.
    pub fn eliminate(&self, modulus: &Self, var: Var) -> Result<Option<(Self, Self)>> {
        let found = self.subresultants(modulus, var, modulus.degree(var))?;
        Ok(found.and_then(|mut found| found.members.pop()).and_then(|mut last| {
            let constant = last.pop()?;
            let terms = last.iter().zip(0..).map(|(c, k)| c.shifted(var, k));
            Some((terms.fold(Self::zero(), |sum, term| sum + &term), constant))
        }))
    }

    /// The resultant in `var` with a modulus, up to a sign and a power of the modulus's leading
    /// coefficient.
    pub fn norm(&self, modulus: &Self, var: Var) -> Result<Self> {
        let found = self.pseudo_divide(modulus, var)?.remainder.subresultants(modulus, var, 0)?;
        Ok(found.map(|found| found.resultant).unwrap_or_default())
    }
}
