//! How a term changes with a parameter, as coefficients of the runtime's basis functions.
//!
//! With u = k (t - s), du/dp is -k s' + (k'/k) u + k t'. If t is log y, where y = m (x - r), then t' is
//! m'/m - r'/(x - r). If it is y^n, then t' is t times n' log y + n (log y)'.

use std::cell::Cell;

use fpint_core::expr::Func;
use fpint_runtime::v2::substitution::Basis;

use super::{Change, Coefficient, Conditions, Curve, Symbol, WORK};

impl Coefficient {
    /// The derivative in a parameter. A divisor that it gains is tested when it is worked out.
    fn derivative(&self, param: usize, given: &mut Conditions<'_>) -> Option<Self> {
        let mut sum = Coefficient::default();
        for (symbol, exponent) in self.product.iter().filter(|(symbol, _)| !symbol.is_constant()) {
            // The derivative of the symbol's logarithm, as a quotient.
            let alone = Coefficient::symbol(symbol.clone());
            let (top, bottom) = match symbol {
                Symbol::Param(index) => (i32::from(*index == param).into(), alone),
                Symbol::Sum(terms) => {
                    let add =
                        |sum: Self, term: &Self| sum.add(&term.derivative(param, given)?, given);
                    (terms.iter().try_fold(Coefficient::default(), add)?, alone)
                }
                Symbol::Call(Func::Log, inner) => {
                    (inner.derivative(param, given)?, inner.mul(&alone)?)
                }
                Symbol::Call(Func::Abs, inner) | Symbol::Radicand(inner) => {
                    (inner.derivative(param, given)?, inner.clone())
                }
                Symbol::Exp(product) => {
                    (Coefficient::of(product.clone()).derivative(param, given)?, 1.into())
                }
                Symbol::Pi | Symbol::Call(..) => return None,
            };
            if !top.is_zero() {
                sum = sum.add(&self.times(exponent).div(&bottom, given)?.mul(&top)?, given)?;
            }
        }
        Some(sum)
    }
}

/// Those that are not zero, for the term with this weight and change of variable.
pub(in crate::forms::substitution) fn rates(
    weight: &Coefficient,
    change: &Change,
    param: usize,
) -> Option<Vec<(Basis, Coefficient)>> {
    let work = Cell::new(WORK);
    let given = &mut Conditions::new(&work);
    let share =
        |of: &Coefficient, given: &mut Conditions<'_>| of.derivative(param, given)?.div(of, given);
    let scale = &change.outer.scale;
    let mut height = change.outer.shift.derivative(param, given)?.times(-1);
    let mut parts = vec![(Basis::Moment, share(scale, given)?)];
    match &change.curve {
        Curve::Line => {}
        Curve::Logarithm(y) => {
            height = height.add(&share(&y.scale, given)?, given)?;
            parts.push((Basis::Density, y.shift.derivative(param, given)?.times(-1)));
        }
        Curve::Power(y, power) => parts.extend([
            (Basis::Density, y.shift.derivative(param, given)?.times(-1)),
            (Basis::Bent, power.mul(&share(&y.scale, given)?)?),
            (Basis::LogBent, power.derivative(param, given)?),
        ]),
    }
    parts.push((Basis::Height, height.mul(scale)?));
    let weighted = parts.into_iter().map(|(basis, part)| Some((basis, part.mul(weight)?)));
    let mut all: Vec<_> = weighted.collect::<Option<_>>()?;
    all.push((Basis::Mass, weight.derivative(param, given)?));
    all.retain(|(_, coefficient)| !coefficient.is_zero());
    Some(all)
}
