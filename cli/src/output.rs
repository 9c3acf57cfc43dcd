//! Printing that cannot panic: `println!` would, on a closed pipe or a full disk.

use std::fmt::Display;
use std::io::{self, Write};

use fpint_core::{Error, Result};

/// Writes `text` and a newline to standard output.
pub fn line(text: impl Display) -> Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "{text}").and_then(|()| out.flush()).map_err(|error| failed(&error))
}

/// Writes `text` and a newline to standard error. If that fails there is nobody left to tell.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{text}");
}

/// The error for a failed write to standard output.
pub fn failed(error: &io::Error) -> Error {
    Error::system(match error.kind() {
        io::ErrorKind::BrokenPipe => "the output is incomplete: its reader closed the pipe".into(),
        _ => format!("cannot write to standard output: {error}"),
    })
}
