//! Location-routing with two objectives: total cost and balance between routes.

pub mod error;
pub mod evolution;
pub mod exact;
pub mod hybrid;
pub mod model;
pub mod pareto;
pub mod run;
pub mod simulation;

pub use error::Error;

/// Settings that make property tests repeat exactly.
#[cfg(test)]
fn seeded_cases() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() }
}
