//! Integrands that are not rational, after Geddes, "Numerical Integration in a Symbolic Context".
//!
//! The expression becomes a [`program`], which runs on balls for values, on intervals and
//! discs for bounds, and on [`series`](crate::series) at singular points. An [`adaptive`] pass cuts the range
//! into [`segment`]s, where f is proved analytic, and singular [`end`]s. Every error is bounded, so
//! the result is a ball; if the parts cancel and leave it too wide, the pass is repeated with more
//! bits. One thing is assumed: a quantity that cannot be told from zero, at hundreds of digits
//! beyond all that may be [`hidden`] in it, is zero.

pub(crate) mod adaptive;
pub(crate) mod analytic;
mod clenshaw;
mod compile;
pub(crate) mod end;
mod expand;
pub(crate) mod forecast;
pub(crate) mod hidden;
pub(crate) mod program;
mod ranges;
mod scaled;
pub(crate) mod segment;
pub(crate) mod side;
mod small;
pub(crate) mod stretches;
mod taylor;
#[cfg(test)]
mod tests;
mod transform;
pub(crate) mod zeros;

use crate::expr::{Expr, Node, Op};
use crate::number::{Ball, Decimal};
use crate::{Error, Limit, constant};
use program::Program;

/// A value is taken for zero only if this many bits beyond those asked for cannot tell it from zero.
pub(crate) const ZERO_MARGIN: u32 = 1024;

/// Why a pass stopped.
pub(crate) enum Halt {
    Error(Error),
    /// The precision of the program did not suffice at this place.
    Precision(String),
    /// The same, because terms cancel there, so that much more precision may be worth a try.
    Cancellation(String),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Halt {
        Halt::Error(error)
    }
}

impl Halt {
    pub fn into_error(self, program: &Program) -> Error {
        self.at_precision(program.prec)
    }

    pub fn at_precision(self, prec: u32) -> Error {
        match self {
            Halt::Error(error) => error,
            Halt::Precision(place) | Halt::Cancellation(place) => {
                Error::accuracy(format!("{prec} bits could not resolve the integrand {place}"))
                    .with_help("it may cancel or overflow there: try it in another form")
            }
        }
    }
}

/// The extra bits at which a quantity is taken for zero if it cannot be told from it. Constant
/// factors of the whole, however large, have no bearing on that.
pub(crate) fn margin(expr: &Expr, limits: [&Limit; 2]) -> u32 {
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
