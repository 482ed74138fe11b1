//! From the stream argument of a built-in to the stream, with the errors of ISO 8.11 to 8.14.
//!
//! An argument of `None` stands for the current input or output.

use hornlift_frontend::atom;

use super::{Input, Standard, Stream, StreamRef};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

/// What is to be read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Text,
    Bytes,
    Either,
}

/// The last stream that an argument named, which spares a loop the table's lock.
pub(super) struct Recent {
    /// The alias, or the number of the stream.
    key: Term,
    version: u64,
    stream: StreamRef,
}

/// The number in a term `'$stream'(N)`.
pub fn stream_number(term: Term) -> Option<u64> {
    let [number] = term.matches(atom::STREAM)?;
    u64::try_from(number.as_small()?).ok()
}

impl Machine {
    #[inline]
    pub fn current_input(&mut self) -> StreamRef {
        if self.io.input.is_closed() {
            self.io.input = self.runtime.streams.user(Standard::Input).into();
        }
        self.io.input.clone()
    }

    #[inline]
    pub fn current_output(&mut self) -> StreamRef {
        if self.io.output.is_closed() {
            self.io.output = self.runtime.streams.user(Standard::Output).into();
        }
        self.io.output.clone()
    }

    /// Makes a stream the current input or the current output, whichever it can be.
    pub fn make_current(&mut self, stream: StreamRef) {
        let current = if stream.is_input() { &mut self.io.input } else { &mut self.io.output };
        *current = stream;
    }

    /// The open stream that a stream term or an alias names.
    pub fn expect_stream(&mut self, term: Term) -> Result<StreamRef, Exception> {
        let (streams, term) = (&self.runtime.streams, term.deref());
        let number = stream_number(term);
        let (key, version) = (number.map_or(term, |number| Term::small(number as i64)), streams.version());
        if number.is_none() && term.as_atom().is_none() {
            let unknown = || Exception::domain("stream_or_alias", term);
            return Err(if term.is_var() { Exception::instantiation() } else { unknown() });
        }
        let is_wanted =
            |recent: &&Recent| (recent.key, recent.version) == (key, version) && !recent.stream.is_closed();
        if let Some(recent) = self.io.recent.iter().flatten().find(is_wanted) {
            return Ok(recent.stream.clone());
        }
        let found =
            number.map_or_else(|| streams.by_alias(term.as_atom()?), |number| streams.by_number(number));
        let Some(stream) = found.map(StreamRef::from) else {
            return match term.as_atom().map(|alias| self.name(alias)) {
                Some("current_input") => Ok(self.current_input()),
                Some("current_output") => Ok(self.current_output()),
                _ => Err(Exception::existence("stream", term)),
            };
        };
        self.io.recent[usize::from(stream.is_input())] =
            Some(Recent { key, version, stream: stream.clone() });
        Ok(stream)
    }

    #[inline]
    pub fn expect_input(&mut self, term: Option<Term>, content: Content) -> Result<StreamRef, Exception> {
        let stream = match term {
            Some(term) => self.expect_directed(term, Standard::Input)?,
            None => self.current_input(),
        };
        self.check_content(&stream, term, content).map(|()| stream)
    }

    #[inline]
    pub fn expect_output(&mut self, term: Option<Term>, content: Content) -> Result<StreamRef, Exception> {
        let stream = match term {
            Some(term) => self.expect_directed(term, Standard::Output)?,
            None => self.current_output(),
        };
        self.check_content(&stream, term, content).map(|()| stream)
    }

    /// Runs `action` on an input stream that is locked and not past its end.
    #[inline]
    pub fn reading<T>(
        &mut self,
        term: Option<Term>,
        content: Content,
        action: impl FnOnce(&Machine, &mut Input) -> Result<T, Exception>,
    ) -> Result<T, Exception> {
        let stream = self.expect_input(term, content)?;
        if let Some(mut input) = stream.input()
            && input.may_read(|| stream.eof_action())
        {
            return action(self, &mut input);
        }
        Err(self.refusal(&stream, term, "past_end_of_stream"))
    }

    /// The Edinburgh name `user` stands for `user_input` or `user_output`, as `direction` says.
    fn expect_directed(&mut self, term: Term, direction: Standard) -> Result<StreamRef, Exception> {
        let stream = match self.expect_stream(term) {
            Err(_) if term.as_atom() == Some(atom::USER) => self.runtime.streams.user(direction).into(),
            found => found?,
        };
        match (direction, stream.is_input()) {
            (Standard::Input, false) => Err(Exception::permission("input", "stream", term)),
            (Standard::Output, true) => Err(Exception::permission("output", "stream", term)),
            _ => Ok(stream),
        }
    }

    #[inline]
    fn check_content(
        &mut self,
        stream: &Stream,
        term: Option<Term>,
        content: Content,
    ) -> Result<(), Exception> {
        let kind = match (content, stream.is_binary()) {
            (Content::Text, true) => "binary_stream",
            (Content::Bytes, false) => "text_stream",
            _ => return Ok(()),
        };
        if self.flags.is_lax() { Ok(()) } else { Err(self.refusal(stream, term, kind)) }
    }

    #[cold]
    fn refusal(&mut self, stream: &Stream, term: Option<Term>, kind: &'static str) -> Exception {
        let culprit = term.unwrap_or_else(|| stream.to_term(self));
        Exception::permission(if stream.is_input() { "input" } else { "output" }, kind, culprit)
    }
}
