//! Functions of a series.
//!
//! An argument that tends to a constant goes into a Taylor series, with Lagrange's remainder. A
//! power or logarithm first takes out the leading term. What only oscillates keeps just its range.

use rug::Float;

use super::{Fail, Monomial, Outcome, Rest, Series, Term, Zone};
use crate::expr::Func;
use crate::general::interval::Interval;
use crate::general::jet::Jet;
use crate::general::polygamma::log_gamma_cost;
use crate::general::program::{Smooth, power};
use crate::number::{Ball, Mag};
use crate::poly::{Field, Scalar};

/// Stands for the step at fault, which the caller knows.
pub(super) const NOT_REAL: Fail = Fail::NotReal(usize::MAX);

/// The furthest pole of gamma that gets a series.
const FURTHEST_POLE: i64 = 1000;

impl Series {
    /// The limit, and the difference from it, if there is a limit.
    fn limit(&self, prec: u32) -> Option<(Ball, Series)> {
        let constant =
            self.terms.first().filter(|term| !term.oscillates() && term.monomial.trend().is_eq());
        let small = self.after(constant.iter().count());
        let limit = constant.map_or(Ball::zero(prec), |term| term.coefficient.with_prec(prec));
        small.leading().is_none_or(|lead| lead.trend().is_lt()).then_some((limit, small))
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.leading().is_none_or(|lead| lead.trend().is_le())
    }
}

impl Zone<'_> {
    /// The power series with these `coefficients` at `small`. `last` bounds what follows the first
    /// n of them, divided by the nth power.
    pub(super) fn power_series(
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
    fn taylor(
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
    fn factor(&self, series: &Series) -> Outcome<Option<(Ball, Monomial, Series)>> {
        let Some(first) = series.terms.first().filter(|term| !term.oscillates()) else {
            return Ok(None);
        };
        let others = series.after(1).shifted(&Monomial::one().div(&first.monomial));
        if others.leading().is_some_and(|lead| lead.trend().is_ge()) {
            return Ok(None);
        }
        let lead = first.coefficient.with_prec(self.program.prec);
        Ok(Some((lead.clone(), first.monomial.clone(), self.scaled(&others, lead.recip())?)))
    }

    pub(super) fn powi(&self, base: &Series, n: i32) -> Outcome {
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

    pub(super) fn pow(&self, base: &Series, exponent: &Scalar) -> Outcome {
        match self.sign(base)? {
            0 if exponent.to_f64() > 0.0 => return Ok(Series::default()),
            ..=0 => return Err(NOT_REAL),
            _ => {}
        }
        let Some((lead, monomial, small)) = self.factor(base)? else {
            return self.rough_pow(base, exponent);
        };
        let (one, reach) =
            (Ball::from_i64(1, self.program.prec), (4.0 / exponent.to_f64().abs()).min(0.5));
        let unit =
            self.taylor(&one, &small, reach, |at, n| Jet::variable(at.clone()).pow(exponent, n))?;
        self.mul(&unit, &Series::term(power(&lead, exponent), monomial.pow(exponent)))
    }

    /// A power of a `base` that is known not to be negative, from its range alone.
    pub(super) fn rough_pow(&self, base: &Series, exponent: &Scalar) -> Outcome {
        let (monomial, range) = self.extent(base, false);
        let range = Interval { lo: range.lo.max(&Float::new(64)), hi: range.hi };
        Series::rough(
            monomial.pow(exponent),
            &range.pow(&Interval::of(&exponent.to_ball(64), 64)).ok_or(Fail::Unknown)?,
        )
    }

    pub(super) fn abs(&self, series: &Series) -> Outcome {
        match self.sign(series) {
            Err(Fail::Unknown) => {
                let (monomial, range) = self.extent(series, false);
                Series::rough(monomial, &range.abs())
            }
            sign => Ok(series.signed(sign?)),
        }
    }

    pub(super) fn floor(&self, series: &Series) -> Outcome {
        let Some((limit, small)) = series.limit(self.program.prec) else {
            return self
                .add(series, &Series::rough(Monomial::one(), &Interval::between(-1.0, 0.0, 64))?);
        };
        let (nearest, most) = (Ball::exact(limit.mid().clone().round()), self.most(&small));
        if (&limit - &nearest).contains_zero() && most < Mag::ONE {
            return self
                .add(&Series::constant(nearest), &self.number(self.sign(&small)?.min(0).into()));
        }
        let floor = limit.widened(most).apply(Func::Floor);
        if floor.rad().is_zero() { Ok(Series::constant(floor)) } else { Err(Fail::Wide) }
    }

    pub(super) fn log(&self, series: &Series) -> Outcome {
        if self.sign(series)? <= 0 {
            return Err(NOT_REAL);
        }
        let prec = self.program.prec;
        let (monomial, bounded) = match self.factor(series)? {
            Some((lead, monomial, small)) => {
                let unit = self.taylor(&Ball::from_i64(1, prec), &small, 0.5, |at, n| {
                    Jet::of(Smooth::Log, at, n)
                })?;
                let constant = Some(lead.log()).filter(|log| !log.contains_zero());
                (monomial, self.add(&unit, &constant.map(Series::constant).unwrap_or_default())?)
            }
            None => {
                let (monomial, range) = self.extent(series, false);
                (
                    monomial,
                    Series::rough(
                        Monomial::one(),
                        &range.apply(Smooth::Log).ok_or(Fail::Unknown)?,
                    )?,
                )
            }
        };
        let terms: Vec<_> =
            monomial.log().0.into_iter().map(|(c, m)| Term::new(c.to_ball(prec), m)).collect();
        // Every monomial must be positive on the zone.
        if terms.iter().any(|term| term.monomial.log_at(self.start).is_nan()) {
            return Err(Fail::Wide);
        }
        self.add(&Series { terms, rest: None }, &bounded)
    }

    pub(super) fn apply(&self, function: Smooth, u: &Series) -> Outcome {
        match (function, u.limit(self.program.prec)) {
            (Smooth::Log, _) => self.log(u),
            (_, Some((limit, small))) => self.near(function, u, &limit, &small),
            (_, None) if self.unsettled(u) == Fail::Short => Err(Fail::Short),
            (_, None) if u.is_bounded() => Series::rough(
                Monomial::one(),
                &self.extent(u, false).1.apply(function).ok_or(Fail::Unknown)?,
            ),
            (_, None) => self.at_infinity(function, u),
        }
    }

    fn near(&self, function: Smooth, u: &Series, limit: &Ball, small: &Series) -> Outcome {
        let pole = -limit.to_f64().round() as i64;
        let reach = match function {
            Smooth::Gamma
                if (0..FURTHEST_POLE).contains(&pole)
                    && (limit + &Ball::from_i64(pole, 64)).contains_zero() =>
            {
                let next = self.apply(function, &self.add(u, &self.number(pole + 1))?)?;
                let divide = |quotient, k| {
                    self.mul(&quotient, &self.powi(&self.add(u, &self.number(k))?, -1)?)
                };
                return (0..=pole).try_fold(next, divide);
            }
            Smooth::Gamma if limit.is_positive() => (limit.to_f64() / 2.0).min(1.0),
            Smooth::Gamma => (limit + &Ball::from_i64(pole, 64)).to_f64().abs() / 2.0,
            Smooth::Atan | Smooth::Asinh => limit.to_f64().abs().max(1.0) / 4.0,
            Smooth::Tanh => 0.5,
            Smooth::Erfcx => 1.0 / limit.to_f64().abs().max(1.0),
            // Past these the coefficients would underflow.
            Smooth::Erf | Smooth::Erfc if limit.mag() > Mag::pow2(13) => return Err(Fail::Unknown),
            Smooth::Erf | Smooth::Erfc => 1.0 / limit.to_f64().abs().max(1.0),
            Smooth::Exp if limit.mag() > Mag::pow2(27) => return Err(Fail::Unknown),
            _ => 2.0,
        };
        if function == Smooth::Gamma {
            self.program.spend_operations(log_gamma_cost(self.program.prec));
        }
        self.taylor(limit, small, reach, |at, n| Jet::of(function, at, n))
    }
}
