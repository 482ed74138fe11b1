//! Loads source files and runs their goals, at once for `run` or later for `build`.
//!
//! `file` finds and decodes a file, `text` reads its terms, and `clause` and `directive` act on
//! them. What is left to run is a list of [`Step`]s; `deferral` makes that list for an executable.

#![forbid(unsafe_code)]

mod clause;
mod conditional;
pub(crate) mod context;
mod deferral;
mod directive;
pub(crate) mod expansion;
mod file;
pub(crate) mod foreign;
pub(crate) mod grammar;
pub(crate) mod halting;
pub(crate) mod import;
mod limit;
mod matching;
mod on_demand;
mod preparation;
mod reporting;
pub(crate) mod search;
mod session;
mod settings;
mod step;
pub(crate) mod survey;
pub mod testing;
mod text;
pub(crate) mod undefined;
mod worker;

use std::path::{Path, PathBuf};

use hornlift_frontend::{Atom, Diagnostic, ReadTerm, Severity, atom, parse_term};

pub(crate) use file::{Reload, Sources};
pub(crate) use file::{autoload, exists_source, keep_promise, load_specification};
pub(crate) use limit::default_stack_limit;
pub use limit::{parse_bytes, parse_size};
pub(crate) use on_demand::supply;
pub use reporting::{Report, Source, load_reporting};
pub use search::add_search_path;
pub use session::{make, start_session};
pub use step::{Step, StepKind, exit_status, run_steps};
pub(crate) use step::{When, initialization};
pub use worker::run_worker;

use crate::database::Place;
use crate::exception::{Cause, Exception};
use crate::machine::Machine;
use crate::message;
use crate::program::Runtime;

/// What one machine is loading, and how its program has fared so far.
#[derive(Default)]
pub struct Loading {
    /// The files being consulted, innermost last.
    units: Vec<file::Unit>,
    /// The files being read, which includes included ones.
    open: Vec<file::SourceFile>,
    /// The clause or directive being loaded.
    pub(crate) place: Place,
    /// The file of the directive or initialization goal that is running.
    goal_file: u32,
    foreign: foreign::Progress,
    /// The modules that are units of tests.
    test_modules: Vec<Atom>,
    /// The module that clauses go to, if one has been chosen.
    pub(crate) source_module: Option<Atom>,
    /// Whether imports that cannot be had may pass in silence.
    is_autoloading: bool,
    /// Whether the goal that is running is the directive `at_halt/1`.
    declares_halt_goal: bool,
    current: Option<context::Current>,
    main: Option<Step>,
    /// Present while loading for an executable.
    deferral: Option<Box<deferral::Deferral>>,
    /// Present while loading for a check.
    survey: Option<Box<survey::Survey>>,
    /// Present while loading for a host.
    reports: Option<Box<reporting::Reports>>,
    /// The exit status that the faults so far call for.
    pub status: i32,
}

impl Loading {
    /// The module that clauses go to.
    pub fn module(&self) -> Atom {
        self.source_module.unwrap_or(atom::USER)
    }

    fn note_fault(&mut self, status: i32) {
        self.status = self.status.max(status);
    }
}

/// The machine for a program's main thread, or why there can be none. It is never dropped: the
/// process ends sooner without that.
pub fn main_machine(stack_limit: Option<u64>, argv: Vec<String>) -> Result<&'static mut Machine, String> {
    let limit = stack_limit.map_or_else(default_stack_limit, Ok)?;
    let m = Machine::new(Runtime::new(), limit)
        .map_err(|error| format!("cannot reserve memory for the stacks: {error}"))?;
    let m = Box::leak(m);
    m.flags.argv = argv;
    Ok(m)
}

/// Loads the files, runs the goals, flushes all output and gives the exit status.
pub fn run(m: &mut Machine, files: &[PathBuf], goals: &[String]) -> i32 {
    match load_program(m, files, goals) {
        Ok(steps) => run_steps(m, steps),
        Err(exception) => exit_status(m, Err(exception)),
    }
}

/// A program that has been loaded for an executable.
pub struct Prepared {
    /// What the executable gives to [`run_steps`].
    pub steps: Vec<Step>,
    calls: undefined::Calls,
}

impl Prepared {
    /// A warning for each predicate that the program calls, but neither defines nor asserts.
    pub fn undefined(&self, m: &Machine) -> Vec<Diagnostic> {
        self.calls.warnings(m).into_iter().map(|(warning, _)| warning).collect()
    }

    /// Leaves it to the program that an object is linked into to define what `require/1` has named.
    pub fn expect_host(&mut self) {
        self.calls.trust_required();
    }

    /// Shows those warnings, with their source lines.
    pub fn warn_of_undefined(&self, m: &Machine) {
        for (warning, text) in self.calls.warnings(m) {
            message::print_diagnostic(m, &warning, text);
        }
    }
}

/// Loads the files for an executable. After any error, which it has reported, it gives an exit status.
pub fn prepare(m: &mut Machine, files: &[PathBuf], goals: &[String]) -> Result<Prepared, i32> {
    deferral::begin(m);
    let loaded = load_program(m, files, goals).and_then(|steps| deferral::supply_callees(m).map(|()| steps));
    let prepared = deferral::end(m);
    if loaded.as_ref().is_err_and(|exception| matches!(*exception.0, Cause::Halt(_))) && m.loading.status == 0
    {
        message::print_error(m, "the program halted while it was being built");
        m.loading.note_fault(1);
    }
    match (loaded, prepared) {
        (Ok(steps), Some(mut prepared)) if m.loading.status == 0 => {
            prepared.steps.extend(steps);
            Some(exit_status(m, Ok(()))).filter(|&status| status != 0).map_or(Ok(prepared), Err)
        }
        (loaded, _) => Err(exit_status(m, loaded.map(drop)).max(1)),
    }
}

/// Gives the steps that follow loading.
fn load_program(m: &mut Machine, files: &[PathBuf], goals: &[String]) -> Result<Vec<Step>, Exception> {
    // Nothing runs if a name has been mistyped.
    let found = files.iter().map(|name| search::find(m, name)).collect::<Vec<_>>();
    for (name, _) in files.iter().zip(&found).filter(|(_, file)| file.is_none()) {
        report_missing(m, name);
    }
    if m.loading.status != 0 {
        return Err(Exception::halt(1));
    }
    for (position, file) in found.into_iter().flatten().enumerate() {
        m.loading.foreign.has_more_files = position + 1 < files.len();
        if m.loading.deferral.is_some() {
            let (request, path) =
                (m.intern(file.name.to_string_lossy().trim_end_matches(".pl")), file.key(m));
            m.runtime.modules.write().requests.insert(request, path);
        }
        let importer = import::Importer::of_all(atom::USER);
        if let Err(exception) = file::load_and_import(m, file, Reload::IfNew, importer) {
            let Cause::Ball(ball) = &*exception.0 else { return Err(exception) };
            let text = message::render_ball(m, ball, None);
            survey::show_error(m, &text, &Place::default());
            m.loading.note_fault(1);
            return Err(Exception::halt(1));
        }
    }
    let steps: Vec<Option<Step>> = goals.iter().map(|goal| command_line_goal(m, goal)).collect();
    let mut steps: Vec<Step> = steps.into_iter().collect::<Option<_>>().ok_or_else(|| Exception::halt(1))?;
    steps.extend(m.loading.main.take());
    Ok(steps)
}

fn report_missing(m: &mut Machine, name: &Path) {
    let fault = if name.is_dir() { "it is a directory" } else { "there is no such file" };
    message::print_error(m, &format!("cannot load `{}`: {fault}", name.display()));
    m.loading.note_fault(1);
}

/// Reads a `-g` goal, with the operators and flags that the program has left.
fn command_line_goal(m: &mut Machine, text: &str) -> Option<Step> {
    let runtime = m.runtime;
    let read = parse_term(text, &runtime.atoms, &runtime.operators.read(), &m.read_options());
    let read: ReadTerm =
        read.map_err(|error| report(m, &Diagnostic::syntax_error(&error, "-g"), text)).ok()?;
    runtime.observe(&read.tree);
    if let Some(deferral) = &mut m.loading.deferral {
        deferral.calls.note_goal(runtime, atom::USER, &read, read.root, 0);
    }
    survey::note(m, survey::Role::Entry, atom::USER, &read, read.root, 0);
    let term = m.tentatively(|m| {
        let goal = m.query_term(&read, &mut Vec::new());
        m.record(goal)
    });
    Some(Step { kind: StepKind::Goal, term, place: Place::default() })
}

/// Warns of something in the clause or directive that is being loaded.
pub(crate) fn warn(m: &Machine, summary: String) {
    let place = message::place(m, m.loading.place.file, m.loading.place.line).unwrap_or_else(|| "-g".into());
    message::print_diagnostic(m, &Diagnostic::warning(summary, &place, None), "");
}

/// Shows a message about `text`, and remembers an error for the exit status.
fn report(m: &mut Machine, diagnostic: &Diagnostic, text: &str) {
    if diagnostic.severity == Severity::Error {
        m.loading.note_fault(1);
    }
    message::print_diagnostic(m, diagnostic, text);
}
