//! Native code.

pub mod arena;
pub mod elf;
pub mod relocation;
