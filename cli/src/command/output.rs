//! Printing that cannot panic: `println!` would, on a closed pipe or a full disk.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fpint_codegen::file::{cannot_write, write_files};
use fpint_core::{Error, Integrand, Result};

use super::{interrupt, progress};

/// What would have gone to standard output, and to standard error.
#[derive(Default)]
pub struct Printed {
    pub lines: Vec<String>,
    pub notes: Vec<String>,
}

thread_local!(static CAPTURED: RefCell<Option<Printed>> = const { RefCell::new(None) });

/// Keeps what `work` gives to [`line`] and [`note`], for a caller that is not a terminal.
pub fn captured(work: impl FnOnce() -> Result<()>) -> Result<Printed> {
    CAPTURED.set(Some(Printed::default()));
    let outcome = work();
    let printed = CAPTURED.take().unwrap_or_default();
    outcome.map(|()| printed)
}

fn is_captured(keep: impl FnOnce(&mut Printed)) -> bool {
    CAPTURED.with_borrow_mut(|printed| printed.as_mut().map(keep).is_some())
}

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Writes each output to its path. No file is replaced unless all are written.
pub fn save(outputs: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    progress::stop();
    let outputs = outputs.iter().map(|(path, bytes)| (path.as_path(), bytes.as_slice()));
    let (printed, files): (Vec<_>, Vec<_>) = outputs.partition(|(path, _)| is_standard(path));
    let mut out = io::stdout().lock();
    for (_, bytes) in printed {
        out.write_all(bytes).and_then(|()| out.flush()).map_err(|error| failed(&error))?;
    }
    interrupt::watch();
    write_files(&files)
}

/// Writes `text` and a newline to standard output.
pub fn line(text: impl Display) -> Result<()> {
    let text = text.to_string();
    if is_captured(|printed| printed.lines.push(text.clone())) {
        return Ok(());
    }
    progress::stop();
    let mut out = io::stdout().lock();
    writeln!(out, "{text}").and_then(|()| out.flush()).map_err(|error| failed(&error))
}

/// Writes `text` and a newline to standard error. If that fails there is nobody left to tell.
pub fn note(text: impl Display) {
    if !is_captured(|printed| printed.notes.push(text.to_string())) {
        progress::hidden(|| drop(writeln!(io::stderr().lock(), "{text}")));
    }
}

/// Warns of a text that may not mean what was intended.
pub fn warn_of(integrand: &Integrand) {
    integrand.note().inspect(|text| note(format_args!("note: {text}")));
}

/// The error for a failed write to standard output.
pub fn failed(error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::BrokenPipe => cannot_write(Path::new("-"), error),
        _ => Error::system(format!("cannot write to standard output: {error}")),
    }
}
