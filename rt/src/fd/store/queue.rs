//! The propagation loop. Changed variables come first, then propagators by [`Priority`].

use super::propagator::{OFF, PRIORITY_SHIFT, QUEUED};
use super::variable::flag;
use super::{Priority, Propagator, Var};
use crate::fd::propagators::{Kind, disequality};
use crate::fd::{Step, checked, indexical};
use crate::machine::Machine;
use crate::term::Term;

/// So many propagators in a row that are off are worth a trail entry to take them out of a list.
const WORTH_UNLINKING: u32 = 6;

/// First in, first out. It is quicker than a ring, as it is nearly always short and soon empty.
pub(super) struct Queue<T> {
    items: Vec<T>,
    next: usize,
}

impl<T> Default for Queue<T> {
    fn default() -> Queue<T> {
        Queue { items: Vec::new(), next: 0 }
    }
}

impl<T: Copy> Queue<T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.items.len() == self.items.capacity() {
            self.make_room();
        }
        self.items.push(item);
    }

    #[cold]
    fn make_room(&mut self) {
        self.items.drain(..std::mem::take(&mut self.next));
        self.items.reserve(self.items.len() + 1024);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<T> {
        let item = *self.items.get(self.next)?;
        self.next += 1;
        Some(item)
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.next == self.items.len()
    }
}

#[derive(Default)]
pub struct Queues {
    pub(super) variables: Queue<Var>,
    /// By priority, without the immediate one.
    propagators: [Queue<Propagator>; 3],
    /// Whether any of those may hold something.
    has_propagators: bool,
    /// The [`Propagator::signature`] of the running one if its own changes need not wake it, or 0.
    pub(super) author: u64,
}

impl Queues {
    /// Empties them after a failure.
    #[inline]
    pub fn clear(&mut self) {
        self.author = 0;
        while let Some(var) = self.variables.pop() {
            var.set_flags(var.flags() & !flag::CHANGES);
        }
        while let Some(propagator) = self.next_propagator() {
            propagator.set_state(propagator.state() & !QUEUED);
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.variables.is_empty() && !self.has_propagators
    }

    #[inline(always)]
    fn next_propagator(&mut self) -> Option<Propagator> {
        if !self.has_propagators {
            return None;
        }
        let [linear, global, last] = &mut self.propagators;
        let next = linear.pop().or_else(|| global.pop()).or_else(|| last.pop());
        self.has_propagators = next.is_some();
        next
    }
}

#[inline(always)]
fn priority(state: u64) -> usize {
    (state >> PRIORITY_SHIFT & 3) as usize
}

impl Propagator {
    /// Has it run in this round of propagation.
    #[inline(always)]
    pub fn schedule(self, m: &mut Machine) {
        let state = self.state();
        if state & (OFF | QUEUED) == 0 {
            self.set_state(state | QUEUED);
            m.fd.queues.has_propagators = true;
            m.fd.queues.propagators[priority(state).saturating_sub(1)].push(self);
        }
    }

    /// Tells it from all others, in as many bits as a variable's note has.
    #[inline(always)]
    fn signature(self) -> u64 {
        self.handle().word() >> 3
    }

    /// Makes changes after which it is at its fixpoint, so that they need not wake it.
    #[inline(always)]
    pub fn finishing(self, m: &mut Machine, change: impl FnOnce(&mut Machine) -> Step) -> Step {
        self.finishing_if(m, true, change)
    }

    #[inline(always)]
    pub fn finishing_if(
        self,
        m: &mut Machine,
        condition: bool,
        change: impl FnOnce(&mut Machine) -> Step,
    ) -> Step {
        m.fd.queues.author = if condition { self.signature() } else { 0 };
        let changed = change(m);
        m.fd.queues.author = 0;
        changed
    }
}

/// Runs until the queues are empty.
#[inline(always)]
pub fn propagate(m: &mut Machine) -> Step {
    if m.fd.queues.is_empty() { Ok(()) } else { run(m) }
}

fn run(m: &mut Machine) -> Step {
    loop {
        while let Some(var) = m.fd.queues.variables.pop() {
            let flags = var.flags();
            var.set_flags(flags & !flag::CHANGES);
            let mut lists = (flags & flag::CHANGES) / flag::VAL;
            while lists != 0 {
                wake(m, var, var.watchers_cell(lists.trailing_zeros().into()), flags >> flag::AUTHOR_SHIFT)?;
                lists &= lists - 1;
            }
            if m.has_requests() {
                checked(m, m.check_interrupt())?;
            }
        }
        let Some(propagator) = m.fd.queues.next_propagator() else { return Ok(()) };
        propagator.set_state(propagator.state() & !QUEUED);
        propagator.run(m)?;
    }
}

/// `link` is the cell that holds the list.
#[inline(always)]
fn wake(m: &mut Machine, var: Var, mut link: u64, author: u64) -> Step {
    loop {
        let watchers = Term::load(link);
        if watchers == Term::NIL {
            return Ok(());
        }
        let propagator = Propagator::known(Term::load(watchers.address()));
        let state = propagator.state();
        if state & OFF != 0 {
            link = skip_off(m, link);
            continue;
        }
        link = watchers.address() + 8;
        if propagator.is(Kind::NotEqual) {
            disequality::exclude(m, propagator, var)?;
        } else if propagator.is(Kind::Indexical) {
            indexical::run(m, propagator, Some(var))?;
        } else if propagator.signature() == author {
        } else if priority(state) == Priority::Immediate as usize {
            (propagator.class().run)(m, propagator, Some(var))?;
        } else {
            propagator.schedule(m);
        }
    }
}

/// Gives a cell that holds the rest of a list, after the propagators at its start that are off.
#[inline(always)]
fn skip_off(m: &mut Machine, first: u64) -> u64 {
    let (mut link, mut count) = (Term::load(first).address() + 8, 1);
    while Term::load(link) != Term::NIL && Propagator::known(Term::load(Term::load(link).address())).is_off()
    {
        (link, count) = (Term::load(link).address() + 8, count + 1);
    }
    if count < WORTH_UNLINKING {
        return link;
    }
    m.assign(first, Term::load(link));
    first
}
