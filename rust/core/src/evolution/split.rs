//! Cuts a tour into routes: in order, with a new vehicle when the next customer does not fit.

use super::chromosome::{Chromosome, Gene, nodes};
use super::layout::Layout;
use super::pace::{Pace, Stopped};
use crate::model::{Node, Problem, RouteSums, Walk, fits};

/// A depot of the chromosome, as the split goes along.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub depot: Node,
    pub shipped: f64,
    /// It is required and has no route yet.
    is_owed: bool,
}

impl Site {
    #[inline]
    pub fn can_ship(&self, problem: &Problem, load: f64) -> bool {
        fits(self.shipped + load, problem.depot_capacity[self.depot])
    }
}

#[derive(Default)]
pub struct Splitter {
    /// In rising order of depot.
    pub sites: Vec<Site>,
    /// Customers for whom no vehicle could set out, in the tour's order.
    pub waiting: Vec<Node>,
    untried: Vec<(f64, usize)>,
}

impl Splitter {
    /// Every route made keeps the rules of a route, and together they keep those on depot capacity
    /// and `max_routes`.
    pub fn split(
        &mut self,
        problem: &Problem,
        chromosome: &Chromosome,
        layout: &mut Layout,
        pace: &mut Pace,
    ) -> Result<(), Stopped> {
        self.fill(problem, chromosome, 0, layout, pace)?;
        let needed = problem.min_routes.max(problem.required_depots.len());
        if layout.trips.len() < needed {
            self.fill(problem, chromosome, needed, layout, pace)?;
        }
        Ok(())
    }

    /// Fills vehicles, none with more than its share of the customers among the first `shared_by`.
    fn fill(
        &mut self,
        problem: &Problem,
        chromosome: &Chromosome,
        shared_by: usize,
        layout: &mut Layout,
        pace: &mut Pace,
    ) -> Result<(), Stopped> {
        layout.clear();
        self.waiting.clear();
        self.sites.clear();
        self.sites.extend(chromosome.depots.iter().map(|&depot| Site {
            depot,
            shipped: 0.0,
            is_owed: problem.required_depots.binary_search(&depot).is_ok(),
        }));
        let mut rest = &chromosome.tour[..];
        while !rest.is_empty() && layout.trips.len() < problem.max_routes {
            let sharers = shared_by.saturating_sub(layout.trips.len());
            let offered = if sharers > 1 { &rest[..rest.len().div_ceil(sharers)] } else { rest };
            if let Some((site, stops, sums)) = self.next_route(problem, offered, pace)? {
                let site = &mut self.sites[site];
                (site.shipped, site.is_owed) = (site.shipped + sums.load, false);
                layout.push(site.depot, nodes(&rest[..stops]), sums);
                rest = &rest[stops..];
            } else {
                self.waiting.push(rest[0] as Node);
                rest = &rest[1..];
            }
        }
        self.waiting.extend(nodes(rest));
        Ok(())
    }

    /// The site, number of stops and sums of a route to the first customer and as many more as fit.
    /// It leaves from the nearest site that can serve that customer; sites owed a route come first.
    #[inline]
    fn next_route(
        &mut self,
        problem: &Problem,
        customers: &[Gene],
        pace: &mut Pace,
    ) -> Result<Option<(usize, usize, RouteSums)>, Stopped> {
        let (sites, first) = (&self.sites, customers[0] as Node);
        pace.spend(sites.len())?;
        let mut leave = |site: usize| {
            let (stops, sums, looked_at) = longest_route(problem, &sites[site], customers);
            pace.spend(looked_at + sites.len()).map(|()| (stops > 0).then_some((site, stops, sums)))
        };
        if sites.len() == 1 {
            return leave(0);
        }
        self.untried.clear();
        for (index, site) in sites.iter().enumerate() {
            if site.can_ship(problem, problem.demand[first]) {
                let there = problem.travel.distance(site.depot, first);
                self.untried.push((there + problem.travel.distance(first, site.depot), index));
            }
        }
        // Distances are not negative, so their bits are in their order.
        let priority = |&(distance, site): &(f64, usize)| (!sites[site].is_owed, distance.abs().to_bits());
        while let Some(best) = (0..self.untried.len()).min_by_key(|&place| priority(&self.untried[place])) {
            if let Some(route) = leave(self.untried.remove(best).1)? {
                return Ok(Some(route));
            }
        }
        Ok(None)
    }
}

/// Whether no way of going on could make a feasible route of this walk, its load aside.
#[inline]
pub fn is_lost(problem: &Problem, walk: &Walk) -> bool {
    walk.distance.is_infinite()
        || walk.timing.real_lateness() > 0.0
        || !fits(walk.timing.duration, problem.max_route_time)
}

/// The most leading customers that make a feasible route, its sums, and how many were looked at.
#[inline]
fn longest_route(problem: &Problem, site: &Site, customers: &[Gene]) -> (usize, RouteSums, usize) {
    let room = problem.vehicle_capacity.min(problem.depot_capacity[site.depot] - site.shipped);
    let can_carry =
        |load| load <= room || (fits(load, problem.vehicle_capacity) && site.can_ship(problem, load));
    // Where load alone decides, as in the paper, only the finished route needs a check.
    if problem.time_windows.is_none() && problem.max_route_time.is_infinite() {
        let (stops, sums) = load_up(problem, site.depot, customers, can_carry);
        if sums.distance.is_finite() {
            return (stops, sums, stops);
        }
    }
    let (mut walk, mut longest) = (Walk::leave(problem, site.depot), (0, RouteSums::default(), 0));
    for (index, customer) in nodes(customers).enumerate() {
        walk = walk.visit(problem, customer);
        longest.2 += 2;
        if !can_carry(walk.load) || is_lost(problem, &walk) {
            break;
        }
        // A vehicle that cannot go home from here may be able to from a later stop.
        let sums = walk.go_home(problem);
        if sums.is_feasible(problem) {
            (longest.0, longest.1) = (index + 1, sums);
        }
    }
    longest
}

/// The paper's rule: takes customers while their load can be carried, up to the first forbidden arc.
#[inline]
fn load_up(
    problem: &Problem,
    depot: Node,
    customers: &[Gene],
    can_carry: impl Fn(f64) -> bool,
) -> (usize, RouteSums) {
    let (mut walk, mut stops) = (Walk::leave(problem, depot), 0);
    for customer in nodes(customers) {
        if !can_carry(walk.load + problem.demand[customer]) || walk.distance == f64::INFINITY {
            break;
        }
        (walk, stops) = (walk.visit(problem, customer), stops + 1);
    }
    (stops, walk.go_home(problem))
}
