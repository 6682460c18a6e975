//! Asks for balance: workloads are penalised outside a band.

use crate::model::{Balance, Problem, max, min};

/// The pairs of a longest and a shortest route that are picked before all are sorted.
const PICKED_PAIRS: usize = 3;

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
    pub floats: bool,
}

impl Fit {
    pub const OPEN: Self = Self { low: 0.0, high: f64::INFINITY, outside: 0.0, floats: false };

    pub fn between(low: f64, high: f64) -> Self {
        Self { low, high, ..Self::OPEN }
    }

    pub fn is_open(&self) -> bool {
        self.high.is_infinite()
    }

    /// How far a workload lies outside.
    #[inline]
    pub fn stray(&self, workload: f64) -> f64 {
        max(max(self.low - workload, workload - self.high), 0.0)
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

    /// The imbalance by which a chain keeps a plan whose workloads run from `least` to `most`.
    pub fn rating(self, problem: &Problem, least: f64, most: f64) -> f64 {
        match self {
            Self::Open => 0.0,
            // Other regions share the band, so it is the stray from its middle that counts.
            Self::Fixed { low, high } if problem.balance == Balance::Range => {
                max(2.0 * max(most - low.midpoint(high), low.midpoint(high) - least), 0.0)
            }
            _ => problem.imbalance(least, most),
        }
    }

    /// `workloads` may be reordered. No route is expected to get below the workload `unavoidable`, so a
    /// floating band reaches up to it: else it would stay with the many routes, and give up on the one.
    pub fn fit(self, workloads: &mut [f64], unavoidable: f64) -> Fit {
        let fit = match self {
            Self::Open => return Fit::OPEN,
            Self::Fixed { low, high } => Fit::between(low, high),
            Self::Floating(width) => {
                let (least, most) = extremes(workloads);
                let low = best_position(workloads, width, least, most).max(unavoidable.min(most) - width);
                let fit = Fit { floats: true, ..Fit::between(low, low + width) };
                if most - least <= width {
                    return fit;
                }
                fit
            }
        };
        Fit { outside: workloads.iter().map(|&workload| fit.stray(workload)).sum(), ..fit }
    }
}

#[inline]
pub fn extremes(workloads: &[f64]) -> (f64, f64) {
    workloads.iter().fold((f64::MAX, 0.0), |(least, most), &work| (min(work, least), max(work, most)))
}

/// The low edge of a band that leaves least outside.
fn best_position(workloads: &mut [f64], width: f64, least: f64, most: f64) -> f64 {
    if most - least <= width {
        return f64::midpoint(most - width, least);
    }
    // The k-th longest and k-th shortest route together stick out least while the band lies between them.
    let (mut floor, mut ceiling, mut rest) = (f64::MIN, f64::MAX, workloads);
    for pair in 0..rest.len().div_ceil(2) {
        // Mostly few routes stick out, and picking those is quicker than sorting all.
        if pair < PICKED_PAIRS {
            move_extremes_out(rest);
        } else if pair == PICKED_PAIRS {
            rest.sort_unstable_by_key(|work| work.to_bits());
        }
        let (short, long) = (rest[0], rest[rest.len() - 1]);
        floor = floor.max(short.min(long - width));
        ceiling = ceiling.min(short.max(long - width));
        match rest {
            [_, inner @ .., _] if long - short > width => rest = inner,
            _ => break,
        }
    }
    f64::midpoint(floor, ceiling)
}

/// Puts the least first and the most last.
fn move_extremes_out(workloads: &mut [f64]) {
    if let [first, inner @ .., last] = workloads {
        let (mut least, mut most) = (min(*first, *last), max(*first, *last));
        for work in inner {
            let own = *work;
            (*work, least, most) = (min(max(own, least), most), min(own, least), max(own, most));
        }
        (*first, *last) = (least, most);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded_cases())]

        #[test]
        fn a_floating_band_lies_where_least_sticks_out(
            workloads in prop::collection::vec(0.0..100.0, 1..30),
            width in 0.0..60.0,
        ) {
            let outside = |low: f64| Band::Fixed { low, high: low + width }.fit(&mut workloads.clone(), 0.0).outside;
            let edges = workloads.iter().flat_map(|&workload| [workload, workload - width]);
            let least = edges.map(outside).fold(f64::INFINITY, f64::min);
            prop_assert!((Band::Floating(width).fit(&mut workloads.clone(), 0.0).outside - least).abs() < 1e-9);
        }
    }
}
