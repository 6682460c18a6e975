//! The problem, its plans, and the one evaluation that every algorithm's result passes through.

mod detour;
mod obstacles;
mod plan;
mod problem;
mod schedule;
mod sums;
mod tally;
mod travel;
mod violation;

pub use detour::{finds_detour_until, has_detour, remove_detours, remove_detours_until};
pub use obstacles::check_for_obstacles;
pub use plan::{Evaluation, Route, evaluate, flatten, unflatten};
pub use problem::{Balance, Node, Problem, TOLERANCE, Workload, excess, fits};
pub use schedule::Schedule;
pub use sums::{RouteSums, Timing, Walk};
pub use tally::{CostParts, Tally};
pub use travel::{Geometry, Leg, Rounding, Travel};
pub use violation::Violation;
