//! Kinks, jumps and singular points: narrowed by enclosures, and found exactly where that matters.
//!
//! A kink or a jump is cut out with a sliver of a few ulps, whose integral is bounded and as a rule
//! negligible. A singular point is the zero of some step of the program; it is found on balls and
//! becomes the origin of the pieces on both sides.

use super::ball::Ball;
use super::enclose::{Cover, Pass};
use super::enclosure::{LANES, UNREAL};
use super::job::Job;
use super::lane::{TINY, U, log2_above, nearest_integer};
use super::panel::bound_from_bits;
use super::piece::{Piece, Stage, Task};
use super::precise::{run_on_balls, step_on_balls};
use super::program::{Code, REGISTERS, has_waves};
use super::room::Room;
use super::survey::{Survey, enclose_between, even_edges};
use crate::math::{least, most};

/// A stretch of a piece.
#[derive(Clone, Copy)]
struct Zone {
    lo: f64,
    hi: f64,
}

/// The width below which enclosures on this piece tell nothing apart, at y.
fn resolution(piece: &Piece, y: f64) -> f64 {
    16.0 * U * y + 1e-300 + if y == 0.0 { 1e-18 * piece.hi } else { 0.0 }
}

/// Narrows a zone to the zero of a line among the first `count` steps, if it holds one. That is most
/// often the cause of a flaw, and a cut there does no harm if it is not.
fn find_line_zero(job: &Job, piece: &Piece, zone: &mut Zone, count: usize) -> bool {
    for i in 0..if piece.origin.is_zero() { count } else { 0 } {
        let step = job.program.steps[i];
        let y =
            -piece.side * job.slots[step.b as usize].value() / job.slots[step.a as usize].value();
        if step.code == Code::Line && y > 0.0 && y >= zone.lo && y <= zone.hi {
            zone.lo = most(y - 0.5 * resolution(piece, y), zone.lo);
            zone.hi = least(y + 0.5 * resolution(piece, y), zone.hi);
            return true;
        }
    }
    false
}

/// Narrows a zone on which the first `count` steps have a flaw to a few ulps, or to nothing.
fn narrow(job: &mut Job, piece: &Piece, zone: &mut Zone, count: usize) -> bool {
    let mut lanes = Survey::BLANK;
    let mut first_round = true;
    while zone.hi - zone.lo > 2.0 * resolution(piece, zone.lo) {
        even_edges(&mut lanes.edges, zone.lo, zone.hi);
        if first_round {
            // Trouble is most often at an end.
            lanes.edges[1] = least(zone.lo + resolution(piece, zone.lo), lanes.edges[1]);
            lanes.edges[LANES - 1] =
                most(zone.hi - resolution(piece, zone.hi), lanes.edges[LANES - 1]);
        }
        let edges = &lanes.edges;
        let result = enclose_between(job, piece, zone.lo, edges, &edges[1..], Pass::Real, count);
        let flaw = &job.enclosures[result].flaw;
        let mut first = 0;
        while first < LANES && !(flaw[first] > 0.0 && flaw[first] < UNREAL) {
            first += 1;
        }
        if first == LANES {
            return false;
        }
        let mut end = first + 1;
        if first_round && first > 0 && flaw[LANES - 1] > 0.0 && flaw[LANES - 1] < UNREAL {
            first = LANES - 1;
            end = LANES;
        }
        while end < LANES.min(first + 4)
            && flaw[end] > 0.0
            && flaw[end] < UNREAL
            && !(first_round && first == 0)
        {
            end += 1;
        }
        zone.lo = edges[first];
        zone.hi = edges[end];
        first_round = false;
    }
    true
}

/// How far from y, in this direction, rounding still hides the sign of what causes the flaw.
fn blur(job: &mut Job, piece: &Piece, y: f64, direction: f64, count: usize) -> f64 {
    let mut points = Cover::BLANK;
    let mut distance = resolution(piece, y);
    let room = if direction > 0.0 { piece.hi - y } else { y - piece.lo };
    while distance < room {
        let mut next = distance;
        for i in 0..LANES {
            points.lo[i] = y + direction * least(next, room);
            next *= 4.0;
        }
        let result = enclose_between(job, piece, y, &points.lo, &points.lo, Pass::Real, count);
        for i in 0..LANES {
            let flaw = job.enclosures[result].flaw[i];
            if flaw == 0.0 || flaw >= UNREAL {
                return least(2.0 * distance, room);
            }
            distance *= 4.0;
        }
    }
    room
}

/// The part of a piece on a zone, with a bound. It is `Stuck` if it has a flaw that is no switch.
fn sliver(job: &mut Job, piece: &Piece, zone: Zone) -> Piece {
    let mut lanes = Survey::BLANK;
    even_edges(&mut lanes.edges, zone.lo, zone.hi);
    let (edges, count) = (&lanes.edges, job.program.step_count);
    let result = enclose_between(job, piece, zone.lo, edges, &edges[1..], Pass::Lenient, count);
    let f = &job.enclosures[result];
    let (mut top, mut flaw) = (f64::NEG_INFINITY, 0.0);
    for i in 0..LANES {
        top = most(f.most[i], top);
        flaw = most(f.flaw[i], flaw);
    }
    let bound = bound_from_bits(top + log2_above(zone.hi - zone.lo));
    piece.part(zone.lo, zone.hi, bound, if flaw > 0.0 { Stage::Stuck } else { Stage::Sliver })
}

/// The `sliver` that was just made, with the middle of its range for a value. Across a kink the
/// integrand hardly changes, so that is far sharper, and the kink need not be found exactly.
fn centred(job: &Job, sliver: Piece) -> Piece {
    let f = &job.enclosures[job.program.steps[job.program.step_count - 1].out as usize];
    let (mut lo, mut hi, width) = (f64::INFINITY, f64::NEG_INFINITY, sliver.hi - sliver.lo);
    for i in 0..LANES {
        lo = least(f.lo[i], lo);
        hi = most(f.hi[i], hi);
    }
    let bound = width * (0.501 * (hi - lo) + 4.0 * U * (lo.abs() + hi.abs()) + TINY) + TINY;
    if sliver.stage == Stage::Sliver && lo <= hi && bound < sliver.bound {
        return Piece { value: width * (0.5 * lo + 0.5 * hi), bound, ..sliver };
    }
    sliver
}

/// Whether the flaw on the first lane stays however close to the origin one looks, and is no switch.
pub fn is_singular_at_origin(job: &mut Job, piece: &Piece, survey: &Survey) -> bool {
    sliver(job, piece, Zone { lo: 0.0, hi: most(1e-17 * survey.edges[1], 1e-300) }).stage
        == Stage::Stuck
}

/// How to approach a singular point beside which the integral has this bound. Where the integrand is
/// bounded, and cannot oscillate without end, the last part is simply left out.
pub fn stage_of_end(job: &Job, bound: f64) -> Stage {
    let calm = bound < f64::INFINITY && !has_waves(job.program);
    if calm { Stage::Graded } else { Stage::End }
}

/// A point where a register, after so many steps, passes a level.
#[derive(Clone, Copy)]
struct Crossing {
    count: usize,
    register: u16,
    level: Ball,
}

/// The first step that changes its sign, or its floor, on the zone; `count` is 0 if there is none.
fn first_crossing(job: &mut Job, piece: &Piece, zone: Zone) -> Crossing {
    let mut left: Room<Ball, REGISTERS> = Room::new();
    let mut right: Room<Ball, REGISTERS> = Room::new();
    let (from, to) = (Ball::exact(piece.side * zone.lo), Ball::exact(piece.side * zone.hi));
    left[0] = from;
    right[0] = to;
    job.work += 4 * job.program.step_count;
    for i in 0..job.program.step_count {
        let step = job.program.steps[i];
        let p = step_on_balls(job.program, step, job.slots, piece.origin, from, &mut left);
        let q = step_on_balls(job.program, step, job.slots, piece.origin, to, &mut right);
        if step.code == Code::Floor && (p - q).sign() != 0.0 {
            return Crossing { count: i, register: step.u, level: if p.hi > q.hi { p } else { q } };
        }
        if p.sign() * q.sign() < 0.0 {
            return Crossing { count: i + 1, register: step.out, level: Ball::ZERO };
        }
    }
    Crossing { count: 0, register: 0, level: Ball::ZERO }
}

fn height(job: &mut Job, piece: &Piece, crossing: Crossing, y: Ball) -> Ball {
    run_on_balls(job, crossing.count, crossing.register, piece.origin, y.times(piece.side))
        - crossing.level
}

/// A ball, in y, that holds the crossing: by the secant method, and then two signs. Where a double
/// cannot be told from it, that double.
fn find_crossing(job: &mut Job, piece: &Piece, zone: Zone, crossing: Crossing) -> Ball {
    let (lo, hi) = (Ball::exact(zone.lo), Ball::exact(zone.hi));
    if zone.lo < piece.hi
        && piece.hi < zone.hi
        && height(job, piece, crossing, Ball::exact(piece.hi)).is_zero()
    {
        return Ball::exact(piece.hi);
    }
    let start = height(job, piece, crossing, lo);
    let run = ((hi - lo) / (height(job, piece, crossing, hi) - start)).midpoint();
    let mut y = (lo - start * run).midpoint();
    let mut gap = height(job, piece, crossing, Ball::exact(y.value()));
    if gap.vanishes_beside(y / run) {
        return Ball::exact(y.value());
    }
    for _ in 0..12 {
        gap = height(job, piece, crossing, y);
        if gap.sign() == 0.0 || (gap * run).most_bits() < y.most_bits() - 103.0 {
            break;
        }
        y = (y - gap * run).midpoint();
    }
    let radius = (gap * run).upper().times(4.0) + y.upper().shifted(-102.0);
    let before = height(job, piece, crossing, y - radius);
    let after = height(job, piece, crossing, y + radius);
    if before.sign() * after.sign() < 0.0 { y.widened(radius) } else { Ball::NAN }
}

/// The singular point in a zone or just beyond the end of the piece, in y; NaN if none is found.
fn find_point(job: &mut Job, piece: &Piece, zone: Zone) -> Ball {
    let width = zone.hi - zone.lo;
    let lo = if zone.lo == piece.lo { zone.lo - width } else { zone.lo };
    let wider = Zone { lo, hi: if zone.hi == piece.hi { zone.hi + width } else { zone.hi } };
    let crossing = first_crossing(job, piece, wider);
    if crossing.count > 0 {
        return find_crossing(job, piece, wider, crossing);
    }
    // A zero with no change of sign can only be guessed.
    let whole = nearest_integer(zone.hi);
    if piece.origin.is_zero() && whole >= zone.lo && whole <= zone.hi {
        return Ball::exact(whole);
    }
    Ball::NAN
}

/// Pushes what lies between the point at y = `point` and the end of the piece in one direction.
fn push_side(
    task: &mut Task,
    job: &mut Job,
    piece: &Piece,
    point: Ball,
    direction: f64,
    stage: Stage,
) {
    let y = point.value();
    let (near, far) = (
        if direction > 0.0 { piece.lo } else { piece.hi },
        if direction > 0.0 { piece.hi } else { piece.lo },
    );
    let mut length = (Ball::exact(far) - point).times(direction);
    if length.sign() <= 0.0 {
        return;
    }
    // The new origin serves only as far as it is the nearer one, and the far end may be singular.
    let start = (Ball::exact(near) - point).times(direction);
    let short = length.bound() < 1e-12 * y || length.bound() < 4.0 * start.value();
    if !short && (!length.is_double() || length.bound() > 0.5 * y) {
        let cut = y + direction * 0.5 * least(length.value(), y);
        length = (Ball::exact(cut) - point).times(direction);
        task.push(piece.part(
            least(cut, far),
            most(cut, far),
            piece.whole_bound(),
            Stage::Doubtful,
        ));
    }
    let mut end = Piece::between(
        piece.side * direction,
        0.0,
        length.value(),
        if short { Stage::End } else { stage },
    );
    end.origin = piece.origin + point.times(piece.side);
    end.lo = if start.sign() > 0.0 { start.value() } else { 0.0 };
    end.singular = true;
    end.ragged = short && !length.is_double();
    end.cancels = piece.cancels;
    if !short && !length.is_double() {
        let slip = 2.0 * (length.error() + U * end.hi);
        let seam = sliver(job, &end, Zone { lo: end.hi - slip, hi: end.hi + slip });
        task.push(Piece { stage: Stage::Stuck, ..seam });
    }
    task.push(end);
}

/// Cuts the piece at the point in the zone, and returns true if that is found.
fn cut_at_point(task: &mut Task, job: &mut Job, piece: &Piece, zone: Zone, stage: Stage) -> bool {
    let point = find_point(job, piece, zone);
    if point.sign() <= 0.0 {
        return false;
    }
    push_side(task, job, piece, point, -1.0, stage);
    push_side(task, job, piece, point, 1.0, stage);
    true
}

/// For a piece that is too narrow to halve, and not negligible.
pub fn open_sliver(task: &mut Task, job: &mut Job, piece: &Piece) {
    if !cut_at_point(task, job, piece, Zone { lo: piece.lo, hi: piece.hi }, Stage::End) {
        task.finish(piece);
    }
}

/// Cuts the piece at the flaw on the lanes from `first` up to `end`, unless that turns out to be
/// none. Returns whether it did.
pub fn cut_at_flaw(
    task: &mut Task,
    job: &mut Job,
    piece: &Piece,
    survey: &Survey,
    first: usize,
    end: usize,
) -> bool {
    let count = job.program.step_count + 1 - survey.flaw[first] as usize;
    let mut zone = Zone { lo: survey.edges[first], hi: survey.edges[end] };
    if !find_line_zero(job, piece, &mut zone, count) && !narrow(job, piece, &mut zone, count) {
        return false;
    }
    let at_origin = zone.lo == 0.0 || (piece.singular && zone.lo == piece.lo);
    if !at_origin {
        zone.lo = most(zone.lo - blur(job, piece, zone.lo, -1.0, count), piece.lo);
    }
    zone.hi = least(zone.hi + blur(job, piece, zone.hi, 1.0, count), piece.hi);
    let middle = sliver(job, piece, zone);
    let (stage, sharper) = (stage_of_end(job, middle.bound), centred(job, middle));
    if middle.stage == Stage::Stuck {
        if at_origin {
            task.push(Piece { singular: true, stage, ..*piece });
            return true;
        }
        if zone.hi - zone.lo < 1e-5 * zone.hi && cut_at_point(task, job, piece, zone, stage) {
            return true;
        }
    }
    let mut left = survey.part(piece, 0, end);
    let mut right = survey.part(piece, first, LANES);
    left = left.part(piece.lo, zone.lo, left.bound, Stage::Doubtful);
    right = right.part(zone.hi, piece.hi, right.bound, Stage::Doubtful);
    task.push(if at_origin && middle.stage == Stage::Sliver {
        Piece { singular: true, stage: Stage::End, ..middle }
    } else {
        sharper
    });
    task.push(right);
    task.push(left);
    true
}
