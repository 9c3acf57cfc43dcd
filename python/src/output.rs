//! The array that takes a result: a new one, or the caller's `out`.

use numpy::prelude::*;
use numpy::{Element, PyArrayDyn, PyReadwriteArrayDyn};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyEllipsis, PyTuple};

use crate::arguments::is_plain_array;
use crate::broadcast::{Array, spelt};

pub type Answer<'py> = PyResult<Bound<'py, PyAny>>;

pub struct Output<'py, T: Element> {
    array: PyReadwriteArrayDyn<'py, T>,
    /// An `out` that cannot be written in place, so `array` is copied to it.
    copy_to: Option<Bound<'py, PyAny>>,
    is_given: bool,
}

impl<'py, T: Element> Output<'py, T> {
    /// NumPy's own `empty` raises `MemoryError` where the constructors in Rust would panic.
    pub fn new(py: Python<'py>, shape: &[usize]) -> PyResult<Self> {
        static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let array = EMPTY
            .import(py, "numpy", "empty")?
            .call1((PyTuple::new(py, shape)?, T::get_dtype(py)))?;
        let array = array.cast_into::<PyArrayDyn<T>>()?.try_readwrite()?;
        Ok(Output { array, copy_to: None, is_given: false })
    }

    pub fn values(&mut self) -> PyResult<&mut [T]> {
        Ok(self.array.as_slice_mut()?)
    }

    /// The array, or a Python number if it is new and has no axes.
    pub fn finish(self) -> PyResult<Bound<'py, PyAny>> {
        let (array, py) = (self.array.as_any().clone(), self.array.py());
        match self.copy_to {
            Some(out) => out.set_item(PyEllipsis::get(py), array).map(|()| out),
            None if !self.is_given && self.array.ndim() == 0 => {
                array.call_method0(intern!(py, "item"))
            }
            None => Ok(array),
        }
    }
}

impl<'py> Output<'py, f64> {
    /// `out`, if there is one. It may overlap the `inputs`, and have any strides.
    pub fn given(
        py: Python<'py>,
        shape: &[usize],
        out: Option<&Bound<'py, PyAny>>,
        inputs: &[Array<'_>],
    ) -> PyResult<Self> {
        let Some(out) = out else { return Output::new(py, shape) };
        let Ok(array) = out.cast::<PyArrayDyn<f64>>() else {
            return Err(PyTypeError::new_err("`out` must be a NumPy array of float64"));
        };
        if array.shape() != shape {
            let (has, needs) = (spelt(array.shape()), spelt(shape));
            return Err(PyValueError::new_err(format!(
                "`out` has the shape {has}, and the result {needs}"
            )));
        }
        let (start, end) =
            (array.data().cast_const(), array.data().cast_const().wrapping_add(array.len()));
        let overlaps = |input: &Array| {
            let range = input.values.as_ptr_range();
            range.start < end && start < range.end
        };
        let is_fit = is_plain_array(out) && array.is_c_contiguous() && array.is_aligned();
        match array.try_readwrite() {
            Ok(array) if is_fit && !inputs.iter().any(overlaps) => {
                Ok(Output { array, copy_to: None, is_given: true })
            }
            Err(numpy::BorrowError::NotWriteable) => {
                Err(PyValueError::new_err("`out` is read-only"))
            }
            _ => Ok(Output { copy_to: Some(out.clone()), ..Output::new(py, shape)? }),
        }
    }
}
