//! One square-free factor of a rational function: its Taylor series, and how much it can change.

use rug::ops::Pow;
use rug::{Assign, Float};

use crate::algebra::poly::{Poly, Scalar, shifted_by};
use crate::number::{Ball, CBall, Mag};

pub(super) struct Factor {
    pub poly: Poly<Scalar>,
    pub power: i64,
    /// The real roots, and one of each conjugate pair.
    pub roots: Vec<CBall>,
}

/// 2 for a root that stands for its conjugate too, else 1.
pub(super) fn count(root: &CBall) -> i32 {
    if root.mid().1.is_zero() { 1 } else { 2 }
}

/// About the distance from `root` to `x`; the roots are far more accurate than any such distance.
pub(super) fn distance(root: &CBall, x: &Float) -> Mag {
    let (re, im) = root.mid();
    Mag::below(&Float::with_val(53, re - x)).hypot(Mag::below(im))
}

impl Factor {
    /// The factor in 1/x, times x^degree.
    pub fn reversed(&self) -> Factor {
        let poly = Poly::new(self.poly.coefficients().iter().rev().cloned().collect());
        let roots = self.roots.iter().filter(|z| !z.mag().is_zero()).map(CBall::recip).collect();
        Factor { poly, power: self.power, roots }
    }

    pub fn is_sparse(&self) -> bool {
        self.poly.degree() > 8 && 4 * self.poly.terms().count() < self.poly.degree()
    }

    /// A bound on the derivative (`order` 1) or the value (0) within `reach` of the origin.
    pub fn bound(&self, reach: Mag, order: usize) -> Mag {
        let size = |c: &Scalar| match c {
            Scalar::Exact(q) => Mag::pow2(
                i64::from(q.numer().significant_bits()) - i64::from(q.denom().significant_bits())
                    + 1,
            ),
            Scalar::Approx(ball) => Ball::mag(ball),
        };
        let term = |(n, c): (usize, &Scalar)| {
            size(c)
                * Mag::from_f64(n.pow(order as u32) as f64)
                * reach.powi(n.saturating_sub(order) as u64)
        };
        self.poly.terms().map(term).fold(Mag::ZERO, |sum, term| sum + term)
    }

    /// Up to `count` Taylor coefficients at `x`, in arithmetic of `prec` bits.
    pub fn taylor(&self, x: &Float, count: usize, prec: u32) -> Vec<Float> {
        let count = count.min(self.poly.degree() + 1);
        let float = |c: &Scalar| c.to_ball(prec).into_mid();
        if x.is_zero() {
            return self.poly.coefficients()[..count].iter().map(float).collect();
        }
        if self.is_sparse() {
            // Each monomial by the binomial theorem.
            let (mut sums, mut term) = (vec![Float::new(prec); count], Float::new(prec));
            for (n, c) in self.poly.terms() {
                term.assign(x.pow(n as u32));
                term *= float(c);
                for (k, sum) in sums.iter_mut().enumerate().take(n + 1) {
                    *sum += &term;
                    term *= (n - k) as u32;
                    term /= k as u32 + 1;
                    term /= x;
                }
            }
            return sums;
        }
        let coefficients = self.poly.coefficients().iter().map(float).collect();
        shifted_by(coefficients, count, |sum, c| *sum += c * x)
    }
}
