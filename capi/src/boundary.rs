//! What is checked and converted on the way in from C, and on the way out.

use std::ffi::{CStr, CString, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use hornlift::{Error, Term};

/// A compiled program. `cbindgen.toml` declares it for C.
pub struct Object;

/// Why a function has not done its work.
pub enum Fault {
    Misuse(String),
    Raised(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        Fault::Raised(error)
    }
}

pub fn misuse(message: impl Into<String>) -> Fault {
    Fault::Misuse(message.into())
}

pub fn system_error(message: impl std::fmt::Display) -> Error {
    Error::new(Term::atom("system_error")).with_message(message)
}

/// `None` after a panic, which must not unwind into C.
pub fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// # Safety
/// `pointer` must be null, or a string that lasts for `'a`.
pub unsafe fn text<'a>(pointer: *const c_char, what: &str) -> Result<&'a str, Fault> {
    // SAFETY: the caller's promise.
    unsafe { bytes(pointer, what) }?.to_str().map_err(|_| misuse(format!("the {what} is not UTF-8")))
}

/// # Safety
/// As for [`text`].
pub unsafe fn bytes<'a>(pointer: *const c_char, what: &str) -> Result<&'a CStr, Fault> {
    // SAFETY: the caller's promise.
    (!pointer.is_null())
        .then(|| unsafe { CStr::from_ptr(pointer) })
        .ok_or_else(|| misuse(format!("the {what} is null")))
}

pub fn given(term: Option<Box<Term>>) -> Result<Term, Fault> {
    term.map(|term| *term)
        .ok_or_else(|| misuse("the term is null, as it is if some text in it was null or not UTF-8"))
}

/// Words for a person to read, in which a zero byte is spelt out.
pub fn words(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0\\")).unwrap_or_default()
}

/// A copy that `free` frees, with a zero byte after it. Null if there is no memory.
pub fn allocated(text: &str) -> *mut c_char {
    // SAFETY: the copy goes to a new block of zeroes that is longer than the text.
    unsafe {
        let copy = libc::calloc(text.len() + 1, 1).cast::<u8>();
        if !copy.is_null() {
            copy.copy_from_nonoverlapping(text.as_ptr(), text.len());
        }
        copy.cast()
    }
}

/// Writes out what C has printed, as Prolog may print next.
pub fn flush_c_output() {
    unsafe extern "C" {
        static mut stdout: *mut libc::FILE;
    }
    // SAFETY: it is the C library's own stream. A failure stays in that for the host to see.
    unsafe { libc::fflush(stdout) };
}

/// Counts the pointers that C has lent to an engine, and that may yet be handed to a callback.
#[derive(Default)]
pub struct Loans(Arc<()>);

impl Loans {
    pub fn add(&self, pointer: *mut c_void) -> Data {
        Data { pointer, _loan: self.0.clone() }
    }

    pub fn are_over(&mut self) -> bool {
        Arc::get_mut(&mut self.0).is_some()
    }
}

/// A pointer that is only handed back to C.
pub struct Data {
    pointer: *mut c_void,
    _loan: Arc<()>,
}

// SAFETY: it is never followed here, and the header says that any Prolog thread may make a callback.
unsafe impl Send for Data {}
// SAFETY: the same.
unsafe impl Sync for Data {}

impl Data {
    pub fn pointer(&self) -> *mut c_void {
        self.pointer
    }
}
