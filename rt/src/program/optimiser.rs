//! Answers the optimiser's questions about other predicates, and keeps the predicates that it derives.
//!
//! A variant belongs to its base, and is compiled again from whatever the base then means. Code that
//! copies another predicate's clauses, or relies on a variant's summary, is all dropped when that
//! changes. Such a variant is pinned: it keeps its code for the callers that are still running.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use hornlift_frontend::{Atom, Tree, atom};
use hornlift_wam_ir::fd::{Dialect, Indexical};
use hornlift_wam_ir::ir::{Domain, Modes, Signature, Summary};
use hornlift_wam_ir::{self as wam, Environment, Outline, Resolution, SourceClause};

use super::{Definition, Hazard, Predicate, Property};
use crate::machine::Machine;
use crate::term::Record;

/// The variants of one predicate together have about this many nodes at most, but it may always have one.
const VARIANT_NODES: usize = 400;
const MAX_VARIANTS: usize = 3;

/// How many variants may be waiting for the summaries of their callees. Each takes native stack.
const MAX_ANALYSIS_DEPTH: usize = 24;
/// How many variants are compiled ahead of their first call, for the sake of one that has been called.
const ANALYSIS_BUDGET: u32 = 48;

/// The state of the analysis that one machine is doing.
#[derive(Default)]
pub(crate) struct Analysis {
    /// The predicates that are being compiled, outermost first.
    open: Vec<u32>,
    budget: u32,
}

impl Analysis {
    pub(super) fn begin(&mut self, id: u32) {
        if self.open.is_empty() {
            self.budget = ANALYSIS_BUDGET;
        }
        self.open.push(id);
    }

    pub(super) fn end(&mut self) {
        self.open.pop();
    }
}

/// How hard the compiler tries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Each predicate by itself.
    O0,
    /// Also inlining, and known closures.
    O1,
    /// Also variants for the modes of calls.
    #[default]
    O2,
}

/// What has been worked out from a predicate's clauses.
#[derive(Default)]
pub(super) struct Derived {
    pub outline: Option<Option<Arc<Outline>>>,
    pub variants: Vec<&'static Predicate>,
}

pub(super) struct Oracle<'a>(pub RefCell<&'a mut Machine>);

impl Oracle<'_> {
    fn predicate(&self, id: u32) -> &'static Predicate {
        self.0.borrow().runtime.predicates[id as usize]
    }
}

impl Environment for Oracle<'_> {
    fn resolve(&self, module: Atom, name: Atom, arity: u32) -> Resolution {
        self.0.borrow().runtime.resolve(module, name, arity)
    }

    fn claim_builtin(&self, module: Atom, name: Atom, arity: u32) -> bool {
        self.0.borrow().runtime.claim_builtin(module, name, arity)
    }

    fn solver(&self, module: Atom, name: Atom) -> Option<Domain> {
        let runtime = self.0.borrow().runtime;
        let own = runtime.predicate(module, name, 1);
        let domain = match runtime.atoms.text(runtime.provider(own).filter(|found| found.is_system())?.name) {
            "clpr:{}" => Domain::Real,
            "clpq:{}" => Domain::Rational,
            "clpr_dialect:{}" | "$classic_post" => Domain::Classic,
            _ => return None,
        };
        runtime.rely_on_provider(own).map(|_| domain)
    }

    fn finite_domain(&self, module: Atom, name: Atom, arity: u32) -> Option<Dialect> {
        let runtime = self.0.borrow().runtime;
        let own = runtime.predicate(module, name, arity as usize);
        runtime.provider(own).filter(|found| found.is_system())?;
        let provider = runtime.rely_on_provider(own)?;
        match runtime.atoms.text(provider.name).strip_prefix("clpfd:") {
            Some(plain) => (plain == runtime.atoms.text(name)).then_some(Dialect::Swi),
            None => (provider.name == name && provider.builtin().is_some()).then_some(Dialect::Gnu),
        }
    }

    fn indexical(&self, code: Indexical) -> u32 {
        self.0.borrow().runtime.indexicals.intern(code).number
    }

    fn foreign(&self, function: u32) -> Option<Arc<Signature>> {
        Some(self.0.borrow().runtime.foreign.get(function)?.signature.clone())
    }

    fn needs_module(&self, module: Atom, name: Atom, arity: u32) -> bool {
        let runtime = self.0.borrow().runtime;
        let own = runtime.predicate(module, name, arity as usize);
        !runtime.arguments_to_qualify(module, runtime.provider(own).unwrap_or(own)).is_empty()
    }

    fn outline(&self, id: u32) -> Option<Arc<Outline>> {
        let predicate = self.predicate(id);
        let m = &mut **self.0.borrow_mut();
        let source = m.static_source(predicate)?;
        if let Some(known) = &source.derived.lock().outline {
            return known.clone();
        }
        let version = source.version();
        let outline = m
            .source_clauses(source)
            .map(|clauses| Arc::new(Outline::new(source.module, source.name, source.arity, clauses)));
        source.unless_changed(version, || source.derived.lock().outline = Some(outline.clone()));
        outline
    }

    fn rely_on(&self, id: u32) -> bool {
        let predicate = self.predicate(id);
        let m = &mut **self.0.borrow_mut();
        let source = m.static_source(predicate).filter(|source| m.may_rely_on(source));
        source
            .inspect(|source| [predicate, source].iter().for_each(|used| used.set(Property::Inlined)))
            .is_some()
    }

    fn variant(&self, id: u32, modes: Modes, usable: &dyn Fn(Modes) -> bool) -> Option<(u32, Modes)> {
        let (base, size) = (self.predicate(id), self.outline(id)?.size);
        let most = (VARIANT_NODES / size.max(1)).clamp(1, MAX_VARIANTS);
        let variants = &mut base.derived.lock().variants;
        // One with no modes is left from a time when the predicate was tabled, and may serve so again.
        let known = || {
            let all = variants.iter().filter_map(|variant| Some((variant.id, variant.variant_of?.1)));
            all.filter(|variant| variant.1 != Modes::default())
        };
        if let Some(same) = known().find(|variant| variant.1 == modes) {
            Some(same)
        } else if variants.len() < most {
            Some((self.0.borrow().runtime.add_variant(base, modes, variants).id, modes))
        } else {
            known()
                .filter(|variant| usable(variant.1))
                .max_by_key(|(_, modes)| (modes.fresh | modes.floats).count_ones() + 2 * modes.results())
        }
    }

    fn summary(&self, id: u32) -> Summary {
        let variant = self.predicate(id);
        let m = &mut **self.0.borrow_mut();
        let Some((base, _)) = variant.variant_of.filter(|(base, _)| m.may_rely_on(base)) else {
            return Summary::UNKNOWN;
        };
        let Analysis { open, budget } = &mut m.analysis;
        if matches!(variant.definition(), Definition::Unresolved)
            && open.len() < MAX_ANALYSIS_DEPTH
            && !open.contains(&id)
            && *budget > 0
        {
            *budget -= 1;
            m.compile_variant(variant);
        }
        base.set(Property::Inlined);
        variant.pin().map_or(Summary::UNKNOWN, |code| code.ir.summary)
    }

    /// The name is a hash of the clauses, so the same goal gives the same predicate whenever it is compiled.
    fn auxiliary(&self, module: Atom, arity: u32, clauses: &[SourceClause]) -> Atom {
        let m = &mut **self.0.borrow_mut();
        let mut hasher = DefaultHasher::new();
        for clause in clauses {
            (
                record(m, clause, atom::CALL).words(),
                clause.predicate,
                clause.file,
                clause.line,
                &clause.goal_lines,
            )
                .hash(&mut hasher);
        }
        let name = m.intern(&format!("$aux_{:016x}", hasher.finish()));
        let predicate = m.runtime.predicate(module, name, arity as usize);
        let _defining = predicate.derived.lock();
        if !predicate.is_defined() {
            for clause in clauses {
                predicate.blame.get_or_init(|| clause.predicate);
                let added = predicate.clauses.append(
                    record(m, clause, name).words(),
                    clause.file,
                    clause.line,
                    &clause.goal_lines,
                );
                debug_assert!(added.is_ok(), "an auxiliary predicate is small");
            }
            predicate.set(Property::Defined);
        }
        name
    }
}

/// The clause, with `name` for the name of its head.
fn record(m: &mut Machine, clause: &SourceClause, name: Atom) -> Record {
    m.tentatively(|m| {
        let term = m.from_tree(&clause.tree, clause.root, &mut Vec::new());
        let rule = term.matches(atom::NECK);
        let head = rule.map_or(term, |[head, _]| head).as_compound();
        let head = m.compound(name, &head.into_iter().flat_map(|head| head.args()).collect::<Vec<_>>());
        let renamed = rule.map_or(head, |[_, body]| m.compound(atom::NECK, &[head, body]));
        m.record(renamed)
    })
}

impl Machine {
    /// Whether code that is running will never be expected to see this predicate change.
    fn may_rely_on(&self, predicate: &Predicate) -> bool {
        predicate.is_system() || !self.runtime.has_hazard(Hazard::Reloading)
    }

    /// The predicate whose clauses a call runs, if those are compiled and not meant to change.
    pub(crate) fn static_source(&mut self, predicate: &'static Predicate) -> Option<&'static Predicate> {
        // Only a call may load a file that `autoload/2` has promised.
        self.runtime.provider(predicate)?;
        let source = self.visible(predicate).ok()??;
        let is_opaque = [Property::Dynamic, Property::Multifile, Property::Mutates, Property::Tabled]
            .iter()
            .any(|&kind| source.has(kind));
        (source.builtin().is_none() && !is_opaque && !source.clauses.is_table()).then_some(source)
    }

    pub(super) fn compile_variant(&mut self, variant: &'static Predicate) {
        let Some((base, modes)) = variant.variant_of else { return };
        let version = variant.version();
        let options = wam::Options { modes, own: Some(variant.id), ..self.compile_options() };
        let source = if modes == Modes::default() { Some(base) } else { self.static_source(base) };
        let source = source.inspect(|source| {
            if source.id != base.id {
                source.set(Property::Inlined);
            }
        });
        let ir = match source.and_then(|source| Some((source, self.source_clauses(source)?))) {
            Some((source, clauses)) => self.lower(source, clauses, options),
            None => self.lower(
                base,
                vec![forwarding_clause(base)],
                wam::Options { inline: false, use_modes: false, ..options },
            ),
        };
        variant.settle_first(version, super::Code::new(self, variant, version, ir));
    }
}

/// `p(X1, ...) :- p(X1, ...)`, which makes a variant of a predicate that has ceased to be static.
fn forwarding_clause(predicate: &Predicate) -> SourceClause {
    let mut tree = Tree::new();
    let args: Vec<_> = (0..predicate.arity).map(|_| tree.fresh_variable()).collect();
    let goal = tree.compound(predicate.name, &args);
    let root = tree.compound(atom::NECK, &[goal, goal]);
    SourceClause { tree, root, predicate: predicate.id, file: 0, line: 0, goal_lines: Vec::new() }
}

impl super::Runtime {
    /// Brings back a variant of an executable.
    pub(crate) fn restore_variant(&self, base: &'static Predicate, modes: Modes) -> &'static Predicate {
        self.add_variant(base, modes, &mut base.derived.lock().variants)
    }

    /// The variant with no modes, which runs the clauses of a tabled predicate.
    pub(crate) fn worker_of(&self, base: &'static Predicate) -> &'static Predicate {
        let variants = &mut base.derived.lock().variants;
        let is_worker = |variant: &&Predicate| variant.variant_of.is_some_and(|of| of.1 == Modes::default());
        let known = variants.iter().copied().find(is_worker);
        known.unwrap_or_else(|| self.add_variant(base, Modes::default(), variants))
    }

    fn add_variant(
        &self,
        base: &'static Predicate,
        modes: Modes,
        variants: &mut Vec<&'static Predicate>,
    ) -> &'static Predicate {
        let id = self.predicates.push_with(|id| Predicate::variant(id as u32, base, modes));
        variants.push(self.predicates[id]);
        self.predicates[id]
    }
}
