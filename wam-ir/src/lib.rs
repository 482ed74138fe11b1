//! The WAM IR, and the compiler from clauses to it. This crate does no I/O and knows no machine.

#![forbid(unsafe_code)]

mod compile;
pub mod fd;
pub mod ir;
pub mod passes;

pub use compile::{Environment, Options, Outline, Resolution, SourceClause, body_goals, compile};
