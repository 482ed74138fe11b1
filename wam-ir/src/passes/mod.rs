//! Analyses and rewrites of a finished procedure.

mod layouts;
mod liveness;
mod simplify;
mod verify;

pub use layouts::frame_layouts;
pub use liveness::{Live, describe_labels, liveness, remove_dead_code};
pub use simplify::simplify;
pub use verify::verify;
