//! The hyperbolic cosine.

use super::exp::Exp;
use super::prelude::*;
use super::sinh::Sinh;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: |u| (u[0] == 0).then(|| 1.into()),
    ball: |u| Cosh.ball(&u[0]),
    slopes: |u| vec![Some(call(Func::Sinh, &u[0]))],
    form: |_| Form::Analytic(Rc::new(Cosh)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().cosh(),
};

#[derive(Debug)]
pub(super) struct Cosh;

impl Analytic for Cosh {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::Nowhere, odd: false, half_period: None, cost: 20.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.even(|x| x.monotonic_from_zero(Float::cosh_round))
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.abs().rising(Float::cosh_round))
    }

    fn disc(&self, u: &Disc, value: &Ball) -> (Mag, Mag) {
        (u.addition_theorem(value, -1), u.reach + u.lesser_exponential())
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        u.harmonic(value, Sinh.around(&u.0[0]), 1, n)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        self.compose(
            zone,
            u,
            |_| Some(2.0),
            || {
                let twice = zone.add(&Exp.series(zone, u)?, &Exp.series(zone, &u.neg())?)?;
                zone.scaled(&twice, Ball::from_f64(0.5, zone.prec))
            },
        )
    }
}
