//! What the file of a function is written with.

pub(super) use std::rc::Rc;

pub(super) use rug::{Float, Rational};

pub(super) use super::analytic::{Analytic, Outline, Singular};
pub(super) use super::{Definition, Domain, Form};
pub(super) use crate::algebra::poly::Scalar;
pub(super) use crate::expr::{Expr, Func, Node};
pub(super) use crate::number::{Ball, Disc, Interval, Mag, exp_above, growth};
pub(super) use crate::series::{
    Fail, Jet, Monomial, NOT_REAL, Outcome, Series, Sum, Term, Zone, convolve,
};

pub(super) fn call(func: Func, u: &Expr) -> Expr {
    Expr::call(func, u.clone())
}

pub(super) fn square(u: &Expr) -> Expr {
    u.clone().pow(Expr::number(2))
}

pub(super) fn zero_at_zero(u: &[Rational]) -> Option<Rational> {
    (u[0] == 0).then(Rational::new)
}

pub(crate) fn exact_root(value: &Rational, degree: u32) -> Option<Rational> {
    let root = |n: &rug::Integer| {
        let (root, rest) = n.clone().root_rem(rug::Integer::new(), degree);
        (rest == 0).then_some(root)
    };
    Some(Rational::from((root(value.numer())?, root(value.denom())?)))
}
