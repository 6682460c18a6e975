//! Remembers routes that have no detour. A cool chain meets the same routes again and again.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::hybrid::params::size;
use crate::model::Route;

/// Each route has one slot, by its hash, and takes it from any other.
#[derive(Default)]
pub struct StraightRoutes(Vec<Route>);

fn slot(route: &Route) -> usize {
    FxBuildHasher.hash_one(&route.stops) as usize % size::REMEMBERED_ROUTES
}

impl StraightRoutes {
    pub fn contains(&self, route: &Route) -> bool {
        self.0.get(slot(route)) == Some(route)
    }

    pub fn insert(&mut self, route: &Route) {
        self.0.resize_with(size::REMEMBERED_ROUTES, Route::default);
        let own = &mut self.0[slot(route)];
        (own.depot, own.vehicle) = (route.depot, route.vehicle);
        own.stops.clone_from(&route.stops);
    }
}
