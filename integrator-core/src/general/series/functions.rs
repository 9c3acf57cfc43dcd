//! Functions of a series.
//!
//! An argument that tends to a constant goes into a Taylor series, with Lagrange's remainder. A
//! power or logarithm first takes out the leading term, and an exponential or sine the large ones.
//! At infinity the other functions reduce to these by identities, or have asymptotic series whose
//! error is below the first term left out. What only oscillates keeps just its range.

use rug::{Float, Integer, Rational};

use super::monomial::Sum;
use super::{Fail, Monomial, Outcome, Rest, Series, Term, Zone};
use crate::ball::{Ball, Mag};
use crate::expr::Func;
use crate::general::interval::Interval;
use crate::general::jet::Jet;
use crate::general::polygamma::bernoulli_ratio;
use crate::general::program::{Smooth, power};
use crate::poly::{Field, Scalar};

/// Stands for the step at fault, which the caller knows.
pub(super) const NOT_REAL: Fail = Fail::NotReal(usize::MAX);

/// The furthest pole of gamma that gets a series.
const FURTHEST_POLE: i64 = 1000;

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
    /// The limit, and the difference from it, if there is a limit.
    fn limit(&self, prec: u32) -> Option<(Ball, Series)> {
        let constant =
            self.terms.first().filter(|term| !term.oscillates() && term.monomial.trend().is_eq());
        let small = self.after(constant.iter().count());
        let limit = constant.map_or(Ball::zero(prec), |term| term.coefficient.with_prec(prec));
        small.leading().is_none_or(|lead| lead.trend().is_lt()).then_some((limit, small))
    }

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

    fn is_bounded(&self) -> bool {
        self.leading().is_none_or(|lead| lead.trend().is_le())
    }
}

impl Zone<'_> {
    /// The power series with these `coefficients` at `small`. `last` bounds what follows the first
    /// n of them, divided by the nth power.
    fn power_series(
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

    fn log(&self, series: &Series) -> Outcome {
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
            // Past these the coefficients would underflow.
            Smooth::Erf | Smooth::Erfc if limit.mag() > Mag::pow2(13) => return Err(Fail::Unknown),
            Smooth::Erf | Smooth::Erfc => 1.0 / limit.to_f64().abs().max(1.0),
            Smooth::Exp if limit.mag() > Mag::pow2(27) => return Err(Fail::Unknown),
            _ => 2.0,
        };
        self.taylor(limit, small, reach, |at, n| Jet::of(function, at, n))
    }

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

    fn at_infinity(&self, function: Smooth, u: &Series) -> Outcome {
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

    /// erfc v = exp(-v^2) / (v sqrt pi) times the sum of (2k - 1)!! / (-2 v^2)^k.
    fn erfc(&self, v: &Series) -> Outcome {
        let first = Ball::pi(self.program.prec).sqrt().recip();
        let coefficient =
            |k: u32| (0..i64::from(k)).fold(first.clone(), |c, j| c.mul_i64(2 * j + 1).div_i64(-2));
        self.mul(
            &self.asymptotic(v, coefficient)?,
            &self.apply(Smooth::Exp, &self.powi(v, 2)?.neg())?,
        )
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
