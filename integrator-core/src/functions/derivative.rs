//! The derivative of an expression, by the chain rule. It shares its parts with the expression, so
//! it is at most a few times as large.

use super::prelude::call;
use crate::expr::{Expr, Func, Node, Op};

impl Expr {
    /// The derivative with respect to `by`, the variable or a parameter, away from kinks and jumps.
    /// `None` if the grammar cannot express it, as for gamma.
    pub fn derivative(&self, by: &Expr) -> Option<Expr> {
        let (zero, one) = (Expr::number(0), Expr::number(1));
        self.fold(|part, inner: Vec<Option<Expr>>| {
            if let Node::Call(Func::Select, u) = part.node() {
                return Some(Expr::select(u[0].clone(), inner[1].clone()?, inner[2].clone()?));
            }
            let mut terms = Vec::new();
            for (outer, inner) in part.slopes().into_iter().zip(inner) {
                match inner? {
                    inner if inner == zero => {}
                    inner if inner == one => terms.push(outer?),
                    inner if outer.as_ref() == Some(&one) => terms.push(inner),
                    inner => terms.push(outer? * inner),
                }
            }
            let sum = terms.into_iter().reduce(|sum, term| sum + term);
            Some(sum.unwrap_or_else(|| if part == by { one.clone() } else { zero.clone() }))
        })
    }

    /// The partial derivative of the outermost operation with respect to each operand.
    pub fn slopes(&self) -> Vec<Option<Expr>> {
        let number = |n: i32| Expr::number(n);
        let (op, u, v) = match self.node() {
            Node::Number(_) | Node::Pi | Node::Var | Node::Param(_) => return Vec::new(),
            Node::Neg(_) => return vec![Some(number(-1))],
            Node::Call(func, arguments) => return (func.definition().slopes)(arguments),
            Node::Data(lookup, u) => return vec![Some(Expr::data(&lookup.derivative(), u))],
            Node::Binary(op, u, v) => (op, u.clone(), v.clone()),
        };
        let if_larger =
            |u: &Expr, v: &Expr| (1 + call(Func::Sign, &(u.clone() - v.clone()))) / number(2);
        let slopes = match op {
            Op::Add => [number(1), number(1)],
            Op::Sub => [number(1), number(-1)],
            Op::Mul => [v, u],
            Op::Div => [1 / v.clone(), -self.clone() / v],
            Op::Pow => {
                [v.clone() * u.clone().pow(v - number(1)), self.clone() * call(Func::Log, &u)]
            }
            Op::Max => [if_larger(&u, &v), if_larger(&v, &u)],
            Op::Min => [if_larger(&v, &u), if_larger(&u, &v)],
        };
        slopes.map(Some).into()
    }
}
