//! The server's life, and the commands for the shell.

use std::fs::{self, File};

use hornlift_board::{TOKEN_VARIABLE, URL_VARIABLE};

use crate::site::{Running, Site, check, eventually};

#[test]
fn terms_are_told_read_got_and_listed() {
    let site = Site::new();
    let _server = site.serve(&[]);
    site.prints(&["tell", "job(1, X+X)", "job(2, \"two\").", "-1", "'$VAR'(1)"], "");
    site.prints(&["tell", "--name", "other", "job(3, c)"], "");
    site.prints(&["read", "job(_, _)"], "job(1,_0+_0)\n");
    site.prints(&["list", "--canonical", "job(1, _)"], "job(1,+(_0,_0))\n");
    site.prints(&["get", "--board", &site.url(), "job(2, _)"], "job(2,\"two\")\n");
    site.prints(&["list"], "job(1,_0+_0)\n-1\n'$VAR'(1)\n");
    site.prints(&["get", "-n", "other"], "job(3,c)\n");
    site.prints(&["list", "--leased"], "");
    check(&mut site.board(&["get", "--no-wait", "job(2, _)"]), "", 1, "", "");
    check(&mut site.board(&["read", "--timeout", "0.01", "none"]), "", 1, "", "");
    let stats = String::from_utf8(site.board(&["stats"]).output().unwrap().stdout).unwrap();
    assert!(
        stats.contains("3        0        0  main\n") && stats.contains("total_told              5\n"),
        "{stats}"
    );
}

#[test]
fn standard_input_has_a_term_a_line() {
    let site = Site::new();
    let _server = site.serve(&[]);
    let lines: String = (0..2500).map(|n| format!("n({n}):- \\+a\n")).collect();
    check(&mut site.board(&["tell"]), &format!("% a comment\n\n{}", lines.trim_end()), 0, "", "");
    site.prints(&["list"], &lines);
    check(
        &mut site.board(&["tell", "-n", "b"]),
        "a.\nb\nc(\nd\n",
        2,
        "",
        "line 3 of the input: syntax error",
    );
    site.prints(&["list", "-n", "b"], "a\nb\n");
}

#[test]
fn a_term_that_cannot_be_printed_goes_back() {
    let site = Site::new();
    let _server = site.serve(&[]);
    site.prints(&["tell", "kept"], "");
    let full = File::options().write(true).open("/dev/full").unwrap();
    assert_eq!(site.board(&["get"]).stdout(full).output().unwrap().status.code(), Some(2));
    site.prints(&["get"], "kept\n");
}

#[test]
fn sigterm_stops_the_server_cleanly() {
    let site = Site::new();
    let mut server = site.serve(&["--data", "data"]);
    site.prints(&["tell", "a"], "");
    let mut get =
        Running::start(site.board(&["get", "never"]).stderr(File::create(site.path("errors")).unwrap()));
    site.await_waiters(1);
    assert!(server.signal(libc::SIGTERM).success());
    assert_eq!(get.ending().code(), Some(2));
    assert!(site.read("errors").contains("the board server is stopping"));
    assert!(site.read("log").contains("info: stopped after") && !site.path("socket").exists());
    let _server = site.serve(&["--data", "data"]);
    site.prints(&["list"], "a\n");
}

#[test]
fn a_token_comes_from_a_file_the_environment_or_the_url() {
    let site = Site::new();
    fs::write(site.path("token"), "se@same\n").unwrap();
    let _server = site.serve(&["--token-file", "token", "--listen", "tcp://127.0.0.1:0", "--verbose"]);
    eventually(|| site.read("log").contains("tcp://") && site.read("log").ends_with('\n'));
    let host = site.read("log").rsplit("tcp://").next().unwrap().trim().to_owned();
    check(&mut site.board(&["tell", "a"]), "", 2, "", "this server needs a token");
    check(site.board(&["tell", "a"]).env(TOKEN_VARIABLE, "se@same"), "", 0, "", "");
    site.prints(&["list", "--board", &format!("tcp://:se%40same@{host}")], "a\n");
    assert!(!site.read("log").contains("same"));
}

#[test]
fn mistakes_are_named() {
    let site = Site::new();
    fs::write(site.path("empty"), "").unwrap();
    let serve = ["serve", "--listen", "unix:socket"];
    for (arguments, message) in [
        (&["tell", "a", "f(b c)"][..], "term 2: syntax error in the term at line 1, column 5"),
        (&["tell", "X"], "a variable cannot be told"),
        (&["tell", "a"], "cannot connect to the board at"),
        (&["list", "--board", "board.sock"], "`board.sock` is not a board URL: use unix:PATH"),
        (&["get", "--timeout", "soon"], "give a number of seconds"),
        (&["serve", "--listen", "unix:no/folder"], "cannot listen on unix:no/folder"),
        (&[&serve[..], &["--token-file", "empty"]].concat(), "the token must have"),
        (&[&serve[..], &["--data", "empty"]].concat(), "cannot keep boards in empty"),
        (&[&serve[..], &["--log", "syslog:missing"]].concat(), "cannot reach the system log"),
        (&[&serve[..], &["--max-term-size", "1g"]].concat(), "from 1 to 16m"),
    ] {
        check(&mut site.board(arguments), "", 2, "", message);
    }
    check(site.board(&["list"]).env_remove(URL_VARIABLE), "", 2, "", "use --board URL or set HORNLIFT_BOARD");
    let _server = site.serve(&["--max-term-size", "10"]);
    check(&mut site.board(&["tell", "more_than_ten"]), "", 2, "", "this server takes 10");
    check(&mut site.board(&["watch"]), "", 2, "", "needs a terminal");
}

#[test]
#[ignore = "needs redis-cli"]
fn redis_cli_is_a_client() {
    let site = Site::new();
    let _server = site.serve(&[]);
    let session = "tell main 'job(1, X + 2)'\nget main 'job(_, _)' wait 100\nget main _\n";
    check(site.command("redis-cli").args(["-s", "socket"]), session, 0, "1\n1\njob(1,+(_0,2))\n\n", "");
}
