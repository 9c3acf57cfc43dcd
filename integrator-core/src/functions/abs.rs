//! The absolute value.

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &["fabs"],
    domains: &[Domain::Real],
    exact: |u| Some(u[0].clone().abs()),
    ball: |u| u[0].abs(),
    slopes: |u| vec![Some(call(Func::Sign, &u[0]))],
    form: |_| Form::Abs,
    #[cfg(test)]
    mpfr: |u| u[0].clone().abs(),
};
