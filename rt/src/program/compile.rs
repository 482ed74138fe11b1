//! Works out what a predicate means when it is first called, and forgets that when it changes.

use std::cell::RefCell;
use std::sync::atomic::Ordering;

use hornlift_frontend::{Atom, Dialect, Node, Tree, atom};
use hornlift_wam_ir::{self as wam, Resolution};

use super::optimiser::Oracle;
use super::{Code, Definition, Level, Predicate, Property, Runtime};
use crate::builtins::BuiltinCode;
use crate::database::Source;
use crate::exception::Exception;
use crate::machine::Machine;

/// Something that most programs never do, and that code is compiled without until one may.
#[derive(Clone, Copy, Debug)]
pub enum Hazard {
    /// Unification with the occurs check.
    OccursCheck,
    /// Destructive assignment, which must not meet a shared ground term.
    Mutation,
    /// Attributed variables, whose goals must run before any test or cut.
    Coroutines,
    /// A rule that loads source, after which the rest of the rule must see new definitions.
    Reloading,
    /// Float arithmetic. Code compiled without this is only slower for it.
    Floats,
    /// Starting the tracer. This bears on how goals are started, and not on their code.
    Tracing,
}

/// The atoms that a program must mention to bring a hazard about.
const HAZARD_NAMES: &[(&str, Hazard)] = &[
    ("occurs_check", Hazard::OccursCheck),
    ("put_attr", Hazard::Coroutines),
    ("put_attrs", Hazard::Coroutines),
    ("freeze", Hazard::Coroutines),
    ("when", Hazard::Coroutines),
    ("dif", Hazard::Coroutines),
    ("clpr", Hazard::Coroutines),
    ("clpq", Hazard::Coroutines),
    ("clpfd", Hazard::Coroutines),
    ("clp_constraint", Hazard::Coroutines),
    // What `:- agent(...)` expands to.
    ("$agent_commit", Hazard::Coroutines),
    // These call `dif/2`.
    ("reif", Hazard::Coroutines),
    ("if_", Hazard::Coroutines),
    ("cond_t", Hazard::Coroutines),
    ("tfilter", Hazard::Coroutines),
    ("tpartition", Hazard::Coroutines),
    ("memberd_t", Hazard::Coroutines),
    ("tmember", Hazard::Coroutines),
    ("tmember_t", Hazard::Coroutines),
    ("setarg", Hazard::Mutation),
    ("nb_setarg", Hazard::Mutation),
    ("nb_linkarg", Hazard::Mutation),
];

/// The built-ins by which a running program may replace a static predicate.
pub(crate) const LOADERS: [&str; 5] = ["consult", "reconsult", "ensure_loaded", "load_files", "use_module"];

impl Runtime {
    pub fn has_hazard(&self, hazard: Hazard) -> bool {
        self.hazards.load(Ordering::Acquire) & 1 << hazard as u32 != 0
    }

    pub(crate) fn hazard_bits(&self) -> u32 {
        self.hazards.load(Ordering::Acquire)
    }

    pub(crate) fn restore_hazards(&self, bits: u32) {
        self.hazards.store(bits, Ordering::Release);
    }

    /// Has everything compiled again, with care for `hazard`.
    pub fn raise_hazard(&self, hazard: Hazard) {
        if self.hazards.fetch_or(1 << hazard as u32, Ordering::AcqRel) & 1 << hazard as u32 == 0 {
            self.forget_all_code();
        }
    }

    pub(crate) fn forget_all_code(&self) {
        self.predicates().filter(|predicate| predicate.builtin().is_none()).for_each(Predicate::invalidate);
    }

    /// Raises the hazards that a user's rule or directive mentions, before it can start to run.
    pub fn observe(&self, tree: &Tree) {
        if crate::debugger::calls_tracer(&self.atoms, tree, |_, _| true) {
            self.hazards.fetch_or(1 << Hazard::Tracing as u32, Ordering::AcqRel);
        }
        let is_rule = matches!(tree.nodes().last(), Some(Node::Compound { name: atom::NECK, arity: 2, .. }));
        for node in tree.nodes() {
            if let Node::Atom(name) | Node::Compound { name, .. } = *node {
                self.observe_name(name);
                if is_rule && LOADERS.contains(&self.atoms.text(name)) {
                    self.raise_hazard(Hazard::Reloading);
                }
            }
            if let Node::Float(_) | Node::Compound { name: atom::FLOAT | atom::SQRT, .. } = *node {
                self.expect_floats();
            }
            // GNU Prolog sorts in place with these.
            if let Node::Compound { name, arity: 1, .. } = *node
                && matches!(self.atoms.text(name), "sort" | "msort" | "keysort")
            {
                self.raise_hazard(Hazard::Mutation);
            }
        }
    }

    /// Raises [`Hazard::Floats`], for which no code need be compiled again.
    pub(crate) fn expect_floats(&self) {
        self.hazards.fetch_or(1 << Hazard::Floats as u32, Ordering::AcqRel);
    }

    /// As [`Runtime::observe`], for one atom or functor.
    pub fn observe_name(&self, name: Atom) {
        let text = self.atoms.text(name);
        if let Some((_, hazard)) = HAZARD_NAMES.iter().find(|entry| entry.0 == text) {
            self.raise_hazard(*hazard);
        } else if (text.starts_with("fd_") || text.starts_with('#'))
            && crate::builtins::gnu_fd::declares(text)
        {
            self.raise_hazard(Hazard::Coroutines);
        }
    }

    /// To be called after a predicate's clauses or its `Defined` or `Dynamic` property change.
    #[inline]
    pub fn changed(&self, predicate: &Predicate) {
        if predicate.has(Property::Inlined) && !predicate.is_system() {
            predicate.clear(Property::Inlined);
            self.forget_program_code();
        }
        predicate.invalidate();
        if predicate.has(Property::Shared) {
            self.forget_imports_of(predicate);
        }
    }
}

impl Machine {
    /// The predicate that a call of `predicate` runs: itself, an import or an inherited one, which
    /// is loaded if it is in a library. `None` if there is none.
    pub fn visible(
        &mut self,
        predicate: &'static Predicate,
    ) -> Result<Option<&'static Predicate>, Exception> {
        if predicate.is_defined() && !predicate.is_system() {
            return Ok(Some(predicate));
        }
        let mut found = self.runtime.provider(predicate);
        if found.is_none() && crate::load::keep_promise(self, predicate)? {
            found = self.runtime.provider(predicate);
        }
        // A library predicate that is defined may yet lack clauses that another thread is loading.
        if let Some(found) = found.filter(|found| found.is_system() && found.builtin().is_none()) {
            crate::library::autoload(self, found.name, found.arity)?;
        }
        Ok(found.filter(|found| found.is_defined()))
    }

    /// Whether the code of a module has the meaning that SWI-Prolog gives it.
    pub(crate) fn is_swi(&self, module: Atom) -> bool {
        module != atom::SYSTEM
            && (self.flags.dialect == Dialect::Swi || self.runtime.module(module, |module| module.is_swi))
    }

    /// As [`Machine::resolve`], for a predicate that is being called now.
    pub fn resolve_or_supply(&mut self, predicate: &'static Predicate) -> Result<bool, Exception> {
        Ok(self.resolve(predicate)? || crate::load::supply(self, predicate)? && self.resolve(predicate)?)
    }

    /// Gives an unresolved predicate its definition. `false` if it has none.
    pub fn resolve(&mut self, predicate: &'static Predicate) -> Result<bool, Exception> {
        if predicate.variant_of.is_some() {
            self.compile_variant(predicate);
            return Ok(true);
        }
        let version = predicate.version();
        match self.visible(predicate)? {
            None => return Ok(false),
            Some(mut other) if other.id != predicate.id => {
                let runtime = self.runtime;
                runtime.lineage(predicate.module).skip(1).take_while(|&base| base != other.module).for_each(
                    |base| {
                        runtime.predicate(base, predicate.name, predicate.arity).set(Property::Shared);
                    },
                );
                if (other.name, other.arity) == (atom::ARG, 3) && self.is_swi(predicate.module) {
                    other = runtime.predicate(atom::SYSTEM, self.intern("$arg_nondet"), 3);
                }
                other.set(Property::Called);
                if !predicate.has(Property::Meta) {
                    predicate.set_meta_arguments(runtime.arguments_to_qualify(predicate.module, other));
                }
                predicate.settle(version, Definition::Imported(other), None)
            }
            Some(_) if predicate.has(Property::Tabled) => {
                predicate.clauses.forget_code();
                let declaration = crate::tabling::Declaration::of(self.runtime, predicate);
                predicate.settle(version, Definition::Tabled(declaration), None);
            }
            Some(_) if predicate.has(Property::Dynamic) || predicate.clauses.is_table() => {
                predicate.clauses.forget_code();
                predicate.settle(version, Definition::Stored, None);
            }
            Some(_) => self.compile(predicate),
        }
        Ok(true)
    }

    /// Compiles the clauses that a predicate has now. Calls use the result until it changes.
    pub fn compile(&mut self, predicate: &'static Predicate) {
        let version = predicate.version();
        let options = wam::Options {
            own: Some(predicate.id).filter(|_| !predicate.has(Property::Dynamic)),
            ..self.compile_options()
        };
        let Some(clauses) = self.source_clauses(predicate) else {
            return predicate.settle(version, Definition::Stored, None);
        };
        let share_ground_terms = options.share_ground_terms && !predicate.has(Property::Mutates);
        let ir = self.lower(predicate, clauses, wam::Options { share_ground_terms, ..options });
        predicate.settle(version, Definition::Compiled(Code::new(self, predicate, version, ir)), None);
    }

    /// Compiles one clause of a stored predicate, as a nameless predicate with one more argument:
    /// the level that the clause's cuts go back to.
    pub fn compile_clause(&mut self, owner: &'static Predicate, clause: Source) -> &'static Predicate {
        let predicate =
            owner.kept.keep(Predicate::undefined(owner.id, owner.module, owner.name, owner.arity + 1));
        let options = wam::Options { takes_level: true, ..self.compile_options() };
        let clause = self.source_clause(owner, &clause);
        let ir = self.lower(owner, vec![clause], options);
        predicate.settle(0, Definition::Compiled(Code::new(self, predicate, 0, ir)), None);
        predicate
    }

    pub(super) fn compile_options(&self) -> wam::Options {
        let level = *self.runtime.level.get_or_init(Level::default);
        wam::Options {
            occurs_check: self.runtime.has_hazard(Hazard::OccursCheck),
            coroutines: self.runtime.has_hazard(Hazard::Coroutines),
            share_ground_terms: !self.runtime.has_hazard(Hazard::Mutation),
            floats: self.runtime.has_hazard(Hazard::Floats),
            inline: level >= Level::O1,
            use_modes: level >= Level::O2,
            modes: Default::default(),
            own: None,
            takes_level: false,
        }
    }

    /// `None` if one of them cannot be compiled.
    pub(super) fn source_clauses(&mut self, predicate: &Predicate) -> Option<Vec<wam::SourceClause>> {
        let sources = predicate.clauses.sources();
        sources
            .iter()
            .map(|source| (!source.tangled).then(|| self.source_clause(predicate, source)))
            .collect()
    }

    fn source_clause(&mut self, predicate: &Predicate, source: &Source) -> wam::SourceClause {
        let mut tree = Tree::new();
        let root = self.tentatively(|m| m.instantiate(source.clause.words()).to_tree(&mut tree).0);
        let (file, line, goal_lines) = (source.file, source.line, source.goal_lines.to_vec());
        let mut clause =
            wam::SourceClause { tree, root, predicate: predicate.blamed(), file, line, goal_lines };
        crate::modules::rewrite_clause(self.runtime, predicate, self.is_swi(predicate.module), &mut clause);
        clause
    }

    /// The optimiser may load a library, which runs queries, so the argument registers are kept.
    pub(super) fn lower(
        &mut self,
        predicate: &Predicate,
        clauses: Vec<wam::SourceClause>,
        options: wam::Options,
    ) -> wam::ir::Procedure {
        let (module, name, arity) = (predicate.module, predicate.name, predicate.arity);
        self.analysis.begin(options.own.unwrap_or(predicate.id));
        let ir = self.keeping_arguments(arity + 1, |m| {
            wam::compile(module, name, arity as u32, clauses, &Oracle(RefCell::new(m)), options)
        });
        self.analysis.end();
        ir
    }
}

impl Runtime {
    /// See [`wam::Environment`].
    pub(super) fn resolve(&self, module: Atom, name: Atom, arity: u32) -> Resolution {
        let own = self.predicate(module, name, arity as usize);
        if own.is_defined() && own.builtin().is_none() {
            return Resolution::Procedure { id: own.id, may_raise: false };
        }
        let (may_raise, provider) = (module != atom::SYSTEM, self.provider(own));
        match provider.map(|provider| (provider.id, provider.builtin().map(|builtin| builtin.code))) {
            Some((id, Some(BuiltinCode::Det(_)))) => {
                self.rely_on_provider(own);
                Resolution::Builtin { id }
            }
            Some((id, None)) => {
                let is_library = self.rely_on_provider(own).is_none_or(Predicate::is_system);
                Resolution::Procedure { id, may_raise: may_raise && is_library }
            }
            // Any other built-in learns its caller's module from the predicate that it is called by.
            _ => Resolution::Procedure { id: own.id, may_raise },
        }
    }

    pub(super) fn claim_builtin(&self, module: Atom, name: Atom, arity: u32) -> bool {
        let own = self.predicate(module, name, arity as usize);
        own.is_system() || self.rely_on_provider(own).is_some_and(Predicate::is_system)
    }
}
