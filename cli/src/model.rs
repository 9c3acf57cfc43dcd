//! `@FILE` in the place of an integrand.

use std::fs::File;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use fpint_core::limits::TEXT_BYTES;
use fpint_core::{Error, Result};

/// An integrand that came from a file.
pub struct Model {
    name: String,
    pub text: String,
}

impl Model {
    /// `None` unless `argument` is `@FILE`, or `@-` for standard input. `@(x) ...` is MATLAB's heading.
    pub fn read(argument: &str) -> Result<Option<Model>> {
        let Some(path) = argument.strip_prefix('@') else { return Ok(None) };
        if path.trim_start().starts_with('(') {
            return Ok(None);
        }
        if path.is_empty() {
            return Err(Error::input("`@` needs the name of a file, as in @model.txt"));
        }
        let name = if path == "-" { "standard input" } else { path }.to_owned();
        let bytes = head(path).map_err(|e| Error::system(format!("cannot read {name}: {e}")))?;
        if bytes.len() > TEXT_BYTES {
            return Err(Error::limit(format!("{name} has more than {TEXT_BYTES} bytes")));
        }
        // A byte-order mark overrides either guess.
        let guess: &Encoding = if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
        let text = guess.decode(&bytes).0.replace("\r\n", "\n").replace('\r', "\n");
        if text.contains('\0') {
            return Err(Error::input(format!("{name} is not text")).with_help("save it in UTF-8"));
        }
        Ok(Some(Model { name, text }))
    }

    /// `error`, with the name of the file if it points there.
    pub fn blame(&self, error: Error) -> Error {
        if error.text() == Some(&self.text) { error.in_file(&self.name) } else { error }
    }
}

/// Enough of the file to tell whether it is too long.
fn head(path: &str) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(TEXT_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}
