//! The changes that a step can make. A move describes the routes that it would make by their segments,
//! and the `CostEvaluator` prices them.

mod change_depot;
mod change_type;
mod conform;
mod cross_exchange;
mod faults;
mod gamble;
mod granular;
mod insertion;
mod merge_split;
mod neighbourhood;
mod order;
mod pieces;
mod propose;
mod recreate;
mod relink;
mod reverse;
mod rotate;
mod ruin;
mod shortlist;
mod start_routes;
mod stretches;
mod swap_tails;
#[cfg(test)]
mod tests;
mod trips;

pub use change_depot::{best_root, extra_distance};
pub use neighbourhood::{Visitor, visit_neighbours};
pub use propose::Proposer;

use rand::RngExt;

use crate::run::Random;

#[inline]
fn chance(random: &mut Random, probability: f64) -> bool {
    random.random::<f64>() < probability
}
