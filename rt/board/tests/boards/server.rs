//! The server as other clients see it, its limits, and clients that behave badly.

use std::fs;
use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixDatagram, UnixListener, UnixStream};
use std::thread;
use std::time::Duration;

use hornlift_board::server::LogTarget;
use hornlift_board::{
    Action, Address, Commit, Endpoint, ErrorKind, Request, Term, Uninterrupted, Wait, connect,
};

use crate::backends::{Backend, PATIENCE, Shorthand, address, eventually, resp, term};

fn socket(backend: &Backend) -> UnixStream {
    let stream = UnixStream::connect(backend.address.endpoints[0].to_string()).expect("the server listens");
    stream.set_read_timeout(Some(PATIENCE)).expect("a time-out");
    stream
}

/// Sends bytes, and gives all that comes back, with spaces for the ends of lines.
fn exchange(backend: &Backend, bytes: impl AsRef<[u8]>) -> String {
    let (mut stream, mut reply) = (socket(backend), Vec::new());
    _ = stream.write_all(bytes.as_ref()).and_then(|()| stream.shutdown(Shutdown::Write));
    _ = stream.read_to_end(&mut reply);
    String::from_utf8_lossy(&reply).replace("\r\n", " ").trim_end().to_owned()
}

fn requests(lines: &[&str]) -> String {
    lines.iter().map(|line| resp(&line.split(' ').collect::<Vec<_>>())).collect()
}

fn statistic(backend: &Backend, name: &str) -> u64 {
    let statistics = backend.client().statistics().expect("statistics");
    statistics
        .iter()
        .find(|(key, _)| key == name)
        .and_then(|(_, value)| value.parse().ok())
        .expect("a number")
}

fn kind<T>(outcome: hornlift_board::Result<T>) -> Option<ErrorKind> {
    outcome.err().map(|error| error.kind)
}

#[test]
fn the_replies_are_those_of_protocol_1() {
    let backend = Backend::server(|_| {});
    for (lines, expected) in [
        (&["ping", "Echo a", "SELECT 0", "CLIENT SETINFO a b"][..], "+PONG $1 a +OK +OK"),
        (&["TELL b 1+X f(a) g", "READ b _+_", "GET b f(_) JUDGE"], ":3 *2 :1 $7 +(1,_0) *3 :2 $4 f(a) :1"),
        (&["GET b f(_)", "LIST b _ AFTER 1 LIMIT 5", "BOARDS"], "*-1 *1 *2 :3 $1 g *1 *4 $1 b :2 :0 :0"),
        (
            &["LEASE b g", "RELEASE b 3", "CLAIM b 4 LEASE", "LEASED b", "FINISH b 4"],
            "*2 :3 $1 g +OK :1 *1 *2 :4 $1 g +OK",
        ),
        (&["COMMIT b TAKE 1 TELL h", "COMMIT b KEEP 1 TELL h", "QUIT", "PING"], ":1 :0 +OK"),
        (&["GET b never WAIT FOREVER", "CANCEL", "CANCEL"], "*-1 +OK +OK"),
        (&["FINISH b 5"], "-NOLEASE this client holds no lease on entry 5"),
        (
            &["TELL b", "PING"],
            "-INVALID an argument is missing; the command is TELL board term [term ...] +PONG",
        ),
        (&["A\r\n+OK"], "-ERR unknown command 'A  +OK'; HELP lists the commands"),
    ] {
        assert_eq!(exchange(&backend, requests(lines)), expected);
    }
    assert!(exchange(&backend, requests(&["TELL b a f(", "LIST b"])).ends_with(" *1 *2 :5 $1 h"));
    assert!(
        exchange(&backend, requests(&["TELL b f(a;"]))
            .starts_with("-SYNTAX syntax error in the term at line 1")
    );
    assert!(exchange(&backend, requests(&["HELLO 3", "GET b never"])).ends_with("board_protocol :1 _"));
    assert_eq!((statistic(&backend, "total_told"), statistic(&backend, "terms")), (4, 1));
}

#[test]
fn requests_behind_a_wait_are_served_after_it() {
    let backend = Backend::server(|_| {});
    let mut stream = socket(&backend);
    let bytes = requests(&["GET b x WAIT 1", "GET b x WAIT FOREVER", "QUIT"]);
    bytes.bytes().for_each(|byte| stream.write_all(&[byte]).unwrap());
    let mut reply = [0; 5];
    stream.read_exact(&mut reply).unwrap();
    backend.client().tell_all("b", &["x"]);
    let mut rest = String::new();
    stream.read_to_string(&mut rest).unwrap();
    assert_eq!((&reply, rest.as_str()), (b"*-1\r\n", "*2\r\n:1\r\n$1\r\nx\r\n+OK\r\n"));
}

#[test]
fn the_taker_that_has_waited_longest_is_served_after_all_readers() {
    let backend = Backend::server(|_| {});
    let mut own = backend.client();
    let mut gone = socket(&backend);
    gone.write_all(requests(&["GET b _ WAIT FOREVER"]).as_bytes()).unwrap();
    own.await_waiters("b", 1);
    drop(gone);
    own.await_waiters("b", 0);
    let seen = thread::scope(|scope| {
        let mut waiters = Vec::new();
        for (pattern, action) in [("n(_)", Action::Take), ("_", Action::Take), ("n(_)", Action::Read)] {
            let mut client = backend.client();
            waiters.push(scope.spawn(move || client.wait_for("b", pattern, action).entry.term.to_string()));
            own.await_waiters("b", waiters.len());
        }
        own.tell_all("b", &["n(1)", "n(2)"]);
        waiters.into_iter().map(|waiter| waiter.join().unwrap()).collect::<Vec<_>>()
    });
    assert_eq!(seen, ["n(1)", "n(2)", "n(1)"]);
    assert_eq!((statistic(&backend, "boards"), statistic(&backend, "memory")), (0, 0));
}

#[test]
fn garbled_requests_end_only_their_own_connection() {
    let backend = Backend::server(|_| {});
    let mut own = backend.client();
    for (bytes, start) in [
        (&b"POST / HTTP/1.1\r\n\r\n*3\r\n$4\r\nTELL\r\n$1\r\nb\r\n$1\r\na\r\n"[..], "-ERR protocol error"),
        (b"*-1\r\n", "-ERR protocol error"),
        (b"*0\r\n", "-ERR protocol error"),
        (b"*1\r\n$1\r\nabc\r\n", "-ERR protocol error"),
        (b"*1\r\n$99999999999999999999999\r\n", "-ERR protocol error"),
        (b"*1\r\n$999999999999\r\n", "-LIMIT a request may have"),
        (b"*999999999\r\n", "-LIMIT a request may have"),
        (b"*3\r\n$4\r\nTELL\r\n$1\r\nb\r\n$1\r\n\xff\r\n", "-INVALID an argument is not UTF-8"),
        (b"*3\r\n$4\r\nTELL\r\n$1\r\nb\r\n$5\r\nab", ""),
    ] {
        let reply = exchange(&backend, bytes);
        assert!(reply.starts_with(start) && reply.is_empty() == start.is_empty(), "{reply}");
    }
    assert!(own.texts("b").is_empty());

    let sound =
        requests(&["TELL c f([1,X|X],'a\\n')", "LEASE c f(Y,_) WAIT 1 AFTER 0", "COMMIT c KEEP 1", "LIST c"]);
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..1500 {
        let mut bytes = sound.clone().into_bytes();
        (0..2)
            .for_each(|_| bytes[random.usize(..sound.len())] = sound.as_bytes()[random.usize(..sound.len())]);
        exchange(&backend, bytes);
    }
    own.tell_all("b", &["alive"]);
    eventually(|| statistic(&backend, "clients") == 2);
}

#[test]
fn a_client_that_reads_nothing_holds_up_only_itself() {
    let backend = Backend::server(|_| {});
    let mut own = backend.client();
    let text = "x".repeat(100_000);
    own.tell_all("b", &[&text]);
    let mut slow = socket(&backend);
    slow.write_all((requests(&["READ b _"]).repeat(200) + &requests(&["QUIT"])).as_bytes()).unwrap();
    eventually(|| statistic(&backend, "total_read") > 0);
    own.tell_all("other", &["a"]);
    assert!(statistic(&backend, "total_read") < 100 && statistic(&backend, "buffers") < 2 << 20);
    let mut replies = String::new();
    slow.read_to_string(&mut replies).unwrap();
    assert!(replies == format!("*2\r\n:1\r\n$100000\r\n{text}\r\n").repeat(200) + "+OK\r\n");
}

#[test]
fn bindings_that_double_at_each_step_are_no_burden() {
    let backend = Backend::server(|_| {});
    let list = |item: &dyn Fn(usize) -> String| (0..200).map(item).collect::<Vec<_>>().join(",");
    let chain = |v: &str| {
        format!("[{}],[{}]", list(&|n| format!("{v}{n}")), list(&|n| format!("f({v}{0},{v}{0})", n + 1)))
    };
    let mut own = backend.client();
    own.tell_all("b", &[&format!("t(X0,Y0,{},{},X0,Y0)", chain("X"), chain("Y"))]);
    assert!(own.take_now("b", "t(C,C,A,A,B,B,C,C)").is_some());
}

#[test]
fn each_limit_gives_a_refusal() {
    let backend = Backend::server(|options| {
        (options.max_clients, options.max_memory) = (2, 20_000);
        (options.max_term_bytes, options.max_buffer_bytes) = (1000, 1 << 20);
    });
    let mut own = backend.client();
    assert_eq!(kind(own.tell("b", &term(&"x".repeat(1001)))), Some(ErrorKind::Limit));
    let fits = (0..1000).take_while(|_| own.tell("b", &term("a")).is_ok()).count();
    assert!((50..200).contains(&fits) && own.texts("b").len() == fits, "{fits}");
    assert_eq!(kind(own.tell("b", &term("a"))), Some(ErrorKind::Limit));
    let lease = own.wait_for("b", "a", Action::Lease).entry.id;
    assert_eq!(
        own.commit("b", &Commit { finish: &[lease], tell: &[term("b")], ..Commit::default() }),
        Ok(true)
    );
    assert!(own.take_now("b", "a").is_some() && own.tell("b", &term("a")).is_ok());

    let mut second = backend.client();
    let refusal = connect(&backend.address).err().unwrap();
    assert!(refusal.kind == ErrorKind::Limit && refusal.message.contains("has 2 clients"), "{refusal}");
    let refusal = second.tell("b", &term(&"x".repeat(4 << 20))).unwrap_err();
    assert!(refusal.kind == ErrorKind::Limit && refusal.message.contains("buffers"), "{refusal}");
    assert!(own.take_now("b", "b").is_some() && connect(&backend.address).is_ok());
}

#[test]
fn a_term_for_many_readers_stays_within_the_limit_on_buffers() {
    let backend = Backend::server(|options| options.max_buffer_bytes = 8 << 20);
    let mut own = backend.client();
    let mut readers: Vec<UnixStream> = (0..30).map(|_| socket(&backend)).collect();
    readers
        .iter_mut()
        .for_each(|reader| reader.write_all(requests(&["READ b _ WAIT FOREVER"]).as_bytes()).unwrap());
    own.await_waiters("b", readers.len());
    own.tell_all("b", &[&"x".repeat(1 << 20)]);
    assert!(statistic(&backend, "buffers") <= 8 << 20 && statistic(&backend, "total_refused_clients") > 20);
    assert!(own.take_now("b", "_").is_some());
}

#[test]
fn nothing_is_served_without_the_token() {
    let backend = Backend::server(|options| options.token = Some("sesame".into()));
    for token in [None, Some("sesam"), Some("sesamesesame")] {
        let address = Address { token: token.map(String::from), ..backend.address.clone() };
        assert_eq!(kind(connect(&address)), Some(ErrorKind::Denied));
    }
    let reply = exchange(&backend, requests(&["TELL b a", "AUTH no", "AUTH sesame"]));
    assert_eq!(reply, "-NOAUTH this server needs a token -WRONGPASS the token is wrong");
    assert!(exchange(&backend, resp(&["AUTH", &"x".repeat(5000)])).starts_with("-LIMIT"));
    assert_eq!(exchange(&backend, requests(&["AUTH sesame", "LIST b"])), "+OK *0");
}

#[test]
fn the_socket_is_private_and_replaces_only_a_dead_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("socket");
    let start = || Backend::try_server(|options| options.listen = vec![Endpoint::Unix(path.clone())]);
    fs::write(&path, "precious").unwrap();
    assert!(start().err().unwrap().message.contains("not a socket"));
    assert_eq!(fs::read(&path).unwrap(), b"precious");
    fs::remove_file(&path).unwrap();
    drop(UnixListener::bind(&path).unwrap());
    // A child that another test is starting may hold the listener for a moment.
    eventually(|| UnixStream::connect(&path).is_err());
    let backend = start().unwrap();
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
    assert!(start().err().unwrap().message.contains("another server"));
    backend.client().tell_all("b", &["a"]);
    drop(backend);
    assert!(!path.exists());
}

#[test]
fn a_lost_connection_is_an_error_from_then_on() {
    let backend = Backend::server(|_| {});
    let (mut idle, mut blocked, address) = (backend.client(), backend.client(), backend.address.clone());
    let waiter = thread::spawn(move || {
        blocked.fetch(
            &Request { wait: Wait::Forever, ..Request::new("b", &Term::any(), Action::Take) },
            &mut Uninterrupted,
        )
    });
    idle.await_waiters("b", 1);
    drop(backend);
    assert_eq!(kind(waiter.join().unwrap()), Some(ErrorKind::Lost));
    (0..2).for_each(|_| assert_eq!(kind(idle.tell("b", &term("a"))), Some(ErrorKind::Lost)));
    assert_eq!(kind(connect(&address)), Some(ErrorKind::Unreachable));
}

#[test]
fn a_server_that_is_silent_or_garbled_gets_a_tell_only_once() {
    for reply in ["", "nonsense\r\n", "$99999999999\r\n", &"*1\r\n".repeat(100)] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("mock");
        let listener = UnixListener::bind(&path).unwrap();
        let replies = format!("*2\r\n+board_protocol\r\n:1\r\n{reply}");
        let mock = thread::spawn(move || {
            let (mut stream, mut received) = (listener.accept().unwrap().0, Vec::new());
            stream.write_all(replies.as_bytes()).unwrap();
            _ = stream.read_to_end(&mut received);
            String::from_utf8(received).unwrap()
        });
        let mut address = address(&format!("unix:{}", path.display()));
        address.timeout = Duration::from_secs(1);
        let mut own = connect(&address).unwrap();
        (0..2).for_each(|_| assert_eq!(kind(own.tell("b", &term("once"))), Some(ErrorKind::Lost)));
        assert_eq!(mock.join().unwrap().matches("once").count(), 1);
    }
}

#[test]
fn the_log_can_go_to_a_syslog_socket() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log");
    let log = UnixDatagram::bind(&path).unwrap();
    let backend = Backend::server(|options| options.log = LogTarget::Syslog(path));
    exchange(&backend, "garbage");
    drop(backend);
    log.set_nonblocking(true).unwrap();
    for (priority, start) in [(30, "listening on unix:"), (28, "dropped client local#1"), (30, "stopped")] {
        let mut line = [0; 512];
        let count = log.recv(&mut line).unwrap();
        let line = String::from_utf8_lossy(&line[..count]);
        assert!(
            line.starts_with(&format!("<{priority}>hornlift-board[{}]: {start}", std::process::id())),
            "{line}"
        );
    }
}
