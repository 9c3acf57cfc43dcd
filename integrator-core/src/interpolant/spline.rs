//! The slopes of a cubic spline at its knots, as balls.
//!
//! With widths h and divided differences m, the second derivative is continuous at knot i if
//!
//! ```text
//! h[i] s[i-1] + 2 (h[i-1] + h[i]) s[i] + h[i-1] s[i+1] = 3 (h[i] m[i-1] + h[i-1] m[i]).
//! ```
//!
//! The system is tridiagonal, and dominant but for its ends, so elimination keeps the balls narrow.

use rug::Rational;

use super::Point;
use crate::number::Ball;

/// Covers the rounding of the elimination.
pub(super) const GUARD_BITS: u32 = 64;

/// One for each row. The ends of each run between jumps are `natural`, or else not-a-knot.
pub(super) fn slopes(rows: &[Point], natural: bool, prec: u32) -> Vec<Ball> {
    rows.chunk_by(|u, v| u[0] < v[0]).flat_map(|run| solve(run, natural, prec)).collect()
}

fn solve(run: &[Point], natural: bool, prec: u32) -> Vec<Ball> {
    if run.len() == 1 {
        return vec![Ball::zero(prec)];
    }
    // After elimination, s[i] = rests[i] - factors[i] s[i+1].
    let (mut factors, mut rests) = (Vec::<Ball>::new(), Vec::<Ball>::new());
    for i in 0..run.len() {
        let [below, mut pivot, above, mut right] =
            equation(run, i, natural).map(|c| Ball::from_rational(&c, prec));
        if i > 0 {
            pivot = &pivot - &(&below * &factors[i - 1]);
            right = &right - &(&below * &rests[i - 1]);
        }
        factors.push(&above / &pivot);
        rests.push(&right / &pivot);
    }
    for i in (0..run.len() - 1).rev() {
        rests[i] = &rests[i] - &(&factors[i] * &rests[i + 1]);
    }
    rests
}

/// The coefficients of s[i-1], s[i] and s[i+1], and the right-hand side.
fn equation(run: &[Point], i: usize, natural: bool) -> [Rational; 4] {
    let piece = |k: usize| {
        let width = Rational::from(&run[k + 1][0] - &run[k][0]);
        let slope = Rational::from(&run[k + 1][1] - &run[k][1]) / &width;
        (width, slope)
    };
    let last = run.len() - 1;
    if i > 0 && i < last {
        let ((h0, m0), (h1, m1)) = (piece(i - 1), piece(i));
        return [h1.clone(), (h0.clone() + &h1) * 2, h0.clone(), (m0 * h1 + m1 * h0) * 3];
    }
    let (h0, m0) = piece(if i == 0 { 0 } else { last - 1 });
    let [own, next, right] = match last {
        _ if natural || last == 1 => [2.into(), 1.into(), m0 * 3],
        2 => [1.into(), 1.into(), m0 * 2],
        _ => {
            // The third derivative is continuous at the next knot.
            let (h1, m1) = piece(if i == 0 { 1 } else { last - 2 });
            let both = h0.clone() + &h1;
            let right = ((both.clone() * 2 + &h0) * &h1 * m0 + h0.square() * m1) / &both;
            [h1, both, right]
        }
    };
    if i == 0 { [0.into(), own, next, right] } else { [next, own, 0.into(), right] }
}
