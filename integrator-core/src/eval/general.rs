//! An integral that is not rational: passes over the range, with more bits each time, until the
//! parts no longer cancel beyond the digits asked for.

use super::{Request, is_zero_beside};
use crate::general::adaptive::{Pass, limit_value};
use crate::general::program::{PLAIN_PRECISION, Program};
use crate::general::{Halt, margin};
use crate::number::{Ball, Mag, bits_for_digits};
use crate::{Error, Result, limits};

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
        let program =
            Program::new(request.integrand, (bits + bits / 4 + margin) << doublings, plain_prec)?;
        program.meter.spend(spent);
        let ends =
            [limit_value(request.low, program.prec)?, limit_value(request.high, program.prec)?];
        let mut pass = Pass::new(&program, ends, bits);
        pass.principal_value = request.principal_value;
        pass.trace = trace.is_some().then(Vec::new);
        let outcome = pass.run();
        weight = weight.max(pass.least_weight);
        let is_identity = weight.is_zero() && !pass.noise.is_zero();
        if let (Some(trace), Some(mut lines)) = (&mut trace, pass.trace) {
            lines.sort_by(|a, b| a.0.total_cmp(&b.0));
            trace(&format!("to {bits} bits:"));
            lines.iter().for_each(|(_, line)| trace(&format!("  {line}")));
        }
        spent = program.meter.spent();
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
                if 2 * program.prec <= limits::CANCELLATION_BITS || doublings < MOST_DOUBLINGS =>
            {
                doublings += 1
            }
            Err(halt) => return Err(halt.into_error(&program)),
        }
    }
}
