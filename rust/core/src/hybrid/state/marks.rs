//! Running sums along a route, by which a piece of any length is summed up in constant time.

use crate::model::{Node, Problem, Route, Workload};

/// The sums from a route's first stop up to and with one of its stops.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    /// As driven, and the other way round.
    pub distance: [f64; 2],
    pub load: f64,
    /// The part of the workload that lies in the stops themselves.
    pub work: f64,
}

/// The part of a workload that lies in a stop itself.
#[inline(always)]
pub fn own_work(problem: &Problem, stop: Node) -> f64 {
    match problem.workload {
        Workload::Time => problem.service_time[stop],
        Workload::Distance => 0.0,
        Workload::Load => problem.load.demand[stop],
    }
}

/// One for each stop, after one for none. `legs` are the route's distances.
pub fn marks(problem: &Problem, route: &Route, legs: &[f64], is_symmetric: bool) -> Vec<Mark> {
    let (mut mark, mut marks) = (Mark::default(), Vec::with_capacity(legs.len()));
    marks.push(mark);
    for (position, &stop) in route.stops.iter().enumerate() {
        if position > 0 {
            mark.distance[0] += legs[position];
            mark.distance[1] += if is_symmetric {
                legs[position]
            } else {
                problem.travel.distance(stop, route.stops[position - 1])
            };
        }
        mark.load += problem.load.demand[stop];
        mark.work += own_work(problem, stop);
        marks.push(mark);
    }
    marks
}
