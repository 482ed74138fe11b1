//! Hornlift, a native-code compiler for Prolog, as a library.
//!
//! An [`Engine`] loads Prolog text and answers queries. A [`Builder`] adds predicates written in Rust and
//! [constraint solvers](solver::Solver), and then makes engines or acts as the whole `hornlift` command.
//!
//! ```
//! let mut engine = hornlift::Engine::new()?;
//! engine.load_text("routes", "road(a, b). road(b, c). trip(X, Z) :- road(X, Y), road(Y, Z).")?;
//! let answer = engine.query("trip(From, To)").bind("From", "a").once()?.expect("there is a trip");
//! assert_eq!(answer.get::<String>("To")?, "c");
//! # Ok::<(), hornlift::Error>(())
//! ```

#![warn(missing_docs)]

mod api;
mod board;
mod build;
mod check;
mod command;
mod exit;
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

pub use api::answer::Answer;
pub use api::builder::Builder;
pub use api::diagnostic::Diagnostic;
pub use api::engine::{Engine, Interrupter};
pub use api::error::Error;
#[doc(hidden)]
pub use api::for_c;
pub use api::predicate::Call;
pub use api::query::Query;
pub use api::term::{Term, Var, View};
pub use api::values::FromTerm;

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;
