//! Dominance, sorting and archives for two objectives, both minimised.

mod archive;
mod point;

pub use archive::Archive;
pub use point::Point;
