//! Factors of a high degree with symbols in them. Within a branch, each is made to have distinct
//! roots, and none in common with any other factor that matters. Where a resultant vanishes,
//! Euclid's algorithm finds the common part under the answers of the branch, and it is split off.

use super::branch::{Branch, Step, Stop};
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::symbolic::logic::Signs;
use crate::symbolic::place::{Kind, Oracle, Place, discriminant};

impl Branch<'_> {
    /// The factors of the denominator that hold symbols and are of degree 3 or more.
    pub fn hard_factors<'f>(&self, f: &'f Fraction) -> Vec<&'f MultiPoly> {
        let is_hard =
            |q: &&MultiPoly| q.degree(X) > 2 && !self.symbols().has_fixed_coefficients(q, X);
        f.denominators().filter(is_hard).collect()
    }

    /// `f` with one such factor split, if there is one to split.
    pub fn separated(&self, f: &Fraction) -> Step<Option<Fraction>> {
        for q in self.hard_factors(f) {
            if let Some(common) = self.common_part(q, &q.derivative(X))? {
                return self.split(f, q, &common).map(Some);
            }
            let matters = self.reaches(&Place { poly: q.clone(), kind: Kind::General })?;
            for (other, exponent) in f.powers().filter(|&(g, _)| g != q && g.has(X)) {
                if exponent > 0 && !(matters && self.may_vanish(other)?) {
                    continue;
                }
                if let Some(common) = self.common_part(q, other)? {
                    // The search for poles finds what a factor of low degree shares with another.
                    let (factor, common) =
                        if common.degree(X) < q.degree(X) { (q, &common) } else { (other, q) };
                    return self.split(f, factor, common).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// Whether a factor of the numerator may have a root in the range.
    fn may_vanish(&self, factor: &MultiPoly) -> Step<bool> {
        match factor.degree(X) {
            ..3 if self.surely(&factor.leading(X).into(), Signs::NONZERO)? => {
                Ok(self.possible(&!self.has_no_root(factor, &self.ends)?)?)
            }
            3.. if factor.vars().len() == 1 => {
                self.reaches(&Place { poly: factor.clone(), kind: Kind::Fixed })
            }
            _ => Ok(true),
        }
    }

    fn common_part(&self, q: &MultiPoly, other: &MultiPoly) -> Step<Option<MultiPoly>> {
        // Both roots of a complex pair are shared or neither, which is two plain equations.
        if other.degree(X) == 2 && self.surely(&discriminant(other)?.into(), Signs::NEGATIVE)? {
            let rest = Fraction::from(q.clone()).modulo(other, X)?;
            let divides = self.vanish(&[rest.coefficient(X, 1)?, rest.coefficient(X, 0)?])?;
            return Ok(divides.then(|| other.clone()));
        }
        let vanishes = |c: &MultiPoly| self.vanish(&[c.clone().into()]);
        if !vanishes(&other.norm(q, X)?)? {
            return Ok(None);
        }
        let (mut common, mut next) = (q.clone(), other.clone());
        loop {
            let rest = next.pseudo_divide(&common, X)?.remainder.trimmed(X, vanishes)?;
            if rest.is_zero() {
                return Ok(Some(common));
            }
            if !rest.has(X) {
                // The resultant is not zero after all, but the branch was not seen to be empty.
                return Err(Stop::Empty);
            }
            next = std::mem::replace(&mut common, rest.primitive(X)?);
        }
    }

    /// `f` with one `factor` written as a multiple of `common`.
    fn split(&self, f: &Fraction, factor: &MultiPoly, common: &MultiPoly) -> Step<Fraction> {
        let exponent = f.powers().find(|power| power.0 == factor).map_or(0, |power| power.1);
        let quotient = Fraction::from(factor.clone()).divide(common, X)?.0;
        let product =
            quotient.pow(exponent)?.times(&Fraction::from(common.clone()).pow(exponent)?)?;
        Ok(f.times(&Fraction::irreducible(factor, -exponent))?
            .times(&product.factored()?)?
            .factored()?)
    }
}
