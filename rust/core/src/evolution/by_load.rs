//! The paper's split, made quick: one depot, and a new vehicle when the next load does not fit.

use super::layout::{Layout, Trip};
use super::{Chromosome, Gene};
use crate::model::{Leg, Node, Problem, Walk, fits};

/// Does what `Splitter` would and says so, unless a rule other than vehicle capacity has a say.
/// The layout's stops are left empty. Routes are taken over from a parent wherever the two tours agree.
pub fn split_by_load(
    problem: &Problem,
    chromosome: &Chromosome,
    parent: Option<(&Chromosome, &Layout)>,
    layout: &mut Layout,
) -> bool {
    let (&[depot], tour) = (&chromosome.depots[..], &chromosome.tour[..]) else { return false };
    if problem.time_windows.is_some() || problem.max_route_time.is_finite() {
        return false;
    }
    let known = parent
        .filter(|(genes, layout)| layout.is_by_load && genes.depots[0] == depot)
        .map_or((tour, &[][..]), |(genes, layout)| (&genes.tour, &layout.trips));
    layout.clear();
    let (travel, nodes, trips) = (&problem.travel, problem.num_nodes(), &mut layout.trips);
    // Choosing the source of legs here keeps that choice out of the inner loop.
    if let (Some(distances), Some(times)) = (travel.distance_matrix(), travel.time_matrix()) {
        let times = &times[..distances.len()];
        let leg = |from, to| Leg { distance: distances[from * nodes + to], time: times[from * nodes + to] };
        cut(problem, depot, tour, known, trips, leg);
    } else {
        cut(problem, depot, tour, known, trips, |from, to| travel.leg(from, to));
    }
    let add = |(load, distance), trip: &Trip| (load + trip.sums.load, distance + trip.sums.distance);
    let (load, distance): (f64, f64) = trips.iter().fold((0.0, 0.0), add);
    layout.is_by_load = distance.is_finite()
        && fits(load, problem.depot_capacity[depot])
        && (problem.min_routes.max(problem.required_depots.len())..=problem.max_routes)
            .contains(&trips.len());
    layout.is_by_load
}

#[inline(never)]
fn cut(
    problem: &Problem,
    depot: Node,
    tour: &[Gene],
    (known_tour, mut known_trips): (&[Gene], &[Trip]),
    trips: &mut Vec<Trip>,
    leg: impl Fn(Node, Node) -> Leg,
) {
    // With this the compiler drops the windows from the loop.
    assert!(problem.time_windows.is_none() && problem.service_time.len() == problem.demand.len());
    let mut start = 0;
    while start < tour.len() {
        while known_trips.first().is_some_and(|trip| trip.start < start) {
            known_trips = &known_trips[1..];
        }
        // The customer after a route decides where it ends, so that one must agree too.
        let agrees = |trip: &&Trip| {
            let deciding = start..tour.len().min(trip.end + 1);
            trip.start == start && tour[deciding.clone()] == known_tour[deciding]
        };
        let trip = known_trips.first().filter(agrees).copied().unwrap_or_else(|| {
            let visit = |walk: Walk, node| walk.visit_by(problem, node, leg(walk.last, node));
            let (mut walk, mut end) = (visit(Walk::leave(problem, depot), tour[start] as Node), start + 1);
            while end < tour.len()
                && fits(walk.load + problem.demand[tour[end] as Node], problem.vehicle_capacity)
            {
                (walk, end) = (visit(walk, tour[end] as Node), end + 1);
            }
            Trip { depot, start, end, sums: visit(walk, depot).sums() }
        });
        trips.push(trip);
        start = trip.end;
    }
}
