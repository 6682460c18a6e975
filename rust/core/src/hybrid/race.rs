//! Races structures against each other: all get a short run, and the better ones longer runs.

use super::anneal::{Fleet, Heat};
use super::depots::{DepotSet, relocate};
use super::search::{Search, Task};
use crate::model::{Node, Route};

/// Of those that run in a stage, one in this many goes on, for this many times the steps.
const NARROWING: f64 = 2.5;

/// A structure to try. Without a number of routes, the chain chooses.
pub struct Entrant {
    pub depots: DepotSet,
    pub routes: Option<usize>,
}

/// Builds each entrant from `base` and races them toward a target imbalance, in about `steps` in all.
/// With `local`, only the neighbourhood of what changed is worked on.
pub fn race(
    search: &mut Search,
    base: &[Route],
    entrants: Vec<Entrant>,
    target: f64,
    steps: f64,
    local: bool,
) {
    let heat = Heat(knob!("RT0", 0.5), knob!("RT1", 0.03));
    let mut tasks = search.tasks(entrants, |search, entrant, random| {
        let (routes, unsettled) = relocate(&search.estimate, base, &entrant.depots);
        let mut fleet =
            Fleet { required: entrant.depots.clone(), ..Fleet::at(search.problem, entrant.depots) };
        if let Some(routes) = entrant.routes {
            (fleet.min_routes, fleet.max_routes) = (routes, routes);
        }
        let mut chain = search.chain(&routes, fleet, target, random);
        if local {
            chain.focus = surroundings(search, &unsettled);
        }
        Task { chain, heat }
    });
    let stages = ((tasks.len() as f64 / 2.0).ln() / NARROWING.ln()).round().max(0.0) + 1.0;
    for _ in 0..stages as usize {
        let each = steps / stages / tasks.len() as f64;
        search.run(&mut tasks, each);
        let outlook = |task: &Task| {
            let found = search
                .memory
                .nearest(&task.chain.found, target)
                .map_or(f64::INFINITY, |(outlook, _)| outlook);
            if target.is_finite() && found.is_finite() {
                found
            } else {
                found.min(task.chain.merit())
                    + if target.is_finite() { search.memory.cost_at(target) } else { 0.0 }
            }
        };
        let mut ranked: Vec<_> = tasks.into_iter().map(|task| (outlook(&task), task)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        if knob!("LOG", 0.0) > 0.0 {
            eprintln!(
                "{:.3} race {target:.1} n={} each {each:.0} {:?}",
                search.pace.progress(),
                ranked.len(),
                ranked
                    .iter()
                    .take(4)
                    .map(|(v, t)| (v.round(), t.chain.fleet.depots.clone(), t.chain.focus.len()))
                    .collect::<Vec<_>>()
            );
        }
        let survivors = (ranked.len() as f64 / NARROWING / 2.0).round().max(1.0) as usize * 2;
        tasks = ranked.into_iter().take(survivors).map(|(_, task)| task).collect();
        if !search.pace.is_before(1.0) {
            break;
        }
    }
}

fn surroundings(search: &Search, customers: &[Node]) -> Vec<Node> {
    let near = customers.iter().flat_map(|&customer| search.space.neighbours(customer).iter().take(10));
    let mut all: Vec<Node> = near.map(|&other| other as Node).chain(customers.iter().copied()).collect();
    all.sort_unstable();
    all.dedup();
    all
}
