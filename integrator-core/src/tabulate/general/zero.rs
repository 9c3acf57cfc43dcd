//! A zero at which f is analytic. Most landmarks are of this kind, and one Taylor series with
//! Cauchy's bound serves both their sides, for far less work than two generalised series.

use rug::Float;

use super::side_series::{ACCURACY, PRECISION, first_zone};
use crate::general::analytic::Survey;
use crate::general::program::Program;
use crate::number::{Ball, Disc, Mag};
use crate::tabulate::{Landmark, Place, Series, SeriesTerm, Side};

const TERMS: usize = 20;
const HIGHEST_ORDER: usize = 4;

/// How many discs are tried, each half as wide as the last.
const DISCS: i64 = 6;

/// The landmark at `point`, and a k for which f has no other zero within 2^-k of it; `None` unless
/// f is shown analytic within about 2^-`start`.
pub(super) fn analytic_zero(
    program: &Program,
    point: &Ball,
    start: i64,
    mut prec: u32,
) -> Option<(Landmark, i64)> {
    let (outer, reach) = (start..start + DISCS).find_map(|k| {
        let radius = Ball::from_i64(1, 64).mul_pow2(-k as i32);
        let survey = Survey::new(program, &(point - &radius), &(point + &radius), point, &mut prec);
        let disc = survey.disc(&Disc::within(point.clone(), radius.mag())).ok()?;
        Some((k, disc.bound())).filter(|(_, reach)| reach.is_finite())
    })?;
    let jet = program.jet(program.steps.len() - 1, &program.values(point), TERMS);
    let order = jet
        .0
        .iter()
        .position(|c| !c.contains_zero())
        .filter(|m| (1..=HIGHEST_ORDER).contains(m))?;
    let lead = &jet.0[order];
    // At the distance 2^-k, relative to the leading term: what the series leaves out, and its others.
    let share = |size: Mag, power: usize, k: i64| {
        (size / lead.least()).mul_pow2(-k * (power - order) as i64)
    };
    let rest = |k: i64| {
        let noise = (order..TERMS).fold(Mag::ZERO, |sum, j| sum + share(jet.get(j).rad(), j, k));
        share(reach.mul_pow2(1 + outer * TERMS as i64), TERMS, k) + noise
    };
    let others =
        |k: i64| (order + 1..TERMS).fold(rest(k), |sum, j| sum + share(jet.get(j).mag(), j, k));
    let clear_from = first_zone(outer + 1, |k| others(k) <= Mag::pow2(-1));
    let is_accurate = |k: i64| others(k) <= Mag::pow2(-1) && rest(k) <= Mag::pow2(ACCURACY - 1);
    let from = Some(first_zone(clear_from, is_accurate)).filter(|&k| is_accurate(k))?;
    let side = |direction: i32| {
        let coefficient = |j: usize| match jet.get(j) {
            c if c.contains_zero() => Float::new(PRECISION),
            c => Float::with_val(PRECISION, c.mid()) * direction.pow(j as u32),
        };
        let coefficients = (order..TERMS).map(coefficient).collect();
        let terms =
            vec![SeriesTerm { power: Float::with_val(PRECISION, order), logs: 0, coefficients }];
        Side { diverges: None, series: Some(Series { terms, radius: Mag::pow2(-from) }) }
    };
    let place = Place::At(point.mid().clone());
    Some((
        Landmark { place, sides: [-1, 1].map(side), analytic: true, principal_value: true },
        clear_from,
    ))
}
