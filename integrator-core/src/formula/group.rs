//! The poles that share a residue, and the real terms that they give.
//!
//! If c is the residue at the roots of S = A + iB, then c log S and its conjugate add up to
//! Re c log(A^2 + B^2) + 2 Im c atan(A/B), but for a constant on each interval.

use std::cmp::Ordering;

use super::poles::Complex;
use super::reduce::Reduced;
use super::rioboo::arctangents;
use crate::Result;
use crate::algebra::poly::{Field, Poly, Scalar};

/// `residue * log(a + i b)`, and its conjugate unless `b` is zero. `a + i b` is monic.
pub(super) struct Group {
    pub residue: Complex,
    pub a: Poly<Scalar>,
    pub b: Poly<Scalar>,
    pub has_real_pole: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// The logarithm of a polynomial that is positive.
    Log,
    /// The logarithm of the absolute value of one that has a real root.
    LogAbs,
    Atan,
}

/// One real term: `weight * kind(argument)`.
pub(super) struct Part {
    pub kind: Kind,
    pub weight: Scalar,
    pub argument: Poly<Scalar>,
}

impl Group {
    /// The real polynomial whose roots are all the poles of the group.
    fn norm(&self) -> Poly<Scalar> {
        if self.b.is_zero() { self.a.clone() } else { &(&self.a * &self.a) + &(&self.b * &self.b) }
    }

    /// The right bits of the worst number.
    pub fn accuracy(&self) -> f64 {
        let (re, im) = &self.residue;
        re.accuracy().min(im.accuracy()).min(self.a.accuracy()).min(self.b.accuracy())
    }

    /// Real poles first, then by degree, then from left to right.
    pub fn order(&self, other: &Group) -> Ordering {
        let key = |group: &Group| {
            let from_top = group.a.coefficients().iter().rev().chain(group.b.coefficients());
            let values: Vec<f64> = from_top.map(|c| -c.to_f64() + 0.0).collect();
            (!group.has_real_pole, group.a.degree(), values)
        };
        key(self).partial_cmp(&key(other)).unwrap_or(Ordering::Equal)
    }

    pub fn parts(&self) -> Result<Vec<Part>> {
        let (re, im) = &self.residue;
        let kind = if self.has_real_pole { Kind::LogAbs } else { Kind::Log };
        let log = (!re.is_zero()).then(|| Part { kind, weight: re.clone(), argument: self.norm() });
        let angles =
            if im.is_zero() { Vec::new() } else { arctangents(&self.a, &self.b, &Scalar::one())? };
        let atan = |argument| Part { kind: Kind::Atan, weight: im.add(im), argument };
        Ok(log.into_iter().chain(angles.into_iter().map(atan)).collect())
    }

    /// The same group in exact fractions, if its numbers look like fractions at `bits` bits and
    /// exact division proves that its slope N/V is the part of g/h at the roots of V.
    pub fn recognised(&self, reduced: &Reduced, bits: u32) -> Option<Group> {
        reduced.accuracy().is_infinite().then_some(())?;
        let fraction = |value: &Scalar| match value {
            Scalar::Approx(ball) => ball.with_prec(bits).fraction().map(Scalar::Exact),
            exact => Some(exact.clone()),
        };
        let residue = (fraction(&self.residue.0)?, fraction(&self.residue.1)?);
        let exact = |p: &Poly<Scalar>| {
            p.coefficients().iter().map(fraction).collect::<Option<_>>().map(Poly::new)
        };
        let group = Group { residue, a: exact(&self.a)?, b: exact(&self.b)?, ..*self };
        let (Group { residue: (re, im), a, b, .. }, v) = (&group, group.norm());
        let turning = &(&a.derivative() * b) - &(a * &b.derivative());
        let n = &v.derivative().scale(re) + &turning.scale(&im.add(im));
        let (cofactor, rest) = reduced.h.div_rem(&v);
        (rest.is_zero() && (&reduced.g - &(&n * &cofactor)).remainder(&v).is_zero())
            .then_some(group)
    }
}
