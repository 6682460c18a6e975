//! A problem and a plan, laid out for fast change.

mod marks;
mod neighbours;
mod route;
mod scope;
mod solution;
mod space;

pub use marks::own_work;
pub use neighbours::nearest_places;
pub use route::CachedRoute;
pub use scope::{DepotSet, Scope, depots_of};
pub use solution::{NOWHERE, Solution};
pub use space::{SearchSpace, hardest_trip};
