//! The writing end of a stream: encoding, buffering, and the count of lines and columns.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};

use super::encoding::Encoding;
use super::position::StreamPosition;
use super::{BUFFER_SIZE, RETRY_DELAY, failure};
use crate::exception::Exception;
use crate::machine::Machine;

/// The status of a process that `SIGPIPE` has ended.
const CLOSED_PIPE_STATUS: i32 = 141;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    Full,
    Line,
    /// Each built-in's output is written at once.
    None,
}

impl Buffering {
    pub const NAMES: [(&str, Buffering); 3] =
        [("full", Buffering::Full), ("line", Buffering::Line), ("false", Buffering::None)];
}

pub struct Output {
    name: &'static str,
    /// Without a file, the buffer keeps all that is written.
    pub(super) file: Option<File>,
    buffer: Vec<u8>,
    /// Whether the program ends quietly when nobody reads the stream any more.
    pub(super) ends_with_pipe: bool,
    pub buffering: Buffering,
    pub encoding: Encoding,
    pub has_mark: bool,
    /// Whether LF is written as CR LF.
    pub writes_crlf: bool,
    pub position: StreamPosition,
}

impl Output {
    pub(super) fn to_file(name: &'static str, file: File, buffering: Buffering) -> Output {
        Output { name, file: Some(file), buffering, ..Output::to_memory() }
    }

    pub(super) fn to_memory() -> Output {
        Output {
            name: "text",
            file: None,
            buffer: Vec::new(),
            ends_with_pipe: false,
            buffering: Buffering::Full,
            encoding: Encoding::Utf8,
            has_mark: false,
            writes_crlf: false,
            position: StreamPosition::START,
        }
    }

    #[inline]
    pub(super) fn put_text(&mut self, m: &Machine, text: &str) -> Result<(), Exception> {
        let (length, line) = (self.buffer.len(), self.position.line);
        match text.as_bytes() {
            _ if self.encoding != Encoding::Utf8 || self.writes_crlf => self.encode(text)?,
            &[byte] => self.buffer.push(byte),
            bytes => self.buffer.extend_from_slice(bytes),
        }
        self.position.pass(text);
        self.position.bytes += (self.buffer.len() - length) as u64;
        self.flush_if_due(m, self.position.line != line)
    }

    pub(super) fn put_byte(&mut self, m: &Machine, byte: u8) -> Result<(), Exception> {
        self.buffer.push(byte);
        self.position.bytes += 1;
        self.position.characters += 1;
        self.flush_if_due(m, byte == b'\n')
    }

    pub(super) fn put_mark(&mut self) {
        self.has_mark = self.encoding.encode('\u{feff}', &mut self.buffer).is_some();
        self.position.bytes += self.buffer.len() as u64;
    }

    /// Appends all of the text or none.
    fn encode(&mut self, text: &str) -> Result<(), Exception> {
        let start = self.buffer.len();
        for c in text.chars() {
            if c == '\n' && self.writes_crlf {
                self.encoding.encode('\r', &mut self.buffer);
            }
            if self.encoding.encode(c, &mut self.buffer).is_none() {
                self.buffer.truncate(start);
                let (name, encoding, code) = (self.name, self.encoding.name(), u32::from(c));
                let detail = format!("{name} is written in {encoding}, which has no `{c}` (U+{code:04X})");
                return Err(Exception::representation("encoding").with_detail(detail));
            }
        }
        Ok(())
    }

    #[inline]
    fn flush_if_due(&mut self, m: &Machine, ended_line: bool) -> Result<(), Exception> {
        let due = match self.buffering {
            Buffering::Full => false,
            Buffering::Line => ended_line,
            Buffering::None => true,
        };
        if !due && self.buffer.len() < BUFFER_SIZE {
            return Ok(());
        }
        if self.file.is_some() { self.flush() } else { m.check_room(self.buffer.len() as u64) }
    }

    /// What could not be written is dropped as the failure is reported, so it is reported once.
    pub fn flush(&mut self) -> Result<(), Exception> {
        self.try_flush().map_err(|error| {
            self.buffer.clear();
            if self.ends_with_pipe && error.kind() == ErrorKind::BrokenPipe {
                Exception::halt(CLOSED_PIPE_STATUS)
            } else {
                failure("write to", self.name, &error)
            }
        })
    }

    /// What could not be written stays, for a later [`Output::flush`] to report.
    pub(super) fn try_flush(&mut self) -> io::Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        let mut written = 0;
        let result = loop {
            if written == self.buffer.len() {
                break Ok(());
            }
            match file.write(&self.buffer[written..]) {
                Ok(0) => break Err(ErrorKind::WriteZero.into()),
                Ok(count) => written += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(RETRY_DELAY),
                Err(error) => break Err(error),
            }
        };
        self.buffer.drain(..written);
        result
    }

    pub(super) fn seek(&mut self, to: StreamPosition) -> Result<(), Exception> {
        self.flush()?;
        if let Some(file) = &mut self.file {
            file.seek(SeekFrom::Start(to.bytes)).map_err(|error| failure("move in", self.name, &error))?;
        }
        self.position = to;
        Ok(())
    }

    /// Lets go of the file. What a stream in memory holds stays for [`Output::take_text`].
    pub(super) fn close(&mut self) {
        if self.file.take().is_some() {
            self.buffer = Vec::new();
        }
    }

    pub(super) fn take_text(&mut self) -> String {
        String::from_utf8(std::mem::take(&mut self.buffer))
            .unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect())
    }
}
