//! The antiderivative of an integrand with symbols, for general values of them: the polynomial
//! part, Hermite's rational part, then the logarithms of each factor of the denominator.

use std::fmt;

use super::logic::Logic;
use super::place::{Kind, Oracle};
use super::poles::poles;
use super::read::Reader;
use super::series::Expansion;
use super::statement::Statement;
use super::summand::{self, Summand};
use super::writer::{RootSeries, Writer};
use super::{DIGITS, hermite, reduction};
use crate::algebra::multivariate::{Fraction, work};
use crate::print::Syntax;
use crate::print::Term;
use crate::{Error, Integrand, Limit, Result, limits};

/// A request for the antiderivative of an integrand with symbols.
///
/// ```
/// # mod fpint { pub use fpint_core as algebra; }
/// use fpint::algebra::{Integrand, symbolic::Indefinite};
///
/// let f = Integrand::parse_symbolic("1/(x^2 + p^2)", None)?;
/// assert_eq!(Indefinite::new(&f).formula()?.to_string(), "atan(x/p)/p\nprovided p != 0");
/// # Ok::<(), fpint_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Indefinite<'a> {
    integrand: &'a Integrand,
    digits: usize,
    exact: bool,
    series: Option<(String, Limit, usize)>,
}

impl<'a> Indefinite<'a> {
    /// The integrand is rational in its variable, or a polynomial times a symbolic power of one.
    pub fn new(integrand: &'a Integrand) -> Self {
        Indefinite { integrand, digits: DIGITS, exact: false, series: None }
    }

    /// Significant digits of the numbers that come from numeric roots; 17 by default.
    #[must_use]
    pub fn digits(mut self, digits: usize) -> Self {
        self.digits = digits;
        self
    }

    /// Whether factors without symbols also give sums over their roots, and not decimals.
    #[must_use]
    pub fn exact(mut self, exact: bool) -> Self {
        self.exact = exact;
        self
    }

    /// Expands the roots that depend on `parameter` about `point`, through the power `order`.
    #[must_use]
    pub fn series(mut self, parameter: &str, point: Limit, order: usize) -> Self {
        self.series = Some((parameter.to_owned(), point, order));
        self
    }

    /// The antiderivative, and the condition under which it holds.
    pub fn formula(&self) -> Result<Conditional> {
        limits::check_digits(self.digits)?;
        work::start();
        let (logic, integrand) = (Logic::default(), self.integrand);
        let mut reader = Reader::new(&logic, integrand, &[]);
        let located = |error: Error| error.within(integrand.text());
        if !integrand.is_rational() {
            let step = reduction::step(integrand, &mut reader).map_err(located)?;
            if self.series.is_some() {
                return Err(Error::input("a series needs an integrand without a symbolic power"));
            }
            let mut writer = Writer::new(&reader, self.digits);
            let term = step.write(&mut writer)?;
            return Conditional::new(term, writer, &reader);
        }
        let f = reader.read(integrand.expr()).and_then(|f| f.factored()).map_err(located)?;
        let series = self.series.as_ref();
        let expansion =
            series.map(|(name, at, order)| Expansion::new(&mut reader, &f, name, at, *order));
        let expansion = expansion.transpose()?;
        let mut writer = Writer::new(&reader, self.digits);
        let term = self.integrate(&f, expansion.as_ref(), &mut writer)?;
        Conditional::new(term, writer, &reader)
    }

    fn integrate(
        &self,
        f: &Fraction,
        series: Option<&Expansion>,
        writer: &mut Writer<'_>,
    ) -> Result<Term> {
        let mut rational = hermite::integrate_polynomial(&hermite::divide(f)?.0)?;
        let mut logarithmic = Vec::new();
        for pole in poles(f, writer)?.unwrap_or_default() {
            let (reduced, place) = (pole.reduce()?, &pole.place);
            rational.extend(reduced.rational);
            logarithmic.push(match (series.filter(|s| s.concerns(&place.poly)), place.kind) {
                (Some(series), _) => series.write(&reduced.simple, &place.poly, writer)?,
                (_, Kind::General) => writer.root_sum(&reduced.simple, &place.poly)?,
                (_, Kind::Fixed) if self.exact => writer.root_sum(&reduced.simple, &place.poly)?,
                _ => writer.summands(summand::logarithms(
                    &reduced.simple,
                    place,
                    writer.symbols(),
                )?)?,
            });
        }
        let rational = writer.summands(rational.into_iter().map(Summand::Rational).collect())?;
        Ok(rational + Term::sum(logarithmic))
    }
}

/// An antiderivative and the condition on the symbols under which it holds. It displays as text.
#[derive(Clone, Debug)]
pub struct Conditional {
    pub(super) term: Term,
    condition: Statement,
    variable: Term,
    roots: Vec<RootSeries>,
}

impl Conditional {
    fn new(term: Term, writer: Writer<'_>, reader: &Reader<'_>) -> Result<Self> {
        let condition = writer.condition(reader)?;
        Ok(Conditional { term, condition, variable: writer.speller.variable, roots: writer.roots })
    }

    /// The antiderivative alone.
    pub fn antiderivative(&self, syntax: Syntax) -> String {
        self.term.print(syntax)
    }

    /// The condition; `None` if the formula always holds.
    pub fn condition(&self, syntax: Syntax) -> Option<String> {
        (self.condition != Statement::TRUE).then(|| self.condition.print(syntax))
    }

    /// The roots that were expanded: each series, and the polynomial over whose roots it runs.
    pub fn roots(&self, syntax: Syntax) -> Vec<(String, Option<String>)> {
        let print = |term: &Term| term.print(syntax);
        self.roots
            .iter()
            .map(|root| (print(&root.series), root.k_root_of.as_ref().map(print)))
            .collect()
    }

    /// The antiderivative on the first line; then the roots and the condition, as comments in
    /// every syntax but text.
    pub fn print(&self, syntax: Syntax) -> String {
        let comment = syntax.comment();
        let mut text = self.antiderivative(syntax);
        for (series, equation) in self.roots(syntax) {
            let each = equation.map(|poly| format!(", where {poly} = 0")).unwrap_or_default();
            text += &format!("\n{comment}roots: {} = {series}{each}", self.variable.print(syntax));
        }
        if let Some(condition) = self.condition(syntax) {
            text += &format!("\n{comment}provided {condition}");
        }
        text
    }
}

impl fmt::Display for Conditional {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print(Syntax::Text))
    }
}
