//! Many short integrals at once, one in each lane.
//!
//! One box of the complex plane serves four neighbours, and reaches several of their widths beyond
//! them. Each then has a large ellipse inside it, so a rule of five to eight points will do. An
//! integral whose own bound is not within the tolerance is done alone.

use super::adapt::estimate;
use super::ball::Ball;
use super::enclose::{Cover, Pass, enclose};
use super::enclosure::LANES;
use super::job::{Frame, Job};
use super::lane::{TINY, U, down, exp2_above, log2_below, up};
use super::panel::MARGIN;
use super::piece::UNDERFLOW;
use super::sample::{BLOCK, Samples, points, sample};
use super::tables::{RULE_NODES, RULE_SIZES, RULE_STARTS, RULE_WEIGHTS};
use super::vectorised::vectorised;
use crate::math::{least, most};

/// Integrals in one box, and in one pass.
const GROUP: usize = 4;
pub const CHUNK: usize = GROUP * LANES;
/// The rules that are used here are the first so many.
const SHORT_RULES: usize = 6;
/// How far a box reaches, in widths of its widest integral; and log2 of the ρ that this gives.
const REACHES: [f64; 3] = [16.0, 4.0, 1.0];
const RHO_BITS: [f64; 3] = [5.999, 3.99, 1.899];

/// Integrals from `from` to `to`, and what is found of them.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Chunk {
    pub from: [f64; CHUNK],
    pub to: [f64; CHUNK],
    /// Bounds the error of the rule for each unit of width; infinite where none is known.
    pub truncation: [f64; CHUNK],
    pub value: [f64; CHUNK],
    pub error: [f64; CHUNK],
    pub size: [f64; CHUNK],
}

vectorised! {
    /// One node of each integral, as an offset from the anchor.
    fn short_nodes(x: &mut Samples, chunk: &Chunk, anchor: f64, node: f64, blocks: usize) {
        for i in 0..points(blocks).min(CHUNK) {
            let (start, step) = (chunk.from[i] - anchor, (chunk.to[i] - chunk.from[i]) * node);
            x.value[i] = start + step;
            x.error[i] = 2.01 * U * (start.abs() + 2.0 * step.abs()) + TINY;
        }
    }

    fn add_node(chunk: &mut Chunk, f: &Samples, weight: f64, blocks: usize) {
        for i in 0..points(blocks).min(CHUNK) {
            chunk.value[i] += weight * f.value[i];
            chunk.size[i] += weight * f.value[i].abs();
            chunk.error[i] += weight * f.error[i];
        }
    }

    fn start_sums(chunk: &mut Chunk) {
        for i in 0..CHUNK {
            chunk.value[i] = 0.0;
            chunk.size[i] = 0.0;
            chunk.error[i] = 0.0;
        }
    }

    /// Multiplies by the widths, and turns `size` into a bound from below.
    fn end_sums(chunk: &mut Chunk, rounding: f64) {
        for i in 0..CHUNK {
            let width = chunk.to[i] - chunk.from[i];
            let density = chunk.error[i] + rounding * chunk.size[i] + chunk.truncation[i];
            let (value, error) = (width * chunk.value[i], width.abs() * density * MARGIN + TINY);
            chunk.value[i] = value;
            chunk.error[i] = error;
            chunk.size[i] = most(value.abs() - error, 0.0);
        }
    }
}

impl Chunk {
    pub const BLANK: Chunk = Chunk {
        from: [0.0; CHUNK],
        to: [0.0; CHUNK],
        truncation: [0.0; CHUNK],
        value: [0.0; CHUNK],
        error: [0.0; CHUNK],
        size: [0.0; CHUNK],
    };

    /// Fills the lanes from `count` on with the last integral.
    pub fn pad(&mut self, count: usize) {
        for i in count..CHUNK {
            self.from[i] = self.from[count - 1];
            self.to[i] = self.to[count - 1];
            self.truncation[i] = self.truncation[count - 1];
        }
    }

    pub fn is_accurate(&self, i: usize, tolerance: f64) -> bool {
        self.error[i] <= tolerance * self.size[i] + 1e3 * UNDERFLOW && self.size[i] < 1e307
    }

    /// The frame of the first `count` integrals that have a bound.
    fn frame(&self, count: usize) -> Frame {
        let (mut lo, mut hi) = (f64::INFINITY, f64::NEG_INFINITY);
        for i in 0..count {
            if self.truncation[i] < f64::INFINITY {
                lo = least(least(self.from[i], self.to[i]), lo);
                hi = most(most(self.from[i], self.to[i]), hi);
            }
        }
        // Near zero the offsets then keep their relative accuracy.
        let anchor = if lo > 0.0 { lo } else { least(hi, 0.0) };
        Frame { origin: Ball::ZERO, anchor, reach: hi - lo }
    }

    /// Applies one rule to the first `count` integrals, whose `truncation` is that of this rule.
    pub fn apply(&mut self, job: &mut Job, rule: usize, count: usize) {
        let (frame, blocks) = (self.frame(count), (count + BLOCK - 1) / BLOCK);
        start_sums(self);
        if frame.reach >= 0.0 {
            for k in RULE_STARTS[rule]..RULE_STARTS[rule] + RULE_SIZES[rule] {
                short_nodes(&mut job.samples[0], self, frame.anchor, RULE_NODES[k], blocks);
                let result = sample(job, &frame, blocks);
                add_node(self, &job.samples[result], RULE_WEIGHTS[k], blocks);
            }
        }
        end_sums(self, (RULE_SIZES[rule] + 4) as f64 * U);
    }
}

/// For each box: log2 of a bound on |f|, infinite unless f is analytic; of a guess at its size; and
/// of the ρ of its integrals.
#[derive(Clone, Copy)]
pub struct Boxes {
    most: [f64; LANES],
    size: [f64; LANES],
    rho: [f64; LANES],
}

impl Boxes {
    pub const BLANK: Boxes = Boxes { most: [0.0; LANES], size: [0.0; LANES], rho: [0.0; LANES] };

    /// The points that a box needs, for an integral of the size that it guesses.
    fn points_needed(&self, i: usize, tolerance: f64) -> f64 {
        let floor = most(self.size[i] + log2_below(tolerance) - 1.0, -1010.0);
        most((self.most[i] + 1.6 - floor) / (2.0 * self.rho[i]), 0.0)
    }

    /// The shortest rule that serves every box that any rule serves.
    pub fn rule(&self, tolerance: f64) -> usize {
        let mut rule = 0;
        for i in 0..LANES {
            let needed = self.points_needed(i, tolerance);
            while rule < SHORT_RULES - 1 && needed > RULE_SIZES[rule] as f64 && needed < 20.0 {
                rule += 1;
            }
        }
        rule
    }

    /// (32/15) M ρ^(2 - 2n)/(ρ^2 - 1) for the box of the integral `i`; ρ is at least 3.7.
    pub fn truncation(&self, i: usize, rule: usize) -> f64 {
        let bits =
            self.most[i / GROUP] + 1.21 - (2 * RULE_SIZES[rule]) as f64 * self.rho[i / GROUP];
        if bits < 1020.0 { exp2_above(bits) } else { f64::INFINITY }
    }

    /// Encloses the integrand around the integrals of a chunk. Boxes that need a long rule are tried
    /// again with less reach; `level` keeps the reach that served for the next chunk.
    pub fn enclose(&mut self, job: &mut Job, chunk: &Chunk, level: &mut usize) {
        let mut real = Cover::BLANK;
        let mut cover = Cover::BLANK;
        let mut widths = Cover::BLANK;
        let (first, last, count) = (job.program.first, job.program.last, job.program.step_count);
        let mut frame = Frame { origin: Ball::ZERO, anchor: chunk.from[0], reach: 0.0 };
        if !frame.anchor.is_finite() {
            frame.anchor = 0.0;
        }
        for i in 0..LANES {
            let (mut lo, mut hi, mut width, mut sum) = (f64::INFINITY, f64::NEG_INFINITY, 0.0, 0.0);
            for k in GROUP * i..GROUP * (i + 1) {
                lo = least(least(chunk.from[k], chunk.to[k]), lo);
                hi = most(most(chunk.from[k], chunk.to[k]), hi);
                width = most((chunk.to[k] - chunk.from[k]).abs(), width);
                sum += chunk.from[k].abs() + chunk.to[k].abs();
            }
            let usable = sum < 1e300 && lo >= first && hi <= last;
            real.lo[i] = if usable { down(lo - frame.anchor) } else { 0.0 };
            real.hi[i] = if usable { up(hi - frame.anchor) } else { 0.0 };
            real.im[i] = 0.0;
            widths.im[i] = if usable { up(width) + TINY } else { 0.0 };
            frame.reach = most(most(-real.lo[i], real.hi[i]), frame.reach);
            self.most[i] = f64::INFINITY;
            self.size[i] = 0.0;
            self.rho[i] = 1.0;
        }
        real.scale = 0.0;
        cover.scale = 0.0;
        let result = enclose(job, &frame, &real, Pass::Real, count);
        for i in 0..LANES {
            let f = job.enclosures[result].get(i);
            self.size[i] = most(f.least, f.most - 10.0);
            if f.flaw > 0.0 {
                widths.im[i] = 0.0;
            }
        }
        let mut tried = *level;
        while tried < 3 {
            for i in 0..LANES {
                cover.im[i] = REACHES[tried] * widths.im[i];
                cover.lo[i] = down(real.lo[i] - cover.im[i]);
                cover.hi[i] = up(real.hi[i] + cover.im[i]);
            }
            let result = enclose(job, &frame, &cover, Pass::Complex, count);
            let (mut failed, mut longest) = (0, 0.0);
            for i in 0..LANES {
                let f = job.enclosures[result].get(i);
                let gain = 12.0 * (RHO_BITS[tried] - self.rho[i]);
                if widths.im[i] > 0.0 && f.flaw == 0.0 && f.most - gain < self.most[i] {
                    self.most[i] = f.most;
                    self.rho[i] = RHO_BITS[tried];
                }
                let needed = self.points_needed(i, job.program.tolerance);
                failed +=
                    if widths.im[i] > 0.0 && needed > 8.0 + 4.0 * tried as f64 { 1 } else { 0 };
                longest = most(needed, longest);
            }
            if failed == 0 {
                *level = if tried == 1 && longest < 5.8 { 0 } else { tried.min(1) };
                return;
            }
            tried += 1;
        }
        *level = 1;
    }
}

/// `out[i]` is the integral from `a[i]` to `b[i]`, best where neighbours are short and close.
pub fn integrate_neighbours(job: &mut Job, n: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    let mut chunk = Chunk::BLANK;
    let mut boxes = Boxes::BLANK;
    let (mut start, mut level) = (0, 1);
    while start < n {
        let count = CHUNK.min(n - start);
        for i in 0..count {
            chunk.from[i] = a[start + i];
            chunk.to[i] = b[start + i];
            chunk.truncation[i] = 0.0;
        }
        chunk.pad(count);
        boxes.enclose(job, &chunk, &mut level);
        let rule = boxes.rule(job.program.tolerance);
        for i in 0..LANES {
            let truncation = boxes.truncation(GROUP * i, rule);
            for k in 0..GROUP {
                chunk.truncation[GROUP * i + k] = truncation;
            }
        }
        chunk.apply(job, rule, count);
        for i in 0..count {
            out[start + i] = if chunk.is_accurate(i, job.program.tolerance) {
                chunk.value[i]
            } else {
                estimate(job, true, chunk.from[i], chunk.to[i], false).value
            };
        }
        start += count;
    }
}
