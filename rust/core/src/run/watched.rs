//! Runs a job that is not a search on its own threads, so that the calling thread can stop it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};

use super::solve::TICK;
use super::with_pool;
use crate::Error;

/// Says whether to stop.
pub type StopCheck<'a> = &'a (dyn Fn() -> bool + Sync);

/// Asks `interrupted` on the calling thread while the job runs, until it says yes. Gives `None` if it does.
pub fn watched<T: Send>(
    threads: usize,
    mut interrupted: impl FnMut() -> bool,
    job: impl FnOnce(StopCheck) -> T + Send,
) -> Result<Option<T>, Error> {
    let stop = &AtomicBool::new(false);
    let (sender, results) = channel();
    with_pool(threads, |pool| {
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(job(&|| stop.load(Relaxed)))));
            loop {
                match results.recv_timeout(TICK) {
                    Err(RecvTimeoutError::Timeout) if interrupted() => break stop.store(true, Relaxed),
                    Err(RecvTimeoutError::Timeout) => {}
                    // The sender is dropped if the job panics, and the scope passes the panic on.
                    result => return result.ok(),
                }
            }
            None
        })
    })
}
