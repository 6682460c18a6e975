//! The paper's chromosome, with its crossover and mutation.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::model::{Node, Problem, fits};
use crate::run::Random;

/// The share of mutations that go to the depot gene. The paper does not say how it combines the two kinds.
pub const DEPOT_MUTATIONS: f64 = 0.2;
/// Tours are compared this many genes at a time, which spares most branches.
const BLOCK: usize = 8;

/// A customer in a tour. Copying tours is much of the work, so this is half the size of a `Node`.
pub type Gene = u32;

#[inline]
pub fn nodes(genes: &[Gene]) -> impl Iterator<Item = Node> {
    genes.iter().map(|&gene| gene as Node)
}

/// How many genes two tours of one length have in common at their beginnings.
#[inline]
pub fn common_prefix(a: &[Gene], b: &[Gene]) -> usize {
    let blocks = a.as_chunks::<BLOCK>().0.iter().zip(b.as_chunks::<BLOCK>().0);
    let alike = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    alike + a[alike..].iter().zip(&b[alike..]).take_while(|(a, b)| a == b).count()
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chromosome {
    /// The depots that may have routes, in rising order. With `max_depots` of 1 it is the paper's one gene.
    pub depots: Vec<Node>,
    /// A permutation of the customers.
    pub tour: Vec<Gene>,
}

impl Chromosome {
    pub fn randomise(&mut self, problem: &Problem, random: &mut Random) {
        self.depots.clone_from(&problem.required_depots);
        let size = random.random_range(self.depots.len().max(1)..=problem.max_depots);
        while self.depots.len() < size {
            self.open_another(problem, random);
        }
        self.cover_demand(problem, random);
        self.tour.clear();
        self.tour.extend(problem.customers().map(|customer| customer as Gene));
        self.tour.shuffle(random);
    }

    /// `depots` may be in any order, and repeat.
    pub fn set(&mut self, depots: &[Node], tour: &[Gene]) {
        depots.clone_into(&mut self.depots);
        self.depots.sort_unstable();
        self.depots.dedup();
        tour.clone_into(&mut self.tour);
    }

    pub fn copy(&mut self, other: &Self) {
        self.depots.clone_from(&other.depots);
        self.tour.clone_from(&other.tour);
    }

    /// Single-point crossover: the depot gene and first `cut` customers of `head`, then the others
    /// in the order of `rest`. `wanted` is scratch space with a place for each node, all false between calls.
    pub fn cross(&mut self, head: &Self, rest: &Self, cut: usize, wanted: &mut [bool]) {
        self.copy(head);
        // Parents grow alike, and where their tours begin or end alike nothing moves.
        let mut tails = head.tour[cut..].iter().zip(&rest.tour[cut..]);
        let Some(last) = tails.rposition(|(a, b)| a != b) else { return };
        let begin = common_prefix(&head.tour[..cut], &rest.tour[..cut]);
        let tail = &mut self.tour[cut..=cut + last];
        for &customer in &*tail {
            wanted[customer as Node] = true;
        }
        let mut filled = 0;
        for &customer in &rest.tour[begin..] {
            let Some(slot) = tail.get_mut(filled) else { break };
            // Writing every customer and keeping the wanted ones avoids a branch that cannot be predicted.
            *slot = customer;
            filled += usize::from(std::mem::take(&mut wanted[customer as Node]));
        }
    }

    /// Changes the depot gene at random, or swaps two customers.
    pub fn mutate(&mut self, problem: &Problem, random: &mut Random) {
        let customers = self.tour.len();
        if Self::has_choice(problem) && (customers == 1 || random.random_bool(DEPOT_MUTATIONS)) {
            self.mutate_depots(problem, random);
        } else if customers > 1 {
            let first = random.random_range(0..customers);
            let other = random.random_range(0..customers - 1);
            self.tour.swap(first, other + usize::from(other >= first));
        }
    }

    pub fn has_choice(problem: &Problem) -> bool {
        problem.num_depots() > 1 && problem.required_depots.len() < problem.max_depots
    }

    /// Opens, closes or exchanges one depot, whichever of these the rules allow.
    pub fn mutate_depots(&mut self, problem: &Problem, random: &mut Random) {
        let optional = self.depots.len() - problem.required_depots.len();
        let (opens, closes) = loop {
            match random.random_range(0..3) {
                0 if self.depots.len() < problem.max_depots => break (true, false),
                1 if optional > 0 && self.depots.len() > 1 => break (false, true),
                2 if optional > 0 && self.depots.len() < problem.num_depots() => break (true, true),
                _ => {}
            }
        };
        let is_optional = |depot: &Node| problem.required_depots.binary_search(depot).is_err();
        let choose = || self.depots.iter().copied().filter(is_optional).nth(random.random_range(0..optional));
        let dropped = closes.then(choose).flatten();
        if opens {
            self.open_another(problem, random);
        }
        self.depots.retain(|&depot| Some(depot) != dropped);
        self.cover_demand(problem, random);
    }

    fn open_another(&mut self, problem: &Problem, random: &mut Random) -> Node {
        loop {
            let depot = random.random_range(problem.depots());
            if let Err(place) = self.depots.binary_search(&depot) {
                self.depots.insert(place, depot);
                return depot;
            }
        }
    }

    /// Opens depots until they can ship all demand, as far as `max_depots` allows.
    fn cover_demand(&mut self, problem: &Problem, random: &mut Random) {
        let mut capacity: f64 = self.depots.iter().map(|&depot| problem.load.depot_capacity[depot]).sum();
        let demand = if capacity.is_finite() { problem.total_demand() } else { 0.0 };
        while !fits(demand, capacity) && self.depots.len() < problem.max_depots {
            capacity += problem.load.depot_capacity[self.open_another(problem, random)];
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::{Travel, VehicleType};
    use crate::run::task_random;

    prop_compose! {
        fn problems()(depots in 1..6_usize)(
            customers in 1..12_usize,
            max_depots in 1..=depots,
            required in prop::sample::subsequence((0..depots).collect::<Vec<_>>(), 0..=depots),
            capacity in prop::collection::vec(1.0..20.0, depots),
        ) -> Problem {
            let travel = Travel::from_matrices(vec![1.0; (capacity.len() + customers).pow(2)], None, 1.0);
            let mut problem = Problem::new(travel, vec![0.0; capacity.len()], &vec![1.0; customers], VehicleType::carrying(3.0));
            problem.required_depots = required.into_iter().take(max_depots).collect();
            (problem.max_depots, problem.load.depot_capacity) = (max_depots, capacity);
            problem
        }
    }

    fn assert_valid(problem: &Problem, Chromosome { depots, tour }: &Chromosome) {
        assert!(
            tour.len() == problem.num_customers() && problem.customers().all(|c| tour.contains(&(c as Gene)))
        );
        assert!((1..=problem.max_depots).contains(&depots.len()) && depots.is_sorted_by(|a, b| a < b));
        assert!(problem.required_depots.iter().all(|depot| depots.contains(depot)));
        let capacity: f64 = depots.iter().map(|&depot| problem.load.depot_capacity[depot]).sum();
        assert!(fits(problem.total_demand(), capacity) || depots.len() == problem.max_depots);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases())]

        #[test]
        fn crossover_is_the_head_of_one_then_the_order_of_the_other(problem in problems(), seed: u64) {
            let random = &mut task_random(seed, 0, 0);
            let [mut head, mut rest, mut child] = <[Chromosome; 3]>::default();
            head.randomise(&problem, random);
            rest.randomise(&problem, random);
            let mut wanted = vec![false; problem.num_nodes()];
            for cut in 0..problem.num_customers() {
                child.cross(&head, &rest, cut, &mut wanted);
                let kept = &head.tour[..cut];
                let others = rest.tour.iter().filter(|customer| !kept.contains(customer));
                prop_assert_eq!(&child.tour, &kept.iter().chain(others).copied().collect::<Vec<_>>());
                prop_assert_eq!(&child.depots, &head.depots);
                assert_valid(&problem, &child);
            }
        }

        #[test]
        fn a_mutation_swaps_two_customers_or_changes_the_depots(problem in problems(), seed: u64) {
            let (random, mut chromosome) = (&mut task_random(seed, 0, 0), Chromosome::default());
            chromosome.randomise(&problem, random);
            for _ in 0..40 {
                let before = chromosome.clone();
                chromosome.mutate(&problem, random);
                assert_valid(&problem, &chromosome);
                let moved = before.tour.iter().zip(&chromosome.tour).filter(|(a, b)| a != b).count();
                prop_assert!(moved == 0 || (moved == 2 && before.depots == chromosome.depots));
                if problem.max_depots == 1 && problem.num_customers() > 1 {
                    prop_assert_ne!(&before, &chromosome);
                }
            }
        }
    }
}
