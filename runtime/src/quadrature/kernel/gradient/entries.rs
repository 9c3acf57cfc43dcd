//! The derivatives of one integral, each by itself.

use super::super::adapt::Outcome;
use super::super::ball::Ball;
use super::super::lane::U;
use super::super::piece::UNDERFLOW;
use super::leibniz::{Tally, derivative_in};
use super::locate::locate_spot;
use super::point::{Tendency, limit_at, value_at};
use super::search::Stretch;
use super::system::{ABSENT, Bench, System};
use crate::Status;
use crate::math::{least, most};

/// At a zero of f, its error counts against f at this relative distance.
const BESIDE: f64 = 1.0 / 1024.0;

/// Adds the limit of f at a point, if its sides agree or only one of them is open to a limit.
/// Returns false if neither is.
fn add_limit(tally: &mut Tally, bench: &mut Bench, x: Ball) -> bool {
    let f = &bench.system.programs[0];
    let (left, right) = (limit_at(f, bench.slots, x, -1.0), limit_at(f, bench.slots, x, 1.0));
    let both = left.tendency == Tendency::Finite && right.tendency == Tendency::Finite;
    if left.tendency == Tendency::Singular || right.tendency == Tendency::Singular {
        tally.fail(Status::NoDerivative);
    } else if left.tendency == Tendency::Unclear || right.tendency == Tendency::Unclear {
        tally.fail(Status::Inaccurate);
    } else if both && (left.value - right.value).sign() != 0.0 {
        tally.fail(Status::NoDerivative);
    } else if left.tendency == Tendency::Finite {
        tally.add_term(if both {
            left.value.widened(left.value - right.value)
        } else {
            left.value
        });
    } else if right.tendency == Tendency::Finite {
        tally.add_term(right.value);
    } else {
        return false;
    }
    true
}

/// The derivative in the upper limit, where that is x.
fn derivative_at(bench: &mut Bench, x: f64, other: f64) -> Outcome {
    let mut tally = Tally { sum: Ball::ZERO, size: 0.0, status: Status::Ok };
    let f = &bench.system.programs[0];
    if !x.is_finite() {
        return tally.outcome(f.tolerance);
    }
    if !bench.load(0, ABSENT) {
        tally.fail(Status::BadParameter);
        return tally.outcome(f.tolerance);
    }
    let plain = value_at(f, bench.slots, Ball::exact(x), false);
    if !plain.hi.is_nan() && plain.error() <= f.tolerance * plain.lower().value() + UNDERFLOW {
        tally.add_term(plain);
    } else if !add_limit(&mut tally, bench, Ball::exact(x)) {
        // A limit a few ulps past the end of the real domain stands for that end.
        let slip = 10.0 * U * x.abs();
        let end = locate_spot(bench, ABSENT, Stretch { lo: x - slip, hi: x + slip }).x;
        bench.load(0, ABSENT);
        if end.hi.is_nan() || !add_limit(&mut tally, bench, end) {
            tally.fail(Status::NoDerivative);
        }
    }
    if tally.sum.error() > f.tolerance * tally.size + UNDERFLOW {
        let step = BESIDE * least((other - x).abs(), if x == 0.0 { 1.0 } else { x.abs() });
        let beside = Ball::exact(x) + Ball::exact(step.copysign(other - x));
        tally.size = most(value_at(f, bench.slots, beside, true).lower().value(), tally.size);
    }
    tally.outcome(f.tolerance)
}

/// The status to report of two: the first that is a failure, where any other goes before `Inaccurate`.
pub fn graver(first: Status, second: Status) -> Status {
    let yields = first == Status::Ok || (first == Status::Inaccurate && second != Status::Ok);
    if yields { second } else { first }
}

/// Sets those places of `out` that are NaN to the derivatives of an integral: in a and b if `limits`,
/// and then in each parameter. `value` and `status` are the integral's own; where it has no value,
/// they are all NaN.
#[allow(clippy::too_many_arguments)]
pub fn differentiate<'a>(
    system: &'a System<'a>,
    params: &'a [f64],
    kept: &'a mut [Ball],
    slots: &'a mut [Ball],
    a: f64,
    b: f64,
    value: f64,
    status: Status,
    limits: bool,
    out: &mut [f64],
) -> Status {
    let mut bench = Bench { system, params, kept, slots, velocity: Ball::ZERO, passes: 0 };
    let (first, mut worst) = (if limits { 2 } else { 0 }, status);
    for i in 0..first + system.param_count {
        if !value.is_finite() {
            out[i] = f64::NAN;
        } else if i >= first && a == b {
            out[i] = 0.0;
        } else if i == 1 && limits && a == b && !out[0].is_nan() {
            out[i] = 0.0 - out[0];
        } else if out[i].is_nan() {
            let found = if i >= first {
                derivative_in(&mut bench, i - first, least(a, b), most(a, b))
            } else if i == 0 {
                derivative_at(&mut bench, a, b)
            } else {
                derivative_at(&mut bench, b, a)
            };
            let falls = if i < first { i == 0 } else { a > b };
            out[i] = if falls && !found.value.is_nan() { 0.0 - found.value } else { found.value };
            worst = graver(worst, found.status);
        }
    }
    worst
}
