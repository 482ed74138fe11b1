//! Directives (ISO 7.4.2): those that only the loader knows, and when the others run.

use hornlift_frontend::{Atom, NodeId, ReadTerm, atom};

use super::step::{self, Step, StepKind, When};
use super::survey::{self, Role};
use super::text::{Text, term_of};
use super::{deferral, file, import};
use crate::database::Place;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

/// When a directive acts, if the program is loaded for an executable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Timing {
    /// While building. The executable holds the result.
    Build,
    /// While building, as it bears on reading or on hooks, and again at start-up.
    Both,
    StartUp,
}

fn timing(m: &Machine, goal: Term) -> Timing {
    match goal.strip_module(atom::USER).1.functor().map(|(name, arity)| (m.name(name), arity)) {
        Some(
            ("op" | "create_prolog_flag", 3)
            | ("set_prolog_flag" | "char_conversion", 2)
            | ("expects_dialect", 1),
        ) => Timing::Both,
        Some(("nb_setval" | "set_flag", 2)) => Timing::Both,
        Some(
            ("dynamic" | "thread_local" | "discontiguous" | "multifile" | "ensure_loaded" | "consult", 1)
            | ("meta_predicate" | "module_transparent" | "export" | "import" | "set_module", 1)
            | ("use_module" | "autoload" | "reexport" | "load_files" | "initialization", 1 | 2)
            | ("$set_source_module", 1 | 2)
            | ("begin_tests" | "end_tests", 1 | 2)
            | ("add_import_module", 3)
            | (".", 2),
        ) => Timing::Build,
        Some((name @ ("table" | "untable"), 1) | (name @ "dynamic", 2) | (name @ "foreign", 1 | 2))
            if !is_redefined(m, goal, name) =>
        {
            Timing::Build
        }
        _ => Timing::StartUp,
    }
}

/// Whether the program has a predicate of its own for a goal of this name.
fn is_redefined(m: &Machine, goal: Term, name: &str) -> bool {
    let (module, goal) = goal.strip_module(m.loading.module());
    let own = m.runtime.predicate(module, m.intern(name), goal.functor().map_or(0, |(_, arity)| arity));
    m.runtime.provider(own).is_some_and(|found| !found.is_system())
}

pub(super) fn take(text: &mut Text, m: &mut Machine, read: &ReadTerm, node: NodeId) -> Result<(), Exception> {
    m.runtime.observe(&read.tree);
    let (goal, place) = (term_of(m, read, node), text.place(read));
    let module = m.loading.module();
    if take_own(text, m, goal)? {
        if let Some(deferral) = &mut m.loading.deferral {
            deferral.calls.note_initialization(m.runtime, module, read, node, text.number);
        }
        match goal.functor().map(|(name, _)| m.name(name)) {
            Some("initialization") => survey::note(m, Role::Entry, module, read, node, text.number),
            Some("public" | "require") => survey::note(m, Role::Declaration, module, read, node, text.number),
            _ => {}
        }
        return Ok(());
    }
    let (parts, goal) = (conjuncts(goal), m.qualify_outside_user(module, goal));
    let Some(deferral) = &mut m.loading.deferral else {
        return step::run_goal(m, StepKind::Directive, goal, &place);
    };
    deferral.calls.note_goal(m.runtime, module, read, node, text.number);

    if parts.iter().any(|&part| timing(m, part) == Timing::StartUp) {
        if m.loading.survey.is_some() {
            survey::note(m, Role::Directive, module, read, node, text.number);
            // What it declares before its first other goal may bear on the rest of the text.
            for &part in
                parts.iter().take_while(|&&part| timing(m, part) != Timing::StartUp).collect::<Vec<_>>()
            {
                let part = m.qualify_outside_user(module, part);
                declare(m, part, &place)?;
            }
            return survey::prepare(m, goal);
        }
        if deferral::is_preparation(m, goal) {
            return step::run_goal(m, StepKind::Directive, goal, &place);
        }
        let goal = answer_questions(m, module, &parts)?.unwrap_or(goal);
        let step = Step { kind: StepKind::Directive, term: m.record(goal), place };
        return step::run_or_defer(m, step);
    }
    survey::note(m, Role::Declaration, module, read, node, text.number);
    parts.into_iter().try_for_each(|part| {
        let part = m.qualify_outside_user(module, part);
        declare(m, part, &place)
    })
}

/// The directive without its questions about the load, which an executable could not answer.
fn answer_questions(m: &mut Machine, module: Atom, parts: &[Term]) -> Result<Option<Term>, Exception> {
    let mut others = Vec::new();
    for &part in parts {
        let is_question = part.matches::<2>(m.intern("source_location")).is_some()
            || part.matches(m.intern("prolog_load_context")).is_some_and(|[key, _]| !key.is_var());
        if !is_question || !m.solve_once(part)? {
            others.push(part);
        }
    }
    Ok((others.len() < parts.len()).then(|| {
        let goal = m.nested(atom::COMMA, &others);
        m.qualify_outside_user(module, goal.unwrap_or(atom::TRUE.into()))
    }))
}

fn declare(m: &mut Machine, goal: Term, place: &Place) -> Result<(), Exception> {
    if timing(m, goal) == Timing::Both {
        deferral::keeping_setting(m, goal, |m| step::run_goal(m, StepKind::Directive, goal, place))
    } else {
        step::run_goal(m, StepKind::Directive, goal, place)
    }
}

fn conjuncts(goal: Term) -> Vec<Term> {
    let (mut parts, mut pending) = (Vec::new(), vec![goal]);
    while let Some(goal) = pending.pop() {
        match goal.matches(atom::COMMA) {
            Some([left, right]) => pending.extend([right, left]),
            None => parts.push(goal),
        }
    }
    parts
}

/// Acts on a directive that is no call of a predicate, and says whether it is one.
fn take_own(text: &mut Text, m: &mut Machine, goal: Term) -> Result<bool, Exception> {
    let Some(goal) = goal.as_compound() else { return Ok(false) };
    let module = m.loading.module();
    match (m.name(goal.name), goal.arity) {
        ("initialization", 1) => step::initialization(m, module, goal.arg(0), When::AfterLoad)?,
        ("initialization", 2) => step::initialization(m, module, goal.arg(0), When::of(m, goal.arg(1))?)?,
        ("include", 1) => file::include(m, goal.arg(0))?,
        ("encoding", 1) => text.declare_encoding(m, goal.arg(0))?,
        ("style_check", 1) => style_check(m, goal.arg(0))?,
        ("module", 2 | 3) => import::declare_module(m, goal.arg(0), goal.arg(1))?,
        // Hints to other compilers. A program may also have a predicate of such a name.
        ("mode" | "public" | "ensure_linked" | "det" | "noprofile" | "volatile" | "require", 1)
        | (
            "non_terminal"
            | "$hide"
            | "$clausable"
            | "$iso"
            | "redefine_system_predicate"
            | "quasi_quotation_syntax",
            1,
        )
        | ("license", 1..=3)
        | ("predicate_options", 3) => {
            let own = m.lookup(module, goal.name, goal.arity)?;
            return Ok(m.runtime.provider(own).is_none_or(|found| found.is_system()));
        }
        _ => return Ok(false),
    }
    Ok(true)
}

fn style_check(m: &mut Machine, style: Term) -> Result<(), Exception> {
    let (allowed, name) = match (style.matches(atom::MINUS), style.matches(atom::PLUS)) {
        (Some([name]), _) => (true, name),
        (_, Some([name])) => (false, name),
        _ if style.is_var() => return Err(Exception::instantiation()),
        _ => return Err(Exception::domain("style_check", style)),
    };
    match (m.name(name.expect_atom()?), m.loading.units.last_mut()) {
        ("singleton", Some(unit)) => unit.allows_singletons = allowed,
        ("discontiguous", Some(unit)) => unit.allows_scattering = allowed,
        _ => {}
    }
    Ok(())
}
