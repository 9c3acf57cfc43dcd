//! Euler's gamma function, with its poles at 0, -1, -2 and so on.

use super::exp::Exp;
use super::log::Log;
use super::polygamma::{bernoulli_ratio, log_gamma_coefficients};
use super::prelude::*;
use super::sin::Sin;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &["tgamma"],
    domains: &[Domain::GammaPoles],
    exact: |u| {
        let n = u[0].numer().to_u32().filter(|n| u[0].is_integer() && (1..5000).contains(n))?;
        Some(rug::Integer::from(rug::Integer::factorial(n - 1)).into())
    },
    ball: |u| Gamma.ball(&u[0]),
    // Its slope needs the digamma function, which the grammar lacks.
    slopes: |_| vec![None],
    form: |_| Form::Analytic(Rc::new(Gamma)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().gamma(),
};

/// The furthest pole that gets a series.
const FURTHEST_POLE: i64 = 1000;

#[derive(Debug)]
pub(super) struct Gamma;

impl Analytic for Gamma {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::GammaPoles, odd: false, half_period: None, cost: 200.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        // Between poles log|gamma| is convex, so its slope is largest at an end of the ball.
        let (low, high) = (u.lower(), u.upper());
        if holds_pole(u) || u.mag() > Mag::pow2(26) {
            return Ball::unknown(u.prec());
        }
        let value = Ball::rounded(u.prec(), u.mid().gamma_ref(), Mag::ZERO);
        if u.rad().is_zero() {
            return value;
        }
        let change = psi(&low).max(psi(&high)) * u.rad();
        &value * &Ball::zero(u.prec()).widened(change).exp()
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        // Gamma falls to its least value on the positive axis, 0.8856 at 1.4616, and then rises.
        if u.lo > 1.47 {
            return Some(u.rising(Float::gamma_round));
        }
        if u.lo > 0 && u.hi < 1.46 {
            return Some(u.falling(Float::gamma_round));
        }
        if u.lo > 0 {
            let hi = u.rising(Float::gamma_round).hi.max(&u.falling(Float::gamma_round).hi);
            return Some(Interval { lo: Float::with_val(u.prec(), 0.875), hi });
        }
        if u.hi >= 0 {
            return None;
        }
        let pi = Interval::of(&Ball::pi(u.prec()), u.prec());
        let mirror = self.interval(&Interval::between(1.0, 1.0, u.prec()).add(&u.neg()))?;
        Some(u.mul(&pi).wave(false).mul(&mirror).recip()?.mul(&pi))
    }

    fn disc(&self, u: &Disc, _: &Ball) -> (Mag, Mag) {
        (Mag::INFINITY, turn(u))
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        Exp.jet(&u.substituted(log_gamma_coefficients(&u.0[0], n), value.prec(), n), value, n)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        if let Some((limit, _)) = u.limit(zone.prec)
            && (0..FURTHEST_POLE).contains(&nearest(&limit))
            && offset(&limit).contains_zero()
        {
            let shifted = |k: i64| zone.add(u, &zone.number(k));
            let next = self.series(zone, &shifted(nearest(&limit) + 1)?)?;
            let divide = |quotient, k| zone.mul(&quotient, &zone.powi(&shifted(k)?, -1)?);
            return (0..=nearest(&limit)).try_fold(next, divide);
        }
        self.compose(zone, u, reach, || Exp.series(zone, &stirling(zone, u)?))
    }

    fn logarithm(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        if u.is_bounded() { Err(Fail::Unknown) } else { stirling(zone, u) }
    }

    fn jet_cost(&self, prec: u32) -> f64 {
        f64::from(prec).powi(2) / 8.0
    }
}

pub(super) fn holds_pole(u: &Ball) -> bool {
    !u.is_positive() && u.lower().ceil() <= u.upper()
}

/// The n for which -n is the whole number nearest `limit`.
fn nearest(limit: &Ball) -> i64 {
    -limit.to_f64().round() as i64
}

fn offset(limit: &Ball) -> Ball {
    limit + &Ball::from_i64(nearest(limit), 64)
}

/// How far from `limit` its Taylor series is used.
pub(super) fn reach(limit: &Ball) -> Option<f64> {
    match limit.is_positive() {
        true => Some((limit.to_f64() / 2.0).min(1.0)),
        false => Some(offset(limit).to_f64().abs() / 2.0),
    }
}

pub(super) fn psi(x: &Float) -> Mag {
    Mag::above(&Float::with_val(53, x.digamma_ref()))
}

/// Where the real part is at least a > 0, |psi'| <= 1/a + 1/a^2. Elsewhere, reflect.
pub(super) fn turn(u: &Disc) -> Mag {
    let prec = u.centre.prec();
    if u.centre.is_negative() {
        let angle = u.times(&Disc::constant(Ball::pi(prec)));
        let mirror = Disc::within(&Ball::from_i64(1, prec) - &u.centre, u.reach);
        return Sin.image(&angle).turn + turn(&mirror);
    }
    let ball = u.ball().with_prec(53);
    let inverse = Mag::ONE / ball.least();
    u.reach * (psi(ball.mid()) + ball.rad() * (inverse + inverse * inverse))
}

/// log gamma v = (v - 1/2) log v - v + log(2 pi)/2 + the sum of B(2k) / (2k (2k - 1) v^(2k - 1)).
pub(super) fn stirling(zone: &Zone<'_>, v: &Series) -> Outcome {
    if zone.sign(v)? <= 0 {
        return Err(Fail::Unknown);
    }
    let prec = zone.prec;
    let coefficient =
        |k: u32| (1..=2 * i64::from(k)).fold(bernoulli_ratio(k + 1, prec), |c, j| c.mul_i64(j));
    let main = zone
        .mul(&zone.add(v, &Series::constant(Ball::from_f64(-0.5, prec)))?, &Log.series(zone, v)?)?;
    let constant = Series::constant(Ball::pi(prec).mul_pow2(1).log().mul_pow2(-1));
    [v.neg(), constant, zone.asymptotic(v, coefficient)?]
        .iter()
        .try_fold(main, |sum, part| zone.add(&sum, part))
}
