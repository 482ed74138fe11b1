//! An in-process board: a store, and the threads that wait for a term to come.
//!
//! A new term wakes every thread that may want to read it, but only the first that may want to take it.
//! If that one leaves the term where it is, it wakes the next.

use std::sync::Arc;

use hornlift_board::Wait;
use hornlift_frontend::Atom;
use parking_lot::Mutex;

use super::operations::{Goal, constrained, deadline_of};
use super::path::Path;
use super::store::{Item, Store, Ticket};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, tag};
use crate::threads::{Sleeper, has_passed, unify_or_undo};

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
}

impl Contents {
    fn announce(&mut self, ticket: Ticket) {
        let Some(item) = self.store.get(ticket) else { return };
        let mut has_taker = false;
        for waiter in &mut self.waiters {
            if waiter.woken_for.is_none()
                && waiter.from <= ticket.serial
                && !(waiter.takes && has_taker)
                && waiter.path.may_unify(&item.path)
            {
                has_taker |= waiter.takes;
                waiter.woken_for = Some(ticket);
                waiter.sleeper.wake();
            }
        }
    }

    /// Takes a thread off the list. Gives the entry that others may be relying on it to take.
    fn withdraw(&mut self, sleeper: &Sleeper) -> Option<Ticket> {
        let position = self.waiters.iter().position(|waiter| waiter.sleeper.is(sleeper))?;
        let waiter = self.waiters.remove(position);
        waiter.woken_for.filter(|_| waiter.takes)
    }
}

impl Board {
    pub fn new(name: Atom) -> Board {
        Board { name, contents: Mutex::default() }
    }

    /// No other thread sees some of the items without the rest.
    pub fn tell(&self, items: impl IntoIterator<Item = Item>) {
        let mut contents = self.contents.lock();
        for item in items {
            let ticket = contents.store.add(item);
            if !contents.waiters.is_empty() {
                contents.announce(ticket);
            }
        }
    }

    pub fn claim(&self, ticket: Ticket) -> Option<Item> {
        self.contents.lock().store.remove(ticket)
    }

    /// Has `look` search the entries from `from` on, and then those that come, until it has a result or
    /// the wait is over. `takes` says whether it removes the entry that it finds.
    #[inline]
    pub fn search<R>(
        &self,
        m: &mut Machine,
        goal: &Goal,
        (mut from, takes): (u64, bool),
        mut look: impl FnMut(&mut Machine, &mut Store, &Path, u64) -> Option<R>,
    ) -> Result<Option<R>, Exception> {
        let (path, deadline) = (Path::of(goal.pattern), deadline_of(goal.wait));
        let (mut contents, mut woken_for) = (self.contents.lock(), None);
        loop {
            // Others must hear of the entry even if the heap is too full for it.
            let found = m.guarded(|m| Ok(look(m, &mut contents.store, &path, from)));
            woken_for.take().into_iter().for_each(|ticket| contents.announce(ticket));
            if !matches!(found, Ok(None)) || goal.wait == Wait::No || has_passed(deadline) {
                return found;
            }
            from = contents.store.told;
            let blocked = deadline.is_none().then(|| m.blocked_in(goal, self.name));
            let sleeper = m.sleeper().clone();
            contents.waiters.push(Waiter { sleeper, path, from, takes, woken_for: None });
            if blocked.is_some() {
                m.fall_asleep(blocked);
            }
            drop(contents);
            let standstill = m.doze(deadline);
            contents = self.contents.lock();
            woken_for = contents.withdraw(m.sleeper());
            if standstill.is_some() || m.has_requests() {
                woken_for.take().into_iter().for_each(|ticket| contents.announce(ticket));
                drop(contents);
                m.serve_requests()?;
                standstill.map_or(Ok(()), |blocked| Err(m.deadlock(&blocked)))?;
                contents = self.contents.lock();
            }
        }
    }
}

impl Item {
    /// Unifies a pattern with a copy of the term, which has no constraints, or leaves no trace.
    #[inline]
    pub fn unify(&self, m: &mut Machine, pattern: Term) -> bool {
        !clashes(pattern, self.term.words()) && unify_or_undo(m, pattern, &self.term)
    }

    /// Whether the term unifies with a pattern, if all constraints are left aside.
    pub fn resembles(&self, m: &mut Machine, pattern: Term) -> bool {
        m.tentatively(|m| {
            if !self.is_constrained {
                return self.unify(m, pattern);
            }
            let goals = m.variable();
            let whole = constrained(m, pattern, goals);
            unify_or_undo(m, whole, &self.term)
        })
    }
}

/// Whether the two have different atoms or small integers as one of their arguments after the first.
/// That spares most terms that the index lets through a copy.
#[inline]
fn clashes(pattern: Term, record: &[u64]) -> bool {
    let (pattern, root) = (pattern.deref(), Term::from_word(record[0]));
    let start = root.address() as usize / 8;
    let Some(compound) = pattern.as_compound() else { return false };
    if (pattern.tag(), root.tag()) != (tag::STRUCT, tag::STRUCT) || pattern.header().0 != record[start] {
        return false;
    }
    compound.args().zip(&record[start + 1..]).skip(1).any(|(wanted, &word)| {
        let (wanted, found) = (wanted.deref(), Term::from_word(word));
        !wanted.is_pointer() && !found.is_pointer() && wanted != found
    })
}
