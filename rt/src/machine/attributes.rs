//! The attributes of variables, as a chain `att(Module, Value, More)` that ends in `[]`.
//!
//! A chain is never changed in place: a value's cell may be a variable's home, and a pointer to
//! a new chain is the time stamp that keeps a variable from being trailed twice.

use hornlift_frontend::{Atom, ColdSort, atom};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Machine;
use crate::program::Hazard;
use crate::term::Term;

impl Term {
    /// The value of a variable's attribute.
    #[inline]
    pub fn attribute(self, module: Atom) -> Option<Term> {
        let mut chain = self.attributes()?;
        loop {
            let [name, value, rest] = chain.matches(atom::ATT)?;
            if name.deref() == Term::atom(module) {
                return Some(value);
            }
            chain = rest;
        }
    }

    /// The attributed variables of a term and of their attributes, each once.
    pub fn attributed_variables(self) -> Vec<Term> {
        let mut pending: Vec<Term> =
            self.variable_occurrences().filter(|var| var.attributes().is_some()).collect();
        pending.reverse();
        // Many variables may share one constraint, so no compound in an attribute is entered twice.
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(term) = pending.pop().map(Term::deref) {
            match (term.attributes(), term.as_compound()) {
                (Some(chain), _) if seen.insert(term) => {
                    found.push(term);
                    pending.push(chain);
                }
                (_, Some(compound)) if seen.insert(term) => pending.extend(compound.args().rev()),
                _ => {}
            }
        }
        found
    }
}

impl Machine {
    /// Sets or removes an attribute of a dereferenced variable, until backtracking.
    #[inline]
    pub fn set_attribute(&mut self, var: Term, module: Atom, value: Option<Term>) {
        let mut before = SmallVec::<[[Term; 2]; 4]>::new();
        let mut chain = var.attributes().unwrap_or(Term::NIL);
        while let Some([name, other, rest]) = chain.matches(atom::ATT) {
            chain = rest;
            if name.deref() == Term::atom(module) {
                break;
            }
            before.push([name, other]);
        }
        if let Some(value) = value {
            chain = self.compound(atom::ATT, &[module.into(), value, chain]);
        }
        for &[name, other] in before.iter().rev() {
            chain = self.compound(atom::ATT, &[name, other, chain]);
        }
        self.set_attributes(var, chain);
    }

    /// Gives a dereferenced variable a well-formed chain. With `[]` it becomes a plain variable.
    #[inline]
    pub(crate) fn set_attributes(&mut self, var: Term, chain: Term) {
        match (var.attributes(), chain.is_nil()) {
            (None, true) => {}
            (Some(_), true) => self.assign(var.word(), var),
            (Some(_), false) => {
                self.assign(var.word() + 8, chain);
                // One that is newer than the start of the tracking was noted when it was made.
                if self.residue().is_some_and(|[start, _]| var.word() < start.word()) {
                    self.note_residue(var);
                }
            }
            (None, false) => {
                if !self.runtime.has_hazard(Hazard::Coroutines) {
                    self.runtime.raise_hazard(Hazard::Coroutines);
                }
                let attributed = self.attributed_variable(chain);
                self.bind(var, attributed);
                self.note_residue(attributed);
            }
        }
    }

    /// Inside `call_residue_vars/2`: a variable as old as the call, and the variables noted since.
    #[inline]
    fn residue(&self) -> Option<[Term; 2]> {
        Term::load(self.residue).matches(atom::DOT)
    }

    #[inline]
    fn note_residue(&mut self, var: Term) {
        if let Some([start, noted]) = self.residue() {
            let noted = self.compound(atom::DOT, &[var, noted]);
            let residue = self.compound(atom::DOT, &[start, noted]);
            self.assign(self.residue, residue);
        }
    }

    /// Tells `call_residue_vars/2` of the attributed variables in a fresh copy.
    #[inline]
    pub(crate) fn note_copy(&mut self, copy: Term) {
        if self.residue().is_some() {
            copy.attributed_variables().into_iter().for_each(|var| self.note_residue(var));
        }
    }

    /// Starts to note the variables that get attributes. Gives what [`Machine::close_residue`] needs.
    pub(crate) fn open_residue(&mut self) -> Term {
        let (outer, start) = (Term::load(self.residue), self.variable());
        let residue = self.compound(atom::DOT, &[start, Term::NIL]);
        self.assign(self.residue, residue);
        outer
    }

    /// The noted variables that still have attributes, oldest first.
    pub(crate) fn close_residue(&mut self, outer: Term) -> Vec<Term> {
        let noted = self.residue().map_or(Term::NIL, |[_, noted]| noted);
        let mut found: Vec<Term> =
            noted.items().map(Term::deref).filter(|var| var.attributes().is_some()).collect();
        found.cold_sort_by_key(|var| var.word());
        found.dedup();
        self.assign(self.residue, outer);
        found.iter().for_each(|&var| self.note_residue(var));
        found
    }
}
