//! Bindings of the enumerator.

use lrp_core::exact::{Exact, check_size};
use pyo3::prelude::*;

use crate::errors::detached;
use crate::problem::Problem;
use crate::solve::Solver;

/// Refuses a problem that is too large, before any time is spent on a warm start.
#[pyfunction]
fn exact(py: Python<'_>, problem: &Problem) -> PyResult<Solver> {
    detached(py, || check_size(&problem.0))?;
    Ok(Solver(Box::new(Exact::default())))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(exact, module)?)
}
