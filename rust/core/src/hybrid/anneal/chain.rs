//! The annealing loop: propose a change, judge it, and keep every good plan met.

use std::time::Instant;

use rand::RngExt;

use super::band::{Band, Fit};
use super::draft::Draft;
use super::fleet::Fleet;
use super::heat::Heat;
use super::penalties::{DEPOT_LOAD, Weights};
use super::propose::Proposer;
use super::refuge::Refuge;
use super::score::{Score, depot_excess};
use super::terms::Terms;
use crate::hybrid::memory::{FlatPlan, straighten};
use crate::hybrid::pace::{Pace, Span};
use crate::hybrid::recombine::Pool;
use crate::hybrid::space::{Space, hardest_trip};
use crate::model::{Balance, Node, Problem, Route};
use crate::pareto::{Archive, Point};
use crate::run::Random;

/// Routes met above this temperature only clutter the pool.
const POOLING_HEAT: f64 = 0.06;

/// Detours fake balance, so they go at once. Where cost alone counts they can wait until a plan is kept.
fn shuns_detours(problem: &Problem, band: Band) -> bool {
    !problem.allow_detours && (problem.balance != Balance::Ignored || !band.is_open())
}

/// False if time ran out first.
fn straighten_tour(problem: &Problem, draft: &mut Draft, index: usize, pace: &Pace) -> bool {
    draft.edit(problem, index, |tour| straighten(problem, tour.depot, &mut tour.stops, || pace.out_of_time()))
}

pub struct Chain<'a> {
    space: &'a Space,
    pub fleet: Fleet,
    band: Band,
    pub weights: Weights,
    /// The feasible plans met. Under an open band it is the cheapest alone, which may have detours.
    pub found: Archive<FlatPlan>,
    /// Where it is wanted, the feasible routes that a run for cost meets while cool.
    pub pool: Option<Pool>,
    reported: Archive<()>,
    refuge: Option<Refuge>,
    /// The workload of the hardest round trip.
    unavoidable: f64,
    draft: Draft,
    score: Score,
    proposer: Proposer,
    workloads: Vec<f64>,
}

impl<'a> Chain<'a> {
    /// Inserts the customers that `routes` lack, and brings the plan within `fleet`.
    pub fn new(
        space: &'a Space,
        routes: &[Route],
        fleet: Fleet,
        band: Band,
        weights: Weights,
        random: Random,
        pace: &Pace,
    ) -> Self {
        let problem = &space.problem;
        let mut draft = Draft::new(problem, routes);
        let mut proposer = Proposer::new(random);
        fleet.dissolve_surplus(problem, &mut draft);
        proposer.complete(&Terms::plain(space, &fleet, &weights, Fit::OPEN), &mut draft);
        fleet.supply_shortfall(problem, &mut draft);
        let is_sound = !shuns_detours(problem, band)
            || (0..draft.tours.len()).all(|index| straighten_tour(problem, &mut draft, index, pace));
        draft.keep();
        let mut workloads = Vec::new();
        let unavoidable =
            if band.is_open() { 0.0 } else { hardest_trip(problem, &fleet.depots, space.prohibitive) };
        let score = Score::of(space, &draft, &fleet.depots, band, unavoidable, &mut workloads);
        let (found, pool, reported, refuge) = Default::default();
        let mut chain = Self {
            space,
            fleet,
            band,
            weights,
            found,
            pool,
            reported,
            refuge,
            unavoidable,
            draft,
            score,
            proposer,
            workloads,
        };
        if is_sound {
            chain.record(&score);
        }
        chain
    }

    /// Has changes begin only at these customers.
    pub fn focus_on(&mut self, customers: Vec<Node>) {
        self.proposer.focus = customers;
    }

    pub fn current(&self) -> FlatPlan {
        self.draft.flat().into()
    }

    /// The current plan's cost with its broken rules priced in.
    pub fn merit(&self) -> f64 {
        self.weights.merit(&self.score)
    }

    /// Anneals for one span, and returns the steps taken.
    pub fn run(&mut self, heat: Heat, span: Span, pace: &Pace) -> u64 {
        let began = Instant::now();
        let mut steps = 0;
        loop {
            let progress = span.used(steps, began);
            if progress.is_nan() || progress >= 1.0 || pace.out_of_time() {
                return steps;
            }
            // A step on very long routes is slow, and the stop flag must not wait for many.
            let mut burst = if self.space.problem.num_customers() > 100 * self.draft.used { 1 } else { 32 };
            if let Span::Steps(limit) = span {
                burst = burst.min(limit - steps);
            }
            let temperature = heat.at(progress) * self.space.cost_unit;
            for _ in 0..burst {
                self.step(temperature, pace);
            }
            steps += burst;
        }
    }

    fn step(&mut self, temperature: f64, pace: &Pace) {
        self.weights.observe(&self.score);
        let slack = -temperature * (1.0 - self.proposer.random.random::<f64>()).ln();
        let terms = Terms::plain(self.space, &self.fleet, &self.weights, self.score.fit);
        let complete = self.proposer.propose(&terms, &mut self.draft, &self.score, slack);
        match complete.then(|| self.judge(slack, pace)).flatten() {
            Some(score) => {
                if let Some(refuge) = &mut self.refuge {
                    refuge.observe(&self.draft, &self.score, &score);
                }
                if temperature < POOLING_HEAT * self.space.cost_unit && self.band.is_open() {
                    self.pool_changes();
                }
                self.draft.keep();
                self.score = score;
            }
            None => self.draft.undo(),
        }
    }

    fn pool_changes(&mut self) {
        let Some(pool) = &mut self.pool else { return };
        for (was, is) in self.draft.changes() {
            if is.is_used() && (was.stops != is.stops || was.depot != is.depot) && self.space.allows(&is.sums)
            {
                pool.add(&self.space.problem, is.depot, &is.stops, &is.sums);
            }
        }
    }

    /// The score of the proposal, if it is no more than `slack` worse than the current plan.
    fn judge(&mut self, slack: f64, pace: &Pace) -> Option<Score> {
        let problem = &self.space.problem;
        let touched = 0..self.draft.touched.len();
        if !touched.clone().any(|nth| self.draft.differs(nth)) || !self.fleet.allows(&self.draft) {
            return None;
        }
        let bar = self.weights.value(&self.score) + slack;
        if self.band.is_open() {
            if self.change_in_cost() > slack {
                return None;
            }
        } else {
            let rough = self.rescore();
            if self.weights.value(&rough) > bar && !(rough.is_feasible() && self.found.admits(rough.point)) {
                return None;
            }
        }
        // Only now is it worth looking for detours, and adding up the tours without drift.
        for nth in touched {
            let index = self.draft.touched[nth];
            if !self.draft.differs(nth) {
                continue;
            }
            if !shuns_detours(problem, self.band) {
                self.draft.edit(problem, index, |_| {});
            } else if !straighten_tour(problem, &mut self.draft, index, pace) {
                return None;
            }
        }
        self.draft.recount();
        let score = self.rescore();
        self.record(&score);
        (self.weights.value(&score) <= bar).then_some(score)
    }

    fn change_in_cost(&self) -> f64 {
        let overload =
            depot_excess(self.space, &self.draft, &self.fleet.depots) - self.score.excess[DEPOT_LOAD];
        self.weights.change_in_routes(self.space, &self.draft) + self.weights.price[DEPOT_LOAD] * overload
    }

    fn rescore(&mut self) -> Score {
        Score::of(
            self.space,
            &self.draft,
            &self.fleet.depots,
            self.band,
            self.unavoidable,
            &mut self.workloads,
        )
    }

    fn record(&mut self, score: &Score) {
        if score.is_feasible() && self.fleet.allows(&self.draft) {
            let mut point = score.point;
            if self.band.is_open() {
                point.imbalance = 0.0;
            }
            self.found.offer(point, || self.draft.flat().into());
        }
    }

    /// The plans found since the last call.
    pub fn take_fresh(&mut self) -> Vec<(Point, FlatPlan)> {
        let found = self.found.points().iter().zip(self.found.items());
        let fresh = found
            .filter(|(point, _)| self.reported.admits(**point))
            .map(|(&point, plan)| (point, plan.clone()))
            .collect();
        self.reported = self.found.points().iter().map(|&point| (point, ())).collect();
        fresh
    }

    /// As `run`, and also gives the latest of the feasible plans that strayed least, or else the last plan.
    pub fn run_to_feasible(&mut self, heat: Heat, span: Span, pace: &Pace) -> (u64, FlatPlan) {
        self.refuge = Some(Refuge::new());
        let steps = self.run(heat, span, pace);
        let better = self.refuge.take().and_then(|refuge| refuge.instead_of(&self.score));
        (steps, better.unwrap_or_else(|| self.current()))
    }

    /// Goes on from the current plan toward another band that is not open.
    pub fn retarget(&mut self, band: Band) {
        self.band = band;
        self.score = self.rescore();
    }

    pub fn band(&self) -> Band {
        self.band
    }
}
