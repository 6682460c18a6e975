//! Proves the complete front by enumerating customer sets and their orders under a rising ceiling on cost.

mod bound;
mod combine;
mod goal;
mod orders;
mod pass;
mod paths;
mod region;
mod sets;
mod table;
#[cfg(test)]
mod tests;

use goal::{Band, Remainder};
use pass::Pass;
use region::Space;
use sets::Sets;

use crate::Error;
use crate::model::{Balance, Problem, Route};
use crate::pareto::Point;
use crate::run::{Algorithm, Control, Found, Front, checked_front};

/// The first band's width, as a share of the least cost of the routes.
const FIRST_WIDTH: f64 = 0.002;
const EFFORT_GROWTH: u64 = 16;

pub struct Exact {
    /// The steps first allowed for the orders of one trip. A pass that needs more is repeated with more.
    first_effort: u64,
    /// The routes held at once. More are taken in slabs of workload.
    max_routes: usize,
}

impl Default for Exact {
    fn default() -> Self {
        Self { first_effort: 4096, max_routes: 2_000_000 }
    }
}

/// Refuses a problem that is too large to enumerate.
pub fn check_size(problem: &Problem) -> Result<(), Error> {
    Sets::of(problem).map(drop)
}

impl Algorithm for Exact {
    fn search(&self, problem: &Problem, start: &[Vec<Route>], control: &Control) -> Result<Found, Error> {
        let sets = Sets::of(problem)?;
        let counts = problem.balance != Balance::Ignored;
        let mut front: Front = checked_front(problem, start.to_vec())
            .into_iter()
            .map(|(point, plan)| (if counts { point } else { Point { imbalance: 0.0, ..point } }, plan))
            .collect();
        control.report(Vec::new, || front.items().to_vec());
        let proven =
            Space::new(problem, sets, control).and_then(|space| self.prove(&space, &mut front)).is_some();
        Ok(Found { plans: front.into_iter().map(|(_, plan)| plan).collect(), proven })
    }
}

impl Exact {
    /// Gives `None` unless `front` ends up complete.
    fn prove(&self, space: &Space, front: &mut Front) -> Option<()> {
        let (control, regions) = (space.control, space.regions());
        if control.should_stop() {
            return None;
        }
        let Some(cheapest) = regions.first().filter(|region| region.bound.cost.is_finite()) else {
            return Some(());
        };
        let (floor, routing) = (cheapest.bound.cost, cheapest.covers[space.sets.everyone].cost);
        let mut width = FIRST_WIDTH * routing;
        let mut band = Band { settled: floor, ceiling: floor + width };
        let (mut effort, mut passes, mut last_evaluations) = (self.first_effort, 0, 0);
        loop {
            let mut pass =
                Pass { space, front, band, effort, max_routes: self.max_routes, left: Remainder::NOTHING };
            regions.iter().try_for_each(|region| pass.search(region))?;
            let left = pass.left;
            if left.cut_short {
                effort = effort.saturating_mul(EFFORT_GROWTH);
            } else if left.next_cost.is_infinite() {
                return Some(());
            } else {
                // Each pass repeats the last, so the band widens faster while the work hardly grows.
                width *= if left.evaluations < 2 * last_evaluations { 2.0 } else { 1.2 };
                if width <= 0.0 {
                    width = FIRST_WIDTH * (left.next_cost - floor);
                }
                band = Band { settled: left.next_cost, ceiling: left.next_cost + width };
                last_evaluations = left.evaluations;
            }
            passes += u64::from(!front.is_empty());
            let known = front.points().iter().filter(|point| point.cost < band.settled).count();
            let by_passes = control.budget.iterations.map_or(0.0, |limit| passes as f64 / limit as f64);
            control.set_progress(by_passes.max(known as f64 / (front.len() + 1) as f64));
            if control.should_stop() || control.budget.iterations.is_some_and(|limit| passes >= limit) {
                return None;
            }
        }
    }
}
