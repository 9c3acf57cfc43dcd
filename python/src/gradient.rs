//! The calls that give derivatives too.

use fpint_codegen::{Evaluator, Kernel};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::arguments::{Call, LIMITS, arrays, row_of_edges, shape_of};
use crate::broadcast::Walk;
use crate::calls;
use crate::output::{Answer, Output};

fn packed<'py>(
    value: Output<'py, f64>,
    gradient: Output<'py, f64>,
    status: Output<'py, i32>,
) -> Answer<'py> {
    static GRADIENT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let (value, gradient, status) = (value.finish()?, gradient.finish()?, status.finish()?);
    GRADIENT.import(value.py(), "fpint._results", "gradient")?.call1((value, gradient, status))
}

pub fn of_integrals<'py>(
    evaluator: &Evaluator,
    keywords: &[String],
    call: Call<'_, 'py>,
) -> Answer<'py> {
    let (py, arguments) = (call.py(), call.matched(LIMITS, keywords, false)?);
    let arrays = arrays(&arguments.operands)?;
    let (shape, width) = (shape_of(&arrays)?, arrays.len());
    let (mut value, mut status) = (Output::new(py, &shape)?, Output::new(py, &shape)?);
    let mut gradient = Output::new(py, &[&shape[..], &[width]].concat())?;
    let (values, gradients, statuses) = (value.values()?, gradient.values()?, status.values()?);
    py.detach(|| {
        calls::each_element(evaluator, &Walk::new(&arrays, 2, &shape, 1), |kernel, a, b, place| {
            let found = kernel.gradient(a, b, &mut gradients[place * width..][..width]);
            (values[place], statuses[place]) = (found.value, found.status.code());
        })
    })?;
    packed(value, gradient, status)
}

pub fn of_bins<'py>(
    evaluator: &Evaluator,
    keywords: &[String],
    call: Call<'_, 'py>,
) -> Answer<'py> {
    let (py, arguments) = (call.py(), call.matched(&["edges"], keywords, false)?);
    let arrays = arrays(&arguments.operands)?;
    let (edges, params) = (row_of_edges(&arrays[0])?, &arrays[1..]);
    let (sets, bins, width) = (shape_of(params)?, edges.len() - 1, params.len());
    let mut value = Output::new(py, &[&sets[..], &[bins]].concat())?;
    let mut jacobian = Output::new(py, &[&sets[..], &[bins, width]].concat())?;
    let mut status = Output::new(py, &sets)?;
    let (values, jacobians, statuses) = (value.values()?, jacobian.values()?, status.values()?);
    statuses.fill(0);
    py.detach(|| {
        let fill = |kernel: &dyn Kernel, edges: &[f64], places: std::ops::Range<usize>| {
            let (first_failure, rows) =
                (&mut statuses[places.start / bins], places.start * width..places.end * width);
            let found = kernel.bins_gradient(edges, &mut values[places], &mut jacobians[rows]);
            if *first_failure == 0 {
                *first_failure = found.code();
            }
        };
        calls::each_row_of_bins(evaluator, &Walk::new(params, 0, &sets, 1), edges, fill)
    })?;
    packed(value, jacobian, status)
}
