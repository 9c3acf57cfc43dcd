//! The asymptotic series: an amplitude times u^-s times the sum of a_k u^-k. For a wave the even
//! terms are multiplied by cos(u - φ), and the odd ones by sin(u - φ).
//!
//! The bounds on what is left are Olver's (DLMF 10.17.14 and 10.40.11), and for E Lagrange's, under
//! the integral of exp(-ut) (1 + t)^-ν. They hold in the whole right half-plane.

use std::f64::consts::PI;

use super::super::prelude::*;
use super::{Reduced, rounded_up};
use crate::algebra::poly::Field;
use crate::expr::Family;
use crate::series::power;

impl Reduced {
    /// s.
    pub fn decay(&self) -> Scalar {
        match self.family {
            Family::E => Scalar::one(),
            _ => self.linear(self.is_entire().into(), (1, 2)),
        }
    }

    pub fn amplitude(&self, prec: u32) -> Ball {
        let prec = rounded_up(prec);
        let compute = || {
            let (two, root) = (Ball::from_i64(2, prec), Ball::pi(prec).mul_pow2(-1).sqrt());
            let taken_out =
                || &power(&two, &self.order) * &self.linear(1, 1).to_ball(prec).apply(Func::Gamma);
            match self.family {
                Family::J => &taken_out() / &root,
                Family::I => &taken_out() / &root.mul_pow2(1),
                Family::Y => root.recip(),
                Family::K => root,
                Family::E => Ball::from_i64(1, prec),
            }
        };
        self.amplitudes.borrow_mut().entry(prec).or_insert_with(compute).clone()
    }

    /// φ.
    pub fn phase(&self, prec: u32) -> Ball {
        let quarters = self.linear(2, if self.family == Family::Y { 3 } else { 1 });
        (&quarters.to_ball(prec) * &Ball::pi(prec)).mul_pow2(-2)
    }

    /// The first `count` of the a_k, each over u^k.
    pub fn far_terms(&self, u: &Ball, count: usize) -> Vec<Ball> {
        let (prec, inverse) = (u.prec(), u.recip());
        let base = match self.family {
            Family::E => self.order.to_ball(prec),
            _ => self.linear(2, 0).to_ball(prec).square(),
        };
        let mut terms = vec![Ball::from_i64(1, prec)];
        for k in 1..count as i64 {
            let last = &terms[terms.len() - 1] * &inverse;
            let is_turned = self.family == Family::I || (self.is_wave() && k % 2 == 1);
            terms.push(match self.family {
                Family::E => &last * &(&Ball::from_i64(1 - k, 64) - &base),
                _ => (&last * &(&base - &Ball::from_i64((2 * k - 1).pow(2), 64)))
                    .div_i64(if is_turned { -8 * k } else { 8 * k }),
            });
        }
        terms
    }

    /// Where Re u is at least x, what the first l terms leave is at most (f |a_l| + g) / (Re u)^l.
    /// These are f and g.
    pub fn far_slack(&self, l: usize, x: Mag) -> (Mag, Mag) {
        let (l, x) = (l as f64, x.to_f64().min(1e300) * (1.0 - 1e-12));
        if self.family == Family::E {
            let rise = (-self.nu - l).max(0.0) * (1.0 + 1e-12);
            return (exp_above(-(l + 1.0) * (-rise / x).ln_1p()), Mag::ZERO);
        }
        let spread = PI * ((self.nu * self.nu - 0.25).abs() + 1e-9) / x;
        let factor = Mag::from_f64((2.0 * PI * (l + 1.0)).sqrt()) * exp_above(spread / 2.0);
        // I has a second series, exp(-2u) times as large.
        let peak = x.max(l / 2.0);
        let hidden = exp_above(spread + l * peak.ln() - 2.0 * peak + 1e-6);
        (factor, if self.family == Family::I { hidden } else { Mag::ZERO })
    }

    /// The terms that give `prec` bits at u, and the bits by which they first grow; if any do.
    fn far_plan(&self, u: &Float, prec: u32) -> Option<(usize, f64)> {
        let (size, log) = (Mag::below(u), Mag::below(u).log2());
        if size < Mag::from_f64(f64::from(prec) / 4.0) {
            return None;
        }
        let (mut bits, mut peak) = (0.0f64, 0.0f64);
        for l in 1.. {
            let k = l as f64;
            let ratio = match self.family {
                Family::E => self.nu + k - 1.0,
                _ => (self.nu * self.nu - (k - 0.5).powi(2)) / (2.0 * k),
            };
            // An order is known only roughly here, so the series may not end where it seems to.
            let step = ratio.abs().max(1e-12).log2() - log;
            (bits, peak) = (bits + step, peak.max(bits));
            if bits < -f64::from(prec) {
                let (factor, hidden) = self.far_slack(l, size);
                if (bits + factor.log2()).max(hidden.log2() - k * log) < -f64::from(prec) {
                    return Some((l, peak));
                }
            }
            if step > 0.0 && k > self.nu.abs() + 1.0 || l > 64 * prec as usize {
                break;
            }
        }
        None
    }

    /// The value at u > 0, if the series gets within 2^-`prec` of its first term.
    pub(super) fn far_value(&self, u: &Float, prec: u32) -> Option<Ball> {
        let (count, lost) = self.far_plan(u, prec)?;
        let u = Ball::exact(u.clone());
        let exact = u.with_prec(u.prec().max(prec + lost as u32 + 16));
        let (u, (factor, hidden)) =
            (exact.with_prec(prec + lost as u32 + 16), self.far_slack(count, u.least()));
        let terms = self.far_terms(&u, count + 1);
        let rest = factor * terms[count].mag() + hidden * u.recip().mag().powi(count as u64);
        let sum = |first: usize| {
            let terms = terms[first..count].iter().step_by(2);
            terms.fold(Ball::zero(u.prec()), |sum, term| &sum + term)
        };
        let sum = match self.is_wave() {
            true => {
                let (phase, cosine, sine) = (self.phase(u.prec()), exact.cos(), exact.sin());
                let (c, s, even, odd) = (phase.cos(), phase.sin(), sum(0), sum(1));
                let along = &(&even * &c) - &(&odd * &s);
                &(&cosine * &along) + &(&sine * &(&(&even * &s) + &(&odd * &c)))
            }
            false => &sum(0) + &sum(1),
        };
        Some(&(&sum.widened(rest) * &self.amplitude(prec)) * &power(&u, &self.decay().neg()))
    }
}
