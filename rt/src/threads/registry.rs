//! Finds a thread, a queue or a mutex by its alias or by its handle, a term such as `'$thread'(3)`.

use std::sync::Arc;

use hornlift_frontend::{Atom, ColdSort};
use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

#[derive(Clone, Copy)]
pub struct Name {
    pub number: u64,
    pub alias: Option<Atom>,
}

pub trait Named {
    /// What errors call it.
    const KIND: &'static str;
    /// The name of its handles.
    const FUNCTOR: &'static str;

    fn name(&self) -> Name;

    fn to_term(&self, m: &mut Machine) -> Term {
        let Name { number, alias } = self.name();
        alias.map_or_else(|| m.structure(Self::FUNCTOR, &[Term::small(number as i64)]), Term::atom)
    }

    fn missing(term: Term) -> Exception {
        Exception::existence(Self::KIND, term)
    }
}

struct Entries<T> {
    by_number: FxHashMap<u64, Arc<T>>,
    by_alias: FxHashMap<Atom, Arc<T>>,
}

pub struct Registry<T>(RwLock<Entries<T>>);

impl<T> Default for Registry<T> {
    fn default() -> Registry<T> {
        Registry(RwLock::new(Entries { by_number: FxHashMap::default(), by_alias: FxHashMap::default() }))
    }
}

impl<T: Named> Registry<T> {
    /// Refuses an alias that is taken.
    pub fn add(&self, item: &Arc<T>) -> Result<(), Exception> {
        let (mut entries, name) = (self.0.write(), item.name());
        if let Some(alias) = name.alias {
            if entries.by_alias.contains_key(&alias) {
                return Err(
                    Exception::permission("create", T::KIND, alias.into()).with_detail("the alias is taken")
                );
            }
            entries.by_alias.insert(alias, item.clone());
        }
        entries.by_number.insert(name.number, item.clone());
        Ok(())
    }

    /// `false` if it has been removed already.
    pub fn remove(&self, item: &T) -> bool {
        let (mut entries, name) = (self.0.write(), item.name());
        let was_there = entries.by_number.remove(&name.number).is_some();
        if let Some(alias) = name.alias.filter(|_| was_there) {
            entries.by_alias.remove(&alias);
        }
        was_there
    }

    pub fn by_number(&self, number: u64) -> Option<Arc<T>> {
        self.0.read().by_number.get(&number).cloned()
    }

    /// The error is for a term that could name none.
    pub fn find(&self, m: &Machine, term: Term) -> Result<Option<Arc<T>>, Exception> {
        if let Some(alias) = term.as_atom() {
            return Ok(self.0.read().by_alias.get(&alias).cloned());
        }
        let handle =
            term.as_compound().filter(|handle| handle.arity == 1 && m.name(handle.name) == T::FUNCTOR);
        let number = handle.map_or(term, |handle| handle.arg(0)).as_small();
        Ok(self.by_number(number.ok_or_else(|| term.mismatch(T::KIND))? as u64))
    }

    pub fn expect(&self, m: &Machine, term: Term) -> Result<Arc<T>, Exception> {
        self.find(m, term)?.ok_or_else(|| T::missing(term))
    }

    pub fn count(&self) -> usize {
        self.0.read().by_number.len()
    }

    /// Oldest first.
    pub fn all(&self) -> Vec<Arc<T>> {
        let mut all: Vec<Arc<T>> = self.0.read().by_number.values().cloned().collect();
        all.cold_sort_by_key(|item| item.name().number);
        all
    }
}
