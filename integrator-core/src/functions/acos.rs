//! The inverse cosine: acos u = pi/2 - asin u.

use super::asin::complement;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Unit { open: false }],
    exact: |u| (u[0] == 1).then(Rational::new),
    ball: |u| u[0].monotonic(Float::acos_round),
    slopes: |u| vec![Some(-1 / complement(&u[0]))],
    form: |u| Form::Identity(Expr::new(Node::Pi) / Expr::number(2) - call(Func::Asin, &u[0])),
    #[cfg(test)]
    mpfr: |u| u[0].clone().acos(),
};
