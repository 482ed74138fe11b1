//! Threads: each is a thread of the operating system with a machine of its own.
//!
//! `thread` starts and ends one, and `registry` names threads, queues and mutexes. All waiting goes
//! through `waiting`, so that a `signal`, which an `alarm` may send, reaches a thread that is blocked.
//! `standstill` notices when all of them are.
//! Nothing here is set up before a program uses it.

mod alarm;
mod ending;
mod local;
mod mutex;
mod queue;
mod registry;
mod signal;
mod standstill;
mod thread;
mod waiting;
mod watchdog;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use mutex::RecursiveMutex;
pub use queue::Queue;
pub(crate) use queue::unify_or_undo;
pub use registry::{Name, Named, Registry};
pub use signal::Action;
pub(crate) use standstill::{Blocked, Sleeper};
pub use thread::{Status, Thread, ThreadOptions};
pub use waiting::deadline_after;
pub(crate) use waiting::{Monitor, has_passed};
pub(crate) use watchdog::solve_within;

use crate::machine::Machine;
use crate::term::Record;

/// The number of the thread that the program starts in.
const MAIN: u64 = 1;

/// What the threads of a runtime share.
#[derive(Default)]
pub struct Threads {
    pub all: Registry<Thread>,
    pub queues: Registry<Queue>,
    pub mutexes: Registry<RecursiveMutex>,
    alarms: alarm::Alarms,
    census: standstill::Census,
    spare_locals: local::Spares,
    numbers_given: AtomicU64,
    /// Each thread that the runtime has started holds a clone, until it is done with the runtime.
    living: Arc<()>,
}

impl Threads {
    /// A number for a thread, a queue, a mutex or an alarm. None is given twice.
    pub fn fresh_number(&self) -> u64 {
        MAIN + 1 + self.numbers_given.fetch_add(1, Ordering::Relaxed)
    }

    /// Whether the program has never made a thread, a queue, a mutex or an alarm.
    pub fn is_unused(&self) -> bool {
        self.numbers_given.load(Ordering::Relaxed) == 0
    }
}

/// What a machine knows of the thread that it runs on.
pub(crate) struct Threading {
    number: u64,
    /// The main thread has none until something could signal it.
    own: Option<Arc<Thread>>,
    pub(crate) os_thread: std::thread::Thread,
    sleeper: Arc<Sleeper>,
    _awake: standstill::Awake,
    /// How many goals that signals must not interrupt are running.
    shields: u32,
    locals: local::Locals,
    /// How many mutexes it holds.
    held: usize,
    at_exit: Vec<Record>,
    /// The argument of `thread_exit/1`, while its abort is under way.
    exit_term: Option<Record>,
}

impl Threading {
    pub(crate) fn new(threads: &'static Threads) -> Threading {
        Threading {
            number: MAIN,
            own: None,
            os_thread: std::thread::current(),
            sleeper: threads.census.sleeper(),
            _awake: threads.census.keep_awake(),
            shields: 0,
            locals: Default::default(),
            held: 0,
            at_exit: Vec::new(),
            exit_term: None,
        }
    }
}

impl Drop for Threading {
    fn drop(&mut self) {
        if let Some(thread) = &self.own {
            thread.signals.disconnect();
        }
    }
}

impl Machine {
    #[inline]
    pub fn thread_number(&self) -> u64 {
        self.threading.number
    }

    pub fn is_main_thread(&self) -> bool {
        self.threading.number == MAIN
    }
}
