//! The life of a thread: its start, its end, and who learns of that.

use std::sync::Arc;
use std::sync::mpsc::{self, SyncSender};

use hornlift_frontend::{Atom, atom};

use super::signal::{Action, Signal, Signals};
use super::waiting::Monitor;
use super::{MAIN, Name, Named, Queue};
use crate::exception::{Cause, Exception, Outcome};
use crate::flags::Flags;
use crate::io::Stream;
use crate::machine::Machine;
use crate::program::Runtime;
use crate::term::{Record, Term};
use crate::{load, message};

/// As much as the main thread usually has, which the limits on nesting count on.
const NATIVE_STACK: usize = 8 << 20;

#[derive(Clone, Default)]
pub enum Status {
    #[default]
    Running,
    Succeeded,
    Failed,
    Raised(Record),
    Aborted,
    Exited(Record),
}

impl Status {
    pub fn to_term(&self, m: &mut Machine) -> Term {
        let (name, argument) = match self {
            Status::Running => return m.atom("running"),
            Status::Succeeded => return atom::TRUE.into(),
            Status::Failed => return atom::FALSE.into(),
            Status::Raised(ball) => ("exception", m.instantiate(ball.words())),
            Status::Aborted => ("exception", m.atom("$aborted")),
            Status::Exited(term) => ("exited", m.instantiate(term.words())),
        };
        m.structure(name, &[argument])
    }
}

#[derive(Default)]
struct Life {
    status: Status,
    is_detached: bool,
    /// Its exit goals have run and its memory is free.
    is_over: bool,
    /// What to show of a failure or an error, should the thread have no joiner.
    complaint: Option<String>,
}

pub struct Thread {
    name: Name,
    pub mailbox: Arc<Queue>,
    pub(super) signals: Signals,
    life: Monitor<Life>,
}

impl Named for Thread {
    const KIND: &'static str = "thread";
    const FUNCTOR: &'static str = "$thread";

    fn name(&self) -> Name {
        self.name
    }
}

#[derive(Default)]
pub struct ThreadOptions {
    pub alias: Option<Atom>,
    pub is_detached: bool,
    pub at_exit: Vec<Record>,
    pub stack_limit: Option<u64>,
    pub queue_capacity: Option<usize>,
}

impl Thread {
    fn new(name: Name, queue_capacity: Option<usize>) -> Arc<Thread> {
        let mailbox = Arc::new(Queue::new(name, queue_capacity));
        Arc::new(Thread { name, mailbox, signals: Signals::default(), life: Monitor::default() })
    }

    pub fn status(&self) -> Status {
        self.life.lock().status.clone()
    }

    pub fn is_detached(&self) -> bool {
        self.life.lock().is_detached
    }

    /// `false` if the thread has ended.
    pub fn signal(&self, action: Action) -> bool {
        self.signals.post(Signal { action, alarm: None, shields: 0 })
    }

    /// Aborts its query, as Ctrl-C does. Unlike a signal, a second one passes a shield.
    pub fn interrupt(&self) {
        self.signals.interrupt();
    }

    /// Waits for the thread to end, and forgets it. `handle` is for errors.
    pub fn join(&self, m: &mut Machine, handle: Term) -> Result<Status, Exception> {
        let refusal = |why| Exception::permission("join", "thread", handle).with_detail(why);
        if self.name.number == m.thread_number() {
            return Err(refusal("a thread cannot wait for itself"));
        }
        if self.name.number == MAIN {
            return Err(refusal("the program ends with it"));
        }
        let ended = self.life.wait_for(m, None, |m, life| match (life.is_detached, life.is_over) {
            (true, _) => Some(Err(refusal("it is detached"))),
            (_, true) => m
                .runtime
                .threads
                .all
                .remove(self)
                .then(|| Ok(life.status.clone()))
                .or(Some(Err(Thread::missing(handle)))),
            _ => None,
        });
        ended?.unwrap_or(Ok(Status::Running))
    }

    /// Has the thread forgotten as soon as it has ended.
    pub fn detach(&self, m: &Machine) {
        let mut life = self.life.lock();
        life.is_detached = true;
        life.wake_all();
        if let Some(complaint) = life.complaint.take() {
            m.write_user_error(&complaint);
        }
        if life.is_over {
            m.runtime.threads.all.remove(self);
        }
    }
}

/// All that a new thread gets from the one that creates it.
struct Birth {
    runtime: &'static Runtime,
    thread: Arc<Thread>,
    goal: Record,
    at_exit: Vec<Record>,
    stack_limit: u64,
    flags: Flags,
    streams: [Arc<Stream>; 2],
}

impl Birth {
    /// Tells `started` whether there is a machine, which from then on takes signals.
    fn live(self, started: SyncSender<std::io::Result<()>>) {
        let Birth { runtime, thread, goal, at_exit, stack_limit, flags, streams } = self;
        let mut m = match Machine::with_headroom(runtime, stack_limit, 1) {
            Ok(m) => m,
            Err(error) => return drop(started.send(Err(error))),
        };
        (m.flags, m.threading.at_exit) = (flags, at_exit);
        streams.into_iter().for_each(|stream| m.make_current(stream.into()));
        m.adopt(&thread);
        // The creator is waiting for this.
        _ = started.send(Ok(()));

        let outcome = m.run_recorded(&goal);
        m.threading.shields += 1;
        m.note_end(&thread, &goal, outcome);
        while let Some(goal) = m.threading.at_exit.pop() {
            let outcome = m.run_recorded(&goal);
            m.complaint("exit goal", &goal, &outcome).into_iter().for_each(|text| m.write_user_error(&text));
        }
        m.release_mutexes();
        let locals = std::mem::take(&mut m.threading.locals);
        // The thread outlives its machine, and has yet to wake its joiner then.
        let _awake = runtime.threads.census.keep_awake();
        drop(m);
        runtime.threads.spare_locals.take_back(locals);
        thread.mailbox.close();

        let mut life = thread.life.lock();
        life.is_over = true;
        life.wake_all();
        if life.is_detached {
            runtime.threads.all.remove(&thread);
        }
    }
}

impl Machine {
    /// The thread that this machine runs on.
    pub fn own_thread(&mut self) -> Arc<Thread> {
        self.threading.own.clone().unwrap_or_else(|| {
            let thread = Thread::new(Name { number: MAIN, alias: Some(self.intern("main")) }, None);
            // Of several machines that a host program has made, only the first gets the name.
            _ = self.runtime.threads.all.add(&thread);
            self.adopt(&thread);
            thread
        })
    }

    fn adopt(&mut self, thread: &Arc<Thread>) {
        (self.threading.number, self.threading.own) = (thread.name.number, Some(thread.clone()));
        thread.signals.connect(self);
    }

    pub fn start_thread(&mut self, goal: Record, options: ThreadOptions) -> Result<Arc<Thread>, Exception> {
        self.own_thread();
        let threads = &self.runtime.threads;
        let thread = Thread::new(
            Name { number: threads.fresh_number(), alias: options.alias },
            options.queue_capacity,
        );
        thread.life.lock().is_detached = options.is_detached;
        threads.all.add(&thread)?;
        let birth = Birth {
            runtime: self.runtime,
            thread: thread.clone(),
            goal,
            at_exit: options.at_exit,
            stack_limit: options.stack_limit.unwrap_or(self.memory_limit()),
            flags: self.flags.clone(),
            streams: [self.current_input(), self.current_output()].map(|stream| Arc::clone(&stream)),
        };
        let (sender, started) = mpsc::sync_channel(1);
        let living = threads.living.clone();
        let spawned = std::thread::Builder::new().stack_size(NATIVE_STACK).spawn(|| {
            birth.live(sender);
            drop(living);
        });
        if let Err(error) = spawned.and_then(|_| started.recv().map_err(std::io::Error::other)?) {
            threads.all.remove(&thread);
            return Err(
                Exception::resource("threads").with_detail(format_args!("cannot start a thread: {error}"))
            );
        }
        Ok(thread)
    }

    /// What `thread_exit/1` raises.
    pub fn exit_thread(&mut self, term: Term) -> Exception {
        if self.is_main_thread() {
            return Exception::permission("exit", "thread", self.atom("main")).with_detail("use halt/1");
        }
        self.threading.exit_term = Some(self.record(term));
        Exception::abort()
    }

    /// Has this thread call `goal` as it ends, before the goals that it was given earlier.
    pub fn at_thread_exit(&mut self, goal: Record) {
        self.threading.at_exit.push(goal);
    }

    /// Calls a goal once, and undoes its bindings. An error is a ball.
    pub(super) fn run_recorded(&mut self, goal: &Record) -> Outcome {
        self.tentatively(|m| {
            let goal = m.guarded(|m| Ok(m.instantiate(goal.words())));
            goal.and_then(|goal| m.solve_once(goal)).map_err(|exception| m.seal(exception, None))
        })
    }

    /// Calls a goal once, and shows its failure or error as that of a detached thread is shown.
    pub(crate) fn solve_or_complain(&mut self, noun: &str, goal: Term) -> Result<(), Exception> {
        let outcome = self.solve_once(goal);
        if matches!(outcome.as_ref().map_err(|exception| &*exception.0), Ok(false) | Err(Cause::Ball(_))) {
            let goal = self.record(goal);
            self.complaint(noun, &goal, &outcome).into_iter().for_each(|text| self.write_user_error(&text));
            return Ok(());
        }
        outcome.map(drop)
    }

    fn note_end(&mut self, thread: &Thread, goal: &Record, outcome: Outcome) {
        let mut complaint = self.complaint("thread", goal, &outcome);
        let status = match outcome.map_err(|exception| *exception.0) {
            Ok(true) => Status::Succeeded,
            Ok(false) => Status::Failed,
            Err(Cause::Ball(ball)) => Status::Raised(ball.term),
            Err(_) => self.threading.exit_term.take().map_or(Status::Aborted, Status::Exited),
        };
        let mut life = thread.life.lock();
        if let Some(complaint) = complaint.take_if(|_| life.is_detached) {
            self.write_user_error(&complaint);
        }
        (life.status, life.complaint) = (status, complaint);
    }

    /// The message for a goal that has failed or raised. If it has halted, the process ends here,
    /// unless that is a host's.
    fn complaint(&mut self, noun: &str, goal: &Record, outcome: &Outcome) -> Option<String> {
        let ball = match outcome.as_ref().map_err(|exception| &*exception.0) {
            Ok(false) => None,
            Err(Cause::Ball(ball)) => Some(ball),
            Err(&Cause::Halt(status)) if !self.runtime.host.take_halt(status) => {
                std::process::exit(load::exit_status(self, Err(Exception::halt(status))))
            }
            _ => return None,
        };
        let shown = self.tentatively(|m| {
            let goal = m.guarded(|m| Ok(m.instantiate(goal.words()))).ok()?;
            Some(message::abbreviate(m, goal.strip_module(atom::USER).1))
        });
        let name = format!("the {noun} `{}`", shown.as_deref().unwrap_or("..."));
        Some(match ball {
            Some(ball) => message::render_ball(self, ball, Some(message::Caller { name, place: None })),
            None => message::render_error(&format!("{name} failed"), None, &[]),
        })
    }
}
