//! Derivatives of an expression between its jumps, in shapes that suit the quadrature.
//!
//! A derivative is kept as a multiple of its own expression where it can be, so that a product of
//! exponentials, powers and divisors gives f times one sum. Factors go inside a choice that has a
//! branch of zero, since they need not be finite there: take the root of max(u, 0).

use std::collections::HashMap;

use fpint_core::expr::{Expr, Func, Node, Op};
use fpint_core::{Error, Result, constant};

use crate::forms::quadrature::digamma;

/// The derivative of some u.
#[derive(Clone)]
enum Slope {
    Zero,
    Plain(Expr),
    /// u times this.
    Relative(Expr),
}

/// A derivative along a direction: each of some leaves changes at a given rate.
pub(super) struct Direction {
    known: HashMap<Expr, Slope>,
}

fn is_number(u: &Expr, n: i32) -> bool {
    matches!(u.node(), Node::Number(value) if *value == n)
}

fn has_zero_branch(u: &Expr) -> bool {
    let is_zero = |branch: &Expr| is_number(branch, 0) || has_zero_branch(branch);
    matches!(u.node(), Node::Call(Func::Select, parts) if parts[1..].iter().any(is_zero))
}

/// `change` of a derivative, which leaves zero as it is.
fn mapped(slope: Expr, change: &impl Fn(Expr) -> Expr) -> Expr {
    match slope.node() {
        _ if is_number(&slope, 0) => slope,
        Node::Call(_, parts) if has_zero_branch(&slope) => {
            let [above, below] = [1, 2].map(|k| mapped(parts[k].clone(), change));
            Expr::select(parts[0].clone(), above, below)
        }
        _ => change(slope),
    }
}

fn times(factor: &Expr, slope: Option<Expr>) -> Option<Expr> {
    let product = |u: Expr| if is_number(&u, 1) { factor.clone() } else { factor.clone() * u };
    slope.map(|slope| mapped(slope, &product))
}

fn negated(slope: Option<Expr>) -> Option<Expr> {
    slope.map(|slope| mapped(slope, &|u| -u))
}

fn plus(first: Option<Expr>, second: Option<Expr>) -> Option<Expr> {
    first.into_iter().chain(second).reduce(|u, v| u + v)
}

fn chosen(guard: Expr, above: Option<Expr>, below: Option<Expr>) -> Option<Expr> {
    let or_zero = |branch: Option<Expr>| branch.unwrap_or_else(|| Expr::number(0));
    (above.is_some() || below.is_some())
        .then(|| Expr::select(guard, or_zero(above), or_zero(below)))
}

/// Whether u^exponent is a polynomial in u.
pub(super) fn is_natural(exponent: &Expr) -> bool {
    let is_constant = !exponent.has_var() && !exponent.has_params();
    is_constant && matches!(constant::exact(exponent), Ok(Some(n)) if n.is_integer() && n >= 0)
}

fn has_switch(u: &Expr) -> bool {
    let is_switch = |node: &Node| {
        matches!(node, Node::Call(Func::Select | Func::Sign | Func::Floor, _))
            || matches!(node, Node::Binary(Op::Min | Op::Max, ..))
    };
    u.find(&is_switch).is_some()
}

impl Direction {
    /// `rates` has leaves, which are the variable or parameters, each with its rate.
    pub fn new(rates: impl IntoIterator<Item = (Expr, Expr)>) -> Direction {
        Direction {
            known: rates.into_iter().map(|(leaf, rate)| (leaf, Slope::Plain(rate))).collect(),
        }
    }

    pub fn of_leaf(leaf: Expr) -> Direction {
        Direction::new([(leaf, Expr::number(1))])
    }

    /// The derivative of `u`; `None` if it is plainly zero.
    pub fn derivative(&mut self, u: &Expr) -> Result<Option<Expr>> {
        Ok(match self.slope(u)? {
            Slope::Zero => None,
            Slope::Plain(slope) => Some(slope),
            Slope::Relative(share) => times(u, Some(share)),
        })
    }

    /// The derivative of log |u|, factor by factor.
    fn share(&mut self, u: &Expr) -> Result<Option<Expr>> {
        Ok(match (self.slope(u)?, u.node()) {
            (Slope::Zero, _) => None,
            (Slope::Relative(share), _) => Some(share),
            (_, Node::Neg(v)) => self.share(v)?,
            (_, Node::Call(Func::Abs, v)) => self.share(&v[0])?,
            (_, Node::Binary(Op::Mul, v, w)) => plus(self.share(v)?, self.share(w)?),
            (_, Node::Binary(Op::Div, v, w)) => plus(self.share(v)?, negated(self.share(w)?)),
            (_, Node::Binary(Op::Pow, v, n)) => times(n, self.share(v)?),
            (Slope::Plain(slope), _) => Some(mapped(slope, &|slope| slope / u.clone())),
        })
    }

    fn slope(&mut self, u: &Expr) -> Result<Slope> {
        if let Some(known) = self.known.get(u) {
            return Ok(known.clone());
        }
        let mut is_constant = true;
        for child in u.children() {
            is_constant &= matches!(self.slope(child)?, Slope::Zero);
        }
        let slope = match is_constant {
            true => Slope::Zero,
            false if self.is_relative(u) => self.relative(u)?.map_or(Slope::Zero, Slope::Relative),
            false => self.plain(u)?.map_or(Slope::Zero, Slope::Plain),
        };
        self.known.insert(u.clone(), slope.clone());
        Ok(slope)
    }

    /// Whether the derivative is u times something that is finite wherever both are. Those of its
    /// children are known.
    fn is_relative(&self, u: &Expr) -> bool {
        let is_so = |v: &Expr| !matches!(self.known[v], Slope::Plain(_));
        match u.node() {
            Node::Neg(v) | Node::Binary(Op::Div, v, _) => is_so(v),
            Node::Binary(Op::Mul, v, w) => is_so(v) && is_so(w),
            Node::Binary(Op::Pow, v, n) => is_so(v) || !is_natural(n),
            Node::Call(func, _) => {
                matches!(func, Func::Exp | Func::Sqrt | Func::Cbrt | Func::Gamma)
            }
            _ => false,
        }
    }

    fn relative(&mut self, u: &Expr) -> Result<Option<Expr>> {
        Ok(match u.node() {
            Node::Neg(v) => self.share(v)?,
            Node::Binary(Op::Mul, v, w) => plus(self.share(v)?, self.share(w)?),
            Node::Binary(Op::Div, v, w) => plus(self.share(v)?, negated(self.share(w)?)),
            Node::Binary(_, base, exponent) => {
                let log = Expr::call(Func::Log, base.clone());
                let mut by_exponent = times(&log, self.derivative(exponent)?);
                if has_switch(base) {
                    // The base may be zero on a whole interval.
                    by_exponent = chosen(Expr::call(Func::Abs, base.clone()), by_exponent, None);
                }
                plus(times(exponent, self.share(base)?), by_exponent)
            }
            Node::Call(Func::Exp, v) => self.derivative(&v[0])?,
            Node::Call(Func::Gamma, v) => times(&digamma(&v[0]), self.derivative(&v[0])?),
            Node::Call(Func::Sqrt, v) => times(&Expr::number((1, 2)), self.share(&v[0])?),
            Node::Call(_, v) => times(&Expr::number((1, 3)), self.share(&v[0])?),
            _ => unreachable!("a leaf has no relative slope"),
        })
    }

    fn plain(&mut self, u: &Expr) -> Result<Option<Expr>> {
        let children: Vec<&Expr> = u.children().collect();
        // The guard of a choice needs no derivative.
        let skipped = usize::from(matches!(u.node(), Node::Call(Func::Select, _)));
        let inner: Result<Vec<_>> =
            children[skipped..].iter().map(|v| self.derivative(v)).collect();
        let inner = inner?;
        let of = |k: usize| inner[k].clone();
        Ok(match u.node() {
            Node::Neg(_) => negated(of(0)),
            Node::Binary(Op::Add, ..) => plus(of(0), of(1)),
            Node::Binary(Op::Sub, ..) => plus(of(0), negated(of(1))),
            Node::Binary(Op::Mul, v, w) => plus(times(w, of(0)), times(v, of(1))),
            Node::Binary(Op::Div, v, w) => {
                let top = plus(of(0), negated(times(v, self.share(w)?)));
                top.map(|top| mapped(top, &|top| top / w.clone()))
            }
            Node::Binary(Op::Pow, _, n) if is_number(n, 0) => None,
            Node::Binary(Op::Max, v, w) => chosen(v.clone() - w.clone(), of(0), of(1)),
            Node::Binary(Op::Min, v, w) => chosen(v.clone() - w.clone(), of(1), of(0)),
            Node::Call(Func::Select, v) => chosen(v[0].clone(), of(0), of(1)),
            Node::Call(Func::Abs, v) => chosen(v[0].clone(), of(0), negated(of(0))),
            Node::Call(Func::Sign | Func::Floor, _) => None,
            Node::Call(Func::Log, v) => self.share(&v[0])?,
            Node::Call(Func::Lgamma, v) => times(&digamma(&v[0]), of(0)),
            _ => {
                let mut sum = None;
                for (outer, inner) in
                    u.slopes().into_iter().zip(inner).filter(|both| both.1.is_some())
                {
                    sum = plus(sum, times(&outer.ok_or_else(|| unknown(u))?, inner));
                }
                sum
            }
        })
    }
}

fn unknown(part: &Expr) -> Error {
    Error::input("the derivative of this function is not known, so there can be no gradient")
        .with_help("leave out the gradient, or keep parameters out of this argument")
        .at(part.span())
}
