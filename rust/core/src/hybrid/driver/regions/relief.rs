//! Brings free vehicles to the routes that need them. A region sees only the depots near it, and a small share
//! of what is spare, so it cannot do that itself.

use crate::eval::assess_stops;
use crate::hybrid::driver::savings::routes_by_savings;
use crate::hybrid::location::redeploy;
use crate::hybrid::pace::Pace;
use crate::hybrid::params::relief;
use crate::hybrid::state::{Scope, depots_of};
use crate::model::{Node, Problem, Route, VehicleType};

/// A route with fewer stops.
struct Trimmed {
    /// Its place in the plan.
    index: usize,
    kept: Route,
    /// The others that must be served, each after a depot that can serve it.
    shed: Vec<(Node, Node)>,
}

struct Relief<'a, 'b> {
    problem: &'a Problem,
    routes: &'a mut Vec<Route>,
    pace: &'a mut Pace<'b>,
    /// By type, the vehicles that may be drawn on.
    counts: Vec<usize>,
}

/// Trims faulty routes until they are feasible, makes new routes of what they shed, and finds vehicles for all.
/// A depot that costs anything to open is left closed unless `may_open`.
pub fn relieve(problem: &Problem, routes: &mut Vec<Route>, may_open: bool, pace: &mut Pace) {
    let open = Scope::at(problem, [depots_of(routes), problem.required_depots.clone()].concat()).depots;
    let may_open = may_open && open.len() < problem.max_depots;
    let is_at_hand =
        |home| may_open || open.binary_search(&home).is_ok() || problem.opening_cost[home] <= 0.0;
    let count = |kind: &VehicleType| if kind.depot.is_none_or(is_at_hand) { kind.count } else { 0 };
    let mut plan = Relief { problem, routes, pace, counts: problem.fleet.iter().map(count).collect() };
    for _ in 0..relief::PASSES {
        plan.shed_excess();
        redeploy(problem, plan.routes, &plan.counts, || plan.pace.out_of_time());
        let gathered = (0..problem.fleet.len()).filter(|&vehicle| plan.gather_confined(vehicle)).count();
        if plan.pace.out_of_time() || gathered == 0 && (plan.free() == 0 || plan.faulty().is_empty()) {
            return;
        }
    }
}

impl Relief<'_, '_> {
    /// How many more routes there may be.
    fn free(&self) -> usize {
        let vehicles = self.counts.iter().fold(0, |sum, count| count.saturating_add(sum));
        vehicles.min(self.problem.max_routes).saturating_sub(self.routes.len())
    }

    /// The places of the routes that break a rule, the worst first.
    fn faulty(&self) -> Vec<usize> {
        let breaches = self.routes.iter().map(|route| route.assess(self.problem).totals().breach).enumerate();
        let mut faulty: Vec<(usize, f64)> = breaches.filter(|&(_, breach)| breach > 0.0).collect();
        faulty.sort_by(|a, b| b.1.total_cmp(&a.1));
        faulty.into_iter().map(|(index, _)| index).collect()
    }

    /// Where too few vehicles are free for all that would be shed, only the worst routes are trimmed.
    fn shed_excess(&mut self) {
        let (problem, free) = (self.problem, self.free());
        if free > 0 {
            let trimmed = self.trim_each(self.faulty(), |route| route.assess(problem).is_feasible());
            self.adopt_first(&trimmed, |_| free);
        }
    }

    /// Where a type has too many routes, since each has a customer that no free type may serve, puts such
    /// customers on routes of their own. The rest of their routes can then be handed over.
    fn gather_confined(&mut self, vehicle: usize) -> bool {
        let (fleet, routes) = (&self.problem.fleet, &*self.routes);
        let driven: Vec<usize> =
            (0..routes.len()).filter(|&index| routes[index].vehicle == vehicle).collect();
        let surplus = driven.len().saturating_sub(self.counts[vehicle]);
        if surplus == 0 || self.free() == 0 {
            return false;
        }
        let mut left = self.counts.clone();
        for route in routes {
            left[route.vehicle] = left[route.vehicle].saturating_sub(1);
        }
        let has_taker = |stop| fleet.iter().zip(&left).any(|(kind, &left)| left > 0 && kind.may_serve(stop));
        let mut trimmed = self.trim_each(driven, |route| route.customers().all(has_taker));
        trimmed.retain(|route| route.kept != routes[route.index]);
        trimmed.sort_by_key(|route| route.shed.len());
        trimmed.truncate(relief::ROUTES_GATHERED * surplus);
        let free = self.free();
        self.adopt_first(&trimmed, |count| free.min(count - 1))
    }

    fn trim_each(&self, indices: Vec<usize>, is_wanted: impl Fn(&Route) -> bool) -> Vec<Trimmed> {
        let in_time = indices.into_iter().take_while(|_| !self.pace.out_of_time());
        in_time.filter_map(|index| self.trim(index, &is_wanted)).collect()
    }

    /// Goes along a route, and keeps each customer with whom the route so far is wanted.
    /// `None` where one of the others cannot be served by itself.
    fn trim(&self, index: usize, is_wanted: impl Fn(&Route) -> bool) -> Option<Trimmed> {
        let route = &self.routes[index];
        let (mut kept, mut shed) = (Route { stops: Vec::new(), ..*route }, Vec::new());
        for trip in route.trips() {
            let mut reload = (!kept.stops.is_empty()).then_some(route.depot);
            for &customer in trip {
                let before = kept.stops.len();
                kept.stops.extend(reload.into_iter().chain([customer]));
                if is_wanted(&kept) {
                    reload = None;
                    continue;
                }
                kept.stops.truncate(before);
                if self.problem.skip_cost(customer).is_infinite() {
                    shed.push((self.depot_for(customer, route.depot)?, customer));
                }
            }
        }
        Some(Trimmed { index, kept, shed })
    }

    /// The depot that it had, or else the nearest whose vehicles can serve the customer.
    fn depot_for(&self, customer: Node, own: Node) -> Option<Node> {
        let problem = self.problem;
        let kinds = problem.fleet.iter().zip(&self.counts).filter(|&(_, &count)| count > 0);
        let bases = kinds.map(|(kind, _)| (kind, kind.depot.unwrap_or(own)));
        let serves = |&(kind, depot): &_| assess_stops(problem, kind, depot, &[customer]).is_feasible();
        if bases.clone().any(|base| base.1 == own && serves(&base)) {
            return Some(own);
        }
        bases
            .filter(serves)
            .map(|(_, depot)| depot)
            .min_by_key(|&depot| problem.travel.apart(depot, customer).to_bits())
    }

    /// Halves the list until so many shed no more new routes than they are worth. Says whether any were adopted.
    fn adopt_first(&mut self, trimmed: &[Trimmed], worth: impl Fn(usize) -> usize) -> bool {
        let halved = std::iter::successors(Some(trimmed.len()), |count| Some(count / 2));
        halved.take_while(|&count| count > 0).any(|count| self.adopt(&trimmed[..count], worth(count)))
    }

    /// Says whether what is shed fits on at most so many new routes. If not, the plan stays as it is.
    fn adopt(&mut self, trimmed: &[Trimmed], most: usize) -> bool {
        if self.pace.out_of_time() {
            return false;
        }
        let mut served = vec![Vec::new(); self.problem.num_depots()];
        trimmed
            .iter()
            .flat_map(|route| &route.shed)
            .for_each(|&(depot, customer)| served[depot].push(customer));
        let further = routes_by_savings(self.problem, served, self.pace);
        let Some(further) = further.filter(|further| further.len() <= most) else { return false };
        for route in trimmed {
            self.routes[route.index].clone_from(&route.kept);
        }
        self.routes.retain(|route| !route.stops.is_empty());
        self.routes.extend(further);
        true
    }
}
