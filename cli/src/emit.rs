//! `fpint emit`: the source of an evaluator.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;

use fpint_codegen::file::write_files;
use fpint_core::{Error, Result};

use crate::options::EvaluatorOptions;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  fpint emit '1/(x^5+x+3)' --lang c --name quintic -o quintic.c --header quintic.h
  fpint emit '1/((x-m)^2+w^2)' --lang rust --name peak --params m,w -o src/peak.rs
  fpint emit '1/((x-m)^2+w^2)' --lang python --name peak --params m,w -o peak.py
  fpint emit '1/(x^5+x+3)' --lang fortran --name quintic -o quintic.f90
  fpint emit '1/(1+x^2)' --lang c --form closed";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Language {
    /// C99, also valid as C++; needs only libm
    C,
    /// Needs only the crate fpint-runtime
    Rust,
    /// A module for NumPy; with -o, its shared object libNAME.so is built beside it
    Python,
    /// A module; with -o, the C to link it with is written beside it as NAME_kernel.c
    Fortran,
}

/// Write the source of an evaluator F(a, b)
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The language of the source
    #[arg(long)]
    lang: Language,
    /// The name of the function
    #[arg(long, default_value = "integral")]
    name: String,
    /// The file to write [default: standard output]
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
        if self.header.is_some() && self.lang == Language::Rust {
            return Err(Error::input("Rust source has no header").with_help("leave out --header"));
        }
        let evaluator = self.evaluator.builder().name(&self.name).generate()?;
        let source = match self.lang {
            Language::C => evaluator.c_source()?,
            Language::Rust => evaluator.rust_source()?,
            Language::Python => evaluator.python_source()?,
            Language::Fortran => evaluator.fortran_source()?,
        };
        let path = self.output.as_deref().filter(|path| path.as_os_str() != "-");
        let beside = match (path.filter(|path| path.is_file() || !path.exists()), self.lang) {
            (Some(path), Language::Python) => {
                let name = format!("{DLL_PREFIX}{}{DLL_SUFFIX}", self.name);
                Some((path.with_file_name(name), evaluator.shared_object()?))
            }
            (Some(path), Language::Fortran) => {
                let name = format!("{}_kernel.c", self.name);
                Some((path.with_file_name(name), evaluator.c_source()?.into_bytes()))
            }
            _ => None,
        };
        let header = self.header.as_ref().map(|_| evaluator.c_header()).transpose()?;
        let mut files = Vec::new();
        match path {
            Some(path) => files.push((path, source.as_bytes())),
            None => output::line(source.trim_end())?,
        }
        files.extend(self.header.as_deref().zip(header.as_deref().map(str::as_bytes)));
        files.extend(beside.as_ref().map(|(path, bytes)| (path.as_path(), bytes.as_slice())));
        write_files(&files)
    }
}
