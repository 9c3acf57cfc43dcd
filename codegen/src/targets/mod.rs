//! Python and Fortran. Neither has a kernel of its own: each is a thin module over the C.

mod fortran;
mod python;

use fpint_core::Result;

use crate::Evaluator;

impl Evaluator {
    /// A typed Python module with NumPy broadcasting. It needs the file that
    /// [`build_shared`](Self::build_shared) makes beside it, as `libNAME.so`.
    ///
    /// # Errors
    /// If the name is reserved in Python or C.
    pub fn python_source(&self) -> Result<String> {
        self.c_header()?;
        python::source(&self.interface)
    }

    /// A Fortran 2018 module, `NAME_mod`, with elemental procedures. It is linked with
    /// [`c_source`](Self::c_source).
    ///
    /// # Errors
    /// If the name is reserved in Fortran or C, or is too long for Fortran.
    pub fn fortran_source(&self) -> Result<String> {
        self.c_header()?;
        fortran::source(&self.interface)
    }
}

/// `lines` as a comment whose lines start with `mark`.
fn comment(mark: char, lines: &[String]) -> String {
    lines.iter().map(|line| format!("{mark} {line}").trim_end().to_owned() + "\n").collect()
}
