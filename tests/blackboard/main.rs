//! Prolog programs on every back end. Each test starts its own servers, on loopback or a Unix socket.
//! `BOARD_TEST_TERMS` sets the size of the load.

#[path = "../../rt/board/tests/boards/backends.rs"]
pub mod backends;
mod choosing;
mod example;
mod load;
mod programs;
#[path = "../board/site.rs"]
pub mod site;
mod workers;

use backends::Backend;
use programs::Stage;

/// The cases that `tests/programs` runs with in-process boards, here with a worker beside them.
fn behaviour(stage: &Stage) {
    let _worker = stage.worker("goals.pl", &[]);
    for name in ["behaviour", "constraints"] {
        stage.prints(&mut stage.run(&[&format!("{name}.pl")]), &stage.site.read(&format!("{name}.out")));
    }
}

fn suite(stage: &Stage) {
    behaviour(stage);
    load::each_term_is_taken_once(stage);
    load::no_leased_task_is_lost(stage);
    workers::no_goal_is_lost(stage);
    example::workers_share_their_bound(stage);
}

#[test]
fn in_process() {
    load::each_term_is_taken_once(&Stage::new("local"));
    load::no_leased_task_is_lost_with_a_thread(&Stage::new("local"));
    example::workers_share_their_bound(&Stage::new("local"));
}

#[test]
fn the_server() {
    let backend = Backend::server(|_| {});
    suite(&Stage::new(&backend.address.to_string()));
}

#[test]
fn the_durable_server_over_tcp() {
    let folder = tempfile::tempdir().unwrap();
    let backend = Backend::server(|options| {
        options.listen = vec![hornlift_board::Endpoint::Tcp("127.0.0.1".into(), 0)];
        (options.data, options.token) = (Some(folder.path().into()), Some("secret".into()));
    });
    let url = backend.address.to_string();
    let stage = Stage::new(&url.replace("://", "://:secret@"));
    behaviour(&stage);
    stage.prints(&mut stage.run(&["-g", "board_url(URL), write(URL)"]), &url);
    let denied = "catch(tellt(a), error(Error, _), write(Error))";
    stage.prints(&mut stage.run(&["--board", &url, "-g", denied]), "board_error(denied)");
}

#[test]
#[ignore = "needs redis-server"]
fn a_redis() {
    let backend = Backend::redis(&[]);
    suite(&Stage::new(&backend.address.to_string()));
}

#[test]
#[ignore = "needs redis-server"]
fn a_redis_cluster() {
    let backend = Backend::cluster();
    suite(&Stage::new(&backend.address.to_string()));
}
