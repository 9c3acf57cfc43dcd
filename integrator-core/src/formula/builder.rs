//! The choices behind a formula, and the route that each takes.

use super::errors::{self, ErrorBounds};
use super::numeric::Solver;
use super::rounding::Rounding;
use super::trace::Trace;
use super::{Formula, cancellation, exact};
use crate::rational::cancellation::Samples;
use crate::{Error, Integrand, Limit, Result, limits};

/// Significant digits where neither they nor a tolerance are given.
const DEFAULT_DIGITS: usize = 15;

/// The shape of the logarithmic part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Logarithms of absolute values and arctangents of polynomials, with numeric coefficients.
    #[default]
    Real,
    /// The sum of `a*log(x - b)` over the poles `b`, with numeric coefficients.
    Complex,
    /// Exact: real logarithms and arctangents where the residues are rational or quadratic or
    /// the denominator splits over real radicals, and sums over the roots of their minimal polynomials elsewhere.
    Exact,
    /// Exact, with sums over roots in the place of all radicals.
    RootSums,
}

/// How [`Form::Real`] is found. Both methods give the same formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Partial fractions from the roots of the denominator, merged where residues are equal.
    #[default]
    Pfd,
    /// The subresultants of Lazard, Rioboo and Trager, then the roots of the resultant.
    Lrt,
}

/// How the rational part is found. Both reductions give the same one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// One power of one factor at a time.
    #[default]
    Hermite,
    /// One linear system.
    Horowitz,
}

/// The options of a [`Formula`].
#[derive(Clone, Debug)]
#[must_use]
pub struct FormulaBuilder {
    integrand: Integrand,
    form: Form,
    method: Method,
    reduction: Reduction,
    digits: Option<usize>,
    tolerance: Option<f64>,
    rationals: bool,
    range: Option<(Limit, Limit)>,
}

impl FormulaBuilder {
    pub(super) fn new(integrand: &Integrand) -> Self {
        FormulaBuilder {
            integrand: integrand.clone(),
            form: Form::default(),
            method: Method::default(),
            reduction: Reduction::default(),
            digits: None,
            tolerance: None,
            rationals: false,
            range: None,
        }
    }

    /// The shape of the logarithmic part.
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// The method for the real form.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The method for the rational part.
    pub fn reduction(self, reduction: Reduction) -> Self {
        Self { reduction, ..self }
    }

    /// The significant digits of each number that is not exact. The default is 15, or what the
    /// tolerance calls for, and more where terms cancel.
    pub fn digits(self, digits: usize) -> Self {
        Self { digits: Some(digits), ..self }
    }

    /// The accuracy of the roots, between 0 and 1. They are carried one Newton step further, to
    /// its square, so that the error of the formula passes it only very near a pole. No digit
    /// beyond those is printed.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Writes fractions in place of decimals, each as accurate as the decimal.
    pub fn rationals(self, rationals: bool) -> Self {
        Self { rationals, ..self }
    }

    /// Also bounds the errors of the real form, as printed, between two limits.
    pub fn errors(self, from: Limit, to: Limit) -> Self {
        Self { range: Some((from, to)), ..self }
    }

    /// Finds the formula.
    pub fn build(&self) -> Result<Formula> {
        self.run(Trace::new(self.integrand.var(), None))
    }

    /// Finds the formula, and hands `report` a line on each stage as it ends.
    pub fn build_traced(&self, report: impl Fn(&str)) -> Result<Formula> {
        self.run(Trace::new(self.integrand.var(), Some(&report)))
    }

    fn run(&self, trace: Trace) -> Result<Formula> {
        self.check()?;
        let implied = self.tolerance.map(|t| (-2.0 * t.log10() - 1e-9).ceil() as usize + 1);
        let wanted = self.digits.into_iter().chain(implied).min().unwrap_or(DEFAULT_DIGITS);
        let integrand = self.integrand.clone();
        if let Form::Exact | Form::RootSums = self.form {
            let term = exact::formula(&integrand, self.reduction, self.form == Form::Exact, trace)?;
            return Ok(Formula { integrand, term, digits: wanted, warning: None, errors: None });
        }

        let mut solver = Solver::new(&integrand, self.form, self.method, self.reduction, trace)?;
        let mut rounding = Rounding { digits: wanted, rationals: self.rationals };
        let (solution, right) = loop {
            let solution = solver.solve(rounding.digits)?;
            let poles: Vec<_> = solution.poles.iter().map(|pole| pole.root.clone()).collect();
            let samples = Samples::new(&solution.algebra, &poles, solution.bits, wanted);
            let right = cancellation::right_digits(&solution, rounding, &samples)?;
            let more = match self.digits == Some(rounding.digits) {
                true => None,
                false => samples.more_digits(rounding.digits, right)?,
            };
            let Some(more) = more else { break (solution, right) };
            rounding.digits = more.min(self.digits.unwrap_or(usize::MAX));
            trace.say(|| format!("terms cancel, so {} digits are printed", rounding.digits));
        };
        let warning = (right <= (wanted as f64 / 2.0 - 1.0).max(0.0)).then(|| {
            format!(
                "terms cancel: rounded to {} digits, the formula has about {:.0} right in places; \
                 ask for more, or leave the digits unset",
                rounding.digits,
                right.max(0.0).floor()
            )
        });
        let errors: Option<ErrorBounds> = match &self.range {
            Some((from, to)) => {
                Some(errors::bound(&solution, rounding, self.tolerance, wanted, [from, to])?)
            }
            None => None,
        };
        let term = solution.term(self.form, rounding);
        Ok(Formula { integrand, term, digits: rounding.digits, warning, errors })
    }

    fn check(&self) -> Result<()> {
        self.digits.map_or(Ok(()), limits::check_digits)?;
        if self.tolerance.is_some_and(|t| !(t > 0.0 && t < 1.0)) {
            return Err(Error::input("the tolerance must be above 0 and below 1"));
        }
        let digits = limits::TOLERANCE_DIGITS;
        if self.tolerance.is_some_and(|t| -t.log10() > digits as f64 + 1e-9) {
            return Err(Error::limit(format!("the tolerance must be at least 1e-{digits}"))
                .with_help("for more accuracy than that, set the digits instead"));
        }
        if self.range.is_some() && self.form != Form::Real {
            return Err(Error::input("errors are bounded for the real numeric formula only"));
        }
        let f = &self.integrand;
        match f.first_irrational_part() {
            None => Ok(()),
            Some(part) => Err(Error::input(format!(
                "a formula needs a rational function of {}",
                f.var()
            ))
            .with_help(
                "`fpint eval` gives the value of any integral, `fpint build` compiles it, and --series x=0 expands it",
            )
            .at(part.span())
            .within(f.text())),
        }
    }
}
