//! Lists all plans that are one move away from a plan: a CROSS-exchange or a swap of tails between two routes,
//! and 2-opt or Or-opt within one. The segment of every stretch is worked out first (Vidal et al. 2014).

use super::pieces::{Piece, Remake, piece, spell_out};
use crate::eval::{Assessment, DepotLoad, LoadSegment, Rest, Rules, Segment, Walk, assess, leg};
use crate::hybrid::params::explore;
use crate::hybrid::state::{NOWHERE, SearchSpace, Solution};
use crate::model::{Node, Problem, Route, fits, max, min};
use crate::pareto::Point;

/// The stops of a route from one position up to another, backward where the first is the greater.
#[inline(always)]
fn between(route: usize, from: usize, to: usize) -> Piece {
    piece(route, from.min(to)..from.max(to)).turned(from > to)
}

/// A piece's segment, with its first and last stop.
#[derive(Clone, Copy, Default)]
struct Stretch<R: Rules> {
    segment: Segment<R>,
    ends: [Node; 2],
}

/// Is shown the neighbours of a plan.
pub trait Visitor {
    fn wants(&mut self, point: Point) -> bool;
    /// Gets the routes of a wanted neighbour that differ, each with its place in the plan.
    fn visit(&mut self, changed: Vec<(usize, Route)>);
}

struct Neighbourhood<'a, R: Rules> {
    problem: &'a Problem,
    solution: Solution<R>,
    cost: f64,
    /// By route, a square of its pieces. It is empty for a route with reloads, which is left alone.
    stretches: Vec<Vec<Stretch<R>>>,
    /// The workloads in rising order, each with its route.
    workloads: Vec<(f64, usize)>,
    visitor: &'a mut dyn Visitor,
    judged: usize,
}

/// Shows the visitor the feasible neighbours of a feasible plan of this cost, and gives how many moves were judged.
/// They may have detours.
pub fn visit_neighbours<R: Rules>(
    space: &SearchSpace,
    routes: &[Route],
    cost: f64,
    visitor: &mut dyn Visitor,
) -> usize {
    let (problem, solution) = (&space.problem, Solution::<R>::new(&space.problem, routes));
    let committed = problem.committed.workloads.iter().map(|&workload| (workload, NOWHERE));
    let mut workloads: Vec<_> = solution
        .used_routes()
        .map(|(index, route)| (route.assessment.workload, index))
        .chain(committed)
        .collect();
    workloads.sort_by(|a, b| a.0.total_cmp(&b.0));
    let stretches = routes.iter().map(|route| stretches(problem, route)).collect();
    let mut all = Neighbourhood { problem, solution, cost, stretches, workloads, visitor, judged: 0 };
    for (index, route) in routes.iter().enumerate() {
        if all.stretches[index].is_empty() {
            continue;
        }
        all.reorder(index);
        for (position, &stop) in route.stops.iter().enumerate() {
            for other in space.near(stop).take(explore::NEIGHBOURS) {
                let host = all.solution.route_of[other];
                if host != index && host != NOWHERE && !all.stretches[host].is_empty() {
                    all.join((index, position), (host, all.solution.position(other)));
                }
            }
        }
    }
    all.judged
}

fn stretches<R: Rules>(problem: &Problem, route: &Route) -> Vec<Stretch<R>> {
    let (vehicle, stops, side) = (&problem.fleet[route.vehicle], &route.stops, route.stops.len() + 1);
    if stops.contains(&route.depot) {
        return Vec::new();
    }
    let mut square = vec![Stretch::default(); side * side];
    for (from, to) in
        (0..side).flat_map(|from| (from + 1..side).chain((0..from).rev()).map(move |to| (from, to)))
    {
        let (stop, shorter) = if to > from { (stops[to - 1], to - 1) } else { (stops[to], to + 1) };
        let (visit, Stretch { segment, ends }) =
            (Segment::visit(problem, vehicle, stop), square[from * side + shorter]);
        square[from * side + to] = if shorter == from {
            Stretch { segment: visit, ends: [stop; 2] }
        } else {
            let segment = segment.concat(leg::<R>(problem, vehicle, ends[1], stop), &visit);
            Stretch { segment, ends: [ends[0], stop] }
        };
    }
    square
}

impl<R: Rules> Neighbourhood<'_, R> {
    fn length(&self, route: usize) -> usize {
        self.solution.routes[route].stops.len()
    }

    #[inline(always)]
    fn stretch(&self, Piece { route, begin, end, turned }: Piece) -> &Stretch<R> {
        let (from, to) = if turned { (end, begin) } else { (begin, end) };
        &self.stretches[route][from * (self.length(route) + 1) + to]
    }

    #[inline(always)]
    fn load(&self, piece: Piece) -> f64 {
        self.stretch(piece).segment.delivered()
    }

    /// Whether a route could deliver so much more, in some order.
    #[inline(always)]
    fn has_room(&self, route: usize, gain: f64) -> bool {
        let route = &self.solution.routes[route];
        // Whole loads are compared, since the tolerance is relative.
        fits(route.segment.delivered() + gain, route.segment.delivered() + route.spare_capacity)
    }

    /// 2-opt, and Or-opt of short stretches.
    fn reorder(&mut self, route: usize) {
        let (length, piece) = (self.length(route), |from, to| between(route, from, to));
        for (begin, end) in (0..length).flat_map(|begin| (begin + 2..=length).map(move |end| (begin, end))) {
            let (head, tail) = (piece(0, begin), piece(end, length));
            self.judge([(route, &[head, piece(end, begin), tail])]);
            let is_short = |&cut: &usize| (cut - begin).min(end - cut) <= explore::STOPS;
            for cut in (begin + 1..end).filter(is_short) {
                self.judge([(route, &[head, piece(cut, end), piece(begin, cut), tail])]);
            }
        }
    }

    /// The moves that put a stop just after one of another route, or just before it.
    fn join(&mut self, (own, position): (usize, usize), (host, at): (usize, usize)) {
        let length = self.length(own);
        for given in (1..=explore::STOPS).chain([length]) {
            let onward = between(own, position, length.min(position + given));
            let backward = between(own, position + 1, (position + 1).saturating_sub(given));
            for stretch in [onward, backward].into_iter().take(given.min(2)) {
                if given == length || given < length && stretch.end - stretch.begin == given {
                    self.trade(stretch, (host, at), given == length);
                }
            }
        }
    }

    /// Gives a stretch for the few stops on either side of the host's stop `at`, or for none.
    /// A whole end of a route is given for one of the host's, or for nothing.
    fn trade(&mut self, given: Piece, (host, at): (usize, usize), is_whole_end: bool) {
        let (own, length) = (given.route, self.length(host));
        let (head, tail) = (piece(own, 0..given.begin), piece(own, given.end..self.length(own)));
        let (most, stride) = if is_whole_end { (length, length) } else { (explore::STOPS, 1) };
        for count in (0..=most).step_by(stride) {
            let (after, before) = (at + 1..length.min(at + 1 + count), at.saturating_sub(count)..at);
            for (taken, is_before) in [(after, false), (before, true)] {
                if !is_whole_end && taken.len() != count {
                    continue;
                }
                let gain = self.load(given) - self.load(piece(host, taken.clone()));
                if !self.has_room(host, gain) || !self.has_room(own, -gain) {
                    self.judged += 2;
                    continue;
                }
                let turned = given.turned != is_before;
                let hosted =
                    [piece(host, 0..taken.start), given.turned(turned), piece(host, taken.end..length)];
                self.judge([(own, &[head, piece(host, taken).turned(turned), tail]), (host, &hosted)]);
            }
        }
    }

    /// `None` where it would have no stop, or break a rule.
    #[inline(always)]
    fn remade(&self, (index, pieces): Remake) -> Option<(Segment<R>, Assessment)> {
        let (problem, route) = (self.problem, &self.solution.routes[index]);
        let vehicle = &problem.fleet[route.vehicle];
        let mut walk = Walk::<R>::leave(problem, vehicle, route.depot);
        for &piece in pieces.iter().filter(|piece| piece.begin < piece.end) {
            let stretch = self.stretch(piece);
            walk.segment =
                walk.segment.concat(leg::<R>(problem, vehicle, walk.last, stretch.ends[0]), &stretch.segment);
            walk.last = stretch.ends[1];
        }
        let segment = walk.finish();
        let assessment = assess(problem, vehicle, &segment, Rest::estimate(vehicle, &segment));
        (walk.last != route.depot && assessment.keeps::<R>()).then_some((segment, assessment))
    }

    #[inline(always)]
    fn judge<const ROUTES: usize>(&mut self, remakes: [Remake; ROUTES]) {
        self.judged += ROUTES;
        let (problem, solution) = (self.problem, &self.solution);
        let (mut cost, mut least, mut most) = (self.cost, f64::MAX, 0.0);
        let is_shared = solution.routes[remakes[0].0].depot == solution.routes[remakes[ROUTES - 1].0].depot;
        for remake in remakes {
            let (Some((segment, new)), old) = (self.remade(remake), &solution.routes[remake.0]) else {
                return;
            };
            let shipped = solution.shipped[old.depot].plus(segment.load.through_depot());
            if !is_shared && shipped.minus(old.segment.load.through_depot()).excess(problem, old.depot) > 0.0
            {
                return;
            }
            let is_longer = new.distance >= old.assessment.distance && new.time >= old.assessment.time;
            if ROUTES == 1 && is_longer && !problem.allow_detours {
                return;
            }
            cost += new.cost - old.assessment.cost;
            (least, most) = (min(least, new.workload), max(most, new.workload));
        }
        let mut others =
            self.workloads.iter().filter(|(_, index)| remakes.iter().all(|remake| remake.0 != *index));
        if let Some(first) = others.next() {
            (least, most) = (min(least, first.0), max(most, others.next_back().unwrap_or(first).0));
        }
        if self.visitor.wants(Point { cost, imbalance: problem.imbalance(least, most) }) {
            self.show(&remakes);
        }
    }

    #[cold]
    fn show(&mut self, remakes: &[Remake]) {
        let routes = &self.solution.routes;
        let made = |&(index, pieces): &Remake| {
            let mut stops = Vec::new();
            spell_out(&self.solution, pieces, &mut stops);
            (index, Route { depot: routes[index].depot, vehicle: routes[index].vehicle, stops })
        };
        self.visitor.visit(remakes.iter().map(made).collect());
    }
}
