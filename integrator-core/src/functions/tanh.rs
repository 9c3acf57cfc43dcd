//! The hyperbolic tangent. For large v it is (1 - exp(-2v)) / (1 + exp(-2v)).

use super::cosh::Cosh;
use super::exp::Exp;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: zero_at_zero,
    ball: |u| Tanh.ball(&u[0]),
    slopes: |u| vec![Some(1 / square(&call(Func::Cosh, &u[0])))],
    form: |_| Form::Analytic(Rc::new(Tanh)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().tanh(),
};

#[derive(Debug)]
pub(super) struct Tanh;

impl Analytic for Tanh {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::OffTheLine, odd: true, half_period: None, cost: 20.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.gentle(Float::tanh_round)
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.rising(Float::tanh_round))
    }

    fn disc(&self, u: &Disc, _: &Ball) -> (Mag, Mag) {
        let slope = |u: &Disc| {
            let secant = Cosh.image(u).recip();
            secant.times(&secant)
        };
        (u.by_slope(slope), u.lesser_exponential().mul_pow2(1))
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        let one = Jet(vec![Ball::from_i64(1, value.prec())]);
        u.solve(value, n, |y, k| &one.get(k) - &convolve(y, y, k, 0))
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        let large = |v: &Series| {
            let (one, small) = (
                zone.number(1),
                Exp.series(zone, &zone.scaled(v, Ball::from_i64(-2, zone.prec))?)?,
            );
            zone.mul(&zone.sub(&one, &small)?, &zone.powi(&zone.add(&one, &small)?, -1)?)
        };
        self.compose(zone, u, |_| Some(0.5), || zone.odd(u, large))
    }
}
