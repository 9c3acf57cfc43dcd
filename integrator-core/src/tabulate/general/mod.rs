//! A general integrand as the table builder's [`Source`]: Taylor series with Cauchy's bound on the
//! remainder for the ordinary pieces, and generalised series for the zones about its [`landmarks`].

mod domain;
mod landmarks;
mod side_series;
mod size;
mod zero;

use std::rc::Rc;

use rug::Float;

use crate::budget::Meter;
use crate::general::adaptive::{Pass, limit_value};
use crate::general::analytic::Survey;
use crate::general::program::{PLAIN_PRECISION, Program};
use crate::general::segment::Segment;
use crate::general::{Halt, margin};
use crate::number::{Ball, Disc, Interval, Mag};
use crate::tabulate::{Expansion, Landmark, Source};
use crate::{Error, ErrorKind, Integrand, Limit, Result};

/// Terms of a Taylor series, and the precision at which they are first tried.
const TERMS: usize = 24;
const PRECISION: u32 = 128;

/// An integral below 2^this is nothing to a table.
const NEGLIGIBLE: i64 = -1045;

/// Where |f| is above 2^this, its integral between any two doubles overflows.
const VAST: i64 = 2200;

/// The discs for Cauchy's bound, in radii of the piece, and the one to try first.
const RATIOS: [f64; 8] = [1.5, 2.5, 4.0, 5.0, 6.5, 9.0, 14.0, 24.0];
const FIRST_RATIO: usize = 4;

pub(super) struct GeneralSource {
    program: Rc<Program>,
    /// The ends of the domain; `None` is infinite.
    limits: [Option<Ball>; 2],
    /// Whether the user chose them.
    explicit: bool,
    /// The precision that the last piece needed.
    prec: u32,
}

pub(super) fn too_large(reason: &str) -> Error {
    Error::limit(format!("the table would be too large: {reason}"))
        .with_help("give a --domain that covers only the limits that you need")
}

fn check_budget(program: &Program, x: &Ball) -> Result<()> {
    match program.meter.is_exhausted() {
        true => Err(too_large(&format!("the work limit was reached near {}", program.place(x)))),
        false => Ok(()),
    }
}

impl GeneralSource {
    pub fn new(f: &Integrand, domain: Option<(&Limit, &Limit)>) -> Result<GeneralSource> {
        f.require_values()?;
        let (low, high) = domain.unwrap_or((&Limit::NegInf, &Limit::PosInf));
        // Enough to follow a difference of ordinary numbers down to underflow.
        let prec = 6 * PRECISION + margin(f.expr(), [low, high]);
        let limits = [limit_value(low, prec)?, limit_value(high, prec)?];
        Ok(GeneralSource {
            program: Rc::new(Program::new(f, prec, PLAIN_PRECISION)?),
            limits,
            explicit: domain.is_some(),
            prec: PRECISION,
        })
    }

    /// The same with a lower limit on its work.
    pub fn limited_to(mut self, work: u64) -> GeneralSource {
        if let Some(program) = Rc::get_mut(&mut self.program) {
            program.meter = Meter::new(work.max(1));
        }
        self
    }

    pub fn meter(&self) -> &Meter {
        &self.program.meter
    }

    /// The ends of the domain; `None` is infinite.
    pub fn limits(&self) -> &[Option<Ball>; 2] {
        &self.limits
    }

    pub fn integral(&self, limits: [Option<Ball>; 2]) -> Result<Float> {
        let mut pass = Pass::new(&self.program, limits, 96);
        (pass.principal_value, pass.least_tolerance) = (true, Mag::pow2(-1120));
        match pass.run().map_err(|halt| halt.into_error(&self.program)) {
            Err(error) if error.kind() == ErrorKind::Diverges => Ok(Float::new(PRECISION)),
            Ok(value) if value.rad() > pass.tolerance(Mag::ZERO).mul_pow2(24) => {
                Err(Error::accuracy("the integral beside a singular point could not be resolved"))
            }
            value => value.map(Ball::into_mid),
        }
    }
}

/// By Cauchy's bound, what follows the first terms of a Taylor series, as a share of how far the
/// function moves on a disc of `ratio` radii.
fn beyond_terms(ratio: f64) -> Mag {
    Mag::from_f64(1.0 / ratio).powi(TERMS as u64) * Mag::from_f64(1.01 * ratio / (ratio - 1.0))
}

/// A bound on what follows the first terms of the Taylor series, within `radius` of `centre`.
fn remainder(survey: &Survey<'_>, centre: &Ball, radius: f64, enough: Mag) -> Option<Mag> {
    let bound = |ratio: &f64| {
        let x = Disc::within(centre.clone(), Mag::from_f64(radius) * Mag::from_f64(*ratio));
        let reach = survey.disc(&x).ok()?.reach;
        Some(reach * beyond_terms(*ratio)).filter(|bound| bound.is_finite())
    };
    let Some(mut best) = bound(&RATIOS[FIRST_RATIO]) else {
        return RATIOS[..FIRST_RATIO].iter().rev().find_map(bound);
    };
    for ratio in &RATIOS[FIRST_RATIO + 1..] {
        match (best > enough).then(|| bound(ratio)).flatten() {
            Some(better) if better < best => best = better,
            _ => break,
        }
    }
    Some(best)
}

impl Source for GeneralSource {
    fn landmarks(&mut self) -> Result<Vec<Landmark>> {
        landmarks::find(&self.program, &self.limits).map_err(|halt: Halt| {
            match halt.into_error(&self.program) {
                error if error.kind() == ErrorKind::NotReal => {
                    domain::advise(&self.program, error, self.explicit)
                }
                error => error,
            }
        })
    }

    fn expand(&mut self, centre: f64, radius: f64) -> Result<Option<Expansion>> {
        let program = &self.program;
        let (centre, step) = (Ball::from_f64(centre, program.prec), Ball::from_f64(radius, 64));
        check_budget(program, &centre)?;
        let (lo, hi) = (&centre - &step, &centre + &step);
        let mut prec =
            Segment::new(program, lo.clone(), hi.clone(), (self.prec * 7 / 8).max(PRECISION)).prec;
        loop {
            let survey = Survey::new(program, &lo, &hi, &centre, &mut prec);
            let last = survey.centres.len() - 1;
            let value = survey.centres[last].mag();
            let Some(remainder) = remainder(&survey, &centre, radius, value.mul_pow2(-80)) else {
                return Ok(None);
            };
            let jet = program.jet(last, &survey.centres, TERMS);
            let weighed = |size: fn(&Ball) -> Mag| {
                jet.0.iter().rev().fold(Mag::ZERO, |sum, c| sum * step.mag() + size(c))
            };
            let noise = weighed(Ball::rad);
            let allowed =
                weighed(Ball::least).mul_pow2(-80).max(Mag::pow2(NEGLIGIBLE - 80) / step.mag());
            if noise <= allowed || prec >= program.prec {
                self.prec = if noise <= allowed { prec } else { PRECISION };
                let coefficients = (0..TERMS).map(|k| jet.get(k).into_mid()).collect();
                return Ok(noise
                    .is_finite()
                    .then_some(Expansion { coefficients, remainder: remainder + noise }));
            }
            prec = (prec + prec / 2).min(program.prec);
        }
    }

    fn expand_log(&mut self, centre: f64, radius: f64) -> Option<Expansion> {
        let program = &self.program;
        let (centre, step) = (Ball::from_f64(centre, program.prec), Ball::from_f64(radius, 64));
        check_budget(program, &centre).ok()?;
        let (lo, hi) = (&centre - &step, &centre + &step);
        // The series of f cancels in its logarithm, by about as many bits as the terms grow.
        let mut prec = (self.prec + 2 * PRECISION).min(program.prec);
        let survey = Survey::new(program, &lo, &hi, &centre, &mut prec);
        let bound = |&ratio: &f64| {
            let x = Disc::within(centre.clone(), Mag::from_f64(radius) * Mag::from_f64(ratio));
            let disc = survey.disc(&x).ok().filter(Disc::has_no_zero)?;
            Some(disc.turn * beyond_terms(ratio))
        };
        let remainder = RATIOS[FIRST_RATIO..].iter().filter_map(bound).reduce(Mag::min)?;
        let f = program.jet(survey.centres.len() - 1, &survey.centres, TERMS);
        let log = f.integral(f.get(0).abs().log(), &f.recip(TERMS), TERMS);
        let noise = log.0.iter().rev().fold(Mag::ZERO, |sum, c| sum * step.mag() + c.rad());
        let coefficients = (0..TERMS).map(|k| log.get(k).into_mid()).collect();
        Some(Expansion { coefficients, remainder: remainder + noise })
    }

    fn range(&mut self, from: f64, to: f64) -> Result<(f64, f64)> {
        let range = self.program.ranges(&Interval::between(from, to, self.prec)).pop().flatten();
        let bounds =
            |range: Interval| (Mag::below(&range.abs().lo).log2(), range.magnitude().log2());
        Ok(range.map_or((f64::NEG_INFINITY, f64::INFINITY), bounds))
    }

    fn work_left(&self) -> f64 {
        1.0 - self.program.meter.share_spent()
    }

    fn mass(&mut self, from: f64, to: f64) -> Result<Float> {
        // f may be past the range of exponents here, but then its bounds show that it overflows.
        let range = self.program.ranges(&Interval::between(from, to, self.prec)).pop().flatten();
        if let Some(range) = range.filter(|range| Mag::below(&range.abs().lo) > Mag::pow2(VAST)) {
            return Ok(Float::with_val(PRECISION, range.sign().unwrap_or(0)) << VAST as i32);
        }
        let ends = [from, to].map(|x| x.is_finite().then(|| Ball::from_f64(x, self.program.prec)));
        match self.integral(ends.clone()) {
            // The double nearest an end of the domain may lie just beyond where f is real.
            Err(error) if error.kind() == ErrorKind::NotReal => {
                let inner = |side: usize, way: i64| match (&ends[side], &self.limits[side]) {
                    (Some(end), Some(limit)) if (limit - end).mul_i64(way).is_positive() => {
                        Some(limit.clone())
                    }
                    _ => ends[side].clone(),
                };
                self.integral([inner(0, 1), inner(1, -1)])
            }
            mass => mass,
        }
    }
}
