//! Quick random draws. A step makes dozens, and none needs to be exactly uniform.

use rand::RngExt;
use rand_distr::Exp1;

use crate::run::Random;

pub trait Dice {
    /// From 0 up to but not including 1.
    fn share(&mut self) -> f64;
    /// From 0 up to but not including `count`, or 0 if that is 0.
    fn below(&mut self, count: usize) -> usize;
    /// Exponentially distributed, with a mean of 1.
    fn wait(&mut self) -> f64;

    #[inline(always)]
    fn coin(&mut self) -> bool {
        self.below(2) == 0
    }

    /// Each doubling between the bounds is as likely as any other.
    fn between(&mut self, (least, most): (f64, f64)) -> f64 {
        least * (most / least).powf(self.share())
    }

    #[inline(always)]
    fn chance(&mut self, chance: f64) -> bool {
        self.share() < chance
    }

    /// As `below`, but each doubling of the result is as likely as the last.
    #[inline]
    fn early(&mut self, count: usize) -> usize {
        ((count as f64 + 1.0).powf(self.share()) as usize - 1).min(count.saturating_sub(1))
    }

    #[inline(always)]
    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }
}

impl Dice for Random {
    #[inline(always)]
    fn share(&mut self) -> f64 {
        self.random()
    }

    #[inline(always)]
    fn wait(&mut self) -> f64 {
        self.sample(Exp1)
    }

    #[inline(always)]
    fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.random::<u32>()) * count as u64) >> 32) as usize
    }
}
