//! Turns an algorithm's plans into a front that the model has scored and checked.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::StopCheck;
use crate::model::{Balance, Problem, Route, evaluate, finds_detour_until};
use crate::pareto::Archive;

pub type Front = Archive<Vec<Route>>;

/// Drops plans that break a rule or are dominated, and lists each plan's routes in a fixed order.
/// Call it inside a pool.
pub fn checked_front(problem: &Problem, plans: Vec<Vec<Route>>) -> Front {
    checked_front_until(problem, plans, &|| false)
}

/// As `checked_front`, but once `trusts` says so, the routes are taken to have no detour.
pub(super) fn checked_front_until(problem: &Problem, mut plans: Vec<Vec<Route>>, trusts: StopCheck) -> Front {
    if !problem.allow_detours && !trusts() {
        // Plans of one front share most of their routes.
        let distinct: FxHashSet<&Route> = plans.iter().flatten().collect();
        let is_crooked = |route: &&Route| finds_detour_until(problem, route.depot, &route.stops, trusts);
        let crooked: FxHashSet<Route> = distinct.into_par_iter().filter(is_crooked).cloned().collect();
        plans.retain(|routes| !routes.iter().any(|route| crooked.contains(route)));
    }
    let scored: Vec<_> = plans
        .into_par_iter()
        .filter_map(|mut routes| {
            routes.sort_unstable();
            let evaluation = evaluate(problem, &routes, false);
            evaluation.violations.is_empty().then_some((evaluation.point, routes))
        })
        .collect();
    let mut front: Front = scored.into_iter().collect();
    if problem.balance == Balance::Ignored {
        front.truncate(1);
    }
    front
}
