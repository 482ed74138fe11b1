//! A time limit that a goal cannot escape, for unit tests.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

/// Ends the goal by an abort, which no `catch/3` in it can swallow. Also says whether it had to.
pub(crate) fn solve_within(
    m: &mut Machine,
    goal: Term,
    limit: Duration,
) -> Result<(Outcome, bool), Exception> {
    // SAFETY: the watching thread has ended when this function returns, and `m` is borrowed until then.
    let interrupter = unsafe { m.interrupter() };
    let (running, finished) = mpsc::channel::<()>();
    let watch = move || {
        let mut is_late = false;
        // A cleanup handler may hang in its turn.
        while finished.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
            interrupter.interrupt();
            is_late = true;
        }
        is_late
    };
    let (outcome, is_late) = thread::scope(|scope| {
        let watcher = thread::Builder::new().spawn_scoped(scope, watch).map_err(Exception::system)?;
        let outcome = m.solve_once(goal);
        drop(running);
        Ok((outcome, watcher.join().unwrap_or(false)))
    })?;
    if is_late {
        // An interrupt that came as the goal ended must not reach the next one.
        _ = m.check_interrupt();
    }
    Ok((outcome, is_late))
}
