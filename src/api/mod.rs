//! The public types, and what joins them to the runtime. None of them shows a type of an internal crate.

pub mod answer;
pub mod builder;
mod conversion;
pub mod diagnostic;
pub mod engine;
pub mod error;
pub mod for_c;
mod plugin;
pub mod predicate;
pub mod query;
mod search;
pub mod term;
pub mod values;
