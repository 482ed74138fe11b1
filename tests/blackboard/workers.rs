//! `hornlift board work`.

use std::time::Duration;
use std::{fs, thread};

use hornlift_board::{Action, Address};

use crate::backends::{Shorthand, client};
use crate::programs::Stage;
use crate::site::check;

fn proves(stage: &Stage, goal: &str) {
    stage.prints(&mut stage.run(&["-g", goal]), "");
}

/// A goal that a killed worker was running starts again in another.
pub fn no_goal_is_lost(stage: &Stage) {
    let (mut client, mut random) =
        (client(&Address::parse(&stage.url).expect("a URL")), fastrand::Rng::with_seed(4));
    proves(stage, "forall(between(1, 30, N), tellp(slow(N)))");
    for _ in 0..4 {
        while client.take_now("main", "began(_)").is_some() {}
        let _killed = stage.worker("worker.pl", &["--jobs", "2"]);
        client.wait_for("main", "began(_)", Action::Take);
        thread::sleep(Duration::from_millis(random.u64(..15)));
    }
    let _survivor = stage.worker("worker.pl", &["--jobs", "8"]);
    proves(stage, "forall(between(1, 30, N), gett(slow(N))), repeat, sleep(0.01), \\+ try_readp(_), !");
}

#[test]
fn a_worker_runs_only_what_is_declared() {
    let stage = Stage::at_own_socket();
    let _server = stage.site.serve(&[]);
    let _worker = stage.worker("worker.pl", &[]);
    let forged = [
        "job(1, start(worker:secret, 1))",
        "job(2, start(_, 1))",
        "job(_, start(divide(6), 1))",
        "'$constrained'(job(3, start(divide(6), 1)), [worker:secret])",
        "'$constrained'(job(4, start(divide(X), 1)), [dif(X, 1)])",
        "stop(_)",
        "process(divide(6), 3, 1)",
    ];
    stage.site.client().tell_all("$processes", &forged);
    proves(
        &stage,
        "tellp(secret), tellp(worker:secret), tellp(tellt(ran(builtin))), tellp((divide(1), secret)), \
         tellp(divide(1, 2)), tellp(divide(0)), tellp(divide(2)), gett(quotient(3)), \
         getp(secret), getp(tellt(_)), \\+ try_readt(_)",
    );
    for message in [
        "goals of `secret/0` are left for other workers",
        "goals of `divide/2` are left",
        "`worker:secret` is not a constraint that travels",
        "needs `:- use_module(library(dif)).`",
        "division by zero\n --> worker.pl:16, in worker:divide/1",
    ] {
        stage.await_log(message);
    }
}

#[test]
fn a_busy_worker_leaves_goals_to_others() {
    let stage = Stage::at_own_socket();
    let _server = stage.site.serve(&[]);
    let _first = stage.worker("worker.pl", &["--jobs", "1"]);
    proves(
        &stage,
        "tellp(busy(1)), tellp(busy(2)), tellp(busy(3)), gett(began(1)), \\+ timed_gett(began(_), 0.2)",
    );
    let _second = stage.worker("worker.pl", &["--jobs", "1"]);
    proves(&stage, "gett(began(2)), \\+ try_gett(began(_)), getp(busy(1)), gett(began(3))");
}

#[test]
fn a_full_worker_waits_for_a_goal_to_end() {
    let stage = Stage::at_own_socket();
    let _server = stage.site.serve(&[]);
    let _worker = stage.worker("worker.pl", &["--jobs", "100"]);
    proves(
        &stage,
        "forall(between(1, 201, N), tellp(idle(N))), forall(between(1, 200, N), gett(began(N))), \
         \\+ timed_gett(began(_), 0.1), getp(idle(7)), gett(began(201))",
    );
    stage.await_log("200 goals are running");
}

#[test]
fn an_interrupted_worker_gives_its_goals_back() {
    let stage = Stage::at_own_socket();
    let _server = stage.site.serve(&[]);
    let goal = "tellp(busy(1)), first_solution(_, [board_work([]), gett(began(1))], []), \
                findall(T, thread_property(T, id(_)), [main]), try_readt('$processes', job(_, start(busy(1), _)))";
    check(&mut stage.run(&["worker.pl", "-g", goal]), "", 0, "", "Waiting at");
}

#[test]
fn a_worker_that_cannot_work_says_why() {
    let stage = Stage::at_own_socket();
    let refuses = |text: &str, options: &[&str], status, message| {
        fs::write(stage.site.path("program.pl"), text).expect("a file");
        check(&mut stage.hornlift(&["board", "work", "program.pl"], options), "", status, "", message);
    };
    refuses(":- board_predicate(p/0).\np.\n", &[], 2, "cannot connect to the board");
    let mut server = stage.site.serve(&[]);
    refuses("p.\n", &[], 2, "a worker runs only what is declared");
    refuses(":- board_predicate(q/1).\np.\n", &[], 2, "unknown procedure `q/1`");
    refuses(":- board_predicate(p/0).\np.\nq(.\n", &[], 1, "the worker was not started");
    refuses(":- board_predicate(p/0).\np.\n", &["--board", "local"], 2, "a worker needs a shared board");

    let mut worker = stage.worker("worker.pl", &[]);
    proves(&stage, "tellp(busy(1)), gett(began(1))");
    server.signal(libc::SIGKILL);
    assert_eq!(worker.ending().code(), Some(2));
    // The thread that is to take the next goal may not have connected yet.
    let log = stage.site.read("worker.log");
    assert!(log.contains("lost the connection") || log.contains("cannot connect to the board"), "{log}");
}
