//! Several engines, and what dropping one ends and gives back.

use std::sync::{Arc, Barrier};
use std::{fs, thread};

use hornlift::{Builder, Engine, Error};

use crate::{answers, predicates};

crate::tests! {
    engines_share_nothing,
    dropping_an_engine_ends_its_program,
    a_halt_between_queries_is_told_once,
    a_thread_that_is_stuck_in_rust_outlives_its_engine,
}

/// Uses the compiler, a library, tables, threads and an alarm.
const BUSY: &str = "
    count(0) :- !.
    count(N) :- M is N - 1, count(M).
    :- table path/1.
    path(1).
    :- thread_local mine/1.
    work :-
        count(10000), path(_), append(_, _, [a]), assertz(fact([1, 2, 3])),
        call_with_time_limit(100, true),
        thread_create((assertz(mine(1)), thread_get_message(_)), _, [detached(true)]).
";

fn engines_share_nothing() -> Result<(), Error> {
    let builder = predicates::builder()?;
    let work = |number: i64| {
        let (mut engine, mut other) = (builder.engine()?, builder.engine()?);
        engine.load_text("busy", BUSY)?;
        engine.query("work, assertz(own(N)), op(200, xfy, own)").bind("N", number).once()?;
        for answer in engine.query("own(N), count(2, _)") {
            let sum =
                other.query("\\+ current_op(_, _, own), add(N, 1, M)").bind("N", answer?.get::<i64>("N")?);
            assert_eq!(sum.once()?.expect("an answer").get::<i64>("M")?, number + 1);
        }
        drop(engine);
        assert_eq!(answers(&mut other, "current_predicate(own/1)"), "");
        Ok(())
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..4).map(|number| scope.spawn(move || work(number))).collect();
        threads.into_iter().try_for_each(|thread| thread.join().expect("no panic"))
    })
}

fn dropping_an_engine_ends_its_program() -> Result<(), Error> {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("log");
    let mut engine = Engine::new()?;
    let goal = "open(Path, write, _, [alias(log)]), write(log, 'query '), at_halt(write(log, 'halt ')),
        thread_create(setup_call_cleanup(thread_send_message(main, ready), (repeat, fail), write(log, thread)), _, []),
        thread_get_message(ready)";
    engine.query(goal).bind("Path", path.to_str().expect("UTF-8")).once()?;
    drop(engine);
    assert_eq!(fs::read_to_string(path).expect("the log"), "query halt thread");
    Ok(())
}

fn a_halt_between_queries_is_told_once() -> Result<(), Error> {
    let barrier = Arc::new(Barrier::new(2));
    let shared = barrier.clone();
    let builder = Builder::new().predicate("meet", 0, move |_| {
        shared.wait();
        Ok(true)
    })?;
    let mut engine = builder.engine()?;
    engine.query("thread_create((meet, halt(7)), _, [at_exit(meet)])").once()?;
    (0..2).for_each(|_| _ = barrier.wait());
    drop(engine.query("never_asked"));
    assert_eq!(answers(&mut engine, "X = 1"), "error: halted with status 7");
    assert_eq!(answers(&mut engine, "X = 1"), "X = 1");
    Ok(())
}

fn a_thread_that_is_stuck_in_rust_outlives_its_engine() -> Result<(), Error> {
    let barrier = Arc::new(Barrier::new(2));
    let shared = barrier.clone();
    let builder = Builder::new().predicate("stuck", 1, move |call| {
        (0..2).for_each(|_| _ = shared.wait());
        // This reads the engine's atoms.
        call.unify(0, "late");
        Ok(true)
    })?;
    let mut engine = builder.engine()?;
    engine.query("thread_create(stuck(_), _, [at_exit(stuck(late))])").once()?;
    barrier.wait();
    drop(engine);
    (0..3).for_each(|_| _ = barrier.wait());
    Ok(())
}

/// A number in `/proc/self/status`.
fn status(name: &str) -> u64 {
    let text = fs::read_to_string("/proc/self/status").expect("the status");
    let line = text.lines().find_map(|line| line.strip_prefix(name)).expect(name);
    line.trim_matches(|c: char| !c.is_ascii_digit()).parse().expect(name)
}

/// Runs `work` a few times, and then `count` times, and prints what has grown meanwhile. The process must
/// do nothing else. The allocator keeps an arena for each thread that has run at once.
fn check_growth(what: &str, count: usize, mut work: impl FnMut() -> Result<(), Error>) -> Result<(), Error> {
    let sizes = || ["VmRSS", "VmSize", "Threads"].map(status);
    (0..10).try_for_each(|_| work())?;
    let (before, start) = (sizes(), std::time::Instant::now());
    (0..count).try_for_each(|_| work())?;
    let after = sizes();
    let [resident, mapped, threads] = std::array::from_fn(|index| after[index].saturating_sub(before[index]));
    println!(
        "{count} {what} in {:.2?}: {resident} KiB more resident, {mapped} KiB mapped, {threads} threads",
        start.elapsed()
    );
    assert!(resident < 2048 && mapped < 512 << 10 && threads <= 2);
    Ok(())
}

/// `EMBEDDING_SCALE=50` makes it 1,000 engines and 1,000,000 queries.
pub fn repeat_engines_and_queries() -> Result<(), Error> {
    let scale = std::env::var("EMBEDDING_SCALE").map_or(1, |text| text.parse().expect("a number"));
    check_growth("engines", 20 * scale, || {
        let mut engine = Engine::new()?;
        engine.load_text("busy", BUSY)?;
        engine.query("work").once().map(drop)
    })?;
    let (mut engine, mut number) = (predicates::builder()?.engine()?, 0);
    check_growth("queries", 20_000 * scale, || {
        number += 1;
        let goal = format!("count(3, X{number}), (X{number} > 1 -> add(X{number}, {number}, _) ; fail)");
        engine.query(&goal).once().map(|answer| assert!(answer.is_some()))
    })
}
