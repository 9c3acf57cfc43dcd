//! Powers and steps of a series, and the means by which other functions are taken of one.
//!
//! An argument that tends to a constant goes into a Taylor series, with Lagrange's remainder. A
//! power or logarithm first takes out the leading term. What only oscillates keeps just its range.

use rug::{Float, Integer, Rational};

use super::{Fail, Jet, Monomial, Outcome, Rest, Series, Sum, Term, Zone};
use crate::algebra::poly::{Field, Scalar};
use crate::number::{Ball, Interval, Mag};

/// Stands for the step at fault, which the caller knows.
pub(crate) const NOT_REAL: Fail = Fail::NotReal(usize::MAX);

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
    pub fn split(&self) -> (Sum, Series) {
        let is_large = |term: &&Term| !term.oscillates() && term.monomial.trend().is_gt();
        let large = self
            .terms
            .iter()
            .filter(is_large)
            .map(|term| (recognise(&term.coefficient), term.monomial.clone()));
        let terms = self.terms.iter().filter(|term| !is_large(term)).cloned().collect();
        (Sum::new(large), Series { terms, rest: self.rest.clone() })
    }

    /// The limit, and the difference from it, if there is a limit.
    pub fn limit(&self, prec: u32) -> Option<(Ball, Series)> {
        let constant =
            self.terms.first().filter(|term| !term.oscillates() && term.monomial.trend().is_eq());
        let small = self.after(constant.iter().count());
        let limit = constant.map_or(Ball::zero(prec), |term| term.coefficient.with_prec(prec));
        small.leading().is_none_or(|lead| lead.trend().is_lt()).then_some((limit, small))
    }

    pub fn is_bounded(&self) -> bool {
        self.leading().is_none_or(|lead| lead.trend().is_le())
    }
}

impl Zone<'_> {
    /// The power series with these `coefficients` at `small`. `last` bounds what follows the first
    /// n of them, divided by the nth power.
    pub fn power_series(
        &self,
        small: &Series,
        coefficients: impl Fn(usize) -> (Vec<Ball>, Mag),
        sheets: Option<u32>,
    ) -> Outcome {
        let Some(whole) = self.whole(small) else {
            return Ok(Series::constant(coefficients(1).0.swap_remove(0)));
        };
        let raised = |n: usize| whole.monomial.pow(&Scalar::from_i64(n as i64));
        let blurred = |n: &usize| {
            small.rest.as_ref().is_some_and(|rest| raised(*n).compare(&rest.monomial).is_lt())
        };
        // A function with a turning point at the limit needs its square term.
        let n = (3..self.order).find(|n| blurred(&(n - 1))).unwrap_or(self.order);
        let (coefficients, last) = coefficients(n);
        let (floor, tails) = (raised(n), self.tails(small));
        let sheets = super::common_sheets(whole.sheets, sheets);
        let mut rests = vec![Rest {
            monomial: floor.clone(),
            bound: last * whole.bound.powi(n as u64),
            sheets,
            rough: whole.rough,
        }];
        let (mut terms, mut power) = (Vec::new(), self.number(1));
        for (k, c) in coefficients.iter().take(n).enumerate() {
            if k > 0 {
                power = self.mul_above(&power, small, &tails, Some(&floor))?;
            }
            if !c.is_finite() {
                return Err(Fail::Unknown);
            }
            if !c.contains_zero() {
                terms.extend(
                    power
                        .terms
                        .iter()
                        .map(|term| Term { coefficient: &term.coefficient * c, ..term.clone() }),
                );
                rests.extend(
                    power
                        .rest
                        .iter()
                        .map(|rest| Rest { bound: rest.bound * c.mag(), ..rest.clone() }),
                );
            }
        }
        self.collect(terms, rests)
    }

    /// A function with these Taylor `jet`s at `limit + small`, if `small` is at most `reach`.
    pub fn taylor(
        &self,
        limit: &Ball,
        small: &Series,
        reach: f64,
        jet: impl Fn(&Ball, usize) -> Jet,
    ) -> Outcome {
        let most = self.most(small);
        if most > Mag::from_f64(reach) {
            return Err(Fail::Wide);
        }
        let around = limit.with_prec(128 + limit.mag().log2().clamp(0.0, 1e5) as u32).widened(most);
        self.power_series(small, |n| (jet(limit, n).0, jet(&around, n + 1).get(n).mag()), Some(1))
    }

    /// c, m and a small u with `series` = c m (1 + u).
    pub fn factor(&self, series: &Series) -> Outcome<Option<(Ball, Monomial, Series)>> {
        let Some(first) = series.terms.first().filter(|term| !term.oscillates()) else {
            return Ok(None);
        };
        let others = series.after(1).shifted(&Monomial::one().div(&first.monomial));
        if others.leading().is_some_and(|lead| lead.trend().is_ge()) {
            return Ok(None);
        }
        let lead = first.coefficient.with_prec(self.prec);
        Ok(Some((lead.clone(), first.monomial.clone(), self.scaled(&others, lead.recip())?)))
    }

    pub fn powi(&self, base: &Series, n: i32) -> Outcome {
        if n < 0 || (n > 8 && self.factor(base)?.is_some()) {
            let sign = self.sign(base)?;
            let size = self.pow(&base.signed(sign), &Scalar::from_i64(n.into()))?;
            return Ok(size.signed(if n % 2 == 0 { 1 } else { sign }));
        }
        (0..n.ilog2()).rev().try_fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power)?;
            if (n >> bit) & 1 == 1 { self.mul(&square, base) } else { Ok(square) }
        })
    }

    pub fn pow(&self, base: &Series, exponent: &Scalar) -> Outcome {
        match self.sign(base)? {
            0 if exponent.to_f64() > 0.0 => return Ok(Series::default()),
            ..=0 => return Err(NOT_REAL),
            _ => {}
        }
        let Some((lead, monomial, small)) = self.factor(base)? else {
            return self.rough_pow(base, exponent);
        };
        let (one, reach) = (Ball::from_i64(1, self.prec), (4.0 / exponent.to_f64().abs()).min(0.5));
        let unit =
            self.taylor(&one, &small, reach, |at, n| Jet::variable(at.clone()).pow(exponent, n))?;
        self.mul(&unit, &Series::term(power(&lead, exponent), monomial.pow(exponent)))
    }

    /// A power of a `base` that is known not to be negative, from its range alone.
    pub fn rough_pow(&self, base: &Series, exponent: &Scalar) -> Outcome {
        let (monomial, range) = self.extent(base, false);
        let range = Interval { lo: range.lo.max(&Float::new(64)), hi: range.hi };
        Series::rough(
            monomial.pow(exponent),
            &range.pow(&Interval::of(&exponent.to_ball(64), 64)).ok_or(Fail::Unknown)?,
        )
    }

    pub fn abs(&self, series: &Series) -> Outcome {
        match self.sign(series) {
            Err(Fail::Unknown) => {
                let (monomial, range) = self.extent(series, false);
                Series::rough(monomial, &range.abs())
            }
            sign => Ok(series.signed(sign?)),
        }
    }

    pub fn floor(&self, series: &Series) -> Outcome {
        let Some((limit, small)) = series.limit(self.prec) else {
            return self
                .add(series, &Series::rough(Monomial::one(), &Interval::between(-1.0, 0.0, 64))?);
        };
        let (nearest, most) = (Ball::exact(limit.mid().clone().round()), self.most(&small));
        if (&limit - &nearest).contains_zero() && most < Mag::ONE {
            return self
                .add(&Series::constant(nearest), &self.number(self.sign(&small)?.min(0).into()));
        }
        let floor = limit.widened(most).floor();
        if floor.rad().is_zero() { Ok(Series::constant(floor)) } else { Err(Fail::Wide) }
    }

    /// The asymptotic series with this `coefficient` of each power of 1/v^2, divided by v. Its
    /// error must be below the first term left out.
    pub fn asymptotic(&self, v: &Series, coefficient: impl Fn(u32) -> Ball) -> Outcome {
        let inverse = self.powi(v, -1)?;
        if self.most(&inverse) > Mag::pow2(-2) {
            return Err(Fail::Wide);
        }
        let coefficients =
            |n: usize| ((0..n as u32).map(&coefficient).collect(), coefficient(n as u32).mag());
        self.mul(&self.power_series(&self.powi(&inverse, 2)?, coefficients, None)?, &inverse)
    }

    /// An odd function of `u`, given that function of a `positive` series.
    pub fn odd(&self, u: &Series, positive: impl FnOnce(&Series) -> Outcome) -> Outcome {
        let sign = self.sign(u)?;
        Ok(positive(&u.signed(sign))?.signed(sign))
    }
}

/// A base that is not negative, to any power.
pub(crate) fn power(base: &Ball, exponent: &Scalar) -> Ball {
    let fraction = exponent.exact().and_then(|q| Some((q.numer().to_i64()?, q.denom().to_u32()?)));
    match fraction {
        Some((n, 1)) => base.powi(n),
        Some((1, 2)) => base.sqrt(),
        Some((n, 2)) => base.sqrt().powi(n),
        Some((n, 4)) => base.sqrt().sqrt().powi(n),
        _ if base.is_zero() && exponent.to_f64() > 0.0 => base.clone(),
        _ => base.pow(&exponent.to_ball(base.prec())),
    }
}
