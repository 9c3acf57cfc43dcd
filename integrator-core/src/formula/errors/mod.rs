//! The error analysis of section 4 of Corless et al., for the formula as it is printed.
//!
//! The forward error is the printed formula less the same formula with exact numbers; the backward
//! error is its slope less the integrand. Both are unbounded at a real pole whose terms were
//! rounded. So the width inside which each passes the tolerance is found there by bisection, and
//! the bounds are proved on the rest of the range.

mod difference;
mod region;
mod report;
mod supremum;

use rug::Float;

use super::numeric::Solution;
use super::rounding::Rounding;
use crate::number::power_of_ten;
use crate::number::{Ball, Mag, bits_for_digits};
use crate::{Limit, Result};
pub(super) use difference::{Difference, Measure};
pub(super) use region::Region;
pub(super) use report::rounded_up;
pub use report::{ErrorBounds, PoleWidths};
use supremum::supremum;

/// Without a tolerance, the one that would call for `digits` digits stands in.
pub(super) fn bound(
    solution: &Solution,
    rounding: Rounding,
    tolerance: Option<f64>,
    digits: usize,
    [from, to]: [&Limit; 2],
) -> Result<ErrorBounds> {
    let (from, to) = if from.compare(to)?.is_gt() { (to, from) } else { (from, to) };
    let tolerance = match tolerance {
        Some(tolerance) => Float::with_val(53, tolerance),
        None => Float::with_val(53, power_of_ten(-((digits as i32 - 1) / 2).max(1))),
    };
    let prec = solution.bits + 32;
    let end = |limit: &Limit, outer: fn(&Ball) -> Float| match limit {
        Limit::Finite(value) => Ok(outer(&value.scalar(prec)?.to_ball(prec))),
        infinite => Ok(Float::with_val(prec, infinite.to_f64())),
    };
    let (low, high) = (end(from, Ball::lower)?, end(to, Ball::upper)?);

    let real: Vec<Ball> =
        solution.poles.iter().filter(|p| p.is_real).map(|p| p.root.re().with_prec(prec)).collect();
    let inside: Vec<usize> =
        (0..real.len()).filter(|&k| real[k].upper() >= low && real[k].lower() <= high).collect();
    let mut difference = Difference::new(solution, rounding);
    let [forward_widths, backward_widths] = [Measure::Forward, Measure::Backward].map(|measure| {
        let allowed = Mag::below(&tolerance) / Mag::from_f64(1.3);
        inside
            .iter()
            .map(|&k| width(&difference, measure, &real, k, allowed, rounding.digits))
            .collect::<Vec<Mag>>()
    });
    let outside = |difference: &Difference, measure, widths: &[Mag]| {
        if !widths.iter().all(|width| width.is_finite()) {
            return Ok(Mag::INFINITY);
        }
        let zones = inside.iter().zip(widths).filter(|(_, width)| !width.is_zero());
        let mut zones: Vec<[Float; 2]> =
            zones.map(|(&k, &width)| around(&real[k], width)).collect();
        zones.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // The widths were chosen to bring the error down to the tolerance, and no further.
        let enough =
            if zones.is_empty() { Mag::ZERO } else { Mag::below(&tolerance) / Mag::from_f64(1.1) };
        let (mut start, mut rest) = (low.clone(), Vec::new());
        for [left, right] in zones {
            rest.extend(regions(&start, &left));
            start = start.max(&right);
        }
        rest.extend(regions(&start, &high));
        supremum(difference, measure, rest, enough)
    };
    let backward = outside(&difference, Measure::Backward, &backward_widths)?;
    let growth = if low.is_finite() && high.is_finite() {
        Mag::ZERO
    } else {
        difference.remove_growth().mag()
    };
    let forward = outside(&difference, Measure::Forward, &forward_widths)?;

    let widths = inside.iter().zip(forward_widths).zip(backward_widths);
    let poles = widths.map(|((&k, forward), backward)| PoleWidths {
        pole: real[k].clone(),
        forward,
        backward,
    });
    Ok(ErrorBounds {
        var: solution.var.clone(),
        range: [from.clone(), to.clone()],
        tolerance,
        forward,
        growth,
        backward,
        poles: poles.collect(),
    })
}

/// Spans and tails that cover the interval from `low` to `high`, if it is not empty.
fn regions(low: &Float, high: &Float) -> Vec<Region> {
    if low > high || (low == high && low.is_infinite()) {
        return Vec::new();
    }
    let finite = [low, high].into_iter().filter(|end| end.is_finite());
    let far = finite.fold(Float::with_val(low.prec(), 1), |far, end| far.max(&end.as_abs()));
    let (start, end) = (low.clone().max(&far.as_neg()), high.clone().min(&far));
    let tails = [(low, &start), (high, &end)].into_iter().filter(|(limit, _)| limit.is_infinite());
    let tails: Vec<Region> = tails.map(|(_, from)| Region::Tail(from.clone())).collect();
    [vec![Region::Span(start, end)], tails].concat()
}

fn around(pole: &Ball, width: Mag) -> [Float; 2] {
    [pole.mid().clone() - width.to_float(), pole.mid().clone() + width.to_float()]
}

/// The distance from real pole number `k` inside which the error is above what is `allowed`. It is
/// zero if the error is bounded at the pole, and infinite if it would pass the size of the pole.
fn width(
    difference: &Difference,
    measure: Measure,
    real: &[Ball],
    k: usize,
    allowed: Mag,
    digits: usize,
) -> Mag {
    let pole = &real[k];
    let neighbours = [k.wrapping_sub(1), k + 1].into_iter().filter_map(|j| real.get(j));
    let size = pole.mag().max(Mag::ONE);
    let gap = neighbours.map(|other| (other - pole).least()).fold(size, Mag::min);
    let bits = (bits_for_digits(digits) + 64).min(pole.prec() - 48);
    let resolution = gap.max(pole.mag()).mul_pow2(-i64::from(bits));
    let (mut inner, mut outer) = (resolution.max(pole.rad().mul_pow2(8)), gap.mul_pow2(-2));
    let [left, right] = around(pole, inner);
    if difference.on(&Region::Span(left, right), measure).is_finite() {
        return Mag::ZERO;
    }
    // Between the true pole and the printed one, the forward error has no enclosure.
    let is_past = |x: &Region| {
        difference.on(x, measure).mag() > allowed || !difference.on(x, Measure::Forward).is_finite()
    };
    let passes = |width: Mag| {
        let ([a, b], [c, d]) = (around(pole, width), around(pole, width + width.mul_pow2(-5)));
        is_past(&Region::Span(c, a)) || is_past(&Region::Span(b, d))
    };
    while passes(outer) {
        if outer > size {
            return Mag::INFINITY;
        }
        (inner, outer) = (outer, outer.mul_pow2(1));
    }
    while outer > inner * Mag::from_f64(1.02) {
        let middle = (inner * outer).sqrt();
        *(if passes(middle) { &mut inner } else { &mut outer }) = middle;
    }
    outer
}
