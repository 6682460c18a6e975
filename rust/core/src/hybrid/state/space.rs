//! A problem, or a region of one, with its neighbour lists and scales.

use std::sync::OnceLock;

use rand::RngExt;

use super::nearest_places;
use crate::eval::{RuleSet, assess_under};
use crate::hybrid::params::{fleet, scale};
use crate::model::{Node, Problem, RouteRule, VehicleType, Workload, min};
use crate::run::Random;

#[allow(clippy::struct_excessive_bools, reason = "they are independent facts about the problem")]
pub struct SearchSpace {
    /// With forbidden arcs opened at a prohibitive distance.
    pub problem: Problem,
    pub rules: RuleSet,
    /// A typical distance from one stop to the next, and the time of that leg with its service, and a stop's load.
    pub hop: f64,
    pub stop_time: f64,
    pub stop_load: f64,
    /// A typical cost of moving one stop. Temperatures and penalties are multiples of it.
    pub cost_unit: f64,
    /// By vehicle type, what the search pays for distance. It is never zero, or nothing would keep routes compact.
    pub distance_weight: Vec<f64>,
    /// By node, the distance from the nearest depot.
    pub remoteness: Vec<f64>,
    pub limits_depots: bool,
    /// Whether there are several vehicle types, and the vehicles of one can run out.
    pub limits_types: bool,
    pub has_trips: bool,
    /// Whether a route's distance and time are the sums over its legs and stops, breaks aside.
    pub has_plain_sums: bool,
    /// Whether each distance is the same both ways.
    pub is_symmetric: bool,
    /// Whether a way round by another stop is often far shorter than the direct one, as no map would have it.
    pub is_irregular: bool,
    /// By vehicle type: the first type that shares its segments, and other types by nearness in size.
    segment_class: Vec<usize>,
    similar_types: Vec<Vec<usize>>,
    /// The distances by destination, where they differ from those by origin.
    transposed: Option<Vec<f64>>,
    neighbours: Vec<OnceLock<Box<[u32]>>>,
    /// By depot, as `round_trips` gives them.
    round_trips: Vec<OnceLock<Vec<f64>>>,
}

impl SearchSpace {
    pub fn new(mut problem: Problem) -> Self {
        problem.travel.open_forbidden_arcs();
        let nodes = problem.num_nodes();
        let transposed = problem.travel.distance_matrix().and_then(|matrix| {
            let symmetric = (0..nodes)
                .all(|a| (0..a).all(|b| matrix[a * nodes + b].to_bits() == matrix[b * nodes + a].to_bits()));
            (!symmetric).then(|| {
                (0..nodes).flat_map(|to| (0..nodes).map(move |from| matrix[from * nodes + to])).collect()
            })
        });
        let from_depots = |node| {
            problem.depots().map(|depot| problem.travel.distance(depot, node)).fold(f64::MAX, f64::min)
        };
        let limits_depots = problem
            .measures()
            .flat_map(|measure| measure.depot_capacity.iter().chain(&measure.depot_intake))
            .any(|room| room.is_finite());
        let fleet = &problem.fleet;
        let mut space = Self {
            rules: RuleSet::of(&problem),
            remoteness: (0..nodes).map(from_depots).collect(),
            neighbours: (0..nodes).map(|_| OnceLock::new()).collect(),
            round_trips: problem.depots().map(|_| OnceLock::new()).collect(),
            limits_types: fleet.len() > 1 && fleet.iter().any(|vehicle| vehicle.count < problem.max_routes),
            has_plain_sums: problem.time_windows.is_none() && problem.travel.prohibitive().is_infinite(),
            has_trips: fleet.iter().any(|vehicle| vehicle.max_trips > 1),
            segment_class: fleet
                .iter()
                .filter_map(|own| fleet.iter().position(|other| other.shares_segments(own)))
                .collect(),
            similar_types: (0..fleet.len()).map(|vehicle| similar_types(fleet, vehicle)).collect(),
            stop_load: problem.total_demand().max(problem.load.pickup.iter().sum())
                / problem.num_customers() as f64,
            problem,
            hop: 1.0,
            stop_time: 1.0,
            cost_unit: 1.0,
            distance_weight: Vec::new(),
            limits_depots,
            is_symmetric: transposed.is_none(),
            is_irregular: false,
            transposed,
        };
        space.set_scales();
        space.is_irregular = space.share_of_short_cuts() > scale::IRREGULAR_SHARE;
        space
    }

    fn set_scales(&mut self) {
        let problem = &self.problem;
        let hop = self.typical_hop();
        let drive = self.typical_time(|_| 0.0);
        let weight = |vehicle: &VehicleType| {
            let otherwise =
                if vehicle.time_cost > 0.0 { vehicle.time_cost * drive } else { vehicle.fixed_cost };
            [vehicle.distance_cost, scale::FREE_HOP * otherwise / hop]
                .into_iter()
                .find(|&weight| weight > 0.0)
        };
        let least = problem.fleet.iter().filter_map(weight).reduce(f64::min);
        let free = least.map_or(1.0 / hop, |least| scale::FREE_HOP * least);
        let weights: Vec<f64> = problem.fleet.iter().map(|vehicle| weight(vehicle).unwrap_or(free)).collect();
        let hop_costs = problem
            .fleet
            .iter()
            .zip(&weights)
            .map(|(vehicle, weight)| weight * hop + vehicle.time_cost * drive);
        let hops = if problem.time_windows.is_some() { scale::WINDOWED_HOPS } else { 1.0 };
        self.cost_unit = hops * hop_costs.sum::<f64>() / weights.len() as f64;
        self.stop_time = self.typical_time(|stop| problem.service_time[stop]);
        (self.hop, self.distance_weight) = (hops * hop, weights);
    }

    fn sample(&self, size: usize) -> impl Iterator<Item = Node> {
        self.problem.customers().step_by(self.problem.num_customers().div_ceil(size))
    }

    fn typical_hop(&self) -> f64 {
        let travel = &self.problem.travel;
        let hops = self.sample(scale::SAMPLE).flat_map(|customer| {
            let others =
                self.near(customer).take(scale::HOPS_EACH).map(move |other| travel.apart(customer, other));
            others.chain([self.remoteness[customer]])
        });
        let mut hops: Vec<f64> = hops.filter(|&hop| hop > 0.0 && hop < travel.prohibitive()).collect();
        hops.sort_unstable_by(f64::total_cmp);
        hops.truncate((scale::HOPS_KEPT * hops.len() as f64).ceil() as usize);
        if hops.is_empty() { 1.0 } else { hops.iter().sum::<f64>() / hops.len() as f64 }
    }

    fn typical_time(&self, service: impl Fn(Node) -> f64) -> f64 {
        let time = |stop| {
            let next = self.near(stop).take(scale::TIME_NEIGHBOUR).last().unwrap_or(0);
            service(stop) + self.problem.travel.time(stop, next)
        };
        let mut times: Vec<f64> = self.sample(scale::TIME_SAMPLE).map(time).collect();
        times.sort_unstable_by(f64::total_cmp);
        times[times.len() / 2]
    }

    /// Of the ways between two neighbours of a customer, the share that are far shorter by way of that customer.
    fn share_of_short_cuts(&self) -> f64 {
        let (travel, mut count, mut short_cuts) = (&self.problem.travel, 1.0, 0.0);
        for via in self.sample(scale::TIME_SAMPLE) {
            let near = || self.near(via).take(scale::HOPS_EACH);
            for (from, to) in near().flat_map(|from| near().map(move |to| (from, to))) {
                let round = travel.distance(from, via) + travel.distance(via, to);
                if round < travel.prohibitive() {
                    count += 1.0;
                    short_cuts += f64::from(travel.distance(from, to) > round + self.hop);
                }
            }
        }
        short_cuts / count
    }

    /// What a stop typically adds to a workload. It is above zero.
    pub fn stop_workload(&self) -> f64 {
        let workload = match self.problem.workload {
            Workload::Time => self.stop_time,
            Workload::Distance => self.hop,
            Workload::Load => self.stop_load,
        };
        if workload > 0.0 { workload } else { 1.0 }
    }

    /// The other customers, nearest first.
    #[inline]
    pub fn near(&self, node: Node) -> impl Iterator<Item = Node> + use<'_> {
        self.neighbours[node].get_or_init(|| self.rank_neighbours(node)).iter().map(|&other| other as Node)
    }

    fn rank_neighbours(&self, node: Node) -> Box<[u32]> {
        let mut scratch = Vec::new();
        let (inbound, outbound) =
            self.distances(node, &mut scratch, |need| (0..self.problem.num_nodes()).for_each(need));
        let first = self.problem.num_depots();
        let apart = inbound[first..].iter().zip(&outbound[first..]).map(|(&there, &back)| min(there, back));
        let places = nearest_places(
            &self.problem.travel,
            |place| first + place,
            apart,
            node - first,
            scale::NEIGHBOURS,
        );
        places.into_iter().map(|place| (first + place) as u32).collect()
    }

    /// The distances to `node` and from it, by node. Where none are stored, `scratch` holds those of the nodes that `needs` names.
    #[inline(always)]
    pub fn distances<'a>(
        &'a self,
        node: Node,
        scratch: &'a mut Vec<f64>,
        needs: impl FnOnce(&mut dyn FnMut(Node)),
    ) -> (&'a [f64], &'a [f64]) {
        let nodes = self.problem.num_nodes();
        let row = node * nodes..(node + 1) * nodes;
        if let Some(matrix) = self.problem.travel.distance_matrix() {
            return (&self.transposed.as_deref().unwrap_or(matrix)[row.clone()], &matrix[row]);
        }
        scratch.resize(nodes, 0.0);
        needs(&mut |other| scratch[other] = self.problem.travel.distance(node, other));
        (scratch, scratch)
    }

    #[inline]
    pub fn has_types(&self) -> bool {
        self.problem.fleet.len() > 1
    }

    #[inline]
    pub fn shares_segments(&self, a: usize, b: usize) -> bool {
        self.segment_class[a] == self.segment_class[b]
    }

    /// Another vehicle type, likelier one of a similar size. There must be several.
    pub fn other_type(&self, vehicle: usize, random: &mut Random) -> usize {
        let others = &self.similar_types[vehicle];
        others[(random.random::<f64>().powf(fleet::SIMILAR_TYPE_POWER) * others.len() as f64) as usize]
    }

    /// As `hardest_trip`, with each depot worked out once.
    pub fn hardest_trip(&self, depots: &[Node]) -> f64 {
        let trips = depots
            .iter()
            .map(|&depot| self.round_trips[depot].get_or_init(|| round_trips(&self.problem, depot)));
        hardest_of(&self.problem, trips)
    }

    /// Whether the cheapest place for a customer in a route is the one that adds least distance, balance aside.
    pub fn is_decided_by_distance(&self) -> bool {
        self.rules == RuleSet::Plain
            && self.problem.travel.prohibitive().is_infinite()
            && self.problem.fleet.iter().all(|vehicle| vehicle.max_time.is_infinite())
    }
}

fn similar_types(fleet: &[VehicleType], vehicle: usize) -> Vec<usize> {
    let size = |vehicle: usize| fleet[vehicle].capacity[0].clamp(f64::MIN_POSITIVE, f64::MAX).ln();
    let mut others: Vec<usize> = (0..fleet.len()).filter(|&other| other != vehicle).collect();
    others.sort_by_cached_key(|&other| (size(other) - size(vehicle)).abs().to_bits());
    others.truncate(fleet::SIMILAR_TYPES);
    others
}

/// The largest workload that the best round trip from these depots has, over the customers that must be served.
pub fn hardest_trip(problem: &Problem, depots: &[Node]) -> f64 {
    hardest_of(problem, depots.iter().map(|&depot| round_trips(problem, depot)))
}

fn hardest_of(problem: &Problem, by_depot: impl Iterator<Item = impl AsRef<[f64]>>) -> f64 {
    let mut best = vec![f64::INFINITY; problem.num_customers()];
    for trips in by_depot {
        best.iter_mut().zip(trips.as_ref()).for_each(|(best, &trip)| *best = min(*best, trip));
    }
    best.iter()
        .chain(&problem.committed.workloads)
        .copied()
        .filter(|trip| trip.is_finite())
        .fold(0.0, f64::max)
}

/// By customer, the least workload of a round trip. Infinite where there is none, or the customer may be skipped.
fn round_trips(problem: &Problem, depot: Node) -> Vec<f64> {
    let rules = RuleSet::of(problem);
    let workload = |customer| {
        let allowed =
            problem.fleet.iter().filter(|vehicle| vehicle.may_serve(customer) && vehicle.may_use(depot));
        let trips = allowed.map(|vehicle| assess_under(rules, problem, vehicle, depot, &[customer]));
        let open = trips.filter(|trip| {
            trip.excess[RouteRule::ForbiddenArc] <= 0.0 && problem.skip_cost(customer).is_infinite()
        });
        open.map(|trip| trip.workload).fold(f64::INFINITY, f64::min)
    };
    problem.customers().map(workload).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Setting, random_problem};

    #[test]
    fn neighbour_lists_hold_the_nearest_customers_in_order() {
        for (seed, customers) in [(0, 5), (1, scale::NEIGHBOURS + 1), (2, 2 * scale::NEIGHBOURS)] {
            let space = SearchSpace::new(random_problem(seed, Setting::Paper, customers));
            let travel = &space.problem.travel;
            for node in space.problem.customers() {
                let apart =
                    |other: Node| travel.distance(node, other).min(travel.distance(other, node)) as f32;
                let mut others: Vec<Node> =
                    space.problem.customers().filter(|&other| other != node).collect();
                others.sort_by(|&a, &b| apart(a).total_cmp(&apart(b)));
                others.truncate(scale::NEIGHBOURS);
                assert!(space.near(node).map(apart).eq(others.into_iter().map(apart)));
            }
        }
    }
}
