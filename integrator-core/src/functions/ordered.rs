//! The Bessel functions J, Y, I and K and the exponential integral E, whose first argument is an
//! order: any real constant.
//!
//! A program never sees them. [`special`](crate::special) first writes each as powers and
//! exponentials times a [`Reduced`] function, by the identities that [`ball`] uses here.

use super::prelude::*;
use super::reduced::Reduced;
use crate::algebra::poly::Field;
use crate::expr::Family;

macro_rules! definition {
    ($family:ident, $domain:ident) => {
        Definition {
            aliases: &[],
            domains: &[Domain::Real, Domain::$domain],
            exact: |u| exact(Family::$family, &u[0], &u[1]),
            ball: |u| ball(Family::$family, &u[0], &u[1]),
            slopes: |u| vec![None, Some(slope(Family::$family, &u[0], &u[1]))],
            form: |_| Form::Ordered,
            #[cfg(test)]
            mpfr: |u| reference(Family::$family, &u[0], &u[1]),
        }
    };
}

pub(super) const BESSEL_J: Definition = definition!(J, AsPower);
pub(super) const BESSEL_Y: Definition = definition!(Y, Positive);
pub(super) const BESSEL_I: Definition = definition!(I, AsPower);
pub(super) const BESSEL_K: Definition = definition!(K, Positive);
pub(super) const EXPINT: Definition = definition!(E, Positive);

/// The reduced functions stand only where the variable or a parameter does, and only once all
/// derivatives have been taken.
pub(super) const REDUCED: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real; 2],
    exact: |_| None,
    ball: |u| Ball::unknown(u[1].prec()),
    slopes: |_| vec![None, None],
    form: |_| Form::Ordered,
    #[cfg(test)]
    mpfr: |u| Float::with_val(u[1].prec(), f64::NAN),
};

fn exact(family: Family, order: &Rational, u: &Rational) -> Option<Rational> {
    match family {
        _ if *u != 0 => None,
        Family::J | Family::I if *order >= 0 || order.is_integer() => {
            Some(i32::from(*order == 0).into())
        }
        Family::E if *order > 1 => Some((order.clone() - 1u32).recip()),
        _ => None,
    }
}

fn slope(family: Family, order: &Expr, u: &Expr) -> Expr {
    let beside = |by: i32| {
        let order = match order.node() {
            Node::Number(order) => Expr::number(order.clone() + by),
            _ => order.clone() + Expr::number(by),
        };
        Expr::new(Node::Call(family.func(), vec![order, u.clone()]))
    };
    match family {
        Family::E => -beside(-1),
        Family::I if *order == Expr::number(0) => beside(1),
        _ if *order == Expr::number(0) => -beside(1),
        Family::J | Family::Y => (beside(-1) - beside(1)) / Expr::number(2),
        Family::I => (beside(-1) + beside(1)) / Expr::number(2),
        Family::K => (beside(-1) + beside(1)) / Expr::number(-2),
    }
}

/// An order that is not exact needs about three times the precision of `u`.
fn ball(family: Family, order: &Ball, u: &Ball) -> Ball {
    let prec = u.prec();
    if order.mag() > Mag::from_f64(crate::limits::ORDER as f64 + 1.0) || order.sign().is_none() {
        return Ball::unknown(prec);
    }
    let exact = order.mid().to_rational().filter(|_| order.rad().is_zero());
    let whole = exact.as_ref().filter(|n| n.is_integer()).and_then(|n| n.numer().to_i64());
    if order.is_negative() && family != Family::E {
        let (order, pi) = (-order, Ball::pi(prec));
        let (of, angle) = (|family| ball(family, &order, u), &order.with_prec(prec) * &pi);
        return match (family, whole) {
            (Family::K, _) | (Family::I, Some(_)) => of(family),
            (_, Some(n)) => of(family).mul_i64(1 - (n & 1) * 2),
            (Family::J, _) => &(&angle.cos() * &of(Family::J)) - &(&angle.sin() * &of(Family::Y)),
            (Family::Y, _) => &(&angle.sin() * &of(Family::J)) + &(&angle.cos() * &of(Family::Y)),
            _ => &of(Family::I) + &(&(&angle.sin() * &of(Family::K)).mul_pow2(1) / &pi),
        };
    }
    let order = exact.map_or_else(|| Scalar::Approx(order.clone()), Scalar::Exact);
    let value = Reduced::new(family, order.clone()).at(u);
    let power = || {
        let factorial = order.add(&Scalar::one()).to_ball(prec).apply(Func::Gamma);
        &crate::series::power(&u.mul_pow2(-1), &order) / &factorial
    };
    match family {
        Family::J => &value * &power(),
        Family::I => &(&value * &power()) * &u.exp(),
        Family::Y => value,
        Family::K | Family::E => &value * &(-u).exp(),
    }
}

/// For half a whole order, from the sine, cosine or exponential by the recurrence; E from the
/// incomplete gamma function.
#[cfg(test)]
fn reference(family: Family, order: &Float, u: &Float) -> Float {
    use rug::ops::Pow;
    let (prec, pi) = (u.prec(), Float::with_val(2 * u.prec(), rug::float::Constant::Pi));
    let (u, order) = (Float::with_val(2 * prec, u), order.to_f64());
    assert_eq!(order.rem_euclid(1.0), 0.5);
    if u == 0 && matches!(family, Family::J | Family::I) && order > 0.0 {
        return Float::new(prec);
    }
    let of = |f: fn(Float) -> Float| f(u.clone());
    let (root, decay) = ((2u32 / (pi.clone() * &u)).sqrt(), (-u.clone()).exp());
    // Those of the orders -1/2 and 1/2.
    let (mut below, mut value) = match family {
        Family::J => (of(Float::cos) * &root, of(Float::sin) * &root),
        Family::Y => (of(Float::sin) * &root, -of(Float::cos) * &root),
        Family::I => (of(Float::cosh) * &root, of(Float::sinh) * &root),
        Family::K => (decay.clone() * &root * &pi / 2, decay * &root * &pi / 2),
        Family::E => {
            let tail = Float::with_val(2 * prec, 1.0 - order).gamma_inc(&u);
            return Float::with_val(prec, u.pow(order - 1.0) * tail);
        }
    };
    for k in 0..order as i32 {
        let step = value.clone() * (2 * k + 1) / &u;
        let next = match family {
            Family::I => below - step,
            Family::K => below + step,
            _ => step - below,
        };
        below = std::mem::replace(&mut value, next);
    }
    Float::with_val(prec, if order < 0.0 { below } else { value })
}
