//! Where roots lie beside the closed range between the limits, as signs of polynomials at the
//! limits. All conditions are symmetric in the two, so neither need be the lower.

use super::branch::{Branch, Step};
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly, X, work};
use crate::symbolic::logic::{Condition, Signs};
use crate::symbolic::place::{Kind, Oracle, Place, discriminant};
use crate::symbolic::powers::refusal;
use crate::symbolic::solvable::{binomial_multiple, centred};

/// A limit of integration.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum SymbolicLimit {
    Finite(Fraction),
    Infinite { positive: bool },
}

impl SymbolicLimit {
    fn pow(&self, k: u32) -> Result<SymbolicLimit> {
        Ok(match self {
            SymbolicLimit::Finite(at) => SymbolicLimit::Finite(at.pow(k as i32)?),
            SymbolicLimit::Infinite { positive } => {
                SymbolicLimit::Infinite { positive: *positive || k.is_multiple_of(2) }
            }
        })
    }

    /// The value of a polynomial in x; at infinity, that of its leading term at x = 1 or -1.
    pub fn value(&self, poly: &MultiPoly) -> Result<Fraction> {
        match self {
            SymbolicLimit::Finite(at) => {
                Ok(Fraction::from(poly.clone()).at(X, at)?.unwrap_or_default())
            }
            SymbolicLimit::Infinite { positive } => {
                let sign = if *positive || poly.degree(X).is_multiple_of(2) { 1 } else { -1 };
                Ok(Fraction::from(poly.leading(X)).scaled(sign))
            }
        }
    }

    /// The same of a fraction whose denominator does not vanish here.
    pub fn value_of(&self, value: &Fraction) -> Result<Fraction> {
        value.powers().try_fold(self.value(value.rest())?, |product, (factor, exponent)| {
            product.times(&self.value(factor)?.pow(exponent)?)
        })
    }
}

impl Branch<'_> {
    /// The condition that the product of the values of `poly` at both ends has one of `signs`.
    pub fn across(
        &self,
        poly: &MultiPoly,
        ends: &[SymbolicLimit; 2],
        signs: Signs,
    ) -> Result<Condition> {
        self.logic.test_product(&[&ends[0].value(poly)?, &ends[1].value(poly)?], signs)
    }

    /// The condition that no root of `place` is a limit, and that each one between the limits is a
    /// root of all of `even`, so that the pole there has a principal value.
    pub fn passes(&self, place: &Place, even: &[Fraction]) -> Step<Condition> {
        let (q, logic) = (&place.poly, self.logic);
        match place.kind {
            Kind::Complex => return Ok(Condition::TRUE),
            Kind::Fixed => return self.for_each_part(place, |part| self.passes(part, even)),
            _ => {}
        }
        let misses = self.across(q, &self.ends, Signs::NONZERO)?;
        if place.kind == Kind::General {
            let reason = "the principal value at a multiple pole needs a factor of degree 1 or 2";
            return if even.is_empty() { Ok(misses) } else { Err(refusal(reason).into()) };
        }
        let even = even.iter().map(|term| term.modulo(q, X)).collect::<Result<Vec<_>>>()?;
        if place.kind == Kind::Linear {
            let zeros = even.iter().map(|term| logic.test(term, Signs::ZERO));
            let odd = Condition::all(zeros.collect::<Result<Vec<_>>>()?);
            return Ok(if even.is_empty() { misses } else { misses & odd | self.avoids(place)? });
        }
        // At the two roots q' is sqrt(D) and -sqrt(D), and a term u + v q' vanishes at one of them
        // if u^2 = v^2 D and u v has the opposite sign.
        let (slope, discriminant) = (q.derivative(X), Fraction::from(discriminant(q)?));
        let mut all = misses;
        for side in [Signs::POSITIVE, Signs::NEGATIVE] {
            let mut odd = Condition::TRUE;
            for term in &even {
                let (v, u) = term.divide(&slope, X)?;
                let norm = u.times(&u)?.minus(&v.times(&v)?.times(&discriminant)?)?;
                odd = odd
                    & logic.test(&norm, Signs::ZERO)?
                    & logic.test_product(&[&u, &v], side.complement())?;
            }
            let beyond = |end: &SymbolicLimit| -> Result<Condition> {
                let outside =
                    logic.test_product(&[&q.leading(X).into(), &end.value(q)?], Signs::POSITIVE)?;
                Ok(outside & logic.test(&end.value(&slope)?, side)?)
            };
            let (first, second) = (beyond(&self.ends[0])?, beyond(&self.ends[1])?);
            all = all & (odd | first.clone() & second.clone() | !first & !second);
        }
        Ok(all)
    }

    /// The condition that no root of `place` lies in the range.
    pub fn avoids(&self, place: &Place) -> Step<Condition> {
        match place.kind {
            Kind::Complex => Ok(Condition::TRUE),
            Kind::Fixed => self.for_each_part(place, |part| self.avoids(part)),
            Kind::General if binomial_multiple(&place.poly)?.is_some() => Ok(Condition::TRUE),
            Kind::General => {
                let whole = (Fraction::zero(), place.poly.clone().into());
                let (centre, q) = centred(&place.poly)?.unwrap_or(whole);
                let mut ends = self.ends.clone();
                for end in &mut ends {
                    if let SymbolicLimit::Finite(at) = end {
                        *at = at.minus(&centre)?;
                    }
                }
                self.has_no_root(&q.as_polynomial(X)?.0, &ends)
            }
            _ => Ok(self.avoids_real_roots(&place.poly, &self.ends)?),
        }
    }

    /// The same for a linear polynomial, or a quadratic with real roots.
    fn avoids_real_roots(&self, q: &MultiPoly, ends: &[SymbolicLimit; 2]) -> Result<Condition> {
        let same_sign = self.across(q, ends, Signs::POSITIVE)?;
        if q.degree(X) == 1 {
            return Ok(same_sign);
        }
        // Both limits lie between the roots, or else on one side of the vertex.
        let first = [&q.leading(X).into(), &ends[0].value(q)?];
        let between = self.logic.test_product(&first, Signs::NEGATIVE)?;
        Ok(same_sign & (between | self.across(&q.derivative(X), ends, Signs::POSITIVE)?))
    }

    fn for_each_part(
        &self,
        place: &Place,
        test: impl Fn(&Place) -> Step<Condition>,
    ) -> Step<Condition> {
        let parts = place.parts(self.symbols())?;
        parts.iter().map(test).collect::<Step<Vec<_>>>().map(Condition::all)
    }

    /// The condition that a polynomial of any degree has no root between `ends`. In general it
    /// must vanish at neither, and its Sturm sequence have as many changes of sign at both.
    pub fn has_no_root(&self, q: &MultiPoly, ends: &[SymbolicLimit; 2]) -> Step<Condition> {
        if q.degree(X) <= 2 {
            let complex = match q.degree(X) {
                2 => self.logic.test(&discriminant(q)?.into(), Signs::NEGATIVE)?,
                _ => Condition::FALSE,
            };
            return Ok(complex | self.avoids_real_roots(q, ends)?);
        }
        if let k @ 2.. = q.stride(X) {
            // The values of x^k lie between those at the ends, and reach 0 where x does.
            let (lower, from) = (q.deflated(X, k), ends[0].pow(k)?);
            let outer = self.has_no_root(&lower, &[from.clone(), ends[1].pow(k)?])?;
            if k % 2 == 1 {
                return Ok(outer);
            }
            let one_side = self.across(&MultiPoly::var(X), ends, Signs::NONNEGATIVE)?;
            let inner =
                self.has_no_root(&lower, &[SymbolicLimit::Finite(Fraction::zero()), from])?;
            return Ok(outer & (one_side | inner));
        }
        let chain = q.sturm(X, |c| self.vanish(&[c.clone().into()]))?;
        let mut counts = Vec::new();
        for end in ends {
            let values = chain.iter().map(|member| member.scale.times(&end.value(&member.poly)?));
            counts.push(self.changes(&values.collect::<Result<Vec<_>>>()?)?);
        }
        let equal = counts[0].iter().zip(&counts[1]).map(|(a, b)| a.clone() & b.clone());
        Ok(self.across(q, ends, Signs::POSITIVE)? & Condition::any(equal))
    }

    /// For each count, the condition that a Sturm sequence has so many changes of sign, given that
    /// its first value is not zero. A later zero stands between opposite signs.
    fn changes(&self, values: &[Fraction]) -> Result<Vec<Condition>> {
        let n = values.len();
        // tails[i][count] is the condition on the values from the ith on.
        let mut tails = vec![vec![Condition::FALSE; n]; n + 1];
        tails[n - 1][0] = Condition::TRUE;
        for i in (0..n - 1).rev() {
            let pair = |signs| self.logic.test_product(&[&values[i], &values[i + 1]], signs);
            let (same, opposite) = (pair(Signs::POSITIVE)?, pair(Signs::NEGATIVE)?);
            let zero = self.logic.test(&values[i + 1], Signs::ZERO)?;
            for count in 0..n {
                let mut ways = same.clone() & tails[i + 1][count].clone();
                if let Some(fewer) = count.checked_sub(1) {
                    ways = ways
                        | opposite.clone() & tails[i + 1][fewer].clone()
                        | zero.clone() & tails[i + 2][fewer].clone();
                }
                work::spend(ways.size())?;
                tails[i][count] = ways;
            }
        }
        Ok(tails.swap_remove(0))
    }
}
