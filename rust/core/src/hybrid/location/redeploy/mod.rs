//! Hands the routes that a type has no vehicles for to other types, by successive shortest paths. A free vehicle
//! may stand far away, so a route goes to a near type that hands one on in its turn.

use rustc_hash::FxHashMap;

use super::reroot::rerooted;
use super::shipments::Shipments;
use crate::eval::assess_stops;
use crate::hybrid::params::relief;
use crate::model::{Node, Problem, Route};

struct Deployment<'a> {
    problem: &'a Problem,
    routes: &'a mut [Route],
    /// By type: its vehicles, the places of its routes, and whether no chain leads from it to a free vehicle.
    counts: &'a [usize],
    driven: Vec<Vec<usize>>,
    is_dead_end: Vec<bool>,
    /// By depot.
    shipped: Vec<Shipments>,
    is_open: Vec<bool>,
    /// As far as they were asked for: the types by their distance from a depot, and a route's price with a type.
    nearest: FxHashMap<Node, Vec<usize>>,
    prices: FxHashMap<(usize, usize), f64>,
}

/// `counts` is by type. A route may come to break a rule of its new type, but only one that fewer stops would keep.
pub fn redeploy(problem: &Problem, routes: &mut [Route], counts: &[usize], gives_up: impl Fn() -> bool) {
    let mut plan = Deployment {
        problem,
        routes,
        counts,
        driven: vec![Vec::new(); counts.len()],
        is_dead_end: vec![false; counts.len()],
        shipped: vec![Shipments::none(problem); problem.num_depots()],
        is_open: vec![false; problem.num_depots()],
        nearest: FxHashMap::default(),
        prices: FxHashMap::default(),
    };
    problem.committed.depots.iter().for_each(|&depot| plan.is_open[depot] = true);
    (0..plan.routes.len()).for_each(|index| plan.enter(index));
    // The types take turns, so that the first does not get all the near vehicles.
    let mut short: Vec<usize> = (0..counts.len()).collect();
    while !short.is_empty() {
        short.retain(|&vehicle| {
            let chain = plan.cheapest_chain(vehicle, &gives_up);
            chain.iter().flatten().for_each(|&(index, taker)| plan.hand_over(index, taker));
            chain.is_some()
        });
    }
}

impl Deployment<'_> {
    fn enter(&mut self, index: usize) {
        let route = &self.routes[index];
        self.driven[route.vehicle].push(index);
        self.shipped[route.depot].add(self.problem, route);
        self.is_open[route.depot] = true;
    }

    fn hand_over(&mut self, index: usize, taker: usize) {
        let route = &mut self.routes[index];
        self.driven[route.vehicle].retain(|&other| other != index);
        self.shipped[route.depot].remove(self.problem, route);
        *route = handed_to(self.problem, route, taker);
        self.enter(index);
    }

    fn is_free(&self, vehicle: usize) -> bool {
        self.driven[vehicle].len() < self.counts[vehicle]
    }

    /// The routes and their takers that rid a type of one surplus route, by Dijkstra's method over the types.
    fn cheapest_chain(&mut self, source: usize, gives_up: &impl Fn() -> bool) -> Option<Vec<(usize, usize)>> {
        let (types, surplus) =
            (self.counts.len(), self.driven[source].len().saturating_sub(self.counts[source]));
        if surplus == 0 || self.is_dead_end[source] || !(0..types).any(|vehicle| self.is_free(vehicle)) {
            return None;
        }
        let may_open = self.is_open.iter().filter(|&&is_open| is_open).count() < self.problem.max_depots;
        // By type: the price of reaching it, and the route that it then takes.
        let mut reached: Vec<(f64, Option<usize>)> = vec![(f64::INFINITY, None); types];
        let (mut is_settled, mut giver) = (self.is_dead_end.clone(), source);
        reached[source].0 = 0.0;
        while !self.is_free(giver) {
            is_settled[giver] = true;
            for index in self.driven[giver].clone() {
                if gives_up() {
                    return None;
                }
                for taker in self.takers(index).into_iter().filter(|&taker| !is_settled[taker]) {
                    let price =
                        reached[giver].0 + self.extra_price(index, taker, may_open.then_some(surplus));
                    if price < reached[taker].0 && self.has_room(index, taker) {
                        reached[taker] = (price, Some(index));
                    }
                }
            }
            let waiting = (0..types).filter(|&vehicle| !is_settled[vehicle] && reached[vehicle].1.is_some());
            let Some(next) = waiting.min_by_key(|&vehicle| reached[vehicle].0.to_bits()) else {
                self.is_dead_end = is_settled;
                return None;
            };
            giver = next;
        }
        let link = |taker: usize| reached[taker].1.map(|index| (index, taker));
        Some(std::iter::successors(link(giver), |&(index, _)| link(self.routes[index].vehicle)).collect())
    }

    /// Of the types that may serve a route's customers: the nearest, and the nearest others with a free vehicle.
    fn takers(&mut self, index: usize) -> Vec<usize> {
        let (problem, route) = (self.problem, &self.routes[index]);
        self.nearest.entry(route.depot).or_insert_with(|| {
            let mut types: Vec<usize> =
                (0..self.counts.len()).filter(|&vehicle| self.counts[vehicle] > 0).collect();
            types.sort_by_cached_key(|&vehicle| {
                problem.travel.apart(route.depot, base(problem, route, vehicle)).to_bits()
            });
            types
        });
        let is_able = |&vehicle: &usize| route.customers().all(|stop| problem.fleet[vehicle].may_serve(stop));
        let mut types = self.nearest[&route.depot].iter().copied();
        let mut takers: Vec<usize> = types.by_ref().filter(is_able).take(relief::TAKERS).collect();
        takers.extend(types.filter(|&vehicle| self.is_free(vehicle)).filter(is_able).take(relief::TAKERS));
        takers
    }

    /// What handing a route over adds. So many routes may share the cost of opening a depot, if one may open.
    fn extra_price(&mut self, index: usize, taker: usize, sharing: Option<usize>) -> f64 {
        let (problem, route) = (self.problem, &self.routes[index]);
        let depot = base(problem, route, taker);
        let opening = match sharing {
            _ if self.is_open[depot] => 0.0,
            Some(routes) => problem.opening_cost[depot] / routes.min(self.counts[taker]) as f64,
            None => return f64::INFINITY,
        };
        let [before, after] = [route.vehicle, taker].map(|vehicle| {
            *self.prices.entry((index, vehicle)).or_insert_with(|| price(problem, route, vehicle))
        });
        // Dijkstra's method takes no price below zero.
        opening + (after - before.min(after).min(f64::MAX))
    }

    fn has_room(&self, index: usize, taker: usize) -> bool {
        let route = &self.routes[index];
        let depot = base(self.problem, route, taker);
        depot == route.depot || self.shipped[depot].leave_room(self.problem, depot, route)
    }
}

/// The depot from which a type would drive a route.
fn base(problem: &Problem, route: &Route, vehicle: usize) -> Node {
    problem.fleet[vehicle].depot.unwrap_or(route.depot)
}

fn handed_to(problem: &Problem, route: &Route, taker: usize) -> Route {
    Route { vehicle: taker, ..rerooted(problem, route, base(problem, route, taker)) }
}

/// A route's cost with a type, and more where it would have to shed stops. Infinite where that would not help.
fn price(problem: &Problem, route: &Route, vehicle: usize) -> f64 {
    let (moved, kind) = (handed_to(problem, route, vehicle), &problem.fleet[vehicle]);
    let totals = moved.assess(problem).totals();
    let reaches = |stop: Node| assess_stops(problem, kind, moved.depot, &[stop]).is_feasible();
    if totals.breach <= 0.0 || moved.customers().all(reaches) {
        totals.cost * (1.0 + relief::BREACH_PRICE * totals.breach)
    } else {
        f64::INFINITY
    }
}

#[cfg(test)]
mod tests;
