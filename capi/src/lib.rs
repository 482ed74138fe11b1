//! The C API. `include/hornlift.h` is generated from these files, so their documentation is for C.
//!
//! Most pointers that may be null are `Option`s of references and boxes, which have the same layout.
//! Every other pointer must be null, or else valid as the header describes it.

#![allow(clippy::missing_safety_doc, reason = "the one condition is stated above")]

// The header has the functions in this order.
mod status;

mod engine;

mod query;

mod outcome;

mod building;

mod reading;

mod call;

mod solver;

/// cbindgen:ignore
mod boundary;

// A program can link only one archive that Rust has made, so this one has the board's client too.
use hornlift_board_c as _;
