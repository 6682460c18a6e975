//! The enumerator that proves fronts of small problems.
