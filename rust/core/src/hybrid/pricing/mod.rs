//! What a chain pays for a route: the kernel's cost, with broken rules and lack of balance priced in.

mod band;
mod prices;
mod proposal;
mod scales;
mod shortlist;

pub use band::{Band, Fit, extremes};
pub use prices::{Prices, Strictness};
pub use proposal::{Proposal, Stretch, fitting};
pub use scales::Scales;
pub use shortlist::{Habits, SLOTS, Shortlist};

use std::ops::RangeInclusive;

use super::state::Space;
use crate::eval::{Rest, Rules, Segment, assess};
use crate::model::{DepotSet, Problem};

/// What always holds in a chain, besides the counts of vehicles and the required depots.
#[derive(Clone, Debug)]
pub struct Terms {
    /// Those that may have routes. They count as paid for.
    pub depots: DepotSet,
    pub routes: RangeInclusive<usize>,
}

pub struct Pricer<'a> {
    pub space: &'a Space,
    pub terms: Terms,
    pub scales: Scales,
    pub prices: Prices,
    /// Where the band lies for the settled plan.
    pub fit: Fit,
}

#[derive(Clone, Copy, Default)]
pub struct Quote {
    pub price: f64,
    /// The part of it that is for broken rules.
    pub penalty: f64,
    pub workload: f64,
}

/// A whole number that sorts as the value does, in single precision.
#[inline(always)]
pub fn sortable(value: f64) -> u32 {
    let bits = (value as f32).to_bits();
    bits ^ ((bits.cast_signed() >> 31).cast_unsigned() | 1 << 31)
}

impl Pricer<'_> {
    #[inline(always)]
    pub fn problem(&self) -> &Problem {
        &self.space.problem
    }

    /// The one way in which a move prices a whole route.
    #[inline(always)]
    pub fn quote<R: Rules>(&self, vehicle: usize, route: &Segment<R>) -> Quote {
        let vehicle = &self.problem().fleet[vehicle];
        let assessed = assess(self.problem(), vehicle, route, Rest::estimate(vehicle, route));
        let penalty = self.prices.penalty::<R>(&assessed);
        Quote { price: self.prices.cost(&assessed) + penalty, penalty, workload: assessed.workload }
    }
}
