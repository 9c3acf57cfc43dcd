//! Where a step of the program reaches a level: the poles, branch points, kinks and jumps.
//!
//! Schröder's iteration, which is quadratic at any multiplicity m, finds a zero and m. Newton's on
//! the (m-1)th derivative then takes it to full precision. Nothing here needs to find every zero:
//! a segment that still holds one cannot be proved analytic, and so comes back.

use super::Halt;
use super::analytic::{Obstacle, Survey};
use super::program::Program;
use crate::number::{Ball, Interval, Mag};
use crate::series::Jet;

const MOST_ITERATIONS: usize = 12;
const HIGHEST_MULTIPLICITY: usize = 40;

/// A point at which the integrand may be singular.
pub(crate) enum Zero {
    Low,
    High,
    Inside(Ball),
}

impl Obstacle {
    /// A zero in `lo..hi`, if one is within easy reach. An error if the step is lost to
    /// cancellation at an end, so that it may only seem to vanish there.
    pub fn locate(
        &self,
        survey: &Survey<'_>,
        lo: &Ball,
        hi: &Ball,
        prec: u32,
    ) -> Result<Option<Zero>, Halt> {
        let outside =
            |range: &Interval| range.lo > *self.level.mid() || range.hi < *self.level.mid();
        if !self.level.is_finite() || survey.ranges[self.step].as_ref().is_some_and(outside) {
            return Ok(None);
        }
        let search = Search { program: survey.program, obstacle: self };
        let vanishes = |x: &Ball| search.vanishes(x, (hi - lo).mag(), prec);
        if vanishes(lo)? {
            return Ok(Some(Zero::Low));
        }
        if vanishes(hi)? {
            return Ok(Some(Zero::High));
        }
        let origin = Ball::zero(survey.program.prec);
        let zero = match lo.is_negative() && hi.is_positive() && vanishes(&origin)? {
            true => Some(origin),
            false => search.iterate(lo, hi, prec),
        };
        Ok(zero
            .filter(|zero| (zero - lo).is_positive() && (hi - zero).is_positive())
            .map(Zero::Inside))
    }
}

struct Search<'a> {
    program: &'a Program,
    obstacle: &'a Obstacle,
}

impl Search<'_> {
    fn jet(&self, x: &Ball, n: usize) -> Jet {
        let mut jet = self.program.jet(self.obstacle.step, &self.program.values(x), n);
        jet.0[0] = &jet.0[0] - &self.obstacle.level;
        jet
    }

    /// A zero is believed if nothing can be hidden in it, or if within `width` the step rises far
    /// above its rounding errors.
    fn vanishes(&self, x: &Ball, width: Mag, prec: u32) -> Result<bool, Halt> {
        let (program, Obstacle { step, level }) = (self.program, self.obstacle);
        let at = |prec: u32| {
            let values = program.values(&x.with_prec(prec));
            let gap = &values[*step] - level;
            (gap.is_finite() && gap.contains_zero()).then_some((values, gap))
        };
        let Some((values, gap)) = at(prec).and_then(|_| at(program.prec)) else { return Ok(false) };
        let noise = gap.rad().mul_pow2((program.prec / 4).into());
        let rises = |terms: usize| {
            let jet = program.jet(*step, &values, terms);
            (1..terms).any(|k| jet.get(k).least() * width.powi(k as u64) > noise)
        };
        match gap.is_zero() || program.decides(*step, &values) || rises(2) || rises(9) {
            true => Ok(true),
            false => Err(program.cancels_near(x)),
        }
    }

    fn iterate(&self, lo: &Ball, hi: &Ball, prec: u32) -> Option<Ball> {
        let prec = (prec + 128).min(self.program.prec);
        let (centre, width) = ((lo + hi).mul_pow2(-1), (hi - lo).mag());
        let mut x = Ball::exact(centre.with_prec(prec).into_mid());
        let mut estimate = None;
        for _ in 0..MOST_ITERATIONS {
            let g = self.jet(&x, 3);
            if g.0[0].is_finite() && g.0[0].contains_zero() {
                break;
            }
            let square = g.get(1).square();
            let ratio = &square / &(&square - &(&g.0[0] * &g.get(2)).mul_pow2(1));
            let step = &(&g.0[0] / &g.get(1)) * &ratio;
            x = Ball::exact((&x - &step).into_mid());
            if !step.is_finite() || (&x - &centre).mag() > width {
                return None;
            }
            estimate = Some((ratio.to_f64().round(), step.mag()));
            if step.mag() < width.mul_pow2(-24) {
                break;
            }
        }
        let multiplicity = match estimate {
            Some((m, step)) if step < width.mul_pow2(-4) => m as usize,
            _ => self.jet(&x, HIGHEST_MULTIPLICITY).0.iter().position(|c| !c.contains_zero())?,
        };
        (1..HIGHEST_MULTIPLICITY)
            .contains(&multiplicity)
            .then(|| self.polish(x, multiplicity, width))?
    }

    fn polish(&self, mut x: Ball, m: usize, width: Mag) -> Option<Ball> {
        let full = self.program.prec;
        let mut last = width;
        loop {
            let g = self.jet(&x, m + 1);
            let step = (&g.get(m - 1) / &g.get(m)).div_i64(m as i64);
            if step.contains_zero() || step.mag() < Mag::rounding(x.mid()).mul_pow2(2) {
                // As good as this precision allows: the lower derivatives must vanish here too.
                let zero = x.clone().widened(step.mag().mul_pow2(1));
                let g = self.jet(&zero, m + 1);
                let simple =
                    (g.get(m).accuracy() > 4.0) && (0..m).all(|k| g.get(k).contains_zero());
                if !simple || x.prec() >= full {
                    return simple.then(|| tidied(zero));
                }
                (x, last) = (x.with_prec((2 * x.prec()).min(full)), width);
                continue;
            }
            if step.mag() > last.mul_pow2(-1) {
                return None;
            }
            (x, last) = (Ball::exact((&x - &step).into_mid()), step.mag());
        }
    }
}

/// A point that cannot be told from a double is that double.
pub(crate) fn tidied(point: Ball) -> Ball {
    let double = Ball::from_f64(point.to_f64(), point.prec());
    if double.is_finite() && (&point - &double).contains_zero() { double } else { point }
}
