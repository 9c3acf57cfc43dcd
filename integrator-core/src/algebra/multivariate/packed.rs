//! Products and exact quotients of long polynomials, with each monomial packed into one integer
//! and the coefficients cleared of fractions. A step then allocates nothing and takes no gcd.

use std::collections::{BTreeMap, HashMap};

use rug::{Integer, Rational};

use super::{Monomial, MultiPoly, work};
use crate::Result;

/// With fewer pairs of terms than this, or a single term, packing costs more than it saves.
const PAIRS: usize = 48;

/// Fields for the exponents, variable 0 highest, so that keys order as their monomials do.
pub(super) struct Packing {
    /// For each variable, where its field starts and how wide it is.
    fields: Vec<(u32, u32)>,
}

/// The degree in each variable, from variable 0 up to `count`.
fn degrees(poly: &MultiPoly, count: usize) -> Vec<u32> {
    let mut degrees = vec![0; count];
    for (var, exponent) in poly.terms().flat_map(|(monomial, _)| monomial.powers()) {
        degrees[var] = degrees[var].max(exponent);
    }
    degrees
}

impl Packing {
    /// With room for the product of `f` and `g`, if that is worth it and it fits.
    pub fn new(f: &MultiPoly, g: &MultiPoly) -> Option<Packing> {
        if f.len().min(g.len()) < 2 || f.len() * g.len() < PAIRS {
            return None;
        }
        let count = 1 + f.vars().union(&g.vars()).max()?;
        let mut start = u128::BITS - 1;
        let field = |(a, b): (u32, u32)| {
            let width = u32::BITS - (a + b).leading_zeros();
            start = start.checked_sub(width)?;
            Some((start, width))
        };
        let fields = degrees(f, count).into_iter().zip(degrees(g, count)).map(field);
        Some(Packing { fields: fields.collect::<Option<_>>()? })
    }

    fn exponents(&self, key: u128) -> impl Iterator<Item = u32> {
        self.fields.iter().map(move |(start, width)| ((key >> start) & ((1 << width) - 1)) as u32)
    }

    /// A number, and coprime integer terms, highest first, whose product is `poly`.
    fn pack(&self, poly: &MultiPoly) -> (Rational, Vec<(u128, Integer)>) {
        let unit = poly.unit();
        let key = |m: &Monomial| m.powers().map(|(v, n)| u128::from(n) << self.fields[v].0).sum();
        let whole = |c: &Rational| Rational::from(c / &unit).into_numer_denom().0;
        let terms = poly.terms().map(|(m, c)| (key(m), whole(c))).collect();
        (unit, terms)
    }

    fn unpack(&self, unit: &Rational, mut terms: Vec<(u128, Integer)>) -> MultiPoly {
        terms.sort_unstable_by_key(|(key, _)| *key);
        let term =
            |(key, c)| (Monomial::new(self.exponents(key).collect()), Rational::from(c) * unit);
        MultiPoly::from_distinct(terms.into_iter().map(term))
    }

    pub fn product(&self, f: &MultiPoly, g: &MultiPoly) -> MultiPoly {
        let ((u, f), (v, g)) = (self.pack(f), self.pack(g));
        let mut sums = HashMap::<u128, Integer>::new();
        for (m, a) in &f {
            g.iter().for_each(|(n, b)| *sums.entry(m + n).or_default() += a * b);
        }
        self.unpack(&(u * v), sums.into_iter().collect())
    }

    /// `f / g`, if the division is exact. By Gauss's lemma it then is so over the integers.
    pub fn quotient(&self, f: &MultiPoly, g: &MultiPoly) -> Result<Option<MultiPoly>> {
        let most = degrees(f, self.fields.len());
        let ((u, f), (v, g)) = (self.pack(f), self.pack(g));
        let (mut rest, mut quotient) = (BTreeMap::from_iter(f), Vec::new());
        let (head, lead) = &g[0];
        while let Some((key, c)) = rest.pop_last() {
            if c.is_zero() {
                continue;
            }
            // No term of an exact division passes the degrees of f, so no field can overflow.
            let mut powers = self.exponents(key).zip(self.exponents(*head)).zip(&most);
            if !powers.all(|((n, least), &most)| (least..=most).contains(&n))
                || !c.is_divisible(lead)
            {
                return Ok(None);
            }
            let (key, c) = (key - head, c.div_exact(lead));
            work::spend(g.len() * (1 + c.significant_bits() as usize / 512))?;
            g[1..].iter().for_each(|(n, d)| *rest.entry(key + n).or_default() -= &c * d);
            quotient.push((key, c));
        }
        Ok(Some(self.unpack(&(u / v), quotient)))
    }
}
