//! A short Gauss rule on eight spans at once, one in each lane.
//!
//! The program finds its readings in registers, as values at the nodes and as boxes. The box of x
//! reaches several widths beyond the span, so its ellipse is large and a few points will do. The
//! bound M on |f| over all the boxes gives the error of the rule, and also that of an overshoot.

use super::super::ball::Ball;
use super::super::enclose::{Cover, Pass, enclose};
use super::super::enclosure::LANES;
use super::super::job::{Frame, Job};
use super::super::lane::{TINY, U, down, exp2_above, log2_above, log2_below, up};
use super::super::rectangles::enclose_complex;
use super::super::sample::{BLOCK, POINTS, Samples, points, sample};
use super::super::tables::{RULE_NODES, RULE_SIZES, RULE_STARTS, RULE_WEIGHTS};
use super::super::vectorised::vectorised;
use super::model::{Model, READINGS};
use super::pieces::{Pieces, SpanEnds, box_pieces, sample_pieces};
use crate::math::{least, most};

/// The rules that are used here are the first so many.
const SPAN_RULES: usize = 6;
/// How far a box reaches, in widths of its span; and log2 of the ρ that this gives.
const SPAN_LEVELS: usize = 3;
const SPAN_REACHES: [f64; SPAN_LEVELS] = [16.0, 4.0, 1.0];
const SPAN_RHO_BITS: [f64; SPAN_LEVELS] = [5.999, 3.99, 1.99];
/// Covers the rounding of the bounds themselves.
const SPAN_MARGIN: f64 = 1.0 + 1e-9;
/// Once in so many blocks, every reach is tried.
const REVIEW: usize = 16;

/// What is known of each span. All but `width` are for a unit of width.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes {
    pub width: [f64; LANES],
    pub value: [f64; LANES],
    /// The sum of the sizes of the terms, and a bound on the rounding.
    pub size: [f64; LANES],
    pub rounding: [f64; LANES],
    /// Bounds on the error of the rule and on that of the overshoots; infinite unless f is analytic.
    pub truncation: [f64; LANES],
    pub overshoot: [f64; LANES],
    /// For the best box so far: log2 of M and of ρ, and the points that the rule needs.
    most: [f64; LANES],
    rho: [f64; LANES],
    needed: [f64; LANES],
    /// What the overshoots cost on the last box, in units of M.
    cost: [f64; LANES],
    /// log2 of the truncation error that is aimed at.
    aim: [f64; LANES],
    /// 1 for a span that the rules can serve, and else 0.
    pub usable: [f64; LANES],
}

#[derive(Clone, Copy)]
pub struct Block {
    pub ends: SpanEnds,
    pub lanes: Lanes,
    pub pieces: [Pieces; READINGS],
    /// The rule and the reach that served last, and the blocks since a review.
    rule: usize,
    level: usize,
    count: usize,
}

impl Block {
    pub const BLANK: Block = Block {
        ends: SpanEnds { from: [0.0; LANES], to: [0.0; LANES] },
        lanes: Lanes {
            width: [0.0; LANES],
            value: [0.0; LANES],
            size: [0.0; LANES],
            rounding: [0.0; LANES],
            truncation: [0.0; LANES],
            overshoot: [0.0; LANES],
            most: [0.0; LANES],
            rho: [0.0; LANES],
            needed: [0.0; LANES],
            cost: [0.0; LANES],
            aim: [0.0; LANES],
            usable: [0.0; LANES],
        },
        pieces: [Pieces::BLANK; READINGS],
        rule: 0,
        level: 0,
        count: 0,
    };
}

vectorised! {
    fn span_nodes(x: &mut Samples, ends: &SpanEnds, nodes: &[f64], anchor: f64, blocks: usize) {
        for k in 0..points(blocks) / BLOCK {
            let node = nodes[k];
            for i in 0..LANES {
                let (start, step) = (ends.from[i] - anchor, (ends.to[i] - ends.from[i]) * node);
                x.value[BLOCK * k + i] = start + step;
                x.error[BLOCK * k + i] = 2.01 * U * (start.abs() + 2.0 * step.abs()) + TINY;
            }
        }
    }

    fn add_span_nodes(lanes: &mut Lanes, f: &Samples, weights: &[f64], blocks: usize) {
        for k in 0..points(blocks) / BLOCK {
            let weight = weights[k];
            for i in 0..LANES {
                let term = weight * f.value[BLOCK * k + i];
                lanes.value[i] += term;
                lanes.size[i] += term.abs();
                lanes.rounding[i] += weight * f.error[BLOCK * k + i];
            }
        }
    }

    /// An error of `negligible` on a span never matters.
    fn take_aim(lanes: &mut Lanes, tolerance: f64, negligible: f64) {
        for i in 0..LANES {
            let own = least(0.25 * tolerance * lanes.value[i].abs(), 1e300);
            lanes.aim[i] = log2_below(least(own + 0.5 * negligible / lanes.width[i], 1e300) + TINY);
            lanes.most[i] = f64::INFINITY;
            lanes.rho[i] = 1.0;
            lanes.needed[i] = f64::INFINITY;
            lanes.overshoot[i] = f64::INFINITY;
        }
    }

    fn span_cover(cover: &mut Cover, ends: &SpanEnds, anchor: f64, reach: f64) {
        for i in 0..LANES {
            let beyond = reach * (up(ends.to[i] - ends.from[i]) + TINY);
            cover.lo[i] = down(down(ends.from[i] - anchor) - beyond);
            cover.hi[i] = up(up(ends.to[i] - anchor) + beyond);
            cover.im[i] = beyond;
        }
    }

    /// Keeps for each span the box that needs the fewest points.
    fn keep_better_box(lanes: &mut Lanes, bits: &[f64], flaws: &[f64], rho: f64) {
        for i in 0..LANES {
            let is_analytic = (flaws[i] == 0.0) & (lanes.usable[i] > 0.0) & (bits[i] < 1000.0)
                & (lanes.cost[i] < f64::INFINITY);
            let needed = most((bits[i] + 1.3 - lanes.aim[i]) / (2.0 * rho), 0.0);
            let better = is_analytic & (needed < lanes.needed[i]);
            let blame = bits[i] + log2_above(lanes.cost[i] / lanes.width[i] + TINY);
            let overshoot = exp2_above(least(most(blame, -1020.0), 1020.0));
            let known = is_analytic & (blame < 1020.0);
            lanes.overshoot[i] = least(if known { overshoot } else { f64::INFINITY }, lanes.overshoot[i]);
            lanes.most[i] = if better { bits[i] } else { lanes.most[i] };
            lanes.rho[i] = if better { rho } else { lanes.rho[i] };
            lanes.needed[i] = if better { needed } else { lanes.needed[i] };
        }
    }

    /// (32/15) M ρ^(2 - 2n)/(ρ^2 - 1), where ρ is at least 3.9.
    fn bound_spans(lanes: &mut Lanes, n: f64) {
        for i in 0..LANES {
            let bits = lanes.most[i] + 1.21 - 2.0 * n * lanes.rho[i];
            let bound = exp2_above(least(most(bits, -1020.0), 1020.0));
            lanes.truncation[i] = if bits < 1020.0 { bound } else { f64::INFINITY };
            lanes.rounding[i] += (n + 4.0) * U * lanes.size[i];
        }
    }
}

impl Block {
    pub fn start_blocks(&mut self) {
        self.rule = 1;
        self.level = 0;
        self.count = 1;
    }

    /// Bounds the error of a span.
    #[inline(always)]
    pub fn span_error(&self, i: usize) -> f64 {
        let lanes = &self.lanes;
        let density = lanes.rounding[i] + lanes.truncation[i] + lanes.overshoot[i];
        let error = lanes.width[i] * density * SPAN_MARGIN + TINY / 64.0;
        if lanes.usable[i] > 0.0 && error < 1e290 { error } else { f64::INFINITY }
    }

    /// Bounds the integral of |f| on it from below.
    #[inline(always)]
    pub fn span_size(&self, i: usize, error: f64) -> f64 {
        least(most(self.lanes.width[i] * self.lanes.value[i].abs() - error, 0.0), 1e300)
            / SPAN_MARGIN
    }

    /// Near zero the offsets keep their relative accuracy.
    fn frame_of_spans(&self) -> Frame {
        let (mut lo, mut hi) = (f64::INFINITY, f64::NEG_INFINITY);
        for i in 0..LANES {
            if self.lanes.usable[i] > 0.0 {
                lo = least(self.ends.from[i], lo);
                hi = most(self.ends.to[i], hi);
            }
        }
        Frame { origin: Ball::ZERO, anchor: least(most(0.0, lo), hi), reach: hi - lo }
    }

    fn sample_spans(&mut self, job: &mut Job, model: &Model, frame: &Frame) {
        for i in 0..LANES {
            self.lanes.value[i] = 0.0;
            self.lanes.size[i] = 0.0;
            self.lanes.rounding[i] = 0.0;
        }
        let (mut first, end) =
            (RULE_STARTS[self.rule], RULE_STARTS[self.rule] + RULE_SIZES[self.rule]);
        while first < end {
            let (nodes, blocks) = (&RULE_NODES[first..], (end - first).min(POINTS / BLOCK));
            span_nodes(&mut job.samples[0], &self.ends, nodes, frame.anchor, blocks);
            for j in 0..model.reading_count - model.fixed_count {
                let reading = &model.readings[model.fixed_count + j];
                sample_pieces(&mut job.samples[j + 1], &self.pieces[j], reading, nodes, blocks);
            }
            let result = sample(job, frame, blocks);
            add_span_nodes(&mut self.lanes, &job.samples[result], &RULE_WEIGHTS[first..], blocks);
            first += blocks;
        }
    }

    /// Runs the program on the boxes of this reach, and returns the register of the result.
    fn enclose_spans(&mut self, job: &mut Job, model: &Model, frame: &Frame, reach: f64) -> usize {
        let mut cover = Cover::BLANK;
        span_cover(&mut cover, &self.ends, frame.anchor, reach);
        cover.scale = 0.0;
        let mut result = 0;
        let mut is_done = false;
        while !is_done {
            for i in 0..LANES {
                self.lanes.cost[i] = 0.0;
            }
            for j in 0..model.reading_count - model.fixed_count {
                let reading = &model.readings[model.fixed_count + j];
                box_pieces(&mut job.enclosures[j + 1], &mut self.pieces[j], reading, reach);
                for i in 0..LANES {
                    self.lanes.cost[i] += self.pieces[j].cost[i];
                }
            }
            let had_rectangles = job.rectangles;
            if reach > 0.0 {
                result = enclose_complex(job, frame, &cover, true);
            } else {
                result = enclose(job, frame, &cover, Pass::Real, job.program.step_count);
            }
            // A pass that gave up on rectangles has written over the readings.
            is_done = job.rectangles == had_rectangles;
        }
        result
    }

    /// The points that the worst span needs. Those that no rule serves count only if `all` do.
    fn most_needed(&self, all: bool) -> f64 {
        let mut needed = 0.0;
        for i in 0..LANES {
            let is_served = self.lanes.needed[i] <= RULE_SIZES[SPAN_RULES - 1] as f64;
            if self.lanes.usable[i] > 0.0 && (all || is_served) {
                needed = most(self.lanes.needed[i], needed);
            }
        }
        needed
    }

    /// Integrates the spans, of which one at least is usable.
    pub fn integrate_spans(&mut self, job: &mut Job, model: &Model, negligible: f64) {
        let frame = self.frame_of_spans();
        if job.program.has_switches {
            let result = self.enclose_spans(job, model, &frame, 0.0);
            for i in 0..LANES {
                if job.enclosures[result].flaw[i] > 0.0 {
                    self.lanes.usable[i] = 0.0;
                }
            }
        }
        self.sample_spans(job, model, &frame);
        take_aim(&mut self.lanes, job.program.tolerance, negligible);
        let (first, sampled) = (self.level, RULE_SIZES[self.rule] as f64);
        let is_reviewed = first > 0 && self.count == REVIEW;
        let mut best = f64::INFINITY;
        for turn in 0..SPAN_LEVELS {
            let level = (first + turn) % SPAN_LEVELS;
            let result = self.enclose_spans(job, model, &frame, SPAN_REACHES[level]);
            let f = &job.enclosures[result];
            keep_better_box(&mut self.lanes, &f.most, &f.flaw, SPAN_RHO_BITS[level]);
            let needed = self.most_needed(true);
            if needed < best {
                best = needed;
                self.level = level;
            }
            if needed <= most(sampled, 6.0) && !is_reviewed {
                break;
            }
        }
        let needed = self.most_needed(false);
        self.rule = 0;
        while (RULE_SIZES[self.rule] as f64) < needed {
            self.rule += 1;
        }
        if needed > sampled {
            self.sample_spans(job, model, &frame);
        }
        bound_spans(&mut self.lanes, most(sampled, RULE_SIZES[self.rule] as f64));
        self.count = if self.count == REVIEW { 1 } else { self.count + 1 };
    }
}
