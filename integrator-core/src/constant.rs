//! Values of expressions that hold no variable: exact where they are rational, else balls.

use std::cmp::Ordering;

use rug::Rational;
use rug::ops::Pow;

use crate::algebra::poly::{Field, Scalar};
use crate::expr::{Expr, Func, Lookup, Node, Op, Quantity};
use crate::functions::{Domain, exact_root};
use crate::number::{Ball, free_caches_on_exit};
use crate::{Error, ErrorKind, Result, limits};

/// The deciding precision of constants that are neither large nor small.
const MARGIN: u32 = 2048;

/// Bits in the larger of numerator and denominator.
pub fn height(value: &Rational) -> u64 {
    value.numer().significant_bits().max(value.denom().significant_bits()).into()
}

/// The value of `expr` if plain rational arithmetic gives it.
pub fn exact(expr: &Expr) -> Result<Option<Rational>> {
    let value = match expr.node() {
        Node::Number(value) => Some(value.clone()),
        Node::Pi | Node::Var | Node::Param(_) => None,
        Node::Neg(u) => exact(u)?.map(|u| -u),
        Node::Data(_, u) => exact(u)?.and(None),
        // Its guard is no constant, and a branch that is not taken may divide by zero.
        Node::Call(Func::Select, parts) => {
            exact(&parts[0])?;
            let mut errors = parts[1..].iter().filter_map(|branch| exact(branch).err());
            return errors.find(|error| error.kind() == ErrorKind::Limit).map_or(Ok(None), Err);
        }
        Node::Call(func, arguments) => {
            let values = arguments.iter().map(exact).collect::<Result<Vec<_>>>()?;
            values
                .into_iter()
                .collect::<Option<Vec<_>>>()
                .and_then(|u| (func.definition().exact)(&u))
        }
        Node::Binary(op, u, v) => match (exact(u)?, exact(v)?) {
            (_, Some(w)) if *op == Op::Div && w == 0 => return Err(zero_denominator(v)),
            (Some(u), Some(v)) => exact_binary(*op, u, v).map_err(|e| e.at(expr.span()))?,
            _ => None,
        },
    };
    Ok(value)
}

fn sign(expr: &Expr) -> Option<Ordering> {
    match exact(expr).ok()? {
        Some(value) => Some(value.cmp0()),
        None => scalar(expr, deciding_precision(expr)).ok()?.sign(),
    }
}

/// The piece of the data that holds the constant `u`, at `u`. At a jump it is the upper one.
pub(crate) fn piece_at(lookup: &Lookup, u: &Expr) -> Option<Expr> {
    let order = |knot: &Rational| sign(&(u.clone() - Expr::number(knot)));
    let pieces = lookup.interpolant.pieces();
    let below = lookup.interpolant.count_knots(|knot| order(knot).is_some_and(Ordering::is_ge));
    let is_inside = below > 0 && order(lookup.interpolant.knot(pieces))?.is_le();
    is_inside.then(|| lookup.piece(below.min(pieces) - 1, u))
}

/// `expr` with each choice made that a constant decides, be it of a branch or of a piece of data.
pub(crate) fn decided(expr: &Expr) -> Expr {
    if expr.find(&|node| matches!(node, Node::Call(Func::Select, _) | Node::Data(..))).is_none() {
        return expr.clone();
    }
    expr.fold(|part, mut children: Vec<Expr>| {
        if let Node::Call(Func::Select, _) = part.node()
            && !children[0].has_var()
            && !children[0].has_params()
            && let Some(sign) = sign(&children[0])
        {
            return children.swap_remove(if sign.is_gt() { 1 } else { 2 });
        }
        let part = part.with_children(children);
        let fixed = part.as_data().filter(|(_, u)| !u.has_var() && !u.has_params());
        let piece = fixed.and_then(|(lookup, u)| piece_at(lookup, u));
        piece.map_or(part.clone(), |piece| piece.spanning(part.span()))
    })
}

/// Finds a zero denominator or an oversized number among the constant parts of `expr`.
pub(crate) fn check_parts(expr: &Expr) -> Result<()> {
    exact(expr).map(drop)
}

pub(crate) fn zero_denominator(denominator: &Expr) -> Error {
    Error::input("division by zero: this denominator is zero").at(denominator.span())
}

fn exact_binary(op: Op, u: Rational, v: Rational) -> Result<Option<Rational>> {
    let value = match op {
        Op::Add => u + v,
        Op::Sub => u - v,
        Op::Mul => u * v,
        Op::Div => u / v,
        Op::Min => u.min(v),
        Op::Max => u.max(v),
        Op::Pow => return exact_power(u, &v),
    };
    match height(&value) > limits::NUMBER_BITS {
        true => Err(limits::number_too_large()),
        false => Ok(Some(value)),
    }
}

fn exact_power(base: Rational, exponent: &Rational) -> Result<Option<Rational>> {
    if base == 0 && *exponent < 0 {
        return Err(Error::input("division by zero: a negative power of zero"));
    }
    if *exponent == 0 || base == 1 {
        return Ok(Some(1.into()));
    }
    if base == 0 || (base == -1 && exponent.is_integer()) {
        return Ok(Some(if exponent.numer().is_even() { base.abs() } else { base }));
    }
    let degree = exponent.denom().to_u32().filter(|&d| d == 1 || base > 0);
    let Some(root) = degree.and_then(|d| exact_root(&base, d)) else { return Ok(None) };
    let size = |n: &i32| (height(&root) - 1).max(1) * u64::from(n.unsigned_abs());
    match exponent.numer().to_i32().filter(|n| size(n) <= limits::NUMBER_BITS) {
        Some(n) => Ok(Some(root.pow(n))),
        None => Err(limits::number_too_large()),
    }
}

/// The precision at which a quantity made from the constants in `expr` is taken to be zero if it
/// cannot be told from it: several hundred digits beyond the span of their sizes.
pub fn deciding_precision(expr: &Expr) -> u32 {
    fn size(expr: &Expr) -> u64 {
        let inner = expr.children().map(size).max().unwrap_or(0);
        let own = match expr.node() {
            Node::Number(value) => height(value),
            Node::Call(..) | Node::Binary(Op::Pow, ..) if !expr.has_var() => enclose(expr, 64)
                .ok()
                .and_then(|value| value.mid().get_exp())
                .map_or(0, |exponent| exponent.unsigned_abs().into()),
            _ => 0,
        };
        inner.max(own)
    }
    (u64::from(MARGIN) + 8 * size(expr).min(limits::NUMBER_BITS)) as u32
}

/// A ball that is proved to hold the value; it is not finite where `prec` bits cannot decide.
pub fn enclose(expr: &Expr, prec: u32) -> Result<Ball> {
    Ok(Evaluation { prec, decide: false }.of(expr)?.to_ball(prec))
}

/// The value, in which parts that `prec` bits cannot tell from an integer are that integer, as
/// `sin(pi)` is 0. Use at least [`deciding_precision`].
pub fn scalar(expr: &Expr, prec: u32) -> Result<Scalar> {
    if prec > 4 * MARGIN {
        screen(expr)?;
    }
    let Some(unhidden) = unhidden(expr, prec) else {
        return Evaluation { prec, decide: true }.of(expr);
    };
    let value = enclose(&unhidden, prec)?;
    match value.mid().get_exp().map(|exponent| u64::from(exponent.unsigned_abs())) {
        _ if value.contains_zero() && !value.is_zero() => {
            Err(Error::accuracy(format!("{prec} bits cannot resolve this constant"))
                .at(expr.span()))
        }
        Some(size) if size > limits::NUMBER_BITS => Err(limits::number_too_large().at(expr.span())),
        _ => Ok(Scalar::Approx(value)),
    }
}

/// A function that has levelled off hides a quantity too small for `prec` bits, as `erf(100)` hides
/// its distance from 1. If a constant part of `expr` does, nothing in it may be taken for an
/// integer, and this gives the form that is most likely to show the quantity.
pub(crate) fn unhidden(expr: &Expr, prec: u32) -> Option<Expr> {
    let is_level = |slope: Expr| {
        let slope = enclose(&slope, 64).unwrap_or_else(|_| Ball::unknown(64));
        !slope.is_zero() && slope.mag().log2() < -f64::from(prec / 4)
    };
    let is_constant_call = |part: &&Expr| matches!(part.node(), Node::Call(..)) && !part.has_var();
    let mut slopes = expr.parts().filter(is_constant_call).flat_map(Expr::slopes).flatten();
    slopes.any(is_level).then(|| expr.stabilised())
}

/// An error unless `expr` is a real number within the limits.
pub(crate) fn check(expr: &Expr) -> Result<()> {
    match screen(expr)? {
        Some(_) => Ok(()),
        None => scalar(expr, deciding_precision(expr)).map(drop),
    }
}

/// A rough value, if every part is plainly finite and real; an error if one is plainly too large.
/// That spares such a part the great precision that its size would call for.
fn screen(expr: &Expr) -> Result<Option<Scalar>> {
    let (rough, most) = (Evaluation { prec: MARGIN, decide: false }, limits::NUMBER_BITS as f64);
    let operands = expr.children().map(screen).collect::<Result<Vec<_>>>()?;
    let Some(operands) = operands.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
    let ball = |u: &Scalar| u.to_ball(MARGIN);
    // An exponential may be past the range of exponents, so it is judged by its logarithm.
    let (value, logarithm) = match (expr.node(), &operands[..]) {
        (Node::Neg(_), [u]) => (Ok(u.neg()), None),
        (Node::Call(func, _), u) => {
            (rough.call(*func, u), (*func == Func::Exp).then(|| ball(&u[0])))
        }
        (Node::Binary(Op::Div, ..), [_, v]) if v.is_zero() => return Ok(None),
        (Node::Binary(op, ..), [u, v]) => {
            (rough.binary(*op, u, v), (*op == Op::Pow).then(|| &ball(u).log() * &ball(v)))
        }
        _ => (rough.of(expr), None),
    };
    let value = value.ok().filter(|value| ball(value).is_finite());
    let size = match &value {
        Some(Scalar::Approx(value)) if value.accuracy() > 1.0 => value.mid().get_exp(),
        _ => None,
    };
    if size.is_some_and(|exponent| f64::from(exponent).abs() > most)
        || logarithm.is_some_and(|log| log.is_finite() && log.lower() > most)
    {
        return Err(limits::number_too_large().at(expr.span()));
    }
    Ok(value)
}

struct Evaluation {
    prec: u32,
    decide: bool,
}

impl Evaluation {
    fn of(&self, expr: &Expr) -> Result<Scalar> {
        free_caches_on_exit();
        let value = match expr.node() {
            Node::Number(value) => Ok(Scalar::Exact(value.clone())),
            Node::Pi => Ok(Scalar::Approx(Ball::pi(self.prec))),
            Node::Var | Node::Param(_) => Err(Error::input(format!("`{expr}` has no value here"))),
            Node::Neg(u) => Ok(self.of(u)?.neg()),
            Node::Data(lookup, u) => self.data(lookup, u),
            Node::Call(func, u) if func.family().is_some() => {
                let order = Evaluation { prec: 3 * self.prec, ..*self }.of(&u[0])?;
                self.call(*func, &[order, self.of(&u[1])?])
            }
            Node::Call(func, u) => {
                self.call(*func, &u.iter().map(|u| self.of(u)).collect::<Result<Vec<_>>>()?)
            }
            Node::Binary(op, u, v) => match (self.of(u)?, self.of(v)?) {
                (_, w) if *op == Op::Div && w.is_zero() => Err(zero_denominator(v)),
                (u, v) => self.binary(*op, &u, &v),
            },
        };
        value.and_then(|value| self.settle(value)).map_err(|e| e.at(expr.span()))
    }

    fn data(&self, lookup: &Lookup, u: &Expr) -> Result<Scalar> {
        if let (Quantity::SlopeAtRow, Node::Number(row)) = (lookup.quantity, u.node()) {
            let row = row.numer().to_usize_wrapping();
            return Ok(Scalar::Approx(lookup.interpolant.slope(row, self.prec)));
        }
        self.of(u)?;
        let outside = || not_real().with_help(lookup.interpolant.extent());
        self.of(&piece_at(lookup, u).ok_or_else(outside)?)
    }

    fn settle(&self, value: Scalar) -> Result<Scalar> {
        let (true, Scalar::Approx(ball)) = (self.decide, &value) else { return Ok(value) };
        let exponent = ball.mid().get_exp().map_or(0, i32::unsigned_abs);
        if ball.mid().is_infinite() || (u64::from(exponent) > limits::NUMBER_BITS) {
            return Err(limits::number_too_large());
        }
        if !ball.is_finite() {
            return Err(Error::input("this constant is not a finite number"));
        }
        let nearest = ball.mid().to_integer().unwrap_or_default();
        let distance = ball - &Ball::from_rational(&nearest.clone().into(), self.prec);
        let sharp = ball.rad().log2() < -f64::from(self.prec / 2);
        Ok(if sharp && distance.contains_zero() { Scalar::Exact(nearest.into()) } else { value })
    }

    fn call(&self, func: Func, arguments: &[Scalar]) -> Result<Scalar> {
        let definition = func.definition();
        let exact: Option<Vec<_>> = arguments.iter().map(|u| u.exact().cloned()).collect();
        if let Some(value) = exact.and_then(|u| (definition.exact)(&u)) {
            return Ok(Scalar::Exact(value));
        }
        let order = func.family().map(|_| &arguments[0]);
        order.map_or(Ok(()), |order| limits::check_function_order(order.to_f64()))?;
        let mut is_open = false;
        for (u, domain) in arguments.iter().zip(definition.domains) {
            let is = |order, edge: i32| u.sub(&Scalar::from_i64(edge.into())).sign() == Some(order);
            let (outside, open) = match *domain {
                Domain::Real | Domain::GammaPoles | Domain::NonZero(_) => (false, false),
                Domain::AtLeast(edge) => (is(Ordering::Less, edge), false),
                Domain::AsPower if arguments[0].exact().is_some_and(Rational::is_integer) => {
                    (false, false)
                }
                Domain::Positive | Domain::AsPower => (is(Ordering::Less, 0), true),
                Domain::Unit { open } => (is(Ordering::Less, -1) || is(Ordering::Greater, 1), open),
            };
            if outside {
                return Err(not_real());
            }
            is_open |= open;
        }
        let mut balls: Vec<_> = arguments.iter().map(|u| u.to_ball(self.prec)).collect();
        if let Some(order) = order {
            balls[0] = order.to_ball(3 * self.prec);
        }
        let value = func.at(&balls);
        // At an open end of its domain the value is no number, rather than too large a one.
        match is_open && value.mid().is_infinite() {
            true => Ok(Scalar::Approx(Ball::unknown(self.prec))),
            false => Ok(Scalar::Approx(value)),
        }
    }

    fn binary(&self, op: Op, u: &Scalar, v: &Scalar) -> Result<Scalar> {
        if let (Some(u), Some(v)) = (u.exact(), v.exact())
            && let Some(value) = exact_binary(op, u.clone(), v.clone())?
        {
            return Ok(Scalar::Exact(value));
        }
        let (x, y) = (u.to_ball(self.prec), v.to_ball(self.prec));
        Ok(Scalar::Approx(match op {
            Op::Add if self.decide => return Ok(u.add(v)),
            Op::Sub if self.decide => return Ok(u.sub(v)),
            Op::Add => &x + &y,
            Op::Sub => &x - &y,
            Op::Mul => &x * &y,
            Op::Div => &x / &y,
            Op::Min => x.min(&y),
            Op::Max => x.max(&y),
            Op::Pow => {
                match v.exact().filter(|n| n.is_integer()).and_then(|n| n.numer().to_i64()) {
                    Some(n) => x.powi(n),
                    None if x.is_negative() => return Err(not_real()),
                    None if u.is_zero() && y.is_positive() => return Ok(Scalar::zero()),
                    None => x.pow(&y),
                }
            }
        }))
    }
}

fn not_real() -> Error {
    Error::new(ErrorKind::NotReal, "this constant is not a real number")
}
