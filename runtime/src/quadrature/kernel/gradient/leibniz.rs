//! The derivative in one parameter p, by Leibniz's rule.
//!
//! It is the integral of df/dp, and for each jump that moves with the velocity v, v times the fall of
//! f there. Where f is unbounded at a point that moves, df/dp has no integral. A window from l to r
//! then moves along with the point, and gives the integral of df/dp + v df/dx, which is no more
//! singular than f, less v (f(r) - f(l)).

use super::super::adapt::Outcome;
use super::super::ball::Ball;
use super::super::entries::one;
use super::super::lane::U;
use super::super::piece::UNDERFLOW;
use super::super::program::has_waves;
use super::locate::{Spot, locate_spot};
use super::point::{Tendency, limit_at, past_whole, value_at};
use super::search::{MOST_PASSES, Stretch, first_suspect, first_zone};
use super::system::{ABSENT, Bench, Level};
use crate::Status;
use crate::math::{least, most};

/// The parts of a derivative so far.
pub struct Tally {
    pub sum: Ball,
    /// Bounds from below the integral of |df/dp|, with the sizes of the terms from jumps.
    pub size: f64,
    /// The first failure.
    pub status: Status,
}

impl Tally {
    pub fn fail(&mut self, status: Status) {
        if self.status == Status::Ok {
            self.status = status;
        }
    }

    pub fn add_term(&mut self, term: Ball) {
        self.sum = self.sum + term;
        self.size += term.lower().value();
    }

    fn add_integral(&mut self, part: Outcome) {
        if part.value.is_finite() {
            self.sum = self.sum + Ball::exact(part.value).widened(Ball::exact(part.error));
            self.size += part.size;
        } else if part.status == Status::Inaccurate || part.status == Status::Overflow {
            self.fail(part.status);
        } else {
            self.fail(Status::NoDerivative);
        }
    }

    /// As for an integral, the value is NaN unless six digits are proved.
    pub fn outcome(&self, tolerance: f64) -> Outcome {
        let (value, error, size) = (self.sum.value(), self.sum.error(), self.size);
        let mut outcome = Outcome { value: f64::NAN, error, size, status: self.status };
        if self.status != Status::Ok {
            return outcome;
        }
        if value.abs() == f64::INFINITY {
            outcome.status = Status::Overflow;
        } else if error <= tolerance * size + 1e4 * UNDERFLOW && !value.is_nan() {
            outcome.value = value;
        } else {
            outcome.status = Status::Inaccurate;
            outcome.value = if error <= 1e-6 * size { value } else { f64::NAN };
        }
        outcome
    }
}

/// Whether a derivative has cancelled so far that doubles leave it few digits of its own, and not so
/// far that double-doubles would too.
pub fn is_worth_refining(value: f64, size: f64) -> bool {
    value.abs() < 1e-4 * size && value.abs() > 1e-10 * size
}

fn integral_of(bench: &mut Bench, index: usize, nudged: usize, lo: f64, hi: f64) -> Outcome {
    let defined = bench.load(index, nudged);
    let mut program = bench.system.programs[index];
    // With a nudge, all that is asked for is a bound.
    program.tolerance = if nudged == ABSENT { 0.99 * program.tolerance } else { 0.5 };
    let found = one(&program, bench.slots, defined, lo, hi, false);
    if nudged != ABSENT || !is_worth_refining(found.value, found.size) {
        return found;
    }
    // By default no rule in doubles then passes.
    program.tolerance = most(1e-5 * program.tolerance, 0.1 * U);
    let again = one(&program, bench.slots, defined, lo, hi, false);
    if again.error < found.error { Outcome { size: found.size, ..again } } else { found }
}

/// Whether the parameter is just where a switch that is free of x turns.
fn turns_a_switch(bench: &mut Bench, param: usize) -> bool {
    for j in 0..bench.system.guard_count {
        let guard = bench.system.guards[j];
        if guard.slope == ABSENT && guard.moves_with(param) && bench.load(guard.value, ABSENT) {
            let value =
                value_at(&bench.system.programs[guard.value], bench.slots, Ball::ZERO, true);
            let gap = if guard.level == Level::Whole { past_whole(value) } else { value };
            if gap.sign() == 0.0 {
                return true;
            }
        }
    }
    false
}

/// A window around a zone, within `room`, that holds no other such point; empty if none is found.
fn window_around(bench: &mut Bench, zone: Stretch, room: Stretch) -> Stretch {
    let (middle, gap) = (0.5 * zone.lo + 0.5 * zone.hi, 4.0 * (zone.hi - zone.lo + zone.grain()));
    let mut reach = 0.5 * least(least(middle - room.lo, room.hi - middle), most(middle.abs(), 1.0));
    while reach > 4.0 * gap {
        let before = Stretch { lo: middle - reach, hi: middle - gap };
        let after = Stretch { lo: middle + gap, hi: middle + reach };
        if first_suspect(bench, ABSENT, before).is_empty()
            && first_suspect(bench, ABSENT, after).is_empty()
        {
            // Half of it, so that its ends are clear of the next point too.
            return Stretch { lo: middle - 0.5 * reach, hi: middle + 0.5 * reach };
        }
        reach /= 8.0;
    }
    Stretch { lo: 1.0, hi: 0.0 }
}

/// Adds the derivative of the integral over a window whose singular point has this velocity.
fn add_window(tally: &mut Tally, bench: &mut Bench, param: usize, window: Stretch, velocity: Ball) {
    let f = &bench.system.programs[0];
    bench.load(0, ABSENT);
    tally.add_term(velocity * value_at(f, bench.slots, Ball::exact(window.lo), true));
    tally.add_term(-velocity * value_at(f, bench.slots, Ball::exact(window.hi), true));
    bench.velocity = velocity;
    let carried = bench.system.partials[param].carried;
    tally.add_integral(integral_of(bench, carried, ABSENT, window.lo, window.hi));
}

/// Adds the term of a point that moves, unless that needs a window. Returns whether it does.
fn add_jump(tally: &mut Tally, bench: &mut Bench, spot: Spot, range: Stretch) -> bool {
    let f = &bench.system.programs[0];
    bench.load(0, ABSENT);
    let (left, right) =
        (limit_at(f, bench.slots, spot.x, -1.0), limit_at(f, bench.slots, spot.x, 1.0));
    let is_singular = left.tendency == Tendency::Singular || right.tendency == Tendency::Singular;
    // At an end of the real domain the limit can only stay behind, and the derivative is one-sided.
    let is_end = left.tendency == Tendency::Barred || right.tendency == Tendency::Barred;
    let on_limit = (spot.x - Ball::exact(range.lo)).sign() == 0.0
        || (spot.x - Ball::exact(range.hi)).sign() == 0.0;
    let fall = left.value.settled_sum(-right.value);
    if left.tendency == Tendency::Unclear || right.tendency == Tendency::Unclear {
        tally.fail(Status::Inaccurate);
    } else if is_singular && !is_end && !on_limit {
        return true;
    } else if is_singular || (on_limit && !is_end && !fall.is_zero()) {
        tally.fail(Status::NoDerivative);
    } else if !is_end {
        tally.add_term(fall * spot.velocity);
    }
    false
}

/// Whether the integral of df/dp also converges for all p nearby, where there is cause for doubt:
/// (1 - cos px)/x^2 has the integral |p| pi/2, and yet df/dp is zero at p = 0. `last` is the size
/// of the furthest point that moves, or negative if there is none.
fn is_uniform(bench: &mut Bench, param: usize, lo: f64, hi: f64, last: f64) -> bool {
    let index = bench.system.partials[param].plain;
    let is_special = bench.is_special(index, param);
    if is_special && last < 0.0 {
        return integral_of(bench, index, param, lo, hi).value.is_finite();
    }
    if !is_special && !has_waves(&bench.system.programs[index]) {
        return true;
    }
    let start = most(2.0 * last, 1.0);
    (hi < f64::INFINITY || integral_of(bench, index, param, most(start, lo), hi).value.is_finite())
        && (lo > f64::NEG_INFINITY
            || integral_of(bench, index, param, lo, least(-start, hi)).value.is_finite())
}

/// The derivative in a parameter of the integral from `lo` up to `hi`, which is finite.
pub fn derivative_in(bench: &mut Bench, param: usize, lo: f64, hi: f64) -> Outcome {
    let mut tally = Tally { sum: Ball::ZERO, size: 0.0, status: Status::Ok };
    let partial = bench.system.partials[param];
    let mut moves = false;
    for j in 0..bench.system.guard_count {
        moves = moves || bench.system.guards[j].moves_with(param);
    }
    if moves && (turns_a_switch(bench, param) || !bench.keep(param)) {
        tally.fail(Status::NoDerivative);
    }
    let range = Stretch { lo: most(lo, -f64::MAX), hi: least(hi, f64::MAX) };
    // Where the search and the integral of df/dp have got to.
    let (mut searched, mut summed, mut last) = (range.lo, lo, -1.0);
    bench.passes = 0;
    while moves && searched < range.hi && tally.status == Status::Ok {
        let room = Stretch { lo: searched, hi: range.hi };
        let zone = first_zone(bench, param, room);
        if zone.is_empty() {
            break;
        }
        let spot = locate_spot(bench, param, zone);
        tally.fail(if bench.passes > MOST_PASSES { Status::Inaccurate } else { spot.status });
        searched = zone.hi;
        if tally.status == Status::Ok && !spot.velocity.is_zero() {
            last = most(spot.x.bound() + U, last);
            if add_jump(&mut tally, bench, spot, range) {
                let window = window_around(bench, zone, room);
                if window.is_empty() || partial.carried == ABSENT || partial.plain == ABSENT {
                    tally.fail(Status::Inaccurate);
                } else {
                    tally.add_integral(integral_of(
                        bench,
                        partial.plain,
                        ABSENT,
                        summed,
                        window.lo,
                    ));
                    add_window(&mut tally, bench, param, window, spot.velocity);
                    searched = window.hi;
                    summed = window.hi;
                }
            }
        }
    }
    if tally.status == Status::Ok && partial.plain != ABSENT {
        tally.add_integral(integral_of(bench, partial.plain, ABSENT, summed, hi));
        if tally.status == Status::Ok && !is_uniform(bench, param, lo, hi, last) {
            tally.fail(Status::Inaccurate);
        }
    }
    tally.outcome(bench.system.programs[0].tolerance)
}
