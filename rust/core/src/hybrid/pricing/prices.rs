//! Prices for broken rules, which let a chain pass through infeasible plans, and how they adapt.

use super::Scales;
use crate::eval::{Assessment, Crewed, Rules};
use crate::hybrid::params::penalty;
use crate::model::{Problem, RouteRule, Unit};

/// There is a price for each `RouteRule`, and then these.
const DEPOTS: usize = RouteRule::COUNT;
const BALANCE: usize = DEPOTS + 1;
const KINDS: usize = BALANCE + 1;

/// Prices as multiples of the usual ones, which mean the same in any region.
#[derive(Clone, Copy, Debug)]
pub struct Strictness([f64; KINDS]);

impl Default for Strictness {
    fn default() -> Self {
        Self([1.0; KINDS])
    }
}

impl Strictness {
    pub fn balance(&self) -> f64 {
        self.0[BALANCE]
    }

    pub fn with_balance(mut self, multiple: f64) -> Self {
        self.0[BALANCE] = multiple;
        self
    }

    /// At these prices a plan that breaks a rule a little compares fairly with one that keeps it.
    pub fn stiff(self) -> Self {
        Self(self.0.map(|multiple| penalty::STIFF * multiple.max(1.0))).with_balance(self.balance())
    }

    /// At these prices cost hardly counts.
    pub fn utmost() -> Self {
        Self([penalty::MOST; KINDS]).with_balance(1.0)
    }

    /// The geometric mean. Balance is decided in the few regions that hold the extreme routes, so it takes their price.
    pub fn typical(all: &[Self]) -> Self {
        let mean =
            |kind: usize| (all.iter().map(|own| own.0[kind].ln()).sum::<f64>() / all.len() as f64).exp();
        Self(std::array::from_fn(mean)).with_balance(all.iter().map(Self::balance).fold(0.0, f64::max))
    }
}

/// The price of a unit of each kind of excess.
#[derive(Clone, Copy, Debug)]
pub struct Prices {
    now: [f64; KINDS],
    usual: [f64; KINDS],
    least: [f64; KINDS],
    pub tie: f64,
    /// The steps since the last change, and those of them at which each kind was broken.
    steps: u32,
    broken: [u32; KINDS],
}

impl Prices {
    pub fn new(problem: &Problem, scales: &Scales, strictness: Strictness) -> Self {
        // A broken rule has to cost more than the dearest customer that could be skipped to keep it.
        let dearest_skip =
            problem.skip_cost.iter().copied().filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        let stakes = penalty::PER_STOP.max(dearest_skip / scales.cost);
        let unit = |kind: usize| RouteRule::ALL.get(kind).map_or(Unit::Load, |rule| rule.unit());
        let mut usual: [f64; KINDS] = std::array::from_fn(|kind| stakes * scales.cost_per(unit(kind)));
        usual[BALANCE] = penalty::BALANCE_PER_STOP * scales.cost / scales.workload;
        let mut least = std::array::from_fn(|kind| penalty::LEAST * usual[kind] * penalty::PER_STOP / stakes);
        // Below the cost of room, overloading pays: far routes would be emptied into the others.
        let load = RouteRule::Capacity as usize;
        least[load] = least[load].max(scales.cost_of_room);
        (usual[load], least[BALANCE]) = (usual[load].max(least[load]), penalty::LEAST * usual[BALANCE]);
        let now = std::array::from_fn(|kind| (strictness.0[kind] * usual[kind]).max(least[kind]));
        Self { now, usual, least, tie: scales.tie, steps: 0, broken: [0; KINDS] }
    }

    /// The share by which the price for balance rises in each of so many periods. A longer run can take its time.
    pub fn creep(periods: f64) -> f64 {
        (penalty::CREEP / periods.sqrt()).max(penalty::HASTE / periods).min(penalty::CREEP)
    }

    pub fn strictness(&self) -> Strictness {
        Strictness(std::array::from_fn(|kind| self.now[kind] / self.usual[kind]))
    }

    /// Whether some rule has been broken for so long that cost hardly counts beside it.
    pub fn are_desperate(&self) -> bool {
        (0..BALANCE).any(|kind| self.now[kind] > penalty::MOST.sqrt() * self.usual[kind])
    }

    #[inline(always)]
    pub fn for_rule(&self, rule: RouteRule) -> f64 {
        self.now[rule as usize]
    }

    #[inline(always)]
    pub fn for_depots(&self) -> f64 {
        self.now[DEPOTS]
    }

    #[inline(always)]
    pub fn for_balance(&self) -> f64 {
        self.now[BALANCE]
    }

    #[inline(always)]
    pub fn cost(&self, route: &Assessment) -> f64 {
        route.cost + self.tie * route.distance
    }

    #[inline(always)]
    pub fn penalty<R: Rules>(&self, route: &Assessment) -> f64 {
        // Two sums do not wait for each other.
        let mut sums = [0.0; 2];
        (0..R::RULES).for_each(|rule| sums[rule % 2] += self.now[rule] * route.excess.0[rule]);
        sums[0] + sums[1]
    }

    #[inline(always)]
    pub fn of<R: Rules>(&self, route: &Assessment) -> f64 {
        self.cost(route) + self.penalty::<R>(route)
    }

    /// As `of`, under any rules.
    pub fn of_any(&self, route: &Assessment) -> f64 {
        self.of::<Crewed>(route)
    }

    /// Counts steps spent at a plan, which has so many routes that break each rule.
    #[inline]
    pub fn observe(
        &mut self,
        steps: u32,
        routes: &[u32; RouteRule::COUNT],
        overloads_depots: bool,
        strays: bool,
    ) {
        let is_feasible = !overloads_depots && routes.iter().all(|&count| count == 0);
        for (broken, &count) in self.broken.iter_mut().zip(routes) {
            *broken += steps * u32::from(count > 0);
        }
        self.broken[DEPOTS] += steps * u32::from(overloads_depots);
        // Balance that is bought with a broken rule is not balance.
        self.broken[BALANCE] += steps * u32::from(strays || !is_feasible);
        self.steps += steps;
    }

    /// Raises the prices of the rules that were mostly broken, and lowers the others, with at least this `haste`. A high price for balance
    /// freezes a chain, so that one creeps up by the share `creep`, and drops as soon as the band is met.
    pub fn adapt(&mut self, haste: f64, creep: f64) {
        for kind in 0..KINDS {
            let share = f64::from(self.broken[kind]) / f64::from(self.steps.max(1));
            let change = if kind == BALANCE {
                creep * (share - penalty::BALANCE_DROP * (1.0 - share))
            } else {
                haste.max(penalty::ADAPTATION) * (share - penalty::BROKEN_SHARE)
            };
            // This is near enough to the exponential, and always above zero.
            let factor = if change > 0.0 { 1.0 + change } else { (1.0 - change).recip() };
            self.now[kind] =
                (self.now[kind] * factor).min(penalty::MOST * self.usual[kind]).max(self.least[kind]);
        }
        (self.broken, self.steps) = ([0; KINDS], 0);
    }
}
