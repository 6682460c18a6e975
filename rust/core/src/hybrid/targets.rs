//! Which imbalances to aim at.

use super::memory::Memory;

/// Most work goes to plans that cost at most this many times the cheapest,
const USEFUL_COST: f64 = 1.25;
/// and to imbalances of at least this share of the cheapest plan's.
const USEFUL_IMBALANCE: f64 = 0.015;

/// The imbalances that are worth most work, given a front with at least one plan.
pub struct Targets {
    pub top: f64,
    /// The least imbalance of a plan at a useful cost.
    reached: f64,
    /// Whether fairer plans are known to cost too much.
    priced_out: bool,
}

impl Targets {
    pub fn of(memory: &Memory) -> Self {
        let points = memory.front.points();
        let affordable = points.partition_point(|point| point.cost <= USEFUL_COST * points[0].cost);
        Self {
            top: points[0].imbalance,
            reached: points[affordable - 1].imbalance,
            priced_out: affordable < points.len(),
        }
    }

    /// This share of what has been reached, or just under it where cost has become the limit.
    pub fn beyond(&self, share: f64) -> f64 {
        (self.reached * if self.priced_out { 0.9 } else { share }).max(USEFUL_IMBALANCE * self.top)
    }

    /// The target at a position from 0, the cheap end, to 1, on a logarithmic scale.
    pub fn at(&self, position: f64) -> f64 {
        if self.top > 0.0 { self.top * (self.beyond(0.7) / self.top).powf(position) } else { 0.0 }
    }
}
