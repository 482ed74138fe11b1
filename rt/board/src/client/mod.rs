//! The one interface to every shared back end.
//!
//! A board is a named sequence of entries, oldest first. It exists as soon as it is named.
//!
//! # Terms with constraints
//!
//! A board unifies, but cannot tell whether constraints fit. A client that can does this:
//!
//! 1. It fetches with [`Request::judge`] set. If its own pattern has constraints, it asks only to read.
//! 2. If [`Found::taken`] is set, it is done. Otherwise the entry is still on the board, and it judges it.
//! 3. To accept the entry it calls [`Client::claim`]. To refuse it, or if another client claimed
//!    it first, it fetches again with [`Request::after`] set to the entry's id.
//!
//! No entry is missed in this way, as whatever comes to a board gets a higher id than all before it.

mod connection;
mod native;
mod redis;

use std::time::Instant;

use crate::{Address, Error, ErrorKind, Pause, Result, Term};

/// The board of those who name none.
pub const DEFAULT_BOARD: &str = "main";

/// A board's name is any text of 1 to this many bytes.
pub const MAX_BOARD_NAME: usize = 255;

/// Names an entry of one board, and a lease on it. Ids start above 0, grow, and are not used twice.
pub type Id = u64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub id: Id,
    pub term: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Leaves the entry on the board.
    Read,
    /// Removes the entry for good.
    Take,
    /// Hides the entry until this client calls [`Client::finish`] or [`Client::release`]. If the
    /// client is dropped, dies or loses its connection first, that is a release.
    Lease,
}

impl Action {
    /// The command that asks for it.
    pub fn word(self) -> &'static str {
        match self {
            Action::Read => "READ",
            Action::Take => "GET",
            Action::Lease => "LEASE",
        }
    }

    pub(crate) fn from_word(word: &[u8]) -> Option<Action> {
        let mut actions = [Action::Read, Action::Take, Action::Lease].into_iter();
        actions.find(|action| word.eq_ignore_ascii_case(action.word().as_bytes()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    No,
    /// The board is looked at once even if the time has passed.
    Until(Instant),
    Forever,
}

#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub board: &'a str,
    /// Unified with each entry's term, without the occurs check. It may be a variable.
    pub pattern: &'a Term,
    pub action: Action,
    pub wait: Wait,
    /// Only entries with a higher id match.
    pub after: Id,
    /// Whether the caller judges constraints. If so, an entry that has some is offered and not
    /// taken. If not, such an entry matches only where the pattern binds none of its variables.
    pub judge: bool,
}

impl<'a> Request<'a> {
    /// A request that looks at the whole board, does not wait and does not judge.
    pub fn new(board: &'a str, pattern: &'a Term, action: Action) -> Request<'a> {
        Request { board, pattern, action, wait: Wait::No, after: 0, judge: false }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// The term as it was told: the caller does the unification again to get the bindings.
    pub entry: Entry,
    /// Whether the entry has been taken or leased. Never for [`Action::Read`].
    pub taken: bool,
}

/// Changes to one board that happen together or not at all. No id may occur twice.
#[derive(Clone, Copy, Debug, Default)]
pub struct Commit<'a> {
    /// Entries that must be on the board, and stay there.
    pub keep: &'a [Id],
    /// Entries that must be on the board, and are removed.
    pub take: &'a [Id],
    /// Leases of this client, whose entries are removed for good.
    pub finish: &'a [Id],
    /// Terms to add, in this order.
    pub tell: &'a [Term],
}

impl Commit<'_> {
    pub(crate) fn check_ids(&self) -> Result<()> {
        if self.keep.len() + self.take.len() + self.finish.len() < 2 {
            return Ok(());
        }
        let mut ids = [self.keep, self.take, self.finish].concat();
        ids.sort_unstable();
        match ids.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => {
                Err(Error::new(ErrorKind::Invalid, format!("a commit names entry {} twice", pair[0])))
            }
            None => Ok(()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BoardSummary {
    pub name: String,
    pub terms: u64,
    pub leased: u64,
    pub waiting: u64,
}

/// A blocked client, for people to look at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Waiting {
    pub client: String,
    pub action: Action,
    /// The pattern's text, cut short if it is long.
    pub pattern: String,
}

/// The start of a text, for messages and lists.
pub(crate) fn abbreviate(text: &str) -> String {
    match text.char_indices().nth(200) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// A page of a listing ends with the entry that takes it past this many bytes.
pub(crate) const PAGE_BYTES: usize = 1 << 20;

/// A connection, for one thread at a time. Each call is atomic, and none is ever sent twice.
///
/// Only `fetch` blocks. Other calls give [`ErrorKind::Lost`] if the reply takes longer than
/// [`Address::timeout`].
pub trait Client: Send {
    /// Adds a term, which must not be a variable.
    fn tell(&mut self, board: &str, term: &Term) -> Result<()> {
        self.commit(board, &Commit { tell: std::slice::from_ref(term), ..Commit::default() }).map(drop)
    }

    /// Finds the oldest entry that matches, and acts on it. `None` if the wait ends without one.
    ///
    /// When `pause` interrupts, the request is withdrawn and the result is
    /// [`ErrorKind::Interrupted`]. If an entry was already on its way, the result is that entry.
    fn fetch(&mut self, request: &Request, pause: &mut dyn Pause) -> Result<Option<Found>>;

    /// Acts on exactly this entry. `false` if it is no longer on the board.
    fn claim(&mut self, board: &str, id: Id, action: Action) -> Result<bool>;

    /// Ends a lease, and its entry with it.
    fn finish(&mut self, board: &str, lease: Id) -> Result<()> {
        self.commit(board, &Commit { finish: &[lease], ..Commit::default() }).map(drop)
    }

    /// Ends a lease and puts the term back, as the board's newest entry and with a new id.
    fn release(&mut self, board: &str, lease: Id) -> Result<()>;

    /// `false`, with nothing changed, if an entry to keep or to take is no longer on the board.
    fn commit(&mut self, board: &str, commit: &Commit) -> Result<bool>;

    /// The oldest entries after `after` that unify with the pattern, whatever their constraints.
    /// There are at most `limit`, and fewer if they are large: only an empty result means the end.
    fn list(&mut self, board: &str, pattern: &Term, after: Id, limit: usize) -> Result<Vec<Entry>>;

    /// As [`Client::list`], for the entries that any client holds on a lease.
    fn leased(&mut self, board: &str, pattern: &Term, after: Id, limit: usize) -> Result<Vec<Entry>>;

    /// The clients that are blocked on a board.
    fn waiting(&mut self, board: &str) -> Result<Vec<Waiting>>;

    /// The boards that have terms, leases or blocked clients, in order of name.
    fn boards(&mut self) -> Result<Vec<BoardSummary>>;

    /// The names and values of what Hornlift's server counts. Other back ends have none.
    fn statistics(&mut self) -> Result<Vec<(String, String)>> {
        Ok(Vec::new())
    }
}

/// Connects, and presents the token if there is one.
pub fn connect(address: &Address) -> Result<Box<dyn Client>> {
    Ok(match address.is_redis {
        true => Box::new(redis::RedisClient::connect(address)?),
        false => Box::new(native::NativeClient::connect(address)?),
    })
}

/// Refuses a name that no board can have.
pub fn check_board_name(name: &str) -> Result<&str> {
    if name.is_empty() || name.len() > MAX_BOARD_NAME {
        let message = format!("a board's name must have 1 to {MAX_BOARD_NAME} bytes, not {}", name.len());
        return Err(Error::new(ErrorKind::Invalid, message));
    }
    Ok(name)
}

pub(crate) fn no_lease(lease: Id) -> Error {
    Error::new(ErrorKind::NoLease, format!("this client holds no lease on entry {lease}"))
}

/// How this process appears among the waiting clients.
fn own_name() -> String {
    let program = std::env::args_os().next().unwrap_or_default();
    let program = std::path::Path::new(&program).file_name().unwrap_or_default().to_string_lossy();
    let host = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or_default();
    let name = format!("{program:.40}[{}]@{host:.64}", std::process::id());
    name.chars().filter(char::is_ascii_graphic).collect()
}

fn interrupted() -> Error {
    Error::new(ErrorKind::Interrupted, "the wait was interrupted")
}
