//! The loader's part in calls to C: it defines foreign predicates, knows where libraries are to be
//! looked for, and warns of missing functions once a program has been loaded.

use std::ops::Range;
use std::path::{Path, PathBuf};

use hornlift_frontend::{
    Atom, Diagnostic, Operators, Position, ReadTerm, Reader, Specifier, StrSource, atom,
};

use super::{Step, StepKind, clause, deferral, import};
use crate::database::{self, Place};
use crate::exception::{Cause, Exception};
use crate::foreign::{Declaration, Source, libraries};
use crate::image::names_in;
use crate::machine::Machine;
use crate::message;
use crate::program::{Predicate, Property};
use crate::term::Term;

const USE_LIBRARY: &str = "use_foreign_library";

/// What one machine knows of this while it loads.
#[derive(Default)]
pub(super) struct Progress {
    /// The functions that have been declared since the last check.
    unchecked: Option<Range<u32>>,
    /// Whether the command line names more files, which may yet load libraries.
    pub has_more_files: bool,
}

/// Reads a term that has a syntax error again, in case it is a declaration with GNU Prolog's
/// `?Type`. That operator would change how other terms read.
pub(super) fn read_declaration(
    m: &Machine,
    text: &str,
    start: Position,
    local: Option<&Operators>,
) -> Option<ReadTerm> {
    let mut operators = local.unwrap_or(&m.runtime.operators.read()).clone();
    operators.define(200, Specifier::from_text("fy")?, atom::QUESTION).ok()?;
    let mut source = StrSource::at(text, start);
    let mut reader = Reader::new();
    let read = reader.read(&mut source, &m.runtime.atoms, &operators, &m.read_options()).ok()??;
    let (atom::NECK, &[goal]) = read.tree.callable(read.root)? else { return None };
    let is_declaration =
        matches!(read.tree.callable(goal), Some((name, [_] | [_, _])) if m.name(name) == "foreign");
    is_declaration.then(|| std::mem::take(read))
}

/// `foreign/2`.
pub(crate) fn declare(m: &mut Machine, template: Term, options: Term) -> Result<(), Exception> {
    let (runtime, (module, template)) = (m.runtime, template.strip_module(m.context_module()));
    let declaration = Declaration::of(&runtime.atoms, template, options)?;
    let (name, arity) = (declaration.name, declaration.signature.parameters.len());
    let place = Place { file: m.loading.place.file, line: m.loading.place.line, ..Place::default() };
    let predicate = m.lookup(module, name, arity)?;
    make_room(m, predicate, &place)?;
    if declaration
        .signature
        .outputs()
        .any(|(_, output)| output.types().meets(hornlift_wam_ir::ir::Types::FLOAT))
    {
        runtime.expect_floats();
    }

    let term = m.structure("foreign", &[template, options]);
    let source = Source { module, term: m.record(term), file: place.file, line: place.line };
    let number = runtime.foreign.add(declaration, source, 0);
    if !m.loading.units.is_empty() {
        m.loading.foreign.unchecked.get_or_insert(number..number).end = number + 1;
    }
    let args: Vec<Term> = (0..arity).map(|_| m.variable()).collect();
    let (head, list) = (m.compound(name, &args), m.list(&args));
    let body = m.compound(atom::FOREIGN_CALL, &[Term::small(number.into()), list]);
    let rule = m.compound(atom::NECK, &[head, body]);
    database::load_clause(m, module, rule, place).map(drop)
}

/// A declaration replaces another, or what another file has defined. It joins no clauses.
fn make_room(m: &mut Machine, predicate: &'static Predicate, place: &Place) -> Result<(), Exception> {
    let runtime = m.runtime;
    let unit = m.loading.units.last();
    let (is_loading, is_known) =
        (unit.is_some(), unit.is_some_and(|unit| unit.contents.predicates.contains(&predicate.id)));
    database::check_definable(m, predicate)?;
    let has_clauses = !predicate.clauses.is_empty() && runtime.foreign.of(predicate).is_none();
    let is_open = predicate.has(Property::Dynamic) || predicate.has(Property::Multifile);
    if is_open || predicate.is_system() || has_clauses && (is_known || !is_loading) {
        let error = Exception::permission("create", "foreign_predicate", m.indicator_of(predicate));
        return Err(error.with_detail("it is a Prolog predicate already"));
    }
    let owner = runtime.owner(predicate);
    if owner.id != predicate.id {
        super::warn(m, import::overriding(m, predicate, owner));
        runtime.set_import(predicate, None);
    }
    if !is_known && let Some((warning, _)) = clause::begin_run(m, predicate, place)? {
        super::warn(m, warning);
    }
    m.loading.units.last_mut().into_iter().for_each(|unit| unit.current = None);
    predicate.clauses.clear();
    Ok(())
}

/// Refuses a clause for a predicate that the same file has declared foreign.
pub(super) fn refuse_clause(m: &mut Machine, predicate: &Predicate) -> Result<(), Exception> {
    match m.runtime.foreign.of(predicate) {
        Some(_) => Err(Exception::permission("modify", "foreign_predicate", m.indicator_of(predicate))),
        None => Ok(()),
    }
}

/// `use_foreign_library/1`.
pub(crate) fn use_library(m: &mut Machine, specification: Term) -> Result<(), Exception> {
    if m.loading.survey.is_some() {
        return Ok(());
    }
    let (module, specification) = specification.strip_module(m.context_module());
    let file = m.loading.goal_file;
    open_library(m, module, specification, &[file, m.regs.site.origin().file])?;
    // A goal that runs during a build has asked for it, so the executable needs it too.
    if m.loading.deferral.is_some() {
        let goal = m.structure(USE_LIBRARY, &[specification]);
        let goal = m.qualify_outside_user(module, goal);
        let step = Step { kind: StepKind::Directive, term: m.record(goal), place: m.loading.place.clone() };
        deferral::keep_goal(m, step);
    }
    Ok(())
}

/// Looks beside the executable of a built program, and then beside the source `files`.
fn open_library(m: &mut Machine, module: Atom, specification: Term, files: &[u32]) -> Result<(), Exception> {
    let executable = m.runtime.foreign.is_built().then(|| std::env::current_exe().ok()).flatten();
    let source = |file| m.runtime.modules.read().paths.get(file).map(|&path| PathBuf::from(m.name(path)));
    let files = executable
        .into_iter()
        .chain(m.loading.open.last().map(|file| file.path.clone()))
        .chain(files.iter().filter_map(source));
    let mut directories: Vec<PathBuf> = files
        .filter(|file| file.is_absolute())
        .filter_map(|file| file.parent().map(Path::to_owned))
        .collect();
    directories.dedup();
    libraries::open(m, module, specification, &directories)
}

/// A build puts libraries off until the executable starts, unless a hook or a condition calls C.
/// A check runs no C at all.
pub(crate) fn before_first_call(m: &mut Machine, symbol: Atom) -> Result<(), Exception> {
    if m.loading.survey.is_some() {
        let error = Exception::permission("call", "foreign_function", symbol.into());
        return Err(error.with_detail("a check runs no C code"));
    }
    for step in deferral::steps_naming(m, USE_LIBRARY) {
        let (module, goal) = m.instantiate(step.term.words()).strip_module(atom::USER);
        if let Some([specification]) = goal.matches(m.intern(USE_LIBRARY)) {
            let (module, specification) = specification.strip_module(module);
            // One that cannot be loaded here may be meant for the machine that the executable runs on.
            _ = open_library(m, module, specification, &[step.place.file]);
        }
    }
    Ok(())
}

pub(super) fn names(m: &Machine, words: &[u64], wanted: &str) -> bool {
    let mut found = false;
    names_in(words, |name, _| found |= m.name(name) == wanted);
    found
}

/// Has the functions looked for before the `goals` of a file run, if it is the program's last.
pub(super) fn add_check(m: &mut Machine, goals: &mut Vec<Step>) {
    if m.loading.units.is_empty()
        && !m.loading.foreign.has_more_files
        && let Some(Range { start, end }) = m.loading.foreign.unchecked.take()
        && !goals.iter().chain(&m.loading.main).any(|goal| names(m, goal.term.words(), USE_LIBRARY))
    {
        let term = m.tentatively(|m| {
            let goal = m.structure("$foreign_check", &[start, end].map(|number| Term::small(number.into())));
            m.record(goal)
        });
        goals.insert(0, Step { kind: StepKind::Initialization, term, place: Place::default() });
    }
}

/// Warns of each of these functions that cannot be found, unless a rule may yet load its library.
pub(crate) fn check(m: &mut Machine, numbers: Range<usize>) {
    let runtime = m.runtime;
    let functions = runtime.foreign.functions().take(numbers.end).skip(numbers.start);
    let missing: Vec<_> =
        functions.filter_map(|function| Some((function, libraries::missing(m, function)?))).collect();
    let loads_library = |predicate: &Predicate| {
        let mut found = false;
        if !predicate.is_system() && !predicate.clauses.is_table() {
            predicate.clauses.for_each(|words, _, _, _| found |= names(m, words, USE_LIBRARY));
        }
        found
    };
    if missing.is_empty() || runtime.predicates().any(loads_library) {
        return;
    }
    for (function, error) in missing {
        let Cause::Ball(ball) = *m.seal(error, None).0 else { continue };
        let place = message::place(m, function.source.file, function.source.line).unwrap_or_default();
        let warning = Diagnostic::warning(message::explain(m, &ball).summary, &place, None);
        message::print_diagnostic(m, &warning, "");
    }
}
