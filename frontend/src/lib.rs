//! Prolog text to terms and back. This crate does no I/O and knows no machine.

pub mod atom;
pub mod tree;

pub use atom::{Atom, Atoms};
pub use tree::{Node, NodeId, Tree};
