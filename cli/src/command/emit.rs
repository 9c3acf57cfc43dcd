//! `fpint emit`: the source of an evaluator.

use std::path::PathBuf;

use fpint_codegen::file::replaced_file;
use fpint_core::{Error, Result};

use super::options::ExportOptions;
use super::output;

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
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "PATH", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    pub export: ExportOptions,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let Args { lang, output: path, export } = self;
        if export.header.is_some() && lang == Language::Rust {
            return Err(Error::input("Rust source has no header").with_help("leave out --header"));
        }
        let evaluator = export.generate()?;
        let source = match lang {
            Language::C => evaluator.c_source()?,
            Language::Rust => evaluator.rust_source()?,
            Language::Python => evaluator.python_source()?,
            Language::Fortran => evaluator.fortran_source()?,
        };
        // Nothing is written beside a device, a pipe or an open descriptor.
        let file = replaced_file(&path).filter(|_| !output::is_standard(&path));
        let beside = match (lang, file) {
            // The module looks beside itself, not beside a link to it.
            (Language::Python, Some(file)) => {
                let library = export.library();
                Some((file.with_file_name(&library), evaluator.shared_object(library.as_ref())?))
            }
            (Language::Fortran, Some(_)) => {
                let name = format!("{}_kernel.c", export.name);
                Some((path.with_file_name(name), evaluator.c_source()?.into()))
            }
            _ => None,
        };
        let mut files = vec![(path.clone(), source.into())];
        files.extend(export.header(&evaluator)?);
        files.extend(beside);
        output::save(&files)
    }
}
