//! Series of the integrand about a point, in balls.

use super::Antiderivative;
use crate::algebra::poly::{Poly, Scalar, shifted};
use crate::number::{Ball, refine};
use crate::{Result, constant};

/// The first `count` Taylor coefficients of `poly` at `x`.
pub fn taylor(poly: &Poly<Scalar>, x: &Ball, count: usize) -> Vec<Ball> {
    let balls = poly.to_balls(x.prec());
    let mut series = if x.is_zero() { balls } else { shifted::<Ball>(balls, x, count) };
    series.resize(count, Ball::zero(x.prec()));
    series
}

/// As many terms of the series `top / bottom` as `top` has.
pub fn divide_series(top: &[Ball], bottom: &[Ball]) -> Vec<Ball> {
    let mut quotient: Vec<Ball> = Vec::new();
    for t in top {
        let known = bottom[1..].iter().zip(quotient.iter().rev());
        let rest = known.fold(t.clone(), |rest, (b, q)| &rest - &(b * q));
        quotient.push(&rest / &bottom[0]);
    }
    quotient
}

impl Antiderivative {
    /// Whether the integral has a principal value at real root number `index`. It has one if no
    /// even power of 1/(x - root) is present, as at a simple pole or in 1/x^3.
    pub(crate) fn has_principal_value(&mut self, index: usize) -> Result<bool> {
        let order = self.multiplicities[index];
        if order == 1 || order.is_multiple_of(2) {
            return Ok(order == 1);
        }
        let deciding = constant::deciding_precision(self.integrand.expr());
        refine(self.bits, |bits| {
            self.refine_bits(bits)?;
            let (f, root) = (&self.algebra.f, self.roots[index].re());
            let bottom = taylor(&f.denominator, &root, 2 * order);
            let laurent = divide_series(&taylor(&f.numerator, &root, order), &bottom[order..]);
            let mut even = laurent.iter().skip(1).step_by(2);
            if even.clone().any(|c| !c.contains_zero()) {
                return Ok(Some(false));
            }
            let settled = bits >= deciding && laurent[0].accuracy() > f64::from(bits / 2);
            Ok((settled || even.all(Ball::is_zero)).then_some(true))
        })
    }
}
