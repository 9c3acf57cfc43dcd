//! The arguments that describe an evaluator, shared by every subcommand that makes one.

use fpint_codegen::{Builder, Form};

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
