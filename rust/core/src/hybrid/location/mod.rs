//! Which depots to open: a quick estimate of a set's cost, and a search for promising sets.

mod estimate;
mod redeploy;
mod relocate;
mod reroot;
mod sets;
mod shipments;

pub use estimate::{Estimate, trips_expected};
pub use redeploy::redeploy;
pub use relocate::relocate;
pub use reroot::reroot;
pub use sets::{neighbouring_sets, promising_sets, ranked_for_balance};
