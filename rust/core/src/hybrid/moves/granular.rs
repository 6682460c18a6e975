//! Ruin and recreate with granular neighbourhoods (Toth & Vigo 2003): a customer is tried only beside its nearest
//! neighbours, in the gaps, and at the ends of the ruined routes. Most such changes are refused or change nothing,
//! so each is rehearsed on the plan's rings, and carried out only if it may be kept.

use pulp::{Arch, Simd, WithSimd};

use super::chance;
use super::insertion::Habits;
use super::order::order;
use super::ruin::Cut;
use crate::eval::Rules;
use crate::hybrid::params::granular::{self, CANDIDATES};
use crate::hybrid::params::{recreate, size};
use crate::hybrid::pricing::{CostEvaluator, Score, vector};
use crate::hybrid::state::{Rings, SearchSpace, Slot, Solution};
use crate::model::Node;
use crate::run::Random;

#[derive(Default)]
pub struct Granular {
    removed: Vec<Node>,
    /// Slots that every customer is tried beside. They take the places of its neighbours beyond so many.
    landmarks: [Slot; CANDIDATES],
    neighbours: usize,
    workloads: Vec<f64>,
    stops: Vec<Node>,
    /// The widest vector instructions that this processor has. Each gives the same results.
    pub(super) instructions: Arch,
}

/// The work of `Granular::run`, which is compiled for each set of instructions. A closure would not be.
struct Rehearsal<'a, R: Rules> {
    granular: &'a mut Granular,
    evaluator: &'a CostEvaluator<'a>,
    solution: &'a mut Solution<R>,
    score: &'a Score,
    cuts: &'a [Cut],
    habits: &'a Habits,
    slack: f64,
    random: &'a mut Random,
}

impl<R: Rules> WithSimd for Rehearsal<'_, R> {
    type Output = Option<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Option<f64> {
        let Self { granular, evaluator, solution, score, cuts, habits, slack, random } = self;
        granular.ruin(evaluator, solution, cuts);
        order(evaluator.space, &mut granular.removed, random);
        let dearer = granular
            .recreate(evaluator, solution, habits, slack + evaluator.penalties.shared(score), random)
            .filter(|_| !solution.rings.are_back(&granular.removed))
            .map(|dearer| dearer + evaluator.rehearsed_depot_change(&solution.rings, score))
            .filter(|&dearer| granular.is_balanced_within(evaluator, solution, slack - dearer));
        if dearer.is_some() {
            granular.carry_out(evaluator, solution);
        } else {
            solution.rings.undo(&solution.routes);
        }
        dearer
    }
}

impl Granular {
    /// Whether the rings can hold a plan of this problem, and its good places lie beside near customers.
    pub fn suits(space: &SearchSpace) -> bool {
        let problem = &space.problem;
        !space.has_types()
            && !space.is_irregular
            && problem.skip_cost.is_empty()
            && problem.num_customers() > CANDIDATES
            && problem.travel.distance_matrix().is_some()
            && problem.travel.prohibitive().is_infinite()
    }

    /// Makes the cuts, which are of different routes, and puts their customers back, unless that changes nothing or
    /// is expected to cost more than `slack`. Gives the change in price that it expects, balance aside.
    pub fn run<R: Rules>(
        &mut self,
        evaluator: &CostEvaluator,
        (solution, score): (&mut Solution<R>, &Score),
        (cuts, habits): (&[Cut], &Habits),
        slack: f64,
        random: &mut Random,
    ) -> Option<f64> {
        solution.rings.follow(evaluator.problem(), &solution.routes);
        self.instructions.dispatch(Rehearsal {
            granular: self,
            evaluator,
            solution,
            score,
            cuts,
            habits,
            slack,
            random,
        })
    }

    #[inline(always)]
    fn ruin<R: Rules>(&mut self, evaluator: &CostEvaluator, solution: &mut Solution<R>, cuts: &[Cut]) {
        self.removed.clear();
        self.neighbours = CANDIDATES;
        for cut in cuts {
            for part in cut.parts().into_iter().filter(|part| !part.is_empty()) {
                let stops = &solution.routes[cut.route].stops[part];
                self.removed.extend_from_slice(stops);
                let before = solution.rings.remove(evaluator.problem(), stops);
                self.add_landmark(before);
            }
            self.add_landmark(solution.rings.depot_slot(cut.route));
        }
    }

    #[inline(always)]
    fn add_landmark(&mut self, slot: Slot) {
        if self.neighbours > granular::NEIGHBOURS {
            self.neighbours -= 1;
            self.landmarks[self.neighbours] = slot;
        }
    }

    /// Gives the change in the routes' prices, or gives up once that is over `allowance`.
    #[inline(always)]
    fn recreate<R: Rules>(
        &self,
        evaluator: &CostEvaluator,
        solution: &mut Solution<R>,
        habits: &Habits,
        allowance: f64,
        random: &mut Random,
    ) -> Option<f64> {
        let (space, Solution { rings, routes, .. }) = (evaluator.space, solution);
        let price = |rings: &Rings<R>, index: usize| {
            let ring = &rings.by_route[index];
            if ring.stops > 0 { evaluator.price::<R>(0, &evaluator.assess(0, &ring.segment)) } else { 0.0 }
        };
        let change = |rings: &Rings<R>| {
            let mut sum = 0.0;
            for &index in &rings.touched {
                sum += price(rings, index) - evaluator.route_price(&routes[index]);
            }
            sum
        };
        let mut spent = change(rings);
        for (waiting, &customer) in self.removed.iter().enumerate().rev() {
            let nearest = space.nearest::<CANDIDATES>(customer)?;
            // Masks blend the two lists without a branch.
            let slots = vector(|nth| {
                let is_free = u32::from((nth as u32) < self.neighbours as u32).wrapping_neg();
                nearest[nth] & is_free | self.landmarks[nth] & !is_free
            });
            let distances = space.stored_distances(customer)?;
            let hope = (habits.balance, recreate::WORK_TO_COME * waiting as f64 * habits.mean_workload);
            let mut after = evaluator.cheapest_leg(rings, (customer, &slots), distances, hope)?;
            if chance(random, habits.blink) {
                after = overlook(rings, after, |rings| {
                    evaluator.cheapest_leg(rings, (customer, &slots), distances, hope)
                });
            }
            spent += evaluator.least_rise_after(rings, after, customer, distances);
            if spent > allowance {
                return None;
            }
            rings.insert(&space.problem, customer, after);
        }
        Some(change(rings))
    }

    /// Whether the price of balance may rise by no more than `slack`.
    #[inline(always)]
    fn is_balanced_within<R: Rules>(
        &mut self,
        evaluator: &CostEvaluator,
        solution: &Solution<R>,
        slack: f64,
    ) -> bool {
        let (fit, rings) = (evaluator.fit, &solution.rings);
        let tolerated = slack / evaluator.penalties.for_balance();
        if fit.is_open() || tolerated < -fit.outside {
            return slack >= 0.0;
        }
        let workload = |index: usize| {
            let ring = &rings.by_route[index];
            (ring.stops > 0).then(|| evaluator.assess(0, &ring.segment).workload)
        };
        let rise = |&index: &usize| {
            workload(index).map_or(0.0, |workload| fit.stray(workload))
                - fit.stray(solution.routes[index].assessment.workload)
        };
        if rings.touched.iter().map(rise).sum::<f64>() <= tolerated {
            return true;
        }
        // Among many routes, a few changed ones hardly move the band.
        if !fit.floats || solution.used > size::MANY_ROUTES {
            return false;
        }
        self.workloads.clone_from(&evaluator.problem().committed.workloads);
        self.workloads.extend((0..rings.by_route.len()).filter_map(workload));
        fit.least_outside(&mut self.workloads) - fit.outside <= tolerated
    }

    #[inline(never)]
    fn carry_out<R: Rules>(&mut self, evaluator: &CostEvaluator, solution: &mut Solution<R>) {
        // Each route's stops are followed by their number and its place.
        for &index in &solution.rings.touched {
            self.stops
                .extend(solution.rings.stops(index).chain([solution.rings.by_route[index].stops, index]));
        }
        solution.rings.undo(&solution.routes);
        while let Some((index, count)) = self.stops.pop().zip(self.stops.pop()) {
            let stops = self.stops.drain(self.stops.len() - count..);
            solution.edit(evaluator.problem(), index, |route| {
                route.stops.clear();
                route.stops.extend(stops);
            });
        }
    }
}

/// The next best leg, if there is one.
#[cold]
fn overlook<R: Rules>(
    rings: &mut Rings<R>,
    best: Slot,
    find: impl FnOnce(&Rings<R>) -> Option<Slot>,
) -> Slot {
    rings.without_leg(best, find).unwrap_or(best)
}
