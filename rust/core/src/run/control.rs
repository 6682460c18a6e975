//! An algorithm's view of its run: what it may spend, when to stop and where to report.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::{Random, Snapshot, history, task_random};
use crate::model::Route;
use crate::pareto::{Archive, Point};

const SECONDS_BETWEEN_REPORTS: f64 = 0.1;
/// Reports wait for the caller, so slow ones are spaced out to leave most of the time to the search.
const SEARCH_PER_REPORT: f64 = 4.0;

/// When the next report is due, after one that took from `began` to `ended`.
pub(crate) fn next_report(began: f64, ended: f64) -> f64 {
    ended + SECONDS_BETWEEN_REPORTS.max(SEARCH_PER_REPORT * (ended - began))
}

/// With neither limit, an algorithm chooses when to stop.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// When the caller asked, which is before any set-up.
    pub started: Instant,
    pub seconds: Option<f64>,
    pub iterations: Option<u64>,
}

type Listener<'a> = &'a (dyn Fn(&Control, Vec<Vec<Route>>) + Sync);

pub struct Control<'a> {
    pub budget: Budget,
    seed: u64,
    stop: Arc<AtomicBool>,
    evaluations: AtomicU64,
    progress: AtomicU64,
    history: Mutex<Vec<Snapshot>>,
    next_report: Mutex<f64>,
    listener: Option<Listener<'a>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Control<'a> {
    pub fn new(budget: Budget, seed: u64, listener: Option<Listener<'a>>) -> Self {
        Self {
            budget,
            seed,
            stop: Arc::default(),
            evaluations: AtomicU64::new(0),
            progress: AtomicU64::new(0),
            history: Mutex::default(),
            next_report: Mutex::new(0.0),
            listener,
        }
    }

    /// The control of a run inside this one. A request to stop either stops both.
    pub fn nested(&self, budget: Budget, seed: u64) -> Control<'static> {
        Control { stop: self.stop.clone(), ..Control::new(budget, seed, None) }
    }

    #[inline]
    pub fn random(&self, round: u64, index: u64) -> Random {
        task_random(self.seed, round, index)
    }

    pub fn seconds(&self) -> f64 {
        self.budget.started.elapsed().as_secs_f64()
    }

    pub fn request_stop(&self) {
        self.stop.store(true, Relaxed);
    }

    /// Whether the caller asked to stop, whatever the clock says.
    #[inline]
    pub fn stop_requested(&self) -> bool {
        self.stop.load(Relaxed)
    }

    /// Whether the caller asked to stop or the time is up. Ask at least every few milliseconds.
    #[inline]
    pub fn should_stop(&self) -> bool {
        self.stop_requested() || self.budget.seconds.is_some_and(|limit| self.seconds() >= limit)
    }

    pub fn count_evaluations(&self, count: u64) {
        self.evaluations.fetch_add(count, Relaxed);
    }

    pub fn evaluations(&self) -> u64 {
        self.evaluations.load(Relaxed)
    }

    /// Tells the share of the work that is done, where the time limit alone does not.
    pub fn set_progress(&self, share: f64) {
        self.progress.store(share.to_bits(), Relaxed);
    }

    pub fn progress(&self) -> f64 {
        let by_time = self.budget.seconds.map_or(0.0, |limit| self.seconds() / limit);
        f64::from_bits(self.progress.load(Relaxed)).max(by_time).min(1.0)
    }

    /// Shows the feasible plans so far to the history and the caller. Call it between rounds:
    /// each closure runs only when its result is due. The caller may ask to stop before this returns.
    pub fn report(&self, points: impl FnOnce() -> Vec<Point>, plans: impl FnOnce() -> Vec<Vec<Route>>) {
        if history::is_due(&locked(&self.history), self.evaluations()) {
            let front: Archive<()> = points().into_iter().map(|point| (point, ())).collect();
            if !front.is_empty() {
                locked(&self.history).push(self.snapshot(front.points()));
            }
        }
        let Some(listener) = self.listener else { return };
        let began = self.seconds();
        if began < *locked(&self.next_report) || self.stop_requested() {
            return;
        }
        let plans = plans();
        if !plans.is_empty() {
            listener(self, plans);
            *locked(&self.next_report) = next_report(began, self.seconds());
        }
    }

    pub(super) fn has_reported_a_plan(&self) -> bool {
        !locked(&self.history).is_empty()
    }

    /// The history, ending with the given front.
    pub(super) fn history_up_to(&self, points: &[Point]) -> Vec<Snapshot> {
        let now = self.snapshot(points);
        let mut history = locked(&self.history).clone();
        history.retain(|snapshot| snapshot.evaluations < now.evaluations);
        history.push(now);
        history
    }

    fn snapshot(&self, points: &[Point]) -> Snapshot {
        Snapshot { seconds: self.seconds(), evaluations: self.evaluations(), points: points.to_vec() }
    }
}
