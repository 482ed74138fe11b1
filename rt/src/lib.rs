//! The runtime: terms, the machine, the two engines' meeting point, and the built-in predicates.
//!
//! This crate knows no code generator. It is public only so that Hornlift's other crates can use
//! it; its interface changes without notice.

pub mod arithmetic;
pub mod blackboard;
pub mod builtins;
pub mod check;
pub mod clam;
pub mod clock;
pub mod database;
pub mod debugger;
pub mod embedded;
pub mod engine;
pub mod exception;
pub mod fd;
pub mod flags;
pub mod foreign;
pub mod globals;
pub mod host;
pub mod image;
pub mod io;
pub mod library;
pub mod load;
pub mod machine;
pub mod manual;
pub mod message;
pub mod modules;
pub mod negation;
pub mod os;
pub mod program;
pub mod rose;
pub mod solvers;
pub mod tabling;
pub mod term;
pub mod threads;

pub use exception::{Exception, Outcome};
pub use machine::Machine;
pub use program::Runtime;
pub use term::{Term, View};
