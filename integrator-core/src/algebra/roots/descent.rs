//! Foresees how many sweeps Aberth's iteration will take where the terms of p cancel deeply.
//!
//! Doubles leave the points where p is lost in rounding, which may be far above the roots. From
//! there a sweep lowers |p| by a factor of about e^2. A few scouts make the same descent in long
//! strides, and so measure it.

use super::aberth::centre;
use super::horner::Horner;
use crate::algebra::poly::{Poly, Scalar};
use crate::number::{Ball, CBall};

const SCOUTS: usize = 6;
/// The precision of a scout, and the most bits by which it descends.
const PRECISION: u32 = 1216;
const DEEPEST: f64 = 1024.0;
/// The most that a sweep has been seen to gain, in bits of |p|.
const BITS_A_SWEEP: f64 = 4.0;
/// About the sweeps of such a descent that are not counted as work.
const FREE_SWEEPS: f64 = 24.0;

/// The most that [`sweeps`] can return.
pub(super) const MOST_SWEEPS: f64 = DEEPEST / BITS_A_SWEEP - FREE_SWEEPS;

/// A low estimate of the counted sweeps that one of the `points` needs, on average.
pub(super) fn sweeps(poly: &Poly<Scalar>, points: &[CBall]) -> f64 {
    let horner = Horner::new(poly, PRECISION);
    let scout = |k: usize| {
        let start = centre(&points[(2 * k + 1) * points.len() / (2 * SCOUTS)], PRECISION);
        (depth(&horner, start) / BITS_A_SWEEP - FREE_SWEEPS).max(0.0)
    };
    (0..SCOUTS).map(scout).sum::<f64>() / SCOUTS as f64
}

/// The bits by which |p| falls from `z` on, in strides of many of Newton's steps. Each step
/// should gain a factor of e; beside a root, only a single one can.
fn depth(horner: &Horner, mut z: CBall) -> f64 {
    const SHORTEST: i64 = 16;
    let (mut value, mut slope) = horner.at(&z);
    let (mut depth, mut stride) = (0.0, 4 * SHORTEST);
    while stride >= SHORTEST && depth < DEEPEST {
        let step = (&value / &slope).scale(&Ball::from_i64(stride, 64));
        let next = centre(&(&z - &step), PRECISION);
        let there = horner.at(&next);
        let gain = (value.mag() / there.0.mag()).log2();
        if gain >= stride as f64 && gain.is_finite() {
            (z, (value, slope), depth) = (next, there, depth + gain);
        } else {
            stride /= 2;
        }
    }
    depth.min(DEEPEST)
}
