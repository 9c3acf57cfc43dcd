//! `fpint eval`: one integral, to any number of digits.

use crate::sheet::Job;
use fpint_core::{Constant, Integral, Integrand, Limit, Result};

use super::options::{bindings, tolerance};
use super::{data, input, output};

const EXAMPLES: &str = "\
Examples:
  fpint eval '1/(x^5+x+3)' 0 inf --digits 30
  fpint eval '1/(x-1)' 0 3 --pv
  fpint eval 'x^3/(exp(x)-1)' 0 inf --trace
  fpint eval '1/((x-m)^2+w^2)' -inf inf --param m=91.19 --param w=5/4 --json
  fpint eval 'z = x/m; where(z < 1, z, 1/z^2)' 0 '2*m' --param m=3
  fpint eval 'S(x)*x' 400 700 --data S=filter.csv --interpolate S=cubic
  fpint eval '1/(x^5+x+3)' --input limits.csv -o integrals.csv";

/// Print a definite integral, with every digit right; or one for each row of a table
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The integrand, such as '1/(x^5+x+3)', or @FILE
    pub f: String,
    /// The lower limit: a constant such as 1/3, -pi/2 or -inf; it may use the parameters
    #[arg(required_unless_present = "input")]
    a: Option<String>,
    /// The upper limit
    #[arg(required_unless_present = "input")]
    b: Option<String>,
    /// Significant digits
    #[arg(long, value_name = "N", default_value_t = 17)]
    digits: usize,
    /// The exact value of a parameter; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
    /// The variable of integration [default: x, or the only free name]
    #[arg(long, value_name = "NAME")]
    var: Option<String>,
    /// Take the Cauchy principal value at poles inside the range
    #[arg(long)]
    pv: bool,
    /// Print a JSON object, with the digits as a string
    #[arg(long)]
    json: bool,
    /// Show on standard error what was done on each piece of the range
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    data: data::Options,
    #[command(flatten)]
    table: input::Options,
}

fn limit(text: &str, values: &[(&str, Constant)]) -> Result<Limit> {
    if let Ok(Limit::Finite(_)) = Limit::parse(text) {
        let is_used = |name: &&str| text.split(|c: char| !c.is_alphabetic()).any(|w| w == *name);
        let is_built_in = |name: &&str| Constant::parse(name).is_ok();
        for name in values.iter().map(|(name, _)| *name).filter(is_used).filter(is_built_in) {
            output::note(format_args!(
                "note: the limit `{text}` has the built-in `{name}`, not the parameter"
            ));
        }
    }
    Limit::parse_with(text, values)
}

impl Args {
    pub fn run(self) -> Result<()> {
        let values = bindings(&self.param)?;
        let data = &self.data.load()?;
        if let Some(path) = &self.table.input {
            let (f, var, domain) = (&self.f, self.var.as_deref(), self.table.domain.as_deref());
            let names: Vec<&str> = values.iter().map(|(name, _)| *name).collect();
            Integrand::parse_with_data(f, var, &names, data).iter().for_each(output::warn_of);
            let (principal_value, format) = (self.pv, self.table.format());
            let tolerance = tolerance(self.table.tolerance.as_deref())?;
            let job =
                Job { f, var, fixed: &values, data, domain, tolerance, principal_value, format };
            return self.table.run(path, &job);
        }
        let [a, b] = [&self.a, &self.b].map(|text| limit(text.as_deref().unwrap_or(""), &values));
        let names: Vec<&str> = values.iter().map(|(name, _)| *name).collect();
        let integrand = Integrand::parse_with_data(&self.f, self.var.as_deref(), &names, data)?
            .bind(&values)?;
        output::warn_of(&integrand);
        let integral = Integral::new(&integrand, a?, b?);
        let integral = integral.digits(self.digits).principal_value(self.pv);
        let value = match self.trace {
            true => integral.evaluate_traced(Some(&mut |line| output::note(line)))?,
            false => integral.evaluate()?,
        };
        let zero_bound = value.zero_bound();
        if let Some(bound) = &zero_bound {
            output::note(format_args!(
                "note: the value cannot be told from 0; its size is below {bound}"
            ));
        }
        if !self.json {
            return output::line(value);
        }
        let params: serde_json::Map<String, serde_json::Value> = values
            .iter()
            .map(|(name, value)| (name.to_string(), value.to_string().into()))
            .collect();
        output::line(serde_json::json!({
            "format_version": 1,
            "integrand": self.f,
            "variable": integrand.var(),
            "a": self.a,
            "b": self.b,
            "params": params,
            "principal_value": self.pv,
            "digits": self.digits,
            "value": value.to_string(),
            "zero_bound": zero_bound,
        }))
    }
}
