//! A piece on the real axis, in eight lanes: where it is negligible, where it may not be analytic,
//! and so where to cut it.

use super::enclose::{Cover, Pass, enclose};
use super::enclosure::{LANES, UNREAL};
use super::job::Job;
use super::lane::{down, exp2_below, log2_above, log2_below, up};
use super::panel::bound_from_bits;
use super::piece::{Piece, Stage, Task};
use super::program::{Code, has_step};
use crate::math::{least, most};

/// The ratio of the ends of a lane of a graded piece.
const GRADE: f64 = 256.0;

#[derive(Clone, Copy)]
pub struct Survey {
    pub edges: [f64; LANES + 1],
    /// log2 of a bound on |f|.
    pub most: [f64; LANES],
    /// Bounds on the integral of |f|, from above and from below.
    pub bound: [f64; LANES],
    pub size: [f64; LANES],
    pub flaw: [f64; LANES],
}

/// Runs `count` steps on the lanes from `lo[i]` to `hi[i]`, which are measured from y = `anchor`.
pub fn enclose_between(
    job: &mut Job,
    piece: &Piece,
    anchor: f64,
    lo: &[f64],
    hi: &[f64],
    pass: Pass,
    count: usize,
) -> usize {
    let mut cover = Cover::BLANK;
    let mut top = anchor;
    for i in 0..LANES {
        let (from, to) = (down(lo[i] - anchor), up(hi[i] - anchor));
        cover.lo[i] = if piece.side > 0.0 { from } else { -to };
        cover.hi[i] = if piece.side > 0.0 { to } else { -from };
        cover.im[i] = 0.0;
        top = most(hi[i], top);
    }
    cover.scale = 0.0;
    let frame = piece.frame(anchor, top);
    enclose(job, &frame, &cover, pass, count)
}

/// Eight equal lanes.
pub fn even_edges(edges: &mut [f64], lo: f64, hi: f64) {
    let width = hi / LANES as f64 - lo / LANES as f64;
    for i in 0..LANES {
        edges[i] = least(lo + i as f64 * width, hi);
    }
    edges[LANES] = hi;
}

pub fn look(survey: &mut Survey, job: &mut Job, piece: &Piece) {
    even_edges(&mut survey.edges, piece.lo, piece.hi);
    if piece.stage == Stage::Graded {
        for i in (1..LANES).rev() {
            survey.edges[i] = most(survey.edges[i + 1] / GRADE, piece.lo);
        }
    } else if piece.is_geometric() {
        // The bits of a double are close to its logarithm.
        let stride = (piece.hi.to_bits() - piece.lo.to_bits()) / LANES as u64;
        for i in 1..LANES {
            survey.edges[i] = f64::from_bits(piece.lo.to_bits() + i as u64 * stride);
        }
    }
    let (edges, count) = (&survey.edges, job.program.step_count);
    let result = enclose_between(job, piece, piece.lo, edges, &edges[1..], Pass::Real, count);
    let f = &job.enclosures[result];
    for i in 0..LANES {
        let width = survey.edges[i + 1] - survey.edges[i];
        survey.most[i] = f.most[i];
        survey.bound[i] =
            if width > 0.0 { bound_from_bits(f.most[i] + log2_above(width)) } else { 0.0 };
        survey.size[i] = exp2_below(f.least[i] + log2_below(width));
        survey.flaw[i] = f.flaw[i];
    }
}

impl Survey {
    pub const BLANK: Survey = Survey {
        edges: [0.0; LANES + 1],
        most: [0.0; LANES],
        bound: [0.0; LANES],
        size: [0.0; LANES],
        flaw: [0.0; LANES],
    };

    /// The part of the piece on the lanes from `first` up to `end`.
    pub fn part(&self, piece: &Piece, first: usize, end: usize) -> Piece {
        let mut part = piece.part(self.edges[first], self.edges[end], 0.0, Stage::Smooth);
        let mut bounded = true;
        for i in first..end {
            part.bound += self.bound[i];
            part.size += if self.flaw[i] > 0.0 { 0.0 } else { self.size[i] };
            bounded = bounded && self.bound[i] < f64::INFINITY;
            if self.flaw[i] > 0.0 {
                part.stage = Stage::Doubtful;
            }
        }
        if bounded {
            part.bound = least(part.bound * 1.001, f64::MAX);
        }
        part
    }

    pub fn flaws(&self, first: usize, end: usize) -> usize {
        let mut count = 0;
        for i in first..end {
            count += if self.flaw[i] > 0.0 { 1 } else { 0 };
        }
        count
    }

    /// The lane with the greatest bound.
    pub fn worst(&self) -> usize {
        let mut worst = 0;
        for i in 1..LANES {
            if self.bound[i] > self.bound[worst] {
                worst = i;
            }
        }
        worst
    }

    /// Whether the integrand is shown not to be real, on a lane or at an edge. The ends of the piece
    /// are spared a few ulps.
    pub fn finds_no_real_value(&self, job: &mut Job, piece: &Piece) -> bool {
        let mut points = Cover::BLANK;
        let first = piece.lo + piece.few_ulps(piece.lo);
        let last = piece.hi - piece.few_ulps(piece.hi);
        if self.flaws(0, LANES) == 0 || first >= last {
            return false;
        }
        for i in 0..LANES {
            if self.flaw[i] >= UNREAL && self.edges[i + 1] > first && self.edges[i] < last {
                return true;
            }
            points.lo[i] = least(most(self.edges[if i < 4 { i } else { i + 1 }], first), last);
        }
        if !has_step(job.program, Code::Sqrt, Code::Pow)
            && !has_step(job.program, Code::Log, Code::Log1p)
            && !has_step(job.program, Code::Bessely, Code::Laplace)
        {
            return false;
        }
        let (at, count) = (&points.lo, job.program.step_count);
        let result = enclose_between(job, piece, piece.lo, at, at, Pass::Real, count);
        let mut found = false;
        for i in 0..LANES {
            found = found || job.enclosures[result].flaw[i] >= UNREAL;
        }
        found
    }
}

/// Pushes the parts of a piece before, on and after the lanes from `first` up to `end`.
pub fn push_parts(task: &mut Task, survey: &Survey, piece: &Piece, first: usize, end: usize) {
    let mut middle = survey.part(piece, first, end);
    if piece.lo == 0.0 && first == 0 && end == 1 && survey.worst() == 0 {
        // All of it may be at a far smaller scale.
        let rest = survey.part(piece, 1, LANES);
        if piece.stage == Stage::Graded || rest.bound < 1e-3 * middle.bound {
            middle.stage = Stage::Graded;
        }
    }
    task.push(survey.part(piece, 0, first));
    task.push(survey.part(piece, end, LANES));
    task.push(middle);
}
