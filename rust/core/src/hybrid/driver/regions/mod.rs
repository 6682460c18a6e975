//! Searches a problem as several regions, side by side. Each is a problem of its own, with a share of every limit.

mod balance;
mod choices;
mod cost;
mod cut;
mod islands;
mod limits;
mod opening;
mod part;
mod relief;
mod rounds;
#[cfg(test)]
mod tests;
mod trade_off;

pub use balance::lower_imbalance;
pub use cost::lower_cost;

use crate::hybrid::location::trips_expected;
use crate::hybrid::pace::Pace;
use crate::hybrid::params::{region, size};
use crate::model::Problem;
use islands::Islands;

/// How a problem falls into regions under a budget.
pub struct Layout<'a> {
    problem: &'a Problem,
    islands: Islands,
    /// The most customers that the budget lets one search choose depots and routes for.
    largest: usize,
    pub is_whole_for_cost: bool,
    pub is_whole_for_balance: bool,
}

impl<'a> Layout<'a> {
    /// Whether the problem is small enough for a single region, or has too few routes for several.
    pub fn can_be_whole(problem: &Problem) -> bool {
        has_few_routes(problem)
            || problem.num_customers() <= size::WHOLE_CUSTOMERS && problem.num_nodes() <= size::WHOLE_NODES
    }

    pub fn of(problem: &'a Problem, pace: &Pace) -> Self {
        let customers = problem.num_customers();
        let effort = pace.nominal_steps() / customers as f64;
        let largest = ((effort / region::WHOLE_STEPS_PER_PAIR) as usize)
            .clamp(region::ALWAYS_WHOLE, size::WHOLE_CUSTOMERS);
        let can_be_whole = Self::can_be_whole(problem);
        // Regions can only pass a scarce vehicle or depot from one to the next, where a single one places it at once.
        let is_scarce = problem.max_depots < problem.num_depots()
            || (problem.route_limit() as f64) < region::AMPLE_VEHICLES * trips_expected(problem)
            || problem.limits_types();
        let must_be_whole = has_few_routes(problem) || can_be_whole && is_scarce;
        let islands = if must_be_whole || can_be_whole && customers < 2 * region::SMALLEST_ISLAND {
            Islands::one(problem)
        } else {
            Islands::of(problem)
        };
        let is_whole = must_be_whole || can_be_whole && islands.count == 1;
        Self {
            problem,
            islands,
            largest,
            is_whole_for_cost: must_be_whole || is_whole && customers <= largest,
            is_whole_for_balance: is_whole,
        }
    }
}

fn has_few_routes(problem: &Problem) -> bool {
    let trips = trips_expected(problem);
    let is_bounded_otherwise = problem.time_windows.is_some()
        || problem.fleet.iter().any(|vehicle| vehicle.max_time.is_finite() || !vehicle.is_plain());
    trips < region::FEWEST_ROUTES && !is_bounded_otherwise && problem.num_depots() <= region::SITES
}
