//! The loop over generations that the three algorithms share.

use super::Individual;
use super::workshop::Workshop;
use crate::model::{Problem, Route};
use crate::pareto::Archive;
use crate::run::{Control, Found};

/// The state of an algorithm between generations.
pub trait Evolving {
    /// Generation 0 makes the first individuals, beside those adopted from `start`.
    /// Returns how many individuals it scored.
    fn advance(&mut self, generation: u64, workshop: &mut Workshop, control: &Control) -> usize;

    /// The individuals that would be the result now. The infeasible and dominated among them are dropped.
    fn result(&self) -> impl Iterator<Item = &Individual>;
}

/// Runs for `generations`, or with none until the time is up. `begin` gets the individuals of `start`.
pub fn evolve<State: Evolving>(
    problem: &Problem,
    start: &[Vec<Route>],
    control: &Control,
    generations: Option<u64>,
    begin: impl FnOnce(Vec<Individual>) -> State,
) -> Found {
    let should_stop = || control.should_stop();
    let mut workshop = Workshop::new(problem, &should_stop);
    let mut state = begin(start.iter().map(|routes| workshop.worker().decoder.adopt(routes)).collect());
    control.count_evaluations(start.len() as u64);
    let last = generations.unwrap_or(u64::MAX);
    for generation in 0..=last {
        control.count_evaluations(state.advance(generation, &mut workshop, control) as u64);
        control.set_progress(generation as f64 / last.max(1) as f64);
        if control.should_stop() {
            break;
        }
        control.report(|| front(&state).map(|individual| individual.point).collect(), || plans(&state));
        if control.stop_requested() {
            break;
        }
    }
    Found { plans: plans(&state), proven: false }
}

fn front(state: &impl Evolving) -> impl Iterator<Item = &Individual> {
    let feasible = state.result().filter(|individual| individual.score.is_feasible());
    let front: Archive<_> = feasible.map(|individual| (individual.score.point, individual)).collect();
    front.into_iter().map(|(_, individual)| individual)
}

fn plans(state: &impl Evolving) -> Vec<Vec<Route>> {
    front(state).map(Individual::routes).collect()
}
