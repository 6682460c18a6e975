//! Asks for balance: workloads are penalised outside a band.

use crate::model::{Balance, Problem};

#[derive(Clone, Copy, Debug)]
pub enum Band {
    /// Cost alone.
    Open,
    /// A band of this width, wherever it fits the workloads best.
    Floating(f64),
    Fixed { low: f64, high: f64 },
}

/// Where a band lies, and the workload outside it.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub low: f64,
    pub high: f64,
    pub outside: f64,
    /// Whether the plan is as balanced as was asked.
    pub met: bool,
    /// How fast the charge for straying grows with the distance from the band.
    curve: f64,
}

impl Fit {
    pub const OPEN: Self = Self { low: 0.0, high: f64::INFINITY, outside: 0.0, met: true, curve: 0.0 };

    /// The charge for lying this far outside. It grows ever faster, since one outlier spoils a range.
    #[inline]
    pub fn charge(&self, distance: f64) -> f64 {
        distance * (1.0 + self.curve * distance)
    }

    #[inline]
    pub fn stray(&self, workload: f64) -> f64 {
        let (under, over) = (self.low - workload, workload - self.high);
        let distance = if under > over { under } else { over };
        self.charge(if distance > 0.0 { distance } else { 0.0 })
    }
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

    /// As `fit`, finding the extremes itself.
    pub fn fit_to(self, workloads: &mut [f64]) -> Fit {
        let extremes = workloads.iter().fold((f64::MAX, 0.0), |(least, most), &work| (work.min(least), work.max(most)));
        self.fit(workloads, extremes.0, extremes.1)
    }

    /// `least` and `most` are the extremes of `workloads`, which is used up as scratch space.
    pub fn fit(self, workloads: &mut [f64], least: f64, most: f64) -> Fit {
        let (low, high, met) = match self {
            Self::Open => return Fit::OPEN,
            Self::Fixed { low, high } => (low, high, low <= least && most <= high),
            Self::Floating(target) => {
                let width = knob!("INNER", 1.0) * target;
                let low = best_position(workloads, width, least, most);
                (low, low + width, most - least <= target)
            }
        };
        let fit = Fit { low, high, outside: 0.0, met, curve: if high > low { knob!("QUAD", 0.0) / (high - low) } else { 0.0 } };
        Fit { outside: workloads.iter().map(|&work| fit.stray(work)).sum(), ..fit }
    }
}

/// The low edge of a band that leaves least outside.
fn best_position(workloads: &mut [f64], width: f64, least: f64, most: f64) -> f64 {
    let centred = f64::midpoint(most - width, least);
    if most - least <= width || knob!("CENTRE", 0.0) > 0.5 {
        return centred;
    }
    // The k-th longest and k-th shortest route together stick out least while the band lies between them.
    workloads.sort_unstable_by_key(|work| work.to_bits());
    let (mut floor, mut ceiling) = (f64::MIN, f64::MAX);
    for (&short, &long) in workloads.iter().zip(workloads.iter().rev()) {
        floor = floor.max(short.min(long - width));
        ceiling = ceiling.min(short.max(long - width));
        if long - short <= width {
            break;
        }
    }
    centred.min(ceiling).max(floor)
}
