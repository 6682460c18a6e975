//! Replays plans under uncertain travel times.
