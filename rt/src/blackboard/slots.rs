//! How many of a worker's goals are computing.
//!
//! A worker takes another goal only while that number is low. A goal that waits on the board does not
//! count, so processes that wait for each other all get to start.

use crate::exception::Exception;
use crate::machine::Machine;
use crate::threads::Monitor;

#[derive(Default)]
pub(super) struct Slots(Monitor<usize>);

/// Counts as one goal that is computing, until it is dropped.
pub(super) struct Slot(&'static Slots);

impl Drop for Slot {
    fn drop(&mut self) {
        let mut busy = self.0.0.lock();
        **busy -= 1;
        busy.wake_all();
    }
}

impl Machine {
    /// Has this thread counted or not, and says whether it was. This never waits.
    pub(crate) fn set_busy(&mut self, is_busy: bool) -> bool {
        let slots = &self.runtime.boards.slots;
        let slot = is_busy.then(|| {
            **slots.0.lock() += 1;
            Slot(slots)
        });
        std::mem::replace(&mut self.seat.slot, slot).is_some()
    }

    /// Waits until fewer than `limit` threads are counted.
    pub(crate) fn await_slot(&mut self, limit: usize) -> Result<(), Exception> {
        self.runtime.boards.slots.0.wait_for(self, None, |_, busy| (**busy < limit).then_some(())).map(drop)
    }
}
