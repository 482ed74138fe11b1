//! The runtime.

pub mod embedded;
