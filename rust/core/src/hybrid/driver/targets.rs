//! Which imbalances to aim at.

use crate::hybrid::params::{front, region};
use crate::pareto::Point;

/// Steps of this size spread any number of positions evenly.
pub const GOLDEN: f64 = 0.618_033_988_749_895;

/// The imbalances that are worth most work, given a front with at least one plan. All are reckoned from the floor.
pub struct Targets {
    floor: f64,
    top: f64,
    /// The least imbalance of a plan at a useful cost.
    reached: f64,
    /// That plan's place on the front, where fairer plans are known to cost too much.
    pub last_affordable: Option<usize>,
}

impl Targets {
    /// Without a `max_extra_cost`, a usual one stands in.
    pub fn of(points: &[Point], floor: f64, max_extra_cost: f64) -> Self {
        let extra = if max_extra_cost.is_finite() { max_extra_cost } else { front::USEFUL_EXTRA_COST };
        let affordable = points.partition_point(|point| point.cost <= (1.0 + extra) * points[0].cost).max(1);
        let floor = floor.min(points[affordable - 1].imbalance);
        Self {
            floor,
            top: points[0].imbalance - floor,
            reached: points[affordable - 1].imbalance - floor,
            last_affordable: (affordable < points.len()).then_some(affordable - 1),
        }
    }

    /// The imbalance of the cheapest plan.
    pub fn top(&self) -> f64 {
        self.floor + self.top
    }

    /// This share of what has been reached, or just under it where cost has become the limit.
    pub fn beyond(&self, share: f64) -> f64 {
        let share = if self.last_affordable.is_some() { front::BEYOND_DEAR } else { share };
        self.floor + (self.reached * share).max(front::USEFUL_IMBALANCE * self.top)
    }

    /// The next of this many levels that lead, in equal ratios, to the end of the useful range.
    pub fn next_level(&self, levels: f64) -> f64 {
        if self.reached <= 0.0 {
            return self.floor;
        }
        let share =
            (region::OVERSHOOT * front::USEFUL_IMBALANCE * self.top / self.reached).powf(levels.recip());
        self.beyond(share.clamp(region::STRIDE.0, region::STRIDE.1))
    }

    /// The target at a position from 0, the cheap end, to 1, on a logarithmic scale.
    pub fn at(&self, position: f64) -> f64 {
        let last = self.beyond(front::BEYOND) - self.floor;
        self.floor + if self.top > 0.0 { self.top * (last / self.top).powf(position) } else { 0.0 }
    }

    /// As `at`, from the end of the useful range to just past the `fairest` imbalance, if that lies further on.
    pub fn far(&self, fairest: f64, position: f64) -> f64 {
        let first = self.beyond(1.0) - self.floor;
        let last = (front::BEYOND_DEAR * (fairest - self.floor)).max(front::USEFUL_IMBALANCE * first);
        self.floor + if first > last { first * (last / first).powf(position) } else { last }
    }
}
