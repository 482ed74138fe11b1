//! The propagation loop. Changed variables come first, then propagators by [`Priority`].

use std::collections::VecDeque;

use super::propagator::{OFF, PRIORITY_SHIFT, QUEUED};
use super::variable::flag;
use super::{Event, Priority, Propagator, Var};
use crate::fd::propagators::{Kind, disequality};
use crate::fd::{Step, checked};
use crate::machine::Machine;
use crate::term::Term;

#[derive(Default)]
pub struct Queues {
    pub(super) variables: VecDeque<Var>,
    /// By priority, without the immediate one.
    propagators: [VecDeque<Propagator>; 3],
}

impl Queues {
    /// Empties them after a failure.
    #[inline]
    pub fn clear(&mut self) {
        while let Some(var) = self.variables.pop_back() {
            var.set_flags(var.flags() & !flag::CHANGES);
        }
        while let Some(propagator) = self.next_propagator() {
            propagator.set_state(propagator.state() & !QUEUED);
        }
    }

    #[inline(always)]
    fn next_propagator(&mut self) -> Option<Propagator> {
        self.propagators.iter_mut().find_map(VecDeque::pop_front)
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
            m.fd.queues.propagators[priority(state).saturating_sub(1)].push_back(self);
        }
    }
}

/// Runs until the queues are empty.
pub fn propagate(m: &mut Machine) -> Step {
    loop {
        while let Some(var) = m.fd.queues.variables.pop_front() {
            let flags = var.flags();
            var.set_flags(flags & !flag::CHANGES);
            for event in [Event::Val, Event::Min, Event::Max, Event::Bounds, Event::Dom] {
                if flags & event.changes() != 0 {
                    wake(m, var, var.first_watcher(event))?;
                }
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

#[inline(always)]
fn wake(m: &mut Machine, var: Var, mut watchers: Term) -> Step {
    while watchers != Term::NIL {
        let propagator = Propagator::known(Term::load(watchers.address()));
        watchers = Term::load(watchers.address() + 8);
        let state = propagator.state();
        if state & (OFF | QUEUED) != 0 {
        } else if priority(state) != Priority::Immediate as usize {
            propagator.schedule(m);
        } else if propagator.is(Kind::NotEqual) {
            disequality::exclude(m, propagator, var)?;
        } else {
            (propagator.class().run)(m, propagator, Some(var))?;
        }
    }
    Ok(())
}
