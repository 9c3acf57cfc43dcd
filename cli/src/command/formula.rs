//! `fpint formula`: the antiderivative of a rational function, to read or to take elsewhere.

use clap::ValueEnum;
use fpint_core::formula::{self, Expansion, Form, Formula, FormulaBuilder, Syntax};
use fpint_core::symbolic::Indefinite;
use fpint_core::{Constant, Error, Integrand, Limit, Result};

use super::format::{Format, show};
use super::options::bindings;
use super::{cases, output};

const EXAMPLES: &str = "\
Examples:
  fpint formula '(x^2-1)/(x^4+5x^2+7)' --digits 6
  fpint formula '1/(x^3+x+1)' --exact --format latex
  fpint formula '1/(x^5+x+3)' --format json
  fpint formula '1/(x^3-2)' --tolerance 2^-34 --errors --range 0..10
  fpint formula '(a*x+b)/(x^3+x+1) + c*x^4'
  fpint formula '1/(x^5+a*x^3+b)' --series a=0 --order 4
  fpint formula '1/(a*x^2+b*x+c)' --split --assume 'a != 0'
  fpint formula 'sqrt(sin(x))' --series x=0";

/// Print the antiderivative of a rational function, or that of any integrand as a series
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The integrand, such as '1/(x^5+x+3)', or @FILE
    pub f: String,
    /// The notation of the output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// How the numeric formula is found
    #[arg(long, value_enum, default_value_t = Method::Pfd, conflicts_with_all = ["exact", "complex"])]
    method: Method,
    /// Significant digits of inexact numbers [default: 15, or more where terms cancel]
    #[arg(long, value_name = "N")]
    digits: Option<usize>,
    /// The accuracy of the roots, such as 1e-20 or 2^-55 [default: what the digits need]
    #[arg(long, value_name = "EPS")]
    tolerance: Option<String>,
    /// Write fractions in place of decimals
    #[arg(long)]
    rationals: bool,
    /// Write the sum of a*log(x - b) over the complex poles b
    #[arg(long)]
    complex: bool,
    /// Give the exact formula, in real radicals or as sums over roots
    #[arg(long, conflicts_with_all = ["tolerance", "rationals", "complex"])]
    exact: bool,
    /// Write sums over roots in the place of radicals
    #[arg(long, requires = "exact")]
    root_sums: bool,
    /// How the rational part is found
    #[arg(long, value_enum, default_value_t = Reduction::Hermite)]
    reduction: Reduction,
    /// Bound the forward and backward errors of the formula as printed
    #[arg(long, conflicts_with_all = ["exact", "complex"])]
    errors: bool,
    /// The range of those bounds [default: -inf..inf]
    #[arg(long, value_name = "A..B", requires = "errors")]
    range: Option<String>,
    /// Report each stage on standard error
    #[arg(long)]
    trace: bool,
    /// The exact value of a parameter; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
    /// Names to read as symbols although they are built in, such as e
    #[arg(long, value_name = "P,Q", value_delimiter = ',')]
    params: Vec<String>,
    /// A condition on the symbols, such as 'b^2 < 4*a*c'; may be repeated
    #[arg(long, value_name = "CONDITION")]
    assume: Vec<String>,
    /// Give a real formula for each sign of a discriminant, and for each special case
    #[arg(long, conflicts_with_all = ["series", "root_sums"])]
    split: bool,
    /// Expand about a point: the integrand in its variable (x=0, x=1- from below, x=inf), or its roots in a symbol (a=0)
    #[arg(long, value_name = "NAME=POINT")]
    series: Option<String>,
    /// The highest power in those series
    #[arg(long, value_name = "N", default_value_t = 4, requires = "series")]
    order: usize,
    /// The variable of integration [default: x, or the only free name]
    #[arg(long, value_name = "NAME")]
    var: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Partial fractions, merged where residues are equal
    Pfd,
    /// Lazard-Rioboo-Trager subresultants, then the roots of the resultant
    Lrt,
}

#[derive(Clone, Copy, ValueEnum)]
enum Reduction {
    Hermite,
    Horowitz,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let integrand = self.integrand()?;
        if let Some((name, point)) = self.series()?
            && name == integrand.var()
        {
            return self.run_series(&integrand, point);
        }
        if integrand.expr().has_params()
            || self.series.is_some()
            || self.split
            || !self.assume.is_empty()
        {
            return self.run_with_symbols(&integrand);
        }
        let builder = self.builder(&integrand)?;
        let formula = match self.trace {
            true => builder.build_traced(|line| output::note(line))?,
            false => builder.build()?,
        };
        if let Some(warning) = formula.warning() {
            output::note(format_args!("warning: {warning}"));
        }
        let Some(syntax) = self.format.syntax() else { return output::line(formula.to_json()?) };
        formula.check(syntax)?;
        if syntax.is_program()
            && self.digits.is_none()
            && self.tolerance.is_none()
            && formula.digits() > 20
        {
            let digits = formula.digits();
            output::note(format_args!(
                "warning: terms cancel, and need {digits} digits; a double has 16"
            ));
        }
        show(&formula.print(syntax), syntax)?;
        let bounds = formula.errors().map(ToString::to_string).unwrap_or_default();
        bounds.lines().try_for_each(|line| output::line(format_args!("{}{line}", syntax.comment())))
    }

    /// The name and the point of `--series`.
    fn series(&self) -> Result<Option<(&str, &str)>> {
        let Some(series) = &self.series else { return Ok(None) };
        let (name, point) = series.split_once('=').ok_or_else(|| {
            Error::input(format!("`{series}` names no point to expand about"))
                .with_help("write a name and a point, as in --series x=0 or --series a=0")
        })?;
        Ok(Some((name.trim(), point.trim())))
    }

    /// The first option given that only the numeric formula of a rational function has.
    fn numeric_option(&self) -> Option<&str> {
        let options = [
            ("--method lrt", matches!(self.method, Method::Lrt)),
            ("--reduction horowitz", matches!(self.reduction, Reduction::Horowitz)),
            ("--tolerance", self.tolerance.is_some()),
            ("--rationals", self.rationals),
            ("--complex", self.complex),
            ("--errors", self.errors),
            ("--trace", self.trace),
        ];
        options.into_iter().find(|(_, given)| *given).map(|(option, _)| option)
    }

    fn run_series(&self, integrand: &Integrand, point: &str) -> Result<()> {
        let others = [self.exact.then_some("--exact"), self.assume.first().map(|_| "--assume")];
        if let Some(option) = self.numeric_option().or(others[0]).or(others[1]) {
            return Err(Error::input(format!(
                "{option} does not apply to a series of the integrand"
            )));
        }
        let bare = point.strip_suffix(['+', '-']);
        let mut builder =
            Expansion::builder(integrand, Limit::parse(bare.unwrap_or(point))?).order(self.order);
        if bare.is_some() {
            builder = builder.above(point.ends_with('+'));
        }
        if let Some(digits) = self.digits {
            builder = builder.digits(digits);
        }
        let series = builder.build()?;
        match self.format.syntax() {
            Some(syntax) => series.check(syntax).and_then(|()| show(&series.print(syntax), syntax)),
            None => output::line(serde_json::json!({
                "format_version": 1,
                "integrand": self.f,
                "variable": integrand.var(),
                "point": point,
                "series": series.integrand(Syntax::Text),
                "formula": series.integral(Syntax::Text),
            })),
        }
    }

    fn run_with_symbols(&self, integrand: &Integrand) -> Result<()> {
        if let Some(option) = self.numeric_option() {
            return Err(Error::input(format!("{option} needs an integrand without symbols"))
                .with_help("leave it out, or give each symbol a value with --param"));
        }
        let request = Indefinite::new(integrand).exact(self.exact).root_sums(self.root_sums);
        let request = self.assume.iter().fold(request, |request, text| request.assume(text));
        let mut request = self.digits.into_iter().fold(request, Indefinite::digits);
        if let Some((name, point)) = self.series()? {
            request = request.series(name, Limit::parse(point)?, self.order);
        }
        if self.split {
            let table = request.split()?;
            return match self.format.syntax() {
                Some(syntax) => {
                    table.check(syntax).and_then(|()| show(&table.print(syntax), syntax))
                }
                None => output::line(serde_json::json!({
                    "format_version": 1,
                    "integrand": self.f,
                    "variable": integrand.var(),
                    "assumptions": self.assume,
                    "rows": table.rows().iter().map(cases::row).collect::<Vec<_>>(),
                })),
            };
        }
        let formula = request.formula()?;
        if let Some(syntax) = self.format.syntax() {
            return formula.check(syntax).and_then(|()| show(&formula.print(syntax), syntax));
        }
        let root = |(series, zero)| serde_json::json!({ "series": series, "where_zero": zero });
        output::line(serde_json::json!({
            "format_version": 1,
            "integrand": self.f,
            "variable": integrand.var(),
            "symbols": integrand.params(),
            "assumptions": self.assume,
            "formula": formula.antiderivative(Syntax::Text),
            "condition": formula.condition(Syntax::Text),
            "root_series": formula.roots(Syntax::Text).into_iter().map(root).collect::<Vec<_>>(),
        }))
    }

    /// The integrand with the values given. Any other free name stays as a parameter.
    fn integrand(&self) -> Result<Integrand> {
        let values = bindings(&self.param)?;
        let names: Vec<&str> = values.iter().map(|(name, _)| *name).collect();
        let symbols = self.params.iter().map(|name| name.trim()).filter(|n| !names.contains(n));
        let names: Vec<&str> = names.iter().copied().chain(symbols).collect();
        Integrand::parse_open(&self.f, self.var.as_deref(), &names)?
            .bind(&values)
            .inspect(output::warn_of)
    }

    fn builder(&self, integrand: &Integrand) -> Result<FormulaBuilder> {
        let form = match (self.root_sums, self.exact, self.complex) {
            (true, ..) => Form::RootSums,
            (_, true, _) => Form::Exact,
            (.., true) => Form::Complex,
            _ => Form::Real,
        };
        let method = match self.method {
            Method::Pfd => formula::Method::Pfd,
            Method::Lrt => formula::Method::Lrt,
        };
        let reduction = match self.reduction {
            Reduction::Hermite => formula::Reduction::Hermite,
            Reduction::Horowitz => formula::Reduction::Horowitz,
        };
        let mut builder = Formula::builder(integrand)
            .form(form)
            .method(method)
            .reduction(reduction)
            .rationals(self.rationals);
        if let Some(digits) = self.digits {
            builder = builder.digits(digits);
        }
        if let Some(tolerance) = &self.tolerance {
            builder = builder.tolerance(Constant::parse(tolerance)?.to_f64());
        }
        if self.errors {
            let [from, to] = Limit::parse_range(self.range.as_deref().unwrap_or(".."))?;
            builder = builder.errors(from, to);
        }
        Ok(builder)
    }
}
