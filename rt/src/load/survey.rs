//! Loads a program for `hornlift check`: keeps its terms as they were read, and its messages as data.
//!
//! It is a load for an executable, so no goal runs. Outside a check, every function here does nothing.

use std::cell::RefCell;
use std::path::PathBuf;

use hornlift_frontend::{Atom, Diagnostic, NodeId, ReadTerm, Span, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

use super::text::whole;
use super::{deferral, load_program, search};
use crate::check::{Finding, Kind};
use crate::database::Place;
use crate::exception::{Cause, Exception};
use crate::machine::Machine;
use crate::message;
use crate::program::Predicate;
use crate::term::Term;

/// How long a directive that only fills the database may run. Hooks and the search for files may need it.
const PREPARATION_SECONDS: i64 = 1;

#[derive(Clone, Copy)]
pub(crate) enum Role {
    Clause(&'static Predicate),
    /// A directive that has acted while loading.
    Declaration,
    /// A directive that would run when the program does.
    Directive,
    /// An initialization, or a goal from the command line.
    Entry,
}

/// A clause or a goal, after expansion.
pub(crate) struct Item {
    pub role: Role,
    pub module: Atom,
    pub file: u32,
    pub span: Span,
    pub root: NodeId,
    /// `None` for a ground fact. There may be millions of those, so they share [`Survey::facts`].
    pub read: Option<Box<ReadTerm>>,
}

#[derive(Default)]
pub(crate) struct Survey {
    pub items: Vec<Item>,
    pub facts: Tree,
    pub texts: FxHashMap<u32, String>,
    /// The names in conditions, and in the branches that those leave out.
    pub conditional_names: FxHashSet<Atom>,
    /// The modules that are units of tests.
    pub test_modules: Vec<Atom>,
    /// The files that have been found in a library directory.
    pub library_files: FxHashSet<u32>,
    /// Whether a file that the program asks for could not be found.
    pub lacks_file: bool,
    pub findings: RefCell<Vec<Finding>>,
}

impl Survey {
    pub fn tree<'a>(&'a self, item: &'a Item) -> &'a Tree {
        item.read.as_ref().map_or(&self.facts, |read| &read.tree)
    }
}

/// Raises only an abort.
pub(crate) fn load(m: &mut Machine, files: &[PathBuf], goals: &[String]) -> Result<Survey, Exception> {
    m.loading.survey = Some(Box::default());
    deferral::begin(m);
    // What a hook prints must not get into a report on standard output.
    let silence = |m: &mut Machine| {
        let (errors, output) = (m.atom("user_error"), m.atom("user_output"));
        let alias = m.structure("alias", &[output]);
        let goals = [m.structure("set_output", &[errors]), m.structure("set_stream", &[errors, alias])];
        goals.into_iter().for_each(|goal| _ = m.solve_once(goal));
    };
    m.tentatively(silence);
    if let Err(exception) = load_program(m, files, goals).and_then(|_| deferral::supply_callees(m)) {
        match *m.seal(exception, None).0 {
            Cause::Abort => return Err(Exception::abort()),
            _ if m.loading.status != 0 => {}
            _ => message::print_error(m, "a hook or a condition ended the load"),
        }
    }
    let mut survey = m.loading.survey.replace(Box::default()).unwrap_or_default();
    survey.test_modules = m.loading.test_modules.clone();
    let directories = m.tentatively(|m| {
        let here = m.atom(".");
        let library = m.structure("library", &[here]);
        search::candidates(m, library).unwrap_or_default()
    });
    let directories: Vec<PathBuf> = directories.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let named: Vec<PathBuf> =
        files.iter().filter_map(|name| search::find(m, name)).map(|file| file.path).collect();
    for (&number, &path) in &m.runtime.modules.read().paths {
        let path = PathBuf::from(m.name(path));
        if !named.contains(&path) && directories.iter().any(|directory| path.starts_with(directory)) {
            survey.library_files.insert(number);
        }
    }
    Ok(*survey)
}

pub(super) fn note(m: &mut Machine, role: Role, module: Atom, read: &ReadTerm, root: NodeId, file: u32) {
    let Some(survey) = &mut m.loading.survey else { return };
    let is_rule = matches!(read.tree.callable(root), Some((hornlift_frontend::atom::NECK, _)));
    let (root, kept) = match matches!(role, Role::Clause(_)) && !is_rule && read.tree.variable_count() == 0 {
        true => (survey.facts.import(&read.tree, root), None),
        false => (root, Some(Box::new(read.clone()))),
    };
    survey.items.push(Item { role, module, file, span: whole(read), root, read: kept });
}

pub(super) fn note_conditional(m: &mut Machine, read: &ReadTerm) {
    if let Some(survey) = &mut m.loading.survey {
        let names = read.tree.subterms(read.root).filter_map(|node| read.tree.callable(node));
        survey.conditional_names.extend(names.map(|(name, _)| name));
    }
}

pub(super) fn note_missing_file(m: &mut Machine) {
    if let Some(survey) = &mut m.loading.survey {
        survey.lacks_file = true;
    }
}

pub(super) fn keep_text(m: &mut Machine, file: u32, text: &str) {
    if let Some(survey) = &mut m.loading.survey {
        survey.texts.insert(file, text.to_owned());
    }
}

/// Takes a message about `text` instead of its being shown, and says whether it has.
pub(crate) fn take_diagnostic(m: &Machine, diagnostic: &Diagnostic, text: &str) -> bool {
    if !takes_findings(m) {
        return false;
    }
    let mut finding = Finding::new(Kind::Load, diagnostic, text);
    let Place { file, line, .. } = m.loading.place;
    if diagnostic.span.is_none() && message::place(m, file, line).as_ref() == Some(&diagnostic.file) {
        finding.set_line(m, file, line);
    }
    take(m, finding);
    true
}

/// Whether messages are wanted as data, by a check or by a host.
fn takes_findings(m: &Machine) -> bool {
    m.loading.survey.is_some() || m.loading.reports.is_some()
}

fn take(m: &Machine, finding: Finding) {
    match (&m.loading.survey, &m.loading.reports) {
        (Some(survey), _) => survey.findings.borrow_mut().push(finding),
        (_, Some(reports)) => reports.add(finding),
        _ => {}
    }
}

/// Shows an error that has been rendered, or takes it.
pub(crate) fn show_error(m: &Machine, rendered: &str, place: &Place) {
    if !takes_findings(m) {
        return m.write_user_error(rendered);
    }
    let mut finding = Finding::of_rendered_error(rendered);
    finding.set_line(m, place.file, place.line);
    take(m, finding);
}

/// In a check, this stands for running a goal while loading. It runs only one that fills the database,
/// and only briefly. How that ends is a matter for a run.
pub(super) fn prepare(m: &mut Machine, goal: Term) -> Result<(), Exception> {
    if !deferral::is_preparation(m, goal) {
        return Ok(());
    }
    let limited = m.structure("call_with_time_limit", &[Term::small(PREPARATION_SECONDS), goal]);
    let limited = m.qualify(hornlift_frontend::atom::USER, limited);
    match m.solve_once(limited) {
        Err(exception) if matches!(*exception.0, Cause::Abort) => Err(exception),
        _ => Ok(()),
    }
}
