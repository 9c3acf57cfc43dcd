//! `fpint completions`: a script that completes subcommands and options in a shell.

use clap::CommandFactory;
use clap_complete::Shell;
use fpint_core::Result;

use super::{Cli, output};

const EXAMPLES: &str = "\
Examples:
  source <(fpint completions bash)
  fpint completions zsh > ~/.zfunc/_fpint
  fpint completions fish > ~/.config/fish/completions/fpint.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "fpint", &mut script);
        output::line(String::from_utf8_lossy(&script).trim_end())
    }
}
