//! Each region's own trade-off, and the front that is put together from one choice in each.

use rayon::prelude::*;

use crate::hybrid::anneal::FlatPlan;
use crate::hybrid::params::region;
use crate::hybrid::pricing::Fit;
use crate::pareto::{Archive, Point};

/// A feasible plan of one region.
#[derive(Clone)]
pub struct Choice {
    pub cost: f64,
    pub workloads: Box<[f64]>,
    /// The extremes of the workloads. The least is zero where only the longest route counts.
    pub least: f64,
    pub most: f64,
    /// As the region numbers it, and as the whole problem does.
    pub own: FlatPlan,
    pub whole: FlatPlan,
}

impl Choice {
    fn covers(&self, other: &Self) -> bool {
        self.cost <= other.cost && self.least >= other.least && self.most <= other.most
    }

    pub fn is_within(&self, band: Fit) -> bool {
        self.least >= band.low && self.most <= band.high
    }

    /// Its cost, with a price on the workload outside a band.
    pub fn outlook(&self, band: Fit, price: f64) -> f64 {
        self.cost + price * self.workloads.iter().map(|&workload| band.stray(workload)).sum::<f64>()
    }
}

/// Those that no other betters in cost, least and most workload at once, cheapest first.
#[derive(Default)]
pub struct Choices(pub Vec<Choice>);

impl Choices {
    pub fn offer(&mut self, choice: Choice) {
        if self.0.iter().any(|held| held.covers(&choice)) {
            return;
        }
        self.0.retain(|held| !choice.covers(held));
        self.0.insert(self.0.partition_point(|held| held.cost <= choice.cost), choice);
        if self.0.len() > region::CHOICES {
            // The one goes that the next dearer one stands in for best.
            let loss = |pair: &[Choice]| {
                let wider = (pair[0].least - pair[1].least).max(0.0) + (pair[1].most - pair[0].most).max(0.0);
                wider / (pair[0].most - pair[0].least) + (pair[1].cost - pair[0].cost) / pair[1].cost.abs()
            };
            let losses = self.0[1..].windows(2).map(loss).enumerate();
            self.0.remove(1 + losses.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(place, _)| place));
        }
    }

    fn outlook(&self, band: Fit, price: f64) -> f64 {
        let mut best = f64::INFINITY;
        for choice in &self.0 {
            if choice.cost >= best {
                break;
            }
            best = best.min(choice.outlook(band, price));
        }
        best
    }

    /// The cheapest of at most this imbalance, or else the fairest.
    fn for_width(&self, width: f64) -> &Choice {
        let surplus = |choice: &&Choice| (choice.most - choice.least - width).max(0.0).to_bits();
        self.0.iter().min_by_key(surplus).unwrap_or(&self.0[0])
    }
}

/// The front that there would be, if each region could put its band where it liked.
pub fn outline(regions: &[&Choices], fixed_cost: f64) -> Vec<Point> {
    let widths = regions.iter().enumerate().flat_map(|(nth, choices)| {
        choices.0.iter().map(move |choice| Entry {
            key: (choice.most - choice.least).max(0.0),
            least: 0.0,
            cost: choice.cost,
            region: nth,
        })
    });
    let mut front = Archive::default();
    sweep(&sorted(widths), regions.len(), 0.0, |cost, width| {
        _ = front.offer(Point { cost: fixed_cost + cost, imbalance: width }, || ());
    });
    front.points().to_vec()
}

/// The band of this width that suits all regions best, of those that suit one of them.
pub fn common_band(regions: &[&Choices], width: f64, price: f64) -> Fit {
    let sample = regions.iter().step_by(regions.len().div_ceil(region::BAND_PROPOSERS));
    let proposed =
        sample.map(|choices| choices.for_width(width)).filter(|choice| choice.least <= choice.most);
    let lows = proposed.flat_map(|choice| {
        [choice.least, choice.most - width, f64::midpoint(choice.least, choice.most - width)]
    });
    let bands: Vec<Fit> = lows.map(|low| Fit::between(low, low + width)).collect();
    let rated = bands
        .into_par_iter()
        .map(|band| (regions.iter().map(|choices| choices.outlook(band, price)).sum::<f64>(), band));
    rated
        .collect::<Vec<_>>()
        .into_iter()
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(Fit::OPEN, |(_, band)| band)
}

struct Entry {
    key: f64,
    least: f64,
    cost: f64,
    region: usize,
}

fn sorted(entries: impl Iterator<Item = Entry>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = entries.collect();
    entries.sort_by(|a, b| a.key.total_cmp(&b.key));
    entries
}

/// Admits the entries that reach `low`, by rising key, and tells each new least cost of a choice in every region.
fn sweep(entries: &[Entry], regions: usize, low: f64, mut found: impl FnMut(f64, f64)) {
    let (mut best, mut missing, mut total) = (vec![f64::INFINITY; regions], regions, 0.0);
    for entry in entries {
        let held = &mut best[entry.region];
        if entry.least >= low && entry.cost < *held {
            missing -= usize::from(held.is_infinite());
            total += entry.cost - if held.is_finite() { *held } else { 0.0 };
            *held = entry.cost;
            if missing == 0 {
                found(total, entry.key);
            }
        }
    }
}

/// Adds to the front the best plans, `most` at most, that have one choice in each region.
pub fn combine(regions: &[&Choices], fixed_cost: f64, most: usize, front: &mut Archive<Vec<FlatPlan>>) {
    let entries = sorted(regions.iter().enumerate().flat_map(|(nth, choices)| {
        choices.0.iter().map(move |choice| Entry {
            key: choice.most,
            least: choice.least,
            cost: choice.cost,
            region: nth,
        })
    }));
    let highest = |choices: &&Choices| choices.0.iter().map(|choice| choice.least).fold(0.0, f64::max);
    let limit = regions.iter().map(highest).fold(f64::INFINITY, f64::min);
    let mut lows: Vec<f64> = entries.iter().map(|entry| entry.least).filter(|&low| low <= limit).collect();
    lows.sort_by(f64::total_cmp);
    lows.dedup();
    let stride = lows.len().div_ceil((region::COMBINING_WORK / entries.len()).max(1)).max(1);
    let lows: Vec<f64> = lows.iter().step_by(stride).chain(lows.last()).copied().collect();
    let bands_from = |&low: &f64| {
        let mut bands = Vec::new();
        sweep(&entries, regions.len(), low, |cost, high| {
            let point = Point { cost: fixed_cost + cost, imbalance: (high - low).max(0.0) };
            bands.extend(front.admits(point).then_some((point, Fit::between(low, high))));
        });
        bands
    };
    let mut bands: Archive<Fit> =
        lows.par_iter().flat_map_iter(bands_from).collect::<Vec<_>>().into_iter().collect();
    bands.thin(most);
    for (point, band) in bands {
        let chosen: Vec<&Choice> = regions
            .iter()
            .filter_map(|choices| choices.0.iter().find(|choice| choice.is_within(band)))
            .collect();
        let least = chosen.iter().map(|choice| choice.least).fold(band.high, f64::min);
        front.offer(Point { imbalance: band.high - least, ..point }, || {
            chosen.iter().map(|choice| choice.whole.clone()).collect()
        });
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded_cases())]

        #[test]
        fn the_combined_front_is_that_of_all_combinations(
            drawn in prop::collection::vec(prop::collection::vec((0..40, 0..20, 0..20), 1..6), 3),
        ) {
            let choice = |&(cost, least, range): &(i32, i32, i32)| {
                let (least, most) = (f64::from(least), f64::from(least + range));
                Choice { cost: cost.into(), workloads: [least, most].into(), least, most, own: [].into(), whole: [].into() }
            };
            let all: Vec<Vec<Choice>> = drawn.iter().map(|region| region.iter().map(choice).collect()).collect();
            let mut expected = Archive::default();
            for (a, b) in all[0].iter().flat_map(|a| all[1].iter().map(move |b| (a, b))) {
                for c in &all[2] {
                    let imbalance = a.most.max(b.most).max(c.most) - a.least.min(b.least).min(c.least);
                    expected.offer(Point { cost: 5.0 + a.cost + b.cost + c.cost, imbalance }, || ());
                }
            }
            let mut regions: [Choices; 3] = Default::default();
            for (choices, all) in regions.iter_mut().zip(all) {
                for choice in all {
                    choices.offer(choice);
                }
            }
            let mut front = Archive::default();
            combine(&regions.each_ref(), 5.0, 100, &mut front);
            prop_assert_eq!(front.points(), expected.points());
        }
    }
}
