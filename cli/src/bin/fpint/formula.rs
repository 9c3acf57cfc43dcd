//! `fpint formula`: the antiderivative of a rational function, to read or to take elsewhere.

use clap::ValueEnum;
use fpint_core::formula::{self, Form, Formula, FormulaBuilder, Syntax};
use fpint_core::symbolic::Indefinite;
use fpint_core::{Constant, Error, Integrand, Limit, Result};

use crate::format::Format;
use crate::options::bindings;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  fpint formula '(x^2-1)/(x^4+5x^2+7)' --digits 6
  fpint formula '1/(x^3+x+1)' --exact --format latex
  fpint formula '1/(x^5+x+3)' --format json
  fpint formula '1/(x^3-2)' --tolerance 2^-34 --errors --range 0..10
  fpint formula '(a*x+b)/(x^3+x+1) + c*x^4'
  fpint formula '1/(x^5+a*x^3+b)' --series a=0 --order 4";

/// Print the antiderivative of a rational function
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The integrand, such as '1/(x^5+x+3)'
    f: String,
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
    /// Give the exact formula, over the smallest extension of the rationals
    #[arg(long, conflicts_with_all = ["tolerance", "rationals", "complex"])]
    exact: bool,
    /// Keep quadratic residues as sums over roots, not surds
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
    /// Give the roots as series in one symbol about a point, such as a=0 or a=inf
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
        if integrand.expr().has_params() || self.series.is_some() {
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
        output::line(formula.print(syntax))?;
        let bounds = formula.errors().map(ToString::to_string).unwrap_or_default();
        bounds.lines().try_for_each(|line| output::line(format_args!("{}{line}", syntax.comment())))
    }

    fn run_with_symbols(&self, integrand: &Integrand) -> Result<()> {
        let numeric_only = [
            ("--method lrt", matches!(self.method, Method::Lrt)),
            ("--reduction horowitz", matches!(self.reduction, Reduction::Horowitz)),
            ("--tolerance", self.tolerance.is_some()),
            ("--rationals", self.rationals),
            ("--complex", self.complex),
            ("--root-sums", self.root_sums),
            ("--errors", self.errors),
            ("--trace", self.trace),
        ];
        if let Some((option, _)) = numeric_only.iter().find(|(_, given)| *given) {
            return Err(Error::input(format!("{option} needs an integrand without symbols"))
                .with_help("leave it out, or give each symbol a value with --param"));
        }
        let mut request = Indefinite::new(integrand).exact(self.exact);
        if let Some(digits) = self.digits {
            request = request.digits(digits);
        }
        if let Some(series) = &self.series {
            let (name, point) = series.split_once('=').ok_or_else(|| {
                Error::input(format!("`{series}` names no point to expand about"))
                    .with_help("write a symbol and a point, as in --series a=0")
            })?;
            request = request.series(name.trim(), Limit::parse(point)?, self.order);
        }
        let formula = request.formula()?;
        if let Some(syntax) = self.format.syntax() {
            return output::line(formula.print(syntax));
        }
        let root = |(series, zero)| serde_json::json!({ "series": series, "where_zero": zero });
        output::line(serde_json::json!({
            "format_version": 1,
            "integrand": self.f,
            "variable": integrand.var(),
            "symbols": integrand.params(),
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
        Integrand::parse_open(&self.f, self.var.as_deref(), &names)?.bind(&values)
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
