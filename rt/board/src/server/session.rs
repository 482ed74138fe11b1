//! One client's connection: its buffers, and the request that it is in the middle of.

use std::io::{self, ErrorKind};
use std::time::Instant;

use mio::{Interest, Registry, Token};

use super::listener::Stream;
use super::request::{KEPT_CAPACITY, Requests};
use crate::resp::Writer;
use crate::store::{ClientId, Fetch, Search, Ticket};
use crate::{Entry, Found, Wait};

/// A client with this many bytes of replies unread is not served until it reads them.
const OUTPUT_BACKLOG: usize = 256 << 10;

/// A request that takes more than one turn.
pub(super) enum Job {
    Fetching { board: String, fetch: Fetch, wait: Wait },
    Listing(Listing),
    Blocked { board: String, ticket: Ticket, judge: bool, pattern_bytes: usize },
}

pub(super) struct Listing {
    pub board: String,
    pub leased: bool,
    pub search: Search,
    pub limit: usize,
    pub entries: Vec<Entry>,
    pub bytes: usize,
}

/// What commands know of a client.
pub(super) struct Peer {
    pub id: ClientId,
    pub name: String,
    pub is_trusted: bool,
    pub speaks_resp3: bool,
    /// No more requests are served, and the connection ends when the replies are out.
    pub is_closing: bool,
    pub job: Option<Job>,
    /// When the wait ends, or the time to give the token or to read the last replies.
    pub deadline: Option<Instant>,
    pub out: Writer,
}

impl Peer {
    pub fn reply_ok(&mut self) {
        self.out.line(b"+OK");
    }

    pub fn reply_nothing(&mut self) {
        self.out.line(if self.speaks_resp3 { b"_" } else { b"*-1" });
    }

    pub fn reply_found(&mut self, found: &Found, judge: bool) {
        self.out.array(2 + usize::from(judge)).integer(found.entry.id).bulk(found.entry.term.text());
        if judge {
            self.out.integer(found.taken.into());
        }
    }
}

pub(super) struct Session {
    pub stream: Box<dyn Stream>,
    pub peer: Peer,
    pub requests: Requests,
    /// How much of `peer.out` has gone.
    sent: usize,
    watches_for_room: bool,
    /// Readiness is reported once, so it is remembered until a read finds the socket empty.
    pub may_read: bool,
    /// The client will send nothing beyond what is in the socket.
    pub has_hung_up: bool,
    pub is_at_end: bool,
    pub is_queued: bool,
    /// Its part in the server's total of buffers.
    pub counted_bytes: usize,
}

impl Session {
    pub fn new(stream: Box<dyn Stream>, id: ClientId, name: String, is_trusted: bool) -> Session {
        let out = Writer::default();
        let peer = Peer {
            id,
            name,
            is_trusted,
            speaks_resp3: false,
            is_closing: false,
            job: None,
            deadline: None,
            out,
        };
        Session {
            stream,
            peer,
            requests: Requests::default(),
            sent: 0,
            watches_for_room: false,
            may_read: false,
            has_hung_up: false,
            is_at_end: false,
            is_queued: false,
            counted_bytes: 0,
        }
    }

    pub fn receive(&mut self, scratch: &mut [u8]) {
        match self.stream.read(scratch) {
            Ok(count @ 1..) => {
                self.requests.extend(&scratch[..count]);
                // A short read has emptied the socket, which saves a call to find that out.
                self.may_read = count == scratch.len() || self.has_hung_up;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => self.may_read = false,
            Ok(0) | Err(_) => (self.may_read, self.has_hung_up, self.is_at_end) = (false, true, true),
        }
    }

    pub fn unsent(&self) -> usize {
        self.peer.out.0.len() - self.sent
    }

    pub fn is_backed_up(&self) -> bool {
        self.unsent() >= OUTPUT_BACKLOG
    }

    /// Sends what the socket will take.
    pub fn send(&mut self) -> io::Result<()> {
        let out = &mut self.peer.out.0;
        while self.sent < out.len() {
            match self.stream.write(&out[self.sent..]) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(count) => self.sent += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) => return Err(error),
            }
        }
        if self.sent >= out.len() / 2 {
            out.drain(..std::mem::take(&mut self.sent));
        }
        if out.is_empty() && out.capacity() > KEPT_CAPACITY {
            *out = Vec::new();
        }
        Ok(())
    }

    /// Asks for an event when more can be sent, but only while that is of use: most would wake the server for nothing.
    pub fn watch_for_room(&mut self, registry: &Registry) -> io::Result<()> {
        let needs_room = self.unsent() > 0;
        if std::mem::replace(&mut self.watches_for_room, needs_room) == needs_room {
            return Ok(());
        }
        let interest = if needs_room { Interest::READABLE | Interest::WRITABLE } else { Interest::READABLE };
        registry.reregister(&mut *self.stream, Token(self.peer.id), interest)
    }

    pub fn bytes(&self) -> usize {
        let job = match &self.peer.job {
            None => 0,
            Some(Job::Fetching { fetch, .. }) => fetch.search.bytes(),
            Some(Job::Listing(listing)) => listing.search.bytes() + listing.bytes,
            Some(Job::Blocked { pattern_bytes, .. }) => *pattern_bytes,
        };
        self.requests.capacity() + self.peer.out.0.capacity() + job
    }
}
