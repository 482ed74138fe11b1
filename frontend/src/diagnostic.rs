//! Errors and warnings about a program's text, shown with the source line and a caret.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::{ReadTerm, Span, SyntaxError, chars};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Warning,
    Error,
}

/// One message about one place. `Display` gives it on a single line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub file: String,
    /// `None` if the message is about the whole file.
    pub span: Option<Span>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>, file: &str, span: impl Into<Option<Span>>) -> Diagnostic {
        let (message, file, span) = (message.into(), file.to_owned(), span.into());
        Diagnostic { severity: Severity::Error, message, file, span, help: None }
    }

    pub fn warning(message: impl Into<String>, file: &str, span: impl Into<Option<Span>>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message, file, span) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn syntax_error(error: &SyntaxError, file: &str) -> Diagnostic {
        let message = format!("syntax error: {}", error.message);
        Diagnostic { help: error.help.clone(), ..Diagnostic::error(message, file, error.span) }
    }

    /// The warning for a clause's singleton variables, if it has any.
    pub fn singletons(term: &ReadTerm, file: &str) -> Option<Diagnostic> {
        let first = term.singletons().next()?;
        let names: Vec<String> = term.singletons().map(|variable| format!("`{}`", variable.name)).collect();
        let message = match names.as_slice() {
            [name] => format!("singleton variable {name}"),
            _ => format!("singleton variables {}", names.join(", ")),
        };
        let help = format!("if it is meant to occur once, write `_{}`", first.name);
        Some(Diagnostic::warning(message, file, first.span).with_help(help))
    }

    /// The message with an excerpt of `source`, the text that the span refers to. It has no final
    /// new line. The cost does not depend on the length of the text or of the line.
    pub fn render(&self, source: &str, colour: bool) -> String {
        let level = match self.severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(&self.message));
        let start = self.span.map(|span| span.start);
        let (line, column) = start.map_or((0, 0), |start| (start.line as usize, start.column as usize));
        let mut excerpt_column = column;
        group = match self.span.and_then(|span| excerpt(source, span)) {
            Some((text, marked)) => {
                excerpt_column = text[..marked.start].chars().count() + 1;
                let snippet = Snippet::source(text).path(&self.file).line_start(line);
                group.element(snippet.annotation(AnnotationKind::Primary.span(marked)))
            }
            None if start.is_some() => group.element(Origin::path(&self.file).line(line).char_column(column)),
            None => group.element(Origin::path(&self.file)),
        };
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        // The excerpt is already cut to size; this width leaves room for it even if it is all tabs.
        let rendered = renderer.term_width(8 * (BEFORE + AFTER)).render(&[group]);
        // The renderer counts the column from the start of the excerpt, not of the line.
        let place = |column| format!("{}:{line}:{column}\n", self.file);
        rendered.replacen(&place(excerpt_column), &place(column), 1)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(Span { start, .. }) = self.span {
            write!(f, ":{}:{}", start.line, start.column)?;
        }
        let severity = match self.severity {
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        write!(f, ": {severity}: {}", self.message)
    }
}

/// How many characters of a line are shown before the start of a span, and from there on.
const BEFORE: usize = 70;
const AFTER: usize = 50;

/// The line on which a span starts, cut to size, and the span's place in it.
fn excerpt(source: &str, span: Span) -> Option<(String, Range<usize>)> {
    let (before, after) = source.split_at_checked(span.start.offset).filter(|_| !source.is_empty())?;
    let shown = |c: char| if c != '\t' && chars::is_invisible(c) { char::REPLACEMENT_CHARACTER } else { c };

    let mut earlier = before.chars().rev().take_while(|&c| c != '\n');
    let mut lead: Vec<char> = earlier.by_ref().take(BEFORE).map(shown).collect();
    if lead.len() == BEFORE && earlier.next().is_some() {
        lead.extend(['.'; 3]);
    }
    let mut text: String = lead.into_iter().rev().collect();

    let mut marked = text.len()..text.len();
    for (count, (at, c)) in after.char_indices().take_while(|&(_, c)| c != '\n').enumerate() {
        if count == AFTER {
            text.push_str("...");
            break;
        }
        text.push(shown(c));
        if span.start.offset + at < span.end {
            marked.end = text.len();
        }
    }
    Some((text, marked))
}
