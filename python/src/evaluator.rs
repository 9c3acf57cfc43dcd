//! The native base of `fpint.Evaluator`. Its calls are here and not in Python, which would take
//! microseconds over their arguments.

use std::path::PathBuf;
use std::sync::OnceLock;

use fpint_codegen::{Estimate, Evaluator, Kernel, Status};
use fpint_core::limits::PARAMETERS;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyFloat, PyTuple};

use crate::arguments::{Call, LIMITS, arrays, row_of_edges, shape_of};
use crate::broadcast::{Array, Walk};
use crate::calls::{self, WORTH_A_BATCH, bind};
use crate::failure::{guarded, raised, warn};
use crate::gradient;
use crate::interrupt::{Pulse, interruptible};
use crate::output::{Answer, Output};
use crate::recipe::Recipe;

/// The calls of an evaluator.
#[pyclass(frozen, subclass, module = "fpint._native")]
pub struct Compiled {
    recipe: Recipe,
    evaluator: Evaluator,
    /// The same with gradients, if they are wanted after all.
    differentiated: OnceLock<Evaluator>,
}

#[pymethods]
impl Compiled {
    #[new]
    fn new(py: Python<'_>, recipe: Recipe) -> PyResult<Self> {
        interruptible(py, || {
            let evaluator = recipe.builder()?.generate()?;
            Ok(Compiled { recipe, evaluator, differentiated: OnceLock::new() })
        })
    }

    #[pyo3(signature = (*by_place, **by_name))]
    fn __call__<'py>(
        &self,
        by_place: &Bound<'py, PyTuple>,
        by_name: Option<&Bound<'py, PyDict>>,
    ) -> Answer<'py> {
        guarded(|| self.plain(Call { by_place, by_name }, false))
    }

    /// The Cauchy principal value, with the arguments of a plain call.
    #[pyo3(signature = (*by_place, **by_name), text_signature = "($self, a, b, /, *params, out=None, **named)")]
    fn pv<'py>(
        &self,
        by_place: &Bound<'py, PyTuple>,
        by_name: Option<&Bound<'py, PyDict>>,
    ) -> Answer<'py> {
        guarded(|| self.plain(Call { by_place, by_name }, true))
    }

    /// An `Estimate`: the integral, a bound on its error, and a `Status`. It never warns.
    #[pyo3(signature = (*by_place, **by_name), text_signature = "($self, a, b, /, *params, **named)")]
    fn checked<'py>(
        &self,
        by_place: &Bound<'py, PyTuple>,
        by_name: Option<&Bound<'py, PyDict>>,
    ) -> Answer<'py> {
        guarded(|| self.estimates(Call { by_place, by_name }, false))
    }

    /// The same as `checked`, for the Cauchy principal value.
    #[pyo3(signature = (*by_place, **by_name), text_signature = "($self, a, b, /, *params, **named)")]
    fn checked_pv<'py>(
        &self,
        by_place: &Bound<'py, PyTuple>,
        by_name: Option<&Bound<'py, PyDict>>,
    ) -> Answer<'py> {
        guarded(|| self.estimates(Call { by_place, by_name }, true))
    }

    /// The integral between each two adjacent `edges`.
    ///
    /// The parameters broadcast against one another, and the bins lie along a last axis.
    #[pyo3(signature = (*by_place, **by_name), text_signature = "($self, edges, /, *params, out=None, **named)")]
    fn bins<'py>(
        &self,
        by_place: &Bound<'py, PyTuple>,
        by_name: Option<&Bound<'py, PyDict>>,
    ) -> Answer<'py> {
        guarded(|| self.binned(Call { by_place, by_name }))
    }

    /// A `Gradient`: the integral, its derivatives and a `Status`. It never warns.
    ///
    /// Along a last axis, the derivatives are in `a`, in `b`, and then in each parameter. Unless the
    /// evaluator was compiled with `gradient=True`, the first call generates them.
    #[pyo3(signature = (*by_place, **by_name), text_signature = "($self, a, b, /, *params, **named)")]
    fn gradient<'py>(
        &self,
        by_place: &Bound<'py, PyTuple>,
        by_name: Option<&Bound<'py, PyDict>>,
    ) -> Answer<'py> {
        let evaluator = self.differentiated(by_place.py())?;
        guarded(|| {
            gradient::of_integrals(evaluator, &self.recipe.keywords, Call { by_place, by_name })
        })
    }

    /// A `Gradient` of `bins`: their integrals, their Jacobian and the `Status` of the first that fails.
    ///
    /// The Jacobian has a row for each bin and a column for each parameter.
    #[pyo3(signature = (*by_place, **by_name), text_signature = "($self, edges, /, *params, **named)")]
    fn bins_gradient<'py>(
        &self,
        by_place: &Bound<'py, PyTuple>,
        by_name: Option<&Bound<'py, PyDict>>,
    ) -> Answer<'py> {
        let evaluator = self.differentiated(by_place.py())?;
        guarded(|| gradient::of_bins(evaluator, &self.recipe.keywords, Call { by_place, by_name }))
    }

    /// The b for which the integral from `a` to b is `y`.
    ///
    /// An evaluator has this if it has no parameters and its integrand keeps one sign.
    #[pyo3(signature = (*by_place, **by_name), text_signature = "($self, a, y, /, *, out=None)")]
    fn inverse<'py>(
        &self,
        by_place: &Bound<'py, PyTuple>,
        by_name: Option<&Bound<'py, PyDict>>,
    ) -> Answer<'py> {
        guarded(|| self.inverted(Call { by_place, by_name }))
    }

    /// The least and the greatest limit that the evaluator takes.
    #[getter]
    fn domain(&self) -> (f64, f64) {
        self.evaluator.domain()
    }

    /// The method that was chosen, such as "table" or "quadrature".
    #[getter]
    fn form(&self) -> &str {
        self.evaluator.form_name()
    }

    /// The error that a result with `Status.OK` does not pass, over the integral of |f|.
    #[getter]
    fn tolerance(&self) -> Option<f64> {
        self.evaluator.tolerance()
    }

    /// A C99 source file, also valid as C++, that needs only libm.
    fn c_source(&self, py: Python<'_>) -> PyResult<String> {
        self.spelt(py, Evaluator::c_source)
    }

    /// The header for callers of `c_source`.
    fn c_header(&self, py: Python<'_>) -> PyResult<String> {
        self.spelt(py, Evaluator::c_header)
    }

    /// Rust source, for a crate that depends on `fpint-runtime`.
    fn rust_source(&self, py: Python<'_>) -> PyResult<String> {
        self.spelt(py, Evaluator::rust_source)
    }

    /// Writes NAME.c and NAME.h into `folder`, whole or not at all.
    fn write_c(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        self.spelt(py, |evaluator| evaluator.write_c(folder))
    }

    /// Writes NAME.rs into `folder`, whole or not at all.
    fn write_rust(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        self.spelt(py, |evaluator| evaluator.write_rust(folder))
    }
}

/// The value of each array at a place in the result.
fn element(arrays: &[Array<'_>], shape: &[usize], place: usize) -> Vec<f64> {
    let walk = Walk::new(arrays, arrays.len(), shape, 1);
    (0..arrays.len()).map(|operand| walk.value(operand, place)).collect()
}

fn estimate(kernel: &dyn Kernel, a: f64, b: f64, pv: bool) -> Estimate {
    if pv { kernel.checked_pv(a, b) } else { kernel.checked(a, b) }
}

impl Compiled {
    fn spelt<T: Send>(
        &self,
        py: Python<'_>,
        spell: impl FnOnce(&Evaluator) -> fpint_core::Result<T> + Send,
    ) -> PyResult<T> {
        guarded(|| py.detach(|| spell(&self.evaluator)).map_err(raised))
    }

    /// No lock is held while it is generated, so Ctrl-C and other threads are not kept waiting.
    fn differentiated(&self, py: Python<'_>) -> PyResult<&Evaluator> {
        let own = Some(&self.evaluator).filter(|evaluator| evaluator.has_gradient());
        if let Some(evaluator) = own.or(self.differentiated.get()) {
            return Ok(evaluator);
        }
        let recipe = self.recipe.clone();
        let evaluator = interruptible(py, move || recipe.builder()?.gradient(true).generate())?;
        Ok(self.differentiated.get_or_init(|| evaluator))
    }

    /// The estimate for limits and then parameters.
    #[inline]
    fn one(&self, numbers: &[f64], pv: bool) -> PyResult<Estimate> {
        Ok(estimate(&*bind(&self.evaluator, &numbers[2..])?, numbers[0], numbers[1], pv))
    }

    /// Numbers alone keep the GIL, which costs more to hand over than they do to integrate.
    #[inline]
    fn plain<'py>(&self, call: Call<'_, 'py>, pv: bool) -> Answer<'py> {
        let room = &mut [0.0; 2 + PARAMETERS];
        let Some(numbers @ [a, b, params @ ..]) = call.numbers(2 + self.recipe.params.len(), room)
        else {
            return self.broadcast(call, pv);
        };
        let kernel = bind(&self.evaluator, params)?;
        let mut value = if pv { kernel.pv(*a, *b) } else { kernel.value(*a, *b) };
        if !value.is_finite() {
            warn(call.py(), 1, 1, self.one(numbers, pv)?.status)?;
            value = f64::NAN;
        }
        Ok(PyFloat::new(call.py(), value).into_any())
    }

    fn broadcast<'py>(&self, call: Call<'_, 'py>, pv: bool) -> Answer<'py> {
        let arguments = call.matched(LIMITS, &self.recipe.keywords, true)?;
        let arrays = arrays(&arguments.operands)?;
        let shape = shape_of(&arrays)?;
        let mut output = Output::given(call.py(), &shape, arguments.out.as_ref(), &arrays)?;
        let (out, evaluator) = (output.values()?, &self.evaluator);
        let failures = call.py().detach(|| {
            let walk = &Walk::new(&arrays, 2, &shape, if pv { 1 } else { WORTH_A_BATCH });
            match pv {
                true => calls::each_element(evaluator, walk, |kernel, a, b, place| {
                    out[place] = kernel.pv(a, b)
                }),
                false => calls::values(evaluator, walk, out),
            }
            .map(|()| calls::failures(out))
        })?;
        if let Some((count, first)) = failures {
            warn(
                call.py(),
                count,
                out.len(),
                self.one(&element(&arrays, &shape, first), pv)?.status,
            )?;
        }
        output.finish()
    }

    fn estimates<'py>(&self, call: Call<'_, 'py>, pv: bool) -> Answer<'py> {
        static ESTIMATE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (py, room) = (call.py(), &mut [0.0; 2 + PARAMETERS]);
        let pack = ESTIMATE.import(py, "fpint._results", "estimate")?;
        if let Some(numbers) = call.numbers(2 + self.recipe.params.len(), room) {
            let found = self.one(numbers, pv)?;
            return pack.call1((found.value, found.error, found.status.code()));
        }
        let arguments = call.matched(LIMITS, &self.recipe.keywords, false)?;
        let arrays = arrays(&arguments.operands)?;
        let shape = shape_of(&arrays)?;
        let mut outputs =
            (Output::new(py, &shape)?, Output::new(py, &shape)?, Output::new(py, &shape)?);
        let (value, error, status) =
            (outputs.0.values()?, outputs.1.values()?, outputs.2.values()?);
        py.detach(|| {
            calls::each_element(
                &self.evaluator,
                &Walk::new(&arrays, 2, &shape, 1),
                |kernel, a, b, place| {
                    let found = estimate(kernel, a, b, pv);
                    (value[place], error[place], status[place]) =
                        (found.value, found.error, found.status.code());
                },
            )
        })?;
        pack.call1((outputs.0.finish()?, outputs.1.finish()?, outputs.2.finish()?))
    }

    fn binned<'py>(&self, call: Call<'_, 'py>) -> Answer<'py> {
        let arguments = call.matched(&["edges"], &self.recipe.keywords, true)?;
        let arrays = arrays(&arguments.operands)?;
        let (edges, params) = (row_of_edges(&arrays[0])?, &arrays[1..]);
        let (sets, bins) = (shape_of(params)?, edges.len() - 1);
        let shape = [&sets[..], &[bins]].concat();
        let mut output = Output::given(call.py(), &shape, arguments.out.as_ref(), &arrays)?;
        let out = output.values()?;
        let failures = call.py().detach(|| {
            let fill =
                |kernel: &dyn Kernel, edges: &[f64], places| kernel.bins(edges, &mut out[places]);
            let walk = Walk::new(params, 0, &sets, 1);
            calls::each_row_of_bins(&self.evaluator, &walk, edges, fill)
                .map(|()| calls::failures(out))
        })?;
        if let Some((count, first)) = failures {
            let numbers =
                [&edges[first % bins..][..2], &element(params, &sets, first / bins)].concat();
            warn(call.py(), count, out.len(), self.one(&numbers, false)?.status)?;
        }
        output.finish()
    }

    fn inverted<'py>(&self, call: Call<'_, 'py>) -> Answer<'py> {
        let Some(kernel) = self.evaluator.invertible() else {
            return Err(PyTypeError::new_err(
                "this evaluator has no inverse: that needs a table, so no parameters, and an \
                 integrand that keeps one sign and has no pole in its domain",
            ));
        };
        let room = &mut [0.0; 2 + PARAMETERS];
        let found = call.numbers(2, room).map(|numbers| kernel.inverse(numbers[0], numbers[1]));
        if let Some(b) = found.filter(|b| !b.is_nan()) {
            return Ok(PyFloat::new(call.py(), b).into_any());
        }
        let arguments = call.matched(&["a", "y"], &[], true)?;
        let arrays = arrays(&arguments.operands)?;
        let shape = shape_of(&arrays)?;
        let mut output = Output::given(call.py(), &shape, arguments.out.as_ref(), &arrays)?;
        let out = output.values()?;
        call.py().detach(|| {
            let (walk, rooms) = (Walk::new(&arrays, 2, &shape, 1), &mut Default::default());
            let batch = |a: &[f64], y: &[f64], out: &mut [f64]| kernel.inverse_batch(a, y, out);
            calls::in_batches(&walk, 0..walk.len, out, (&Pulse::default(), rooms), batch)
        })?;
        // An infinite limit is an answer here.
        if let Some(first) = out.iter().position(|b| b.is_nan()) {
            let numbers = element(&arrays, &shape, first);
            let status = match numbers[1].is_nan() {
                true => Status::NanInput,
                false => kernel.checked(numbers[0], numbers[0]).status,
            };
            warn(call.py(), out.iter().filter(|b| b.is_nan()).count(), out.len(), status)?;
        }
        output.finish()
    }
}
