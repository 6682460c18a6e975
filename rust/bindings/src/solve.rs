//! Runs an algorithm, while the calling thread serves signals, the progress bar and the callback.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use lrp_core::model;
use lrp_core::run::{self, Algorithm, Budget, Outcome, Settings, Watcher};
use numpy::{PyArray1, PyArray2};
use pyo3::exceptions::{PyBaseException, PyRuntimeWarning};
use pyo3::prelude::*;

use crate::convert::{FlatPlan, plan_out, plans_in, points_out};
use crate::errors::{Raised, detached};
use crate::plans::{FrontOut, front_out};
use crate::problem::Problem;

/// An algorithm with its parameters.
#[pyclass(frozen, module = "lrp_rs._core")]
pub struct Solver(pub Box<dyn Algorithm>);

#[derive(FromPyObject)]
pub struct Request {
    elapsed: f64,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    pub seed: u64,
    pub threads: usize,
    #[pyo3(default)]
    patience: Option<f64>,
    #[pyo3(default)]
    despite_obstacles: bool,
}

impl Request {
    pub fn budget(&self) -> Budget {
        let now = Instant::now();
        let started = now.checked_sub(Duration::from_secs_f64(self.elapsed)).unwrap_or(now);
        Budget { started, seconds: self.time_limit, iterations: self.iterations }
    }
}

type SnapshotOut<'py> = (f64, u64, Bound<'py, PyArray2<f64>>);
type OutcomeOut<'py> = (FrontOut<'py>, bool, Vec<SnapshotOut<'py>>, Option<Bound<'py, PyArray1<i64>>>);

/// Warns of plans that failed the final check, so that such a bug is seen and still costs no front.
pub fn warn_of_refused(py: Python<'_>, faults: &[String]) -> PyResult<()> {
    if let Some(fault) = faults.first() {
        let count = faults.len();
        let text = format!(
            "internal error in lrp_rs: {count} of the plans found broke a rule and were left out: {fault}"
        );
        py.import("warnings")?.call_method1("warn", (text, py.get_type::<PyRuntimeWarning>()))?;
    }
    Ok(())
}

fn outcome_out<'py>(
    py: Python<'py>,
    problem: &model::Problem,
    outcome: &Outcome,
) -> PyResult<OutcomeOut<'py>> {
    warn_of_refused(py, &outcome.refused)?;
    let history = outcome.history.iter().map(|at| (at.seconds, at.evaluations, points_out(py, &at.points)));
    let closest = outcome.closest.as_ref().map(|routes| plan_out(py, problem, routes));
    Ok((front_out(py, problem, &outcome.front), outcome.proven, history.collect(), closest))
}

struct Caller<'a> {
    problem: &'a model::Problem,
    on_progress: Option<Py<PyAny>>,
    on_front: Option<Py<PyAny>>,
    raised: Raised,
}

impl Watcher for Caller<'_> {
    fn tick(&mut self, progress: f64) -> ControlFlow<()> {
        self.raised.tick(self.on_progress.as_ref(), progress)
    }

    fn wants_fronts(&self) -> bool {
        self.on_front.is_some()
    }

    fn front(&mut self, so_far: Outcome) -> ControlFlow<()> {
        self.raised.ask(|py| match &self.on_front {
            Some(callback) => callback.call1(py, (outcome_out(py, self.problem, &so_far)?,))?.is_truthy(py),
            None => Ok(false),
        })
    }
}

/// Returns the outcome together with any exception that stopped the run, so that Ctrl-C loses nothing.
#[pyfunction]
fn solve<'py>(
    py: Python<'py>,
    problem: &Problem,
    solver: &Solver,
    request: Request,
    start: Vec<FlatPlan<'py>>,
    on_progress: Option<Py<PyAny>>,
    on_front: Option<Py<PyAny>>,
) -> PyResult<(OutcomeOut<'py>, Option<Py<PyBaseException>>)> {
    let Request { seed, threads, patience, despite_obstacles, .. } = request;
    let settings = Settings { budget: request.budget(), seed, threads, patience, despite_obstacles };
    let start = plans_in(&problem.0, &start);
    let mut caller = Caller { problem: &problem.0, on_progress, on_front, raised: Raised::default() };
    let outcome = detached(py, || run::solve(&problem.0, solver.0.as_ref(), start, &settings, &mut caller))?;
    let raised = caller.raised.into_value(py);
    Ok((outcome_out(py, &problem.0, &outcome)?, raised))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Solver>()?;
    module.add_function(wrap_pyfunction!(solve, module)?)
}
