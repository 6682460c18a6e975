//! Finds and removes detours. A route has one where a short cut saves distance or time and loses neither:
//! a reversal or a move within one trip, or the dropping of one reload.

mod nearby;
mod scan;
mod table;

use super::{RuleSet, assess_under};
use crate::model::{Node, Problem, Route, TOLERANCE, VehicleType};
use nearby::Survey;
use scan::{Reordering, Scan, Sums, noise};
use table::{FEW_STOPS, Table};

/// A bound on the passes over a route. Within the tolerance, savings could chase each other for ever.
const MAX_PASSES: usize = 1000;

/// A route that takes a forbidden arc has no length to save, and so no detour.
pub fn has_detour(problem: &Problem, route: &Route) -> bool {
    finds_detour_until(problem, route, || false)
}

/// As `has_detour`, but asks before each pass over the stops whether to give up, and has then found none.
pub fn finds_detour_until(problem: &Problem, route: &Route, gives_up: impl Fn() -> bool) -> bool {
    let Some(scan) = Scan::of(problem, &problem.fleet[route.vehicle], route.depot, &route.stops) else {
        return false;
    };
    let mut positions = (0..route.stops.len()).take_while(|_| !gives_up());
    let mut finder = Finder::of(&scan);
    scan.needless_reload().is_some()
        || positions.any(|position| finder.short_cut_at(&scan, position).is_some())
}

#[allow(clippy::large_enum_variant, reason = "there is one at a time, and a box would cost an allocation")]
enum Finder {
    Pairs(Table),
    Neighbours(Survey),
}

impl Finder {
    #[inline]
    fn of(scan: &Scan) -> Self {
        if scan.stops.len() <= FEW_STOPS {
            return Self::Pairs(Table::of(scan));
        }
        let mut survey = Survey::default();
        survey.update(scan);
        Self::Neighbours(survey)
    }

    #[inline]
    fn short_cut_at(&mut self, scan: &Scan, position: usize) -> Option<Reordering> {
        let trip = scan.trip_at(position)?;
        match self {
            Self::Pairs(table) => table.short_cut_at(scan, position, trip),
            Self::Neighbours(survey) => survey.short_cut_at(scan, position, trip),
        }
    }
}

/// Takes short cuts until none is left.
pub fn remove_detours(problem: &Problem, route: &mut Route) {
    remove_detours_until(problem, route, || false);
}

/// As `remove_detours`, but asks before each pass over the stops whether to give up, and then gives `None`.
/// Otherwise it says whether there was a detour.
pub fn remove_detours_until(
    problem: &Problem,
    route: &mut Route,
    mut gives_up: impl FnMut() -> bool,
) -> Option<bool> {
    let (vehicle, mut changed) = (&problem.fleet[route.vehicle], false);
    loop {
        changed |= reorder_until(problem, vehicle, route.depot, &mut route.stops, &mut gives_up)?;
        let reloads = route.stops.contains(&route.depot);
        let scan = reloads.then(|| Scan::of(problem, vehicle, route.depot, &route.stops)).flatten();
        let Some(position) = scan.and_then(|scan| scan.needless_reload()) else { return Some(changed) };
        route.stops.remove(position);
        changed = true;
    }
}

/// As `remove_detours_until`, but drops no reload.
pub fn reorder_until(
    problem: &Problem,
    vehicle: &VehicleType,
    depot: Node,
    stops: &mut [Node],
    mut gives_up: impl FnMut() -> bool,
) -> Option<bool> {
    let Some(scan) = Scan::of(problem, vehicle, depot, stops) else { return Some(false) };
    let (mut finder, Scan { rules, reloads, mut now, .. }) = (Finder::of(&scan), scan);
    // A table judges a plain route by its sums only for their noise, which cannot fall below the tolerance.
    let needs_sums = rules != RuleSet::Plain || noise(now.distance + now.time) > TOLERANCE;
    let (mut position, mut changed, mut unchanged_positions) = (0, false, 0);
    for _ in 0..MAX_PASSES * stops.len() {
        if gives_up() {
            return None;
        }
        let scan = Scan { problem, vehicle, rules, depot, stops, reloads, now };
        if let Some(short_cut) = finder.short_cut_at(&scan, position) {
            short_cut.apply(stops);
            if needs_sums || matches!(finder, Finder::Neighbours(_)) {
                now = Sums::from(&assess_under(rules, problem, vehicle, depot, stops));
            }
            match &mut finder {
                Finder::Pairs(table) => table.follow(short_cut),
                Finder::Neighbours(survey) => {
                    survey.update(&Scan { problem, vehicle, rules, depot, stops, reloads, now });
                }
            }
            (changed, unchanged_positions) = (true, 0);
        } else {
            unchanged_positions += 1;
            if unchanged_positions == stops.len() {
                break;
            }
        }
        position = if position + 1 < stops.len() { position + 1 } else { 0 };
    }
    Some(changed)
}
