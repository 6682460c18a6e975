//! One chain of ruin and recreate under simulated annealing (Christiaens & Vanden Berghe 2020).

mod chain;
mod cooling;
mod incumbent;
mod step;
mod straight;

pub use chain::{Chain, FlatPlan};
pub use cooling::Cooling;
pub use step::remove_detours_in_time;
