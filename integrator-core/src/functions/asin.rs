//! The inverse sine: asin u = 2 atan(u / (1 + sqrt(1 - u^2))).

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Unit { open: false }],
    exact: zero_at_zero,
    ball: |u| u[0].monotonic(Float::asin_round),
    slopes: |u| vec![Some(1 / complement(&u[0]))],
    form: |u| Form::Identity(2 * call(Func::Atan, &(u[0].clone() / (1 + complement(&u[0]))))),
    #[cfg(test)]
    mpfr: |u| u[0].clone().asin(),
};

/// sqrt(1 - u^2), with a factor for each branch point.
pub(super) fn complement(u: &Expr) -> Expr {
    call(Func::Sqrt, &((1 - u.clone()) * (1 + u.clone())))
}
