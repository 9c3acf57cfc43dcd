//! What the inverse needs beyond the table: where to look for a piece, and a first guess on it.

use fpint_core::tabulate::{self, Shape};
use fpint_runtime::v1::table::{Guess, Guide, Piece, Segment};

use super::NUMBERED;
use crate::forms::fixed;

/// Segments that get a guide; the rest are searched.
const GUIDED: usize = 4;

pub(super) struct InversePlan {
    pub sign: f64,
    pub guesses: Vec<Guess>,
    pub guides: Vec<Guide>,
}

impl InversePlan {
    /// `None` unless f keeps one sign.
    pub fn new(
        pieces: &[tabulate::Piece],
        stored: &[Piece],
        segments: &[Segment],
    ) -> Option<InversePlan> {
        fixed::sign(pieces.iter().map(|piece| piece.signs)).map(|sign| InversePlan {
            sign,
            guesses: pieces.iter().map(guess).collect(),
            guides: segments
                .iter()
                .take(GUIDED)
                .take_while(|segment| (segment.first as usize) < NUMBERED)
                .map(|segment| guide(segment, stored, sign))
                .collect(),
        })
    }
}

fn guide(segment: &Segment, stored: &[Piece], sign: f64) -> Guide {
    let own = &stored[segment.first as usize..segment.end as usize];
    let (start, stop) = (own[0].sum.hi * sign, segment.sum.hi * sign);
    let distance = |eighths: u64| {
        f64::from_bits(((stop - start).to_bits() >> 49).saturating_sub(eighths) << 49)
    };
    std::array::from_fn(|n| {
        let least = match n as u64 {
            n @ ..256 => start + distance(n),
            n => stop - distance((n - 256).saturating_sub(1)),
        };
        let passed = own.partition_point(|piece| piece.sum.hi * sign <= least);
        let before = passed.saturating_sub(1).min(own.len().saturating_sub(4));
        (segment.first as usize + before).min(NUMBERED) as u16
    })
}

/// The zeros of T_8 that are positive.
const NODES: [f64; 4] = [0.195_090_322, 0.555_570_233, 0.831_469_612, 0.980_785_280];

/// s as a polynomial in t = P(s)/c0, by interpolating s/t at the images of Chebyshev points. f
/// varies by at most 40% on a piece, so eight terms give six digits.
fn guess(piece: &tabulate::Piece) -> Guess {
    let linear = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    let Shape::Ordinary(polynomial) = &piece.shape else { return linear };
    let c = &polynomial.coefficients;
    let s: [f64; 8] = std::array::from_fn(|i| polynomial.reach * NODES[i / 2] * [1.0, -1.0][i % 2]);
    let mean = s.map(|s| c.iter().rev().fold(0.0, |sum, term| sum * s + term / c[0]));
    let t: [f64; 8] = std::array::from_fn(|i| s[i] * mean[i]);
    // Newton's divided differences, then his form multiplied out, both in place.
    let mut guess = mean.map(f64::recip);
    for order in 1..8 {
        for i in (order..8).rev() {
            guess[i] = (guess[i] - guess[i - 1]) / (t[i] - t[i - order]);
        }
    }
    for node in (0..7).rev() {
        for i in node..7 {
            guess[i] -= t[node] * guess[i + 1];
        }
    }
    let guess = guess.map(|g| g as f32);
    if guess.iter().all(|g| g.is_finite()) { guess } else { linear }
}
