//! Message queues and mutexes.

use std::sync::Arc;
use std::time::Instant;

use hornlift_frontend::Atom;

use super::threads::{each_property, once_then};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::io::options::Refusal;
use crate::machine::Machine;
use crate::os::calendar;
use crate::term::Term;
use crate::threads::{Name, Named, Queue, RecursiveMutex, Registry, deadline_after};
use crate::clock;

builtins! {
    /// Makes a message queue. An atom becomes its alias.
    extra det "message_queue_create"/1 "?Queue" => |m, [queue]| create_queue(m, [queue, Term::NIL]);
    /// As message_queue_create/1. Options are alias(Atom) and max_size(Count).
    extra det "message_queue_create"/2 "?Queue, +Options" => create_queue;
    /// Removes Queue and its messages. Whoever waits on it gets an existence error.
    extra det "message_queue_destroy"/1 "+Queue" => destroy_queue;
    /// Queue has Property: alias(Atom), size(Count) or max_size(Count).
    extra nondet "message_queue_property"/2 "?Queue, ?Property" => queue_property;
    /// Adds a copy of Message to a queue, or to that of a thread. Waits while that is full.
    extra det "thread_send_message"/2 "+Queue, ?Message" => |m, [to, message]| expect_queue(m, to)?.send(m, to, message, None);
    /// As thread_send_message/2, but fails after timeout(Seconds) or at deadline(Stamp).
    extra det "thread_send_message"/3 "+Queue, ?Message, +Options" => |m, [to, message, options]| {
        let deadline = deadline(m, options)?;
        expect_queue(m, to)?.send(m, to, message, deadline)
    };
    /// Takes from this thread's queue the first message that unifies with Message, waiting for one.
    extra det "thread_get_message"/1 "?Message" => |m, [message]| m.own_thread().mailbox.receive(m, Term::NIL, message, None);
    /// As thread_get_message/1, from Queue.
    extra det "thread_get_message"/2 "+Queue, ?Message" => |m, [from, message]| {
        expect_queue(m, from)?.receive(m, from, message, None)
    };
    /// As thread_get_message/2, but fails after timeout(Seconds) or at deadline(Stamp).
    extra det "thread_get_message"/3 "+Queue, ?Message, +Options" => |m, [from, message, options]| {
        let deadline = deadline(m, options)?;
        expect_queue(m, from)?.receive(m, from, message, deadline)
    };
    /// Unifies Message with the first message in this thread's queue that it can, and leaves that there.
    extra det "thread_peek_message"/1 "?Message" => |m, [message]| Ok(m.own_thread().mailbox.peek(m, message));
    /// As thread_peek_message/1, in Queue.
    extra det "thread_peek_message"/2 "+Queue, ?Message" => |m, [from, message]| Ok(expect_queue(m, from)?.peek(m, message));

    /// Makes a mutex. An atom becomes its alias.
    extra det "mutex_create"/1 "?Mutex" => |m, [mutex]| create_mutex(m, [mutex, Term::NIL]);
    /// As mutex_create/1, with the option alias(Atom).
    extra det "mutex_create"/2 "?Mutex, +Options" => create_mutex;
    /// Removes a mutex that no thread holds.
    extra det "mutex_destroy"/1 "+Mutex" => destroy_mutex;
    /// Waits until no other thread holds Mutex, and locks it once more. A new atom makes a mutex.
    extra det "mutex_lock"/1 "+Mutex" => |m, [mutex]| mutex_to_lock(m, mutex)?.lock(m, None);
    /// As mutex_lock/1, but fails where that would wait.
    extra det "mutex_trylock"/1 "+Mutex" => |m, [mutex]| mutex_to_lock(m, mutex)?.lock(m, Some(Instant::now()));
    /// Undoes one mutex_lock/1 of this thread.
    extra det "mutex_unlock"/1 "+Mutex" => |m, [mutex]| m.runtime.threads.mutexes.expect(m, mutex)?.unlock(m).map(|()| true);
    /// Unlocks every mutex that this thread holds.
    extra det "mutex_unlock_all"/0 "" => |m, []| {
        m.release_mutexes();
        Ok(true)
    };
    /// Calls Goal once while holding Mutex, which is unlocked however Goal ends.
    extra nondet "with_mutex"/2 "+Mutex, :Goal" => |m, [mutex, goal]| {
        mutex_to_lock(m, mutex)?.lock(m, None)?;
        once_then(m, goal, "mutex_unlock", mutex)
    };
    /// Mutex has Property: alias(Atom), status(unlocked) or status(locked(Thread, Count)).
    extra nondet "mutex_property"/2 "?Mutex, ?Property" => |m, args| {
        each_property(m, &m.runtime.threads.mutexes, args, &["alias", "status"], mutex_status)
    };
}

/// Registers what `make` makes of a name, and gives `handle` that name.
fn register<T: Named>(
    m: &mut Machine,
    registry: &Registry<T>,
    (handle, alias): (Term, Option<Atom>),
    make: impl FnOnce(Name) -> T,
) -> Outcome {
    let alias = alias.or(handle.as_atom());
    if alias.is_none_or(|alias| handle != Term::atom(alias)) {
        handle.expect_unbound()?;
    }
    let item = Arc::new(make(Name { number: m.runtime.threads.fresh_number(), alias }));
    registry.add(&item)?;
    let made = item.to_term(m);
    m.unify(handle, made)
}

fn create_queue(m: &mut Machine, [handle, options]: [Term; 2]) -> Outcome {
    let (mut alias, mut capacity) = (None, None);
    m.each_option(options, "queue_option", |name, value| {
        match name {
            "alias" => alias = Some(value.to(Term::as_atom)?),
            "max_size" => capacity = Some(value.natural()? as usize).filter(|&size| size > 0),
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    })?;
    register(m, &m.runtime.threads.queues, (handle, alias), |name| Queue::new(name, capacity))
}

fn destroy_queue(m: &mut Machine, [handle]: [Term; 1]) -> Outcome {
    let queues = &m.runtime.threads.queues;
    let queue = queues.expect(m, handle)?;
    queues.remove(&queue);
    queue.close();
    Ok(true)
}

/// A queue, or else that of a thread.
fn expect_queue(m: &mut Machine, handle: Term) -> Result<Arc<Queue>, Exception> {
    let threads = &m.runtime.threads;
    let is_thread = handle.as_compound().is_some_and(|handle| m.name(handle.name) != Queue::FUNCTOR);
    if !is_thread && let Some(queue) = threads.queues.find(m, handle)? {
        return Ok(queue);
    }
    m.own_thread();
    match threads.all.find(m, handle) {
        Ok(Some(thread)) => Ok(thread.mailbox.clone()),
        Err(_) if is_thread => Err(handle.mismatch(Queue::KIND)),
        _ => Err(Queue::missing(handle)),
    }
}

fn queue_property(m: &mut Machine, [handle, property]: [Term; 2]) -> Result<Flow, Exception> {
    let (mut registry, chosen) = (&m.runtime.threads.queues, Registry::default());
    let mut handle = handle;
    if !handle.is_var() {
        // That of a thread is in no registry.
        let queue = expect_queue(m, handle)?;
        chosen.add(&queue)?;
        (registry, handle) = (&chosen, queue.to_term(m));
    }
    each_property(m, registry, [handle, property], &["alias", "size", "max_size"], |_, queue, name| {
        let count = if name == "size" { Some(queue.size()) } else { queue.capacity };
        count.map(|count| Term::small(count as i64))
    })
}

/// The earliest of the times that the options give.
fn deadline(m: &Machine, options: Term) -> Result<Option<Instant>, Exception> {
    let mut seconds = f64::INFINITY;
    m.each_option(options, "timeout_option", |name, value| {
        let start = match name {
            "timeout" => 0.0,
            "deadline" => clock::since_1970().as_secs_f64(),
            _ => return Err(Refusal::Unknown),
        };
        seconds = seconds.min(value.to(|term| calendar::expect_seconds(term).ok())? - start);
        Ok(())
    })?;
    Ok(deadline_after(seconds))
}

fn create_mutex(m: &mut Machine, [handle, options]: [Term; 2]) -> Outcome {
    let mut alias = None;
    m.each_option(options, "mutex_option", |name, value| match name {
        "alias" => value.to(Term::as_atom).map(|name| alias = Some(name)),
        _ => Err(Refusal::Unknown),
    })?;
    register(m, &m.runtime.threads.mutexes, (handle, alias), RecursiveMutex::new)
}

fn destroy_mutex(m: &mut Machine, [handle]: [Term; 1]) -> Outcome {
    let mutexes = &m.runtime.threads.mutexes;
    let mutex = mutexes.expect(m, handle)?;
    if mutex.holder().is_some() {
        return Err(Exception::permission("destroy", "mutex", handle).with_detail("a thread holds it"));
    }
    mutexes.remove(&mutex);
    Ok(true)
}

fn mutex_to_lock(m: &mut Machine, handle: Term) -> Result<Arc<RecursiveMutex>, Exception> {
    let mutexes = &m.runtime.threads.mutexes;
    if let Some(mutex) = mutexes.find(m, handle)? {
        return Ok(mutex);
    }
    if handle.as_atom().is_some() {
        // Another thread may make it first, which does as well.
        _ = register(m, mutexes, (handle, None), RecursiveMutex::new);
    }
    mutexes.expect(m, handle)
}

fn mutex_status(m: &mut Machine, mutex: &RecursiveMutex, _: &str) -> Option<Term> {
    m.own_thread();
    let holder =
        mutex.holder().and_then(|(number, count)| Some((m.runtime.threads.all.by_number(number)?, count)));
    let Some((thread, count)) = holder else { return Some(m.atom("unlocked")) };
    let thread = thread.to_term(m);
    Some(m.structure("locked", &[thread, Term::small(count as i64)]))
}
