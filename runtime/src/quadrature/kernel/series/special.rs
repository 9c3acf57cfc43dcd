//! A special function of a series, by the formula of the zone that the argument ends in.

use super::super::ball::Ball;
use super::super::lane::up;
use super::super::program::Code;
use super::super::special::Special;
use super::super::special::balls::{coefficient_ball, stored_ball, stored_power};
use super::super::special::layout::{
    FAR_AT, FAR_PHASE, FAR_POWER, NEAR_AT, NEAR_PARTS, NEAR_POWERS, POLYNOMIAL_CENTRE,
    POLYNOMIAL_SCALE, POLYNOMIAL_TERMS, POWER_LENGTH,
};
use super::sum::{Chart, Sum, Term, constant_term};
use super::taylor::Taylor;
use super::{Series, Standing};

/// Bounds the Taylor coefficient of this `order` wherever |t| is at most `size`.
fn last_coefficient(polynomial: &[f64], order: usize, size: f64) -> Ball {
    let (mut sum, mut weight) = (0.0, 1.0);
    for k in order..POLYNOMIAL_TERMS + 1 {
        sum += (weight + 1e-100) * coefficient_ball(polynomial, k).bound();
        weight *= size * (k + 1) as f64 / (k + 1 - order) as f64;
    }
    Ball::exact(up(sum * 1.001))
}

/// The first `order` Taylor coefficients at t.
fn fill_shifted(taylor: &mut Taylor, polynomial: &[f64], t: Ball, order: usize) {
    for j in 0..order {
        taylor.at[j] = if t.is_zero() { coefficient_ball(polynomial, j) } else { Ball::ZERO };
    }
    for k in (0..if t.is_zero() { 0 } else { POLYNOMIAL_TERMS + 1 }).rev() {
        for j in (1..order).rev() {
            taylor.at[j] = taylor.at[j] * t + taylor.at[j - 1];
        }
        taylor.at[0] = taylor.at[0] * t + coefficient_ball(polynomial, k);
    }
}

impl Series {
    /// The limit, or NaN if it is not bounded. `small` gets the rest.
    fn limit(&self, small: &mut Sum, chart: &mut Chart) -> Ball {
        let mut flat = Sum::BLANK;
        let mut large = Sum::BLANK;
        if self.standing != Standing::Known || !self.flatten(&mut flat, chart) {
            return Ball::NAN;
        }
        let centre = small.set_bounded(&flat, &mut large, chart);
        if large.is_zero() { centre } else { Ball::NAN }
    }

    fn multiply(&mut self, by: &Series, chart: &mut Chart) {
        let mut product = Series::BLANK;
        if by.standing != Standing::Known {
            self.standing = by.standing;
        } else if self.standing == Standing::Known {
            product.set(Term::ZERO);
            product.set_product(self, by, chart);
            self.copy(&product);
        }
    }

    fn accumulate(&mut self, part: &Series, chart: &mut Chart) {
        let mut before = Series::BLANK;
        if part.standing != Standing::Known {
            self.standing = part.standing;
        } else if self.standing == Standing::Known {
            before.copy(self);
            self.set_sum(&before, part, chart);
        }
    }

    /// Sets `self` to a polynomial of the table at t, which must stay within `reach`.
    fn set_polynomial(&mut self, polynomial: &[f64], t: &Series, reach: f64, chart: &mut Chart) {
        let mut small = Sum::BLANK;
        let mut taylor = Taylor::BLANK;
        let centre = t.limit(&mut small, chart);
        self.set(Term::ZERO);
        let size = if centre.hi.is_nan() {
            f64::INFINITY
        } else {
            centre.bound() + small.size(chart).bound()
        };
        if size > reach {
            self.require(false);
            return;
        }
        let order = if small.is_zero() { 1 } else { chart.order };
        if !small.is_zero() {
            self.factor.absorb(constant_term(last_coefficient(polynomial, order, size)), chart);
        }
        fill_shifted(&mut taylor, polynomial, centre, order);
        taylor.sum_at(&mut self.factor, &small, order, chart);
    }

    /// Sets `self` to the variable of a polynomial.
    fn set_variable(&mut self, polynomial: &[f64], u: &Series, chart: &mut Chart) {
        let mut shifted = Series::BLANK;
        shifted.copy(u);
        if polynomial[POLYNOMIAL_CENTRE] != 0.0 {
            shifted.set_offset(u, Ball::exact(-polynomial[POLYNOMIAL_CENTRE]), chart);
        }
        self.standing = shifted.standing;
        self.set_multiple(&shifted, Ball::exact(polynomial[POLYNOMIAL_SCALE]), chart);
    }

    fn set_near(&mut self, u: &Series, f: Special, chart: &mut Chart) {
        let mut t = Series::BLANK;
        let mut part = Series::BLANK;
        let mut factor = Series::BLANK;
        t.set_variable(f.polynomial(NEAR_AT, 0), u, chart);
        for k in 0..f.table[NEAR_PARTS] as usize {
            let power = &f.table[NEAR_POWERS + k * POWER_LENGTH..];
            part.set_polynomial(f.polynomial(NEAR_AT, k), &t, 2.0, chart);
            factor.set(Term::ZERO);
            factor.set_power(&t, stored_power(power), chart);
            part.multiply(&factor, chart);
            if power[4] > 0.0 && !(part.factor.is_zero() && part.standing == Standing::Known) {
                factor.set(Term::ZERO);
                factor.set_log(u, chart);
                part.multiply(&factor, chart);
            }
            self.accumulate(&part, chart);
        }
    }

    fn set_far(&mut self, u: &Series, f: Special, chart: &mut Chart) {
        let mut t = Series::BLANK;
        let mut first = Series::BLANK;
        let mut second = Series::BLANK;
        let (even, reach) = (f.polynomial(FAR_AT, 0), f.far_reach());
        first.set(Term::ZERO);
        first.set_power(u, -Ball::ONE, chart);
        if first.standing != Standing::Known {
            self.require(false);
            return;
        }
        t.set_variable(even, &first, chart);
        if f.is_wave() {
            let mut across = Series::BLANK;
            first.copy(&t);
            first.multiply(&t, chart);
            self.set_polynomial(even, &first, reach * reach, chart);
            across.set_polynomial(f.polynomial(FAR_AT, 1), &first, reach * reach, chart);
            across.multiply(&t, chart);
            first.set(Term::ZERO);
            first.set_offset(u, -stored_ball(&f.table[FAR_PHASE..]), chart);
            self.require(first.standing == Standing::Known);
            second.set(Term::ZERO);
            second.set_wave(&first, Code::Cos, chart);
            self.multiply(&second, chart);
            second.set(Term::ZERO);
            second.set_wave(&first, Code::Sin, chart);
            across.multiply(&second, chart);
            self.accumulate(&across, chart);
        } else {
            self.set_polynomial(even, &t, reach, chart);
        }
        second.set(Term::ZERO);
        second.set_power(&t, stored_power(&f.table[FAR_POWER..]), chart);
        self.multiply(&second, chart);
    }

    /// Where u ends at x, which is past the near zone on the left.
    fn set_right(&mut self, u: &Series, x: f64, f: Special, chart: &mut Chart) {
        let mut t = Series::BLANK;
        if x < f.near_edge {
            self.set_near(u, f, chart);
        } else if x < f.far_edge {
            t.set_variable(f.piece_at(x), u, chart);
            self.set_polynomial(f.piece_at(x), &t, 2.0, chart);
        } else {
            self.set_far(u, f, chart);
        }
    }

    pub fn set_special(&mut self, u: &Series, f: Special, chart: &mut Chart) {
        let mut small = Sum::BLANK;
        let mut mirror = Series::BLANK;
        let (centre, sign) = (u.limit(&mut small, chart), u.factor.floor(chart).sign());
        let x = if centre.hi.is_nan() { sign * f64::INFINITY } else { centre.value() };
        if !f.is_entire() && u.factor.final_sign(chart) < 0.0 {
            self.standing = Standing::NotReal;
        } else if x.is_nan() || (!f.is_entire() && sign <= 0.0 && !u.factor.is_zero()) {
            self.require(false);
        } else if x > -f.near_edge {
            self.set_right(u, x, f, chart);
        } else {
            mirror.set(Term::ZERO);
            mirror.set_multiple(u, -Ball::ONE, chart);
            self.set_right(&mirror, -x, f, chart);
            if f.code == Code::Besseli {
                let mut growth = Series::BLANK;
                mirror.set_multiple(u, Ball::exact(-2.0), chart);
                growth.set(Term::ZERO);
                growth.set_exp(&mirror, chart);
                self.multiply(&growth, chart);
            }
        }
        // Of an argument that swings too far, J's is still at most 1.
        let drift = if centre.hi.is_nan() { Term::ZERO } else { small.envelope(chart) };
        let settles = drift.trend() > 0.0 || x.abs() == f64::INFINITY;
        if self.standing == Standing::Unknown && f.code == Code::Besselj && !settles {
            self.set(Term::ZERO);
            self.factor.rest = constant_term(Ball::ONE);
        }
    }
}
