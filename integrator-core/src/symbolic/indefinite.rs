//! The antiderivative of an integrand with symbols, for general values of them: the polynomial
//! part, Hermite's rational part, then the logarithms of each factor of the denominator.

use std::fmt;

use rug::Rational;

use super::cases::{Cases, Table};
use super::digits::{DIGITS, with_digits};
use super::logic::{Condition, Logic, Signs};
use super::poles::poles;
use super::read::Reader;
use super::reduction::Power;
use super::series::Expansion;
use super::solvable::in_radicals;
use super::statement::Statement;
use super::summand::Summand;
use super::writer::{RootSeries, Writer};
use super::{RADICAL_DEGREE, hermite};
use crate::algebra::multivariate::{Fraction, MultiPoly, X, work};
use crate::algebra::poly::Poly;
use crate::print::{Syntax, Term};
use crate::{Error, Integrand, Limit, Result};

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
    assumptions: Vec<String>,
    digits: Option<usize>,
    exact: bool,
    root_sums: bool,
    series: Option<(String, Limit, usize)>,
}

impl<'a> Indefinite<'a> {
    /// The integrand is rational in its variable, or a sum of polynomials times symbolic powers.
    pub fn new(integrand: &'a Integrand) -> Self {
        Indefinite {
            integrand,
            assumptions: Vec::new(),
            digits: None,
            exact: false,
            root_sums: false,
            series: None,
        }
    }

    /// Takes `condition` for granted, such as `b^2 < 4*a*c`.
    #[must_use]
    pub fn assume(mut self, condition: &str) -> Self {
        self.assumptions.push(condition.to_owned());
        self
    }

    /// Significant digits of the numbers that come from numeric roots; by default 17, or more
    /// where terms cancel.
    #[must_use]
    pub fn digits(mut self, digits: usize) -> Self {
        self.digits = Some(digits);
        self
    }

    /// Whether factors without symbols give radicals or sums over their roots, and not decimals.
    #[must_use]
    pub fn exact(mut self, exact: bool) -> Self {
        self.exact = exact;
        self
    }

    /// Whether binomials and biquadratics too are summed over their roots, not written in radicals.
    #[must_use]
    pub fn root_sums(mut self, root_sums: bool) -> Self {
        self.root_sums = root_sums;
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
        with_digits(self.integrand, self.digits, |logic, digits| self.write(logic, digits))
    }

    /// An antiderivative for every value of the symbols, in real logarithms and arctangents: a row
    /// for each sign of a discriminant, and for each way in which poles merge or leave.
    pub fn split(&self) -> Result<Table> {
        if self.series.is_some() || self.root_sums {
            return Err(Error::input(
                "a formula that is split has no series and no sums over roots",
            ));
        }
        let cases = Cases::antiderivatives(self.integrand, self.digits, self.exact);
        self.assumptions.iter().fold(cases, |cases, text| cases.assume(text)).table()
    }

    fn write(&self, logic: &Logic, digits: usize) -> Result<Conditional> {
        work::start();
        let mut reader = Reader::new(logic, self.integrand, &[]);
        reader.assume(&self.assumptions, self.integrand.params())?;
        let powers = reader.powers(self.integrand)?;
        let mut unsolved = reader.assumed.clone();
        let powers = powers.solved(&logic.solve_equations(&mut unsolved)?)?;
        let powers =
            powers.ok_or_else(|| Error::input("under the assumptions a denominator is zero"))?;
        let (mut f, mut reductions) = (Fraction::zero(), Vec::new());
        for product in &powers.products {
            match product.rational(&powers.bases)? {
                Some(rational) => f = f.plus(&rational)?,
                None => reductions.push(Power::new(product, &powers.bases)?),
            }
        }
        if self.series.is_some() && !reductions.is_empty() {
            return Err(Error::input(
                "a series of the roots needs an integrand without a symbolic power",
            ));
        }
        let (f, series) = (f.factored()?, self.series.as_ref());
        let expansion =
            series.map(|(name, at, order)| Expansion::new(&mut reader, &f, name, at, *order));
        let expansion = expansion.transpose()?;
        let mut writer = Writer::new(&reader, digits)?;
        let mut units = unsolved.conjuncts().iter().filter_map(Condition::as_unit);
        let has_equations = units.any(|unit| unit.1 == Signs::ZERO);
        writer.has_equations = has_equations;
        // Poles that an equation merges are found by dividing by the leading coefficients.
        for q in f.denominators().filter(|_| has_equations) {
            writer.require_nonzero(&q.leading(X).into())?;
        }
        let mut term = Term::number(0);
        for power in &reductions {
            term = term + power.write(&mut writer)?;
        }
        term = term + self.integrate(&f, expansion.as_ref(), &mut writer)?;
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
            logarithmic.push(match series.filter(|s| s.concerns(&place.poly)) {
                Some(series) => series.write(&reduced.simple, &place.poly, writer)?,
                None => writer.logarithms(&reduced.simple, place, !self.root_sums, !self.exact)?,
            });
        }
        let rational: Vec<_> = rational.into_iter().map(Summand::rational).collect();
        Ok(writer.summands(&rational)? + Term::sum(logarithmic))
    }
}

/// The integral of `g/h` in real radicals, if it has such a form. `h` is irreducible and of the
/// higher degree, and the variable is that of `integrand`.
pub(crate) fn in_real_radicals(
    integrand: &Integrand,
    g: &Poly<Rational>,
    h: &Poly<Rational>,
) -> Result<Option<Term>> {
    work::start();
    let logic = Logic::default();
    let mut writer = Writer::new(&Reader::new(&logic, integrand, &[]), DIGITS)?;
    let (unit, h) = MultiPoly::from_dense(h, X).normalized();
    let g = Fraction::from(MultiPoly::from_dense(g, X)).scaled(unit.recip());
    let found = in_radicals(&writer, &g, &h, RADICAL_DEGREE as u32)?;
    // A fifth or seventh root needs cosines, and a sum over the roots is then shorter.
    let has_cosine = (0..logic.symbols.count()).any(|var| logic.symbols.is_atom(var));
    found.filter(|_| !has_cosine).map(|found| writer.summands(&found)).transpose()
}

/// An antiderivative and the condition on the symbols under which it holds. It displays as text.
#[derive(Clone, Debug)]
pub struct Conditional {
    pub(super) term: Term,
    assumed: Statement,
    condition: Statement,
    variable: Term,
    roots: Vec<RootSeries>,
}

impl Conditional {
    fn new(term: Term, writer: Writer<'_>, reader: &Reader<'_>) -> Result<Self> {
        let condition = writer.condition(reader)?;
        let assumed = Statement::new(&reader.assumed, reader.logic, &writer.speller)?;
        Ok(Conditional {
            term,
            assumed,
            condition,
            variable: writer.speller.variable,
            roots: writer.roots,
        })
    }

    /// Fails if `syntax` cannot express this, as a compiled language cannot a sum over roots.
    pub fn check(&self, syntax: Syntax) -> Result<()> {
        syntax.check([&self.term])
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
        let print = |term: &Term| term.inline(syntax);
        self.roots
            .iter()
            .map(|root| (print(&root.series), root.k_root_of.as_ref().map(print)))
            .collect()
    }

    /// The antiderivative on the first line; then the roots, the assumptions and the condition, as
    /// comments in every syntax but text.
    pub fn print(&self, syntax: Syntax) -> String {
        let comment = syntax.comment();
        let mut text = self.antiderivative(syntax);
        for (series, equation) in self.roots(syntax) {
            let each = equation.map(|poly| format!(", where {poly} = 0")).unwrap_or_default();
            text += &format!("\n{comment}roots: {} = {series}{each}", self.variable.print(syntax));
        }
        if self.assumed != Statement::TRUE {
            text += &format!("\n{comment}assuming {}", self.assumed.print(syntax));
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
