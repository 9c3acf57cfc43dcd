//! The difference of an antiderivative's values at the limits. Each logarithm becomes that of one
//! ratio, which is positive when no pole lies in the range. Towards infinity the tail converges, so
//! the weights of the logarithms cancel and only their leading coefficients are left.

use super::branch::{Branch, Step, Stop};
use super::range::SymbolicLimit;
use crate::algebra::multivariate::X;
use crate::symbolic::radical::times_sign;
use crate::symbolic::summand::{Function, Summand};

/// The integral from the first limit to the second; `regular` if no pole lies between them.
pub(super) fn between(
    branch: &Branch<'_>,
    summands: &[Summand],
    regular: bool,
) -> Step<Vec<Summand>> {
    let [from, to] = &branch.ends;
    let mut sum = Vec::new();
    for Summand { weight, function, argument } in summands.iter().filter(|s| !s.weight.is_zero()) {
        if function.is_log() {
            let ratio = to.value_of(argument)?.over(&from.value_of(argument)?)?;
            sum.push(if regular { Function::Log } else { *function }.of(ratio, weight.clone()));
            continue;
        }
        for (end, sign) in [(to, 1), (from, -1)] {
            let weight = weight.scaled(sign);
            if let SymbolicLimit::Finite(x) = end {
                let [argument, weight] = [argument.at(X, x)?, weight.at(X, x)?];
                sum.push(function.of(argument.ok_or(Stop::Empty)?, weight.ok_or(Stop::Empty)?));
            } else if *function == Function::Atan && argument.degree(X) > 0 {
                let weight = times_sign(branch, &weight, &end.value_of(argument)?)?;
                sum.push(Function::Pi.times(weight.scaled((1, 2))));
            }
        }
    }
    Ok(sum)
}
