//! The server's boards: entries, leases and blocked clients. It does no I/O.
//!
//! What must reach a blocked client is left in `deliveries`, and what must reach the disk in `changes`.

mod id_map;
mod index;
mod shelf;
mod waiters;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use shelf::{Search, Step, Stored};
pub(crate) use waiters::{Fetch, Ticket};

use crate::client::no_lease;
use crate::term::Unifier;
use crate::{Action, BoardSummary, Commit, Entry, Error, ErrorKind, Found, Id, Result, Term};
use shelf::Shelf;
use waiters::Waiters;

/// The memory that a board needs once it has an entry: the first node of each of its trees.
const BOARD_OVERHEAD: usize = 1536;

pub(crate) type ClientId = usize;

/// The answer for a client that was blocked.
pub(crate) struct Delivery {
    pub client: ClientId,
    pub found: Found,
}

/// For each id, its board and term if it has come, and `None` if it has gone.
pub(crate) type Changes = BTreeMap<Id, Option<(Arc<str>, Term)>>;

#[derive(Default)]
struct Board {
    name: Arc<str>,
    entries: Shelf,
    leased: Shelf,
    waiters: Waiters,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub told: u64,
    pub read: u64,
    pub taken: u64,
    pub leased: u64,
    pub returned: u64,
}

/// What is kept for all boards together.
#[derive(Default)]
pub(crate) struct Ledger {
    pub last_id: Id,
    pub bytes: usize,
    pub counts: Counts,
    /// `None` unless the boards are kept on disk. A lease is no change there until it ends.
    pub changes: Option<Changes>,
    pub deliveries: Vec<Delivery>,
    leases: BTreeMap<(ClientId, Id), Arc<str>>,
    unifier: Unifier,
}

pub(crate) struct Store {
    boards: BTreeMap<Arc<str>, Box<Board>>,
    pub ledger: Ledger,
    max_bytes: usize,
    last_ticket: Ticket,
}

impl Ledger {
    fn add(&mut self, board: &mut Board, stored: Stored) {
        self.last_id += 1;
        let id = self.last_id;
        self.bytes += stored.bytes();
        if let Some(changes) = &mut self.changes {
            changes.insert(id, Some((board.name.clone(), stored.term.clone())));
        }
        match board.waiters.offer(id, &stored, &mut self.unifier, &mut self.deliveries) {
            Some((client, action)) => _ = self.hand_over(board, id, stored, client, action),
            None => board.entries.insert(id, stored),
        }
    }

    /// Takes or leases an entry that is on no shelf.
    fn hand_over(
        &mut self,
        board: &mut Board,
        id: Id,
        stored: Stored,
        client: ClientId,
        action: Action,
    ) -> Term {
        if action != Action::Lease {
            self.counts.taken += 1;
            self.forget(id, &stored);
            return stored.term;
        }
        self.counts.leased += 1;
        self.leases.insert((client, id), board.name.clone());
        let term = stored.term.clone();
        board.leased.insert(id, stored);
        term
    }

    fn forget(&mut self, id: Id, stored: &Stored) {
        self.bytes -= stored.bytes();
        if let Some(changes) = &mut self.changes
            && changes.remove(&id).is_none()
        {
            changes.insert(id, None);
        }
    }

    fn end_lease(&mut self, board: &mut Board, client: ClientId, id: Id) -> Option<Stored> {
        self.leases.remove(&(client, id))?;
        board.leased.remove(id).inspect(|stored| self.forget(id, stored))
    }

    fn check_lease(&self, board: &Board, client: ClientId, id: Id) -> Result<()> {
        let is_held = self.leases.contains_key(&(client, id)) && board.leased.contains(id);
        if is_held { Ok(()) } else { Err(no_lease(id)) }
    }
}

impl Store {
    pub fn new(max_bytes: usize) -> Store {
        Store { boards: BTreeMap::new(), ledger: Ledger::default(), max_bytes, last_ticket: 0 }
    }

    /// Works on a board, which is kept only while there is something on it.
    fn with_board<R>(&mut self, name: &str, work: impl FnOnce(&mut Board, &mut Ledger) -> R) -> R {
        let board = match self.boards.get_mut(name) {
            Some(board) => board,
            None => {
                self.ledger.bytes += BOARD_OVERHEAD;
                let name = Arc::<str>::from(name);
                self.boards.entry(name.clone()).or_insert(Box::new(Board { name, ..Board::default() }))
            }
        };
        let result = work(board, &mut self.ledger);
        self.ledger.unifier.shrink();
        if board.entries.len() + board.leased.len() + board.waiters.iter().len() == 0 {
            self.boards.remove(name);
            self.ledger.bytes -= BOARD_OVERHEAD;
        }
        result
    }

    /// Puts back an entry from the disk, even past the limit on memory.
    pub fn restore(&mut self, board: &str, id: Id, stored: Stored) {
        self.with_board(board, |board, ledger| {
            ledger.bytes += stored.bytes();
            ledger.last_id = ledger.last_id.max(id);
            board.entries.insert(id, stored);
        });
    }

    /// As [`Client::commit`](crate::Client::commit), with the terms to tell given apart.
    pub fn commit(
        &mut self,
        board: &str,
        client: ClientId,
        ids: &Commit,
        tell: &mut Vec<Stored>,
    ) -> Result<bool> {
        ids.check_ids()?;
        let max_bytes = self.max_bytes;
        self.with_board(board, |board, ledger| {
            ids.finish.iter().try_for_each(|&id| ledger.check_lease(board, client, id))?;
            if !ids.keep.iter().chain(ids.take).all(|&id| board.entries.contains(id)) {
                return Ok(false);
            }
            // A commit that frees as much as it needs goes through, or a full board could not be worked off.
            let taken = ids.take.iter().map(|&id| board.entries.bytes_of(id));
            let freed: usize = taken.chain(ids.finish.iter().map(|&id| board.leased.bytes_of(id))).sum();
            let needed: usize = tell.iter().map(Stored::bytes).sum();
            if needed > freed && ledger.bytes + needed - freed > max_bytes {
                let message =
                    format!("the server's boards are full: they may use {max_bytes} bytes of memory");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            for &id in ids.take {
                board
                    .entries
                    .remove(id)
                    .map(|stored| ledger.hand_over(board, id, stored, client, Action::Take));
            }
            for &id in ids.finish {
                ledger.end_lease(board, client, id);
            }
            ledger.counts.told += tell.len() as u64;
            tell.drain(..).for_each(|stored| ledger.add(board, stored));
            Ok(true)
        })
    }

    pub fn fetch(&mut self, board: &str, fetch: &mut Fetch, allowance: &mut usize) -> Step<Found> {
        self.with_board(board, |board, ledger| {
            loop {
                let (term, fit) = match board.entries.next(&mut fetch.search, &mut ledger.unifier, allowance)
                {
                    Step::Found(found) => found,
                    Step::Exhausted => return Step::Exhausted,
                    Step::Paused => return Step::Paused,
                };
                let Some(may_take) = fit.outcome(fetch.judge) else { continue };
                let (id, taken) = (fetch.search.after, may_take && fetch.action != Action::Read);
                let term = if taken {
                    let stored = board.entries.remove(id).expect("the entry has just been found");
                    ledger.hand_over(board, id, stored, fetch.client, fetch.action)
                } else {
                    term.clone()
                };
                return Step::Found(Found { entry: Entry { id, term }, taken });
            }
        })
    }

    /// The next entry of a listing.
    pub fn list(
        &mut self,
        board: &str,
        leased: bool,
        search: &mut Search,
        allowance: &mut usize,
    ) -> Step<Entry> {
        self.with_board(board, |board, ledger| {
            let shelf = if leased { &mut board.leased } else { &mut board.entries };
            match shelf.next(search, &mut ledger.unifier, allowance) {
                Step::Found((term, _)) => Step::Found(Entry { id: search.after, term: term.clone() }),
                Step::Exhausted => Step::Exhausted,
                Step::Paused => Step::Paused,
            }
        })
    }

    pub fn claim(&mut self, board: &str, client: ClientId, id: Id, action: Action) -> bool {
        self.with_board(board, |board, ledger| match action {
            Action::Read => board.entries.contains(id),
            _ => board
                .entries
                .remove(id)
                .map(|stored| ledger.hand_over(board, id, stored, client, action))
                .is_some(),
        })
    }

    pub fn release(&mut self, board: &str, client: ClientId, id: Id) -> Result<()> {
        self.with_board(board, |board, ledger| {
            ledger.check_lease(board, client, id)?;
            let stored = ledger.end_lease(board, client, id).ok_or_else(|| no_lease(id))?;
            ledger.counts.returned += 1;
            ledger.add(board, stored);
            Ok(())
        })
    }

    /// Returns all that a client holds, and says how many entries that was.
    pub fn release_all(&mut self, client: ClientId) -> usize {
        let held = self.ledger.leases.range((client, 0)..=(client, Id::MAX));
        let held: Vec<(Id, Arc<str>)> = held.map(|(&(_, id), board)| (id, board.clone())).collect();
        held.iter().filter(|(id, board)| self.release(board, client, *id).is_ok()).count()
    }

    /// Blocks a request whose search is exhausted.
    pub fn block(&mut self, board: &str, fetch: Fetch) -> Ticket {
        self.last_ticket += 1;
        let ticket = self.last_ticket;
        self.with_board(board, |board, _| board.waiters.insert(ticket, fetch));
        ticket
    }

    pub fn unblock(&mut self, board: &str, ticket: Ticket) {
        self.with_board(board, |board, _| board.waiters.remove(ticket));
    }

    pub fn waiting(&self, board: &str) -> impl Iterator<Item = &Fetch> {
        self.boards.get(board).into_iter().flat_map(|board| board.waiters.iter())
    }

    pub fn summaries(&self) -> impl ExactSizeIterator<Item = BoardSummary> {
        self.boards.values().map(|board| BoardSummary {
            name: board.name.to_string(),
            terms: board.entries.len() as u64,
            leased: board.leased.len() as u64,
            waiting: board.waiters.iter().len() as u64,
        })
    }
}
