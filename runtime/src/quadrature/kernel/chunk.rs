//! Thirty-two short integrals, one in each lane, and the short Gauss rules on them.

use super::ball::Ball;
use super::enclosure::LANES;
use super::job::{Frame, Job};
use super::lane::{TINY, U};
use super::piece::UNDERFLOW;
use super::relative::Anchored;
use super::rule::{MARGIN, total};
use super::sample::{BLOCK, POINTS, Samples, points, sample};
use super::tables::{RULE_NODES, RULE_SIZES, RULE_STARTS, RULE_WEIGHTS};
use super::vectorised::vectorised;
use crate::math::{least, most};

/// Integrals in one box, and in one pass.
pub const GROUP: usize = 4;
pub const CHUNK: usize = GROUP * LANES;
/// The rules that are used here are the first so many.
pub const SHORT_RULES: usize = 6;
/// For a block whose integrals all underflow, or have no bound.
pub const NO_RULE: usize = SHORT_RULES;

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
    /// For each place in a block, how many integrals there miss the tolerance.
    misses: [f64; BLOCK],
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

/// For each place in a block, the range of the integrals there.
struct Extents {
    lo: [f64; BLOCK],
    hi: [f64; BLOCK],
}

impl Extents {
    const BLANK: Extents = Extents { lo: [0.0; BLOCK], hi: [0.0; BLOCK] };
}

vectorised! {
    pub fn load_chunk(chunk: &mut Chunk, a: &[f64], b: &[f64]) {
        let (a, b) = (&a[..CHUNK], &b[..CHUNK]);
        for i in 0..CHUNK {
            chunk.from[i] = a[i];
            chunk.to[i] = b[i];
        }
    }

    pub fn store_chunk(out: &mut [f64], chunk: &Chunk) {
        let out = &mut out[..CHUNK];
        for i in 0..CHUNK {
            out[i] = chunk.value[i];
        }
    }

    /// Of the integrals that have a bound.
    fn find_extents(extents: &mut Extents, chunk: &Chunk) {
        for i in 0..BLOCK {
            extents.lo[i] = f64::INFINITY;
            extents.hi[i] = f64::NEG_INFINITY;
        }
        for block in 0..CHUNK / BLOCK {
            for i in 0..BLOCK {
                let (from, to) = (chunk.from[BLOCK * block + i], chunk.to[BLOCK * block + i]);
                let unless = 0.0 * chunk.truncation[BLOCK * block + i];
                extents.lo[i] = least(least(from, to) + unless, extents.lo[i]);
                extents.hi[i] = most(most(to, from) + unless, extents.hi[i]);
            }
        }
    }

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
    fn end_sums(chunk: &mut Chunk, rounding: f64, tolerance: f64) {
        for i in 0..CHUNK {
            let width = chunk.to[i] - chunk.from[i];
            let density = chunk.error[i] + rounding * chunk.size[i] + chunk.truncation[i];
            let (value, error) = (width * chunk.value[i], width.abs() * density * MARGIN + TINY);
            chunk.value[i] = value;
            chunk.error[i] = error;
            chunk.size[i] = most(value.abs() - error, 0.0);
        }
        for i in 0..BLOCK {
            let first = chunk.miss(i, tolerance) + chunk.miss(i + BLOCK, tolerance);
            let last = chunk.miss(i + 2 * BLOCK, tolerance) + chunk.miss(i + 3 * BLOCK, tolerance);
            chunk.misses[i] = first + last;
        }
    }
}

/// Whether an error is within the tolerance, given a bound from below on the integral of |f|.
#[inline(always)]
pub fn is_within(error: f64, size: f64, tolerance: f64) -> bool {
    (error <= tolerance * size + 1e3 * UNDERFLOW) & (size < 1e307)
}

impl Chunk {
    pub const BLANK: Chunk = Chunk {
        from: [0.0; CHUNK],
        to: [0.0; CHUNK],
        truncation: [0.0; CHUNK],
        value: [0.0; CHUNK],
        error: [0.0; CHUNK],
        size: [0.0; CHUNK],
        misses: [0.0; BLOCK],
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

    #[inline(always)]
    fn miss(&self, i: usize, tolerance: f64) -> f64 {
        if self.is_accurate(i, tolerance) { 0.0 } else { 1.0 }
    }

    /// Whether `apply` brought all that it took within the tolerance.
    pub fn is_all_accurate(&self) -> bool {
        total(&self.misses) == 0.0
    }

    #[inline(always)]
    pub fn is_accurate(&self, i: usize, tolerance: f64) -> bool {
        is_within(self.error[i], self.size[i], tolerance)
    }

    /// The frame of the integrals that have a bound.
    fn frame(&self) -> Frame {
        let mut extents = Extents::BLANK;
        find_extents(&mut extents, self);
        let (mut lo, mut hi) = (extents.lo[0], extents.hi[0]);
        for i in 1..BLOCK {
            lo = least(extents.lo[i], lo);
            hi = most(extents.hi[i], hi);
        }
        // Near zero the offsets then keep their relative accuracy.
        let anchor = if lo > hi { 0.0 } else { least(most(0.0, lo), hi) };
        Frame { origin: Ball::ZERO, anchor, reach: hi - lo }
    }

    fn take_turns(
        &mut self,
        job: &mut Job,
        frame: &Frame,
        anchored: &Anchored,
        turns: &mut Turns,
        count: usize,
    ) {
        turns.count = count;
        short_nodes(&mut job.samples[0], self, turns, frame.anchor);
        let result = if anchored.is_ready {
            anchored.sample(job, turns.count)
        } else {
            sample(job, frame, turns.count)
        };
        add_nodes(self, &job.samples[result], turns);
    }

    /// Applies each block's rule to the first `count` integrals, after `pad`; plainly, or if it is
    /// wanted and the program allows it, relative to a point among them.
    pub fn apply(&mut self, job: &mut Job, count: usize, relative: bool) {
        let mut anchored = Anchored::BLANK;
        let mut turns = Turns::BLANK;
        let mut frame = self.frame();
        anchored.is_ready = false;
        if relative {
            frame.anchor = self.from[count / 2];
            anchored.prepare(job, &frame);
        }
        start_sums(self);
        let mut waiting = 0;
        for block in 0..(count + BLOCK - 1) / BLOCK {
            let rule = self.rules[block];
            for node in RULE_STARTS[rule]..RULE_STARTS[SHORT_RULES.min(rule + 1)] {
                turns.lane[waiting] = BLOCK * block;
                turns.node[waiting] = node;
                waiting += 1;
                if waiting == POINTS / BLOCK {
                    self.take_turns(job, &frame, &anchored, &mut turns, waiting);
                    waiting = 0;
                }
            }
        }
        if waiting > 0 {
            self.take_turns(job, &frame, &anchored, &mut turns, waiting);
        }
        end_sums(self, (RULE_SIZES[SHORT_RULES - 1] + 4) as f64 * U, job.program.tolerance);
    }

    /// Whether only its rounding keeps an integral from the tolerance.
    pub fn is_blurred(&self, i: usize, tolerance: f64) -> bool {
        let truncation = self.truncation[i] * (self.to[i] - self.from[i]).abs();
        !self.is_accurate(i, tolerance) && truncation < 0.6 * tolerance * self.value[i].abs()
    }
}
