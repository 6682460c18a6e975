//! One chain of ruin and recreate under simulated annealing (Christiaens & Vanden Berghe 2020).

mod band;
mod bid;
mod chain;
mod draft;
mod fleet;
mod heat;
mod insert;
mod penalties;
mod propose;
mod refuge;
mod reshape;
mod ruin;
mod score;
mod shortlist;
mod terms;
mod tour;
mod trade;

pub use band::Band;
pub use chain::Chain;
pub use fleet::Fleet;
pub use heat::Heat;
pub use penalties::{BALANCE, Weights};
pub use reshape::best_root;
