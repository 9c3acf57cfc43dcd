//! The scaled complementary error function, erfcx u = exp(u^2) erfc u.
//!
//! Bounds on the two factors cannot see that they cancel, and each alone soon overflows, so a
//! product that holds both is computed through this one. It is 2/sqrt(pi) times the integral of
//! exp(-t^2 - 2ut) over t > 0. So it falls on the whole line, and at a complex point each of its
//! derivatives is no larger than at the real part.

use rug::Float;

use super::interval::Interval;
use crate::expr::{Expr, Func, Node, Op};
use crate::number::{Ball, Mag};
use crate::poly::Scalar;
use crate::rational::RationalFn;

/// A factor of a product, and the power to which it is raised.
pub(crate) type Factor<'a> = (&'a Expr, i32);

/// A product as exp(`exponent`) times a power of erfcx of an `argument`, times `others`.
pub(crate) struct Scaled<'a> {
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

/// Whether the asymptotic series of `count` coefficients reach the precision of `u`.
fn is_far(u: &Ball, count: usize) -> bool {
    u.is_positive() && u.least().powi(2) > Mag::from_f64(f64::from(u.prec()) + 4.0 * count as f64)
}

pub(crate) fn value(u: &Ball) -> Ball {
    match is_far(u, 1) {
        true => asymptotic(u, 0),
        false => &u.square().exp() * &u.apply(Func::Erfc),
    }
}

/// The kth Taylor coefficient, from the series of exp(-t^2) under the integral. The error is below
/// the first term left out.
fn asymptotic(u: &Ball, k: i64) -> Ball {
    let first = &u.powi(-k - 1) / &Ball::pi(u.prec()).sqrt();
    let (ratio, enough) = (u.mul_pow2(1).powi(-2), first.mag().mul_pow2(-i64::from(u.prec())));
    let (mut sum, mut term) = (Ball::zero(u.prec()), first.mul_i64(1 - k % 2 * 2));
    for j in 1..=i64::from(u.prec()) {
        if term.mag() <= enough {
            break;
        }
        sum = &sum + &term;
        term = (&term * &ratio).mul_i64((k + 2 * j) * (k + 2 * j - 1)).div_i64(-j);
    }
    sum.widened(term.mag())
}

/// The Taylor coefficients at `u` after the first, which is `value`, up to `count` in all. Those
/// from y' = 2 u y - 2/sqrt(pi) cancel more as u grows.
pub(crate) fn coefficients(u: &Ball, value: &Ball, count: usize) -> Vec<Ball> {
    if is_far(u, count) {
        return (1..count as i64).map(|k| asymptotic(u, k)).collect();
    }
    let (mut before, mut last) = (-&Ball::pi(u.prec()).sqrt().recip(), value.clone());
    let next = |k: i64| {
        let next = (&(u * &last) + &before).mul_pow2(1).div_i64(k);
        before = std::mem::replace(&mut last, next.clone());
        next
    };
    (1..count as i64).map(next).collect()
}

/// A bound on -y'/y from the least point t of `u` on, where it is below sqrt(t^2 + 2) - t.
pub(crate) fn steepness(u: &Ball) -> Mag {
    let at_zero = Mag::from_f64(1.415);
    match u.is_positive() {
        true => at_zero.min(Mag::ONE / u.least()),
        false => at_zero + Mag::above(&u.lower()).mul_pow2(1),
    }
}

/// A bound on how far log y moves within `reach` of `centre`. Within 45 degrees of the negative
/// axis, y is 2 exp(u^2) (1 - w) with |w| at most 1/2.
pub(crate) fn turn(centre: &Ball, reach: Mag) -> Mag {
    match centre.is_negative() && reach < centre.least() * Mag::from_f64(0.7) {
        true => reach * (centre.mag().mul_pow2(1) + reach) + Mag::from_f64(1.4),
        false => Mag::INFINITY,
    }
}

pub(crate) fn range(u: &Interval) -> Interval {
    // Below this the value is near the end of MPFR's exponents.
    const OVERFLOW: f64 = -1e4;
    let prec = u.lo.prec();
    let at = |x: &Float| match x.is_finite() {
        true => value(&Ball::exact(x.clone())),
        false => Ball::zero(prec),
    };
    let lo = at(&u.hi.clone().max(&Float::with_val(prec, OVERFLOW))).lower();
    let hi = if u.lo < OVERFLOW { Float::with_val(prec, f64::INFINITY) } else { at(&u.lo).upper() };
    Interval { lo, hi }
}
