//! `fpint plot`: a picture of an integral.

use std::path::PathBuf;

use fpint_core::{Limit, Result};

use super::options::TrialOptions;
use super::output;

const EXAMPLES: &str = "\
Examples:
  fpint plot '1/(x^5+x+3)' -3 3 -o quintic.svg
  fpint plot 'x^3/(exp(x)-1)' 0 inf -o planck.svg
  fpint plot '1/((x-m)^2+w^2)' 60 120 --param m=91.19 --param w=1.25 -o peak.svg";

/// Draw the integrand, its running integral and the evaluator's error, as SVG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    pub trial: TrialOptions,
    /// The lower limit: a constant such as 1/3, -pi/2 or -inf
    a: String,
    /// The upper limit
    b: String,
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "PATH", default_value = "plot.svg")]
    output: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let range = crate::plot::range(Limit::parse(&self.a)?, Limit::parse(&self.b)?)?;
        crate::plot::check_extension(&self.output)?;
        let svg = crate::plot::draw(&self.trial.family(Some(&range))?, &range)?;
        output::save(&[(self.output, svg.into())])
    }
}
