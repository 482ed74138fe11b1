//! Calls the native function of an indexical, and serves the calls that it makes.
//!
//! The function is `extern "C" fn(machine, propagator, routines) -> status`. It works out all its
//! terms first, and declines if one is infinite, too large or undefined.

use super::{NATIVE, code_of, interpreter};
use crate::fd::store::{Propagator, Var, widen};
use crate::fd::{Step, raise};
use crate::machine::Machine;

pub mod status {
    pub const FAILED: u32 = 0;
    pub const SUCCEEDED: u32 = 1;
    /// Nothing has been changed, and the interpreter must run it.
    pub const DECLINED: u32 = 2;
}

/// Each gives a status. Their integers are ones that a domain can hold, or its infinities.
#[repr(C)]
pub struct Routines {
    narrow: extern "C" fn(&mut Machine, Var, i64, i64) -> u32,
    remove: extern "C" fn(&mut Machine, Var, i64) -> u32,
    /// Runs the instruction at a position, which is one on ranges, given its terms.
    execute: extern "C" fn(&mut Machine, Propagator, usize, i64, i64) -> u32,
}

impl Routines {
    pub const NARROW: i32 = std::mem::offset_of!(Routines, narrow) as i32;
    pub const REMOVE: i32 = std::mem::offset_of!(Routines, remove) as i32;
    pub const EXECUTE: i32 = std::mem::offset_of!(Routines, execute) as i32;
}

static ROUTINES: Routines = Routines { narrow, remove, execute };

/// Nothing may unwind through generated code.
#[inline(always)]
fn report(m: &mut Machine, action: impl FnOnce(&mut Machine) -> Step) -> u32 {
    let step = m.guarded(|m| Ok(action(m))).unwrap_or_else(|error| Err(raise(m, error)));
    if step.is_ok() { status::SUCCEEDED } else { status::FAILED }
}

extern "C" fn narrow(m: &mut Machine, var: Var, low: i64, high: i64) -> u32 {
    report(m, |m| {
        if var.domain().is_finite() {
            var.narrow(m, low, high)
        } else {
            var.narrow_wide(m, widen(low), widen(high))
        }
    })
}

extern "C" fn remove(m: &mut Machine, var: Var, value: i64) -> u32 {
    report(m, |m| var.remove(m, value))
}

extern "C" fn execute(m: &mut Machine, p: Propagator, position: usize, first: i64, second: i64) -> u32 {
    report(m, |m| interpreter::execute(m, &code_of(m, p).ir, p, position, [first, second].map(widen)))
}

#[inline(always)]
pub(super) fn run(m: &mut Machine, p: Propagator) -> u32 {
    let address = p.integer(NATIVE) as usize;
    if address == 0 {
        return status::DECLINED;
    }
    // SAFETY: the field only ever gets what `IndexicalCode::install` was given for this code.
    let function: extern "C" fn(&mut Machine, Propagator, &Routines) -> u32 =
        unsafe { std::mem::transmute(std::ptr::with_exposed_provenance::<u8>(address)) };
    function(m, p, &ROUTINES)
}
