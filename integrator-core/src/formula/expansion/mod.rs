//! Geddes's generalised series of an integrand beside a point or at infinity, with its integral.
//!
//! The series is the one from which singular ends are integrated. Each term is integrated by parts,
//! which ends for powers and whole powers of logarithms, and else gives an asymptotic series.

mod spell;

use std::fmt;

use crate::algebra::poly::{Field, Scalar};
use crate::general::program::{PLAIN_PRECISION, Program};
use crate::general::side::Side;
use crate::number::{Ball, bits_for_digits};
use crate::print::{Syntax, Term};
use crate::series::{self, Monomial, Series, combine};
use crate::{Error, Integrand, Limit, Result, constant, limits};
use spell::Speller;

/// The options of an [`Expansion`].
#[derive(Clone, Debug)]
#[must_use]
pub struct ExpansionBuilder {
    integrand: Integrand,
    point: Limit,
    above: Option<bool>,
    order: usize,
    digits: usize,
}

/// The series of an integrand and of its antiderivative. `Display` gives plain text.
///
/// ```
/// # mod fpint { pub use fpint_core as algebra; }
/// use fpint::algebra::formula::{Expansion, Syntax};
/// use fpint::algebra::{Integrand, Limit};
///
/// let f = Integrand::parse("sqrt(sin(x))")?;
/// let series = Expansion::builder(&f, Limit::parse("0")?).build()?;
/// assert_eq!(series.integrand(Syntax::Text), "sqrt(x) - x^(5/2)/12 + O(x^(9/2))");
/// # Ok::<(), fpint_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expansion {
    integrand: Spelt,
    integral: Spelt,
    variable: Term,
    /// Where the variable tends, in words.
    approach: String,
}

/// A sum of terms, and the order of what it leaves out.
type Spelt = (Term, Option<Term>);
type Truncated = (Vec<series::Term>, Option<Monomial>);

impl ExpansionBuilder {
    /// The side of a finite point. By default it is above, unless there is a series only below.
    pub fn above(self, above: bool) -> Self {
        Self { above: Some(above), ..self }
    }

    /// The highest power of the distance from the point, or of 1/x, in the series of the
    /// integrand; 4 by default. Where terms fall more slowly than by powers, one more than this
    /// many are given.
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The significant digits of a coefficient that has no closed form; 15 by default.
    pub fn digits(self, digits: usize) -> Self {
        Self { digits, ..self }
    }

    /// Finds the series.
    pub fn build(&self) -> Result<Expansion> {
        limits::check_digits(self.digits)?;
        limits::check_order(self.order)?;
        if self.digits > limits::SERIES_DIGITS {
            return Err(Error::limit(format!(
                "a series is limited to {} digits",
                limits::SERIES_DIGITS
            )));
        }
        if let Some(name) = self.integrand.expr().params().first() {
            return Err(Error::input(format!(
                "a series in {} needs a value for `{name}`",
                self.integrand.var()
            ))
            .with_help(format!("give one with --param {name}=VALUE")));
        }
        match (&self.point, self.above) {
            (Limit::Finite(_), None) => {
                self.on_side(1).or_else(|error| self.on_side(-1).or(Err(error)))
            }
            (Limit::Finite(_), Some(false)) | (Limit::NegInf, _) => self.on_side(-1),
            _ => self.on_side(1),
        }
    }

    fn on_side(&self, direction: i32) -> Result<Expansion> {
        let point = if let Limit::Finite(point) = &self.point { Some(point.expr()) } else { None };
        let deciding =
            point.into_iter().chain([self.integrand.expr()]).map(constant::deciding_precision);
        let prec = deciding.sum::<u32>() + bits_for_digits(self.digits) + 24 * self.order as u32;
        let program = Program::new(&self.integrand, prec, PLAIN_PRECISION)?;
        let side =
            Side { point: point.map(|z| constant::enclose(z, prec)).transpose()?, direction };
        let (series, shown) = self.series(&program, &side)?;
        let next = series.after(shown).leading().cloned();
        let integral = self.integral(&series, shown, &side);

        let variable = Term::symbol(self.integrand.var());
        let centre = point.map(|z| Term::from_expr(z, ""));
        let approach = match (&centre, direction > 0) {
            (Some(z), above) => format!("{z} from {}", if above { "above" } else { "below" }),
            (None, above) => if above { "inf" } else { "-inf" }.into(),
        };
        let speller = Speller::new(&variable, centre, direction, self.digits);
        let integrand = speller.series(&(series.terms[..shown].to_vec(), next))?;
        Ok(Expansion { integrand, integral: speller.series(&integral)?, variable, approach })
    }

    fn is_beyond(&self, monomial: &Monomial) -> bool {
        monomial.power(0).add(&Scalar::from_i64(self.order as i64)).to_f64() < 0.0
    }

    /// The series, and how many of its terms are to be shown.
    fn series(&self, program: &Program, side: &Side) -> Result<(Series, usize)> {
        let none = || {
            Error::input(format!("the integrand has no series {}", side.describe(program)))
                .with_help("`fpint eval` may still give its integral")
        };
        let (mut k, mut length, mut reached) = (4, self.order + 3, f64::INFINITY);
        let (series, most) = loop {
            let found =
                side.series(program, k, &mut length).map_err(|halt| halt.into_error(program))?;
            let Ok(series) = found else {
                k *= 2;
                if k > i64::from(program.prec / 3) {
                    return Err(none());
                }
                continue;
            };
            let open =
                series.rest.as_ref().filter(|rest| !rest.rough && !self.is_beyond(&rest.monomial));
            match open.map(|rest| rest.monomial.power(0).to_f64()) {
                None if series.terms.is_empty()
                    && length < limits::SERIES_ORDER
                    && !series.is_zero() => {}
                None => break (series, usize::MAX),
                Some(power) if power >= reached || length > 2 * limits::SERIES_ORDER => {
                    break (series, self.order + 1);
                }
                Some(power) => reached = power,
            }
            length *= 2;
        };
        let sizes: Vec<&Monomial> = series.terms.iter().map(|term| &term.monomial).collect();
        let wanted = sizes.iter().take(most).take_while(|size| !self.is_beyond(size)).count();
        let is_shown = |size: &&&Monomial| {
            size.compare(sizes[wanted.max(1) - 1]).is_ge()
                && series.rest.as_ref().is_none_or(|rest| size.compare(&rest.monomial).is_gt())
        };
        match sizes.iter().take_while(is_shown).count() {
            0 if !series.is_zero() => Err(none()),
            shown => Ok((series, shown)),
        }
    }

    /// The integral of the first `shown` terms, as far as the others leave it right.
    fn integral(&self, series: &Series, shown: usize, side: &Side) -> Truncated {
        // With respect to log X, which falls as x rises on one of the two kinds of side.
        let series = series.shifted(&side.jacobian()).signed(if side.is_upper() { 1 } else { -1 });
        let size = |term: &series::Term| term.primitive().swap_remove(0).monomial;
        let rest = series
            .rest
            .iter()
            .map(|rest| series::Term::new(Ball::from_i64(1, 64), rest.monomial.clone()));
        let omitted = series.terms[shown..].iter().cloned().chain(rest);
        let mut error = omitted.map(|term| size(&term)).max_by(Monomial::compare);
        let (mut pending, mut done, mut steps) = (series.terms[..shown].to_vec(), Vec::new(), 0);
        while let Some((size, term)) =
            pending.iter().map(|t| (size(t), t.clone())).max_by(|a, b| a.0.compare(&b.0))
        {
            if error.as_ref().is_some_and(|error| size.compare(error).is_le()) {
                break;
            }
            let is_fast = term.oscillates() || size.is_exponential();
            let logs = term.monomial.power(1);
            let ends = size.depth() <= 2 && logs.exact().is_some_and(|n| n.is_integer() && *n >= 0);
            steps += usize::from(is_fast || !ends);
            let most = if is_fast { 4 * limits::SERIES_ORDER } else { self.order.max(shown) + 1 };
            if !done.is_empty()
                && (is_fast && self.is_beyond(&size) || (is_fast || !ends) && steps > most)
            {
                error = Some(size);
                break;
            }
            for part in term.primitive() {
                part.subtract_derivative(&mut pending);
                done.push(part);
            }
            combine(&mut pending);
        }
        combine(&mut done);
        done.retain(|term| error.as_ref().is_none_or(|error| term.monomial.compare(error).is_gt()));
        (done, error)
    }
}

impl Expansion {
    /// Starts on the series at `point` of an `integrand` whose parameters all have values.
    pub fn builder(integrand: &Integrand, point: Limit) -> ExpansionBuilder {
        ExpansionBuilder { integrand: integrand.clone(), point, above: None, order: 4, digits: 15 }
    }

    /// The series of the integrand, with its order term.
    pub fn integrand(&self, syntax: Syntax) -> String {
        whole(&self.integrand).inline(syntax)
    }

    /// The series of an antiderivative, with its order term.
    pub fn integral(&self, syntax: Syntax) -> String {
        whole(&self.integral).inline(syntax)
    }

    /// Fails if `syntax` cannot express the integral.
    pub fn check(&self, syntax: Syntax) -> Result<()> {
        syntax.check([&self.integral.0])
    }

    /// The integral on the first line, then the integrand and the side, as comments in every syntax
    /// but text. Where a program is to read the first line, the order term is a comment too.
    pub fn print(&self, syntax: Syntax) -> String {
        let (comment, (sum, error)) = (syntax.comment(), &self.integral);
        let first = match error.as_ref().filter(|_| !matches!(syntax, Syntax::Text | Syntax::Latex))
        {
            Some(error) => {
                format!("{}\n{comment}error: {}", sum.print(syntax), error.inline(syntax))
            }
            None => whole(&self.integral).print(syntax),
        };
        let (integrand, x) = (self.integrand(syntax), self.variable.inline(syntax));
        format!(
            "{first}\n{comment}integrand: {integrand}\n{comment}as {x} tends to {}",
            self.approach
        )
    }
}

fn whole((sum, error): &Spelt) -> Term {
    Term::sum([sum].into_iter().chain(error).cloned())
}

impl fmt::Display for Expansion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print(Syntax::Text))
    }
}
