//! Decides what is worked on, and for how long.

mod archives;
mod bisection;
mod by_regions;
mod cheapest;
mod decomposition;
mod depots;
mod enumerate;
mod front;
mod race;
mod reduction;
mod region;
mod report;
mod savings;
mod search;
mod targets;
#[cfg(test)]
mod tests;
mod tighten;
mod whole;

use super::Hybrid;
use super::anneal::FlatPlan;
use super::pace::Pace;
use super::params::size;
use crate::eval::evaluate;
use crate::model::{Problem, Route};
use crate::pareto::Archive;
use crate::run::{Control, Found};
use reduction::Reduction;
use report::Reporter;

/// What a search ends with.
#[derive(Default)]
struct Results {
    front: Archive<FlatPlan>,
    /// The nearest to feasible of the plans met while the front was empty.
    closest: Option<FlatPlan>,
}

pub fn search(settings: &Hybrid, given: &Problem, start: &[Vec<Route>], control: &Control) -> Found {
    let mut pace = Pace::new(given, control, settings.lanes);
    let enumerated = settings.enumerates.then(|| enumerate::enumerate_if_small(given, control)).flatten();
    let enumerated = enumerated.unwrap_or(Found::plans(Vec::new()));
    let is_whole = given.num_customers() <= size::WHOLE_CUSTOMERS && given.num_nodes() <= size::WHOLE_NODES;
    let Some(reduction) = Reduction::of(given, is_whole.then(|| pace.random())) else {
        return locked_routes_alone(given);
    };
    let problem = &*reduction.problem;
    let reporter = Reporter { reduction: &reduction, control, front_size: settings.front_size };
    let start: Vec<_> =
        start.iter().chain(&enumerated.plans).map(|routes| reduction.reduce(routes)).collect();
    let Results { front, closest } = if enumerated.proven {
        let front = start.iter().filter_map(|routes| archives::scored(problem, routes)).collect();
        reporter.report(&front);
        Results { front, closest: None }
    } else if is_whole {
        whole::search_as_a_whole(problem, &start, pace, reporter)
    } else {
        by_regions::search_by_regions(problem, &start, pace, reporter)
    };
    Found {
        plans: reporter.plans(&front),
        // Only the exact methods vouch for a front, but a proof that there is no plan is passed on.
        proven: enumerated.proven && front.is_empty(),
        closest: closest.map(|plan| reduction.restore(&plan)),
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
