//! The sign: -1, 0 or 1.

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &["sgn", "signum"],
    domains: &[Domain::Real],
    exact: |u| Some(u[0].clone().signum()),
    ball: |u| {
        u[0].monotonic(|x, _| {
            *x = Float::with_val(x.prec(), x.cmp0().map_or(0, |sign| sign as i32));
            std::cmp::Ordering::Equal
        })
    },
    slopes: |_| vec![Some(Expr::number(0))],
    form: |_| Form::Sign,
    #[cfg(test)]
    mpfr: |u| u[0].clone().signum() * u32::from(u[0] != 0),
};
