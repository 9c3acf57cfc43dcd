//! The subresultant remainder sequence of Collins and Brown, over any integral domain.
//!
//! Each pseudo-remainder is divided by a factor that it is known to hold. What is left has
//! minors of Sylvester's matrix for coefficients, so they grow only linearly.

use rug::Integer;

use super::budget::{self, Budget, product_work};
use crate::Result;
use crate::algebra::poly::{Poly, Scalar};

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
        match self.is_zero() || other.is_zero() {
            true => 1.0,
            false => product_work(self.significant_bits().into(), other.significant_bits().into()),
        }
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
        if members.len() > 2 && a.len() == rest.len() + 2 {
            // A sequence that falls by single degrees will go on so, with a coefficient fewer at
            // each step and lengths in proportion to the steps taken. So the limit is met early.
            let (taken, left) = (members.len() as f64, rest.len() as f64);
            budget.foresee(work * left * (1.0 + left / (3.0 * taken)), STAGE)?;
        }
        rest.iter_mut().for_each(|c| *c = c.over(&divisor));
        (lead, scale) = (next_lead, next_scale);
        members.push(std::mem::replace(&mut b, rest));
    }
}

/// `x^n / y^(n - 1)` by repeated squaring. As Lazard showed, every step divides exactly.
fn lazard<D: Domain>(x: &D, y: &D, n: usize, budget: &mut Budget) -> Result<D> {
    let mut step = |a: &D, b: &D| budget.spend(2.0 * a.work(b), STAGE).map(|()| a.times(b).over(y));
    (0..n.ilog2()).rev().try_fold(x.clone(), |power, bit| {
        let square = step(&power, &power)?;
        if n >> bit & 1 == 1 { step(&square, x) } else { Ok(square) }
    })
}

/// The remainder of `a` by `b`, times as many of `b`'s leading coefficient as there are steps.
/// A coefficient gets its share of those only when the division reaches it.
fn pseudo_remainder<D: Domain>(mut a: Vec<D>, b: &[D], budget: &mut Budget) -> Result<Vec<D>> {
    let (lower, lead) = (&b[..b.len() - 1], &b[b.len() - 1]);
    let mut owed = D::unit();
    // The powers of the leading coefficient alone cost this much.
    let steps = (a.len() - lower.len()) as f64;
    budget.foresee(steps * steps / 2.0 * lead.work(lead), STAGE)?;
    while a.len() > lower.len()
        && let Some(top) = a.pop()
    {
        budget.spend(owed.work(lead), STAGE)?;
        owed = owed.times(lead);
        let start = a.len() - lower.len();
        for (k, (c, d)) in a[start..].iter_mut().zip(lower).enumerate() {
            let scale = if k == 0 { &owed } else { lead };
            budget.spend(c.work(scale) + top.work(d), STAGE)?;
            *c = c.times(scale).minus(&top.times(d));
        }
    }
    while a.last().is_some_and(D::vanishes) {
        a.pop();
    }
    Ok(a)
}
