//! Writes Bessel functions and exponential integrals through the reduced functions that programs
//! run, which neither overflow nor vanish at 0.
//!
//! What is taken out joins the rest of its product. So the exponentials of `exp(-u)*besseli(0, u)`
//! cancel, and so do the powers of `besselj(1, u)/u`, which then has no singular point.

mod polynomials;
mod product;
mod square;

use std::collections::HashMap;

use crate::algebra::poly::Scalar;
use crate::expr::{Expr, Family, Func, Node, Op};
use crate::{Error, Result, constant, limits};
pub use polynomials::{NearPart, Polynomial, Polynomials};
use product::{Mirror, Product};

/// The value of an order, which must be a constant, for values of `prec` bits.
pub(crate) fn order_of(order: &Expr, prec: u32) -> Result<Scalar> {
    if order.has_var() || order.has_params() {
        let help = match order.has_var() {
            true => "the order comes first, as in `besselj(1, x)`",
            false => "write a value in its place: it cannot be a run-time parameter",
        };
        let error = Error::input(format!("the order `{order}` is not a constant"));
        return Err(error.with_help(help).at(order.span()));
    }
    let value = match constant::exact(order)? {
        Some(value) => Scalar::Exact(value),
        None => constant::scalar(order, 3 * prec + constant::deciding_precision(order))?,
    };
    limits::check_function_order(value.to_f64()).map_err(|error| error.at(order.span()))?;
    Ok(value)
}

/// The family, order and argument of a call that is not a constant.
fn special_call(expr: &Expr) -> Option<(Family, &Expr, &Expr)> {
    let Node::Call(func, u) = expr.node() else { return None };
    Some((func.family().filter(|_| expr.has_var() || expr.has_params())?, &u[0], &u[1]))
}

impl Expr {
    /// The same function, with [`Func::Reduced`] for each such call that is not a constant.
    pub fn reduced(&self) -> Result<Expr> {
        let mut reducer = Reducer::default();
        self.fold(|part, below: Vec<bool>| {
            let holds = special_call(part).is_some() || below.contains(&true);
            *reducer.holds.entry(part.clone()).or_insert(holds)
        });
        reducer.reduce(self)
    }
}

#[derive(Default)]
struct Reducer {
    /// Whether each part holds a call.
    holds: HashMap<Expr, bool>,
    done: HashMap<Expr, Expr>,
}

impl Reducer {
    fn reduce(&mut self, expr: &Expr) -> Result<Expr> {
        if !self.holds[expr] {
            return Ok(expr.clone());
        }
        if let Some(known) = self.done.get(expr) {
            return Ok(known.clone());
        }
        let result = match expr.node() {
            Node::Neg(_) | Node::Binary(Op::Mul | Op::Div, ..) => self.best_product(expr)?,
            _ if special_call(expr).is_some() => self.best_product(expr)?,
            _ => self.within(expr)?,
        };
        self.done.insert(expr.clone(), result.clone().spanning(expr.span()));
        Ok(result.spanning(expr.span()))
    }

    /// The same operation on reduced operands. A logarithm undoes their exponential.
    fn within(&mut self, expr: &Expr) -> Result<Expr> {
        if let Some((Func::Log, u)) = expr.as_call() {
            return Ok(self.product(u, Mirror::BySign)?.logarithm());
        }
        Ok(expr.with_children(expr.children().map(|u| self.reduce(u)).collect::<Result<_>>()?))
    }

    /// The form of a product in which most of the exponent cancels.
    fn best_product(&mut self, expr: &Expr) -> Result<Expr> {
        let mut best = self.product(expr, Mirror::BySign)?;
        for mirror in Mirror::OTHERS.into_iter().filter(|_| best.is_mirrored).collect::<Vec<_>>() {
            let other = self.product(expr, mirror)?;
            if other.exponent_terms() < best.exponent_terms() {
                best = other;
            }
        }
        Ok(best.to_expr())
    }

    fn product(&mut self, expr: &Expr, mirror: Mirror) -> Result<Product> {
        if let Some((family, order, u)) = special_call(expr) {
            let (value, u) = (order_of(order, 64)?, self.reduce(u)?);
            return Ok(Product::of_call(family, order, &value, &u.spanning(expr.span()), mirror));
        }
        let mut of = |u: &Expr| self.product(u, mirror);
        Ok(match expr.node() {
            Node::Neg(u) => of(u)?.times(Product::of(Expr::number(-1))),
            Node::Binary(Op::Mul, u, v) => of(u)?.times(of(v)?),
            Node::Binary(Op::Div, u, v) => of(u)?.times(of(v)?.powi(-1)),
            Node::Call(Func::Exp, u) if expr.has_var() || expr.has_params() => {
                Product::exp(self.reduce(&u[0])?)
            }
            Node::Binary(Op::Pow, u, v) if product::small_power(v).is_some() => {
                let base = of(u)?;
                match product::small_power(v).filter(|&n| base.can_be_raised(n)) {
                    Some(n) => base.powi(n),
                    None => Product::of(self.within(expr)?),
                }
            }
            _ if !self.holds[expr] => Product::of(expr.clone()),
            Node::Binary(op @ (Op::Add | Op::Sub), u, v) => {
                let (u, v) = (self.product(u, mirror)?, self.product(v, mirror)?);
                u.joined(*op, v)
            }
            _ => Product::of(self.within(expr)?),
        })
    }
}
