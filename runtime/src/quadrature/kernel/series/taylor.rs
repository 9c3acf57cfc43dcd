//! An analytic function of a constant plus a bounded sum: Taylor's formula, with Lagrange's
//! remainder from the same coefficients taken over the whole range of the argument.

use super::super::ball::Ball;
use super::super::program::Code;
use super::sum::{Chart, Sum, TERMS, constant_term};

pub struct Taylor {
    pub at: [Ball; TERMS + 1],
}

impl Taylor {
    pub const BLANK: Taylor = Taylor { at: [Ball::ZERO; TERMS + 1] };

    /// Horner's rule on `order` coefficients, where `out` starts as a bound on the next.
    pub fn sum_at(&self, out: &mut Sum, small: &Sum, order: usize, chart: &mut Chart) {
        let mut product = Sum::BLANK;
        for k in (0..order).rev() {
            product.set(constant_term(self.at[k]));
            product.add_product(small, out, chart);
            out.copy(&product);
        }
    }

    /// The coefficients up to the `last` at x. `Pow` is (1 + x)^p.
    fn fill(&mut self, function: Code, x: Ball, p: Ball, last: usize) {
        match function {
            Code::Log1p => self.fill_log1p(x, last),
            Code::Pow => self.fill_power(x, p, last),
            Code::Sin => self.fill_wave(x.wave(0.0), x.wave(1.0), last),
            Code::Cos => self.fill_wave(x.wave(1.0), -x.wave(0.0), last),
            Code::Atan => self.fill_atan(x, last),
            Code::Erf => self.fill_erf(x, x.erf(), 1.0, last),
            Code::Erfc => self.fill_erf(x, x.erfc(), -1.0, last),
            _ => self.fill_exp(x, function == Code::Expm1, last),
        }
    }

    fn fill_exp(&mut self, x: Ball, less_one: bool, last: usize) {
        self.at[0] = if x.is_zero() { Ball::ONE } else { x.exp() };
        for k in 1..last + 1 {
            self.at[k] = self.at[k - 1].over(k as f64);
        }
        if less_one {
            self.at[0] = x.expm1();
        }
    }

    fn fill_log1p(&mut self, x: Ball, last: usize) {
        let ratio = Ball::ONE / (Ball::ONE + x);
        let mut power = ratio;
        self.at[0] = x.log1p();
        for k in 1..last + 1 {
            self.at[k] = power.over(k as f64);
            power = -(power * ratio);
        }
    }

    fn fill_power(&mut self, x: Ball, p: Ball, last: usize) {
        let base = Ball::ONE + x;
        self.at[0] = if x.is_zero() { Ball::ONE } else { base.pow(p) };
        for k in 1..last + 1 {
            self.at[k] = self.at[k - 1] * (p - Ball::exact((k - 1) as f64)) / base.times(k as f64);
        }
    }

    fn fill_wave(&mut self, value: Ball, slope: Ball, last: usize) {
        self.at[0] = value;
        self.at[1] = slope;
        for k in 2..last + 1 {
            self.at[k] = -self.at[k - 2].over((k * (k - 1)) as f64);
        }
    }

    /// The slope g solves (1 + x^2) g = 1. No coefficient of g exceeds 1, wherever x is.
    fn fill_atan(&mut self, x: Ball, last: usize) {
        let square = Ball::ONE + x * x;
        let (mut before, mut slope) = (Ball::ZERO, Ball::ONE / square);
        self.at[0] = x.atan();
        for k in 1..last + 1 {
            self.at[k] = slope.within_one().over(k as f64);
            let next = -(x * slope.times(2.0) + before) / square;
            before = slope;
            slope = next;
        }
    }

    /// The slope g solves g' = -2 x g.
    fn fill_erf(&mut self, x: Ball, value: Ball, sign: f64, last: usize) {
        let (mut before, mut slope) =
            (Ball::ZERO, (Ball::ERF_SLOPE * (-(x * x)).exp()).times(sign));
        self.at[0] = value;
        for k in 1..last + 1 {
            self.at[k] = slope.over(k as f64);
            let next = (x * slope + before).times(-2.0).over(k as f64);
            before = slope;
            slope = next;
        }
    }
}

impl Ball {
    /// The sharper of itself and [-1, 1], for a number that lies in both.
    fn within_one(self) -> Ball {
        if self.radius().bound() < 1.0 && !self.hi.is_nan() { self } else { Ball::ONE.blurred() }
    }
}

/// Sets `out` to the function `code` of `centre + small`.
pub fn compose(out: &mut Sum, code: Code, centre: Ball, small: &Sum, p: Ball, chart: &mut Chart) {
    let mut taylor = Taylor::BLANK;
    let order = if small.is_zero() { 1 } else { chart.order };
    out.clear();
    if !small.is_zero() {
        taylor.fill(code, centre.widened(small.size(chart)), p, order);
        out.absorb(constant_term(taylor.at[order]), chart);
    }
    taylor.fill(code, centre, p, order);
    // The sine of a multiple of pi, say.
    for k in 0..order {
        let periodic = code == Code::Sin || code == Code::Cos;
        if periodic && !centre.is_zero() && taylor.at[k].vanishes_beside(centre) {
            taylor.at[k] = Ball::ZERO;
            chart.cancelled = chart.cancelled || k == 0;
        }
    }
    taylor.sum_at(out, small, order, chart);
}
