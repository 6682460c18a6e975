//! Turns a chromosome into a scored plan.

use super::by_load::{leg_table, split_by_load};
use super::chromosome::{Chromosome, Gene, nodes};
use super::detours::DetourCache;
use super::layout::Layout;
use super::memetic::Genotype;
use super::optimal::{Cut, OptimalSplit};
use super::repair::place_waiting;
use super::split::Splitter;
use super::stop_poll::{StopPoll, Stopped};
use crate::eval::Tally;
use crate::model::{Balance, Leg, Problem, Route};
use crate::pareto::{Point, Score};
use crate::run::StopCheck;

/// A chromosome with its plan, so that no plan is decoded twice.
#[derive(Clone, Debug, Default)]
pub struct Individual {
    pub chromosome: Chromosome,
    layout: Layout,
    /// In a memetic run, it stands in the place of both.
    genotype: Option<Box<Genotype>>,
    /// The plan's objectives.
    pub point: Point,
    /// As `point`, but with no imbalance where cost alone counts.
    pub score: Score,
}

impl Individual {
    pub fn routes(&self) -> Vec<Route> {
        self.genotype
            .as_ref()
            .map_or_else(|| self.layout.routes(&self.chromosome.tour), |own| own.routes.clone())
    }

    pub(super) fn memetic(problem: &Problem, genotype: Genotype, point: Point, breach: f64) -> Self {
        let mut individual = Self { genotype: Some(Box::new(genotype)), ..Self::default() };
        individual.set_score(problem, point, breach);
        individual
    }

    pub(super) fn genotype(&self) -> &Genotype {
        self.genotype.as_ref().expect("a memetic run makes all its individuals")
    }

    #[inline]
    fn set_score(&mut self, problem: &Problem, point: Point, breach: f64) {
        let imbalance = if problem.balance == Balance::Ignored { 0.0 } else { point.imbalance };
        (self.point, self.score) = (point, Score { point: Point { imbalance, ..point }, breach });
    }

    /// Takes the plan of one whose chromosome is the same.
    pub(super) fn inherit(&mut self, twin: &Self) {
        self.layout.copy(&twin.layout);
        (self.point, self.score) = (twin.point, twin.score);
    }
}

/// How a tour is cut into routes.
#[derive(Clone, Copy, Debug)]
pub enum Split {
    /// The paper's: a new vehicle when the next customer does not fit.
    Greedy,
    /// The cheapest cut that keeps every rule, and the greedy one where there is none.
    Optimal,
}

/// Allocates nothing once its buffers have grown.
pub struct Decoder<'a> {
    pub(super) problem: &'a Problem,
    pub(super) poll: StopPoll<'a>,
    pub(super) detours: DetourCache,
    splitter: Splitter,
    pub(super) optimal: OptimalSplit,
    legs: Vec<Leg>,
    tally: Tally,
}

impl<'a> Decoder<'a> {
    pub fn new(problem: &'a Problem, should_stop: StopCheck<'a>) -> Self {
        Self {
            problem,
            poll: StopPoll::new(should_stop),
            detours: DetourCache::default(),
            splitter: Splitter::default(),
            optimal: OptimalSplit::default(),
            legs: leg_table(problem),
            tally: Tally::new(problem),
        }
    }

    /// Gives the individual the plan of its chromosome, which needs at least one depot.
    pub fn decode(&mut self, individual: &mut Individual) -> Result<(), Stopped> {
        self.decode_child(individual, None)
    }

    /// As `decode`, with a choice of split.
    pub fn decode_by(&mut self, split: Split, individual: &mut Individual) -> Result<(), Stopped> {
        let Individual { chromosome, layout, .. } = individual;
        let cut = match split {
            Split::Greedy => Cut::Impossible,
            Split::Optimal => self.optimal.split(self.problem, chromosome, layout, &mut self.poll)?,
        };
        if cut == Cut::Impossible {
            return self.decode(individual);
        }
        self.finish(individual)?;
        if cut == Cut::InTurns {
            let mut greedy = individual.clone();
            self.decode(&mut greedy)?;
            if greedy.score.is_feasible() && greedy.point.cost < individual.point.cost {
                *individual = greedy;
            }
        }
        Ok(())
    }

    /// A parent changes no result, and saves the work that it has in common with its child.
    pub(super) fn decode_child(
        &mut self,
        individual: &mut Individual,
        parent: Option<&Individual>,
    ) -> Result<(), Stopped> {
        let Self { problem, poll, splitter, legs, .. } = self;
        let layout = &mut individual.layout;
        let parent = parent.map(|parent| (&parent.chromosome, &parent.layout));
        if split_by_load(problem, legs, &individual.chromosome, parent, layout) {
            splitter.waiting.clear();
            poll.spend(problem.num_customers())?;
        } else {
            splitter.split(problem, &individual.chromosome, layout, poll)?;
            place_waiting(problem, splitter, layout, poll)?;
        }
        self.finish(individual)?;
        if !individual.score.is_feasible() {
            // A count of broken rules is flat where the number and size of unplaced customers is not.
            let weight = |&customer: &usize| {
                1.0 + self.problem.load.demand[customer] / self.problem.fleet[0].capacity[0]
            };
            individual.score.breach += self.splitter.waiting.iter().map(weight).sum::<f64>();
        }
        Ok(())
    }

    /// Removes any forbidden detours from the routes that are laid out, and scores them.
    #[inline]
    fn finish(&mut self, individual: &mut Individual) -> Result<(), Stopped> {
        let Individual { chromosome, layout, .. } = individual;
        if !self.problem.allow_detours {
            if layout.stops.is_empty() {
                layout.stops.extend(nodes(&chromosome.tour));
            }
            self.detours.remove_detours(self.problem, layout, &mut self.poll)?;
        }
        self.score(individual);
        Ok(())
    }

    /// An individual that keeps a given plan, with a chromosome that decodes to one close to it.
    pub(super) fn adopt(&mut self, routes: &[Route]) -> Individual {
        let (problem, mut individual) = (self.problem, Individual::default());
        // A tour has no gene for a reload, so each trip becomes a route.
        let trips = routes.iter().flat_map(|route| {
            let trips = route.trips().filter(|trip| !trip.is_empty());
            trips.map(|trip| Route { stops: trip.to_vec(), ..*route })
        });
        let mut routes: Vec<_> = trips.map(|route| (route.assess(problem).totals(), route)).collect();
        // A full vehicle is least likely to take the next route's first customer.
        routes.sort_by(|a, b| b.0.load.total_cmp(&a.0.load));
        for (totals, route) in routes {
            individual.layout.push(route.depot, route.stops.iter().copied(), totals);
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
        self.tally.clear(problem);
        for span in &individual.layout.spans {
            self.tally.add(span.depot, &span.totals);
        }
        individual.set_score(problem, self.tally.point(problem), self.tally.breach(problem));
    }
}
