//! The meanings of programs with negation. This crate does no I/O and knows no machine.
//!
//! ```text
//! text --syntax--> rules --ground--> ground program --solve--> stable, supported or well-founded models
//!                    +--analysis--> Fages's classes, Clark's completion
//!                    +--ordered---> the model of an object
//! ```
//!
//! ```
//! use hornlift_models::ground::{self, Options};
//! use hornlift_models::solve::{Search, Semantics};
//! use hornlift_models::{NoHost, syntax};
//!
//! let rules = syntax::parse("p :- p. q :- not p.")?;
//! let program = ground::ground(&rules, Semantics::Stable, Options::default(), &mut NoHost)?;
//! let mut search = Search::new(&program, Semantics::Stable, &mut NoHost)?;
//! assert!(search.advance(&mut NoHost)?);
//! assert_eq!(program.text(program.shown(|atom| search.holds(atom))), "q");
//! assert!(!search.advance(&mut NoHost)?);
//! # Ok::<(), hornlift_models::Fault>(())
//! ```

#![forbid(unsafe_code)]

pub mod analysis;
mod fault;
mod graph;
pub mod ground;
mod host;
pub mod ordered;
pub mod solve;
mod symbol;
pub mod syntax;

pub use fault::{Fault, Message, Place};
pub use host::{Host, NoHost};
pub use symbol::{MAX_TERM_SIZE, Name, Signature, Symbol, Symbols, Value};
