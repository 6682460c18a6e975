//! The memetic variation, which all three algorithms share. It works on whole plans, so it takes every rule.

use rand::RngExt;

use super::chromosome::DEPOT_MUTATIONS;
use super::stop_poll::Stopped;
use super::{Chromosome, Decoder, Gene, Individual};
use crate::eval::{evaluate, remove_detours_until};
use crate::hybrid::{Improvement, Improver, Strictness};
use crate::model::{Balance, Node, Problem, Route, depot_set, depots_of};
use crate::run::{Control, Random};

/// The steps that improve a child, for each square root of the customers.
const EFFORT: f64 = 100.0;
/// A small budget of evaluations is still spread over so many children.
const FEWEST_CHILDREN: u64 = 300;
/// The constructed plan gets the steps of so many children.
const FOUNDER_EFFORT: u64 = 30;
/// The share of children that are improved for cost alone.
const FOR_COST: f64 = 0.2;
/// The others aim at between these shares of their parent's imbalance, and mostly near the second.
const NARROWING: (f64, f64) = (0.03, 1.25);
/// A child's price for balance is its parent's, brought within these bounds and changed by up to this factor.
const PRICES: (f64, f64) = (0.3, 150.0);
const PRICE_CHANGE: f64 = 3.0;
/// The most heat of a child's improvement, without a mutation and with one.
const HEAT: (f64, f64) = (0.1, 0.6);

#[derive(Clone, Debug)]
pub struct Genotype {
    /// They are sorted.
    pub routes: Vec<Route>,
    /// The prices for broken rules and for balance at which its improvement ended.
    strictness: Strictness,
}

pub struct Memetic<'a> {
    problem: &'a Problem,
    control: &'a Control<'a>,
    /// None where the locked routes leave nothing to search.
    improver: Option<Improver<'a>>,
    evaluations: u64,
    /// Those that improve each child.
    pub steps: u64,
}

impl<'a> Memetic<'a> {
    pub fn new(problem: &'a Problem, control: &'a Control<'a>, evaluations: u64) -> Self {
        let steps = ((EFFORT * (problem.num_customers() as f64).sqrt()) as u64)
            .min(evaluations / FEWEST_CHILDREN)
            .max(1);
        Self {
            problem,
            control,
            improver: Improver::new(problem, control.random(0, u64::MAX - 1)),
            evaluations,
            steps,
        }
    }

    /// The plans of a warm start, mended if they break a rule, and a constructed plan with its depots chosen.
    /// They are finished even if the time is up.
    pub fn founders(&self, start: &[Vec<Route>]) -> Vec<Individual> {
        let (control, random) = (self.control, &mut self.control.random(0, u64::MAX - 2));
        let mut founded = |routes: Vec<Route>, steps: u64, chooses_depots: bool| {
            let steps = steps.min(self.evaluations.saturating_sub(control.evaluations()));
            control.count_evaluations(steps);
            let wish = Improvement {
                max_imbalance: f64::INFINITY,
                strictness: Strictness::default(),
                steps,
                heat: HEAT.0,
                chooses_depots,
            };
            self.improved(routes, &wish, &[], random, || control.stop_requested())
        };
        let first = self
            .improver
            .as_ref()
            .map_or(self.problem.locked_routes.clone(), |improver| improver.first_plan(control));
        let mut founders = Vec::from_iter(founded(first, FOUNDER_EFFORT * self.steps, true));
        for routes in start {
            let given = self.scored(routes.clone(), Strictness::default());
            founders.extend(if given.score.is_feasible() {
                Some(given)
            } else {
                founded(routes.clone(), self.steps, false)
            });
        }
        founders
    }

    /// A child of `head`, crossed with another parent at a cut if one is given.
    pub fn child(
        &self,
        head: &Individual,
        crossing: Option<(&Individual, usize)>,
        mutates: bool,
        decoder: &mut Decoder,
        random: &mut Random,
    ) -> Result<Individual, Stopped> {
        let (problem, own) = (self.problem, head.genotype());
        let parents =
            [own, crossing.map_or(own, |(other, _)| other.genotype())].map(|parent| &parent.routes[..]);
        let mut routes = own.routes.clone();
        if let Some((_, cut)) = crossing {
            let (whole, tour) = self.cross(parents[0], parents[1], cut, random);
            routes =
                [whole, decoder.optimal.routes(problem, &depots_of(&own.routes), &tour, &mut decoder.poll)?]
                    .concat();
        }
        // The depots change in the paper's way, at random, or by a race between sets that look promising.
        let mut changes_depots =
            || mutates && Chromosome::has_choice(problem) && random.random_bool(DEPOT_MUTATIONS);
        let (at_random, chooses_depots) = (changes_depots(), changes_depots());
        if at_random && !chooses_depots {
            routes = self.with_other_depots(&routes, random).unwrap_or(routes);
        }
        let is_for_cost =
            problem.balance == Balance::Ignored || !head.score.is_feasible() || random.random_bool(FOR_COST);
        let narrowing = NARROWING.1 * (NARROWING.0 / NARROWING.1).powf(random.random::<f64>().powi(2));
        let price = own.strictness.balance().clamp(PRICES.0, PRICES.1)
            * PRICE_CHANGE.powf(random.random_range(-1.0..1.0));
        // Prices for broken rules rise from one generation to the next, until a child keeps them all.
        let inherited = if head.score.is_feasible() { Strictness::default() } else { own.strictness };
        let wish = Improvement {
            max_imbalance: if is_for_cost { f64::INFINITY } else { narrowing * head.point.imbalance },
            strictness: inherited.with_balance(if is_for_cost { 1.0 } else { price }),
            steps: self.steps,
            heat: random.random::<f64>() * if mutates { HEAT.1 } else { HEAT.0 },
            chooses_depots,
        };
        let child = self.improved(routes, &wish, &parents, random, || self.control.should_stop());
        child.filter(|_| !self.control.should_stop()).ok_or(Stopped)
    }

    /// Single-point crossover. The tour of `head` lists its routes by their distance from a random customer, so
    /// that the cut runs round one district. The routes of `rest` that lose no customer to it, and leave from its
    /// depots, stay whole. Gives those routes, and the other customers of `rest` in its order.
    fn cross(
        &self,
        head: &[Route],
        rest: &[Route],
        cut: usize,
        random: &mut Random,
    ) -> (Vec<Route>, Vec<Gene>) {
        let (problem, depots) = (self.problem, depots_of(head));
        let centre = random.random_range(problem.customers());
        let mut tour: Vec<&Route> = head.iter().collect();
        tour.sort_by_cached_key(|route| {
            let middle = route.stops[route.stops.len() / 2];
            (!problem.locked_routes.contains(route), problem.travel.apart(centre, middle).to_bits())
        });
        let (mut routes, mut seam, mut is_taken, mut taken) =
            (Vec::new(), Vec::new(), vec![false; problem.num_nodes()], 0);
        for route in tour {
            if taken > cut && routes.len() >= problem.locked_routes.len() {
                break;
            }
            route.customers().for_each(|customer| is_taken[customer] = true);
            taken += route.stops.len();
            routes.push(route.clone());
        }
        for route in rest {
            if depots.contains(&route.depot) && route.customers().all(|customer| !is_taken[customer]) {
                routes.push(route.clone());
            } else {
                seam.extend(
                    route
                        .customers()
                        .filter(|&customer| !is_taken[customer])
                        .map(|customer| customer as Gene),
                );
            }
        }
        (routes, seam)
    }

    fn with_other_depots(&self, routes: &[Route], random: &mut Random) -> Option<Vec<Route>> {
        let depots: Vec<Node> =
            depot_set(depots_of(routes).into_iter().chain(self.problem.required_depots.iter().copied()));
        let mut gene = Chromosome { depots, tour: Vec::new() };
        gene.mutate_depots(self.problem, random);
        self.improver.as_ref()?.relocated(routes, &gene.depots)
    }

    /// The routes of `parents` are known to have no detour. `None` if it gives up.
    fn improved(
        &self,
        routes: Vec<Route>,
        wish: &Improvement,
        parents: &[&[Route]],
        random: &mut Random,
        gives_up: impl Fn() -> bool,
    ) -> Option<Individual> {
        let problem = self.problem;
        let better =
            self.improver.as_ref().and_then(|improver| improver.improve(&routes, wish, self.control, random));
        let (mut routes, strictness) = better.unwrap_or((routes, wish.strictness));
        for route in routes.iter_mut().filter(|_| !problem.allow_detours) {
            let is_known = parents.iter().any(|parent| parent.binary_search(route).is_ok());
            if !is_known && !problem.locked_routes.contains(route) {
                remove_detours_until(problem, route, &gives_up)?;
            }
        }
        Some(self.scored(routes, strictness))
    }

    fn scored(&self, mut routes: Vec<Route>, strictness: Strictness) -> Individual {
        routes.sort_unstable();
        let plan = evaluate(self.problem, &routes, false);
        let breach =
            plan.violations.len() as f64 + plan.routes.iter().map(|route| route.totals().breach).sum::<f64>();
        Individual::memetic(self.problem, Genotype { routes, strictness }, plan.point, breach)
    }
}
