//! The inverse hyperbolic tangent: atanh u = asinh(u / sqrt(1 - u^2)).

use super::asin::complement;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &["artanh"],
    domains: &[Domain::Unit { open: true }],
    exact: zero_at_zero,
    ball: |u| u[0].monotonic(Float::atanh_round),
    slopes: |u| vec![Some(1 / ((1 - u[0].clone()) * (1 + u[0].clone())))],
    form: |u| Form::Identity(call(Func::Asinh, &(u[0].clone() / complement(&u[0])))),
    #[cfg(test)]
    mpfr: |u| u[0].clone().atanh(),
};
