//! Matching that Prolog has a say in.
//!
//! No Prolog runs under a board's lock, and a server runs none at all. So the terms that unify with the
//! pattern are offered one by one, on backtracking, and stay on the board. The library tries the
//! constraints of each, and then claims it by its ticket, which fails if another process was quicker.

use std::collections::VecDeque;

use hornlift_board::{Action, Request, Wait};

use super::Place;
use super::operations::{Goal, Lease, Purpose, wait_of};
use super::store::{Ticket, Words};
use crate::engine::{Flow, Redo};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

/// The arguments of `'$board_offer'/6`.
const ARITY: usize = 6;

/// What a ticket has for the connection if the board is in this process.
const NO_CONNECTION: u64 = 0;

/// The most terms that are copied from an in-process board at a time.
const LARGEST_BATCH: usize = 1 << 12;

struct Offers {
    purpose: Purpose,
    wait: Wait,
    connection: u64,
    /// The serial number or id of the first entry that has not been looked at.
    from: u64,
    /// From an in-process board. Batches double, as it takes time to find the place to go on from.
    batch: VecDeque<(Ticket, Words)>,
    batch_size: usize,
}

/// Offers each term of a board that unifies with a pattern, with its constraints and a ticket, oldest first.
/// The argument registers hold the board, the pattern, the purpose, the seconds, the term and the ticket.
pub(crate) fn offer(m: &mut Machine, purpose: Purpose, seconds: f64) -> Result<Flow, Exception> {
    let (wait, batch) = (wait_of(seconds), VecDeque::new());
    Box::new(Offers { purpose, wait, connection: NO_CONNECTION, from: 0, batch, batch_size: 1 }).redo(m)
}

impl Redo for Offers {
    fn redo(mut self: Box<Self>, m: &mut Machine) -> Result<Flow, Exception> {
        let [name, pattern, _, _, term, ticket] = m.arguments::<ARITY>();
        let found = m.keeping_arguments(ARITY, |m| self.next(m, name, pattern))?;
        let Some((found, [slot, serial])) = found else { return Ok(Flow::Fail) };
        let parts = [self.connection, slot, serial].map(|number| m.integer(number as i64));
        let made = m.structure("ticket", &parts);
        m.push_redo(ARITY, self);
        Ok((m.unify_rational(term, found) && m.unify_rational(ticket, made)).into())
    }
}

impl Offers {
    fn next(
        &mut self,
        m: &mut Machine,
        name: Term,
        pattern: Term,
    ) -> Result<Option<(Term, [u64; 2])>, Exception> {
        let place = m.place(name)?;
        let number =
            if let Place::Shared(connection, _) = &place { connection.number } else { NO_CONNECTION };
        if std::mem::replace(&mut self.connection, number) != number {
            (self.from, self.batch) = (0, VecDeque::new());
        }
        match place {
            Place::Local(board) => {
                if self.batch.is_empty() {
                    let goal = Goal { pattern, purpose: self.purpose, wait: self.wait };
                    let batch = board.search(m, &goal, (self.from, false), |m, store, path, from| {
                        let found = store.matching(path, from).filter(|(_, item)| item.resembles(m, pattern));
                        let copies =
                            found.take(self.batch_size).map(|(ticket, item)| (ticket, item.term.clone()));
                        Some(copies.collect::<VecDeque<_>>()).filter(|batch| !batch.is_empty())
                    })?;
                    self.batch = batch.unwrap_or_default();
                    self.batch_size = LARGEST_BATCH.min(2 * self.batch_size);
                }
                let Some((ticket, record)) = self.batch.pop_front() else { return Ok(None) };
                self.from = ticket.serial + 1;
                Ok(Some((m.instantiate(&record), [ticket.slot.into(), ticket.serial])))
            }
            Place::Shared(connection, board) => {
                let (pattern, after) = (m.board_text(pattern)?, self.from.saturating_sub(1));
                let reading = Request::new(board, &pattern, Action::Read);
                let found =
                    connection.fetch(m, &Request { wait: self.wait, after, judge: true, ..reading })?;
                let Some(entry) = found.map(|found| found.entry) else { return Ok(None) };
                self.from = entry.id.saturating_add(1);
                Ok(Some((m.board_term(&entry.term)?, [0, entry.id])))
            }
        }
    }
}

/// Takes or leases the term that was offered with a ticket. `false` if it has left the board.
pub(crate) fn claim(m: &mut Machine, name: Term, ticket: Term, purpose: Purpose) -> Outcome {
    if purpose == Purpose::Read {
        return Ok(true);
    }
    let [number, slot, serial] =
        ticket.matches(m.intern("ticket")).ok_or_else(|| ticket.mismatch("ticket"))?;
    let (number, slot, serial) =
        (number.expect_integer()? as u64, slot.expect_integer()? as u32, serial.expect_integer()? as u64);
    let lease = match m.place(name)? {
        Place::Local(board) if number == NO_CONNECTION => {
            board.claim(Ticket { slot, serial }).map(|item| Lease::Local(board, item))
        }
        Place::Shared(connection, board) if number == connection.number => connection
            .call(|client| client.claim(board, serial, purpose.action()))?
            .then_some(Lease::Shared(connection, board, serial)),
        // The ticket is of another back end, or of a server that may have started again.
        _ => None,
    };
    let is_claimed = lease.is_some();
    if let (Purpose::Lease(number), Some(lease)) = (purpose, lease) {
        m.seat.leases.insert(number, lease);
    }
    Ok(is_claimed)
}
