//! A program at one point: its value on balls, and its limit from one side by its series.

use super::super::ball::{Ball, binade, times_two_to};
use super::super::enclose::Branches;
use super::super::enclosure::Enclosures;
use super::super::job::Job;
use super::super::lane::nearest_integer;
use super::super::precise::step_on_balls;
use super::super::program::{Code, Program, REGISTERS, SWITCHES};
use super::super::room::Room;
use super::super::sample::Samples;
use super::super::series::sum::{Chart, Sum, TERMS};
use super::super::series::{Approach, Series, Standing, expand};
use crate::math::most;

/// A series need hold only so many binades from its point, relative to that or, at zero, to 1.
const NEARNESS_BITS: f64 = -70.0;
const NEARNESS_TO_ZERO_BITS: f64 = -400.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Tendency {
    Finite,
    /// Unbounded, with a finite integral.
    Singular,
    /// Not real, or with no integral: no limit can lie on that side.
    Barred,
    Unclear,
}

/// What a function does as x nears a point. `value` is for one that is finite.
#[derive(Clone, Copy)]
pub struct Limit {
    pub tendency: Tendency,
    pub value: Ball,
}

/// How far a ball is from the nearest whole number.
pub fn past_whole(u: Ball) -> Ball {
    u - Ball::exact(nearest_integer(u.value()))
}

/// The value at x; NaN if a switch may turn there, unless `lenient`.
pub fn value_at(program: &Program, slots: &[Ball], x: Ball, lenient: bool) -> Ball {
    let mut balls: Room<Ball, REGISTERS> = Room::new();
    let mut value = Ball::NAN;
    balls[0] = Ball::ZERO;
    for i in 0..program.step_count {
        let step = program.steps[i];
        let u = balls[step.u as usize];
        let turns = (step.code == Code::Select && u.sign() == 0.0)
            || (step.code == Code::Floor && past_whole(u).sign() == 0.0);
        value = step_on_balls(program, step, slots, x, Ball::ZERO, &mut balls);
        if u.hi.is_nan() || (turns && !lenient) {
            value = Ball::NAN;
            balls[step.out as usize] = value;
        }
    }
    value
}

fn limit_of_series(series: &Series, chart: &mut Chart) -> Limit {
    let mut sum = Sum::BLANK;
    let mut limit = Limit { tendency: Tendency::Unclear, value: Ball::ZERO };
    if series.standing != Standing::Known || !series.flatten(&mut sum, chart) {
        let soars = series.standing == Standing::Known
            && series.soaring_floor(chart).coefficient.sign() != 0.0;
        if soars || series.standing == Standing::NotReal {
            limit.tendency = Tendency::Barred;
        }
        return limit;
    }
    for i in 0..sum.count {
        let term = sum.terms[i];
        if term.trend() < 0.0 {
            let leads = !sum.has_rest() || sum.rest.rank(&term) > 0.0;
            let integrable = (term.power + Ball::ONE).sign() > 0.0 || term.has_wave();
            if leads && term.coefficient.sign() != 0.0 {
                limit.tendency = if integrable { Tendency::Singular } else { Tendency::Barred };
            }
            return limit;
        }
        if term.trend() == 0.0 {
            limit.value = limit.value
                + if term.has_wave() { term.coefficient.blurred() } else { term.coefficient };
        }
    }
    let settles = !sum.has_rest() || (sum.rest.trend() > 0.0 && !sum.rest.coefficient.hi.is_nan());
    if settles && !limit.value.hi.is_nan() {
        limit.tendency = Tendency::Finite;
    }
    limit
}

/// The limit at x from below, if `side` is -1, or from above.
pub fn limit_at(program: &Program, slots: &[Ball], x: Ball, side: f64) -> Limit {
    if (side < 0.0 && x.value() <= program.first) || (side > 0.0 && x.value() >= program.last) {
        return Limit { tendency: Tendency::Barred, value: Ball::ZERO };
    }
    let mut enclosures: Room<Enclosures, REGISTERS> = Room::new();
    let mut branches: Room<Branches, SWITCHES> = Room::new();
    let mut samples: Room<Samples, REGISTERS> = Room::new();
    let mut job = Job {
        program,
        slots,
        enclosures: &mut enclosures,
        branches: &mut branches,
        samples: &mut samples,
        work: 0,
        rectangles: false,
    };
    let mut series = Series::BLANK;
    let bits = if x.value() == 0.0 {
        NEARNESS_TO_ZERO_BITS
    } else {
        most(binade(x.value().abs()) + NEARNESS_BITS, -1020.0)
    };
    let unit = times_two_to(1.0, bits);
    let approach = Approach { origin: x, unit: side * unit, tail: false, rough: false };
    let log_unit = Ball::LN_2.times(most(bits.abs(), 12.0));
    let mut limit = Limit { tendency: Tendency::Unclear, value: Ball::ZERO };
    // Two terms do, unless leading ones cancel.
    let mut order = 2;
    while limit.tendency == Tendency::Unclear && order <= TERMS {
        let mut chart = Chart { order, log_unit, chirp: Ball::ZERO, cancelled: false };
        expand(&mut series, &mut job, &approach, &mut chart);
        limit = limit_of_series(&series, &mut chart);
        order += TERMS - 2;
    }
    limit
}
