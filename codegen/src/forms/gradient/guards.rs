//! The guards of an integrand: parts at whose zeros, or whole values, it may jump or be singular.
//! Divisors count, as atan(1/u) jumps. A kink adds no term to a derivative, so it counts only if its
//! place does not depend on x.

use fpint_core::expr::{Expr, Func, Node, Op};
use fpint_runtime::quadrature::gradient::Level;

use super::derive::is_natural;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trouble {
    Kink,
    Jump,
    Singularity,
}

pub(super) struct Found {
    pub part: Expr,
    pub level: Level,
    pub trouble: Trouble,
}

/// Whether u is plainly above zero, or with `or_zero` not below it.
fn is_positive(u: &Expr, or_zero: bool) -> bool {
    match u.node() {
        Node::Number(n) => *n > 0 || (or_zero && *n == 0),
        Node::Pi | Node::Call(Func::Exp | Func::Cosh | Func::Erfc | Func::Erfcx, _) => true,
        Node::Call(Func::Abs | Func::Sqrt, _) => or_zero,
        Node::Binary(Op::Mul | Op::Div, v, w) => is_positive(v, or_zero) && is_positive(w, or_zero),
        Node::Binary(Op::Add, v, w) => {
            is_positive(v, true)
                && is_positive(w, true)
                && (or_zero || is_positive(v, false) || is_positive(w, false))
        }
        Node::Binary(Op::Pow, v, n) => {
            let is_even =
                matches!(n.node(), Node::Number(n) if n.is_integer() && n.numer().is_even());
            (or_zero && is_even) || is_positive(v, or_zero)
        }
        _ => false,
    }
}

/// Whether u changes only by the jumps of its own switches, as a condition does.
fn is_stepped(u: &Expr) -> bool {
    match u.node() {
        _ if !u.has_var() && !u.has_params() => true,
        Node::Var | Node::Param(_) => false,
        Node::Call(Func::Sign | Func::Floor, _) => true,
        Node::Call(Func::Select, parts) => parts[1..].iter().all(is_stepped),
        _ => u.children().all(is_stepped),
    }
}

/// Adds parts, as simple as may be, of which one is zero wherever u is.
fn add_factors(u: &Expr, factors: &mut Vec<Expr>) {
    use Func::{Abs, Asin, Asinh, Atan, Atanh, Cbrt, Erf, Exp, Select, Sinh, Sqrt, Tanh};
    let one = Expr::number(1);
    let below: Vec<&Expr> = match u.node() {
        _ if is_stepped(u) || is_positive(u, false) => Vec::new(),
        Node::Neg(v) | Node::Binary(Op::Div | Op::Pow, v, _) => vec![v],
        Node::Binary(Op::Mul | Op::Min | Op::Max, v, w) => vec![v, w],
        Node::Call(Select, parts) => parts[1..].iter().collect(),
        Node::Call(Abs | Sqrt | Cbrt | Sinh | Tanh | Asin | Atan | Asinh | Atanh | Erf, v) => {
            vec![&v[0]]
        }
        Node::Binary(Op::Sub, v, w) if *v == one || *w == one => {
            match if *v == one { w } else { v }.as_call() {
                Some((Exp, exponent)) => vec![exponent],
                _ => return factors.push(u.clone()),
            }
        }
        _ => return factors.push(u.clone()),
    };
    below.into_iter().for_each(|v| add_factors(v, factors));
}

/// The arguments at whose levels the outermost operation of `part` has trouble.
fn troubles(part: &Expr) -> Vec<(Expr, Level, Trouble)> {
    use Func::{Abs, Acos, Acosh, Asin, Atanh, Cos, Floor, Gamma, Lgamma, Select, Sign, Tan};
    use Func::{Asinh, Atan, Cosh, Erf, Erfc, Erfcx, Exp, Sin, Sinh, Tanh};
    let singular = |u: Expr| (u, Level::Zero, Trouble::Singularity);
    match part.node() {
        Node::Binary(Op::Div, _, v) => vec![singular(v.clone())],
        Node::Binary(Op::Pow, u, n) if !is_natural(n) => vec![singular(u.clone())],
        Node::Binary(Op::Min | Op::Max, u, v) => {
            vec![(u.clone() - v.clone(), Level::Zero, Trouble::Kink)]
        }
        Node::Call(func, arguments) => {
            let u = arguments[if *func == Select { 0 } else { arguments.len() - 1 }].clone();
            match func {
                Exp | Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh | Erf | Erfc | Erfcx => {
                    Vec::new()
                }
                Func::BesselJ | Func::BesselI if is_natural(&arguments[0]) => Vec::new(),
                Abs => vec![(u, Level::Zero, Trouble::Kink)],
                Select | Sign => vec![(u, Level::Zero, Trouble::Jump)],
                Floor => vec![(u, Level::Whole, Trouble::Jump)],
                Gamma | Lgamma => vec![(u, Level::Whole, Trouble::Singularity)],
                Tan => vec![singular(Expr::call(Cos, u))],
                Asin | Acos | Atanh | Acosh => vec![singular(1 - u.clone()), singular(1 + u)],
                _ => vec![singular(u)],
            }
        }
        _ => Vec::new(),
    }
}

pub(super) fn guards(f: &Expr) -> Vec<Found> {
    let mut all: Vec<Found> = Vec::new();
    for (argument, level, trouble) in f.parts().flat_map(troubles) {
        let mut parts = Vec::new();
        match level {
            Level::Zero => add_factors(&argument, &mut parts),
            _ => parts.extend((!is_stepped(&argument)).then_some(argument)),
        }
        // Where a singular part is free of x, the derivative's own formula fails with it.
        let ignored =
            |part: &Expr| if part.has_var() { Trouble::Kink } else { Trouble::Singularity };
        for part in parts.into_iter().filter(|part| trouble != ignored(part)) {
            match all.iter_mut().find(|known| known.part == part && known.level == level) {
                Some(known) if trouble == Trouble::Singularity => known.trouble = trouble,
                Some(_) => {}
                None => all.push(Found { part, level, trouble }),
            }
        }
    }
    all
}
