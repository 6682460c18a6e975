//! Every tuned number of the search over many days.
//!
//! Units: a *share* lies between 0 and 1, a *step* is the hybrid search's, and *effort* is steps for each
//! customer of a day. A *margin* is a share of the best set's cost.

/// How the budget is measured and divided.
pub mod budget {
    /// With no limit: seconds for each customer of a mean day, times the root of the days, within bounds;
    /// and further seconds for each customer of every day, which the first plans need.
    pub const SECONDS_PER_CUSTOMER: f64 = 0.05;
    pub const SECONDS: (f64, f64) = (2.0, 120.0);
    pub const FURTHER_SECONDS_PER_CUSTOMER: f64 = 0.0005;
    /// The share of a time limit, and the most seconds, that are kept back to combine the days.
    pub const RESERVE: (f64, f64) = (0.02, 0.25);
    /// The rate assumed until one is measured, and the seconds of evidence that it counts for.
    pub const STEPS_PER_SECOND: f64 = 300_000.0;
    pub const PRIOR_SECONDS: f64 = 1e-3;
    /// The weight of the latest batch in the measured rate, and in the time lost around a task.
    pub const BLEND: f64 = 0.5;
    /// The share for cost alone where balance is wanted too. It is above a single day's, since the
    /// depots are the decision that lasts.
    pub const COST_SHARE: f64 = 0.25;
    /// A day counts as at least this many customers: a step on a smaller one is hardly quicker.
    pub const LEAST_CUSTOMERS: f64 = 20.0;
    /// The share after which a search that has no choice stops, to leave time for finding out why.
    pub const PATIENCE: f64 = 0.75;
}

/// Days that are small enough to enumerate.
pub mod tiny {
    /// Customers up to which enumeration always ends soon.
    pub const CUSTOMERS: usize = 7;
    /// Steps charged for a task that ends with a proof.
    pub const STEPS: u64 = 20;
    /// Sets in a batch. The first batch, which is every set of five sites, is run however few the iterations.
    pub const SETS: usize = 32;
}

/// The first choice.
pub mod first {
    /// Shares of the budget, and the most effort, for the depots of the heaviest day and then for all days.
    pub const LOCATE: (f64, f64) = (0.005, 200.0);
    pub const ROUTE: (f64, f64) = (0.03, 30.0);
    /// While some day has no plan: the effort of the first retry, its growth, and the most of the budget for one.
    pub const RETRY_EFFORT: f64 = 60.0;
    pub const RETRY_GROWTH: f64 = 1.5;
    pub const RETRY_SHARE: f64 = 0.05;
    /// The unserved days that a retry works on, and the new sets that it tries.
    pub const HARD_DAYS: usize = 2;
    pub const RETRY_SETS: usize = 3;
}

/// Single days that choose their own depots. They find sets that ratings miss, such as those that only just
/// hold the demand.
pub mod scout {
    /// The share of the budget for cost: always, and over the number of days, since one day needs little else.
    pub const SHARE: (f64, f64) = (0.04, 0.45);
    /// Below this effort a day's choice of depots says little.
    pub const EFFORT: f64 = 600.0;
    pub const MOST_DAYS: usize = 8;
}

/// Rating depot sets without routing.
pub mod rating {
    /// The days that are rated.
    pub const DAYS: usize = 12;
    /// The share of the budget for a search among sets, the steps that rating one on one day is worth, and the most rated.
    pub const SHARE: f64 = 0.01;
    pub const STEPS: f64 = 8.0;
    pub const MOST: usize = 2000;
    /// Sites up to which every set can be listed.
    pub const ALL_SETS_UP_TO: usize = 10;
}

/// Racing sets on a few days, by successive halving.
pub mod race {
    /// Shares of the budget for cost, for the first wave and for each later one, which tries the leader's neighbours.
    pub const WAVES: [f64; 3] = [0.12, 0.06, 0.04];
    /// The days and the effort of the first stage. Less effort ranks sets by luck.
    pub const DAYS: usize = 3;
    pub const EFFORT: f64 = 40.0;
    /// A wave with few entrants leaves what is beyond this effort to the finalists.
    pub const MOST_EFFORT: f64 = 800.0;
    /// The entrants that a race ends with, and the most that it begins with.
    pub const ENTRANTS: (usize, usize) = (2, 40);
    pub const STAGES: usize = 3;
    /// The best sets so far that a wave must beat.
    pub const HOLDERS: usize = 2;
    /// One set in this many goes on to the next stage, which has twice the days.
    pub const NARROWING: f64 = 2.5;
}

/// The best sets on all days.
pub mod finals {
    /// For each round: its share of what is left for cost, the most sets, and the margin within which a set stays.
    /// The first has no margin, so that there are alternatives to show.
    pub const ROUNDS: [(f64, usize, f64); 4] =
        [(0.25, 5, f64::INFINITY), (0.25, 3, 0.01), (0.4, 2, 0.003), (1.0, 1, 0.0)];
    /// Fewer sets take part where each would get less than this effort.
    pub const LEAST_EFFORT: f64 = 8.0;
}

/// The days' fronts.
pub mod front {
    /// Prices of imbalance at which sets are compared, in the cheapest choice's cost for all of its imbalance.
    pub const PRICES: [f64; 7] = [0.0, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0];
    /// The share of the budget for balance that goes to a race, and the effort of its first stage.
    pub const RACE_SHARE: f64 = 0.1;
    pub const RACE_EFFORT: f64 = 300.0;
    /// As in `finals`. The margin is at the price that suits a set best.
    pub const ROUNDS: [(f64, usize, f64); 3] = [(0.22, 8, 0.01), (0.25, 4, 0.004), (1.0, 4, 0.001)];
    pub const LEAST_EFFORT: f64 = 500.0;
    /// Plans kept for a set: over all days, and the fewest and most for one. Many days fill each other's gaps.
    pub const PLANS: usize = 600;
    pub const PLANS_A_DAY: (usize, usize) = (40, 200);
    /// The most choices returned.
    pub const CHOICES: usize = 200;
}

/// Combining the days' plans.
pub mod combine {
    /// Sums that are tried to fill one set's front, about 20 ms. It is left out where it could keep too few.
    pub const FILL_SUMS: usize = 300_000;
    pub const LEAST_FILL_WIDTH: usize = 100;
    /// The points of one set's front that become choices.
    pub const POINTS: usize = 800;
}

/// Required depots that no day would use of its own accord.
pub mod duty {
    /// The days that are routed through such a depot, and the share of their round's steps that this adds.
    pub const DAYS: usize = 4;
    pub const SHARE: f64 = 0.15;
    /// The ways of sharing such depots out among days that are combined.
    pub const ROSTERS: usize = 16;
}
