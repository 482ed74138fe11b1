//! What only Redis can do to a client.

use std::thread;

use hornlift_board::{Action, Address, Endpoint, ErrorKind, connect};

use crate::backends::{Backend, Shorthand, client, eventually, redis, term};
use crate::durability::check_fixture;

#[test]
#[ignore = "needs redis-server"]
fn layout_1_opens_and_a_later_one_does_not() {
    let backend = Backend::redis(&[]);
    // Each line is a command, with tabs between its words and `¶` for a new line.
    for line in include_str!("../fixtures/redis-1.txt").lines() {
        redis(backend.ports[0], &line.replace('¶', "\n").split('\t').collect::<Vec<_>>());
    }
    let mut own = backend.client();
    check_fixture(&mut *own);
    redis(backend.ports[0], &["HSET", "hornlift:{main}:meta", "format", "2"]);
    assert!(own.tell("main", &term("a")).unwrap_err().message.contains("has format 2"));
}

#[test]
#[ignore = "needs redis-server"]
fn a_flushed_script_is_loaded_again_but_a_lost_connection_is_not_mended() {
    let backend = Backend::redis(&[]);
    let mut own = backend.client();
    own.tell_all("b", &["a"]);
    redis(backend.ports[0], &["SCRIPT", "FLUSH"]);
    own.tell_all("b", &["b"]);
    redis(backend.ports[0], &["CLIENT", "KILL", "TYPE", "normal"]);
    (0..2).for_each(|_| assert_eq!(own.tell("b", &term("c")).unwrap_err().kind, ErrorKind::Lost));
    assert_eq!(backend.client().texts("b"), ["a", "b"]);
    redis(backend.ports[0], &["DEL", "hornlift:{b}:records"]);
    assert!(backend.client().list("b", &term("a"), 0, 1).unwrap_err().message.contains("damaged"));
}

#[test]
#[ignore = "needs redis-server"]
fn a_full_redis_refuses_tells_and_can_be_emptied() {
    let backend = Backend::redis(&[]);
    let mut own = backend.client();
    own.tell_all("b", &["a", "b", "c"]);
    redis(backend.ports[0], &["CONFIG", "SET", "maxmemory", "1"]);
    assert_eq!(own.tell("b", &term("d")).unwrap_err().kind, ErrorKind::Limit);
    let lease = own.wait_for("b", "_", Action::Lease).entry.id;
    assert_eq!(own.take_now("b", "_").as_deref(), Some("b"));
    own.release("b", lease).unwrap();
    assert_eq!(own.texts("b"), ["c", "a"]);
}

#[test]
#[ignore = "needs redis-server"]
fn passwords_databases_and_the_kind_of_server_are_heeded() {
    let backend = Backend::redis(&["--requirepass", "sesame"]);
    let with = |token: &str| Address { token: Some(token.into()), ..backend.address.clone() };
    assert_eq!(connect(&backend.address).err().unwrap().kind, ErrorKind::Denied);
    assert_eq!(connect(&with("wrong")).err().unwrap().kind, ErrorKind::Denied);
    client(&Address { database: 2, ..with("sesame") }).tell_all("b", &["a"]);
    assert!(client(&with("sesame")).texts("b").is_empty());
    assert!(
        connect(&Address { is_redis: false, ..with("sesame") })
            .err()
            .unwrap()
            .message
            .contains("use redis://")
    );
    let own = Backend::server(|options| options.listen = vec![Endpoint::Tcp("127.0.0.1".into(), 0)]);
    assert!(
        connect(&Address { is_redis: true, ..own.address.clone() })
            .err()
            .unwrap()
            .message
            .contains("use tcp://")
    );
}

#[test]
#[ignore = "needs redis-server"]
fn a_user_with_too_few_rights_changes_nothing() {
    let backend = Backend::redis(&[]);
    let grant = |rights: &[&str]| redis(backend.ports[0], &[&["ACL", "SETUSER", "ann"], rights].concat());
    grant(&["on", ">sesame", "~hornlift:*", "+@all", "-@dangerous"]);
    let address =
        Address { user: Some("ann".into()), token: Some("sesame".into()), ..backend.address.clone() };
    assert_eq!(client(&address).tell("b", &term("a")).unwrap_err().kind, ErrorKind::Denied);
    assert_eq!(backend.client().boards(), Ok(vec![]));
    grant(&["&hornlift:*"]);
    crate::behaviour::all(&address);
}

#[test]
#[ignore = "needs redis-server"]
fn boards_spread_over_a_cluster_and_are_followed_when_they_move() {
    let backend = Backend::cluster();
    let mut own = backend.client();
    (0..20).for_each(|n| own.tell_all(&format!("b{n}"), &["a"]));
    assert!(backend.ports.iter().all(|&port| redis(port, &["DBSIZE"]) != ":0"));
    assert_eq!(own.boards().unwrap().len(), 20);

    let last_line = |reply: String| reply.rsplit(['\n', ':']).next().unwrap().to_owned();
    let slot = last_line(redis(backend.ports[0], &["CLUSTER", "KEYSLOT", "b0"]));
    let at = backend
        .ports
        .iter()
        .position(|&port| redis(port, &["CLUSTER", "COUNTKEYSINSLOT", &slot]) != ":0")
        .unwrap();
    let [from, to, third] = [0, 1, 2].map(|step| backend.ports[(at + step) % 3]);
    let [from_id, to_id] = [from, to].map(|port| last_line(redis(port, &["CLUSTER", "MYID"])));
    eventually(|| redis(from, &["CLUSTER", "NODES"]).contains(&to_id));
    thread::scope(|scope| {
        let waiter = scope.spawn(|| backend.client().wait_for("b0", "late", Action::Take));
        own.await_waiters("b0", 1);
        redis(to, &["CLUSTER", "SETSLOT", &slot, "IMPORTING", &from_id]);
        redis(from, &["CLUSTER", "SETSLOT", &slot, "MIGRATING", &to_id]);
        let teller = scope.spawn(|| own.tell_all("b0", &["during"]));
        let keys = ["meta", "records", "index"].map(|key| format!("hornlift:{{b0}}:{key}"));
        redis(
            from,
            &["MIGRATE", "127.0.0.1", &to.to_string(), "", "0", "9000", "KEYS", &keys[0], &keys[1], &keys[2]],
        );
        [to, from, third]
            .into_iter()
            .for_each(|port| _ = redis(port, &["CLUSTER", "SETSLOT", &slot, "NODE", &to_id]));
        teller.join().unwrap();
        backend.client().tell_all("b0", &["late"]);
        waiter.join().unwrap();
    });
    assert_eq!(own.texts("b0"), ["a", "during"]);
}
