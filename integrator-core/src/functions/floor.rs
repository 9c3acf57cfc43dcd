//! The greatest whole number that is not above the argument.

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: |u| Some(u[0].clone().floor()),
    ball: |u| u[0].floor(),
    slopes: |_| vec![Some(Expr::number(0))],
    form: |_| Form::Floor,
    #[cfg(test)]
    mpfr: |u| u[0].clone().floor(),
};
