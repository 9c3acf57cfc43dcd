//! The arguments that several subcommands share.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;

use fpint_cli::family::{Family, Request, Values};
use fpint_codegen::{Builder, Evaluator, Form};
use fpint_core::{Constant, Error, Integrand, Limit, Result};

use crate::output;

/// Reads each `NAME=VALUE` of `--param`.
pub fn bindings(texts: &[String]) -> Result<Vec<(&str, Constant)>> {
    assignments(texts, Constant::parse)
}

fn assignments<T>(texts: &[String], parse: fn(&str) -> Result<T>) -> Result<Vec<(&str, T)>> {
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
    /// The integrand, such as '1/(x^5+x+3)'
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
    /// auto, table (4 eps, at any degree) or closed (small; promises only its error bound)
    #[arg(long, default_value_t = Form::Auto)]
    form: Form,
}

impl EvaluatorOptions {
    /// Warns of a doubtful text. An error in it is left for the real reading to report.
    fn warn<'a>(&'a self, mut names: Vec<&'a str>) {
        names.extend(self.params.iter().map(|name| name.trim()));
        names.sort_unstable();
        names.dedup();
        Integrand::parse_with(&self.f, self.var.as_deref(), &names)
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
    #[command(flatten)]
    evaluator: EvaluatorOptions,
}

impl ExportOptions {
    pub fn generate(&self) -> Result<Evaluator> {
        self.evaluator.warn(Vec::new());
        let EvaluatorOptions { f, var, params, domain, form } = &self.evaluator;
        let params = params.iter().map(|name| name.trim());
        let builder = Builder::new(f).name(&self.name).params(params).form(*form);
        let builder = domain.iter().fold(var.iter().fold(builder, Builder::var), Builder::domain);
        // What comes next, the compiler included, makes files.
        builder.generate().inspect(|_| crate::interrupt::watch())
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
    /// `range` holds all the limits that will be tried, if they are known.
    pub fn family(&self, range: Option<&[Limit; 2]>) -> Result<Family> {
        let values = assignments(&self.param, Values::parse)?;
        self.evaluator.warn(values.iter().map(|(name, _)| *name).collect());
        let EvaluatorOptions { f, var, params, domain, form } = &self.evaluator;
        let (var, domain) = (var.as_deref(), domain.as_deref());
        Family::new(&Request { f, var, params, values: &values, domain, range, form: *form })
    }
}
