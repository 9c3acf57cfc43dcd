//! `fpint eval --input`: the options for a table of limits, and its files.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use crate::sheet::{Format, Job, Mark, Sheet};
use fpint_codegen::file::{OutputFile, cannot_write};
use fpint_core::{Error, Result};

use super::progress::{self, Counted, Progress};
use super::{interrupt, output};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Separator {
    Comma,
    Semicolon,
    Tab,
    /// Any run of spaces and tabs
    Space,
    Bar,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

#[derive(clap::Args)]
#[command(next_help_heading = "A table of limits")]
#[group(id = "table", multiple = true, requires = "input")]
#[group(conflicts_with_all = ["a", "b", "digits", "json", "trace"])]
pub struct Options {
    /// Read limits from this file, or `-`, and add the columns integral, error and status
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// The limits' columns, by name or number, and NAME=COLUMN for a parameter; quote a name that
    /// holds a comma [default: a,b]
    #[arg(long, value_name = "A,B")]
    columns: Vec<String>,
    /// The range of the limits, such as 0..inf [default: the whole line]
    #[arg(long, value_name = "A..B")]
    pub domain: Option<String>,
    /// The error allowed, over the integral of |f|, as for `fpint build`
    #[arg(long, value_name = "T")]
    pub tolerance: Option<String>,
    /// What separates the fields [default: found from the file]
    #[arg(long)]
    separator: Option<Separator>,
    /// The decimal mark [default: found from the file]
    #[arg(long)]
    decimal: Option<Decimal>,
    /// Convert text from a legacy code page, such as cp1252, to UTF-8
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Write the input's separator and decimal mark, not plain CSV
    #[arg(long)]
    keep_format: bool,
}

impl Options {
    pub fn format(&self) -> Format {
        Format {
            columns: self.columns.clone(),
            separator: self.separator.map(|separator| match separator {
                Separator::Comma => b',',
                Separator::Semicolon => b';',
                Separator::Tab => b'\t',
                Separator::Space => b' ',
                Separator::Bar => b'|',
            }),
            decimal: self.decimal.map(|decimal| match decimal {
                Decimal::Point => Mark::Point,
                Decimal::Comma => Mark::Comma,
            }),
            encoding: self.encoding.clone(),
            keep: self.keep_format,
        }
    }

    pub fn run(&self, input: &Path, job: &Job) -> Result<()> {
        let path = self.output.as_deref().filter(|path| !output::is_standard(path));
        // Waiting for input is no work.
        progress::stop();
        let (source, size) = open(input)?;
        let bytes = Cell::new(0);
        let visible = io::stderr().is_terminal() && (path.is_some() || !io::stdout().is_terminal());
        let mut progress = Progress::new(visible, size);
        let tell = &mut |event| progress.tell(event, bytes.get());

        let sheet = Sheet::open(job, Counted(source, &bytes), tell)?;
        progress::start();
        let evaluator = sheet.evaluator()?;
        progress::stop();
        let Some(path) = path else {
            let mut stdout = io::stdout().lock();
            return sheet.integrate(&evaluator, &mut stdout, &output::failed, tell)?.verdict();
        };
        interrupt::watch();
        let mut file = OutputFile::create(path)?;
        let failed = |error: &io::Error| cannot_write(path, error);
        let outcome = sheet.integrate(&evaluator, &mut file, &failed, tell)?;
        file.finish()?;
        outcome.verdict()
    }
}

/// The input, and its size if it has one.
fn open(path: &Path) -> Result<(Box<dyn Read>, u64)> {
    if output::is_standard(path) {
        return Ok((Box::new(io::stdin().lock()), 0));
    }
    let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
    let (size, file) = opened
        .map_err(|error| Error::system(format!("cannot read {}: {error}", path.display())))?;
    Ok((Box::new(file), size))
}
