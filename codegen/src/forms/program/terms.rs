//! The shape of an expression as it was typed: whole powers, products and sums of monomials.

use fpint_core::constant;
use fpint_core::expr::{Expr, Node, Op};

/// The exponent of a power, if it is an integer. One that does not fit is made as large as fits.
pub(crate) fn integer(exponent: &Expr) -> Option<i32> {
    let value = constant::exact(exponent).ok()?.filter(|value| value.is_integer())?;
    Some(value.numer().to_i32().map_or(i32::MAX, |n| n.max(-i32::MAX)))
}

/// The product, without factors of 1.
pub(crate) fn times(left: Expr, right: Expr) -> Expr {
    match (left == Expr::number(1), right == Expr::number(1)) {
        (true, _) => right,
        (_, true) => left,
        _ => left * right,
    }
}

/// The terms of `expr`, as powers of x and their coefficients, if it is a sum of monomials.
pub(crate) fn monomials(expr: &Expr) -> Option<Vec<(usize, Expr)>> {
    use Op::{Add, Div, Mul, Pow, Sub};
    let single = |u: &Expr| monomials(u).filter(|terms| terms.len() == 1)?.pop();
    let negated = |u: &Expr| Some(monomials(u)?.into_iter().map(|(k, c)| (k, -c)).collect());
    Some(match expr.node() {
        _ if !expr.has_var() => vec![(0, expr.clone())],
        Node::Var => vec![(1, Expr::number(1))],
        Node::Neg(u) => negated(u)?,
        Node::Binary(Add, u, v) => [monomials(u)?, monomials(v)?].concat(),
        Node::Binary(Sub, u, v) => [monomials(u)?, negated(v)?].concat(),
        Node::Binary(Mul, u, v) => {
            let ((j, c), (k, d)) = (single(u)?, single(v)?);
            vec![(j.checked_add(k)?, times(c, d))]
        }
        Node::Binary(Div, u, v) if !v.has_var() => {
            vec![single(u).map(|(k, c)| (k, c / v.clone()))?]
        }
        Node::Binary(Pow, u, n) => {
            let (k, c) = single(u)?;
            vec![(k.checked_mul(integer(n)?.try_into().ok()?)?, c.pow(n.clone()))]
        }
        _ => return None,
    })
}
