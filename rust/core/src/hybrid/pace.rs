//! Spreads the budget over the search. Plans are made in steps; under a time limit they are kept by the clock.

use std::time::Instant;

use super::params::budget;
use crate::model::Problem;
use crate::run::{Control, Random};

/// How long one task may work.
#[derive(Clone, Copy, Debug)]
pub enum Span {
    Steps(u64),
    /// Tasks of equal seconds end together, so no thread waits for another.
    Seconds(f64),
}

impl Span {
    /// The steps to count for work that may have overrun the span.
    pub fn capped(self, steps: u64) -> u64 {
        match self {
            Self::Steps(limit) => steps.min(limit),
            Self::Seconds(_) => steps,
        }
    }

    /// The steps to count for a task that can do nothing, so that a budget of steps still runs out.
    pub fn forfeited(self) -> u64 {
        match self {
            Self::Steps(limit) => limit,
            Self::Seconds(_) => 0,
        }
    }

    /// The share of the span that is used up.
    pub fn used(self, steps: u64, began: Instant) -> f64 {
        match self {
            Self::Steps(limit) => steps as f64 / limit as f64,
            Self::Seconds(limit) => began.elapsed().as_secs_f64() / limit,
        }
    }
}

pub struct Pace<'a> {
    pub control: &'a Control<'a>,
    /// When the search must end, leaving time for the final check of the front.
    deadline: Option<f64>,
    iterations: Option<u64>,
    fixed_lanes: usize,
    round: u64,
    timed_steps: f64,
    timed_seconds: f64,
}

/// The time that a run with no limit takes.
fn default_seconds(problem: &Problem) -> f64 {
    let customers = problem.num_customers() as f64;
    (customers * budget::SECONDS_PER_CUSTOMER).clamp(budget::SECONDS.0, budget::SECONDS.1)
        + customers * budget::FURTHER_SECONDS_PER_CUSTOMER
}

impl<'a> Pace<'a> {
    pub fn new(problem: &Problem, control: &'a Control<'a>, lanes: Option<usize>) -> Self {
        let iterations = control.budget.iterations;
        let seconds = control.budget.seconds.or(iterations.is_none().then(|| default_seconds(problem)));
        let customers = problem.num_customers() as f64;
        let reserve = |seconds: f64| {
            let needed = |(each, share): (f64, f64)| (customers * each).min(share * seconds);
            needed(budget::RESERVE_FOR_ONE).max(needed(budget::RESERVE_FOR_MANY))
        };
        Self {
            control,
            deadline: seconds.map(|seconds| seconds - reserve(seconds)),
            iterations,
            fixed_lanes: lanes.unwrap_or(budget::FIXED_LANES),
            round: 0,
            timed_steps: budget::STEPS_PER_SECOND * budget::PRIOR_SECONDS,
            timed_seconds: budget::PRIOR_SECONDS,
        }
    }

    /// How many tasks keep every thread busy.
    pub fn lanes(&self) -> usize {
        if self.iterations.is_some() { self.fixed_lanes } else { rayon::current_num_threads() }
    }

    /// Rounds a number of tasks up to fill the lanes.
    pub fn fill_lanes(&self, tasks: usize) -> usize {
        tasks.max(1).next_multiple_of(self.lanes())
    }

    /// A new stream for the search's own choices, or to seed one task.
    pub fn random(&mut self) -> Random {
        self.round += 1;
        self.control.random(self.round, 0)
    }

    /// The share of the budget that is spent.
    pub fn progress(&self) -> f64 {
        let by_clock = self.deadline.map_or(0.0, |deadline| self.control.seconds() / deadline);
        let Some(iterations) = self.iterations else { return by_clock };
        // With both limits the clock leads only when the steps clearly cannot be finished.
        (self.control.evaluations() as f64 / iterations as f64).max(2.0 * by_clock - 1.0)
    }

    pub fn out_of_time(&self) -> bool {
        self.control.stop_requested()
            || self.deadline.is_some_and(|deadline| self.control.seconds() >= deadline)
    }

    /// Whether the search is still short of this share of its budget.
    pub fn is_before(&self, share: f64) -> bool {
        self.control.set_progress(self.progress());
        self.progress() < share.min(1.0) && !self.out_of_time()
    }

    /// The steps, over all threads, that fit before the given share of the budget.
    pub fn steps_until(&self, share: f64) -> f64 {
        let rate = self.timed_steps / self.timed_seconds * rayon::current_num_threads() as f64;
        let whole = match (self.iterations, self.deadline) {
            (Some(iterations), Some(deadline)) if self.clock_leads(iterations) => {
                (iterations as f64).min(rate * deadline / 2.0)
            }
            (Some(iterations), _) => iterations as f64,
            (None, deadline) => rate * deadline.unwrap_or(0.0),
        };
        whole * (share - self.progress()).max(0.0)
    }

    fn clock_leads(&self, iterations: u64) -> bool {
        self.progress() > self.control.evaluations() as f64 / iterations as f64
    }

    /// The span of a task of this many steps.
    pub fn span(&self, steps: f64) -> Span {
        match self.iterations {
            Some(_) => Span::Steps(steps.max(1.0) as u64),
            None => Span::Seconds(steps.max(1.0) * self.timed_seconds / self.timed_steps),
        }
    }

    /// About how many steps fit in a span.
    pub fn steps_in(&self, span: Span) -> f64 {
        match span {
            Span::Steps(steps) => steps as f64,
            Span::Seconds(seconds) => seconds * self.timed_steps / self.timed_seconds,
        }
    }

    /// The span of one of several tasks, cut short where the iterations would run out.
    pub fn share_out(&self, span: Span, tasks: usize, task: usize) -> Span {
        let (Span::Steps(steps), Some(iterations)) = (span, self.iterations) else { return span };
        let left = iterations.saturating_sub(self.control.evaluations());
        Span::Steps(steps.min(left / tasks as u64 + u64::from((task as u64) < left % tasks as u64)))
    }

    /// How far a batch should be that began at `began` and was given `share` of the budget,
    /// once the clock has taken over from the iterations.
    pub fn hurried(&self, began: f64, share: f64) -> f64 {
        let leads = self.iterations.is_some_and(|iterations| self.clock_leads(iterations));
        if leads { (self.progress() - began) / share } else { 0.0 }
    }

    /// Notes a round's steps and the seconds that its tasks took, added up.
    pub fn record(&mut self, steps: u64, seconds: f64) {
        self.control.count_evaluations(steps);
        // Old rounds fade, since a step's cost changes with the goal.
        let kept = (-seconds).exp();
        self.timed_steps = self.timed_steps * kept + steps as f64 + 1.0;
        self.timed_seconds = self.timed_seconds * kept + seconds;
    }
}
