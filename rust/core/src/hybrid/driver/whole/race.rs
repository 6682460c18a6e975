//! Races depot sets against each other by successive halving: all get a short run, and the better ones longer runs.

use rand::RngExt;

use super::cheapest::{best_plans, drop_route, long_run};
use super::search::{ANY, Search, Task};
use crate::hybrid::location::relocate;
use crate::hybrid::params::race;
use crate::hybrid::state::{Scope, depots_of};
use crate::model::{DepotSet, Node, Route, unflatten};

/// Builds a plan for each depot set from `base` and races them for cost, in about `steps` in all.
/// With `local`, only the neighbourhood of what changed is worked on.
pub fn race(search: &mut Search, base: &[Route], entrants: Vec<DepotSet>, steps: f64, local: bool) {
    let cooling = search.tempered(race::COOLING);
    let tasks = search.tasks(entrants, |search, depots, random| {
        let (routes, unsettled) = relocate(&search.estimate, base, &depots);
        let mut chain = search.chain(&routes, Scope::using_all(search.problem, depots), ANY, random);
        if local {
            chain.focus_on(surroundings(search, &unsettled));
        }
        Task { chain, cooling }
    });
    run_stages(search, tasks, steps);
}

/// As `race`, with each set's plan built anew. A plan that is carried over tends to keep its number of routes.
pub fn race_afresh(search: &mut Search, entrants: &[DepotSet], steps: f64) {
    let cooling = search.tempered(race::COOLING_AFRESH);
    let build = |depots: &DepotSet| {
        let routes = (!search.pace.out_of_time()).then(|| search.first_plan(depots));
        Some((depots.clone(), routes.flatten()?))
    };
    let orders = entrants.iter().map_while(build).collect();
    let tasks = search.tasks(orders, |search, (depots, routes), random| {
        let scope = Scope::using_all(search.problem, depots);
        Task { chain: search.chain(&routes, scope, ANY, random), cooling }
    });
    run_stages(search, tasks, steps);
}

/// Gives the sets that are close behind the leader further runs, each from its own best plan, with as much
/// of the budget as the long runs can spare. With few routes, one run often ends far from a set's best.
pub fn rematch(search: &mut Search, until: f64) {
    let (problem, budget, long) = (search.problem, search.pace.steps_until(until), long_run(search));
    let kept = race::RUNS_KEPT_PER_ROUTE * search.estimate.trips_expected() * long;
    let (spare, each) = ((budget - kept).min(race::REMATCH_SHARE * budget), race::REMATCH_RUN * long);
    let (mut spent, cooling) = (0.0, search.tempered(race::COOLING_IN_REMATCH));
    while spent < spare && search.pace.is_before(until) {
        let (first, last) = race::REMATCH_MARGIN;
        let mut plans = best_plans(search, first + (last - first) * spent / spare, 0);
        plans.truncate(((spare - spent) / each) as usize);
        if plans.len() < race::ENTRANTS.0 {
            return;
        }
        let count = search.pace.fill_lanes(plans.len());
        let orders = plans.iter().cycle().take(count).collect();
        let mut tasks = search.tasks(orders, |search, plan, mut random| {
            let mut routes = unflatten(problem, plan);
            let mut scope = Scope::using_all(problem, depots_of(&routes));
            let fewer = scope.clone().with_routes(problem, routes.len().saturating_sub(1));
            if fewer.max_routes < routes.len() && random.random_bool(race::ROUTE_LESS) {
                drop_route(&mut routes, &mut random);
                scope = fewer;
            }
            Task { chain: search.chain(&routes, scope, ANY, random), cooling }
        });
        search.run(&mut tasks, each);
        spent += each * count as f64;
    }
}

fn run_stages<'a>(search: &mut Search<'a>, mut tasks: Vec<Task<'a>>, steps: f64) {
    let stages = ((tasks.len() as f64 / 2.0).ln() / race::NARROWING.ln()).round().max(0.0) + 1.0;
    for _ in 0..stages as usize {
        let each = steps / stages / tasks.len() as f64;
        search.run(&mut tasks, each);
        let outlook = |task: &Task| {
            task.chain.found.points().iter().fold(task.chain.merit(), |least, point| least.min(point.cost))
        };
        tasks.sort_by(|a, b| outlook(a).total_cmp(&outlook(b)));
        tasks.truncate((tasks.len() as f64 / race::NARROWING / 2.0).round().max(1.0) as usize * 2);
        if !search.pace.is_before(1.0) {
            break;
        }
    }
}

pub fn surroundings(search: &Search, customers: &[Node]) -> Vec<Node> {
    let near = customers.iter().flat_map(|&customer| search.space.near(customer).take(race::SURROUNDINGS));
    let mut all: Vec<Node> = near.chain(customers.iter().copied()).collect();
    all.sort_unstable();
    all.dedup();
    all
}
