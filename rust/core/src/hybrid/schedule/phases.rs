//! Says which phase the search is in. A phase is nothing more than a way to choose the next runs.

use super::choice::Choice;
use super::job::Work;
use super::library::Library;
use super::mend::Mending;
use super::run::{Run, has_choice};
use crate::hybrid::Hybrid;
use crate::hybrid::pace::Pace;
use crate::hybrid::params::phase;
use crate::model::{Balance, Problem, Route};

/// Runs that take so many steps each, side by side.
pub struct Batch {
    pub runs: Vec<Run>,
    pub steps: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Races from the cheapest plan.
    Depots,
    /// Long runs for cost, from each structure that may still win.
    Cheapest,
    /// Several structures go side by side from the cheapest plan to ever narrower bands.
    Descent,
    Fairest,
    /// Runs toward bands all along the front.
    Sweep,
    /// The same, but cool.
    Polish,
}

pub struct Phases<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Hybrid,
    /// Those still to come, the next last, each with its weight.
    ahead: Vec<(Phase, f64)>,
    /// The present one, and the shares of the budget between which it lasts.
    now: Option<(Phase, f64, f64)>,
    /// Its steps so far on routes and on depots.
    pub spent: [f64; 2],
    pub mending: Mending,
    /// Where the last batch ended, and the last that worked on routes.
    pub last: Vec<Run>,
    pub field: Vec<Run>,
}

impl<'a> Phases<'a> {
    /// Each of the `unfinished` plans gets a run, whatever the budget.
    pub fn new(problem: &'a Problem, settings: &'a Hybrid, unfinished: Vec<Vec<Route>>) -> Self {
        let (for_cost, for_fairest) = match problem.balance {
            Balance::Ignored => (1.0, 0.0),
            Balance::Range => (phase::COST, phase::FAIREST),
            Balance::Longest => (phase::COST, phase::FAIREST_IF_LONGEST),
        };
        let for_cost = for_cost * f64::from(!settings.resumes || problem.balance == Balance::Ignored);
        let for_depots = phase::DEPOTS * for_cost * f64::from(has_choice(problem) && is_on!("depots"));
        let for_fairest = for_fairest * f64::from(settings.max_extra_cost.is_infinite() && is_on!("fairest"));
        let rest = 1.0 - for_cost - for_fairest;
        let [for_descent, for_polish] =
            [(phase::DESCENT, is_on!("descent")), (phase::POLISH, is_on!("polish"))]
                .map(|(part, is_on)| part * rest * f64::from(is_on));
        let mut ahead = vec![
            (Phase::Polish, for_polish),
            (Phase::Sweep, rest - for_descent - for_polish),
            (Phase::Fairest, for_fairest),
            (Phase::Descent, for_descent),
            (Phase::Cheapest, for_cost - for_depots),
            (Phase::Depots, for_depots),
        ];
        ahead.retain(|phase| phase.1 > 0.0);
        Self {
            problem,
            settings,
            ahead,
            now: None,
            spent: [0.0; 2],
            mending: Mending::new(unfinished),
            last: Vec::new(),
            field: Vec::new(),
        }
    }

    /// Gives `None` when the budget is spent.
    pub fn next(&mut self, library: &mut Library, pace: &mut Pace) -> Option<Batch> {
        let (random, progress) = (&mut pace.random(), pace.progress());
        if !self.mending.unfinished.is_empty() || (library.front.is_empty() && !pace.is_spent()) {
            return Some(self.mending.next(self.problem, library, &self.last, pace, random));
        }
        while self.now.is_none_or(|(_, _, until)| pace.steps_until(until) < 1.0) {
            let total: f64 = self.ahead.iter().map(|phase| phase.1).sum();
            let (phase, weight) = self.ahead.pop().filter(|_| !pace.is_spent())?;
            // The last phase ends just past 1, so that rounding leaves no step unspent.
            let until = if self.ahead.is_empty() {
                1.0 + 0.25 / pace.steps()
            } else {
                progress + (1.0 - progress) * weight / total
            };
            (self.now, self.spent) = (Some((phase, progress, until)), [0.0; 2]);
        }
        let (phase, began, until) = self.now.filter(|_| !pace.is_spent())?;
        let (done, left, all) =
            ((progress - began) / (until - began), pace.steps_until(until), pace.steps() * (until - began));
        let batch = Choice { phases: self, library, pace, random, phase, done, left, all }.batch();
        self.spent[usize::from(batch.runs[0].work == Work::Depots)] += batch.steps * batch.runs.len() as f64;
        Some(batch)
    }

    pub fn note(&mut self, ended: Vec<Run>) {
        if ended[0].work == Work::Routes {
            self.field.clone_from(&ended);
        }
        self.last = ended;
    }
}
