//! A choice: the second argument where the first, its guard, is positive, and else the third. The
//! one that is not taken need not be real or finite.

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real; 3],
    exact: |u| Some(u[if u[0] > 0 { 1 } else { 2 }].clone()),
    ball: |u| select(&u[0], &u[1], &u[2]),
    slopes: |u| {
        let share = |n: i32| Expr::select(u[0].clone(), Expr::number(n), Expr::number(1 - n));
        vec![Some(Expr::number(0)), Some(share(1)), Some(share(0))]
    },
    form: |_| Form::Select,
    #[cfg(test)]
    mpfr: |u| u[if u[0] > 0 { 1 } else { 2 }].clone(),
};

pub(crate) fn select(guard: &Ball, above: &Ball, below: &Ball) -> Ball {
    match () {
        () if guard.is_finite() && guard.is_positive() => above.clone(),
        () if guard.is_finite() && guard.upper() <= 0 => below.clone(),
        () if [guard, above, below].iter().all(|u| u.is_finite()) => above.union(below),
        () => Ball::unknown(below.prec()),
    }
}
