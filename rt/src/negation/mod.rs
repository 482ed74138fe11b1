//! Joins the machine to `hornlift-models`, which grounds and solves programs with negation.
//!
//! `files` reads clingo's syntax and `translate` takes rules that are Prolog terms. `bridge` turns symbols
//! into terms, and does the arithmetic of such rules. `stable` and `ordered` are the predicates.

#![forbid(unsafe_code)]

pub(crate) mod bridge;
pub mod files;
pub(crate) mod ordered;
pub(crate) mod stable;
pub(crate) mod translate;
