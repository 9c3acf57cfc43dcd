//! Functions of a series. Each sets `self`, which starts as zero.

use super::super::ball::Ball;
use super::super::lane::nearest_integer;
use super::super::program::Code;
use super::super::tables::STIRLING;
use super::sum::{Chart, Sum, Term, compare, constant_term, monomial};
use super::taylor::compose;
use super::{Series, Standing};

impl Series {
    /// Sets `self` to the function `code` of u, if u is bounded.
    fn set_if_bounded(&mut self, u: &Series, code: Code, chart: &mut Chart) -> bool {
        let mut flat = Sum::BLANK;
        let mut large = Sum::BLANK;
        let mut small = Sum::BLANK;
        if !u.flatten(&mut flat, chart) {
            return false;
        }
        let centre = small.set_bounded(&flat, &mut large, chart);
        let beyond = centre.widened(small.size(chart));
        let fits = code != Code::Log1p || (Ball::ONE + beyond).sign() > 0.0;
        if !large.is_zero() || !fits || (code == Code::Expm1 && centre.bound() > 1e9) {
            return false;
        }
        compose(&mut self.factor, code, centre, &small, Ball::ZERO, chart);
        true
    }

    /// The first term to that power, times the binomial series; or, where that term does not
    /// outweigh the others, a bound alone.
    pub fn set_power(&mut self, u: &Series, p: Ball, chart: &mut Chart) {
        let mut small = Sum::BLANK;
        let mut binomial = Sum::BLANK;
        if p.is_zero() {
            self.set(constant_term(Ball::ONE));
            return;
        }
        if !p.is_whole() && u.factor.final_sign(chart) < 0.0 {
            self.standing = Standing::NotReal;
            return;
        }
        self.growth.set_multiple(&u.growth, constant_term(p), chart);
        let outweighs = !u.factor.floor(chart).is_zero();
        let lead = if outweighs { u.factor.terms[0] } else { u.factor.envelope(chart) };
        let power = monomial(lead.coefficient.pow(p), lead.power * p, lead.logs * p.value());
        if !outweighs {
            self.factor.absorb(power, chart);
            self.require(p.sign() > 0.0);
            return;
        }
        small.set_relative(&u.factor, chart);
        if small.is_zero() {
            self.factor.set(power);
        } else {
            compose(&mut binomial, Code::Pow, Ball::ZERO, &small, p, chart);
            self.factor.set_multiple(&binomial, power, chart);
        }
    }

    /// exp(c λ) is a power of s. Of exp(-exp(...)) only a bound is kept.
    pub fn set_exp(&mut self, u: &Series, chart: &mut Chart) {
        let mut flat = Sum::BLANK;
        let mut large = Sum::BLANK;
        let mut small = Sum::BLANK;
        if !u.flatten(&mut flat, chart) {
            let floor = u.soaring_floor(chart);
            self.growth.set(floor);
            self.factor.rest = constant_term(Ball::ONE);
            self.require(floor.coefficient.hi < 0.0 && floor.trend() < 0.0);
            return;
        }
        let mut centre = small.set_bounded(&flat, &mut large, chart);
        let mut power = Ball::ZERO;
        self.growth.rest = large.rest;
        for i in 0..large.count {
            let term = large.terms[i];
            if term.logs == 1.0 && term.power.sign() == 0.0 && !term.has_wave() {
                centre = centre + term.coefficient;
                power = -term.coefficient / chart.log_unit;
                self.require(power.radius().bound() < 1e-22 * (1.0 + power.bound()));
            } else {
                self.growth.push(term, chart);
            }
        }
        if centre.bound() > 1e9 {
            self.growth.push(constant_term(centre), chart);
            centre = Ball::ZERO;
        }
        compose(&mut flat, Code::Exp, centre, &small, Ball::ZERO, chart);
        self.factor.set_multiple(&flat, monomial(Ball::ONE, power, 0.0), chart);
    }

    pub fn set_expm1(&mut self, u: &Series, chart: &mut Chart) {
        let mut power = Series::BLANK;
        if !self.set_if_bounded(u, Code::Expm1, chart) {
            power.set(Term::ZERO);
            power.set_exp(u, chart);
            self.set_offset(&power, -Ball::ONE, chart);
            self.require(power.standing == Standing::Known);
        }
    }

    /// log s = Λ (1 - λ), and 0 <= log λ < 1.5 λ^(1/4).
    pub fn set_log(&mut self, u: &Series, chart: &mut Chart) {
        let mut small = Sum::BLANK;
        if u.factor.floor(chart).sign() <= 0.0 {
            let negative = u.factor.final_sign(chart) < 0.0;
            self.standing = if negative { Standing::NotReal } else { Standing::Unknown };
            return;
        }
        let lead = u.factor.terms[0];
        small.set_relative(&u.factor, chart);
        compose(&mut self.factor, Code::Log1p, Ball::ZERO, &small, Ball::ZERO, chart);
        let (slope, mut constant) = (lead.power * chart.log_unit, lead.coefficient.log());
        if lead.trend() == 0.0 && u.growth.is_zero() && constant.vanishes_beside(Ball::ONE) {
            constant = Ball::ZERO;
            chart.cancelled = true;
        }
        self.factor.push(constant_term(constant.settled_sum(slope)), chart);
        self.factor.push(monomial(-slope, Ball::ZERO, 1.0), chart);
        self.factor.absorb(monomial(Ball::exact(1.5 * lead.logs), Ball::ZERO, 0.25), chart);
        self.factor.add(&u.growth, chart);
    }

    pub fn set_log1p(&mut self, u: &Series, chart: &mut Chart) {
        let mut sum = Series::BLANK;
        if !self.set_if_bounded(u, Code::Log1p, chart) {
            sum.set(Term::ZERO);
            sum.set_offset(u, Ball::ONE, chart);
            self.require(sum.standing == Standing::Known);
            if self.standing == Standing::Known {
                self.set_log(&sum, chart);
            }
        }
    }

    /// An argument whose unbounded part is one power gives waves, and any other just a bound.
    pub fn set_wave(&mut self, u: &Series, code: Code, chart: &mut Chart) {
        let mut flat = Sum::BLANK;
        let mut large = Sum::BLANK;
        let mut small = Sum::BLANK;
        if self.set_if_bounded(u, code, chart) {
            return;
        }
        self.factor.rest = constant_term(Ball::ONE);
        if !u.flatten(&mut flat, chart) {
            return;
        }
        let centre = small.set_bounded(&flat, &mut large, chart);
        if large.count != 1 || large.has_rest() {
            return;
        }
        let phase = large.terms[0];
        let agrees = chart.chirp.is_zero() || compare(chart.chirp, -phase.power) == 0.0;
        if phase.logs != 0.0 || phase.has_wave() || phase.coefficient.sign() == 0.0 || !agrees {
            return;
        }
        chart.chirp = -phase.power;
        let mut carrier =
            Term { coefficient: Ball::ONE, frequency: phase.coefficient.abs(), ..Term::ZERO };
        compose(&mut flat, code, centre, &small, Ball::ZERO, chart);
        self.factor.set_multiple(&flat, carrier, chart);
        // The sine of the phase goes with the derivative.
        let derivative = if code == Code::Sin { Code::Cos } else { Code::Sin };
        let sign = if code == Code::Sin { 1.0 } else { -1.0 };
        carrier.coefficient = Ball::exact(sign * phase.coefficient.sign());
        carrier.sine = true;
        compose(&mut flat, derivative, centre, &small, Ball::ZERO, chart);
        self.factor.add_multiple(&flat, carrier, chart);
    }

    /// Sets `out` to 1/self as one bounded sum, and returns the sign; or 0 if that cannot be done.
    fn invert(&self, out: &mut Sum, chart: &mut Chart) -> f64 {
        let mut inverse = Series::BLANK;
        inverse.set(Term::ZERO);
        inverse.set_power(self, -Ball::ONE, chart);
        let known = inverse.standing == Standing::Known && inverse.flatten(out, chart);
        if known && !out.size(chart).hi.is_nan() { self.factor.floor(chart).sign() } else { 0.0 }
    }

    pub fn set_atan(&mut self, u: &Series, chart: &mut Chart) {
        let mut inverse = Series::BLANK;
        let mut rest = Series::BLANK;
        if self.set_if_bounded(u, Code::Atan, chart) {
            return;
        }
        inverse.set(Term::ZERO);
        rest.set(Term::ZERO);
        let sign = u.invert(&mut inverse.factor, chart);
        if sign != 0.0 && rest.set_if_bounded(&inverse, Code::Atan, chart) {
            self.set(constant_term(Ball::PI.times(0.5 * sign)));
            self.factor.add_multiple(&rest.factor, constant_term(-Ball::ONE), chart);
        } else {
            self.factor.rest = constant_term(Ball::exact(1.571));
        }
    }

    pub fn set_erf(&mut self, u: &Series, code: Code, chart: &mut Chart) {
        let mut tail = Series::BLANK;
        if self.set_if_bounded(u, code, chart) {
            return;
        }
        let sign = tail.set_erfc_tail(u, chart);
        if sign == 0.0 || tail.standing != Standing::Known {
            self.factor.rest = constant_term(Ball::exact(2.0));
            return;
        }
        // erfc u = 1 - sign + tail, and erf u = sign - tail.
        let mut signed = Series::BLANK;
        signed.set(Term::ZERO);
        signed.set_multiple(&tail, if code == Code::Erf { -Ball::ONE } else { Ball::ONE }, chart);
        self.set_offset(
            &signed,
            Ball::exact(if code == Code::Erf { sign } else { 1.0 - sign }),
            chart,
        );
    }

    /// Sets `self` to erfc |u| with the sign of u, which it returns. The asymptotic series is off by
    /// less than its next term.
    fn set_erfc_tail(&mut self, u: &Series, chart: &mut Chart) -> f64 {
        let mut inverse = Sum::BLANK;
        let mut ratio = Sum::BLANK;
        let mut nested = Sum::BLANK;
        let mut product = Sum::BLANK;
        let mut square = Series::BLANK;
        let mut exponent = Series::BLANK;
        self.set(Term::ZERO);
        let sign = u.invert(&mut inverse, chart);
        if sign == 0.0 {
            return sign;
        }
        ratio.clear();
        ratio.add_product(&inverse, &inverse, chart);
        nested.clear();
        nested.rest = constant_term(Ball::ONE);
        for k in (0..chart.order / 2).rev() {
            product.set_multiple(&nested, constant_term(Ball::exact(-0.5 - k as f64)), chart);
            nested.set(constant_term(Ball::ONE));
            nested.add_product(&ratio, &product, chart);
        }
        square.set(Term::ZERO);
        square.set_product(u, u, chart);
        exponent.set(Term::ZERO);
        exponent.set_multiple(&square, -Ball::ONE, chart);
        self.set_exp(&exponent, chart);
        product.clear();
        product.add_product(&nested, &inverse, chart);
        nested.set_multiple(&self.factor, constant_term(Ball::ERF_SLOPE.times(0.5)), chart);
        self.factor.clear();
        self.factor.add_product(&nested, &product, chart);
        sign
    }

    /// Two terms of Stirling's series where u is large; else its value, and a slope below 1/700.
    pub fn set_binet(&mut self, u: &Series, chart: &mut Chart) {
        let mut flat = Sum::BLANK;
        let mut large = Sum::BLANK;
        let mut small = Sum::BLANK;
        if u.flatten(&mut flat, chart) {
            let centre = small.set_bounded(&flat, &mut large, chart);
            if large.is_zero() {
                let whole = small.envelope(chart);
                self.set(constant_term(centre.binet()));
                self.factor
                    .absorb(Term { coefficient: whole.coefficient.over(700.0), ..whole }, chart);
                return;
            }
        }
        if u.invert(&mut small, chart) <= 0.0 {
            self.factor.rest = constant_term(Ball::exact(0.011));
            return;
        }
        let whole = small.envelope(chart);
        let cube = whole.coefficient.pow(Ball::exact(3.0)).times(1.001 * STIRLING[1]);
        self.factor.set_multiple(&small, constant_term(Ball::ONE.over(12.0)), chart);
        self.factor.absorb(monomial(cube, whole.power.times(3.0), 3.0 * whole.logs), chart);
    }

    pub fn set_floor(&mut self, u: &Series, chart: &mut Chart) {
        let mut flat = Sum::BLANK;
        let mut large = Sum::BLANK;
        let mut small = Sum::BLANK;
        let mut shifted = Series::BLANK;
        if u.flatten(&mut flat, chart) {
            let centre = small.set_bounded(&flat, &mut large, chart);
            let whole = Ball::exact(nearest_integer(centre.value()));
            flat.push(constant_term(-whole), chart);
            let sign = flat.floor(chart).sign();
            if flat.is_zero() || (sign != 0.0 && flat.size(chart).bound() < 1.0) {
                self.set(constant_term(if sign < 0.0 { whole - Ball::ONE } else { whole }));
                return;
            }
        }
        shifted.set(constant_term(Ball::exact(-0.5)));
        shifted.factor.rest = constant_term(Ball::exact(0.5));
        self.set_sum(u, &shifted, chart);
    }
}
