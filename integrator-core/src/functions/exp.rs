//! The exponential. The large terms of its argument become the exponent of a monomial.

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: |u| (u[0] == 0).then(|| 1.into()),
    ball: |u| Exp.ball(&u[0]),
    slopes: |u| vec![Some(call(Func::Exp, &u[0]))],
    form: |_| Form::Analytic(Rc::new(Exp)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().exp(),
};

#[derive(Debug)]
pub(crate) struct Exp;

impl Analytic for Exp {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::Nowhere, odd: false, half_period: None, cost: 20.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.exp()
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.rising(Float::exp_round))
    }

    fn disc(&self, u: &Disc, _: &Ball) -> (Mag, Mag) {
        // The first bound holds even where the value has underflowed.
        (exp_above(u.ball().upper().to_f64()).mul_pow2(1), u.reach)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        u.solve(value, n, |y, k| y[k].clone())
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        // Past this the coefficients would overflow or underflow.
        let reach = |limit: &Ball| (limit.mag() <= Mag::pow2(27)).then_some(2.0);
        self.compose(zone, u, reach, || at_infinity(zone, u))
    }

    fn logarithm(&self, _: &Zone<'_>, u: &Series) -> Outcome {
        Ok(u.clone())
    }
}

fn at_infinity(zone: &Zone<'_>, u: &Series) -> Outcome {
    let (large, others) = u.split();
    let factor = if others.is_bounded() { Exp.series(zone, &others) } else { Err(Fail::Unknown) };
    match factor {
        Err(Fail::Unknown) if zone.sign(u)? < 0 => {
            let (monomial, range) = zone.extent(u, false);
            let rate = Scalar::Approx(Ball::exact(range.hi).with_prec(zone.prec));
            Series::rough(
                Monomial::exp(&Sum(vec![(rate, monomial)])),
                &Interval::between(0.0, 1.0, 64),
            )
        }
        factor => Ok(factor?.shifted(&Monomial::exp(&large))),
    }
}
