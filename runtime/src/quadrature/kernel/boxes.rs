//! Bounds for a chunk of short integrals.
//!
//! One box of the complex plane serves four neighbours, and reaches several of their widths beyond
//! them. Each then has a large ellipse inside it, so a rule of four to eight points will do.

use super::ball::Ball;
use super::chunk::{CHUNK, Chunk, GROUP, NO_RULE, SHORT_RULES};
use super::enclose::{Cover, Pass, enclose};
use super::enclosure::{Enclosures, LANES};
use super::job::{Frame, Job};
use super::lane::{TINY, down, exp2_above, log2_above, log2_below, up};
use super::rectangles::enclose_bare;
use super::rule::total;
use super::sample::BLOCK;
use super::tables::RULE_SIZES;
use super::vectorised::vectorised;
use crate::math::{least, most};

/// log2 of a size of f that counts as underflow.
const UNDERFLOW_BITS: f64 = -1015.0;
/// How far a box reaches, in widths of its widest integral; by how many bits it may then overstate
/// f; log2 of the ρ that it gives; and the points past which a shorter reach is tried.
pub const REACHES: [f64; 3] = [16.0, 4.0, 1.0];
const OVERSTATED_BITS: [f64; 3] = [40.0, 16.0, 8.0];
pub const RHO_BITS: [f64; 3] = [5.999, 3.99, 1.899];
const MOST_POINTS: [f64; 3] = [6.0, 10.0, 14.0];
/// The level at which a chunk is first looked at for underflow.
const UNDERFLOWING: usize = 3;

/// For each box: log2 of a bound on |f|, infinite unless f is analytic; of a guess at its size; and
/// of the ρ of its integrals.
#[derive(Clone, Copy)]
pub struct Boxes {
    most: [f64; LANES],
    size: [f64; LANES],
    rho: [f64; LANES],
    /// The points that it needs, for an integral of that size; and 1 if those are too many.
    needed: [f64; LANES],
    failed: [f64; LANES],
}

/// What a pass found on each box: log2 of bounds on |f|; `most` is infinite unless f is analytic.
struct Moduli {
    least: [f64; LANES],
    most: [f64; LANES],
}

impl Moduli {
    const BLANK: Moduli = Moduli { least: [0.0; LANES], most: [0.0; LANES] };
}

/// The range and the width of each integral.
struct Spans {
    lo: [f64; CHUNK],
    hi: [f64; CHUNK],
    width: [f64; CHUNK],
}

impl Spans {
    const BLANK: Spans = Spans { lo: [0.0; CHUNK], hi: [0.0; CHUNK], width: [0.0; CHUNK] };
}

#[inline(always)]
fn least_of_group(x: &[f64], i: usize) -> f64 {
    least(least(x[GROUP * i], x[GROUP * i + 1]), least(x[GROUP * i + 2], x[GROUP * i + 3]))
}

#[inline(always)]
fn most_of_group(x: &[f64], i: usize) -> f64 {
    most(most(x[GROUP * i], x[GROUP * i + 1]), most(x[GROUP * i + 2], x[GROUP * i + 3]))
}

vectorised! {
    /// The range of each group in offsets from the anchor, with its widest integral in `im`; all
    /// zero for a group that leaves the domain.
    pub fn span_groups(groups: &mut Cover, a: &[f64], b: &[f64], anchor: f64, first: f64, last: f64) {
        let (a, b) = (&a[..CHUNK], &b[..CHUNK]);
        let mut spans = Spans::BLANK;
        for k in 0..CHUNK {
            let (from, to) = (a[k], b[k]);
            spans.lo[k] = least(from, to);
            spans.hi[k] = most(to, from);
            spans.width[k] = least((to - from).abs(), f64::INFINITY);
        }
        for i in 0..LANES {
            let (lo, hi) = (least_of_group(&spans.lo, i), most_of_group(&spans.hi, i));
            let width = most_of_group(&spans.width, i);
            let usable = (width + (lo.abs() + hi.abs()) < 1e299) & (lo >= first) & (hi <= last);
            groups.lo[i] = if usable { down(lo - anchor) } else { 0.0 };
            groups.hi[i] = if usable { up(hi - anchor) } else { 0.0 };
            groups.im[i] = if usable { up(width) + TINY } else { 0.0 };
        }
    }

    pub fn reach_out(cover: &mut Cover, groups: &Cover, reach: f64) {
        for i in 0..LANES {
            cover.im[i] = reach * groups.im[i];
            cover.lo[i] = down(groups.lo[i] - cover.im[i]);
            cover.hi[i] = up(groups.hi[i] + cover.im[i]);
        }
        cover.scale = 0.0;
    }

    fn moduli_of_rectangles(moduli: &mut Moduli, f: &Enclosures) {
        for i in 0..LANES {
            moduli.least[i] = log2_below(f.bare(i).near());
            moduli.most[i] = log2_above(f.bare(i).modulus());
        }
    }

    fn moduli_of_enclosures(moduli: &mut Moduli, f: &Enclosures) {
        for i in 0..LANES {
            let bound = f.most[i];
            moduli.least[i] = f.least[i];
            moduli.most[i] = if f.flaw[i] == 0.0 { bound } else { f64::INFINITY };
        }
    }

    fn clear_boxes(boxes: &mut Boxes) {
        for i in 0..LANES {
            boxes.most[i] = f64::INFINITY;
            boxes.size[i] = 0.0;
            boxes.rho[i] = 1.0;
        }
    }

    /// Keeps what is better than before. `allowed` is log2 of the tolerance.
    fn keep_better(boxes: &mut Boxes, f: &Moduli, groups: &Cover, level: usize, allowed: f64) {
        let (rho, overstated, limit) = (RHO_BITS[level], OVERSTATED_BITS[level], MOST_POINTS[level]);
        for i in 0..LANES {
            let (bound, old_bound, old_rho, old_size) = (f.most[i], boxes.most[i], boxes.rho[i], boxes.size[i]);
            let wanted = groups.im[i] > 0.0;
            let better = wanted & (bound - 12.0 * (rho - old_rho) < old_bound);
            // Near the least size on the box. If that is zero, the further a box reaches the more it
            // may overstate f.
            let size = most(0.25 * bound + 0.75 * f.least[i], bound - overstated);
            boxes.most[i] = if better { bound } else { old_bound };
            boxes.rho[i] = if better { rho } else { old_rho };
            boxes.size[i] = if bound < f64::INFINITY { size } else { old_size };
            boxes.needed[i] = boxes.points_needed(i, allowed);
            boxes.failed[i] = if wanted & (boxes.needed[i] > limit) { 1.0 } else { 0.0 };
        }
    }

    /// (32/15) M ρ^(2 - 2n)/(ρ^2 - 1) for each box, with twice its n given; ρ is at least 3.7.
    fn bound_truncations(chunk: &mut Chunk, boxes: &Boxes, degrees: &Cover) {
        for i in 0..LANES {
            let bits = boxes.most[i] + 1.21 - degrees.im[i] * boxes.rho[i];
            let bound = exp2_above(least(bits, 1024.0));
            chunk.truncation[GROUP * i] = bound;
            chunk.truncation[GROUP * i + 1] = bound;
            chunk.truncation[GROUP * i + 2] = bound;
            chunk.truncation[GROUP * i + 3] = bound;
        }
    }
}

impl Boxes {
    pub const BLANK: Boxes = Boxes {
        most: [0.0; LANES],
        size: [0.0; LANES],
        rho: [0.0; LANES],
        needed: [0.0; LANES],
        failed: [0.0; LANES],
    };

    #[inline(always)]
    fn points_needed(&self, i: usize, allowed: f64) -> f64 {
        let floor = most(self.size[i] + allowed - 1.0, -1012.0);
        (self.most[i] + 1.6 - floor) / (2.0 * self.rho[i])
    }

    /// The shortest rule that serves every box of a block that any rule serves.
    pub fn rule(&self, block: usize) -> usize {
        let (mut rule, mut wanted, mut longest) = (0, false, 0.0);
        for i in block * BLOCK / GROUP..(block + 1) * BLOCK / GROUP {
            if self.needed[i] < 18.0 {
                wanted = wanted || self.most[i] >= UNDERFLOW_BITS;
                longest = most(self.needed[i], longest);
            }
        }
        let points = if longest < 16.0 { longest as usize } else { 15 };
        while points >= RULE_SIZES[rule] {
            rule += 1;
        }
        if wanted { rule.min(SHORT_RULES - 1) } else { NO_RULE }
    }

    /// Bounds the errors of a chunk's rules.
    pub fn bound_rules(&self, chunk: &mut Chunk) {
        let mut degrees = Cover::BLANK;
        for i in 0..LANES {
            let rule = chunk.rules[GROUP * i / BLOCK];
            degrees.im[i] = if rule == NO_RULE { 0.0 } else { (2 * RULE_SIZES[rule]) as f64 };
        }
        bound_truncations(chunk, self, &degrees);
    }

    /// Encloses the integrand around the first `count` of a chunk. Boxes that need a long rule are
    /// tried again with less reach; `level` keeps the reach that served for the next chunk.
    pub fn enclose(&mut self, job: &mut Job, chunk: &Chunk, count: usize, level: &mut usize) {
        let mut groups = Cover::BLANK;
        let anchor = if chunk.from[0].is_finite() { chunk.from[0] } else { 0.0 };
        span_groups(
            &mut groups,
            &chunk.from,
            &chunk.to,
            anchor,
            job.program.first,
            job.program.last,
        );
        let reach = most(most(-groups.lo[LANES - 1], groups.hi[LANES - 1]), groups.im[0]);
        let frame = Frame { origin: Ball::ZERO, anchor, reach };
        clear_boxes(self);
        for i in (count + GROUP - 1) / GROUP..LANES {
            groups.im[i] = 0.0;
        }
        if job.program.has_switches {
            let result = enclose_groups(job, &frame, &groups);
            for i in 0..LANES {
                if job.enclosures[result].flaw[i] > 0.0 {
                    groups.im[i] = 0.0;
                }
            }
        }
        if *level == UNDERFLOWING && self.find_underflow(job, &frame, &groups, level) {
            return;
        }
        for tried in (*level).min(1)..2 {
            if self.try_reach(job, &frame, &groups, tried, true) == 0.0 {
                let mut longest = 0.0;
                for i in 0..LANES {
                    longest = most(if groups.im[i] > 0.0 { self.needed[i] } else { 0.0 }, longest);
                }
                *level = if longest < 6.0 { 0 } else { tried };
                return;
            }
        }
        // A box or two beside a singular point fail whatever is tried.
        *level = 1;
        let few = job.rectangles && total(&self.failed) < 6.0;
        if few && self.try_reach(job, &frame, &groups, 2, true) < 3.0 {
            return;
        }
        self.try_reach(job, &frame, &groups, 2, false);
        self.find_underflow(job, &frame, &groups, level);
    }

    /// One complex pass, on rectangles alone if that is wanted and they will serve. Counts the
    /// boxes that still need a long rule.
    fn try_reach(
        &mut self,
        job: &mut Job,
        frame: &Frame,
        groups: &Cover,
        level: usize,
        bare: bool,
    ) -> f64 {
        let mut cover = Cover::BLANK;
        let mut moduli = Moduli::BLANK;
        reach_out(&mut cover, groups, REACHES[level]);
        let mut result = if bare && job.rectangles { enclose_bare(job, frame, &cover) } else { 0 };
        if result > 0 {
            moduli_of_rectangles(&mut moduli, &job.enclosures[result]);
        } else {
            result = enclose(job, frame, &cover, Pass::Complex, job.program.step_count);
            moduli_of_enclosures(&mut moduli, &job.enclosures[result]);
        }
        keep_better(self, &moduli, groups, level, log2_below(job.program.tolerance));
        total(&self.failed)
    }

    /// Where f underflows on the real axis, no rule is off by more than twice its size. If it does
    /// in the last box, the next chunk looks for that first. Returns whether it does in all.
    fn find_underflow(
        &mut self,
        job: &mut Job,
        frame: &Frame,
        groups: &Cover,
        level: &mut usize,
    ) -> bool {
        let result = enclose_groups(job, frame, groups);
        let mut all = true;
        for i in 0..LANES {
            let f = job.enclosures[result].get(i);
            *level = 1;
            if f.flaw == 0.0 && f.least > f64::NEG_INFINITY {
                self.size[i] = 0.25 * f.most + 0.75 * f.least;
            }
            if groups.im[i] > 0.0 && f.flaw == 0.0 && f.most < UNDERFLOW_BITS {
                self.most[i] = f.most;
                self.rho[i] = 1e-9;
                *level = UNDERFLOWING;
            } else if groups.im[i] > 0.0 {
                all = false;
            }
            self.needed[i] = self.points_needed(i, log2_below(job.program.tolerance));
        }
        all
    }
}

/// A real pass on the range of each group.
fn enclose_groups(job: &mut Job, frame: &Frame, groups: &Cover) -> usize {
    let mut real = Cover::BLANK;
    for i in 0..LANES {
        real.lo[i] = groups.lo[i];
        real.hi[i] = groups.hi[i];
        real.im[i] = 0.0;
    }
    real.scale = 0.0;
    enclose(job, frame, &real, Pass::Real, job.program.step_count)
}
