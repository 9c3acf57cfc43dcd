//! The inverse tangent. For large v it is pi/2 - atan(1/v).

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: zero_at_zero,
    ball: |u| Atan.ball(&u[0]),
    slopes: |u| vec![Some(1 / (1 + square(&u[0])))],
    form: |_| Form::Analytic(Rc::new(Atan)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().atan(),
};

#[derive(Debug)]
pub(super) struct Atan;

impl Analytic for Atan {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::OffTheLine, odd: true, half_period: None, cost: 20.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.gentle(Float::atan_round)
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.rising(Float::atan_round))
    }

    fn disc(&self, u: &Disc, _: &Ball) -> (Mag, Mag) {
        (u.by_slope(|u| u.square().plus_one().recip()), Mag::INFINITY)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        u.integral(value, &u.square_plus_one(n).recip(n), n)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        let large = |v: &Series| {
            let right_angle = Series::constant(Ball::pi(zone.prec).mul_pow2(-1));
            zone.sub(&right_angle, &self.series(zone, &zone.powi(v, -1)?)?)
        };
        self.compose(
            zone,
            u,
            |limit| Some(limit.to_f64().abs().max(1.0) / 4.0),
            || zone.odd(u, large),
        )
    }
}
