//! The proof that f is analytic around a segment, with a bound on it; or what stands in the way.
//!
//! The program runs on discs. A kink or a jump needs to be absent only from the real segment: the
//! branch taken there continues to the whole disc. Where a sum cancels, as `x - sin x` does near
//! 0, adding radii overstates its range; then a Taylor polynomial with a bound on the next
//! coefficient takes their place.

use super::program::{Program, Step};
use crate::functions::{Outline, Singular};
use crate::number::{Ball, Disc, Interval, Mag};
use crate::{Error, Result};

/// Terms of the Taylor polynomial that bounds a sum that cancels.
const SHARP_ORDER: usize = 10;

/// Terms of that which bounds the logarithm of a product.
const LOG_ORDER: usize = 12;

/// What is known of every step on a real segment.
pub(crate) struct Survey<'a> {
    pub program: &'a Program,
    /// The values at the centre.
    pub centres: Vec<Ball>,
    pub ranges: Vec<Option<Interval>>,
}

/// A step that may reach a level at which a later one is not analytic.
#[derive(Clone, Debug)]
pub(crate) struct Obstacle {
    pub step: usize,
    pub level: Ball,
}

impl Program {
    /// The operand whose value decides whether a `step` is analytic.
    pub(super) fn guard(&self, step: Step) -> Option<usize> {
        match step {
            Step::Var | Step::Const(_) | Step::Neg(_) | Step::Add(..) | Step::Mul(..) => None,
            Step::Powi(u, n) => (n < 0).then_some(u),
            Step::Pow(u, _) | Step::Abs(u) | Step::Sign(u) | Step::Floor(u) => Some(u),
            Step::Max { gap: u, .. } | Step::Select { guard: u, .. } => Some(u),
            Step::Call(function, u) => match self.functions[function].outline().singular {
                Singular::Nowhere | Singular::OffTheLine => None,
                Singular::BranchAtZero | Singular::GammaPoles => Some(u),
            },
        }
    }
}

impl<'a> Survey<'a> {
    /// Surveys `lo..hi` about `centre`, raising `prec` until no guard is lost to cancellation.
    pub fn new(
        program: &'a Program,
        lo: &Ball,
        hi: &Ball,
        centre: &Ball,
        prec: &mut u32,
    ) -> Survey<'a> {
        let mut trial = *prec;
        let centres = loop {
            let values = program.values(&centre.with_prec(trial));
            let mut guards = program.steps.iter().filter_map(|&step| program.guard(step));
            if guards.all(|u| values[u].accuracy() >= 32.0) {
                *prec = trial;
                break values;
            }
            // A guard that is zero at this very point says nothing about the precision needed nearby.
            if trial >= program.prec {
                break values;
            }
            trial = (2 * trial).min(program.prec);
        };
        Survey { program, centres, ranges: program.ranges(&Interval::spanning(lo, hi, *prec)) }
    }

    /// An error if f has no real value at `centre`, or divides by zero throughout.
    pub fn check_real(&self, centre: &Ball) -> Result<()> {
        let vanishes =
            |u: usize| self.ranges[u].as_ref().is_some_and(|range| range.sign() == Some(0));
        let is_undefined = |(step, value): (&Step, &Ball)| {
            self.program.guard(*step).is_some_and(vanishes) && !value.is_finite()
        };
        let undefined = || self.program.steps.iter().zip(&self.centres).position(is_undefined);
        let fault = self.program.first_not_real(&self.centres).or_else(undefined);
        let error = |step| -> Error {
            self.program.not_real(step, &format!("at {}", self.program.place(centre)))
        };
        fault.map(error).map_or(Ok(()), Err)
    }

    /// The discs of all steps, as the variable runs over `x`.
    pub fn discs(&self, x: &Disc) -> Result<Vec<Disc>, Obstacle> {
        self.run(x, false).or_else(|obstacle| match (0..=obstacle.step).any(|i| self.cancels(i)) {
            true => self.run(x, true),
            false => Err(obstacle),
        })
    }

    /// The disc of f.
    pub fn disc(&self, x: &Disc) -> Result<Disc, Obstacle> {
        let mut discs = self.discs(x)?;
        let turn = self.has_opposed_factors(&discs).then(|| self.turn_by_logarithm(x)).flatten();
        let disc = discs.swap_remove(self.centres.len() - 1);
        Ok(match turn {
            Some(turn) => Disc::new(disc.centre, disc.reach, disc.turn.min(turn)),
            None => disc,
        })
    }

    /// Whether a vast factor meets a tiny one, as in exp(x) log(1 + exp(-x)). Their turns are added,
    /// though they mostly cancel.
    fn has_opposed_factors(&self, discs: &[Disc]) -> bool {
        const VAST: f64 = 128.0;
        let size = |u: usize| {
            if discs[u].turn > Mag::pow2(-1) { discs[u].centre.mag().log2() } else { 0.0 }
        };
        let are_opposed = |u: f64, v: f64| u.max(v) > VAST && (u + v).abs() < u.max(v) / 4.0;
        let is_opposed =
            |step: &Step| matches!(*step, Step::Mul(u, v) if are_opposed(size(u), size(v)));
        discs[discs.len() - 1].has_no_zero() && self.program.steps.iter().any(is_opposed)
    }

    /// The turn of f from the Taylor series of log f, with Cauchy's bound from a disc four times as wide.
    fn turn_by_logarithm(&self, x: &Disc) -> Option<Mag> {
        let program = self.program;
        let centre = &self.centres[program.steps.iter().position(|step| *step == Step::Var)?];
        let radius = x.reach + centre.rad();
        let wide =
            self.run(&Disc::within(centre.clone(), radius.mul_pow2(2) + centre.rad()), false);
        let outer = wide.ok()?.pop().filter(Disc::has_no_zero)?.turn.mul_pow2(1);
        let lost = (outer.log2().clamp(0.0, 64.0) * LOG_ORDER as f64) as u32;
        let centre = Ball::exact(centre.mid().clone()).with_prec(centre.prec() + lost);
        let values = program.values(&centre);
        let jet = program.jet(values.len() - 1, &values, LOG_ORDER);
        let log = jet.integral(Ball::zero(64), &jet.recip(LOG_ORDER), LOG_ORDER);
        let polynomial = log.0.iter().rev().fold(Mag::ZERO, |sum, c| sum * radius + c.mag());
        // From the middle of the centre's ball, to the centre and to any other point.
        Some((polynomial + outer.mul_pow2(1 - 2 * LOG_ORDER as i64)).mul_pow2(1))
    }

    /// The disc of f with Taylor polynomials for the sums that cancel, if there are any.
    pub fn sharp_disc(&self, x: &Disc) -> Option<Disc> {
        (0..self.centres.len()).any(|i| self.cancels(i)).then(|| self.run(x, true).ok()?.pop())?
    }

    /// Whether `step` is a sum much smaller than its terms, both of which vary or one of which curves.
    pub fn cancels(&self, step: usize) -> bool {
        let Step::Add(u, v) = self.program.steps[step] else { return false };
        let plain = |mut w: usize| {
            if let Step::Neg(inner) = self.program.steps[w] {
                w = inner;
            }
            matches!(self.program.steps[w], Step::Var | Step::Const(_))
        };
        !(plain(u) && plain(v)) && self.centres[step].mag().mul_pow2(3) < self.centres[u].mag()
    }

    pub fn run(&self, x: &Disc, sharp: bool) -> Result<Vec<Disc>, Obstacle> {
        let program = self.program;
        program.meter.spend(4.0 * program.steps.len() as f64);
        let mut discs: Vec<Disc> = Vec::with_capacity(program.steps.len());
        let (mut narrow, mut wide) = (Vec::new(), Vec::new());
        for (i, &step) in program.steps.iter().enumerate() {
            let mut disc = self.step(i, x, &discs).ok_or_else(|| self.obstacle(step, i, &discs))?;
            if let Some(small) = program.small[i] {
                disc = small.sharpen(disc, &discs);
            }
            if sharp && self.cancels(i) && disc.turn > Mag::pow2(-2) {
                for j in narrow.len()..=i {
                    let around = discs.get(j).unwrap_or(&disc).ball();
                    program.push_jet(
                        &mut narrow,
                        self.centres[j].clone(),
                        &self.centres,
                        SHARP_ORDER,
                    );
                    program.push_jet(&mut wide, around, &self.centres, SHARP_ORDER + 1);
                }
                let last = wide[i].get(SHARP_ORDER).mag();
                let horner = |sum: Mag, k: usize| sum * x.reach + narrow[i].get(k).mag();
                let reach = (1..SHARP_ORDER).rev().fold(last, horner) * x.reach;
                disc = Disc::new(disc.centre, disc.reach.min(reach), disc.turn);
                wide[i].0[0] = disc.ball();
            }
            discs.push(disc);
        }
        Ok(discs)
    }

    fn step(&self, i: usize, x: &Disc, discs: &[Disc]) -> Option<Disc> {
        let value = self.centres[i].clone();
        let is_constant =
            |u: usize| self.ranges[u].as_ref().is_some_and(|range| range.lo == range.hi);
        // Which way `u` leans on the whole real segment.
        let is_positive = |u: usize| match &self.ranges[u] {
            Some(range) if range.lo >= 0 => Some(true),
            Some(range) if range.hi <= 0 => Some(false),
            _ if discs[u].bound().is_zero() => Some(true),
            _ => discs[u].has_no_zero().then(|| discs[u].centre.is_positive()),
        };
        let step = self.program.steps[i];
        let singular = matches!(step, Step::Powi(_, ..0)) || self.program.radicand(step).is_some();
        if let Some(u) = self.program.guard(step).filter(|_| singular)
            && !discs[u].has_no_zero()
        {
            return (discs[u].bound().is_zero() && value.is_finite())
                .then(|| Disc::constant(value));
        }
        Some(match step {
            Step::Var => Disc::new(value, x.reach, x.turn),
            Step::Const(_) => Disc::constant(value),
            Step::Neg(u) => discs[u].about(value),
            Step::Add(u, v) => discs[u].add(&discs[v], value),
            Step::Mul(u, v) => discs[u].mul(&discs[v], value),
            Step::Powi(u, n) => discs[u].powi(n, value),
            Step::Pow(u, c) => discs[u].pow(self.program.constants[c].ball.mag(), value),
            Step::Call(function, u) => {
                let function = &self.program.functions[function];
                let entire = matches!(
                    function.outline().singular,
                    Singular::Nowhere | Singular::BranchAtZero
                );
                Some(function.image_about(&discs[u], value))
                    .filter(|disc| entire || disc.turn.min(disc.reach).is_finite())?
            }
            Step::Abs(u) => is_positive(u).map(|_| discs[u].about(value))?,
            Step::Max { left, right, gap } => {
                discs[if is_positive(gap)? { left } else { right }].about(value)
            }
            // An analytic guard that is not negative, and is positive somewhere, has isolated zeros.
            Step::Select { guard, above, below } => {
                let centre = &self.centres[guard];
                let is_above = *centre.mid() > 0;
                let never_above = discs[guard].bound().is_zero()
                    || self.ranges[guard].as_ref().is_some_and(|range| range.hi <= 0)
                    || is_positive(guard) == Some(false);
                match is_above {
                    true if centre.is_positive() && is_positive(guard)? => {
                        discs[above].about(value)
                    }
                    false if never_above => discs[below].about(value),
                    _ => return None,
                }
            }
            Step::Sign(u)
                if is_constant(i) || discs[u].has_no_zero() || discs[u].bound().is_zero() =>
            {
                Disc::constant(value)
            }
            Step::Floor(u) if is_constant(i) || discs[u].ball().floor().rad().is_zero() => {
                Disc::constant(value)
            }
            Step::Sign(_) | Step::Floor(_) => return None,
        })
    }

    fn obstacle(&self, step: Step, index: usize, discs: &[Disc]) -> Obstacle {
        let prec = self.program.prec;
        let Some(u) = self.program.guard(step) else {
            return Obstacle { step: index, level: Ball::unknown(prec) };
        };
        let has_poles = self.program.operand_if(step, Singular::GammaPoles).is_some();
        if step != Step::Floor(u) && !has_poles {
            return Obstacle { step: self.vanishing_factor(u, discs), level: Ball::zero(prec) };
        }
        let mut level = self.centres[u].mid().clone().round();
        if let Some(range) = &self.ranges[u] {
            level = level.max(&range.lo.clone().ceil()).min(&range.hi.clone().floor());
        }
        let level = if has_poles && level > 0 { Ball::zero(prec) } else { Ball::exact(level) };
        Obstacle { step: u, level }
    }

    /// The simplest step whose zeros account for those that `step` may have.
    pub fn vanishing_factor(&self, step: usize, discs: &[Disc]) -> usize {
        let may_vanish = |u: usize| {
            !discs[u].has_no_zero()
                && self.ranges[u].as_ref().is_none_or(|range| range.sign().is_none())
        };
        let keeps_sign = |outline: Outline| outline.odd && outline.half_period.is_none();
        let factor = match self.program.steps[step] {
            Step::Neg(u) | Step::Abs(u) | Step::Powi(u, 1..) => u,
            Step::Call(function, u) if keeps_sign(self.program.functions[function].outline()) => u,
            Step::Select { guard, above, .. } if *self.centres[guard].mid() > 0 => above,
            Step::Select { below, .. } => below,
            Step::Mul(u, _) if may_vanish(u) => u,
            Step::Mul(_, v) if may_vanish(v) => v,
            _ => return step,
        };
        self.vanishing_factor(factor, discs)
    }
}
