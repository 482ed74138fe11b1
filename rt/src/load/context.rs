//! What a program may ask about the load that is going on, and the clauses that a hook may add to it.

use std::path::Path;

use hornlift_frontend::{ReadTerm, atom};

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

pub(crate) const KEYS: [&str; 9] = [
    "module",
    "file",
    "source",
    "directory",
    "dialect",
    "term",
    "variable_names",
    "term_position",
    "reloading",
];

/// The term that is being expanded or run. It is older than any query that can ask for it, so the
/// collector does not move it.
#[derive(Clone, Copy)]
pub(super) struct Current {
    term: Term,
    variable_names: Term,
    offset: usize,
}

/// Builds a term that has been read, and makes it the current one.
pub(super) fn present(m: &mut Machine, read: &ReadTerm) -> Term {
    let mut variables = Vec::new();
    let term = m.from_tree(&read.tree, read.root, &mut variables);
    let pair = |named: hornlift_frontend::Variable| {
        m.compound(atom::EQUALS, &[m.atom(named.name), variables[named.number as usize]])
    };
    let names: Vec<Term> = read.variables().map(pair).collect();
    // A term that a hook has made has no names, and the one that it came from stays current.
    if m.loading.current.is_none() || !names.is_empty() {
        m.loading.current = Some(Current { term, variable_names: m.list(&names), offset: read.start.offset });
    }
    term
}

/// The value for one of [`KEYS`], if a file is being loaded.
pub(crate) fn value(m: &mut Machine, key: &str) -> Option<Term> {
    let path = |path: &Path| m.atom(&path.to_string_lossy());
    let (reading, current) = (m.loading.open.last(), m.loading.current);
    Some(match key {
        "module" => m.loading.module().into(),
        "file" => path(&reading?.path),
        "source" => path(&m.loading.units.last()?.file.as_ref()?.path),
        "directory" => path(reading?.path.parent()?),
        "dialect" => m.flag(m.intern("dialect"))?,
        "term" => current?.term,
        "variable_names" => current?.variable_names,
        "term_position" => {
            let (offset, line) = (current?.offset as i64, m.loading.place.line.into());
            m.structure("$stream_position", &[offset, line, 0, offset].map(Term::small))
        }
        "reloading" if m.loading.units.last()?.is_reload => atom::TRUE.into(),
        _ => return None,
    })
}

/// The file and line of the term that is being loaded.
pub(crate) fn location(m: &mut Machine) -> Option<[Term; 2]> {
    Some([value(m, "file")?, Term::small(m.loading.place.line.into())])
}

/// `compile_aux_clauses/1`: adds clauses of the file that do not come between those being read.
pub(crate) fn add_auxiliary(m: &mut Machine, clauses: Term) -> Result<(), Exception> {
    let (module, clauses) = clauses.strip_module(m.loading.module());
    for clause in clauses.expect_one_or_list()? {
        let clause = super::grammar::translate_rule(m, clause)?;
        if let Some([directive]) = clause.matches(atom::NECK) {
            m.solve_once_in(module, directive)?;
            continue;
        }
        let predicate = crate::database::load_clause(m, module, clause, m.loading.place.clone())?;
        m.runtime
            .sources
            .definitions
            .lock()
            .entry(predicate.id)
            .or_insert((m.loading.place.file, m.loading.place.line));
        crate::image::names_in(m.record(clause).words(), |name, _| m.runtime.observe_name(name));
        if let Some(unit) = m.loading.units.last_mut() {
            unit.contents.predicates.insert(predicate.id);
        }
    }
    Ok(())
}
