//! Message queues. A message is a copy, and a receiver takes the first that unifies with its pattern.

use std::collections::VecDeque;
use std::time::Instant;

use super::waiting::Monitor;
use super::{Name, Named};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Record, Term, tag};

#[derive(Default)]
struct Contents {
    /// Each with its serial number, so that a receiver that waits looks at a message only once.
    messages: VecDeque<(u64, Record)>,
    sent: u64,
    is_closed: bool,
}

pub struct Queue {
    name: Name,
    /// A sender waits while the queue holds this many.
    pub capacity: Option<usize>,
    contents: Monitor<Contents>,
}

impl Named for Queue {
    const KIND: &'static str = "message_queue";
    const FUNCTOR: &'static str = "$message_queue";

    fn name(&self) -> Name {
        self.name
    }
}

impl Queue {
    pub fn new(name: Name, capacity: Option<usize>) -> Queue {
        Queue { name, capacity, contents: Monitor::default() }
    }

    pub fn size(&self) -> usize {
        self.contents.lock().messages.len()
    }

    /// Drops the messages. Whoever waits on the queue gets an error.
    pub fn close(&self) {
        let mut contents = self.contents.lock();
        (contents.messages, contents.is_closed) = (VecDeque::new(), true);
        contents.wake_all();
    }

    /// `false` if the deadline came first. `handle` is for the error if the queue is closed.
    pub fn send(&self, m: &mut Machine, handle: Term, message: Term, deadline: Option<Instant>) -> Outcome {
        let mut message = Some(m.record(message));
        let sent = self.contents.wait_for(m, deadline, |_, contents| {
            if contents.is_closed {
                return Some(Err(Queue::missing(handle)));
            }
            if self.capacity.is_some_and(|capacity| contents.messages.len() >= capacity) {
                return None;
            }
            let serial = contents.sent;
            contents.messages.push_back((serial, message.take()?));
            contents.sent += 1;
            contents.wake_all();
            Some(Ok(true))
        });
        sent?.unwrap_or(Ok(false))
    }

    /// As [`Queue::send`], for taking a message.
    pub fn receive(
        &self,
        m: &mut Machine,
        handle: Term,
        pattern: Term,
        deadline: Option<Instant>,
    ) -> Outcome {
        let mut seen = 0;
        let received = self.contents.wait_for(m, deadline, |m, contents| {
            if contents.is_closed {
                return Some(Err(Queue::missing(handle)));
            }
            let position = contents.unify_first(m, pattern, std::mem::replace(&mut seen, contents.sent))?;
            contents.messages.remove(position);
            if self.capacity.is_some() {
                contents.wake_all();
            }
            Some(Ok(true))
        });
        received?.unwrap_or(Ok(false))
    }

    pub fn peek(&self, m: &mut Machine, pattern: Term) -> bool {
        self.contents.lock().unify_first(m, pattern, 0).is_some()
    }
}

impl Contents {
    /// Unifies `pattern` with the first message that it can, from the serial number `from` on.
    fn unify_first(&self, m: &mut Machine, pattern: Term, from: u64) -> Option<usize> {
        let (pattern, start) = (pattern.deref(), self.messages.partition_point(|&(serial, _)| serial < from));
        let unifies = |(_, message): &(u64, Record)| {
            may_unify(pattern, message.words()) && unify_or_undo(m, pattern, message.words())
        };
        Some(start + self.messages.range(start..).position(unifies)?)
    }
}

/// Compares the principal functors, which spares most messages that do not match a copy.
fn may_unify(pattern: Term, record: &[u64]) -> bool {
    let root = Term::from_word(record[0]);
    match (pattern.tag(), root.tag()) {
        (tag::REF, _) | (_, tag::REF) => true,
        (tag::STRUCT, tag::STRUCT) => pattern.header().0 == record[root.address() as usize / 8],
        (tag::ATOM | tag::INT, _) => pattern == root,
        (left, right) => left == right,
    }
}

/// Unifies `pattern` with a copy of `message`, or leaves no trace.
#[inline]
pub(crate) fn unify_or_undo(m: &mut Machine, pattern: Term, message: &[u64]) -> bool {
    let (heap_top, trail_top) = (m.regs.heap_top, m.regs.trail_top);
    let copy = m.instantiate(message);
    let unified = m.trailing_all(|m| m.unify_rational(pattern, copy));
    if !unified {
        m.undo_to(trail_top);
        m.free_heap_above(heap_top);
    }
    unified
}
