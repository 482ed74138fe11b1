//! Prolog text to terms and back. This crate does no I/O and knows no machine.
//!
//! ```
//! use hornlift_frontend::{Atoms, Operators, ReadOptions, Reader, StrSource, writeq};
//!
//! let atoms = Atoms::new();
//! let operators = Operators::standard(&atoms);
//! let mut source = StrSource::new("sum(X, +(X, 1)).");
//! let mut reader = Reader::new();
//! let term = reader.read(&mut source, &atoms, &operators, &ReadOptions::default())?.expect("a term");
//! assert_eq!(writeq(&term.tree, term.root, &atoms, &operators), "sum(_0,_0+1)");
//! # Ok::<(), hornlift_frontend::SyntaxError>(())
//! ```

#![deny(unsafe_code)]

pub mod atom;
pub mod chars;
pub mod dcg;
pub mod decode;
mod diagnostic;
mod operators;
mod reader;
mod sorting;
mod source;
mod tree;
mod writer;

pub use atom::{Atom, Atoms};
pub use diagnostic::{Diagnostic, Severity};
pub use operators::{MAX_PRIORITY, Operator, OperatorError, Operators, Specifier};
pub use reader::{
    CharConversion, Dialect, Quotes, ReadOptions, ReadTerm, Reader, SyntaxError, Token, Variable,
    parse_number, parse_term, read_token,
};
pub use sorting::ColdSort;
pub use source::{Position, Source, Span, StrSource, skip_shebang};
pub use tree::{Node, NodeId, Tree};
pub use writer::{
    Shape, TermView, WriteOptions, format_float, letter_name, needs_quotes, quote_atom, write_term, writeq,
};
