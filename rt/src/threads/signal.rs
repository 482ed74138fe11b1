//! Signals: what one thread has another do at its next call, or while it waits.
//!
//! A setup goal, a cleanup handler, the loading of a library and the goal of a signal are shielded:
//! signals and a first Ctrl-C wait until they end, except for the alarms that were set inside them.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;

use hornlift_frontend::{Atom, atom};
use parking_lot::Mutex;

use super::Sleeper;
use crate::exception::Exception;
use crate::machine::{Interrupter, Machine};
use crate::term::{Record, Term};

pub enum Action {
    Call(Record),
    /// These two run no Prolog, so they can end a built-in at any point where it looks for them.
    Throw(Record),
    Abort,
}

impl Action {
    pub fn of(m: &mut Machine, module: Atom, goal: Term) -> Result<Action, Exception> {
        let (module, goal) = goal.strip_module(module);
        let (name, arity) = goal.expect_callable()?;
        Ok(match goal.matches(atom::THROW) {
            Some([ball]) if !ball.is_var() => Action::Throw(m.record(ball)),
            _ if (m.name(name), arity) == ("abort", 0) => Action::Abort,
            _ => Action::Call(m.record_goal(module, goal)?),
        })
    }
}

pub(super) struct Signal {
    pub action: Action,
    /// The number of the alarm that sent it.
    pub alarm: Option<u64>,
    /// How many shields it passes.
    pub shields: u32,
}

#[derive(Default)]
struct Pending {
    signals: VecDeque<Signal>,
    /// Present for as long as the thread has a machine.
    interrupter: Option<Interrupter>,
    sleeper: Option<Arc<Sleeper>>,
    /// Two connected ends, by which a signal ends a wait for a descriptor.
    bell: Option<(UnixStream, UnixStream)>,
}

impl Pending {
    fn wake(&mut self) {
        self.sleeper.iter().for_each(|sleeper| sleeper.wake());
        if let Some((_, rope)) = &mut self.bell {
            // A bell that is full is ringing already.
            _ = rope.write(&[0]);
        }
    }
}

/// The signals that one thread has yet to serve.
#[derive(Default)]
pub(super) struct Signals(Mutex<Pending>);

impl Signals {
    /// `false` if the thread has ended.
    pub fn post(&self, signal: Signal) -> bool {
        let pending = &mut *self.0.lock();
        let Some(interrupter) = pending.interrupter else { return false };
        pending.signals.push_back(signal);
        interrupter.signal();
        pending.wake();
        true
    }

    /// Does what Ctrl-C does, unless the thread has ended.
    pub fn interrupt(&self) {
        let pending = &mut *self.0.lock();
        pending.interrupter.into_iter().for_each(Interrupter::interrupt);
        pending.wake();
    }

    pub fn withdraw(&self, alarm: u64) {
        self.0.lock().signals.retain(|signal| signal.alarm != Some(alarm));
    }

    /// The machine must be the one whose `Threading` holds this thread.
    pub fn connect(&self, m: &Machine) {
        let mut pending = self.0.lock();
        // SAFETY: it is used only under the lock, and the machine calls `disconnect` as it is dropped.
        pending.interrupter = Some(unsafe { m.interrupter() });
        pending.sleeper = Some(m.sleeper().clone());
    }

    pub fn disconnect(&self) {
        *self.0.lock() = Pending::default();
    }

    /// A descriptor that has input once another signal has been posted.
    pub fn quiet_bell(&self) -> io::Result<RawFd> {
        let mut pending = self.0.lock();
        let (bell, _) = match &mut pending.bell {
            Some(ends) => ends,
            slot => slot.insert(new_bell()?),
        };
        while bell.read(&mut [0; 64]).is_ok_and(|count| count > 0) {}
        Ok(bell.as_raw_fd())
    }
}

fn new_bell() -> io::Result<(UnixStream, UnixStream)> {
    let ends = UnixStream::pair()?;
    ends.0.set_nonblocking(true)?;
    ends.1.set_nonblocking(true)?;
    Ok(ends)
}

impl Machine {
    /// A copy of a goal, with its module, for another thread or a later time.
    pub fn record_goal(&mut self, module: Atom, goal: Term) -> Result<Record, Exception> {
        goal.strip_module(module).1.expect_callable()?;
        let goal = self.qualify(module, goal);
        Ok(self.record(goal))
    }

    #[inline]
    pub fn can_be_signalled(&self) -> bool {
        self.threading.own.is_some()
    }

    pub(crate) fn is_shielded(&self) -> bool {
        self.threading.shields > 0
    }

    /// Runs `action` with signals held back.
    pub fn shielded<T>(
        &mut self,
        action: impl FnOnce(&mut Machine) -> Result<T, Exception>,
    ) -> Result<T, Exception> {
        self.threading.shields += 1;
        let result = self.guarded(action);
        self.threading.shields -= 1;
        if !self.is_shielded() {
            self.release_interrupt();
        }
        if let Some(thread) = &self.threading.own {
            let pending = thread.signals.0.lock();
            pending
                .interrupter
                .filter(|_| !pending.signals.is_empty())
                .into_iter()
                .for_each(Interrupter::signal);
        }
        result
    }

    /// Takes the signal that `choose` picks from those that no shield holds back, given in order.
    fn take_signal(
        &self,
        choose: impl FnOnce(&mut dyn Iterator<Item = (usize, &Signal)>) -> Option<usize>,
    ) -> Option<Action> {
        let signals = &mut self.threading.own.as_ref()?.signals.0.lock().signals;
        let is_due = |signal: &Signal| signal.shields >= self.threading.shields;
        let position = choose(&mut signals.iter().enumerate().filter(|(_, signal)| is_due(signal)));
        let taken = position.and_then(|position| signals.remove(position));
        if !signals.iter().any(is_due) {
            self.forget_signal_request();
        }
        Some(taken?.action)
    }

    /// Raises what the next signal throws, if it is such a one. With `overtake`, goals are passed over.
    #[cold]
    pub(crate) fn take_throw(&self, overtake: bool) -> Result<(), Exception> {
        let reach = if overtake { usize::MAX } else { 1 };
        let throws = |(_, signal): &(usize, &Signal)| !matches!(signal.action, Action::Call(_));
        match self.take_signal(|due| Some(due.take(reach).find(throws)?.0)) {
            Some(Action::Throw(ball)) => Err(Exception::ball(ball)),
            Some(_) => Err(Exception::abort()),
            None => Ok(()),
        }
    }

    /// Serves every signal that is due. It may start a query.
    #[cold]
    pub(crate) fn serve_signals(&mut self) -> Result<(), Exception> {
        while let Some(action) = self.take_signal(|due| Some(due.next()?.0)) {
            match action {
                Action::Call(goal) => drop(self.shielded(|m| m.run_recorded(&goal))?),
                Action::Throw(ball) => return Err(Exception::ball(ball)),
                Action::Abort => return Err(Exception::abort()),
            }
        }
        Ok(())
    }
}
