//! Takes an evaluator to the disk: as source files, or through the C compiler.

mod compiler;
mod destination;
pub mod file;
mod temporary;

use std::path::Path;

use fpint_core::Result;

use crate::Evaluator;
use file::write_files;

impl Evaluator {
    /// Writes `NAME.c` and `NAME.h` into `folder`.
    ///
    /// # Errors
    /// If the name is reserved in C or C++, or a file cannot be written.
    pub fn write_c(&self, folder: impl AsRef<Path>) -> Result<()> {
        let path = |extension| folder.as_ref().join(self.name()).with_extension(extension);
        let (source, header) = (self.c_source()?, self.c_header()?);
        write_files(&[(&path("c"), source.as_bytes()), (&path("h"), header.as_bytes())])
    }

    /// Writes `NAME.rs` into `folder`.
    ///
    /// # Errors
    /// If the name is reserved in Rust, or the file cannot be written.
    pub fn write_rust(&self, folder: impl AsRef<Path>) -> Result<()> {
        let path = folder.as_ref().join(self.name()).with_extension("rs");
        write_files(&[(&path, self.rust_source()?.as_bytes())])
    }
}
