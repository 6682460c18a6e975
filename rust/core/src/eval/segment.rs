//! A stretch of a route, summed up so that two join in constant time (Vidal, Crainic, Gendreau & Prins 2014).

use super::sums::{DaySums, Sums};
use super::{DepotLoad, LoadSegment, Rules, TimeSegment};
use crate::model::{Leg, Node, Problem, VehicleType, max, min};

/// Where a route ends whose vehicle does not return. It is no distance from anywhere.
pub const OPEN_END: Node = Node::MAX;

/// An arc as a vehicle drives it.
#[inline(always)]
pub fn leg<R: Rules>(problem: &Problem, vehicle: &VehicleType, from: Node, to: Node) -> Leg {
    if !R::GENERAL {
        return problem.travel.leg(from, to);
    }
    if to == OPEN_END {
        return Leg::default();
    }
    let Leg { distance, time } = problem.travel.leg(from, to);
    Leg { distance, time: time * vehicle.time_factor }
}

/// It holds for one vehicle type, and for those that `shares_segments` with it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Segment<R: Rules> {
    pub distance: f64,
    pub load: R::Load,
    pub time: R::Time,
    pub(super) sums: R::Sums,
}

impl<R: Rules> Segment<R> {
    /// Leaving a depot.
    #[inline(always)]
    pub fn start(problem: &Problem, vehicle: &VehicleType, depot: Node) -> Self {
        let time = R::Time::at(0.0, || problem.window(depot));
        if !R::GENERAL {
            return Self { time, ..Self::default() };
        }
        Self { time: R::Time::at(0.0, || vehicle.shift).concat(0.0, time), ..Self::default() }
    }

    /// Where a route from `depot` ends, and the segment of arriving there.
    #[inline(always)]
    pub fn end(problem: &Problem, vehicle: &VehicleType, depot: Node) -> (Node, Self) {
        let is_open = R::GENERAL && !vehicle.returns;
        let time = R::Time::at(0.0, || {
            let closes = if is_open { f64::INFINITY } else { problem.window(depot)[1] };
            [0.0, if R::GENERAL { min(closes, vehicle.shift[1]) } else { closes }]
        });
        (if is_open { OPEN_END } else { depot }, Self { time, ..Self::default() })
    }

    /// Serving a customer, or reloading at a depot.
    #[inline(always)]
    pub fn visit(problem: &Problem, vehicle: &VehicleType, node: Node) -> Self {
        if R::GENERAL && node < problem.num_depots() {
            return Self {
                distance: 0.0,
                load: R::Load::reload(),
                time: R::Time::at(vehicle.reload_time, || problem.window(node)),
                sums: R::Sums::keep(|| DaySums {
                    handling: vehicle.reload_time,
                    reloads: 1,
                    ..DaySums::default()
                }),
            };
        }
        let visit = Self {
            distance: 0.0,
            load: R::Load::at(problem, node),
            time: R::Time::at(problem.service_time[node], || problem.window(node)),
            sums: R::Sums::keep(|| DaySums {
                handling: problem.service_time[node],
                customers: 1,
                ..DaySums::default()
            }),
        };
        visit.driven_by(vehicle, node)
    }

    /// This visit to a customer, as another vehicle type makes it.
    #[inline(always)]
    pub fn driven_by(&self, vehicle: &VehicleType, customer: Node) -> Self {
        let barred = || u32::from(!vehicle.may_serve(customer));
        Self { sums: R::Sums::keep(|| DaySums { barred: barred(), ..self.sums.get() }), ..*self }
    }

    /// This stretch, then `leg`, then `next`.
    #[inline(always)]
    pub fn concat(&self, leg: Leg, next: &Self) -> Self {
        Self {
            distance: self.distance + leg.distance + next.distance,
            load: self.load.concat(&next.load),
            time: self.time.concat(leg.time, next.time),
            sums: R::Sums::keep(|| self.sums.get().plus(leg.time, next.sums.get())),
        }
    }

    /// Undoes `concat`, wherever the visit and the driving lay. It holds only where no rule is `ORDERED`.
    #[inline(always)]
    pub fn without(&self, leg: Leg, visit: &Self) -> Self {
        Self {
            distance: self.distance - leg.distance,
            load: R::Load::delivery(self.delivered() - visit.delivered()),
            time: R::Time::at(self.duration() - (leg.time + visit.duration()), || [0.0, f64::INFINITY]),
            sums: R::Sums::keep(|| self.sums.get().minus(leg.time, visit.sums.get())),
        }
    }

    /// In the first measure.
    #[inline(always)]
    pub fn delivered(&self) -> f64 {
        self.load.through_depot().delivered()
    }

    #[inline(always)]
    pub fn duration(&self) -> f64 {
        self.time.timing().duration
    }

    /// The time spent waiting for a window to open.
    #[inline(always)]
    pub fn idle(&self) -> f64 {
        let sums = self.sums.get();
        if R::GENERAL && R::Time::HAS_WINDOWS {
            max(self.duration() - sums.driving - sums.handling, 0.0)
        } else {
            0.0
        }
    }
}

impl VehicleType {
    /// Whether every route has the same segment under both types, so that one can be assessed for the other.
    #[allow(clippy::float_cmp, reason = "any difference counts")]
    pub fn shares_segments(&self, other: &Self) -> bool {
        (self.shift, self.time_factor, self.returns, self.reload_time, &self.barred)
            == (other.shift, other.time_factor, other.returns, other.reload_time, &other.barred)
    }
}
