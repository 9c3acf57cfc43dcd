//! Errors, panics and failed integrals, as Python's exceptions and warnings.

use std::any::Any;
use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fpint_codegen::Status;
use fpint_core::{Error, ErrorKind};
use pyo3::exceptions::PyOSError;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(fpint._errors, AccuracyError);
import_exception!(fpint._errors, DivergenceError);
import_exception!(fpint._errors, InputError);
import_exception!(fpint._errors, IntegrationWarning);
import_exception!(fpint._errors, InternalError);
import_exception!(fpint._errors, NotRealError);

pub fn raised(error: Error) -> PyErr {
    let text = error.to_string();
    match error.kind() {
        ErrorKind::Diverges => DivergenceError::new_err(text),
        ErrorKind::NotReal => NotRealError::new_err(text),
        ErrorKind::Accuracy => AccuracyError::new_err(text),
        ErrorKind::System => PyOSError::new_err(text),
        _ => InputError::new_err(text),
    }
}

/// Turns a panic into an ordinary exception; PyO3's own would pass `except Exception`.
#[inline]
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(internal(&*panic)))
}

#[cold]
fn internal(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    InternalError::new_err(format!("a fault in fpint itself: {text}"))
}

/// The one warning of a call in which `failed` of `total` results are NaN, the first with `status`.
#[cold]
pub fn warn(py: Python<'_>, failed: usize, total: usize, status: Status) -> PyResult<()> {
    let reason = match status {
        Status::Ok => "no limit gives that integral".into(),
        _ => status.to_string(),
    };
    let text = match total {
        1 => format!("the result is NaN: {reason}"),
        _ => format!("NaN in {failed} of {total} results; in the first, {reason}"),
    };
    PyErr::warn(py, &py.get_type::<IntegrationWarning>(), &CString::new(text)?, 1)
}
