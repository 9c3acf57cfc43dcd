//! A singular end: the zone between a singular point, or infinity, and the ordinary segments.
//!
//! The zone shrinks until f has a series on it, which decides convergence. Then, as in Geddes's
//! paper, a [`transform`](super::transform) that makes f analytic is tried. Failing that, the series
//! is integrated directly, on a zone so small that its remainder is negligible.

use super::Halt;
use super::adaptive::{Part, Pass};
use super::side::{Side, Verdict};
use super::transform::analytic_root;
use crate::Error;
use crate::algebra::poly::Field;
use crate::functions::Singular;
use crate::number::{Ball, Mag, exp_above};
use crate::series::{Fail, Series, Term, integrate_terms};

/// Enough terms to decide convergence, as a rule.
pub(crate) const FIRST_ORDER: usize = 6;

/// How often a zone may shrink in search of a series, and how often where none seems to exist.
const MOST_ATTEMPTS: i64 = 80;
const MOST_HOPELESS_ATTEMPTS: i64 = 16;

/// After this many attempts, the search no longer waits its turn.
const PATIENCE: i64 = 8;

/// The largest k for a zone that starts at 2^k.
const DEEPEST: i64 = 1 << 24;

pub(crate) struct SingularEnd {
    pub side: Side,
    /// The zone starts at X = 2^k.
    pub k: i64,
    pub order: usize,
    /// The series of f |dx / d log X|.
    series: Option<Series>,
    /// How often the zone has shrunk in the present stage, and how often for want of any series.
    attempts: i64,
    hopeless: i64,
}

/// By how many binades a zone shrinks after so many `attempts` to find a series; `None` to give up.
pub(crate) fn search_stride(attempts: i64, hopeless: i64) -> Option<i64> {
    (attempts < MOST_ATTEMPTS && hopeless < MOST_HOPELESS_ATTEMPTS)
        .then_some(1 + attempts * attempts / 32)
}

impl SingularEnd {
    pub fn new(side: Side, k: i64) -> SingularEnd {
        SingularEnd { side, k, order: FIRST_ORDER, series: None, attempts: 0, hopeless: 0 }
    }

    /// Takes one step: finds the series, finishes, or gives some of the zone to a segment.
    pub fn advance(mut self, pass: &mut Pass<'_>) -> Result<(), Halt> {
        let Some(series) = self.series.take() else { return self.search(pass) };
        let edge = Ball::from_i64(1, 64).mul_pow2(self.k as i32);
        let size = series.at(&edge).least();
        let tolerance = pass.tolerance(size);
        let rest = |k: i64| series.rest_integral(k);
        let is_plain = |term: &Term| !term.oscillates() && !term.monomial.is_exponential();
        let longest = 1 << self.attempts.min(24);
        let stride = if rest(self.k) > tolerance {
            if self.transform(pass, &series, tolerance)? {
                return Ok(());
            }
            if self.attempts > 2 && self.is_endless(pass, &series, tolerance) {
                return Err(self.stuck(pass, "oscillates in a way that no series follows, and falls too slowly to be cut off").into());
            }
            // The first stride, of those allowed, that makes the remainder negligible.
            let strides = std::iter::successors(Some(1), |s| Some(s + 1 + s / 16))
                .take_while(|&s| s < longest);
            strides.into_iter().find(|s| rest(self.k + s) <= tolerance).unwrap_or(longest)
        } else if let Some(stride) = self.fading_stride(&series, tolerance) {
            stride
        } else {
            let value = integrate_terms(
                &pass.program.meter,
                &series.terms,
                self.k,
                tolerance,
                pass.bits + 64,
            );
            if value.rad() <= tolerance.mul_pow2(12) {
                self.report(pass, || {
                    format!("series of {} terms, integrated directly", series.terms.len())
                });
                pass.accept(&value.clone().widened(rest(self.k)), size.max(value.least()));
                return Ok(());
            }
            if series.terms.iter().all(is_plain) { longest } else { 1 }
        };
        self.shrink(pass, stride)?;
        self.requeue(pass, series);
        Ok(())
    }

    /// The binades within which waves under an exponential fade away, if they are few by then.
    /// Quadrature is far quicker on those than integration by parts.
    fn fading_stride(&self, series: &Series, tolerance: Mag) -> Option<i64> {
        const MOST_BINADES: i64 = 256;
        const MOST_RADIANS: i64 = 10;
        series.terms.first().filter(|term| term.monomial.is_exponential())?;
        let waves: Vec<&Term> = series.terms.iter().filter(|term| term.oscillates()).collect();
        let has_faded = |stride: &i64| {
            waves.iter().all(|term| term.integral_bound(self.k + stride) <= tolerance)
        };
        let stride = (0..MOST_BINADES).find(has_faded).filter(|&stride| stride > 0)?;
        let edge = Ball::from_i64(1, 64).mul_pow2((self.k + stride) as i32);
        waves
            .iter()
            .all(|term| term.phase.at(&edge).mag() < Mag::pow2(MOST_RADIANS))
            .then_some(stride)
    }

    /// Whether a remainder that more terms cannot improve stays above the `tolerance` for longer
    /// than any budget could follow its waves or steps.
    fn is_endless(&self, pass: &Pass<'_>, series: &Series, tolerance: Mag) -> bool {
        const MOST_RADIANS: i64 = 24;
        let k = self.k + MOST_RADIANS;
        if !series.rest.as_ref().is_some_and(|rest| rest.rough)
            || series.rest_integral(k) <= tolerance
        {
            return false;
        }
        let program = pass.program;
        let values = program.values(&self.side.edge(k, program.prec));
        let steps = program.steps.iter().copied();
        let waves = steps.filter(|&step| program.operand_if(step, Singular::GammaPoles).is_none());
        waves
            .filter_map(|step| program.phase(step))
            .any(|(u, _)| values[u].least() > Mag::pow2(MOST_RADIANS - 4))
    }

    fn requeue(mut self, pass: &mut Pass<'_>, series: Series) {
        let terms = series
            .terms
            .iter()
            .map(|term| term.coefficient.mag() * exp_above(term.monomial.log_at(self.k)));
        let size = terms.fold(series.rest_integral(self.k), Mag::max);
        self.series = Some(series);
        pass.push(size, Part::End(self));
    }

    /// Hands the outermost `stride` binades of the zone to a segment.
    pub fn shrink(&mut self, pass: &mut Pass<'_>, stride: i64) -> Result<(), Halt> {
        let (program, k) = (pass.program, self.k + stride);
        if k > DEEPEST {
            return Err(self.stuck(pass, "falls too slowly").into());
        }
        if self.side.depth(k) > program.prec / 2 {
            return Err(Halt::Precision(self.side.describe(program)));
        }
        let (outer, inner) =
            (self.side.edge(self.k, program.prec), self.side.edge(k, program.prec));
        if self.side.is_upper() {
            pass.push_segment(outer, inner, 0)
        } else {
            pass.push_segment(inner, outer, 0)
        }
        (self.k, self.attempts) = (k, self.attempts + 1);
        Ok(())
    }

    fn stuck(&self, pass: &Pass<'_>, trouble: &str) -> Error {
        Error::accuracy(format!("{} the integrand {trouble}", self.side.describe(pass.program)))
            .with_help("try a range that stops short of it, or a change of variable")
    }

    pub fn report(&self, pass: &mut Pass<'_>, method: impl FnOnce() -> String) {
        let (point, edge) = (self.side.point.as_ref(), self.side.edge(self.k, pass.program.prec));
        if self.side.is_upper() {
            pass.report(Some(&edge), point, method)
        } else {
            pass.report(point, Some(&edge), method)
        }
    }

    fn search(mut self, pass: &mut Pass<'_>) -> Result<(), Halt> {
        let program = pass.program;
        match self.side.series(program, self.k, &mut self.order)? {
            Ok(series) => {
                let zone = program.zone(self.k, self.order);
                let weighted = series.shifted(&self.side.jacobian());
                let (verdict, wanted) =
                    (self.side.verdict(&zone, &series), order_for(&weighted, pass.bits));
                match verdict {
                    Verdict::Undecided => self.hopeless += 1,
                    _ if wanted > self.order && self.may_go_on(pass, &verdict) => {
                        self.order = wanted;
                        return self.search(pass);
                    }
                    _ => {
                        if let Verdict::Diverges { terms, complete, sign } = verdict {
                            if let Some(point) = &self.side.point
                                && !(self.side.has_simple_pole(&series) && pass.is_inside(point))
                            {
                                program.confirm_singular(point)?;
                            }
                            self.diverges(pass, &series, terms, complete, sign)?;
                        }
                        self.attempts = 0;
                        self.requeue(pass, weighted);
                        return Ok(());
                    }
                }
            }
            Err(Fail::Wide) => {}
            Err(_) => self.hopeless += 1,
        }
        let Some(stride) = search_stride(self.attempts, self.hopeless) else {
            return Err(self
                .stuck(pass, "has no series that shows whether the integral converges")
                .into());
        };
        self.shrink(pass, stride)?;
        // Other parts get a few turns first, since they may show a pole or a value that is not real.
        if self.attempts > PATIENCE {
            return self.search(pass);
        }
        pass.push(Mag::INFINITY, Part::End(self));
        Ok(())
    }

    fn may_go_on(&self, pass: &Pass<'_>, verdict: &Verdict) -> bool {
        matches!(verdict, Verdict::Converges) || (pass.principal_value && self.side.point.is_some())
    }

    fn diverges(
        &self,
        pass: &mut Pass<'_>,
        series: &Series,
        terms: Vec<Term>,
        complete: bool,
        sign: i32,
    ) -> Result<(), Error> {
        let (program, side) = (pass.program, &self.side);
        let lead = terms
            .first()
            .map(|term| term.monomial.div(&side.jacobian()))
            .or(series.leading().cloned())
            .unwrap_or_default();
        let order = side.pole_order(&lead).filter(|_| sign != 0 && complete);
        let reason = match (order, &side.point) {
            (Some(1), Some(point)) => format!("simple pole at {}", program.place(point)),
            (Some(order), Some(point)) => {
                format!("pole of order {order} at {}", program.place(point))
            }
            _ => {
                let manner =
                    if sign == 0 { "oscillates with the amplitude of" } else { "behaves like" };
                format!(
                    "{} the integrand {manner} {}",
                    side.describe(program),
                    side.spell(program, &lead)
                )
            }
        };
        let can_cancel = complete && !terms.iter().any(Term::oscillates);
        pass.diverges(side, can_cancel.then_some(terms), &reason, order == Some(1))
    }
}

/// How many terms suit a series like this one. More of them let the zone be wider, which matters
/// most where f oscillates on the rest of the range, or where each term gains only a logarithm.
fn order_for(series: &Series, bits: u32) -> usize {
    let bits = bits as usize;
    let Some(rest) = series.rest.as_ref().filter(|rest| !rest.rough) else { return 0 };
    if rest.monomial.is_exponential() || analytic_root(series).is_some() {
        return 0;
    }
    match series.terms.iter().any(Term::oscillates) || rest.monomial.power(0).is_zero() {
        true => (bits / 4 + 8).min(120.max(bits / 10)),
        false => 6 + bits.isqrt() * 2 / 3,
    }
}
