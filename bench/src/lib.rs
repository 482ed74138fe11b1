//! Runs Prolog programs on Hornlift and its peers, compares their answers and reports the times.
//!
//! The whole-program tests use this library too, to run processes and to compare output.

pub mod answer;
pub mod process;
