//! Loads for a host program, which gets the messages as data.
//!
//! Outside such a load, every function here does nothing.

use std::cell::RefCell;
use std::path::Path;

use hornlift_frontend::{Diagnostic, Position, Severity, atom};
use rustc_hash::FxHashMap;

use super::file::{self, Reload, SourceFile};
use super::import::Importer;
use super::step::{self, Step, StepKind};
use super::text::Contents;
use crate::check::{Finding, Level};
use crate::exception::{Cause, Exception};
use crate::machine::Machine;

/// What a host may load.
pub enum Source<'a> {
    File(&'a Path),
    Text {
        name: &'a str,
        text: &'a str,
    },
    /// What a compiled program does when it starts.
    Steps(Vec<Step>),
}

/// An error or a warning.
#[derive(Clone, Debug)]
pub struct Report {
    pub is_error: bool,
    pub message: String,
    pub help: Option<String>,
    pub file: Option<String>,
    pub line: Option<u32>,
    pub column: Option<u32>,
}

impl From<&Diagnostic> for Report {
    fn from(diagnostic: &Diagnostic) -> Report {
        Report {
            is_error: diagnostic.severity == Severity::Error,
            message: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            file: Some(diagnostic.file.clone()),
            line: diagnostic.span.map(|span| span.start.line),
            column: diagnostic.span.map(|span| span.start.column),
        }
    }
}

#[derive(Default)]
pub(super) struct Reports {
    made: RefCell<Vec<Report>>,
    /// Where the latest directive on each line of each file starts. A goal's place has no column.
    columns: FxHashMap<(String, u32), u32>,
}

impl Reports {
    pub fn note_directive(&mut self, file: &str, start: Position) {
        self.columns.insert((file.into(), start.line), start.column);
    }

    pub fn add(&self, finding: Finding) {
        let Finding { level, message, help, file, line, range, .. } = finding;
        let of_directive = || self.columns.get(&file.clone().zip(line)?).copied();
        let column = range.map(|[start, _]| start.column).or_else(of_directive);
        self.made.borrow_mut().push(Report {
            is_error: level == Level::Error,
            message,
            help,
            file,
            line,
            column,
        });
    }
}

/// Loads a source and runs its initialization goals, but no main goal. Raises a ball if a file cannot
/// be read, and whatever ends a program.
pub fn load_reporting(m: &mut Machine, source: Source) -> (Vec<Report>, Result<(), Exception>) {
    m.loading.reports = Some(Box::default());
    let result = m.tentatively(|m| m.guarded(|m| load(m, source)).map_err(|error| m.seal(error, None)));
    (m.loading.main, m.loading.status) = (None, 0);
    (m.loading.reports.take().unwrap_or_default().made.into_inner(), result)
}

fn load(m: &mut Machine, source: Source) -> Result<(), Exception> {
    match source {
        Source::File(path) => file::load_file(m, path, Reload::Always),
        Source::Text { name, text } => {
            // The path names no file and has no directory, so other files are found from the working one.
            let path = format!("text:{}", name.replace('%', "%25").replace('/', "%2f")).into();
            let (file, text) = (SourceFile { name: name.into(), path }, Contents::typed(text.into()));
            file::load_given(m, file, Some(text), Reload::Always, Importer::of_all(atom::USER))
        }
        Source::Steps(steps) => {
            steps.iter().filter(|step| step.kind != StepKind::Main).try_for_each(|step| {
                let count = |m: &Machine| m.loading.reports.as_ref().map_or(0, |all| all.made.borrow().len());
                let before = count(m);
                match step::run_step(m, step) {
                    // A command would end at a `-g` goal that goes wrong. The report tells a host enough.
                    Err(end)
                        if step.kind == StepKind::Goal
                            && count(m) > before
                            && matches!(*end.0, Cause::Halt(_)) =>
                    {
                        Ok(())
                    }
                    result => result,
                }
            })
        }
    }
}
