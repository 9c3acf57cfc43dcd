//! The digits that a formula needs. Right digits do not always make a right formula: terms cancel,
//! and the roots of a merged polynomial can be very sensitive to its coefficients. This is an
//! estimate; `errors` has the proofs.

use super::errors::{Difference, Measure, Region};
use super::group::Kind;
use super::numeric::Solution;
use super::rounding::Rounding;
use crate::Result;
use crate::algebra::roots::Roots;
use crate::rational::cancellation::Samples;

/// The right digits of the slope at the worst of the `samples`; none if rounding gives the
/// argument of a logarithm a real root, or takes one away.
pub(super) fn right_digits(
    solution: &Solution,
    rounding: Rounding,
    samples: &Samples,
) -> Result<f64> {
    let difference = Difference::new(solution, rounding);
    let right =
        samples.right_digits(|x| difference.on(&Region::point(x.mid()), Measure::Backward).least());
    Ok(if keeps_real_roots(solution, rounding)? { right } else { right.min(0.0) })
}

fn keeps_real_roots(solution: &Solution, rounding: Rounding) -> Result<bool> {
    let mut count = 0;
    for part in solution.parts.iter().filter(|part| part.kind != Kind::Atan) {
        let printed = part.argument.map(|c| rounding.printed(c));
        if printed.gcd(&printed.derivative()).degree() > 0 {
            return Ok(false);
        }
        let real = Roots::new(&printed, 32)?.real().len();
        if real > 0 && part.kind == Kind::Log {
            return Ok(false);
        }
        count += real;
    }
    Ok(count == solution.poles.iter().filter(|pole| pole.is_real && pole.residue.is_some()).count())
}
