//! From the terms of a series, which are in X and have balls for coefficients, to a formula in x.

use super::{Spelt, Truncated};
use crate::algebra::poly::{Field, Scalar};
use crate::expr::Func;
use crate::number::{Ball, Decimal, bits_for_digits};
use crate::print::Term;
use crate::series::{Monomial, Sum};
use crate::{Error, Result};

pub(super) struct Speller {
    /// The distance from the point, which is 1/X; or at infinity, X.
    base: Term,
    at_point: bool,
    digits: usize,
}

impl Speller {
    pub fn new(x: &Term, point: Option<Term>, direction: i32, digits: usize) -> Speller {
        let (at_point, x, z) = (point.is_some(), x.clone(), point.unwrap_or(Term::number(0)));
        Speller { base: if direction > 0 { x - z } else { z - x }, at_point, digits }
    }

    pub fn series(&self, (terms, error): &Truncated) -> Result<Spelt> {
        let mut sum = Vec::new();
        for term in terms {
            let mut factors = vec![self.number(&term.coefficient)?, self.monomial(&term.monomial)?];
            if term.oscillates() {
                factors.push(Term::call(
                    if term.sine { Func::Sin } else { Func::Cos },
                    self.sum(&term.phase)?,
                ));
            }
            sum.push(Term::product(factors));
        }
        let error = error.as_ref().map(|monomial| self.monomial(monomial)).transpose()?;
        Ok((
            Term::sum(sum),
            error.map(|size| Term::order(if size.has_minus() { -size } else { size })),
        ))
    }

    fn sum(&self, sum: &Sum) -> Result<Term> {
        let terms =
            sum.0.iter().map(|(c, monomial)| Ok(self.scalar(c)? * self.monomial(monomial)?));
        terms.collect::<Result<Vec<_>>>().map(Term::sum)
    }

    fn monomial(&self, monomial: &Monomial) -> Result<Term> {
        let (mut factors, mut base, mut exponential) =
            (Vec::new(), self.base.clone(), monomial.clone());
        for depth in 0..monomial.depth() {
            let (power, is_inverted) = (monomial.power(depth), depth == 0 && self.at_point);
            factors.push(base.clone().power(self.scalar(&if is_inverted {
                power.neg()
            } else {
                power.clone()
            })?));
            base = if is_inverted { -base.log() } else { base.log() };
            exponential = exponential.div(&Monomial::logarithm(depth, power));
        }
        Ok(Term::product(factors) * Term::call(Func::Exp, self.sum(&exponential.log())?))
    }

    fn scalar(&self, value: &Scalar) -> Result<Term> {
        match value {
            Scalar::Exact(value) => Ok(Term::number(value)),
            Scalar::Approx(value) => self.number(value),
        }
    }

    /// A ball of hundreds of digits as the logarithm of a fraction, or as a fraction or its square
    /// root times a common constant; failing those, as a decimal.
    fn number(&self, value: &Ball) -> Result<Term> {
        if value.accuracy() < f64::from(bits_for_digits(self.digits)) {
            return Err(Error::accuracy("a coefficient of the series cancels too much")
                .with_help("ask for a lower order, or write the integrand in another form"));
        }
        let whole = |n| Ball::from_i64(n, value.prec());
        let (pi, e) = (Ball::pi(value.prec()), Term::call(Func::Exp, Term::number(1)));
        let constants = [
            (whole(1), Term::number(1)),
            (pi.sqrt(), Term::Pi.sqrt()),
            (pi.clone(), Term::Pi),
            (pi.square(), Term::Pi.pow(2)),
            (whole(1).exp(), e),
            (whole(2).log(), Term::number(2).log()),
        ];
        for (ball, term) in constants {
            for power in [1, -1] {
                let (ratio, term) = (value / &ball.powi(power), term.clone().pow(power));
                let sign = Term::number(if ratio.is_negative() { -1 } else { 1 });
                let root = || Some(sign * Term::number(ratio.square().fraction()?).sqrt());
                if let Some(ratio) = ratio.fraction().map(Term::Number).or_else(root) {
                    return Ok(ratio * term);
                }
            }
        }
        let is_moderate = (1e-9..100.0).contains(&value.to_f64().abs());
        Ok(match is_moderate.then(|| value.exp().fraction()).flatten() {
            Some(power) => Term::number(power).log(),
            None => Term::Decimal(Decimal::round(value.mid(), self.digits).trimmed()),
        })
    }
}
