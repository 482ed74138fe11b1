//! Serves the connected clients in turns.
//!
//! A turn is bounded by an allowance of work, so that neither a flood of requests nor a search
//! through millions of entries keeps the others waiting.

use std::collections::{BTreeSet, VecDeque};
use std::time::{Duration, Instant};

use mio::Registry;
use rustc_hash::FxHashMap;

use super::Options;
use super::log::Log;
use super::session::{Job, Peer, Session};
use crate::resp::MAX_REQUEST_BYTES;
use crate::store::{ClientId, Delivery, Store};
use crate::term::Parser;
use crate::{Error, ErrorKind};

/// In bytes of requests and of entries looked at. This is well under a millisecond.
const TURN_ALLOWANCE: usize = 256 << 10;
const READ_BYTES: usize = 64 << 10;
const UNTRUSTED_REQUEST_BYTES: usize = 4 << 10;

/// How long a client has to give the token, and to read its last replies.
pub(super) const GRACE: Duration = Duration::from_secs(10);

#[derive(Default)]
pub(super) struct Totals {
    pub connections: u64,
    pub commands: u64,
    pub refused_clients: u64,
    pub refused_commands: u64,
    pub disk_writes: u64,
}

pub(super) struct Service {
    pub store: Store,
    pub parser: Parser,
    pub log: Log,
    pub totals: Totals,
    pub token: Option<String>,
    pub max_term_bytes: usize,
    pub max_clients: usize,
    max_memory: usize,
    max_buffer_bytes: usize,
    buffer_bytes: usize,
    /// All but the one whose turn it is.
    pub sessions: FxHashMap<ClientId, Box<Session>>,
    /// The clients that are due a turn, and those that may have replies to send.
    queued: VecDeque<ClientId>,
    answered: Vec<ClientId>,
    deadlines: BTreeSet<(Instant, ClientId)>,
    /// What is left of the current turn.
    pub allowance: usize,
    scratch: Box<[u8]>,
    started: Instant,
}

impl Service {
    pub fn new(options: &Options, store: Store, log: Log, max_clients: usize) -> Service {
        Service {
            store,
            parser: Parser::default(),
            log,
            totals: Totals::default(),
            token: options.token.clone(),
            max_term_bytes: options.max_term_bytes,
            max_clients,
            max_memory: options.max_memory,
            max_buffer_bytes: options.max_buffer_bytes,
            buffer_bytes: 0,
            sessions: FxHashMap::default(),
            queued: VecDeque::new(),
            answered: Vec::new(),
            deadlines: BTreeSet::new(),
            allowance: 0,
            scratch: vec![0; READ_BYTES].into(),
            started: Instant::now(),
        }
    }

    pub fn set_deadline(&mut self, peer: &mut Peer, deadline: Option<Instant>) {
        if let Some(old) = std::mem::replace(&mut peer.deadline, deadline) {
            self.deadlines.remove(&(old, peer.id));
        }
        self.deadlines.extend(deadline.map(|deadline| (deadline, peer.id)));
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.deadlines.first().map(|&(deadline, _)| deadline)
    }

    fn enqueue(&mut self, session: &mut Session) {
        if !std::mem::replace(&mut session.is_queued, true) {
            self.queued.push_back(session.peer.id);
        }
    }

    /// Lends out a client. If `work` gives `false`, the connection is closed.
    fn with_session(&mut self, id: ClientId, work: impl FnOnce(&mut Service, &mut Session) -> bool) {
        let Some(mut session) = self.sessions.remove(&id) else { return };
        let stays = work(self, &mut session);
        self.buffer_bytes -= session.counted_bytes;
        if stays {
            session.counted_bytes = session.bytes();
            self.buffer_bytes += session.counted_bytes;
            self.sessions.insert(id, session);
        } else {
            self.dismiss(&mut session.peer);
            self.set_deadline(&mut session.peer, None);
            self.log.debug(format_args!("client {} has gone", session.peer.name));
        }
    }

    /// Ends a client's part in the boards. What it is owed can still be sent.
    fn dismiss(&mut self, peer: &mut Peer) {
        peer.is_closing = true;
        self.drop_job(peer);
        self.set_deadline(peer, peer.deadline.or(Some(Instant::now() + GRACE)));
        let count = self.store.release_all(peer.id);
        if count > 0 {
            self.log
                .warning(format_args!("client {} left with {count} leased terms, which return", peer.name));
            self.deliver();
        }
    }

    fn drop_job(&mut self, peer: &mut Peer) {
        if let Some(Job::Blocked { board, ticket, .. }) = peer.job.take() {
            self.store.unblock(&board, ticket);
            self.set_deadline(peer, None);
        }
    }

    fn expel(&mut self, peer: &mut Peer, error: &Error) {
        self.log.warning(format_args!("dropped client {}: {error}", peer.name));
        self.totals.refused_clients += 1;
        peer.out.error(error);
        self.dismiss(peer);
    }

    /// Answers the blocked clients that the last command has served.
    fn deliver(&mut self) {
        for Delivery { client, found } in std::mem::take(&mut self.store.ledger.deliveries) {
            self.store.ledger.counts.read += u64::from(!found.taken);
            self.with_session(client, |service, session| {
                if let Some(Job::Blocked { judge, .. }) = session.peer.job.take() {
                    session.peer.reply_found(&found, judge);
                }
                service.resume(session)
            });
            // One large term may be on its way to thousands of readers.
            self.limit_buffers();
        }
    }

    /// Has a client's reply sent, and looks at what it asked for next.
    fn resume(&mut self, session: &mut Session) -> bool {
        self.set_deadline(&mut session.peer, None);
        self.answered.push(session.peer.id);
        if session.requests.unread() > 0 || session.may_read {
            self.enqueue(session);
        }
        true
    }

    pub fn meet_deadlines(&mut self) {
        while let Some(&(deadline, id)) = self.deadlines.first()
            && deadline <= Instant::now()
        {
            self.deadlines.pop_first();
            self.with_session(id, |service, session| {
                if session.peer.is_closing {
                    return false;
                } else if session.peer.is_trusted {
                    service.drop_job(&mut session.peer);
                    session.peer.reply_nothing();
                    return service.resume(session);
                }
                service
                    .expel(&mut session.peer, &Error::new(ErrorKind::Denied, "no token was given in time"));
                service.answered.push(id);
                true
            });
        }
    }

    /// Takes note of an event. A client that has left goes first, so that its leases are back for
    /// the others, and is handed no term in the meantime.
    pub fn wake(&mut self, id: ClientId, is_readable: bool, has_left: bool) {
        self.with_session(id, |service, session| {
            session.may_read |= is_readable || has_left;
            if has_left {
                session.has_hung_up = true;
                if matches!(session.peer.job, Some(Job::Blocked { .. })) {
                    service.drop_job(&mut session.peer);
                    session.peer.is_closing = true;
                }
                service.queued.push_front(id);
            } else {
                service.enqueue(session);
            }
            true
        });
    }

    /// Gives a turn to each client that is due one.
    pub fn serve_queued(&mut self) {
        for _ in 0..self.queued.len() {
            let Some(id) = self.queued.pop_front() else { break };
            self.with_session(id, |service, session| {
                session.is_queued = false;
                service.take_turn(session);
                service.answered.push(id);
                true
            });
            self.limit_buffers();
        }
    }

    fn take_turn(&mut self, session: &mut Session) {
        self.allowance = TURN_ALLOWANCE;
        while !session.peer.is_closing && !session.is_backed_up() {
            if self.allowance == 0 {
                return self.enqueue(session);
            }
            match self.step(session) {
                Ok(true) => {}
                Ok(false) => return,
                Err(error) => return self.expel(&mut session.peer, &error),
            }
        }
        if session.peer.is_closing {
            self.dismiss(&mut session.peer);
        }
    }

    /// Does the next thing for a client. `false` if it must wait.
    fn step(&mut self, session: &mut Session) -> crate::Result<bool> {
        let Session { peer, requests, .. } = session;
        let has_request =
            requests.advance(if peer.is_trusted { MAX_REQUEST_BYTES } else { UNTRUSTED_REQUEST_BYTES })?;
        if !has_request && session.may_read {
            session.receive(&mut self.scratch);
            self.allowance = self.allowance.saturating_sub(READ_BYTES);
            return Ok(true);
        }
        let is_cancel = || requests.words().next().is_some_and(|name| name.eq_ignore_ascii_case(b"CANCEL"));
        match peer.job {
            None if has_request => {
                self.execute(peer, requests.words());
                self.allowance = self.allowance.saturating_sub(requests.consume());
                self.deliver();
            }
            None if session.is_at_end => peer.is_closing = true,
            None => return Ok(false),
            Some(Job::Blocked { .. } | Job::Fetching { .. }) if has_request && is_cancel() => {
                self.drop_job(peer);
                peer.reply_nothing();
            }
            // Nobody may be there to have the term.
            Some(Job::Blocked { .. } | Job::Fetching { .. }) if session.has_hung_up => peer.is_closing = true,
            Some(Job::Blocked { .. }) => return Ok(false),
            Some(_) => match peer.job.take() {
                Some(Job::Fetching { board, fetch, wait }) => self.go_on_fetching(peer, &board, fetch, wait),
                Some(Job::Listing(listing)) => self.go_on_listing(peer, listing),
                _ => {}
            },
        }
        Ok(true)
    }

    /// Drops the clients that hold the most, until the buffers of all fit their limit.
    fn limit_buffers(&mut self) {
        while self.buffer_bytes > self.max_buffer_bytes
            && let Some((&id, _)) = self.sessions.iter().max_by_key(|(_, session)| session.counted_bytes)
        {
            let message = format!("the buffers of all clients may use {} bytes", self.max_buffer_bytes);
            self.with_session(id, |service, session| {
                // Replies that the disk has not confirmed must not go out with the refusal.
                let is_owed_nothing = session.unsent() == 0;
                service.expel(&mut session.peer, &Error::new(ErrorKind::Limit, message));
                if is_owed_nothing {
                    _ = session.send();
                }
                false
            });
        }
    }

    pub fn is_idle(&self) -> bool {
        self.queued.is_empty() && self.answered.is_empty()
    }

    /// Sends the replies so far. Those that this gives rise to wait for the next call, and so for the disk.
    pub fn send_replies(&mut self, registry: &Registry) {
        let mut finished = Vec::new();
        for id in std::mem::take(&mut self.answered) {
            self.with_session(id, |service, session| {
                let was_backed_up = session.is_backed_up();
                if session.send().and_then(|()| session.watch_for_room(registry)).is_err()
                    || (session.peer.is_closing && session.unsent() == 0)
                {
                    finished.push(id);
                } else if was_backed_up && !session.is_backed_up() {
                    service.enqueue(session);
                }
                true
            });
        }
        for &id in &finished {
            self.with_session(id, |service, session| {
                service.drop_job(&mut session.peer);
                true
            });
        }
        finished.into_iter().for_each(|id| self.with_session(id, |_, _| false));
    }

    /// Tells those in the middle of a request that it will not be served.
    pub fn stop_serving(&mut self) {
        self.answered = self.sessions.keys().copied().collect();
        for id in self.answered.clone() {
            self.with_session(id, |service, session| {
                if session.peer.job.is_some() {
                    service.drop_job(&mut session.peer);
                    session.peer.out.error(&Error::new(ErrorKind::Lost, "the board server is stopping"));
                }
                session.peer.is_closing = true;
                true
            });
        }
    }

    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let (ledger, totals) = (&self.store.ledger, &self.totals);
        let add = |sum: [u64; 3], board: crate::BoardSummary| {
            [sum[0] + board.terms, sum[1] + board.leased, sum[2] + board.waiting]
        };
        let [terms, leases, waiting] = self.store.summaries().fold([0; 3], add);
        vec![
            ("uptime_seconds", self.started.elapsed().as_secs()),
            ("durable", ledger.changes.is_some().into()),
            ("boards", self.store.summaries().len() as u64),
            ("terms", terms),
            ("leases", leases),
            // The one that asks is lent out.
            ("clients", self.sessions.len() as u64 + 1),
            ("waiting_clients", waiting),
            ("max_clients", self.max_clients as u64),
            ("memory", ledger.bytes as u64),
            ("max_memory", self.max_memory as u64),
            ("buffers", self.buffer_bytes as u64),
            ("total_connections", totals.connections),
            ("total_commands", totals.commands),
            ("total_told", ledger.counts.told),
            ("total_read", ledger.counts.read),
            ("total_taken", ledger.counts.taken),
            ("total_leased", ledger.counts.leased),
            ("total_returned", ledger.counts.returned),
            ("total_refused_commands", totals.refused_commands),
            ("total_refused_clients", totals.refused_clients),
            ("total_disk_writes", totals.disk_writes),
        ]
    }
}
