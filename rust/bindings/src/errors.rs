//! The core's errors and panics as Python exceptions.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lrp_core::Error;
use lrp_core::run::{StopCheck, watched};
use pyo3::exceptions::{PyBaseException, PyRuntimeError};
use pyo3::prelude::*;

pyo3::import_exception!(lrp_rs._base.errors, InputError);
pyo3::import_exception!(lrp_rs._base.errors, InfeasibleError);

/// The first exception that Python raised during a run. It stops the run, and is kept for its end.
#[derive(Default)]
pub struct Raised(Option<PyErr>);

impl Raised {
    /// Stops the run where `action` returns true or raises.
    pub fn ask(&mut self, action: impl FnOnce(Python<'_>) -> PyResult<bool>) -> ControlFlow<()> {
        if self.0.is_none() {
            match Python::attach(action) {
                Ok(false) => return ControlFlow::Continue(()),
                Ok(true) => {}
                Err(error) => self.0 = Some(error),
            }
        }
        ControlFlow::Break(())
    }

    /// Serves signals and the progress bar.
    pub fn tick(&mut self, on_progress: Option<&Py<PyAny>>, progress: f64) -> ControlFlow<()> {
        self.ask(|py| {
            py.check_signals()?;
            on_progress.map(|show| show.call1(py, (progress,))).transpose()?;
            Ok(false)
        })
    }

    /// That exception, or one from a signal that came too late to stop the run.
    pub fn into_value(self, py: Python<'_>) -> Option<Py<PyBaseException>> {
        self.0.or_else(|| py.check_signals().err()).map(|error| error.into_value(py))
    }
}

/// Runs core code without the GIL. A panic, which would be a bug, becomes an ordinary exception.
pub fn detached<T: Send>(py: Python<'_>, job: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    match py.detach(|| catch_unwind(AssertUnwindSafe(job))) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(Error::Input(message))) => Err(InputError::new_err(message)),
        Ok(Err(Error::Infeasible(cause))) => Err(InfeasibleError::new_err((cause, true))),
        Ok(Err(error @ Error::Threads(_))) => Err(PyRuntimeError::new_err(error.to_string())),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(PyRuntimeError::new_err(format!("internal error in lrp_rs: {}", text.unwrap_or("unknown"))))
        }
    }
}

/// Runs core code on its own threads, and raises what a signal handler raises meanwhile.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    threads: usize,
    job: impl FnOnce(StopCheck) -> T + Send,
) -> PyResult<T> {
    let mut raised = None;
    let interrupted = || {
        raised = Python::attach(|py| py.check_signals().err());
        raised.is_some()
    };
    let result = detached(py, || watched(threads, interrupted, job))?;
    result.ok_or_else(|| raised.unwrap_or_else(|| PyRuntimeError::new_err("the job ended without a result")))
}
