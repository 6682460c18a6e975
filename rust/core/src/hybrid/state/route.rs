//! A route with what is needed to tell the segment of a changed one in constant time.

use std::cell::OnceCell;
use std::ops::{Deref, Range};

use super::SearchSpace;
use super::marks::{Mark, marks};
use crate::eval::{
    Assessment, Rest, Rules, Segment, TimeSegment, Walk, assess, leg, spare_capacity, travel_time,
};
use crate::model::{Leg, Node, Problem, Route, max};

/// With no stops, it is a vehicle at home. Leg `k` leads to the stop at position `k`, or to the route's end.
#[derive(Clone, Debug, Default)]
pub struct CachedRoute<R: Rules> {
    pub(super) route: Route,
    /// The depot, or `OPEN_END`.
    pub end: Node,
    /// The distance of each leg.
    pub legs: Vec<f64>,
    pub segment: Segment<R>,
    pub assessment: Assessment,
    pub spare_capacity: f64,
    /// Under `ORDERED` rules, for each leg: its time, and the segments of all before it and of all after it.
    pub times: Vec<f64>,
    heads: Vec<Segment<R>>,
    tails: Vec<Segment<R>>,
    marks: OnceCell<Vec<Mark>>,
}

impl<R: Rules> Deref for CachedRoute<R> {
    type Target = Route;

    #[inline(always)]
    fn deref(&self) -> &Route {
        &self.route
    }
}

impl<R: Rules> CachedRoute<R> {
    #[inline(always)]
    pub fn is_used(&self) -> bool {
        !self.stops.is_empty()
    }

    /// The two ends of a leg.
    #[inline(always)]
    pub fn ends(&self, leg: usize) -> (Node, Node) {
        let from = self.stops.get(leg.wrapping_sub(1)).copied().unwrap_or(self.depot);
        (from, self.stops.get(leg).copied().unwrap_or(self.end))
    }

    #[inline]
    pub fn position(&self, customer: Node) -> usize {
        self.stops.iter().position(|&stop| stop == customer).unwrap_or(0)
    }

    /// They are worked out when first asked for, and last as long as the route stays as it is.
    #[inline]
    pub fn marks(&self, space: &SearchSpace) -> &[Mark] {
        self.marks.get_or_init(|| marks(&space.problem, self, &self.legs, space.is_symmetric))
    }

    /// Takes the other's stops, keeping its own buffers. It needs a `refresh`, or `copy_caches`.
    #[inline]
    pub(super) fn copy_stops(&mut self, other: &Self) {
        (self.route.depot, self.route.vehicle) = (other.depot, other.vehicle);
        self.route.stops.clone_from(&other.stops);
    }

    #[inline]
    pub(super) fn copy_caches(&mut self, other: &Self) {
        (self.end, self.segment, self.assessment) = (other.end, other.segment, other.assessment);
        self.spare_capacity = other.spare_capacity;
        self.legs.clone_from(&other.legs);
        if R::ORDERED {
            self.times.clone_from(&other.times);
            self.heads.clone_from(&other.heads);
            self.tails.clone_from(&other.tails);
        }
    }

    /// Makes every reload one at the route's own depot, and drops those of empty trips or beyond the last allowed.
    fn tidy_reloads(&mut self, problem: &Problem) {
        let Route { depot, ref mut stops, vehicle } = self.route;
        let (mut trips_left, mut has_stop) = (problem.fleet[vehicle].max_trips - 1, false);
        stops.retain_mut(|stop| {
            if *stop >= problem.num_depots() {
                has_stop = true;
                return true;
            }
            let is_kept = has_stop && trips_left > 0;
            (*stop, trips_left, has_stop) = (depot, trips_left - usize::from(is_kept), false);
            is_kept
        });
        if stops.last() == Some(&depot) {
            stops.pop();
        }
    }

    pub(super) fn refresh(&mut self, problem: &Problem) {
        if R::GENERAL {
            self.tidy_reloads(problem);
        }
        self.legs.clear();
        self.marks.take();
        if !self.is_used() {
            (self.segment, self.assessment) = Default::default();
            return;
        }
        let vehicle = &problem.fleet[self.vehicle];
        let (end, arrival) = Segment::end(problem, vehicle, self.depot);
        let mut walk = Walk::<R>::leave(problem, vehicle, self.depot);
        self.times.clear();
        self.heads.clear();
        for &stop in &self.route.stops {
            let leg = leg::<R>(problem, vehicle, walk.last, stop);
            self.legs.push(leg.distance);
            if R::ORDERED {
                self.times.push(leg.time);
                self.heads.push(walk.segment);
            }
            walk = walk.visit_by(stop, leg);
        }
        let home = leg::<R>(problem, vehicle, walk.last, end);
        self.legs.push(home.distance);
        (self.end, self.segment) = (end, walk.segment.concat(home, &arrival));
        if R::ORDERED {
            self.times.push(home.time);
            self.heads.push(walk.segment);
            self.tails.resize(self.legs.len(), arrival);
            self.tails[self.route.stops.len()] = arrival;
            self.redo_tails(problem, self.stops.len());
        }
        self.reassess(problem);
    }

    #[inline(always)]
    fn reassess(&mut self, problem: &Problem) {
        let vehicle = &problem.fleet[self.vehicle];
        let rest = Rest::exact(problem, vehicle, (self.depot, &self.stops), &self.segment);
        self.assessment = assess(problem, vehicle, &self.segment, rest);
        self.spare_capacity = spare_capacity::<R>(vehicle, self.assessment.load);
    }

    /// Works out the tails of the legs before `leg` from that leg's.
    #[inline(always)]
    fn redo_tails(&mut self, problem: &Problem, leg: usize) {
        let (vehicle, mut tail) = (&problem.fleet[self.vehicle], self.tails[leg]);
        let legs = self.legs[1..=leg].iter().zip(&self.times[1..=leg]);
        let stops = self.tails[..leg].iter_mut().zip(&self.route.stops[..leg]);
        for ((slot, &stop), (&distance, &time)) in stops.zip(legs).rev() {
            tail = Segment::visit(problem, vehicle, stop).concat(Leg { distance, time }, &tail);
            *slot = tail;
        }
    }

    /// Works out the heads of the legs after `leg` from that leg's.
    #[inline(always)]
    fn redo_heads(&mut self, problem: &Problem, leg: usize) {
        let (vehicle, mut head) = (&problem.fleet[self.vehicle], self.heads[leg]);
        let legs = self.legs[leg..].iter().zip(&self.times[leg..]);
        let stops = self.heads[leg + 1..].iter_mut().zip(&self.route.stops[leg..]);
        for ((slot, &stop), (&distance, &time)) in stops.zip(legs) {
            head = head.concat(Leg { distance, time }, &Segment::visit(problem, vehicle, stop));
            *slot = head;
        }
    }

    /// The legs in which a visit could be less than `tolerated` late, even if driving took no time.
    #[inline(always)]
    pub fn timely_legs(&self, visit: &Segment<R>, tolerated: impl FnOnce() -> f64) -> Range<usize> {
        if !R::ORDERED {
            return 0..self.legs.len();
        }
        let (visit, tolerated) = (visit.time.timing(), tolerated() + self.segment.time.timing().time_warp);
        let first =
            self.tails.partition_point(|tail| tail.time.timing().latest + tolerated < visit.earliest_end());
        first
            ..self.heads.partition_point(|head| head.time.timing().earliest_end() <= visit.latest + tolerated)
    }

    /// How late this route's stops before leg `cut` would make those of `other` after its `leg`. Only for `ORDERED` rules.
    #[inline(always)]
    pub fn lateness_of_joint(&self, problem: &Problem, cut: usize, other: &Self, leg: usize) -> f64 {
        let drive =
            travel_time::<R>(problem, &problem.fleet[self.vehicle], self.ends(cut).0, other.ends(leg).1);
        max(self.heads[cut].time.timing().earliest_end() + drive - other.tails[leg].time.timing().latest, 0.0)
    }

    /// The segment of this route with a visit put into a leg, given the legs to the visit and onward.
    #[inline(always)]
    pub fn with_visit(
        &self,
        problem: &Problem,
        leg: usize,
        visit: &Segment<R>,
        [there, onward]: [Leg; 2],
    ) -> Segment<R> {
        if R::ORDERED {
            return self.heads[leg].concat(there, visit).concat(onward, &self.tails[leg]);
        }
        let (from, to) = self.ends(leg);
        let distance = there.distance + onward.distance - self.legs[leg];
        self.segment
            .concat(Leg { distance, time: there.time + onward.time - problem.travel.time(from, to) }, visit)
    }

    /// The segment of this route with the stops at `positions` replaced by `nodes`,
    /// in time linear in those two alone.
    #[inline(always)]
    pub fn with_replaced(
        &self,
        problem: &Problem,
        positions: Range<usize>,
        nodes: impl IntoIterator<Item = Node>,
    ) -> Segment<R> {
        let vehicle = &problem.fleet[self.vehicle];
        let (before, after) = (self.ends(positions.start).0, self.ends(positions.end).1);
        let mut from = Walk::<R>::leave(problem, vehicle, self.depot);
        from.last = before;
        let join =
            |walk: Walk<R>, tail| walk.segment.concat(leg::<R>(problem, vehicle, walk.last, after), tail);
        if R::ORDERED {
            from.segment = self.heads[positions.start];
            return join(from.through(nodes), &self.tails[positions.end]);
        }
        let (old, nothing) = (self.stops[positions].iter().copied(), Segment::default());
        self.segment.exchanging(&join(from.through(old), &nothing), &join(from.through(nodes), &nothing))
    }

    /// Takes out some of the stops, without a walk along the rest. It holds only where no rule is `ORDERED`.
    #[inline]
    pub(super) fn remove(&mut self, problem: &Problem, positions: Range<usize>) {
        let (from, to) = (self.ends(positions.start).0, self.ends(positions.end).1);
        self.segment = self.with_replaced(problem, positions.clone(), []);
        self.route.stops.drain(positions.clone());
        self.legs.drain(positions.clone());
        self.legs[positions.start] = problem.travel.distance(from, to);
        self.marks.take();
        self.reassess(problem);
    }

    /// Puts a customer into a leg of a route in use.
    #[inline]
    pub(super) fn insert(&mut self, problem: &Problem, customer: Node, position: usize) {
        let (vehicle, (from, to)) = (&problem.fleet[self.vehicle], self.ends(position));
        let [there, onward] =
            [leg::<R>(problem, vehicle, from, customer), leg::<R>(problem, vehicle, customer, to)];
        let visit = Segment::visit(problem, vehicle, customer);
        self.segment = self.with_visit(problem, position, &visit, [there, onward]);
        self.route.stops.insert(position, customer);
        self.marks.take();
        self.legs[position] = onward.distance;
        self.legs.insert(position, there.distance);
        if R::ORDERED {
            self.times[position] = onward.time;
            self.times.insert(position, there.time);
            self.heads.push(visit);
            self.redo_heads(problem, position);
            self.tails.insert(position, visit);
            self.redo_tails(problem, position + 1);
        }
        self.reassess(problem);
    }
}
