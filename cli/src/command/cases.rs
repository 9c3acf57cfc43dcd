//! `fpint cases`: a definite integral with symbols, as a table of conditions and results.

use fpint_core::formula::Syntax;
use fpint_core::symbolic::{Cases, Outcome, Row};
use fpint_core::{Integrand, Result};

use super::format::{Format, show};
use super::output;

const EXAMPLES: &str = "\
Examples:
  fpint cases '1/(x-1)' 0 k --assume 'k > 0' --assume 'k != 1' --pv
  fpint cases '1/(x^3+c*x)' t u --assume '0 < t < u'
  fpint cases '1/(a*x^2+b*x+c)' -inf inf --format sympy
  fpint cases '1/(x^4+a^4)' 0 inf --assume 'a > 0'
  fpint cases '1/x^p' 1 inf";

/// Print a definite integral with symbols as a table of cases
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The integrand, such as '1/(x^2+c)' or '1/(x+c)^n', or @FILE
    pub f: String,
    /// The lower limit: an expression in any symbols, or -inf or inf
    a: String,
    /// The upper limit
    b: String,
    /// A condition on the symbols, such as 'k != 1' or '0 < a < b'; may be repeated
    #[arg(long, value_name = "CONDITION")]
    assume: Vec<String>,
    /// Take the Cauchy principal value at poles inside the range
    #[arg(long)]
    pv: bool,
    /// The notation of the output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Significant digits of the numbers that come from numeric roots [default: 17, or more where terms cancel]
    #[arg(long, value_name = "N")]
    digits: Option<usize>,
    /// Names to read as symbols although they are built in, such as e
    #[arg(long, value_name = "P,Q", value_delimiter = ',')]
    params: Vec<String>,
    /// The variable of integration [default: x, or the only free name]
    #[arg(long, value_name = "NAME")]
    var: Option<String>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let names: Vec<&str> = self.params.iter().map(|name| name.trim()).collect();
        let integrand = Integrand::parse_open(&self.f, self.var.as_deref(), &names)?;
        output::warn_of(&integrand);
        let cases = Cases::new(&integrand, &self.a, &self.b);
        let cases = self.assume.iter().fold(cases, |cases, condition| cases.assume(condition));
        let table =
            self.digits.into_iter().fold(cases, Cases::digits).principal_value(self.pv).table()?;
        match self.format.syntax() {
            Some(syntax) => table.check(syntax).and_then(|()| show(&table.print(syntax), syntax)),
            None => output::line(serde_json::json!({
                "format_version": 1,
                "integrand": self.f,
                "variable": integrand.var(),
                "a": self.a,
                "b": self.b,
                "assumptions": self.assume,
                "principal_value": self.pv,
                "rows": table.rows().iter().map(row).collect::<Vec<_>>(),
            })),
        }
    }
}

pub fn row(row: &Row) -> serde_json::Value {
    let outcome = match row.outcome() {
        Outcome::Value => "value",
        Outcome::PrincipalValue => "principal_value",
        Outcome::Diverges => "diverges",
        _ => "undefined",
    };
    serde_json::json!({
        "condition": row.condition(Syntax::Text),
        "outcome": outcome,
        "value": row.value(Syntax::Text),
    })
}
