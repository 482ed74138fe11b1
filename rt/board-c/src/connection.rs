//! A connection as a C program has it: with a chosen board and the words for its last failure.

use std::ffi::{CString, c_int};
use std::time::{Duration, Instant};

use hornlift_board::{
    Action, Address, Client, Commit, DEFAULT_BOARD, ErrorKind, Id, Request, Result, URL_VARIABLE,
    Uninterrupted, Wait, connect,
};

use crate::record::{Record, invalid};

// The values of `hl_status` that Rust code names.
pub(crate) const OK: c_int = 0;
pub(crate) const NONE: c_int = 1;
pub(crate) const INVALID: c_int = -1;

pub struct Connection {
    client: Result<Box<dyn Client>>,
    pub(crate) board: String,
    pub(crate) message: CString,
}

impl Connection {
    pub(crate) fn open(url: Result<Option<&str>>) -> Connection {
        let url = url.and_then(|url| {
            let url = url.map(str::to_owned).or_else(|| std::env::var(URL_VARIABLE).ok());
            url.ok_or_else(|| invalid(format!("no board is given, and {URL_VARIABLE} is not set")))
        });
        let client = url.and_then(|url| connect(&Address::parse(&url)?));
        Connection { client, board: DEFAULT_BOARD.to_owned(), message: CString::default() }
    }

    /// Gives the `hl_status` of a call, and keeps its message.
    pub(crate) fn report(&mut self, call: impl FnOnce(&mut Connection) -> Result<c_int>) -> c_int {
        self.message = CString::default();
        call(self).unwrap_or_else(|error| {
            self.message = CString::new(error.message.replace('\0', " ")).unwrap_or_default();
            match error.kind {
                ErrorKind::Address | ErrorKind::Syntax | ErrorKind::Invalid => INVALID,
                ErrorKind::Unreachable => -2,
                ErrorKind::Denied => -3,
                ErrorKind::Lost => -4,
                ErrorKind::Limit => -5,
                ErrorKind::NoLease => -6,
                ErrorKind::Interrupted | ErrorKind::Server => -7,
            }
        })
    }

    pub(crate) fn client(&mut self) -> Result<&mut Box<dyn Client>> {
        self.client.as_mut().map_err(|error| error.clone())
    }

    pub(crate) fn tell(&mut self, record: &Record) -> Result<()> {
        let (board, term) = (self.board.clone(), record.to_term()?);
        self.client()?.tell(&board, &term)
    }

    /// A board knows nothing of shapes, so each candidate is looked at before it is taken.
    pub(crate) fn fetch(
        &mut self,
        action: Action,
        pattern: &Record,
        milliseconds: i64,
    ) -> Result<Option<Record>> {
        let wait = match u64::try_from(milliseconds).map(Duration::from_millis) {
            Ok(Duration::ZERO) => Wait::No,
            Ok(time) => Instant::now().checked_add(time).map_or(Wait::Forever, Wait::Until),
            Err(_) => Wait::Forever,
        };
        let (board, term) = (self.board.clone(), pattern.to_pattern()?);
        let (client, mut request) =
            (self.client()?, Request { wait, ..Request::new(&board, &term, Action::Read) });
        while let Some(found) = client.fetch(&request, &mut Uninterrupted)? {
            let id = found.entry.id;
            if let Some(record) = pattern.matching(found.entry.term)?
                && (action == Action::Read || client.claim(&board, id, action)?)
            {
                return Ok(Some(Record {
                    lease: (action == Action::Lease).then_some((board, id)),
                    ..record
                }));
            }
            request.after = id;
        }
        Ok(None)
    }

    pub(crate) fn finish(&mut self, leased: &Record, result: Option<&Record>) -> Result<()> {
        let ((board, id), result) = (lease_of(leased)?, result.map(Record::to_term).transpose()?);
        let commit = Commit { finish: &[id], tell: result.as_slice(), ..Commit::default() };
        self.client()?.commit(board, &commit).map(drop)
    }

    pub(crate) fn release(&mut self, leased: &Record) -> Result<()> {
        let (board, id) = lease_of(leased)?;
        self.client()?.release(board, id)
    }
}

fn lease_of(record: &Record) -> Result<(&str, Id)> {
    let lease = record.lease.as_ref().map(|(board, id)| (board.as_str(), *id));
    lease.ok_or_else(|| hornlift_board::Error::new(ErrorKind::NoLease, "the record was not taken on a lease"))
}
