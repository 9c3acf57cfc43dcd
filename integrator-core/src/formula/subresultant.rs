//! The subresultant remainder sequence of Collins and Brown, over any integral domain.
//!
//! Each pseudo-remainder is divided by a factor that it is known to hold. What is left has
//! minors of Sylvester's matrix for coefficients, so they grow only linearly.

use rug::Integer;

use super::budget::{self, Budget, product_work};
use crate::Result;
use crate::poly::{Poly, Scalar};

const STAGE: &str = "the subresultants";

/// What the sequence needs of a coefficient.
pub(super) trait Domain: Clone {
    fn unit() -> Self;
    fn vanishes(&self) -> bool;
    fn minus(self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The quotient by a divisor.
    fn over(&self, divisor: &Self) -> Self;
    /// The work in a product.
    fn work(&self, other: &Self) -> f64;
}

impl Domain for Integer {
    fn unit() -> Self {
        1.into()
    }

    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn minus(self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        (self * other).into()
    }

    fn over(&self, divisor: &Self) -> Self {
        self.div_exact_ref(divisor).into()
    }

    fn work(&self, other: &Self) -> f64 {
        product_work(
            self.significant_digits::<u8>() as u64 * 8,
            other.significant_digits::<u8>() as u64 * 8,
        )
    }
}

impl Domain for Poly<Scalar> {
    fn unit() -> Self {
        Poly::one()
    }

    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn minus(self, other: &Self) -> Self {
        &self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, divisor: &Self) -> Self {
        // Only a ball too wide to be of use can have made a divisor vanish.
        if divisor.is_zero() { Poly::zero() } else { self.quotient(divisor) }
    }

    fn work(&self, other: &Self) -> f64 {
        let pairs = self.terms().count() * other.terms().count();
        pairs as f64 * (100.0 + product_work(budget::longest(self), budget::longest(other)))
    }
}

/// The sequence from `a` and `b`, constant coefficients first and `b` of lower degree.
pub(super) struct Sequence<D> {
    /// `a`, `b` and the remainders of positive degree.
    pub members: Vec<Vec<D>>,
    /// The resultant, up to its sign.
    pub resultant: D,
}

/// The sequence of two coprime polynomials; none if they turn out to have a common factor.
pub(super) fn sequence<D: Domain>(
    a: Vec<D>,
    b: Vec<D>,
    budget: &mut Budget,
) -> Result<Option<Sequence<D>>> {
    let (mut members, mut b) = (vec![a], b);
    let (mut lead, mut scale) = (D::unit(), D::unit());
    loop {
        let a = &members[members.len() - 1];
        let (gap, Some(next_lead)) = (a.len() - b.len(), b.last().cloned()) else {
            return Ok(None);
        };
        let next_scale = lazard(&next_lead, &scale, gap, budget)?;
        if b.len() == 1 {
            return Ok(Some(Sequence { members, resultant: next_scale }));
        }
        let mut rest = pseudo_remainder(a.clone(), &b, budget)?;
        let divisor = (0..gap).fold(lead, |product, _| product.times(&scale));
        let work: f64 = rest.iter().map(|c| c.work(&divisor)).sum();
        budget.spend(work, STAGE)?;
        if gap == 1 && rest.len() + 1 == b.len() {
            // A sequence that falls by single degrees has this many steps ahead, and dearer ones.
            budget.foresee(work * rest.len() as f64, STAGE)?;
        }
        rest.iter_mut().for_each(|c| *c = c.over(&divisor));
        (lead, scale) = (next_lead, next_scale);
        members.push(std::mem::replace(&mut b, rest));
    }
}

/// `x^n / y^(n - 1)`, by steps that all divide exactly.
fn lazard<D: Domain>(x: &D, y: &D, n: usize, budget: &mut Budget) -> Result<D> {
    (1..n).try_fold(x.clone(), |power, _| {
        budget.spend(2.0 * power.work(x), STAGE)?;
        Ok(power.times(x).over(y))
    })
}

/// The remainder of `a` by `b`, times as many of `b`'s leading coefficient as there are steps.
fn pseudo_remainder<D: Domain>(mut a: Vec<D>, b: &[D], budget: &mut Budget) -> Result<Vec<D>> {
    let (lower, lead) = (&b[..b.len() - 1], &b[b.len() - 1]);
    while a.len() > lower.len()
        && let Some(top) = a.pop()
    {
        let scaling = a.iter().filter(|c| !c.vanishes()).map(|c| c.work(lead));
        budget.spend(scaling.chain(lower.iter().map(|c| c.work(&top))).sum(), STAGE)?;
        a.iter_mut().filter(|c| !c.vanishes()).for_each(|c| *c = c.times(lead));
        for (c, d) in a.iter_mut().rev().zip(lower.iter().rev()) {
            *c = c.clone().minus(&top.times(d));
        }
    }
    while a.last().is_some_and(D::vanishes) {
        a.pop();
    }
    Ok(a)
}
