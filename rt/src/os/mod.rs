//! The operating system as programs see it: files, the environment, the calendar and processes.

pub mod calendar;
mod environment;
pub mod files;
pub mod pattern;
pub mod process;

pub use environment::Environment;

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

/// What the threads of a runtime share.
#[derive(Default)]
pub struct System {
    pub environment: Environment,
    pub(crate) unwatched: process::Unwatched,
}

/// The system's name, its release, the name of the host and its kind of processor.
pub fn system_names() -> [String; 4] {
    // SAFETY: all zeros is a valid `utsname`, and each of its texts ends in a zero afterwards too.
    unsafe {
        let mut system: libc::utsname = std::mem::zeroed();
        libc::uname(&mut system);
        [&system.sysname, &system.release, &system.nodename, &system.machine]
            .map(|text| std::ffi::CStr::from_ptr(text.as_ptr()).to_string_lossy().into_owned())
    }
}

impl Machine {
    /// A text that can be given to the system, as a file name or an argument.
    pub fn expect_system_text(&self, term: Term) -> Result<String, Exception> {
        let text = self.expect_text(term)?;
        if text.contains('\0') {
            return Err(
                Exception::representation("nul_character").with_detail("the system ends a text there")
            );
        }
        Ok(text.into_owned())
    }

    /// The atom for a name that the system has given. One that is not UTF-8 could not be used.
    pub fn system_atom(&self, name: &std::ffi::OsStr) -> Result<Term, Exception> {
        name.to_str().map(|text| self.atom(text)).ok_or_else(|| {
            Exception::representation("encoding")
                .with_detail(format_args!("`{}` is not UTF-8", name.display()))
        })
    }
}
