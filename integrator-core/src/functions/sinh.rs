//! The hyperbolic sine.

use super::cosh::Cosh;
use super::exp::Exp;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: zero_at_zero,
    ball: |u| Sinh.ball(&u[0]),
    slopes: |u| vec![Some(call(Func::Cosh, &u[0]))],
    form: |_| Form::Analytic(Rc::new(Sinh)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().sinh(),
};

#[derive(Debug)]
pub(super) struct Sinh;

impl Analytic for Sinh {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::Nowhere, odd: true, half_period: None, cost: 20.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.monotonic(Float::sinh_round)
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.rising(Float::sinh_round))
    }

    fn disc(&self, u: &Disc, value: &Ball) -> (Mag, Mag) {
        (u.addition_theorem(value, 1), u.reach + u.lesser_exponential())
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        u.harmonic(value, Cosh.around(&u.0[0]), 1, n)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        self.compose(
            zone,
            u,
            |_| Some(2.0),
            || {
                let twice = zone.sub(&Exp.series(zone, u)?, &Exp.series(zone, &u.neg())?)?;
                zone.scaled(&twice, Ball::from_f64(0.5, zone.prec))
            },
        )
    }
}
