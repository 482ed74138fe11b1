//! Waiting for another thread, for a time or for a descriptor, in a way that signals interrupt.

use std::io::{self, ErrorKind};
use std::ops::{Deref, DerefMut};
use std::os::fd::RawFd;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};

use super::{Blocked, Sleeper};
use crate::exception::Exception;
use crate::machine::Machine;

/// A value, and the threads that wait for it to change.
#[derive(Default)]
pub(crate) struct Watched<T> {
    value: T,
    waiters: Vec<Arc<Sleeper>>,
}

impl<T> Watched<T> {
    /// Has each waiting thread look at the value again.
    pub fn wake_all(&mut self) {
        self.waiters.drain(..).for_each(|waiter| waiter.wake());
    }
}

impl<T> Deref for Watched<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Watched<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

#[derive(Default)]
pub(crate) struct Monitor<T>(Mutex<Watched<T>>);

impl<T> Monitor<T> {
    pub fn lock(&self) -> MutexGuard<'_, Watched<T>> {
        self.0.lock()
    }

    /// Makes an attempt, and another after each change, until one has a result or the deadline passes.
    pub fn wait_for<R>(
        &self,
        m: &mut Machine,
        deadline: Option<Instant>,
        mut attempt: impl FnMut(&mut Machine, &mut Watched<T>) -> Option<R>,
    ) -> Result<Option<R>, Exception> {
        loop {
            let mut watched = self.lock();
            let result = attempt(m, &mut watched);
            if result.is_some() || has_passed(deadline) {
                return Ok(result);
            }
            let own = m.sleeper();
            if !watched.waiters.iter().any(|waiter| waiter.is(own)) {
                watched.waiters.push(own.clone());
            }
            if deadline.is_none() {
                m.fall_asleep(None);
            }
            drop(watched);
            m.pause(deadline)?;
        }
    }
}

/// `None` is never, for a time too far off to be told.
pub fn deadline_after(seconds: f64) -> Option<Instant> {
    Instant::now().checked_add(Duration::try_from_secs_f64(seconds.max(0.0)).ok()?)
}

pub(crate) fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

impl Machine {
    /// Waits until the thread is woken, or else serves its signals. It never does both, as the
    /// goal of a signal may wait too, and use up the wake-up.
    fn pause(&mut self, deadline: Option<Instant>) -> Result<(), Exception> {
        let is_wanted = self.has_requests();
        self.doze(deadline);
        if is_wanted { self.serve_requests() } else { Ok(()) }
    }

    /// Waits until the thread is woken or signalled, and serves nothing. Gives those who were
    /// blocked, if it has been woken to hear of a standstill.
    pub(crate) fn doze(&self, deadline: Option<Instant>) -> Option<Vec<Blocked>> {
        match deadline {
            _ if self.has_requests() => {}
            Some(deadline) => std::thread::park_timeout(deadline.saturating_duration_since(Instant::now())),
            None => std::thread::park(),
        }
        if deadline.is_none() { self.get_up() } else { None }
    }

    pub fn sleep_until(&mut self, deadline: Option<Instant>) -> Result<(), Exception> {
        while !has_passed(deadline) {
            self.pause(deadline)?;
        }
        Ok(())
    }

    /// Waits until a read of `descriptor` would not block. As the caller holds a stream's lock,
    /// only the signals that throw are served.
    pub(crate) fn await_input(&self, descriptor: RawFd) -> Result<(), Exception> {
        while self.can_be_signalled()
            && !self.poll(descriptor, None, |m| m.take_throw(true).map(|()| false))?
        {}
        Ok(())
    }

    /// As [`Machine::await_input`], serving every signal. `false` if the deadline came first.
    pub(crate) fn await_descriptor(
        &mut self,
        descriptor: RawFd,
        deadline: Option<Instant>,
    ) -> Result<bool, Exception> {
        loop {
            self.serve_requests()?;
            if self.poll(descriptor, deadline, |m| Ok(m.has_requests()))? {
                return Ok(true);
            }
            if has_passed(deadline) {
                return Ok(false);
            }
        }
    }

    /// Waits once, unless `is_wanted` says that a signal has come already. `true` if there is input.
    pub(crate) fn poll(
        &self,
        descriptor: RawFd,
        deadline: Option<Instant>,
        is_wanted: impl Fn(&Machine) -> Result<bool, Exception>,
    ) -> Result<bool, Exception> {
        let bell = self.threading.own.as_ref().map(|thread| thread.signals.quiet_bell());
        let bell = bell.transpose().map_err(|error| Exception::resource("open_files").with_detail(error))?;
        self.check_interrupt()?;
        if is_wanted(self)? {
            return Ok(false);
        }
        let mut wanted =
            [descriptor, bell.unwrap_or(-1)].map(|fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 });
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let timeout = left.map_or(-1, |left| left.as_micros().div_ceil(1000).min(i32::MAX as u128) as i32);
        // SAFETY: the pointer is to as many structures as the count says.
        if unsafe { libc::poll(wanted.as_mut_ptr(), 2, timeout) } < 0 {
            let error = io::Error::last_os_error();
            return if error.kind() == ErrorKind::Interrupted {
                Ok(false)
            } else {
                Err(Exception::system(error))
            };
        }
        Ok(wanted[0].revents != 0)
    }
}
