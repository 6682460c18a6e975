//! The evolutionary algorithms, and the decoding of their chromosome.

use lrp_core::evolution::{self, Course, Decoder, Evolution, Gene, Individual, Nsga2, Paes, Pesa, Split};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::convert::{nodes, plan_out};
use crate::errors::interruptible;
use crate::problem::Problem;
use crate::solve::Solver;

type CourseIn = (Option<u64>, Option<u64>, bool);

fn course_in((generations, evaluations, is_memetic): CourseIn) -> Course {
    Course { generations, evaluations, is_memetic }
}

fn split_in(is_optimal: bool) -> Split {
    if is_optimal { Split::Optimal } else { Split::Greedy }
}

#[pyfunction]
fn nsga2(course: CourseIn, population: usize, crossover: f64, mutation: f64) -> Solver {
    Solver(Box::new(Evolution(Nsga2 { population, crossover, mutation }, course_in(course))))
}

#[pyfunction]
fn paes(course: CourseIn, archive: usize, grids: usize) -> Solver {
    Solver(Box::new(Evolution(Paes { archive, grids }, course_in(course))))
}

#[pyfunction]
fn pesa(course: CourseIn, population: usize, crossover: f64, grids: usize, archive: usize) -> Solver {
    Solver(Box::new(Evolution(Pesa { population, crossover, grids, archive }, course_in(course))))
}

#[pyfunction]
fn decode<'py>(
    py: Python<'py>,
    problem: &Problem,
    depots: PyReadonlyArray1<'py, i64>,
    tour: PyReadonlyArray1<'py, Gene>,
    is_optimal: bool,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let mut individual = Individual::default();
    individual.chromosome.set(&nodes(&depots), tour.as_slice()?);
    // Decoding fails only when interrupted, and that raises.
    interruptible(py, 1, |should_stop| {
        Decoder::new(&problem.0, should_stop).decode_by(split_in(is_optimal), &mut individual).ok()
    })?;
    Ok(plan_out(py, &problem.0, &individual.routes()))
}

/// A row of cost, imbalance and breach for each chromosome; NaN where its tour repeats a customer.
#[pyfunction]
fn evaluate_population<'py>(
    py: Python<'py>,
    problem: &Problem,
    depots: PyReadonlyArray2<'py, i64>,
    tours: PyReadonlyArray2<'py, Gene>,
    is_optimal: bool,
    threads: usize,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    // The tours are the Python package's own copy, so nothing changes them while the GIL is released.
    let (width, depots, tours) = (depots.as_array().ncols(), nodes(&depots), tours.as_slice()?);
    let scores = interruptible(py, threads, |should_stop| {
        evolution::evaluate_population(&problem.0, &depots, width, tours, split_in(is_optimal), should_stop)
    })?;
    let rows: Vec<_> = scores
        .iter()
        .map(|score| {
            score.map_or([f64::NAN; 3], |score| [score.point.cost, score.point.imbalance, score.breach])
        })
        .collect();
    Ok(Array2::from(rows).into_pyarray(py))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(nsga2, module)?)?;
    module.add_function(wrap_pyfunction!(paes, module)?)?;
    module.add_function(wrap_pyfunction!(pesa, module)?)?;
    module.add_function(wrap_pyfunction!(decode, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate_population, module)?)
}
