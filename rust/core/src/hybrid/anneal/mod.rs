//! One chain of ruin and recreate under simulated annealing (Christiaens & Vanden Berghe 2020).

mod band;
mod chain;
mod draft;
mod fleet;
mod insert;
mod penalties;
mod reshape;
mod ruin;
mod tour;
mod trade;

pub use band::Band;
pub use chain::{Chain, Heat};
pub use fleet::Fleet;
pub use penalties::Weights;
pub use reshape::best_root;
