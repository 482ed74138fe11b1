//! Ends the threads of a runtime that is to be freed.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::{Action, MAIN, Named, Threads};

/// How long threads get for their cleanup handlers, and then to notice that those are interrupted.
const PATIENCE: Duration = Duration::from_secs(1);

const PAUSE: Duration = Duration::from_micros(200);

impl Threads {
    /// Aborts every thread but the main one, and says whether all have let go of the runtime in time.
    pub(crate) fn stop_others(&self) -> bool {
        let (start, mut aborted) = (Instant::now(), FxHashSet::default());
        loop {
            let is_over = Arc::strong_count(&self.living) == 1;
            self.alarms.stop();
            if is_over {
                // The count is read without ordering, and what those threads did must be complete.
                std::sync::atomic::fence(std::sync::atomic::Ordering::Acquire);
                return true;
            }
            if start.elapsed() > 2 * PATIENCE {
                return false;
            }
            for thread in self.all.all().iter().filter(|thread| thread.name().number != MAIN) {
                if start.elapsed() > PATIENCE {
                    thread.interrupt();
                } else if !aborted.contains(&thread.name().number) && thread.signal(Action::Abort) {
                    aborted.insert(thread.name().number);
                }
            }
            std::thread::sleep(PAUSE);
        }
    }
}
