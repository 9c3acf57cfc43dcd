//! Parts of a piece in an exponential tail.
//!
//! Its row is `scale, offset, q0` as two doubles, `q1, q2, p1, ..., p10`, and f has the sign of q1.
//! With s = x * scale + offset, the antiderivative is exp(q(s)) P(s) with P = 1 + p1 s + ...,
//! and the sign of the scale. Let w be the end at which q is larger, and o the other. Between them
//! it gives
//!
//! ```text
//! exp(q(w)) ((1 - exp(q(o) - q(w))) P(o) + (w - o) P[o, w])
//! ```
//!
//! in which nothing cancels. The generator keeps P within an eighth of 1. To first order the bracket
//! is then within 1.6 eps and the exponential within 0.5; the last addition and the fit add 0.7.

use super::extended::{LN_2, ROUNDER, pow2, scaled};
use super::{Cell, Piece, Row, Table};
use crate::dd::{Dd, fast_two_sum, two_prod, two_sum};
use crate::math::{fma, least};

/// 1/2! to 1/15!.
const SERIES: [f64; 14] = {
    let (mut series, mut factorial, mut k) = ([0.0; 14], 1.0, 0);
    while k < series.len() {
        factorial *= (k + 2) as f64;
        series[k] = 1.0 / factorial;
        k += 1;
    }
    series
};

/// e^r - 1, for the r that is left of x after whole binades; and their count.
#[inline(always)]
fn less_one(x: Dd) -> (f64, i32) {
    let n = (x.hi * core::f64::consts::LOG2_E + ROUNDER) - ROUNDER;
    let r = two_sum(fma(-n, LN_2.hi, x.hi), fma(-n, LN_2.lo, x.lo));
    let (z, mut even, mut odd) = (r.hi * r.hi, SERIES[12], SERIES[13]);
    for k in (0..6).rev() {
        (even, odd) = (fma(even, z, SERIES[2 * k]), fma(odd, z, SERIES[2 * k + 1]));
    }
    (r.hi + fma(z, fma(odd, r.hi, even), fma(r.lo, r.hi, r.lo)), n as i32)
}

impl Table<'_> {
    /// G(b) - G(a), if both are in one steep tail and it is over three times the lesser.
    #[inline(always)]
    pub(super) fn far_in_tail(&self, a: f64, b: f64, i: Cell, j: Cell) -> Option<f64> {
        let is_shared = i.run() == j.run() && i != Cell::SEARCH;
        (is_shared && self.pieces[i.piece()].zone == Piece::STEEP).then_some(())?;
        let (from, to) = (self.rows[i.piece()].level(a), self.rows[j.piece()].level(b));
        ((to - from).abs() > 3.0 * least(from.abs(), to.abs())).then_some(to - from)
    }
}

impl Row {
    /// The same for e^q(s).
    #[inline(always)]
    fn size(&self, s: f64) -> (f64, i32) {
        let [_, _, q0, q0_low, q1, q2, ..] = self.0;
        let bend = two_prod(q2, s);
        let rate = fast_two_sum(q1, bend.hi);
        let rise = two_prod(rate.hi, s);
        let (level, lost) = (two_sum(q0, rise.hi), fma(rate.lo + bend.lo, s, rise.lo + q0_low));
        less_one(Dd::new(level.hi, level.lo + lost))
    }

    /// The antiderivative, to 1.5 eps. Pieces that share a run share its origin.
    #[inline(always)]
    fn level(&self, x: f64) -> f64 {
        let [scale, offset, _, _, _, _, ref p @ ..] = self.0;
        let s = fma(x, scale, offset);
        let ((size, binades), z, mut odd, mut even) = (self.size(s), s * s, p[8], p[9]);
        for n in (0..4).rev() {
            (odd, even) = (fma(odd, z, p[2 * n]), fma(even, z, p[2 * n + 1]));
        }
        let small = fma(odd, s, even * z);
        scaled((1.0 + (size + fma(size, small, small))).into(), binades).hi.copysign(scale)
    }

    /// Whether all of the piece is below 2^-64 of `size`.
    #[inline(always)]
    pub(super) fn is_unfelt(&self, size: f64) -> bool {
        let most = self.0[2] + self.0[4].abs() + self.0[5].abs();
        size > 0.0 && most < f64::from((size.to_bits() >> 52) as i32 - 1088) * LN_2.hi
    }

    /// The integral from `from` up to `to`.
    #[inline(always)]
    pub(super) fn steep(&self, from: f64, to: f64) -> f64 {
        let [scale, offset, _, _, q1, q2, ref p @ ..] = self.0;
        let (w, o) = if (scale > 0.0) == (q1 > 0.0) { (to, from) } else { (from, to) };
        let (w, o) = (fma(w, scale, offset), fma(o, scale, offset));
        let (size, high) = self.size(w);
        let (rest, low) = less_one(fast_two_sum(q1, q2 * (o + w)) * (o - w));
        let gone = fma(-pow2(low), rest, 1.0 - pow2(low));
        let (mut sum, mut slope) = (p[9], p[9]);
        for &c in p[..9].iter().rev() {
            sum = fma(sum, o, c);
            slope = fma(slope, w, sum);
        }
        let small = fma(gone, sum * o, (w - o) * slope);
        scaled((gone + fma(gone + small, size, small)).into(), high).hi.copysign(q1)
    }
}
