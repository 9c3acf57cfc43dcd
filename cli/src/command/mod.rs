//! The `fpint` command. Each subcommand is a module with its arguments and a `run` that prints.

mod arguments;
mod build;
mod cases;
mod check;
mod completions;
mod data;
mod emit;
mod eval;
mod format;
mod formula;
mod input;
mod interrupt;
mod options;
mod output;
mod plot;
mod progress;

use std::ffi::OsString;

use crate::model::Model;
use clap::{CommandFactory, Parser, Subcommand};
use fpint_core::{Error, Result};

pub use output::Printed;

const AFTER_HELP: &str = "\
Examples:
  fpint eval '1/(x^5+x+3)' 0 inf --digits 30
  fpint formula '(x^2-1)/(x^4+5x^2+7)'
  fpint build '1/(x^5+x+3)' --name quintic -o libquintic.so
  fpint emit 'exp(-x^2)' --lang c --name gauss -o gauss.c

Exit status:
  0  done
  1  the system failed: a file, a pipe, the C compiler
  2  bad input, or past a stated limit
  3  the integral diverges, or the integrand is not real on the range
  4  the accuracy could not be reached";

/// Evaluate, show and compile definite integrals.
#[derive(Parser)]
#[command(name = "fpint", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Eval(eval::Args),
    Emit(emit::Args),
    Build(build::Args),
    Formula(formula::Args),
    Cases(cases::Args),
    Check(check::Args),
    Plot(plot::Args),
    Completions(completions::Args),
}

impl Command {
    fn integrand(&mut self) -> Option<&mut String> {
        Some(match self {
            Command::Eval(args) => &mut args.f,
            Command::Emit(args) => args.export.f(),
            Command::Build(args) => args.export.f(),
            Command::Formula(args) => &mut args.f,
            Command::Cases(args) => &mut args.f,
            Command::Check(args) => args.trial.f(),
            Command::Plot(args) => args.trial.f(),
            Command::Completions(_) => return None,
        })
    }

    fn run(mut self) -> Result<()> {
        if let Some(f) = self.integrand()
            && let Some(model) = Model::read(f)?
        {
            f.clone_from(&model.text);
            return self.dispatch().map_err(|error| model.blame(error));
        }
        self.dispatch()
    }

    fn dispatch(self) -> Result<()> {
        match self {
            Command::Eval(args) => args.run(),
            Command::Emit(args) => args.run(),
            Command::Build(args) => args.run(),
            Command::Formula(args) => args.run(),
            Command::Cases(args) => args.run(),
            Command::Check(args) => args.run(),
            Command::Plot(args) => args.run(),
            Command::Completions(args) => args.run(),
        }
    }
}

/// Runs the command line `words`, of which the first names the program, and gives the exit status.
/// After help, or a mistake in the options, it ends the process.
pub fn main(words: Vec<OsString>) -> u8 {
    let command = Cli::parse_from(arguments::protect_minus_signs(&Cli::command(), words)).command;
    progress::start();
    let outcome = command.run();
    progress::stop();
    let Err(error) = outcome else { return 0 };
    if !fpint_codegen::file::is_closed_pipe(&error) {
        output::note(format_args!("error: {error}"));
    }
    error.exit_code()
}

/// What `fpint formula` prints for these arguments. No `@FILE` is read.
pub fn formula(arguments: &[String]) -> Result<Printed> {
    let words = ["fpint", "formula"].into_iter().chain(arguments.iter().map(String::as_str));
    let cli = Cli::try_parse_from(words).map_err(|error| {
        let text = error.to_string();
        let mistake = text.split("\n\n").next().unwrap_or_default();
        Error::input(mistake.trim_start_matches("error: "))
    })?;
    output::captured(|| cli.command.dispatch())
}
