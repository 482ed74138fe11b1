//! Many programs at once, and programs and servers that are killed.

use std::time::Duration;
use std::{env, fs, thread};

use hornlift_board::{Action, Address, Wait};

use crate::backends::{Shorthand, client};
use crate::programs::Stage;
use crate::site::{Running, eventually};

fn start(stage: &Stage, goal: &str) -> Running {
    Running::start(&mut stage.run(&["load.pl", "-g", goal]))
}

/// With 8 producers and 8 consumers: threads on an in-process board, and else programs of their own.
pub fn each_term_is_taken_once(stage: &Stage) {
    let total = env::var("BOARD_TEST_TERMS").map_or(2000, |text| text.parse().expect("a number"));
    let each: u32 = total / 8;
    if stage.url == "local" {
        return stage.proves("load.pl", &format!("in_threads({})", each.max(25_000)));
    }
    let consumers: Vec<Running> = (0..8).map(|_| start(stage, "consume")).collect();
    let producers: Vec<Running> = (0..8).map(|n| start(stage, &format!("produce({n}, {each})"))).collect();
    for mut producer in producers {
        assert!(producer.0.wait().expect("a status").success());
    }
    stage.proves("load.pl", &format!("audit({})", 8 * each));
    for mut consumer in consumers {
        assert!(consumer.ending().success());
    }
}

pub fn no_leased_task_is_lost_with_a_thread(stage: &Stage) {
    stage.proves("load.pl", "stop_threads(2000)");
}

pub fn no_leased_task_is_lost(stage: &Stage) {
    let (mut client, mut random) =
        (client(&Address::parse(&stage.url).expect("a URL")), fastrand::Rng::with_seed(2));
    stage.proves("load.pl", "offer_tasks(100)");
    for _ in 0..10 {
        let worker = start(stage, "work(0.002)");
        client.wait_for("progress", "began", Action::Take);
        thread::sleep(Duration::from_micros(random.u64(..5000)));
        drop(worker);
        while client.find("progress", "_", Action::Take, Wait::No).is_some() {}
    }
    let _survivor = start(stage, "work(0)");
    stage.proves("load.pl", "audit_tasks(100)");
}

#[test]
fn a_program_outlives_twenty_kills_of_a_durable_server() {
    let (stage, mut random) = (Stage::at_own_socket(), fastrand::Rng::with_seed(3));
    let mut program = start(&stage, "survive");
    for round in 0..=20 {
        let _server = stage.site.serve(&["--data", "data"]);
        let mut client = stage.site.client();
        let wanted = client.texts("kept").len() + random.usize(2..10);
        eventually(|| client.texts("kept").len() >= wanted);
        if round == 20 {
            fs::write(stage.site.path("stop"), "").expect("a file");
            assert!(program.ending().success());
        }
    }
}
