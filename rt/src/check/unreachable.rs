//! Finds the predicates that no run of the program can come to.
//!
//! A name in any term of a reachable clause counts as a call, since the term may become a goal.

use hornlift_frontend::{Atom, Diagnostic, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{Program, clause_parts};
use super::origins::makes_up_goals;
use super::undefined::Changes;
use super::{Finding, Kind};
use crate::image::names_in;
use crate::load::survey::{Item, Role};
use crate::machine::Machine;
use crate::message;
use crate::program::{Predicate, Property};

/// The predicates that the system or a library calls by name.
const HOOKS: &[&str] = &[
    "main",
    "term_expansion",
    "goal_expansion",
    "portray",
    "message_hook",
    "message",
    "message_property",
    "exception",
    "file_search_path",
    "library_directory",
    "prolog_file_type",
    "attr_unify_hook",
    "attr_portray_hook",
    "attribute_goals",
    "project_attributes",
    "verify_attributes",
    "opt_type",
    "opt_help",
    "opt_meta",
];

/// The declarations that name a predicate without using it.
const DECLARATIONS: &[&str] =
    &["dynamic", "thread_local", "discontiguous", "meta_predicate", "module_transparent", "table", "require"];

struct Search<'p, 's> {
    program: &'p Program<'s>,
    /// The positions of each predicate's clauses.
    clauses: FxHashMap<u32, Vec<usize>>,
    /// The predicates of each name that no term has named yet.
    unnamed: FxHashMap<Atom, Vec<&'static Predicate>>,
    reached: FxHashSet<u32>,
    pending: Vec<&'static Predicate>,
    /// The positions of the items that have been reached, outside libraries.
    visited: Vec<usize>,
}

impl Search<'_, '_> {
    fn name(&mut self, name: Atom, arity: usize) {
        if let Some(namesakes) = self.unnamed.get_mut(&name) {
            self.pending.extend(namesakes.extract_if(.., |found| found.arity >= arity));
        }
    }

    fn visit(&mut self, position: usize) {
        let (program, item) = (self.program, &self.program.survey.items[position]);
        let uses = &program.uses[position];
        for call in &uses.calls {
            match call.provider {
                Some(provider) => self.pending.push(provider),
                // The call is in error, and may be meant for a namesake.
                None => self.name(call.own.name, 0),
            }
        }
        program.names(item, uses).for_each(|(name, arity)| self.name(name, arity));
        self.visited.extend((!program.survey.library_files.contains(&item.file)).then_some(position));
    }

    fn visit_declaration(&mut self, m: &Machine, item: &Item) {
        let tree = self.program.survey.tree(item);
        let is_plain = tree.callable(item.root).is_some_and(|(name, _)| DECLARATIONS.contains(&m.name(name)));
        let is_mode =
            |node| tree.callable(node).is_some_and(|(name, _)| matches!(m.name(name), "lattice" | "po"));
        let roots =
            tree.subterms(item.root).filter(|&node| if is_plain { is_mode(node) } else { node == item.root });
        for (name, _) in roots.flat_map(|root| tree.subterms(root)).filter_map(|node| tree.callable(node)) {
            self.name(name, 0);
        }
    }

    fn close(&mut self) {
        while let Some(predicate) = self.pending.pop() {
            if !self.reached.insert(predicate.id) {
                continue;
            }
            match self.clauses.remove(&predicate.id) {
                Some(positions) => positions.into_iter().for_each(|position| self.visit(position)),
                // A hook has made its clauses.
                None if !predicate.is_system() => {
                    predicate
                        .clauses
                        .for_each(|words, _, _, _| names_in(words, |name, arity| self.name(name, arity)));
                }
                None => {}
            }
        }
    }
}

/// Whether the program says where it starts. If not, any predicate outside a module may be a query.
fn has_entry(m: &Machine, program: &Program) -> bool {
    program.own_items().any(|(item, uses)| {
        let mut providers = uses.calls.iter().filter_map(|call| call.provider);
        match item.role {
            Role::Clause(owner) => {
                m.name(owner.name) == "main" && owner.arity <= 1 && owner.module == atom::USER
            }
            Role::Entry => item.module == atom::USER && providers.any(|provider| !provider.is_system()),
            Role::Directive => providers.any(|provider| m.name(provider.name) == "halt"),
            Role::Declaration => false,
        }
    })
}

pub fn findings(m: &Machine, program: &Program, changes: &Changes) -> Vec<Finding> {
    let (runtime, survey) = (m.runtime, program.survey);
    let (clauses, unnamed) = (FxHashMap::default(), FxHashMap::default());
    let mut search = Search {
        program,
        clauses,
        unnamed,
        reached: FxHashSet::default(),
        pending: Vec::new(),
        visited: Vec::new(),
    };
    for predicate in runtime.predicates().filter(|predicate| predicate.is_defined() && !predicate.is_system())
    {
        search.unnamed.entry(predicate.name).or_default().push(predicate);
    }
    let (has_entry, mut firsts) = (has_entry(m, program), Vec::new());
    for (position, item) in survey.items.iter().enumerate() {
        let Role::Clause(owner) = item.role else { continue };
        let positions = search.clauses.entry(owner.id).or_default();
        positions.push(position);
        if positions.len() > 1 {
            continue;
        }
        let is_test = survey.test_modules.contains(&owner.module);
        let is_closed = has_entry || runtime.module(owner.module, |module| module.file.is_some());
        let is_root = !is_closed
            || owner.module != item.module
            || owner.has(Property::Multifile)
            || HOOKS.contains(&m.name(owner.name))
            || is_test && m.name(owner.name).starts_with("test ")
            || survey.library_files.contains(&item.file);
        if is_root { search.pending.push(owner) } else { firsts.push((item, owner)) }
    }
    for module in runtime.module_names() {
        for (name, arity) in runtime.module(module, |module| module.exports.clone()) {
            search.pending.extend(runtime.provider(runtime.predicate(module, name, arity)));
        }
    }
    survey.conditional_names.iter().for_each(|&name| search.name(name, 0));
    for (position, item) in survey.items.iter().enumerate() {
        match item.role {
            Role::Clause(_) => {}
            Role::Declaration => search.visit_declaration(m, item),
            Role::Directive | Role::Entry => search.visit(position),
        }
    }
    search.close();

    let doubt = match () {
        () if makes_up_goals(m, program, &search.visited) => Some("it calls goals that it computes"),
        () if changes.loads_source => Some("it loads source while it runs"),
        () => None,
    };
    let finding = |(item, owner): (&Item, &Predicate)| {
        let (name, head) = (message::predicate_name(m, owner), clause_parts(survey.tree(item), item).1);
        let text = match doubt {
            Some(doubt) => format!("`{name}` may be unreachable: the program never names it, but {doubt}"),
            None => format!("unreachable predicate `{name}`"),
        };
        let help = doubt
            .is_none()
            .then(|| format!("if it is an entry point, export it or declare `:- public({name}).`"));
        let diagnostic = Diagnostic { help, ..Diagnostic::warning(text, "", program.span(item, head)) };
        let finding = program.finding(m, Kind::Unreachable, item, name, diagnostic);
        if doubt.is_some() { finding.into_note() } else { finding }
    };
    firsts.into_iter().filter(|(_, owner)| !search.reached.contains(&owner.id)).map(finding).collect()
}
