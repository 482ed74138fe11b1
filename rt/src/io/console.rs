//! The dialogue with the user, on `user_input`: queries, and one-key replies to the top level and
//! the tracer. At a terminal a reply is a key press; elsewhere it is a line that holds only that key.

use std::io;
use std::mem::MaybeUninit;

use hornlift_frontend::{Position, ReadTerm, Reader, Source, SyntaxError};

use super::input::InputSource;
use super::{Content, RETRY_DELAY, Standard, failure};
use crate::exception::Exception;
use crate::machine::Machine;

const CONTROL_C: u8 = 3;
const CONTROL_D: u8 = 4;
const ESCAPE: u8 = 27;
/// How far to look for the end of a line that may be a reply.
const REPLY_COLUMNS: usize = 80;
/// The replies to an answer. One that no answer has asked for is not the start of a query.
pub const ANSWER_REPLIES: &str = "\n;.wp";

/// A query with its text, to which the spans refer.
pub struct Query {
    pub text: String,
    pub read: Result<ReadTerm, SyntaxError>,
}

impl Machine {
    /// Whether replies are key presses.
    pub fn has_keyboard(&self) -> bool {
        let input = self.runtime.streams.user(Standard::Input);
        input.is_terminal && input.descriptor == Some(libc::STDIN_FILENO)
    }

    /// Shows a question and gives the reply, with `'\n'` for Enter. `None` at the end of input, and
    /// when the next line is not one of `replies`, in which case it stays unread.
    pub fn ask(&mut self, on: Standard, question: &str, replies: &str) -> Result<Option<char>, Exception> {
        // Raw mode comes first, or a quick reply would be echoed.
        let raw_mode = if self.has_keyboard() { RawMode::enter() } else { None };
        self.say(on, question)?;
        match raw_mode {
            Some(_) => self.read_key(),
            None => self.on_user_input(|source| take_reply(source, replies)),
        }
    }

    /// Writes to a user stream, and flushes it.
    pub fn say(&self, on: Standard, text: &str) -> Result<(), Exception> {
        let stream = self.runtime.streams.user(on);
        self.put_text(&stream, text)?;
        stream.flush()
    }

    /// Ends the line that `user_output` is on, if it has been begun.
    pub fn fresh_line(&self) -> Result<(), Exception> {
        let is_begun = self.runtime.streams.user(Standard::Output).position().column != 0;
        self.say(Standard::Output, if is_begun { "\n" } else { "" })
    }

    /// Reads a query from `user_input`, and the rest of its line if that is blank. `None` at the end.
    pub fn read_query(&mut self) -> Result<Option<Query>, Exception> {
        let (runtime, options) = (self.runtime, self.read_options());
        let operators = runtime.operators.read().clone();
        self.on_user_input(|source| {
            while take_reply(source, ANSWER_REPLIES).is_some() {}
            let position = Position { line: source.position().line, ..Position::START };
            let mut source = Transcribing { source, text: String::new(), position };
            let read = Reader::new()
                .read(&mut source, &runtime.atoms, &operators, &options)
                .map(|read| read.map(std::mem::take));
            if !source.text.ends_with('\n') {
                take_reply(source.source, "\n");
            }
            read.transpose().map(|read| Query { text: source.text, read })
        })
    }

    /// Drops what a query has left unread of a typed line.
    pub fn discard_typed_input(&self) {
        if let Some(mut input) = self.runtime.streams.user(Standard::Input).input() {
            input.discard_buffered();
        }
    }

    fn on_user_input<T>(&mut self, action: impl FnOnce(&mut InputSource) -> T) -> Result<T, Exception> {
        self.reading(Some(self.atom("user_input")), Content::Text, |m, input| {
            let mut source = InputSource { input, m, fault: None };
            let result = action(&mut source);
            source.fault.map_or(Ok(result), Err)
        })
    }

    fn read_key(&self) -> Result<Option<char>, Exception> {
        let mut key = 0u8;
        loop {
            self.check_interrupt()?;
            // SAFETY: `key` has room for the one byte that is asked for.
            match unsafe { libc::read(libc::STDIN_FILENO, (&raw mut key).cast(), 1) } {
                0 => return Ok(None),
                1 => break,
                _ => match io::Error::last_os_error() {
                    error if error.kind() == io::ErrorKind::Interrupted => {}
                    error if error.kind() == io::ErrorKind::WouldBlock => std::thread::sleep(RETRY_DELAY),
                    error => return Err(failure("read", "the terminal", &error)),
                },
            }
        }
        if key == ESCAPE || !key.is_ascii() {
            // SAFETY: takes no pointer. It drops the other bytes of an arrow key or the like.
            unsafe { libc::tcflush(libc::STDIN_FILENO, libc::TCIFLUSH) };
        }
        match key {
            CONTROL_C => Err(Exception::abort()),
            CONTROL_D => Ok(None),
            b'\r' => Ok(Some('\n')),
            _ => Ok(Some(key.into())),
        }
    }
}

/// Consumes the next line if, blanks aside, it is one of `replies`.
fn take_reply(source: &mut InputSource, replies: &str) -> Option<char> {
    let mut reply = None;
    for length in 0..REPLY_COLUMNS {
        match source.peek(length) {
            Some(' ' | '\t') => {}
            None if length == 0 => return None,
            None | Some('\n') => {
                (0..=length).for_each(|_| source.advance());
                return reply.or(Some('\n'));
            }
            Some(c) if reply.is_none() && replies.contains(c) => reply = Some(c),
            Some(_) => return None,
        }
    }
    None
}

/// A source that keeps the text that is read from it, for messages.
struct Transcribing<'a, S> {
    source: &'a mut S,
    text: String,
    position: Position,
}

impl<S: Source> Source for Transcribing<'_, S> {
    fn peek(&mut self, ahead: usize) -> Option<char> {
        self.source.peek(ahead)
    }

    fn advance(&mut self) {
        if let Some(c) = self.source.peek(0) {
            self.source.advance();
            self.text.push(c);
            self.position.advance(c);
        }
    }

    fn position(&self) -> Position {
        self.position
    }
}

/// The settings of the terminal on standard input, if that is one.
pub fn terminal_settings() -> Option<libc::termios> {
    let mut settings = MaybeUninit::uninit();
    // SAFETY: `tcgetattr` fills the structure when it returns 0.
    unsafe {
        (libc::tcgetattr(libc::STDIN_FILENO, settings.as_mut_ptr()) == 0).then(|| settings.assume_init())
    }
}

/// Safe in a signal handler.
pub fn set_terminal(settings: &libc::termios) {
    // SAFETY: the structure is valid, and is only read.
    unsafe { libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, settings) };
}

/// While it lives, the terminal delivers each key at once and unechoed, Ctrl-C too.
struct RawMode(libc::termios);

impl RawMode {
    fn enter() -> Option<RawMode> {
        let original = terminal_settings()?;
        let mut raw = original;
        raw.c_lflag &= !(libc::ICANON | libc::ECHO | libc::ISIG);
        (raw.c_cc[libc::VMIN], raw.c_cc[libc::VTIME]) = (1, 0);
        set_terminal(&raw);
        Some(RawMode(original))
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        set_terminal(&self.0);
    }
}
