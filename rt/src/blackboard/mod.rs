//! Blackboards as Prolog programs see them, alike on every back end.
//!
//! `operations` tells, fetches and leases terms on a [`Place`]. That is a `local` board, which keeps
//! its terms in a `store` indexed by their `path`, or one behind a `shared` connection. A match that
//! involves constraints has to run Prolog, so `candidates` offers such terms to the library, which
//! accepts only the goals in `vocabulary`. Processes and workers are written in Prolog on top of all this.

#![deny(unsafe_code)]

mod candidates;
mod deadlock;
mod heads;
mod local;
mod operations;
mod path;
mod shared;
mod slots;
mod store;
mod vocabulary;

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use candidates::{claim, offer};
pub(crate) use deadlock::explain_deadlock;
use hornlift_board::{Address, DEFAULT_BOARD, MAX_BOARD_NAME, URL_VARIABLE};
use hornlift_frontend::Atom;
pub(crate) use operations::{Purpose, fetch, finish, release, tell};
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use shared::exception as board_exception;
pub(crate) use vocabulary::may_travel;

use self::local::Board;
use self::shared::Connection;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Record, Term};

/// What stands for the in-process back end where a URL is expected.
const LOCAL: &str = "local";

/// The board of the processes that are threads of this program. It is in-process on every back end.
const THREAD_BOARD: &str = "$threads";

/// So many different warnings are shown, as other programs decide how many there are.
const MAX_WARNINGS: usize = 1000;

/// The in-process boards of a runtime, and its choice of back end.
#[derive(Default)]
pub struct Boards {
    kept: crate::program::Kept,
    local: Mutex<FxHashMap<Atom, &'static Board>>,
    address: Mutex<Option<Arc<Address>>>,
    /// How often a back end has been chosen. Changed under the lock of `address`.
    choices: AtomicU64,
    slots: slots::Slots,
    warnings: Mutex<FxHashSet<u64>>,
}

impl Boards {
    /// Has every thread use the back end at `url`, from its next operation on. Nothing connects yet.
    pub fn choose(&self, url: &str) -> hornlift_board::Result<()> {
        parse(url).map(|address| self.set(address))
    }

    fn set(&self, address: Option<Arc<Address>>) {
        let mut chosen = self.address.lock();
        *chosen = address;
        self.choices.fetch_add(1, Ordering::Relaxed);
    }

    /// Whether no warning with this hash has been shown.
    pub(crate) fn is_news(&self, warning: u64) -> bool {
        let mut warnings = self.warnings.lock();
        warnings.len() < MAX_WARNINGS && warnings.insert(warning)
    }
}

fn parse(url: &str) -> hornlift_board::Result<Option<Arc<Address>>> {
    (url != LOCAL).then(|| Address::parse(url).map(Arc::new)).transpose()
}

/// What one thread has at the boards.
#[derive(Default)]
pub(crate) struct Seat {
    /// The choice of back end that `address` stands for, or 0 before the first operation.
    choice: u64,
    address: Option<Arc<Address>>,
    connection: Option<Rc<Connection>>,
    default_board: Option<Atom>,
    /// The in-process board that was used last.
    recent: Option<(Atom, &'static Board)>,
    patience: local::Patience,
    leases: FxHashMap<i64, operations::Lease>,
    /// What a deadlock error calls this thread.
    who: Option<Arc<Record>>,
    is_background: bool,
    slot: Option<slots::Slot>,
}

/// A board on some back end.
#[derive(Clone)]
enum Place {
    Local(&'static Board),
    Shared(Rc<Connection>, &'static str),
}

impl Machine {
    #[inline]
    pub(crate) fn default_board(&mut self) -> Term {
        let atoms = &self.runtime.atoms;
        (*self.seat.default_board.get_or_insert_with(|| atoms.intern(DEFAULT_BOARD))).into()
    }

    /// The board called `name` on the chosen back end. This connects if it has to.
    #[inline]
    fn place(&mut self, name: Term) -> Result<Place, Exception> {
        match self.seat.recent {
            Some((recent, board))
                if name == recent.into()
                    && self.seat.choice == self.runtime.boards.choices.load(Ordering::Relaxed) =>
            {
                Ok(Place::Local(board))
            }
            _ => self.find_place(name),
        }
    }

    fn find_place(&mut self, name: Term) -> Result<Place, Exception> {
        let atom = name.expect_atom()?;
        let text = self.name(atom);
        if !(1..=MAX_BOARD_NAME).contains(&text.len()) {
            let detail = format!("a name has from 1 to {MAX_BOARD_NAME} bytes");
            return Err(Exception::domain("board_name", name).with_detail(detail));
        }
        let Some(address) = self.board_address()?.filter(|_| text != THREAD_BOARD) else {
            let board = self.local_board(atom);
            self.seat.recent = Some((atom, board));
            return Ok(Place::Local(board));
        };
        let connection = match self.seat.connection.take().filter(|connection| !connection.is_lost()) {
            Some(connection) => connection,
            None => Connection::open(self, &address)?,
        };
        Ok(Place::Shared(self.seat.connection.insert(connection).clone(), text))
    }

    fn local_board(&self, name: Atom) -> &'static Board {
        self.runtime.boards.local.lock().entry(name).or_insert_with(|| {
            self.note_kept(size_of::<Board>());
            self.runtime.boards.kept.keep(Board::new(name))
        })
    }

    /// Where the boards are, or `None` if they are in this process.
    pub(crate) fn board_address(&mut self) -> Result<Option<Arc<Address>>, Exception> {
        let boards = &self.runtime.boards;
        if self.seat.choice == 0 || self.seat.choice != boards.choices.load(Ordering::Relaxed) {
            let mut chosen = boards.address.lock();
            if boards.choices.load(Ordering::Relaxed) == 0 {
                let url = self.runtime.system.environment.get(URL_VARIABLE).filter(|url| !url.is_empty());
                *chosen = url.map_or(Ok(None), |url| parse(&url.to_string_lossy())).map_err(|error| {
                    shared::exception(&error).with_detail(format_args!("in {URL_VARIABLE}, {error}"))
                })?;
                boards.choices.store(1, Ordering::Relaxed);
            }
            let seat = &mut self.seat;
            (seat.choice, seat.address) = (boards.choices.load(Ordering::Relaxed), chosen.clone());
            (seat.connection, seat.recent) = (None, None);
        }
        Ok(self.seat.address.clone())
    }

    /// `board_connect/1`. The choice stays as it was if there can be no connection.
    pub(crate) fn connect_to_board(&mut self, url: &str) -> Result<(), Exception> {
        let address = parse(url).map_err(|error| shared::exception(&error))?;
        let connection = address.as_ref().map(|address| Connection::open(self, address)).transpose()?;
        self.runtime.boards.set(address.clone());
        if self.board_address()? == address {
            self.seat.connection = connection;
        }
        Ok(())
    }

    /// The URL of the chosen back end, without any token.
    pub(crate) fn board_url(&mut self) -> Result<String, Exception> {
        Ok(self.board_address()?.map_or(LOCAL.to_owned(), |address| address.to_string()))
    }
}
