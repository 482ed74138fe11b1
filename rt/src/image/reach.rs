//! Finds the code that a program can reach.
//!
//! Any name that code can put in a term may come to be called, with more arguments too, so whatever is named
//! counts. A goal whose name is only put together at run time is compiled then, as under `run`.

use hornlift_frontend::{Atom, ColdSort, atom};
use hornlift_wam_ir::ir::Role;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::exception::Exception;
use crate::library;
use crate::load::Step;
use crate::machine::Machine;
use crate::program::{Code, Definition, LOADERS, Predicate};
use crate::term::{Header, HeaderKind, Term, View, tag};

/// Names, each with one that the runtime calls for a program that mentions it.
const IMPLIED: &[(&str, &str)] = &[
    ("put_attr", "attr_unify_hook"),
    ("put_attrs", "attr_unify_hook"),
    ("freeze", "$and"),
    ("make_propagator", "run_propagator"),
    ("clp_value", "$fd_solution"),
    ("clp_min", "$fd_solution"),
    ("clp_max", "$fd_solution"),
    ("dif", "$dif_hook"),
    ("when", "$when"),
    ("when", "$when_hook"),
    ("$agents", "$agent_hook"),
    ("attributes", "attr_portray_hook"),
];

pub struct Reached {
    pub code: Vec<&'static Code>,
    /// Whether the program may load more source, and so redefine its predicates.
    pub loads_source: bool,
}

#[derive(Default)]
struct Search {
    defined: FxHashMap<Atom, Vec<&'static Predicate>>,
    /// How many of the runtime's predicates `defined` has been made from.
    indexed: usize,
    /// For each atom, the fewest arguments that it has been seen with, which covers the rest.
    fewest: Vec<u16>,
    pending: Vec<(Atom, u16)>,
    visited: FxHashSet<u32>,
}

/// Gives each atom and functor in a record.
pub(crate) fn names_in(words: &[u64], mut visit: impl FnMut(Atom, usize)) {
    let mut index = 0;
    while let Some(&word) = words.get(index) {
        match (word & tag::MASK, Header(word)) {
            (tag::HEADER, header) if header.kind() == HeaderKind::Functor => {
                visit(header.name(), header.arity())
            }
            (tag::HEADER, header) => index += header.size(),
            (tag::ATOM, _) if let View::Atom(name) = Term::from_word(word).view() => visit(name, 0),
            _ => {}
        }
        index += 1;
    }
}

impl Search {
    fn name(&mut self, name: Atom, arity: usize) {
        // A term too wide for the count is too wide to be a goal.
        let (index, arity) = (name.index() as usize, u16::try_from(arity).unwrap_or(u16::MAX));
        if index >= self.fewest.len() {
            self.fewest.resize(index + 1, u16::MAX);
        }
        if arity < self.fewest[index] {
            self.fewest[index] = arity;
            self.pending.push((name, arity));
        }
    }

    /// Notes what the runtime calls for a program that uses a name, and says whether that loads source.
    fn implies_loading(&mut self, m: &Machine, name: Atom) -> bool {
        let implied = IMPLIED.iter().filter(|entry| entry.0 == m.name(name));
        implied.for_each(|entry| self.name(m.intern(entry.1), 0));
        LOADERS.contains(&m.name(name))
    }

    fn scan(&mut self, words: &[u64]) {
        names_in(words, |name, arity| self.name(name, arity));
    }

    /// The predicates that a name with so many arguments may stand for.
    fn meanings(
        &mut self,
        m: &mut Machine,
        name: Atom,
        arity: usize,
    ) -> Result<Vec<&'static Predicate>, Exception> {
        let (exports, text) = (library::exports(), m.name(name));
        let namesakes = exports[exports.partition_point(|export| export.name < text)..]
            .iter()
            .take_while(|export| export.name == text);
        for export in namesakes.filter(|export| export.arity >= arity) {
            let is_replaced =
                m.runtime.find(atom::USER, name, export.arity).is_some_and(Predicate::is_defined);
            let is_imported = m.runtime.find(atom::SYSTEM, name, export.arity).is_some();
            if is_imported || !is_replaced && library::files()[export.file].autoloads {
                library::load(m, export.file)?;
            }
        }
        while let Some(predicate) = m.runtime.predicate_by_id(self.indexed as u32) {
            self.defined.entry(predicate.name).or_default().push(predicate);
            self.indexed += 1;
        }
        let candidates: Vec<_> = self.defined.get(&name).into_iter().flatten().copied().collect();
        // An import may have another name than its source.
        for source in candidates.iter().filter_map(|found| m.runtime.import_of(found)) {
            if source.name != name {
                self.name(source.name, source.arity);
            }
        }
        Ok(candidates
            .into_iter()
            .filter(|found| found.arity >= arity && found.is_defined() && found.builtin().is_none())
            .collect())
    }
}

/// Loads the libraries that the steps may need, and compiles to the IR all static code that they reach.
/// With `everything`, all of the program's own predicates count as reached.
pub fn reachable_code(m: &mut Machine, steps: &[Step], everything: bool) -> Result<Reached, Exception> {
    let (mut search, mut code) = (Search::default(), Vec::new());
    steps.iter().for_each(|step| search.scan(step.term.words()));
    for own in m.runtime.predicates().filter(|predicate| everything && !predicate.is_system()) {
        search.name(own.name, own.arity);
    }
    // Code made while loading may have assumed less than is known now.
    m.runtime.forget_all_code();
    let mut loads_source = steps.iter().any(|step| step.term.words()[0] & tag::MASK == tag::LIST);
    let mut called = Vec::new();
    loop {
        while let Some((name, arity)) = search.pending.pop() {
            loads_source |= search.implies_loading(m, name);
            called.extend(search.meanings(m, name, arity.into())?);
        }
        let Some(predicate) = called.pop() else { break };
        loads_source |= predicate.name == atom::DOT || search.implies_loading(m, predicate.name);
        if !search.visited.insert(predicate.id) || predicate.builtin().is_some() {
            continue;
        }
        if matches!(predicate.definition(), Definition::Unresolved) && !m.resolve(predicate)? {
            continue;
        }
        match predicate.definition() {
            Definition::Compiled(compiled) => {
                compiled
                    .ir
                    .names()
                    .into_iter()
                    .for_each(|functor| search.name(functor.name, functor.arity as usize));
                let constants = compiled.records.iter().zip(&compiled.ir.constants);
                constants
                    .filter(|(_, constant)| constant.role != Role::Pattern)
                    .for_each(|(record, _)| search.scan(record.words()));
                called.extend(&compiled.callees);
                code.push(compiled);
            }
            Definition::Imported(source) => called.push(source),
            Definition::Tabled(declaration) => {
                declaration.mode_predicates().for_each(|(name, arity)| search.name(name, arity));
                match declaration.worker {
                    Some(worker) => called.push(worker),
                    None => predicate.clauses.for_each(|words, _, _, _| search.scan(words)),
                }
            }
            _ => predicate.clauses.for_each(|words, _, _, _| search.scan(words)),
        }
    }
    code.cold_sort_by_key(|code| code.predicate.id);
    Ok(Reached { code, loads_source })
}
