//! The work by which one region adds to its choices.

use rand::RngExt;

use super::choices::{Choice, Choices};
use super::part::{Annealed, Orders, Part};
use crate::eval::{evaluate, remove_detours};
use crate::hybrid::driver::whole;
use crate::hybrid::pace::Pace;
use crate::hybrid::params::region;
use crate::hybrid::pricing::{Fit, extremes};
use crate::hybrid::state::Scope;
use crate::model::{Balance, Route, flatten, unflatten};

impl Part {
    /// With whether it keeps the region's rules.
    fn choice(&self, routes: &[Route]) -> (Choice, bool) {
        let evaluation = evaluate(&self.problem, routes, false);
        let workloads: Box<[f64]> = evaluation.routes.iter().map(|route| route.workload).collect();
        let (least, most) = extremes(&workloads);
        let choice = Choice {
            cost: evaluation.point.cost,
            workloads,
            least: if self.problem.balance == Balance::Longest { 0.0 } else { least },
            most,
            own: flatten(&self.problem, routes.iter()).into(),
            whole: self.restore_flat(routes),
        };
        (choice, evaluation.violations.is_empty())
    }

    /// The plan that it was cut with, which must be part of a feasible one.
    pub fn first_choices(&self) -> Choices {
        Choices(vec![self.choice(&self.routes).0])
    }

    fn offer_routes(&self, choices: &mut Choices, routes: &[Route]) {
        let mut routes = routes.to_vec();
        if !self.problem.allow_detours && self.problem.balance == Balance::Longest {
            for route in &mut routes {
                remove_detours(&self.problem, route);
            }
        }
        if let (choice, true) = self.choice(&routes) {
            choices.offer(choice);
        }
    }

    pub fn offer(&self, choices: &mut Choices, annealed: &Annealed) {
        self.offer_routes(choices, &annealed.last);
        let (mut found, unflat) = (annealed.found.clone(), |plan| unflatten(&self.problem, plan));
        found.thin(region::CHOICES_A_RUN);
        found.items().iter().for_each(|plan| self.offer_routes(choices, &unflat(plan)));
    }

    /// Searches for its front as for that of any small problem. Gives the choices and the steps taken.
    pub fn own_front(&self, pace: Pace, max_extra_cost: f64) -> (Choices, u64) {
        let mut choices = self.first_choices();
        if !self.has_vehicles() || pace.out_of_time() {
            return (choices, 0);
        }
        let mut search = self.search(pace);
        (search.max_extra_cost, search.new_sets) = (max_extra_cost, region::NEW_SETS);
        let sets = whole::rated_sets(&mut search);
        whole::lower_imbalance(&mut search, &sets);
        let by_structure =
            search.archives.by_structure.values().map(|plans| (plans, region::CHOICES_A_STRUCTURE));
        for (plans, size) in by_structure.chain([(&search.archives.front, region::CHOICES_OF_A_FRONT)]) {
            let mut plans = plans.clone();
            plans.thin(size);
            plans
                .items()
                .iter()
                .for_each(|plan| self.offer_routes(&mut choices, &unflatten(&self.problem, plan)));
        }
        (choices, search.pace.steps())
    }

    /// One run toward a band from the choice that promises most, at a `price` for what lies outside.
    /// Gives the price for balance that it took, as a multiple of the first.
    pub fn work_toward(
        &self,
        choices: &mut Choices,
        band: Fit,
        price: f64,
        orders: &Orders,
        pace: &mut Pace,
    ) -> f64 {
        if !self.has_vehicles() || pace.out_of_time() {
            return 1.0;
        }
        let (problem, mut random) = (&self.problem, pace.random());
        // A choice outside the band may well end cheaper than the best inside it.
        let price = price * region::DOUBT.powf(random.random());
        let best = choices.0.iter().min_by(|a, b| a.outlook(band, price).total_cmp(&b.outlook(band, price)));
        let best = best.unwrap_or(&choices.0[0]);
        let routes = unflatten(problem, &best.own);
        let mut scope = Scope::covering(problem, &routes);
        let mean = best.workloads.iter().sum::<f64>() / routes.len() as f64;
        if !routes.is_empty() && band.stray(mean) > 0.0 && random.random() {
            scope = scope
                .with_routes(problem, if mean > band.high { routes.len() + 1 } else { routes.len() - 1 });
        } else if mean < band.high && random.random::<f64>() < region::NO_MORE_ROUTES {
            scope.max_routes = routes.len().max(scope.min_routes);
        }
        let cooling = orders.cooling.tempered(problem.num_customers());
        let annealed = self.anneal(&routes, scope, &Orders { cooling, ..*orders }, pace);
        self.offer(choices, &annealed);
        annealed.penalties.sufficient_multiple()
    }
}
