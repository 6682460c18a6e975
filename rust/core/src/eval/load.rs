//! The load part of a segment.

use std::fmt::Debug;

use crate::model::{Node, Problem, VehicleType, excess, max};

/// The default is a stretch with no load.
pub trait LoadSegment: Copy + Debug + Default + Send + Sync + 'static {
    type Depot: DepotLoad;
    /// Whether the order of the stops matters.
    const ORDERED: bool = true;
    const HAS_RELOADS: bool = false;

    fn at(problem: &Problem, customer: Node) -> Self;
    fn reload() -> Self;
    /// A delivery in the first measure alone.
    fn delivery(amount: f64) -> Self;
    fn concat(&self, next: &Self) -> Self;
    /// How far a route with these loads is over the vehicle's capacity, in units of the first measure.
    fn excess(&self, problem: &Problem, vehicle: &VehicleType) -> f64;
    fn through_depot(&self) -> Self::Depot;
}

/// What a depot sends out and takes in for some stops.
pub trait DepotLoad: Copy + Debug + Default + Send + Sync {
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// The deliveries, in the first measure.
    fn delivered(self) -> f64;
    /// How far this is over a depot's capacity, in units of the first measure.
    fn excess(self, problem: &Problem, depot: Node) -> f64;
}

/// One trip of deliveries in one measure.
impl LoadSegment for f64 {
    type Depot = f64;
    const ORDERED: bool = false;

    #[inline(always)]
    fn at(problem: &Problem, customer: Node) -> Self {
        problem.load.demand[customer]
    }

    fn reload() -> Self {
        unreachable!("routes with reloads are evaluated with `TripLoads`")
    }

    #[inline(always)]
    fn delivery(amount: f64) -> Self {
        amount
    }

    #[inline(always)]
    fn concat(&self, next: &Self) -> Self {
        self + next
    }

    #[inline(always)]
    fn excess(&self, _: &Problem, vehicle: &VehicleType) -> f64 {
        excess(*self, vehicle.capacity[0])
    }

    #[inline(always)]
    fn through_depot(&self) -> f64 {
        *self
    }
}

impl DepotLoad for f64 {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn delivered(self) -> f64 {
        self
    }

    #[inline(always)]
    fn excess(self, problem: &Problem, depot: Node) -> f64 {
        excess(self, problem.load.depot_capacity[depot])
    }
}

/// Unlike `array::from_fn`, it is inlined however the crate is divided for compiling.
#[inline(always)]
fn by_measure<const K: usize>(value: impl Fn(usize) -> f64) -> [f64; K] {
    let (mut values, mut measure) = ([0.0; K], 0);
    while measure < K {
        values[measure] = value(measure);
        measure += 1;
    }
    values
}

/// Deliveries and pickups, by measure.
#[derive(Clone, Copy, Debug)]
pub struct Flows<const K: usize> {
    delivery: [f64; K],
    pickup: [f64; K],
}

impl<const K: usize> Default for Flows<K> {
    #[inline(always)]
    fn default() -> Self {
        Self { delivery: [0.0; K], pickup: [0.0; K] }
    }
}

impl<const K: usize> DepotLoad for Flows<K> {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self {
            delivery: by_measure(|k| self.delivery[k] + other.delivery[k]),
            pickup: by_measure(|k| self.pickup[k] + other.pickup[k]),
        }
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self {
            delivery: by_measure(|k| self.delivery[k] - other.delivery[k]),
            pickup: by_measure(|k| self.pickup[k] - other.pickup[k]),
        }
    }

    #[inline(always)]
    fn delivered(self) -> f64 {
        self.delivery[0]
    }

    #[inline]
    fn excess(self, problem: &Problem, depot: Node) -> f64 {
        let over = (0..K).zip(problem.measures()).map(|(k, measure)| {
            let out = excess(self.delivery[k], measure.depot_capacity[depot]);
            measure.weight * (out + excess(self.pickup[k], measure.depot_intake[depot]))
        });
        over.sum()
    }
}

/// Stops between which the vehicle does not reload.
#[derive(Clone, Copy, Debug)]
pub struct Peak<const K: usize> {
    flows: Flows<K>,
    /// The most on board for these stops alone.
    peak: [f64; K],
}

impl<const K: usize> Default for Peak<K> {
    #[inline(always)]
    fn default() -> Self {
        Self { flows: Flows::default(), peak: [0.0; K] }
    }
}

impl<const K: usize> Peak<K> {
    #[inline(always)]
    fn of(flows: Flows<K>) -> Self {
        Self { flows, peak: by_measure(|k| max(flows.delivery[k], flows.pickup[k])) }
    }

    /// Both on trips of their own.
    #[inline(always)]
    fn beside(&self, other: &Self) -> Self {
        Self { flows: self.flows.plus(other.flows), peak: by_measure(|k| max(self.peak[k], other.peak[k])) }
    }
}

impl<const K: usize> LoadSegment for Peak<K> {
    type Depot = Flows<K>;

    #[inline(always)]
    fn at(problem: &Problem, customer: Node) -> Self {
        let measure = |k: usize| if k == 0 { Some(&problem.load) } else { problem.further_loads.get(k - 1) };
        Self::of(Flows {
            delivery: by_measure(|k| measure(k).map_or(0.0, |measure| measure.demand[customer])),
            pickup: by_measure(|k| measure(k).map_or(0.0, |measure| measure.pickup(customer))),
        })
    }

    fn reload() -> Self {
        unreachable!("routes with reloads are evaluated with `TripLoads`")
    }

    fn delivery(amount: f64) -> Self {
        Self::of(Flows { delivery: by_measure(|k| if k == 0 { amount } else { 0.0 }), ..Flows::default() })
    }

    /// Later deliveries ride through this part, and its pickups through the next.
    #[inline(always)]
    fn concat(&self, next: &Self) -> Self {
        let peak =
            by_measure(|k| max(self.peak[k] + next.flows.delivery[k], next.peak[k] + self.flows.pickup[k]));
        Self { flows: self.flows.plus(next.flows), peak }
    }

    #[inline(always)]
    fn excess(&self, problem: &Problem, vehicle: &VehicleType) -> f64 {
        let mut total = excess(self.peak[0], vehicle.capacity[0]);
        for (k, measure) in (1..K).zip(&problem.further_loads) {
            total += measure.weight * excess(self.peak[k], vehicle.capacity[k]);
        }
        total
    }

    #[inline(always)]
    fn through_depot(&self) -> Flows<K> {
        self.flows
    }
}

/// Deliveries, pickups and reloads, in up to `K` measures.
#[derive(Clone, Copy, Debug, Default)]
pub struct TripLoads<const K: usize> {
    /// Up to the first reload.
    first: Peak<K>,
    /// The whole trips between reloads, with the highest of their peaks.
    between: Peak<K>,
    /// After the last reload.
    last: Peak<K>,
    reloads: bool,
}

impl<const K: usize> TripLoads<K> {
    /// The most on board at once, by measure.
    pub fn peaks(&self) -> [f64; K] {
        self.first.beside(&self.between).beside(&self.last).peak
    }
}

impl<const K: usize> LoadSegment for TripLoads<K> {
    type Depot = Flows<K>;
    const HAS_RELOADS: bool = true;

    #[inline(always)]
    fn at(problem: &Problem, customer: Node) -> Self {
        Self { first: Peak::at(problem, customer), ..Self::default() }
    }

    #[inline]
    fn reload() -> Self {
        Self { reloads: true, ..Self::default() }
    }

    fn delivery(amount: f64) -> Self {
        Self { first: Peak::delivery(amount), ..Self::default() }
    }

    #[inline(always)]
    fn concat(&self, next: &Self) -> Self {
        match (self.reloads, next.reloads) {
            (false, _) => Self { first: self.first.concat(&next.first), ..*next },
            (true, false) => Self { last: self.last.concat(&next.first), ..*self },
            (true, true) => {
                let between = self.between.beside(&self.last.concat(&next.first)).beside(&next.between);
                Self { between, last: next.last, ..*self }
            }
        }
    }

    #[inline(always)]
    fn excess(&self, problem: &Problem, vehicle: &VehicleType) -> f64 {
        let over = |part: &Peak<K>| part.excess(problem, vehicle);
        over(&self.first) + if self.reloads { over(&self.between) + over(&self.last) } else { 0.0 }
    }

    #[inline(always)]
    fn through_depot(&self) -> Flows<K> {
        self.first.flows.plus(self.between.flows).plus(self.last.flows)
    }
}
