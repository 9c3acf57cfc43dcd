//! The antiderivative of a rational function as a formula to read or to take elsewhere.
//!
//! Hermite's or Horowitz's reduction gives the polynomial and rational parts. The logarithmic part
//! is then found exactly, by the method of Rothstein and Trager, or with numeric roots, by either
//! method of Corless, Moir, Moreno Maza and Xie. [`FormulaBuilder`] chooses, and [`Formula`] prints.

mod budget;
mod builder;
mod cancellation;
mod errors;
mod exact;
mod expansion;
mod group;
mod horowitz;
mod json;
mod log_sum;
mod lrt;
mod numeric;
mod pfd;
mod poles;
mod reduce;
mod rioboo;
mod rounding;
#[cfg(test)]
pub(crate) mod tests;
mod trace;

use std::fmt;

pub use crate::print::Syntax;
use crate::print::Term;
use crate::{Integrand, Result};
pub use builder::{Form, FormulaBuilder, Method, Reduction};
pub use errors::{ErrorBounds, PoleWidths};
pub use expansion::{Expansion, ExpansionBuilder};

/// An antiderivative, ready to print. `Display` gives plain text.
///
/// ```
/// # mod fpint { pub use fpint_core as algebra; }
/// use fpint::algebra::Integrand;
/// use fpint::algebra::formula::{Form, Formula, Syntax};
///
/// let f = Integrand::parse("1/(x^2 + 2)")?;
/// let numeric = Formula::builder(&f).digits(4).build()?;
/// assert_eq!(numeric.to_string(), "0.7071*atan(0.7071*x)");
/// let exact = Formula::builder(&f).form(Form::Exact).build()?;
/// assert_eq!(exact.print(Syntax::Maple), "sqrt(2)*arctan(sqrt(2)*x/2)/2");
/// # Ok::<(), fpint_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    integrand: Integrand,
    term: Term,
    digits: usize,
    warning: Option<String>,
    errors: Option<ErrorBounds>,
}

impl Formula {
    /// Starts on the formula for a rational `integrand` whose parameters all have values.
    pub fn builder(integrand: &Integrand) -> FormulaBuilder {
        FormulaBuilder::new(integrand)
    }

    /// The formula on one line.
    pub fn print(&self, syntax: Syntax) -> String {
        self.term.print(syntax)
    }

    /// Fails if `syntax` cannot express this, as a compiled language cannot a sum over roots.
    pub fn check(&self, syntax: Syntax) -> Result<()> {
        syntax.check([&self.term])
    }

    /// The significant digits of its inexact numbers.
    pub fn digits(&self) -> usize {
        self.digits
    }

    /// The arrays of roots, residues and Horner coefficients as a JSON object with a `format_version`,
    /// along with the text of the formula and any error bounds.
    pub fn to_json(&self) -> Result<String> {
        json::document(self)
    }

    /// Says so if the terms cancel so much that the digits asked for make a poor formula.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// The bounds, if [`FormulaBuilder::errors`] asked for them.
    pub fn errors(&self) -> Option<&ErrorBounds> {
        self.errors.as_ref()
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term.fmt(f)
    }
}
