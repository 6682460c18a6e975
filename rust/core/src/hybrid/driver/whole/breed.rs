//! Crosses the plans that long runs ended with. Each has parts that the others got wrong, and where routes
//! are long, set partitioning seldom finds whole routes that fit together.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::cheapest::keeping_count;
use super::race::surroundings;
use super::search::{ANY, Search, Task};
use crate::hybrid::params::breed;
use crate::hybrid::state::depots_of;
use crate::model::{Node, Problem, Route, fits, unflatten};
use crate::run::Random;

/// Feasible plans with their costs, no two of one cost.
#[derive(Default)]
pub struct Population(Vec<(f64, Vec<Route>)>);

impl Population {
    /// The best plan that a task has met, unless one of that cost is held.
    fn newcomer(&self, problem: &Problem, task: &Task) -> Option<(f64, Vec<Route>)> {
        let (point, plan) = task.chain.found.points().first().zip(task.chain.found.items().first())?;
        let is_new = self.0.iter().all(|&(cost, _)| !(fits(cost, point.cost) && fits(point.cost, cost)));
        is_new.then(|| (point.cost, unflatten(problem, plan)))
    }

    pub fn admit(&mut self, problem: &Problem, tasks: &[Task]) {
        for task in tasks {
            self.0.extend(self.newcomer(problem, task));
        }
    }

    /// Gives short, cool runs to children, each of which may take its mother's place.
    /// It ends early where they have long stopped doing so.
    pub fn breed(mut self, search: &mut Search, until: f64) {
        let (problem, mut random) = (search.problem, search.pace.random());
        self.0.sort_by(|a, b| a.0.total_cmp(&b.0));
        let depots = depots_of(&search.best_for(ANY));
        self.0.retain(|(_, routes)| routes.len() > 1 && depots_of(routes) == depots);
        self.0.truncate(breed::POPULATION);
        let (size, lanes, mut fruitless) = (self.0.len(), search.pace.lanes(), 0);
        let steps = breed::STEPS_PER_CUSTOMER * search.customers().min(breed::AFFECTED);
        while size > 1 && fruitless < breed::PATIENCE * size && search.pace.is_before(until) {
            let couple = |_| {
                let mother = random.random_range(0..size).min(random.random_range(0..size));
                (mother, (mother + random.random_range(1..size)) % size)
            };
            let couples: Vec<(usize, usize)> = (0..lanes).map(couple).collect();
            let mut tasks = search.tasks(couples.clone(), |search, (mother, father), mut random| {
                let (routes, unsettled) = cross(problem, &self.0[mother].1, &self.0[father].1, &mut random);
                let mut chain = search.chain(&routes, keeping_count(search, &self.0[mother].1), ANY, random);
                chain.focus_on(surroundings(search, &unsettled));
                Task { chain, cooling: breed::COOLING.into() }
            });
            search.run(&mut tasks, steps);
            fruitless += lanes;
            for (task, (mother, _)) in tasks.iter().zip(couples) {
                if let Some(child) = self.newcomer(problem, task).filter(|child| child.0 < self.0[mother].0) {
                    (self.0[mother], fruitless) = (child, 0);
                }
            }
            self.0.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
    }
}

/// Selective route exchange (Nagata & Kobayashi 2010): some routes of the father that lie together take the place
/// of the mother's that are most like them. Also gives the customers that are left out or taken from other routes.
fn cross(
    problem: &Problem,
    mother: &[Route],
    father: &[Route],
    random: &mut Random,
) -> (Vec<Route>, Vec<Node>) {
    let mut given: Vec<&Route> = father.iter().filter(|route| !mother.contains(route)).collect();
    let Some(&seed) = given.choose(random).and_then(|route| route.stops.choose(random)) else {
        return (mother.to_vec(), Vec::new());
    };
    given.sort_by_cached_key(|route| {
        route.customers().map(|stop| problem.travel.apart(seed, stop).to_bits()).min()
    });
    given.truncate(random.random_range(1..=given.len().div_ceil(2).min(breed::MOST_ROUTES)));
    let mut is_given = vec![false; problem.num_nodes()];
    given.iter().flat_map(|route| route.customers()).for_each(|stop| is_given[stop] = true);

    let mut kept = mother.to_vec();
    kept.sort_by_cached_key(|route| {
        (route.customers().filter(|&stop| is_given[stop]).count() as f64 / route.stops.len() as f64).to_bits()
    });
    let dropped = kept.split_off(kept.len().saturating_sub(given.len()));
    let left_out = dropped.iter().flat_map(Route::customers).filter(|&stop| !is_given[stop]);
    let taken = kept.iter().flat_map(Route::customers).filter(|&stop| is_given[stop]);
    let unsettled = left_out.chain(taken).collect();
    for route in &mut kept {
        route.stops.retain(|&stop| !is_given[stop]);
    }
    kept.retain(|route| route.customers().next().is_some());
    (kept.into_iter().chain(given.into_iter().cloned()).collect(), unsettled)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{SEEDS, Setting, random, random_plan, random_problem};

    #[test]
    fn a_child_has_a_route_of_its_father_and_no_customer_twice_or_lost() {
        for seed in SEEDS {
            let problem = random_problem(seed, Setting::Paper, 24);
            let (mother, father) = (random_plan(&problem, seed), random_plan(&problem, seed + 100));
            let (child, unsettled) = cross(&problem, &mother, &father, &mut random(seed));
            assert!(child.iter().any(|route| father.contains(route)));
            for customer in problem.customers() {
                let visits = child.iter().flat_map(Route::customers).filter(|&stop| stop == customer).count();
                assert!(visits == 1 || visits == 0 && unsettled.contains(&customer));
            }
        }
    }
}
