//! The subresultant remainder sequence of Collins and Brown, over any integral domain.
//!
//! Each pseudo-remainder is divided by a factor that it is known to hold. What is left has
//! minors of Sylvester's matrix for coefficients, so they grow only linearly.

use crate::Result;

/// What the sequence needs of a coefficient.
pub(crate) trait Domain: Clone {
    fn unit() -> Self;
    fn vanishes(&self) -> bool;
    fn minus(self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Result<Self>;
    /// The quotient by a divisor.
    fn over(&self, divisor: &Self) -> Result<Self>;
    /// The work in a product, unless that pays for itself.
    fn work(&self, other: &Self) -> f64;
}

/// Pays for some work, and fails if that, or the further work that is foreseen, is too much.
pub(crate) type Account<'a> = &'a mut dyn FnMut(f64, f64) -> Result<()>;

/// The sequence from `a` and `b`, constant coefficients first and `b` of lower degree.
pub(crate) struct Sequence<D> {
    /// `a`, `b` and the remainders, the last of which is a constant.
    pub members: Vec<Vec<D>>,
    /// The resultant, up to its sign.
    pub resultant: D,
}

/// The sequence of two coprime polynomials; none if they turn out to have a common factor. The
/// first `carried` entries of each are no coefficients, but undergo the same operations: with 0 in
/// front of `a` and 1 in front of `b`, they are the cofactor of `b` in each member.
pub(crate) fn sequence<D: Domain>(
    a: Vec<D>,
    b: Vec<D>,
    carried: usize,
    pay: Account<'_>,
) -> Result<Option<Sequence<D>>> {
    let (mut members, mut b) = (vec![a], b);
    let (mut lead, mut scale) = (D::unit(), D::unit());
    loop {
        let a = &members[members.len() - 1];
        let (gap, Some(next_lead)) =
            (a.len() - b.len(), b.iter().skip(carried).next_back().cloned())
        else {
            return Ok(None);
        };
        let next_scale = lazard(&next_lead, &scale, gap, pay)?;
        if b.len() == carried + 1 {
            members.push(b);
            return Ok(Some(Sequence { members, resultant: next_scale }));
        }
        let rest = pseudo_remainder(a.clone(), &b, pay)?;
        let divisor = (0..gap).try_fold(lead, |product, _| product.times(&scale))?;
        let work: f64 = rest.iter().map(|c| c.work(&divisor)).sum();
        // A sequence that falls by single degrees will go on so, with a coefficient fewer at
        // each step and lengths in proportion to the steps taken. So the limit is met early.
        let is_steady = members.len() > 2 && a.len() == rest.len() + 2;
        let (taken, left) = (members.len() as f64, rest.len() as f64);
        pay(work, if is_steady { work * left * (1.0 + left / (3.0 * taken)) } else { 0.0 })?;
        let rest = rest.iter().map(|c| c.over(&divisor)).collect::<Result<_>>()?;
        (lead, scale) = (next_lead, next_scale);
        members.push(std::mem::replace(&mut b, rest));
    }
}

/// `x^n / y^(n - 1)` by repeated squaring. As Lazard showed, every step divides exactly.
fn lazard<D: Domain>(x: &D, y: &D, n: usize, pay: Account<'_>) -> Result<D> {
    let mut step = |a: &D, b: &D| pay(2.0 * a.work(b), 0.0).and_then(|()| a.times(b)?.over(y));
    (0..n.ilog2()).rev().try_fold(x.clone(), |power, bit| {
        let square = step(&power, &power)?;
        if n >> bit & 1 == 1 { step(&square, x) } else { Ok(square) }
    })
}

/// The remainder of `a` by `b`, times as many of `b`'s leading coefficient as there are steps.
/// A coefficient gets its share of those only when the division reaches it.
fn pseudo_remainder<D: Domain>(mut a: Vec<D>, b: &[D], pay: Account<'_>) -> Result<Vec<D>> {
    let (lower, lead) = (&b[..b.len() - 1], &b[b.len() - 1]);
    let mut owed = D::unit();
    // The powers of the leading coefficient alone cost this much.
    let steps = (a.len() - lower.len()) as f64;
    pay(0.0, steps * steps / 2.0 * lead.work(lead))?;
    while a.len() > lower.len()
        && let Some(top) = a.pop()
    {
        pay(owed.work(lead), 0.0)?;
        owed = owed.times(lead)?;
        let start = a.len() - lower.len();
        for (k, (c, d)) in a[start..].iter_mut().zip(lower).enumerate() {
            let scale = if k == 0 { &owed } else { lead };
            pay(c.work(scale) + top.work(d), 0.0)?;
            *c = c.times(scale)?.minus(&top.times(d)?);
        }
    }
    while a.last().is_some_and(D::vanishes) {
        a.pop();
    }
    Ok(a)
}
