//! Input and output: streams, and terms and formatted text on them.
//!
//! `table` holds the streams that threads share, and `select` finds the one that an argument names.
//! A stream's lock is held for one transfer, and never while Prolog runs.

mod clause;
pub mod console;
mod cycles;
mod encoding;
mod format;
mod input;
mod naming;
mod open;
pub(crate) mod options;
mod output;
mod position;
mod read;
mod select;
mod stream;
mod style;
mod table;
mod write;

use std::io;
use std::time::Duration;

use hornlift_frontend::{Atom, Reader};

pub(crate) use encoding::Encoding;
pub(crate) use input::{EofAction, Input};
pub(crate) use open::OpenOptions;
pub(crate) use output::Buffering;
pub use output::Output;
pub(crate) use position::StreamPosition;
pub(crate) use read::{Conversions, Parsed};
pub(crate) use select::{Content, stream_number};
pub use stream::Mode;
pub(crate) use stream::{End, Stream, StreamRef};
pub use style::Style;
pub use table::{Standard, Streams};

use crate::exception::{Cause, Exception};
use crate::machine::Machine;

const BUFFER_SIZE: usize = 32 << 10;
/// How long to wait for a descriptor that another process has made non-blocking.
const RETRY_DELAY: Duration = Duration::from_millis(2);

/// What one machine keeps for its input and output.
pub(crate) struct MachineIo {
    input: StreamRef,
    output: StreamRef,
    /// For output, then for input.
    recent: [Option<select::Recent>; 2],
    /// The files that `see/1` and `tell/1` opened, by the names that they were given.
    pub(crate) named_files: Vec<(Atom, StreamRef)>,
    pub(crate) prompt: &'static str,
    /// Kept for their memory.
    reader: Option<Box<Reader>>,
    scratch: String,
}

impl MachineIo {
    pub(crate) fn new(streams: &Streams) -> MachineIo {
        MachineIo {
            input: streams.user(Standard::Input).into(),
            output: streams.user(Standard::Output).into(),
            recent: [None, None],
            named_files: Vec::new(),
            prompt: "|: ",
            reader: None,
            scratch: String::new(),
        }
    }
}

impl Machine {
    /// Writes out what every stream holds. To be called before the process ends.
    ///
    /// The error tells of every stream that failed. It is a halt if a closed pipe is all that did.
    pub fn flush_all(&mut self) -> Result<(), Exception> {
        let streams = self.runtime.streams.all();
        let (mut halt, mut failures) = (Ok(()), Vec::new());
        for exception in streams.iter().filter_map(|stream| stream.flush().err()) {
            match &*exception.0 {
                Cause::Error(formal) => failures.extend(formal.detail().map(str::to_owned)),
                _ => halt = Err(exception),
            }
        }
        if failures.is_empty() { halt } else { Err(Exception::system(failures.join("; "))) }
    }

    /// Writes to an output stream.
    #[inline]
    pub fn put_text(&self, stream: &Stream, text: &str) -> Result<(), Exception> {
        self.keep_order(stream)?;
        stream.output().map_or(Ok(()), |mut output| output.put_text(self, text))
    }

    pub fn put_byte(&self, stream: &Stream, byte: u8) -> Result<(), Exception> {
        self.keep_order(stream)?;
        stream.output().map_or(Ok(()), |mut output| output.put_byte(self, byte))
    }

    pub fn write_user_output(&mut self, text: &str) -> Result<(), Exception> {
        self.put_text(&self.runtime.streams.user(Standard::Output), text)
    }

    /// Writes a message to `user_error`, after what `user_output` holds.
    pub fn write_user_error(&self, text: &str) {
        let streams = &self.runtime.streams;
        // If this fails, the text stays and the next flush reports it.
        _ = streams.standard(Standard::Output).output().map(|mut output| output.try_flush());
        // A message that cannot be shown has nowhere else to go.
        _ = streams.user(Standard::Error).output().map(|mut output| output.put_text(self, text));
    }

    /// Standard output and standard error often go to one place, where their order matters.
    #[inline]
    fn keep_order(&self, stream: &Stream) -> Result<(), Exception> {
        if stream.number != Standard::Error as u64 {
            return Ok(());
        }
        self.runtime.streams.standard(Standard::Output).flush()
    }

    /// Shows what has been written, since whoever supplies the input may be waiting for it.
    fn before_waiting(&self, on_terminal: bool) -> Result<(), Exception> {
        let output = self.runtime.streams.standard(Standard::Output);
        if on_terminal && output.is_terminal && output.position().column == 0 {
            self.put_text(output, self.io.prompt)?;
        }
        output.flush()
    }

    /// The terminal has moved to a new line, which standard output did not see.
    fn after_echoed_line(&self) {
        let output = self.runtime.streams.standard(Standard::Output);
        if output.is_terminal {
            output.recount(|position| position.column = 0);
        }
    }
}

#[cold]
fn failure(action: &str, name: &str, error: &io::Error) -> Exception {
    Exception::system(format_args!("cannot {action} {name}: {}", reason(error)))
}

/// The system's words, without its error number.
pub(crate) fn reason(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}
