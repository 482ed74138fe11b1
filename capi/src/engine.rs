//! Engines: making and freeing one, loading, and the checks that every call on one goes through.

use std::cell::RefCell;
use std::ffi::{OsStr, c_char};
use std::os::unix::ffi::OsStrExt;
use std::ptr::{self, NonNull};
use std::sync::OnceLock;
use std::thread::{self, ThreadId};

use hornlift::{Builder, Error, Interrupter, for_c};

use super::boundary::{Fault, Loans, Object, bytes, contained, flush_c_output, misuse, system_error, text};
use super::outcome::Outcome;
use super::query::Asking;
use super::status::{HORNLIFT_ERROR, HORNLIFT_MISUSE, HORNLIFT_OK, Status};

/// A Prolog system. It belongs to the thread that made it, and a callback must not use the engine that
/// has called it. hornlift_interrupt() is the exception to both.
pub struct Engine {
    owner: ThreadId,
    interrupter: OnceLock<Interrupter>,
    /// Borrowed while Prolog runs, which is how a call from a callback is noticed.
    pub(super) state: RefCell<State>,
    pub(super) outcome: RefCell<Outcome>,
}

#[derive(Default)]
pub(super) struct State {
    pub asking: Asking,
    builder: Builder,
    loans: Loans,
    /// From a box, once the engine has started. An open query borrows it.
    started: Option<NonNull<hornlift::Engine>>,
}

/// What a call has to tell besides an error.
pub(super) type Done = Result<(Status, Vec<hornlift::Diagnostic>), Fault>;

impl Engine {
    /// The engine, if it may be used on this thread.
    pub(super) unsafe fn own<'a>(engine: *const Engine) -> Option<&'a Engine> {
        // SAFETY: the caller gives an engine, and other threads read only what never changes.
        unsafe { engine.as_ref() }.filter(|engine| contained(|| thread::current().id()) == Some(engine.owner))
    }

    /// Does the work of a call, and keeps what came of it.
    pub(super) unsafe fn enter(
        engine: *const Engine,
        work: impl FnOnce(&Engine, &mut State) -> Done,
    ) -> Status {
        // SAFETY: the caller gives an engine.
        let Some(engine) = (unsafe { Engine::own(engine) }) else { return HORNLIFT_MISUSE };
        let done = match engine.state.try_borrow_mut() {
            Ok(mut state) => {
                flush_c_output();
                let done = contained(|| work(engine, &mut state));
                done.unwrap_or_else(|| {
                    Err(system_error("a fault in Hornlift itself; please report it").into())
                })
            }
            Err(_) => Err(misuse("a callback must not use the engine that has called it")),
        };
        engine.outcome.borrow_mut().set(done)
    }

    /// Changes what the engine will start with.
    pub(super) unsafe fn configure(
        engine: *const Engine,
        change: impl FnOnce(Builder, &Loans) -> Result<Builder, Fault>,
    ) -> Status {
        let work = |_: &Engine, state: &mut State| {
            state.builder = change(state.unstarted()?.clone(), &state.loans)?;
            Ok((HORNLIFT_OK, Vec::new()))
        };
        // SAFETY: the caller gives an engine.
        unsafe { Engine::enter(engine, work) }
    }

    fn adopt(&self, state: &mut State, started: hornlift::Engine) -> NonNull<hornlift::Engine> {
        self.interrupter.get_or_init(|| started.interrupter());
        *state.started.insert(NonNull::from(Box::leak(Box::new(started))))
    }

    /// The Prolog system, which is started if need be. It may be lent only to the state's query.
    pub(super) fn idle(&self, state: &mut State) -> Result<&'static mut hornlift::Engine, Fault> {
        if state.asking.is_open() {
            return Err(misuse("a query is still open; call hornlift_close() first"));
        }
        let mut started = match state.started {
            Some(started) => started,
            None => self.adopt(state, state.builder.engine()?),
        };
        // SAFETY: only an open query borrows it, and that is closed before it is freed.
        Ok(unsafe { started.as_mut() })
    }
}

impl State {
    fn unstarted(&self) -> Result<&Builder, Fault> {
        let late = || misuse("the engine has started; this must come before its first load or query");
        if self.started.is_none() { Ok(&self.builder) } else { Err(late()) }
    }

    fn end(&mut self) {
        (self.asking, self.builder) = Default::default();
        // SAFETY: it came from a box, and the query that may have borrowed it is gone.
        drop(self.started.take().map(|started| unsafe { Box::from_raw(started.as_ptr()) }));
    }
}

fn loaded(result: Result<Vec<hornlift::Diagnostic>, Error>) -> Done {
    Ok((HORNLIFT_OK, result?))
}

/// Makes an engine, which hornlift_free() frees. It starts at its first load or query, and predicates,
/// solvers and a stack limit are given to it before that.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_new() -> *mut Engine {
    let make = || {
        let (interrupter, state, outcome) = Default::default();
        Box::into_raw(Box::new(Engine { owner: thread::current().id(), interrupter, state, outcome }))
    };
    contained(make).unwrap_or(ptr::null_mut())
}

/// Closes the query, runs the goals of at_halt/1, aborts the engine's Prolog threads and frees it. After
/// HORNLIFT_MISUSE it has not been freed. Null is ignored.
///
/// HORNLIFT_ERROR says that a Prolog thread has not ended in two seconds, as one that is blocked in C has
/// not. The engine is gone, but callbacks may still run, so their data must stay until the process ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_free(engine: *mut Engine) -> Status {
    if engine.is_null() {
        return HORNLIFT_OK;
    }
    let end = |_: &Engine, state: &mut State| {
        state.end();
        Ok((if state.loans.are_over() { HORNLIFT_OK } else { HORNLIFT_ERROR }, Vec::new()))
    };
    // SAFETY: the caller gives an engine.
    let status = unsafe { Engine::enter(engine, end) };
    if status != HORNLIFT_MISUSE {
        // SAFETY: it came from a box, no call on it is under way, and the caller has given it up.
        drop(unsafe { Box::from_raw(engine) });
    }
    status
}

/// Sets the most bytes for terms, frames and choice points. The default is $HORNLIFT_STACK_LIMIT, or 1 GiB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_set_stack_limit(engine: *mut Engine, bytes: u64) -> Status {
    // SAFETY: the caller gives an engine.
    unsafe { Engine::configure(engine, |builder, _| Ok(builder.stack_limit(bytes))) }
}

/// Starts the engine with &hornlift_program, and runs that program's directives and initialization goals,
/// but not a main goal. It must be the engine's first load. A program serves one engine at a time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_load_program(engine: *mut Engine, program: *const Object) -> Status {
    let work = |engine: &Engine, state: &mut State| {
        if program.is_null() {
            return Err(misuse("the program is null"));
        }
        // SAFETY: the caller gives the symbol of a linked program.
        let (started, steps) = unsafe { for_c::engine_with_program(state.unstarted()?, program.cast()) }?;
        engine.adopt(state, started);
        // SAFETY: it is the engine that the steps came with.
        loaded(unsafe { steps.run(engine.idle(state)?) })
    };
    // SAFETY: the caller gives an engine.
    unsafe { Engine::enter(engine, work) }
}

/// Loads a file as consult/1 does, but runs no main goal. If a clause or a directive has an error, the
/// rest is still loaded, and the status is HORNLIFT_ERROR. The path need not be UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_load_file(engine: *mut Engine, path: *const c_char) -> Status {
    // SAFETY: the caller gives an engine and a string.
    unsafe {
        Engine::enter(engine, |engine, state| {
            let path = OsStr::from_bytes(bytes(path, "path")?.to_bytes());
            loaded(engine.idle(state)?.load_file(path))
        })
    }
}

/// The same for a text, which messages call by its name. Another text of that name replaces it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_load_text(
    engine: *mut Engine,
    name: *const c_char,
    source: *const c_char,
) -> Status {
    // SAFETY: the caller gives an engine and two strings.
    unsafe {
        Engine::enter(engine, |engine, state| {
            let (name, source) = (text(name, "name")?, text(source, "source")?);
            loaded(engine.idle(state)?.load_text(name, source))
        })
    }
}

/// Ends the load that is under way or the query that is open, if there is one. Cleanup handlers run, and
/// another call ends those too. Any thread may call it until the engine is freed, but no signal handler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_interrupt(engine: *mut Engine) {
    // SAFETY: the caller gives an engine, and this field is safe to share.
    let interrupter = unsafe { engine.as_ref() }.and_then(|engine| engine.interrupter.get());
    contained(|| interrupter.map(Interrupter::interrupt));
}
