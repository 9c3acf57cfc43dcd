//! The real cube root, of either sign.

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: |u| exact_root(&u[0], 3),
    ball: |u| u[0].monotonic(Float::cbrt_round),
    slopes: |u| vec![Some(1 / (3 * square(&call(Func::Cbrt, &u[0]))))],
    form: |u| {
        let size = call(Func::Abs, &u[0]).pow(Expr::number((1, 3)));
        Form::Identity(call(Func::Sign, &u[0]) * size)
    },
    #[cfg(test)]
    mpfr: |u| u[0].clone().cbrt(),
};
