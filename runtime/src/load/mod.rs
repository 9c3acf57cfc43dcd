//! Loads an evaluator from a shared object made by `fpint build`.
//!
//! ```no_run
//! use fpint_runtime::{Kernel, load::Library};
//!
//! let library = Library::open("libquintic.so")?;
//! let quintic = library.bind(&[])?;
//! println!("{} on [0, 1]: {}", library.integrand(), quintic.value(0.0, 1.0));
//! # Ok::<(), fpint_runtime::load::Error>(())
//! ```

mod bound;
mod descriptor;
mod error;
mod file;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use bound::{Bound, Invertible};
pub use descriptor::ABI_VERSION;
use descriptor::Loaded;
pub use error::{Error, ErrorKind};

/// A loaded evaluator. It stays loaded for as long as this, a clone of it, or anything bound from
/// it lives.
#[derive(Clone)]
pub struct Library(Arc<Loaded>);

impl Library {
    /// Loads the shared object at `path` and checks its descriptor. A bare file name is looked for
    /// in the current folder only. If the file has been rebuilt since it was last opened, this
    /// gives the new evaluator, and handles to the old one go on working.
    ///
    /// Loading a library runs its initialisers, as starting a program runs its code. The checks
    /// catch mistakes; they cannot make a hostile file harmless.
    ///
    /// # Errors
    /// If the file is missing or is not a library for this machine, if it was not made by fpint,
    /// or if it has another ABI version.
    pub fn open(path: impl AsRef<Path>) -> Result<Library, Error> {
        let path = path.as_ref();
        Loaded::new(file::open(path)?, path).map(|loaded| Library(Arc::new(loaded)))
    }

    /// The name of the exported function.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The integrand, as it was typed.
    pub fn integrand(&self) -> &str {
        &self.0.integrand
    }

    /// The variable of integration.
    pub fn var(&self) -> &str {
        &self.0.var
    }

    /// The names of the run-time parameters, in order.
    pub fn params(&self) -> &[String] {
        &self.0.params
    }

    /// The least and the greatest limit that the evaluator takes.
    pub fn domain(&self) -> (f64, f64) {
        self.0.domain.into()
    }

    /// The evaluator's form, in one word, such as `table` or `closed`.
    pub fn form_name(&self) -> &str {
        &self.0.form
    }

    /// Whether it was built with `--gradient`.
    pub fn has_gradient(&self) -> bool {
        self.0.gradients.is_some()
    }

    /// The evaluator at these values of its parameters; pass `&[]` if it has none.
    ///
    /// # Errors
    /// Unless there is one value for each parameter.
    pub fn bind(&self, values: &[f64]) -> Result<Bound, Error> {
        Bound::new(&self.0, values)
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
    ) -> Result<(), Error> {
        bound::batch_each(&self.0, a, b, params, out)
    }

    /// The evaluator with its inverse, if it has one.
    pub fn invertible(&self) -> Option<Invertible> {
        Invertible::new(&self.0)
    }
}

impl fmt::Debug for Library {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
