//! `fpint check`: an evaluator tried against multiprecision.

use crate::audit::Audit;
use fpint_core::Result;

use super::options::TrialOptions;
use super::output;

const EXAMPLES: &str = "\
Examples:
  fpint check '1/(x^5+x+3)'
  fpint check '1/(x^5+x+3)' --form closed
  fpint check '1/((x-m)^2+w^2)' --param m=91.19 --param w=1.25 --count 200
  fpint check 'x^3/(exp(x)-1)' --domain 0..inf
  fpint check 'exp(-x^2/s^2)' --param s=1e-3..1e3

The exit status is 4 if the evaluator breaks a promise.";

/// Try an evaluator on hard intervals: its worst error, its size and its speed
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    pub trial: TrialOptions,
    /// Intervals of each kind
    #[arg(long, value_name = "N", default_value_t = 40)]
    count: usize,
    /// Sets of values that share those intervals, where a parameter has a range
    #[arg(long, value_name = "N", default_value_t = 10)]
    sets: usize,
    /// Chooses the intervals and the values
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let audit = Audit::new(&self.trial.family(None)?, self.count, self.sets, self.seed)?;
        output::line(&audit)?;
        audit.verdict()
    }
}
