//! Greatest common divisors by the method of Moses and Yun: the gcd of two images in one variable
//! bounds the degree, is lifted, and is then proved by division.

use rug::Rational;

use super::hensel::Point;
use super::{MultiPoly, Var, work};
use crate::Result;

impl MultiPoly {
    /// The greatest common divisor, [normalized](Self::normalized).
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok((self.clone() + other).normalized().1);
        }
        if self.len() == 1 || other.len() == 1 {
            return Ok(MultiPoly::term(self.common_monomial().gcd(&other.common_monomial()), 1));
        }
        let (mine, theirs) = (self.vars(), other.vars());
        let main = match mine.symmetric_difference(&theirs).next() {
            Some(&unshared) => return gcd_of_coefficients(&[self, other], unshared),
            None => self.lowest_variable(),
        };
        let common = gcd_of_coefficients(&[self, other], main)?;
        Ok(primitive_gcd(self, other, main)?.times(&common)?.normalized().1)
    }

    /// The gcd of the coefficients in `var`.
    pub fn content(&self, var: Var) -> Result<Self> {
        gcd_of_coefficients(&[self], var)
    }

    /// This without its content in `var`, normalized.
    pub fn primitive(&self, var: Var) -> Result<Self> {
        Ok(self.exactly_over(&self.content(var)?)?.normalized().1)
    }

    /// The variable of least positive degree.
    pub(super) fn lowest_variable(&self) -> Var {
        self.vars().into_iter().min_by_key(|&var| self.degree(var)).unwrap_or_default()
    }
}

fn gcd_of_coefficients(polys: &[&MultiPoly], var: Var) -> Result<MultiPoly> {
    let mut all: Vec<_> = polys.iter().flat_map(|f| f.coefficients(var).into_values()).collect();
    all.sort_by_key(MultiPoly::len);
    all.iter().try_fold(MultiPoly::zero(), |gcd, next| gcd.gcd(next))
}

/// The part of the gcd that involves `main`, for two polynomials in the same variables.
fn primitive_gcd(f: &MultiPoly, g: &MultiPoly, main: Var) -> Result<MultiPoly> {
    for (multiple, point) in (0_u32..).zip(Point::sequence(main, f)) {
        work::spend(f.len() + g.len())?;
        let (Some(u), Some(v)) = (point.image(f)?, point.image(g)?) else { continue };
        let image = u.gcd(&v);
        let shared = MultiPoly::from_dense(&image, main);
        let candidate = if !shared.has(main) || f.vars().len() == 1 {
            return Ok(shared);
        } else if let Some(whole) = [f, g].iter().find(|p| p.degree(main) == shared.degree(main)) {
            Some(whole.primitive(main)?)
        } else {
            // In all but a few combinations of f and g the gcd is coprime to its cofactor.
            let sum = g.scaled(&Rational::from(multiple)) + f;
            let Some(whole) = point.image(&sum)? else { continue };
            let cofactor = MultiPoly::from_dense(&whole, main).exactly_over(&shared)?;
            if !cofactor.has(main) || cofactor.gcd(&shared)?.has(main) {
                continue;
            }
            point.lift(&sum, &image)?
        };
        if let Some(gcd) = candidate
            && f.over(&gcd)?.is_some()
            && g.over(&gcd)?.is_some()
        {
            return Ok(gcd);
        }
    }
    unreachable!("the sequence of points is endless")
}
