//! The arguments that several subcommands share.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;

use crate::family::{Family, Request, Values};
use fpint_codegen::{Builder, Evaluator, Form};
use fpint_core::{Constant, Data, Error, Integrand, Limit, Result};

use super::{data, output};

/// Reads each `NAME=VALUE` of `--param`. A value may use the others, in any order.
pub fn bindings(texts: &[String]) -> Result<Vec<(&str, Constant)>> {
    let mut pending = assignments(texts, Ok)?;
    let names: Vec<&str> = pending.iter().map(|(name, _)| *name).collect();
    let mut known = Vec::new();
    while let Some(&(first, _)) = pending.first() {
        let read = |(at, (_, text)): (usize, &(&str, &str))| {
            Constant::parse_among(text, &names, &known).transpose().map(|value| (at, value))
        };
        let Some((at, value)) = pending.iter().enumerate().find_map(read) else {
            return Err(Error::input(format!("the value of `{first}` is defined in a circle")));
        };
        known.push((pending.remove(at).0, value?));
    }
    known.sort_by_key(|(name, _)| names.iter().position(|given| given == name));
    Ok(known)
}

pub fn tolerance(text: Option<&str>) -> Result<Option<f64>> {
    text.map(Builder::parse_tolerance).transpose()
}

fn assignments<'a, T>(
    texts: &'a [String],
    parse: fn(&'a str) -> Result<T>,
) -> Result<Vec<(&'a str, T)>> {
    let mut all = Vec::new();
    for text in texts {
        let (name, value) = text.split_once('=').ok_or_else(|| {
            Error::input(format!("the parameter `{text}` has no value"))
                .with_help(format!("write --param {text}=VALUE"))
        })?;
        all.push((name.trim(), parse(value)?));
    }
    Ok(all)
}

#[derive(clap::Args)]
struct EvaluatorOptions {
    /// The integrand, such as '1/(x^5+x+3)', or @FILE
    f: String,
    /// The variable of integration [default: x, or the only free name]
    #[arg(long, value_name = "NAME")]
    var: Option<String>,
    /// Run-time parameters, in the order in which calls pass them
    #[arg(long, value_name = "P,Q", value_delimiter = ',')]
    params: Vec<String>,
    /// The range of the limits, such as 0..inf [default: the whole line]
    #[arg(long, value_name = "A..B")]
    domain: Option<String>,
    /// auto, table (4 eps, at any degree; for a polynomial too) or closed (small; promises only its error bound)
    #[arg(long, default_value_t = Form::Auto)]
    form: Form,
    /// The error allowed, over the integral of |f| [default: 1e-12 with parameters in an integrand
    /// that is not rational, which can take 1e-14; 4 eps with no parameters; else 256 eps]
    #[arg(long, value_name = "T")]
    tolerance: Option<String>,
    #[command(flatten)]
    data: data::Options,
}

impl EvaluatorOptions {
    /// Warns of a doubtful text. An error in it is left for the real reading to report.
    fn warn<'a>(&'a self, mut names: Vec<&'a str>, data: &[(String, Data)]) {
        names.extend(self.params.iter().map(|name| name.trim()));
        names.sort_unstable();
        names.dedup();
        Integrand::parse_with_data(&self.f, self.var.as_deref(), &names, data)
            .iter()
            .for_each(output::warn_of);
    }
}

/// An evaluator to be kept, so it needs a name.
#[derive(clap::Args)]
pub struct ExportOptions {
    /// The name of the function
    #[arg(long, default_value = "integral")]
    pub name: String,
    /// Also write a C header to this file
    #[arg(long, value_name = "PATH")]
    pub header: Option<PathBuf>,
    /// Add the derivatives in both limits and in every parameter
    #[arg(long)]
    gradient: bool,
    #[command(flatten)]
    evaluator: EvaluatorOptions,
}

impl ExportOptions {
    pub fn f(&mut self) -> &mut String {
        &mut self.evaluator.f
    }

    pub fn generate(&self) -> Result<Evaluator> {
        let data = self.evaluator.data.load()?;
        self.evaluator.warn(Vec::new(), &data);
        let EvaluatorOptions { f, var, params, domain, form, .. } = &self.evaluator;
        let params = params.iter().map(|name| name.trim());
        let builder =
            Builder::new(f).name(&self.name).params(params).form(*form).gradient(self.gradient);
        let builder = domain.iter().fold(var.iter().fold(builder, Builder::var), Builder::domain);
        let tolerance = tolerance(self.evaluator.tolerance.as_deref())?;
        let builder = tolerance.into_iter().fold(builder, Builder::tolerance);
        let builder = data.into_iter().fold(builder, |b, (name, data)| b.data(name, data));
        // What comes next, the compiler included, makes files.
        builder.generate().inspect(|_| super::interrupt::watch())
    }

    /// The usual name of its shared object.
    pub fn library(&self) -> String {
        format!("{DLL_PREFIX}{}{DLL_SUFFIX}", self.name)
    }

    /// The header and its path, if one is asked for.
    pub fn header(&self, evaluator: &Evaluator) -> Result<Option<(PathBuf, Vec<u8>)>> {
        self.header.clone().map(|path| Ok((path, evaluator.c_header()?.into()))).transpose()
    }
}

/// An evaluator to be tried here and now, so its parameters need values.
#[derive(clap::Args)]
pub struct TrialOptions {
    #[command(flatten)]
    evaluator: EvaluatorOptions,
    /// A run-time parameter and its value, or for a check its range A..B; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
}

impl TrialOptions {
    pub fn f(&mut self) -> &mut String {
        &mut self.evaluator.f
    }

    /// `range` holds all the limits that will be tried, if they are known.
    pub fn family(&self, range: Option<&[Limit; 2]>) -> Result<Family> {
        let values = assignments(&self.param, Values::parse)?;
        let data = &self.evaluator.data.load()?;
        self.evaluator.warn(values.iter().map(|(name, _)| *name).collect(), data);
        let EvaluatorOptions { f, var, params, domain, form, .. } = &self.evaluator;
        let (var, domain) = (var.as_deref(), domain.as_deref());
        let tolerance = tolerance(self.evaluator.tolerance.as_deref())?;
        Family::new(&Request {
            f,
            var,
            params,
            values: &values,
            data,
            domain,
            range,
            form: *form,
            tolerance,
        })
    }
}
