//! The square root.

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::AtLeast(0)],
    exact: |u| (u[0] >= 0).then(|| exact_root(&u[0], 2))?,
    ball: |u| u[0].sqrt(),
    slopes: |u| vec![Some(1 / (2 * call(Func::Sqrt, &u[0])))],
    form: |u| Form::Identity(u[0].clone().pow(Expr::number((1, 2)))),
    #[cfg(test)]
    mpfr: |u| u[0].clone().sqrt(),
};
