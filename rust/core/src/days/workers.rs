//! Where tasks run.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Instant;

use super::{Done, Task};
use crate::Error;
use crate::model::Problem;
use crate::run::{Budget, Control, TICK};

/// Takes a task's place in its batch with its result, or nothing, and says whether the batch goes on.
pub type Delivery<'a> = &'a mut dyn FnMut(Option<(usize, Done)>) -> ControlFlow<()>;

pub trait Workers {
    /// How many tasks run at once.
    fn count(&self) -> usize;

    /// How long a batch of timed tasks lasts, in the seconds of one.
    fn turns(&self, tasks: usize) -> f64 {
        tasks.div_ceil(self.count()) as f64
    }

    /// Calls `deliver` on the calling thread for each result, in any order, and many times a second meanwhile.
    fn run(&self, tasks: &[Task], deliver: Delivery) -> Result<(), Error>;
}

/// This process's threads.
pub struct Threads<'a> {
    pub days: &'a [&'a Problem],
    pub count: usize,
}

impl Threads<'_> {
    /// The tasks of a last turn that is not full, and the threads that each of them can have.
    fn last_turn(&self, tasks: usize) -> (usize, usize) {
        let left = tasks % self.count;
        (left, self.count / left.max(1))
    }
}

impl Workers for Threads<'_> {
    fn count(&self) -> usize {
        self.count
    }

    fn turns(&self, tasks: usize) -> f64 {
        let (left, threads) = self.last_turn(tasks);
        (tasks / self.count) as f64 + if left > 0 { 1.0 / threads as f64 } else { 0.0 }
    }

    fn run(&self, tasks: &[Task], deliver: Delivery) -> Result<(), Error> {
        let batch =
            &Control::new(Budget { started: Instant::now(), seconds: None, iterations: None }, 0, None);
        let ((sender, results), next) = (channel(), &AtomicUsize::new(0));
        let (left, threads_each) = self.last_turn(tasks.len());
        let claim = move || {
            Some(next.fetch_add(1, Relaxed)).filter(|&at| at < tasks.len() && !batch.stop_requested())
        };
        std::thread::scope(|scope| {
            let mut outcome = Ok(());
            for sender in std::iter::repeat_n(sender, self.count.min(tasks.len())) {
                let work = move || {
                    while let Some(place) = claim() {
                        let task = &tasks[place];
                        let spreads = task.steps.is_none() && place + left >= tasks.len();
                        let done =
                            task.run(self.days[task.day], if spreads { threads_each } else { 1 }, batch);
                        let _ = sender.send(done.map(|done| (place, done)));
                    }
                };
                if let Err(error) = std::thread::Builder::new().spawn_scoped(scope, work) {
                    outcome = Err(Error::Input(format!("could not start {} threads: {error}", self.count)));
                    break;
                }
            }
            loop {
                let flow = match results.recv_timeout(TICK) {
                    Ok(Ok(result)) => deliver(Some(result)),
                    Ok(Err(error)) => {
                        outcome = Err(error);
                        ControlFlow::Break(())
                    }
                    Err(RecvTimeoutError::Timeout) => deliver(None),
                    Err(RecvTimeoutError::Disconnected) => return outcome,
                };
                if flow.is_break() || outcome.is_err() {
                    batch.request_stop();
                }
            }
        })
    }
}
