//! The loader's part in unit tests: inside a unit, it hands each test to `library/plunit.pl`.
//! It also runs a program for `hornlift test`.

use std::path::PathBuf;

use hornlift_frontend::{Atom, atom};

use super::step::{self, StepKind};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::message;
use crate::term::Term;

fn open_unit(m: &Machine) -> Option<Atom> {
    let module = m.loading.source_module?;
    m.loading.test_modules.contains(&module).then_some(module)
}

/// Makes `module` a unit inside the module that is being loaded, and loads into it from here on.
pub(crate) fn enter_unit(m: &mut Machine, module: Atom) -> Result<Atom, Exception> {
    let outer = m.loading.module();
    if m.loading.open.is_empty() || !m.runtime.set_base(module, outer) {
        let error = Exception::permission("begin", "unit_test", module.into());
        return Err(error.with_detail("a unit begins in a file that is being loaded, and not inside itself"));
    }
    m.loading.test_modules.push(module);
    m.loading.source_module = Some(module);
    Ok(outer)
}

/// The clause to load in the place of `clause`, which is another only for a test.
pub(super) fn take_clause(m: &mut Machine, clause: Term) -> Result<Term, Exception> {
    let Some(module) = open_unit(m) else { return Ok(clause) };
    let head = clause.matches(atom::NECK).map_or(clause, |[head, _]| head);
    if !matches!(head.functor(), Some((name, 1 | 2)) if m.name(name) == "test") {
        return Ok(clause);
    }
    let replacement = m.variable();
    let goal = m.structure("$test_clause", &[module.into(), clause, replacement]);
    Ok(if m.solve_once_in(atom::SYSTEM, goal)? { replacement.deref() } else { clause })
}

/// Counts a clause that has a syntax error as a test, if it starts like one. `from` is where the
/// reader began in `text`.
pub(super) fn take_unreadable(m: &mut Machine, text: &str, from: usize) -> Result<(), Exception> {
    let Some(module) = open_unit(m) else { return Ok(()) };
    let clause = skip_layout(text.get(from..).unwrap_or_default());
    let Some(arguments) = clause.strip_prefix("test(") else { return Ok(()) };
    let name = arguments.split([',', ')', '(', '\n']).next().unwrap_or_default().trim().trim_matches('\'');
    let line = 1 + text[..text.len() - clause.len()].matches('\n').count();
    m.tentatively(|m| {
        let args = [module.into(), m.atom(name), Term::small(line as i64)];
        let goal = m.structure("$test_unreadable", &args);
        m.solve_once_in(atom::SYSTEM, goal).map(drop)
    })
}

fn skip_layout(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.as_bytes() {
            [b'%', ..] => "\n",
            [b'/', b'*', ..] => "*/",
            _ => return text,
        };
        text = text[1..].split_once(end).map_or("", |(_, rest)| rest);
    }
}

/// Loads the files, runs the `-g` goals and then all tests, each for at most `seconds` unless that
/// is 0. The status is 1 if a test has failed or the program has a fault, and else 0.
pub fn run_tests(m: &mut Machine, files: &[PathBuf], goals: &[String], seconds: f64) -> i32 {
    let loaded = super::load_program(m, files, goals).and_then(|steps| {
        // The program's main goal is not for testing.
        steps.iter().filter(|step| step.kind != StepKind::Main).try_for_each(|step| step::run_step(m, step))
    });
    if loaded.is_err() {
        message::print_error(m, "no test was run, as the program ended first");
        m.loading.note_fault(1);
    }
    let ending = loaded.and_then(|()| {
        let args = [m.float(seconds), Term::small(0)];
        let goal = m.structure("$run_all_tests", &args);
        if m.solve_once_in(atom::SYSTEM, goal)? { Ok(()) } else { Err(Exception::halt(1)) }
    });
    step::exit_status(m, ending).clamp(0, 1)
}
