//! Notices when every thread waits for another, so that none will ever run again.
//!
//! A thread counts as asleep only while it waits without a deadline for a queue, a mutex, a thread or
//! an in-process board. Whoever wakes it counts it in again before going on, and an alarm that is set
//! counts as a thread that is awake, so the count reaches 0 only at a true standstill.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hornlift_frontend::ColdSort;
use parking_lot::Mutex;

use crate::machine::Machine;
use crate::term::Record;

/// What a thread that wants to hear of a standstill is waiting for.
#[derive(Clone)]
pub struct Blocked {
    /// The thread of the lowest rank is the one that hears.
    pub rank: (bool, u64),
    pub who: Arc<Record>,
    pub goal: Record,
}

#[derive(Default)]
struct Count {
    awake: usize,
    listeners: Vec<(Arc<Sleeper>, Blocked)>,
    /// For each thread that has been woken to hear of a standstill, all who were listening.
    news: Vec<(Arc<Sleeper>, Vec<Blocked>)>,
}

#[derive(Default)]
pub(super) struct Census(Mutex<Count>);

/// Counts as one thread that is awake, until it is dropped.
pub(super) struct Awake(&'static Census);

/// The handle by which a thread is woken.
pub(crate) struct Sleeper {
    census: &'static Census,
    os_thread: std::thread::Thread,
    /// Changed only under the lock of the census.
    is_asleep: AtomicBool,
}

impl Census {
    pub fn keep_awake(&'static self) -> Awake {
        self.0.lock().awake += 1;
        Awake(self)
    }

    /// For the calling thread, which must hold an [`Awake`].
    pub fn sleeper(&'static self) -> Arc<Sleeper> {
        let os_thread = std::thread::current();
        Arc::new(Sleeper { census: self, os_thread, is_asleep: AtomicBool::new(false) })
    }
}

impl Drop for Awake {
    fn drop(&mut self) {
        self.0.0.lock().count_out();
    }
}

impl Count {
    fn count_out(&mut self) {
        self.awake -= 1;
        if self.awake > 0 {
            return;
        }
        self.listeners.cold_sort_by_key(|(_, blocked)| blocked.rank);
        let Some(hearer) = self.listeners.first().map(|(sleeper, _)| sleeper.clone()) else { return };
        let all = self.listeners.iter().map(|(_, blocked)| blocked.clone()).collect();
        self.count_in(&hearer);
        hearer.os_thread.unpark();
        self.news.push((hearer, all));
    }

    fn count_in(&mut self, sleeper: &Sleeper) {
        if sleeper.is_asleep.swap(false, Ordering::Relaxed) {
            self.awake += 1;
            if let Some(position) = self.listeners.iter().rposition(|(other, _)| sleeper.is(other)) {
                self.listeners.swap_remove(position);
            }
        }
    }
}

impl Sleeper {
    pub fn is(&self, other: &Sleeper) -> bool {
        std::ptr::eq(self, other)
    }

    pub fn wake(&self) {
        self.census.0.lock().count_in(self);
        self.os_thread.unpark();
    }
}

impl Machine {
    pub(crate) fn sleeper(&self) -> &Arc<Sleeper> {
        &self.threading.sleeper
    }

    /// Counts this thread out. The caller holds the lock under which it would be woken, and
    /// [`Machine::doze`] comes next. With `blocked`, the thread may be woken to hear of a standstill.
    pub(crate) fn fall_asleep(&self, blocked: Option<Blocked>) {
        let sleeper = self.sleeper();
        let mut count = sleeper.census.0.lock();
        // A signal that is posted after this check wakes the thread under the same lock.
        if !self.has_requests() {
            sleeper.is_asleep.store(true, Ordering::Relaxed);
            count.listeners.extend(blocked.map(|blocked| (sleeper.clone(), blocked)));
            count.count_out();
        }
    }

    /// Counts this thread in, if no other has. Gives those who were blocked, if there is a standstill.
    pub(super) fn get_up(&self) -> Option<Vec<Blocked>> {
        let sleeper = self.sleeper();
        let mut count = sleeper.census.0.lock();
        count.count_in(sleeper);
        let position = count.news.iter().position(|(hearer, _)| sleeper.is(hearer))?;
        Some(count.news.swap_remove(position).1)
    }
}
