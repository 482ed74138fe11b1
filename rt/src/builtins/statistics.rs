//! Time and memory, under the names that GNU Prolog and SWI-Prolog give them.

use std::time::{Duration, Instant};

use crate::clock;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Writes the time and memory used so far to user_error.
    extra det "statistics"/0 "" => report;
    /// Value is the measure of time or memory that Key names.
    extra det "statistics"/2 "+Key, ?Value" => statistics;
    /// The milliseconds of processor time that the process has used.
    extra det "cpu_time"/1 "?Milliseconds" => |m, [time]| total(m, Clock::Process, time);
    /// The milliseconds of processor time spent in the process itself.
    extra det "user_time"/1 "?Milliseconds" => |m, [time]| total(m, Clock::User, time);
    /// The milliseconds of processor time spent in the operating system.
    extra det "system_time"/1 "?Milliseconds" => |m, [time]| total(m, Clock::System, time);
    /// The milliseconds since the program started.
    extra det "real_time"/1 "?Milliseconds" => |m, [time]| total(m, Clock::Wall, time);
    /// The seconds since 1970, as a float.
    extra det "get_time"/1 "?Seconds" => |m, [time]| {
        let now = m.float(clock::since_1970().as_secs_f64());
        m.unify(time, now)
    };
}

#[derive(Clone, Copy)]
enum Clock {
    Thread,
    Process,
    User,
    System,
    Wall,
    Calendar,
}

pub(crate) struct Stopwatch {
    start: Instant,
    /// What `statistics/2` last gave for each [`Clock`].
    laps: [Option<i64>; 6],
}

impl Default for Stopwatch {
    fn default() -> Stopwatch {
        Stopwatch { start: Instant::now(), laps: [None; 6] }
    }
}

fn read(m: &Machine, which: Clock) -> Duration {
    match which {
        Clock::Thread => clock::thread_time(),
        Clock::Process => {
            let usage = clock::process_usage();
            usage.user + usage.system
        }
        Clock::User => clock::process_usage().user,
        Clock::System => clock::process_usage().system,
        Clock::Wall => m.stopwatch.start.elapsed(),
        Clock::Calendar => clock::since_1970(),
    }
}

fn start_time(m: &Machine) -> Duration {
    clock::since_1970().saturating_sub(read(m, Clock::Wall))
}

fn total(m: &mut Machine, clock: Clock, time: Term) -> Outcome {
    if !time.is_var() {
        time.expect_integer()?;
    }
    m.unify(time, Term::small(read(m, clock).as_millis() as i64))
}

/// `[Total, SinceLast]`.
fn lap(m: &mut Machine, clock: Clock) -> Term {
    let (now, start) = match clock {
        Clock::Calendar => (read(m, clock).as_secs() as i64, start_time(m).as_secs() as i64),
        _ => (read(m, clock).as_millis() as i64, 0),
    };
    let last = m.stopwatch.laps[clock as usize].replace(now).unwrap_or(start);
    m.list(&[Term::small(now), Term::small(now - last)])
}

fn statistics(m: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    let [heap, stack, trail] = m.memory_in_use();
    let (used, count) = (heap + stack + trail, |count: u64| Term::small(count as i64));
    let free = count(m.memory_limit().saturating_sub(used));
    let result = match m.name(key.expect_atom()?) {
        "runtime" => lap(m, Clock::Thread),
        "cpu_time" => lap(m, Clock::Process),
        "user_time" => lap(m, Clock::User),
        "system_time" => lap(m, Clock::System),
        "walltime" => lap(m, Clock::Wall),
        "real_time" => lap(m, Clock::Calendar),
        "cputime" => m.float(read(m, Clock::Thread).as_secs_f64()),
        "process_cputime" => m.float(read(m, Clock::Process).as_secs_f64()),
        "epoch" | "process_epoch" => m.float(start_time(m).as_secs_f64()),
        "global_stack" => m.list(&[count(heap), free]),
        "local_stack" => m.list(&[count(stack), free]),
        "trail_stack" => m.list(&[count(trail), free]),
        "stacks" => m.list(&[count(heap), count(stack)]),
        "memory" | "core" => m.list(&[count(clock::process_usage().peak_bytes), free]),
        "table_space_used" => count(crate::tabling::inspection::space_in_use(m) as u64),
        "globalused" => count(heap),
        "localused" => count(stack),
        "trailused" => count(trail),
        "stack" => count(used),
        "stack_limit" => count(m.memory_limit()),
        "garbage_collection" => {
            let work = m.collector_statistics();
            let collections = work.minor_collections + work.major_collections;
            m.list(&[count(collections), count(work.freed), count(work.time.as_millis() as u64), free])
        }
        "atoms" => count(m.runtime.atoms.iter().len() as u64),
        "predicates" => count(m.runtime.predicates().filter(|predicate| predicate.is_defined()).count() as u64),
        "inferences" => return Err(Exception::domain("statistics_key", key).with_detail("inferences are not counted")),
        _ => return Err(Exception::domain("statistics_key", key)),
    };
    m.unify(value, result)
}

fn report(m: &mut Machine, []: [Term; 0]) -> Outcome {
    let [heap, stack, trail] = m.memory_in_use().map(|bytes| bytes >> 10);
    let [user, system, wall] = [Clock::User, Clock::System, Clock::Wall].map(|clock| read(m, clock).as_secs_f64());
    let (limit, peak) = (m.memory_limit() >> 10, clock::process_usage().peak_bytes >> 10);
    m.write_user_error(&format!(
        "% time: {user:.3} s user, {system:.3} s system, {wall:.3} s elapsed\n\
         % stacks: {heap} KiB heap, {stack} KiB frames, {trail} KiB trail, of {limit} KiB\n\
         % process: {peak} KiB at its peak, {} atoms\n",
        m.runtime.atoms.iter().len()
    ));
    Ok(true)
}
