//! The paper's split, made quick: one depot, and a new vehicle when the next load does not fit.

use super::chromosome::{Chromosome, Gene, common_prefix, nodes};
use super::layout::{Layout, RouteSpan};
use crate::eval::{Plain, Walk};
use crate::model::{Leg, Node, Problem, fits};

/// The most nodes whose legs are worth a copy.
const TABULATED_NODES: usize = 256;

/// Each leg's distance beside its time, in row order, so that one line of the cache holds both.
/// Empty on a large problem.
pub fn leg_table(problem: &Problem) -> Vec<Leg> {
    let size = if problem.num_nodes() <= TABULATED_NODES { problem.num_nodes() } else { 0 };
    let mut legs = Vec::with_capacity(size * size);
    for from in 0..size {
        legs.extend((0..size).map(|to| problem.travel.leg(from, to)));
    }
    legs
}

/// Does what `Splitter` would and says so, unless a rule other than vehicle capacity has a say.
/// The layout's stops are left empty. Routes are taken over from a parent wherever the two tours agree.
pub fn split_by_load(
    problem: &Problem,
    legs: &[Leg],
    chromosome: &Chromosome,
    parent: Option<(&Chromosome, &Layout)>,
    layout: &mut Layout,
) -> bool {
    let (&[depot], tour) = (&chromosome.depots[..], &chromosome.tour[..]) else { return false };
    if problem.time_windows.is_some() || problem.fleet[0].max_time.is_finite() {
        return false;
    }
    let known = parent
        .filter(|(genes, layout)| layout.is_by_load && genes.depots[0] == depot)
        .map_or((tour, &[][..]), |(genes, layout)| (&genes.tour, &layout.spans));
    layout.clear();
    let (travel, size, spans) = (&problem.travel, problem.num_nodes(), &mut layout.spans);
    // Choosing the source of legs here keeps that choice out of the inner loop.
    if !legs.is_empty() {
        cut(problem, depot, tour, known, spans, move |from, to| legs[from * size + to]);
    } else if let (Some(distances), Some(times)) = (travel.distance_matrix(), travel.time_matrix()) {
        let times = &times[..distances.len()];
        let leg =
            move |from, to| Leg { distance: distances[from * size + to], time: times[from * size + to] };
        cut(problem, depot, tour, known, spans, leg);
    } else {
        cut(problem, depot, tour, known, spans, |from, to| travel.leg(from, to));
    }
    let add = |(load, cost), span: &RouteSpan| (load + span.totals.load, cost + span.totals.cost);
    let (load, cost): (f64, f64) = spans.iter().fold((0.0, 0.0), add);
    layout.is_by_load = cost.is_finite()
        && fits(load, problem.load.depot_capacity[depot])
        && (problem.min_routes.max(problem.required_depots.len())..=problem.route_limit())
            .contains(&spans.len());
    layout.is_by_load
}

#[inline(never)]
fn cut(
    problem: &Problem,
    depot: Node,
    tour: &[Gene],
    (known_tour, mut known_spans): (&[Gene], &[RouteSpan]),
    spans: &mut Vec<RouteSpan>,
    leg: impl Fn(Node, Node) -> Leg,
) {
    let vehicle = &problem.fleet[0];
    // With this the compiler checks one bound for each stop, and not two.
    assert_eq!(problem.service_time.len(), problem.load.demand.len());
    let (demand, capacity, mut start) = (&problem.load.demand[..], vehicle.capacity[0], 0);
    while start < tour.len() {
        while known_spans.first().is_some_and(|span| span.start < start) {
            known_spans = &known_spans[1..];
        }
        if known_spans.first().is_some_and(|span| span.start == start) && tour[start] == known_tour[start] {
            let change = start + common_prefix(&tour[start..], &known_tour[start..]);
            // The customer after a route decides where it ends, so that one must agree too.
            while let Some((&span, later)) = known_spans.split_first()
                && (span.end < change || change == tour.len())
            {
                spans.push(span);
                (known_spans, start) = (later, span.end);
            }
        }
        let Some((&first, others)) = tour[start..].split_first() else { break };
        let first = first as Node;
        let mut walk = Walk::<Plain>::leave(problem, vehicle, depot).visit_by(first, leg(depot, first));
        let mut end = start + 1;
        for node in nodes(others) {
            if !fits(walk.segment.load + demand[node], capacity) {
                break;
            }
            (walk, end) = (walk.visit_by(node, leg(walk.last, node)), end + 1);
        }
        spans.push(RouteSpan { depot, start, end, totals: walk.assess().totals() });
        start = end;
    }
}
