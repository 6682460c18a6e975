//! Finds the cheapest place for one customer: on a leg, on a trip or a route of its own, or nowhere.

use crate::eval::{LoadSegment, Rules, Segment, Walk};
use crate::hybrid::dice::Dice;
use crate::hybrid::params::{chance, near, penalty, ruin};
use crate::hybrid::pricing::{Habits, Pricer, Quote, SLOTS, Shortlist};
use crate::hybrid::state::{Hop, Slot, Solution};
use crate::model::{Node, Route, max};
use crate::run::Random;

/// Where a customer is tried, beyond the legs beside its neighbours and the landmarks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Neighbours,
    /// All along their routes.
    Routes,
    /// And on any route, if there it would break a rule.
    Anywhere,
}

/// The cheapest route for one customer alone.
#[derive(Clone, Copy)]
pub struct Alone {
    pub cost: f32,
    depot: u32,
    vehicle: u32,
}

#[derive(Clone, Copy)]
enum Place {
    Nowhere,
    Skipped,
    Leg {
        after: Slot,
        hops: [Hop; 2],
        vehicle: usize,
    },
    /// With a reload just before it, or else just after it.
    Trip {
        after: Slot,
        reloads_first: bool,
    },
    Route {
        depot: Node,
        vehicle: usize,
    },
}

pub struct Insertion<R: Rules> {
    shortlist: Shortlist,
    /// Slots that take the places of the farthest neighbours.
    landmarks: [Slot; SLOTS],
    neighbours: u32,
    reach: Reach,
    /// By node, once it has been asked for.
    alone: Vec<Option<Alone>>,
    rings: Vec<usize>,
    slots: Vec<Slot>,
    /// The best place so far, what it adds, and the route that it makes.
    place: Place,
    rise: f64,
    quote: Quote,
    total: Segment<R>,
}

impl<R: Rules> Insertion<R> {
    pub fn new(pricer: &Pricer) -> Self {
        Self {
            shortlist: Shortlist::default(),
            landmarks: [0; SLOTS],
            neighbours: 0,
            reach: Reach::Neighbours,
            alone: vec![None; pricer.problem().num_nodes()],
            rings: Vec::new(),
            slots: Vec::new(),
            place: Place::Nowhere,
            rise: 0.0,
            quote: Quote::default(),
            total: Segment::default(),
        }
    }

    #[inline(always)]
    pub fn begin(&mut self, landmarks: &[Slot], reach: Reach) {
        (self.neighbours, self.reach) = (SLOTS as u32, reach);
        landmarks.iter().for_each(|&slot| self.add_landmark(slot));
    }

    #[inline(always)]
    fn add_landmark(&mut self, slot: Slot) {
        if self.neighbours > near::FEW as u32 {
            self.neighbours -= 1;
            self.landmarks[self.neighbours as usize] = slot;
        }
    }

    /// Takes the best place that adds less than `bar` to the routes' prices. Skipping is overrated by `eagerness`.
    #[inline(always)]
    pub fn place(
        &mut self,
        pricer: &Pricer,
        solution: &mut Solution<R>,
        customer: Slot,
        (habits, eagerness, bar): (&Habits, f64, f64),
        random: &mut Random,
    ) -> bool {
        let (problem, near) = (pricer.problem(), pricer.space.near(customer as Node));
        let skip_cost = problem.skip_cost(customer as Node);
        (self.place, self.rise) = if skip_cost < bar {
            (Place::Skipped, bar.min(eagerness * skip_cost))
        } else {
            (Place::Nowhere, bar)
        };
        // The nearest are often out themselves. Neither passing them over nor blending the lists needs a branch.
        let (mut placed, mut count) = ([customer; 2 * SLOTS], 0);
        for &other in &near[..SLOTS + near::FEW] {
            placed[count % (2 * SLOTS)] = other;
            count += usize::from(solution.links[other].is_placed() || !is_on!("placed neighbours"));
        }
        for (nth, slot) in self.shortlist.slots.iter_mut().enumerate() {
            let is_near = u32::from((nth as u32) < self.neighbours).wrapping_neg();
            *slot = placed[nth] & is_near | self.landmarks[nth] & !is_near;
        }
        let blinks = bar.is_finite() && random.chance(2.0 * chance::RARELY);
        self.try_legs(pricer, solution, customer, habits, blinks);
        if self.reach > Reach::Neighbours && !blinks {
            self.try_farther(pricer, solution, customer, habits, random);
        }
        if R::Load::HAS_RELOADS {
            self.try_trips(pricer, solution, customer, random);
        }
        if solution.routes < *pricer.terms.routes.end()
            && f64::from(self.alone(pricer, customer).cost) < self.rise
        {
            self.try_routes(pricer, solution, customer, habits);
        }
        match self.place {
            Place::Nowhere => return false,
            Place::Skipped => solution.pay_for_skipping(skip_cost),
            Place::Leg { after, hops, vehicle } => {
                let ring = solution.links[after].ring as usize;
                if vehicle != solution.rings[ring].vehicle {
                    solution.retype(pricer, ring, vehicle);
                }
                solution.insert(pricer, (after, customer), hops, &self.total, self.quote);
            }
            Place::Trip { after, reloads_first } => {
                add_trip(pricer, solution, after, customer, reloads_first);
            }
            Place::Route { depot, vehicle } => self.add_route(pricer, solution, customer, depot, vehicle),
        }
        true
    }

    /// Has the kernel price the shortlist's legs, from the lowest bound on, until no other can be better.
    #[inline(always)]
    fn try_legs(
        &mut self,
        pricer: &Pricer,
        solution: &mut Solution<R>,
        customer: Slot,
        habits: &Habits,
        blinks: bool,
    ) {
        let (hops, draft) = (&pricer.space.hops, (&solution.links, &solution.lanes[..], &solution.room[..]));
        let (mut nth, mut bound) = self.shortlist.rank(pricer, draft, customer, habits);
        if blinks {
            (nth, bound) = self.shortlist.next_after(nth, false);
        }
        while f64::from(bound) < self.rise {
            let (after, shared) = self.shortlist.place(nth);
            let (link, ring) = (&solution.links[after], solution.links[after].ring as usize);
            if solution.rings[ring].customers > 0 {
                let hops = [hops.between(link.from, customer), hops.between(customer, link.to)];
                let (total, mut vehicle) =
                    (solution.with(pricer.problem(), after, customer, hops), solution.rings[ring].vehicle);
                let mut quote = pricer.quote(vehicle, &total);
                if habits.retypes && quote.penalty > 0.0 {
                    (vehicle, quote) = cheapest_type(pricer, solution, ring, &total, quote);
                }
                let rise = quote.price - solution.rings[ring].price + shared;
                if rise < self.rise {
                    (self.place, self.rise, self.quote, self.total) =
                        (Place::Leg { after, hops, vehicle }, rise, quote, total);
                }
                if rise <= f64::from(bound) + ruin::ROUNDING * pricer.scales.cost {
                    return;
                }
            }
            // Where order does not matter, a route's leg of least bound is its best.
            (nth, bound) = self.shortlist.next_after(nth, !R::ORDERED);
        }
    }

    /// The rings of the landmarks and the neighbours.
    fn find_near_rings(&mut self, solution: &Solution<R>) {
        self.rings.clear();
        for link in self.shortlist.slots.iter().map(|&slot| &solution.links[slot]) {
            if link.is_placed() && !self.rings.contains(&(link.ring as usize)) {
                self.rings.push(link.ring as usize);
            }
        }
    }

    #[inline(never)]
    fn try_farther(
        &mut self,
        pricer: &Pricer,
        solution: &mut Solution<R>,
        customer: Slot,
        habits: &Habits,
        random: &mut Random,
    ) {
        let (beside_neighbours, mut slots) = (self.shortlist.slots, std::mem::take(&mut self.slots));
        self.find_near_rings(solution);
        self.rings.push(random.below(solution.rings.len()));
        slots.clear();
        for &ring in
            self.rings.iter().filter(|&&ring| solution.rings[ring].customers as usize <= near::LISTED)
        {
            slots.extend(
                std::iter::once(solution.start(ring))
                    .chain(solution.links.after(solution.start(ring)))
                    .step_by(2),
            );
        }
        for is_last_resort in [false, true] {
            for chunk in slots.chunks(SLOTS) {
                self.shortlist.slots = std::array::from_fn(|nth| chunk.get(nth).copied().unwrap_or(customer));
                self.try_legs(pricer, solution, customer, habits, false);
            }
            let is_content = matches!(self.place, Place::Leg { .. })
                && self.quote.penalty <= 0.0
                && self.rise < penalty::PER_STOP * pricer.scales.cost;
            if is_last_resort || is_content || self.reach < Reach::Anywhere {
                break;
            }
            let (all, first) = (solution.links.len(), random.below(solution.links.len() as usize) as Slot);
            let most = if self.rise.is_finite() { near::FEW * near::LISTED } else { usize::MAX };
            slots.clear();
            slots.extend(
                (first..all).chain(0..first).filter(|&slot| solution.links[slot].is_placed()).take(most),
            );
        }
        (self.shortlist.slots, self.slots) = (beside_neighbours, slots);
    }

    /// A reload beside the customer: on the leg that is best without one, or where some route is at its depot anyway.
    #[inline(never)]
    fn try_trips(
        &mut self,
        pricer: &Pricer,
        solution: &mut Solution<R>,
        customer: Slot,
        random: &mut Random,
    ) {
        let (problem, hops) = (pricer.problem(), &pricer.space.hops);
        let leg = match self.place {
            Place::Leg { after, .. } if self.quote.penalty > 0.0 => Some(after),
            Place::Leg { .. } if !random.chance(chance::SOMETIMES) => return,
            _ => None,
        };
        self.find_near_rings(solution);
        self.slots.clear();
        self.slots.extend(leg);
        for ring in
            [self.rings.first().copied(), random.pick(&self.rings), Some(random.below(solution.rings.len()))]
                .into_iter()
                .flatten()
        {
            let last = solution.links[solution.start(ring)].previous;
            self.slots.extend([solution.start(ring), last, solution.links.trip::<R>(last)]);
        }
        self.slots.push(solution.links.trip::<R>(self.shortlist.slots[0]));
        for &after in &self.slots {
            let (link, ring) = (solution.links[after], &solution.rings[solution.links[after].ring as usize]);
            let (kind, depot, price) = (ring.vehicle, ring.depot as u32, ring.price);
            let vehicle = &problem.fleet[kind];
            if !link.is_placed() || ring.customers == 0 || vehicle.max_trips == 1 {
                continue;
            }
            for (first, second) in [(depot, customer), (customer, depot)] {
                let legs = [(link.from, first), (first, second), (second, link.to)]
                    .map(|(from, to)| hops.between(from, to).leg::<R>(vehicle));
                let farther = legs.iter().map(|leg| leg.distance).sum::<f64>() - f64::from(link.hop.distance);
                let ends_trip = link.to == depot || link.next == solution.start(link.ring as usize);
                if first == link.from
                    || (second == depot && ends_trip)
                    || vehicle.distance_cost * farther >= self.rise
                {
                    continue;
                }
                let ([head, tail], visit) =
                    (solution.ends(problem, after), |node| Segment::visit(problem, vehicle, node as Node));
                let total = head
                    .concat(legs[0], &visit(first))
                    .concat(legs[1], &visit(second))
                    .concat(legs[2], &tail);
                let rise = pricer.quote(kind, &total).price - price
                    + depot_charge(pricer, solution, depot as Node, customer);
                if rise < self.rise {
                    (self.place, self.rise) = (Place::Trip { after, reloads_first: first == depot }, rise);
                }
            }
        }
    }

    #[inline(always)]
    pub fn alone(&mut self, pricer: &Pricer, customer: Slot) -> Alone {
        *self.alone[customer as Node].get_or_insert_with(|| cheapest_alone::<R>(pricer, customer))
    }

    #[inline(never)]
    fn try_routes(&mut self, pricer: &Pricer, solution: &Solution<R>, customer: Slot, habits: &Habits) {
        let (problem, Alone { depot, vehicle, cost }) = (pricer.problem(), self.alone(pricer, customer));
        let (depot, vehicle, fit) = (depot as Node, vehicle as usize, &pricer.fit);
        let is_best =
            solution.has_free(problem, vehicle) && depot_charge(pricer, solution, depot, customer) <= 0.0;
        let mut offer = |(depot, vehicle)| {
            let quote = lone_quote::<R>(pricer, customer, depot, vehicle);
            let stray = max(fit.low - quote.workload - f64::from(habits.work_to_come), 0.0)
                + max(quote.workload - fit.high, 0.0);
            let rise = quote.price
                + depot_charge(pricer, solution, depot, customer)
                + pricer.prices.for_balance() * stray;
            if rise < self.rise {
                (self.place, self.rise) = (Place::Route { depot, vehicle }, rise);
            }
        };
        if is_best && cost.is_finite() {
            offer((depot, vehicle));
        } else {
            bases(pricer, |vehicle| solution.has_free(problem, vehicle)).for_each(offer);
        }
    }

    /// Begins a route with this customer: in place of one that the ruin emptied, or at a near depot with any vehicle.
    #[inline(never)]
    pub fn found_route(
        &mut self,
        pricer: &Pricer,
        solution: &mut Solution<R>,
        customer: Slot,
        random: &mut Random,
    ) -> bool {
        let problem = pricer.problem();
        let emptied =
            solution.touched.iter().map(|&ring| &solution.rings[ring]).find(|ring| ring.customers == 0);
        let as_before =
            emptied.map(|ring| (ring.depot, ring.vehicle)).filter(|base| solution.has_free(problem, base.1));
        let base = as_before.filter(|_| random.chance(1.0 - chance::OFTEN)).or_else(|| {
            near_base(pricer, customer as Node, |vehicle| solution.has_free(problem, vehicle), random)
        });
        let base = base.filter(|_| solution.routes < *pricer.terms.routes.end());
        base.map(|(depot, vehicle)| self.add_route(pricer, solution, customer, depot, vehicle)).is_some()
    }

    fn add_route(
        &mut self,
        pricer: &Pricer,
        solution: &mut Solution<R>,
        customer: Slot,
        depot: Node,
        vehicle: usize,
    ) {
        let ring = solution.empty_ring();
        solution.rewrite(pricer, &[(ring, Route { depot, stops: vec![customer as Node], vehicle })]);
        self.neighbours = self.neighbours.max(near::FEW as u32 + 1);
        self.add_landmark(customer);
    }
}

/// Gives each changed route the cheapest vehicle that is free.
#[inline(never)]
pub fn choose_types<R: Rules>(pricer: &Pricer, solution: &mut Solution<R>) {
    for nth in 0..solution.touched.len() {
        let (index, ring) = (solution.touched[nth], &solution.rings[solution.touched[nth]]);
        let now = Quote { price: ring.price, ..Quote::default() };
        let (vehicle, _) = cheapest_type(pricer, solution, index, &ring.total, now);
        if ring.customers > 0 && vehicle != ring.vehicle {
            solution.retype(pricer, index, vehicle);
        }
    }
}

#[inline(never)]
fn cheapest_type<R: Rules>(
    pricer: &Pricer,
    solution: &Solution<R>,
    ring: usize,
    total: &Segment<R>,
    own: Quote,
) -> (usize, Quote) {
    let (problem, ring) = (pricer.problem(), &solution.rings[ring]);
    let mut best = (ring.vehicle, own);
    for &vehicle in &pricer.space.kin[ring.vehicle] {
        if solution.has_free(problem, vehicle) && problem.fleet[vehicle].may_use(ring.depot) {
            let quote = pricer.quote(vehicle, total);
            best = if quote.price < best.1.price { (vehicle, quote) } else { best };
        }
    }
    best
}

fn add_trip<R: Rules>(
    pricer: &Pricer,
    solution: &mut Solution<R>,
    after: Slot,
    customer: Slot,
    reloads_first: bool,
) {
    let ring = solution.links[after].ring as usize;
    let (start, depot) = (solution.start(ring), solution.rings[ring].depot);
    let added = if reloads_first { [depot, customer as Node] } else { [customer as Node, depot] };
    let mut route = Route { depot, stops: Vec::new(), vehicle: solution.rings[ring].vehicle };
    for slot in std::iter::once(start).chain(solution.links.after(start)) {
        route.stops.push(solution.links[slot].from as Node);
        route.stops.extend(added.iter().filter(|_| slot == after));
    }
    route.drop_empty_trips();
    solution.rewrite(pricer, &[(ring, route)]);
}

fn depot_charge<R: Rules>(pricer: &Pricer, solution: &Solution<R>, depot: Node, customer: Slot) -> f64 {
    let room = max(solution.room[depot].into(), 0.0);
    pricer.prices.for_depots() * max(pricer.problem().load.demand[customer as Node] - room, 0.0)
}

/// Each depot of the terms with each wanted type that may use it.
fn bases(pricer: &Pricer, is_wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = (Node, usize)> {
    let fleet = pricer
        .problem()
        .fleet
        .iter()
        .enumerate()
        .filter(move |&(index, vehicle)| vehicle.count > 0 && is_wanted(index));
    fleet.flat_map(|(index, vehicle)| {
        pricer.terms.depots.iter().filter(|&&depot| vehicle.may_use(depot)).map(move |&depot| (depot, index))
    })
}

/// A base at a depot that is near, give or take, with any wanted type.
pub fn near_base(
    pricer: &Pricer,
    customer: Node,
    is_wanted: impl Fn(usize) -> bool,
    random: &mut Random,
) -> Option<(Node, usize)> {
    let blurred = bases(pricer, is_wanted).map(|base| {
        let distance = pricer.problem().travel.apart(base.0, customer) + f64::MIN_POSITIVE;
        (distance * (1.0 + near::BLUR * random.share()), base)
    });
    blurred.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, base)| base)
}

fn lone_quote<R: Rules>(pricer: &Pricer, customer: Slot, depot: Node, vehicle: usize) -> Quote {
    let problem = pricer.problem();
    pricer.quote(
        vehicle,
        &Walk::<R>::leave(problem, &problem.fleet[vehicle], depot).visit(customer as Node).finish(),
    )
}

#[inline(never)]
fn cheapest_alone<R: Rules>(pricer: &Pricer, customer: Slot) -> Alone {
    let quoted = bases(pricer, |_| true)
        .map(|(depot, vehicle)| (lone_quote::<R>(pricer, customer, depot, vehicle), depot, vehicle));
    let rank = |quote: &Quote| (quote.penalty > 0.0, quote.price.to_bits());
    quoted.min_by_key(|(quote, ..)| rank(quote)).map_or(
        Alone { cost: f32::INFINITY, depot: 0, vehicle: 0 },
        |(quote, depot, vehicle)| Alone {
            cost: (quote.price - quote.penalty) as f32,
            depot: depot as u32,
            vehicle: vehicle as u32,
        },
    )
}
