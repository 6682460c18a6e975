//! The non-dominated items met so far.

use super::Point;

/// Below this share of the largest imbalance, thinning stops telling ratios apart.
const FINEST_SHARE: f64 = 0.003;
/// For each item kept, the weight of the linear scale of imbalance beside the logarithmic one.
const LINEAR_WEIGHT: f64 = 0.05;

/// Cost rises strictly and imbalance falls strictly. Of equal points, the first is kept.
#[derive(Clone, Debug)]
pub struct Archive<T> {
    points: Vec<Point>,
    items: Vec<T>,
}

impl<T> Default for Archive<T> {
    fn default() -> Self {
        Self { points: Vec::new(), items: Vec::new() }
    }
}

impl<T> Archive<T> {
    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Whether nothing held is as good as `point`.
    #[inline]
    pub fn admits(&self, point: Point) -> bool {
        let padded = point.padded();
        let no_dearer = self.points.partition_point(|held| held.cost <= padded.cost);
        no_dearer == 0 || self.points[no_dearer - 1].imbalance > padded.imbalance
    }

    /// Adds an item if its point is admitted, making it only then, and drops what it covers.
    pub fn offer(&mut self, point: Point, item: impl FnOnce() -> T) -> bool {
        if !self.admits(point) {
            return false;
        }
        let first = self.points.partition_point(|held| held.padded().cost < point.cost);
        let end = first + self.points[first..].partition_point(|&held| point.covers(held));
        self.points.splice(first..end, [point]);
        self.items.splice(first..end, [item()]);
        true
    }

    /// The position of the cheapest item whose imbalance is at most `limit`.
    pub fn cheapest_within(&self, limit: f64) -> Option<usize> {
        Some(self.points.partition_point(|held| held.imbalance > limit)).filter(|&index| index < self.len())
    }

    pub fn remove(&mut self, position: usize) {
        self.points.remove(position);
        self.items.remove(position);
    }

    /// Keeps the `size` cheapest items.
    pub fn truncate(&mut self, size: usize) {
        self.points.truncate(size);
        self.items.truncate(size);
    }

    /// Keeps both ends, and drops one by one the item whose loss raises the cost of balance least.
    /// Imbalance is on a logarithmic scale: halving it matters as much at either end. Where many items are
    /// kept, a linear scale counts too, or they would crowd at the fair end.
    pub fn thin(&mut self, size: usize) {
        if size < 2 || self.len() <= size {
            return self.truncate(size);
        }
        let top = self.points[0].imbalance;
        let level = |share: f64| (share + FINEST_SHARE).ln() + LINEAR_WEIGHT * size as f64 * share;
        let mut levels: Vec<f64> = self.points.iter().map(|point| level(point.imbalance / top)).collect();
        while self.len() > size {
            let loss =
                |i: usize| (self.points[i + 1].cost - self.points[i].cost) * (levels[i - 1] - levels[i]);
            let least = (1..self.len() - 1).min_by(|&a, &b| loss(a).total_cmp(&loss(b))).unwrap_or(1);
            self.remove(least);
            levels.remove(least);
        }
    }
}

impl<T> IntoIterator for Archive<T> {
    type Item = (Point, T);
    type IntoIter = std::iter::Zip<std::vec::IntoIter<Point>, std::vec::IntoIter<T>>;

    fn into_iter(self) -> Self::IntoIter {
        self.points.into_iter().zip(self.items)
    }
}

impl<T> Extend<(Point, T)> for Archive<T> {
    fn extend<I: IntoIterator<Item = (Point, T)>>(&mut self, entries: I) {
        for (point, item) in entries {
            self.offer(point, || item);
        }
    }
}

impl<T> FromIterator<(Point, T)> for Archive<T> {
    fn from_iter<I: IntoIterator<Item = (Point, T)>>(entries: I) -> Self {
        let mut archive = Self::default();
        archive.extend(entries);
        archive
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn points() -> impl Strategy<Value = Vec<Point>> {
        let point =
            (0..30, 0..30).prop_map(|(a, b): (i32, i32)| Point { cost: a.into(), imbalance: b.into() });
        prop::collection::vec(point, 1..60)
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases())]

        #[test]
        fn holds_the_first_of_each_non_dominated_point_by_rising_cost(points in points()) {
            let archive: Archive<usize> = points.iter().copied().zip(0..).collect();
            let is_kept = |&index: &usize| {
                !points[..index].contains(&points[index]) && !points.iter().any(|other| other.dominates(points[index]))
            };
            let mut expected: Vec<usize> = (0..points.len()).filter(is_kept).collect();
            expected.sort_by(|&a, &b| points[a].cost.total_cmp(&points[b].cost));
            prop_assert_eq!(archive.items(), expected);
        }

        #[test]
        fn thinning_keeps_both_ends_and_the_order(points in points(), size in 2..6_usize) {
            let whole: Archive<Point> = points.iter().map(|&point| (point, point)).collect();
            let mut thin = whole.clone();
            thin.thin(size);
            prop_assert_eq!(thin.len(), size.min(whole.len()));
            prop_assert_eq!(thin.points(), thin.items());
            prop_assert_eq!((thin.points().first(), thin.points().last()), (whole.points().first(), whole.points().last()));
            prop_assert!(thin.points().is_sorted_by(|a, b| a.cost < b.cost && a.imbalance > b.imbalance));
        }
    }
}
