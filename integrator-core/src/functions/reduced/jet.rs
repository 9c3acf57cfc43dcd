//! Taylor coefficients. Each function solves u^2 y'' + u (a0 + a1 u) y' + (b0 + b1 u + b2 u^2) y = 0,
//! which gives them from the value and the slope. The recurrence cancels, so it has extra bits, and
//! runs at an exact point; Cauchy's estimate then allows for the rest of a ball.

use super::super::exp::Exp;
use super::super::prelude::*;
use super::{Reduced, rounded_up};
use crate::algebra::poly::Field;
use crate::expr::Family;

/// The most extra bits for a recurrence.
const MOST_EXTRA: f64 = 40_000.0;

impl Reduced {
    /// a0, a1, b0, b1 and b2.
    fn equation(&self, prec: u32) -> [Ball; 5] {
        let (n, square) = (Scalar::from_i64, self.order.mul(&self.order).neg());
        match self.family {
            Family::J => [self.linear(2, 1), n(0), n(0), n(0), n(1)],
            Family::I => [self.linear(2, 1), n(2), n(0), self.linear(2, 1), n(0)],
            Family::Y => [n(1), n(0), square, n(0), n(1)],
            Family::K => [n(1), n(-2), square, n(-1), n(0)],
            Family::E => [self.linear(-1, 2), n(-1), n(0), n(-1), n(0)],
        }
        .map(|c| c.to_ball(prec))
    }

    fn slope(&self, u: &Ball, value: &Ball) -> Ball {
        let linear = |a, b: i32| self.linear(a, b).to_ball(u.prec());
        let next = || self.next().value(u.mid(), u.prec());
        match self.family {
            Family::J => &(u * &next()) / &linear(-2, -2),
            Family::I => &(&(u * &next()) / &linear(2, 2)) - value,
            Family::Y => &(&(&linear(1, 0) * value) / u) - &next(),
            Family::K => &(&(&(&linear(1, 0) * value) / u) + value) - &next(),
            Family::E => &(&(&(&linear(1, -1) * value) - &Ball::from_i64(1, 8)) / u) + value,
        }
    }

    fn by_equation(&self, point: &Float, n: usize, prec: u32) -> Vec<Ball> {
        let (size, spread) = (Mag::above(point).log2(), n as f64 + 2.0 * self.nu.abs());
        let extra = match self.is_wave() {
            true => n as f64 * (2.0 + spread / size.max(0.0).exp2()).log2(),
            false => n as f64 * (2.0 + size.max(spread.log2())) - size.min(0.0),
        };
        let prec = prec.max(point.prec()) + extra.min(MOST_EXTRA) as u32;
        let (u, [a0, a1, b0, b1, b2]) =
            (Ball::exact(point.clone()).with_prec(prec), self.equation(prec));
        // The three polynomials, about the point.
        let second = [u.square(), u.mul_pow2(1), Ball::from_i64(1, 8)];
        let (a, b) = (&a1 * &u, &b2 * &u);
        let first = [&(&a0 + &a) * &u, &a0 + &a.mul_pow2(1), a1];
        let plain = [&b0 + &(&(&b1 + &b) * &u), &b1 + &b.mul_pow2(1), b2];
        let value = self.value(point, prec);
        let mut y = vec![value.clone(), self.slope(&u, &value)];
        let (mut slopes, mut curves) = (vec![y[1].clone()], Vec::new());
        for k in 0..n.saturating_sub(2) {
            let known = &convolve(&first, &slopes, k, 0) + &convolve(&plain, &y, k, 0);
            let known = if k == 0 { known } else { &known + &convolve(&second, &curves, k, 1) };
            curves.push(-&(&known / &second[0]));
            slopes.push(curves[k].div_i64(k as i64 + 1));
            y.push(slopes[k + 1].div_i64(k as i64 + 2));
        }
        y.truncate(n);
        y
    }

    /// For an entire function within 1 of 0, where the equation is singular: its series, shifted.
    fn by_shift(&self, point: &Float, n: usize, prec: u32) -> Vec<Ball> {
        let prec = rounded_up(prec + 16 + n as u32);
        let u = Ball::exact(point.clone()).with_prec(prec);
        let count = n + self.count(u.mag(), prec).max(8);
        let part = &self.parts(count, prec)[0];
        let spread = |c: &Ball| [c.clone(), Ball::zero(prec)];
        let mut c: Vec<Ball> = part.coefficients[..count].iter().flat_map(spread).collect();
        // Each later term, with the binomial that it gains, is below half the one before.
        c.push(Ball::zero(prec).widened(part.tail(count, count, Mag::ONE)));
        for j in 0..if u.is_zero() { 0 } else { n } {
            for k in (j..c.len() - 1).rev() {
                c[k] = &c[k] + &(&c[k + 1] * &u);
            }
        }
        c.truncate(n);
        let exponent = Jet::variable(u).map(|c| c.mul_i64(self.rate()));
        Jet(c).mul(&Exp.jet(&exponent, exponent.0[0].exp(), n), n).0
    }

    /// `n` coefficients that hold those at every point of `ball`, read as a complex disc.
    pub fn coefficients(&self, ball: &Ball, n: usize) -> Vec<Ball> {
        let (prec, point, rad) = (ball.prec(), ball.mid(), ball.rad());
        if !ball.is_finite() || !(self.is_entire() || ball.is_positive()) {
            return vec![Ball::unknown(prec); n];
        }
        let exact = match self.is_entire() && Mag::above(point) < Mag::ONE {
            true => self.by_shift(point, n, prec),
            false => self.by_equation(point, n, prec),
        };
        if rad.is_zero() {
            return exact.iter().map(|c| c.with_prec(prec)).collect();
        }
        let gap = if ball.is_positive() { ball.least() } else { Mag::ZERO };
        let wide = [gap.mul_pow2(-1), gap / Mag::from_f64(self.steepness() + 2.0)];
        let fixed = [-1, 2, 5].map(Mag::pow2).into_iter().filter(|&r| self.is_entire() || r < gap);
        let reach = |r: Mag| {
            let disc = Disc::within(Ball::exact(point.clone()), rad + r);
            (Mag::ONE / r, self.reach(&disc, &exact[0]))
        };
        let circles: Vec<_> = wide.into_iter().chain(fixed).map(reach).collect();
        let most = |k: usize| {
            let bounds = circles.iter().map(|(inverse, reach)| *reach * inverse.powi(k as u64));
            bounds.fold(Mag::INFINITY, Mag::min)
        };
        let widen = |(k, c): (usize, &Ball)| {
            let slip = Mag::from_f64(k as f64 + 1.0) * rad * most(k + 1);
            match k > 0 && most(k) < slip + c.rad() {
                true => Ball::zero(prec).widened(most(k)),
                false => c.with_prec(prec).widened(slip),
            }
        };
        exact.iter().enumerate().map(widen).collect()
    }
}
