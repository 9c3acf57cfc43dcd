//! Sums of steps that level off: each is an affine function of erf u or tanh u, here S(u), which is
//! odd and tends to 1. What is left of a step where it has levelled off is its tail, T(u) = 1 - S(u).

use rug::Rational;

use super::sum::{Factors, Sum, negated};
use crate::expr::{Expr, Func, Node, Op};

/// `offset + height * S(argument)`, where `height` is positive.
struct Step {
    term: usize,
    shape: Func,
    argument: Expr,
    offset: Rational,
    height: Rational,
}

/// T(u). That of tanh is 2 / (1 + exp(2u)), written so that no part of it overflows.
fn tail(shape: Func, u: Expr) -> Expr {
    if shape == Func::Erf {
        return Expr::call(Func::Erfc, u);
    }
    let decay = |v: Expr| Expr::call(Func::Exp, -2 * v);
    2 * decay(max(u.clone(), Expr::number(0))) / (1 + decay(Expr::call(Func::Abs, u)))
}

fn max(u: Expr, v: Expr) -> Expr {
    Expr::binary(Op::Max, u, v)
}

/// Whether `u` may swing to and fro without end, and so meet the kink of a tail as often.
fn swings(u: &Expr) -> bool {
    let is_wave = |node: &Node| {
        matches!(node, Node::Call(Func::Sin | Func::Cos | Func::Tan | Func::Floor, _))
    };
    u.has_var() && u.find(&is_wave).is_some()
}

/// The u in `1 + exp(u)`.
fn logistic(below: &Expr) -> Option<&Expr> {
    let Node::Binary(Op::Add, u, v) = below.node() else { return None };
    [(u, v), (v, u)].into_iter().find(|(one, _)| **one == Expr::number(1))?.1.argument_of(Func::Exp)
}

/// A term as a step in one `factor`, and its other factors.
fn step(sum: &Sum, term: usize, factor: usize) -> Option<(Step, Factors)> {
    let ((factor, n), cofactor) = sum.terms[term].split(factor);
    let c = sum.terms[term].coefficient.clone();
    let (shape, u, offset, height) = match (factor.as_call(), n) {
        (Some((shape @ (Func::Erf | Func::Tanh), u)), 1) => (shape, u.clone(), Rational::new(), c),
        (Some((Func::Erfc, u)), 1) => (Func::Erf, u.clone(), c.clone(), -c),
        (_, -1) => {
            (Func::Tanh, logistic(&factor)?.clone() / Expr::number(2), c.clone() / 2, -c / 2)
        }
        _ => return None,
    };
    let argument = if height < 0 { negated(&u) } else { u };
    let step = Step { term, shape, argument, offset, height: height.abs() };
    (step.height != 0 && !swings(&step.argument)).then_some((step, cofactor))
}

/// The steps that share their other factors with this one, and the constant that does.
pub(super) fn tails(sum: &mut Sum, term: usize, factor: usize) -> Option<()> {
    let (_, cofactor) = step(sum, term, factor)?;
    let alike = |term: usize| {
        let mut readings =
            (0..sum.terms[term].factors.0.len()).filter_map(|factor| step(sum, term, factor));
        readings.find(|(_, others)| *others == cofactor).map(|(step, _)| step)
    };
    let mut steps: Vec<Step> = (0..sum.terms.len()).filter_map(alike).collect();
    let constant = sum.find(&cofactor);
    let level = constant.map_or(Rational::new(), |term| sum.terms[term].coefficient.clone());
    let level = steps.iter().fold(level, |level, step| level + &step.offset);
    let rise: Rational = steps.iter().map(|step| &step.height).sum();
    let used: Vec<usize> = steps.iter().map(|step| step.term).chain(constant).collect();
    let mut parts = Vec::new();
    if constant.is_some() && level.cmp_abs(&rise).is_eq() {
        // 1 + S(u) = T(-u), and -1 + S(u) = -T(u).
        for Step { shape, argument, height, .. } in steps {
            parts.push(if level > 0 {
                (height, tail(shape, negated(&argument)))
            } else {
                (-height, tail(shape, argument))
            });
        }
    } else if level == 0 && steps.len() == 1 {
        let Step { shape, argument, height, .. } = steps.remove(0);
        parts.push((height, Expr::call(shape, argument)));
        constant?;
    } else if level == 0 {
        while let Some(first) = steps.pop() {
            let second = steps
                .iter()
                .rposition(|step| (step.shape, &step.height) == (first.shape, &first.height))?;
            parts.push((
                first.height,
                pulse(first.shape, steps.remove(second).argument, first.argument)?,
            ));
        }
    }
    let mut used = Some(&used[..]).filter(|_| !parts.is_empty())?;
    for (coefficient, part) in parts {
        sum.replace(std::mem::take(&mut used), coefficient, cofactor.times(part));
    }
    Some(())
}

/// S(a) + S(b), which is T(-a) - T(b) and also T(-b) - T(a). The form with the smaller tails is
/// taken, unless it is the same one everywhere.
fn pulse(shape: Func, a: Expr, b: Expr) -> Option<Expr> {
    let varies = Sum::of(&(a.clone() - b.clone()))?.has_var();
    let is_constant = !a.has_var() && !b.has_var();
    (varies || is_constant)
        .then(|| tail(shape, max(negated(&a), negated(&b))) - tail(shape, max(b, a)))
}

/// 1 - S(u)^2 is T(u) T(-u), and 1/S(u) - 1 is T(u)/S(u).
pub(super) fn powers(sum: &mut Sum, term: usize, factor: usize) -> Option<()> {
    let ((factor, n), cofactor) = sum.terms[term].split(factor);
    let (base, is_square) = match factor.node() {
        Node::Binary(Op::Pow, base, two) if n == 1 && *two == Expr::number(2) => (base, true),
        _ if n == -1 => (&factor, false),
        _ => return None,
    };
    let (shape, u) = base
        .as_call()
        .filter(|(shape, u)| matches!(shape, Func::Erf | Func::Tanh) && !swings(u))?;
    let (other, coefficient) = (sum.find(&cofactor)?, sum.terms[term].coefficient.clone());
    let towards = negated(&sum.signed(u, term, other)?);
    let part = match is_square {
        true if coefficient == sum.terms[other].coefficient => return None,
        true => -1 * tail(shape, u.clone()) * tail(shape, negated(u)),
        false => tail(shape, towards) / base.clone(),
    };
    sum.replace(&[term, other], coefficient, cofactor.times(part));
    Some(())
}
