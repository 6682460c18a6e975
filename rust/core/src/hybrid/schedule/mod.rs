//! The one scheduler: `phases` choose runs, each `run` is cut into jobs, and the `library` keeps their plans.

mod choice;
mod enumerate;
mod job;
mod library;
mod mend;
mod phases;
mod reduction;
mod regions;
mod run;
#[cfg(test)]
mod tests;

pub use reduction::Reduction;
pub use run::usable_depots;

use std::sync::OnceLock;

use job::Work;
use library::Library;
use phases::{Batch, Phases};
use run::Run;

use super::Hybrid;
use super::depots::first_plan;
use super::pace::Pace;
use super::params::{near, size};
use super::state::Space;
use crate::eval::evaluate;
use crate::model::{Problem, Route, unflatten};
use crate::pareto::Archive;
use crate::run::{Control, Found};

pub fn search(settings: &Hybrid, given: &Problem, start: &[Vec<Route>], control: &Control) -> Found {
    let mut pace = Pace::new(given, control, settings.lanes);
    let enumerated = settings.enumerates.then(|| enumerate::enumerate_if_small(given, control)).flatten();
    let enumerated = enumerated.unwrap_or(Found::plans(Vec::new()));
    let Some(reduction) = Reduction::of(given, (given.num_nodes() <= size::TABLE).then(|| pace.random()))
    else {
        return locked_routes_alone(given);
    };
    let problem = &reduction.problem;
    let mut search =
        Search { settings, reduction: &reduction, whole: OnceLock::new(), library: Library::default(), pace };
    let mut start: Vec<_> =
        start.iter().chain(&enumerated.plans).map(|routes| reduction.reduce(routes)).collect();
    start.retain(|routes| !search.library.consider(problem, routes) && !routes.is_empty());
    if !enumerated.proven {
        start.truncate(near::FEW);
        search.run(start);
    }
    search.report();
    let closest = search.library.closest.as_ref().filter(|_| search.library.front.is_empty());
    Found {
        // Only the exact methods vouch for a front, but a proof that there is no plan is passed on.
        proven: enumerated.proven && search.library.front.is_empty(),
        closest: closest.map(|(_, routes)| reduction.restore(routes)),
        plans: search.plans(),
    }
}

struct Search<'a> {
    settings: &'a Hybrid,
    reduction: &'a Reduction<'a>,
    /// It is laid out only if some job has all of the problem as its scope.
    whole: OnceLock<Space>,
    library: Library,
    pace: Pace<'a>,
}

impl Search<'_> {
    /// The main loop. `unfinished` are starts that break a rule, or leave customers out.
    fn run(&mut self, mut unfinished: Vec<Vec<Route>>) {
        let (problem, control) = (&self.reduction.problem, self.pace.control);
        unfinished.insert(0, self.first_plan(&unfinished));
        self.library.consider(problem, &[]);
        let mut phases = Phases::new(problem, self.settings, unfinished);
        while !control.stop_requested()
            && let Some(Batch { mut runs, steps }) = phases.next(&mut self.library, &mut self.pace)
        {
            let until = self.pace.progress() + steps * runs.len() as f64 / self.pace.steps();
            let (round, mut done) = (Run::round_steps(problem, steps) * runs.len() as f64, 0.0);
            while done < 1.0 {
                let left = self.pace.steps_until(until);
                let is_last = left < 1.5 * round || runs[0].work == Work::Depots;
                let (steps, next) =
                    if is_last { (left, 1.0) } else { (round, done + (1.0 - done) * round / left) };
                self.round(&mut runs, steps, (done, next));
                self.pace.ignores_cutoff = !phases.mending.unfinished.is_empty();
                self.report();
                done = if self.pace.is_spent() { 1.0 } else { next };
            }
            phases.note(runs);
        }
    }

    /// Routes from every site, unless a start is trusted to be better.
    fn first_plan(&self, unfinished: &[Vec<Route>]) -> Vec<Route> {
        let problem = &self.reduction.problem;
        let start = self
            .library
            .front
            .items()
            .first()
            .map(|plan| unflatten(problem, plan))
            .or(unfinished.first().cloned());
        start
            .filter(|_| self.settings.trusts_start)
            .unwrap_or_else(|| first_plan(problem, &|| self.pace.control.stop_requested()))
    }

    /// Cuts each run into jobs, runs them all side by side, and files their plans.
    fn round(&mut self, runs: &mut [Run], steps: f64, part: (f64, f64)) {
        let (problem, random) = (&self.reduction.problem, &mut self.pace.random());
        let (whole, tried) = (|| self.whole.get_or_init(|| Space::new(problem.clone())), &self.library.tried);
        let lanes = if self.pace.is_timed { self.pace.lanes } else { 1 };
        let jobs: Vec<_> = runs.iter().map(|run| run.jobs(problem, whole, part, lanes, random)).collect();
        let counts: Vec<usize> = jobs.iter().map(Vec::len).collect();
        let outcomes = self.pace.spend(jobs.into_iter().flatten().collect(), steps, |job, span, random| {
            job.run(tried, span, random)
        });
        let mut outcomes = outcomes.into_iter();
        for (run, count) in runs.iter_mut().zip(counts) {
            run.absorb(problem, outcomes.by_ref().take(count).collect(), &mut self.library);
        }
        self.library.tidy(self.settings.front_size);
    }

    /// The part of the front that the caller gets.
    fn thinned(&self) -> Archive<super::chain::FlatPlan> {
        let mut front = self.library.front.clone();
        self.settings.drop_dear_plans(&mut front);
        front.thin(self.settings.front_size);
        front
    }

    fn plans(&self) -> Vec<Vec<Route>> {
        self.thinned()
            .items()
            .iter()
            .map(|plan| self.reduction.restore(&unflatten(&self.reduction.problem, plan)))
            .collect()
    }

    fn report(&self) {
        let problem = &self.reduction.problem;
        let points = || match self.thinned() {
            // The search leaves imbalance out where cost alone counts, and the history does not.
            one if one.len() == 1 => {
                vec![evaluate(problem, &unflatten(problem, &one.items()[0]), false).point]
            }
            several => several.points().to_vec(),
        };
        self.pace.control.report(points, || self.plans());
    }
}

/// The one plan of a problem that leaves no customer or no vehicle to the search.
fn locked_routes_alone(problem: &Problem) -> Found {
    let plan = problem.locked_routes.clone();
    if evaluate(problem, &plan, false).violations.is_empty() {
        Found::plans(vec![plan])
    } else {
        Found { plans: Vec::new(), proven: true, closest: Some(plan).filter(|plan| !plan.is_empty()) }
    }
}
