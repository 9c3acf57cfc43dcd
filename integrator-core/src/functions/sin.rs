//! The sine. The large terms of its argument become the phase of a wave.

use super::cos::Cos;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: zero_at_zero,
    ball: |u| Sin.ball(&u[0]),
    slopes: |u| vec![Some(call(Func::Cos, &u[0]))],
    form: |_| Form::Analytic(Rc::new(Sin)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().sin(),
};

#[derive(Debug)]
pub(super) struct Sin;

impl Analytic for Sin {
    fn outline(&self) -> Outline {
        Outline {
            singular: Singular::Nowhere,
            odd: true,
            half_period: Some(std::f64::consts::PI),
            cost: 20.0,
        }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.sin()
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.wave(false))
    }

    fn disc(&self, u: &Disc, value: &Ball) -> (Mag, Mag) {
        (u.addition_theorem(value, -1), Mag::INFINITY)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        u.harmonic(value, Cos.around(&u.0[0]), -1, n)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        self.compose(zone, u, |_| Some(2.0), || wave(zone, u, true))
    }
}

/// The sine or else the cosine of a series that is not bounded, by the addition theorem.
pub(super) fn wave(zone: &Zone<'_>, u: &Series, sine: bool) -> Outcome {
    let (phase, others) = u.split();
    if !others.is_bounded() {
        return Series::rough(Monomial::one(), &Interval::between(-1.0, 1.0, 64));
    }
    let part = |sine: bool, function: &dyn Analytic| {
        let wave = Term::wave(Ball::from_i64(1, zone.prec), Monomial::one(), phase.clone(), sine);
        let wave = Series { terms: wave.into_iter().collect(), rest: None };
        zone.mul(&wave, &function.series(zone, &others)?)
    };
    zone.add(&part(sine, &Cos)?, &part(!sine, &Sin)?.signed(if sine { 1 } else { -1 }))
}
