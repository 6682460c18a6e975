//! The time part of a segment.

use std::fmt::Debug;

use crate::model::{clock_tolerance, max, min};

pub trait TimeSegment: Copy + Debug + Default + Send + Sync + 'static {
    const HAS_WINDOWS: bool;

    /// Work of this duration that has to begin inside `window`.
    fn at(duration: f64, window: impl FnOnce() -> [f64; 2]) -> Self;
    /// This stretch, then `travel`, then `next`.
    fn concat(self, travel: f64, next: Self) -> Self;
    fn timing(self) -> Timing;
    /// The time warp, or zero where it is only rounding error.
    fn lateness(self) -> f64;
}

/// Without windows, a duration says it all.
impl TimeSegment for f64 {
    const HAS_WINDOWS: bool = false;

    #[inline(always)]
    fn at(duration: f64, _: impl FnOnce() -> [f64; 2]) -> Self {
        duration
    }

    #[inline(always)]
    fn concat(self, travel: f64, next: Self) -> Self {
        self + (travel + next)
    }

    #[inline(always)]
    fn timing(self) -> Timing {
        Timing { duration: self, time_warp: 0.0, earliest: 0.0, latest: f64::INFINITY }
    }

    #[inline(always)]
    fn lateness(self) -> f64 {
        0.0
    }
}

/// The timing of a stretch under time windows (Vidal, Crainic, Gendreau & Prins 2013).
#[derive(Clone, Copy, Debug, Default)]
pub struct Timing {
    /// The least time from the start of the first service to the end of the last, waiting included.
    pub duration: f64,
    /// The time that would have to be won back to keep every window.
    pub time_warp: f64,
    /// The first and last start at which the stretch has that duration and time warp.
    pub earliest: f64,
    pub latest: f64,
}

impl Timing {
    /// When the stretch ends, if it starts at its earliest.
    #[inline]
    pub fn earliest_end(self) -> f64 {
        self.earliest + self.duration - self.time_warp
    }
}

impl TimeSegment for Timing {
    const HAS_WINDOWS: bool = true;

    #[inline(always)]
    fn at(duration: f64, window: impl FnOnce() -> [f64; 2]) -> Self {
        let [earliest, latest] = window();
        Self { duration, time_warp: 0.0, earliest, latest }
    }

    #[inline(always)]
    fn concat(self, travel: f64, next: Self) -> Self {
        let offset = self.duration - self.time_warp + travel;
        let wait = max(next.earliest - offset - self.latest, 0.0);
        let late = max(self.earliest + offset - next.latest, 0.0);
        Self {
            duration: self.duration + travel + next.duration + wait,
            time_warp: self.time_warp + next.time_warp + late,
            earliest: max(next.earliest - offset, self.earliest) - wait,
            latest: min(next.latest - offset, self.latest) + late,
        }
    }

    #[inline(always)]
    fn timing(self) -> Timing {
        self
    }

    #[inline(always)]
    fn lateness(self) -> f64 {
        if self.time_warp <= clock_tolerance(self.earliest, self.duration) { 0.0 } else { self.time_warp }
    }
}
