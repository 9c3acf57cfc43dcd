//! First guesses for the inverse: s as a polynomial in t = P(s)/c0, by interpolating s/t at the
//! images of Chebyshev points. f varies by at most 40% on a tile, so eight terms give six digits.

use fpint_core::tabulate::{Shape, Tile};
use fpint_runtime::v1::table::Guess;

/// The zeros of T_8 that are positive.
const NODES: [f64; 4] = [0.195_090_322, 0.555_570_233, 0.831_469_612, 0.980_785_280];

pub(super) fn guess(tile: &Tile) -> Guess {
    let linear = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    let Shape::Ordinary(polynomial) = &tile.shape else { return linear };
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
