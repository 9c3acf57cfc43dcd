//! `fpint build`: an evaluator as a shared object.

use std::path::PathBuf;

use fpint_core::Result;

use super::options::ExportOptions;
use super::output;

const EXAMPLES: &str = "\
Examples:
  fpint build '1/(x^5+x+3)' --name quintic -o libquintic.so --header quintic.h
  fpint build '1/((x-m)^2+w^2)' --name peak --params m,w
  fpint build 'x^3/(exp(x)-1)' --name planck --domain 0..inf

The C compiler is `cc`, or that named by CC; CFLAGS adds options.";

/// Compile an evaluator F(a, b) into a shared object
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write [default: libNAME.so]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub export: ExportOptions,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let evaluator = self.export.generate()?;
        let path = self.output.unwrap_or_else(|| self.export.library().into());
        let object = evaluator.shared_object(&path)?;
        let mut files = vec![(path, object)];
        files.extend(self.export.header(&evaluator)?);
        output::save(&files)
    }
}
