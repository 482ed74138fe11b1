//! Mutexes, which the thread that holds one may lock again.

use std::time::Instant;

use super::waiting::Monitor;
use super::{Name, Named};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;

#[derive(Default)]
struct Hold {
    /// The number of the thread, if `count` is not 0.
    owner: u64,
    count: u64,
}

pub struct RecursiveMutex {
    name: Name,
    hold: Monitor<Hold>,
}

impl Named for RecursiveMutex {
    const KIND: &'static str = "mutex";
    const FUNCTOR: &'static str = "$mutex";

    fn name(&self) -> Name {
        self.name
    }
}

impl RecursiveMutex {
    pub fn new(name: Name) -> RecursiveMutex {
        RecursiveMutex { name, hold: Monitor::default() }
    }

    /// `false` if the deadline came first.
    pub fn lock(&self, m: &mut Machine, deadline: Option<Instant>) -> Outcome {
        let taken = self.hold.wait_for(m, deadline, |m, hold| {
            (hold.count == 0 || hold.owner == m.thread_number()).then(|| {
                m.threading.held += usize::from(hold.count == 0);
                (hold.owner, hold.count) = (m.thread_number(), hold.count + 1);
            })
        });
        taken.map(|taken| taken.is_some())
    }

    pub fn unlock(&self, m: &mut Machine) -> Result<(), Exception> {
        if self.release(m, 1) {
            return Ok(());
        }
        Err(Exception::permission("unlock", "mutex", self.to_term(m))
            .with_detail("this thread does not hold it"))
    }

    /// Undoes up to `count` locks. `false` if this thread has made none.
    fn release(&self, m: &mut Machine, count: u64) -> bool {
        let mut hold = self.hold.lock();
        if hold.count == 0 || hold.owner != m.thread_number() {
            return false;
        }
        hold.count = hold.count.saturating_sub(count);
        if hold.count == 0 {
            m.threading.held -= 1;
            hold.wake_all();
        }
        true
    }

    /// The number of the thread that holds it, and how often that has locked it.
    pub fn holder(&self) -> Option<(u64, u64)> {
        let hold = self.hold.lock();
        (hold.count > 0).then_some((hold.owner, hold.count))
    }
}

impl Machine {
    pub fn release_mutexes(&mut self) {
        if self.threading.held > 0 {
            for mutex in self.runtime.threads.mutexes.all() {
                mutex.release(self, u64::MAX);
            }
        }
    }
}
