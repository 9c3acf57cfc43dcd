//! An integral that is not rational: passes over the range, with more bits each time, until the
//! parts no longer cancel beyond the digits asked for.

use super::{Request, is_zero_beside};
use crate::general::adaptive::{Pass, Tally, limit_value};
use crate::general::program::{PLAIN_PRECISION, Program};
use crate::general::stretches::{self, Stretch, WORK_FOR_A_STRETCH};
use crate::general::{Halt, margin};
use crate::number::{Ball, Mag, bits_for_digits};
use crate::{Error, Limit, Result, limits};

/// Covers the errors of many parts, and a little cancellation between them.
const GUARD_BITS: u32 = 24;

/// How often the precision of constants and singular points may be doubled.
const MOST_DOUBLINGS: u32 = 3;

/// A ball with the bits asked for, or one around zero that is negligible beside the integrand.
/// `trace` is given a line for each piece.
pub(super) fn integrate(
    request: &Request<'_>,
    mut trace: Option<&mut dyn FnMut(&str)>,
) -> Result<Ball> {
    if request.bits > bits_for_digits(limits::GENERAL_DIGITS) {
        let limit = limits::GENERAL_DIGITS;
        return Err(Error::limit(format!(
            "an integrand that is not rational is limited to {limit} digits"
        )));
    }
    let margin = margin(request.integrand.expr(), [request.low, request.high]);
    let last = request.bits + GUARD_BITS + margin;
    let (mut bits, mut doublings, mut spent) = (request.bits + GUARD_BITS, 0, 0.0);
    let mut weight = Mag::ZERO;
    loop {
        let plain_prec = PLAIN_PRECISION.max(request.bits + 128).max(bits / 2);
        let prec = (bits + bits / 4 + margin) << doublings;
        let mut sweep = Sweep { request, prec, plain_prec, bits, spent, tally: None };
        let outcome = sweep.run(trace.is_some());
        spent = sweep.spent;
        let mut is_identity = false;
        if let Some(tally) = sweep.tally {
            weight = weight.max(tally.least_weight);
            is_identity = weight.is_zero() && !tally.noise.is_zero();
            if let (Some(trace), Some(mut lines)) = (&mut trace, tally.trace) {
                lines.sort_by(|a, b| a.0.total_cmp(&b.0));
                trace(&format!("to {bits} bits:"));
                lines.iter().for_each(|(_, line)| trace(&format!("  {line}")));
            }
        }
        match outcome {
            Ok(value) if value.accuracy() >= f64::from(request.bits) => return Ok(value),
            Ok(value) if !value.is_finite() || bits > 2 * last => {
                return Err(Error::accuracy("the value is past the range of exponents"));
            }
            Ok(value) if !value.contains_zero() => {
                bits += request.bits + GUARD_BITS - value.accuracy().max(0.0) as u32
            }
            Ok(value) if bits >= last && (is_identity || is_zero_beside(&value, weight)) => {
                return Ok(value);
            }
            Ok(_) if bits >= last && weight.is_zero() => {
                return Err(Error::accuracy("the value is past the range of exponents"));
            }
            Ok(value) if bits >= last => {
                bits +=
                    GUARD_BITS + ((value.mag() / weight).log2() + 1000.0).min(last.into()) as u32
            }
            Ok(_) => bits = if 6 * bits < last { 4 * bits } else { last },
            Err(Halt::Precision(_)) if doublings < MOST_DOUBLINGS => doublings += 1,
            Err(Halt::Cancellation(_))
                if 2 * prec <= limits::CANCELLATION_BITS || doublings < MOST_DOUBLINGS =>
            {
                doublings += 1
            }
            Err(halt) => {
                return Err(stretches::explain(request.integrand, halt.at_precision(prec)));
            }
        }
    }
}

/// One pass over all the stretches of the range.
struct Sweep<'a> {
    request: &'a Request<'a>,
    prec: u32,
    plain_prec: u32,
    bits: u32,
    spent: f64,
    tally: Option<Tally>,
}

impl Sweep<'_> {
    fn run(&mut self, is_traced: bool) -> Result<Ball, Halt> {
        let Request { integrand, low, high, principal_value, .. } = *self.request;
        let prec = self.prec;
        let values = |[low, high]: [&Limit; 2]| -> Result<_> {
            Ok([limit_value(low, prec)?, limit_value(high, prec)?])
        };
        let limits = values([low, high])?;
        stretches::for_each(integrand, [low, high], &mut |Stretch { ends, expr }| {
            let program = Program::new(&integrand.with_fixed(expr), prec, self.plain_prec)?;
            program.meter.spend(self.spent);
            let mut pass = Pass::new(&program, limits.clone(), self.bits);
            (pass.principal_value, pass.trace) = (principal_value, is_traced.then(Vec::new));
            self.tally.take().into_iter().for_each(|tally| pass.resume(tally));
            let outcome = pass.cover(&values(ends.each_ref())?);
            self.tally = Some(pass.into_tally());
            self.spent = program.meter.spent_beyond(WORK_FOR_A_STRETCH);
            outcome
        })?;
        self.tally.as_ref().map_or(Ok(Ball::zero(64)), Tally::total)
    }
}
