//! A predicate: its clauses, what is declared of it, and the cell that calls go through.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, AtomicU32, AtomicU64, Ordering};

use hornlift_frontend::{Atom, Atoms, atom};
use hornlift_wam_ir::ir::Modes;
use parking_lot::Mutex;

use super::optimiser::Derived;
use super::{Code, Kept};
use crate::builtins::Builtin;
use crate::database::Store;
use crate::engine::stubs;
use crate::modules::MetaArguments;

#[repr(C)]
pub struct Predicate {
    /// Where generated code jumps: native code, or the stub that leads to the runtime.
    entry: AtomicPtr<u8>,
    /// Set by generated code once the predicate's direct function has given up.
    gave_up: AtomicU64,
    /// Points to a `Definition` that is static or in `kept`.
    definition: AtomicPtr<Definition>,
    pub id: u32,
    pub module: Atom,
    pub name: Atom,
    pub arity: usize,
    properties: AtomicU32,
    /// What a call must qualify: as declared, or for an import as its source needs.
    meta_arguments: AtomicU64,
    /// Counts changes, and is held while `definition` and `entry` are set, so that code compiled
    /// from old clauses is never put in place.
    version: Mutex<u64>,
    pub clauses: Store,
    /// For a variant: the predicate whose meaning it has, and how it takes its arguments.
    pub variant_of: Option<(&'static Predicate, Modes)>,
    /// For an auxiliary predicate: the number of the one that its errors are blamed on.
    pub blame: OnceLock<u32>,
    pub(super) derived: Mutex<Derived>,
    /// Its definitions and code, past and present.
    pub(crate) kept: Kept,
}

/// How a call is run.
#[derive(Clone, Copy)]
pub enum Definition {
    /// Not worked out since the predicate last changed.
    Unresolved,
    Builtin(&'static Builtin),
    /// From the clause store.
    Stored,
    Compiled(&'static Code),
    /// Native code that came with the executable.
    Linked,
    /// The predicate has no clauses of its own, and stands for one of another module.
    Imported(&'static Predicate),
    /// From tables, which its clauses fill.
    Tabled(&'static crate::tabling::Declaration),
}

static UNRESOLVED: Definition = Definition::Unresolved;
static STORED: Definition = Definition::Stored;
static LINKED: Definition = Definition::Linked;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// It has a definition of its own, even if that has no clauses.
    Defined,
    Dynamic,
    Discontiguous,
    Multifile,
    /// Of the system module: every module sees it. Names that start with `$` always are.
    Exported,
    /// Of the system module: no program may define its own.
    Iso,
    /// Some code has its meaning built in: its clauses, or that it stands for another module's.
    Inlined,
    /// An executable calls it without its entry cell, so it cannot change.
    Sealed,
    /// Of a variant: callers rely on what analysis found in its code, so it keeps that code.
    Pinned,
    /// Its module has imported it.
    Import,
    /// `autoload/2` has named a file to import it from.
    Promised,
    /// A predicate of another module holds its native entry, or inherits past it.
    Shared,
    /// It has been declared a meta-predicate or transparent.
    Meta,
    /// Some code has been compiled with the meta arguments that it has now.
    Called,
    /// It is in a library file that changes terms in place, so its ground terms are built at each call.
    Mutates,
    /// It is dynamic, and each thread has clauses of its own.
    ThreadLocal,
    Tabled,
    /// A change to its clauses makes tables stale: those of the tabled predicates that have this too.
    Incremental,
}

impl Predicate {
    pub const ENTRY: i32 = std::mem::offset_of!(Predicate, entry) as i32;

    pub const GAVE_UP: i32 = std::mem::offset_of!(Predicate, gave_up) as i32;

    pub(super) fn new(id: u32, module: Atom, name: Atom, arity: usize) -> &'static Predicate {
        Box::leak(Box::new(Predicate::undefined(id, module, name, arity)))
    }

    pub(super) fn variant(id: u32, base: &'static Predicate, modes: Modes) -> &'static Predicate {
        let passed = Predicate::undefined(id, base.module, base.name, base.arity - modes.results() as usize);
        Box::leak(Box::new(Predicate { variant_of: Some((base, modes)), ..passed }))
    }

    pub(super) fn undefined(id: u32, module: Atom, name: Atom, arity: usize) -> Predicate {
        Predicate {
            entry: AtomicPtr::new(stubs::ENTER.cast_mut()),
            definition: AtomicPtr::new(std::ptr::from_ref(&UNRESOLVED).cast_mut()),
            gave_up: AtomicU64::new(0),
            id,
            module,
            name,
            arity,
            properties: AtomicU32::new(0),
            meta_arguments: AtomicU64::new(0),
            version: Mutex::new(0),
            clauses: Store::default(),
            variant_of: None,
            blame: OnceLock::new(),
            derived: Mutex::default(),
            kept: Kept::default(),
        }
    }

    /// A predicate of the same name and number, to hold one thread's clauses.
    pub(crate) fn twin(&self) -> &'static Predicate {
        let twin = self.kept.keep(Predicate::undefined(self.id, self.module, self.name, self.arity));
        [Property::Defined, Property::Dynamic, Property::ThreadLocal]
            .into_iter()
            .chain(Some(Property::Incremental).filter(|&kind| self.has(kind)))
            .for_each(|property| twin.set(property));
        twin
    }

    pub fn address(&'static self) -> u64 {
        std::ptr::from_ref(self) as u64
    }

    #[inline]
    pub fn has(&self, property: Property) -> bool {
        self.properties() & 1 << property as u32 != 0
    }

    pub fn set(&self, property: Property) {
        self.properties.fetch_or(1 << property as u32, Ordering::AcqRel);
    }

    pub fn clear(&self, property: Property) {
        self.properties.fetch_and(!(1 << property as u32), Ordering::AcqRel);
    }

    #[inline]
    pub(crate) fn properties(&self) -> u32 {
        self.properties.load(Ordering::Acquire)
    }

    pub(crate) fn restore_properties(&self, properties: u32) {
        self.properties.store(properties, Ordering::Release);
    }

    #[inline]
    pub(crate) fn meta_arguments(&self) -> MetaArguments {
        MetaArguments(self.meta_arguments.load(Ordering::Acquire))
    }

    pub(crate) fn set_meta_arguments(&self, arguments: MetaArguments) {
        self.meta_arguments.store(arguments.0, Ordering::Release);
    }

    pub fn is_defined(&self) -> bool {
        self.has(Property::Defined)
    }

    pub fn is_system(&self) -> bool {
        self.module == atom::SYSTEM
    }

    pub fn builtin(&self) -> Option<&'static Builtin> {
        if let Definition::Builtin(builtin) = self.definition() { Some(builtin) } else { None }
    }

    #[inline]
    pub fn definition(&self) -> Definition {
        // SAFETY: `install` stores only references that live as long as the runtime.
        unsafe { *self.definition.load(Ordering::Acquire) }
    }

    /// The native code, if there is any.
    #[inline]
    pub(crate) fn native_entry(&self) -> Option<*const u8> {
        Some(self.entry.load(Ordering::Acquire).cast_const()).filter(|&entry| entry != stubs::ENTER)
    }

    pub(super) fn define_builtin(&self, builtin: &'static Builtin) {
        self.set(Property::Defined);
        self.set(Property::Exported);
        if builtin.iso {
            self.set(Property::Iso);
        }
        self.install(Definition::Builtin(builtin), None);
    }

    pub(crate) fn version(&self) -> u64 {
        *self.version.lock()
    }

    /// Drops the code. Calls that have begun go on with it.
    pub(crate) fn invalidate(&self) {
        let mut version = self.version.lock();
        if self.has(Property::Pinned) {
            return;
        }
        *version += 1;
        self.install(Definition::Unresolved, None);
        let mut derived = self.derived.lock();
        derived.outline = None;
        derived.variants.iter().for_each(|variant| variant.invalidate());
        derived.variants.retain(|variant| !variant.has(Property::Pinned));
    }

    /// Keeps a variant's code for good, if it has any.
    pub(super) fn pin(&self) -> Option<&'static Code> {
        let _version = self.version.lock();
        let Definition::Compiled(code) = self.definition() else { return None };
        self.set(Property::Pinned);
        Some(code)
    }

    /// As [`Predicate::settle`], but leaves what another thread has compiled meanwhile.
    pub(super) fn settle_first(&self, version: u64, code: &'static Code) {
        self.unless_changed(version, || {
            if matches!(self.definition(), Definition::Unresolved) {
                self.install(Definition::Compiled(code), None);
            }
        });
    }

    /// Runs `action`, with changes held off, unless the predicate has changed since `version`.
    pub(super) fn unless_changed(&self, version: u64, action: impl FnOnce()) {
        let current = self.version.lock();
        if *current == version {
            action();
        }
    }

    /// `name/arity`, with the modes of a variant, for profilers and listings.
    pub fn label(&self, atoms: &Atoms) -> String {
        match self.variant_of {
            Some((base, modes)) => format!("{}[{}]", base.label(atoms), modes.signs(base.arity)),
            None => format!("{}/{}", atoms.text(self.name), self.arity),
        }
    }

    /// The predicate that messages should name for this one.
    pub fn blamed(&self) -> u32 {
        let own = self.variant_of.map_or(self, |(base, _)| base);
        own.blame.get().copied().unwrap_or(own.id)
    }

    /// Sets the definition, unless the predicate has changed since `version`.
    pub(crate) fn settle(&self, version: u64, definition: Definition, entry: Option<*const u8>) {
        self.unless_changed(version, || self.install(definition, entry));
    }

    /// Sets the native code, unless the predicate has changed since `version`.
    pub(super) fn set_entry(&self, version: u64, entry: *const u8) {
        self.unless_changed(version, || self.entry.store(entry.cast_mut(), Ordering::Release));
    }

    /// Lets calls of an import go straight to the native code of the static predicate it stands for.
    #[inline]
    pub(crate) fn share_entry(&self, target: &Predicate) {
        if std::ptr::eq(self, target) || target.has(Property::Dynamic) || !self.meta_arguments().is_empty() {
            return;
        }
        let _version = self.version.lock();
        if matches!(self.definition(), Definition::Imported(_)) {
            target.set(Property::Shared);
            self.entry.store(target.entry.load(Ordering::Acquire), Ordering::Release);
        }
    }

    fn install(&self, definition: Definition, entry: Option<*const u8>) {
        let home: &'static Definition = match definition {
            Definition::Unresolved => &UNRESOLVED,
            Definition::Stored => &STORED,
            Definition::Linked => &LINKED,
            other => self.kept.keep(other),
        };
        self.entry.store(entry.unwrap_or(stubs::ENTER).cast_mut(), Ordering::Release);
        self.definition.store(std::ptr::from_ref(home).cast_mut(), Ordering::Release);
    }
}
