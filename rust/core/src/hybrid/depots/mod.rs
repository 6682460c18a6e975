//! Chooses depots. An `estimate` that is learnt from priced routes orders the `candidates`, and real routes judge them
//! in a `race`. Nothing here knows a rule: whatever the kernel prices is taken into account.

mod bases;
mod candidates;
mod estimate;
mod race;
mod savings;
mod transport;

pub use bases::{conform, redeploy, rerooted};
pub use candidates::{Limits, candidates};
pub use estimate::Estimate;
pub use race::{Raced, is_sound, race};
pub use savings::{first_plan, owner};
