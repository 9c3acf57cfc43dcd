//! A piece that reaches a singular point or infinity: its far part is integrated by its series, and
//! the rest becomes a panel in the logarithm of the distance.
//!
//! As a rule two rough terms do, 48 binades out. Where leading terms cancel, doubles cannot follow
//! that far, and where there are waves, they are too many; then ten terms serve from nearer by.

use super::ball::{Ball, binade, times_two_to};
use super::decay::tail_bits;
use super::job::Job;
use super::lane::{U, log2_above, log2_below, round_down};
use super::panel::bound_from_bits;
use super::piece::{Piece, Stage, Task, UNDERFLOW};
use super::rule::MARGIN;
use super::series::integral::{Convergence, Cutoff, integrate_series, weigh};
use super::series::sum::{Chart, Sum, TERMS, monomial};
use super::series::{Approach, Series, Standing, expand};
use crate::math::{least, most};

const ROUGH_TERMS: usize = 2;
/// Binades from the piece's own scale to the first try, with few terms and with all.
const ROUGH_STRIDE: f64 = 48.0;
const FULL_STRIDE: f64 = 5.0;
/// An end with waves is first tried from where the slowest has this phase, in bits.
const PHASE_BITS: f64 = 7.0;

/// One expansion, and what came of it.
#[derive(Clone, Copy)]
struct Attempt {
    unit: f64,
    convergence: Convergence,
    value: Ball,
    /// The power of the length with which the bound on the rest falls.
    rate: f64,
    /// Binades by which an end with waves could start sooner; negative if it has none.
    lead: f64,
    /// Binades by which the piece could be longer, for all that the bound on the rest shows.
    slack: f64,
    /// Bounds |f| times the distance, at `unit`.
    height: f64,
    cancelled: bool,
    finite_part: bool,
}

fn attempt(task: &Task, job: &mut Job, piece: &Piece, unit: f64, order: usize) -> Attempt {
    let mut series = Series::BLANK;
    let mut sum = Sum::BLANK;
    let tail = piece.hi == f64::INFINITY;
    let log = Ball::exact(unit).log().abs();
    let log_unit = if log.value() > 8.0 { log } else { Ball::exact(8.0) };
    let mut chart = Chart { order, log_unit, chirp: Ball::ZERO, cancelled: false };
    let approach = Approach {
        origin: piece.origin,
        unit: piece.side * unit,
        tail,
        rough: order == ROUGH_TERMS,
    };
    expand(&mut series, job, &approach, &mut chart);
    let measure = monomial(Ball::exact(unit), if tail { -Ball::ONE } else { Ball::ONE }, 0.0);
    let mut cutoff = Cutoff { start: Ball::ZERO, finite_part: Ball::ZERO };
    if !tail && piece.lo > 0.0 {
        cutoff.start = Ball::near(piece.lo, 2.0 * U).widened(piece.origin.radius()).over(unit);
    }
    let mut integral = integrate_series(&series, measure, &cutoff, &mut chart);
    let flat = weigh(&mut sum, &series, measure, &mut chart);

    let inside = (piece.origin - Ball::exact(most(task.lo, -f64::MAX))).sign() > 0.0
        && (piece.origin - Ball::exact(least(task.hi, f64::MAX))).sign() < 0.0;
    if task.principal_value
        && integral.convergence == Convergence::Diverges
        && !tail
        && inside
        && flat
    {
        // The two sides must converge together; each then gives its finite part.
        let mut both = Series::BLANK;
        let mut other = Series::BLANK;
        let mirrored = Approach { unit: -approach.unit, ..approach };
        expand(&mut other, job, &mirrored, &mut chart);
        both.standing = Standing::Known;
        both.set_sum(&series, &other, &mut chart);
        if other.standing != Standing::Known {
            both.standing = other.standing;
        }
        integral = integrate_series(&both, measure, &cutoff, &mut chart);
        if integral.convergence == Convergence::Converges {
            cutoff.finite_part = Ball::exact(unit);
            integral = integrate_series(&series, measure, &cutoff, &mut chart);
        }
    }

    let mut lead = -1.0;
    if !chart.chirp.is_zero() && series.growth.is_zero() {
        lead = 0.0;
        for i in 0..sum.count {
            let spare = (sum.terms[i].frequency.least_bits() - PHASE_BITS) / chart.chirp.value();
            if sum.terms[i].has_wave() && (lead == 0.0 || spare < lead) {
                lead = most(spare, 0.001);
            }
        }
    }
    let rate = if sum.has_rest() { sum.rest.power.value() } else { TERMS as f64 };
    let allowed = integral.value.least_bits() + log2_below(task.tolerance / 128.0);
    let mut height = if flat { sum.rest.coefficient.bound() } else { f64::INFINITY };
    for i in 0..sum.count {
        height += sum.terms[i].coefficient.bound();
    }
    Attempt {
        unit,
        height,
        slack: (allowed - sum.rest.coefficient.most_bits()) / most(rate, 1.0),
        convergence: integral.convergence,
        value: integral.value,
        rate,
        lead,
        cancelled: chart.cancelled,
        finite_part: !cutoff.finite_part.is_zero(),
    }
}

impl Attempt {
    fn is_sharp(&self, task: &Task) -> bool {
        let allowed = task.tolerance / 64.0 * self.value.value().abs() + UNDERFLOW;
        self.convergence == Convergence::Converges && self.value.error() <= allowed
    }
}

/// A power of two so many binades further towards the end than `from`, within the piece.
fn further(piece: &Piece, from: f64, binades: f64) -> f64 {
    let tail = piece.hi == f64::INFINITY;
    let k = binade(from) + round_down(if tail { binades } else { -binades });
    let unit = times_two_to(1.0, least(most(k, -1000.0), 1000.0));
    least(most(unit, if tail { piece.lo } else { 2.0 * piece.lo }), piece.hi)
}

/// The same tail from as near as it is still sharp, by bisection of the exponent.
fn draw_nearer(task: &Task, job: &mut Job, piece: &Piece, far: Attempt) -> Attempt {
    let mut best = far;
    let mut room = binade(far.unit) - binade(most(piece.lo, 1e-290));
    while room > 1.0 {
        let stride = least(round_down(0.5 * room), 48.0);
        let nearer = attempt(task, job, piece, further(piece, best.unit, -stride), TERMS);
        if nearer.is_sharp(task) {
            best = nearer;
            room -= stride;
        } else {
            room = stride;
        }
    }
    best
}

fn first_attempt(task: &Task, job: &mut Job, piece: &Piece) -> Attempt {
    let tail = piece.hi == f64::INFINITY;
    if piece.ragged || (!tail && piece.hi < 1e-7 * piece.origin.value().abs()) {
        return attempt(task, job, piece, piece.hi, if task.principal_value { TERMS } else { 4 });
    }
    let from = if tail { most(piece.lo, 1.0) } else { piece.hi };
    let unit = further(piece, from, ROUGH_STRIDE);
    let mut waves = false;
    if !task.principal_value && (tail || piece.lo == 0.0) {
        let rough = attempt(task, job, piece, unit, ROUGH_TERMS);
        let plain =
            !rough.cancelled && rough.lead < 0.0 && rough.convergence != Convergence::Unknown;
        if plain || (tail && rough.convergence == Convergence::Diverges) {
            return rough;
        }
        waves = rough.lead >= 0.0;
    }
    if !tail && !waves {
        let near = attempt(task, job, piece, further(piece, from, FULL_STRIDE), TERMS);
        if near.convergence != Convergence::Converges || near.slack.is_nan() || near.slack < 2.0 {
            return near;
        }
        let longer = attempt(
            task,
            job,
            piece,
            further(piece, near.unit, 1.0 - least(near.slack, 9.0)),
            TERMS,
        );
        return if longer.is_sharp(task) { longer } else { near };
    }
    let far = attempt(task, job, piece, unit, TERMS);
    if far.convergence == Convergence::Converges && far.lead > 1.0 {
        return attempt(task, job, piece, further(piece, unit, -far.lead), TERMS);
    }
    if tail && far.cancelled && far.is_sharp(task) {
        draw_nearer(task, job, piece, far)
    } else {
        far
    }
}

/// Where the rest of an expanded end should have become negligible.
fn next_unit(task: &Task, piece: &Piece) -> f64 {
    let wanted = task.tolerance / 128.0 * piece.value.abs() + task.negligible();
    let missing = log2_above(piece.bound) - log2_below(wanted);
    let stride = least(most(missing / most(piece.prospect, 1e-3) + 1.0, 1.0), 4.0 + piece.depth);
    further(piece, if piece.hi == f64::INFINITY { piece.lo } else { piece.hi }, stride)
}

/// Cuts off the far part of a tail, if a bound shows that it falls fast. Returns whether it did.
fn cut_decay(task: &mut Task, job: &mut Job, piece: &Piece) -> bool {
    let unit = further(piece, most(piece.lo, 1.0), ROUGH_STRIDE);
    let bound = bound_from_bits(tail_bits(job, piece.side * unit));
    if bound < f64::MAX {
        let stage = if piece.lo == 0.0 { Stage::Graded } else { Stage::Doubtful };
        task.push(Piece { lo: unit, bound, ..*piece });
        task.push(piece.part(piece.lo, unit, f64::INFINITY, stage));
    }
    bound < f64::MAX
}

pub fn expand_end(task: &mut Task, job: &mut Job, piece: &Piece) {
    let first = piece.stage == Stage::End;
    let unseen =
        piece.hi == f64::INFINITY && piece.bound == f64::INFINITY && piece.origin.is_zero();
    if first && unseen && cut_decay(task, job, piece) {
        return;
    }
    let next = if first { 0.0 } else { next_unit(task, piece) };
    if !first && (next == piece.lo || next == piece.hi) {
        task.finish(piece);
        return;
    }
    let mut result = if first {
        first_attempt(task, job, piece)
    } else {
        attempt(task, job, piece, next, TERMS)
    };
    if piece.ragged && result.convergence != Convergence::NotReal {
        // Its length is no surer than its origin.
        task.error += (4.0 * U + 2.0 * piece.origin.radius().value() / piece.hi) * result.height;
    }
    let mut stride = 2.0;
    while result.convergence == Convergence::Unknown {
        let unit = further(piece, result.unit, stride);
        if unit == result.unit {
            task.finish(piece);
            return;
        }
        result = attempt(task, job, piece, unit, TERMS);
        stride *= 2.0;
    }
    take_end(task, piece, &result);
}

fn take_end(task: &mut Task, piece: &Piece, result: &Attempt) {
    let tail = piece.hi == f64::INFINITY;
    if result.convergence == Convergence::NotReal {
        // Callers compute such a limit in doubles, so it may lie a few ulps too far.
        let point = piece.origin.value();
        let limit = if piece.side > 0.0 { task.hi } else { task.lo };
        let spared = !tail && (limit - point).abs() <= piece.few_ulps(0.0);
        task.not_real = task.not_real || !spared;
        return;
    }
    let mut end = Piece { ragged: false, ..*piece };
    let mut rest = end;
    if tail {
        end.lo = result.unit;
        let stage =
            if piece.lo == 0.0 && result.lead < 0.0 { Stage::Graded } else { Stage::Doubtful };
        rest = piece.part(piece.lo, result.unit, f64::INFINITY, stage);
    } else {
        end.hi = result.unit;
        rest = rest.part(result.unit, piece.hi, f64::INFINITY, Stage::Doubtful);
    }
    if result.convergence == Convergence::Diverges {
        task.rises = task.rises || result.value.hi >= 0.0;
        task.falls = task.falls || result.value.hi <= 0.0;
        task.push(rest);
        return;
    }
    if result.finite_part && !piece.cancels {
        let cut = most(0.25 * rest.hi, rest.lo);
        task.push(rest.part(cut, rest.hi, rest.bound, rest.stage));
        rest.hi = cut;
        rest.cancels = true;
        end.cancels = true;
    }
    end.value = result.value.value();
    end.bound = least(result.value.error() * MARGIN, f64::MAX);
    end.size = most(end.value.abs() - end.bound, 0.0);
    task.overflows = task.overflows || result.value.least_bits() > 1020.0;
    if !end.value.is_finite() {
        end = Piece { value: 0.0, bound: f64::MAX, size: 0.0, ..end };
    }
    end.stage = Stage::Expanded;
    end.prospect = result.rate;
    end.depth = 2.0 * piece.depth + 2.0;
    if end.bound <= task.tolerance / 32.0 * end.size {
        task.finish(&end)
    } else {
        task.push(end)
    }
    task.push(rest);
}
