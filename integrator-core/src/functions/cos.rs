//! The cosine.

use super::prelude::*;
use super::sin::{Sin, wave};

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: |u| (u[0] == 0).then(|| 1.into()),
    ball: |u| Cos.ball(&u[0]),
    slopes: |u| vec![Some(-call(Func::Sin, &u[0]))],
    form: |_| Form::Analytic(Rc::new(Cos)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().cos(),
};

#[derive(Debug)]
pub(crate) struct Cos;

impl Analytic for Cos {
    fn outline(&self) -> Outline {
        Outline {
            singular: Singular::Nowhere,
            odd: false,
            half_period: Some(std::f64::consts::PI),
            cost: 20.0,
        }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.cos()
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.wave(true))
    }

    fn disc(&self, u: &Disc, value: &Ball) -> (Mag, Mag) {
        (u.addition_theorem(value, -1), Mag::INFINITY)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        u.harmonic(value, -&Sin.around(&u.0[0]), -1, n)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        self.compose(zone, u, |_| Some(2.0), || wave(zone, u, false))
    }
}
