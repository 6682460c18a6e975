//! Plans, and their full evaluation with every broken rule named.

use super::{CostParts, Node, Problem, RouteSums, Schedule, Tally, Violation, fits, has_detour};
use crate::pareto::Point;

/// One vehicle's trip. It has at least one stop. A plan is a list of these.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Route {
    pub depot: Node,
    pub stops: Vec<Node>,
}

impl Route {
    pub fn sums(&self, problem: &Problem) -> RouteSums {
        RouteSums::of(problem, self.depot, &self.stops)
    }

    /// Whether the route has a detour that the problem forbids.
    pub fn breaks_detour_rule(&self, problem: &Problem) -> bool {
        !problem.allow_detours && has_detour(problem, self.depot, &self.stops)
    }
}

/// A plan as one list of nodes, in which each depot begins a route.
pub fn flatten(routes: &[Route]) -> impl Iterator<Item = Node> {
    routes.iter().flat_map(|route| std::iter::once(route.depot).chain(route.stops.iter().copied()))
}

/// Undoes `flatten`, leaving out vehicles that stay at home.
pub fn unflatten(problem: &Problem, nodes: &[Node]) -> Vec<Route> {
    nodes
        .chunk_by(|_, &next| next >= problem.num_depots())
        .filter(|nodes| nodes.len() > 1)
        .map(|nodes| Route { depot: nodes[0], stops: nodes[1..].to_vec() })
        .collect()
}

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub point: Point,
    pub cost_parts: CostParts,
    pub longest: f64,
    pub routes: Vec<RouteSums>,
    pub violations: Vec<Violation>,
}

/// Scores a plan. Looking for detours takes time quadratic in a route's stops, so it can be left out.
pub fn evaluate(problem: &Problem, routes: &[Route], look_for_detours: bool) -> Evaluation {
    let sums: Vec<RouteSums> = routes.iter().map(|route| route.sums(problem)).collect();
    let mut tally = Tally::new(problem);
    let mut violations = coverage_violations(problem, routes);
    for (index, (route, sums)) in routes.iter().zip(&sums).enumerate() {
        tally.add(problem, route.depot, sums);
        if !sums.is_feasible(problem) {
            route_violations(problem, index, route, sums, &mut violations);
        }
        if look_for_detours && route.breaks_detour_rule(problem) {
            violations.push(Violation::Detour { route: index });
        }
    }
    fleet_violations(problem, routes.len(), &tally, &mut violations);
    Evaluation {
        point: tally.point(problem),
        cost_parts: tally.cost_parts(problem),
        longest: tally.longest(),
        routes: sums,
        violations,
    }
}

fn coverage_violations(problem: &Problem, routes: &[Route]) -> Vec<Violation> {
    let mut visits = vec![0; problem.num_nodes()];
    for &stop in routes.iter().flat_map(|route| &route.stops) {
        visits[stop] += 1;
    }
    let wrong = problem.customers().filter(|&customer| visits[customer] != 1);
    wrong.map(|customer| Violation::Visits { customer, visits: visits[customer] }).collect()
}

fn route_violations(
    problem: &Problem,
    index: usize,
    route: &Route,
    sums: &RouteSums,
    found: &mut Vec<Violation>,
) {
    if !fits(sums.load, problem.vehicle_capacity) {
        found.push(Violation::Overload { route: index, load: sums.load });
    }
    let path = [&[route.depot], &route.stops[..], &[route.depot]].concat();
    for arc in path.windows(2).filter(|arc| problem.travel.distance(arc[0], arc[1]).is_infinite()) {
        found.push(Violation::ForbiddenArc { route: index, from: arc[0], to: arc[1] });
    }
    if sums.time.is_finite() && !fits(sums.time, problem.max_route_time) {
        found.push(Violation::Overtime { route: index, time: sums.time });
    }
    if let Some(windows) = problem.time_windows.as_ref().filter(|_| sums.lateness > 0.0) {
        let arrivals = Schedule::of(problem, route.depot, &route.stops).arrivals;
        let late = route.stops.iter().zip(arrivals).find(|&(&stop, start)| !fits(start, windows[stop][1]));
        found.push(Violation::Late { route: index, node: late.map_or(route.depot, |(&stop, _)| stop) });
    }
}

fn fleet_violations(problem: &Problem, routes: usize, tally: &Tally, found: &mut Vec<Violation>) {
    if routes < problem.min_routes {
        found.push(Violation::TooFewRoutes { routes });
    }
    if routes > problem.max_routes {
        found.push(Violation::TooManyRoutes { routes });
    }
    if tally.open_depots().len() > problem.max_depots {
        found.push(Violation::TooManyDepots { open: tally.open_depots().len() });
    }
    for depot in problem.depots() {
        match tally.shipped(depot) {
            Some(load) if !fits(load, problem.depot_capacity[depot]) => {
                found.push(Violation::DepotOverload { depot, load });
            }
            None if problem.required_depots.contains(&depot) => found.push(Violation::UnusedDepot { depot }),
            _ => {}
        }
    }
}
