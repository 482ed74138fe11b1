//! The WAM IR.
