//! One thread's part in a computation: what the compiled loop calls.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::crew::Crew;
use super::flat::give;
use super::item::{Opened, Sort};
use super::outputs::replay;
use super::scopes::Scope;
use super::store::Store;
use super::waiting::Cursor;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Term, tag};

/// After so many steps, a thread gives way to one that waits for the store.
const TURN: u32 = 64;

/// Threads whose tasks are shorter than this only get in each other's way.
const SHORT_TASK: Duration = Duration::from_micros(5);

pub(crate) struct Seat {
    crew: Arc<Crew>,
    store: Option<Box<Store>>,
    /// The caller runs no heavy task, as it must be free to stop the threads that do.
    is_caller: bool,
    /// That of the body or task that is running.
    scope: Scope,
    /// When the heavy task that is running began.
    begun: Option<Instant>,
    steps: u32,
    should_rest: bool,
    /// Whether the latest commit was lost to another program.
    has_lost: bool,
    /// Whether the loop has been told to end. If it ends otherwise, a goal has failed.
    is_done: bool,
}

#[cold]
fn outside() -> Exception {
    Exception::system("this is for the code that library(rose) makes")
}

impl Machine {
    #[inline(always)]
    pub(crate) fn with_rose_seat(
        &mut self,
        action: impl FnOnce(&mut Machine, &mut Seat) -> Outcome,
    ) -> Outcome {
        let mut seat = self.rose.take().ok_or_else(outside)?;
        let outcome = action(self, &mut seat);
        self.rose = Some(seat);
        outcome
    }
}

impl Seat {
    /// Runs the compiled loop, and gives the store back unless a goal has failed.
    pub(super) fn work(
        m: &mut Machine,
        crew: &Arc<Crew>,
        store: Box<Store>,
        is_caller: bool,
    ) -> Result<Option<Box<Store>>, Exception> {
        let entries = store.entries;
        let outer = m.rose.replace(Box::new(Seat {
            crew: crew.clone(),
            store: Some(store),
            is_caller,
            scope: Scope::TOP,
            begun: None,
            steps: 0,
            should_rest: false,
            has_lost: false,
            is_done: false,
        }));
        let outcome = m.solve_once_in(entries.module, entries.name.into());
        let seat = std::mem::replace(&mut m.rose, outer);
        outcome.map(|_| seat.filter(|seat| seat.is_done).and_then(|seat| seat.store))
    }

    #[inline(always)]
    fn store(&mut self) -> Result<&mut Store, Exception> {
        self.store.as_deref_mut().ok_or_else(outside)
    }

    /// Gives the next atom or task. Fails when all is done, and for the caller at a heavy task.
    #[inline(always)]
    pub(crate) fn next(&mut self, m: &mut Machine, [job, owed]: [Term; 2]) -> Outcome {
        self.steps = self.steps.wrapping_add(1);
        if self.should_rest || self.steps.is_multiple_of(TURN) && self.crew.is_wanted() {
            self.rest(m)?;
        }
        let item = loop {
            let store = self.store()?;
            if !store.scopes.finished.is_empty() {
                store.publish()?;
            }
            match store.agenda.pop_front() {
                Some(item) => break item,
                None if self.await_work(m)? => {}
                None => return Ok(false),
            }
        };
        if item.sort == Sort::Heavy && self.is_caller {
            self.store()?.agenda.push_front(item);
            self.is_done = true;
            return Ok(false);
        }
        let opened @ Opened { term, outputs, .. } = item.open(m);
        if item.log.is_some() && !replay(m, &item, &opened)? {
            return Ok(false);
        }
        self.scope = item.scope;
        match item.sort {
            Sort::Atom => self.store()?.active = Some(item),
            Sort::Light => {}
            Sort::Heavy => {
                self.crew.begin_task(self.store.take().ok_or_else(outside)?);
                self.begun = Some(Instant::now());
            }
        }
        Ok(give(m, job, term)? && give(m, owed.deref(), outputs)?)
    }

    /// `false` if no more will come.
    #[cold]
    fn await_work(&mut self, m: &mut Machine) -> Outcome {
        let store = self.store()?;
        let (is_shared, is_computing) = (store.board.is_some(), store.computing > 0);
        if is_shared && store.follow_board(m)? {
            if self.crew.is_wanted() {
                self.rest(m)?;
            }
        } else if is_computing {
            self.rest(m)?;
        } else {
            self.is_done = true;
        }
        Ok(!self.is_done)
    }

    #[cold]
    fn rest(&mut self, m: &mut Machine) -> Result<(), Exception> {
        self.should_rest = false;
        self.store = Some(self.crew.rest(m, self.store.take().ok_or_else(outside)?)?);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn partners(&mut self, m: &mut Machine, [shape, keys, chain]: [Term; 3]) -> Outcome {
        if shape.tag() != tag::INT {
            return Err(outside());
        }
        let found = self.store()?.partners(m, shape.known_integer() as usize, keys);
        give(m, chain, found)
    }

    pub(crate) fn more_partners(
        &mut self,
        m: &mut Machine,
        [exact, open, words, chain]: [Term; 4],
    ) -> Outcome {
        let cursor = Cursor([exact.expect_natural()? as u32, open.expect_natural()? as u32]);
        let found = self.store()?.candidates(m, cursor, words.expect_natural()?);
        give(m, chain, found)
    }

    #[inline(always)]
    pub(crate) fn commit(&mut self, m: &mut Machine, [slots, place]: [Term; 2]) -> Outcome {
        match self.store()?.commit(m, slots, place)? {
            Some(scope) => self.scope = scope,
            None => self.has_lost = true,
        }
        Ok(!self.has_lost)
    }

    /// Each commit must be shown in a trace, and checked for sharing if a partner has variables.
    #[inline(always)]
    pub(crate) fn repeats(&mut self, m: &mut Machine, count: Term) -> Outcome {
        let Store { taken, waiting, .. } = self.store()?;
        let is_ground = |&slot: &u32| waiting.get(slot).is_some_and(|partner| partner.is_ground());
        let may_repeat = !m.flags.commit_trace && taken.iter().all(is_ground);
        give(m, count, Term::small(if may_repeat { TURN.into() } else { 0 }))
    }

    /// Called when a step has failed. That is in order only if it has committed to nothing.
    #[inline(always)]
    pub(crate) fn suspend(&mut self, m: &Machine, atom: Term) -> bool {
        if std::mem::take(&mut self.has_lost) {
            return true;
        }
        let Some(store) = self.store.as_deref_mut() else { return false };
        store.active.take().map(|item| store.waiting.add(m, &store.shapes, item, atom)).is_some()
    }

    #[inline(always)]
    pub(crate) fn spawn(
        &mut self,
        m: &mut Machine,
        goals: Term,
        sequel: Option<Term>,
        outputs: Term,
    ) -> Outcome {
        if let Some(begun) = self.begun.take() {
            let is_short = begun.elapsed() < SHORT_TASK;
            let (mut store, has_waited) = self.crew.take_store(m)?;
            store.computing -= 1;
            self.should_rest = is_short && has_waited && store.computing > 0;
            self.store = Some(store);
        }
        let scope = self.scope;
        self.store()?.spawn(m, scope, goals, sequel, outputs).map(|()| true)
    }
}
