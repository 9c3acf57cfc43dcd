//! A finite segment: dropped if it is negligible, integrated if f is proved analytic around it,
//! and otherwise split, at a singular point if one can be found.
//!
//! A segment that spans many binades is taken in the variable log|x|, in which powers and
//! logarithms of x are entire.

use super::Halt;
use super::adaptive::{Part, Pass};
use super::analytic::Survey;
use super::clenshaw::level_for;
use super::end::SingularEnd;
use super::hidden::is_lost;
use super::program::Program;
use super::side::Side;
use super::zeros::Zero;
use crate::number::{Ball, Disc, Interval, Mag};

/// The discs tried, in half-widths of the segment.
const RADII: [f64; 6] = [2.0, 2.8, 4.5, 8.0, 20.0, 64.0];

/// Ends further apart than this many binades call for the logarithmic variable.
const MANY_BINADES: f64 = 4.0;

pub(crate) struct Segment {
    pub lo: Ball,
    pub hi: Ball,
    /// The working precision.
    pub prec: u32,
}

/// The map from t in [-1, 1] to a segment: x is `centre + half t`, or `centre exp(half t)`.
pub(crate) struct Chart {
    pub centre: Ball,
    half: Ball,
    logarithmic: bool,
}

impl Chart {
    /// x and dx/dt.
    fn at(&self, t: &Ball, prec: u32) -> (Ball, Ball) {
        let step = &self.half * t;
        if !self.logarithmic {
            return (&self.centre + &step, self.half.clone());
        }
        let x = &self.centre * &step.with_prec(prec).exp();
        (x.clone(), &x * &self.half)
    }

    /// x where |t| is at most `radius`.
    pub fn disc(&self, radius: f64) -> Disc {
        let (centre, size) = (self.centre.with_prec(64), self.half.mag() * Mag::from_f64(radius));
        if self.logarithmic {
            Disc::new(centre, Mag::INFINITY, size)
        } else {
            Disc::within(centre, size)
        }
    }

    /// A bound on |f dx/dt| there, given the disc of f.
    fn bound(&self, radius: f64, f: &Disc) -> Mag {
        f.bound()
            * self.half.mag()
            * if self.logarithmic { self.disc(radius).bound() } else { Mag::ONE }
    }
}

impl Segment {
    pub fn new(program: &Program, lo: Ball, hi: Ball, prec: u32) -> Segment {
        let mut segment = Segment { lo, hi, prec };
        segment.prec = prec.max(segment.depth().saturating_add(64)).min(program.prec);
        segment
    }

    /// The leading bits that the ends share.
    fn depth(&self) -> u32 {
        (self.lo.mag().max(self.hi.mag()) / (&self.hi - &self.lo).least()).log2().max(0.0) as u32
    }

    /// A bound on the integral of |f|.
    pub fn bound(&self, program: &Program) -> Mag {
        let range =
            program.ranges(&Interval::spanning(&self.lo, &self.hi, self.prec)).pop().flatten();
        range.map_or(Mag::INFINITY, |range| range.magnitude()) * (&self.hi - &self.lo).mag()
    }

    /// The point that is about this `share` of the way along.
    pub fn at(&self, share: f64) -> Ball {
        Ball::exact((&self.lo + &(&(&self.hi - &self.lo) * &Ball::from_f64(share, 53))).into_mid())
    }

    pub fn chart(&self) -> Chart {
        let binades = self.hi.mag().log2() - self.lo.mag().log2();
        let one_sided = self.lo.is_positive() || self.hi.is_negative();
        if !one_sided || binades.abs() <= MANY_BINADES {
            let (centre, half) =
                ((&self.hi + &self.lo).mul_pow2(-1), (&self.hi - &self.lo).mul_pow2(-1));
            return Chart { centre, half, logarithmic: false };
        }
        let root = (&self.hi / &self.lo).sqrt();
        Chart { centre: &self.lo * &root, half: root.log(), logarithmic: true }
    }

    /// The two halves, in the variable of `chart`; an error if they cannot be told apart.
    pub fn halves(&self, program: &Program, chart: &Chart) -> Result<[(Ball, Ball); 2], Halt> {
        if self.depth() > program.prec / 2 {
            return Err(Halt::Precision(format!("near {}", program.place(&self.lo))));
        }
        let middle = match chart.logarithmic {
            true => Ball::exact(chart.centre.with_prec(1).into_mid()).with_prec(program.prec),
            false => chart.centre.clone(),
        };
        Ok([(self.lo.clone(), middle.clone()), (middle, self.hi.clone())])
    }

    /// The sides of `zero` that lie in the segment, each with the k at which its zone starts, and
    /// the rest of the segment beyond it.
    pub fn around(&self, zero: Zero) -> Vec<(Side, i64, (Ball, Ball))> {
        let (point, directions) = match zero {
            Zero::Low => (self.lo.clone(), &[1][..]),
            Zero::High => (self.hi.clone(), &[-1][..]),
            Zero::Inside(point) => (point, &[-1, 1][..]),
        };
        let beside = |&direction: &i32| {
            let far = if direction > 0 { &self.hi } else { &self.lo };
            let k = (0.99 - (far - &point).mag().log2()).ceil() as i64;
            let side = Side { point: Some(point.clone()), direction };
            let edge = side.edge(k, point.prec());
            (side, k, if direction > 0 { (edge, far.clone()) } else { (far.clone(), edge) })
        };
        directions.iter().map(beside).collect()
    }

    /// Finishes or splits the segment, whose integral is at most `size`.
    pub fn advance(mut self, pass: &mut Pass<'_>, size: Mag) -> Result<(), Halt> {
        if pass.is_negligible(size) {
            pass.report(Some(&self.lo), Some(&self.hi), || {
                "negligible, by interval arithmetic".into()
            });
            pass.accept(&Ball::zero(64).widened(size), Mag::ZERO);
            return Ok(());
        }
        let (program, chart) = (pass.program, self.chart());
        let survey = Survey::new(program, &self.lo, &self.hi, &chart.centre, &mut self.prec);
        survey.check_real(&chart.centre)?;
        match survey.disc(&chart.disc(RADII[0])) {
            Ok(disc) if self.integrate(pass, &chart, &survey, &disc, size)? => return Ok(()),
            Ok(_) => {}
            Err(obstacle) => {
                if let Some(zero) = obstacle.locate(&survey, &self.lo, &self.hi, self.prec)? {
                    for (side, k, (lo, hi)) in self.around(zero) {
                        pass.push(Mag::INFINITY, Part::End(SingularEnd::new(side, k)));
                        pass.push_segment(lo, hi, 0);
                    }
                    return Ok(());
                }
            }
        }
        for (lo, hi) in self.halves(program, &chart)? {
            pass.push_segment(lo, hi, 0);
        }
        Ok(())
    }

    /// f dx/dt at a point of no special kind, with all the precision that it takes to tell it from
    /// zero. A ball about zero means that f is zero there and at a second point, and so throughout.
    fn resolve(
        &self,
        program: &Program,
        chart: &Chart,
        branch: Option<&[Ball]>,
    ) -> Result<Ball, Halt> {
        let mut value = Ball::zero(64);
        for t in [-std::f64::consts::LN_2, std::f64::consts::FRAC_1_PI] {
            let (x, slope) = chart.at(&Ball::from_f64(t, 53), program.prec);
            value =
                program.value_until(&x, branch, &mut self.prec.clone(), |f| f.accuracy() >= 8.0);
            let last = program.steps.len() - 1;
            if !value.is_finite()
                || (is_lost(&value)
                    && !program.decides(last, &program.values(&x.with_prec(program.prec))))
            {
                return Err(program.cancels_near(&x));
            }
            value = &value * &slope;
            if !value.contains_zero() {
                break;
            }
        }
        Ok(value)
    }

    /// Integrates, given the `first` disc of f; false if that would take too many nodes.
    fn integrate(
        &self,
        pass: &mut Pass<'_>,
        chart: &Chart,
        survey: &Survey<'_>,
        first: &Disc,
        size: Mag,
    ) -> Result<bool, Halt> {
        let (program, branch) = (pass.program, Some(&survey.centres[..]));
        let most = chart.bound(RADII[0], first);
        if !most.is_finite() {
            return Ok(false);
        }
        let mut noise = Mag::ZERO;
        let (_, mut glimpse) = pass.quadrature(2, |t| {
            let (x, slope) = chart.at(t, self.prec);
            let value = &program.value(&x.with_prec(self.prec), branch) * &slope;
            noise = noise.max(value.rad().mul_pow2(self.prec.into()));
            Ok(value)
        })?;
        if glimpse.is_zero() && !noise.is_zero() && !pass.has_scale() {
            // A bound far above the terms that were seen may hide a peak.
            if most > noise.mul_pow2(2 * i64::from(pass.bits)) {
                return Ok(false);
            }
            let value = self.resolve(program, chart, branch)?;
            if value.contains_zero() {
                pass.noise = pass.noise.max(noise.min(most).min(size));
                pass.accept(&value, Mag::ZERO);
                pass.report(Some(&self.lo), Some(&self.hi), || "zero, by an identity".into());
                return Ok(true);
            }
            glimpse = value.least();
        }
        let tolerance = pass.tolerance(glimpse);
        // Where f loses more bits than are asked for, its bounds and its rule must make them up.
        let needed = (noise / tolerance).log2().min(program.prec.into()) as u32;
        let lost = if needed > 2 * pass.bits { needed - pass.bits } else { 0 };
        if lost > 0 && self.prec < needed {
            pass.push_segment(self.lo.clone(), self.hi.clone(), needed + 32);
            return Ok(true);
        }
        let rule = |first: &Disc, disc: &dyn Fn(&Disc) -> Option<Disc>| {
            let mut best = level_for(chart.bound(RADII[0], first), RADII[0], tolerance);
            for radius in &RADII[1..] {
                let Some(disc) = disc(&chart.disc(*radius)) else { break };
                match level_for(chart.bound(*radius, &disc), *radius, tolerance) {
                    Some(next) if best.is_none_or(|best| next.0 <= best.0) => best = Some(next),
                    _ => break,
                }
            }
            best.filter(|&(level, _)| level <= pass.highest_level(lost))
        };
        let sharp = || rule(&survey.sharp_disc(&chart.disc(RADII[0]))?, &|x| survey.sharp_disc(x));
        let Some((level, error)) = rule(first, &|x| survey.disc(x).ok()).or_else(sharp) else {
            return Ok(false);
        };
        let wanted = (most.min(size) / tolerance).log2().clamp(32.0, pass.bits.into()) as u32;
        let mut prec = (wanted + 24 + self.depth()).min(program.prec);
        let (value, size) = pass.quadrature(level, |t| {
            loop {
                // In the logarithmic variable the node itself is only as good as the precision.
                let before = prec;
                let (x, slope) = chart.at(t, prec + 32);
                match program.sample(&x, branch, &slope, tolerance, &mut prec) {
                    Err(Halt::Precision(_) | Halt::Cancellation(_))
                        if chart.logarithmic && before < program.prec =>
                    {
                        prec = (2 * before).min(program.prec)
                    }
                    sample => break sample,
                }
            }
        })?;
        // f is within `error` of a polynomial of degree n, and by Nikolskii's inequality the integral
        // of the size of that is at least 2 / (n + 1)^2 of its largest value, which is above size / 2.
        let weight = (size / Mag::pow2(2 * i64::from(level) + 2)).less(error.mul_pow2(2));
        pass.least_weight = pass.least_weight.max(weight);
        pass.accept(&value.widened(error), size);
        pass.report(Some(&self.lo), Some(&self.hi), || {
            let variable = if chart.logarithmic { " in the variable log|x|" } else { "" };
            format!("Clenshaw-Curtis{variable}, {} nodes", (1 << level) + 1)
        });
        Ok(true)
    }
}
