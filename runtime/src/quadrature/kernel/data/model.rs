//! An integrand with tabulated data: its programs, and the rows that they read.
//!
//! All the programs of a model start with the same slots: the parameters, the number 1, and those of
//! each reading, which hold the pieces that are in force. The driver fills them as it goes.

use super::super::ball::Ball;
use super::super::lane::{TINY, U};
use super::super::program::{Program, run_setup};
use crate::dd::Dd;

/// A row holds, for one piece: its first knot; a jump and a slope; and its coefficients. The knot
/// and the coefficients take two doubles each, of which the second is zero only if the first is exact.
/// At a distance d outside the piece, up to its `margin`, its formula is within jump + slope d of the
/// data.
pub const ROW_JUMP: usize = 2;
pub const ROW_SLOPE: usize = 3;
pub const ROW_COEFFICIENTS: usize = 4;
/// The margin of a piece, as a share of its width; for a power law, also of its first knot.
pub const MARGIN_SHARE: f64 = 1.0 / 1024.0;

/// The slots of a reading start with p and q of two guards p u + q: one that is positive outside the
/// data, and one that is positive on the second piece. Then each of the two pieces has its first knot
/// and its coefficients.
pub const GUARD_SLOTS: usize = 4;

/// The most readings for which spans are used.
pub const READINGS: usize = 8;

/// One call of a tabulated function.
#[derive(Clone, Copy, Debug)]
pub struct Reading<'a> {
    pub(crate) argument: &'a Program<'a>,
    /// One for each piece, and one for the last knot.
    pub(crate) rows: &'a [f64],
    pub(crate) pieces: usize,
    /// The coefficients of a piece that starts at k: those of the powers of u - k, or for a power law
    /// c and p in c (u/k)^p.
    pub(crate) terms: usize,
    pub(crate) is_power: bool,
    /// Its first slot.
    pub(crate) slot: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Model<'a> {
    /// The integrand, with each reading as a choice between two pieces.
    pub(crate) whole: &'a Program<'a>,
    /// The integrand, with the readings that vary in the registers from 1 on, if `has_spans`.
    pub(crate) given: &'a Program<'a>,
    /// Each comes after those in its argument. The first `fixed_count` are free of x.
    pub(crate) readings: &'a [Reading<'a>],
    pub(crate) reading_count: usize,
    pub(crate) fixed_count: usize,
    pub(crate) param_count: usize,
    pub(crate) has_spans: bool,
}

impl Reading<'_> {
    /// Where the row of a piece starts.
    #[inline(always)]
    pub(crate) fn row(&self, piece: usize) -> usize {
        piece * (ROW_COEFFICIENTS + 2 * self.terms)
    }

    /// The double nearest a knot.
    #[inline(always)]
    pub(crate) fn knot(&self, index: usize) -> f64 {
        self.rows[self.row(index)]
    }

    pub(crate) fn number(&self, at: usize) -> Ball {
        let (hi, lo) = (self.rows[at], self.rows[at + 1]);
        Ball::make(Dd { hi, lo }, if lo == 0.0 { 0.0 } else { 2.0 * U * lo.abs() + TINY }, 0.0)
    }

    /// How many knots have their doubles at or below u.
    pub(crate) fn knots_up_to(&self, u: f64) -> usize {
        let (mut first, mut end) = (0, self.pieces + 1);
        while first < end {
            let middle = first + (end - first) / 2;
            if self.knot(middle) <= u {
                first = middle + 1;
            } else {
                end = middle;
            }
        }
        first
    }

    /// Puts a piece in the first (0) or the second (1) place of its slots.
    pub(crate) fn set_piece(&self, slots: &mut [Ball], place: usize, piece: usize) {
        let (first, row) = (self.slot + GUARD_SLOTS + place * (1 + self.terms), self.row(piece));
        slots[first] = self.number(row);
        for k in 0..self.terms {
            slots[first + 1 + k] = self.number(row + ROW_COEFFICIENTS + 2 * k);
        }
    }

    /// The piece that holds u, or `pieces` if none is sure to. The double nearest an end counts as
    /// inside, and a jump has its upper value.
    fn piece_of(&self, u: Ball) -> usize {
        let x = u.value();
        if !(x >= self.knot(0) && x <= self.knot(self.pieces)) {
            return self.pieces;
        }
        let mut piece = self.knots_up_to(x).min(self.pieces) - 1;
        while piece > 0 && u.settled_sum(-self.number(self.row(piece))).sign() < 0.0 {
            piece -= 1;
        }
        let above = u.settled_sum(-self.number(self.row(piece)));
        let below = (-u).settled_sum(self.number(self.row(piece + 1)));
        let is_above = piece == 0 || above.is_zero() || above.sign() > 0.0;
        if is_above && (piece == self.pieces - 1 || below.sign() > 0.0) {
            piece
        } else {
            self.pieces
        }
    }
}

/// Fills the slots of the parameters, and of the readings that are free of x. Returns false if a
/// parameter is not finite.
pub fn bind_model(model: &Model, params: &[f64], slots: &mut [Ball]) -> bool {
    let mut defined = true;
    for i in 0..model.param_count {
        slots[i] = Ball::exact(params[i]);
        defined = defined && params[i].is_finite();
    }
    slots[model.param_count] = Ball::ONE;
    for j in 0..model.fixed_count {
        let reading = &model.readings[j];
        run_setup(reading.argument, slots);
        let piece = reading.piece_of(slots[reading.argument.steps[0].a as usize]);
        reading.set_piece(slots, 0, piece.min(reading.pieces - 1));
        if piece == reading.pieces {
            slots[reading.slot + GUARD_SLOTS + 1] = Ball::NAN;
        }
    }
    defined
}
