//! Rewrites the forms whose terms cancel without bound, such as `1 + erf(x)` far to the left.
//!
//! More precision would mend their values, but a bound on a sum is the sum of the bounds, so the
//! panels and pieces would still be tiny. Each rule is an identity on the whole real line.
//!
//! | From | To |
//! |---|---|
//! | Sums of `erf`, `erfc`, `tanh` and `1/(1 + exp(u))` that tend to 0 | Their tails; see `sigmoid` |
//! | `cosh(u) + sinh(u)`, `cosh(u) - sinh(u)` | `exp(u)`, `exp(-u)` |
//! | `log(c*exp(u))` | `log(c) + u`, which cannot underflow |
//! | Any multiple of `exp(u) - 1`; `log` of a sum that holds 1 | Just `exp(u) - 1`; just `log(1 + u)` |
//!
//! The last two are how the grammar writes `expm1` and `log1p`. [`Expr::as_expm1`] and
//! [`Expr::as_log1p`] find them, for whatever evaluates the result to take in one step.

mod sigmoid;
mod sum;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use crate::expr::{Expr, Func, Node, Op};
use sum::Factors;
pub(crate) use sum::Sum;

/// Rewrites a sum, if it can, given the index of a term and that of a factor in it.
type Rule = fn(&mut Sum, usize, usize) -> Option<()>;

impl Expr {
    /// The same function, real in the same places, in a form that cancels less.
    #[must_use]
    pub fn stabilised(&self) -> Expr {
        rewrite(self, &mut HashMap::new())
    }

    /// The u in `exp(u) - 1`.
    pub fn as_expm1(&self) -> Option<&Expr> {
        let Node::Binary(Op::Sub, power, one) = self.node() else { return None };
        power.argument_of(Func::Exp).filter(|_| *one == Expr::number(1))
    }

    /// The u in `log(1 + u)`.
    pub fn as_log1p(&self) -> Option<&Expr> {
        let Node::Binary(Op::Add, one, u) = self.argument_of(Func::Log)?.node() else {
            return None;
        };
        (*one == Expr::number(1)).then_some(u)
    }

    fn argument_of(&self, func: Func) -> Option<&Expr> {
        self.as_call().filter(|call| call.0 == func).map(|call| call.1)
    }
}

/// A sum is seen whole before its parts are, since a rule for a part could hide one for the whole.
fn rewrite(expr: &Expr, done: &mut HashMap<Expr, Expr>) -> Expr {
    if let Some(known) = done.get(expr) {
        return known.clone().spanning(expr.span());
    }
    let whole = match expr.node() {
        Node::Binary(Op::Add | Op::Sub, ..) => cancelling_sum(expr, done),
        _ => None,
    };
    let result = whole.unwrap_or_else(|| {
        let plain = expr.with_children(expr.children().map(|part| rewrite(part, done)).collect());
        plain.argument_of(Func::Log).and_then(logarithm).unwrap_or(plain)
    });
    done.insert(expr.clone(), result.clone());
    result.spanning(expr.span())
}

fn cancelling_sum(expr: &Expr, done: &mut HashMap<Expr, Expr>) -> Option<Expr> {
    let mut sum = Sum::of(expr)?;
    for (factor, _) in sum.terms.iter_mut().flat_map(|term| &mut term.factors.0) {
        *factor = rewrite(factor, done);
    }
    let rules: [Rule; 4] = [sigmoid::tails, sigmoid::powers, exponential, exp_minus_one];
    let mut changed = false;
    for rule in rules {
        // A rule leaves its result in a new term, and zero for the coefficient of those it used.
        for term in 0..sum.terms.len() {
            for factor in 0..sum.terms[term].factors.0.len() {
                changed |=
                    sum.terms[term].coefficient != 0 && rule(&mut sum, term, factor).is_some();
            }
        }
    }
    changed.then(|| sum.to_expr())
}

/// cosh u + sinh u and cosh u - sinh u
fn exponential(sum: &mut Sum, term: usize, factor: usize) -> Option<()> {
    let (cosh, cofactor) = sum.terms[term].split(factor);
    let u = cosh.0.argument_of(Func::Cosh).filter(|_| cosh.1 == 1)?;
    let other = sum.find(&cofactor.times(Expr::call(Func::Sinh, u.clone())))?;
    let u = sum.signed(u, term, other)?;
    sum.replace(
        &[term, other],
        sum.terms[term].coefficient.clone(),
        cofactor.times(Expr::call(Func::Exp, u)),
    );
    Some(())
}

fn exp_minus_one(sum: &mut Sum, term: usize, factor: usize) -> Option<()> {
    let (power, cofactor) = sum.terms[term].split(factor);
    power.0.argument_of(Func::Exp).filter(|_| power.1 == 1)?;
    let coefficient = sum.terms[term].coefficient.clone();
    let other = sum
        .find(&cofactor)
        .filter(|&other| sum.terms[other].coefficient == -coefficient.clone())?;
    sum.replace(&[term, other], coefficient, cofactor.times(power.0 - Expr::number(1)));
    Some(())
}

/// Another form of log `w`.
fn logarithm(w: &Expr) -> Option<Expr> {
    let log = |u: Expr| Expr::call(Func::Log, u);
    if let Node::Binary(Op::Add | Op::Sub, ..) = w.node() {
        let mut rest = Sum::of(w)?;
        let one = rest.find(&Factors::default()).filter(|&one| rest.terms[one].coefficient == 1)?;
        rest.terms.remove(one);
        // Only a function or a high power gets so small that its digits are all lost beside 1.
        let is_steep = |node: &Node| match node {
            Node::Binary(Op::Pow, _, n) => {
                !matches!(n.node(), Node::Number(n) if *n <= 16 && *n >= -16)
            }
            _ => matches!(node, Node::Call(..)),
        };
        return w.find(&is_steep).map(|_| log(1 + rest.to_expr()));
    }
    let mut product = sum::Term::of(w);
    let mut exponent = Sum::default();
    product.factors.0.retain(|(factor, n)| {
        let u = factor.argument_of(Func::Exp).filter(|u| u.has_var());
        u.map(|u| exponent.push((*n).into(), Factors::default().times(u.clone()))).is_none()
    });
    // The logarithm of another exponential, as in exp(x)/(1 + exp(x)), would cancel the first.
    let rest = product.to_expr();
    let is_exponential = |node: &Node| matches!(node, Node::Call(Func::Exp, u) if u[0].has_var());
    if exponent.terms.is_empty() || rest.find(&is_exponential).is_some() {
        return None;
    }
    let exponent = exponent.to_expr();
    Some(if rest == Expr::number(1) { exponent } else { log(rest).spanning(w.span()) + exponent })
}
