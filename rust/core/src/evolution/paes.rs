//! The (1+1) Pareto archived evolution strategy (Knowles & Corne 1999).

use rand::RngExt;

use super::Individual;
use super::generations::{Evolutionary, Evolving};
use super::stop_poll::Stopped;
use super::workshop::{Worker, Workshop};
use crate::pareto::{Archive, Grid, Point};
use crate::run::{Control, Random, task_random};

/// The paper counts generations of a strategy that has none. Its error ratios imply this many steps in each.
const STEPS_PER_GENERATION: usize = 100;
/// Memetic mutants are made so many at a time, so that threads can share the work.
const BROOD: usize = 10;

#[derive(Clone, Copy, Debug)]
pub struct Paes {
    /// At least 2.
    pub archive: usize,
    /// The grid's divisions along each objective.
    pub grids: usize,
}

impl Evolutionary for Paes {
    fn begin(&self, adopted: Vec<Individual>, control: &Control) -> impl Evolving {
        let (mut climber, random) = (Climber::new(*self), &mut control.random(0, 1));
        for individual in adopted {
            climber.mutant = individual;
            climber.judge(random);
        }
        climber
    }
}

struct Climber {
    settings: Paes,
    current: Option<Individual>,
    mutant: Individual,
    archive: Archive<Individual>,
}

impl Climber {
    fn new(settings: Paes) -> Self {
        Self { settings, current: None, mutant: Individual::default(), archive: Archive::default() }
    }

    fn step(&mut self, worker: &mut Worker, random: &mut Random) -> Result<(), Stopped> {
        match &self.current {
            Some(current) => worker.breed(&mut self.mutant, current, None, true, random)?,
            None => worker.spawn(&mut self.mutant, random)?,
        }
        self.judge(random);
        Ok(())
    }

    /// A brood's mutants have one parent, and are judged in turn.
    fn step_in_broods(&mut self, steps: usize, workshop: &mut Workshop, random: &mut Random) -> usize {
        let mut made = 0;
        while let Some(current) = self.current.as_ref().filter(|_| made < steps) {
            let (mut brood, seed) = (vec![Individual::default(); BROOD.min(steps - made)], random.random());
            let finished = workshop.run(&mut brood, 1, |worker, index, mutant| {
                worker.breed(&mut mutant[0], current, None, true, &mut task_random(seed, 0, index as u64))
            });
            made += finished;
            for mutant in brood.drain(..finished) {
                self.mutant = mutant;
                self.judge(random);
            }
            if !brood.is_empty() {
                break;
            }
        }
        made
    }

    /// Archives the mutant, and makes it the current solution, as far as it deserves either.
    fn judge(&mut self, random: &mut Random) {
        let (new, old) = (self.mutant.score, self.current.as_ref().map(|current| current.score));
        if old.is_some_and(|old| old.dominates(new)) {
            return;
        }
        let held = self.archive.len();
        let is_admitted = new.is_feasible() && self.archive.offer(new.point, || self.mutant.clone());
        let beats_a_member = is_admitted && self.archive.len() <= held;
        if self.archive.len() > self.settings.archive {
            self.archive.remove(self.victim(new.point, random));
        }
        let grid = Grid::over(self.archive.points(), self.settings.grids);
        // Accepting an equal lets the search cross a plateau.
        let is_accepted = old.is_none_or(|old| {
            let is_no_worse = !new.is_feasible() || new == old || new.dominates(old);
            is_no_worse
                || beats_a_member
                || (is_admitted && grid.squeeze(new.point) < grid.squeeze(old.point))
        });
        if is_accepted {
            std::mem::swap(self.current.get_or_insert_default(), &mut self.mutant);
        }
    }

    /// Who leaves an overfull archive: one from the most crowded cell, if that was more crowded than
    /// the newcomer's, and else the newcomer. One that extends the front always stays.
    fn victim(&self, newcomer: Point, random: &mut Random) -> usize {
        let points = self.archive.points();
        let grid = Grid::over(points, self.settings.grids);
        let position = points.partition_point(|held| held.cost < newcomer.cost);
        let rival = if position == 0 || position == points.len() - 1 {
            grid.most_crowded(None, random)
        } else {
            let rival = grid.most_crowded(Some(grid.cell(newcomer)), random);
            rival.filter(|&rival| grid.squeeze(points[rival]) >= grid.squeeze(newcomer))
        };
        rival.unwrap_or(position)
    }
}

impl Evolving for Climber {
    fn advance(&mut self, generation: u64, workshop: &mut Workshop, control: &Control) -> usize {
        let steps = if generation == 0 { usize::from(self.current.is_none()) } else { STEPS_PER_GENERATION };
        let steps = steps.min(workshop.allowance);
        let random = &mut control.random(generation, 0);
        if workshop.memetic.is_some() {
            return self.step_in_broods(steps, workshop, random);
        }
        let worker = workshop.worker();
        (0..steps).take_while(|_| self.step(worker, random).is_ok()).count()
    }

    fn result(&self) -> impl Iterator<Item = &Individual> {
        self.archive.items().iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cost of the current solution and those in the archive, after meeting feasible mutants in turn.
    fn after(archive: usize, mutants: &[(u8, u8)]) -> (u8, Vec<u8>) {
        let mut climber = Climber::new(Paes { archive, grids: 2 });
        for &(cost, imbalance) in mutants {
            climber.mutant.score.point = Point { cost: cost.into(), imbalance: imbalance.into() };
            climber.judge(&mut task_random(0, 0, 0));
        }
        let costs = climber.archive.points().iter().map(|point| point.cost as u8).collect();
        (climber.current.unwrap().score.point.cost as u8, costs)
    }

    #[test]
    fn dominance_decides_first() {
        assert_eq!(after(9, &[(5, 5), (6, 6)]), (5, vec![5]));
        assert_eq!(after(9, &[(5, 5), (4, 4)]), (4, vec![4]));
        assert_eq!(after(9, &[(0, 20), (20, 0), (21, 1)]), (0, vec![0, 20]));
        assert_eq!(after(9, &[(0, 20), (20, 0), (19, 0)]), (19, vec![0, 19]));
    }

    #[test]
    fn then_the_less_crowded_cell_wins() {
        let crowd = [(0, 20), (20, 0), (1, 19), (2, 18)];
        assert_eq!(after(9, &crowd), (0, vec![0, 1, 2, 20]));
        assert_eq!(after(3, &crowd), (0, vec![0, 1, 20]));
        assert_eq!(after(3, &[(0, 20), (20, 0), (1, 19), (18, 2)]), (0, vec![0, 18, 20]));
        assert_eq!(after(9, &[&crowd[..], &[(18, 2)]].concat()), (18, vec![0, 1, 2, 18, 20]));
    }
}
