//! The complementary error function, 1 - erf u.

use super::erf::{Erf, bell, erfc_round, reach};
use super::erfcx::Erfcx;
use super::exp::Exp;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: |u| (u[0] == 0).then(|| 1.into()),
    ball: |u| Erfc.ball(&u[0]),
    slopes: |u| vec![Some(-bell(&u[0]))],
    form: |_| Form::Analytic(Rc::new(Erfc)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().erfc(),
};

#[derive(Debug)]
pub(super) struct Erfc;

impl Analytic for Erfc {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::Nowhere, odd: false, half_period: None, cost: 200.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.monotonic(erfc_round)
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.falling(erfc_round))
    }

    fn disc(&self, u: &Disc, value: &Ball) -> (Mag, Mag) {
        // It is exp(-u^2) y, where the continued fraction for y gives |y'/y| <= 1 / Re u.
        let least = if u.centre.is_positive() { u.centre.least().less(u.reach) } else { Mag::ZERO };
        let turn = u.reach * (u.centre.mag().mul_pow2(1) + u.reach + Mag::ONE / least);
        (Erf.disc(u, &(&Ball::from_i64(1, 8) - value)).0, turn)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        Erf.jet(u, -&value, n).map(|c| -c)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        self.compose(zone, u, reach, || {
            let sign = zone.sign(u)?;
            let v = u.signed(sign);
            let tail =
                zone.mul(&Erfcx.series(zone, &v)?, &Exp.series(zone, &zone.powi(&v, 2)?.neg())?)?;
            if sign > 0 { Ok(tail) } else { zone.sub(&zone.number(2), &tail) }
        })
    }
}
