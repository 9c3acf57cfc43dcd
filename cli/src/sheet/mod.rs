//! A table of limits in, the same table out with each row's integral, error and status.
//!
//! Rows stream from the core's reader through one evaluator to the `writer`. A row that fails is
//! marked, and the rest go on.

mod parameters;
#[cfg(test)]
mod tests;
mod writer;

use std::borrow::Cow;
use std::io::{self, Read, Write};

use fpint_codegen::{Builder, Evaluator, Kernel, Status};
pub use fpint_core::sheet::Mark;
use fpint_core::sheet::{Columns, Dialect, Reader, Role};
use fpint_core::{Constant, Data, Error, ErrorKind, Integrand, Result};

use writer::Writer;

/// Rows between two reports of progress.
const PROGRESS_ROWS: u64 = 256;

/// What the user has said of a file. All else is found from the file itself.
#[derive(Clone, Debug, Default)]
pub struct Format {
    /// Lists, with commas between, of the two limits' columns and of `NAME=COLUMN` for parameters.
    pub columns: Vec<String>,
    /// A space stands for any run of spaces and tabs.
    pub separator: Option<u8>,
    pub decimal: Option<Mark>,
    pub encoding: Option<String>,
    /// Write the input's separator and decimal mark, not plain CSV.
    pub keep: bool,
}

pub struct Job<'a> {
    pub f: &'a str,
    pub var: Option<&'a str>,
    /// Parameters with one exact value for every row.
    pub fixed: &'a [(&'a str, Constant)],
    pub data: &'a [(String, Data)],
    pub domain: Option<&'a str>,
    pub tolerance: Option<f64>,
    pub principal_value: bool,
    pub format: Format,
}

/// What the user should hear of while a job runs.
pub enum Event {
    Note(String),
    /// The rows so far.
    Progress(u64),
}

/// How a job that wrote all its rows went.
#[derive(Debug, Default)]
pub struct Outcome {
    pub rows: u64,
    pub failed: u64,
    /// The first failure of the worst kind, with its line.
    worst: Option<(ErrorKind, u64, String)>,
}

impl Outcome {
    /// An error if any row failed. A bad row counts above divergence, and that above inaccuracy.
    pub fn verdict(&self) -> Result<()> {
        let Outcome { rows, failed, worst: Some((kind, line, reason)) } = self else {
            return Ok(());
        };
        let marked = format!("{failed} of {rows} rows failed, and are marked in the status column");
        Err(Error::new(*kind, format!("{marked}\n  line {line}: {reason}")))
    }

    /// Counts a row, which has a status or else a flaw, and gives its status column.
    fn record(&mut self, line: u64, row: Result<Status, String>) -> Cow<'static, str> {
        self.rows += 1;
        match row {
            Ok(Status::Ok) => Status::Ok.name().into(),
            Ok(status) => {
                self.fail(kind_of(status), line, status.to_string());
                format!("{} (line {line})", status.name()).into()
            }
            Err(flaw) => {
                let marked = format!("bad-row (line {line}): {flaw}");
                self.fail(ErrorKind::Input, line, flaw);
                marked.into()
            }
        }
    }

    fn fail(&mut self, kind: ErrorKind, line: u64, reason: String) {
        let rank = |kind| [ErrorKind::Diverges, ErrorKind::Input].iter().position(|&k| k == kind);
        self.failed += 1;
        if self.worst.as_ref().is_none_or(|worst| rank(kind) > rank(worst.0)) {
            self.worst = Some((kind, line, reason));
        }
    }
}

/// A table that has been opened, and its parameters found.
pub struct Sheet<'a> {
    job: &'a Job<'a>,
    reader: Reader<'a>,
    params: Vec<String>,
}

impl<'a> Sheet<'a> {
    pub fn open(job: &'a Job, input: impl Read + 'a, tell: &mut dyn FnMut(Event)) -> Result<Self> {
        let Columns { limits, params } = Columns::parse(&job.format.columns)?;
        let Format { separator, decimal, ref encoding, .. } = job.format;
        let dialect = Dialect { separator, decimal, encoding: encoding.clone() };
        let mut reader = Reader::open(input, &dialect, Role::Limits, limits.as_ref())?;
        if reader.layout.skips_numbers {
            let line = reader.line;
            tell(Event::Note(format!("the data start at line {line}; what is above is left out")));
        }
        if limits.is_none() && reader.layout.header.is_none() && reader.layout.width > 2 {
            tell(Event::Note(format!(
                "the input has no header, so the limits are columns 1 and 2 of its {}; to take \
                 others, give their numbers, as in --columns 2,3",
                reader.layout.width
            )));
        }
        let params = parameters::find(job, params, &reader.layout, tell)?;
        reader.want(params.iter().cloned());
        Ok(Sheet { job, reader, params: params.into_iter().map(|(name, _)| name).collect() })
    }

    /// Fixed parameters are substituted exactly, so that with no others the evaluator is a table.
    pub fn evaluator(&self) -> Result<Evaluator> {
        let Job { f, var, fixed, data, domain, tolerance, .. } = *self.job;
        let names = fixed.iter().map(|(name, _)| *name).chain(self.params.iter().map(|p| &**p));
        let integrand =
            Integrand::parse_with_data(f, var, &names.collect::<Vec<_>>(), data)?.bind(fixed)?;
        let builder = tolerance.into_iter().fold(Builder::new(f), Builder::tolerance);
        domain.into_iter().fold(builder, Builder::domain).generate_for(integrand)
    }

    /// Writes every row. `failed` makes the error for a failure of `output`.
    pub fn integrate(
        mut self,
        evaluator: &Evaluator,
        output: &mut dyn Write,
        failed: &dyn Fn(&io::Error) -> Error,
        tell: &mut dyn FnMut(Event),
    ) -> Result<Outcome> {
        let mut writer = Writer::new(output, &self.reader, self.job.format.keep);
        let mut outcome = Outcome::default();
        let mut bound: Option<(Vec<f64>, Box<dyn Kernel>)> = None;
        let (mut all_utf8, mut seen_totals) = (true, false);
        while self.reader.advance(&mut |note| tell(Event::Note(note)))? {
            if std::mem::take(&mut self.reader.has_new_header) {
                writer.header(&self.reader.layout);
            }
            let estimate = match self.reader.read_values() {
                Err(flaw) => Err(flaw),
                Ok(()) => {
                    let (limits, params) = self.reader.values.split_at(2);
                    let (_, kernel) = match &mut bound {
                        Some(bound) if bound.0 == params => bound,
                        other => other.insert((params.to_vec(), evaluator.bind(params)?)),
                    };
                    Ok(match self.job.principal_value {
                        true => kernel.checked_pv(limits[0], limits[1]),
                        false => kernel.checked(limits[0], limits[1]),
                    })
                }
            };
            let line = self.reader.line;
            let found = estimate.as_ref().ok().map(|found| [found.value, found.error]);
            let status = outcome.record(line, estimate.map(|found| found.status));
            writer.row(&self.reader, found, &status).map_err(|error| failed(&error))?;
            if found.is_some() && self.reader.row.looks_like_totals() && !seen_totals {
                seen_totals = true;
                tell(Event::Note(format!("line {line} looks like totals, but is read as limits")));
            }
            if all_utf8 && !self.reader.row.is_utf8() {
                all_utf8 = false;
                tell(Event::Note(format!(
                    "line {line} is not UTF-8, so text is copied byte for byte; to convert it, \
                     name its encoding, as in --encoding cp1252"
                )));
            }
            if outcome.rows.is_multiple_of(PROGRESS_ROWS) {
                tell(Event::Progress(outcome.rows));
            }
        }
        writer.flush().map_err(|error| failed(&error))?;
        Ok(outcome)
    }
}

fn kind_of(status: Status) -> ErrorKind {
    match status {
        Status::NanInput | Status::BadParameter => ErrorKind::Input,
        Status::Diverges | Status::NoPrincipalValue | Status::OutsideDomain => ErrorKind::Diverges,
        _ => ErrorKind::Accuracy,
    }
}
