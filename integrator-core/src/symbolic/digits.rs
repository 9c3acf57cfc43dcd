//! The digits of the decimals in a result with symbols. Terms cancel here as in any formula, so the
//! loss is estimated in the same way, at some ordinary values of the symbols.

use super::logic::Logic;
use crate::expr::Expr;
use crate::number::{CBall, Mag};
use crate::rational::cancellation::Samples;
use crate::{Antiderivative, Constant, Integrand, Result, limits};

/// Significant digits, unless others are asked for or terms cancel.
pub(super) const DIGITS: usize = 17;

/// More are printed where a formula of this many would lose five.
const JUDGED_AS: usize = 15;

/// Does `work` with the digits `asked` for, or else with enough. Each try has its own symbols.
pub(super) fn with_digits<T>(
    integrand: &Integrand,
    asked: Option<usize>,
    work: impl Fn(&Logic, usize) -> Result<T>,
) -> Result<T> {
    let (logic, digits) = (Logic::default(), asked.unwrap_or(DIGITS));
    limits::check_digits(digits)?;
    let result = work(&logic, digits)?;
    let has_decimals = (0..logic.symbols.count()).any(|var| logic.symbols.is_rounded(var));
    // Values outside the domain of a coefficient leave the digits as they are.
    match (asked.is_none() && has_decimals).then(|| more_digits(integrand)) {
        Some(Ok(Some(more))) => work(&Logic::default(), more),
        _ => Ok(result),
    }
}

fn more_digits(integrand: &Integrand) -> Result<Option<usize>> {
    let mut values = Vec::new();
    for (name, k) in integrand.params().iter().zip(2..) {
        values.push((name.as_str(), Constant::new(Expr::number((k * k + 1, 3 * k * k - 1)))?));
    }
    let g = Antiderivative::with_bits(&integrand.bind(&values)?, 64)?;
    let samples = Samples::new(g.algebra(), g.roots(), 4 * g.bits(), JUDGED_AS);
    let lost = samples.right_digits(|x| {
        let change = |(root, residue): (&CBall, &CBall)| {
            let distance = (root - &CBall::real(x.clone())).mag();
            let moved = Mag::ONE + root.mag() / distance;
            residue.mag() / distance * if root.im().is_zero() { moved } else { moved * moved }
        };
        g.roots().iter().zip(g.residues()).map(change).fold(Mag::ZERO, |sum, term| sum + term)
    });
    samples.more_digits(DIGITS, DIGITS as f64 + lost)
}
