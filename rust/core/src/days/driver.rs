//! Decides which sets are tried on which days, and for how long.

use std::collections::BTreeSet;

use super::Goal;
use super::combine::{Choices, cheapest};
use super::params::{budget, finals, first, front, race, scout, tiny};
use super::race::Contest;
use super::ratings::Ratings;
use super::session::{Halt, Named, Session, Setup, Watcher};
use super::task::is_tiny;
use crate::Error;
use crate::eval::check_for_obstacles;
use crate::model::{DepotSet, Node, Problem, depot_set};
use crate::pareto::Point;

pub struct Outcome {
    pub choices: Choices,
    /// Why there are no choices.
    pub failure: Option<Failure>,
    pub steps: u64,
    /// What was wrong with each plan that a search returned and the check refused. Any entry is a bug.
    pub refused: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// This day has no plan, with any depots.
    Day(usize),
    /// Each day has a plan, and no allowed set has one for all. This set lacks the fewest: those of these days.
    /// Where it lacks none, no day could use a required depot.
    Set { depots: DepotSet, days: Vec<usize>, proven: bool },
}

pub fn solve(setup: Setup, watcher: &mut dyn Watcher) -> Result<Outcome, Error> {
    let is_blocked = |day: &&Problem| {
        check_for_obstacles(&Problem { required_depots: Vec::new(), ..(*day).clone() }).is_err()
    };
    if let Some(day) = setup.calendar.problems.iter().position(is_blocked) {
        let failure = Some(Failure::Day(day));
        return Ok(Outcome { choices: Choices::default(), failure, steps: 0, refused: Vec::new() });
    }
    let mut driver =
        Driver { session: Session::new(setup, watcher), tried: BTreeSet::new(), is_proven: false };
    if let Err(Halt::Failed(error)) = driver.search() {
        return Err(error);
    }
    let choices = driver.session.choices();
    let failure = choices.front.is_empty().then(|| driver.failure());
    Ok(Outcome { choices, failure, steps: driver.session.pace.steps, refused: driver.session.refused })
}

struct Driver<'a> {
    session: Session<'a>,
    /// The sets that have been routed on some day.
    tried: BTreeSet<DepotSet>,
    /// Every set has been enumerated on every day.
    is_proven: bool,
}

impl<'a> Driver<'a> {
    /// Each phase works until a given share of the budget is spent.
    fn search(&mut self) -> Result<(), Halt> {
        let calendar = self.session.calendar;
        let for_cost = if calendar.wants_balance() { budget::COST_SHARE } else { 1.0 };

        let first = self.first_choice()?;
        let mut ratings = Ratings::new(&mut self.session, &first)?;
        if let Named::Settled(_) = self.session.setup.named {
            let goals = [(Goal::Cheapest, for_cost), (Goal::Front, 1.0)];
            return goals.into_iter().take(1 + usize::from(for_cost < 1.0)).try_for_each(|(goal, until)| {
                let steps = self.session.pace.steps_until(until);
                self.session.route_all(std::slice::from_ref(&first), goal, steps)
            });
        }
        if calendar.problems.iter().all(|day| is_tiny(day)) {
            self.enumerate(&ratings, &first)?;
        }
        if self.is_proven && self.leader().is_none() {
            // Whether a day is at fault, or the choice of one set, shows only once it has picked its own depots.
            let mut lacking = self.session.order.clone();
            lacking.retain(|&day| !self.session.library.has_plan(day));
            self.locate(&lacking, self.steps(lacking.len(), first::LOCATE))?;
        }
        if self.is_proven || !self.look_for_feasible(&mut ratings, first)? || !self.session.is_before(1.0) {
            return Ok(());
        }

        let scouted = self.scout(for_cost)?;
        let mut ranking = self.race_for_cost(&mut ratings, scouted, for_cost)?;
        if let Named::Rival(set) = self.session.setup.named {
            ranking.insert(ranking.len().min(1), set.clone());
            ranking = distinct(ranking);
        }
        let contest = Contest { goal: Goal::Cheapest, prices: &[0.0], ratings: &ratings };
        contest.play_off(&mut self.session, ranking, &finals::ROUNDS, finals::LEAST_EFFORT, for_cost)?;

        if calendar.wants_balance() { self.balance(&ratings) } else { Ok(()) }
    }

    /// The steps for some tasks: a share of the budget, and at most an effort.
    fn steps(&self, tasks: usize, (share, effort): (f64, f64)) -> f64 {
        self.session.pace.steps_in(share).min(self.session.steps_for(tasks, effort))
    }

    /// The finalist with the cheapest choice.
    fn leader(&self) -> Option<(Point, DepotSet)> {
        let session = &self.session;
        let choices =
            session.finalists.iter().filter_map(|set| cheapest(session.calendar, &session.library, set));
        choices.map(|(point, choice)| (point, choice.depots)).min_by(|a, b| a.0.cost.total_cmp(&b.0.cost))
    }

    fn unserved(&self, set: &[Node]) -> Vec<usize> {
        self.session.order.iter().copied().filter(|&day| !self.session.library.serves(day, set)).collect()
    }

    /// Whether some day is proved to have no plan under the set.
    fn is_refuted(&self, set: &[Node]) -> bool {
        self.unserved(set).into_iter().any(|day| self.session.library.is_proven(day, set, &[]))
    }

    /// The depots that some days choose for themselves, as allowed sets.
    fn locate(&mut self, days: &[usize], steps: f64) -> Result<Vec<DepotSet>, Halt> {
        let tasks = days.iter().map(|&day| self.session.task(day, Goal::Locate, &[], &[])).collect();
        let found = self.session.run(tasks, steps)?;
        Ok(found.into_iter().flatten().map(|(_, depots)| self.allowed(depots)).collect())
    }

    /// The certain depots, and as many of these as may open, the first ones first.
    fn allowed(&self, depots: impl IntoIterator<Item = Node>) -> DepotSet {
        let calendar = self.session.calendar;
        let mut set: BTreeSet<Node> = calendar.certain.iter().copied().collect();
        for depot in depots {
            if set.len() < calendar.max_depots {
                set.insert(depot);
            }
        }
        depot_set(set)
    }

    /// As many depots as may open, those that hold most first.
    fn widest_set(&self) -> DepotSet {
        let hardest = self.session.calendar.problems[self.session.order[0]];
        let (mut depots, room): (Vec<Node>, _) = (hardest.depots().collect(), &hardest.load.depot_capacity);
        depots.sort_by(|&a, &b| room[b].total_cmp(&room[a]));
        self.allowed(depots)
    }

    /// Gives the caller a choice at once, and every day a plan to start from: the heaviest day's depots for all.
    fn first_choice(&mut self) -> Result<DepotSet, Halt> {
        let located = match self.session.setup.named {
            Named::Settled(set) => vec![set.clone()],
            _ => self.locate(&[self.session.order[0]], self.steps(1, first::LOCATE))?,
        };
        let set = located.into_iter().next().unwrap_or_else(|| self.widest_set());
        let steps = self.steps(self.session.calendar.num_days(), first::ROUTE);
        let mut sets = vec![set.clone()];
        if let Named::Rival(rival) = self.session.setup.named {
            sets.push(rival.clone());
        }
        self.session.route_all(&distinct(sets), Goal::Cheapest, steps)?;
        self.tried.insert(set.clone());
        self.session.ignores_clock = false;
        Ok(set)
    }

    /// Where every day is enumerated, a set is settled by one visit, and there is nothing to race.
    fn enumerate(&mut self, ratings: &Ratings, first: &DepotSet) -> Result<(), Halt> {
        let is_settled = |session: &Session, set: &DepotSet| {
            session.order.iter().all(|&day| session.library.is_proven(day, set, &[]))
        };
        if !is_settled(&self.session, first) {
            return Ok(());
        }
        let Some(all) = ratings.all_sets() else { return Ok(()) };
        for (batch, sets) in all.chunks(tiny::SETS).enumerate() {
            if batch > 0 && !self.session.is_before(1.0) {
                return Ok(());
            }
            let steps = self.steps(sets.len() * self.session.calendar.num_days(), first::ROUTE);
            self.session.route_all(sets, Goal::Front, steps)?;
            if !sets.iter().all(|set| is_settled(&self.session, set)) {
                return Ok(());
            }
            self.tried.extend(sets.iter().cloned());
        }
        self.is_proven = true;
        Ok(())
    }

    /// Tries other sets, and longer runs, on the days that have no plan. Says whether there is a choice.
    fn look_for_feasible(&mut self, ratings: &mut Ratings<'a>, mut nearest: DepotSet) -> Result<bool, Halt> {
        let mut effort = first::RETRY_EFFORT;
        while self.leader().is_none() {
            let mut hard = self.unserved(&nearest);
            hard.truncate(first::HARD_DAYS);
            let library = &self.session.library;
            let is_hopeless = |&day: &usize| !library.has_plan(day) && library.is_proven(day, &[], &[]);
            if hard.iter().any(is_hopeless) || !self.session.is_before(budget::PATIENCE) {
                return Ok(false);
            }
            self.session.take_up_first(&hard);
            if !self.session.order.starts_with(&ratings.days) {
                *ratings = Ratings::new(&mut self.session, &nearest)?;
            }
            let limits = (first::RETRY_SHARE, effort);
            let own = self.locate(&hard, self.steps(hard.len(), limits))?;
            let joined = self.allowed(own.iter().flatten().chain(&nearest).copied());
            let mut sets = [vec![nearest.clone(), joined, self.widest_set()], own].concat();
            sets.extend(
                ratings
                    .promising(&mut self.session, &nearest, &self.tried)?
                    .into_iter()
                    .take(first::RETRY_SETS),
            );
            let sets = distinct(sets);
            if sets.iter().all(|set| self.tried.contains(set) && self.is_refuted(set)) {
                return Ok(false);
            }
            self.tried.extend(sets.iter().cloned());
            self.session.route(&sets, &hard, Goal::Cheapest, self.steps(sets.len() * hard.len(), limits))?;

            let serves_hard = |set: &DepotSet| hard.iter().all(|&day| self.session.library.serves(day, set));
            let sets: Vec<DepotSet> = sets.into_iter().filter(serves_hard).collect();
            let spent = self.session.pace.steps;
            for set in sets {
                let steps = self.steps(self.session.calendar.num_days(), limits);
                let lacking = self.unserved(&set);
                if lacking.is_empty() {
                    self.session.route_all(std::slice::from_ref(&set), Goal::Cheapest, steps)?;
                } else {
                    self.session.route(std::slice::from_ref(&set), &lacking, Goal::Cheapest, steps)?;
                    self.session.finalists.insert(set.clone());
                }
                if self.unserved(&set).len() <= self.unserved(&nearest).len() {
                    nearest = set;
                }
                if self.leader().is_some() {
                    break;
                }
            }
            if hard.is_empty() && spent == self.session.pace.steps {
                return Ok(false);
            }
            effort *= first::RETRY_GROWTH;
        }
        Ok(true)
    }

    fn scout(&mut self, for_cost: f64) -> Result<Vec<DepotSet>, Halt> {
        let session = &self.session;
        let share = scout::SHARE.0 + scout::SHARE.1 / session.calendar.num_days() as f64;
        let steps = session.pace.steps_in(share * for_cost);
        let count = ((steps / session.steps_for(1, scout::EFFORT)) as usize).min(scout::MOST_DAYS);
        if session.calendar.num_depots() == 1 {
            return Ok(Vec::new());
        }
        let days: Vec<usize> = session.order.iter().copied().take(count.max(1)).collect();
        self.locate(&days, steps)
    }

    /// Races the scouts' sets and the best rated, and then the leader's neighbours. Gives the sets, best first.
    fn race_for_cost(
        &mut self,
        ratings: &mut Ratings<'a>,
        mut scouted: Vec<DepotSet>,
        for_cost: f64,
    ) -> Result<Vec<DepotSet>, Halt> {
        let mut ranking: Vec<DepotSet> = self.leader().into_iter().map(|(_, set)| set).collect();
        for share in race::WAVES {
            let (steps, holders) =
                (self.session.pace.steps_in(share * for_cost), ranking.len().min(race::HOLDERS));
            *ratings = Ratings::new(&mut self.session, &ranking[0])?;
            scouted.retain(|set| !self.tried.contains(set));
            scouted.extend(ratings.promising(&mut self.session, &ranking[0], &self.tried)?);
            let mut entrants = distinct(std::mem::take(&mut scouted));
            entrants
                .truncate(Contest::places(&self.session, steps, holders, race::EFFORT).max(race::ENTRANTS.0));
            if entrants.is_empty() {
                break;
            }
            self.tried.extend(entrants.iter().cloned());
            let most = Contest::steps(&self.session, entrants.len(), holders, race::MOST_EFFORT);
            let contest = Contest { goal: Goal::Cheapest, prices: &[0.0], ratings };
            let mut best = contest.race(&mut self.session, entrants, &ranking[..holders], steps.min(most))?;
            best.truncate(race::HOLDERS);
            // The others, of whatever wave, have the first stage's days in common.
            let days = &self.session.order[..race::DAYS.min(self.session.order.len())];
            let others = contest.ranked(&self.session, self.tried.iter().cloned().collect(), days);
            ranking = distinct(best.into_iter().chain(others.into_iter().map(|(_, set)| set)).collect());
        }
        Ok(ranking)
    }

    /// Fairer choices may need other depots, so sets are raced again, for whole fronts.
    fn balance(&mut self, ratings: &Ratings) -> Result<(), Halt> {
        let Some((point, leader)) = self.leader() else { return Ok(()) };
        let unit = if point.imbalance > 0.0 { point.cost / point.imbalance } else { 0.0 };
        let contest =
            Contest { goal: Goal::Front, prices: &front::PRICES.map(|price| price * unit), ratings };
        let steps = self.session.pace.steps_until(1.0) * front::RACE_SHARE;
        let mut entrants = ratings.promising(&mut self.session, &leader, &BTreeSet::new())?;
        entrants.truncate(Contest::places(&self.session, steps, 1, front::RACE_EFFORT));
        let mut sets = vec![leader];
        if !entrants.is_empty() {
            let raced = contest.race(&mut self.session, entrants, &sets, steps)?;
            sets = distinct([sets, raced].concat());
        }
        contest.play_off(&mut self.session, sets, &front::ROUNDS, front::LEAST_EFFORT, 1.0)
    }

    fn failure(&self) -> Failure {
        let session = &self.session;
        let lacking = session.finalists.iter().map(|set| (self.unserved(set), set));
        let (days, depots) = lacking
            .min_by_key(|(days, _)| days.len())
            .map_or_else(|| (session.order.clone(), Vec::new()), |(days, set)| (days, set.clone()));
        match days.iter().find(|&&day| !session.library.has_plan(day)) {
            Some(&day) => Failure::Day(day),
            None => Failure::Set { depots, days, proven: self.is_proven },
        }
    }
}

fn distinct(mut sets: Vec<DepotSet>) -> Vec<DepotSet> {
    let mut seen = BTreeSet::new();
    sets.retain(|set| seen.insert(set.clone()));
    sets
}
