//! Modules: what each exports, imports and inherits, and which arguments carry a module.
//!
//! A name that a module does not define has a predicate there all the same, with no clauses.
//! `resolve` finds the definition that it stands for, `qualify` and `rewrite` pass the caller's
//! module to meta-predicates, and `saved` carries the tables into an executable.

#![forbid(unsafe_code)]

mod qualify;
mod resolve;
mod rewrite;
mod saved;

use std::collections::BTreeMap;

use hornlift_frontend::{Atom, ColdSort, OperatorError, Operators, Specifier, atom};
use parking_lot::RwLock;

pub use qualify::MetaArguments;
pub(crate) use rewrite::rewrite_clause;

use crate::program::{Predicate, Runtime};

/// The arguments of `op/3`.
pub type OperatorDefinition = (u16, Specifier, Atom);

#[derive(Clone, Default)]
pub struct Module {
    /// The path of the file that declares it.
    pub file: Option<Atom>,
    /// The module that it inherits from, if that is not `user`.
    pub base: Option<Atom>,
    pub exports: Vec<(Atom, usize)>,
    pub exported_operators: Vec<OperatorDefinition>,
    /// What it changes in the operators that it inherits.
    pub operators: Vec<OperatorDefinition>,
    /// Whether some of it was written in the SWI dialect.
    pub is_swi: bool,
}

/// The maps are ordered so that two builds of a program give the same bytes.
#[derive(Default)]
pub struct Tables {
    pub modules: BTreeMap<Atom, Module>,
    /// The predicate that each import stands for, by number.
    imports: BTreeMap<u32, u32>,
    /// What `meta_predicate/1` has declared, as the specifiers with commas between.
    specifiers: BTreeMap<u32, Atom>,
    /// The path of each loaded file, with the module that it declares, or `[]`.
    pub files: BTreeMap<Atom, Atom>,
    /// The path of each source file, by its number.
    pub paths: BTreeMap<u32, Atom>,
    /// The path that each file specification has led to while building.
    pub requests: BTreeMap<Atom, Atom>,
    /// The file that `autoload/2` has promised for a predicate.
    pub promises: BTreeMap<u32, Atom>,
    /// What `table/1` has declared of each predicate's arguments.
    pub table_modes: BTreeMap<u32, crate::tabling::SavedModes>,
}

pub type Modules = RwLock<Tables>;

impl Runtime {
    /// Looks at a module. One that has not been declared is as a new one.
    pub fn module<T>(&self, name: Atom, look: impl FnOnce(&Module) -> T) -> T {
        look(self.modules.read().modules.get(&name).unwrap_or(&Module::default()))
    }

    pub fn change_module<T>(&self, name: Atom, change: impl FnOnce(&mut Module) -> T) -> T {
        change(self.modules.write().modules.entry(name).or_default())
    }

    /// The modules that have been declared or have a predicate.
    pub fn module_names(&self) -> Vec<Atom> {
        let mut names = vec![atom::USER, atom::SYSTEM];
        names.extend(self.modules.read().modules.keys());
        names.extend(self.predicates().filter(|found| found.is_defined()).map(|found| found.module));
        names.cold_sort();
        names.dedup();
        names
    }

    /// The module that `module` inherits from.
    pub fn base_of(&self, module: Atom) -> Option<Atom> {
        match module {
            atom::SYSTEM => None,
            atom::USER => Some(atom::SYSTEM),
            _ => Some(self.module(module, |module| module.base).unwrap_or(atom::USER)),
        }
    }

    /// A module, and then those that it inherits from.
    pub fn lineage(&self, module: Atom) -> impl Iterator<Item = Atom> {
        std::iter::successors(Some(module), |&module| self.base_of(module))
    }

    /// `false` if the module would come to inherit from itself.
    pub fn set_base(&self, module: Atom, base: Atom) -> bool {
        let is_sound = self.lineage(base).all(|ancestor| ancestor != module) && module != atom::USER;
        if is_sound && self.base_of(module) != Some(base) {
            self.change_module(module, |module| module.base = Some(base));
            if self.predicates().any(|predicate| predicate.module == module) {
                self.forget_program_code();
            }
        }
        is_sound
    }

    pub fn is_exported(&self, predicate: &Predicate) -> bool {
        self.module(predicate.module, |module| module.exports.contains(&(predicate.name, predicate.arity)))
    }

    /// The operators of a module, if they are not those of `user`.
    pub fn local_operators(&self, module: Atom) -> Option<Operators> {
        let mut lineage: Vec<Atom> = self.lineage(module).collect();
        let mut table: Option<Operators> = None;
        while let Some(module) = lineage.pop() {
            for (priority, specifier, name) in self.module(module, |module| module.operators.clone()) {
                // What `user` has since made impossible is left out.
                _ = table
                    .get_or_insert_with(|| self.operators.read().clone())
                    .define(priority, specifier, name);
            }
        }
        table
    }

    pub fn define_operator(&self, module: Atom, definition: OperatorDefinition) -> Result<(), OperatorError> {
        let (priority, specifier, name) = definition;
        if matches!(module, atom::USER | atom::SYSTEM) {
            return self.operators.write().define(priority, specifier, name);
        }
        self.change_module(module, |module| {
            module.operators.retain(|other| (other.1.fixity(), other.2) != (specifier.fixity(), name));
            module.operators.push(definition);
        });
        Ok(())
    }
}
