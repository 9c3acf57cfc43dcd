//! The antiderivative between two limits: which poles lie there, and the difference of its values.

use std::cmp::Ordering;

use super::Antiderivative;
use crate::algebra::poly::{Field, Poly, Scalar};
use crate::number::{Ball, refine};
use crate::{Limit, Result, constant};

/// Where a real pole lies in a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crossing {
    AtStart,
    Inside,
    AtEnd,
}

/// A limit in homogeneous form: `x / weight`, where the weight is 1, or 0 at infinity.
#[derive(Clone, Debug)]
pub struct ProjectivePoint {
    x: Ball,
    finite: bool,
}

impl ProjectivePoint {
    pub fn new(limit: &Limit, prec: u32) -> Result<ProjectivePoint> {
        Ok(match limit {
            Limit::NegInf => ProjectivePoint { x: Ball::from_i64(-1, prec), finite: false },
            Limit::PosInf => ProjectivePoint { x: Ball::from_i64(1, prec), finite: false },
            Limit::Finite(value) => {
                ProjectivePoint { x: value.scalar(prec)?.to_ball(prec), finite: true }
            }
        })
    }

    pub fn finite(&self) -> Option<&Ball> {
        self.finite.then_some(&self.x)
    }

    fn weighted(&self, value: &Ball) -> Ball {
        if self.finite { value.clone() } else { Ball::zero(value.prec()) }
    }

    fn minus(&self, value: &Ball) -> Ball {
        &self.x - &self.weighted(value)
    }
}

impl Antiderivative {
    /// The real roots in the closed range from `low` up to `high`, by index.
    pub(crate) fn poles_within(
        &mut self,
        low: &Limit,
        high: &Limit,
    ) -> Result<Vec<(usize, Crossing)>> {
        let (from, to) = (self.sides(low)?, self.sides(high)?);
        let place = |index: usize| match (from[index], to[index]) {
            (Ordering::Equal, _) => Some((index, Crossing::AtStart)),
            (_, Ordering::Equal) => Some((index, Crossing::AtEnd)),
            (Ordering::Greater, Ordering::Less) => Some((index, Crossing::Inside)),
            _ => None,
        };
        Ok((0..from.len().min(to.len())).filter_map(place).collect())
    }

    /// How each real root compares with `limit`.
    fn sides(&mut self, limit: &Limit) -> Result<Vec<Ordering>> {
        let Limit::Finite(value) = limit else {
            let side = if *limit == Limit::NegInf { Ordering::Greater } else { Ordering::Less };
            return Ok(vec![side; self.real]);
        };
        let deciding = constant::deciding_precision(self.integrand.expr());
        refine(self.bits, |bits| {
            self.refine_bits(bits)?;
            let x = value.scalar(bits)?.to_ball(bits + 32);
            let sides: Vec<Option<Ordering>> =
                self.roots[..self.real].iter().map(|root| (&root.re() - &x).sign()).collect();
            let unsure = sides.iter().filter(|side| side.is_none()).count();
            let is_root = || -> Result<bool> {
                let x = value.scalar(deciding + bits)?;
                Ok(self.algebra.factors.iter().any(|(factor, _)| factor.eval(&x).is_zero()))
            };
            let on_a_root = unsure == 1 && !sides.contains(&Some(Ordering::Equal)) && is_root()?;
            let sides = sides.into_iter().map(|side| side.unwrap_or(Ordering::Equal));
            Ok((unsure == 0 || on_a_root).then(|| sides.collect()))
        })
    }

    /// G(b) - G(a) for a < b, at the present precision. Across a pole this is Hadamard's finite
    /// part, which is the principal value where there is one. At infinity it leaves out what grows.
    pub(crate) fn between(&self, a: &ProjectivePoint, b: &ProjectivePoint) -> Ball {
        let mut sum = &self.algebraic_part(b) - &self.algebraic_part(a);
        let terms = self.roots.iter().zip(&self.residues).filter(|(_, c)| !c.mag().is_zero());
        for (root, residue) in terms.filter(|(root, _)| *root.mid().1 >= 0) {
            let (u, v) = (a.minus(&root.re()), b.minus(&root.re()));
            if root.mid().1.is_zero() {
                sum = &sum + &(&residue.re() * &(&v / &u).abs().log());
                continue;
            }
            // With its conjugate: 2 Re(c log((b - r)/(a - r))), whose angle is that which the
            // range subtends at r, between 0 and pi.
            let (s, t) = (a.weighted(&root.im()), b.weighted(&root.im()));
            let ratio = &(&v.square() + &t.square()) / &(&u.square() + &s.square());
            let cross = &(&a.weighted(&b.x) - &b.weighted(&a.x)) * &root.im();
            let angle = cross.atan2(&(&(&u * &v) + &(&s * &t)));
            sum = &(&sum + &(&residue.re() * &ratio.log())) - &(&residue.im() * &angle).mul_pow2(1);
        }
        sum
    }

    fn algebraic_part(&self, end: &ProjectivePoint) -> Ball {
        let at = |poly: &Poly<Scalar>| poly.at(&end.x);
        let part = &self.algebra.reduction;
        match end.finite {
            true => {
                &at(&self.algebra.polynomial) + &(&at(&part.numerator) / &at(&part.denominator))
            }
            false => Ball::zero(end.x.prec()),
        }
    }
}
