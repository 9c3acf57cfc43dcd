//! log|gamma u|, which is of ordinary size long after gamma has overflowed.

use super::gamma::{Gamma, holds_pole, psi, reach, stirling, turn};
use super::log::Log;
use super::polygamma::log_gamma_coefficients;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::GammaPoles],
    exact: |u| (u[0] == 1 || u[0] == 2).then(Rational::new),
    ball: |u| Lgamma.ball(&u[0]),
    // Its slope is the digamma function, which the grammar lacks.
    slopes: |_| vec![None],
    form: |_| Form::Analytic(Rc::new(Lgamma)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().gamma().abs().ln(),
};

#[derive(Debug)]
struct Lgamma;

impl Analytic for Lgamma {
    fn outline(&self) -> Outline {
        Gamma.outline()
    }

    fn ball(&self, u: &Ball) -> Ball {
        if holds_pole(u) {
            return Ball::unknown(u.prec());
        }
        let mut value = u.mid().clone();
        let (_, rounding) = value.ln_abs_gamma_round(rug::float::Round::Nearest);
        let error = if rounding.is_eq() { Mag::ZERO } else { Mag::rounding(&value) };
        match u.rad().is_zero() {
            true => Ball::new(value, error),
            // It is convex between poles, so its slope is largest at an end of the ball.
            false => Ball::new(value, error + psi(&u.lower()).max(psi(&u.upper())) * u.rad()),
        }
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        match u.lo > 1.47 {
            true => Some(u.rising(Float::ln_gamma_round)),
            false if u.lo > 0 && u.hi > 2 => {
                let [low, high] = [&u.lo, &u.hi].map(|x| Interval { lo: x.clone(), hi: x.clone() });
                let [low, high] = [low, high].map(|x| x.rising(Float::ln_gamma_round).hi);
                // Its least value on the positive axis is -0.1215.
                Some(Interval { lo: Float::with_val(u.prec(), -0.125), hi: low.max(&high) })
            }
            false => Log.interval(&Gamma.interval(u)?.abs()),
        }
    }

    fn disc(&self, u: &Disc, _: &Ball) -> (Mag, Mag) {
        (turn(u), Mag::INFINITY)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        let mut jet = u.substituted(log_gamma_coefficients(&u.0[0], n), value.prec(), n);
        jet.0[0] = value;
        jet
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        match u.limit(zone.prec) {
            Some((limit, _)) if holds_pole(&limit) => {
                Log.series(zone, &zone.abs(&Gamma.series(zone, u)?)?)
            }
            _ => self.compose(zone, u, reach, || stirling(zone, u)),
        }
    }

    fn jet_cost(&self, prec: u32) -> f64 {
        Gamma.jet_cost(prec)
    }
}
