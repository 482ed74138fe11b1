//! An engine's one query, and its latest answer.

use std::ffi::c_char;
use std::ptr;

use hornlift::{Answer, Query, Term};

use super::boundary::{Fault, given, misuse, text};
use super::engine::{Done, Engine};
use super::status::{HORNLIFT_NONE, HORNLIFT_OK, Status};

#[derive(Default)]
pub(super) struct Asking {
    query: Option<Query<'static>>,
    has_begun: bool,
    /// With the list of its residual goals.
    answer: Option<(Answer, Term)>,
}

impl Asking {
    pub fn is_open(&self) -> bool {
        self.query.is_some()
    }

    fn take(&mut self) -> Result<Query<'static>, Fault> {
        self.query.take().ok_or_else(|| misuse("no query is open; call hornlift_query() first"))
    }

    /// The query is left open only after an answer.
    fn advance(&mut self) -> Done {
        let mut query = self.take()?;
        (self.has_begun, self.answer) = (true, None);
        let Some(answer) = query.next().transpose()? else { return Ok((HORNLIFT_NONE, Vec::new())) };
        let residual = Term::from(answer.residual());
        (self.query, self.answer) = (Some(query), Some((answer, residual)));
        Ok((HORNLIFT_OK, Vec::new()))
    }

    fn close(&mut self) -> Result<(), Fault> {
        Ok(self.query.take().map_or(Ok(()), Query::close)?)
    }
}

/// Opens a query of the module user. An engine has one at a time. Nothing is read or run before
/// hornlift_next(), so that is what reports a syntax error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_query(engine: *mut Engine, goal: *const c_char) -> Status {
    // SAFETY: the caller gives an engine and a string.
    unsafe {
        Engine::enter(engine, |engine, state| {
            let goal = text(goal, "goal")?;
            state.asking = Asking { query: Some(engine.idle(state)?.query(goal)), ..Asking::default() };
            Ok((HORNLIFT_OK, Vec::new()))
        })
    }
}

/// Gives a variable of the query a value, before the first answer. The value is never read as Prolog text.
/// A null or malformed name or value closes the query, so that it cannot run with the variable unbound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_bind(
    engine: *mut Engine,
    name: *const c_char,
    value: Option<Box<Term>>,
) -> Status {
    // SAFETY: the caller gives an engine and a string.
    unsafe {
        Engine::enter(engine, |_, state| {
            let asking = &mut state.asking;
            if asking.is_open() && asking.has_begun {
                return Err(misuse("the query has begun; bind its variables before hornlift_next()"));
            }
            asking.query = Some(asking.take()?.bind(text(name, "name")?, given(value)?));
            Ok((HORNLIFT_OK, Vec::new()))
        })
    }
}

/// Looks for the next answer, and gives HORNLIFT_OK if there is one. After HORNLIFT_NONE or an error of
/// the goal, the query is closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_next(engine: *mut Engine) -> Status {
    // SAFETY: the caller gives an engine.
    unsafe { Engine::enter(engine, |_, state| state.asking.advance()) }
}

/// Cuts the query, if one is open, which runs its cleanup handlers. The error is that of a handler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_close(engine: *mut Engine) -> Status {
    // SAFETY: the caller gives an engine.
    unsafe { Engine::enter(engine, |_, state| state.asking.close().map(|()| (HORNLIFT_OK, Vec::new()))) }
}

/// hornlift_next(), and then hornlift_close(). The answer stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_once(engine: *mut Engine) -> Status {
    // SAFETY: the caller gives an engine.
    unsafe {
        Engine::enter(engine, |_, state| {
            let found = state.asking.advance()?;
            state.asking.close().map(|()| found)
        })
    }
}

/// Lends C a part of the latest answer. If there is none, the engine's message says why.
unsafe fn lend(
    engine: *const Engine,
    part: impl FnOnce(&(Answer, Term)) -> Result<&Term, Fault>,
) -> *const Term {
    // SAFETY: the caller gives an engine.
    let Some(engine) = (unsafe { Engine::own(engine) }) else { return ptr::null() };
    let state = engine.state.try_borrow().ok();
    let answer = state.as_ref().and_then(|state| state.asking.answer.as_ref());
    answer.ok_or_else(|| misuse("there is no answer to look at")).and_then(part).map_or_else(
        |fault| {
            engine.outcome.borrow_mut().set(Err(fault));
            ptr::null()
        },
        ptr::from_ref,
    )
}

/// The value of a variable in the latest answer. It lasts until the next answer is asked for or the next
/// query is opened. Null if there is no answer or no such variable, or the name starts with `_`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_value(engine: *const Engine, name: *const c_char) -> *const Term {
    // SAFETY: the caller gives an engine and a string.
    unsafe {
        lend(engine, |(answer, _)| {
            let name = text(name, "name")?;
            let found = answer.bindings().find(|(own, _)| *own == name);
            found
                .map(|(_, value)| value)
                .ok_or_else(|| misuse(format!("the answer has no variable `{name}`")))
        })
    }
}

/// The list of the goals that must hold for the latest answer to: an equation for each cycle, then its
/// constraints, then its undefined tabled goals. It lasts as long as a value does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_residual(engine: *const Engine) -> *const Term {
    // SAFETY: the caller gives an engine.
    unsafe { lend(engine, |(_, residual)| Ok(residual)) }
}
