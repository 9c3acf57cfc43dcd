//! The one point in a narrow zone at which guards are at their levels, and how fast it moves.
//!
//! A guard g that is analytic there, with a slope of one sign, has one root, whose velocity is
//! -(dg/dp)/(dg/dx). All such guards must agree on both. Any other guard must be shown to stay clear
//! of its level at that point, or to reach it there whatever the parameter is.

use super::super::ball::Ball;
use super::super::enclosure::Enclosure;
use super::super::lane::nearest_integer;
use super::point::{Tendency, limit_at, past_whole, value_at};
use super::search::{Stretch, enclose_stretch, may_reach};
use super::system::{ABSENT, Bench, Guard, Level};
use crate::Status;
use crate::math::{least, most};

/// A guard that jumps is clear of its level if it keeps this share of its range away from it.
const CLEARANCE: f64 = 1e-6;

/// With the status `Ok`, `x` is NaN if there is no such point.
#[derive(Clone, Copy)]
pub struct Spot {
    pub status: Status,
    pub x: Ball,
    pub velocity: Ball,
}

fn loaded_at(bench: &Bench, index: usize, x: Ball) -> Ball {
    value_at(&bench.system.programs[index], bench.slots, x, true)
}

/// The least size of a guard's slope around a zone, if it has one root there at most; else zero.
fn least_slope(bench: &mut Bench, guard: Guard, around: Stretch) -> f64 {
    bench.load(guard.value, ABSENT);
    let range = enclose_stretch(bench, guard.value, around);
    if range.flaw > 0.0
        || (guard.level == Level::Whole && range.hi - range.lo > 0.5)
        || !bench.load(guard.slope, ABSENT)
    {
        return 0.0;
    }
    let slope = enclose_stretch(bench, guard.slope, around);
    if slope.flaw > 0.0 { 0.0 } else { most(most(slope.lo, -slope.hi), 0.0) }
}

/// The root of such a guard in the zone, by Newton's method. Where a double cannot be told from it,
/// that double.
fn root_in(
    bench: &mut Bench,
    guard: Guard,
    zone: Stretch,
    around: Stretch,
    least_slope: f64,
) -> Spot {
    let mut spot = Spot { status: Status::Ok, x: Ball::NAN, velocity: Ball::ZERO };
    let mut x = Ball::exact(if zone.holds(0.0) { 0.0 } else { 0.5 * zone.lo + 0.5 * zone.hi });
    bench.load(guard.slope, ABSENT);
    let slope = loaded_at(bench, guard.slope, x);
    bench.load(guard.value, ABSENT);
    let mut gap = loaded_at(bench, guard.value, x);
    let level =
        Ball::exact(if guard.level == Level::Whole { nearest_integer(gap.value()) } else { 0.0 });
    let before = loaded_at(bench, guard.value, Ball::exact(zone.lo)) - level;
    let after = loaded_at(bench, guard.value, Ball::exact(zone.hi)) - level;
    if before.sign() * after.sign() > 0.0 {
        return spot;
    }
    gap = gap - level;
    for _ in 0..12 {
        if gap.sign() == 0.0 {
            break;
        }
        x = (x - gap / slope).midpoint();
        gap = loaded_at(bench, guard.value, x) - level;
    }
    let nearest = Ball::exact(x.value());
    let is_double =
        (loaded_at(bench, guard.value, nearest) - level).vanishes_beside(nearest * slope);
    spot.x = if is_double { nearest } else { x.widened(gap.over(least_slope)) };
    if spot.x.hi.is_nan() || !around.holds(x.value()) {
        spot.status = Status::Inaccurate;
    }
    spot
}

fn velocity_of(bench: &mut Bench, guard: Guard, param: usize, x: Ball) -> Ball {
    if !guard.moves_with(param) {
        return Ball::ZERO;
    }
    bench.load(guard.slope, ABSENT);
    let slope = loaded_at(bench, guard.slope, x);
    let defined = bench.load(guard.rate(param), ABSENT);
    if defined { -loaded_at(bench, guard.rate(param), x) / slope } else { Ball::NAN }
}

/// Whether a guard with no simple root in the zone, and this range there, adds nothing to the spot.
fn is_idle(
    bench: &mut Bench,
    guard: Guard,
    param: usize,
    spot: Spot,
    zone: Stretch,
    range: Enclosure,
) -> bool {
    let rests = spot.velocity.is_zero();
    let may_stay = rests && !(guard.moves_with(param) && bench.is_special(guard.value, param));
    let is_thin = zone.hi - zone.lo < 1e5 * zone.grain();
    let mut idle = bench.load(guard.value, if rests { param } else { ABSENT });
    for k in 0..2 {
        let side = if k == 0 { -1.0 } else { 1.0 };
        let limit = limit_at(&bench.system.programs[guard.value], bench.slots, spot.x, side);
        let gap = if guard.level == Level::Whole { past_whole(limit.value) } else { limit.value };
        let least_gap = CLEARANCE * least(range.hi - range.lo, f64::MAX);
        if limit.tendency == Tendency::Finite {
            let is_clear = is_thin && gap.lower().value() > least_gap;
            idle = idle && (is_clear || (may_stay && gap.is_zero()));
        } else {
            idle = idle && limit.tendency != Tendency::Unclear && guard.level == Level::Zero;
        }
    }
    idle
}

/// The point in a zone, and its velocity in `param`, which may be absent.
pub fn locate_spot(bench: &mut Bench, param: usize, zone: Stretch) -> Spot {
    let mut spot = Spot { status: Status::Ok, x: Ball::NAN, velocity: Ball::ZERO };
    let around = Stretch { lo: zone.lo - zone.grain(), hi: zone.hi + zone.grain() };
    // First the guards with simple roots, and then the others.
    for round in 0..2 {
        for j in 0..bench.system.guard_count {
            let guard = bench.system.guards[j];
            if spot.status == Status::Ok && guard.slope != ABSENT && bench.load(guard.value, param)
            {
                let range = enclose_stretch(bench, guard.value, zone);
                let slope = if may_reach(range, guard.level) {
                    least_slope(bench, guard, around)
                } else {
                    -1.0
                };
                if round == 0 && slope > 0.0 {
                    let mut root = root_in(bench, guard, zone, around, slope);
                    if !root.x.hi.is_nan() {
                        root.velocity = velocity_of(bench, guard, param, root.x);
                    }
                    spot = joined_spots(spot, root);
                } else if round == 1 && slope == 0.0 {
                    if spot.x.hi.is_nan() && zone.holds(0.0) {
                        spot.x = Ball::ZERO;
                    }
                    if spot.x.hi.is_nan() || !is_idle(bench, guard, param, spot, zone, range) {
                        spot.status = Status::Inaccurate;
                    }
                }
            }
        }
    }
    spot
}

/// Points that meet and move apart leave a corner in the integral, as a rule.
fn joined_spots(first: Spot, second: Spot) -> Spot {
    if second.velocity.hi.is_nan() {
        return Spot { status: Status::NoDerivative, ..second };
    }
    if first.x.hi.is_nan() || second.status != Status::Ok {
        return second;
    }
    if second.x.hi.is_nan() {
        return first;
    }
    if (first.x - second.x).sign() != 0.0 {
        return Spot { status: Status::Inaccurate, ..first };
    }
    if (first.velocity - second.velocity).sign() != 0.0 {
        return Spot { status: Status::NoDerivative, ..first };
    }
    first
}
