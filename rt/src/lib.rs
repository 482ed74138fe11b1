//! The runtime: terms, the machine, the two engines' meeting point, and the built-in predicates.
//!
//! This crate knows no code generator. It is public only so that Hornlift's other crates can use
//! it; its interface changes without notice.

pub mod arithmetic;
mod blackboard;
pub mod builtins;
pub mod check;
pub mod clam;
mod clock;
mod database;
pub mod debugger;
pub mod embedded;
pub mod engine;
pub mod exception;
pub mod fd;
mod flags;
pub mod foreign;
mod globals;
pub mod host;
pub mod image;
pub mod io;
pub mod library;
pub mod load;
pub mod machine;
pub mod manual;
pub mod message;
mod modules;
pub mod negation;
mod os;
pub mod program;
mod rose;
pub mod solvers;
mod tabling;
pub mod term;
mod threads;

pub use exception::{Exception, Outcome};
pub use machine::Machine;
pub use program::Runtime;
pub use term::{Term, View};
pub use threads::Thread;
