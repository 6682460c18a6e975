//! Random streams that do not depend on which thread runs a task.

use rand::SeedableRng;

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

#[inline]
pub fn task_random(seed: u64, round: u64, index: u64) -> Random {
    Random::seed_from_u64(scramble(scramble(scramble(seed) ^ round) ^ index))
}

/// The output function of `SplitMix64`, so that near seeds give unrelated streams.
#[inline]
fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}
