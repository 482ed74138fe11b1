//! What can be told of a program with negation without solving it: the classes of Fages's "Consistency of
//! Clark's completion and existence of stable models", and the completion itself.
//!
//! The graph of the predicates decides some classes. For the others, `growth` compares the sizes of terms, and
//! then `classes` grounds the program and looks at the graph of its atoms.

mod classes;
pub mod completion;
mod cycles;
mod dependencies;
mod growth;

pub use classes::{Class, Guarantee, Loops, Report, Verdict, Witness};
pub use cycles::{Edge, Link};
pub use dependencies::{Dependencies, undefined, unused};
