//! The evolutionary algorithms of Mara, Asih & Kuo (2019).

mod by_load;
mod chromosome;
mod decoder;
mod detours;
mod generations;
mod layout;
mod memetic;
mod nsga2;
mod optimal;
mod paes;
mod pesa;
mod repair;
mod split;
mod stop_poll;
mod workshop;

pub use chromosome::{Chromosome, Gene};
pub use decoder::{Decoder, Individual, Split};
pub use generations::{Course, Evolution};
pub use nsga2::Nsga2;
pub use paes::Paes;
pub use pesa::Pesa;
pub use workshop::evaluate_population;
