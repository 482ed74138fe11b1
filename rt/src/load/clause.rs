//! Adds a file's clauses to their predicates, and takes them away when it is loaded again.

use hornlift_frontend::{Diagnostic, Dialect, NodeId, ReadTerm, atom};
use hornlift_wam_ir::body_goals;

use super::file::Contents;
use super::text::{Text, term_of};
use super::{deferral, import, survey};
use crate::database::{self, Parts, Place};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::message;
use crate::program::{Predicate, Property};

pub(super) fn take(
    text: &Text,
    m: &mut Machine,
    read: &ReadTerm,
    root: NodeId,
) -> Result<&'static Predicate, Exception> {
    let mut place = text.place(read);
    let (mut head, module) = (root, m.loading.module());
    if let Some((atom::NECK, &[left, body])) = read.tree.callable(root) {
        head = left;
        m.runtime.observe(&read.tree);
        place.goal_lines = goal_lines(read, body);
        if let Some(deferral) = &mut m.loading.deferral {
            deferral.calls.note_goal(m.runtime, module, read, body, text.number);
        }
    }
    let clause = term_of(m, read, root);
    let clause = super::testing::take_clause(m, clause)?;
    let parts = Parts::of(clause, module);
    let mut predicate = database::predicate_of(m, parts.module, parts.head)?;
    if predicate.module != parts.module
        && !predicate.has(Property::Dynamic)
        && !predicate.has(Property::Multifile)
    {
        let own = m.lookup(parts.module, parts.head.expect_callable()?.0, predicate.arity)?;
        text.report(
            m,
            Diagnostic::warning(import::overriding(m, own, predicate), &text.name, read.span(head)),
        );
        m.runtime.set_import(own, None);
        predicate = own;
    }
    let current = m.loading.units.last().and_then(|unit| unit.current);
    if current.is_none_or(|current| current.id != predicate.id)
        && let Some((message, help)) = begin_run(m, predicate, &place)?
    {
        text.report(m, Diagnostic::warning(message, &text.name, read.span(head)).with_help(help));
    }
    deferral::add_clause(m, module, predicate, clause, place)?;
    survey::note(m, survey::Role::Clause(predicate), module, read, root, text.number);
    Ok(predicate)
}

fn goal_lines(read: &ReadTerm, body: NodeId) -> Box<[u32]> {
    let mut lines: Vec<u32> =
        body_goals(&read.tree, body).iter().map(|&goal| read.span(goal).start.line).collect();
    while lines.pop_if(|line| *line == read.start.line).is_some() {}
    lines.into()
}

/// Whether any file may add to a predicate without declaring it.
fn is_hook(m: &Machine, predicate: &Predicate) -> bool {
    matches!(predicate.module, atom::USER | atom::SYSTEM)
        && matches!(
            (m.name(predicate.name), predicate.arity),
            ("term_expansion" | "goal_expansion", 2 | 4)
                | ("file_search_path", 2)
                | ("library_directory" | "portray", 1)
                | ("message_hook", 3)
        )
}

/// Prepares for a run of clauses of one predicate. Gives a warning and its help, if one is due.
pub(super) fn begin_run(
    m: &mut Machine,
    predicate: &'static Predicate,
    place: &Place,
) -> Result<Option<(String, String)>, Exception> {
    let runtime = m.runtime;
    let is_known =
        m.loading.units.last().is_some_and(|unit| unit.contents.predicates.contains(&predicate.id));
    if is_hook(m, predicate) && !predicate.has(Property::Multifile) {
        database::declare_dynamic(m, predicate)?;
        predicate.set(Property::Multifile);
    }
    if predicate.is_system() && !predicate.has(Property::Multifile) && !predicate.has(Property::Dynamic) {
        return Err(database::static_procedure(m, predicate));
    }
    if is_known {
        super::foreign::refuse_clause(m, predicate)?;
    } else {
        database::check_definable(m, predicate)?;
    }
    if m.flags.dialect == Dialect::Swi && predicate.module == m.loading.module() {
        runtime.change_module(predicate.module, |module| module.is_swi = true);
    }
    let Some(unit) = m.loading.units.last_mut() else { return Ok(None) };
    unit.current = Some(predicate);
    unit.contents.predicates.insert(predicate.id);
    if predicate.has(Property::Dynamic) || predicate.has(Property::Multifile) {
        return Ok(None);
    }
    if is_known {
        if predicate.has(Property::Discontiguous)
            || unit.allows_scattering
            || !unit.scattered.insert(predicate.id)
        {
            return Ok(None);
        }
        let name = message::indicator(m, predicate.name, predicate.arity);
        let help = format!("if that is meant, declare `:- discontiguous({name}).`");
        return Ok(Some((format!("the clauses of `{name}` are not together"), help)));
    }

    let earlier = runtime.sources.definitions.lock().insert(predicate.id, (place.file, place.line));
    if predicate.is_defined() {
        if !predicate.clauses.is_empty() {
            runtime.table_changes.note_redefinition();
        }
        predicate.clauses.clear();
        runtime.changed(predicate);
    }
    Ok(earlier.map(|(file, line)| {
        let (name, earlier) =
            (message::indicator(m, predicate.name, predicate.arity), message::place(m, file, line));
        let help = format!("to keep both, declare `:- multifile({name}).` in both files");
        (format!("this replaces the definition of `{name}` at {}", earlier.unwrap_or_default()), help)
    }))
}

/// Removes the clauses that came from a file. Those of other files, and asserted ones, stay.
pub(super) fn unload(m: &Machine, contents: &Contents) {
    let runtime = m.runtime;
    runtime.table_changes.note_redefinition();
    for predicate in contents.predicates.iter().filter_map(|&id| runtime.predicate_by_id(id)) {
        if predicate.has(Property::Dynamic) || predicate.has(Property::Multifile) {
            predicate.clauses.remove_where(|file, _| contents.files.contains(&file));
            runtime.changed(predicate);
            continue;
        }
        let mut definitions = runtime.sources.definitions.lock();
        if definitions.get(&predicate.id).is_some_and(|(file, _)| contents.files.contains(file)) {
            definitions.remove(&predicate.id);
            predicate.clauses.clear();
            [Property::Defined, Property::Tabled, Property::Incremental]
                .into_iter()
                .for_each(|property| predicate.clear(property));
            runtime.changed(predicate);
        }
    }
}
