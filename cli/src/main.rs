//! The `fpint` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(fpint_cli::command::main(std::env::args_os().collect()))
}
