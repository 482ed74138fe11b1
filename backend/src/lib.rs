//! Native code: the WAM IR through Cranelift to JIT code, an object file or an executable.
//!
//! This crate is public only so that the `hornlift` package can use it; its interface changes
//! without notice.

mod arena;
pub mod codegen;
pub mod elf;
mod frameless;
mod gdb;
pub mod jit;
mod lower;
mod partition;
pub mod program;
pub mod relocation;
