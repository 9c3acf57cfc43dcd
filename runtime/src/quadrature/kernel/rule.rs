//! Gauss-Legendre rules: their nodes, their sums, and the bound on their error.
//!
//! If f is analytic and at most M in size on the ellipse whose foci are the ends of a panel of
//! half-width h, and whose semi-axes sum to ρh, the n-point rule is off by at most
//! h (64/15) M ρ^(2-2n)/(ρ^2 - 1). M comes from eight boxes that cover the ellipse.

use super::ball::Ball;
use super::enclose::Cover;
use super::enclosure::LANES;
use super::job::{Frame, Job};
use super::lane::{self, FUNCTION_ERROR, TINY, U, exp2_above};
use super::sample::{BLOCK, POINTS, Samples, points, sample};
use super::tables::{
    COVER_EDGES, COVER_HEIGHTS, LOG2_FACTOR, LOG2_RHO, RULE_NODES, RULE_STARTS, RULE_WEIGHTS,
};
use super::vectorised::vectorised;
use crate::math::{least, most};

/// The blocks of the longest rule.
pub const LONGEST: usize = POINTS / BLOCK;
/// The rules that fill whole blocks, by their count of blocks less one.
const BLOCK_RULES: [usize; LONGEST] = [3, 5, 6, 7, 8, 9];
/// Bounds the relative rounding of the weights and of the sum.
const SUM_ERROR: f64 = 14.0 * U;
/// Covers the rounding of the bounds themselves.
pub const MARGIN: f64 = 1.0 + 1e-9;
/// Bounds the Lebesgue constant of the nodes of every rule.
pub const LEBESGUE: f64 = 13.0;

/// What a rule makes of f, of the bounds on its rounding, and of |f|.
#[derive(Clone, Copy)]
pub struct Sums {
    pub value: f64,
    pub error: f64,
    pub size: f64,
}

impl Sums {
    pub const BLANK: Sums = Sums { value: 0.0, error: 0.0, size: 0.0 };
}

/// Each lane's part of those.
#[derive(Clone, Copy)]
struct Partials {
    value: [f64; BLOCK],
    error: [f64; BLOCK],
    size: [f64; BLOCK],
}

impl Partials {
    const BLANK: Partials =
        Partials { value: [0.0; BLOCK], error: [0.0; BLOCK], size: [0.0; BLOCK] };
}

vectorised! {
    /// The boxes round the panel from `start` to `start + stretch`, which is first moved by `shift`
    /// times its length.
    pub fn cover_ellipse(cover: &mut Cover, start: f64, stretch: f64, shift: f64) {
        for i in 0..LANES {
            let (p, q) = (stretch * (COVER_EDGES[i] + shift), stretch * (COVER_EDGES[i + 1] + shift));
            cover.lo[i] = start + least(p, q);
            cover.hi[i] = start + most(q, p);
            cover.im[i] = stretch.abs() * COVER_HEIGHTS[i];
        }
        cover.scale = 0.0;
    }

    /// The width is rounded, and so are the node and their product.
    pub fn linear_nodes(x: &mut Samples, nodes: &[f64], width: f64, blocks: usize) {
        let nodes = &nodes[..points(blocks)];
        for i in 0..points(blocks) {
            x.value[i] = width * nodes[i];
            x.error[i] = 3.01 * U * x.value[i].abs() + TINY;
        }
    }

    /// top exp(-span node), where the span, a logarithm, is within 9 u.
    pub fn geometric_nodes(x: &mut Samples, nodes: &[f64], top: f64, span: f64, blocks: usize) {
        let nodes = &nodes[..points(blocks)];
        for i in 0..points(blocks) {
            let fall = span * nodes[i];
            x.value[i] = top * lane::exp(-fall);
            x.error[i] = (FUNCTION_ERROR + U + 11.1 * U * fall) * x.value[i].abs() + TINY;
        }
    }

    /// f |x|, the integrand in log |x|.
    pub fn weigh_by_distance(out: &mut Samples, f: &Samples, x: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            let (distance, slip) = (x.value[i].abs(), x.error[i]);
            out.value[i] = f.value[i] * distance;
            out.error[i] =
                f.error[i] * (distance + slip) + f.value[i].abs() * (slip + U * distance) + TINY;
        }
    }

    fn sum_lanes(sums: &mut Partials, f: &Samples, weights: &[f64], blocks: usize) {
        let weights = &weights[..points(blocks.max(1))];
        for i in 0..BLOCK {
            sums.value[i] = weights[i] * f.value[i];
            sums.error[i] = weights[i] * f.error[i];
            sums.size[i] = sums.value[i].abs();
        }
        for block in 1..points(blocks) / BLOCK {
            for i in 0..BLOCK {
                let (weight, k) = (weights[BLOCK * block + i], BLOCK * block + i);
                sums.value[i] += weight * f.value[k];
                sums.error[i] += weight * f.error[k];
                sums.size[i] += (weight * f.value[k]).abs();
            }
        }
    }
}

#[inline(always)]
pub fn total(parts: &[f64]) -> f64 {
    ((parts[0] + parts[4]) + (parts[2] + parts[6]))
        + ((parts[1] + parts[5]) + (parts[3] + parts[7]))
}

/// Where the rule of so many blocks starts in the tables.
#[inline(always)]
pub fn rule_start(blocks: usize) -> usize {
    RULE_STARTS[BLOCK_RULES[blocks - 1]]
}

/// Applies the rule to samples on a panel of this length.
pub fn sum_rule(sums: &mut Sums, f: &Samples, length: f64, blocks: usize) {
    let mut lanes = Partials::BLANK;
    sum_lanes(&mut lanes, f, &RULE_WEIGHTS[rule_start(blocks)..], blocks);
    sums.value = length * total(&lanes.value);
    sums.size = length * total(&lanes.size);
    sums.error = length * total(&lanes.error) + SUM_ERROR * sums.size;
}

/// A panel's offsets are from the end that is nearer zero.
#[inline(always)]
pub fn panel_frame(lo: f64, hi: f64) -> Frame {
    Frame { origin: Ball::ZERO, anchor: if hi < -lo { hi } else { lo }, reach: hi - lo }
}

/// Samples the program from `lo` up to `hi`, and returns the register of the result.
#[inline(always)]
pub fn sample_panel(job: &mut Job, lo: f64, hi: f64, blocks: usize) -> usize {
    let width = if hi < -lo { lo - hi } else { hi - lo };
    linear_nodes(&mut job.samples[0], &RULE_NODES[rule_start(blocks)..], width, blocks);
    let frame = panel_frame(lo, hi);
    sample(job, &frame, blocks)
}

/// log2 of the bound on the error of the rule with n points. `bits` is log2 of M times the width.
#[inline(always)]
pub fn truncation_bits(bits: f64, n: usize) -> f64 {
    lane::up(bits + LOG2_FACTOR) - n as f64 * (2.0 * LOG2_RHO)
}

/// The blocks that keep that below `allowed`, which is a log2 too; more than `LONGEST` if none do.
#[inline(always)]
pub fn blocks_needed(bits: f64, allowed: f64) -> usize {
    let needed = (bits + LOG2_FACTOR - allowed) * (1.0 / (2.0 * LOG2_RHO * BLOCK as f64));
    if needed < LONGEST as f64 { most(needed, 0.0) as usize + 1 } else { LONGEST + 1 }
}

/// Bounds the integral of |f| from below, given the sums of the rule with n points.
///
/// Where f changes sign, take the polynomial q that has its sign at each node. The rule gives the
/// sum of sizes for f q, and |q| is at most the Lebesgue constant, times ρ^n on the ellipse.
#[inline(always)]
pub fn least_size(sums: &Sums, bits: f64, n: usize) -> f64 {
    let plain = sums.value.abs() - (sums.error + exp2_above(truncation_bits(bits, n)));
    if plain > sums.size / LEBESGUE {
        return plain;
    }
    let signed = (sums.size - sums.error) / LEBESGUE - exp2_above(truncation_bits(bits, n / 2));
    most(most(plain, signed), 0.0)
}
