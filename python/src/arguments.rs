//! The arguments of a call: limits or edges, then the parameters by place or by name, and `out`.

use fpint_core::limits::PARAMETERS;
use numpy::prelude::*;
use numpy::{PyArrayDyn, PyReadonlyArrayDyn};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyFloat, PyInt, PyTuple};

use crate::broadcast::{Array, common_shape, spelt};

/// One argument, as doubles that are contiguous and aligned.
pub enum Operand<'py> {
    Number(f64),
    Array(PyReadonlyArrayDyn<'py, f64>),
}

impl<'py> Operand<'py> {
    fn new(given: &Bound<'py, PyAny>) -> PyResult<Self> {
        static FLOATS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        if let Some(number) = number(given) {
            return Ok(Operand::Number(number));
        }
        // A subclass may have a mask, or a unit.
        let plain = given
            .cast::<PyArrayDyn<f64>>()
            .ok()
            .filter(|array| is_plain_array(given) && array.is_c_contiguous() && array.is_aligned());
        let array = match plain {
            Some(array) => array.clone(),
            None => FLOATS
                .import(given.py(), "fpint._arrays", "floats")?
                .call1((given,))?
                .cast_into()?,
        };
        Ok(Operand::Array(array.try_readonly()?))
    }

    pub fn array(&self) -> PyResult<Array<'_>> {
        Ok(match self {
            Operand::Number(value) => Array { values: std::slice::from_ref(value), shape: &[] },
            Operand::Array(array) => Array { values: array.as_slice()?, shape: array.shape() },
        })
    }
}

pub fn is_plain_array(given: &Bound<'_, PyAny>) -> bool {
    given.is_exact_instance_of::<numpy::PyUntypedArray>()
}

/// A `float`, which NumPy's `float64` is too, or an `int` within its range.
#[inline]
fn number(given: &Bound<'_, PyAny>) -> Option<f64> {
    match given.cast::<PyFloat>() {
        Ok(float) => Some(float.value()),
        Err(_) if given.is_instance_of::<PyInt>() => given.extract().ok(),
        Err(_) => None,
    }
}

/// A call as Python makes it.
#[derive(Clone, Copy)]
pub struct Call<'a, 'py> {
    pub by_place: &'a Bound<'py, PyTuple>,
    pub by_name: Option<&'a Bound<'py, PyDict>>,
}

/// A call that has been matched with its signature.
pub struct Arguments<'py> {
    pub operands: Vec<Operand<'py>>,
    pub out: Option<Bound<'py, PyAny>>,
}

impl<'py> Call<'_, 'py> {
    pub fn py(&self) -> Python<'py> {
        self.by_place.py()
    }

    /// The arguments, if they are just `count` numbers by place.
    #[inline]
    pub fn numbers<'r>(
        &self,
        count: usize,
        room: &'r mut [f64; 2 + PARAMETERS],
    ) -> Option<&'r [f64]> {
        if self.by_name.is_some_and(|names| !names.is_empty()) || self.by_place.len() != count {
            return None;
        }
        for (slot, given) in room.iter_mut().zip(self.by_place.iter_borrowed()) {
            *slot = number(&given)?;
        }
        Some(&room[..count])
    }

    /// For the signature `(*leading, /, *params, *, out=None)`, in which `out` may be left out.
    pub fn matched(
        &self,
        leading: &[&str],
        params: &[String],
        takes_out: bool,
    ) -> PyResult<Arguments<'py>> {
        let mistake = |what: String| {
            let names: Vec<&str> =
                leading.iter().copied().chain(params.iter().map(|p| &**p)).collect();
            PyTypeError::new_err(format!("{what}: the arguments are ({})", names.join(", ")))
        };
        let (placed, count) = (self.by_place.len(), leading.len() + params.len());
        if !(leading.len()..=count).contains(&placed) {
            return Err(mistake(format!("expected {count} arguments, but got {placed} by place")));
        }
        let (given, wanted) = params.split_at(placed - leading.len());
        let (mut named, mut out) = (vec![None; wanted.len()], None);
        for (key, value) in self.by_name.into_iter().flatten() {
            let key: String = key.extract()?;
            match wanted.iter().position(|name| *name == key) {
                Some(at) => named[at] = Some(value),
                None if takes_out && key == "out" => out = Some(value).filter(|out| !out.is_none()),
                None if given.contains(&key) => {
                    return Err(mistake(format!("`{key}` is given twice")));
                }
                None => return Err(mistake(format!("`{key}` is not a parameter"))),
            }
        }
        let mut operands = Vec::with_capacity(count);
        for value in self.by_place {
            operands.push(Operand::new(&value)?);
        }
        for (name, value) in wanted.iter().zip(named) {
            operands.push(Operand::new(
                &value.ok_or_else(|| mistake(format!("`{name}` is missing")))?,
            )?);
        }
        Ok(Arguments { operands, out })
    }
}

pub const LIMITS: &[&str] = &["a", "b"];

pub fn arrays<'a>(operands: &'a [Operand<'_>]) -> PyResult<Vec<Array<'a>>> {
    operands.iter().map(Operand::array).collect()
}

pub fn shape_of(arrays: &[Array<'_>]) -> PyResult<Vec<usize>> {
    common_shape(arrays).ok_or_else(|| {
        let shapes: Vec<String> = arrays.iter().map(|array| spelt(array.shape)).collect();
        PyValueError::new_err(format!("the shapes {} do not broadcast together", shapes.join(", ")))
    })
}

pub fn row_of_edges<'a>(edges: &Array<'a>) -> PyResult<&'a [f64]> {
    match edges.shape {
        [_] if !edges.values.is_empty() => Ok(edges.values),
        shape => Err(PyValueError::new_err(format!(
            "`edges` must be one row of numbers, but has the shape {}",
            spelt(shape)
        ))),
    }
}
