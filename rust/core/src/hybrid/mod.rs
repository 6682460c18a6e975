//! The default search.
