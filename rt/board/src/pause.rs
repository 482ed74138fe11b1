//! How a blocked client sleeps, which is the caller's business: only it knows what may interrupt.

use std::os::fd::RawFd;
use std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Woken {
    /// The descriptor has input, or has been closed.
    Readable,
    /// The deadline has passed, or nothing at all has happened. The client looks at the clock.
    Idle,
    /// The caller wants control back.
    Interrupted,
}

pub trait Pause {
    /// Sleeps until `descriptor` is readable, the deadline comes or the caller is wanted.
    ///
    /// A request is under way, so this should only notice a signal. Serve it once
    /// [`fetch`](crate::Client::fetch) has returned, and then fetch again.
    fn pause(&mut self, descriptor: RawFd, deadline: Option<Instant>) -> Woken;
}

impl<F: FnMut(RawFd, Option<Instant>) -> Woken> Pause for F {
    fn pause(&mut self, descriptor: RawFd, deadline: Option<Instant>) -> Woken {
        self(descriptor, deadline)
    }
}

/// Sleeps in `poll`, and never asks for control back. A signal's handler makes it return [`Woken::Idle`].
pub struct Uninterrupted;

impl Pause for Uninterrupted {
    fn pause(&mut self, descriptor: RawFd, deadline: Option<Instant>) -> Woken {
        let mut wanted = libc::pollfd { fd: descriptor, events: libc::POLLIN, revents: 0 };
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let timeout = left.map_or(-1, |left| left.as_micros().div_ceil(1000).min(i32::MAX as u128) as i32);
        // SAFETY: the pointer is to one structure, as the count says.
        if unsafe { libc::poll(&mut wanted, 1, timeout) } > 0 { Woken::Readable } else { Woken::Idle }
    }
}
