//! Where an integrand is likely to be difficult, read from its expression.
//!
//! A kink, a singular point or a narrow peak nearly always lies where some linear or quadratic
//! part vanishes or turns: abs(x - m), sqrt(r^2 - x^2), exp(-((x - m)/w)^2). Those points are
//! known as formulas in the parameters, whatever the scale of the feature.

use fpint_core::Result;
use fpint_core::expr::{Expr, Node, Op};
use fpint_runtime::v1::params::{Func, Op as Code};

use crate::forms::program::Assembler;
use crate::forms::program::terms::{integer, times};

/// Coefficients, lowest first; `None` is zero.
type Quadratic = [Option<Expr>; 3];

fn plus(u: Option<Expr>, v: Option<Expr>) -> Option<Expr> {
    match (u, v) {
        (Some(u), Some(v)) => Some(u + v),
        (u, v) => u.or(v),
    }
}

fn product(u: &Quadratic, v: &Quadratic) -> Option<Quadratic> {
    let mut result = Quadratic::default();
    for (j, u) in u.iter().enumerate() {
        for (k, v) in v.iter().enumerate() {
            if let (Some(u), Some(v)) = (u, v) {
                let place = result.get_mut(j + k)?;
                *place = plus(place.take(), Some(times(u.clone(), v.clone())));
            }
        }
    }
    Some(result)
}

/// `expr` as a polynomial, if its degree is at most two.
fn quadratic(expr: &Expr) -> Option<Quadratic> {
    let negated = |u: &Expr| Some(quadratic(u)?.map(|c| c.map(|c| -c)));
    let sum = |[a, b, c]: Quadratic, [d, e, f]: Quadratic| [plus(a, d), plus(b, e), plus(c, f)];
    match expr.node() {
        _ if !expr.has_var() => Some([Some(expr.clone()), None, None]),
        Node::Var => Some([None, Some(Expr::number(1)), None]),
        Node::Neg(u) => negated(u),
        Node::Binary(Op::Add, u, v) => Some(sum(quadratic(u)?, quadratic(v)?)),
        Node::Binary(Op::Sub, u, v) => Some(sum(quadratic(u)?, negated(v)?)),
        Node::Binary(Op::Mul, u, v) => product(&quadratic(u)?, &quadratic(v)?),
        Node::Binary(Op::Div, u, v) if !v.has_var() => {
            Some(quadratic(u)?.map(|c| c.map(|c| c / v.clone())))
        }
        Node::Binary(Op::Pow, u, n) if integer(n) == Some(2) => {
            quadratic(u).and_then(|u| product(&u, &u))
        }
        _ => None,
    }
}

/// The marks of `expr`. 0 is always one.
pub(super) fn find(expr: &Expr) -> Vec<Mark> {
    let mut marks = vec![Mark::Zero];
    visit(expr, &mut marks);
    marks
}

#[derive(PartialEq)]
pub(super) enum Mark {
    Zero,
    /// The root of `c[0] + c[1] x`.
    Linear([Expr; 2]),
    /// The vertex and the roots of `c[0] + c[1] x + c[2] x^2`.
    Quadratic([Expr; 3]),
}

impl Mark {
    /// Leaves the points, and counts them. Only the coefficients are slots: a slot must be real,
    /// and its square root would be only a double.
    pub fn assemble(&self, assembler: &mut Assembler) -> Result<usize> {
        let number = |n: i32| Expr::number(n);
        let mut quotient = |top: &Expr, root: Option<(&Expr, bool)>, bottom: &Expr| {
            assembler.number(top)?;
            if let Some((square, negated)) = root {
                assembler.number(square)?;
                assembler.push(Code::Call(Func::Sqrt))?;
                if negated {
                    assembler.push(Code::Neg(1))?;
                }
                assembler.push(Code::Add(1, 1))?;
            }
            assembler.number(bottom)?;
            assembler.push(Code::Div)
        };
        match self {
            Mark::Zero => assembler.number(&number(0)).map(|()| 1),
            Mark::Linear([c, b]) => quotient(&-c.clone(), None, b).map(|()| 1),
            Mark::Quadratic([c, b, a]) => {
                let square = b.clone() * b.clone() - number(4) * a.clone() * c.clone();
                for root in [None, Some((&square, true)), Some((&square, false))] {
                    quotient(&-b.clone(), root, &(number(2) * a.clone()))?;
                }
                Ok(3)
            }
        }
    }
}

fn visit(expr: &Expr, marks: &mut Vec<Mark>) {
    let mut note = |mark: Mark| {
        if !marks.contains(&mark) {
            marks.push(mark);
        }
    };
    let is_sum = matches!(expr.node(), Node::Binary(Op::Add | Op::Sub, ..));
    let part = match expr.node() {
        Node::Binary(Op::Min | Op::Max, u, v) => quadratic(&(u.clone() - v.clone())),
        _ => quadratic(expr).filter(|_| is_sum),
    };
    match part {
        Some([c, b, Some(a)]) => {
            let [c, b] = [c, b].map(|c| c.unwrap_or_else(|| Expr::number(0)));
            note(Mark::Quadratic([c, b, a]));
        }
        Some([Some(c), Some(b), None]) => {
            note(Mark::Linear([c, b]));
            if is_sum {
                return;
            }
        }
        _ => {}
    }
    expr.children().filter(|child| child.has_var()).for_each(|child| visit(child, marks));
}
