//! Finds the singular points and the zeros of f in a domain.
//!
//! A segment is clear when f is proved analytic and of one sign on it, or negligible. Otherwise it
//! is split, at a landmark if one can be located. Beside a landmark, a series takes over the proof.

use std::collections::HashSet;
use std::f64::consts::FRAC_1_PI;
use std::rc::Rc;

use super::side_series::SideSeries;
use super::zero::analytic_zero;
use super::{NEGLIGIBLE, PRECISION, check_budget, size};
use crate::general::Halt;
use crate::general::adaptive::split_tails;
use crate::general::analytic::{Obstacle, Survey};
use crate::general::forecast::Schedule;
use crate::general::program::Program;
use crate::general::segment::{Chart, Segment};
use crate::general::side::Side;
use crate::general::zeros::{Zero, tidied};
use crate::number::{Ball, Disc, Mag};
use crate::series::combine;
use crate::tabulate::{self, Landmark, Place};
use crate::{Error, ErrorKind};

/// A point beside an end of a segment, as a share of its width.
const BESIDE: f64 = 0.001;

struct Scan<'a> {
    program: &'a Program,
    limits: &'a [Option<Ball>; 2],
    pending: Vec<(Ball, Ball)>,
    found: Vec<Landmark>,
    /// The places found, as their digits.
    seen: HashSet<String>,
}

pub(super) fn find(
    program: &Rc<Program>,
    limits: &[Option<Ball>; 2],
) -> Result<Vec<Landmark>, Halt> {
    let (lo, hi, tails) = split_tails(limits, program.prec);
    let mut scan =
        Scan { program, limits, pending: vec![(lo, hi)], found: Vec::new(), seen: HashSet::new() };
    for (side, k) in tails {
        let series = scan.series_on(&side, k)?;
        let place = if side.direction < 0 { Place::NegInf } else { Place::PosInf };
        let sides = [series.side.clone(), series.side];
        scan.found.push(Landmark { place, sides, analytic: false, principal_value: false });
    }
    let (mut schedule, mut slow) = (Schedule::AT_ONCE, false);
    loop {
        if schedule.is_due(program) {
            size::foresee(program, &scan.pending, std::mem::replace(&mut slow, true))?;
        }
        let Some((lo, hi)) = scan.pending.pop() else { break };
        check_budget(program, &lo)?;
        scan.clear(Segment::new(program, lo, hi, PRECISION))?;
    }
    let rank = |place: &Place| {
        i32::from(matches!(place, Place::PosInf)) - i32::from(matches!(place, Place::NegInf))
    };
    scan.found.sort_by(|a, b| match (&a.place, &b.place) {
        (Place::At(a), Place::At(b)) => a.total_cmp(b),
        (a, b) => rank(a).cmp(&rank(b)),
    });
    Ok(scan.found)
}

impl Scan<'_> {
    fn clear(&mut self, mut segment: Segment) -> Result<(), Halt> {
        let (program, chart) = (self.program, segment.chart());
        let is_negligible = |segment: &Segment| segment.bound(program) < Mag::pow2(NEGLIGIBLE);
        if is_negligible(&segment) {
            return Ok(());
        }
        // Here the sign of f matters too, so it must not be lost to cancellation.
        let mut prec = segment.prec;
        let mut value =
            |x: &Ball| program.value_until(x, None, &mut prec, |f| f.accuracy() >= 32.0);
        let is_zero = |value: &Ball| value.is_finite() && value.contains_zero();
        let middle = value(&chart.centre);
        // The centre may be a zero by chance, but not a second point as well.
        let is_lost = is_zero(&middle) && is_zero(&value(&segment.at(FRAC_1_PI)));
        if is_lost || middle.accuracy() >= 32.0 {
            segment.prec = prec;
        }
        if is_lost && is_negligible(&segment) {
            return Ok(());
        }
        let survey =
            Survey::new(program, &segment.lo, &segment.hi, &chart.centre, &mut segment.prec);
        survey.check_real(&chart.centre)?;
        let (x, last) = (chart.disc(1.01), program.steps.len() - 1);
        let has_sign = survey.ranges[last].as_ref().is_some_and(|range| range.sign().is_some());
        let width = (&segment.hi - &segment.lo).mag();
        let discs = survey.discs(&x);
        let is_analytic = discs.is_ok();
        let obstacle = match discs {
            Ok(discs) if has_sign || discs[last].has_no_zero() => return Ok(()),
            Ok(discs) if discs[last].bound() * width < Mag::pow2(NEGLIGIBLE) => return Ok(()),
            Ok(_) if survey.run(&x, true).is_ok_and(|discs| discs[last].has_no_zero()) => {
                return Ok(());
            }
            Ok(discs) if is_lost && is_tame(&discs) => {
                return Err(cancelled(program, &chart.centre).into());
            }
            Ok(_) if is_lost => return self.halve(&segment, &chart),
            Ok(discs) => {
                Obstacle { step: survey.vanishing_factor(last, &discs), level: Ball::zero(64) }
            }
            Err(obstacle) => obstacle,
        };
        let is_lost_at = |share| is_zero(&program.value(&segment.at(share), None));
        let zero = match obstacle.locate(&survey, &segment.lo, &segment.hi, segment.prec) {
            // Where f itself is lost, it may yet prove negligible on a part.
            Err(Halt::Cancellation(_)) if is_analytic => None,
            zero => zero?,
        };
        match zero {
            // An end is no zero if f has only sunk below its rounding errors on the way there.
            Some(Zero::Low) if is_analytic && is_lost_at(BESIDE) => self.halve(&segment, &chart),
            Some(Zero::High) if is_analytic && is_lost_at(1.0 - BESIDE) => {
                self.halve(&segment, &chart)
            }
            Some(zero) => self.mark(&segment, zero, is_analytic),
            None => self.halve(&segment, &chart),
        }
    }

    fn halve(&mut self, segment: &Segment, chart: &Chart) -> Result<(), Halt> {
        segment.halves(self.program, chart).map(|halves| self.pending.extend(halves))
    }

    /// The series on one `side`; what it leaves of the zone that starts at `k` is still to be cleared.
    fn series_on(&mut self, side: &Side, k: i64) -> Result<SideSeries, Halt> {
        let series = SideSeries::new(self.program, side, k)?;
        self.defer(side, k, series.clear_from);
        Ok(series)
    }

    /// Leaves the stretch of a `side` from X = 2^`outer` to 2^`inner` to be cleared.
    fn defer(&mut self, side: &Side, outer: i64, inner: i64) {
        if inner > outer {
            let [outer, inner] = [outer, inner].map(|k| side.edge(k, self.program.prec));
            self.pending.push(if side.is_upper() { (outer, inner) } else { (inner, outer) });
        }
    }

    fn mark(&mut self, segment: &Segment, zero: Zero, is_analytic: bool) -> Result<(), Halt> {
        let sides = segment.around(zero);
        let point = tidied(sides[0].0.point.as_ref().unwrap_or(&segment.lo).clone());
        let start = sides.iter().map(|(_, k, _)| *k).min().unwrap_or(0);
        let plain = is_analytic
            .then(|| analytic_zero(self.program, &point, start - 1, segment.prec))
            .flatten();
        let mut both = [None, None];
        for (side, k, beyond) in sides {
            self.pending.push(beyond);
            match &plain {
                Some((_, clear_from)) => self.defer(&side, k, *clear_from),
                None => both[usize::from(side.direction > 0)] = Some(self.series_on(&side, k)?),
            }
        }
        if !self.seen.insert(point.with_prec(256).mid().to_string_radix(16, None)) {
            return Ok(());
        }
        if let Some((landmark, _)) = plain {
            self.found.push(landmark);
            return Ok(());
        }
        // The other side belongs to another segment, or lies outside the domain. There it matters
        // only if the double nearest the end does too.
        for (index, direction) in [(0, -1), (1, 1)] {
            let is_end =
                self.limits[index].as_ref().is_some_and(|limit| (limit - &point).contains_zero());
            let overhang = (&Ball::from_f64(point.to_f64(), 64) - &point).mul_i64(direction.into());
            if both[index].is_none() && (!is_end || overhang.is_positive()) {
                both[index] = Some(
                    match SideSeries::new(
                        self.program,
                        &Side { point: Some(point.clone()), direction },
                        start,
                    ) {
                        Err(Halt::Error(error)) if is_end && error.kind() == ErrorKind::NotReal => {
                            SideSeries::empty(start)
                        }
                        series => series?,
                    },
                );
            }
        }
        self.found.push(landmark(point, both));
        Ok(())
    }
}

/// Whether no step grows far beyond the values at the centre, and so might hide a peak.
fn is_tame(discs: &[Disc]) -> bool {
    let largest = discs.iter().map(|disc| disc.centre.mag()).fold(Mag::ZERO, Mag::max);
    discs.iter().all(|disc| disc.reach <= largest.mul_pow2(8))
}

fn cancelled(program: &Program, x: &Ball) -> Error {
    Error::accuracy(format!(
        "the terms of the integrand cancel: {} bits cannot tell it from zero around {}",
        program.prec,
        program.place(x)
    ))
    .with_help("simplify it, or give a --domain that leaves out where it is zero")
}

fn landmark(point: Ball, both: [Option<SideSeries>; 2]) -> Landmark {
    let divergent =
        both.iter().flatten().map(|series| series.divergent.clone()).collect::<Option<Vec<_>>>();
    let principal_value = divergent.is_some_and(|terms| {
        let mut terms = terms.concat();
        combine(&mut terms);
        terms.is_empty()
    });
    let analytic = match &both {
        [Some(left), Some(right)] => left.continues(right),
        _ => both.iter().flatten().all(|series| series.taylor.is_some()),
    };
    let sides =
        both.map(|series| series.map_or_else(tabulate::Side::default, |series| series.side));
    Landmark { place: Place::At(point.into_mid()), sides, analytic, principal_value }
}
