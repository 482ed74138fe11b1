//! The reading end of a stream: a window of bytes that are decoded as they are asked for.
//!
//! Nothing is decoded ahead, so the byte position is always exact and the encoding may change.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::fd::AsRawFd;

use hornlift_frontend::{Position, Source};

use super::encoding::{Decoded, Encoding};
use super::position::StreamPosition;
use super::{BUFFER_SIZE, RETRY_DELAY, failure};
use crate::exception::Exception;
use crate::machine::Machine;

/// What a read does once the end of the stream has been given (ISO 7.10.2.11).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EofAction {
    Error,
    EofCode,
    Reset,
}

impl EofAction {
    pub const NAMES: [(&str, EofAction); 3] =
        [("error", EofAction::Error), ("eof_code", EofAction::EofCode), ("reset", EofAction::Reset)];
}

/// What the first bytes are still to decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detection {
    Nothing,
    /// The encoding, if there is a byte-order mark.
    Mark,
    Encoding,
}

/// Whether reading may wait, and for whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Supply {
    /// A regular file or a text in memory.
    Ready,
    Pipe,
    Terminal,
}

pub struct Input {
    /// What messages call the stream.
    pub(super) name: &'static str,
    pub(super) file: Option<File>,
    pub(super) supply: Supply,
    /// The unread bytes are `buffer[next..end]`.
    buffer: Vec<u8>,
    next: usize,
    end: usize,
    /// The file has reported its end, which a terminal does only once.
    drained: bool,
    /// The end has been given to the program.
    past: bool,
    encoding: Encoding,
    detection: Detection,
    pub has_mark: bool,
    /// Whether CR LF is read as LF.
    pub joins_crlf: bool,
    pub position: StreamPosition,
}

impl Input {
    pub(super) fn from_file(name: &'static str, file: File, supply: Supply) -> Input {
        let typed = supply == Supply::Terminal;
        Input {
            name,
            file: Some(file),
            supply,
            drained: false,
            detection: if typed { Detection::Nothing } else { Detection::Encoding },
            joins_crlf: !typed,
            ..Input::from_text(String::new())
        }
    }

    pub(super) fn from_text(text: String) -> Input {
        Input {
            name: "text",
            file: None,
            supply: Supply::Ready,
            next: 0,
            end: text.len(),
            buffer: text.into_bytes(),
            drained: true,
            past: false,
            encoding: Encoding::Utf8OrLegacy,
            detection: Detection::Nothing,
            has_mark: false,
            joins_crlf: false,
            position: StreamPosition::START,
        }
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.encoding = encoding;
        self.joins_crlf &= encoding != Encoding::Octet;
        if self.detection != Detection::Nothing {
            self.detection = if encoding.is_unicode() { Detection::Mark } else { Detection::Nothing };
        }
    }

    /// Says whether to look for a byte-order mark. Only for a stream that has not been read.
    pub(super) fn look_for_mark(&mut self, wanted: bool) {
        self.detection = match self.detection {
            _ if !wanted => Detection::Nothing,
            Detection::Nothing => Detection::Mark,
            detection => detection,
        };
    }

    /// Prepares for a read, as `action` says. `false` if it is an error to read on.
    #[inline]
    pub(super) fn may_read(&mut self, action: impl FnOnce() -> EofAction) -> bool {
        match self.past.then(action) {
            Some(EofAction::Error) => return false,
            Some(EofAction::Reset) => (self.past, self.drained) = (false, self.file.is_none()),
            _ => {}
        }
        true
    }

    /// Notes that the end has been given to the program.
    pub(super) fn pass_end(&mut self) {
        self.past = true;
    }

    /// Whether nothing is left. This may wait for input.
    pub fn at_end(&mut self, m: &Machine) -> Result<bool, Exception> {
        while self.next == self.end && !self.drained {
            self.fill(m)?;
        }
        Ok(self.next == self.end)
    }

    /// Whether bytes have arrived that are yet to be read.
    pub fn has_pending(&self) -> bool {
        self.next < self.end
    }

    /// The value of the property `end_of_stream`, which never waits for input.
    pub fn end_state(&mut self, m: &Machine) -> Result<&'static str, Exception> {
        let known = self.supply == Supply::Ready || self.drained;
        if self.past {
            return Ok("past");
        }
        Ok(if known && self.at_end(m)? { "at" } else { "not" })
    }

    pub fn peek_byte(&mut self, m: &Machine) -> Result<Option<u8>, Exception> {
        self.detection = Detection::Nothing;
        Ok((!self.at_end(m)?).then(|| self.buffer[self.next]))
    }

    pub fn get_byte(&mut self, m: &Machine) -> Result<Option<u8>, Exception> {
        let byte = self.peek_byte(m)?;
        match byte {
            Some(byte) => self.consume(byte.into(), 1),
            None => self.past = true,
        }
        Ok(byte)
    }

    #[inline]
    pub fn peek_char(&mut self, m: &Machine) -> Result<Option<char>, Exception> {
        Ok(self.char_at(m, 0, false)?.map(|(c, _)| c))
    }

    #[inline]
    pub fn get_char(&mut self, m: &Machine) -> Result<Option<char>, Exception> {
        let found = self.char_at(m, 0, true)?;
        match found {
            Some((c, length)) => self.consume(c, length),
            None => self.past = true,
        }
        Ok(found.map(|(c, _)| c))
    }

    /// The text up to `stop`, which is consumed, or else to the end. `None` if nothing was left.
    pub fn read_until(&mut self, m: &Machine, stop: Option<char>) -> Result<Option<String>, Exception> {
        let mut text = String::new();
        while let Some((c, length)) = self.char_at(m, 0, true)? {
            self.consume(c, length);
            if Some(c) == stop {
                return Ok(Some(text));
            }
            text.push(c);
            m.check_room(text.len() as u64)?;
        }
        self.past = text.is_empty();
        Ok(Some(text).filter(|text| !text.is_empty()))
    }

    pub(super) fn seek(&mut self, to: StreamPosition) -> Result<(), Exception> {
        match &mut self.file {
            Some(file) => {
                file.seek(SeekFrom::Start(to.bytes))
                    .map_err(|error| failure("move in", self.name, &error))?;
                (self.next, self.end, self.drained) = (0, 0, false);
            }
            None => self.next = self.end.min(to.bytes as usize),
        }
        (self.position, self.past) = (to, false);
        Ok(())
    }

    pub(super) fn discard_buffered(&mut self) {
        self.next = self.end;
    }

    pub(super) fn close(&mut self) {
        *self = Input::from_text(String::new());
    }

    #[inline]
    fn consume(&mut self, c: char, length: usize) {
        self.next += length;
        let position = &mut self.position;
        position.bytes += length as u64;
        position.characters += 1;
        position.line += u64::from(c == '\n');
        position.column = if c == '\n' { 0 } else { position.column + 1 };
    }

    /// The character `offset` bytes ahead, and its length. With `skip_faults`, bytes that are no
    /// character are dropped as they are reported, so that reading can go on.
    #[inline]
    fn char_at(
        &mut self,
        m: &Machine,
        offset: usize,
        skip_faults: bool,
    ) -> Result<Option<(char, usize)>, Exception> {
        if let Some(&byte) = self.buffer[..self.end].get(self.next + offset)
            && byte.is_ascii()
            && byte != b'\r'
            && !self.encoding.is_wide()
        {
            return Ok(Some((byte.into(), 1)));
        }
        match self.decode_at(m, offset)? {
            Decoded::Char('\r', length) if self.joins_crlf => {
                Ok(match self.decode_at(m, offset + length)? {
                    Decoded::Char('\n', more) => Some(('\n', length + more)),
                    _ => Some(('\r', length)),
                })
            }
            Decoded::Char(c, length) => Ok(Some((c, length))),
            Decoded::Incomplete => Ok(None),
            Decoded::Malformed(length) => Err(self.malformed(if skip_faults { offset + length } else { 0 })),
        }
    }

    #[cold]
    fn malformed(&mut self, skipped: usize) -> Exception {
        let (StreamPosition { line, column, .. }, encoding) = (self.position, self.encoding.name());
        if skipped > 0 {
            self.consume(char::REPLACEMENT_CHARACTER, skipped);
        }
        let detail = format!("{}:{line}:{}: these bytes are not valid {encoding}", self.name, column + 1);
        Exception::representation("character").with_detail(detail)
    }

    /// `Incomplete` is the end of the stream.
    fn decode_at(&mut self, m: &Machine, offset: usize) -> Result<Decoded, Exception> {
        loop {
            match self.encoding.decode(&self.buffer[self.next + offset..self.end], self.drained) {
                Decoded::Incomplete if !self.drained => self.fill(m)?,
                decoded => return Ok(decoded),
            }
        }
    }

    /// Reads some more bytes, or finds the end.
    #[cold]
    fn fill(&mut self, m: &Machine) -> Result<(), Exception> {
        self.read_block(m)?;
        if self.detection == Detection::Nothing {
            return Ok(());
        }
        // A pipe may deliver a byte-order mark in pieces.
        while !self.drained && self.end < 4 && matches!(self.buffer[0], 0 | 0xef | 0xfe | 0xff) {
            self.read_block(m)?;
        }
        let (encoding, mark) = Encoding::detect(&self.buffer[..self.end]);
        let confirms = (self.encoding, encoding) == (Encoding::Utf8, Encoding::Utf8OrLegacy);
        if self.detection == Detection::Encoding || (mark > 0 && !confirms) {
            self.encoding = encoding;
        }
        (self.detection, self.has_mark, self.next) = (Detection::Nothing, mark > 0, mark);
        self.position.bytes += mark as u64;
        Ok(())
    }

    fn read_block(&mut self, m: &Machine) -> Result<(), Exception> {
        self.buffer.copy_within(self.next..self.end, 0);
        (self.next, self.end) = (0, self.end - self.next);
        self.buffer.resize(BUFFER_SIZE, 0);
        if self.supply != Supply::Ready {
            m.before_waiting(self.supply == Supply::Terminal)?;
        }
        let count = loop {
            m.check_interrupt()?;
            if let Some(file) = self.file.as_ref().filter(|_| self.supply != Supply::Ready) {
                m.await_input(file.as_raw_fd())?;
            }
            let space = &mut self.buffer[self.end..];
            match self.file.as_mut().map_or(io::Result::Ok(0), |file| file.read(space)) {
                Ok(count) => break count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(RETRY_DELAY),
                Err(error) => return Err(failure("read", self.name, &error)),
            }
        };
        self.end += count;
        self.drained = count == 0;
        if self.supply == Supply::Terminal && self.buffer[..self.end].ends_with(b"\n") {
            m.after_echoed_line();
        }
        Ok(())
    }
}

/// An input as the reader's source. A fault ends the text, and is kept for the caller.
pub(super) struct InputSource<'a> {
    pub input: &'a mut Input,
    pub m: &'a Machine,
    pub fault: Option<Exception>,
}

impl InputSource<'_> {
    #[inline]
    fn char_at(&mut self, offset: usize) -> Option<(char, usize)> {
        if self.fault.is_some() {
            return None;
        }
        self.input.char_at(self.m, offset, true).unwrap_or_else(|fault| {
            self.fault = Some(fault);
            None
        })
    }
}

impl Source for InputSource<'_> {
    #[inline]
    fn peek(&mut self, ahead: usize) -> Option<char> {
        let mut offset = 0;
        for _ in 0..ahead {
            offset += self.char_at(offset)?.1;
        }
        Some(self.char_at(offset)?.0)
    }

    #[inline]
    fn advance(&mut self) {
        if let Some((c, length)) = self.char_at(0) {
            self.input.consume(c, length);
        }
    }

    #[inline]
    fn position(&self) -> Position {
        let StreamPosition { line, column, bytes, .. } = self.input.position;
        let clamp = |count: u64| u32::try_from(count).unwrap_or(u32::MAX);
        Position { offset: bytes as usize, line: clamp(line), column: clamp(column + 1) }
    }
}
