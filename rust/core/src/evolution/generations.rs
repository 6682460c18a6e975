//! The loop over generations that the three algorithms share.

use super::Individual;
use super::memetic::Memetic;
use super::workshop::Workshop;
use crate::Error;
use crate::model::{Problem, Route};
use crate::pareto::Archive;
use crate::run::{Algorithm, Control, Found};

/// The state of an algorithm between generations.
pub trait Evolving {
    /// Generation 0 makes the first individuals, beside those of a warm start.
    /// Returns how many individuals it scored.
    fn advance(&mut self, generation: u64, workshop: &mut Workshop, control: &Control) -> usize;

    /// The individuals that would be the result now. The infeasible and dominated among them are dropped.
    fn result(&self) -> impl Iterator<Item = &Individual>;
}

/// The parameters of an algorithm's selection and archive.
pub trait Evolutionary: Send + Sync {
    /// The state before generation 0, given the individuals of a warm start.
    fn begin(&self, adopted: Vec<Individual>, control: &Control) -> impl Evolving;
}

/// What the three have in common. With neither limit, the time limit ends it.
#[derive(Clone, Copy, Debug)]
pub struct Course {
    pub generations: Option<u64>,
    pub evaluations: Option<u64>,
    pub is_memetic: bool,
}

pub struct Evolution<Settings>(pub Settings, pub Course);

impl<Settings: Evolutionary> Algorithm for Evolution<Settings> {
    fn search(&self, problem: &Problem, start: &[Vec<Route>], control: &Control) -> Result<Found, Error> {
        let Self(settings, course) = self;
        let should_stop = || control.should_stop();
        let [last, allowed] = [course.generations, course.evaluations].map(|most| most.unwrap_or(u64::MAX));
        let memetic = course.is_memetic.then(|| Memetic::new(problem, control, allowed));
        let founders = memetic.as_ref().map_or(Vec::new(), |memetic| memetic.founders(start));
        let mut workshop = Workshop::new(problem, &should_stop);
        workshop.memetic = memetic.as_ref().map(|memetic| (memetic, &founders[..]));
        let adopt = |routes: &Vec<Route>| workshop.worker().decoder.adopt(routes);
        let adopted = if course.is_memetic { founders.clone() } else { start.iter().map(adopt).collect() };
        let mut state = settings.begin(adopted, control);
        control.count_evaluations(if course.is_memetic { 0 } else { start.len() as u64 });
        let of_a_child = memetic.as_ref().map_or(1, |memetic| memetic.steps);
        let children_left = || allowed.saturating_sub(control.evaluations()) / of_a_child;
        for generation in 0..=last {
            workshop.allowance = children_left().try_into().unwrap_or(usize::MAX);
            control.count_evaluations(of_a_child * state.advance(generation, &mut workshop, control) as u64);
            let spent = control.evaluations() as f64 / allowed as f64;
            control.set_progress(spent.max(generation as f64 / last.max(1) as f64));
            if control.should_stop() || children_left() == 0 {
                break;
            }
            control.report(|| front(&state).map(|individual| individual.point).collect(), || plans(&state));
            if control.stop_requested() {
                break;
            }
        }
        Ok(Found::plans(plans(&state)))
    }

    fn removes_detours(&self) -> bool {
        true
    }
}

fn front(state: &impl Evolving) -> impl Iterator<Item = &Individual> {
    let feasible = state.result().filter(|individual| individual.score.is_feasible());
    let front: Archive<_> = feasible.map(|individual| (individual.score.point, individual)).collect();
    front.into_iter().map(|(_, individual)| individual)
}

fn plans(state: &impl Evolving) -> Vec<Vec<Route>> {
    front(state).map(Individual::routes).collect()
}
