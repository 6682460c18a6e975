//! Finds places for the customers that the split left waiting.

use super::layout::Layout;
use super::pace::{Pace, Stopped};
use super::split::{Site, Splitter, is_lost};
use crate::model::{Node, Problem, RouteSums, Walk, fits};

/// Puts each waiting customer where it adds least distance and breaks no rule. Those with no such place
/// get vehicles that break rules, and stay listed as waiting.
pub fn place_waiting(
    problem: &Problem,
    splitter: &mut Splitter,
    layout: &mut Layout,
    pace: &mut Pace,
) -> Result<(), Stopped> {
    let Splitter { sites, waiting, .. } = splitter;
    let mut unplaced = 0;
    for index in 0..waiting.len() {
        let customer = waiting[index];
        if !insert(problem, customer, sites, layout, pace)? {
            waiting[unplaced] = customer;
            unplaced += 1;
        }
    }
    waiting.truncate(unplaced);
    send_regardless(problem, waiting, sites, layout, pace)
}

fn insert(
    problem: &Problem,
    customer: Node,
    sites: &mut [Site],
    layout: &mut Layout,
    pace: &mut Pace,
) -> Result<bool, Stopped> {
    let demand = problem.demand[customer];
    let distance = |from, to| problem.travel.distance(from, to);
    let (mut best, mut least) = (None, f64::INFINITY);
    pace.spend(layout.trips.len())?;
    for (index, trip) in layout.trips.iter().enumerate() {
        if !fits(trip.sums.load + demand, problem.vehicle_capacity) {
            continue;
        }
        let site = sites.partition_point(|site| site.depot < trip.depot);
        if !sites[site].can_ship(problem, demand) {
            continue;
        }
        let (stops, mut walk) = (&layout.stops[trip.span()], Walk::leave(problem, trip.depot));
        pace.spend(4 * stops.len())?;
        for (gap, &next) in stops.iter().chain([&trip.depot]).enumerate() {
            let added = distance(walk.last, customer) + distance(customer, next) - distance(walk.last, next);
            if added < least {
                pace.spend(stops.len() - gap)?;
                if let Some(sums) = finish(problem, walk.visit(problem, customer), &stops[gap..]) {
                    (best, least) = (Some((index, gap, site, sums)), added);
                }
            }
            walk = walk.visit(problem, next);
        }
    }
    let Some((trip, gap, site, sums)) = best else { return Ok(false) };
    layout.insert(trip, gap, customer, sums);
    sites[site].shipped += demand;
    Ok(true)
}

/// The sums of a walk that goes on through `stops` and home, if that route is feasible.
fn finish(problem: &Problem, walk: Walk, stops: &[Node]) -> Option<RouteSums> {
    let go_on = |walk: Walk, &stop| (!is_lost(problem, &walk)).then(|| walk.visit(problem, stop));
    Some(stops.iter().try_fold(walk, go_on)?.go_home(problem)).filter(|sums| sums.is_feasible(problem))
}

/// Fills further vehicles by load alone, each from the site with most room.
fn send_regardless(
    problem: &Problem,
    mut customers: &[Node],
    sites: &mut [Site],
    layout: &mut Layout,
    pace: &mut Pace,
) -> Result<(), Stopped> {
    let room = |site: &Site| problem.depot_capacity[site.depot] - site.shipped;
    while !customers.is_empty() {
        let mut load = 0.0;
        let fitting = customers.iter().take_while(|&&customer| {
            load += problem.demand[customer];
            fits(load, problem.vehicle_capacity)
        });
        let (stops, rest) = customers.split_at(fitting.count().max(1));
        pace.spend(stops.len() + sites.len())?;
        let site = sites.iter_mut().max_by(|a, b| room(a).total_cmp(&room(b))).expect("a depot is open");
        let sums = RouteSums::of(problem, site.depot, stops);
        site.shipped += sums.load;
        layout.push(site.depot, stops.iter().copied(), sums);
        customers = rest;
    }
    Ok(())
}
