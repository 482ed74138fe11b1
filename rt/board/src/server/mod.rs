//! The board server: one thread that waits on all its sockets.
//!
//! Each round gives a turn to the clients that are ready, writes all their changes to disk in one
//! transaction, and only then sends their replies. So nothing is acknowledged before it is safe,
//! and the more clients there are, the more of them share one wait for the disk.

mod commands;
mod disk;
mod dispatch;
mod listener;
mod log;
mod request;
mod service;
mod session;

use std::fmt::Display;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mio::{Events, Interest, Poll, Token, Waker};

pub use log::LogTarget;

use crate::resp::Writer;
use crate::store::Store;
use crate::{Endpoint, Error, ErrorKind, MAX_TERM_BYTES, Result, socket};
use disk::Disk;
use listener::{Listener, Stream};
use log::Log;
use service::{GRACE, Service};
use session::Session;

/// Clients have the tokens from 1 up.
const STOP: Token = Token(usize::MAX);
const LISTENERS: Token = Token(0);

/// Descriptors that are not for clients.
const SPARE_FILES: usize = 32;
const ACCEPT_RETRY: Duration = Duration::from_millis(100);
const LAST_REPLIES: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Options {
    pub listen: Vec<Endpoint>,
    /// The folder in which boards outlive the server.
    pub data: Option<PathBuf>,
    pub token: Option<String>,
    pub max_clients: usize,
    /// For the entries of all boards, with their indexes.
    pub max_memory: usize,
    /// For the requests and replies of all clients.
    pub max_buffer_bytes: usize,
    pub max_term_bytes: usize,
    pub log: LogTarget,
    /// Logs each client's coming and going.
    pub verbose: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            listen: Vec::new(),
            data: None,
            token: None,
            max_clients: 10_000,
            max_memory: 1 << 30,
            max_buffer_bytes: 512 << 20,
            max_term_bytes: MAX_TERM_BYTES,
            log: LogTarget::Stderr,
            verbose: false,
        }
    }
}

/// Stops a server from another thread.
#[derive(Clone)]
pub struct Stopper(Arc<Waker>);

impl Stopper {
    pub fn stop(&self) {
        _ = self.0.wake();
    }
}

pub struct Server {
    poll: Poll,
    stopper: Stopper,
    listeners: Vec<Listener>,
    endpoints: Vec<Endpoint>,
    /// Accepting has failed, and no event will say when to try again.
    accept_at: Option<Instant>,
    disk: Option<Disk>,
    service: Service,
}

fn failure(what: impl Display, cause: impl Display) -> Error {
    Error::new(ErrorKind::Server, format!("{what}: {cause}"))
}

impl Server {
    /// Reads the boards from disk, and listens. Clients are served once [`Server::run`] is called.
    pub fn start(options: &Options) -> Result<Server> {
        let mut log = Log::open(&options.log, options.verbose)
            .map_err(|error| failure("cannot reach the system log", error))?;
        let mut store = Store::new(options.max_memory);
        let disk = options.data.as_ref().map(|folder| {
            Disk::open(folder, &mut store)
                .map_err(|error| failure(format_args!("cannot keep boards in {}", folder.display()), error))
        });
        let disk = disk.transpose()?;
        let cannot_wait = |error| failure("cannot wait for clients", error);
        let poll = Poll::new().map_err(cannot_wait)?;
        let stopper = Stopper(Arc::new(Waker::new(poll.registry(), STOP).map_err(cannot_wait)?));
        let (mut listeners, mut endpoints) = (Vec::new(), Vec::new());
        for endpoint in &options.listen {
            let listening = Listener::bind(endpoint, options.token.is_some()).and_then(|mut listener| {
                poll.registry().register(listener.source(), LISTENERS, Interest::READABLE)?;
                endpoints.push(listener.endpoint()?);
                Ok(listener)
            });
            listeners.push(
                listening.map_err(|error| failure(format!("cannot listen on {}", endpoint.url()), error))?,
            );
        }
        let files = socket::allow_open_files(options.max_clients.saturating_add(SPARE_FILES));
        let max_clients = options.max_clients.min(files.saturating_sub(SPARE_FILES).max(1));
        if max_clients < options.max_clients {
            log.warning(format_args!("the limit on open files leaves room for only {max_clients} clients"));
        }
        if let Some(folder) = &options.data {
            let terms: u64 = store.summaries().map(|board| board.terms).sum();
            log.info(format_args!("loaded {terms} terms from {}", folder.display()));
        }
        endpoints.iter().for_each(|endpoint| log.info(format_args!("listening on {}", endpoint.url())));
        let service = Service::new(options, store, log, max_clients);
        Ok(Server { poll, stopper, listeners, endpoints, accept_at: None, disk, service })
    }

    /// Where it listens, with the ports that the system chose.
    pub fn endpoints(&self) -> &[Endpoint] {
        &self.endpoints
    }

    pub fn stopper(&self) -> Stopper {
        self.stopper.clone()
    }

    /// Serves until it is stopped. If the disk fails it ends at once, having acknowledged nothing unsafe.
    pub fn run(mut self) -> Result<()> {
        let outcome = self.serve();
        let (log, counts) = (&self.service.log, self.service.store.ledger.counts);
        match &outcome {
            Ok(()) => log.info(format_args!(
                "stopped after {} connections: {} terms told, {} read, {} taken, {} leased",
                self.service.totals.connections, counts.told, counts.read, counts.taken, counts.leased
            )),
            Err(error) => log.error(error),
        }
        outcome
    }

    fn serve(&mut self) -> Result<()> {
        let mut events = Events::with_capacity(1024);
        while !self.round(&mut events, self.accept_at)? {}
        self.listeners.clear();
        self.service.stop_serving();
        let deadline = Instant::now() + LAST_REPLIES;
        while !self.service.sessions.is_empty() && Instant::now() < deadline {
            self.round(&mut events, Some(deadline))?;
        }
        self.save()
    }

    /// Gives whether the server has been asked to stop.
    fn round(&mut self, events: &mut Events, deadline: Option<Instant>) -> Result<bool> {
        let service = &mut self.service;
        let timeout = match service.is_idle() {
            true => (deadline.into_iter().chain(service.next_deadline()).min())
                .map(|deadline| deadline.saturating_duration_since(Instant::now())),
            false => Some(Duration::ZERO),
        };
        match self.poll.poll(events, timeout) {
            Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                return Err(failure("cannot wait for clients", error));
            }
            _ => {}
        }
        for event in events.iter() {
            service.wake(event.token().0, event.is_readable(), event.is_read_closed() || event.is_error());
        }
        service.serve_queued();
        service.meet_deadlines();
        self.save()?;
        self.service.send_replies(self.poll.registry());
        if self.accept_at.is_some() || events.iter().any(|event| event.token() == LISTENERS) {
            self.accept();
        }
        Ok(events.iter().any(|event| event.token() == STOP))
    }

    fn save(&mut self) -> Result<()> {
        let ledger = &mut self.service.store.ledger;
        if let (Some(disk), Some(changes)) = (&mut self.disk, &mut ledger.changes)
            && disk.is_behind(changes, ledger.last_id)
        {
            disk.write(changes, ledger.last_id).map_err(|error| failure("cannot write to disk", error))?;
            changes.clear();
            self.service.totals.disk_writes += 1;
        }
        Ok(())
    }

    fn accept(&mut self) {
        self.accept_at = None;
        for at in 0..self.listeners.len() {
            loop {
                match self.listeners[at].accept().and_then(|(stream, origin)| self.admit(stream, &origin)) {
                    Ok(()) => {}
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => break,
                    Err(error) => {
                        self.service.log.warning(format_args!("cannot accept a client: {error}"));
                        self.accept_at = Some(Instant::now() + ACCEPT_RETRY);
                        break;
                    }
                }
            }
        }
    }

    fn admit(&mut self, mut stream: Box<dyn Stream>, origin: &str) -> io::Result<()> {
        let service = &mut self.service;
        if service.sessions.len() >= service.max_clients {
            let message = format!("the server has {} clients, and takes no more", service.max_clients);
            service.log.warning(format_args!("refused a client from {origin}: {message}"));
            service.totals.refused_clients += 1;
            _ = stream.write(&Writer::default().error(&Error::new(ErrorKind::Limit, message)).0);
            return Ok(());
        }
        service.totals.connections += 1;
        let id = service.totals.connections as usize;
        self.poll.registry().register(&mut *stream, Token(id), Interest::READABLE)?;
        let mut session = Session::new(stream, id, format!("{origin}#{id}"), service.token.is_none());
        if !session.peer.is_trusted {
            service.set_deadline(&mut session.peer, Some(Instant::now() + GRACE));
        }
        service.log.debug(format_args!("client {} has come", session.peer.name));
        service.sessions.insert(id, Box::new(session));
        Ok(())
    }
}
