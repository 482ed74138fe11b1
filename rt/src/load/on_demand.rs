//! Supplies what SWI-Prolog's programs call without defining or importing it: the hooks that
//! `user` starts with, and the predicates that the `INDEX.pl` of a library directory lists.

use std::fs;

use hornlift_frontend::{Atom, Node, Operators, ReadOptions, atom, parse_term};

use super::file::{self, Reload, SourceFile};
use super::import::Importer;
use super::search;
use crate::database;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::program::{Predicate, Property};

/// A call of one of these fails until the program gives it clauses.
const HOOKS: &[(&str, usize)] = &[
    ("term_expansion", 2),
    ("term_expansion", 4),
    ("goal_expansion", 2),
    ("goal_expansion", 4),
    ("file_search_path", 2),
    ("library_directory", 1),
    ("message_hook", 3),
    ("exception", 3),
    ("portray", 1),
];

/// Tries to give an undefined predicate a meaning, and says whether it has.
pub(crate) fn supply(m: &mut Machine, wanted: &'static Predicate) -> Result<bool, Exception> {
    if !m.is_swi(wanted.module) || wanted.has(Property::Import) {
        return Ok(false);
    }
    if HOOKS.contains(&(m.name(wanted.name), wanted.arity)) {
        let hook = m.lookup(atom::USER, wanted.name, wanted.arity)?;
        database::declare_dynamic(m, hook)?;
        hook.set(Property::Multifile);
        return Ok(true);
    }
    let Some(file) = indexed_file(m, wanted.name, wanted.arity)? else { return Ok(false) };
    let indicator = m.indicator(wanted.name, wanted.arity);
    let importer = Importer { selection: Some(m.list(&[indicator])), ..Importer::of_all(wanted.module) };
    file::load_and_import(m, file, Reload::IfNew, importer).map(|()| true)
}

/// The file of the first fact `index(Name, Arity, Module, File)` that fits.
fn indexed_file(m: &mut Machine, name: Atom, arity: usize) -> Result<Option<SourceFile>, Exception> {
    let index = m.atom("INDEX.pl");
    let specification = m.structure("library", &[index]);
    for path in search::candidates(m, specification)? {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let (atoms, operators) = (&m.runtime.atoms, Operators::standard(&m.runtime.atoms));
        let mut lines = text.lines().filter(|line| line.starts_with("index(") && line.contains(m.name(name)));
        let found = lines.find_map(|line| {
            let read = parse_term(line, atoms, &operators, &ReadOptions::default()).ok()?;
            let &[listed, count, _, file] = read.tree.args(read.root) else { return None };
            let fits = *read.tree.node(listed) == Node::Atom(name)
                && *read.tree.node(count) == Node::Int(arity as i64);
            search::find(m, &path.with_file_name(m.name(read.tree.callable(file).filter(|_| fits)?.0)))
        });
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}
