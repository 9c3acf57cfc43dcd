//! The ordinary panels, on *windows*: ranges on which the argument of each reading is proved to meet
//! one knot at most. The pieces on both sides of it go in the slots, so the knot is a kink or a jump
//! of the program like any other, whatever the argument is.

use super::super::adapt::cover_range;
use super::super::ball::Ball;
use super::super::enclose::{Branches, Cover, Pass, enclose};
use super::super::enclosure::{Enclosures, LANES, UNREAL};
use super::super::job::{Frame, Job, WORK_LIMIT};
use super::super::lane::{TINY, down, of_rank, rank_of, up};
use super::super::piece::Task;
use super::super::program::{Program, REGISTERS, SWITCHES, run_setup};
use super::super::room::Room;
use super::super::sample::Samples;
use super::model::{Model, Reading};

/// There may be so many windows, and so many more for each piece of the data.
const SPARE_WINDOWS: usize = 20_000;
const WINDOWS_FOR_A_PIECE: usize = 16;
/// What a window adds to the limit on work, for each step of the program.
const WORK_FOR_A_WINDOW: usize = 2_000;

/// What one integral has used.
#[derive(Clone, Copy)]
pub struct Budget {
    pub windows: usize,
    pub work: usize,
    /// False once the parameters are seen to leave the integrand undefined.
    pub defined: bool,
}

/// A window's upper end, and the first and the last region that an argument reaches on it. A region is
/// numbered by the knots below it: 0 lies below the data, 1 is the first piece, and so on.
#[derive(Clone, Copy)]
struct Window {
    to: f64,
    first: usize,
    last: usize,
}

/// Lengthens a window over those of eight lanes up to `to` that it can take. Returns the end of the
/// first that it cannot, or else `to`.
fn lengthen(window: &mut Window, job: &mut Job, reading: &Reading, to: f64) -> f64 {
    let mut cover = Cover::BLANK;
    let (start, count) = (rank_of(window.to), rank_of(to) - rank_of(window.to));
    // The lanes are uneven, so that windows do not end on round numbers, where poles tend to be.
    let stride = count / LANES as u64 - count / 301;
    for i in 0..LANES {
        let end = start + (i + 1) as u64 * if stride > 0 { stride } else { 1 };
        cover.lo[i] = if i == 0 { window.to } else { cover.hi[i - 1] };
        cover.hi[i] = if i == LANES - 1 || end - start > count { to } else { of_rank(end) };
        cover.im[i] = 0.0;
    }
    cover.scale = 0.0;
    let frame = Frame { origin: Ball::ZERO, anchor: 0.0, reach: window.to.abs() + to.abs() };
    let result = enclose(job, &frame, &cover, Pass::Lenient, job.program.step_count);
    let u = &job.enclosures[result];
    for i in 0..LANES {
        let real = u.flaw[i] < UNREAL;
        let first = if real { reading.knots_up_to(down(u.lo[i]) - TINY) } else { 0 };
        let last = if real { reading.knots_up_to(up(u.hi[i]) + TINY) } else { 0 };
        if last.max(window.last) > first.min(window.first) + 1 || (real && u.hi[i].is_nan()) {
            return cover.hi[i];
        }
        *window =
            Window { to: cover.hi[i], first: first.min(window.first), last: last.max(window.last) };
    }
    to
}

/// Nearly the longest window from `from`, up to `to`. It is empty if the argument passes two knots
/// between neighbouring doubles.
fn find_window(slots: &[Ball], reading: &Reading, from: f64, to: f64) -> Window {
    let mut enclosures: Room<Enclosures, REGISTERS> = Room::new();
    let mut branches: Room<Branches, SWITCHES> = Room::new();
    let mut samples: Room<Samples, REGISTERS> = Room::new();
    let mut job = Job {
        program: reading.argument,
        slots,
        enclosures: &mut enclosures,
        branches: &mut branches,
        samples: &mut samples,
        work: 0,
        rectangles: false,
    };
    let mut window = Window { to: from, first: reading.pieces + 1, last: 0 };
    let mut end = lengthen(&mut window, &mut job, reading, to);
    while rank_of(end) - rank_of(window.to) > 1 {
        if end - window.to < 0.25 * (window.to - from) && from.is_finite() {
            break;
        }
        end = lengthen(&mut window, &mut job, reading, end);
    }
    window
}

/// Sets a guard to p (u - k) for the knot with this index; or if p is 0, to `otherwise`.
fn set_guard(slots: &mut [Ball], at: usize, p: f64, knot: Ball, otherwise: f64) {
    slots[at] = Ball::exact(p);
    slots[at + 1] = if p == 0.0 { Ball::exact(otherwise) } else { knot.times(-p) };
}

fn set_window(slots: &mut [Ball], reading: &Reading, window: &Window) {
    let (first, last, pieces) = (window.first, window.last, reading.pieces);
    let knot = reading.number(reading.row(first.min(pieces)));
    let (left, right) = (first.max(1).min(pieces), last.max(1).min(pieces));
    let outwards = if first == 0 { -1.0 } else { 1.0 };
    let leaves = first < last && left == right;
    let outside = if first == left { -1.0 } else { 1.0 };
    set_guard(slots, reading.slot, if leaves { outwards } else { 0.0 }, knot, outside);
    set_guard(slots, reading.slot + 2, if left < right { 1.0 } else { 0.0 }, knot, -1.0);
    reading.set_piece(slots, 0, left - 1);
    reading.set_piece(slots, 1, right - 1);
}

/// Returns the work that it took.
fn cover_window(task: &mut Task, program: &Program, slots: &[Ball], lo: f64, hi: f64) -> usize {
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
        rectangles: !program.has_switches,
    };
    task.failures = 0;
    cover_range(task, &mut job, lo, hi);
    job.work
}

fn is_spent(budget: &Budget, model: &Model) -> bool {
    let mut windows = SPARE_WINDOWS;
    for j in model.fixed_count..model.reading_count {
        windows += WINDOWS_FOR_A_PIECE * model.readings[j].pieces;
    }
    budget.windows > windows || budget.work > 2 * WORK_LIMIT
}

/// Adds the integral from `lo` up to `hi` to the task.
pub fn cover_by_windows(
    task: &mut Task,
    model: &Model,
    slots: &mut [Ball],
    lo: f64,
    hi: f64,
    budget: &mut Budget,
) {
    let mut from = lo;
    while from < hi && budget.defined && !task.not_real {
        let mut to = hi;
        for j in model.fixed_count..model.reading_count {
            let reading = &model.readings[j];
            // An argument that has no value may lie in a branch that is not taken.
            let mut window = Window { to, first: 0, last: 0 };
            if from < to && run_setup(reading.argument, slots) {
                window = find_window(slots, reading, from, to);
            }
            set_window(slots, reading, &window);
            to = window.to;
        }
        if to <= from || is_spent(budget, model) {
            task.error = f64::INFINITY;
            task.unbounded = true;
            return;
        }
        budget.defined = run_setup(model.whole, slots);
        if budget.defined {
            let free = WORK_FOR_A_WINDOW * model.whole.step_count;
            budget.work =
                (budget.work + cover_window(task, model.whole, slots, from, to)).max(free) - free;
        }
        budget.windows += 1;
        from = to;
    }
}
