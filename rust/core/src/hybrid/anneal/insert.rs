//! Puts removed customers back one by one, each where it adds least, now and then overlooking a place.

use std::ops::Range;

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::band::Fit;
use super::draft::{Draft, NOWHERE};
use super::fleet::Fleet;
use super::penalties::{DEPOT_LOAD, LOAD, TIME, Weights};
use super::shortlist::Shortlist;
use super::tour::Tour;
use crate::hybrid::space::Space;
use crate::model::{Node, RouteSums};
use crate::run::Random;

/// The tours tried are those of this many near customers, and this many of the shortest.
const NEAR_CUSTOMERS: usize = 14;
const HUNGRY_TOURS: usize = 3;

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
    /// And for workload above it.
    pub surplus_price: f64,
    /// The chance of overlooking a place.
    pub blink: f64,
    /// Try every tour, and not only those near the customer.
    pub everywhere: bool,
    /// Choose the place in a tour by all its effects, and not by distance alone.
    pub thorough: bool,
}

impl<'a> Terms<'a> {
    /// Terms that overlook nothing, and ignore balance when inserting.
    pub fn plain(space: &'a Space, fleet: &'a Fleet, weights: &'a Weights, fit: Fit) -> Self {
        let (mean_workload, shortfall_price, surplus_price, blink, everywhere, thorough) = Default::default();
        Self {
            space,
            fleet,
            weights,
            fit,
            mean_workload,
            shortfall_price,
            surplus_price,
            blink,
            everywhere,
            thorough,
        }
    }
}

#[derive(Default)]
pub struct Inserter {
    distances: Vec<f64>,
    shortlist: Shortlist,
    /// Tours at or below the band's low edge. They may gain from a customer who is not near.
    hungry: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Place {
    Leg { tour: usize, leg: usize },
    NewTour { depot: Node },
}

impl Inserter {
    /// Gives up, and returns false, once the changed tours cost over `allowance` more than they did.
    pub fn reinsert(
        &mut self,
        terms: &Terms,
        draft: &mut Draft,
        allowance: f64,
        random: &mut Random,
    ) -> bool {
        order(terms.space, &mut draft.removed, random);
        self.hungry.clear();
        if terms.fit.low > 0.0 && !terms.everywhere {
            let workload = |index: usize| draft.tours[index].sums.workload(&terms.space.problem);
            let untouched =
                draft.used_tours().map(|(index, _)| index).filter(|index| !draft.touched.contains(index));
            self.hungry.extend(untouched.filter(|&index| workload(index) < terms.fit.low));
            self.hungry.sort_unstable_by_key(|&index| workload(index).to_bits());
            self.hungry.truncate(HUNGRY_TOURS);
        }
        let mut spent = terms.weights.change_in_routes(terms.space, draft);
        while let Some(customer) = draft.removed.pop() {
            if spent > allowance {
                return false;
            }
            let mut place = self.best_place(terms, draft, customer, random);
            if place.is_none() {
                place = self.best_place(
                    &Terms { blink: 0.0, everywhere: true, ..*terms },
                    draft,
                    customer,
                    random,
                );
            }
            let price =
                |draft: &Draft, index: usize| terms.weights.tour_price(terms.space, &draft.tours[index]);
            match place.unwrap_or(Place::NewTour { depot: terms.fleet.depots[0] }) {
                Place::Leg { tour, leg } => {
                    spent -= price(draft, tour);
                    draft.insert(&terms.space.problem, customer, tour, leg);
                }
                Place::NewTour { depot } => draft.open(&terms.space.problem, depot, customer),
            }
            spent += price(draft, draft.tour_of[customer]);
        }
        true
    }

    fn best_place(
        &mut self,
        terms: &Terms,
        draft: &Draft,
        customer: Node,
        random: &mut Random,
    ) -> Option<Place> {
        let (inbound, outbound) = terms.space.distances(customer, &mut self.distances);
        let mut bid = Bid {
            terms,
            draft,
            customer,
            inbound,
            outbound,
            work_to_come: 0.7 * draft.removed.len() as f64 * terms.mean_workload,
            blink: (terms.blink * u64::MAX as f64) as u64,
            price: f64::INFINITY,
            place: None,
        };
        // Ruined tours come first: they have room, and set a price that rules most others out.
        self.shortlist.begin(draft.tours.len());
        draft.touched.iter().for_each(|&index| self.shortlist.add(index));
        if terms.everywhere {
            (0..draft.tours.len()).for_each(|index| self.shortlist.add(index));
        } else {
            let neighbours = terms.space.neighbours(customer).iter().take(NEAR_CUSTOMERS);
            neighbours.for_each(|&other| self.shortlist.add(draft.tour_of[other as Node]));
            self.hungry.iter().for_each(|&index| self.shortlist.add(index));
        }
        for &index in self.shortlist.tours() {
            bid.try_tour(index, random);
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
    match (
        random.random_range(0..if problem.time_windows.is_some() { 17u32 } else { 11 }),
        &problem.time_windows,
    ) {
        (0..4, _) => customers.sort_by_key(|&customer| problem.demand[customer].to_bits()),
        (4..6, _) => customers.sort_by_key(|&customer| space.remoteness[customer].to_bits()),
        (6, _) => customers.sort_by_key(|&customer| !space.remoteness[customer].to_bits()),
        (11..13, Some(windows)) => {
            customers.sort_by_key(|&customer| !(windows[customer][1] - windows[customer][0]).to_bits());
        }
        (13..15, Some(windows)) => customers.sort_by_key(|&customer| !windows[customer][0].to_bits()),
        (15..17, Some(windows)) => customers.sort_by_key(|&customer| windows[customer][1].to_bits()),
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
        self.terms.weights.price[DEPOT_LOAD] * clamp(over, problem.demand[self.customer])
    }

    /// A tour below the band may yet be filled by the customers to come, so its shortfall is discounted.
    #[inline]
    fn balance_price(&self, workload: f64) -> f64 {
        let Fit { low, high, .. } = self.terms.fit;
        let short = low - workload;
        if short > 0.0 {
            self.terms.shortfall_price * short * short / (short + self.work_to_come)
        } else {
            self.terms.surplus_price * clamp(workload - high, f64::INFINITY)
        }
    }

    #[inline(always)]
    fn try_tour(&mut self, index: usize, random: &mut Random) {
        let Terms { space, weights, .. } = *self.terms;
        let problem = &space.problem;
        let tour = &self.draft.tours[index];
        let demand = problem.demand[self.customer];
        let overload = tour.sums.load + demand - problem.vehicle_capacity;
        let loading = weights.price[LOAD] * clamp(overload, demand) + self.depot_price(tour.depot);
        let plain = !self.terms.thorough && self.terms.fit.high.is_infinite();
        let (mut least, mut balance) = (loading, 0.0);
        if !plain {
            let workload = tour.sums.workload(problem);
            balance = self.balance_price(workload);
            least -= if workload < self.terms.fit.low { balance } else { 0.0 };
        }
        if least >= self.price || !tour.is_used() {
            return;
        }
        // No place that adds more distance than this can win.
        let reach = |price: f64| (price - least) / space.distance_weight;
        if self.terms.thorough {
            let mut bar = reach(self.price);
            let legs = tour.timely_legs(
                problem,
                self.customer,
                (self.price - least) / weights.price[TIME] + tour.sums.lateness,
            );
            for (leg, extra) in extras(tour, legs, self.inbound, self.outbound) {
                if extra < bar && random.next_u64() >= self.blink {
                    self.consider(
                        self.price_of_leg(tour, leg, extra) + loading - balance,
                        Place::Leg { tour: index, leg },
                    );
                    bar = reach(self.price);
                }
            }
        } else if let Some((leg, extra)) = self.shortest_leg(tour, reach(self.price), random) {
            let travel = if plain {
                space.distance_weight * extra
            } else {
                self.price_of_leg(tour, leg, extra) - balance
            };
            self.consider(travel + loading, Place::Leg { tour: index, leg });
        }
    }

    /// The rise in the price of travel with the customer in this leg, and the tour's new price for balance.
    #[inline(always)]
    fn price_of_leg(&self, tour: &Tour, leg: usize, extra: f64) -> f64 {
        let Terms { space, weights, thorough, .. } = *self.terms;
        let sums = tour.sums_with(&space.problem, self.customer, leg, extra);
        let travel = if thorough {
            weights.travel_price(space, &sums) - weights.travel_price(space, &tour.sums)
        } else {
            space.distance_weight * extra
        };
        travel + self.balance_price(sums.workload(&space.problem))
    }

    #[inline]
    fn consider(&mut self, price: f64, place: Place) {
        if price < self.price {
            (self.price, self.place) = (price, Some(place));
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
            let others =
                extras(tour, 0..tour.legs.len(), self.inbound, self.outbound).filter(|&(leg, _)| leg != best);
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

/// Between zero and `most`. Unlike `f64::clamp`, it compiles to two instructions.
#[inline]
fn clamp(value: f64, most: f64) -> f64 {
    let value = if value > 0.0 { value } else { 0.0 };
    if value < most { value } else { most }
}

/// For each leg of a tour, the distance added by a visit with these distances to and from it.
#[inline]
fn extras<'a>(
    tour: &'a Tour,
    legs: Range<usize>,
    inbound: &'a [f64],
    outbound: &'a [f64],
) -> impl Iterator<Item = (usize, f64)> + 'a {
    legs.map(|leg| {
        let (from, to) = tour.ends(leg);
        (leg, inbound[from] + outbound[to] - tour.legs[leg])
    })
}
