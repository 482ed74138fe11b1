//! What all machines share: atoms, predicates and their code.

mod code;
mod compile;
mod kept;
mod label;
mod optimiser;
mod predicate;
mod tiering;

use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;

use hornlift_frontend::{Atom, Atoms, Operators, atom};
use parking_lot::RwLock;
use rustc_hash::FxHashMap;

pub use code::Code;
pub(crate) use compile::Hazard;
pub(crate) use compile::LOADERS;
pub(crate) use kept::Kept;
pub(crate) use label::Resume;
pub use label::{Label, Site};
pub(crate) use optimiser::Analysis;
pub use optimiser::Level;
pub use predicate::{Definition, Predicate, Property};
pub use tiering::{EngineChoice, NativeCode, NativeCompiler};

use crate::builtins;
use crate::io::{Conversions, Streams};

/// One Prolog system. Generated code points into it, so it lives until [`Runtime::free`], if not for ever.
pub struct Runtime {
    pub atoms: Atoms,
    pub operators: RwLock<Operators>,
    pub sources: crate::load::Sources,
    pub halt_goals: crate::load::halting::HaltGoals,
    pub modules: crate::modules::Modules,
    pub conversions: Conversions,
    pub streams: Streams,
    pub threads: crate::threads::Threads,
    pub boards: crate::blackboard::Boards,
    pub solvers: crate::solvers::Registry,
    pub host: crate::host::Host,
    pub computations: crate::rose::Computations,
    pub system: crate::os::System,
    pub library: crate::library::Library,
    pub indexicals: crate::fd::indexical::Indexicals,
    pub foreign: crate::foreign::Foreign,
    pub table_changes: crate::tabling::Changes,
    predicates: boxcar::Vec<&'static Predicate>,
    by_name: RwLock<FxHashMap<(Atom, Atom, u32), &'static Predicate>>,
    /// The source files, by the number that a [`Site`] holds. Number 0 is no file.
    files: boxcar::Vec<Atom>,
    hazards: AtomicU32,
    /// The default if it is not set before anything is compiled.
    pub level: OnceLock<Level>,
    initial_counts: OnceLock<(u32, u32)>,
    pub(crate) flag_values: builtins::recorded::FlagValues,
    engine: OnceLock<tiering::Tiering>,
}

impl Runtime {
    /// A system with its built-ins and no program. It interprets until [`Runtime::set_engine`].
    pub fn new() -> &'static Runtime {
        let atoms = Atoms::new();
        let count = builtins::all().count();
        let runtime: &'static Runtime = Box::leak(Box::new(Runtime {
            operators: RwLock::new(Operators::standard(&atoms)),
            conversions: Conversions::default(),
            streams: Streams::new(&atoms),
            threads: Default::default(),
            boards: Default::default(),
            solvers: Default::default(),
            host: Default::default(),
            computations: Default::default(),
            system: Default::default(),
            atoms,
            predicates: boxcar::Vec::with_capacity(2 * count),
            by_name: RwLock::new(FxHashMap::with_capacity_and_hasher(2 * count, Default::default())),
            files: boxcar::vec![atom::EMPTY],
            sources: Default::default(),
            halt_goals: Default::default(),
            modules: Default::default(),
            library: Default::default(),
            indexicals: Default::default(),
            foreign: Default::default(),
            table_changes: Default::default(),
            hazards: AtomicU32::new(0),
            flag_values: Default::default(),
            engine: OnceLock::new(),
            level: OnceLock::new(),
            initial_counts: OnceLock::new(),
        }));
        for builtin in builtins::all() {
            let predicate =
                runtime.predicate(atom::SYSTEM, runtime.atoms.intern(builtin.name), builtin.arity);
            debug_assert!(!predicate.is_defined(), "{}/{} is declared twice", builtin.name, builtin.arity);
            predicate.define_builtin(builtin);
        }
        runtime.initial_counts();
        runtime
    }

    /// Gives back the memory of the system, and closes its files.
    ///
    /// # Safety
    /// It must have no machine and no thread left, and no reference into it may be used again.
    pub(crate) unsafe fn free(&'static self) {
        let predicates: Vec<*const Predicate> = self.predicates().map(std::ptr::from_ref).collect();
        self.streams.leave_standard_open();
        // SAFETY: each of these was leaked from a box, and each predicate is in the list once.
        unsafe {
            drop(Box::from_raw(std::ptr::from_ref(self).cast_mut()));
            predicates.into_iter().for_each(|predicate| drop(Box::from_raw(predicate.cast_mut())));
        }
    }

    /// How many atoms and predicates there were before any program.
    pub(crate) fn initial_counts(&self) -> (u32, u32) {
        *self.initial_counts.get_or_init(|| (self.atoms.iter().len() as u32, self.predicates.count() as u32))
    }

    /// The predicate of that name in `module` itself, made undefined if there is none yet.
    pub fn predicate(&self, module: Atom, name: Atom, arity: usize) -> &'static Predicate {
        self.find(module, name, arity).unwrap_or_else(|| {
            let mut by_name = self.by_name.write();
            by_name.entry((module, name, arity as u32)).or_insert_with(|| {
                let id = self.predicates.push_with(|id| Predicate::new(id as u32, module, name, arity));
                self.predicates[id]
            })
        })
    }

    pub fn find(&self, module: Atom, name: Atom, arity: usize) -> Option<&'static Predicate> {
        self.by_name.read().get(&(module, name, u32::try_from(arity).ok()?)).copied()
    }

    pub fn predicate_by_id(&self, id: u32) -> Option<&'static Predicate> {
        self.predicates.get(id as usize).copied()
    }

    /// Every predicate that has been named, defined or not, oldest first.
    pub fn predicates(&self) -> impl Iterator<Item = &'static Predicate> {
        self.predicates.iter().map(|(_, predicate)| *predicate)
    }

    /// The number of a source file, given the name by which messages know it.
    pub fn file_number(&self, name: Atom) -> u32 {
        let known = self.files.iter().find(|(_, file)| **file == name).map(|(number, _)| number);
        known.unwrap_or_else(|| self.files.push(name)) as u32
    }

    pub fn file_name(&self, number: u32) -> Option<Atom> {
        self.files.get(number as usize).copied().filter(|_| number != 0)
    }
}
