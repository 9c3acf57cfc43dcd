//! Many short integrals at once, one in each lane.
//!
//! One box of the complex plane serves four neighbours, and reaches several of their widths beyond
//! them. Each then has a large ellipse inside it, so a rule of five to eight points will do. An
//! integral whose own bound is not within the tolerance is tried in quarters, and then alone.

use super::adapt::estimate;
use super::ball::Ball;
use super::enclose::{Cover, Pass, enclose};
use super::enclosure::LANES;
use super::job::{Frame, Job};
use super::lane::{TINY, U, down, exp2_above, log2_below, up};
use super::piece::UNDERFLOW;
use super::rectangles::enclose_complex;
use super::relative::Anchored;
use super::rule::MARGIN;
use super::sample::{BLOCK, POINTS, Samples, points, sample};
use super::tables::{RULE_NODES, RULE_SIZES, RULE_STARTS, RULE_WEIGHTS};
use super::vectorised::vectorised;
use crate::math::{least, most};

/// Integrals in one box, and in one pass.
const GROUP: usize = 4;
pub const CHUNK: usize = GROUP * LANES;
/// The rules that are used here are the first so many.
const SHORT_RULES: usize = 6;
/// For a block whose integrals all underflow, or have no bound.
const NO_RULE: usize = SHORT_RULES;
/// log2 of a size of f that counts as underflow.
const UNDERFLOW_BITS: f64 = -1015.0;
/// How far a box reaches, in widths of its widest integral; and log2 of the ρ that this gives.
const REACHES: [f64; 3] = [16.0, 4.0, 1.0];
const OVERSTATED_BITS: [f64; 3] = [40.0, 16.0, 8.0];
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
    /// The rule of each block.
    pub rules: [usize; CHUNK / BLOCK],
}

/// What one pass samples: for each of its blocks, one node of eight integrals from this lane on.
pub struct Turns {
    count: usize,
    lane: [usize; POINTS / BLOCK],
    node: [usize; POINTS / BLOCK],
}

impl Turns {
    const BLANK: Turns = Turns { count: 0, lane: [0; POINTS / BLOCK], node: [0; POINTS / BLOCK] };
}

vectorised! {
    /// The points of each turn, as offsets from the anchor.
    fn short_nodes(x: &mut Samples, chunk: &Chunk, turns: &Turns, anchor: f64) {
        for k in 0..points(turns.count) / BLOCK {
            let (first, node) = (turns.lane[k].min(CHUNK - BLOCK), RULE_NODES[turns.node[k]]);
            for i in 0..BLOCK {
                let (from, to) = (chunk.from[first + i], chunk.to[first + i]);
                let (start, step) = (from - anchor, (to - from) * node);
                x.value[BLOCK * k + i] = start + step;
                x.error[BLOCK * k + i] = 2.01 * U * (start.abs() + 2.0 * step.abs()) + TINY;
            }
        }
    }

    fn add_nodes(chunk: &mut Chunk, f: &Samples, turns: &Turns) {
        for k in 0..points(turns.count) / BLOCK {
            let (first, weight) = (turns.lane[k].min(CHUNK - BLOCK), RULE_WEIGHTS[turns.node[k]]);
            for i in 0..BLOCK {
                let term = weight * f.value[BLOCK * k + i];
                chunk.value[first + i] += term;
                chunk.size[first + i] += term.abs();
                chunk.error[first + i] += weight * f.error[BLOCK * k + i];
            }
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

/// Whether an error is within the tolerance, given a bound from below on the integral of |f|.
pub fn is_within(error: f64, size: f64, tolerance: f64) -> bool {
    error <= tolerance * size + 1e3 * UNDERFLOW && size < 1e307
}

impl Chunk {
    pub const BLANK: Chunk = Chunk {
        from: [0.0; CHUNK],
        to: [0.0; CHUNK],
        truncation: [0.0; CHUNK],
        value: [0.0; CHUNK],
        error: [0.0; CHUNK],
        size: [0.0; CHUNK],
        rules: [0; CHUNK / BLOCK],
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
        is_within(self.error[i], self.size[i], tolerance)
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
        let anchor = if lo > hi { 0.0 } else { least(most(0.0, lo), hi) };
        Frame { origin: Ball::ZERO, anchor, reach: hi - lo }
    }

    fn take_turns(&mut self, job: &mut Job, frame: &Frame, anchored: &Anchored, turns: &mut Turns) {
        short_nodes(&mut job.samples[0], self, turns, frame.anchor);
        let result = if anchored.is_ready {
            anchored.sample(job, turns.count)
        } else {
            sample(job, frame, turns.count)
        };
        add_nodes(self, &job.samples[result], turns);
        turns.count = 0;
    }

    /// Applies each block's rule to the first `count` integrals; plainly, or if it is wanted and the
    /// program allows it, relative to a point among them.
    pub fn apply(&mut self, job: &mut Job, count: usize, relative: bool) {
        let mut anchored = Anchored::BLANK;
        let mut turns = Turns::BLANK;
        let mut frame = self.frame(count);
        anchored.is_ready = false;
        if relative {
            frame.anchor = self.from[count / 2];
            anchored.prepare(job, &frame);
        }
        start_sums(self);
        turns.count = 0;
        for block in 0..(count + BLOCK - 1) / BLOCK {
            let rule = self.rules[block];
            for k in 0..if rule == NO_RULE { 0 } else { RULE_SIZES[rule] } {
                turns.lane[turns.count] = BLOCK * block;
                turns.node[turns.count] = RULE_STARTS[rule] + k;
                turns.count += 1;
                if turns.count == POINTS / BLOCK {
                    self.take_turns(job, &frame, &anchored, &mut turns);
                }
            }
        }
        if turns.count > 0 {
            self.take_turns(job, &frame, &anchored, &mut turns);
        }
        end_sums(self, (RULE_SIZES[SHORT_RULES - 1] + 4) as f64 * U);
    }

    /// Whether only its rounding keeps an integral from the tolerance.
    fn is_blurred(&self, i: usize, tolerance: f64) -> bool {
        let truncation = self.truncation[i] * (self.to[i] - self.from[i]).abs();
        !self.is_accurate(i, tolerance) && truncation < 0.6 * tolerance * self.value[i].abs()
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
        let floor = most(self.size[i] + log2_below(tolerance) - 1.0, -1012.0);
        most((self.most[i] + 1.6 - floor) / (2.0 * self.rho[i]), 0.0)
    }

    /// The shortest rule that serves every box of a block that any rule serves.
    pub fn rule(&self, block: usize, tolerance: f64) -> usize {
        let (mut rule, mut wanted) = (0, false);
        for i in block * BLOCK / GROUP..(block + 1) * BLOCK / GROUP {
            let needed = self.points_needed(i, tolerance);
            wanted = wanted || (needed < 18.0 && self.most[i] >= UNDERFLOW_BITS);
            while rule < SHORT_RULES - 1 && needed > RULE_SIZES[rule] as f64 && needed < 18.0 {
                rule += 1;
            }
        }
        if wanted { rule } else { NO_RULE }
    }

    /// (32/15) M ρ^(2 - 2n)/(ρ^2 - 1) for the box of the integral `i`; ρ is at least 3.7.
    pub fn truncation(&self, i: usize, rule: usize) -> f64 {
        let bits = self.most[i / GROUP] + 1.21
            - (if rule == NO_RULE { 0 } else { 2 * RULE_SIZES[rule] }) as f64 * self.rho[i / GROUP];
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
        if job.program.has_switches {
            let result = enclose(job, &frame, &real, Pass::Real, count);
            for i in 0..LANES {
                if job.enclosures[result].flaw[i] > 0.0 {
                    widths.im[i] = 0.0;
                }
            }
        }
        if *level == 3 && self.find_underflow(job, &frame, &real, &widths.im, level) {
            return;
        }
        let mut tried = (*level).min(1);
        while tried < 3 {
            for i in 0..LANES {
                cover.im[i] = REACHES[tried] * widths.im[i];
                cover.lo[i] = down(real.lo[i] - cover.im[i]);
                cover.hi[i] = up(real.hi[i] + cover.im[i]);
            }
            let result = enclose_complex(job, &frame, &cover, tried < 2);
            let (mut failed, mut longest) = (0, 0.0);
            for i in 0..LANES {
                let f = job.enclosures[result].get(i);
                let gain = 12.0 * (RHO_BITS[tried] - self.rho[i]);
                if widths.im[i] > 0.0 && f.flaw == 0.0 && f.most - gain < self.most[i] {
                    self.most[i] = f.most;
                    self.rho[i] = RHO_BITS[tried];
                }
                if f.flaw == 0.0 {
                    // Near the least size on the box. If that is zero, the further a box reaches
                    // the more it may overstate f.
                    self.size[i] =
                        most(0.25 * f.most + 0.75 * f.least, f.most - OVERSTATED_BITS[tried]);
                }
                let needed = self.points_needed(i, job.program.tolerance);
                failed +=
                    if widths.im[i] > 0.0 && needed > 6.0 + 4.0 * tried as f64 { 1 } else { 0 };
                longest = most(needed, longest);
            }
            if failed == 0 && tried < 2 {
                *level = if longest < 6.0 { 0 } else { tried };
                return;
            }
            tried += 1;
        }
        self.find_underflow(job, &frame, &real, &widths.im, level);
    }

    /// Where f underflows on the real axis, no rule is off by more than twice its size. If it does
    /// in the last box, the next chunk looks for that first. Returns whether it does in all.
    fn find_underflow(
        &mut self,
        job: &mut Job,
        frame: &Frame,
        real: &Cover,
        widths: &[f64],
        level: &mut usize,
    ) -> bool {
        let result = enclose(job, frame, real, Pass::Real, job.program.step_count);
        let mut count = 0;
        for i in 0..LANES {
            let f = job.enclosures[result].get(i);
            *level = 1;
            if f.flaw == 0.0 && f.least > f64::NEG_INFINITY {
                self.size[i] = 0.25 * f.most + 0.75 * f.least;
            }
            if widths[i] > 0.0 && f.flaw == 0.0 && f.most < UNDERFLOW_BITS {
                self.most[i] = f.most;
                self.rho[i] = 1e-9;
                *level = 3;
                count += 1;
            }
        }
        count == LANES
    }
}

/// Integrates the first `count` of a chunk, whose limits are set.
fn integrate_chunk(job: &mut Job, chunk: &mut Chunk, count: usize, level: &mut usize) {
    let mut boxes = Boxes::BLANK;
    chunk.truncation[count - 1] = 0.0;
    chunk.pad(count);
    boxes.enclose(job, chunk, level);
    for block in 0..CHUNK / BLOCK {
        chunk.rules[block] = boxes.rule(block, job.program.tolerance);
    }
    for i in 0..LANES {
        let truncation = boxes.truncation(GROUP * i, chunk.rules[GROUP * i / BLOCK]);
        for k in 0..GROUP {
            chunk.truncation[GROUP * i + k] = truncation;
        }
    }
    chunk.apply(job, count, false);
    sharpen(job, chunk, count);
}

/// Samples again, a block at a time, those that doubles have blurred.
fn sharpen(job: &mut Job, chunk: &mut Chunk, count: usize) {
    let mut few = Chunk::BLANK;
    let mut places = [0; BLOCK];
    let mut taken = 0;
    for i in 0..count {
        if chunk.is_blurred(i, job.program.tolerance) {
            few.from[taken] = chunk.from[i];
            few.to[taken] = chunk.to[i];
            few.truncation[taken] = chunk.truncation[i];
            // A longer rule has a smaller bound.
            few.rules[0] = chunk.rules[i / BLOCK].max(if taken == 0 { 0 } else { few.rules[0] });
            places[taken] = i;
            taken += 1;
        }
        if taken == BLOCK || (taken > 0 && i == count - 1) {
            few.pad(taken);
            few.apply(job, taken, true);
            for k in 0..taken {
                chunk.value[places[k]] = few.value[k];
                chunk.error[places[k]] = few.error[k];
                chunk.size[places[k]] = few.size[k];
            }
            taken = 0;
        }
    }
}

/// Integrates again those with the first `count` of these indices, each in quarters with a box of
/// its own; and failing that, alone.
fn retry(job: &mut Job, indices: &[usize], count: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    let mut chunk = Chunk::BLANK;
    let mut level = 1;
    for i in 0..count {
        let (from, to) = (a[indices[i]], b[indices[i]]);
        for k in 0..GROUP {
            chunk.from[GROUP * i + k] = if k == 0 { from } else { chunk.to[GROUP * i + k - 1] };
            let next = from + (to - from) * ((k + 1) as f64 / GROUP as f64);
            chunk.to[GROUP * i + k] = if k == GROUP - 1 { to } else { next };
        }
    }
    if count > 1 {
        integrate_chunk(job, &mut chunk, GROUP * count, &mut level);
    }
    for i in 0..count {
        let (mut value, mut error, mut size) =
            (0.0, if count > 1 { 0.0 } else { f64::INFINITY }, 0.0);
        for k in GROUP * i..GROUP * i + if count > 1 { GROUP } else { 0 } {
            value += chunk.value[k];
            error += chunk.error[k] + U * value.abs();
            size += chunk.size[k];
        }
        let (index, sharp) = (indices[i], is_within(error * MARGIN, size, job.program.tolerance));
        out[index] =
            if sharp { value } else { estimate(job, true, a[index], b[index], false).value };
    }
}

/// `out[i]` is the integral from `a[i]` to `b[i]`, best where neighbours are short and close.
pub fn integrate_neighbours(job: &mut Job, n: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    let mut chunk = Chunk::BLANK;
    let mut missed = [0; LANES];
    let (mut start, mut level, mut misses) = (0, 0, 0);
    while start < n {
        let count = CHUNK.min(n - start);
        for i in 0..count {
            chunk.from[i] = a[start + i];
            chunk.to[i] = b[start + i];
        }
        integrate_chunk(job, &mut chunk, count, &mut level);
        for i in 0..count {
            out[start + i] = chunk.value[i];
            if !chunk.is_accurate(i, job.program.tolerance) {
                missed[misses] = start + i;
                misses += 1;
            }
            if misses == LANES {
                retry(job, &missed, misses, a, b, out);
                misses = 0;
            }
        }
        start += count;
    }
    retry(job, &missed, misses, a, b, out);
}
