//! Dominance, sorting and archives for two objectives, both minimised.

mod archive;
mod crowding;
mod grid;
mod point;
mod sorting;

pub use archive::Archive;
pub use crowding::crowding_distances;
pub use grid::Grid;
pub use point::Point;
pub use sorting::{Fronts, Score};
