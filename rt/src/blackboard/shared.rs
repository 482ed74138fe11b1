//! A thread's connection to a board server or a Redis, and terms as they cross it.

use std::cell::{Cell, RefCell};
use std::os::fd::RawFd;
use std::rc::Rc;
use std::time::{Duration, Instant};

use hornlift_board::{Address, Client, Error, ErrorKind, Found, Request, Term as Text, Woken};
use hornlift_frontend::{Node, Tree};

use crate::exception::Exception;
use crate::io::Standard;
use crate::io::Style;
use crate::machine::Machine;
use crate::term::Term;

/// A reply that takes longer than this shows that the request is waiting for a term.
const PATIENCE: Duration = Duration::from_millis(20);

pub(super) struct Connection {
    /// No other connection has this number.
    pub number: u64,
    client: RefCell<Box<dyn Client>>,
    is_lost: Cell<bool>,
}

/// `error(board_error(Kind), _)`.
pub(crate) fn exception(error: &Error) -> Exception {
    Exception::error("board_error", &[error.kind.name()], None).with_detail(error)
}

pub(super) fn cyclic() -> Exception {
    Exception::representation("acyclic_term")
}

impl Connection {
    pub fn open(m: &Machine, address: &Address) -> Result<Rc<Connection>, Exception> {
        let client = RefCell::new(hornlift_board::connect(address).map_err(|error| exception(&error))?);
        Ok(Rc::new(Connection {
            number: m.runtime.threads.fresh_number(),
            client,
            is_lost: Cell::new(false),
        }))
    }

    /// Whether an operation has raised the error for that, so that the next may connect again.
    pub fn is_lost(&self) -> bool {
        self.is_lost.get()
    }

    /// `action` must run no Prolog.
    pub fn call<T>(
        &self,
        action: impl FnOnce(&mut dyn Client) -> hornlift_board::Result<T>,
    ) -> Result<T, Exception> {
        action(self.client.borrow_mut().as_mut()).map_err(|error| {
            self.is_lost.set(self.is_lost() || error.kind == ErrorKind::Lost);
            exception(&error)
        })
    }

    /// Sends a request, and serves signals while it waits. If a signal raises, nothing stays taken.
    pub fn fetch(&self, m: &mut Machine, request: &Request) -> Result<Option<Found>, Exception> {
        loop {
            let mut vigil =
                Vigil { m, patient_until: Some(Instant::now() + PATIENCE), was_busy: false, raised: None };
            let reply = self.call(|client| match client.fetch(request, &mut vigil) {
                Err(error) if error.kind == ErrorKind::Interrupted => Ok(None),
                reply => reply.map(Some),
            });
            let Vigil { was_busy, raised, .. } = vigil;
            if was_busy {
                m.set_busy(true);
            }
            match (reply, raised.map_or_else(|| m.check_interrupt(), Err)) {
                (Ok(Some(Some(found))), Err(raised)) => {
                    self.put_back(request, &found)?;
                    return Err(raised);
                }
                (_, Err(raised)) | (Err(raised), _) => return Err(raised),
                (Ok(Some(reply)), _) => return Ok(reply),
                (Ok(None), _) => m.serve_requests()?,
            }
        }
    }

    /// Undoes what a request has done to an entry.
    pub fn put_back(&self, request: &Request, found: &Found) -> Result<(), Exception> {
        match request.action {
            _ if !found.taken => Ok(()),
            hornlift_board::Action::Lease => {
                self.call(|client| client.release(request.board, found.entry.id))
            }
            _ => self.call(|client| client.tell(request.board, &found.entry.term)),
        }
    }
}

/// Watches for signals while a request is under way.
struct Vigil<'a> {
    m: &'a mut Machine,
    patient_until: Option<Instant>,
    was_busy: bool,
    raised: Option<Exception>,
}

impl Vigil<'_> {
    fn watch(&mut self, descriptor: RawFd, deadline: Option<Instant>) -> Result<Woken, Exception> {
        if self.patient_until.take_if(|until| *until <= Instant::now()).is_some() {
            self.was_busy = self.m.set_busy(false);
            // The wait may be long, and whoever reads the output may be the one to end it.
            self.m.runtime.streams.standard(Standard::Output).flush()?;
        }
        let deadline = deadline.into_iter().chain(self.patient_until).min();
        Ok(match self.m.poll(descriptor, deadline, |m| Ok(m.has_requests()))? {
            true => Woken::Readable,
            false if self.m.has_requests() => Woken::Interrupted,
            false => Woken::Idle,
        })
    }
}

impl hornlift_board::Pause for Vigil<'_> {
    fn pause(&mut self, descriptor: RawFd, deadline: Option<Instant>) -> Woken {
        self.watch(descriptor, deadline).unwrap_or_else(|exception| {
            self.raised.get_or_insert(exception);
            Woken::Interrupted
        })
    }
}

impl Machine {
    /// The canonical text of a term, whose attributes are left out.
    pub(crate) fn board_text(&self, term: Term) -> Result<Text, Exception> {
        let text = Text::from_view(&mut self.heap_view(&Style::default()), term, &self.runtime.atoms);
        text.map_err(|error| if term.is_acyclic() { exception(&error) } else { cyclic() })
    }

    pub(crate) fn board_term(&mut self, text: &Text) -> Result<Term, Exception> {
        let (mut tree, atoms) = (Tree::new(), &self.runtime.atoms);
        let known = atoms.iter().len();
        let root = text.to_tree(&mut tree, atoms);
        if atoms.iter().len() > known {
            self.note_kept(text.text().len());
        }
        // The term must also fit once the heap is collected, or it would be taken only to be lost.
        let cells = |node: &Node| if let Node::Compound { arity, .. } = node { u64::from(*arity) } else { 0 };
        self.check_room(8 * tree.nodes().iter().map(cells).sum::<u64>())?;
        self.guarded(|m| Ok(m.from_tree(&tree, root, &mut Vec::new())))
    }
}
