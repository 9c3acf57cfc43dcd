//! The tangent, as a quotient, so that its poles are zeros of the cosine.

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::NonZero(Func::Cos)],
    exact: zero_at_zero,
    ball: |u| &u[0].sin() / &u[0].cos(),
    slopes: |u| vec![Some(1 / square(&call(Func::Cos, &u[0])))],
    form: |u| Form::Identity(call(Func::Sin, &u[0]) / call(Func::Cos, &u[0])),
    #[cfg(test)]
    mpfr: |u| u[0].clone().tan(),
};
