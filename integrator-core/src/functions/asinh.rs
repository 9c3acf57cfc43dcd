//! The inverse hyperbolic sine. For large v it is log v + log(1 + sqrt(1 + 1/v^2)).

use super::log::Log;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &["arsinh"],
    domains: &[Domain::Real],
    exact: zero_at_zero,
    ball: |u| Asinh.ball(&u[0]),
    slopes: |u| vec![Some(1 / call(Func::Sqrt, &(1 + square(&u[0]))))],
    form: |_| Form::Analytic(Rc::new(Asinh)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().asinh(),
};

#[derive(Debug)]
pub(super) struct Asinh;

impl Analytic for Asinh {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::OffTheLine, odd: true, half_period: None, cost: 20.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.gentle(Float::asinh_round)
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.rising(Float::asinh_round))
    }

    fn disc(&self, u: &Disc, _: &Ball) -> (Mag, Mag) {
        let slope = |u: &Disc| {
            let sum = u.square().plus_one();
            sum.pow(Mag::pow2(-1), sum.centre.sqrt().recip())
        };
        (u.by_slope(slope), Mag::INFINITY)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        u.integral(value, &u.square_plus_one(n).pow(&Scalar::Exact((-1, 2).into()), n), n)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        let large = |v: &Series| {
            let (one, half) = (zone.number(1), Scalar::Exact((1, 2).into()));
            let root = zone.pow(&zone.add(&one, &zone.powi(v, -2)?)?, &half)?;
            zone.add(&Log.series(zone, v)?, &Log.series(zone, &zone.add(&one, &root)?)?)
        };
        self.compose(
            zone,
            u,
            |limit| Some(limit.to_f64().abs().max(1.0) / 4.0),
            || zone.odd(u, large),
        )
    }
}
