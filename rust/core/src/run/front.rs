//! Turns an algorithm's plans into a front that the model has scored and checked.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::model::{Balance, Problem, Route, evaluate};
use crate::pareto::Archive;

pub type Front = Archive<Vec<Route>>;

/// Drops plans that break a rule or are dominated, and lists each plan's routes in a fixed order.
/// Call it inside a pool.
pub fn checked_front(problem: &Problem, mut plans: Vec<Vec<Route>>) -> Front {
    // Plans of one front share most of their routes.
    let distinct: FxHashSet<&Route> = plans.iter().flatten().collect();
    let with_detour: FxHashSet<Route> =
        distinct.into_par_iter().filter(|route| route.breaks_detour_rule(problem)).cloned().collect();
    plans.retain(|routes| !routes.iter().any(|route| with_detour.contains(route)));
    scored_front(problem, plans)
}

/// As `checked_front`, for plans known to have no forbidden detour.
pub(super) fn scored_front(problem: &Problem, plans: Vec<Vec<Route>>) -> Front {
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
