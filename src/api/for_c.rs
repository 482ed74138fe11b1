//! What the C library needs beyond the public API. It changes without notice.

use std::ffi::c_void;

use hornlift_rt::embedded::{Program, RUNTIME_VERSION};
pub use hornlift_rt::host::Progress;
use hornlift_rt::load::{Source, Step};

use super::builder::Builder;
use super::diagnostic::Diagnostic;
use super::engine::Engine;
use super::error::Error;
use super::predicate::{Call, registration};
use super::term::Term;

/// Adds a predicate. `step` is called for each solution of a call, with a state that starts as the default.
pub fn predicate<S: Default + 'static>(
    builder: Builder,
    name: &str,
    arity: usize,
    step: impl Fn(&mut Call<'_>, &mut S) -> Result<Progress, Error> + Send + Sync + 'static,
) -> Result<Builder, Error> {
    builder.register(registration(name, arity, step))
}

/// What a compiled program does when it starts.
pub struct StartUp(Vec<Step>);

impl StartUp {
    /// # Safety
    /// The engine must be the one that this came with.
    pub unsafe fn run(self, engine: &mut Engine) -> Result<Vec<Diagnostic>, Error> {
        engine.load(Source::Steps(self.0))
    }
}

/// An engine with a compiled program in it, which has yet to start.
///
/// # Safety
/// `header` must be the symbol `hornlift_program` of a linked object that is never unloaded.
pub unsafe fn engine_with_program(
    builder: &Builder,
    header: *const c_void,
) -> Result<(Engine, StartUp), Error> {
    // SAFETY: the caller's promise.
    let program = unsafe { Program::from_header(header.cast()) }.ok_or_else(|| {
        let message =
            format!("that is not a program compiled by Hornlift {RUNTIME_VERSION}; compile it again");
        Error::of_engine(Term::atom("system_error"), message)
    })?;
    // SAFETY: the same.
    unsafe { Engine::start(builder, Some(program)) }.map(|(engine, steps)| (engine, StartUp(steps)))
}
