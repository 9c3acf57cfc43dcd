//! The Taylor coefficients of log gamma, which are Hurwitz zeta values.
//!
//! zeta(s, c) is summed directly until c + N is large, and the rest by Euler-Maclaurin, whose error
//! is below twice the last term taken. For s = 1 the same formula gives -psi(c).

use super::log::Log;
use super::prelude::*;

/// The furthest that an argument is moved to the right.
const LONGEST_SHIFT: f64 = 1e5;

/// B(2j) / (2j)!, by Euler's formula for zeta(2j).
pub(crate) fn bernoulli_ratio(j: u32, prec: u32) -> Ball {
    let zeta = Ball::rounded(prec, Float::zeta_u(2 * j), Mag::ZERO);
    (&zeta / &Ball::pi(prec).mul_pow2(1).powi(2 * i64::from(j))).mul_i64(if j % 2 == 1 {
        2
    } else {
        -2
    })
}

/// The coefficients of t, t^2, ... t^(n-1) in log gamma(c + t).
pub(crate) fn log_gamma_coefficients(c: &Ball, n: usize) -> Vec<Ball> {
    let prec = c.prec().min((c.accuracy().max(32.0) as u32).saturating_add(32));
    let shift = (f64::from(prec) / 3.0 + n as f64 - c.lower().to_f64()).max(0.0);
    if !c.is_finite() || shift > LONGEST_SHIFT {
        return vec![Ball::unknown(prec); n - 1];
    }
    let mut sums = vec![Ball::zero(prec); n - 1];
    let mut a = c.with_prec(prec);
    for _ in 0..shift as u32 {
        let inverse = a.recip();
        let mut power = inverse.clone();
        for sum in &mut sums {
            *sum = &*sum + &power;
            power = &power * &inverse;
        }
        a = &a + &Ball::from_i64(1, 8);
    }
    let (inverse, mut ratios) = (a.recip(), Vec::new());
    let (square, mut power) = (inverse.square(), Ball::from_i64(1, prec));
    for (sum, s) in sums.iter_mut().zip(1i64..) {
        let integral = if s == 1 { -&Log.around(&a) } else { power.div_i64(s - 1) };
        power = &power * &inverse;
        *sum = &(&*sum + &integral) + &power.mul_pow2(-1);
        let (mut derivative, mut last) = ((&power * &inverse).mul_i64(s), Mag::INFINITY);
        for j in 1..prec {
            if ratios.len() < j as usize {
                ratios.push(bernoulli_ratio(j, prec));
            }
            let term = &derivative * &ratios[j as usize - 1];
            *sum = &*sum + &term;
            last = term.mag();
            if last <= power.mag().mul_pow2(-i64::from(prec)) {
                break;
            }
            let k = s + 2 * i64::from(j);
            derivative = (&derivative * &square).mul_i64(k * (k - 1));
        }
        *sum = sum.clone().widened(last.mul_pow2(1)).div_i64(if s % 2 == 1 { -s } else { s });
    }
    sums
}
