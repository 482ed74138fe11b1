//! Many clients at once.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use hornlift_board::{Action, Address, Commit, Wait};

use crate::backends::{Shorthand, client, term};

const WORKER_VARIABLE: &str = "BOARD_TEST_WORKER";
const TASKS: usize = 300;

fn number_in(text: &str) -> usize {
    text.trim_matches(|c: char| !c.is_ascii_digit()).parse().expect("a number")
}

/// `BOARD_TEST_TERMS` says how many terms.
pub fn each_term_is_taken_once(address: &Address) {
    let count = env::var("BOARD_TEST_TERMS").map_or(4000, |text| number_in(&text));
    let consume = |pattern: &str| {
        let (mut own, mut numbers) = (client(address), Vec::new());
        loop {
            match own.wait_for("load", pattern, Action::Take).entry.term.text() {
                "item(stop,x)" => return numbers,
                text => numbers.push(number_in(text)),
            }
        }
    };
    let produce = |first: usize| {
        let mut own = client(address);
        (first..count).step_by(8).for_each(|n| own.tell_all("load", &[&format!("item({n},x)")]));
    };
    let mut taken: Vec<usize> = thread::scope(|scope| {
        // The index decides the first pattern, and only unification the second.
        let patterns = ["item(_,_)", "item(_,x)"].into_iter().cycle().take(8);
        let consumers: Vec<_> = patterns.map(|pattern| scope.spawn(move || consume(pattern))).collect();
        let producers: Vec<_> = (0..8).map(|first| scope.spawn(move || produce(first))).collect();
        producers.into_iter().for_each(|producer| producer.join().expect("no panic"));
        client(address).tell_all("load", &["item(stop,x)"; 8]);
        consumers.into_iter().flat_map(|consumer| consumer.join().expect("no panic")).collect()
    });
    taken.sort_unstable();
    assert!(taken.into_iter().eq(0..count), "a term was lost or doubled");
    assert_eq!(client(address).take_now("load", "_"), None);
}

struct Worker(Child);

impl Worker {
    /// Runs the test below in a process of its own.
    fn start(address: &Address) -> Worker {
        let mut command = Command::new(env::current_exe().expect("a path"));
        command.args(["--exact", "load::a_worker_turns_tasks_into_results"]);
        Worker(
            command
                .env(WORKER_VARIABLE, address.to_string())
                .stdout(Stdio::null())
                .spawn()
                .expect("a worker"),
        )
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

fn work(address: &Address, patience: Duration) {
    let mut own = client(address);
    while let Some(task) = own.find("tasks", "task(_)", Action::Lease, Wait::Until(Instant::now() + patience))
    {
        thread::sleep(Duration::from_millis(5));
        let tell = &[term(&format!("done({})", number_in(task.entry.term.text())))];
        assert_eq!(
            own.commit("tasks", &Commit { finish: &[task.entry.id], tell, ..Commit::default() }),
            Ok(true)
        );
    }
}

#[test]
fn a_worker_turns_tasks_into_results() {
    if let Ok(url) = env::var(WORKER_VARIABLE) {
        return work(&crate::backends::address(&url), Duration::from_secs(10));
    }
    let backend = crate::backends::Backend::server(|_| {});
    backend.client().tell_all("tasks", &["task(1)", "task(2)"]);
    work(&backend.address, Duration::ZERO);
    assert_eq!(backend.client().texts("tasks"), ["done(1)", "done(2)"]);
}

pub fn no_leased_task_is_lost(address: &Address) {
    let (mut own, mut random) = (client(address), fastrand::Rng::with_seed(2));
    (0..TASKS).for_each(|n| own.tell_all("tasks", &[&format!("task({n})")]));
    let mut workers: Vec<Worker> = (0..4).map(|_| Worker::start(address)).collect();
    let mut done = Vec::new();
    while done.len() < TASKS {
        done.push(number_in(own.wait_for("tasks", "done(_)", Action::Take).entry.term.text()));
        if random.u8(..8) == 0 {
            workers[random.usize(..4)] = Worker::start(address);
        }
    }
    drop(workers);
    assert!(!done.is_sorted(), "no task came back");
    done.sort_unstable();
    assert!(done.into_iter().eq(0..TASKS), "a task was lost or done twice");
    assert_eq!(own.take_now("tasks", "_"), None);
}
