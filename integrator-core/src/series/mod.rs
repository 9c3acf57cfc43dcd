//! Generalised series in X at infinity, each with a proved bound on what it leaves out.
//!
//! Geddes's series hold fractional powers, logarithms and exponentials, and end in an order term.
//! Here the order term has a constant too, valid on a whole [`Zone`], so a series also says how far
//! from the singular point it can be trusted. An operation that cannot be bounded on the zone
//! fails, and the caller tries a narrower one. This file holds the sums and products.

mod compose;
mod jet;
mod monomial;
mod primitive;
mod term;

use rug::Integer;

use crate::budget::Meter;
use crate::number::{Ball, Interval, Mag};
pub(crate) use compose::{NOT_REAL, power};
pub(crate) use jet::{Jet, convolve};
pub(crate) use monomial::{Monomial, Sum};
pub(crate) use primitive::integrate_terms;
pub(crate) use term::{Term, combine};

#[derive(Clone, Debug, Default)]
pub(crate) struct Series {
    /// Largest first, and none smaller than the rest.
    pub terms: Vec<Term>,
    pub rest: Option<Rest>,
}

/// A function that is at most `bound` times `monomial` throughout the zone.
#[derive(Clone, Debug)]
pub(crate) struct Rest {
    pub monomial: Monomial,
    pub bound: Mag,
    /// `Some(n)` if it is an analytic function of X^(1/n), bounded so for complex X too.
    pub sheets: Option<u32>,
    /// Whether it stands for something that no series describes, so that more terms cannot help.
    pub rough: bool,
}

/// Why there is no series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fail {
    /// The zone reaches too far from the singular point.
    Wide,
    /// Too many terms cancelled.
    Short,
    /// The function is beyond these series.
    Unknown,
    /// The step of this index has no real value.
    NotReal(usize),
}

pub(crate) type Outcome<T = Series> = Result<T, Fail>;

/// All X from 2^`start` on, and how series are cut there.
pub(crate) struct Zone<'a> {
    /// The precision of coefficients.
    pub prec: u32,
    pub meter: &'a Meter,
    /// What that precision multiplies the work by.
    pub weight: f64,
    pub start: i64,
    /// The most terms that a series keeps.
    pub order: usize,
    /// Whether the caller would try again with more terms.
    pub can_lengthen: bool,
}

fn common_sheets(a: Option<u32>, b: Option<u32>) -> Option<u32> {
    if a == b { a } else { Integer::from(a?).lcm_u(b?).to_u32() }
}

impl Rest {
    fn of(term: &Term) -> Rest {
        let sheets = term.monomial.sheets().filter(|_| !term.oscillates());
        Rest {
            monomial: term.monomial.clone(),
            bound: term.coefficient.mag(),
            sheets,
            rough: false,
        }
    }

    fn times(&self, other: &Rest) -> Rest {
        Rest {
            monomial: self.monomial.mul(&other.monomial),
            bound: self.bound * other.bound,
            sheets: common_sheets(self.sheets, other.sheets),
            rough: self.rough || other.rough,
        }
    }
}

impl Series {
    pub fn term(coefficient: Ball, monomial: Monomial) -> Series {
        let terms =
            if coefficient.is_zero() { vec![] } else { vec![Term::new(coefficient, monomial)] };
        Series { terms, rest: None }
    }

    pub fn constant(value: Ball) -> Series {
        Series::term(value, Monomial::one())
    }

    /// A function of which only this is known: divided by `monomial`, it stays in `range`.
    pub fn rough(monomial: Monomial, range: &Interval) -> Outcome {
        let ball = Some(range.ball()).filter(Ball::is_finite).ok_or(Fail::Unknown)?;
        let rest =
            Rest { monomial: monomial.clone(), bound: ball.rad(), sheets: None, rough: true };
        let rest = (range.lo != range.hi).then_some(rest);
        Ok(Series { rest, ..Series::term(Ball::exact(ball.into_mid()), monomial) })
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.rest.is_none()
    }

    pub fn neg(&self) -> Series {
        let negate = |term: &Term| Term { coefficient: -&term.coefficient, ..term.clone() };
        Series { terms: self.terms.iter().map(negate).collect(), rest: self.rest.clone() }
    }

    pub fn signed(&self, sign: i32) -> Series {
        if sign < 0 { self.neg() } else { self.clone() }
    }

    /// The largest monomial.
    pub fn leading(&self) -> Option<&Monomial> {
        self.terms
            .first()
            .map(|term| &term.monomial)
            .or(self.rest.as_ref().map(|rest| &rest.monomial))
    }

    /// The series without its first `count` terms.
    pub fn after(&self, count: usize) -> Series {
        Series { terms: self.terms[count..].to_vec(), rest: self.rest.clone() }
    }

    /// The product with a monomial.
    pub fn shifted(&self, by: &Monomial) -> Series {
        let shift = |term: &Term| Term { monomial: term.monomial.mul(by), ..term.clone() };
        let rest = self.rest.clone().map(|rest| Rest { monomial: rest.monomial.mul(by), ..rest });
        Series { terms: self.terms.iter().map(shift).collect(), rest }
    }

    /// A bound on the integral of the rest over log X, from X = 2^k on.
    pub fn rest_integral(&self, k: i64) -> Mag {
        self.rest.as_ref().map_or(Mag::ZERO, |rest| rest.bound * rest.monomial.integral_bound(k))
    }

    /// A ball that holds the function at `x`, a point of the zone.
    pub fn at(&self, x: &Ball) -> Ball {
        let rest =
            self.rest.as_ref().map_or(Mag::ZERO, |rest| rest.bound * rest.monomial.at(x).mag());
        self.terms.iter().fold(Ball::zero(x.prec()).widened(rest), |sum, term| &sum + &term.at(x))
    }
}

impl Zone<'_> {
    pub fn number(&self, value: i64) -> Series {
        Series::constant(Ball::from_i64(value, self.prec))
    }

    /// One bound for the sum of two.
    fn join(&self, a: Rest, b: Rest) -> Rest {
        let order = a.monomial.compare(&b.monomial);
        let (large, small) = if order.is_ge() { (a, b) } else { (b, a) };
        let ratio = if order.is_eq() {
            Mag::ONE
        } else {
            small.monomial.div(&large.monomial).most(self.start)
        };
        Rest {
            bound: large.bound + small.bound * ratio,
            sheets: common_sheets(large.sheets, small.sheets),
            rough: large.rough || (small.rough && order.is_eq()),
            monomial: large.monomial,
        }
    }

    /// The sum of `terms` and `rests`, cut to the order of the zone.
    fn collect(&self, mut terms: Vec<Term>, mut rests: Vec<Rest>) -> Outcome {
        self.meter.spend(40.0 * self.weight * (terms.len() + rests.len()) as f64);
        // A coefficient past the range of exponents must not pass for one that cancels.
        if terms.iter().any(|term| term.coefficient.contains_zero()) || self.meter.is_exhausted() {
            return Err(Fail::Unknown);
        }
        combine(&mut terms);
        rests.retain(|rest| !rest.bound.is_zero());
        let floor = rests.iter().map(|rest| &rest.monomial).max_by(|a, b| a.compare(b));
        let kept = terms
            .partition_point(|term| floor.is_none_or(|floor| term.monomial.compare(floor).is_ge()));
        rests.extend(terms.drain(kept.min(self.order)..).map(|term| Rest::of(&term)));
        rests.sort_by(|a, b| b.monomial.compare(&a.monomial));
        match rests.into_iter().reduce(|a, b| self.join(a, b)) {
            Some(rest) if !rest.bound.is_finite() => Err(Fail::Wide),
            rest => Ok(Series { terms, rest }),
        }
    }

    pub fn add(&self, a: &Series, b: &Series) -> Outcome {
        self.collect(
            [&a.terms[..], &b.terms].concat(),
            a.rest.iter().chain(&b.rest).cloned().collect(),
        )
    }

    pub fn sub(&self, a: &Series, b: &Series) -> Outcome {
        self.add(a, &b.neg())
    }

    /// For each j, a bound on the series from its jth term on.
    fn tails(&self, series: &Series) -> Vec<Option<Rest>> {
        let mut tails = vec![series.rest.clone()];
        for term in series.terms.iter().rev() {
            let later = tails[tails.len() - 1].clone();
            tails.push(Some(later.into_iter().fold(Rest::of(term), |a, b| self.join(a, b))));
        }
        tails.reverse();
        tails
    }

    /// One bound for a whole series; none if it is zero.
    pub fn whole(&self, series: &Series) -> Option<Rest> {
        series.terms.iter().map(Rest::of).chain(series.rest.clone()).reduce(|a, b| self.join(a, b))
    }

    /// An upper bound on the absolute value throughout the zone.
    pub fn most(&self, series: &Series) -> Mag {
        let parts = series.terms.iter().map(Rest::of).chain(series.rest.clone());
        parts.fold(Mag::ZERO, |sum, part| sum + part.bound * part.monomial.most(self.start))
    }

    pub fn mul(&self, a: &Series, b: &Series) -> Outcome {
        self.mul_above(a, b, &self.tails(b), None)
    }

    /// The product, with no terms below `floor`. `tails` are those of `b`.
    fn mul_above(
        &self,
        a: &Series,
        b: &Series,
        tails: &[Option<Rest>],
        floor: Option<&Monomial>,
    ) -> Outcome {
        let blur = |u: &Series, v: &Series| Some(u.rest.as_ref()?.monomial.mul(v.leading()?));
        let floor = [blur(a, b), blur(b, a), floor.cloned()]
            .into_iter()
            .flatten()
            .max_by(Monomial::compare);
        let mut terms = Vec::new();
        let mut rests: Vec<Rest> = a.rest.iter().zip(&tails[0]).map(|(u, v)| u.times(v)).collect();
        for left in &a.terms {
            let mut taken = 0;
            for right in &b.terms {
                let monomial = left.monomial.mul(&right.monomial);
                if floor.as_ref().is_some_and(|floor| monomial.compare(floor).is_lt()) {
                    break;
                }
                left.mul_into(right, monomial, &mut terms);
                taken += 1;
            }
            rests.extend(tails[taken].iter().map(|tail| Rest::of(left).times(tail)));
        }
        self.collect(terms, rests)
    }

    pub fn scaled(&self, series: &Series, factor: Ball) -> Outcome {
        self.mul(series, &Series::constant(factor))
    }

    /// The largest monomial, and the range of the function divided by it; with `eventually`, the
    /// range that it approaches.
    pub fn extent(&self, series: &Series, eventually: bool) -> (Monomial, Interval) {
        let lead = series.leading().cloned().unwrap_or_default();
        let steady = series.terms.first().filter(|term| !term.oscillates());
        let mut others = series.after(steady.iter().count()).shifted(&Monomial::one().div(&lead));
        if eventually {
            others.terms.retain(|term| term.monomial.trend().is_eq());
            others.rest.take_if(|rest| rest.monomial.trend().is_lt());
        }
        let centre = steady.map_or(Ball::zero(64), |term| term.coefficient.clone());
        (lead, Interval::of(&centre.widened(self.most(&others)), 64))
    }

    /// Why the leading terms of `series` do not settle a question.
    pub fn unsettled(&self, series: &Series) -> Fail {
        let shallow = series.rest.as_ref().is_some_and(|rest| {
            let deciding = series
                .terms
                .first()
                .is_none_or(|first| first.monomial.compare(&rest.monomial).is_eq());
            !rest.rough && (deciding || rest.monomial.trend().is_ge())
        });
        if shallow && self.can_lengthen { Fail::Short } else { Fail::Unknown }
    }

    /// The sign throughout the zone.
    pub fn sign(&self, series: &Series) -> Outcome<i32> {
        if series.is_zero() {
            return Ok(0);
        }
        let sign = |eventually| self.extent(series, eventually).1.sign().filter(|&sign| sign != 0);
        sign(false)
            .ok_or_else(|| if sign(true).is_some() { Fail::Wide } else { self.unsettled(series) })
    }
}
