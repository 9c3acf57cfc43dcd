//! Functions of a series that tends to infinity.
//!
//! The large terms of the argument become the exponent of a monomial, or the phase of a wave. The
//! other functions reduce to those by identities, or have asymptotic series whose error is below
//! the first term left out.

use rug::{Integer, Rational};

use super::monomial::Sum;
use super::{Fail, Monomial, Outcome, Series, Term, Zone};
use crate::general::interval::Interval;
use crate::general::polygamma::bernoulli_ratio;
use crate::general::program::Smooth;
use crate::number::{Ball, Mag};
use crate::poly::Scalar;

/// A coefficient as an exponent: a simple fraction if it cannot be told from one.
fn recognise(value: &Ball) -> Scalar {
    const DENOMINATOR: i64 = 720_720_000;
    let simple = value
        .mul_i64(DENOMINATOR)
        .mid()
        .to_integer()
        .map(|top| Rational::from((top, Integer::from(DENOMINATOR))));
    let fits = |q: &Rational| (value - &Ball::from_rational(q, value.prec())).contains_zero();
    simple
        .filter(|q| value.rad() < Mag::pow2(-256) && fits(q))
        .map_or_else(|| Scalar::Approx(value.clone()), Scalar::Exact)
}

impl Series {
    /// The steady terms that tend to infinity, and the others.
    fn split(&self) -> (Sum, Series) {
        let is_large = |term: &&Term| !term.oscillates() && term.monomial.trend().is_gt();
        let large = self
            .terms
            .iter()
            .filter(is_large)
            .map(|term| (recognise(&term.coefficient), term.monomial.clone()));
        let terms = self.terms.iter().filter(|term| !is_large(term)).cloned().collect();
        (Sum::new(large), Series { terms, rest: self.rest.clone() })
    }
}

impl Zone<'_> {
    fn exp_at_infinity(&self, u: &Series) -> Outcome {
        let (large, others) = u.split();
        let factor =
            if others.is_bounded() { self.apply(Smooth::Exp, &others) } else { Err(Fail::Unknown) };
        match factor {
            Err(Fail::Unknown) if self.sign(u)? < 0 => {
                let (monomial, range) = self.extent(u, false);
                let rate = Scalar::Approx(Ball::exact(range.hi).with_prec(self.program.prec));
                Series::rough(
                    Monomial::exp(&Sum(vec![(rate, monomial)])),
                    &Interval::between(0.0, 1.0, 64),
                )
            }
            factor => Ok(factor?.shifted(&Monomial::exp(&large))),
        }
    }

    pub(super) fn at_infinity(&self, function: Smooth, u: &Series) -> Outcome {
        let prec = self.program.prec;
        let (one, half) = (self.number(1), Ball::from_f64(0.5, prec));
        let exp = |u: &Series| self.apply(Smooth::Exp, u);
        match function {
            Smooth::Exp => return self.exp_at_infinity(u),
            Smooth::Sinh => return self.scaled(&self.add(&exp(u)?, &exp(&u.neg())?.neg())?, half),
            Smooth::Cosh => return self.scaled(&self.add(&exp(u)?, &exp(&u.neg())?)?, half),
            Smooth::Sin | Smooth::Cos => return self.wave(function == Smooth::Sin, u),
            _ => {}
        }
        let sign = self.sign(u)?;
        let v = u.signed(sign);
        let size = match function {
            Smooth::Tanh => {
                let small = exp(&self.scaled(&v, Ball::from_i64(-2, prec))?)?;
                self.mul(&self.add(&one, &small.neg())?, &self.powi(&self.add(&one, &small)?, -1)?)?
            }
            Smooth::Atan => {
                let rest = self.apply(function, &self.powi(&v, -1)?)?;
                self.add(&Series::constant(Ball::pi(prec).mul_pow2(-1)), &rest.neg())?
            }
            Smooth::Asinh => {
                let root =
                    self.pow(&self.add(&one, &self.powi(&v, -2)?)?, &Scalar::Exact((1, 2).into()))?;
                self.add(&self.log(&v)?, &self.log(&self.add(&one, &root)?)?)?
            }
            Smooth::Erf => self.add(&one, &self.erfc(&v)?.neg())?,
            Smooth::Erfc if sign > 0 => return self.erfc(&v),
            Smooth::Erfc => return self.add(&self.number(2), &self.erfc(&v)?.neg()),
            Smooth::Erfcx if sign > 0 => return self.erfcx(&v),
            Smooth::Erfcx => {
                let twice = self.scaled(&exp(&self.powi(&v, 2)?)?, Ball::from_i64(2, prec))?;
                return self.add(&twice, &self.erfcx(&v)?.neg());
            }
            _ if sign > 0 => return exp(&self.stirling(&v)?),
            _ => return Err(Fail::Unknown),
        };
        Ok(size.signed(sign))
    }

    fn wave(&self, sine: bool, u: &Series) -> Outcome {
        let (phase, others) = u.split();
        if !others.is_bounded() {
            return Series::rough(Monomial::one(), &Interval::between(-1.0, 1.0, 64));
        }
        let part = |sine: bool, function: Smooth| {
            let wave = Term::wave(
                Ball::from_i64(1, self.program.prec),
                Monomial::one(),
                phase.clone(),
                sine,
            );
            self.mul(
                &Series { terms: wave.into_iter().collect(), rest: None },
                &self.apply(function, &others)?,
            )
        };
        self.add(
            &part(sine, Smooth::Cos)?,
            &part(!sine, Smooth::Sin)?.signed(if sine { 1 } else { -1 }),
        )
    }

    /// The asymptotic series with this `coefficient` of each power of 1/v^2, divided by v.
    fn asymptotic(&self, v: &Series, coefficient: impl Fn(u32) -> Ball) -> Outcome {
        let inverse = self.powi(v, -1)?;
        if self.most(&inverse) > Mag::pow2(-2) {
            return Err(Fail::Wide);
        }
        let coefficients =
            |n: usize| ((0..n as u32).map(&coefficient).collect(), coefficient(n as u32).mag());
        self.mul(&self.power_series(&self.powi(&inverse, 2)?, coefficients, None)?, &inverse)
    }

    /// erfcx v = 1 / (v sqrt pi) times the sum of (2k - 1)!! / (-2 v^2)^k.
    fn erfcx(&self, v: &Series) -> Outcome {
        let first = Ball::pi(self.program.prec).sqrt().recip();
        let coefficient =
            |k: u32| (0..i64::from(k)).fold(first.clone(), |c, j| c.mul_i64(2 * j + 1).div_i64(-2));
        self.asymptotic(v, coefficient)
    }

    fn erfc(&self, v: &Series) -> Outcome {
        self.mul(&self.erfcx(v)?, &self.apply(Smooth::Exp, &self.powi(v, 2)?.neg())?)
    }

    /// log gamma v = (v - 1/2) log v - v + log(2 pi)/2 + the sum of B(2k) / (2k (2k - 1) v^(2k - 1)).
    fn stirling(&self, v: &Series) -> Outcome {
        let prec = self.program.prec;
        let coefficient =
            |k: u32| (1..=2 * i64::from(k)).fold(bernoulli_ratio(k + 1, prec), |c, j| c.mul_i64(j));
        let main =
            self.mul(&self.add(v, &Series::constant(Ball::from_f64(-0.5, prec)))?, &self.log(v)?)?;
        let constant = Series::constant(Ball::pi(prec).mul_pow2(1).log().mul_pow2(-1));
        [v.neg(), constant, self.asymptotic(v, coefficient)?]
            .iter()
            .try_fold(main, |sum, part| self.add(&sum, part))
    }
}
