//! What can go wrong in a solve.

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The request cannot be carried out as given.
    #[error("{0}")]
    Input(String),
    /// It is proved that no plan exists.
    #[error("{0}")]
    Infeasible(String),
    #[error("could not start the worker threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}
