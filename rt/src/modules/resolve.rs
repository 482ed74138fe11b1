//! Finds the definition that a name stands for in a module: its own, an import, or an inherited one.

use hornlift_frontend::{Atom, atom};

use crate::library;
use crate::program::{Definition, Predicate, Property, Runtime};

/// Imports can form a cycle only through predicates that nothing defines.
const MAX_LINKS: usize = 256;

impl Runtime {
    /// The predicate that a call of `own` runs. A library predicate may be yet to load.
    pub fn provider(&self, own: &'static Predicate) -> Option<&'static Predicate> {
        self.follow(own, |_| {})
    }

    /// As [`Runtime::provider`], for code that will rely on the answer. That code is dropped if a
    /// definition or an import comes in between.
    pub fn rely_on_provider(&self, own: &'static Predicate) -> Option<&'static Predicate> {
        let provider = self.provider(own)?;
        if provider.id != own.id {
            self.follow(own, |passed| passed.set(Property::Inlined));
        }
        Some(provider)
    }

    fn follow(&self, own: &'static Predicate, pass: impl Fn(&Predicate)) -> Option<&'static Predicate> {
        let (mut predicate, mut has_passed_user) = (own, false);
        if own.is_system() {
            let exists = own.is_defined() || library::find(self.atoms.text(own.name), own.arity).is_some();
            return exists.then_some(own);
        }
        for _ in 0..MAX_LINKS {
            if predicate.is_defined() || predicate.is_system() {
                return Some(predicate);
            }
            pass(predicate);
            has_passed_user |= predicate.module == atom::USER;
            if let Some(source) = self.import_of(predicate) {
                predicate = source;
                continue;
            }
            let Predicate { module, name, arity, .. } = *predicate;
            if predicate.has(Property::Promised) {
                return None;
            }
            if module != atom::USER
                && let Some(export) =
                    library::find_qualified(self.atoms.text(module), self.atoms.text(name), arity)
            {
                return Some(self.predicate(atom::SYSTEM, self.atoms.intern(export.name), arity));
            }
            let export = library::find(self.atoms.text(name), arity);
            let file = export.map(|export| &library::files()[export.file]);
            if file.is_some_and(|file| file.is_module(self.atoms.text(module))) {
                return Some(self.predicate(atom::SYSTEM, name, arity));
            }
            match self.base_of(module)? {
                atom::USER if has_passed_user => return self.system_predicate(name, arity, file),
                atom::SYSTEM => return self.system_predicate(name, arity, file),
                base => predicate = self.predicate(base, name, arity),
            }
        }
        None
    }

    /// The system's predicate of that name, if every module sees it.
    fn system_predicate(
        &self,
        name: Atom,
        arity: usize,
        file: Option<&library::File>,
    ) -> Option<&'static Predicate> {
        if let Some(file) = file {
            return file.autoloads.then(|| self.predicate(atom::SYSTEM, name, arity));
        }
        let is_public =
            |found: &&Predicate| found.has(Property::Exported) || self.atoms.text(name).starts_with('$');
        self.find(atom::SYSTEM, name, arity).filter(|found| found.is_defined()).filter(is_public)
    }

    /// The predicate that `own` has been imported from.
    #[inline]
    pub fn import_of(&self, own: &Predicate) -> Option<&'static Predicate> {
        if !own.has(Property::Import) {
            return None;
        }
        self.predicate_by_id(*self.modules.read().imports.get(&own.id)?)
    }

    /// Where the imports that start at `own` end, whether or not there is a definition.
    pub fn origin(&self, own: &'static Predicate) -> &'static Predicate {
        let next = |link: &&'static Predicate| self.import_of(link).filter(|_| !link.is_defined());
        std::iter::successors(Some(own), next).take(MAX_LINKS).last().unwrap_or(own)
    }

    /// The predicate whose clauses a change to `own` is meant for. A library's are never meant.
    #[inline]
    pub fn owner(&self, own: &'static Predicate) -> &'static Predicate {
        if !own.has(Property::Import) {
            return own;
        }
        Some(self.origin(own)).filter(|origin| !origin.is_system()).unwrap_or(own)
    }

    pub fn set_import(&self, own: &Predicate, source: Option<&Predicate>) {
        if let Some(source) = source {
            self.modules.write().imports.insert(own.id, source.id);
            own.set(Property::Import);
        } else {
            own.clear(Property::Import);
            self.modules.write().imports.remove(&own.id);
        }
        own.clear(Property::Promised);
        self.changed(own);
    }

    /// Has the program's predicates, in every module, worked out again.
    #[cold]
    pub fn forget_program_code(&self) {
        let is_program = |predicate: &&Predicate| {
            !predicate.is_system() || predicate.has(Property::Multifile) || predicate.blame.get().is_some()
        };
        self.predicates().filter(is_program).for_each(Predicate::invalidate);
    }

    /// Keeps other modules from going on with the old meaning of a predicate.
    #[cold]
    pub(crate) fn forget_imports_of(&self, source: &Predicate) {
        source.clear(Property::Shared);
        let is_import = |other: &&Predicate| match other.definition() {
            Definition::Imported(found) => found.id == source.id || other.name == source.name,
            _ => false,
        };
        self.predicates().filter(is_import).for_each(Predicate::invalidate);
    }
}
