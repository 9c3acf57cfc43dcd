//! The error function, whose slope is the bell 2/sqrt(pi) exp(-u^2).

use std::cmp::Ordering;

use rug::float::Round;

use super::erfc::Erfc;
use super::exp::Exp;
use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &[],
    domains: &[Domain::Real],
    exact: zero_at_zero,
    ball: |u| Erf.ball(&u[0]),
    slopes: |u| vec![Some(bell(&u[0]))],
    form: |_| Form::Analytic(Rc::new(Erf)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().erf(),
};

fn erf_round(x: &mut Float, round: Round) -> Ordering {
    safely(Float::erf_round, x, round)
}

pub(super) fn erfc_round(x: &mut Float, round: Round) -> Ordering {
    safely(Float::erfc_round, x, round)
}

/// MPFR aborts if x^2 rounds to 3, which makes a partial sum of its series zero. Near there it is
/// given the bits to hold x^2 exactly, and one more bit then stands for the rest of the result.
fn safely(f: fn(&mut Float, Round) -> Ordering, x: &mut Float, round: Round) -> Ordering {
    let (prec, near) = (x.prec(), x.to_f64());
    if (2.9..3.1).contains(&(near * near)) {
        x.set_prec(2 * prec + 8);
        f(x, Round::Down);
        x.set_prec(2 * prec + 9);
        x.next_up();
        return x.set_prec_round(prec, round);
    }
    f(x, round)
}

#[derive(Debug)]
pub(super) struct Erf;

impl Analytic for Erf {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::Nowhere, odd: true, half_period: None, cost: 200.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.monotonic(erf_round)
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        Some(u.rising(erf_round))
    }

    fn disc(&self, u: &Disc, _: &Ball) -> (Mag, Mag) {
        let slope = |u: &Disc| {
            let square = u.square();
            Exp.image(&square.about(-&square.centre))
                .times(&Disc::constant(Ball::from_f64(1.13, 53)))
        };
        (u.by_slope(slope), Mag::INFINITY)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        let exponent = u.mul(u, n).map(|c| -c);
        let bell = &Exp.around(&exponent.0[0]) * &Ball::pi(value.prec()).sqrt().recip().mul_i64(2);
        u.integral(value, &Exp.jet(&exponent, bell, n), n)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        let large = |v: &Series| zone.sub(&zone.number(1), &Erfc.series(zone, v)?);
        self.compose(zone, u, reach, || zone.odd(u, large))
    }
}

pub(super) fn bell(u: &Expr) -> Expr {
    2 / call(Func::Sqrt, &Expr::new(Node::Pi)) * call(Func::Exp, &-square(u))
}

/// How far from `limit` the Taylor series is used. Far out, its coefficients would underflow.
pub(super) fn reach(limit: &Ball) -> Option<f64> {
    (limit.mag() <= Mag::pow2(13)).then(|| 1.0 / limit.to_f64().abs().max(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_root_of_three_is_no_special_point() {
        for prec in 40..400 {
            for round in [Round::Down, Round::Up] {
                let mut root = Float::with_val(prec, 3);
                root.sqrt_round(round);
                let (mut erf, mut erfc) = (root.clone(), root);
                erf_round(&mut erf, round);
                erfc_round(&mut erfc, round);
                assert!((erf.to_f64() - 0.985_694_121_564_570_4).abs() < 1e-11);
                assert!((erfc.to_f64() - 0.014_305_878_435_429_64).abs() < 1e-11);
            }
        }
    }
}
