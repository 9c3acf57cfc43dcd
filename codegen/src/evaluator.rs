//! A generated evaluator, and the ways to take it away: as text, or as a kernel.

use std::fmt;

use fpint_core::{Error, Result};
use fpint_runtime::v2::check_batch_each;
use fpint_runtime::{Inverse, Kernel};

use crate::plan::Plan;
use crate::targets::interface::Interface;
use crate::targets::rust::{self, RustParts};
use crate::targets::{c, fortran, python};

/// The result of [`Builder::generate`](crate::Builder::generate).
///
/// The same options give the same source, byte for byte. A file is written whole or not at all,
/// and is left untouched if it already holds the right bytes.
pub struct Evaluator {
    pub(crate) interface: Interface,
    pub(crate) plan: Plan,
    pub(crate) tolerance: Option<f64>,
}

impl Evaluator {
    /// The name of the generated function.
    pub fn name(&self) -> &str {
        &self.interface.name
    }

    /// The names of the run-time parameters, in order.
    pub fn params(&self) -> &[String] {
        &self.interface.params
    }

    /// The least and the greatest limit that the evaluator takes.
    pub fn domain(&self) -> (f64, f64) {
        self.interface.summary.domain.into()
    }

    /// The form that was chosen, in one word, such as `table` or `closed`.
    pub fn form_name(&self) -> &'static str {
        self.interface.summary.form
    }

    /// The error that a result with the status `Ok` does not pass, relative to the integral of |f|.
    /// The closed form promises none.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// Whether it was made with [`Builder::gradient`](crate::Builder::gradient).
    pub fn has_gradient(&self) -> bool {
        self.interface.has_gradient
    }

    /// The size of the evaluator's data.
    pub fn data_bytes(&self) -> usize {
        self.interface.summary.bytes
    }

    /// The evaluator in this process, with no compiler, at these values of its parameters. It
    /// gives the same bits as the generated source.
    ///
    /// # Errors
    /// Unless there is one value for each parameter.
    pub fn bind(&self, values: &[f64]) -> Result<Box<dyn Kernel + '_>> {
        self.check_count(values.len())?;
        Ok(self.plan.form().kernel(values))
    }

    /// Sets `out[i]` to the integral from `a[i]` to `b[i]`, with `params[k][i]` for parameter `k`.
    ///
    /// # Errors
    /// Unless there is one slice for each parameter.
    ///
    /// # Panics
    /// If the slices differ in length.
    #[track_caller]
    pub fn batch_each(
        &self,
        a: &[f64],
        b: &[f64],
        params: &[&[f64]],
        out: &mut [f64],
    ) -> Result<()> {
        self.check_count(params.len())?;
        check_batch_each(a, b, params, out);
        let mut set = vec![0.0; params.len()];
        self.plan.form().rows(a, b, params, out);
        for (i, out) in out.iter_mut().enumerate().filter(|(_, out)| out.is_nan()) {
            set.iter_mut().zip(params).for_each(|(value, values)| *value = values[i]);
            *out = self.plan.form().kernel(&set).value(a[i], b[i]);
        }
        Ok(())
    }

    fn check_count(&self, count: usize) -> Result<()> {
        if count == self.params().len() {
            return Ok(());
        }
        let names = self.params().join(", ");
        Err(Error::input(format!(
            "expected one value for each of the parameters [{names}], but got {count}"
        )))
    }

    /// The evaluator in this process with its inverse, if it has one.
    pub fn invertible(&self) -> Option<Box<dyn Inverse + '_>> {
        self.plan.form().inverse()
    }

    /// A C99 source file, also valid as C++, that needs only libm. It does not need the header.
    ///
    /// # Errors
    /// If the name is reserved in C or C++.
    pub fn c_source(&self) -> Result<String> {
        c::source(&self.interface, self.plan.form())
    }

    /// The header for callers of [`c_source`](Self::c_source).
    ///
    /// # Errors
    /// If the name is reserved in C or C++.
    pub fn c_header(&self) -> Result<String> {
        c::header(&self.interface, self.plan.form())
    }

    /// A function and a module of the same name, for a crate that depends on `fpint-runtime`.
    /// They can stand as a file of their own or be given to `include!`.
    ///
    /// # Errors
    /// If the name is reserved in Rust.
    pub fn rust_source(&self) -> Result<String> {
        rust::source(&self.interface, self.plan.form())
    }

    /// The pieces of the Rust source, for a macro to assemble.
    #[doc(hidden)]
    pub fn rust_parts(&self) -> RustParts {
        RustParts::new(&self.interface, self.plan.form().packed_rust())
    }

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

impl fmt::Debug for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator")
            .field("name", &self.name())
            .field("integrand", &self.interface.integrand)
            .field("form", &self.form_name())
            .finish_non_exhaustive()
    }
}
