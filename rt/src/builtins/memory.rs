//! Asking for a collection, and about the memory in use.

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Frees all that the running query has built and can no longer reach.
    extra nondet "garbage_collect"/0 "" => garbage_collect;
    /// The same as garbage_collect/0.
    extra nondet "trim_stacks"/0 "" => garbage_collect;
    /// Value is the figure that Key names, of the memory in use or the collector's work so far.
    extra det "memory_statistics"/2 "+Key, -Value" => memory_statistics;
}

/// Not `det`, since terms may move only at a call or a return, and never in line.
fn garbage_collect(m: &mut Machine, []: [Term; 0]) -> Result<Flow, Exception> {
    m.request_collection();
    Ok(Flow::Proceed)
}

fn memory_statistics(m: &mut Machine, [key, value]: [Term; 2]) -> Outcome {
    let ([heap, stack, trail], collector) = (m.memory_in_use(), m.collector_statistics());
    let figure = match m.name(key.expect_atom()?) {
        "heap" => heap,
        "stack" => stack,
        "trail" => trail,
        "limit" => m.memory_limit(),
        "minor_collections" => collector.minor_collections,
        "major_collections" => collector.major_collections,
        "traced" => collector.traced,
        "freed" => collector.freed,
        "collection_time" => collector.time.as_millis() as u64,
        _ => return Err(Exception::domain("memory_statistics_key", key)),
    };
    m.unify(value, Term::small(figure as i64))
}
