//! The Pareto envelope-based selection algorithm (Corne, Knowles & Oates 2000).

use rand::RngExt;

use super::Individual;
use super::generations::{Evolutionary, Evolving};
use super::workshop::Workshop;
use crate::pareto::{Archive, Grid};
use crate::run::{Control, Random};

#[derive(Clone, Copy, Debug)]
pub struct Pesa {
    /// The size of the internal population.
    pub population: usize,
    /// The chance that a child has two parents. Every child is mutated.
    pub crossover: f64,
    /// The grid's divisions along each objective.
    pub grids: usize,
    /// The size of the external population; at least 2.
    pub archive: usize,
}

impl Evolutionary for Pesa {
    fn begin(&self, adopted: Vec<Individual>, _: &Control) -> impl Evolving {
        Populations::new(*self, adopted)
    }
}

struct Populations {
    settings: Pesa,
    internal: Vec<Individual>,
    external: Archive<Individual>,
    /// The individual nearest to feasible. It is the one parent while the archive is empty.
    stand_in: Option<Individual>,
    squeezes: Vec<usize>,
}

impl Populations {
    fn new(settings: Pesa, internal: Vec<Individual>) -> Self {
        Self { settings, internal, external: Archive::default(), stand_in: None, squeezes: Vec::new() }
    }

    fn breed(&mut self, generation: u64, workshop: &mut Workshop, control: &Control) -> usize {
        let parents = if self.external.is_empty() { self.stand_in.as_slice() } else { self.external.items() };
        let tournament = |random: &mut Random| &parents[less_squeezed(&self.squeezes, random)];
        workshop.run(&mut self.internal[..self.settings.population], 1, |worker, index, child| {
            let random = &mut control.random(generation, index as u64);
            let head = tournament(random);
            let crosses = random.random_bool(self.settings.crossover);
            let crossing = crosses.then(|| (tournament(random), worker.draw_cut(random)));
            worker.breed(&mut child[0], head, crossing, true, random)
        })
    }

    /// Moves the non-dominated among the first `count` of the internal population into the archive.
    fn incorporate(&mut self, count: usize, random: &mut Random) {
        let (Pesa { grids, archive, .. }, members) = (self.settings, &self.internal[..count]);
        let is_new =
            |member: &&Individual| member.score.is_feasible() && self.external.admits(member.score.point);
        let best: Archive<_> =
            members.iter().filter(is_new).map(|member| (member.score.point, member)).collect();
        for (point, member) in best {
            self.external.offer(point, || member.clone());
            if self.external.len() > archive
                && let Some(victim) = Grid::over(self.external.points(), grids).most_crowded(None, random)
            {
                self.external.remove(victim);
            }
        }
        self.squeezes.clear();
        if self.external.is_empty() {
            // Of equals a child wins, so that the search can drift across a plateau.
            let rivals = members.iter().chain(&self.stand_in);
            self.stand_in = rivals.min_by(|a, b| a.score.breach.total_cmp(&b.score.breach)).cloned();
            self.squeezes.push(1);
        } else {
            let grid = Grid::over(self.external.points(), grids);
            self.squeezes.extend(self.external.points().iter().map(|&point| grid.squeeze(point)));
        }
    }
}

/// A binary tournament that the smaller squeeze factor wins.
fn less_squeezed(squeezes: &[usize], random: &mut Random) -> usize {
    let [first, second] = [(); 2].map(|()| random.random_range(0..squeezes.len()));
    if squeezes[second] < squeezes[first] { second } else { first }
}

impl Evolving for Populations {
    fn advance(&mut self, generation: u64, workshop: &mut Workshop, control: &Control) -> usize {
        let (adopted, made) = if generation == 0 {
            let adopted = self.internal.len();
            self.internal.resize_with(adopted.max(self.settings.population), Individual::default);
            let made = workshop.run(&mut self.internal[adopted..], 1, |worker, index, child| {
                worker.spawn(&mut child[0], &mut control.random(0, index as u64))
            });
            (adopted, made)
        } else {
            (0, self.breed(generation, workshop, control))
        };
        self.incorporate(adopted + made, &mut control.random(generation, u64::MAX));
        made
    }

    fn result(&self) -> impl Iterator<Item = &Individual> {
        self.external.items().iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::Point;
    use crate::run::task_random;

    #[test]
    fn the_most_squeezed_leaves_the_archive_and_the_least_is_chosen_most() {
        let member = |(cost, imbalance)| {
            let mut member = Individual::default();
            member.score.point = Point { cost, imbalance };
            member
        };
        let members = [(0.0, 30.0), (1.0, 29.0), (2.0, 28.0), (15.0, 15.0), (16.0, 16.0), (30.0, 0.0)];
        let settings = Pesa { population: 6, crossover: 0.0, grids: 3, archive: 4 };
        let (mut state, random) =
            (Populations::new(settings, members.map(member).into()), &mut task_random(0, 0, 0));
        state.incorporate(6, random);
        assert_eq!(state.squeezes, [2, 2, 1, 1]);
        // A squeezed member wins only against another: one tournament in four.
        let squeezed_wins = (0..4000).filter(|_| less_squeezed(&state.squeezes, random) < 2).count();
        assert!((900..1100).contains(&squeezed_wins));
    }
}
