//! Turns a chromosome into a scored plan.

use super::by_load::split_by_load;
use super::chromosome::{Chromosome, Gene, nodes};
use super::detours::Straightener;
use super::layout::Layout;
use super::pace::{Pace, Stopped};
use super::repair::place_waiting;
use super::split::Splitter;
use crate::model::{Balance, Problem, Route, Tally};
use crate::pareto::{Point, Score};
use crate::run::StopCheck;

/// A chromosome with its plan, so that no plan is decoded twice.
#[derive(Clone, Debug, Default)]
pub struct Individual {
    pub chromosome: Chromosome,
    layout: Layout,
    /// The plan's objectives.
    pub point: Point,
    /// As `point`, but with no imbalance where cost alone counts.
    pub score: Score,
}

impl Individual {
    pub fn routes(&self) -> Vec<Route> {
        self.layout.routes(&self.chromosome.tour)
    }

    /// Takes the plan of one whose chromosome is the same.
    pub(super) fn inherit(&mut self, twin: &Self) {
        self.layout.copy(&twin.layout);
        (self.point, self.score) = (twin.point, twin.score);
    }
}

/// Allocates nothing once its buffers have grown.
pub struct Decoder<'a> {
    pub(super) problem: &'a Problem,
    pub(super) pace: Pace<'a>,
    pub(super) straightener: Straightener,
    splitter: Splitter,
    tally: Tally,
}

impl<'a> Decoder<'a> {
    pub fn new(problem: &'a Problem, should_stop: StopCheck<'a>) -> Self {
        Self {
            problem,
            pace: Pace::new(should_stop),
            straightener: Straightener::default(),
            splitter: Splitter::default(),
            tally: Tally::new(problem),
        }
    }

    /// Gives the individual the plan of its chromosome, which needs at least one depot.
    pub fn decode(&mut self, individual: &mut Individual) -> Result<(), Stopped> {
        self.decode_child(individual, None)
    }

    /// A parent changes no result, and saves the work that it has in common with its child.
    pub(super) fn decode_child(
        &mut self,
        individual: &mut Individual,
        parent: Option<&Individual>,
    ) -> Result<(), Stopped> {
        let Self { problem, pace, splitter, straightener, .. } = self;
        let layout = &mut individual.layout;
        let parent = parent.map(|parent| (&parent.chromosome, &parent.layout));
        if split_by_load(problem, &individual.chromosome, parent, layout) {
            splitter.waiting.clear();
            pace.spend(problem.num_customers())?;
        } else {
            splitter.split(problem, &individual.chromosome, layout, pace)?;
            place_waiting(problem, splitter, layout, pace)?;
        }
        if !problem.allow_detours {
            if layout.stops.is_empty() {
                layout.stops.extend(nodes(&individual.chromosome.tour));
            }
            straightener.straighten(problem, layout, pace)?;
        }
        self.score(individual);
        if !individual.score.is_feasible() {
            // A count of broken rules is flat where the number and size of unplaced customers is not.
            let weight =
                |&customer: &usize| 1.0 + self.problem.demand[customer] / self.problem.vehicle_capacity;
            individual.score.breach += self.splitter.waiting.iter().map(weight).sum::<f64>();
        }
        Ok(())
    }

    /// An individual that keeps a given plan, with a chromosome that decodes to one close to it.
    pub(super) fn adopt(&mut self, routes: &[Route]) -> Individual {
        let (problem, mut individual) = (self.problem, Individual::default());
        let mut routes: Vec<_> = routes.iter().map(|route| (route, route.sums(problem))).collect();
        // A full vehicle is least likely to take the next route's first customer.
        routes.sort_by(|a, b| b.1.load.total_cmp(&a.1.load));
        for (route, sums) in routes {
            individual.layout.push(route.depot, route.stops.iter().copied(), sums);
        }
        self.score(&mut individual);
        let Chromosome { depots, tour } = &mut individual.chromosome;
        tour.extend(individual.layout.stops.iter().map(|&stop| stop as Gene));
        depots.clone_from(&problem.required_depots);
        let optional =
            self.tally.open_depots().iter().filter(|depot| !problem.required_depots.contains(depot));
        depots.extend(optional.take(problem.max_depots - depots.len()));
        depots.sort_unstable();
        individual
    }

    fn score(&mut self, individual: &mut Individual) {
        let problem = self.problem;
        self.tally.clear();
        for trip in &individual.layout.trips {
            self.tally.add(problem, trip.depot, &trip.sums);
        }
        let point = self.tally.point(problem);
        let imbalance = if problem.balance == Balance::Ignored { 0.0 } else { point.imbalance };
        individual.point = point;
        individual.score = Score { point: Point { imbalance, ..point }, breach: self.tally.breach(problem) };
    }
}
