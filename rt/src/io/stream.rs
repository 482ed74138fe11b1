//! A stream (ISO 7.10.2): what is known of it without a lock, and its one end, which has one.

use std::io;
use std::ops::Deref;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use hornlift_frontend::{Atom, atom};
use parking_lot::{Mutex, MutexGuard};

use super::{Encoding, EofAction, Input, Output, StreamPosition};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Read,
    Write,
    Append,
    /// Writes over a file without emptying it first.
    Update,
}

impl Mode {
    pub const NAMES: [(&str, Mode); 4] =
        [("read", Mode::Read), ("write", Mode::Write), ("append", Mode::Append), ("update", Mode::Update)];
}

pub enum End {
    Input(Mutex<Input>),
    Output(Mutex<Output>),
}

pub struct Stream {
    /// The `N` of `'$stream'(N)`. It is never used again, so a closed stream stays closed.
    pub number: u64,
    pub mode: Mode,
    /// The absolute name of its file.
    pub file_name: Option<Atom>,
    pub descriptor: Option<i32>,
    pub can_reposition: bool,
    pub is_terminal: bool,
    pub end: End,
    binary: AtomicBool,
    eof_action: AtomicU8,
    closed: AtomicBool,
    /// Whether the program has said the opposite of `is_terminal`.
    pretends: AtomicBool,
}

impl Stream {
    /// A text stream that has no number until it is added to the table.
    pub(super) fn new(mode: Mode, end: End) -> Stream {
        Stream {
            number: 0,
            mode,
            file_name: None,
            descriptor: None,
            can_reposition: false,
            is_terminal: false,
            end,
            binary: AtomicBool::new(false),
            eof_action: AtomicU8::new(EofAction::EofCode as u8),
            closed: AtomicBool::new(false),
            pretends: AtomicBool::new(false),
        }
    }

    pub fn to_term(&self, m: &mut Machine) -> Term {
        m.compound(atom::STREAM, &[Term::small(self.number as i64)])
    }

    #[inline]
    pub fn is_input(&self) -> bool {
        self.mode == Mode::Read
    }

    /// Locks the reading end, if that is the one it has.
    #[inline]
    pub fn input(&self) -> Option<MutexGuard<'_, Input>> {
        if let End::Input(input) = &self.end { Some(input.lock()) } else { None }
    }

    /// Locks the writing end, if that is the one it has.
    #[inline]
    pub fn output(&self) -> Option<MutexGuard<'_, Output>> {
        if let End::Output(output) = &self.end { Some(output.lock()) } else { None }
    }

    #[inline]
    pub fn is_binary(&self) -> bool {
        self.binary.load(Ordering::Relaxed)
    }

    pub fn set_binary(&self, binary: bool) {
        if self.binary.swap(binary, Ordering::Relaxed) != binary {
            self.set_encoding(if binary { Encoding::Octet } else { Encoding::Utf8 });
        }
    }

    /// The property `tty`, which a program may set. It bears only on styled output.
    pub fn is_tty(&self) -> bool {
        self.is_terminal != self.pretends.load(Ordering::Relaxed)
    }

    pub fn set_tty(&self, tty: bool) {
        self.pretends.store(tty != self.is_terminal, Ordering::Relaxed);
    }

    pub fn eof_action(&self) -> EofAction {
        EofAction::NAMES[usize::from(self.eof_action.load(Ordering::Relaxed))].1
    }

    pub fn set_eof_action(&self, action: EofAction) {
        self.eof_action.store(action as u8, Ordering::Relaxed);
    }

    pub fn encoding(&self) -> Encoding {
        match &self.end {
            End::Input(input) => input.lock().encoding(),
            End::Output(output) => output.lock().encoding,
        }
    }

    pub fn set_encoding(&self, encoding: Encoding) {
        match &self.end {
            End::Input(input) => input.lock().set_encoding(encoding),
            End::Output(output) => output.lock().encoding = encoding,
        }
    }

    /// Whether CR LF in the file stands for the end of a line.
    pub fn uses_crlf(&self) -> bool {
        match &self.end {
            End::Input(input) => input.lock().joins_crlf,
            End::Output(output) => output.lock().writes_crlf,
        }
    }

    pub fn set_crlf(&self, crlf: bool) {
        match &self.end {
            End::Input(input) => input.lock().joins_crlf = crlf,
            End::Output(output) => output.lock().writes_crlf = crlf,
        }
    }

    /// Whether the file starts with a byte-order mark.
    pub fn has_mark(&self) -> bool {
        match &self.end {
            End::Input(input) => input.lock().has_mark,
            End::Output(output) => output.lock().has_mark,
        }
    }

    pub fn position(&self) -> StreamPosition {
        match &self.end {
            End::Input(input) => input.lock().position,
            End::Output(output) => output.lock().position,
        }
    }

    /// Changes the counts, and not the place in the file.
    pub fn recount(&self, change: impl FnOnce(&mut StreamPosition)) {
        match &self.end {
            End::Input(input) => change(&mut input.lock().position),
            End::Output(output) => change(&mut output.lock().position),
        }
    }

    pub fn seek(&self, to: StreamPosition) -> Result<(), Exception> {
        match &self.end {
            End::Input(input) => input.lock().seek(to),
            End::Output(output) => output.lock().seek(to),
        }
    }

    pub fn flush(&self) -> Result<(), Exception> {
        self.output().map_or(Ok(()), |mut output| output.flush())
    }

    #[inline]
    /// A new descriptor for its file. `None` if it has no file, or is closed.
    pub fn duplicate_descriptor(&self) -> Option<io::Result<OwnedFd>> {
        // The stream cannot be closed while its end is locked.
        let _ends = (self.input(), self.output());
        let descriptor = self.descriptor.filter(|_| !self.is_closed())?;
        // SAFETY: the stream is open, so its file has this descriptor.
        Some(unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned())
    }

    pub fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    pub(super) fn close(&self) {
        self.closed.store(true, Ordering::Relaxed);
        match &self.end {
            End::Input(input) => input.lock().close(),
            End::Output(output) => output.lock().close(),
        }
    }
}

/// One machine's hold on a shared stream. Cloning it takes no atomic operation.
#[derive(Clone)]
#[expect(clippy::redundant_allocation, reason = "the inner count is shared by threads, the outer is not")]
pub struct StreamRef(Rc<Arc<Stream>>);

impl From<Arc<Stream>> for StreamRef {
    fn from(stream: Arc<Stream>) -> StreamRef {
        StreamRef(Rc::new(stream))
    }
}

impl Deref for StreamRef {
    type Target = Arc<Stream>;

    #[inline]
    fn deref(&self) -> &Arc<Stream> {
        &self.0
    }
}
