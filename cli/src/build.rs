//! `fpint build`: an evaluator as a shared object.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;

use fpint_codegen::file::write_files;
use fpint_core::Result;

use crate::options::EvaluatorOptions;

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
    /// The name of the function
    #[arg(long, default_value = "integral")]
    name: String,
    /// The file to write [default: libNAME.so]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Also write a C header to this file
    #[arg(long, value_name = "PATH")]
    header: Option<PathBuf>,
    #[command(flatten)]
    evaluator: EvaluatorOptions,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let evaluator = self.evaluator.builder().name(&self.name).generate()?;
        let default = || format!("{DLL_PREFIX}{}{DLL_SUFFIX}", self.name).into();
        let path = self.output.unwrap_or_else(default);
        let (object, header) = (evaluator.shared_object()?, evaluator.c_header()?);
        let mut files = vec![(path.as_path(), object.as_slice())];
        files.extend(self.header.as_deref().map(|path| (path, header.as_bytes())));
        write_files(&files)
    }
}
