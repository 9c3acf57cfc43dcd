//! Completes the square in an exponent that has run-time parameters.
//!
//! In Rice's density, exp(-(x^2 + v^2)/2) I(xv), the exponent -(x^2 + v^2)/2 + xv is small where its
//! terms are large. Neither doubles nor enclosures see them cancel, unless it is written about x = v.

use crate::expr::{Expr, Func, Node, Op};

/// The square is completed unless that adds a constant of more than about this.
const FURTHEST: i64 = 1 << 40;

/// The coefficients of 1, x and x^2; `None` is zero.
type Quadratic = [Option<Expr>; 3];

fn sum(u: Option<Expr>, v: Option<Expr>) -> Option<Expr> {
    u.into_iter().chain(v).reduce(|u, v| u + v)
}

fn product(u: &Quadratic, v: &Quadratic) -> Option<Quadratic> {
    let mut product = Quadratic::default();
    for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
        if let (Some(u), Some(v)) = (&u[i], &v[j]) {
            let place = product.get_mut(i + j)?;
            *place = sum(place.take(), Some(u.clone() * v.clone()));
        }
    }
    Some(product)
}

fn quadratic(expr: &Expr) -> Option<Quadratic> {
    let negated = |u: Quadratic| u.map(|c| c.map(|c| -c));
    match expr.node() {
        _ if !expr.has_var() => Some([Some(expr.clone()), None, None]),
        Node::Var => Some([None, Some(Expr::number(1)), None]),
        Node::Neg(u) => quadratic(u).map(negated),
        Node::Binary(op @ (Op::Add | Op::Sub), u, v) => {
            let (u, v) = (quadratic(u)?, quadratic(v)?);
            let v = if *op == Op::Sub { negated(v) } else { v };
            Some([0, 1, 2].map(|k| sum(u[k].clone(), v[k].clone())))
        }
        Node::Binary(Op::Mul, u, v) => product(&quadratic(u)?, &quadratic(v)?),
        Node::Binary(Op::Div, u, v) if !v.has_var() => {
            Some(quadratic(u)?.map(|c| c.map(|c| c / v.clone())))
        }
        Node::Binary(Op::Pow, u, n) if *n == Expr::number(2) => {
            quadratic(u).and_then(|u| product(&u, &u))
        }
        _ => None,
    }
}

/// The same as a (x - m)^2 plus a line, which is level wherever the quadratic has a peak. A line
/// alone is written with one x.
pub(super) fn completed(exponent: &Expr) -> Option<Expr> {
    let (a, b, c) = match quadratic(exponent)? {
        [c, Some(b), None] => return sum(Some(b * Expr::var()), c),
        [c, Some(b), Some(a)] if exponent.has_params() => (a, b, c),
        _ => return None,
    };
    let (x, zero, two) = (Expr::var(), Expr::number(0), Expr::number(2));
    let peaks = a.clone() * Expr::number(-FURTHEST) - b.clone() * b.clone();
    let choose = |yes, no| Expr::new(Node::Call(Func::Select, vec![peaks.clone(), yes, no]));
    let m = choose(b.clone() / (-2 * a.clone()), zero.clone());
    let level = sum(c, Some(b.clone() * m.clone() / two.clone()))?;
    Some(a * (x.clone() - m).pow(two) + (choose(zero, b) * x + level))
}
