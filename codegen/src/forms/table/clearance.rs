//! How far apart two limits must be for G(b) - G(a) to keep the contract.
//!
//! Of the 4 eps, the last addition takes 0.5. The rest, times the weight of the pieces strictly
//! between the two, must cover the worst errors of both rows and the rounding of the difference of
//! their sums. Each pair that fails is charged to its piece with the larger error.

use fpint_core::tabulate::{Piece, Polynomial};
use fpint_runtime::v1::dd::two_sum;
use fpint_runtime::v1::table::Row;

use super::polynomial;

const BUDGET: f64 = 3.45;

/// For each piece of one segment, the largest distance in pieces at which the far route may fail;
/// `None` if it must not use the piece at all.
pub(super) fn clearances(pieces: &[Piece], rows: &[Row]) -> Vec<Option<u8>> {
    let weights: Vec<f64> = pieces.iter().map(|piece| piece.weight.to_f64()).collect();
    let bounds: Vec<Option<(f64, f64)>> =
        pieces.iter().zip(rows).map(|(piece, row)| Some(bounds(polynomial(piece)?, row))).collect();
    let clearance = |i: usize| {
        let (error, size) = bounds[i].filter(|(error, _)| error.is_finite())?;
        let scan = |others: &mut dyn Iterator<Item = usize>| {
            let (mut between, mut last_failure) = (0.0, 1);
            for (j, distance) in others.zip(1..) {
                // From here on even the worst rounding of the sums is covered.
                if 2.0 * error + size <= (BUDGET - 0.5) * between || last_failure > 255 {
                    break;
                }
                if let Some((other, _)) = bounds[j].filter(|(other, _)| *other <= error) {
                    let sums = two_sum(rows[j].0[3], -rows[i].0[3]).lo.abs() / f64::EPSILON;
                    if error + other + sums > BUDGET * between {
                        last_failure = distance;
                    }
                }
                between += weights[j];
            }
            last_failure
        };
        u8::try_from(scan(&mut (i + 1..pieces.len())).max(scan(&mut (0..i).rev()))).ok()
    };
    (0..pieces.len()).map(clearance).collect()
}

/// The error of the far route at one end, in units of eps, and the size of the polynomial.
pub(super) fn bounds(polynomial: &Polynomial, row: &Row) -> (f64, f64) {
    let half_ulp = |x: f64| 0.5 * f64::from_bits(x.to_bits() & (0x7ff << 52));
    let reach = polynomial.reach;
    let (mut even, mut size, mut horner) = (0.0, row.0[2].abs(), 0.0);
    for (c, k) in polynomial.coefficients.iter().zip(0..) {
        let term = c.abs() * reach.powi(k);
        // Term k passes k/2 inner steps of Horner's rule, and as many factors s², each rounded.
        // One of odd k also passes the last step, one more s², and the addition of `low`.
        horner += term * reach * (f64::from(k / 2) + 1.5 * f64::from(k % 2));
        even += term * f64::from(1 - k % 2);
        size += term * reach;
    }
    let last_steps = half_ulp(even) * reach + half_ulp(size) + 0.5 * size + row.0[2].abs();
    (polynomial.error + horner + last_steps, size)
}
