//! Looks for a first feasible plan, where the fleet, the windows or the arcs leave few.

use rand::RngExt;

use super::cheapest::anneal_contenders;
use super::depots::DepotRaces;
use super::search::{ANY, Search, Task};
use crate::hybrid::params::feasibility;
use crate::hybrid::state::Scope;

/// Goes on, to the end of the budget if need be, while no plan is feasible. Runs that heed no cost take
/// turns with ordinary ones and with races, since the depots may be at fault.
pub fn look_for_feasible(search: &mut Search, races: &mut DepotRaces) {
    let is_wanting = |search: &Search| search.archives.front.is_empty() && search.pace.is_before(1.0);
    let after = |search: &Search, share: f64| (search.pace.progress() + share).min(1.0);
    while is_wanting(search) {
        anneal_contenders(search, after(search, feasibility::ORDINARY_SHARE));
        if is_wanting(search) {
            mend_rules(search, after(search, feasibility::SHARE));
        }
        if is_wanting(search) && races.sets.len() > 1 {
            races.run(search, after(search, feasibility::RACE_SHARE));
        }
    }
}

/// Anneals the broken rules alone, with every depot open where all may be.
fn mend_rules(search: &mut Search, until: f64) {
    let (problem, lanes) = (search.problem, search.pace.lanes());
    while search.archives.front.is_empty() && search.pace.is_before(until) {
        let base = search.best_for(ANY);
        let scope = Scope::widest(problem, &base);
        let mut tasks = search.tasks(vec![scope; lanes], |search, scope, mut random| {
            let has_closed_arcs = search.space.problem.travel.prohibitive().is_finite();
            let is_coarse = has_closed_arcs != (random.random::<f64>() < feasibility::OTHER_KIND);
            let cooling = if is_coarse { feasibility::COARSE_COOLING } else { feasibility::FINE_COOLING };
            let mut chain = search.chain(&base, scope, ANY, random);
            chain.seek_feasibility();
            Task { chain, cooling: cooling.into() }
        });
        let steps = feasibility::STEPS_PER_CUSTOMER * search.customers();
        search.run(&mut tasks, steps.min(search.pace.steps_until(until) / lanes as f64));
    }
}
