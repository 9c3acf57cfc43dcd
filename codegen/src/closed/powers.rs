//! The higher powers at a multiple pole, from the series of (x - root)^order f(x) at the root.
//!
//! The denominator is taken factor by factor. Expanded, a high power of a short factor is long and
//! cancels at its own root; its series comes instead from the recurrence for a power of a series.

use fpint_core::antiderivative::Algebra;
use fpint_core::ball::{Ball, CBall};
use fpint_core::poly::{Poly, Scalar};

/// The coefficients of t, t², ... in Q: a term c/(x - root)^(j+1) of f integrates to -(c/j) t^j,
/// for t = 1/(x - root).
pub(super) fn integrated(algebra: &Algebra, root: &CBall, order: usize) -> Vec<CBall> {
    let count = order - 1;
    if count == 0 {
        return Vec::new();
    }
    let mut series = taylor(&algebra.f.numerator, root, count);
    for (factor, multiplicity) in &algebra.factors {
        // No two factors have one multiplicity, so that tells the factor that vanishes at the root.
        let vanishes = usize::from(*multiplicity == order);
        let base = taylor(factor, root, count + vanishes).split_off(vanishes);
        let power = inverse_power(&base, *multiplicity as i64, count);
        series = (0..count).map(|k| convolution(&series, &power[..=k], root.prec())).collect();
    }
    series.iter().rev().zip(1..).map(|(c, j)| c.scale(&whole(j, root).recip())).collect()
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

/// The Taylor coefficients of `poly` at `z`, at most `count`, by repeated synthetic division.
fn taylor(poly: &Poly<Scalar>, z: &CBall, count: usize) -> Vec<CBall> {
    let mut work: Vec<CBall> = poly.to_balls(z.prec()).into_iter().map(CBall::real).collect();
    for done in 0..if z.mag().is_zero() { 0 } else { count } {
        for k in (done + 1..work.len()).rev() {
            work[k - 1] = &work[k - 1] + &(&work[k] * z);
        }
    }
    work.truncate(count);
    work
}
