//! A Prolog system in a process that goes on after it: making it, using it from outside any query,
//! and giving its memory back.

use std::mem::{ManuallyDrop, MaybeUninit};
use std::sync::Arc;

use crate::embedded::Program;
use crate::exception::{Cause, Exception};
use crate::image::start;
use crate::io::Standard;
use crate::load::{self, Step};
use crate::machine::Machine;
use crate::program::Runtime;
use crate::threads::Thread;

/// How far a program may raise its stack limit. Less than for a command, as a host may have many systems.
const HEADROOM: u64 = 4;

/// With less of the native stack than this, every query would be refused, and starting might overflow it.
const LEAST_NATIVE_STACK: u64 = 384 << 10;

/// A runtime and its main machine. If it is dropped without [`Session::end`], both stay.
pub struct Session {
    machine: ManuallyDrop<Box<Machine>>,
    thread: Arc<Thread>,
    program: Option<Program>,
}

impl Session {
    /// For the calling thread. Gives what `program` does when it starts, or why there can be no system.
    ///
    /// # Safety
    /// `program` must be as the linker made it.
    pub unsafe fn new(
        stack_limit: Option<u64>,
        program: Option<Program>,
    ) -> Result<(Session, Vec<Step>), String> {
        let floor = native_floor().unwrap_or(0);
        let room = ((&raw const floor).addr() as u64).wrapping_sub(floor);
        if room < LEAST_NATIVE_STACK {
            return Err(format!(
                "{} KiB is left of this thread's stack; an engine needs more than {} KiB, and counts on 8 MiB",
                room >> 10,
                LEAST_NATIVE_STACK >> 10
            ));
        }
        let limit = stack_limit.map_or_else(load::default_stack_limit, Ok)?;
        let runtime = Runtime::new();
        let made = Machine::with_headroom(runtime, limit, HEADROOM)
            .map_err(|error| format!("cannot reserve memory for the stacks: {error}"))
            .and_then(|m| {
                // SAFETY: the runtime is new, and the caller vouches for the program.
                let steps = program.map(|program| unsafe { start::adopt(runtime, &program) });
                Ok((m, steps.transpose()?.unwrap_or_default()))
            });
        // SAFETY: there is no machine any more, and nothing has run.
        let (mut m, steps) = made.inspect_err(|_| unsafe { runtime.free() })?;
        m.flags.argv = vec!["hornlift".into()];
        m.set_native_floor(floor);
        let thread = runtime.host.thread.get_or_init(|| m.own_thread()).clone();
        Ok((Session { machine: ManuallyDrop::new(m), thread, program }, steps))
    }

    pub fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// What interrupts it. That stays safe to use when the session has ended.
    pub fn thread(&self) -> &Arc<Thread> {
        &self.thread
    }

    /// To be called before each query or load.
    pub fn begin(&mut self) {
        let m = self.machine();
        m.forget_interrupt();
        // What global variables leave behind piles up below the queries, where none of those collects.
        if m.needs_attention() {
            // If they fill the memory, the query gets that error itself.
            _ = m.guarded(|m| m.make_room(0));
        }
        // Another thread has halted, and the host has yet to hear of that.
        if m.runtime.host.halt.lock().is_some() {
            self.thread.interrupt();
        }
    }

    /// To be called with each result before it goes to the host. An error is then no longer on the heap.
    pub fn finish<T>(&mut self, result: Result<T, Exception>) -> Result<T, Exception> {
        let m = self.machine();
        let flushed = m.runtime.streams.standard(Standard::Output).flush();
        result.and_then(|value| flushed.map(|()| value)).map_err(|exception| match *exception.0 {
            Cause::Abort => m.runtime.host.halt.lock().take().map_or(exception, Exception::halt),
            _ => m.seal(exception, None),
        })
    }

    /// Runs the goals of `at_halt/1`, ends the other threads, and frees the system, unless a thread will
    /// not end. `release` is called just before the runtime goes, to free its code generator.
    ///
    /// # Safety
    /// No reference into the runtime may be used afterwards.
    pub unsafe fn end(self, release: impl FnOnce()) {
        let mut m = ManuallyDrop::into_inner(self.machine);
        let runtime = m.runtime;
        m.forget_interrupt();
        load::exit_status(&mut m, Ok(()));
        m.release_mutexes();
        let is_alone = runtime.threads.stop_others();
        // The cleanup handlers of those threads may have written more.
        if let Err(exception) = m.flush_all() {
            load::exit_status(&mut m, Err(exception));
        }
        drop(m);
        if is_alone {
            release();
            // SAFETY: no machine or thread is left, and the caller keeps no reference.
            unsafe { runtime.free() };
            // SAFETY: the runtime that used the program is gone.
            self.program.inspect(|program| unsafe { program.release() });
        }
    }
}

/// The lowest address of the calling thread's stack.
fn native_floor() -> Option<u64> {
    let (mut attributes, mut address, mut size) = (MaybeUninit::uninit(), std::ptr::null_mut(), 0);
    // SAFETY: the attributes are used only once the first call has filled them.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let status = libc::pthread_attr_getstack(attributes.as_ptr(), &mut address, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        (status == 0).then_some(address as u64)
    }
}
