//! The native part of the Python package, `fpint._native`. What a user types is turned into text by
//! the package's Python; generation, and every call of an evaluator, happen here.

mod arguments;
mod broadcast;
mod calls;
mod evaluator;
mod failure;
mod gradient;
mod interrupt;
mod output;
mod recipe;
mod rows;

use pyo3::pymodule;

#[pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use fpint_core::{Constant, Integral, Limit};
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::evaluator::Compiled;
    use crate::failure::guarded;
    use crate::interrupt::interruptible;
    use crate::recipe::Recipe;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The digits of one integral.
    #[pyfunction]
    fn integrate(
        py: Python<'_>,
        recipe: Recipe,
        limits: [String; 2],
        values: Vec<String>,
        digits: usize,
        pv: bool,
    ) -> PyResult<String> {
        interruptible(py, move || {
            let pairs = recipe.params.iter().zip(&values);
            let values = pairs.map(|(name, text)| Ok((name.as_str(), Constant::parse(text)?)));
            let values = values.collect::<fpint_core::Result<Vec<_>>>()?;
            let [a, b] = limits.map(|text| Limit::parse_with(&text, &values));
            let integrand = recipe.integrand()?.bind(&values)?;
            let integral = Integral::new(&integrand, a?, b?).digits(digits).principal_value(pv);
            integral.evaluate().map(|value| value.to_string())
        })
    }

    /// A warning if the text may not mean what was intended.
    #[pyfunction]
    fn note(py: Python<'_>, recipe: Recipe) -> PyResult<Option<String>> {
        interruptible(py, move || recipe.integrand().map(|f| f.note()))
    }

    /// The integral in LaTeX, unless it is too long to read.
    #[pyfunction]
    fn latex(py: Python<'_>, recipe: Recipe) -> PyResult<Option<String>> {
        interruptible(py, move || Ok(recipe.integrand()?.latex()))
    }

    /// What `fpint plot` draws.
    #[pyfunction]
    fn plot(
        py: Python<'_>,
        recipe: Recipe,
        limits: [String; 2],
        values: Vec<String>,
    ) -> PyResult<String> {
        interruptible(py, move || {
            let range =
                fpint_cli::plot::range(Limit::parse(&limits[0])?, Limit::parse(&limits[1])?)?;
            fpint_cli::plot::draw(&recipe.family(&range, &values)?, &range)
        })
    }

    /// What `fpint formula` prints, and its notes.
    #[pyfunction]
    fn formula(py: Python<'_>, arguments: Vec<String>) -> PyResult<(String, Vec<String>)> {
        let printed = interruptible(py, move || fpint_cli::command::formula(&arguments))?;
        Ok((printed.lines.join("\n"), printed.notes))
    }

    /// The two columns of a file as exact decimals, and notes on it.
    #[pyfunction]
    fn read_rows(
        py: Python<'_>,
        name: String,
        path: PathBuf,
        interpolation: String,
    ) -> PyResult<[Vec<String>; 3]> {
        interruptible(py, move || crate::rows::read(&name, path, &interpolation))
    }

    /// Runs the command, and gives its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, words: Vec<OsString>) -> PyResult<u8> {
        guarded(|| Ok(py.detach(|| fpint_cli::command::main(words))))
    }
}
