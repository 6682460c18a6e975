//! Opens, closes and swaps depots by moving whole routes between them. A depot with thousands of customers
//! fits in no region, and its routes hardly change with its place.

use rand::seq::{IndexedRandom, SliceRandom};

use super::shipments::Shipments;
use crate::hybrid::moves::{best_root, extra_distance};
use crate::hybrid::params::{estimate, region};
use crate::model::{Node, Problem, Proximity, Route, TOLERANCE};
use crate::run::Random;

struct Rerooting<'a> {
    problem: &'a Problem,
    by_depot: Vec<Vec<Route>>,
}

/// Tries each large depot against the sites near it, and says whether the plan changed. It breaks no further rule.
pub fn reroot(
    problem: &Problem,
    routes: &mut Vec<Route>,
    random: &mut Random,
    gives_up: impl Fn() -> bool,
) -> bool {
    let mut by_depot = vec![Vec::new(); problem.num_depots()];
    routes.drain(..).for_each(|route| by_depot[route.depot].push(route));
    let (mut plan, sites) =
        (Rerooting { problem, by_depot }, Proximity::among(&problem.travel, problem.depots().collect()));
    let stops = |routes: &[Route]| routes.iter().map(|route| route.stops.len()).sum::<usize>();
    let mut large: Vec<Node> =
        problem.depots().filter(|&depot| stops(&plan.by_depot[depot]) > region::DEPOT_SIZE).collect();
    large.shuffle(random);
    let mut is_changed = false;
    for depot in large {
        let Some(route) = plan.by_depot[depot].choose(random) else { continue };
        let mut near = sites.nearest(&problem.travel, depot, estimate::REROOT_SITES);
        near.extend(sites.nearest(&problem.travel, route.stops[0], 1));
        near.retain(|&site| plan.by_depot[site].is_empty());
        let mut open: Vec<Node> = plan.open().collect();
        open.sort_by_cached_key(|&other| (other != depot, problem.travel.apart(depot, other).to_bits()));
        open.truncate(estimate::REROOT_DEPOTS);
        let changes = near
            .iter()
            .flat_map(|&site| [(Some(depot), Some(site)), (None, Some(site))])
            .chain([(Some(depot), None)]);
        let tried = changes
            .take_while(|_| !gives_up())
            .filter_map(|(closed, opened)| plan.trial(&open, closed, opened));
        if let Some((_, moved)) = tried.max_by(|a, b| a.0.total_cmp(&b.0)) {
            for &depot in &open {
                plan.by_depot[depot].clear();
            }
            for route in moved {
                plan.by_depot[route.depot].push(route);
            }
            is_changed = true;
        }
    }
    *routes = plan.by_depot.concat();
    is_changed
}

impl Rerooting<'_> {
    fn open(&self) -> impl Iterator<Item = Node> {
        self.problem.depots().filter(|&depot| !self.by_depot[depot].is_empty())
    }

    /// The saving and the routes, where those of the depots `near` each take the best that is left, if that pays.
    fn trial(&self, near: &[Node], closed: Option<Node>, opened: Option<Node>) -> Option<(f64, Vec<Route>)> {
        let problem = self.problem;
        let depots: Vec<Node> =
            near.iter().copied().filter(|&depot| Some(depot) != closed).chain(opened).collect();
        let mut routes: Vec<Route> =
            near.iter().flat_map(|&depot| self.by_depot[depot].iter().cloned()).collect();
        let before = self.cost(&routes, near);
        let mut shipped = vec![Shipments::none(problem); depots.len()];
        let place_of = |depot: Node| depots.iter().position(|&other| other == depot);
        for route in &routes {
            if let Some(own) = place_of(route.depot) {
                shipped[own].add(problem, route);
            }
        }
        let mut offers = Vec::new();
        for (index, route) in routes.iter().enumerate() {
            let is_homeless = Some(route.depot) == closed;
            let hosts = depots.iter().enumerate().filter(|&(_, &depot)| {
                (is_homeless || Some(depot) == opened) && problem.fleet[route.vehicle].may_use(depot)
            });
            let extras = hosts
                .map(|(place, &depot)| (!is_homeless, extra_distance(problem, route, depot), index, place));
            offers.extend(extras.filter(|offer| is_homeless || offer.1 < 0.0));
        }
        offers.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut has_moved = vec![false; routes.len()];
        for (_, _, index, place) in offers {
            let (route, depot) = (&routes[index], depots[place]);
            if has_moved[index] || !shipped[place].leave_room(problem, depot, route) {
                continue;
            }
            let moved = rerooted(problem, route, depot);
            if moved.assess(problem).is_feasible() {
                if let Some(own) = place_of(route.depot) {
                    shipped[own].remove(problem, route);
                }
                shipped[place].add(problem, route);
                (routes[index], has_moved[index]) = (moved, true);
            }
        }
        let is_used = |depot: Node| routes.iter().any(|route| route.depot == depot);
        let open: Vec<Node> = self
            .open()
            .filter(|depot| !near.contains(depot))
            .chain(depots.iter().copied().filter(|&depot| is_used(depot)))
            .collect();
        let is_allowed = !closed.is_some_and(is_used)
            && problem.open_depots(&open) <= problem.max_depots
            && near.iter().all(|depot| !problem.required_depots.contains(depot) || is_used(*depot));
        let saving = before - self.cost(&routes, &depots);
        (is_allowed && saving > TOLERANCE * before).then_some((saving, routes))
    }

    fn cost(&self, routes: &[Route], depots: &[Node]) -> f64 {
        let used = depots.iter().filter(|&&depot| routes.iter().any(|route| route.depot == depot));
        used.map(|&depot| self.problem.opening_cost[depot])
            .chain(routes.iter().map(|route| route.assess(self.problem).cost))
            .sum()
    }
}

/// The route from another depot, joined to its ring of stops where that is shortest.
pub(super) fn rerooted(problem: &Problem, route: &Route, depot: Node) -> Route {
    let mut moved = route.renumbered(|node| if node == route.depot { depot } else { node });
    if depot != route.depot {
        moved.stops.rotate_left(best_root(problem, depot, route).1);
    }
    moved
}
