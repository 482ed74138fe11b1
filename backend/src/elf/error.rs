//! Why linking failed, and what the user can do about it.

use std::fmt;

use hornlift_rt::embedded::RUNTIME_VERSION as VERSION;

use crate::relocation::{Architecture, RelocationError};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkError {
    NotAnExecutable,
    /// `runtime` is `None` for an architecture that Hornlift does not support.
    WrongArchitecture {
        object: Architecture,
        runtime: Option<Architecture>,
    },
    NoSectionHeaders,
    NotARuntime,
    WrongVersion {
        runtime: String,
    },
    AlreadyLinked,
    Truncated,
    /// The runtime contradicts itself, in the way described.
    Malformed(&'static str),
    /// The object is not one that `write_object` of this version made.
    BadObject,
    Relocation(RelocationError),
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NotAnExecutable => f.write_str(
                "the runtime is not a 64-bit little-endian ELF executable; use a `hornlift` binary for Linux",
            ),
            Self::WrongArchitecture { object, runtime } => {
                let name = runtime.map_or("another architecture".to_string(), |it| it.to_string());
                write!(
                    f,
                    "the program is compiled for {object}, but the runtime is for {name}; name a runtime \
                     for {object} with --runtime"
                )?;
                runtime.map_or(Ok(()), |runtime| write!(f, ", or add `--target {}`", runtime.triple()))
            }
            Self::NoSectionHeaders => f.write_str(
                "the runtime has no section headers; use a `hornlift` binary that is not packed, and is \
                 stripped by nothing harsher than `strip`",
            ),
            Self::NotARuntime => f.write_str(
                "the runtime is not a Hornlift runtime; name `hornlift` or `hornlift-runtime` with --runtime",
            ),
            Self::WrongVersion { runtime } => write!(
                f,
                "the runtime is from Hornlift {runtime}, but this is Hornlift {VERSION}; build the runtime \
                 from the same release or commit as the compiler"
            ),
            Self::AlreadyLinked => f.write_str(
                "the runtime already holds a program; name `hornlift` or `hornlift-runtime` itself, not an \
                 executable that was built from it",
            ),
            Self::Truncated => f.write_str("the runtime is truncated; copy or install it again"),
            Self::Malformed(what) => write!(f, "the runtime is damaged ({what}); copy or install it again"),
            Self::BadObject => {
                write!(
                    f,
                    "the object is damaged or is not from Hornlift {VERSION}; compile the program again"
                )
            }
            Self::Relocation(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for LinkError {}

impl From<RelocationError> for LinkError {
    fn from(error: RelocationError) -> LinkError {
        LinkError::Relocation(error)
    }
}
