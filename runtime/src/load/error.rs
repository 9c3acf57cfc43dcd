//! Why a shared object could not be used.

use std::fmt;
use std::path::Path;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no such file.
    NotFound,
    /// The file cannot be read, is cut short, or is not a library for this machine.
    Unloadable,
    /// The library was not made by fpint.
    Foreign,
    /// The library has another [`ABI_VERSION`](super::ABI_VERSION).
    Version,
    /// The number of values is not the number of parameters.
    Parameters,
}

/// Why a shared object could not be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn new(kind: ErrorKind, message: String) -> Error {
        Error { kind, message }
    }

    pub(super) fn loading(kind: ErrorKind, path: &Path, why: impl fmt::Display) -> Error {
        Error::new(kind, format!("cannot load {}: {why}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
