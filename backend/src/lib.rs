//! Native code.

pub mod arena;
pub mod relocation;
