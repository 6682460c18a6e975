//! The data of a problem. Its values are validated before they reach the core.

use std::ops::Range;

use super::Travel;

/// Depots are `0..m` and customers `m..m + n`.
pub type Node = usize;

/// Limits hold to this relative error, so that 0.1 and 0.2 fit in 0.3.
pub const TOLERANCE: f64 = 1e-9;

#[inline]
pub fn fits(amount: f64, limit: f64) -> bool {
    amount <= limit * (1.0 + TOLERANCE)
}

/// How far `amount` is over `limit`; zero where it fits.
#[inline]
pub fn excess(amount: f64, limit: f64) -> f64 {
    if fits(amount, limit) { 0.0 } else { amount - limit }
}

/// The second objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Balance {
    /// Largest workload less the smallest.
    Range,
    /// Largest workload.
    Longest,
    /// Cost alone counts. The range is still reported.
    Ignored,
}

/// The quantity of a route that is balanced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workload {
    Time,
    Distance,
    Load,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub travel: Travel,
    /// By node; zero at depots.
    pub demand: Vec<f64>,
    /// By node; zero at depots.
    pub service_time: Vec<f64>,
    /// By node, as `[early, late]`.
    pub time_windows: Option<Vec<[f64; 2]>>,
    pub names: Option<Vec<String>>,
    pub opening_cost: Vec<f64>,
    /// Infinite where unlimited.
    pub depot_capacity: Vec<f64>,
    /// Depots that must have a route, in rising order.
    pub required_depots: Vec<Node>,
    /// At most the number of depots.
    pub max_depots: usize,
    pub vehicle_capacity: f64,
    pub vehicle_cost: f64,
    pub distance_cost: f64,
    pub min_routes: usize,
    /// At most the number of customers.
    pub max_routes: usize,
    /// Infinite where unlimited.
    pub max_route_time: f64,
    pub balance: Balance,
    pub workload: Workload,
    pub allow_detours: bool,
}

impl Problem {
    /// A problem with the default of every optional rule. `demand` is by customer.
    pub fn new(travel: Travel, opening_cost: Vec<f64>, demand: &[f64], vehicle_capacity: f64) -> Self {
        let depots = opening_cost.len();
        Self {
            travel,
            demand: [&vec![0.0; depots], demand].concat(),
            service_time: vec![0.0; depots + demand.len()],
            time_windows: None,
            names: None,
            opening_cost,
            depot_capacity: vec![f64::INFINITY; depots],
            required_depots: Vec::new(),
            max_depots: depots,
            vehicle_capacity,
            vehicle_cost: 0.0,
            distance_cost: 1.0,
            min_routes: 1,
            max_routes: demand.len(),
            max_route_time: f64::INFINITY,
            balance: Balance::Range,
            workload: Workload::Time,
            allow_detours: false,
        }
    }

    #[inline]
    pub fn num_nodes(&self) -> usize {
        self.demand.len()
    }

    #[inline]
    pub fn num_depots(&self) -> usize {
        self.opening_cost.len()
    }

    #[inline]
    pub fn num_customers(&self) -> usize {
        self.num_nodes() - self.num_depots()
    }

    #[inline]
    pub fn depots(&self) -> Range<Node> {
        0..self.num_depots()
    }

    #[inline]
    pub fn customers(&self) -> Range<Node> {
        self.num_depots()..self.num_nodes()
    }

    pub fn total_demand(&self) -> f64 {
        self.demand.iter().sum()
    }

    /// A lower bound on the number of routes of any plan.
    pub fn fewest_routes(&self) -> usize {
        let by_load = (self.total_demand() / (self.vehicle_capacity * (1.0 + 2.0 * TOLERANCE))).ceil();
        (by_load as usize).max(self.min_routes).max(self.required_depots.len())
    }

    /// How messages refer to a node.
    pub fn label(&self, node: Node) -> String {
        let kind = if node < self.num_depots() { "depot" } else { "customer" };
        match &self.names {
            Some(names) => format!("{kind} {node} ({:?})", names[node]),
            None => format!("{kind} {node}"),
        }
    }
}
