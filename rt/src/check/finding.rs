//! One thing that a check has to say, as data and as text.

use hornlift_frontend::{Diagnostic, Position, Severity};

use crate::machine::Machine;
use crate::message;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Error,
    Warning,
    /// Something that cannot be decided without running the program.
    Note,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// What loading the program would say.
    Load,
    Undefined,
    Unreachable,
}

pub struct Finding {
    pub level: Level,
    pub kind: Kind,
    pub message: String,
    pub help: Option<String>,
    pub file: Option<String>,
    pub line: Option<u32>,
    /// The first character, and the one after the last.
    pub range: Option<[Position; 2]>,
    /// The predicate that it is about, as `name/arity`.
    pub predicate: Option<String>,
    /// For a terminal, with a final new line.
    pub rendered: String,
}

impl Finding {
    /// `text` is what the diagnostic points into.
    pub(crate) fn new(kind: Kind, diagnostic: &Diagnostic, text: &str) -> Finding {
        let range = diagnostic.span.map(|span| {
            let mut end = span.start;
            text.get(span.start.offset..span.end).unwrap_or_default().chars().for_each(|c| end.advance(c));
            [span.start, end]
        });
        // Without a span, the file is what `message::place` has made.
        let place = diagnostic.file.rsplit_once(':').filter(|_| range.is_none());
        let (file, line) = (place.and_then(|(file, line)| Some((file, Some(line.parse().ok()?)))))
            .unwrap_or((&diagnostic.file, range.map(|[start, _]| start.line)));
        Finding {
            level: if diagnostic.severity == Severity::Error { Level::Error } else { Level::Warning },
            kind,
            message: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            file: Some(file.to_owned()),
            line,
            range,
            predicate: None,
            rendered: diagnostic.render(text, message::wants_colour()) + "\n",
        }
    }

    /// A load error of which there is only what [`message::render_error`] has made.
    pub(crate) fn of_rendered_error(rendered: &str) -> Finding {
        let mut pieces = rendered.split('\x1b');
        let first = pieces.next().into_iter();
        let plain: String = first.chain(pieces.filter_map(|piece| Some(piece.split_once('m')?.1))).collect();
        let after = |prefix| plain.lines().find_map(|line| line.strip_prefix(prefix)).map(str::to_owned);
        Finding {
            level: Level::Error,
            kind: Kind::Load,
            message: after("error: ").unwrap_or_default(),
            help: after("  = help: "),
            file: None,
            line: None,
            range: None,
            predicate: None,
            rendered: rendered.to_owned(),
        }
    }

    pub(crate) fn set_line(&mut self, m: &Machine, file: u32, line: u32) {
        self.file = m.runtime.file_name(file).map(|name| m.name(name).to_owned());
        self.line = (line != 0).then_some(line);
    }

    /// Makes a note of a warning.
    pub(super) fn into_note(self) -> Finding {
        Finding { level: Level::Note, rendered: self.rendered.replacen("warning", "note", 1), ..self }
    }
}
