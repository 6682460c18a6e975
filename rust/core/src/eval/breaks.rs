//! Where a route's break falls, and what it adds. It is the one rule that a segment cannot settle alone.

use super::{Rules, Segment, TimeSegment, Timing, leg};
use crate::model::{Node, Problem, VehicleType, clock_tolerance, fits, max, min};

/// What the break does to a route.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rest {
    /// Less than the break's length where it uses time that would be spent waiting.
    pub added_time: f64,
    /// The time by which the best place for it misses a window or `break_after`.
    pub excess: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct PlacedBreak {
    pub rest: Rest,
    /// It is on the way to the stop at this position, or to the route's end.
    pub leg: usize,
    pub start: f64,
    pub departure: f64,
}

impl Rest {
    #[inline(always)]
    pub fn is_due<R: Rules>(vehicle: &VehicleType, route: &Segment<R>) -> bool {
        R::GENERAL && !fits(route.duration(), vehicle.break_after)
    }

    /// In constant time, as if the break could fall anywhere and used any waiting.
    #[inline(always)]
    pub fn estimate<R: Rules>(vehicle: &VehicleType, route: &Segment<R>) -> Self {
        if Self::is_due(vehicle, route) {
            Self {
                added_time: max(vehicle.break_time - route.idle(), 0.0),
                excess: max(route.duration() - 2.0 * vehicle.break_after, 0.0),
            }
        } else {
            Self::default()
        }
    }

    /// Of the route whose segment is `route`.
    #[inline]
    pub fn exact<R: Rules>(
        problem: &Problem,
        vehicle: &VehicleType,
        (depot, stops): (Node, &[Node]),
        route: &Segment<R>,
    ) -> Self {
        if Self::is_due(vehicle, route) && route.distance.is_finite() {
            place_break(problem, vehicle, depot, stops).rest
        } else {
            Self::default()
        }
    }
}

/// Puts the break where the route is shortest, and then nearest to the middle of the day.
pub(super) fn place_break(
    problem: &Problem,
    vehicle: &VehicleType,
    depot: Node,
    stops: &[Node],
) -> PlacedBreak {
    type R = super::General<1>;
    let (last, end) = Segment::<R>::end(problem, vehicle, depot);
    let node = |position: usize| stops.get(position).copied().unwrap_or(last);
    let visit = |stop: Node| Segment::<R>::visit(problem, vehicle, stop).time;
    let travel = |from, to| leg::<R>(problem, vehicle, from, to).time;
    let mut tails = vec![end.time; stops.len() + 1];
    for (position, &stop) in stops.iter().enumerate().rev() {
        tails[position] = visit(stop).concat(travel(stop, node(position + 1)), tails[position + 1]);
    }
    let (mut head, mut from) = (Segment::<R>::start(problem, vehicle, depot).time, depot);
    let unbroken = head.concat(travel(depot, node(0)), tails[0]);
    let mut best: Option<(PlacedBreak, f64)> = None;
    for (leg, &tail) in tails.iter().enumerate() {
        let drive = travel(from, node(leg));
        let opens = stops.get(leg).map_or(0.0, |&stop| problem.window(stop)[0]);
        let option = break_between(vehicle, unbroken, head, drive, opens, tail, leg);
        let off_centre = (option.start - option.departure - unbroken.duration / 2.0).abs();
        let is_better = best.as_ref().is_none_or(|(held, held_off_centre)| {
            let (own, theirs) = (option.rest, held.rest);
            let saving = theirs.added_time - own.added_time;
            let is_tied = saving.abs() <= 1e-3 * clock_tolerance(0.0, unbroken.duration);
            own.excess < theirs.excess
                || own.excess <= theirs.excess
                    && if is_tied { off_centre < *held_off_centre } else { saving > 0.0 }
        });
        if is_better {
            best = Some((option, off_centre));
        }
        if let Some(&stop) = stops.get(leg) {
            (head, from) = (head.concat(drive, visit(stop)), stop);
        }
    }
    best.expect("a route has a leg").0
}

/// The break on the leg between `head` and `tail`, whose first node `opens` then.
fn break_between(
    vehicle: &VehicleType,
    unbroken: Timing,
    head: Timing,
    drive: f64,
    opens: f64,
    tail: Timing,
    leg: usize,
) -> PlacedBreak {
    let (length, after) = (vehicle.break_time, vehicle.break_after);
    let day = head.concat(drive + length, tail);
    // These count from the departure, so that a large clock costs no digits.
    let first_moment = max(head.duration, day.duration - length - after);
    let last_moment = min(max(head.duration + drive, opens - day.earliest - length), after);
    let missed = max(first_moment - last_moment, 0.0) + max(day.time_warp - unbroken.time_warp, 0.0);
    let excess = if missed > clock_tolerance(day.earliest, day.duration) { missed } else { 0.0 };
    PlacedBreak {
        rest: Rest { added_time: day.duration - unbroken.duration, excess },
        leg,
        start: day.earliest + min(first_moment, max(last_moment, head.duration)),
        departure: day.earliest,
    }
}
