//! A plan's two objectives, and dominance between them.

/// Sums of the same terms in another order differ by less than this share.
const ROUNDING: f64 = 1e-12;
/// An imbalance is a difference of larger sums, so its error does not shrink with it.
const IMBALANCE_FLOOR: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub cost: f64,
    pub imbalance: f64,
}

impl Point {
    /// No worse in either objective, and better in one.
    #[inline]
    pub fn dominates(self, other: Self) -> bool {
        self.cost <= other.cost
            && self.imbalance <= other.imbalance
            && (self.cost < other.cost || self.imbalance < other.imbalance)
    }

    /// No worse in either objective, rounding error aside.
    #[inline]
    pub fn covers(self, other: Self) -> bool {
        let other = other.padded();
        self.cost <= other.cost && self.imbalance <= other.imbalance
    }

    /// The worst point that rounding error cannot tell from this one.
    #[inline]
    pub fn padded(self) -> Self {
        Self {
            cost: self.cost * (1.0 + ROUNDING),
            imbalance: self.imbalance * (1.0 + ROUNDING) + IMBALANCE_FLOOR,
        }
    }
}
