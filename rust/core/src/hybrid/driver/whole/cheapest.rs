//! Runs for cost alone: a warm-up, and long runs from the structures that may still win.

use rand::RngExt;
use rand::seq::IteratorRandom;
use rustc_hash::FxHashSet;

use super::breed::Population;
use super::search::{ANY, Search, Task};
use crate::hybrid::anneal::{Cooling, FlatPlan};
use crate::hybrid::params::{breed, cheapest};
use crate::hybrid::pricing::Band;
use crate::hybrid::set_partitioning::Aim;
use crate::hybrid::state::{Scope, depots_of};
use crate::model::{DepotSet, Route, flatten, unflatten};
use crate::run::Random;

/// The steps of a run that is worth its length.
pub fn long_run(search: &Search) -> f64 {
    cheapest::STEPS_PER_CUSTOMER_SQUARED
        * search.customers()
        * search.customers().max(cheapest::SMALLEST_SIZE)
}

/// The temperature at which a run of so many steps begins.
pub fn first_heat(search: &Search, steps: f64) -> f64 {
    let share = (steps / search.customers() / cheapest::STEPS_FOR_FULL_HEAT).min(1.0);
    cheapest::COOLING.0 * share.powf(cheapest::HEAT_POWER)
}

/// Gives the caller a plan at once, and the races a decent one to start from.
pub fn warm_up(search: &mut Search, first: &[Route], start: &[Vec<Route>], set: &DepotSet, until: f64) {
    let problem = search.problem;
    let task = |search: &mut Search<'_>, routes: &[Route], depots: DepotSet| {
        (routes.to_vec(), depots, search.pace.random())
    };
    let mut orders: Vec<_> = (0..search.pace.lanes()).map(|_| task(search, first, set.clone())).collect();
    for routes in start.iter().take(orders.len()) {
        let depots = depots_of(routes);
        if !depots.is_empty()
            && problem.open_depots(&depots) <= problem.max_depots
            && problem.required_depots.iter().all(|depot| depots.contains(depot))
        {
            orders.push(task(search, routes, depots));
        }
    }
    let mut tasks: Vec<Task> = orders
        .into_iter()
        .map(|(routes, depots, random)| Task {
            chain: search.chain(&routes, Scope::at(problem, depots), ANY, random),
            cooling: search.tempered(cheapest::WARM_UP_COOLING),
        })
        .collect();
    search.closest = Some((f64::INFINITY, flatten(problem, first.iter()).into()));
    search.gather(&mut tasks);
    let steps = (search.pace.steps_until(cheapest::WARM_UP_SHARE * until + search.pace.progress())
        / tasks.len() as f64)
        .min(cheapest::WARM_UP_STEPS * search.customers());
    search.run(&mut tasks, steps);
    search.penalties = tasks[0].chain.penalties;
}

/// Drops a route at random, but for the only one of a depot. Left to itself, a chain always gives up the lightest,
/// though the room for its customers may lie elsewhere.
pub fn drop_route(routes: &mut Vec<Route>, random: &mut Random) {
    let is_shared = |&nth: &usize| routes.iter().filter(|route| route.depot == routes[nth].depot).count() > 1;
    if let Some(nth) = (0..routes.len()).filter(is_shared).choose(random) {
        routes.swap_remove(nth);
    }
}

/// Tries the leader with a route less and a route more, for as long as that finds a new leader.
fn choose_route_count(search: &mut Search, steps: f64, until: f64) {
    let problem = search.problem;
    while search.pace.is_before(until) {
        let base = search.best_for(ANY);
        let free = Scope::covering(problem, &base);
        let mut scopes = [base.len().saturating_sub(1), base.len() + 1]
            .map(|routes| free.clone().with_routes(problem, routes))
            .to_vec();
        scopes.retain(|scope| scope.max_routes != base.len());
        if scopes.is_empty() || base.len() > cheapest::COUNTED_ROUTES {
            return;
        }
        let orders = scopes.into_iter().cycle().take(search.pace.fill_lanes(2)).collect();
        let mut tasks = search.tasks(orders, |search, scope, mut random| {
            let mut routes = base.clone();
            if scope.max_routes < base.len() && random.random() {
                drop_route(&mut routes, &mut random);
            }
            Task { chain: search.chain(&routes, scope, ANY, random), cooling: cheapest::TRIAL_COOLING.into() }
        });
        search.run(&mut tasks, steps.min(search.pace.steps_until(until) / search.pace.lanes() as f64));
        if search.best_for(ANY).len() == base.len() {
            return;
        }
    }
}

/// The scope of a run from a plan. See `cheapest::FEW_ROUTES`.
pub fn keeping_count(search: &Search, routes: &[Route]) -> Scope {
    let mut scope = Scope::covering(search.problem, routes);
    if routes.len() <= cheapest::FEW_ROUTES && !search.archives.front.is_empty() && !search.space.has_types()
    {
        scope.max_routes = routes.len();
    }
    scope
}

fn contender_margin(search: &Search) -> f64 {
    let is_counted = search.best_for(ANY).len() <= cheapest::COUNTED_ROUTES;
    if is_counted { cheapest::MARGIN_IF_COUNTED } else { cheapest::CONTENDER_MARGIN }
}

/// Long runs from the structures that may still win, fewer of them as the budget runs out; then their
/// children; and cool runs last.
pub fn anneal_contenders(search: &mut Search, until: f64) {
    let (problem, lanes, began) = (search.problem, search.pace.lanes(), search.pace.progress());
    let ideal = long_run(search);
    let has_parents = search.pace.steps_until(until) > breed::FEWEST_RUNS * cheapest::PARENT_RUN * ideal;
    let hot_share = if has_parents { breed::FROM } else { cheapest::COOL_FROM };
    let cool_from = began + hot_share * (until - began);
    let trial = (cheapest::TRIAL_SHARE * search.pace.steps_until(until) / lanes as f64)
        .min(cheapest::SHORT_RUN * ideal);
    let mut population = Some(Population::default());
    for batch in 0.. {
        let stage = (search.pace.progress() - began) / (until - began);
        let cool = stage > hot_share - cheapest::COOL_MARGIN;
        if !cool {
            choose_route_count(search, trial, cool_from);
        }
        if let Some(population) = population.take_if(|_| cool) {
            population.breed(search, began + breed::UNTIL * (until - began));
        }
        if !search.pace.is_before(until) {
            return;
        }
        let room = search.pace.steps_until(if cool { until } else { cool_from }) / lanes as f64;
        let runs = (room / (cheapest::PARENT_RUN * ideal)).round().max(1.0);
        let steps = if cool { room.min(cheapest::SHORT_RUN * ideal) } else { room / runs };
        let hottest = first_heat(search, steps);
        let first = if cool { hottest.min(cheapest::COOL_HEAT) } else { hottest };
        let cooling = Cooling(first.max(cheapest::LEAST_HEAT), cheapest::COOLING.1);
        let margin = if cool { 0.0 } else { contender_margin(search) * (1.0 - stage) };
        let mut plans = best_plans(search, margin, cheapest::FEW_ROUTES);
        plans.truncate(cheapest::CONTENDERS);
        let orders = plans.iter().cycle().skip(batch * lanes % plans.len()).take(lanes).collect();
        let mut tasks = search.tasks(orders, |search, plan, random| {
            let routes = unflatten(problem, plan);
            Task { chain: search.chain(&routes, keeping_count(search, &routes), ANY, random), cooling }
        });
        search.run(&mut tasks, if search.pools() { steps * (1.0 - cheapest::PARTITIONING) } else { steps });
        if let Some(population) = &mut population {
            population.admit(problem, &tasks);
        }

        let leaders = search.archives.contenders(ANY);
        let orders = leaders.iter().take(plans.len()).cycle().take(lanes);
        let orders: Vec<_> =
            orders.map(|&(ceiling, _, plan)| (plan.clone(), Aim { band: Band::Open, ceiling })).collect();
        search.partition(&orders, steps * cheapest::PARTITIONING);
    }
}

/// The best plan of each structure whose cost is within `margin` of the leader's routing cost, best first.
/// Numbers of routes tell structures apart up to `few_routes`.
pub fn best_plans(search: &Search, margin: f64, few_routes: usize) -> Vec<FlatPlan> {
    let ranked = search.archives.contenders(ANY);
    let Some(&(least, leader, _)) = ranked.first() else {
        return search.closest.iter().map(|(_, plan)| plan.clone()).collect();
    };
    let bar = least + margin * (least - search.estimate.opening(&leader.depots)).max(0.0);
    let mut seen = FxHashSet::default();
    let close = ranked.iter().filter(|(cost, structure, _)| {
        *cost <= bar && seen.insert((&structure.depots, structure.routes.min(few_routes)))
    });
    close.map(|&(_, _, plan)| plan.clone()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{SEEDS, Setting, random, random_plan, random_problem};

    #[test]
    fn a_dropped_route_leaves_every_depot_open() {
        for seed in SEEDS {
            let mut routes = random_plan(&random_problem(seed, Setting::Paper, 24), seed);
            let depots = depots_of(&routes);
            for count in (0..routes.len()).rev() {
                drop_route(&mut routes, &mut random(seed));
                assert_eq!(routes.len(), count.max(depots.len()));
                assert_eq!(depots_of(&routes), depots);
            }
        }
    }
}
