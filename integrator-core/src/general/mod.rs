//! Integrands that are not rational, after Geddes, "Numerical Integration in a Symbolic Context".
//!
//! The expression becomes a [`program`], which runs on balls for values, on [`interval`]s and
//! [`disc`]s for bounds, and on [`series`] at singular points. An [`adaptive`] pass cuts the range
//! into [`segment`]s, where f is proved analytic, and singular [`end`]s. Every error is bounded, so
//! the result is a ball; if the parts cancel and leave it too wide, the pass is repeated with more
//! bits. One thing is assumed: a coefficient that hundreds of digits cannot tell from zero is zero.

mod adaptive;
mod analytic;
mod clenshaw;
mod compile;
mod disc;
mod end;
mod erfcx;
mod forecast;
mod interval;
mod jet;
mod polygamma;
mod program;
mod segment;
mod series;
mod side;
mod table;
#[cfg(test)]
mod tests;
mod transform;
mod zeros;

use crate::ball::{Ball, Decimal, bits_for_digits};
use crate::eval::{Request, ZERO_MARGIN};
use crate::expr::{Expr, Node, Op};
use crate::{Error, Limit, Result, constant, limits};
use adaptive::Pass;
use program::Program;
pub(crate) use table::GeneralSource;

/// Covers the errors of many parts, and a little cancellation between them.
const GUARD_BITS: u32 = 24;

/// How often the precision of constants and singular points may be doubled.
const MOST_DOUBLINGS: u32 = 3;

/// Why a pass stopped.
enum Halt {
    Error(Error),
    /// The precision of the program did not suffice at this place.
    Precision(String),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Halt {
        Halt::Error(error)
    }
}

/// A ball with the bits asked for, or one around zero that is negligible beside the integrand.
/// `trace` is given a line for each piece.
pub(crate) fn integrate(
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
    loop {
        let mut program = Program::new(request.integrand, (bits + bits / 4 + margin) << doublings)?;
        program.plain_prec = program.plain_prec.max(request.bits + 128).max(bits / 2);
        program.spend_operations(spent);
        let mut pass = Pass::for_request(&program, request, bits)?;
        pass.trace = trace.is_some().then(Vec::new);
        let outcome = pass.run();
        if let (Some(trace), Some(mut lines)) = (&mut trace, pass.trace) {
            lines.sort_by(|a, b| a.0.total_cmp(&b.0));
            trace(&format!("to {bits} bits:"));
            lines.iter().for_each(|(_, line)| trace(&format!("  {line}")));
        }
        spent = program.spent();
        match outcome {
            Ok(value) if value.accuracy() >= f64::from(request.bits) => return Ok(value),
            Ok(value) if !value.is_finite() || bits > 2 * last => {
                return Err(Error::accuracy("the value is past the range of exponents"));
            }
            Ok(value) if !value.contains_zero() => {
                bits += request.bits + GUARD_BITS - value.accuracy().max(0.0) as u32
            }
            Ok(value) if bits >= last => return Ok(value),
            Ok(_) => bits = if 6 * bits < last { 4 * bits } else { last },
            Err(Halt::Precision(_)) if doublings < MOST_DOUBLINGS => doublings += 1,
            Err(halt) => return Err(halt.into_error(&program)),
        }
    }
}

impl Halt {
    fn into_error(self, program: &Program) -> Error {
        match self {
            Halt::Error(error) => error,
            Halt::Precision(place) => Error::accuracy(format!(
                "{} bits could not resolve the integrand {place}",
                program.prec
            ))
            .with_help("it may cancel or overflow there: try it in another form"),
        }
    }
}

/// The extra bits at which a quantity is taken for zero if it cannot be told from it. Constant
/// factors of the whole, however large, have no bearing on that.
fn margin(expr: &Expr, limits: [&Limit; 2]) -> u32 {
    fn deciding(expr: &Expr) -> u32 {
        match expr.node() {
            _ if !expr.has_var() => 0,
            Node::Neg(_) | Node::Binary(Op::Mul | Op::Div, ..) => {
                expr.children().map(deciding).max().unwrap_or(0)
            }
            _ => constant::deciding_precision(expr),
        }
    }
    let of_limit = |limit: &Limit| match limit {
        Limit::Finite(value) => constant::deciding_precision(value.expr()),
        _ => 0,
    };
    ZERO_MARGIN.max(limits.map(of_limit).into_iter().fold(deciding(expr), u32::max) / 2)
}

/// A point, for messages.
fn shown(x: &Ball) -> String {
    let mut decimal = Decimal::round(x.mid(), 17).trimmed();
    if (0..17).contains(&decimal.exponent) {
        decimal.digits = format!("{:0<1$}", decimal.digits, decimal.exponent as usize + 1);
    }
    decimal.to_string()
}
