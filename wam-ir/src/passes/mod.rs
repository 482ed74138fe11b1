//! Analyses and rewrites of a finished procedure.

mod layouts;
mod liveness;
mod simplify;
mod verify;

pub use layouts::frame_layouts;
pub use liveness::{Live, liveness};
pub(crate) use liveness::{describe_labels, remove_dead_code};
pub(crate) use simplify::simplify;
pub(crate) use verify::verify;
