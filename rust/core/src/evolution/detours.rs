//! Removes the detours of decoded routes, remembering the results: children share most routes with parents.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::layout::Layout;
use super::pace::{Pace, Stopped};
use crate::model::{Node, Problem, RouteSums, remove_detours_until};

/// The memory holds routes of about this many stops in all.
const REMEMBERED_STOPS: usize = 1 << 18;

#[derive(Clone, Default)]
struct Memory {
    depot: Node,
    before: Vec<Node>,
    after: Vec<Node>,
    sums: RouteSums,
}

/// What it remembers changes no result, only the time taken.
#[derive(Default)]
pub struct Straightener {
    slots: Vec<Memory>,
}

impl Straightener {
    /// Starts to remember. That costs more than it saves where only a few chromosomes are decoded.
    pub fn remember(&mut self, problem: &Problem) {
        if self.slots.is_empty() && !problem.allow_detours {
            let stops = problem.num_customers().div_ceil(problem.fewest_routes().max(1));
            let slots = (REMEMBERED_STOPS / stops.max(16)).clamp(1, 64 * problem.num_customers());
            self.slots.resize(slots, Memory::default());
        }
    }

    pub fn straighten(
        &mut self,
        problem: &Problem,
        layout: &mut Layout,
        pace: &mut Pace,
    ) -> Result<(), Stopped> {
        for trip in layout.trips.iter_mut().filter(|trip| trip.span().len() > 1) {
            let stops = &mut layout.stops[trip.span()];
            let slot = (FxBuildHasher.hash_one((trip.depot, &*stops)) as usize).checked_rem(self.slots.len());
            let Some(memory) = slot.map(|slot| &mut self.slots[slot]) else {
                trip.sums = shorten(problem, trip.depot, stops, pace)?;
                continue;
            };
            if memory.depot != trip.depot || memory.before != stops {
                // Cleared first, so that work given up leaves no false memory.
                memory.before.clear();
                memory.after.clear();
                memory.after.extend_from_slice(stops);
                memory.sums = shorten(problem, trip.depot, &mut memory.after, pace)?;
                memory.depot = trip.depot;
                memory.before.extend_from_slice(stops);
            }
            stops.copy_from_slice(&memory.after);
            trip.sums = memory.sums;
        }
        Ok(())
    }
}

fn shorten(
    problem: &Problem,
    depot: Node,
    stops: &mut [Node],
    pace: &mut Pace,
) -> Result<RouteSums, Stopped> {
    let effort = 4 * stops.len();
    remove_detours_until(problem, depot, stops, || pace.spend(effort).is_err()).ok_or(Stopped)?;
    Ok(RouteSums::of(problem, depot, stops))
}
