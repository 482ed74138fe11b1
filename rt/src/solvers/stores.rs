//! One thread's instances of the outside solvers: making them, undoing their work through the
//! trail, and containing their panics.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Plugin, SolverId};
use crate::exception::{Exception, panic_text};
use crate::machine::{HeapExhausted, Machine};
use crate::term::Term;

/// By the solver's number. It takes no memory until one is used.
#[derive(Default)]
pub(crate) struct Stores(Vec<Store>);

#[derive(Default)]
pub(super) struct Store {
    /// Missing before its first use, while it works, and once it is lost.
    plugin: Option<Box<dyn Plugin>>,
    /// The term that each of its variables stands for.
    pub homes: Vec<Term>,
    /// How many of its checkpoints are on the trail. A lost instance is replaced only at 0.
    depth: usize,
    /// Why the instance was lost.
    loss: String,
    debug_flags: u64,
}

impl Stores {
    pub(super) fn of(&mut self, id: SolverId) -> &mut Store {
        if self.0.len() <= id.0 {
            self.0.resize_with(id.0 + 1, Store::default);
        }
        &mut self.0[id.0]
    }

    pub(super) fn homes(&self, id: SolverId) -> &[Term] {
        self.0.get(id.0).map_or(&[], |store| &store.homes)
    }

    #[inline]
    pub fn has_variables(&self) -> bool {
        self.0.iter().any(|store| !store.homes.is_empty())
    }

    pub fn debug_flags(&self, id: SolverId) -> u64 {
        self.0.get(id.0).map_or(0, |store| store.debug_flags)
    }

    pub fn set_debug_flags(&mut self, id: SolverId, flags: u64) {
        self.of(id).debug_flags = flags;
    }

    /// Visits the terms that the collector must keep, each once.
    pub fn for_each_root(&mut self, visit: impl FnMut(&mut Term)) {
        self.0.iter_mut().flat_map(|store| &mut store.homes).for_each(visit);
    }
}

impl Store {
    /// Runs a step after whose panic nothing can be known of the instance, which is then dropped.
    fn vital<T>(&mut self, step: &str, action: impl FnOnce(&mut dyn Plugin) -> T) -> Option<T> {
        let plugin = self.plugin.as_deref_mut()?;
        let outcome = contained(|| action(plugin));
        outcome.map_err(|panic| self.lose(step, &*panic)).ok()
    }

    fn lose(&mut self, step: &str, panic: &dyn Any) {
        self.loss = format!("panicked in {step}: {}", panic_text(panic));
        self.discard();
    }

    fn discard(&mut self) {
        let plugin = self.plugin.take();
        _ = contained(|| drop(plugin));
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.discard();
    }
}

fn contained<T>(action: impl FnOnce() -> T) -> Result<T, Box<dyn Any + Send>> {
    catch_unwind(AssertUnwindSafe(action))
}

/// The error for a solver that does not keep its side of the interface.
pub(super) fn fault(m: &Machine, id: SolverId, what: &str) -> Exception {
    Exception::system(format_args!("the solver {} {what}", id.name(m)))
}

/// Lends `work` the thread's instance, which backtracking will take back to where it is now.
pub(super) fn with_instance<T>(
    m: &mut Machine,
    id: SolverId,
    work: impl FnOnce(&mut dyn Plugin, &mut Machine) -> Result<T, Exception>,
) -> Result<T, Exception> {
    let registration = id.registration(m);
    let store = m.solvers.of(id);
    if let (None, 0, Some(registration)) = (&store.plugin, store.depth, registration) {
        match contained(|| (registration.make)()) {
            Ok(plugin) => store.plugin = Some(plugin),
            Err(panic) => store.lose("its constructor", &*panic),
        }
    }
    let checkpoint = store.vital("checkpoint", |plugin| plugin.checkpoint());
    let Some((checkpoint, mut plugin)) = checkpoint.zip(store.plugin.take()) else {
        let loss = store.loss.clone();
        return Err(fault(m, id, &loss));
    };
    store.depth += 1;
    let count = store.homes.len();
    m.on_undo(move |m| {
        let store = m.solvers.of(id);
        store.depth -= 1;
        store.homes.truncate(count);
        store.vital("undo", |plugin| plugin.undo(checkpoint));
    });
    let result = contained(|| work(&mut *plugin, m)).unwrap_or_else(|panic| {
        Err(if panic.is::<HeapExhausted>() {
            m.out_of_memory()
        } else {
            fault(m, id, &format!("panicked: {}", panic_text(&*panic)))
        })
    });
    let store = m.solvers.of(id);
    store.plugin = Some(plugin);
    if result.is_err() {
        store.vital("recover", |plugin| plugin.recover());
    }
    result
}
