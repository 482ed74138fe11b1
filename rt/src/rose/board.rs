//! A multiset that several programs share, as the terms of a board.
//!
//! Each program matches on its own copy, which it extends with the board's new terms. To commit, it
//! leases the atoms in the order of their ids and never waits for one; if one is gone, it gives the
//! rest back. When the body has ended, one step of the board removes them and adds the body's atoms.
//! So a program that dies leaves the multiset as it was before its commit.

use std::time::{Duration, Instant};

use hornlift_board::{Action, Client, Commit, Entry, Id, Request, Term as Text, Uninterrupted, Wait};

use super::item::{Item, Opened, Sort};
use super::scopes::Scope;
use super::spawn::blame;
use super::store::Store;
use super::waiting::Waiting;
use crate::blackboard::board_exception;
use crate::exception::{Exception, Outcome};
use crate::io::Standard;
use crate::machine::Machine;
use crate::os::calendar::expect_seconds;
use crate::term::Term;

/// A program holds one of these on a lease for as long as it has anything to do. A board without
/// leases is therefore at rest, which no sequence of looks at its terms could show.
const BUSY: &str = "'$rose_busy'";

const PAGE: usize = 1000;

/// How long to wait for a term at a time, with and without threads that will want the store.
const SHORT_WAIT: Duration = Duration::from_millis(1);
const LONG_WAIT: Duration = Duration::from_millis(20);

/// The copy is made afresh when it has doubled and passed this size, as it hears of no removals.
const SMALLEST_REFRESH: usize = 4096;

/// A commit whose body has not reached the board.
#[derive(Default)]
pub(super) struct Transaction {
    leases: Vec<Id>,
    atoms: Vec<Text>,
}

pub(super) struct Board {
    client: Box<dyn Client>,
    name: &'static str,
    marker: Text,
    /// The lease on a marker.
    busy: Option<Id>,
    /// The id of the newest term that has been read.
    seen: Id,
    /// The size of the copy at which it is made afresh, or `None` while that goes on.
    refresh_at: Option<usize>,
    last_change: Instant,
    /// For how many seconds the board must be at rest, and what it must hold, before the work ends.
    linger: f64,
    until: Option<Text>,
}

fn checked<T>(result: hornlift_board::Result<T>) -> Result<T, Exception> {
    result.map_err(|error| board_exception(&error))
}

impl Board {
    /// Reads `board(Name, Seconds, Patterns)`, with at most one pattern. Any other term is for no board.
    pub fn open(m: &mut Machine, sharing: Term) -> Result<Option<Board>, Exception> {
        let Some([name, linger, until]) = sharing.matches(m.intern("board")) else { return Ok(None) };
        let Some(address) = m.board_address()? else {
            let detail = "name a shared board with --board, HORNLIFT_BOARD or board_connect/1";
            return Err(Exception::permission("share", "board", name).with_detail(detail));
        };
        let mut board = Board {
            name: checked(hornlift_board::check_board_name(m.name(name.expect_atom()?)))?,
            linger: expect_seconds(linger)?,
            until: until.items().next().map(|pattern| m.board_text(pattern)).transpose()?,
            client: checked(hornlift_board::connect(&address))?,
            marker: checked(Text::parse(BUSY))?,
            busy: None,
            seen: 0,
            refresh_at: None,
            last_change: Instant::now(),
        };
        board.become_busy().map(|()| Some(board))
    }

    /// The marker of a program that has died is on the board, and is used up here.
    fn become_busy(&mut self) -> Result<(), Exception> {
        while self.busy.is_none() {
            let request = Request::new(self.name, &self.marker, Action::Lease);
            match checked(self.client.fetch(&request, &mut Uninterrupted))? {
                Some(found) => self.busy = Some(found.entry.id),
                None => checked(self.client.tell(self.name, &self.marker))?,
            }
        }
        Ok(())
    }

    fn page(&mut self, after: Id) -> Result<Vec<Entry>, Exception> {
        checked(self.client.list(self.name, &Text::any(), after, PAGE))
    }

    fn holds(&mut self, ids: &[Id]) -> Outcome {
        checked(self.client.commit(self.name, &Commit { keep: ids, ..Commit::default() }))
    }

    /// Leases all the entries or none. Gives those that are no longer on the board under their ids.
    fn lease(&mut self, ids: &[Id]) -> Result<Vec<Id>, Exception> {
        // An entry that is given back has a new id, and every program must read it again.
        if ids.len() > 1 && !self.holds(ids)? {
            let mut gone = Vec::new();
            for &id in ids {
                gone.extend((!self.holds(&[id])?).then_some(id));
            }
            if !gone.is_empty() {
                return Ok(gone);
            }
        }
        for (position, &id) in ids.iter().enumerate() {
            if !checked(self.client.claim(self.name, id, Action::Lease))? {
                ids[..position].iter().try_for_each(|&held| checked(self.client.release(self.name, held)))?;
                return Ok(ids[..=position].to_vec());
            }
        }
        Ok(Vec::new())
    }

    /// Called when this program has nothing to do and has read every term.
    fn is_finished(&mut self) -> Outcome {
        if let Some(lease) = self.busy.take() {
            checked(self.client.finish(self.name, lease))?;
        }
        if !checked(self.client.leased(self.name, &Text::any(), 0, 1))?.is_empty() {
            self.last_change = Instant::now();
            return Ok(false);
        }
        if let Some(pattern) = &self.until
            && checked(self.client.list(self.name, pattern, 0, 1))?.is_empty()
        {
            return Ok(false);
        }
        Ok(self.last_change.elapsed().as_secs_f64() >= self.linger && self.page(self.seen)?.is_empty())
    }

    fn await_term(&mut self, limit: Duration) -> Result<(), Exception> {
        let (any, wait) = (Text::any(), Wait::Until(Instant::now() + limit));
        let request = Request { wait, after: self.seen, ..Request::new(self.name, &any, Action::Read) };
        checked(self.client.fetch(&request, &mut Uninterrupted)).map(drop)
    }

    /// All that is on the board, oldest first.
    pub fn atoms(&mut self, m: &mut Machine) -> Result<Vec<Term>, Exception> {
        let (mut atoms, mut after) = (Vec::new(), 0);
        loop {
            m.check_interrupt()?;
            let page = self.page(after)?;
            let Some(last) = page.last() else { return Ok(atoms) };
            after = last.id;
            for entry in page.iter().filter(|entry| entry.term != self.marker) {
                atoms.push(m.board_term(&entry.term)?);
            }
        }
    }
}

impl Store {
    /// Puts the board's new atoms on the agenda, or waits a little for some. `false` if the work is over.
    pub fn follow_board(&mut self, m: &mut Machine) -> Outcome {
        let Some(board) = &mut self.board else { return Ok(false) };
        m.serve_requests()?;
        if board.refresh_at.take_if(|size| self.waiting.len() > *size).is_some() {
            (self.waiting, board.seen) = (Waiting::default(), 0);
        }
        let page = board.page(board.seen)?;
        for Entry { id, term } in &page {
            // Other terms are only data here. In particular, none is ever taken for a task.
            let item = m.tentatively(|m| match m.board_term(term) {
                Ok(term) => Ok(self.shapes.knows(term).then(|| {
                    Item::new(m, Opened { term, outputs: Term::NIL, inputs: Term::NIL }, Sort::Atom)
                })),
                Err(error) => Err(blame(m, error)),
            })?;
            if let Some(mut item) = item {
                item.entry = *id;
                self.agenda.push_back(item);
            }
            (board.seen, board.last_change) = (*id, Instant::now());
        }
        if !self.agenda.is_empty() {
            board.become_busy()?;
        } else if page.is_empty() {
            if self.computing == 0 && board.is_finished()? {
                return Ok(false);
            }
            // Whoever reads the output may be the one to send more atoms.
            m.runtime.streams.standard(Standard::Output).flush()?;
            board.await_term(if self.computing > 0 { SHORT_WAIT } else { LONG_WAIT })?;
        }
        if page.len() < PAGE {
            board.refresh_at.get_or_insert(SMALLEST_REFRESH.max(2 * (self.waiting.len() + page.len())));
        }
        Ok(true)
    }

    /// Leases the active atom and its partners. If some are gone, it forgets those, and the active
    /// one is tried again.
    pub fn lease_atoms(&mut self) -> Result<Option<Transaction>, Exception> {
        let (Some(board), Some(active)) = (&mut self.board, &self.active) else { return Ok(None) };
        let partners = self.taken.iter().filter_map(|&slot| Some(self.waiting.get(slot)?.entry));
        let mut leases: Vec<Id> = partners.chain([active.entry]).collect();
        leases.sort_unstable();
        let gone = board.lease(&leases)?;
        if gone.is_empty() {
            return Ok(Some(Transaction { leases, atoms: Vec::new() }));
        }
        for slot in self.taken.drain(..) {
            if self.waiting.get(slot).is_some_and(|partner| gone.contains(&partner.entry)) {
                self.waiting.remove(slot);
            }
        }
        if let Some(active) = self.active.take().filter(|active| !gone.contains(&active.entry)) {
            self.agenda.push_front(active);
        }
        Ok(None)
    }

    /// Keeps an atom for the board, until the body that has made it ends.
    pub fn tell(
        &mut self,
        m: &mut Machine,
        scope: Scope,
        atom: Term,
        outputs: Term,
    ) -> Result<(), Exception> {
        let fault = match self.scopes.transaction(scope) {
            None => "on a shared board, no goal can wait behind a comma for an atom",
            Some(_) if !outputs.is_nil() => "on a shared board, an atom cannot bind the caller's variables",
            Some(_) if !atom.attributed_variables().is_empty() => {
                "on a shared board, an atom has no constraints"
            }
            Some(transaction) => {
                transaction.atoms.push(m.board_text(atom).map_err(|error| blame(m, error))?);
                return Ok(());
            }
        };
        Err(blame(m, Exception::permission("share", "atom", atom).with_detail(fault)))
    }

    /// Replaces the atoms of each commit whose body has ended.
    pub fn publish(&mut self) -> Result<(), Exception> {
        let Some(board) = &mut self.board else { return Ok(()) };
        self.scopes.finished.drain(..).try_for_each(|Transaction { leases, atoms }| {
            let commit = Commit { finish: &leases, tell: &atoms, ..Commit::default() };
            checked(board.client.commit(board.name, &commit)).map(drop)
        })
    }
}
