//! Lowers the cost of a plan in rounds, cutting it afresh for each: first for its depots, then for its routes.

use rayon::prelude::*;

use super::Layout;
use super::cut::{Region, Seams, cut};
use super::opening::opening_plan;
use super::part::{Orders, Part};
use super::relief::relieve;
use super::rounds::{first_heat, in_rounds, region_size, weighed};
use crate::eval::remove_detours_until;
use crate::hybrid::anneal::{Cooling, FlatPlan};
use crate::hybrid::driver::Results;
use crate::hybrid::driver::report::Reporter;
use crate::hybrid::driver::whole::scored;
use crate::hybrid::location::reroot;
use crate::hybrid::pace::Pace;
use crate::hybrid::params::{race, region, relief};
use crate::hybrid::pricing::{Band, Penalties};
use crate::hybrid::state::{Scope, depots_of};
use crate::model::{Balance, Problem, Route, flatten};
use crate::pareto::Archive;

struct Rounds<'a, 'b> {
    layout: &'b Layout<'a>,
    pace: &'b mut Pace<'a>,
    reporter: Reporter<'b>,
    routes: Vec<Route>,
    /// Whether a try has ended without a feasible plan, so that a region may need help from any other.
    is_stuck: bool,
    /// The prices that the last round's regions settled on.
    penalties: Option<Penalties>,
    front: Archive<FlatPlan>,
}

pub fn lower_cost<'a>(
    layout: &Layout<'a>,
    start: &[Vec<Route>],
    pace: &mut Pace<'a>,
    reporter: Reporter,
    until: f64,
) -> Results {
    let problem = layout.problem;
    let warm = best_start(problem, start);
    let Some(routes) = warm.cloned().or_else(|| opening_plan(layout, pace)) else {
        return Results::default();
    };
    let front = start.iter().filter_map(|routes| scored(problem, routes)).collect();
    let mut rounds = Rounds { layout, pace, reporter, routes, is_stuck: false, penalties: None, front };
    if rounds.remove_detours().is_none() {
        return Results::default();
    }
    rounds.offer();

    let hottest = first_heat(problem, rounds.pace, until).min(if warm.is_some() {
        region::MOST_HEAT_WARM
    } else {
        f64::INFINITY
    });
    let cooling = Cooling(hottest, region::COLD);
    if rounds.fits_in_islands() {
        rounds.choose_depots(None, rounds.sparing_retries(until), race::SHARE);
    } else if !problem.has_free_depots() && problem.num_depots() > 1 {
        rounds.revise_depots(hottest, until, warm.is_some());
    }
    let first_try = rounds.sparing_retries(until);
    rounds.anneal(cooling, first_try);
    while rounds.front.is_empty() && rounds.pace.is_before(1.0) {
        rounds.is_stuck = true;
        rounds.penalties = rounds.penalties.map(|penalties| penalties.raised(region::RETRY_PENALTIES));
        rounds.anneal(cooling, rounds.pace.progress() + region::RETRY_SHARE);
        if rounds.front.is_empty() {
            rounds.choose_depots(
                Some(region::DEPOT_SIZE),
                rounds.pace.progress() + region::RETRY_SHARE,
                race::SHARE,
            );
        }
    }
    if first_try < until {
        rounds.anneal(Cooling(hottest.min(region::MOST_HEAT_WARM), region::COLD), until);
    }
    Results { closest: Some(flatten(problem, rounds.routes.iter()).into()), front: rounds.front }
}

/// The cheapest feasible plan, or else the first that lacks some customers, which the regions put in.
fn best_start<'a>(problem: &Problem, start: &'a [Vec<Route>]) -> Option<&'a Vec<Route>> {
    let cost = |routes: &[Route]| scored(problem, routes).map(|(point, _)| point.cost);
    let is_usable = |routes: &&Vec<Route>| {
        let served = routes.iter().flat_map(Route::customers).count();
        problem.open_depots(&Scope::covering(problem, routes).depots) <= problem.max_depots
            && (cost(routes).is_some() || (1..problem.num_customers()).contains(&served))
    };
    start.iter().filter(is_usable).min_by_key(|routes| cost(routes).unwrap_or(f64::INFINITY).to_bits())
}

impl Rounds<'_, '_> {
    /// `None` if the caller asks to stop.
    fn remove_detours(&mut self) -> Option<()> {
        let (problem, control) = (self.layout.problem, self.pace.control);
        let shorten =
            |route: &mut Route| remove_detours_until(problem, route, || control.stop_requested()).map(drop);
        if problem.allow_detours { Some(()) } else { self.routes.par_iter_mut().try_for_each(shorten) }
    }

    fn offer(&mut self) {
        self.front.extend(scored(self.layout.problem, &self.routes));
        self.front.thin(self.reporter.settings.front_size);
        self.reporter.report(&self.front);
    }

    /// While no plan is feasible, a stage ends early enough to leave room for further tries.
    fn sparing_retries(&self, until: f64) -> f64 {
        if self.front.is_empty() { until.min(region::FIRST_TRY) } else { until }
    }

    /// Whether each island is a region, so that no border ever needs to move.
    fn fits_in_islands(&self) -> bool {
        self.layout.islands.largest(self.layout.problem) <= self.layout.largest
    }

    fn cut(&mut self, seams: Seams, size: usize) -> Vec<(usize, Region)> {
        let routes = std::mem::take(&mut self.routes);
        weighed(cut(self.layout, routes, !self.is_stuck, seams, size, &mut self.pace.random()))
    }

    fn reroot(&mut self) {
        let control = self.pace.control;
        if reroot(self.layout.problem, &mut self.routes, &mut self.pace.random(), || control.should_stop())
            && self.remove_detours().is_some()
        {
            self.offer();
        }
    }

    /// While no plan is feasible, a type may have run out where others are free.
    fn relieve(&mut self) {
        if self.front.is_empty() && self.layout.problem.limits_types() && !self.pace.out_of_time() {
            let may_open = !self.pace.is_before(relief::PATIENCE);
            relieve(self.layout.problem, &mut self.routes, may_open, self.pace);
            if self.remove_detours().is_some() {
                self.offer();
            }
        }
    }

    /// Races depots in rounds, while the budget can judge them and a round still changes any.
    /// A given plan gets a round however short, since nothing vouches for its depots.
    fn revise_depots(&mut self, hottest: f64, until: f64, is_given: bool) {
        let began = self.pace.progress();
        let effort = self.pace.nominal_steps() * (until - began) / self.layout.problem.num_customers() as f64;
        let rounds =
            ((effort / region::STEPS_A_DEPOT_ROUND) as usize).clamp(is_given.into(), region::DEPOT_ROUNDS);
        let after = |share: f64| began + share * (until - began);
        self.anneal(Cooling(hottest.min(region::WARM_UP_HEAT), region::COLD), after(region::WARM_UP_SHARE));
        self.reroot();
        for round in 1..=rounds {
            let (before, end) =
                (depots_of(&self.routes), region::DEPOT_SHARE * round as f64 / region::DEPOT_ROUNDS as f64);
            self.choose_depots(Some(region::DEPOT_SIZE), after(end), region::RACE_SHARE);
            if round == rounds || depots_of(&self.routes) == before {
                return;
            }
            self.reroot();
        }
    }

    /// Each region with a depot to choose is searched as any small problem is. The others are left alone,
    /// and so is their share of the budget. Without a `size`, each island is a region.
    fn choose_depots(&mut self, size: Option<usize>, until: f64, for_races: f64) {
        if !self.pace.is_before(until) {
            return;
        }
        let (problem, is_all) = (self.layout.problem, size.is_none() || self.is_stuck);
        let regions = self.cut(Seams::AlongDepots, size.unwrap_or(usize::MAX));
        let has_choice = |(_, region): &(usize, Region)| {
            is_all || region.routes.iter().any(|route| !region.shared.contains(&route.depot))
        };
        let (choosing, others): (Vec<_>, Vec<_>) = regions.into_iter().partition(has_choice);
        let share = choosing.iter().map(|(customers, _)| *customers).sum::<usize>() as f64
            / problem.num_customers() as f64;
        let chosen = self.pace.divide(choosing, share * self.pace.steps_until(until), |region, pace| {
            if pace.out_of_time() {
                return (region.routes, 0);
            }
            Part::of(problem, &region, Balance::Ignored).choose_depots(pace, for_races)
        });
        self.routes =
            chosen.into_iter().chain(others.into_iter().map(|(_, region)| region.routes)).flatten().collect();
        self.offer();
        self.relieve();
    }

    /// Cools the whole plan, with the depots as they are.
    fn anneal(&mut self, cooling: Cooling, until: f64) {
        let problem = self.layout.problem;
        let mut next = in_rounds(problem, self.pace, cooling, until);
        while let Some((cooling, steps)) = next(self.pace) {
            let wanted = if self.is_stuck { region::SIZE_WHEN_STUCK } else { region::SIZE };
            let size = region_size(problem, &self.routes, wanted, self.pace);
            let orders = Orders { band: Band::Open, penalties: self.penalties, cooling };
            let regions = self.cut(Seams::Anywhere, size);
            let annealed = self.pace.divide(regions, steps, |region, mut pace| {
                if pace.out_of_time() {
                    return ((region.routes, None), 0);
                }
                let part = Part::of(problem, &region, Balance::Ignored);
                let annealed = part.anneal(&part.routes, part.full_scope(), &orders, &mut pace);
                ((part.finish(annealed.last, &pace), Some(annealed.penalties)), pace.steps())
            });
            self.penalties =
                Penalties::typical(&annealed.iter().filter_map(|result| result.1).collect::<Vec<_>>());
            self.routes = annealed.into_iter().flat_map(|result| result.0).collect();
            self.offer();
            self.relieve();
        }
    }
}
