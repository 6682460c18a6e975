//! A plan laid out in two buffers, which serve one decoding after another.

use std::ops::Range;

use super::chromosome::{Gene, nodes};
use crate::model::{Node, Route, RouteSums};

#[derive(Clone, Copy, Debug)]
pub struct Trip {
    pub depot: Node,
    pub start: usize,
    pub end: usize,
    pub sums: RouteSums,
}

impl Trip {
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The stops of all trips, one trip after another. Empty where they are just the tour.
    pub stops: Vec<Node>,
    pub trips: Vec<Trip>,
    /// The trips are those of `split_by_load`.
    pub is_by_load: bool,
}

impl Layout {
    pub fn clear(&mut self) {
        self.stops.clear();
        self.trips.clear();
        self.is_by_load = false;
    }

    pub fn copy(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        self.trips.clone_from(&other.trips);
        self.is_by_load = other.is_by_load;
    }

    #[inline]
    pub fn push(&mut self, depot: Node, stops: impl IntoIterator<Item = Node>, sums: RouteSums) {
        let start = self.stops.len();
        self.stops.extend(stops);
        self.trips.push(Trip { depot, start, end: self.stops.len(), sums });
    }

    /// Puts a customer into a trip, before the stop at `place` in it.
    pub fn insert(&mut self, trip: usize, place: usize, customer: Node, sums: RouteSums) {
        self.stops.insert(self.trips[trip].start + place, customer);
        self.trips[trip].end += 1;
        self.trips[trip].sums = sums;
        for later in &mut self.trips[trip + 1..] {
            (later.start, later.end) = (later.start + 1, later.end + 1);
        }
    }

    pub fn routes(&self, tour: &[Gene]) -> Vec<Route> {
        let stops = |span: Range<usize>| {
            if self.stops.is_empty() { nodes(&tour[span]).collect() } else { self.stops[span].to_vec() }
        };
        self.trips.iter().map(|trip| Route { depot: trip.depot, stops: stops(trip.span()) }).collect()
    }
}
