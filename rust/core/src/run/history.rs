//! A bounded record of how the front grew.

use crate::pareto::Point;

/// Each snapshot comes after this many times the evaluations of the last, so a long run has few.
const GROWTH: f64 = 1.15;

#[derive(Clone, Debug)]
pub struct Snapshot {
    pub seconds: f64,
    pub evaluations: u64,
    pub points: Vec<Point>,
}

pub(super) fn is_due(history: &[Snapshot], evaluations: u64) -> bool {
    history.last().is_none_or(|last| evaluations as f64 > GROWTH * last.evaluations as f64)
}
