//! From compiled functions to an executable, without a C toolchain.
//!
//! [`write_object`] makes a relocatable object, [`link`] adds it to a copy of the runtime, and
//! [`write_atomically`] puts either on disk.

mod error;
mod file;
mod image;
mod link;
mod object;
mod output;
mod sections;

pub use self::error::LinkError;
pub use self::link::{check_runtime, link, link_with_runtime_symbols};
pub use self::object::{ObjectError, write_object};
pub use self::output::write_atomically;
