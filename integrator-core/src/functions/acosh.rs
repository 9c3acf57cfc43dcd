//! The inverse hyperbolic cosine: acosh u = 2 asinh(sqrt((u - 1) / 2)).

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &["arcosh"],
    domains: &[Domain::AtLeast(1)],
    exact: |u| (u[0] == 1).then(Rational::new),
    ball: |u| u[0].monotonic(Float::acosh_round),
    slopes: |u| vec![Some(1 / call(Func::Sqrt, &((-1 + u[0].clone()) * (1 + u[0].clone()))))],
    form: |u| {
        let square = Expr::number((1, 2)) * (u[0].clone() - Expr::number(1));
        Form::Identity(2 * call(Func::Asinh, &call(Func::Sqrt, &square)))
    },
    #[cfg(test)]
    mpfr: |u| u[0].clone().acosh(),
};
