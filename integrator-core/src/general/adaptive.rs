//! One pass over the range: the parts still to do, largest possible contribution first.
//!
//! A part is a segment or a singular end. The tolerance follows the size of what has been
//! integrated so far, and a part is dropped only when a bound on f shows it to be below that.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::clenshaw::Rules;
use super::end::SingularEnd;
use super::forecast::{ALLOWANCE, Schedule, overrun};
use super::program::Program;
use super::segment::Segment;
use super::side::Side;
use super::{Halt, shown};
use crate::number::{Ball, Mag};
use crate::series::{Term, combine};
use crate::{Error, ErrorKind, Limit, limits};

/// Below this everything is negligible; it is near the end of MPFR's exponents.
const LEAST_TOLERANCE_EXPONENT: i64 = -(1 << 29);

/// A window of fewer parts than this says little of what a long range costs.
const FEW_PARTS: usize = 8;

/// A long range may be cut more luckily than a window, and then takes this share of the work.
const LUCKY: f64 = 0.7;

const TOO_BUSY: &str =
    "it may oscillate, jump or cancel too much there: try a shorter range or fewer digits";

pub(crate) enum Part {
    Segment(Segment),
    End(SingularEnd),
}

impl Part {
    fn describe(&self, program: &Program) -> String {
        match self {
            Part::Segment(segment) => format!("near {}", program.place(&segment.lo)),
            Part::End(end) => end.side.describe(program),
        }
    }
}

fn over_budget(place: &str) -> Error {
    let message =
        format!("the work limit was reached, with the integrand still unresolved {place}");
    Error::accuracy(message).with_help(TOO_BUSY)
}

struct Queued {
    size: Mag,
    /// Among parts that have no bound yet, the oldest goes first.
    age: usize,
    part: Part,
}

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        self.size.partial_cmp(&other.size).unwrap_or(Ordering::Equal).then(other.age.cmp(&self.age))
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.age == other.age
    }
}

impl Eq for Queued {}

pub(crate) struct Pass<'a> {
    pub program: &'a Program,
    /// Each part is wanted to this many bits of the integral of |f|.
    pub bits: u32,
    pub rules: Rules,
    /// The limits of the whole range; `None` is infinite.
    limits: [Option<Ball>; 2],
    pub principal_value: bool,
    /// An error below this never matters.
    pub least_tolerance: Mag,
    queue: BinaryHeap<Queued>,
    count: usize,
    sum: Ball,
    /// The integral of |f| over the largest part so far.
    scale: Mag,
    /// A proved lower bound on the integral of |f|.
    pub least_weight: Mag,
    /// The size of the terms where f is zero by an identity. It stands in for a scale of zero.
    pub noise: Mag,
    /// At each pole, the divergent terms that the other side has yet to cancel, and the complaint
    /// if it does not.
    poles: Vec<Pole>,
    /// What was done where, if that is wanted.
    pub trace: Option<Vec<(f64, String)>>,
}

type Pole = (Ball, Vec<Term>, Error);

/// What a pass hands from one stretch of its range to the next.
pub(crate) struct Tally {
    rules: Rules,
    sum: Ball,
    scale: Mag,
    pub least_weight: Mag,
    pub noise: Mag,
    poles: Vec<Pole>,
    pub trace: Option<Vec<(f64, String)>>,
}

impl Tally {
    pub fn total(&self) -> Result<Ball, Halt> {
        total(&self.sum, &self.poles)
    }
}

fn total(sum: &Ball, poles: &[Pole]) -> Result<Ball, Halt> {
    match poles.iter().find(|(_, terms, _)| !terms.is_empty()) {
        Some((.., error)) => Err(error.clone().into()),
        None => Ok(sum.clone()),
    }
}

/// A limit as a ball; `None` is infinite.
pub(crate) fn limit_value(limit: &Limit, prec: u32) -> crate::Result<Option<Ball>> {
    match limit {
        Limit::Finite(value) => Ok(Some(value.scalar(prec)?.to_ball(prec))),
        _ => Ok(None),
    }
}

/// The range between two limits as a finite segment, and the sides at infinity with the k at which
/// each takes over.
pub(crate) fn split_tails(limits: &[Option<Ball>; 2], prec: u32) -> (Ball, Ball, Vec<(Side, i64)>) {
    let k = limits.iter().flatten().map(|x| x.mag().log2()).fold(0.0, f64::max) as i64 + 2;
    let mut tails = Vec::new();
    let mut edge = |limit: &Option<Ball>, direction| {
        limit.clone().unwrap_or_else(|| {
            let side = Side { point: None, direction };
            tails.push((side.clone(), k));
            side.edge(k, prec)
        })
    };
    (edge(&limits[0], -1), edge(&limits[1], 1), tails)
}

impl<'a> Pass<'a> {
    pub fn new(program: &'a Program, limits: [Option<Ball>; 2], bits: u32) -> Pass<'a> {
        Pass {
            program,
            bits,
            rules: Rules::new(program.prec, bits + 32),
            limits,
            principal_value: false,
            least_tolerance: Mag::pow2(LEAST_TOLERANCE_EXPONENT),
            queue: BinaryHeap::new(),
            count: 0,
            sum: Ball::zero(bits + 64),
            scale: Mag::ZERO,
            least_weight: Mag::ZERO,
            noise: Mag::ZERO,
            poles: Vec::new(),
            trace: None,
        }
    }

    /// Goes on from the stretches before, which had other programs of the same precision.
    pub fn resume(&mut self, tally: Tally) {
        Tally {
            rules: self.rules,
            sum: self.sum,
            scale: self.scale,
            least_weight: self.least_weight,
            noise: self.noise,
            poles: self.poles,
            trace: self.trace,
        } = tally;
    }

    pub fn into_tally(self) -> Tally {
        let Pass { rules, sum, scale, least_weight, noise, poles, trace, .. } = self;
        Tally { rules, sum, scale, least_weight, noise, poles, trace }
    }

    pub fn run(&mut self) -> Result<Ball, Halt> {
        self.cover(&self.limits.clone())?;
        total(&self.sum, &self.poles)
    }

    /// Adds the integral over a part of the range.
    pub fn cover(&mut self, ends: &[Option<Ball>; 2]) -> Result<(), Halt> {
        let (lo, hi, tails) = split_tails(ends, self.program.prec);
        self.push_segment(lo, hi, 0);
        tails
            .into_iter()
            .for_each(|(side, k)| self.push(Mag::INFINITY, Part::End(SingularEnd::new(side, k))));
        let mut schedule = Schedule::SOON;
        while let Some(Queued { size, part, .. }) = self.queue.pop() {
            if self.program.meter.is_exhausted() || self.queue.len() > limits::GENERAL_PARTS {
                return Err(over_budget(&part.describe(self.program)).into());
            }
            match part {
                Part::Segment(segment) => segment.advance(self, size)?,
                Part::End(end) => end.advance(self)?,
            }
            if schedule.is_due(self.program) {
                self.foresee()?;
            }
        }
        Ok(())
    }

    /// An error if the segments that wait are sure to pass the limit on work, or a sample of them
    /// shows that there is no value.
    fn foresee(&mut self) -> Result<(), Error> {
        // The scale can only grow, and spare work; this is as far as it is likely to.
        let sizes = self.queue.iter().map(|queued| queued.size).filter(|size| size.is_finite());
        let scale = sizes.fold(self.scale, Mag::max);
        let segments = self.queue.iter().filter_map(|queued| match &queued.part {
            Part::Segment(segment) => Some((&segment.lo, &segment.hi)),
            Part::End(_) => None,
        });
        let (program, negligible) = (self.program, self.tolerance(scale));
        let mut fault = None;
        let cost = |lo, hi| {
            let mut window = Pass {
                principal_value: self.principal_value,
                least_tolerance: self.least_tolerance,
                scale,
                ..Pass::new(program, [Some(lo), Some(hi)], self.bits)
            };
            std::mem::swap(&mut window.rules, &mut self.rules);
            let (outcome, work) = program.meter.rehearse(ALLOWANCE, || window.run());
            std::mem::swap(&mut window.rules, &mut self.rules);
            match outcome {
                Err(Halt::Error(error))
                    if matches!(error.kind(), ErrorKind::Diverges | ErrorKind::NotReal) =>
                {
                    fault.get_or_insert(error);
                    Some(0.0)
                }
                // Any other fault may not arise in the real work.
                Err(_) if work <= ALLOWANCE => Some(0.0),
                _ => (window.count >= FEW_PARTS).then_some(LUCKY * work),
            }
        };
        let place = overrun(program, segments, negligible, cost);
        fault.map_or(Ok(()), Err)?;
        place.map_or(Ok(()), |x| {
            let place = program.place(&x);
            let message =
                format!("the work limit would be passed, by stretches such as that near {place}");
            Err(Error::accuracy(message).with_help(TOO_BUSY))
        })
    }

    pub fn push(&mut self, size: Mag, part: Part) {
        self.count += 1;
        self.queue.push(Queued { size, age: self.count, part });
    }

    /// Adds the segment from `lo` to `hi`, whose neighbourhood has needed `prec` bits.
    pub fn push_segment(&mut self, lo: Ball, hi: Ball, prec: u32) {
        let segment = Segment::new(self.program, lo, hi, prec.max(self.bits + 16));
        self.push(segment.bound(self.program), Part::Segment(segment));
    }

    /// The error allowed in a part whose own size is at least `size`.
    pub fn tolerance(&self, size: Mag) -> Mag {
        let scale =
            Some(self.scale.max(size)).filter(|scale| !scale.is_zero()).unwrap_or(self.noise);
        scale.mul_pow2(-i64::from(self.bits)).max(self.least_tolerance)
    }

    /// Whether any part so far was told from zero.
    pub fn has_scale(&self) -> bool {
        !self.scale.is_zero()
    }

    /// Whether a part whose integral is at most `size` can be dropped.
    pub fn is_negligible(&self, size: Mag) -> bool {
        size <= if self.has_scale() { self.tolerance(Mag::ZERO) } else { self.least_tolerance }
    }

    /// Adds a finished part, over which the integral of |f| is about `size`.
    pub fn accept(&mut self, value: &Ball, size: Mag) {
        self.sum = &self.sum + &value.with_prec(self.sum.prec());
        self.scale = self.scale.max(size);
        self.least_weight = self.least_weight.max(value.least());
    }

    /// Records the `method` used from `lo` to `hi`.
    pub fn report(
        &mut self,
        lo: Option<&Ball>,
        hi: Option<&Ball>,
        method: impl FnOnce() -> String,
    ) {
        if let Some(lines) = &mut self.trace {
            let (from, to) = (lo.map_or("-inf".into(), shown), hi.map_or("inf".into(), shown));
            lines.push((
                lo.map_or(f64::NEG_INFINITY, Ball::to_f64),
                format!("[{from}, {to}]: {}", method()),
            ));
        }
    }

    pub fn is_inside(&self, point: &Ball) -> bool {
        self.limits.iter().flatten().all(|limit| !(limit - point).contains_zero())
    }

    /// Deals with the `terms` that diverge on one `side`, for this `reason`: an error, unless the
    /// other side may cancel them in a principal value.
    pub fn diverges(
        &mut self,
        side: &Side,
        terms: Option<Vec<Term>>,
        reason: &str,
        odd_pole: bool,
    ) -> Result<(), Error> {
        let error = Error::new(ErrorKind::Diverges, format!("the integral diverges: {reason}"));
        let point = side.point.as_ref().filter(|point| self.is_inside(point));
        let refusal = "there is no principal value at such a point";
        let (point, mut terms) = match (self.principal_value, point, terms) {
            (true, Some(point), Some(terms)) => (point, terms),
            (true, ..) if side.point.is_some() => return Err(error.with_help(refusal)),
            (false, Some(_), Some(_)) if odd_pole => {
                return Err(error.with_help("add --pv for the Cauchy principal value"));
            }
            _ => return Err(error),
        };
        match self.poles.iter_mut().find(|(other, ..)| (other - point).contains_zero()) {
            Some((_, left, _)) => {
                left.append(&mut terms);
                combine(left);
            }
            None => self.poles.push((point.clone(), terms, error.with_help(refusal))),
        }
        Ok(())
    }

    /// The integral over [-1, 1] by the rule of this `level`, and roughly that of the absolute value.
    pub fn quadrature(
        &mut self,
        level: u32,
        mut f: impl FnMut(&Ball) -> Result<Ball, Halt>,
    ) -> Result<(Ball, Mag), Halt> {
        self.rules.rule(level).try_fold(
            (Ball::zero(64), Mag::ZERO),
            |(sum, size), (node, weight)| {
                let term = weight * &f(node)?;
                Ok((&sum + &term, size + term.least()))
            },
        )
    }

    /// Past this level, two halves cost less than the whole, if f loses `lost` bits to cancellation.
    pub fn highest_level(&self, lost: u32) -> u32 {
        let bits = self.bits + lost;
        (bits + bits / 8).ilog2() + 1
    }
}

impl Program {
    /// `factor` times f(x) to within `tolerance`, however much f cancels. `prec` rises as needed.
    pub fn sample(
        &self,
        x: &Ball,
        branch: Option<&[Ball]>,
        factor: &Ball,
        tolerance: Mag,
        prec: &mut u32,
    ) -> Result<Ball, Halt> {
        if self.meter.is_exhausted() {
            return Err(over_budget(&format!("near {}", self.place(x))).into());
        }
        let good = |value: &Ball| value.rad() * factor.mag() <= tolerance;
        let value = self.value_until(x, branch, prec, good);
        match good(&value) {
            true => Ok(&value * &factor.with_prec(*prec + 16)),
            false if value.is_finite() => Err(self.cancels_near(x)),
            false => Err(Halt::Precision(format!("near {}", self.place(x)))),
        }
    }
}
