//! The integrand at an end of a piece, as exp(growth) times a factor, both short sums that hold
//! over the whole piece. That decides convergence, and gives the integral with a bound.
//!
//! One thing is assumed and not proved: a coefficient or a power that cannot be told from zero,
//! though known to 26 digits of the terms that made it, is zero.

mod functions;
pub mod integral;
mod special;
pub mod sum;
mod taylor;

use super::ball::Ball;
use super::job::Job;
use super::lane::{U, down};
use super::program::{Code, REGISTERS, Step, lacks_number};
use super::room::Room;
use super::special::special_at;
use crate::math::{least, most};
use sum::{Chart, Sum, Term, constant_term, monomial};

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Known,
    Unknown,
    NotReal,
}

#[derive(Clone, Copy)]
pub struct Series {
    pub standing: Standing,
    /// Unbounded terms, and a constant too large for a ball's exponent.
    pub growth: Sum,
    pub factor: Sum,
}

/// The variable is `origin + unit s`, or `unit/s` in a tail.
#[derive(Clone, Copy)]
pub struct Approach {
    pub origin: Ball,
    pub unit: f64,
    pub tail: bool,
    /// Whether a double's digits will do for all but the constant terms.
    pub rough: bool,
}

/// exp(g) is at most exp(c) s^p if g falls to -inf, and at least that if it rises: the tangent at
/// s = 1 to a bound on g as a function of log s. The result holds c and p; c is zero otherwise.
fn tangent(growth: &Sum, chart: &Chart) -> Term {
    let floor = growth.floor(chart);
    if floor.is_zero() || growth.terms[0].trend() > 0.0 {
        return Term::ZERO;
    }
    let lead = growth.terms[0];
    let logs = if lead.logs > 0.0 && lead.logs < 1.0 { 0.0 } else { lead.logs };
    let rate = (Ball::exact(logs) / chart.log_unit - lead.power).value();
    if rate < 0.0 {
        return Term::ZERO;
    }
    let size = least(down(floor.value().abs()), 1e12);
    let slope = least(size * rate * (1.0 - 1e-9), 1e9);
    monomial(Ball::exact(size * floor.sign()), Ball::exact(-slope * floor.sign()), 0.0)
}

/// Adds exp(growth) factor to `out`, if growth is a constant or falls to -inf.
fn add_flattened(out: &mut Sum, growth: &Sum, factor: &Sum, chart: &mut Chart) -> bool {
    if growth.is_zero() || factor.is_zero() {
        out.add(factor, chart);
        return true;
    }
    if growth.count == 1 && !growth.has_rest() && growth.terms[0].trend() == 0.0 {
        let scale = growth.terms[0].coefficient.exp();
        if !scale.hi.is_nan() {
            out.add_multiple(factor, constant_term(scale), chart);
        }
        return !scale.hi.is_nan();
    }
    let (line, whole) = (tangent(growth, chart), factor.envelope(chart));
    if line.coefficient.hi >= 0.0 {
        return false;
    }
    let size = whole.coefficient * Ball::near(line.coefficient.value(), U).exp();
    out.absorb(monomial(size, whole.power + line.power, whole.logs), chart);
    true
}

impl Series {
    pub const BLANK: Series =
        Series { standing: Standing::Known, growth: Sum::BLANK, factor: Sum::BLANK };

    fn set(&mut self, term: Term) {
        self.standing = Standing::Known;
        self.growth.clear();
        self.factor.set(term);
    }

    fn copy(&mut self, other: &Series) {
        self.standing = other.standing;
        self.growth.copy(&other.growth);
        self.factor.copy(&other.factor);
    }

    fn require(&mut self, holds: bool) {
        if !holds && self.standing == Standing::Known {
            self.standing = Standing::Unknown;
        }
    }

    /// Sets `out` to the same as one sum, if it does not grow exponentially.
    pub fn flatten(&self, out: &mut Sum, chart: &mut Chart) -> bool {
        out.clear();
        add_flattened(out, &self.growth, &self.factor, chart)
    }

    /// A term with the sign of the series and at most its size, if that grows exponentially.
    pub fn soaring_floor(&self, chart: &Chart) -> Term {
        let (line, floor) = (tangent(&self.growth, chart), self.factor.floor(chart));
        if line.coefficient.hi <= 0.0 || floor.is_zero() {
            return Term::ZERO;
        }
        let lead = self.factor.terms[0];
        let size = (Ball::near(line.coefficient.value(), U).exp() * floor).lower();
        let power = most((lead.power + line.power).value() + 1e-6, -1e6);
        monomial(size.times(floor.sign()), Ball::exact(power), lead.logs)
    }

    fn set_multiple(&mut self, u: &Series, by: Ball, chart: &mut Chart) {
        self.growth.copy(&u.growth);
        self.factor.set_multiple(&u.factor, constant_term(by), chart);
    }

    fn set_product(&mut self, u: &Series, v: &Series, chart: &mut Chart) {
        self.growth.copy(&u.growth);
        self.growth.add(&v.growth, chart);
        self.factor.add_product(&u.factor, &v.factor, chart);
    }

    /// Sets `self` to u + v, if v grows no faster than u.
    fn set_ordered_sum(&mut self, u: &Series, v: &Series, chart: &mut Chart) -> bool {
        let mut gap = Sum::BLANK;
        let cancelled = chart.cancelled;
        gap.copy(&v.growth);
        gap.add_multiple(&u.growth, constant_term(-Ball::ONE), chart);
        chart.cancelled = cancelled;
        self.copy(u);
        !u.factor.is_zero() && add_flattened(&mut self.factor, &gap, &v.factor, chart)
    }

    pub fn set_sum(&mut self, u: &Series, v: &Series, chart: &mut Chart) {
        if !self.set_ordered_sum(u, v, chart) && !self.set_ordered_sum(v, u, chart) {
            self.set(Term::ZERO);
            let first = add_flattened(&mut self.factor, &u.growth, &u.factor, chart);
            let both = first && add_flattened(&mut self.factor, &v.growth, &v.factor, chart);
            self.require(both);
        }
    }

    fn set_offset(&mut self, u: &Series, by: Ball, chart: &mut Chart) {
        let mut constant = Series::BLANK;
        constant.set(constant_term(by));
        self.set_sum(u, &constant, chart);
    }

    fn set_difference(&mut self, u: &Series, v: &Series, chart: &mut Chart) {
        let mut negated = Series::BLANK;
        negated.set(Term::ZERO);
        negated.set_multiple(v, -Ball::ONE, chart);
        self.set_sum(u, &negated, chart);
    }

    /// Keeps only a bound on the size.
    fn set_blurred(&mut self, u: &Series, chart: &Chart) {
        self.copy(u);
        self.factor.clear();
        self.factor.rest = u.factor.envelope(chart);
    }

    fn set_branch(&mut self, guard: &Series, v: &Series, w: &Series, chart: &mut Chart) {
        let mut above = Series::BLANK;
        let mut below = Series::BLANK;
        let sign = guard.factor.floor(chart).sign();
        if sign > 0.0 {
            self.copy(v);
        } else if sign < 0.0 || guard.factor.is_zero() {
            self.copy(w);
        } else if v.standing == Standing::Known && w.standing == Standing::Known {
            above.set_blurred(v, chart);
            below.set_blurred(w, chart);
            self.set_sum(&above, &below, chart);
        } else {
            self.require(false);
        }
    }

    fn set_line(&mut self, a: Ball, b: Ball, approach: &Approach, chart: &mut Chart) {
        let slope = a * Ball::near(approach.unit, if approach.rough { U } else { 0.0 });
        let power = if approach.tail { -Ball::ONE } else { Ball::ONE };
        self.set(constant_term((a * approach.origin).settled_sum(b)));
        self.factor.push(monomial(slope, power, 0.0), chart);
    }
}

fn step_on_series(
    step: Step,
    slots: &[Ball],
    tables: &[f64],
    approach: &Approach,
    chart: &mut Chart,
    series: &mut Room<Series, REGISTERS>,
) {
    let (out, u, v, w) = series.operands(step.out, step.u, step.v, step.w);
    let a = slots[step.a as usize];
    out.set(Term::ZERO);
    if lacks_number(step, slots) {
        out.standing = Standing::NotReal;
        return;
    }
    if u.standing != Standing::Known {
        out.standing = u.standing;
        return;
    }
    if v.standing != Standing::Known && step.code != Code::Select {
        out.standing = v.standing;
        return;
    }
    match step.code {
        Code::Constant => out.set(constant_term(a)),
        Code::Line | Code::Phase => out.set_line(a, slots[step.b as usize], approach, chart),
        Code::Scale => out.set_multiple(u, a, chart),
        Code::Offset => out.set_offset(u, a, chart),
        Code::Add => out.set_sum(u, v, chart),
        Code::Sub => out.set_difference(u, v, chart),
        Code::Mul => out.set_product(u, v, chart),
        Code::Square => out.set_product(u, u, chart),
        Code::Recip => out.set_power(u, -Ball::ONE, chart),
        Code::Sqrt => out.set_power(u, Ball::exact(0.5), chart),
        Code::Pow => out.set_power(u, a, chart),
        Code::Exp => out.set_exp(u, chart),
        Code::Expm1 => out.set_expm1(u, chart),
        Code::Log => out.set_log(u, chart),
        Code::Log1p => out.set_log1p(u, chart),
        Code::Sin | Code::Cos => out.set_wave(u, step.code, chart),
        Code::Atan => out.set_atan(u, chart),
        Code::Erf | Code::Erfc => out.set_erf(u, step.code, chart),
        Code::Binet => out.set_binet(u, chart),
        Code::Besselj | Code::Bessely | Code::Besseli | Code::Laplace => {
            out.set_special(u, special_at(step.code, tables, a), chart)
        }
        Code::Floor => out.set_floor(u, chart),
        Code::Select => out.set_branch(u, v, w, chart),
    }
}

/// Sets `out` to the integrand's series.
pub fn expand(out: &mut Series, job: &mut Job, approach: &Approach, chart: &mut Chart) {
    let mut series: Room<Series, REGISTERS> = Room::new();
    series[0].set(Term::ZERO);
    job.work += 2 * chart.order * chart.order * job.program.step_count;
    for i in 0..job.program.step_count {
        step_on_series(
            job.program.steps[i],
            job.slots,
            job.program.tables,
            approach,
            chart,
            &mut series,
        );
    }
    out.copy(&series[job.program.steps[job.program.step_count - 1].out as usize]);
}
