//! What came of the last call on an engine: its message, its ball and its diagnostics.

use std::ffi::{CString, c_char, c_int};
use std::ptr;

use hornlift::{Error, Term};

use super::boundary::{Fault, words};
use super::engine::{Done, Engine};
use super::status::{HORNLIFT_ERROR, HORNLIFT_HALTED, HORNLIFT_INTERRUPTED, HORNLIFT_MISUSE, Status};

/// An error or a warning. What is not known of its place is null or 0.
#[repr(C)]
pub struct Diagnostic {
    pub is_error: bool,
    pub message: *const c_char,
    /// What to do about it, or null.
    pub help: *const c_char,
    pub file: *const c_char,
    /// From 1.
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
}

#[derive(Default)]
pub(super) struct Outcome {
    message: Option<CString>,
    error: Option<Error>,
    diagnostics: Vec<Diagnostic>,
    /// What the diagnostics point to.
    texts: Vec<CString>,
}

impl Outcome {
    pub fn set(&mut self, done: Done) -> Status {
        *self = Outcome::default();
        match done {
            Ok((status, warnings)) => {
                self.keep(&warnings);
                status
            }
            Err(Fault::Misuse(message)) => {
                self.message = Some(words(&message));
                HORNLIFT_MISUSE
            }
            Err(Fault::Raised(error)) => {
                self.keep(error.diagnostics());
                self.message = Some(words(&error.to_string()));
                match self.error.insert(error) {
                    error if error.is_interrupt() => HORNLIFT_INTERRUPTED,
                    error if error.halt_status().is_some() => HORNLIFT_HALTED,
                    _ => HORNLIFT_ERROR,
                }
            }
        }
    }

    fn keep(&mut self, diagnostics: &[hornlift::Diagnostic]) {
        let mut keep = |text: Option<&String>| {
            text.map_or(ptr::null(), |text| self.texts.push_mut(words(text)).as_ptr())
        };
        self.diagnostics.extend(diagnostics.iter().map(|diagnostic| Diagnostic {
            is_error: diagnostic.is_error,
            message: keep(Some(&diagnostic.message)),
            help: keep(diagnostic.help.as_ref()),
            file: keep(diagnostic.file.as_ref()),
            line: diagnostic.line.unwrap_or(0),
            column: diagnostic.column.unwrap_or(0),
        }));
    }
}

unsafe fn look<T>(engine: *const Engine, part: impl FnOnce(&Outcome) -> Option<T>) -> Option<T> {
    // SAFETY: the caller gives an engine.
    part(&unsafe { Engine::own(engine) }?.outcome.borrow())
}

/// Why the last call on the engine failed, or "". This and what the next three functions give last until
/// the engine next returns a status, or null for a part of an answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_message(engine: *const Engine) -> *const c_char {
    let unusable =
        if engine.is_null() { c"the engine is null" } else { c"the engine belongs to another thread" };
    // SAFETY: the caller gives an engine.
    unsafe { look(engine, |outcome| Some(outcome.message.as_deref().unwrap_or_default().as_ptr())) }
        .unwrap_or(unusable.as_ptr())
}

/// The term that was thrown, after HORNLIFT_ERROR from a load or a query. Otherwise null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_ball(engine: *const Engine) -> *const Term {
    // SAFETY: the caller gives an engine.
    unsafe { look(engine, |outcome| outcome.error.as_ref()?.ball().map(ptr::from_ref)) }
        .unwrap_or(ptr::null())
}

/// The argument of halt/1, after HORNLIFT_HALTED. Otherwise 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_halt_status(engine: *const Engine) -> c_int {
    // SAFETY: the caller gives an engine.
    unsafe { look(engine, |outcome| outcome.error.as_ref()?.halt_status()) }.unwrap_or(0)
}

/// One of the errors and warnings of the last load, or the place of a query's error. Null past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_diagnostic_at(engine: *const Engine, position: usize) -> *const Diagnostic {
    // SAFETY: the caller gives an engine.
    unsafe { look(engine, |outcome| outcome.diagnostics.get(position).map(ptr::from_ref)) }
        .unwrap_or(ptr::null())
}
