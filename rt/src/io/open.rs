//! Opening streams, on files and in memory.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal};
use std::os::fd::AsRawFd;

use hornlift_frontend::Atom;
use parking_lot::Mutex;

use super::input::Supply;
use super::{Buffering, Encoding, End, EofAction, Input, Mode, Output, Stream, StreamRef, reason};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, View};

/// The options of `open/4`. `None` leaves the choice to the kind of file.
#[derive(Default)]
pub struct OpenOptions {
    pub binary: bool,
    pub aliases: Vec<Atom>,
    pub eof_action: Option<EofAction>,
    pub reposition: Option<bool>,
    pub encoding: Option<Encoding>,
    pub mark: Option<bool>,
    pub crlf: Option<bool>,
    pub buffering: Option<Buffering>,
}

impl Machine {
    /// The name of the file that a source or sink term stands for.
    pub fn expect_source_sink(&self, source: Term) -> Result<Atom, Exception> {
        let name = match source.view() {
            View::Var(_) => return Err(Exception::instantiation()),
            View::Atom(name) => Some(name),
            View::String(text) => Some(self.intern(text)),
            // The name in double quotes, when those make a list.
            _ => source
                .items()
                .next()
                .and_then(|_| self.expect_text(source).ok())
                .map(|text| self.intern(&text)),
        };
        name.filter(|&name| !self.name(name).contains('\0'))
            .ok_or_else(|| Exception::domain("source_sink", source))
    }

    /// Whatever can refuse the file is checked before it is created or emptied.
    pub fn open_file(
        &mut self,
        source: Term,
        mode: Mode,
        options: &OpenOptions,
    ) -> Result<StreamRef, Exception> {
        let name = self.name(self.expect_source_sink(source)?);
        let streams = &self.runtime.streams;
        if let Some(&alias) = options.aliases.iter().find(|&&alias| streams.by_alias(alias).is_some()) {
            return Err(self.refused_option("alias", alias.into(), "another stream has this alias"));
        }
        if options.reposition == Some(true)
            && (mode == Mode::Append || fs::metadata(name).is_ok_and(|found| !found.is_file()))
        {
            let why = "only a regular file that is not appended to can be repositioned";
            return Err(self.refused_option("reposition", self.atom("true"), why));
        }
        let mut stream = file_stream(name, mode, options).map_err(|error| open_error(source, &error))?;
        let absolute = std::path::absolute(name).ok();
        stream.file_name =
            Some(self.intern(absolute.as_ref().and_then(|path| path.to_str()).unwrap_or(name)));
        if let Some(mut input) = stream.input().filter(|input| input.supply == Supply::Ready) {
            // The first block settles the encoding, before anything asks for it or for a position.
            input.at_end(self)?;
        }
        let stream = streams.add(stream);
        options.aliases.iter().for_each(|&alias| streams.set_alias(alias, &stream));
        Ok(stream.into())
    }

    fn refused_option(&mut self, name: &str, value: Term, why: &str) -> Exception {
        Exception::permission("open", "source_sink", self.structure(name, &[value])).with_detail(why)
    }

    /// A stream on one end of a pipe.
    pub fn open_pipe(&self, end: File, mode: Mode, options: &OpenOptions) -> io::Result<StreamRef> {
        Ok(self.runtime.streams.add(stream_on(end, "a pipe", mode, options)?).into())
    }

    /// An output stream that keeps what is written for [`Machine::close_memory`].
    pub fn open_memory(&self) -> StreamRef {
        self.runtime
            .streams
            .add(Stream::new(Mode::Write, End::Output(Mutex::new(Output::to_memory()))))
            .into()
    }

    /// Closes a stream in memory and gives its text. `None` for any other stream.
    pub fn close_memory(&self, stream: &Stream) -> Option<String> {
        let text = stream.output().filter(|_| stream.descriptor.is_none())?.take_text();
        self.runtime.streams.close(stream);
        Some(text)
    }

    /// An input stream that gives `text`.
    pub fn open_text(&self, text: String) -> StreamRef {
        let mut stream = Stream::new(Mode::Read, End::Input(Mutex::new(Input::from_text(text))));
        stream.can_reposition = true;
        self.runtime.streams.add(stream).into()
    }

    /// Runs `action` with a current output that starts in `column`, and gives what it wrote.
    pub fn capture<T>(
        &mut self,
        column: u64,
        action: impl FnOnce(&mut Machine) -> Result<T, Exception>,
    ) -> Result<(T, String), Exception> {
        let mut output = Output::to_memory();
        output.position.column = column;
        let stream = self.runtime.streams.add(Stream::new(Mode::Write, End::Output(Mutex::new(output))));
        let outer = std::mem::replace(&mut self.io.output, stream.clone().into());
        let result = self.guarded(action);
        self.io.output = outer;
        self.runtime.streams.close(&stream);
        Ok((result?, stream.output().map(|mut output| output.take_text()).unwrap_or_default()))
    }
}

fn file_stream(name: &'static str, mode: Mode, options: &OpenOptions) -> io::Result<Stream> {
    let writes = mode != Mode::Read;
    let mut how = File::options();
    how.read(!writes).write(writes).create(writes).append(mode == Mode::Append).truncate(mode == Mode::Write);
    stream_on(how.open(name)?, name, mode, options)
}

fn stream_on(file: File, name: &'static str, mode: Mode, options: &OpenOptions) -> io::Result<Stream> {
    let writes = mode != Mode::Read;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    let (descriptor, is_terminal) = (file.as_raw_fd(), !metadata.is_file() && file.is_terminal());
    let end = if writes {
        let usual = if is_terminal { Buffering::Line } else { Buffering::Full };
        End::Output(Mutex::new(Output::to_file(name, file, options.buffering.unwrap_or(usual))))
    } else {
        let waiting = if is_terminal { Supply::Terminal } else { Supply::Pipe };
        let supply = if metadata.is_file() { Supply::Ready } else { waiting };
        End::Input(Mutex::new(Input::from_file(name, file, supply)))
    };

    let mut stream = Stream::new(mode, end);
    (stream.descriptor, stream.is_terminal) = (Some(descriptor), is_terminal);
    stream.can_reposition = options.reposition.unwrap_or(metadata.is_file() && mode != Mode::Append);
    stream.set_binary(options.binary);
    stream.set_eof_action(options.eof_action.unwrap_or(EofAction::EofCode));
    if let Some(encoding) = options.encoding.filter(|_| !options.binary) {
        stream.set_encoding(encoding);
    }
    if let Some(crlf) = options.crlf {
        stream.set_crlf(crlf);
    }
    match (&stream.end, options.mark.filter(|_| !options.binary)) {
        (End::Input(input), Some(wanted)) => input.lock().look_for_mark(wanted),
        (End::Output(output), Some(true)) if metadata.len() == 0 => output.lock().put_mark(),
        _ => {}
    }
    Ok(stream)
}

fn open_error(source: Term, error: &io::Error) -> Exception {
    let exception = match error.raw_os_error() {
        Some(libc::ENOENT | libc::ENOTDIR) => Exception::existence("source_sink", source),
        Some(libc::EMFILE | libc::ENFILE) => Exception::resource("open_files"),
        _ => Exception::permission("open", "source_sink", source),
    };
    exception.with_detail(reason(error))
}
