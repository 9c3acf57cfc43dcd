//! The arguments that describe an evaluator, shared by every subcommand that makes one.

use fpint_cli::subject::{Request, Subject};
use fpint_codegen::{Builder, Form};
use fpint_core::{Limit, Result};

use crate::eval::binding;

#[derive(clap::Args)]
pub struct EvaluatorOptions {
    /// The integrand, such as '1/(x^5+x+3)'
    pub f: String,
    /// The variable of integration [default: x, or the only free name]
    #[arg(long, value_name = "NAME")]
    pub var: Option<String>,
    /// Run-time parameters, in the order in which calls pass them
    #[arg(long, value_name = "P,Q", value_delimiter = ',')]
    pub params: Vec<String>,
    /// The range of the limits, such as 0..inf [default: the whole line]
    #[arg(long, value_name = "A..B")]
    pub domain: Option<String>,
    /// auto, table (4 eps, at any degree) or closed (small; promises only its error bound)
    #[arg(long, default_value_t = Form::Auto)]
    pub form: Form,
}

impl EvaluatorOptions {
    pub fn builder(&self) -> Builder {
        let params = self.params.iter().map(|name| name.trim());
        let mut builder = Builder::new(&self.f).params(params).form(self.form);
        if let Some(var) = &self.var {
            builder = builder.var(var);
        }
        if let Some(domain) = &self.domain {
            builder = builder.domain(domain);
        }
        builder
    }
}

/// An evaluator to be tried here and now, so its parameters need values.
#[derive(clap::Args)]
pub struct TrialOptions {
    #[command(flatten)]
    evaluator: EvaluatorOptions,
    /// A run-time parameter and its value; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
}

impl TrialOptions {
    /// `range` holds all the limits that will be tried, if they are known.
    pub fn subject(&self, range: Option<&[Limit; 2]>) -> Result<Subject> {
        let values = self.param.iter().map(|text| binding(text)).collect::<Result<Vec<_>>>()?;
        let EvaluatorOptions { f, var, params, domain, form } = &self.evaluator;
        let (var, domain) = (var.as_deref(), domain.as_deref());
        Subject::new(&Request { f, var, params, values: &values, domain, range, form: *form })
    }
}
