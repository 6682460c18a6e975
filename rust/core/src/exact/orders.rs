//! Lists the orders of one set of stops that could be part of a new plan on the front.

use rustc_hash::FxHashMap;

use super::bound::Bound;
use super::goal::Remainder;
use super::paths::Cluster;
use super::sets::{MAX_CUSTOMERS, Set, members, size};
use super::table::Request;
use crate::eval::{Assessment, Crewed, RuleSet, Rules, Timing, Walk, Windowed, assess_stops, has_detour};
use crate::model::{Balance, Leg, Node, Problem, Route, TOLERANCE, Workload};
use crate::pareto::{Archive, Point};

/// Bounds the memory of one thread.
const MAX_ORDERS: usize = 200_000;
const STEPS_BETWEEN_CHECKS: u64 = 1024;

/// A legal route, in few bytes.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub cost: f64,
    pub work: f64,
    /// Each stop's place among those still to visit, as digits of falling radix.
    order: u64,
    set: u32,
    base: u32,
}

impl Candidate {
    pub fn new(route: &Assessment, base: usize, set: Set, order: u64) -> Self {
        Self { cost: route.cost, work: route.workload, order, set: set as u32, base: base as u32 }
    }

    pub fn set(&self) -> Set {
        self.set as Set
    }

    /// A place in the fleet's bases.
    pub fn base(&self) -> usize {
        self.base as usize
    }

    pub fn bound(&self) -> Bound {
        Bound { cost: self.cost, longest: self.work, shortest: self.work }
    }

    pub fn stops(&self, problem: &Problem) -> Vec<Node> {
        let mut unvisited: Vec<Node> =
            members(self.set()).map(|member| problem.num_depots() + member).collect();
        let stops = (1..=unvisited.len() as u64).rev().map(|radix| {
            let place_value: u64 = (1..radix).product();
            unvisited.remove((self.order / place_value % radix) as usize)
        });
        stops.collect()
    }
}

/// The routes from a base through a set. Gives `None` where there are too many, or the run should stop.
pub fn list_orders(
    request: &Request,
    base: usize,
    set: Set,
    others: Bound,
    left: &mut Remainder,
) -> Option<Vec<Candidate>> {
    let (problem, sets) = (request.tables.problem, &request.tables.sets);
    let cluster = Cluster::new(problem, sets, sets.fleet.bases[base], set);
    if RuleSet::of_route(problem, cluster.vehicle, false) <= RuleSet::Windowed {
        Orders::<Windowed>::list(request, base, cluster, others, left)
    } else {
        Orders::<Crewed>::list(request, base, cluster, others, left)
    }
}

/// `R` times the beginnings of routes. A whole route is judged under all its rules.
struct Orders<'a, R: Rules> {
    request: &'a Request<'a>,
    base: usize,
    cluster: Cluster<'a>,
    /// A short cut in a beginning stays one, however the route goes on. Pickups, a break or a limit on
    /// driving can undo it.
    detours_show_early: bool,
    /// The bound on the rest of the plan.
    others: Bound,
    left: &'a mut Remainder,
    steps: u64,
    abandoned: bool,
    stops: Vec<Node>,
    /// The route after each number of stops.
    walks: Vec<Walk<'a, R>>,
    /// Where a longer route can be the fairer one, the cheapest order of each workload is kept.
    by_work: Option<FxHashMap<u64, Candidate>>,
    /// Elsewhere the non-dominated orders are enough.
    best: Archive<Candidate>,
}

impl<'a, R: Rules<Time = Timing>> Orders<'a, R> {
    fn list(
        request: &'a Request,
        base: usize,
        cluster: Cluster<'a>,
        others: Bound,
        left: &'a mut Remainder,
    ) -> Option<Vec<Candidate>> {
        let problem = request.tables.problem;
        let padding_pays = problem.balance == Balance::Range
            && problem.workload != Workload::Load
            && cluster.set != request.tables.sets.everyone;
        let mut orders = Self {
            request,
            base,
            cluster,
            detours_show_early: !problem.allow_detours
                && !cluster.vehicle.has_break()
                && cluster.vehicle.max_driving_time.is_infinite()
                && problem.measures().all(|measure| measure.pickup.is_empty()),
            others,
            left,
            steps: 0,
            abandoned: false,
            stops: Vec::new(),
            walks: vec![Walk::leave(problem, cluster.vehicle, cluster.base.depot)],
            by_work: padding_pays.then(FxHashMap::default),
            best: Archive::default(),
        };
        orders.extend(cluster.set, 0);
        let kept = orders.by_work.into_iter().flat_map(FxHashMap::into_values);
        (!orders.abandoned).then(|| kept.chain(orders.best.into_iter().map(|(_, kept)| kept)).collect())
    }

    fn extend(&mut self, unvisited: Set, order: u64) {
        let tables = self.request.tables;
        let (problem, walk) = (tables.problem, self.walks[self.stops.len()]);
        if unvisited == 0 {
            return self.finish(walk, order);
        }
        self.steps += 1;
        self.abandoned |= self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) && tables.control.should_stop();
        let mut choices = [(0.0, 0, 0, Bound::IMPOSSIBLE); MAX_CUSTOMERS];
        let mut count = 0;
        let certain = Leg {
            distance: walk.segment.distance,
            time: walk.segment.duration() + tables.sets.service[unvisited],
        };
        for (place, (next, way)) in
            tables.paths[self.cluster.base.end].by_first(&tables.sets, unvisited).enumerate()
        {
            let way = way.entered(problem, walk.last, problem.num_depots() + next);
            let bound = self.cluster.bound(problem, certain, way);
            if self.wants(bound) {
                choices[count] = (way.least_distance, place as u8, next as u8, bound);
                count += 1;
            }
        }
        // Short routes first, so that a search cut short has the useful ones.
        choices[..count].sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, place, next, bound) in &choices[..count] {
            if self.abandoned || self.steps > self.request.effort {
                self.left.cut_short = true;
                return;
            }
            let stop = problem.num_depots() + usize::from(next);
            let longer = walk.visit(stop);
            if longer.segment.time.time_warp > TOLERANCE * tables.scale
                || !self.best.admits(self.own_point(bound))
            {
                continue;
            }
            self.stops.push(stop);
            self.walks.push(longer);
            if !(self.detours_show_early && self.begins_with_detour()) {
                self.extend(unvisited ^ (1 << next), order * size(unvisited) as u64 + u64::from(place));
            }
            self.stops.pop();
            self.walks.pop();
        }
    }

    #[inline]
    fn wants(&mut self, route: Bound) -> bool {
        self.request.wants(route, self.others, self.left)
    }

    fn own_point(&self, route: Bound) -> Point {
        let counts = self.request.tables.problem.balance == Balance::Longest;
        Point { cost: route.cost, imbalance: if counts { route.longest } else { 0.0 } }
    }

    fn finish(&mut self, walk: Walk<R>, order: u64) {
        let problem = self.request.tables.problem;
        let Cluster { base, vehicle, set, .. } = self.cluster;
        let assessment =
            if R::GENERAL { assess_stops(problem, vehicle, base.depot, &self.stops) } else { walk.assess() };
        let route = Candidate::new(&assessment, self.base, set, order);
        if !assessment.is_feasible()
            || !self.wants(route.bound())
            || !problem.allow_detours
                && has_detour(
                    problem,
                    &Route { depot: base.depot, stops: self.stops.clone(), vehicle: base.vehicle },
                )
        {
            return;
        }
        if let Some(by_work) = &mut self.by_work {
            let held = by_work.entry(route.work.to_bits()).or_insert(route);
            if route.cost < held.cost {
                *held = route;
            }
            self.abandoned |= by_work.len() > MAX_ORDERS;
        } else {
            self.best.offer(self.own_point(route.bound()), || route);
        }
    }

    /// Whether reordering the stops just before the newest is a short cut, however the route goes on.
    fn begins_with_detour(&self) -> bool {
        let (tables, stops) = (self.request.tables, &self.stops);
        let Some(last) = stops.len().checked_sub(2) else { return false };
        let distance = |from, to| tables.problem.travel.distance(from, to);
        let (tail, newest) = (stops[last], stops[last + 1]);
        let along = |from: usize, to: usize| {
            self.walks[to + 1].segment.distance - self.walks[from + 1].segment.distance
        };
        let mut backwards = 0.0;
        (0..last).rev().any(|first| {
            let (before, head, second) = (self.walks[first].last, stops[first], stops[first + 1]);
            backwards += distance(second, head);
            let to_beat = distance(before, head) + along(first, last + 1) - TOLERANCE * tables.scale;
            let reversed = distance(before, tail) + backwards + distance(head, newest);
            let head_last = distance(before, second)
                + along(first + 1, last)
                + distance(tail, head)
                + distance(head, newest);
            let tail_first = distance(before, tail)
                + distance(tail, head)
                + along(first, last - 1)
                + distance(stops[last - 1], newest);
            let stretch = &stops[first..=last];
            reversed < to_beat && self.loses_no_time(first, stretch.iter().rev())
                || head_last < to_beat && self.loses_no_time(first, stretch[1..].iter().chain([&head]))
                || tail_first < to_beat
                    && self.loses_no_time(first, [&tail].into_iter().chain(&stops[first..last]))
        })
    }

    /// Whether, with `stretch` from position `first`, the newest stop is left no later for any departure.
    fn loses_no_time<'s>(&self, first: usize, stretch: impl Iterator<Item = &'s Node>) -> bool {
        let now = self.walks[self.stops.len()];
        let other = stretch.fold(self.walks[first], |walk, &stop| walk.visit(stop));
        let (other, now) = (other.visit(now.last).segment.time, now.segment.time);
        other.time_warp <= 0.0
            && other.duration <= now.duration
            && other.latest >= now.latest
            && other.earliest + other.duration <= now.earliest + now.duration
    }
}
