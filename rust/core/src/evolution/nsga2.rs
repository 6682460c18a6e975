//! NSGA-II (Deb, Pratap, Agarwal & Meyarivan 2002).

use rand::RngExt;

use super::Individual;
use super::generations::{Evolutionary, Evolving};
use super::workshop::Workshop;
use crate::pareto::{Fronts, Score, crowding_distances};
use crate::run::{Control, Random};

#[derive(Clone, Copy, Debug)]
pub struct Nsga2 {
    pub population: usize,
    /// The chance that a pair of parents is crossed.
    pub crossover: f64,
    /// The chance that a child is mutated.
    pub mutation: f64,
}

impl Evolutionary for Nsga2 {
    fn begin(&self, adopted: Vec<Individual>, _: &Control) -> impl Evolving {
        Population::new(*self, adopted)
    }
}

/// A member's place in the crowded comparison: the lower front wins, then the greater distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Standing {
    rank: usize,
    /// The bits of a distance, inverted so that the greater comes first.
    closeness: u64,
}

struct Population {
    settings: Nsga2,
    /// The parents, then the children, whose places the losers of the last generation hold.
    members: Vec<Individual>,
    /// How many members the last sort merged.
    merged: usize,
    /// The parents' standings, each with its member's position.
    parents: Vec<(Standing, usize)>,
    scores: Vec<Score>,
    fronts: Fronts,
    survives: Vec<bool>,
}

impl Population {
    fn new(settings: Nsga2, members: Vec<Individual>) -> Self {
        let (parents, scores, survives) = Default::default();
        Self {
            settings,
            merged: members.len(),
            members,
            parents,
            scores,
            fronts: Fronts::default(),
            survives,
        }
    }

    fn spawn(&mut self, workshop: &mut Workshop, control: &Control) -> usize {
        let (adopted, size) = (self.members.len(), self.settings.population);
        self.members.resize_with(adopted.max(2 * size), Individual::default);
        let made = workshop.run(&mut self.members[adopted..size.max(adopted)], 1, |worker, index, child| {
            worker.spawn(&mut child[0], &mut control.random(0, index as u64))
        });
        self.merged = adopted + made;
        made
    }

    fn breed(&mut self, generation: u64, workshop: &mut Workshop, control: &Control) -> usize {
        let Nsga2 { population, crossover, mutation, .. } = self.settings;
        let (parents, children) = self.members.split_at_mut(self.parents.len());
        let tournament = |random: &mut Random| {
            let [first, second] = [(); 2].map(|()| self.parents[random.random_range(0..parents.len())]);
            &parents[if second.0 < first.0 { second.1 } else { first.1 }]
        };
        let made = workshop.run(&mut children[..population], 2, |worker, pair, twins| {
            let random = &mut control.random(generation, pair as u64);
            let (mother, father) = (tournament(random), tournament(random));
            let cut = random.random_bool(crossover).then(|| worker.draw_cut(random));
            for (child, (head, rest)) in twins.iter_mut().zip([(mother, father), (father, mother)]) {
                let mutates = random.random_bool(mutation);
                worker.breed(child, head, cut.map(|cut| (rest, cut)), mutates, random)?;
            }
            Ok(())
        });
        self.merged = parents.len() + made;
        made
    }

    /// Takes whole fronts while they fit, then the least crowded of the next.
    fn select(&mut self) {
        let size = self.settings.population;
        self.scores.clear();
        self.scores.extend(self.members[..self.merged].iter().map(|member| member.score));
        self.fronts.sort(&self.scores);
        self.parents.clear();
        for (rank, front) in self.fronts.iter().enumerate() {
            let taken = self.parents.len();
            let standing = |distance: f64| Standing { rank, closeness: !distance.to_bits() };
            self.parents
                .extend(crowding_distances(&self.scores, front).map(standing).zip(front.iter().copied()));
            if self.parents.len() >= size {
                // Of equals the children win, so that the search can drift across a plateau.
                self.parents[taken..]
                    .select_nth_unstable_by_key(size - taken - 1, |&(standing, at)| (standing, !at));
                self.parents.truncate(size);
                break;
            }
        }
    }

    /// Moves the selected members to the front, each into a loser's place.
    fn gather(&mut self) {
        let count = self.parents.len();
        self.survives.clear();
        self.survives.resize(self.merged, false);
        self.parents.iter().for_each(|&(_, position)| self.survives[position] = true);
        let vacancies = (0..count).filter(|&position| !self.survives[position]);
        let movers = self.parents.iter_mut().map(|(_, position)| position).filter(|at| **at >= count);
        for (position, vacancy) in movers.zip(vacancies) {
            self.members.swap(std::mem::replace(position, vacancy), vacancy);
        }
    }
}

impl Evolving for Population {
    fn advance(&mut self, generation: u64, workshop: &mut Workshop, control: &Control) -> usize {
        let made = if generation == 0 {
            self.spawn(workshop, control)
        } else {
            self.breed(generation, workshop, control)
        };
        self.select();
        self.gather();
        made
    }

    fn result(&self) -> impl Iterator<Item = &Individual> {
        self.members[..self.merged].iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::Point;

    /// The costs of the survivors among members given as cost, imbalance and breach.
    fn survivors(population: usize, members: &[[u8; 3]]) -> Vec<u8> {
        let member = |values: &[u8; 3]| {
            let ([cost, imbalance, breach], mut member) = (values.map(f64::from), Individual::default());
            member.score = Score { point: Point { cost, imbalance }, breach };
            member
        };
        let settings = Nsga2 { population, crossover: 0.0, mutation: 0.0 };
        let mut state = Population::new(settings, members.iter().map(member).collect());
        state.select();
        state.gather();
        let mut costs: Vec<u8> =
            state.members[..population].iter().map(|m| m.score.point.cost as u8).collect();
        costs.sort_unstable();
        costs
    }

    #[test]
    fn survival_goes_by_feasibility_then_front_then_crowding() {
        let members = [[0, 0, 2], [20, 20, 0], [1, 1, 1], [3, 8, 0], [2, 9, 0], [7, 4, 0], [10, 1, 0]];
        assert_eq!(survivors(2, &members), [2, 10]);
        assert_eq!(survivors(3, &members), [2, 7, 10]);
        assert_eq!(survivors(5, &members), [2, 3, 7, 10, 20]);
        assert_eq!(survivors(6, &members), [1, 2, 3, 7, 10, 20]);
    }
}
