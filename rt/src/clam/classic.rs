//! The classic dialect.
