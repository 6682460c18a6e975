//! The hybrid search as a solver.

use lrp_core::hybrid::Hybrid;
use pyo3::prelude::*;

use crate::solve::Solver;

#[pyfunction]
fn hybrid(front_size: usize) -> Solver {
    Solver(Box::new(Hybrid { front_size }))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(hybrid, module)?)
}
