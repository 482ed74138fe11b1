//! Starting, ending, signalling and asking about threads, and alarms and time limits.

use std::sync::Arc;
use std::time::Instant;

use hornlift_frontend::atom;

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::io::Standard;
use crate::io::options::{Refusal, expect_bound};
use crate::machine::Machine;
use crate::os::calendar;
use crate::term::{Record, Term};
use crate::threads::{Action, Named, Registry, Status, Thread, ThreadOptions, deadline_after};

builtins! {
    /// Calls a copy of Goal once in a new thread.
    extra nondet "thread_create"/2 ":Goal, -Thread" => |m, [goal, thread]| create(m, [goal, thread, Term::NIL]);
    /// As thread_create/2. Options are alias(Atom), detached(Bool), at_exit(Goal), stack_limit(Bytes)
    /// and queue_max_size(Count).
    extra nondet "thread_create"/3 ":Goal, -Thread, +Options" => create;
    /// Waits for Thread to end, and raises `thread_error(Thread, Status)` unless its goal succeeded.
    extra det "thread_join"/1 "+Thread" => join_successful;
    /// Waits for Thread to end. Status is `true`, `false`, `exception(Ball)` or `exited(Term)`.
    extra det "thread_join"/2 "+Thread, ?Status" => |m, [thread, status]| {
        let found = expect_thread(m, thread)?.join(m, thread)?.to_term(m);
        m.unify(status, found)
    };
    /// Thread is the one that calls this.
    extra det "thread_self"/1 "?Thread" => |m, [thread]| {
        let own = m.own_thread().to_term(m);
        m.unify(thread, own)
    };
    /// Ends this thread with the status `exited(Term)`. Cleanup handlers run.
    extra det "thread_exit"/1 "+Term" => |m, [term]| Err(m.exit_thread(term));
    /// Has this thread, which is not the main one, call Goal as it ends.
    extra nondet "thread_at_exit"/1 ":Goal" => at_exit;
    /// Has Thread forgotten as soon as it ends, so that it needs no joiner.
    extra det "thread_detach"/1 "+Thread" => |m, [thread]| {
        expect_thread(m, thread)?.detach(m);
        Ok(true)
    };
    /// Term names a thread that has not been joined or forgotten.
    extra det "is_thread"/1 "?Term" => |m, [term]| Ok(expect_thread(m, term).is_ok());
    /// Thread has Property: id(Number), alias(Atom), status(Status) or detached(Bool).
    extra nondet "thread_property"/2 "?Thread, ?Property" => |m, args| {
        m.own_thread();
        each_property(m, &m.runtime.threads.all, args, &["id", "alias", "status", "detached"], thread_property)
    };
    /// Has Thread call a copy of Goal at its next call, or at once if it is waiting.
    extra nondet "thread_signal"/2 "+Thread, :Goal" => signal;
    /// Calls Goal once, with signals and time limits held back until it ends.
    extra nondet "sig_atomic"/1 ":Goal" => |m, [goal]| {
        let module = m.context_module();
        m.shielded(|m| m.solve_once_in(module, goal)).map(Flow::from)
    };
    /// Waits for Seconds.
    extra det "sleep"/1 "+Seconds" => sleep;
    /// Calls Goal once, and throws `time_limit_exceeded` in it after Seconds.
    extra nondet "call_with_time_limit"/2 "+Seconds, :Goal" => call_with_time_limit;
    /// Has this thread call a copy of Goal after Seconds, as if it were signalled.
    extra nondet "alarm"/3 "+Seconds, :Goal, -Alarm" => |m, [seconds, goal, id]| alarm(m, [seconds, goal, id, Term::NIL]);
    /// As alarm/3. The option remove(Bool) is accepted: an alarm that has gone off takes no memory.
    extra nondet "alarm"/4 "+Seconds, :Goal, -Alarm, +Options" => alarm;
    /// Takes back an alarm, unless its goal has been called.
    extra det "remove_alarm"/1 "+Alarm" => remove_alarm;
}

const ALARM: &str = "$alarm";

fn expect_thread(m: &mut Machine, term: Term) -> Result<Arc<Thread>, Exception> {
    m.own_thread();
    m.runtime.threads.all.expect(m, term)
}

fn create(m: &mut Machine, [goal, handle, list]: [Term; 3]) -> Result<Flow, Exception> {
    let module = m.context_module();
    let (goal, mut exit_goals) = (m.record_goal(module, goal)?, Vec::new());
    let mut options = ThreadOptions { alias: handle.as_atom(), ..ThreadOptions::default() };
    m.each_option(list, "thread_option", |name, value| {
        match name {
            "alias" => options.alias = Some(value.to(Term::as_atom)?),
            "detached" => options.is_detached = value.boolean()?,
            "at_exit" => exit_goals.push(value.term),
            "stack_limit" => options.stack_limit = Some(value.natural()?),
            "queue_max_size" => {
                options.queue_capacity = Some(value.natural()? as usize).filter(|&size| size > 0)
            }
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    })?;
    if handle.as_atom().is_none_or(|alias| options.alias != Some(alias)) {
        handle.expect_unbound()?;
    }
    options.at_exit =
        exit_goals.into_iter().map(|goal| m.record_goal(module, goal)).collect::<Result<_, _>>()?;
    let thread = m.start_thread(goal, options)?.to_term(m);
    m.unify(handle, thread).map(Flow::from)
}

fn join_successful(m: &mut Machine, [thread]: [Term; 1]) -> Outcome {
    let status = expect_thread(m, thread)?.join(m, thread)?;
    if matches!(status, Status::Succeeded) {
        return Ok(true);
    }
    let status = status.to_term(m);
    Err(m.error_of("thread_error", &[thread, status]))
}

fn at_exit(m: &mut Machine, [goal]: [Term; 1]) -> Result<Flow, Exception> {
    let goal = m.record_goal(m.context_module(), goal)?;
    if m.is_main_thread() {
        return Err(
            Exception::permission("hook", "thread", m.atom("main")).with_detail("the program ends with it")
        );
    }
    m.at_thread_exit(goal);
    Ok(Flow::Proceed)
}

fn signal(m: &mut Machine, [handle, goal]: [Term; 2]) -> Result<Flow, Exception> {
    let (thread, action) = (expect_thread(m, handle)?, Action::of(m, m.context_module(), goal)?);
    if thread.signal(action) {
        Ok(Flow::Proceed)
    } else {
        Err(Thread::missing(handle).with_detail("it has ended"))
    }
}

fn thread_property(m: &mut Machine, thread: &Thread, name: &str) -> Option<Term> {
    match name {
        "id" => Some(Term::small(thread.name().number as i64)),
        "status" => Some(thread.status().to_term(m)),
        _ => Some(Term::boolean(thread.is_detached())),
    }
}

/// Enumerates the properties in `names` of threads, queues or mutexes. `value` gives all but the alias.
pub(super) fn each_property<T: Named + 'static>(
    m: &mut Machine,
    registry: &Registry<T>,
    [handle, property]: [Term; 2],
    names: &[&'static str],
    value: fn(&mut Machine, &T, &str) -> Option<Term>,
) -> Result<Flow, Exception> {
    let items = if handle.is_var() { registry.all() } else { vec![registry.expect(m, handle)?] };
    let wanted = property.functor().filter(|&(_, arity)| arity == 1).map(|(name, _)| m.name(name));
    let names: Vec<&str> =
        names.iter().copied().filter(|&name| property.is_var() || wanted == Some(name)).collect();
    if names.is_empty() {
        return Err(Exception::domain("property", property));
    }
    let mut answers: Vec<Record> = Vec::new();
    for (item, name) in items.iter().flat_map(|item| names.iter().map(move |&name| (item, name))) {
        let found = if name == "alias" { item.name().alias.map(Term::atom) } else { value(m, item, name) };
        let Some(found) = found else { continue };
        let pair = [if handle.is_var() { item.to_term(m) } else { handle }, m.structure(name, &[found])];
        let pair = m.compound(atom::MINUS, &pair);
        answers.push(m.record(pair));
    }
    let pair = m.compound(atom::MINUS, &[handle, property]);
    m.solutions([pair], answers, |m, answer, [pair]| {
        let answer = m.instantiate(answer.words());
        m.unify(pair, answer)
    })
}

fn sleep(m: &mut Machine, [seconds]: [Term; 1]) -> Outcome {
    let deadline = deadline_after(calendar::expect_seconds(seconds)?);
    m.runtime.streams.standard(Standard::Output).flush()?;
    m.sleep_until(deadline).map(|()| true)
}

fn set_alarm(m: &mut Machine, time: Option<Instant>, action: Action) -> Result<Term, Exception> {
    let number = m.set_alarm(time, action)?;
    Ok(m.structure(ALARM, &[Term::small(number as i64)]))
}

fn call_with_time_limit(m: &mut Machine, [seconds, goal]: [Term; 2]) -> Result<Flow, Exception> {
    let (seconds, ball) = (calendar::expect_seconds(seconds)?, m.record(m.atom("time_limit_exceeded")));
    if seconds <= 0.0 {
        return Err(Exception::ball(ball));
    }
    let alarm = set_alarm(m, deadline_after(seconds), Action::Throw(ball))?;
    once_then(m, goal, "remove_alarm", alarm)
}

/// Calls `goal` once, and however that ends the system's `cleanup(argument)`.
pub(super) fn once_then(
    m: &mut Machine,
    goal: Term,
    cleanup: &str,
    argument: Term,
) -> Result<Flow, Exception> {
    let (goal, cleanup) = (m.compound(atom::ONCE, &[goal]), m.structure(cleanup, &[argument]));
    let cleanup = m.qualify(atom::SYSTEM, cleanup);
    m.call_with_cleanup(m.context_module(), goal, cleanup)
}

fn alarm(m: &mut Machine, [seconds, goal, id, options]: [Term; 4]) -> Result<Flow, Exception> {
    let (seconds, action) = (calendar::expect_seconds(seconds)?, Action::of(m, m.context_module(), goal)?);
    id.expect_unbound()?;
    m.each_option(options, "alarm_option", |name, value| match name {
        "remove" => value.boolean().map(drop),
        "install" => value.one_of(&[("true", ())]),
        _ => Err(Refusal::Unknown),
    })?;
    let alarm = set_alarm(m, deadline_after(seconds), action)?;
    m.unify(id, alarm).map(Flow::from)
}

fn remove_alarm(m: &mut Machine, [alarm]: [Term; 1]) -> Outcome {
    expect_bound(Some(alarm))?;
    let number =
        alarm.as_compound().filter(|id| m.name(id.name) == ALARM).and_then(|id| id.arg(0).as_small());
    m.cancel_alarm(number.ok_or_else(|| Exception::type_error("alarm", alarm))? as u64);
    Ok(true)
}
