//! An in-process board: a store, and the threads that wait for a term to come.
//!
//! A new term wakes every thread that may want to read it, but only the first that may want to take it.
//! If that one leaves the term where it is, it wakes the next.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use hornlift_board::Wait;
use hornlift_frontend::Atom;
use parking_lot::{Mutex, MutexGuard};
use smallvec::SmallVec;

use super::operations::{Goal, constrained, deadline_of};
use super::path::Path;
use super::store::{Item, Store, Ticket};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, tag};
use crate::threads::{Sleeper, has_passed, unify_or_undo};

/// How long a thread watches for a new term before it sleeps: about what sleeping and waking cost.
const LINGER: Duration = Duration::from_micros(20);

struct Waiter {
    sleeper: Arc<Sleeper>,
    path: Path,
    /// It has seen the entries before this serial number.
    from: u64,
    takes: bool,
    woken_for: Option<Ticket>,
}

#[derive(Default)]
struct Contents {
    store: Store,
    /// The one that has waited longest is first.
    waiters: Vec<Waiter>,
}

pub(super) struct Board {
    pub name: Atom,
    contents: Mutex<Contents>,
    told: Told,
}

/// The store's count of terms, for threads that linger. It has a cache line to itself.
#[derive(Default)]
#[repr(align(64))]
struct Told(AtomicU64);

/// The lock on a board. Threads are woken once it is released, as they would only wait for it.
struct Held<'a> {
    contents: MutexGuard<'a, Contents>,
    due: Due,
}

#[derive(Default)]
struct Due(SmallVec<[Arc<Sleeper>; 2]>);

impl Drop for Due {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.iter().for_each(|sleeper| sleeper.wake());
    }
}

impl Held<'_> {
    #[inline(always)]
    fn add(&mut self, item: Item) {
        let ticket = self.contents.store.add(item);
        if !self.contents.waiters.is_empty() {
            self.announce(ticket);
        }
    }

    fn announce(&mut self, ticket: Ticket) {
        let Contents { store, waiters } = &mut *self.contents;
        let Some(item) = store.get(ticket) else { return };
        let mut has_taker = false;
        for waiter in waiters {
            if waiter.woken_for.is_none()
                && waiter.from <= ticket.serial
                && !(waiter.takes && has_taker)
                && waiter.path.may_unify(&item.path)
            {
                has_taker |= waiter.takes;
                waiter.woken_for = Some(ticket);
                self.due.0.push(waiter.sleeper.clone());
            }
        }
    }

    /// Takes a thread off the list. Gives the entry that others may be relying on it to take.
    fn withdraw(&mut self, sleeper: &Sleeper) -> Option<Ticket> {
        let position = self.contents.waiters.iter().position(|waiter| waiter.sleeper.is(sleeper))?;
        let waiter = self.contents.waiters.remove(position);
        waiter.woken_for.filter(|_| waiter.takes)
    }
}

impl Board {
    pub fn new(name: Atom) -> Board {
        Board { name, contents: Mutex::default(), told: Told::default() }
    }

    #[inline(always)]
    fn lock(&self) -> Held<'_> {
        Held {
            contents: self.contents.try_lock().unwrap_or_else(|| self.lock_in_turn()),
            due: Due::default(),
        }
    }

    /// Stands back for much longer than an operation takes. Busy threads then have the board in their
    /// cache for many operations each, where taking turns at every one would cost more than the work.
    #[cold]
    fn lock_in_turn(&self) -> MutexGuard<'_, Contents> {
        for micros in [1, 4, 8, 8, 8] {
            spin(Duration::from_micros(micros), || false);
            if let Some(contents) = self.contents.try_lock() {
                return contents;
            }
        }
        self.contents.lock()
    }

    #[inline(always)]
    pub fn tell(&self, item: Item) {
        let mut held = self.lock();
        held.add(item);
        self.told.0.store(held.contents.store.told, Ordering::Relaxed);
    }

    /// No other thread sees some of the items without the rest.
    pub fn tell_all(&self, items: Vec<Item>) {
        let mut held = self.lock();
        items.into_iter().for_each(|item| held.add(item));
        self.told.0.store(held.contents.store.told, Ordering::Relaxed);
    }

    pub fn claim(&self, ticket: Ticket) -> Option<Item> {
        self.lock().contents.store.remove(ticket)
    }

    /// Has `look` search the entries from `from` on, and then those that come, until it has a result or
    /// the wait is over. `takes` says whether it removes the entry that it finds.
    #[inline(always)]
    pub fn search<R>(
        &self,
        m: &mut Machine,
        goal: &Goal,
        (mut from, takes): (u64, bool),
        mut look: impl FnMut(&mut Machine, &mut Store, &Path, u64) -> Option<R>,
    ) -> Result<Option<R>, Exception> {
        let (path, deadline) = (Path::of(goal.pattern), deadline_of(goal.wait));
        let (mut held, mut woken_for, mut has_lingered) = (self.lock(), None, false);
        loop {
            if path.depth > 1 {
                held.contents.store.settle();
            }
            // Others must hear of the entry even if the heap is too full for it.
            let found = m.guarded(|m| Ok(look(m, &mut held.contents.store, &path, from)));
            if let Some(ticket) = woken_for.take() {
                held.announce(ticket);
            }
            if !matches!(found, Ok(None)) || goal.wait == Wait::No || has_passed(deadline) {
                if has_lingered {
                    m.seat.patience.note(true);
                }
                return found;
            }
            from = held.contents.store.told;
            if std::mem::take(&mut has_lingered) {
                m.seat.patience.note(false);
            } else if m.seat.patience.is_worth_trying() {
                drop(held);
                spin(LINGER, || self.told.0.load(Ordering::Relaxed) != from);
                (held, has_lingered) = (self.lock(), true);
                continue;
            }
            let waiter = Waiter { sleeper: m.sleeper().clone(), path, from, takes, woken_for: None };
            (held, woken_for) = self.sleep(m, held, goal, waiter)?;
        }
    }

    /// Gives the lock again, and the entry that others rely on this thread to take or to announce.
    #[cold]
    fn sleep<'a>(
        &'a self,
        m: &mut Machine,
        mut held: Held<'a>,
        goal: &Goal,
        waiter: Waiter,
    ) -> Result<(Held<'a>, Option<Ticket>), Exception> {
        let deadline = deadline_of(goal.wait);
        let blocked = deadline.is_none().then(|| m.blocked_in(goal, self.name));
        held.contents.waiters.push(waiter);
        // Those who are due must be counted in before this thread is counted out.
        held.due = Due::default();
        if blocked.is_some() {
            m.fall_asleep(blocked);
        }
        drop(held);
        let standstill = m.doze(deadline);
        let mut held = self.lock();
        let woken_for = held.withdraw(m.sleeper());
        if standstill.is_none() && !m.has_requests() {
            return Ok((held, woken_for));
        }
        woken_for.into_iter().for_each(|ticket| held.announce(ticket));
        drop(held);
        m.serve_requests()?;
        standstill.map_or_else(|| Ok((self.lock(), None)), |blocked| Err(m.deadlock(&blocked)))
    }
}

fn spin(time: Duration, is_over: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_over() && start.elapsed() < time {
        (0..4).for_each(|_| std::hint::spin_loop());
    }
}

/// Whether a thread lingers before it sleeps. That pays only while terms come quickly from another
/// core, so after each time in vain it sleeps at once for twice as many waits.
#[derive(Default)]
pub(super) struct Patience {
    misses: u32,
    skips: u32,
}

impl Patience {
    fn is_worth_trying(&mut self) -> bool {
        let is_worth_it = self.skips == 0;
        self.skips = self.skips.saturating_sub(1);
        is_worth_it
    }

    fn note(&mut self, has_paid: bool) {
        self.misses = if has_paid { 0 } else { (self.misses + 1).min(8) };
        self.skips = (1 << self.misses) - 1;
    }
}

impl Item {
    /// Whether the term unifies with a pattern, if all constraints are left aside.
    pub fn resembles(&self, m: &mut Machine, pattern: Term) -> bool {
        m.tentatively(|m| {
            if !self.is_constrained {
                return !self.clashes(pattern) && unify_or_undo(m, pattern, &self.term);
            }
            let goals = m.variable();
            let whole = constrained(m, pattern, goals);
            unify_or_undo(m, whole, &self.term)
        })
    }

    /// Whether the term and the pattern have different atoms or small integers as an argument. That
    /// spares a copy of most terms that the index lets through and that do not match.
    pub fn clashes(&self, pattern: Term) -> bool {
        let (pattern, root) = (pattern.deref(), Term::from_word(self.term[0]));
        let Some(compound) = pattern.as_compound() else { return false };
        let start = root.address() as usize / 8;
        (pattern.tag(), root.tag()) == (tag::STRUCT, tag::STRUCT)
            && pattern.header().0 == self.term[start]
            && compound.args().zip(&self.term[start + 1..]).any(|(wanted, &word)| {
                let (wanted, found) = (wanted.deref(), Term::from_word(word));
                !wanted.is_pointer() && !found.is_pointer() && wanted != found
            })
    }
}
