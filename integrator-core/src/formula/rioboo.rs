//! Rioboo's conversion: the arctangent of a quotient as arctangents of polynomials, which do not
//! jump where the denominator vanishes.
//!
//! Let P_j/Q_j be the convergents of the continued fraction of A/B, from 1/0 to A/B itself. As
//! P_j Q_(j-1) - P_(j-1) Q_j = (-1)^j, the subtraction rule for tangents turns each step
//! atan(P_j/Q_j) - atan(P_(j-1)/Q_(j-1)) into the arctangent of the polynomial
//! (-1)^(j+1) (P_j P_(j-1) + Q_j Q_(j-1)), up to a constant.

use super::budget::longest;
use crate::algebra::poly::{Poly, Scalar};
use crate::{Error, Result, limits};

/// Polynomials W such that the sum of `atan(W/sqrt(d))` has the slope of `atan(a/(b sqrt(d)))`.
/// The degree of `a` is above that of `b`.
pub(super) fn arctangents(
    a: &Poly<Scalar>,
    b: &Poly<Scalar>,
    d: &Scalar,
) -> Result<Vec<Poly<Scalar>>> {
    let (mut a, mut b) = (a.clone(), b.clone());
    let (mut older, mut last) = ((Poly::zero(), Poly::one()), (Poly::one(), Poly::zero()));
    let (mut arguments, mut size) = (Vec::new(), 0);
    while !b.is_zero() {
        let (quotient, rest) = a.div_rem(&b);
        let next = (&(&quotient * &last.0) + &older.0, &(&quotient * &last.1) + &older.1);
        let w = &(&next.0 * &last.0) + &(&next.1 * &last.1).scale(d);
        size += w.terms().count() as u64 * longest(&w);
        if size > limits::POLYNOMIAL_BITS {
            let limit = limits::POLYNOMIAL_BITS;
            return Err(Error::limit(format!(
                "the arctangents need more than {limit} bits of coefficients"
            ))
            .with_help("the complex form, `--complex`, has none"));
        }
        arguments.push(if arguments.len() % 2 == 0 { w } else { -&w });
        (a, b, older, last) = (b, rest, last, next);
    }
    arguments.reverse();
    Ok(arguments)
}
