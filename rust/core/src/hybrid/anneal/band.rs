//! Asks for balance: workloads are penalised outside a band.

use crate::model::{Balance, Problem};

#[derive(Clone, Copy, Debug)]
pub enum Band {
    /// Cost alone.
    Open,
    /// A band of this width, wherever it fits the workloads best.
    Floating(f64),
    Fixed {
        low: f64,
        high: f64,
    },
}

/// Where a band lies, and the workload outside it.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub low: f64,
    pub high: f64,
    pub outside: f64,
}

impl Band {
    /// The band that holds just the plans of at most this imbalance.
    pub fn within(problem: &Problem, imbalance: f64) -> Self {
        if imbalance.is_infinite() {
            Self::Open
        } else if problem.balance == Balance::Longest {
            Self::Fixed { low: 0.0, high: imbalance }
        } else {
            Self::Floating(imbalance)
        }
    }

    pub fn is_open(self) -> bool {
        matches!(self, Self::Open)
    }

    /// `least` and `most` are the extremes of `workloads`, which is used up as scratch space.
    pub fn fit(self, workloads: &mut Vec<f64>, least: f64, most: f64) -> Fit {
        match self {
            Self::Open => Fit { low: 0.0, high: f64::INFINITY, outside: 0.0 },
            Self::Fixed { low, high } => {
                let outside = workloads.iter().map(|&work| (work - high).max(low - work).max(0.0)).sum();
                Fit { low, high, outside }
            }
            Self::Floating(width) => {
                // The k-th longest and k-th shortest route together stick out by their gap less the width.
                let (mut floor, mut ceiling, mut outside) = (most - width, least, 0.0);
                if floor > ceiling {
                    workloads.sort_unstable_by_key(|work| work.to_bits());
                    (floor, ceiling) = (f64::MIN, f64::MAX);
                    for (&short, &long) in workloads.iter().zip(workloads.iter().rev()) {
                        floor = floor.max(short.min(long - width));
                        ceiling = ceiling.min(short.max(long - width));
                        if long - short <= width {
                            break;
                        }
                        outside += long - short - width;
                    }
                }
                let low = f64::midpoint(floor, ceiling);
                Fit { low, high: low + width, outside }
            }
        }
    }
}
