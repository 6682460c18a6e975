//! Routes, and plans as one list of numbers.

use super::{DepotSet, Node, Problem, depot_set};

/// Stands for a reload in a flat plan.
const RELOAD: usize = usize::MAX;

/// One driver's day. It has at least one stop. A plan is a list of these.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Route {
    pub depot: Node,
    /// Customers, and the depot again for each reload.
    pub stops: Vec<Node>,
    /// Its type's place in the fleet.
    pub vehicle: usize,
}

impl Route {
    /// A route of the fleet's first type.
    pub fn new(depot: Node, stops: Vec<Node>) -> Self {
        Self { depot, stops, vehicle: 0 }
    }

    pub fn customers(&self) -> impl Iterator<Item = Node> + Clone {
        self.stops.iter().copied().filter(|&stop| stop != self.depot)
    }

    pub fn trips(&self) -> impl Iterator<Item = &[Node]> {
        self.stops.split(|&stop| stop == self.depot)
    }

    pub fn drop_empty_trips(&mut self) {
        let mut last = self.depot;
        self.stops.retain(|&stop| std::mem::replace(&mut last, stop) != stop);
        self.stops.pop_if(|stop| *stop == self.depot);
    }

    /// The same route with every node numbered afresh.
    pub fn renumbered(&self, number: impl Fn(Node) -> Node) -> Self {
        let stops = self.stops.iter().map(|&stop| number(stop)).collect();
        Self { depot: number(self.depot), stops, vehicle: self.vehicle }
    }
}

/// The depots that have a route.
pub fn depots_of(routes: &[Route]) -> DepotSet {
    depot_set(routes.iter().map(|route| route.depot))
}

/// A plan as one list, from the type, depot and stops of each route.
/// A route begins with `depot + vehicle * num_nodes`, and a reload is `usize::MAX`.
pub fn flatten<'a>(problem: &Problem, routes: impl Iterator<Item = &'a Route>) -> Vec<usize> {
    flatten_among(problem.num_nodes(), routes, problem.num_nodes())
}

/// As `flatten`, for routes of about `stops` stops in a problem of so many nodes.
pub fn flatten_among<'a>(nodes: usize, routes: impl Iterator<Item = &'a Route>, stops: usize) -> Vec<usize> {
    let mut flat = Vec::with_capacity(stops + stops / 4);
    for route in routes {
        flat.push(route.depot + route.vehicle * nodes);
        flat.extend(route.stops.iter().map(|&stop| if stop == route.depot { RELOAD } else { stop }));
    }
    flat
}

/// The depot of each route of a flat plan.
pub fn route_depots(problem: &Problem, flat: &[usize]) -> impl Iterator<Item = Node> {
    flat.iter().filter(|&&entry| !is_stop(problem, entry)).map(|entry| entry % problem.num_nodes())
}

fn is_stop(problem: &Problem, entry: usize) -> bool {
    problem.customers().contains(&entry) || entry == RELOAD
}

/// Undoes `flatten`, leaving out vehicles that stay at home.
pub fn unflatten(problem: &Problem, flat: &[usize]) -> Vec<Route> {
    let route = |entries: &[usize]| {
        let (vehicle, depot) = (entries[0] / problem.num_nodes(), entries[0] % problem.num_nodes());
        let stops = entries[1..].iter().map(|&entry| if entry == RELOAD { depot } else { entry }).collect();
        Route { depot, stops, vehicle }
    };
    flat.chunk_by(|_, &next| is_stop(problem, next)).filter(|entries| entries.len() > 1).map(route).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{SEEDS, Setting, random_plan, random_problem};

    #[test]
    fn a_flat_plan_keeps_types_and_reloads() {
        for seed in SEEDS {
            let problem = random_problem(seed, Setting::Everything, 12);
            let plan = random_plan(&problem, seed);
            assert_eq!(unflatten(&problem, &flatten(&problem, plan.iter())), plan);
        }
    }

    #[test]
    fn a_vehicle_with_no_stop_is_left_out() {
        let problem = random_problem(0, Setting::Paper, 4);
        let first = problem.num_depots();
        assert_eq!(unflatten(&problem, &[0, 1, first, 0]), [Route::new(1, vec![first])]);
    }
}
