//! Hornlift, a native-code compiler for Prolog, as a library.
//!
//! Implement [`solver::Solver`] to give Prolog programs a new constraint solver. Register it with a
//! [`Builder`], which then runs a program or the whole `hornlift` command line.
//!
//! ```
//! let status = hornlift::Builder::new().run(&[] as &[&str], &["X is 6 * 7, halt(X)"]);
//! assert_eq!(status, 42);
//! ```

#![warn(missing_docs)]

mod api;
mod board;
mod build;
mod check;
mod command;
mod help;
mod models;
mod profile;
mod progress;
mod run;
mod script;
pub mod solver;
mod source;
mod target;
mod test;
mod toplevel;

pub use api::builder::Builder;
pub use api::error::Error;
pub use api::term::{Term, Var, View};
