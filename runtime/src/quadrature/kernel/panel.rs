//! A Gauss rule on one piece, with both of its errors bounded.
//!
//! Enclosures on the ellipse come before any sample is taken, and fix the length of the rule. A
//! panel whose ends are far apart in ratio is taken in log y.

use super::ball::Ball;
use super::enclose::Cover;
use super::enclosure::{Enclosures, LANES};
use super::job::Job;
use super::lane::{self, TINY, U, exp2_above, exp2_below, log2_above, log2_below};
use super::piece::{Piece, Stage, Task};
use super::precise::run_on_balls;
use super::rectangles::enclose_complex;
use super::relative::sample_relative;
use super::rule::{
    LONGEST, MARGIN, Sums, blocks_needed, cover_ellipse, geometric_nodes, linear_nodes, rule_start,
    sum_rule, truncation_bits, weigh_by_distance,
};
use super::sample::{POINTS, Samples, points, sample};
use super::survey::{Survey, look};
use super::tables::{LOG2_RHO, NODE_RESTS, RULE_NODES, RULE_WEIGHTS};
use super::vectorised::vectorised;
use crate::dd::Dd;
use crate::math::{least, most};

/// What the enclosures on the ellipse show.
#[derive(Clone, Copy)]
pub struct Ellipse {
    /// log2 of M times the width; infinite unless f is analytic.
    pub most: f64,
    /// Bounds the integral of |f| from below.
    pub size: f64,
    /// A guess at that integral.
    pub guess: f64,
    /// `most` for each box, and the most that the longest rule could bear when it was last tried.
    pub boxes: [f64; LANES],
    pub bearable: f64,
}

impl Ellipse {
    pub const BLANK: Ellipse =
        Ellipse { most: 0.0, size: 0.0, guess: 0.0, boxes: [0.0; LANES], bearable: 0.0 };

    /// Whether f may not be analytic, but is so on half the boxes, and of one size there.
    pub fn is_level(&self) -> bool {
        let (mut low, mut high, mut count) = (f64::INFINITY, f64::NEG_INFINITY, 0);
        for i in 0..LANES {
            if self.boxes[i] < f64::INFINITY {
                low = least(self.boxes[i], low);
                high = most(self.boxes[i], high);
                count += 1;
            }
        }
        count >= LANES / 2 && count < LANES && high - low < 16.0
    }
}

vectorised! {
    /// For each box: log2 of M times the width, and of a bound from below and a guess at f. In log y
    /// the integrand has the factor y, whose log2 is `rate` times the offset.
    fn read_boxes(boxes: &mut [f64], lows: &mut Cover, f: &Enclosures, cover: &Cover, rate: f64, above: f64) {
        let boxes = &mut boxes[..LANES];
        for i in 0..LANES {
            let (low, high) = (f.least[i] + rate * cover.lo[i], f.most[i] + rate * cover.hi[i]);
            let bits = least(high + above, f64::INFINITY);
            boxes[i] = if f.flaw[i] > 0.0 { f64::INFINITY } else { bits };
            lows.lo[i] = low;
            lows.hi[i] = most(0.55 * low + 0.45 * high, high - 10.0);
        }
    }
}

/// The length of a panel in its own variable.
fn length_of(piece: &Piece) -> f64 {
    if piece.is_geometric() { lane::log(piece.hi / piece.lo) } else { piece.hi - piece.lo }
}

/// A bound from its logarithm, as `Piece::bound` holds it.
#[inline(always)]
pub fn bound_from_bits(bits: f64) -> f64 {
    let finite = if bits == f64::NEG_INFINITY { 0.0 } else { least(exp2_above(bits), f64::MAX) };
    if bits < f64::INFINITY { finite } else { f64::INFINITY }
}

pub fn enclose_ellipse(ellipse: &mut Ellipse, job: &mut Job, piece: &Piece, bare: bool) {
    let mut cover = Cover::BLANK;
    let mut lows = Cover::BLANK;
    let (geometric, length) = (piece.is_geometric(), length_of(piece));
    let (stretch, shift) =
        (if geometric { length } else { piece.side * length }, if geometric { -1.0 } else { 0.0 });
    cover_ellipse(&mut cover, 0.0, stretch, shift);
    cover.scale = if geometric { piece.side * piece.hi } else { 0.0 };
    let frame = piece.frame(if geometric { 0.0 } else { piece.lo }, piece.hi);
    let result = enclose_complex(job, &frame, &cover, bare);
    let f = &job.enclosures[result];
    // In log y the integrand has the factor y.
    let (rate, top) =
        (if geometric { lane::LOG2_E } else { 0.0 }, if geometric { piece.hi } else { 1.0 });
    let usable = length > 1e-290 && length < 1e300;
    let above = if usable { log2_above(length) + log2_above(top) } else { f64::INFINITY };
    read_boxes(&mut ellipse.boxes, &mut lows, f, &cover, rate, above);
    let (mut floor, mut middle) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    let mut worst = most(ellipse.boxes[0], ellipse.boxes[LANES - 1]);
    for i in 1..LANES - 1 {
        worst = most(ellipse.boxes[i], worst);
        floor = most(lows.lo[i], floor);
        middle = most(lows.hi[i], middle);
    }
    ellipse.most = worst;
    // Each of the six inner boxes holds a tenth of the panel.
    let unit = if worst < f64::INFINITY { above - 0.18 } else { f64::NEG_INFINITY };
    ellipse.size = 0.1 * exp2_below(floor + unit);
    ellipse.guess = 0.2 * exp2_below(middle + unit);
}

/// Integrates the panel and returns true, unless the longest rule is too short for an integrand of
/// this size.
pub fn try_panel(
    task: &mut Task,
    job: &mut Job,
    piece: &Piece,
    ellipse: &mut Ellipse,
    size: f64,
) -> bool {
    let allowed = log2_below(0.4 * task.tolerance * size + task.negligible());
    ellipse.bearable = allowed + (2 * POINTS) as f64 * LOG2_RHO - 2.0;
    let blocks = blocks_needed(ellipse.most, allowed);
    if blocks > LONGEST {
        return false;
    }
    let whole = least(bound_from_bits(ellipse.most), piece.whole_bound());
    if whole <= task.negligible() {
        task.push(Piece { bound: whole, ..*piece });
        return true;
    }
    let mut done = apply_rule(job, piece, ellipse, blocks, false);
    let spare = 0.5 * task.tolerance * done.value.abs() + task.spare();
    let sharp = done.bound <= spare && done.value.is_finite();
    if !sharp && !piece.is_geometric() {
        let again = apply_rule(job, piece, ellipse, blocks, true);
        if again.bound < least(done.bound, f64::INFINITY) {
            done = again;
        }
    }
    let truncation = bound_from_bits(truncation_bits(ellipse.most, points(blocks)));
    done.stage = if truncation > done.bound { Stage::Coarse } else { Stage::Rounded };
    done.bound = (done.bound + truncation) * MARGIN;
    done.prospect = bound_from_bits(truncation_bits(ellipse.most, POINTS));
    done.size =
        most(most(done.size, done.value.abs() - done.bound), most(piece.size, ellipse.size));
    if done.bound > whole || !(done.bound + done.value).is_finite() {
        done.value = 0.0;
        done.bound = whole;
        done.size = most(piece.size, ellipse.size);
    }
    keep_or_push(task, done);
    true
}

fn keep_or_push(task: &mut Task, piece: Piece) {
    let share = if piece.cancels { 1.0 / 64.0 } else { 0.5 };
    if piece.bound <= share * task.tolerance * piece.size {
        task.finish(&piece)
    } else {
        task.push(piece)
    }
}

/// The value of the rule, with the bound on its rounding alone. The samples are plain, or relative
/// to the lower end.
fn apply_rule(
    job: &mut Job,
    piece: &Piece,
    ellipse: &Ellipse,
    blocks: usize,
    relative: bool,
) -> Piece {
    let mut weighed = Samples::BLANK;
    let (geometric, length) = (piece.is_geometric(), length_of(piece));
    let start = rule_start(blocks);
    if geometric {
        geometric_nodes(
            &mut job.samples[0],
            &RULE_NODES[start..],
            piece.side * piece.hi,
            length,
            blocks,
        );
    } else {
        linear_nodes(&mut job.samples[0], &RULE_NODES[start..], piece.side * length, blocks);
    }
    let frame = piece.frame(if geometric { 0.0 } else { piece.lo }, piece.hi);
    let result =
        if relative { sample_relative(job, &frame, blocks) } else { sample(job, &frame, blocks) };
    if result == 0 {
        return Piece { bound: f64::INFINITY, ..*piece };
    }
    if geometric {
        weigh_by_distance(&mut weighed, &job.samples[result], &job.samples[0], blocks);
    }
    let f = if geometric { &weighed } else { &job.samples[result] };
    let mut sums = Sums::BLANK;
    sum_rule(&mut sums, f, length, blocks);
    let (value, sum_of_sizes) = (sums.value, sums.size);
    let rounding = if geometric { 9.0 * U } else { 0.0 };
    let zero = ellipse.most == f64::NEG_INFINITY;
    let error = sums.error + rounding * sum_of_sizes + if zero { 0.0 } else { TINY };
    let mut done = Piece { value, bound: error, size: 0.0, ..*piece };
    if value.abs() < 0.25 * sum_of_sizes && error < 1e-3 * sum_of_sizes {
        // The integrand changes sign. The integral of |f| is at least that of f^2 over max |f|.
        let (mut squares, unit) = (0.0, length / sum_of_sizes);
        for i in 0..points(blocks) {
            let low = unit * most(f.value[i].abs() - f.error[i], 0.0);
            squares += RULE_WEIGHTS[start + i] * low * low;
        }
        let excess = ellipse.most - log2_below(sum_of_sizes);
        squares -=
            exp2_above(truncation_bits(ellipse.most, points(blocks)) - ellipse.most + 2.0 * excess);
        done.size = 0.99 * squares * sum_of_sizes / (unit * peak_of(job, piece));
    }
    done
}

/// Bounds the integrand, in the panel's own variable, on the real axis.
fn peak_of(job: &mut Job, piece: &Piece) -> f64 {
    let mut survey = Survey::BLANK;
    look(&mut survey, job, piece);
    let mut peak = 0.0;
    for i in 0..LANES {
        let distance = if piece.is_geometric() { survey.edges[i + 1] } else { 1.0 };
        peak = most(distance * bound_from_bits(survey.most[i]), peak);
    }
    peak
}

/// The longest rule again, on balls.
pub fn redo_precisely(task: &mut Task, job: &mut Job, piece: &Piece) {
    let (lo, hi, geometric) = (Ball::exact(piece.lo), Ball::exact(piece.hi), piece.is_geometric());
    let length = if geometric { (hi / lo).log() } else { hi - lo };
    let (start, count) = (rule_start(LONGEST), job.program.step_count);
    let mut sum = Ball::ZERO;
    for i in 0..POINTS {
        let node = Ball::make(Dd { hi: RULE_NODES[start + i], lo: NODE_RESTS[i] }, U * U, 0.0);
        let y = if geometric { hi * (-(length * node)).exp() } else { lo + length * node };
        let out = job.program.steps[count - 1].out;
        let f = run_on_balls(job, count, out, piece.origin, y.times(piece.side));
        sum = sum + Ball::near(RULE_WEIGHTS[start + i], U) * if geometric { f * y } else { f };
    }
    sum = sum * length;
    let mut done = *piece;
    let bound = (sum.error() + piece.prospect) * MARGIN;
    task.overflows = task.overflows || sum.least_bits() > 1020.0;
    if bound < piece.bound {
        done.value = sum.value();
        done.bound = bound;
        done.size = most(done.value.abs() - bound, piece.size);
    }
    // Balls may be wide for want of digits, which is final, or through one node in a bad place.
    let lost = sum.error() > piece.prospect && sum.error() < f64::INFINITY;
    if lost && bound < piece.bound && sum.exp == 0.0 {
        // It is final, so the sum can have what its double leaves out.
        task.value = task.value + sum.lo;
    }
    done.stage = if lost { Stage::Stuck } else { Stage::Coarse };
    keep_or_push(task, done);
}
