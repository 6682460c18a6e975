//! Hands very small problems to the enumerator, which misses nothing.

use crate::exact::{Exact, supports};
use crate::hybrid::params::{phase, tiny};
use crate::model::Problem;
use crate::run::{Algorithm, Budget, Control, Found};

/// What enumeration finds, where it is tried. A run of fixed iterations must not depend on the clock,
/// so it makes no timed try.
pub fn enumerate_if_small(problem: &Problem, control: &Control) -> Option<Found> {
    let Budget { seconds, iterations, .. } = control.budget;
    let seconds = match problem.num_customers() {
        _ if problem.num_depots() > tiny::DEPOTS || !supports(problem) => return None,
        ..=tiny::ALWAYS => None,
        ..=tiny::MOSTLY if iterations.is_none() => {
            Some(seconds.map_or(tiny::SECONDS, |limit| tiny::SECONDS.min(limit * phase::COST)))
        }
        _ => return None,
    };
    let own = Control::new(Budget { seconds, iterations: None, ..control.budget }, 0, None);
    let exact = if seconds.is_some() { Exact::default() } else { Exact::brief(problem) };
    let found = exact.search(problem, &[], &own).ok()?;
    // A try that gave up must leave the budget of steps to the search.
    control.count_evaluations(if found.proven { own.evaluations().max(1) } else { 1 });
    Some(found)
}
