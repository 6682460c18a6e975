//! Removes detours, and remembers the routes that have none. A cool chain meets the same routes again and again.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::eval::remove_detours_until;
use crate::hybrid::params::{near, size};
use crate::model::{Problem, Route};

/// Each route has one slot, by its hash, and takes it from any other.
#[derive(Default)]
pub struct StraightRoutes(Vec<Route>);

impl StraightRoutes {
    /// Says whether that was finished. A short route is done too soon to be worth a look at the clock.
    pub fn straighten(&mut self, problem: &Problem, route: &mut Route, gives_up: impl Fn() -> bool) -> bool {
        let slot = |route: &Route| FxBuildHasher.hash_one(&route.stops) as usize % size::REMEMBERED_ROUTES;
        self.0.resize_with(size::REMEMBERED_ROUTES, Route::default);
        if route.stops.is_empty() || self.0[slot(route)] == *route {
            return true;
        }
        let (is_long, mut asked) = (route.stops.len() > near::LISTED, 0_usize);
        let is_late = || {
            asked += 1;
            is_long && asked.is_multiple_of(near::LISTED) && gives_up()
        };
        let is_done = remove_detours_until(problem, route, is_late).is_some();
        if is_done {
            let known = &mut self.0[slot(route)];
            (known.depot, known.vehicle) = (route.depot, route.vehicle);
            known.stops.clone_from(&route.stops);
        }
        is_done
    }
}
