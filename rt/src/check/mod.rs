//! `hornlift check`: what can be found out about a program without running it.
//!
//! For Prolog, `calls` finds what each clause calls and names. From that, `undefined` and `unreachable` make
//! their findings, and `logic` reads the clauses as rules with negation. A finding that may be wrong is a note.

#![forbid(unsafe_code)]

mod calls;
mod completion;
mod finding;
mod logic;
mod origins;
mod undefined;
mod unreachable;

use std::path::PathBuf;

use hornlift_frontend::Severity;
use hornlift_models::analysis::{self, Dependencies, Report};
use hornlift_models::ground::{self, Options};
use hornlift_models::{Fault, NoHost, syntax};

pub use finding::{Finding, Kind, Level};

use crate::exception::Exception;
use crate::load::survey;
use crate::machine::Machine;
use crate::negation::files::{self, Unreadable};

/// What is wanted besides the findings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    Classes,
    Completion,
    Graph,
}

#[derive(Default)]
pub struct Checked {
    pub findings: Vec<Finding>,
    /// `None` for a Prolog program with no negation, and for one in clingo's syntax that cannot be read.
    pub classes: Option<Report>,
    /// Whether the classes are those of clauses that have cuts, which they take no account of.
    pub has_cuts: bool,
    /// The name of each file that a witness may point into.
    pub files: Vec<String>,
    /// The completion or the graph.
    pub text: String,
}

/// `goals` count as entry points, and do not run. Raises only an abort.
pub fn prolog(
    m: &mut Machine,
    files: &[PathBuf],
    goals: &[String],
    product: Product,
    options: Options,
) -> Result<Checked, Exception> {
    let survey = survey::load(m, files, goals)?;
    let mut checked = Checked { findings: survey.findings.take(), ..Checked::default() };
    let has_errors = checked.findings.iter().any(|finding| finding.level == Level::Error);
    let program = calls::Program::new(m.runtime, &survey);
    let changes = undefined::Changes::of(m, &program);
    checked.findings.extend(undefined::findings(m, &program, &changes, has_errors));
    // A clause that could not be loaded may be the one that calls the others.
    if !has_errors {
        checked.findings.extend(unreachable::findings(m, &program, &changes));
    }
    let name = |number| m.runtime.file_name(number).map(|name| m.name(name).to_owned());
    checked.files = std::iter::once("-g".to_owned()).chain((1..).map_while(name)).collect();
    let graph = logic::Graph::new(m, &program, changes);
    match product {
        Product::Classes if graph.has_negation => {
            checked.classes = Some(graph.classify(m, &program, options)?);
            checked.has_cuts = graph.has_cuts;
        }
        Product::Classes => {}
        Product::Completion => checked.text = completion::text(m, &program, &graph)?,
        Product::Graph => checked.text = graph.dependencies.dot(),
    }
    Ok(checked)
}

/// `constants` are definitions `name=value`.
pub fn clingo(paths: &[PathBuf], constants: &[String], product: Product, options: Options) -> Checked {
    let (mut program, mut checked) = (syntax::Program::default(), Checked::default());
    let defined = constants.iter().try_for_each(|definition| program.define(definition));
    let read = defined.map_err(Unreadable::Program).and_then(|()| files::read(&mut program, paths));
    let mut report = |kind, severity, messages: &[hornlift_models::Message]| {
        checked.findings.extend(messages.iter().map(|message| {
            let text = program.files.get(message.place.file as usize).map_or("", |file| &file.text);
            Finding::new(kind, &program.diagnostic(message, severity), text)
        }));
    };
    match read {
        Ok(()) => {}
        Err(Unreadable::Program(fault)) => {
            report(Kind::Load, Severity::Error, fault.messages());
            return checked;
        }
        Err(Unreadable::File(path, error)) => {
            let rendered = crate::message::render_error(&files::cannot_read(&path, &error), None, &[]);
            return Checked { findings: vec![Finding::of_rendered_error(&rendered)], ..checked };
        }
    }
    let fault = ground::validate(&program).err();
    report(Kind::Load, Severity::Error, fault.as_ref().map_or(&[], Fault::messages));
    report(Kind::Undefined, Severity::Warning, &analysis::undefined(&program));
    report(Kind::Unreachable, Severity::Warning, &analysis::unused(&program));
    match product {
        Product::Classes => checked.classes = Report::of(&program, options, &mut NoHost).ok(),
        // Its one fault has been found by validating.
        Product::Completion => checked.text = analysis::completion::of(&program).unwrap_or_default(),
        Product::Graph => checked.text = Dependencies::of(&program).dot(),
    }
    Checked { files: program.files.into_iter().map(|file| file.name).collect(), ..checked }
}
