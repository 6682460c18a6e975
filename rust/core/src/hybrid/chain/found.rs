//! Makes the plans that a chain has met fit to be returned.

use std::sync::Arc;

use super::straight::StraightRoutes;
use crate::eval::evaluate;
use crate::model::{Node, Problem, Route, unflatten};
use crate::pareto::Point;

/// A plan as `model::flatten` gives it.
pub type FlatPlan = Arc<[Node]>;

/// Each plan without forbidden detours, and with its true objectives. Those not done in time are left out.
pub fn finished<'a>(
    problem: &Problem,
    plans: impl IntoIterator<Item = &'a FlatPlan>,
    gives_up: impl Fn() -> bool,
) -> Vec<(Point, Vec<Route>)> {
    let mut straight = StraightRoutes::default();
    let finish = |plan: &FlatPlan| {
        let mut routes = unflatten(problem, plan);
        let is_done = problem.allow_detours
            || routes.iter_mut().all(|route| straight.straighten(problem, route, &gives_up));
        let evaluation = is_done.then(|| evaluate(problem, &routes, false))?;
        evaluation.violations.is_empty().then_some((evaluation.point, routes))
    };
    plans.into_iter().filter_map(finish).collect()
}
