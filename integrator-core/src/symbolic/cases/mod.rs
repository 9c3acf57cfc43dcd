//! A definite integral with symbols, as a table of cases.
//!
//! The space of the symbols is cut until, in each part, the poles have fixed kinds and orders
//! (`branch`). There the antiderivative is one formula, and what is left is where the poles lie
//! beside the limits, which makes up to three rows (`rows`). Rows with equal results are joined
//! and their conditions shortened (`join`).

mod branch;
mod definite;
mod derivative;
mod join;
mod range;
mod rows;
mod table;
#[cfg(test)]
mod tests;

pub use table::{Outcome, Row, Table};

use super::DIGITS;
use super::logic::{Condition, Logic};
use super::read::Reader;
use super::spell::Speller;
use crate::algebra::multivariate::work;
use crate::syntax::{self, Scope};
use crate::{Error, Integrand, Result, limits};
use branch::Branch;
use range::SymbolicLimit;

/// A request for the integral between limits that, like the integrand, may hold symbols.
///
/// ```
/// # mod fpint { pub use fpint_core as algebra; }
/// use fpint::algebra::{Integrand, formula::Syntax, symbolic::Cases};
///
/// let f = Integrand::parse_symbolic("1/(x - 1)", None)?;
/// let table = Cases::new(&f, "0", "k").assume("k > 0").table()?;
/// assert_eq!(table.rows()[0].condition(Syntax::Text), "k < 1");
/// assert_eq!(table.rows()[0].value(Syntax::Text).as_deref(), Some("log(1 - k)"));
/// # Ok::<(), fpint_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cases<'a> {
    integrand: &'a Integrand,
    limits: [String; 2],
    assumptions: Vec<String>,
    principal_value: bool,
    digits: usize,
}

impl<'a> Cases<'a> {
    /// The integral from `a` to `b`, each an expression in any symbols, `inf` or `-inf`.
    pub fn new(integrand: &'a Integrand, a: &str, b: &str) -> Self {
        let limits = [a.to_owned(), b.to_owned()];
        Cases { integrand, limits, assumptions: Vec::new(), principal_value: false, digits: DIGITS }
    }

    /// Restricts the table to where `condition` holds, such as `k != 1` or `0 < a < b`.
    #[must_use]
    pub fn assume(mut self, condition: &str) -> Self {
        self.assumptions.push(condition.to_owned());
        self
    }

    /// Whether to take Cauchy's principal value at poles inside the range.
    #[must_use]
    pub fn principal_value(mut self, wanted: bool) -> Self {
        self.principal_value = wanted;
        self
    }

    /// Significant digits of the numbers that come from numeric roots; 17 by default.
    #[must_use]
    pub fn digits(mut self, digits: usize) -> Self {
        self.digits = digits;
        self
    }

    /// The table. Wherever the assumptions hold, exactly one of its rows applies.
    pub fn table(&self) -> Result<Table> {
        limits::check_digits(self.digits)?;
        let integrand = self.integrand;
        if let Some(part) = integrand.first_irrational_part() {
            return Err(Error::input("a table of cases needs a rational integrand")
                .with_help("`fpint eval --param` gives the integral at any values of the symbols")
                .at(part.span())
                .within(integrand.text()));
        }
        work::start();
        let declared: Vec<&str> = integrand.params().iter().map(String::as_str).collect();
        let scope = Scope { var: None, params: &declared, open: true };
        let finite =
            |text| syntax::infinity(text).is_none().then(|| syntax::expression(text, &scope));
        let ends = [finite(&self.limits[0]).transpose()?, finite(&self.limits[1]).transpose()?];
        let in_limits: Vec<String> = ends.iter().flatten().flat_map(|end| end.params()).collect();
        if in_limits.len() > 2 * limits::PARAMETERS {
            return Err(Error::limit(format!(
                "more than {} symbols in the two limits",
                2 * limits::PARAMETERS
            )));
        }

        let logic = Logic::default();
        let mut reader = Reader::new(&logic, integrand, &in_limits);
        let f = reader.read(integrand.expr()).map_err(|error| error.within(integrand.text()))?;
        let mut end = |i: usize| match &ends[i] {
            Some(expr) => {
                reader.read(expr).map(SymbolicLimit::Finite).map_err(|e| e.within(&self.limits[i]))
            }
            None => Ok(SymbolicLimit::Infinite {
                positive: syntax::infinity(&self.limits[i]) == Some(true),
            }),
        };
        let ends = [end(0)?, end(1)?];
        let mut assumed = Condition::TRUE;
        for text in &self.assumptions {
            assumed = assumed & reader.assumption(text, &scope)?;
        }
        let given = assumed.clone() & reader.facts;
        if !logic.possible(given.clone())? {
            return Err(Error::input("no real values of the symbols meet the assumptions"));
        }

        let speller = Speller::new(&logic.symbols, self.digits);
        let whole = Branch::new(&logic, f, ends.clone(), reader.defined.clone() & given.clone());
        let mut rows = Vec::new();
        if logic.possible(reader.defined.clone() & given.clone())? {
            whole
                .explore(&|branch| rows::rows(branch, &speller, self.principal_value), &mut rows)?;
        }
        let speller = Speller { names_roots: true, ..speller };
        let context = join::Context { logic: &logic, speller, given, defined: reader.defined };
        context.table(rows, &ends, &assumed)
    }
}
