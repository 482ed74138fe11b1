//! The public types, and what joins them to the runtime. None of them shows a type of an internal crate.

pub mod builder;
pub mod conversion;
pub mod error;
mod plugin;
pub mod term;
