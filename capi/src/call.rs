//! Predicates written in C, and what a callback has of its call.

use std::ffi::{c_char, c_void};
use std::ptr;

use hornlift::for_c::{self, Progress};
use hornlift::solver::Context;
use hornlift::{Error, Term, Var, View};

use super::boundary::{Fault, Loans, contained, flush_c_output, given, misuse, system_error, text};
use super::engine::Engine;
use super::status::{
    HORNLIFT_ERROR, HORNLIFT_INTERRUPTED, HORNLIFT_MISUSE, HORNLIFT_MORE, HORNLIFT_NONE, HORNLIFT_OK, Status,
};

/// One call of a predicate or a solver. It, and the terms that it lends, last until the callback returns.
/// If a function on it gives an error, Prolog raises that, whatever the callback returns.
pub struct Call<'a, 'b> {
    side: Side<'a, 'b>,
    raised: Option<Error>,
}

pub(super) enum Side<'a, 'b> {
    Predicate(&'a mut hornlift::Call<'b>, &'a mut Memory),
    Solver(&'a mut Context<'b>),
}

/// Gives HORNLIFT_OK, HORNLIFT_NONE, HORNLIFT_MORE, or what one of the functions that raise has given. Any
/// Prolog thread may call it. It must return: no longjmp() or C++ exception may leave it.
pub type Predicate = Option<unsafe extern "C" fn(call: *mut Call, data: *mut c_void) -> Status>;

/// What a predicate keeps from one solution to the next.
#[derive(Default)]
pub(super) struct Memory {
    state: *mut c_void,
    release: Option<unsafe extern "C" fn(*mut c_void)>,
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: C has given the function for this pointer.
        self.release.into_iter().for_each(|release| unsafe { release(self.state) });
    }
}

/// Makes a callback, and gives its status unless that stands for an error.
pub(super) fn call_back(side: Side, callback: impl FnOnce(*mut Call) -> Status) -> Result<Status, Error> {
    let mut call = Call { side, raised: None };
    let status = callback(&raw mut call);
    flush_c_output();
    call.raised.map_or(Ok(status), Err)
}

pub(super) fn unexpected(status: Status) -> Error {
    system_error(format_args!("a C function returned the status {status}, and raised no error"))
}

/// Does the work of a function on a call. Its first fault is kept for Prolog.
fn attempt(call: Option<&mut Call>, work: impl FnOnce(&mut Side) -> Result<(), Fault>) -> Status {
    let Some(call) = call else { return HORNLIFT_MISUSE };
    let (status, error) = match contained(|| work(&mut call.side)) {
        Some(Ok(())) => return HORNLIFT_OK,
        Some(Err(Fault::Misuse(message))) => {
            (HORNLIFT_MISUSE, system_error(format_args!("in a C function, {message}")))
        }
        Some(Err(Fault::Raised(error))) if error.is_interrupt() => (HORNLIFT_INTERRUPTED, error),
        Some(Err(Fault::Raised(error))) => (HORNLIFT_ERROR, error),
        None => (HORNLIFT_ERROR, system_error("a fault in Hornlift itself; please report it")),
    };
    call.raised.get_or_insert(error);
    status
}

/// Adds a predicate to the module user, before the engine starts. A program's own definition replaces it,
/// and ISO's predicates are refused. data is handed to each call, and must outlive the engine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_add_predicate(
    engine: *mut Engine,
    name: *const c_char,
    arity: usize,
    predicate: Predicate,
    data: *mut c_void,
) -> Status {
    let add = |builder, loans: &Loans| {
        let data = loans.add(data);
        let predicate = predicate.ok_or_else(|| misuse("the predicate is null"))?;
        let step = move |call: &mut hornlift::Call, memory: &mut Memory| {
            // SAFETY: C has given the function for this data.
            match call_back(Side::Predicate(call, memory), |call| unsafe { predicate(call, data.pointer()) })?
            {
                HORNLIFT_OK => Ok(Progress::Last),
                HORNLIFT_NONE => Ok(Progress::Failed),
                HORNLIFT_MORE => Ok(Progress::More),
                status => Err(unexpected(status)),
            }
        };
        // SAFETY: the caller gives a string.
        Ok(for_c::predicate(builder, unsafe { text(name, "name") }?, arity, step)?)
    };
    // SAFETY: the caller gives an engine.
    unsafe { Engine::configure(engine, add) }
}

/// An argument of a predicate, as it was at the first call. Null if there is none. The variables of the
/// arguments are numbered from 0, and in a term that goes back to Prolog any other number is a new one.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_argument<'b>(call: Option<&Call<'_, 'b>>, position: usize) -> Option<&'b Term> {
    let Side::Predicate(call, _) = &call?.side else { return None };
    call.args().get(position)
}

/// Has an argument unified with the value, after the predicate has returned a solution. If they do not
/// unify, that solution fails. It gives HORNLIFT_OK, so a predicate may end by returning this.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_unify(
    call: Option<&mut Call>,
    position: usize,
    value: Option<Box<Term>>,
) -> Status {
    attempt(call, |side| match side {
        Side::Predicate(call, _) if position < call.args().len() => {
            given(value).map(|value| call.unify(position, value))
        }
        _ => Err(misuse(format!("there is no argument {position} to unify"))),
    })
}

/// Keeps a pointer for the next solutions of this call of a predicate. Unless it is null, release is called
/// with it once: when it is replaced, or the call is over, which after a cut is by the end of the query.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_set_state(
    call: Option<&mut Call>,
    state: *mut c_void,
    release: Option<unsafe extern "C" fn(state: *mut c_void)>,
) -> Status {
    let kept = Memory { state, release };
    attempt(call, |side| {
        let Side::Predicate(_, memory) = side else { return Err(misuse("only a predicate has a state")) };
        if memory.state == state {
            memory.release = None;
        }
        **memory = kept;
        Ok(())
    })
}

/// That pointer, which is null for the first solution.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_state(call: Option<&Call>) -> *mut c_void {
    match call.map(|call| &call.side) {
        Some(Side::Predicate(_, memory)) => memory.state,
        _ => ptr::null_mut(),
    }
}

/// Raises error(Formal, context(Predicate, Message)). message may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_raise(
    call: Option<&mut Call>,
    formal: Option<Box<Term>>,
    message: *const c_char,
) -> Status {
    attempt(call, |_| {
        // SAFETY: the caller gives a string.
        let message = (!message.is_null()).then(|| unsafe { text(message, "message") }).transpose()?;
        Err(message.into_iter().fold(Error::new(given(formal)?), Error::with_message).into())
    })
}

/// Raises type_error(Expected, Culprit), or an instantiation error if the culprit is a variable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_type_error(
    call: Option<&mut Call>,
    expected: *const c_char,
    culprit: Option<&Term>,
) -> Status {
    attempt(call, |_| {
        // SAFETY: the caller gives a string.
        let expected = unsafe { text(expected, "type") }?;
        let culprit = culprit.ok_or_else(|| misuse("the culprit is null"))?;
        let is_unbound = matches!(culprit.view(), View::Var(_));
        Err(if is_unbound { Error::instantiation() } else { Error::type_error(expected, culprit) }.into())
    })
}

/// Raises any term, as throw/1 does.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_throw(call: Option<&mut Call>, ball: Option<Box<Term>>) -> Status {
    attempt(call, |_| Err(Error::throw(given(ball)?).into()))
}

/// Gives HORNLIFT_INTERRUPTED after an interrupt or a time limit. Long work calls this often, and then returns.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_check_interrupt(call: Option<&mut Call>) -> Status {
    attempt(call, |side| match side {
        Side::Predicate(call, _) => Ok(call.check_interrupt()?),
        Side::Solver(context) => Ok(context.check_interrupt()?),
    })
}

fn context<'c, 'b>(call: Option<&'c Call<'_, 'b>>) -> Option<&'c Context<'b>> {
    if let Side::Solver(context) = &call?.side { Some(context) } else { None }
}

/// How many variables the solver has, with the new ones of this call. They are numbered from 0.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_variable_count(call: Option<&Call>) -> usize {
    context(call).map_or(0, Context::variable_count)
}

/// Says that one of the solver's variables has one value left. It is bound if post or unify succeeds.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_fix(call: Option<&mut Call>, variable: usize, value: Option<Box<Term>>) -> Status {
    attempt(call, |side| match side {
        Side::Solver(context) => given(value).map(|value| context.fix(Var::new(variable), value)),
        Side::Predicate(..) => Err(misuse("only a solver can fix a variable")),
    })
}

/// What clp_debug_mode/1 last set for the solver in this thread.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_debug_flags(call: Option<&Call>) -> u64 {
    context(call).map_or(0, Context::debug_flags)
}
