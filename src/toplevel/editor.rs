//! Reads queries at a terminal, with line editing and a history.

use std::path::PathBuf;
use std::{env, fs};

use hornlift_frontend::{Reader, Source, StrSource};
use hornlift_rt::io::Standard;
use hornlift_rt::io::console::Query;
use hornlift_rt::{Exception, Machine, Runtime};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config};

use super::completion::Completion;

const HISTORY_ENTRIES: usize = 1000;
const CONTINUATION_PROMPT: &str = "|  ";

pub struct Editor {
    lines: rustyline::Editor<Completion, FileHistory>,
    history_file: Option<PathBuf>,
    /// What has been typed and not yet run.
    pending: String,
}

impl Editor {
    /// `None` if this terminal cannot be used for editing.
    pub fn new(runtime: &'static Runtime) -> Option<Editor> {
        let config = Config::builder().max_history_size(HISTORY_ENTRIES).ok()?;
        let mut lines =
            rustyline::Editor::with_config(config.completion_type(CompletionType::List).build()).ok()?;
        lines.set_helper(Some(Completion(runtime)));
        let history_file = history_file();
        // A session goes on without its history if the file cannot be read or written.
        _ = history_file.as_ref().map(|file| lines.load_history(file));
        Some(Editor { lines, history_file, pending: String::new() })
    }

    pub fn discard_pending(&mut self) {
        self.pending.clear();
    }

    /// The next query, for which it asks as many lines as are needed. `None` after Ctrl-D.
    pub fn read_query(&mut self, m: &mut Machine, prompt: &str) -> Result<Option<Query>, Exception> {
        m.discard_typed_input();
        // An interrupt that came too late for the last query is not meant for the next.
        _ = m.check_interrupt();
        let mut is_new = false;
        loop {
            let (runtime, mut source) = (m.runtime, StrSource::new(&self.pending));
            let read = Reader::new()
                .read_str(&mut source, &runtime.atoms, &runtime.operators.read(), &m.read_options())
                .map(|read| read.map(std::mem::take));
            match read.transpose() {
                None => self.pending.clear(),
                Some(Err(error)) if error.is_incomplete() => {}
                Some(read) => {
                    let (text, end) = (self.pending.clone(), source.position().offset);
                    if is_new {
                        self.remember(text.trim());
                    }
                    self.pending.drain(..if read.is_ok() { end } else { text.len() });
                    return Ok(Some(Query { text, read }));
                }
            }
            let is_begun = !self.pending.is_empty();
            match self.lines.readline(if is_begun { CONTINUATION_PROMPT } else { prompt }) {
                Ok(line) => self.pending.extend([&line, "\n"]),
                Err(ReadlineError::Eof) if !is_begun => return Ok(None),
                Err(ReadlineError::Interrupted | ReadlineError::Eof) => self.pending.clear(),
                Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                    self.pending.clear();
                    m.say(Standard::Error, "% That was not valid UTF-8\n")?;
                }
                Err(error) => {
                    return Err(Exception::system(format_args!("cannot read the terminal: {error}")));
                }
            }
            is_new = true;
        }
    }

    /// The file is written at once, so that nothing is lost however the session ends.
    fn remember(&mut self, entry: &str) {
        if let (Ok(true), Some(file)) = (self.lines.add_history_entry(entry), &self.history_file) {
            _ = file.parent().map(fs::create_dir_all);
            _ = self.lines.append_history(file);
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let folder = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let data = folder("XDG_DATA_HOME").or_else(|| Some(folder("HOME")?.join(".local/share")))?;
    Some(data.join("hornlift/history"))
}
