//! One chain of ruin and recreate under simulated annealing (Christiaens & Vanden Berghe 2020).

mod band;
mod bid;
mod chain;
mod draft;
mod fleet;
mod insert;
mod penalties;
mod propose;
mod reshape;
mod ruin;
mod score;
mod shortlist;
mod terms;
mod tour;
mod trade;

pub use band::Band;
pub use chain::{Chain, Heat};
pub use fleet::Fleet;
pub use penalties::{BALANCE, Weights};
pub use reshape::best_root;
