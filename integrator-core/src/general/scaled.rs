//! Finds the products in which an exponential makes up for the decay of an erfc, so that the two
//! can be computed as one.

use crate::algebra::poly::Scalar;
use crate::expr::{Expr, Func, Node, Op};
use crate::rational::RationalFn;

/// A factor of a product, and the power to which it is raised.
pub(super) type Factor<'a> = (&'a Expr, i32);

/// A product as exp(`exponent`) times a power of erfcx of an `argument`, times `others`.
pub(super) struct Scaled<'a> {
    pub exponent: Scalar,
    pub argument: Factor<'a>,
    pub others: Vec<Factor<'a>>,
}

impl Scaled<'_> {
    /// `None` unless an exponential in `product` makes up for the decay of an erfc there.
    pub fn find(product: &Expr, prec: u32) -> Option<Scaled<'_>> {
        let mut factors = Vec::new();
        flatten((product, 1), &mut factors);
        let calls = |wanted: Func| {
            factors.iter().enumerate().filter_map(move |(i, &(factor, n))| match factor.as_call() {
                Some((func, u)) if func == wanted && u.has_var() => Some((i, (u, n))),
                _ => None,
            })
        };
        let (i, argument) = calls(Func::Erfc).next()?;
        let decay = Expr::number(argument.1) * square(argument.0);
        calls(Func::Exp).find_map(|(j, (power, n))| {
            let left = Expr::number(n) * power.clone() - decay.clone();
            let RationalFn { numerator, denominator } =
                RationalFn::at_precision(&left, prec).ok()?;
            (numerator.degree() == 0 && denominator.degree() == 0).then(|| {
                let others = factors.iter().enumerate().filter(|(k, _)| ![i, j].contains(k));
                let others = others.map(|(_, factor)| *factor).collect();
                Scaled { exponent: numerator.coefficient(0), argument, others }
            })
        })
    }
}

fn flatten<'a>((expr, n): Factor<'a>, factors: &mut Vec<Factor<'a>>) {
    match expr.node() {
        Node::Binary(op @ (Op::Mul | Op::Div), u, v) => {
            flatten((u, n), factors);
            flatten((v, if *op == Op::Div { -n } else { n }), factors);
        }
        Node::Binary(Op::Pow, u, v) => factors.push(match v.node() {
            Node::Number(m) if m.is_integer() && *m > 0 => {
                m.numer().to_i32().map_or((expr, n), |m| (u, n * m))
            }
            _ => (expr, n),
        }),
        _ => factors.push((expr, n)),
    }
}

/// u^2, rid of the square roots among its factors.
fn square(u: &Expr) -> Expr {
    match u.node() {
        Node::Neg(v) => square(v),
        Node::Call(Func::Sqrt, v) => v[0].clone(),
        Node::Binary(op @ (Op::Mul | Op::Div), v, w) => Expr::binary(*op, square(v), square(w)),
        _ => u.clone().pow(Expr::number(2)),
    }
}
