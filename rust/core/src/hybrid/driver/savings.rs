//! The first plan: customers go to depots, and compact groups of them are joined by savings (Clarke & Wright 1964).

use rayon::prelude::*;

use super::bisection::into_groups;
use crate::eval::{Assessment, assess_stops};
use crate::hybrid::pace::Pace;
use crate::hybrid::params::{savings, skip};
use crate::hybrid::state::nearest_places;
use crate::model::{Node, Problem, Route, fits};

/// `depot_of` is by node. The plan may break rules. It is finished even if time is up,
/// since any plan is better than none, but not if the caller asks to stop.
pub fn first_plan(problem: &Problem, depot_of: &[Node], pace: &mut Pace) -> Option<Vec<Route>> {
    let mut served = vec![Vec::new(); problem.num_depots()];
    problem.customers().for_each(|customer| served[depot_of[customer]].push(customer));
    let mut routes = routes_by_savings(problem, served, pace)?;
    if !problem.skip_cost.is_empty() {
        routes.retain(|route| {
            route.assess(problem).cost
                <= skip::FIRST_ROUTES * route.customers().map(|stop| problem.skip_cost(stop)).sum::<f64>()
        });
    }
    if problem.fleet.len() > 1 {
        hand_out_vehicles(problem, &mut routes);
    }
    Some(routes)
}

/// Routes for the customers of each depot, each with the type that suits it, whether or not one is free.
/// `None` if the caller asks to stop.
pub fn routes_by_savings(problem: &Problem, served: Vec<Vec<Node>>, pace: &mut Pace) -> Option<Vec<Route>> {
    let size =
        (savings::PAIRS / problem.num_customers()).clamp(savings::GROUP_SIZES.0, savings::GROUP_SIZES.1);
    let mut groups = Vec::new();
    for (depot, customers) in served.into_iter().enumerate().filter(|(_, customers)| !customers.is_empty()) {
        let own = into_groups(problem, customers, &|&customer| customer, &|_| 1, size, &mut pace.random());
        groups.extend(own.into_iter().map(|customers| (depot, customers)));
    }
    let control = pace.control;
    let joined = groups.par_iter().map(|(depot, customers)| {
        (!control.stop_requested()).then(|| join_by_savings(problem, *depot, customers))
    });
    Some(joined.collect::<Option<Vec<_>>>()?.concat())
}

/// Gives each route the best type that is left, the heaviest route first. Those that get none keep their wish.
fn hand_out_vehicles(problem: &Problem, routes: &mut [Route]) {
    let mut left: Vec<usize> = problem.fleet.iter().map(|vehicle| vehicle.count).collect();
    routes.sort_by_cached_key(|route| !route.assess(problem).load.to_bits());
    for route in routes {
        if let Some((vehicle, _)) = best_of(problem, route.depot, &route.stops, |vehicle| left[vehicle] > 0) {
            (route.vehicle, left[vehicle]) = (vehicle, left[vehicle] - 1);
        }
    }
}

/// Pairs of near customers among those at `places` in `customers`, by falling saving of driving from one to the other.
fn savings(
    problem: &Problem,
    depot: Node,
    customers: &[Node],
    places: &[usize],
    partners: usize,
) -> Vec<(f64, usize, usize)> {
    let (distance, node_at) =
        (|from, to| problem.travel.distance(from, to), |nth: usize| customers[places[nth]]);
    let mut pairs = Vec::new();
    for (nth, &first) in places.iter().enumerate() {
        let from = customers[first];
        let distances = places.iter().map(|&place| distance(from, customers[place]));
        for second in nearest_places(&problem.travel, node_at, distances, nth, partners) {
            let length = distance(from, node_at(second));
            if length.is_finite() {
                pairs.push((
                    distance(from, depot) + distance(depot, node_at(second)) - length,
                    first,
                    places[second],
                ));
            }
        }
    }
    pairs.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    pairs
}

/// Routes in the making, as places in `customers`.
struct Joining<'a> {
    problem: &'a Problem,
    depot: Node,
    customers: &'a [Node],
    routes: Vec<Vec<usize>>,
    driven: Vec<(usize, Assessment)>,
    route_of: Vec<usize>,
}

/// Starts with a route for each customer, and joins routes end to end where that is feasible and no dearer.
fn join_by_savings(problem: &Problem, depot: Node, customers: &[Node]) -> Vec<Route> {
    let all: Vec<usize> = (0..customers.len()).collect();
    let routes = all.iter().map(|&place| vec![place]).collect();
    let driven = customers.iter().map(|&customer| best_vehicle(problem, depot, &[customer])).collect();
    let mut joining = Joining { problem, depot, customers, routes, driven, route_of: all.clone() };
    joining.join(&all, savings::PARTNERS);
    let mut ends: Vec<usize> =
        joining.routes.iter().flat_map(|route| [route.first(), route.last()]).flatten().copied().collect();
    ends.dedup();
    joining
        .join(&ends, if ends.len() <= 2 * savings::PAIRED_ROUTES { ends.len() } else { savings::PARTNERS });
    let used = joining.routes.iter().zip(joining.driven).filter(|(places, _)| !places.is_empty());
    let stops = |places: &[usize]| places.iter().map(|&place| customers[place]).collect();
    used.map(|(places, (vehicle, _))| Route { depot, stops: stops(places), vehicle }).collect()
}

impl Joining<'_> {
    fn join(&mut self, places: &[usize], partners: usize) {
        let Self { problem, depot, customers, ref mut routes, ref mut driven, ref mut route_of } = *self;
        let largest = problem.fleet.iter().map(|vehicle| vehicle.capacity[0]).fold(0.0, f64::max);
        let (mut joined, mut stops) = (Vec::new(), Vec::new());
        for (_, from, to) in savings(problem, depot, customers, places, partners) {
            let (head, tail) = (route_of[from], route_of[to]);
            let is_end = |place: usize, route: &[usize]| route[0] == place || route[route.len() - 1] == place;
            if head == tail
                || !is_end(from, &routes[head])
                || !is_end(to, &routes[tail])
                || !fits(driven[head].1.load + driven[tail].1.load, largest)
            {
                continue;
            }
            joined.clone_from(&routes[head]);
            if joined[0] == from {
                joined.reverse();
            }
            joined.extend(&routes[tail]);
            if routes[tail][0] != to {
                joined[routes[head].len()..].reverse();
            }
            stops.clear();
            stops.extend(joined.iter().map(|&place| customers[place]));
            let together = best_vehicle(problem, depot, &stops);
            if together.1.is_feasible() && together.1.cost <= driven[head].1.cost + driven[tail].1.cost {
                routes[tail].drain(..).for_each(|place| route_of[place] = head);
                std::mem::swap(&mut routes[head], &mut joined);
                driven[head] = together;
            }
        }
    }
}

fn best_vehicle(problem: &Problem, depot: Node, stops: &[Node]) -> (usize, Assessment) {
    best_of(problem, depot, stops, |_| true)
        .unwrap_or_else(|| (0, assess_stops(problem, &problem.fleet[0], depot, stops)))
}

/// The free type that drives a route most cheaply, within the rules if any can.
fn best_of(
    problem: &Problem,
    depot: Node,
    stops: &[Node],
    is_free: impl Fn(usize) -> bool,
) -> Option<(usize, Assessment)> {
    let usable =
        problem.fleet.iter().enumerate().filter(|&(vehicle, kind)| is_free(vehicle) && kind.may_use(depot));
    let driven = usable.map(|(vehicle, kind)| (vehicle, assess_stops(problem, kind, depot, stops)));
    driven.min_by_key(|(_, route)| (route.totals().breach.to_bits(), route.cost.to_bits()))
}
