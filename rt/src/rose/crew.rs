//! The pool of threads of one computation.
//!
//! The caller works alone until it meets a heavy task. From then on it only supervises: when work
//! lies untouched and a processor is free, it wakes a thread or starts one. At the end, or at the first
//! failure or error, it stops them all. No thread waits for anything while it holds the store.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hornlift_frontend::atom;

use super::seat::Seat;
use super::store::Store;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;
use crate::threads::Monitor;

/// How often the supervisor looks, while tasks keep beginning and while none does.
const SHORTEST_TICK: Duration = Duration::from_micros(500);
const LONGEST_TICK: Duration = Duration::from_millis(8);

/// The most threads that stand in for those whose goals are blocked.
const STAND_INS: usize = 256;

/// The store is seldom held for long, so a thread asks for it this often before it sleeps.
const ATTEMPTS: usize = 40;

/// The store, unless a goal has failed.
type Ending = Result<Option<Box<Store>>, Exception>;

#[derive(Default)]
struct Roster {
    /// While no thread holds it.
    store: Option<Box<Store>>,
    ending: Option<Ending>,
    /// How many threads wait for the store, rest, and have been called but not yet come.
    queuing: usize,
    resting: usize,
    arriving: usize,
    /// Whether the supervisor will look again without being alerted.
    is_watched: bool,
    tasks_begun: u64,
    /// Where the system tells the state of each thread.
    states: Vec<PathBuf>,
}

#[derive(Default)]
pub(super) struct Crew {
    roster: Monitor<Roster>,
    /// How many of the resting threads are to get up.
    calls: Monitor<usize>,
    alert: Monitor<bool>,
    is_wanted: AtomicBool,
}

impl Crew {
    /// Works until nothing is left to do. No thread outlives this.
    pub fn finish(m: &mut Machine, store: Box<Store>) -> Ending {
        let crew = Arc::new(Crew::default());
        match Seat::work(m, &crew, store, true)? {
            Some(store) if !store.agenda.is_empty() => crew.roster.lock().store = Some(store),
            ending => return Ok(ending),
        }
        let (number, mut threads) = (m.runtime.threads.fresh_number(), Vec::new());
        m.runtime.computations.0.lock().insert(number, crew.clone());
        let ending = m.guarded(|m| crew.supervise(m, number, &mut threads));
        m.runtime.computations.0.lock().remove(&number);
        let dismissed = m.with_spare_heap(|m| m.shielded(|m| dismiss(m, &threads)));
        ending.and_then(|store| dismissed.map(|()| store))
    }

    fn supervise(&self, m: &mut Machine, number: u64, threads: &mut Vec<Term>) -> Ending {
        let size = m.flag(m.intern("cpu_count")).map_or(Ok(1), Term::expect_natural)?;
        let (mut tick, mut tasks_seen) = (SHORTEST_TICK, 0);
        loop {
            let mut roster = self.roster.lock();
            if let Some(ending) = roster.ending.take() {
                return ending;
            }
            let is_moving = std::mem::replace(&mut tasks_seen, roster.tasks_begun) != roster.tasks_begun;
            let computing =
                roster.store.as_ref().filter(|store| store.has_work()).map(|store| store.computing);
            roster.is_watched = is_moving || computing.is_some();
            tick = if is_moving { SHORTEST_TICK } else { LONGEST_TICK.min(2 * tick) };
            let deadline = roster.is_watched.then(|| Instant::now() + tick);
            let has_room = |computing: usize| {
                computing < size
                    || !is_moving && roster.states.iter().filter(|state| is_running(state)).count() < size
            };
            let can_call = roster.resting > 0 || threads.len() < size + STAND_INS;
            let needs_thread =
                can_call && roster.queuing + roster.arriving == 0 && computing.is_some_and(has_room);
            let has_one = needs_thread && roster.resting > 0;
            roster.arriving += usize::from(needs_thread);
            roster.resting -= usize::from(has_one);
            drop(roster);
            if has_one {
                let mut calls = self.calls.lock();
                **calls += 1;
                calls.wake_all();
            } else if needs_thread {
                m.shielded(|m| hire(m, number).map(|thread| threads.push(thread)))?;
            }
            let deadline = if needs_thread { Some(Instant::now() + SHORTEST_TICK) } else { deadline };
            self.alert.wait_for(m, deadline, |_, alert| std::mem::take(&mut **alert).then_some(()))?;
        }
    }

    fn alert(&self) {
        let mut alert = self.alert.lock();
        **alert = true;
        alert.wake_all();
    }

    /// Makes this thread one of the pool.
    pub fn join(self: &Arc<Crew>, m: &mut Machine) {
        let state = fs::read_link("/proc/thread-self").map(|own| Path::new("/proc").join(own).join("stat"));
        self.roster.lock().states.push(state.unwrap_or_default());
        let ending = self.arrive(m).and_then(|store| Seat::work(m, self, store, false));
        self.roster.lock().ending.get_or_insert(ending);
        self.alert();
    }

    /// Whether a thread waits for the store.
    #[inline]
    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Ordering::Relaxed)
    }

    fn put_down(&self, store: Box<Store>, note: impl FnOnce(&mut Roster)) {
        let mut roster = self.roster.lock();
        let needs_alert = store.has_work() && !std::mem::replace(&mut roster.is_watched, true);
        roster.store = Some(store);
        note(&mut roster);
        roster.wake_all();
        drop(roster);
        if needs_alert {
            self.alert();
        }
    }

    pub fn begin_task(&self, mut store: Box<Store>) {
        store.computing += 1;
        self.put_down(store, |roster| roster.tasks_begun += 1);
    }

    /// Lets go of the store until the supervisor calls.
    pub fn rest(&self, m: &mut Machine, store: Box<Store>) -> Result<Box<Store>, Exception> {
        self.put_down(store, |roster| roster.resting += 1);
        self.calls.wait_for(m, None, |_, calls| calls.checked_sub(1).map(|left| **calls = left))?;
        self.arrive(m)
    }

    fn arrive(&self, m: &mut Machine) -> Result<Box<Store>, Exception> {
        let (store, _) = self.take_store(m)?;
        self.roster.lock().arriving -= 1;
        Ok(store)
    }

    /// Also says whether another thread had it.
    pub fn take_store(&self, m: &mut Machine) -> Result<(Box<Store>, bool), Exception> {
        let mut roster = self.roster.lock();
        if let Some(store) = roster.store.take() {
            return Ok((store, false));
        }
        roster.queuing += 1;
        self.is_wanted.store(true, Ordering::Relaxed);
        drop(roster);
        let attempt = |roster: &mut Roster| {
            let store = roster.store.take()?;
            roster.queuing -= 1;
            self.is_wanted.store(roster.queuing > 0, Ordering::Relaxed);
            Some(store)
        };
        let mut found = (0..ATTEMPTS).find_map(|_| {
            (0..16).for_each(|_| std::hint::spin_loop());
            attempt(&mut self.roster.lock())
        });
        loop {
            match found {
                Some(store) => return Ok((store, true)),
                None => found = self.roster.wait_for(m, None, |_, roster| attempt(roster))?,
            }
        }
    }
}

/// Whether a thread has a processor or wants one. If the system does not tell, it counts as running.
fn is_running(state: &Path) -> bool {
    let text = fs::read_to_string(state).unwrap_or_default();
    text.rsplit_once(") ").is_none_or(|(_, fields)| !fields.starts_with('S'))
}

fn call(m: &mut Machine, name: &str, args: &[Term]) -> Result<(), Exception> {
    let goal = m.structure(name, args);
    m.solve_once_in(atom::SYSTEM, goal).map(drop)
}

fn hire(m: &mut Machine, number: u64) -> Result<Term, Exception> {
    let args = [m.structure("$rose_work", &[Term::small(number as i64)]), m.variable()];
    call(m, "thread_create", &args).map(|()| args[1])
}

fn dismiss(m: &mut Machine, threads: &[Term]) -> Result<(), Exception> {
    for &thread in threads {
        // This raises for a thread that has ended.
        _ = call(m, "thread_signal", &[thread, m.atom("abort")]);
    }
    threads.iter().try_for_each(|&thread| {
        let status = m.variable();
        call(m, "thread_join", &[thread, status])
    })
}
