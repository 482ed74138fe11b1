//! The clients and the server. Every test starts its own servers, on loopback or a Unix socket.

mod backends;
mod behaviour;
mod durability;
mod load;
mod matching;
mod redis;
mod server;

use backends::Backend;

fn suite(backend: &Backend) {
    behaviour::all(&backend.address);
    matching::agrees_with_a_simple_model(&backend.address);
    load::each_term_is_taken_once(&backend.address);
    load::no_leased_task_is_lost(&backend.address);
}

#[test]
fn the_server() {
    suite(&Backend::server(|_| {}));
}

#[test]
fn the_durable_server_over_tcp() {
    let folder = tempfile::tempdir().unwrap();
    let backend = Backend::server(|options| {
        options.listen = vec![hornlift_board::Endpoint::Tcp("127.0.0.1".into(), 0)];
        (options.data, options.token) = (Some(folder.path().into()), Some("a token".into()));
    });
    behaviour::all(&backend.address);
}

#[test]
#[ignore = "needs redis-server"]
fn a_redis() {
    suite(&Backend::redis(&[]));
}

#[test]
#[ignore = "needs redis-server"]
fn a_redis_cluster() {
    suite(&Backend::cluster());
}
