//! The scaled complementary error function, erfcx u = exp(u^2) erfc u.
//!
//! Bounds on the two factors cannot see that they cancel, and each alone soon overflows, so a
//! product that holds both is computed through this one. It is 2/sqrt(pi) times the integral of
//! exp(-t^2 - 2ut) over t > 0. So it falls on the whole line, and at a complex point each of its
//! derivatives is no larger than at the real part.

use super::erfc::Erfc;
use super::exp::Exp;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: |u| (u[0] == 0).then(|| 1.into()),
    ball: |u| Erfcx.ball(&u[0]),
    slopes: |u| {
        let root = call(Func::Sqrt, &Expr::new(Node::Pi));
        vec![Some(2 * (u[0].clone() * call(Func::Erfcx, &u[0]) - 1 / root))]
    },
    form: |_| Form::Analytic(Rc::new(Erfcx)),
    #[cfg(test)]
    mpfr: |u| {
        let wide = Float::with_val(2 * u[0].prec(), &u[0]);
        Float::with_val(u[0].prec(), wide.clone().square().exp() * wide.erfc())
    },
};

#[derive(Debug)]
pub(crate) struct Erfcx;

impl Analytic for Erfcx {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::Nowhere, odd: false, half_period: None, cost: 200.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        if is_far(u, 1) { asymptotic(u, 0) } else { &u.square().exp() * &Erfc.ball(u) }
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        // Below this the value is near the end of MPFR's exponents.
        const OVERFLOW: f64 = -1e4;
        let prec = u.lo.prec();
        let at = |x: &Float| match x.is_finite() {
            true => self.ball(&Ball::exact(x.clone())),
            false => Ball::zero(prec),
        };
        let lo = at(&u.hi.clone().max(&Float::with_val(prec, OVERFLOW))).lower();
        let hi =
            if u.lo < OVERFLOW { Float::with_val(prec, f64::INFINITY) } else { at(&u.lo).upper() };
        Some(Interval { lo, hi })
    }

    fn disc(&self, u: &Disc, value: &Ball) -> (Mag, Mag) {
        (value.mag() * growth(u.reach * steepness(&u.ball())), turn(&u.centre, u.reach))
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        let mut jet = u.substituted(coefficients(&u.0[0], &value, n), value.prec(), n);
        jet.0[0] = value;
        jet
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        // For large v it is 1 / (v sqrt pi) times the sum of (2k - 1)!! / (-2 v^2)^k.
        let large = |v: &Series| {
            let first = Ball::pi(zone.prec).sqrt().recip();
            let next = |c: Ball, j: i64| c.mul_i64(2 * j + 1).div_i64(-2);
            zone.asymptotic(v, |k| (0..i64::from(k)).fold(first.clone(), next))
        };
        self.compose(
            zone,
            u,
            |limit| Some(1.0 / limit.to_f64().abs().max(1.0)),
            || {
                if zone.sign(u)? > 0 {
                    return large(u);
                }
                let (v, two) = (u.neg(), Ball::from_i64(2, zone.prec));
                zone.sub(&zone.scaled(&Exp.series(zone, &zone.powi(&v, 2)?)?, two)?, &large(&v)?)
            },
        )
    }
}

/// Whether the asymptotic series of `count` coefficients reach the precision of `u`.
fn is_far(u: &Ball, count: usize) -> bool {
    u.is_positive() && u.least().powi(2) > Mag::from_f64(f64::from(u.prec()) + 4.0 * count as f64)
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
fn coefficients(u: &Ball, value: &Ball, count: usize) -> Vec<Ball> {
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
fn steepness(u: &Ball) -> Mag {
    let at_zero = Mag::from_f64(1.415);
    match u.is_positive() {
        true => at_zero.min(Mag::ONE / u.least()),
        false => at_zero + Mag::above(&u.lower()).mul_pow2(1),
    }
}

/// A bound on how far log y moves within `reach` of `centre`. Within 45 degrees of the negative
/// axis, y is 2 exp(u^2) (1 - w) with |w| at most 1/2.
fn turn(centre: &Ball, reach: Mag) -> Mag {
    match centre.is_negative() && reach < centre.least() * Mag::from_f64(0.7) {
        true => reach * (centre.mag().mul_pow2(1) + reach) + Mag::from_f64(1.4),
        false => Mag::INFINITY,
    }
}
