//! Carries a plan's routes over to another set of depots.

use super::Estimate;
use super::reroot::rerooted;
use crate::hybrid::state::depots_of;
use crate::model::{Node, Route};

/// Moves each route to the depot that most of its stops now belong to.
/// Also returns the customers whose depot should change, around which the plan needs work.
pub fn relocate(estimate: &Estimate, routes: &[Route], set: &[Node]) -> (Vec<Route>, Vec<Node>) {
    let problem = estimate.problem;
    let old_set = depots_of(routes);
    if old_set == set || old_set.is_empty() || set.is_empty() {
        return (routes.to_vec(), Vec::new());
    }
    let (before, after) = (estimate.assign(&old_set), estimate.assign(set));
    let mut unsettled = Vec::new();
    let moved = routes.iter().map(|route| {
        let closed = !set.contains(&route.depot);
        let home = |stop: Node| if closed || before[stop] != after[stop] { after[stop] } else { route.depot };
        let votes = |depot: Node| {
            (route.customers().filter(|&stop| home(stop) == depot).count(), depot == route.depot)
        };
        let depot = set.iter().copied().max_by_key(|&depot| votes(depot)).unwrap_or(route.depot);
        unsettled.extend(route.customers().filter(|&stop| depot != route.depot || home(stop) != depot));
        rerooted(problem, route, depot)
    });
    (moved.collect(), unsettled)
}
