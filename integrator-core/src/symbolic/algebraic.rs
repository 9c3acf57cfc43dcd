//! Exact names for the numbers that come from roots of polynomials over Q, so that a condition
//! can test for them. Each root is eliminated by a resultant, which leaves a polynomial that the
//! number satisfies; the number is then looked for among the real roots of its factors.

use std::collections::BTreeSet;

use super::constants::AtRoot;
use super::symbols::{Meaning, Symbols};
use crate::Result;
use crate::algebra::multivariate::{MultiPoly, X};
use crate::print::Term;

/// The highest degree of such a polynomial, unless it comes from one real root alone.
const HIGHEST_DEGREE: u32 = 64;

impl Symbols {
    /// The minimal polynomial of a product of powers of constants, and which of its real roots
    /// the product is, from the left; `None` if that is out of reach.
    pub fn identify(&self, powers: &[(&MultiPoly, i32)]) -> Result<Option<(MultiPoly, usize)>> {
        let (mut above, mut below) = (MultiPoly::one(), MultiPoly::var(X));
        for &(poly, exponent) in powers {
            let side = if exponent > 0 { &mut above } else { &mut below };
            *side = side.times(&poly.pow(exponent.unsigned_abs())?)?;
        }
        let equation = below - &above;
        let Some(eliminated) = self.eliminate_roots(&equation)? else { return Ok(None) };
        for (factor, _) in eliminated.factor()?.1 {
            let parts = self.real_factors(&factor)?;
            for (index, part) in parts.iter().take_while(|part| part.degree(X) == 1).enumerate() {
                if self.sign(&equation.at(X, &-part.coefficient(X, 0))?)?.is_eq() {
                    return Ok(Some((factor, index)));
                }
            }
        }
        Ok(None)
    }

    /// A polynomial over Q that vanishes at the root of `equation`.
    fn eliminate_roots(&self, equation: &MultiPoly) -> Result<Option<MultiPoly>> {
        let mut roots = BTreeSet::new();
        for var in equation.vars().into_iter().filter(|&var| var != X) {
            match &self.get(var).meaning {
                Meaning::AtRoot(at) if !at.over_slope && at.poly.vars().len() == 1 => {
                    roots.insert((at.poly.clone(), at.index))
                }
                _ => return Ok(None),
            };
        }
        let [z, w] = [(); 2].map(|()| self.auxiliary(Term::NotANumber));
        let (mut rest, alone) = (equation.clone(), roots.len() == 1);
        for (poly, index) in roots {
            let part = |imaginary| self.var_at_root(&AtRoot::root(&poly, index, imaginary));
            let (u, v, degree) = (part(false)?, part(true)?, poly.degree(X));
            let is_real = self.real_factors(&poly)?[index].degree(X) == 1;
            let growth = if is_real { degree } else { degree * degree };
            if rest.degree(X) * growth > HIGHEST_DEGREE && !(is_real && alone) {
                return Ok(None);
            }
            if is_real {
                rest = rest.norm(&poly.at(X, &MultiPoly::var(u))?, u)?;
                continue;
            }
            // With the conjugates z and w, u = (z + w)/2 and v^2 = -(z - w)^2/4.
            let (sum, gap) =
                (MultiPoly::var(z) + &MultiPoly::var(w), MultiPoly::var(z) - &MultiPoly::var(w));
            let square = MultiPoly::power(v, 2) + &gap.pow(2)?.scaled(&(1, 4).into());
            rest = match rest.stride(v) % 2 {
                0 => rest.pseudo_divide(&square, v)?.remainder,
                _ => rest.norm(&square, v)?,
            };
            rest = rest.at(u, &sum.scaled(&(1, 2).into()))?;
            for var in [z, w] {
                rest = rest.norm(&poly.at(X, &MultiPoly::var(var))?, var)?;
            }
        }
        Ok(Some(rest))
    }
}
