//! Chooses the next runs of a phase: how many, how long, toward which band and from which plans.

use super::job::Work;
use super::library::Library;
use super::phases::{Batch, Phase, Phases};
use super::run::{Aim, Run, has_choice, usable_depots};
use crate::eval::evaluate;
use crate::hybrid::dice::Dice;
use crate::hybrid::pace::Pace;
use crate::hybrid::params::{chance, fairest, heat, near, phase, race, run, sweep};
use crate::hybrid::pricing::sortable;
use crate::model::{Balance, Route, TOLERANCE, unflatten};
use crate::pareto::Point;
use crate::run::Random;

pub struct Choice<'a> {
    pub phases: &'a Phases<'a>,
    pub library: &'a mut Library,
    pub pace: &'a Pace<'a>,
    pub random: &'a mut Random,
    pub phase: Phase,
    /// The share of the phase that is over, and its steps: those left, and all.
    pub done: f64,
    pub left: f64,
    pub all: f64,
}

impl Choice<'_> {
    fn customers(&self) -> f64 {
        self.phases.problem.num_customers() as f64
    }

    pub fn batch(mut self) -> Batch {
        if self.library.front.points()[0].imbalance <= 0.0 && self.phase != Phase::Depots {
            self.phase = Phase::Cheapest;
        }
        let (work, wanted) = self.work();
        let mut lanes = self.pace.lanes;
        if !self.pace.is_timed {
            // Under the clock, further lanes cost nothing. Here they do, so only an ample budget fills them.
            let turns = if matches!(self.phase, Phase::Cheapest | Phase::Fairest) { 1.0 } else { run::AMPLE };
            lanes = lanes.min((self.all / wanted / turns) as usize).max(1);
        }
        let (problem, cheapest) = (self.phases.problem, &self.library.front.items()[0]);
        let aim = if self.phase == Phase::Cheapest { Aim::Cost } else { Aim::Fairest };
        lanes =
            lanes.div_ceil(Run::new(problem, unflatten(problem, cheapest), work, aim, wanted).parts(problem));
        if self.phase == Phase::Descent && work == Work::Routes {
            return self.stage(lanes);
        }
        let steps = if self.left < 1.5 * wanted * lanes as f64 { self.left / lanes as f64 } else { wanted };
        let run = |lane: usize| {
            let aim = self.aim(steps, lane as f64 * steps / self.all);
            let start = self.start(aim, steps);
            self.run(start, work, aim, steps)
        };
        Batch { runs: (0..lanes).map(run).collect(), steps }
    }

    /// What the runs work on, and the steps that each should have.
    fn work(&self) -> (Work, f64) {
        let (customers, [on_routes, on_depots]) = (self.customers(), self.phases.spent);
        let for_race =
            |least: f64| (self.all / race::IN_A_PHASE).clamp(least * customers, race::EFFORT.1 * customers);
        let (in_band, may_race) = (
            for_race(race::EFFORT_IN_BAND),
            has_choice(self.phases.problem) && is_on!("depots along the front"),
        );
        let is_race_due = may_race
            && on_depots + in_band / 2.0 < phase::DEPOTS_IN_BAND * on_routes
            && self.left > 2.0 * in_band;
        let long = run::STEPS_PER_PAIR * customers.max(run::SMALLEST_SIZE).powi(2);
        let steps = match self.phase {
            Phase::Depots => return (Work::Depots, for_race(race::EFFORT.0)),
            Phase::Descent | Phase::Fairest | Phase::Sweep if is_race_due => return (Work::Depots, in_band),
            // Short runs tell many structures apart, before long ones settle between a few.
            Phase::Cheapest if self.all > run::AMPLE * long => {
                long * (self.done + run::AMPLE.recip()).min(1.0)
            }
            Phase::Cheapest => long,
            Phase::Fairest if may_race && self.done < 0.5 => (self.all / race::IN_A_PHASE).min(long / 2.0),
            Phase::Fairest => long / 2.0,
            Phase::Descent | Phase::Sweep | Phase::Polish => (self.all / sweep::LEVELS)
                .min(run::STEPS_PER_PAIR / 2.0 * (customers + near::TRIED as f64).powi(2)),
        };
        (Work::Routes, steps)
    }

    /// One stage of the descent. Its runs go toward the same band, and the better two thirds go on to the next.
    fn stage(mut self, lanes: usize) -> Batch {
        let (problem, steps) = (self.phases.problem, self.all / sweep::STAGES);
        let steps = if self.left < 1.5 * steps { self.left } else { steps };
        let width =
            ((steps / (sweep::FIELD_EFFORT * self.customers())).powf(0.75) as usize).clamp(1, sweep::FIELD);
        let width = if self.pace.is_timed { width.next_multiple_of(lanes) } else { width };
        let (aim, each) = (self.aim(steps, 0.0), steps / width as f64);
        let (outlook, mut field) =
            (self.outlook(aim), self.phases.field.iter().filter(|run| run.is_feasible).collect::<Vec<_>>());
        field.sort_by_cached_key(|run| sortable(outlook(&evaluate(problem, &run.routes, false).point)));
        field.truncate(2 * width / 3);
        let run = |lane: usize| {
            let start = field.get(lane).map_or_else(|| self.start(aim, each), |run| run.routes.clone());
            self.run(start, Work::Routes, aim, each)
        };
        Batch { runs: (0..width).map(run).collect(), steps: each }
    }

    /// The share of the cheapest plan's imbalance that can usually be reached.
    fn reach(&self) -> f64 {
        if self.phases.problem.balance == Balance::Range { sweep::REACH } else { sweep::REACH_IF_LONGEST }
    }

    /// For a run that begins this much later in the phase. Bands narrow by equal ratios, to a little past the fairest
    /// plan that is worth its cost.
    fn aim(&mut self, steps: f64, later: f64) -> Aim {
        match self.phase {
            Phase::Depots | Phase::Cheapest => return Aim::Cost,
            Phase::Fairest => return Aim::Fairest,
            Phase::Descent | Phase::Sweep | Phase::Polish => {}
        }
        let (points, extra, is_first) =
            (self.library.front.points(), self.phases.settings.max_extra_cost, self.phase == Phase::Descent);
        let useful = points
            .partition_point(|point| {
                point.cost <= (1.0 + extra.min(sweep::USEFUL_EXTRA_COST)) * points[0].cost
            })
            .max(1);
        let (top, end, level) =
            (points[0].imbalance, points[useful - 1].imbalance, self.reach().powf(sweep::LEVELS.recip()));
        let dear = &points[useful..];
        if !is_first
            && extra.is_infinite()
            && self.random.chance(dear.len() as f64 / points.len() as f64)
            && self.random.coin()
        {
            return Aim::Within(
                dear[self.random.below(dear.len())].imbalance * level.powf(self.random.share()),
            );
        }
        let passes = if is_first { 1.0 } else { (self.all / steps / sweep::LEVELS).round().max(1.0) };
        let position = ((self.done + later + self.random.share() * steps / self.all) * passes).fract();
        let span = if is_first {
            self.reach()
        } else {
            (end / top * if dear.is_empty() { level } else { 1.0 }).max(self.reach() / 2.0)
        };
        Aim::Within((top * span.powf(position)).max(level * level * end))
    }

    /// Gives a plan's cost, with a guess at what the rest of the way to the aim will add. Low guesses give the looser
    /// plans a turn.
    fn outlook(&mut self, aim: Aim) -> impl Fn(&Point) -> f64 + use<> {
        let slope = match self.phase {
            Phase::Fairest | Phase::Polish => sweep::SLOPE.1,
            Phase::Descent => (sweep::SLOPE.0 * sweep::SLOPE.1).sqrt(),
            _ => self.random.between(sweep::SLOPE),
        } / -self.reach().ln();
        let fairest = self.library.front.points().last().map_or(0.0, |point| point.imbalance);
        let target = match aim {
            Aim::Cost => f64::INFINITY,
            Aim::Within(target) => target.max(fairest),
            Aim::Fairest => fairest,
        };
        move |point| {
            point.cost * (1.0 + slope * ((point.imbalance + TOLERANCE) / (target + TOLERANCE)).ln().max(0.0))
        }
    }

    /// The plan with the best outlook, or one of a structure that has had few runs and may yet get there.
    fn start(&mut self, aim: Aim, steps: f64) -> Vec<Route> {
        let (problem, last, outlook) = (self.phases.problem, &self.phases.last, self.outlook(aim));
        // Regions choose their depots apart, so together they seldom all improve at once.
        if let ([run], Phase::Depots) = (&last[..], self.phase)
            && run.is_feasible
            && run.parts(problem) > 1
        {
            return run.routes.clone();
        }
        let Library { front, rivals, .. } = &mut *self.library;
        let opening: f64 = usable_depots(problem, &unflatten(problem, &front.items()[0]))
            .iter()
            .map(|&depot| problem.opening_cost[depot])
            .sum();
        let is_open = is_on!("rivals")
            && (self.phase == Phase::Cheapest || self.phase != Phase::Polish && self.random.coin());
        // Hope is worth acting on only while many runs are to come.
        let patience = ((self.left / steps - 1.0) / sweep::LEVELS).clamp(0.0, 1.0) * (1.0 - self.done);
        let hope = f64::from(is_open) * patience * run::HOPE * (front.points()[0].cost - opening);
        let best = |points: &[Point]| {
            points.iter().map(&outlook).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
        };
        let outlooks = rivals.values_mut().map(|rival| {
            let (place, value) = best(rival.front.points());
            (value - hope * self.random.wait() / f64::from(1 + rival.runs).powf(0.75), rival, place)
        });
        let Some((value, rival, place)) = outlooks.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return last[0].routes.clone();
        };
        rival.runs += u32::from(self.phase != Phase::Depots);
        // The front holds more plans than a structure keeps.
        let (own_place, own_value) = best(front.points());
        let on_front = Some(&front.items()[own_place]).filter(|plan| own_value < value && !plan.is_empty());
        unflatten(problem, on_front.unwrap_or(&rival.front.items()[place]))
    }

    fn run(&mut self, start: Vec<Route>, work: Work, aim: Aim, steps: f64) -> Run {
        let (problem, last, is_late) =
            (self.phases.problem, &self.phases.last[0], self.done > 1.0 - phase::POLISH);
        let mut run = Run::new(problem, start, work, aim, steps);
        if last.is_feasible {
            run.strictness = last.strictness.with_balance(1.0);
        }
        match self.phase {
            Phase::Cheapest | Phase::Fairest if is_late => run.heat.0 = run.heat.0.min(heat::COOL),
            Phase::Polish => run.heat = (run.heat.0.min(heat::COOL), heat::LAST),
            Phase::Descent | Phase::Sweep => {
                run.heat.0 = self.random.between((run.heat.0.min(heat::COOL), run.heat.0));
            }
            _ => {}
        }
        if let (Aim::Within(target), Aim::Within(before)) = (aim, last.aim) {
            let price = sweep::OPENING_PRICE * last.strictness.balance() * (before / target).min(1.0);
            run.strictness = run.strictness.with_balance(price.clamp(1.0, sweep::HIGHEST_OPENING));
        } else if self.phase == Phase::Fairest {
            // Most routes pay the price for balance, so the temperature follows it.
            let price = if self.phases.spent[0] > 0.0 {
                self.random.between(fairest::PRICE)
            } else {
                fairest::PRICE.0
            };
            let (factor, boost) =
                (1.0 + fairest::HEAT_PER_PRICE * price, if is_late { 1.0 } else { fairest::HEAT });
            (run.strictness, run.creep) = (run.strictness.with_balance(price), 0.0);
            run.heat = (boost * factor * run.heat.0, factor * heat::LAST);
        }
        let is_ample = self.all > run::AMPLE * steps && steps > sweep::FIELD_EFFORT * self.customers();
        if work == Work::Routes
            && is_ample
            && !is_late
            && self.phase != Phase::Polish
            && is_on!("route counts")
        {
            self.fix_route_count(&mut run);
        }
        run
    }

    /// A hot run adds a route easily and seldom gets rid of one, so some runs are told how many they may have.
    fn fix_route_count(&mut self, run: &mut Run) {
        let (routes, (least, most)) = (run.routes.len(), run.terms.routes.clone().into_inner());
        let may_lose = routes > self.phases.problem.fewest_routes().max(1);
        if may_lose && self.random.chance(chance::OFTEN * (sweep::LEVELS / routes as f64).min(1.0)) {
            run.terms.routes = least..=routes - 1;
        } else if routes < most && self.random.chance(chance::SOMETIMES) {
            run.terms.routes = routes + 1..=most;
        } else if self.random.coin() {
            run.terms.routes = least..=routes.max(least).max(1);
        }
    }
}
