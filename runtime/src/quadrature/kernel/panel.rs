//! A Gauss-Legendre rule on one panel, with both of its errors bounded.
//!
//! If f is analytic and at most M in size on the ellipse whose foci are the ends of a panel of
//! half-width h, and whose semi-axes sum to ρh, the n-point rule is off by at most
//! h (64/15) M ρ^(2-2n)/(ρ^2 - 1). M comes from enclosures on eight boxes, before any sample is
//! taken, and fixes n. A panel whose ends are far apart in ratio is taken in log y.

use super::ball::Ball;
use super::enclose::Cover;
use super::enclosure::LANES;
use super::job::Job;
use super::lane::{self, FUNCTION_ERROR, TINY, U, exp2_above, exp2_below, log2_above, log2_below};
use super::piece::{Piece, Stage, Task};
use super::precise::run_on_balls;
use super::rectangles::enclose_complex;
use super::relative::sample_relative;
use super::sample::{BLOCK, POINTS, Samples, points, sample};
use super::survey::{Survey, look};
use super::tables::{
    COVER_EDGES, COVER_HEIGHTS, LOG2_RHO, NODE_RESTS, RHO, RULE_NODES, RULE_SIZES, RULE_STARTS,
    RULE_WEIGHTS,
};
use super::vectorised::vectorised;
use crate::dd::Dd;
use crate::math::{least, most};

/// The rules that fill whole blocks, by their count of blocks less one.
const BLOCK_RULES: [usize; 6] = [3, 5, 6, 7, 8, 9];
/// Bounds the relative rounding of the weights and of the sum.
const SUM_ERROR: f64 = 14.0 * U;
/// Covers the rounding of the bounds themselves.
pub const MARGIN: f64 = 1.0 + 1e-9;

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

/// Each lane's part of the sums of a rule.
#[derive(Clone, Copy)]
pub struct Partials {
    pub value: [f64; BLOCK],
    pub size: [f64; BLOCK],
    pub error: [f64; BLOCK],
}

vectorised! {
    /// The width is rounded, and so are the node and their product.
    fn linear_nodes(x: &mut Samples, nodes: &[f64], width: f64, blocks: usize) {
        let nodes = &nodes[..points(blocks)];
        for i in 0..points(blocks) {
            x.value[i] = width * nodes[i];
            x.error[i] = 3.01 * U * x.value[i].abs() + TINY;
        }
    }

    /// top exp(-span node), where the span, a logarithm, is within 9 u.
    fn geometric_nodes(x: &mut Samples, nodes: &[f64], top: f64, span: f64, blocks: usize) {
        let nodes = &nodes[..points(blocks)];
        for i in 0..points(blocks) {
            let fall = span * nodes[i];
            x.value[i] = top * lane::exp(-fall);
            x.error[i] = (FUNCTION_ERROR + U + 11.1 * U * fall) * x.value[i].abs() + TINY;
        }
    }

    /// f |x|, the integrand in log |x|.
    fn weigh_by_distance(out: &mut Samples, f: &Samples, x: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            let (distance, slip) = (x.value[i].abs(), x.error[i]);
            out.value[i] = f.value[i] * distance;
            out.error[i] =
                f.error[i] * (distance + slip) + f.value[i].abs() * (slip + U * distance) + TINY;
        }
    }

    fn sum_rule(sums: &mut Partials, f: &Samples, weights: &[f64], blocks: usize) {
        for block in 0..points(blocks) / BLOCK {
            let weights = &weights[BLOCK * block..][..BLOCK];
            for i in 0..BLOCK {
                let term = weights[i] * f.value[BLOCK * block + i];
                sums.value[i] += term;
                sums.size[i] += term.abs();
                sums.error[i] += weights[i] * f.error[BLOCK * block + i];
            }
        }
    }
}

fn total(parts: &[f64]) -> f64 {
    ((parts[0] + parts[4]) + (parts[2] + parts[6]))
        + ((parts[1] + parts[5]) + (parts[3] + parts[7]))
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
    let (geometric, length) = (piece.is_geometric(), length_of(piece));
    let (stretch, shift) =
        (if geometric { length } else { piece.side * length }, if geometric { -1.0 } else { 0.0 });
    for i in 0..LANES {
        let (p, q) = (stretch * (COVER_EDGES[i] + shift), stretch * (COVER_EDGES[i + 1] + shift));
        cover.lo[i] = least(p, q);
        cover.hi[i] = most(p, q);
        cover.im[i] = length * COVER_HEIGHTS[i];
    }
    cover.scale = if geometric { piece.side * piece.hi } else { 0.0 };
    let frame = piece.frame(if geometric { 0.0 } else { piece.lo }, piece.hi);
    let result = enclose_complex(job, &frame, &cover, bare);
    let f = &job.enclosures[result];
    // In log y the integrand has the factor y.
    let (rate, top) =
        (if geometric { lane::LOG2_E } else { 0.0 }, if geometric { piece.hi } else { 1.0 });
    let usable = length > 1e-290 && length < 1e300;
    let above = if usable { log2_above(length) + log2_above(top) } else { f64::INFINITY };
    let (mut floor, mut worst) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    for i in 0..LANES {
        let bits = least(f.most[i] + rate * cover.hi[i] + above, f64::INFINITY);
        ellipse.boxes[i] = if f.flaw[i] > 0.0 { f64::INFINITY } else { bits };
        worst = most(ellipse.boxes[i], worst);
    }
    let mut middle = f64::NEG_INFINITY;
    for i in 1..LANES - 1 {
        let low = f.least[i] + rate * cover.lo[i];
        floor = most(low, floor);
        let high = f.most[i] + rate * cover.hi[i];
        middle = most(most(0.55 * low + 0.45 * high, high - 10.0), middle);
    }
    ellipse.most = worst;
    // Each of the six inner boxes holds a tenth of the panel.
    let unit = if worst < f64::INFINITY { above - 0.18 } else { f64::NEG_INFINITY };
    ellipse.size = 0.1 * exp2_below(floor + unit);
    ellipse.guess = 0.2 * exp2_below(middle + unit);
}

/// log2 of the bound on the error of the rule with n points.
fn truncation_bits(ellipse: &Ellipse, n: usize) -> f64 {
    let factor = log2_above(32.0 / 15.0 * RHO * RHO / (RHO * RHO - 1.0));
    lane::up(ellipse.most + factor) - (2 * n) as f64 * LOG2_RHO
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
    let missing = truncation_bits(ellipse, 0) - allowed;
    ellipse.bearable = allowed + (2 * POINTS) as f64 * LOG2_RHO - 2.0;
    let needed = missing * (1.0 / (2.0 * LOG2_RHO * BLOCK as f64));
    if needed >= (POINTS / BLOCK) as f64 || needed.is_nan() {
        return false;
    }
    let whole = least(bound_from_bits(ellipse.most), piece.whole_bound());
    if whole <= task.negligible() {
        task.push(Piece { bound: whole, ..*piece });
        return true;
    }
    let blocks = most(needed, 0.0) as usize + 1;
    let mut done = apply_rule(job, piece, ellipse, blocks, false);
    let spare = 0.5 * task.tolerance * done.value.abs() + task.spare();
    let sharp = done.bound <= spare && done.value.is_finite();
    if !sharp && !piece.is_geometric() {
        let again = apply_rule(job, piece, ellipse, blocks, true);
        if again.bound < least(done.bound, f64::INFINITY) {
            done = again;
        }
    }
    let truncation = bound_from_bits(truncation_bits(ellipse, points(blocks)));
    done.stage = if truncation > done.bound { Stage::Coarse } else { Stage::Rounded };
    done.bound = (done.bound + truncation) * MARGIN;
    done.prospect = bound_from_bits(truncation_bits(ellipse, POINTS));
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
    let start = RULE_STARTS[BLOCK_RULES[blocks - 1]];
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
    let mut sums = Partials { value: [0.0; BLOCK], size: [0.0; BLOCK], error: [0.0; BLOCK] };
    sum_rule(&mut sums, f, &RULE_WEIGHTS[start..], blocks);
    let (value, sum_of_sizes) = (length * total(&sums.value), length * total(&sums.size));
    let rounding = SUM_ERROR + if geometric { 9.0 * U } else { 0.0 };
    let zero = ellipse.most == f64::NEG_INFINITY;
    let error =
        length * total(&sums.error) + rounding * sum_of_sizes + if zero { 0.0 } else { TINY };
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
            exp2_above(truncation_bits(ellipse, points(blocks)) - ellipse.most + 2.0 * excess);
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
    let (start, count) = (RULE_STARTS[BLOCK_RULES[5]], job.program.step_count);
    let mut sum = Ball::ZERO;
    for i in 0..RULE_SIZES[BLOCK_RULES[5]] {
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
    done.stage = if lost { Stage::Stuck } else { Stage::Coarse };
    keep_or_push(task, done);
}
