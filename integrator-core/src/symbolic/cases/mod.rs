//! A definite integral with symbols, as a table of cases.
//!
//! The space of the symbols is cut until, in each part, the poles have fixed kinds and orders
//! (`branch`). There the antiderivative is one formula, and what is left is where the poles lie
//! beside the limits, which makes up to three rows (`rows`; `exponents` for symbolic powers).
//! Their values are tidied (`tidy`), rows that another covers or equals are joined to it (`cover`,
//! `join`), and the conditions are shortened.

mod branch;
mod cover;
mod definite;
mod derivative;
mod exponents;
mod join;
mod range;
mod rows;
mod separate;
mod table;
#[cfg(test)]
mod tests;
mod tidy;

pub use table::{Outcome, Row, Table};

use super::digits::with_digits;
use super::logic::{Condition, Logic};
use super::read::Reader;
use super::spell::Speller;
use crate::algebra::multivariate::work;
use crate::syntax::{self, Scope};
use crate::{Error, Integrand, Result, limits};
use branch::Branch;
use exponents::Exponents;
use range::SymbolicLimit;
use rows::{Case, Options};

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
    options: Options,
    digits: Option<usize>,
}

impl<'a> Cases<'a> {
    /// The integral from `a` to `b`, each an expression in any symbols, `inf` or `-inf`.
    pub fn new(integrand: &'a Integrand, a: &str, b: &str) -> Self {
        let limits = [a.to_owned(), b.to_owned()];
        Cases {
            integrand,
            limits,
            assumptions: Vec::new(),
            options: Options::default(),
            digits: None,
        }
    }

    /// A request for antiderivatives in the place of values. Its range is empty, so that no pole
    /// lies in it.
    pub(super) fn antiderivatives(
        integrand: &'a Integrand,
        digits: Option<usize>,
        exact: bool,
    ) -> Self {
        let options = Options { indefinite: true, exact, ..Options::default() };
        Cases { options, digits, ..Cases::new(integrand, "inf", "inf") }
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
        self.options.principal_value = wanted;
        self
    }

    /// Significant digits of the numbers that come from numeric roots; by default 17, or more
    /// where terms cancel.
    #[must_use]
    pub fn digits(mut self, digits: usize) -> Self {
        self.digits = Some(digits);
        self
    }

    /// The table. Wherever the assumptions hold, exactly one of its rows applies.
    pub fn table(&self) -> Result<Table> {
        with_digits(self.integrand, self.digits, |logic, digits| self.work_out(logic, digits))
    }

    fn work_out(&self, logic: &Logic, digits: usize) -> Result<Table> {
        let (integrand, options) = (self.integrand, self.options);
        work::start();
        let declared: Vec<&str> = integrand.params().iter().map(String::as_str).collect();
        let scope = Scope { var: None, params: &declared, data: &[], open: true };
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

        let mut reader = Reader::new(logic, integrand, &in_limits);
        reader.assume(&self.assumptions, integrand.params())?;
        let f = reader.powers(integrand)?;
        let exponents = match f.bases.len() {
            0 => None,
            _ if options.indefinite => {
                return Err(Error::input("only the formula of a rational function can be split")
                    .with_help("leave out --split, and give a special exponent with --assume"));
            }
            _ => Some(Exponents::read(&mut reader, &f)?),
        };
        let mut end = |i: usize| match &ends[i] {
            Some(expr) => {
                reader.read(expr).map(SymbolicLimit::Finite).map_err(|e| e.within(&self.limits[i]))
            }
            None => Ok(SymbolicLimit::Infinite {
                positive: syntax::infinity(&self.limits[i]) == Some(true),
            }),
        };
        let ends = [end(0)?, end(1)?];
        let given = reader.given()?;

        let whole =
            Branch::new(logic, digits, f, ends.clone(), reader.defined.clone() & given.clone());
        let rows = |branch: &Branch<'_>| match &branch.integrand.products[..] {
            [first, ..] if options.indefinite || branch.ends[0] != branch.ends[1] => {
                match &exponents {
                    Some(exponents) => exponents.rows(branch, options),
                    None => rows::rows(branch, &first.factor, options),
                }
            }
            _ => Ok(vec![Case::zero(Condition::TRUE)]),
        };
        let mut cases = Vec::new();
        if logic.possible(whole.known.clone())? {
            whole.clone().explore(&rows, &mut cases)?;
        }
        let cases = cover::merged(&whole, cases)?;
        let speller = Speller { names_roots: true, ..whole.speller };
        let context = join::Context { logic, speller, given, defined: reader.defined };
        context.table(cases, &ends, &reader.assumed)
    }
}
