//! One side of a landmark, in the form that a table can hold.
//!
//! That is a sum of powers times whole powers of the logarithm, out to where all else is below
//! 2^-58 of f. Where f falls faster than any power, it is only the point from which f is negligible.

use rug::Float;

use super::{NEGLIGIBLE, too_large};
use crate::algebra::poly::{Field, Scalar};
use crate::general::Halt;
use crate::general::end::{FIRST_ORDER, search_stride};
use crate::general::program::Program;
use crate::general::side::{Side, Verdict};
use crate::number::{Ball, Mag};
use crate::series::{Fail, Monomial, Series, Term, Zone};
use crate::tabulate::{self, SeriesTerm};

/// Terms for a single power series, and for a sum of several.
const ORDERS: [usize; 2] = [16, 32];
pub(super) const ACCURACY: i64 = -58;
pub(super) const PRECISION: u32 = 192;

/// No double lies in a zone that starts at 2^this.
const PAST_DOUBLES: i64 = 1075;

/// An oscillation of more radians than 2^this cannot be tabulated.
const MOST_RADIANS: i64 = 14;

pub(super) struct SideSeries {
    pub side: tabulate::Side,
    /// From X = 2^this on, f has no landmark that matters.
    pub clear_from: i64,
    /// The terms that the other side must cancel for a principal value; `None` if it cannot.
    pub divergent: Option<Vec<Term>>,
    /// If f is a power series in the distance, its first terms.
    pub taylor: Option<Series>,
}

impl SideSeries {
    /// For a side on which f is not real.
    pub fn empty(k: i64) -> SideSeries {
        let series = Some(tabulate::Series { terms: Vec::new(), radius: Mag::pow2(-k) });
        SideSeries {
            side: tabulate::Side { diverges: None, series },
            clear_from: k,
            divergent: Some(Vec::new()),
            taylor: None,
        }
    }

    /// The series within the zone that starts at X = 2^`k`.
    pub fn new(program: &Program, side: &Side, mut k: i64) -> Result<SideSeries, Halt> {
        let zone = |start: i64| program.zone(start, ORDERS[1]);
        let (mut order, mut attempts, mut hopeless) = (FIRST_ORDER, 0, 0);
        let (series, verdict) = loop {
            match side
                .series(program, k, &mut order)?
                .map(|series| (side.verdict(&zone(k), &series), series))
            {
                Err(Fail::Wide) => {}
                Err(_) | Ok((Verdict::Undecided, _)) => hopeless += 1,
                Ok((verdict, series)) => break (series, verdict),
            }
            let trouble =
                || too_large(&format!("{} the integrand has no series", side.describe(program)));
            k += search_stride(attempts, hopeless).ok_or_else(trouble)?;
            attempts += 1;
        };
        let (diverges, divergent) = match verdict {
            Verdict::Diverges { terms, complete, sign } => {
                if let Some(point) = side.point.as_ref().filter(|_| !side.has_simple_pole(&series))
                {
                    program.confirm_singular(point)?;
                }
                (Some(sign as i8), complete.then_some(terms))
            }
            _ => (None, Some(Vec::new())),
        };
        let weighted = series.shifted(&side.jacobian());
        let empty_from = first_zone(k, |k| integral_bound(&weighted, k) < Mag::pow2(NEGLIGIBLE));
        if oscillates_too_long(&series, empty_from, &zone(k)) {
            return Err(too_large(&format!(
                "{} the integrand oscillates too many times",
                side.describe(program)
            ))
            .into());
        }
        let clear_from = first_zone(k, |k| zone(k).sign(&series).is_ok()).min(empty_from);
        let mut found = SideSeries {
            side: tabulate::Side { diverges, series: None },
            clear_from,
            divergent,
            taylor: None,
        };
        let radius = |k: i64| Mag::pow2(if side.point.is_some() { -k } else { k });
        if series.terms.first().is_some_and(is_tabular) && clear_from < PAST_DOUBLES {
            // A zone well inside the first has a much tighter bound on the remainder.
            let start = clear_from.max(k + 2);
            let groups = group(side, series.terms.iter().filter(|term| is_tabular(term))).len();
            let mut order = order.max(ORDERS[usize::from(groups > 1)]);
            let series = side.series(program, start, &mut order)?.unwrap_or(series);
            let (terms, others): (Vec<_>, Vec<_>) =
                series.terms.iter().cloned().partition(is_tabular);
            let others = Series { terms: others, rest: series.rest.clone() };
            // With more terms, those that seemed to lead may have cancelled.
            let lead = terms.first().map(|term| Monomial::one().div(&term.monomial));
            let relative = others.shifted(&lead.unwrap_or_default());
            let is_accurate = |k: i64| {
                let least = Mag::below(&zone(k).extent(&series, false).1.abs().lo);
                zone(k).most(&relative) <= least.mul_pow2(ACCURACY)
            };
            let from = first_zone(start, is_accurate);
            if from < PAST_DOUBLES && !terms.is_empty() {
                found.side.series = Some(tabulate::Series {
                    terms: group(side, terms.iter()),
                    radius: radius(from),
                });
                let is_whole = |term: &Term| {
                    term.monomial.sheets() == Some(1) && term.monomial.trend().is_le()
                };
                found.taylor = terms.iter().all(is_whole).then_some(Series { terms, rest: None });
                return Ok(found);
            }
        }
        if empty_from < PAST_DOUBLES {
            found.side.series =
                Some(tabulate::Series { terms: Vec::new(), radius: radius(empty_from) });
        }
        Ok(found)
    }

    /// Whether this, on the left, and that on the `right` are one power series.
    pub fn continues(&self, right: &SideSeries) -> bool {
        let Some((left, right)) = self.taylor.as_ref().zip(right.taylor.as_ref()) else {
            return false;
        };
        let mirrored = |(a, b): (&Term, &Term)| {
            let is_odd = a.monomial.power(0).exact().is_some_and(|n| n.numer().is_odd());
            let difference = &a.coefficient - &b.coefficient.mul_i64(if is_odd { -1 } else { 1 });
            a.monomial.compare(&b.monomial).is_eq() && difference.contains_zero()
        };
        left.terms.len() == right.terms.len() && left.terms.iter().zip(&right.terms).all(mirrored)
    }
}

/// The least k from `start` on that passes `test`, which all later ones then do, or else the zone
/// past the doubles.
pub(super) fn first_zone(start: i64, test: impl Fn(i64) -> bool) -> i64 {
    let (mut low, mut high) = (start, start);
    while !test(high) {
        if high >= PAST_DOUBLES {
            return high;
        }
        (low, high) = (high + 1, (2 * high - start + 1).min(PAST_DOUBLES));
    }
    while low < high {
        let middle = (low + high).div_euclid(2);
        if test(middle) { high = middle } else { low = middle + 1 }
    }
    high
}

fn integral_bound(series: &Series, k: i64) -> Mag {
    series.terms.iter().fold(series.rest_integral(k), |sum, term| sum + term.integral_bound(k))
}

/// Whether some part of f oscillates too many times before it is negligible, in itself or beside
/// the leading term.
fn oscillates_too_long(series: &Series, empty_from: i64, zone: &Zone<'_>) -> bool {
    let Some(lead) = series.leading() else { return false };
    let scale =
        series.terms.first().map_or(Mag::ZERO, |term| term.coefficient.least().mul_pow2(ACCURACY));
    let felt_until = |size: Mag, monomial: &Monomial| {
        first_zone(zone.start, |k| size * monomial.div(lead).most(k) <= scale).min(empty_from)
    };
    let is_long = |term: &Term| {
        let k = felt_until(term.coefficient.mag(), &term.monomial);
        k > zone.start
            && term.phase.at(&Ball::from_i64(1, 64).mul_pow2(k as i32)).mag()
                > Mag::pow2(MOST_RADIANS)
    };
    let rough = series.rest.as_ref().filter(|rest| {
        rest.rough && rest.monomial.power(1).is_zero() && !rest.monomial.is_exponential()
    });
    series.terms.iter().filter(|term| term.oscillates()).any(is_long)
        || rough.is_some_and(|rest| {
            felt_until(rest.bound, &rest.monomial)
                >= PAST_DOUBLES.min(zone.start + 4 * MOST_RADIANS)
        })
}

/// The whole power of the logarithm in a term that a table can hold.
fn logs(term: &Term) -> Option<u32> {
    let plain = !term.oscillates() && !term.monomial.is_exponential() && term.monomial.depth() <= 2;
    term.monomial.power(1).exact().filter(|n| plain && n.is_integer())?.numer().to_u32()
}

fn is_tabular(term: &Term) -> bool {
    logs(term).is_some()
}

/// Gathers the terms whose powers differ by whole numbers into power series.
fn group<'a>(side: &Side, terms: impl Iterator<Item = &'a Term>) -> Vec<SeriesTerm> {
    const LONGEST_GAP: f64 = 256.0;
    let inverted = side.point.is_some();
    let mut groups: Vec<(Scalar, SeriesTerm)> = Vec::new();
    for term in terms {
        let (power, logs) = (term.monomial.power(0), logs(term).unwrap_or(0));
        let coefficient = Float::with_val(PRECISION, term.coefficient.mid())
            * if inverted && logs % 2 == 1 { -1 } else { 1 };
        let place = |(first, group): &(Scalar, SeriesTerm)| {
            let gap = first.sub(&power);
            let whole = gap.to_f64().round();
            let fits = group.logs == logs
                && whole <= LONGEST_GAP
                && gap.sub(&Scalar::from_i64(whole as i64)).is_zero();
            fits.then_some(whole as usize)
        };
        match groups.iter_mut().find_map(|group| Some((place(group)?, &mut group.1.coefficients))) {
            Some((place, coefficients)) => {
                coefficients.resize(place, Float::new(PRECISION));
                coefficients.push(coefficient);
            }
            None => {
                let of_y = if inverted { power.neg() } else { power.clone() }
                    .to_ball(PRECISION)
                    .into_mid();
                groups.push((
                    power,
                    SeriesTerm { power: of_y, logs, coefficients: vec![coefficient] },
                ));
            }
        }
    }
    groups.into_iter().map(|(_, group)| group).collect()
}
