//! The annealing loop: propose a change, judge it, and keep every good plan met.

use std::time::Instant;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::band::{Band, Fit};
use super::draft::Draft;
use super::fleet::Fleet;
use super::insert::{Inserter, Terms};
use super::penalties::{BALANCE, DEPOT_LOAD, Score, Weights, depot_excess};
use super::tour::Tour;
use super::{reshape, ruin, trade};
use crate::hybrid::memory::FlatPlan;
use crate::hybrid::pace::{Pace, Span};
use crate::hybrid::recombine::Pool;
use crate::hybrid::space::{Space, hardest_trip};
use crate::model::{Balance, Node, Problem, Route, excess, remove_detours};
use crate::pareto::{Archive, Point};
use crate::run::Random;

/// Temperatures at the start and end of a run, in the space's cost units.
#[derive(Clone, Copy, Debug)]
pub struct Heat(pub f64, pub f64);

impl Heat {
    pub fn at(self, progress: f64) -> f64 {
        self.0 * (self.1 / self.0).powf(progress)
    }

    /// The part of the cooling between two shares of the run.
    pub fn between(self, from: f64, to: f64) -> Self {
        Self(self.at(from), self.at(to))
    }
}

/// Detours fake balance, so they go at once. Where cost alone counts they can wait until a plan is kept.
fn shuns_detours(problem: &Problem, band: Band) -> bool {
    !problem.allow_detours && (problem.balance != Balance::Ignored || !band.is_open())
}

pub struct Chain<'a> {
    space: &'a Space,
    pub fleet: Fleet,
    band: Band,
    pub weights: Weights,
    /// Where changes begin; anywhere if empty.
    pub focus: Vec<Node>,
    /// The feasible plans met. Under an open band it is the cheapest alone, which may have detours.
    pub found: Archive<FlatPlan>,
    /// Where it is wanted, the feasible routes met while cool.
    pub pool: Option<Pool>,
    reported: Archive<()>,
    /// The feasible plan from which the chain last stepped to an infeasible one.
    left_behind: Option<FlatPlan>,
    /// The workload of the hardest round trip.
    unavoidable: f64,
    draft: Draft,
    score: Score,
    random: Random,
    inserter: Inserter,
    workloads: Vec<f64>,
    buffers: [Vec<Node>; 2],
}

impl<'a> Chain<'a> {
    /// Inserts the customers that `routes` lack, and brings the plan within `fleet`.
    pub fn new(space: &'a Space, routes: &[Route], fleet: Fleet, band: Band, weights: Weights, mut random: Random) -> Self {
        let problem = &space.problem;
        let mut draft = Draft::new(problem, routes);
        let mut inserter = Inserter::default();
        fleet.dissolve_surplus(problem, &mut draft);
        let mut strict = weights;
        strict.price.iter_mut().for_each(|price| *price *= 1e6);
        let terms = Terms {
            space,
            fleet: &fleet,
            weights: &strict,
            fit: Fit::OPEN,
            mean_workload: 0.0,
 shortfall_price: 0.0, surplus_price: 0.0,
            blink: 0.0,
            everywhere: true,
            thorough: true,
        };
        inserter.reinsert(&terms, &mut draft, f64::INFINITY, &mut random);
        fleet.supply_shortfall(problem, &mut draft);
        if shuns_detours(problem, band) {
            for index in 0..draft.tours.len() {
                draft.edit(problem, index, |tour| _ = remove_detours(problem, tour.depot, &mut tour.stops));
            }
        }
        draft.keep();
        let mut workloads = Vec::new();
        let unavoidable = if band.is_open() { 0.0 } else { hardest_trip(problem, &fleet.depots, space.prohibitive) };
        let score = Score::of(space, &draft, &fleet.depots, band, unavoidable, &mut workloads);
        let (focus, found, pool, reported, left_behind, buffers) = Default::default();
        let mut chain = Self { space, fleet, band, weights, focus, found, pool, reported, left_behind, unavoidable, draft, score, random, inserter, workloads, buffers };
        chain.record(&score);
        chain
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
                self.step(temperature);
            }
            steps += burst;
        }
    }

    fn step(&mut self, temperature: f64) {
        self.weights.observe(&self.score);
        let slack = -temperature * (1.0 - self.random.random::<f64>()).ln();
        match self.propose(slack).then(|| self.judge(slack)).flatten() {
            Some(score) => {
                if self.score.is_feasible() && !score.is_feasible() {
                    self.left_behind = Some(self.draft.flat_before_changes().into());
                }
                if temperature < knob!("POOLT", 0.06) * self.space.cost_unit && self.band.is_open() {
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
            if is.is_used() && (was.stops != is.stops || was.depot != is.depot) && self.space.allows(&is.sums) {
                pool.add(&self.space.problem, is.depot, &is.stops, &is.sums);
            }
        }
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.random::<f64>() < probability
    }

    /// Changes the draft, and says whether the change is complete and worth judging.
    fn propose(&mut self, slack: f64) -> bool {
        let space = self.space;
        let balancing = !self.band.is_open();
        let seed = self.seed();
        let timed = space.problem.time_windows.is_some();
        if !timed && self.chance(if balancing { knob!("PTRADE", 0.2) } else { knob!("CTRADE", 0.15) }) {
            let terms = Terms { space, fleet: &self.fleet, weights: &self.weights, fit: self.score.fit, mean_workload: 0.0, shortfall_price: 0.0, surplus_price: 0.0, blink: 0.0, everywhere: false, thorough: false };
            trade::trade(&terms, &mut self.draft, seed, slack, &mut self.buffers, &mut self.random);
            return true;
        }
        let used = self.draft.used;
        let mut size = if self.chance(if balancing { knob!("SMALLB", 0.7) } else { knob!("SMALL", 0.0) }) { knob!("SIZES", 4.0) } else { knob!("SIZE", 8.5) };

        let kind = self.random.random::<f64>();
        let (tails, depot, reverse) = (knob!("PTAIL", 0.15), knob!("PDEPOT", 0.03), knob!("PREV", 0.02));
        if kind < tails {
            reshape::exchange_tails(space, &mut self.draft, &self.weights, seed, &mut self.buffers, &mut self.random);
        } else if kind < tails + depot {
            reshape::change_depot(space, &mut self.draft, &self.fleet.depots, seed, &mut self.random);
        } else if kind < tails + depot + reverse {
            reshape::reverse(space, &mut self.draft, seed, &mut self.random);
        }
        if !self.draft.touched.is_empty() {
            if self.chance(knob!("PBARE", 0.4)) {
                return true;
            }
            size = knob!("SIZER", 6.0);
        }
        ruin::remove_strings(space, &mut self.draft, seed, size, &mut self.random);
        if balancing && self.chance(knob!("PTWO", 0.25)) && let Some(stop) = self.troubled_stop() {
            ruin::remove_string(space, &mut self.draft, stop, 3.0, &mut self.random);
        }
        self.start_tours(used);

        let constrained = space.problem.time_windows.is_some() || space.prohibitive.is_finite() || space.problem.max_route_time.is_finite();
        let thorough = constrained || (balancing && space.problem.allow_detours && self.chance(knob!("PTHOR", 0.7)));
        let everywhere = self.chance(knob!("PALL", 0.08));
        let blink = if self.chance(0.02) { 0.3 } else { knob!("BLINK", 0.015) };
        let terms = Terms {
            space,
            fleet: &self.fleet,
            weights: &self.weights,
            fit: self.score.fit,
            mean_workload: self.score.mean_workload,
 shortfall_price: self.weights.price[BALANCE].min(knob!("SCAP", 1e9) * self.weights.usual[BALANCE]) * self.random.random::<f64>().powf(knob!("SPOW", 1.5)),
surplus_price: self.weights.price[BALANCE] * self.random.random::<f64>().powf(knob!("UPOW", 1.0)),
            blink,
            everywhere,
            thorough,
        };
        // Insertions seldom lower the cost of routes, so a step can win back no more than these penalties.
        let redeemable: f64 = [DEPOT_LOAD, BALANCE].iter().map(|&kind| self.weights.price[kind] * self.score.excess[kind]).sum();
        let allowance = if space.prohibitive.is_finite() { f64::INFINITY } else { slack + redeemable + knob!("ALLOW", 0.0) * space.cost_unit };
        self.inserter.reinsert(&terms, &mut self.draft, allowance, &mut self.random)
    }

    /// The customer at which a change begins: often one whose tour breaks a rule.
    fn seed(&mut self) -> Node {
        let troubled = !self.score.is_feasible() || self.score.excess[BALANCE] > 0.0;
        if troubled && self.chance(knob!("PTROUBLE", 0.35)) && let Some(stop) = self.troubled_stop() {
            return stop;
        }
        match self.focus.choose(&mut self.random) {
            Some(&customer) => customer,
            None => self.random.random_range(self.space.problem.customers()),
        }
    }

    /// A stop of a tour that breaks a rule or lies outside the band.
    fn troubled_stop(&mut self) -> Option<Node> {
        let problem = &self.space.problem;
        let fit = self.score.fit;
        let fault = |tour: &Tour| {
            let broken = !self.space.allows(&tour.sums) || excess(self.draft.shipped[tour.depot], problem.depot_capacity[tour.depot]) > 0.0;
            let stray = if fit.outside > 0.0 { fit.stray(tour.sums.workload(problem)) / fit.outside } else { 0.0 };
            if tour.is_used() { 0.3 * f64::from(broken) + stray } else { 0.0 }
        };
        let mut mark = self.random.random::<f64>() * self.draft.tours.iter().map(fault).sum::<f64>();
        let chosen = self.draft.tours.iter().find(|&tour| {
            mark -= fault(tour);
            mark < 0.0
        });
        chosen?.stops.choose(&mut self.random).copied()
    }

    /// Greedy insertion seldom starts a route. This restarts emptied tours where the fleet or the balance
    /// needs them, and now and then tries one more.
    fn start_tours(&mut self, used_before: usize) {
        for nth in 0..self.draft.touched.len() {
            let tour = &self.draft.tours[self.draft.touched[nth]];
            let depot = tour.depot;
            if !tour.is_used() && self.draft.used < used_before {
                let wanted = if self.score.fit.low > 0.0 { 0.9 } else { knob!("REVIVE", 0.3) };
                if !self.fleet.allows(&self.draft) || self.chance(wanted) {
                    self.start_tour(depot);
                }
            }
        }
        if self.draft.used < self.fleet.max_routes && self.chance(knob!("PNEW", 0.02)) {
            let near = self.draft.removed.first().copied().unwrap_or(0);
            let travel = &self.space.problem.travel;
            let blurred = self.fleet.depots.iter().map(|&depot| ((1.0 + travel.distance(depot, near)) * self.random.random::<f64>(), depot));
            if let Some((_, depot)) = blurred.min_by(|a, b| a.0.total_cmp(&b.0)) {
                self.start_tour(depot);
            }
        }
    }

    fn start_tour(&mut self, depot: Node) {
        if !self.draft.removed.is_empty() {
            let customer = self.draft.removed.swap_remove(self.random.random_range(0..self.draft.removed.len()));
            self.draft.open(&self.space.problem, depot, customer);
        }
    }

    /// The score of the proposal, if it is no more than `slack` worse than the current plan.
    fn judge(&mut self, slack: f64) -> Option<Score> {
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
        let straighten = shuns_detours(problem, self.band);
        for nth in touched {
            if self.draft.differs(nth) {
                self.draft.edit(problem, self.draft.touched[nth], |tour| {
                    if straighten {
                        remove_detours(problem, tour.depot, &mut tour.stops);
                    }
                });
            }
        }
        self.draft.recount();
        let score = self.rescore();
        self.record(&score);
        (self.weights.value(&score) <= bar).then_some(score)
    }

    fn change_in_cost(&self) -> f64 {
        let overload = depot_excess(self.space, &self.draft, &self.fleet.depots) - self.score.excess[DEPOT_LOAD];
        self.weights.change_in_routes(self.space, &self.draft) + self.weights.price[DEPOT_LOAD] * overload
    }

    fn rescore(&mut self) -> Score {
        Score::of(self.space, &self.draft, &self.fleet.depots, self.band, self.unavoidable, &mut self.workloads)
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
        let fresh = found.filter(|(point, _)| self.reported.admits(**point)).map(|(&point, plan)| (point, plan.clone())).collect();
        self.reported = self.found.points().iter().map(|&point| (point, ())).collect();
        fresh
    }

    /// Returns to the last feasible plan, if the current one is not and there was one.
    pub fn last_feasible(&self) -> FlatPlan {
        self.left_behind.clone().filter(|_| !self.score.is_feasible()).unwrap_or_else(|| self.current())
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
