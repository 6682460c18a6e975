//! Copies between Python's arrays and the core's types.
//! A plan crosses as one array, as `model::flatten` gives it.

use lrp_core::model::{self, Node, Route};
use lrp_core::pareto::Point;
use numpy::ndarray::{Array2, Dimension};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray, PyReadonlyArray1};
use pyo3::prelude::*;

pub type FlatPlan<'py> = PyReadonlyArray1<'py, i64>;

/// The values in row order.
pub fn floats<D: Dimension>(array: &PyReadonlyArray<'_, f64, D>) -> Vec<f64> {
    let view = array.as_array();
    view.as_slice().map_or_else(|| view.iter().copied().collect(), <[f64]>::to_vec)
}

pub fn nodes<D: Dimension>(array: &PyReadonlyArray<'_, i64, D>) -> Vec<Node> {
    array.as_array().iter().map(|&node| node as Node).collect()
}

pub fn plans_in(problem: &model::Problem, plans: &[FlatPlan<'_>]) -> Vec<Vec<Route>> {
    plans.iter().map(|plan| model::unflatten(problem, &nodes(plan))).collect()
}

#[allow(clippy::cast_possible_wrap, reason = "node numbers are small, and a reload is meant to become -1")]
pub fn flat_out<'py>(py: Python<'py>, flat: &[usize]) -> Bound<'py, PyArray1<i64>> {
    PyArray1::from_iter(py, flat.iter().map(|&node| node as i64))
}

pub fn plan_out<'py>(
    py: Python<'py>,
    problem: &model::Problem,
    routes: &[Route],
) -> Bound<'py, PyArray1<i64>> {
    flat_out(py, &model::flatten(problem, routes.iter()))
}

pub fn points_out<'py>(py: Python<'py>, points: &[Point]) -> Bound<'py, PyArray2<f64>> {
    let value = |(row, column): (usize, usize)| [points[row].cost, points[row].imbalance][column];
    Array2::from_shape_fn((points.len(), 2), value).into_pyarray(py)
}
