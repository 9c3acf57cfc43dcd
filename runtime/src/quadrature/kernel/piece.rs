//! The pieces of one integral, and the sums of those that are done.
//!
//! Every piece holds a value and a bound on its error at all times; one that has not been sampled
//! has the value 0 and a bound on its integral. The worst piece is worked on first, so the size of
//! the whole is known early, and what is negligible beside it is never looked at closely.

use super::ball::Ball;
use super::job::Frame;
use super::lane::U;
use super::room::Room;
use crate::dd::Dd;
use crate::math::{least, most};

/// The most pieces that may wait.
pub const PIECES: usize = 192;
/// An error that never matters: integrals below 1e-290 may underflow.
pub const UNDERFLOW: f64 = 1e-305;
/// Past this ratio of its ends, a panel is taken in the logarithm of the distance: beside an origin
/// that is singular, and one that may not be.
pub const SINGULAR_RATIO: f64 = 8.0;
pub const REGULAR_RATIO: f64 = 256.0;

/// What is to be done with a piece, if its bound is too large.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// Try a Gauss rule.
    Smooth,
    /// Look at it on the real axis first.
    Doubtful,
    /// The same, on lanes that shrink fast towards the origin.
    Graded,
    /// It was sampled, and the rule was too short.
    Coarse,
    /// It was sampled, and doubles were too short.
    Rounded,
    /// A few doubles wide, around a kink, a jump or a peak: find that point exactly.
    Sliver,
    /// It reaches a singular point or infinity: expand the integrand there.
    End,
    /// That was done, on too long a piece.
    Expanded,
    /// Nothing more can be done.
    Stuck,
}

/// The points `origin + side y`, for y from `lo` to `hi`.
#[derive(Clone, Copy)]
pub struct Piece {
    pub origin: Ball,
    pub side: f64,
    pub lo: f64,
    pub hi: f64,
    pub value: f64,
    /// Bounds the error of `value`. `f64::MAX` stands for any larger finite number.
    pub bound: f64,
    /// Bounds the integral of |f| from below.
    pub size: f64,
    /// For `Rounded`, the error of the longest rule; for `Expanded`, the power of the length with
    /// which the bound falls.
    pub prospect: f64,
    /// For `Expanded`, how many binades the next step may take beyond the least; it doubles.
    pub depth: f64,
    /// The ratio of its ends past which it is geometric.
    pub ratio: f64,
    pub stage: Stage,
    /// Whether the origin is a singular point, and `lo` is zero or within a few doubles of it.
    pub singular: bool,
    /// Whether `hi` was rounded, and nothing has yet answered for that.
    pub ragged: bool,
    /// Whether it lies beside a pole whose sides cancel, so that its size does not count.
    pub cancels: bool,
}

impl Piece {
    pub fn between(side: f64, lo: f64, hi: f64, stage: Stage) -> Piece {
        Piece {
            origin: Ball::ZERO,
            side,
            lo,
            hi,
            value: 0.0,
            bound: f64::INFINITY,
            size: 0.0,
            prospect: 0.0,
            depth: 0.0,
            ratio: SINGULAR_RATIO,
            stage,
            singular: false,
            ragged: false,
            cancels: false,
        }
    }

    /// A part of it, of which only this bound is known.
    pub fn part(&self, lo: f64, hi: f64, bound: f64, stage: Stage) -> Piece {
        let singular = self.singular && lo == self.lo;
        Piece { lo, hi, value: 0.0, bound, size: 0.0, stage, singular, ..*self }
    }

    /// Bounds the integral of |f| on any part.
    pub fn whole_bound(&self) -> f64 {
        if self.stage == Stage::Smooth || self.stage == Stage::Doubtful {
            return self.bound;
        }
        f64::INFINITY
    }

    pub fn is_geometric(&self) -> bool {
        self.lo > 0.0 && self.hi > self.ratio * self.lo
    }

    /// The frame in which offsets are measured from y = `anchor`.
    pub fn frame(&self, anchor: f64, hi: f64) -> Frame {
        Frame { origin: self.origin, anchor: self.side * anchor, reach: hi - anchor }
    }

    /// A little more than four ulps of x, at y.
    pub fn few_ulps(&self, y: f64) -> f64 {
        9.0 * U * (self.origin.value() + self.side * y).abs()
    }
}

pub struct Task<'a> {
    pub pieces: &'a mut Room<Piece, PIECES>,
    pub waiting: usize,
    /// The panels that no rule has served.
    pub failures: usize,
    /// The limits, in rising order.
    pub lo: f64,
    pub hi: f64,
    pub tolerance: f64,
    pub principal_value: bool,
    /// The sums of the pieces that are done.
    pub value: Dd,
    pub error: f64,
    pub size: f64,
    /// The best bound from below on the whole integral of |f|.
    pub scale: f64,
    /// Whether a part was shown to diverge to +inf, to -inf, or both for one that oscillates.
    pub rises: bool,
    pub falls: bool,
    /// Whether a piece was left with no finite bound.
    pub unbounded: bool,
    pub not_real: bool,
    pub overflows: bool,
}

impl Task<'_> {
    /// Whether only a divergence is still worth finding.
    #[inline(always)]
    fn is_lost(&self) -> bool {
        self.rises || self.falls || self.overflows || self.error == f64::INFINITY
    }

    /// A share of the error that is still allowed, or of that already made.
    #[inline(always)]
    pub fn spare(&self) -> f64 {
        if self.is_lost() {
            return f64::MAX;
        }
        let left = self.tolerance * self.scale - self.error;
        least(if left > 0.0 { left / 8.0 } else { self.error / 4096.0 }, 1e300) + UNDERFLOW
    }

    /// What may be left out. Such an error is really made, so it is kept well below the tolerance.
    pub fn negligible(&self) -> f64 {
        let spare = self.spare();
        let slight = most(self.tolerance * self.scale / 256.0, self.error / 4096.0) + UNDERFLOW;
        if spare == f64::MAX { spare } else { least(spare, slight) }
    }

    /// Notes that the integral of |f| over a piece is at least this.
    pub fn note_size(&mut self, piece: &Piece, size: f64) {
        if !piece.cancels {
            self.scale = most(self.size + size, self.scale);
        }
        self.overflows = self.overflows || size > 1e307;
    }

    pub fn finish(&mut self, piece: &Piece) {
        self.note_size(piece, piece.size);
        if piece.value != 0.0 {
            self.value = self.value + piece.value;
        }
        self.error += if piece.bound < f64::MAX { piece.bound } else { f64::INFINITY };
        self.unbounded = self.unbounded || piece.bound == f64::INFINITY;
        self.size += if piece.cancels { 0.0 } else { piece.size };
    }

    pub fn push(&mut self, piece: Piece) {
        if piece.lo >= piece.hi {
            return;
        }
        if self.waiting == PIECES || piece.bound <= self.negligible() {
            self.finish(&piece);
            return;
        }
        self.note_size(&piece, piece.size);
        self.pieces[self.waiting] = piece;
        self.waiting += 1;
    }

    /// The worst piece. While many wait, only the latest are looked at, so that they do not pile up.
    pub fn pop(&mut self) -> Piece {
        let first = if self.waiting > 48 { self.waiting - 3 } else { 0 };
        let mut worst = first;
        for i in first + 1..self.waiting {
            if self.pieces[i].bound >= self.pieces[worst].bound {
                worst = i;
            }
        }
        let piece = self.pieces[worst];
        self.waiting -= 1;
        self.pieces[worst] = self.pieces[self.waiting];
        piece
    }
}
