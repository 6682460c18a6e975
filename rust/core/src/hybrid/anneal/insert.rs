//! Puts removed customers back one by one, each where it adds least, now and then overlooking a place.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::band::Fit;
use super::draft::{Draft, NOWHERE};
use super::fleet::Fleet;
use super::penalties::{BALANCE, DEPOT_LOAD, LOAD, Weights};
use super::tour::Tour;
use crate::hybrid::space::Space;
use crate::model::{Node, RouteSums, excess};
use crate::run::Random;

/// The terms on which one step inserts.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub space: &'a Space,
    pub fleet: &'a Fleet,
    pub weights: &'a Weights,
    pub fit: Fit,
    /// The workload that a customer adds, on average.
    pub mean_workload: f64,
    /// What insertion charges for workload below the band. At the full price it would seek out bad places.
    pub shortfall_price: f64,
    /// The chance of overlooking a place.
    pub blink: f64,
    /// Try every tour, and not only those near the customer.
    pub everywhere: bool,
    /// Choose the place in a tour by all its effects, and not by distance alone.
    pub thorough: bool,
}

#[derive(Default)]
pub struct Inserter {
    distances: Vec<f64>,
    /// By tour, the last insertion that tried it.
    tried: Vec<u64>,
    insertions: u64,
    /// Tours at or below the band's low edge. They may gain from a customer who is not near.
    hungry: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Place {
    Leg { tour: usize, leg: usize },
    NewTour { depot: Node },
}

impl Inserter {
    pub fn reinsert(&mut self, terms: &Terms, draft: &mut Draft, random: &mut Random) {
        order(terms.space, &mut draft.removed, random);
        self.hungry.clear();
        if terms.fit.low > 0.0 && !terms.everywhere {
            let short = draft.used_tours().filter(|(_, tour)| tour.sums.workload(&terms.space.problem) < terms.fit.low);
            self.hungry.extend(short.map(|(index, _)| index).take(4));
        }
        while let Some(customer) = draft.removed.pop() {
            let mut place = self.best_place(terms, draft, customer, random);
            if place.is_none() {
                place = self.best_place(&Terms { blink: 0.0, everywhere: true, ..*terms }, draft, customer, random);
            }
            match place.unwrap_or(Place::NewTour { depot: terms.fleet.depots[0] }) {
                Place::Leg { tour, leg } => draft.insert(&terms.space.problem, customer, tour, leg),
                Place::NewTour { depot } => draft.open(&terms.space.problem, depot, customer),
            }
        }
    }

    fn best_place(&mut self, terms: &Terms, draft: &Draft, customer: Node, random: &mut Random) -> Option<Place> {
        let (inbound, outbound) = terms.space.distances(customer, &mut self.distances);
        let mut bid = Bid {
            terms,
            draft,
            customer,
            inbound,
            outbound,
            work_to_come: knob!("TOCOME", 1.0) * draft.removed.len() as f64 * terms.mean_workload,
            blink: (terms.blink * u64::MAX as f64) as u64,
            price: f64::INFINITY,
            place: None,
        };
        // Ruined tours come first: they have room, and set a price that rules most others out.
        for &index in &draft.touched {
            bid.try_tour(index, random);
        }
        if terms.everywhere {
            for index in (0..draft.tours.len()).filter(|&index| !draft.is_touched(index)) {
                bid.try_tour(index, random);
            }
        } else {
            self.insertions += 1;
            self.tried.resize(draft.tours.len(), 0);
            let neighbours = terms.space.neighbours(customer).iter().take(knob!("NEAR", 16.0) as usize);
            for index in neighbours.map(|&other| draft.tour_of[other as Node]).chain(self.hungry.iter().copied()) {
                if index != NOWHERE
                    && std::mem::replace(&mut self.tried[index], self.insertions) != self.insertions
                    && !draft.is_touched(index)
                {
                    bid.try_tour(index, random);
                }
            }
        }
        if draft.used < terms.fleet.max_routes {
            bid.try_new_tours(random);
        }
        bid.place
    }
}

/// Sorts by one of several rules, chosen at random. The last customer goes in first.
fn order(space: &Space, customers: &mut [Node], random: &mut Random) {
    let problem = &space.problem;
    customers.shuffle(random);
    let mut sort = |key: &dyn Fn(Node) -> f64| customers.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    match (random.random_range(0..if problem.time_windows.is_some() { 17u32 } else { 11 }), &problem.time_windows) {
        (0..4, _) => sort(&|customer| problem.demand[customer]),
        (4..6, _) => sort(&|customer| space.remoteness[customer]),
        (6, _) => sort(&|customer| -space.remoteness[customer]),
        (11..13, Some(windows)) => sort(&|customer| windows[customer][0] - windows[customer][1]),
        (13..15, Some(windows)) => sort(&|customer| -windows[customer][0]),
        (15..17, Some(windows)) => sort(&|customer| windows[customer][1]),
        _ => {}
    }
}

/// The cheapest place found so far for one customer.
struct Bid<'a> {
    terms: &'a Terms<'a>,
    draft: &'a Draft,
    customer: Node,
    inbound: &'a [f64],
    outbound: &'a [f64],
    work_to_come: f64,
    blink: u64,
    price: f64,
    place: Option<Place>,
}

impl Bid<'_> {
    #[inline]
    fn depot_price(&self, depot: Node) -> f64 {
        let problem = &self.terms.space.problem;
        let over = self.draft.shipped[depot] + problem.demand[self.customer] - problem.depot_capacity[depot];
        if over > 0.0 { self.terms.weights.price[DEPOT_LOAD] * over.min(problem.demand[self.customer]) } else { 0.0 }
    }

    /// A tour below the band may yet be filled by the customers to come, so its shortfall is discounted.
    #[inline]
    fn balance_price(&self, workload: f64) -> f64 {
        let Fit { low, high, .. } = self.terms.fit;
        let short = low - workload;
        if short > 0.0 {
            self.terms.shortfall_price * short * short / (short + self.work_to_come)
        } else {
            self.terms.weights.price[BALANCE] * (workload - high).max(0.0)
        }
    }

    #[inline]
    fn try_tour(&mut self, index: usize, random: &mut Random) {
        let Terms { space, weights, .. } = *self.terms;
        let problem = &space.problem;
        let tour = &self.draft.tours[index];
        let demand = problem.demand[self.customer];
        let overload = excess(tour.sums.load + demand, problem.vehicle_capacity).min(demand);
        let loading = weights.price[LOAD] * overload + self.depot_price(tour.depot);
        let workload = tour.sums.workload(problem);
        let balance = self.balance_price(workload);
        let least = loading - if workload < self.terms.fit.low { balance } else { 0.0 };
        if least >= self.price || !tour.is_used() {
            return;
        }
        let present = weights.travel_price(space, &tour.sums) + balance - loading;
        // No place that adds more distance than this can win.
        let reach = |price: f64| (price - least) / space.distance_weight;
        let mut bar = reach(self.price);
        let offer = |bid: &mut Self, leg: usize, extra: f64| {
            let sums = tour.sums_with(problem, bid.customer, leg, extra);
            let price = weights.travel_price(space, &sums) + bid.balance_price(sums.workload(problem)) - present;
            if price < bid.price {
                (bid.price, bid.place) = (price, Some(Place::Leg { tour: index, leg }));
            }
        };
        if self.terms.thorough {
            for (leg, extra) in extras(tour, self.inbound, self.outbound) {
                if extra < bar && random.next_u64() >= self.blink {
                    offer(self, leg, extra);
                    bar = reach(self.price);
                }
            }
        } else if let Some((leg, extra)) = self.shortest_leg(tour, bar, random) {
            offer(self, leg, extra);
        }
    }

    #[inline]
    fn shortest_leg(&self, tour: &Tour, bar: f64, random: &mut Random) -> Option<(usize, f64)> {
        let (mut best, mut least) = (NOWHERE, bar);
        let mut from = tour.depot;
        for (leg, (&to, &length)) in tour.stops.iter().zip(&tour.legs).enumerate() {
            let extra = self.inbound[from] + self.outbound[to] - length;
            best = std::hint::select_unpredictable(extra < least, leg, best);
            least = if extra < least { extra } else { least };
            from = to;
        }
        let home = self.inbound[from] + self.outbound[tour.depot] - tour.legs[tour.stops.len()];
        if home < least {
            (best, least) = (tour.stops.len(), home);
        }
        if best == NOWHERE {
            None
        } else if random.next_u64() >= self.blink {
            Some((best, least))
        } else {
            let others = extras(tour, self.inbound, self.outbound).filter(|&(leg, _)| leg != best);
            others.filter(|_| random.next_u64() >= self.blink).min_by(|a, b| a.1.total_cmp(&b.1))
        }
    }

    #[inline]
    fn try_new_tours(&mut self, random: &mut Random) {
        let Terms { space, weights, fleet, .. } = *self.terms;
        for &depot in &fleet.depots {
            let round_trip = self.inbound[depot] + self.outbound[depot];
            if space.problem.vehicle_cost + space.distance_weight * round_trip < self.price {
                let sums = RouteSums::of(&space.problem, depot, &[self.customer]);
                let balance = self.balance_price(sums.workload(&space.problem));
                let price = weights.route_price(space, &sums) + self.depot_price(depot) + balance;
                if price < self.price && random.next_u64() >= self.blink {
                    (self.price, self.place) = (price, Some(Place::NewTour { depot }));
                }
            }
        }
    }
}

/// For each leg of a tour, the distance added by a visit with these distances to and from it.
#[inline]
fn extras<'a>(tour: &'a Tour, inbound: &'a [f64], outbound: &'a [f64]) -> impl Iterator<Item = (usize, f64)> + 'a {
    tour.legs.iter().enumerate().map(|(leg, length)| {
        let (from, to) = tour.ends(leg);
        (leg, inbound[from] + outbound[to] - length)
    })
}
