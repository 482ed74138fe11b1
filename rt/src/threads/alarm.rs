//! Alarms: signals that one thread, started for the first of them, posts when their time comes.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use parking_lot::{Condvar, Mutex};
use rustc_hash::FxHashMap;

use super::Thread;
use super::signal::{Action, Signal};
use super::standstill::Awake;
use crate::exception::Exception;
use crate::machine::Machine;

#[derive(Default)]
struct Schedule {
    by_time: BTreeMap<(Instant, u64), (Arc<Thread>, Signal, Awake)>,
    times: FxHashMap<u64, Instant>,
    has_clock: bool,
    /// Whether the clock is to end, as the runtime does.
    is_stopped: bool,
    /// When the clock's thread will next look by itself.
    next_look: Option<Instant>,
}

#[derive(Default)]
pub(super) struct Alarms {
    schedule: Mutex<Schedule>,
    changed: Condvar,
}

impl Alarms {
    /// Drops the alarms, and has their thread end.
    pub fn stop(&self) {
        let mut schedule = self.schedule.lock();
        schedule.is_stopped = true;
        schedule.by_time.clear();
        self.changed.notify_one();
    }

    /// Posts under the lock, so that an alarm is always either scheduled or with its thread.
    fn keep_time(&self) {
        let mut schedule = self.schedule.lock();
        while !schedule.is_stopped {
            while let Some(first) =
                schedule.by_time.first_entry().filter(|first| first.key().0 <= Instant::now())
            {
                let ((_, number), (thread, signal, _awake)) = first.remove_entry();
                schedule.times.remove(&number);
                thread.signals.post(signal);
            }
            schedule.next_look = schedule.by_time.keys().next().map(|&(time, _)| time);
            match schedule.next_look {
                Some(time) => drop(self.changed.wait_until(&mut schedule, time)),
                None => self.changed.wait(&mut schedule),
            }
        }
    }
}

impl Machine {
    /// Has this thread take `action` at `time`, where `None` is never. Gives the alarm's number.
    pub fn set_alarm(&mut self, time: Option<Instant>, action: Action) -> Result<u64, Exception> {
        let (thread, threads) = (self.own_thread(), &self.runtime.threads);
        let (alarms, number) = (&threads.alarms, threads.fresh_number());
        let Some(time) = time else { return Ok(number) };
        let mut schedule = alarms.schedule.lock();
        if !schedule.has_clock {
            let living = threads.living.clone();
            let clock = std::thread::Builder::new().name("alarms".into()).spawn(|| {
                alarms.keep_time();
                drop(living);
            });
            clock.map_err(|error| Exception::resource("threads").with_detail(error))?;
            schedule.has_clock = true;
        }
        let signal = Signal { action, alarm: Some(number), shields: self.threading.shields };
        schedule.by_time.insert((time, number), (thread, signal, threads.census.keep_awake()));
        schedule.times.insert(number, time);
        if schedule.next_look.is_none_or(|next| time < next) {
            alarms.changed.notify_one();
        }
        Ok(number)
    }

    /// Takes back an alarm, also one that has gone off and that this thread has yet to serve.
    pub fn cancel_alarm(&mut self, number: u64) {
        let mut schedule = self.runtime.threads.alarms.schedule.lock();
        match schedule.times.remove(&number) {
            Some(time) => drop(schedule.by_time.remove(&(time, number))),
            None => self.own_thread().signals.withdraw(number),
        }
    }
}
