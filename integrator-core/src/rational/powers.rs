//! The higher powers at a multiple pole, from the series of (x - root)^order f(x) at the root.
//!
//! The denominator is taken factor by factor. Expanded, a high power of a short factor is long and
//! cancels at its own root; its series comes instead from the recurrence for a power of a series.

use super::Algebra;
use crate::algebra::poly::{Poly, Scalar, shifted};
use crate::number::{Ball, CBall};

impl Algebra {
    /// The coefficients of t, t², ... in Q, where -Q(t) is the rational part of the antiderivative
    /// at a pole of this `order`, and t = 1/(x - root). A term c t^(j+1) of f gives (c/j) t^j.
    pub fn higher_powers(&self, root: &CBall, order: usize) -> Vec<CBall> {
        let count = order - 1;
        if count == 0 {
            return Vec::new();
        }
        let mut series = taylor(&self.f.numerator, root, count);
        for (factor, multiplicity) in &self.factors {
            // No two factors have one multiplicity, so that tells which vanishes at the root.
            let vanishes = usize::from(*multiplicity == order);
            let base = taylor(factor, root, count + vanishes).split_off(vanishes);
            let power = inverse_power(&base, *multiplicity as i64, count);
            series = (0..count).map(|k| convolution(&series, &power[..=k], root.prec())).collect();
        }
        series.iter().rev().zip(1..).map(|(c, j)| c.scale(&whole(j, root).recip())).collect()
    }
}

fn whole(n: i64, like: &CBall) -> Ball {
    Ball::from_i64(n, like.prec())
}

/// The last coefficient of `right` in the product of two series.
fn convolution(left: &[CBall], right: &[CBall], prec: u32) -> CBall {
    let zero = CBall::real(Ball::zero(prec));
    left.iter().zip(right.iter().rev()).fold(zero, |sum, (l, r)| &sum + &(l * r))
}

/// `count` terms of p = w^-m. From w p' = -m w' p, k w_0 p_k is the sum of ((1-m) j - k) w_j p_(k-j).
fn inverse_power(w: &[CBall], m: i64, count: usize) -> Vec<CBall> {
    let inverse = w[0].recip();
    let mut p = vec![inverse.powi(m.unsigned_abs())];
    for k in 1..count as i64 {
        let weighted = w[1..].iter().zip(1..=k).map(|(w, j)| w.scale(&whole((1 - m) * j - k, w)));
        let sum = convolution(&weighted.collect::<Vec<_>>(), &p, inverse.prec());
        p.push((&sum * &inverse).scale(&whole(k, &sum).recip()));
    }
    p
}

/// The Taylor coefficients of `poly` at `z`, at most `count`.
fn taylor(poly: &Poly<Scalar>, z: &CBall, count: usize) -> Vec<CBall> {
    let balls = poly.to_balls(z.prec()).into_iter().map(CBall::real);
    match z.mag().is_zero() {
        true => balls.take(count).collect(),
        false => shifted::<CBall>(balls.collect(), z, count),
    }
}
