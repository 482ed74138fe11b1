//! What the runtime is doing, for a sampling profiler to read.
//!
//! Each way into the runtime stores one word. Native code stores one only when it calls C: its
//! address tells the rest.

use std::sync::atomic::{AtomicPtr, Ordering};

use crate::machine::Machine;
use crate::program::Predicate;

/// Work that is not a predicate's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Chore {
    Control,
    Collecting,
    Compiling,
    Unifying,
    Comparing,
    Evaluating,
    Throwing,
    Solving,
    Foreign,
}

impl Chore {
    const NAMES: [&str; 9] = [
        "(control and meta-calls)",
        "(garbage collection)",
        "(compiling)",
        "(general unification)",
        "(comparison of terms)",
        "(general arithmetic)",
        "(exceptions)",
        "(linear constraints)",
        "(calls to C)",
    ];
}

/// The address of a predicate, or the number of a [`Chore`].
#[derive(Clone, Copy)]
pub struct Activity(*mut Predicate);

// SAFETY: it is a number or a shared reference to a predicate, which threads share.
unsafe impl Send for Activity {}

impl From<Chore> for Activity {
    fn from(chore: Chore) -> Activity {
        Activity(std::ptr::without_provenance_mut(chore as usize))
    }
}

impl From<&'static Predicate> for Activity {
    fn from(predicate: &'static Predicate) -> Activity {
        Activity(std::ptr::from_ref(predicate).cast_mut())
    }
}

impl Activity {
    /// The predicate, or else the name of the chore.
    pub fn predicate(self) -> Result<&'static Predicate, &'static str> {
        match Chore::NAMES.get(self.0.addr()) {
            Some(name) => Err(name),
            // SAFETY: anything but a chore was made from a predicate, which outlives every machine.
            None => Ok(unsafe { &*self.0 }),
        }
    }
}

/// Holds an activity, which a signal handler may read or write. Zeroes are [`Chore::Control`].
#[derive(Default)]
pub struct ActivityCell(AtomicPtr<Predicate>);

impl ActivityCell {
    #[inline(always)]
    pub fn get(&self) -> Activity {
        Activity(self.0.load(Ordering::Relaxed))
    }

    #[inline(always)]
    pub fn set(&self, activity: impl Into<Activity>) {
        self.0.store(activity.into().0, Ordering::Relaxed);
    }
}

impl Machine {
    /// The offset of the activity. It holds in this process only, so no executable's code may use it.
    pub const ACTIVITY: usize = std::mem::offset_of!(Machine, engine.activity);

    #[inline(always)]
    pub fn activity(&self) -> &ActivityCell {
        &self.engine.activity
    }
}
