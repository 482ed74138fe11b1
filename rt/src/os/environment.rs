//! The environment variables. The process's own are never changed, as no lock could keep the C
//! library of another thread from reading them: changes are kept here, and given to each child.

use std::collections::BTreeMap;
use std::ffi::OsString;

use parking_lot::RwLock;
use rustc_hash::FxHashMap;

/// The variables that have been set, or with `None` removed.
#[derive(Default)]
pub struct Environment(RwLock<FxHashMap<String, Option<String>>>);

impl Environment {
    pub fn is_name(name: &str) -> bool {
        !name.is_empty() && !name.contains('=')
    }

    pub fn get(&self, name: &str) -> Option<OsString> {
        match self.0.read().get(name) {
            Some(value) => value.as_ref().map(OsString::from),
            None => std::env::var_os(name),
        }
    }

    pub fn set(&self, name: String, value: Option<String>) {
        self.0.write().insert(name, value);
    }

    pub fn all(&self) -> BTreeMap<OsString, OsString> {
        let mut all = BTreeMap::new();
        all.extend(std::env::vars_os());
        for (name, value) in self.0.read().iter() {
            match value {
                Some(value) => all.insert(name.into(), value.into()),
                None => all.remove(&OsString::from(name)),
            };
        }
        all
    }
}
