//! How a run cools.

use crate::hybrid::params::cheapest;

/// Temperatures at the start and end of a run, in the space's cost units.
#[derive(Clone, Copy, Debug)]
pub struct Cooling(pub f64, pub f64);

impl From<(f64, f64)> for Cooling {
    fn from((first, last): (f64, f64)) -> Self {
        Self(first, last)
    }
}

impl Cooling {
    pub fn at(self, progress: f64) -> f64 {
        self.0 * (self.1 / self.0).powf(progress)
    }

    /// For a run from a good plan, which starts cooler the larger the plan is.
    pub fn tempered(self, customers: usize) -> Self {
        Self(self.0 * (cheapest::UNTEMPERED_CUSTOMERS / customers as f64).sqrt().min(1.0), self.1)
    }

    /// The part of the cooling between two shares of the run.
    pub fn between(self, from: f64, to: f64) -> Self {
        Self(self.at(from), self.at(to))
    }
}
