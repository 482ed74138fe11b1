//! How a program chooses its back end, and what it makes of one that goes wrong.

use std::fs;

use hornlift_board::URL_VARIABLE;

use crate::backends::Shorthand;
use crate::programs::Stage;
use crate::site::{Running, check, eventually};

#[test]
fn the_predicate_overrides_the_option_and_that_the_variable() {
    let stage = Stage::at_own_socket();
    let _server = stage.site.serve(&[]);
    let connect = format!("board_connect('{}')", stage.url);
    stage.prints(&mut stage.run(&["-g", "tellt(variable)"]), "");
    stage.prints(stage.run(&["-g", "tellt(lost)"]).env(URL_VARIABLE, ""), "");
    stage.prints(&mut stage.run(&["--board", "local", "-g", "tellt(lost)"]), "");
    stage
        .prints(stage.run(&["--board", &stage.url, "-g", "tellt(option)"]).env(URL_VARIABLE, "nonsense"), "");
    let goal = format!(
        "tellt(here), {connect}, \\+ try_readt(here), mulog([tellt(predicate)]), board_connect(local), gett(here)"
    );
    stage.prints(&mut stage.run(&["--board", "local", "-g", &goal]), "");
    assert_eq!(stage.site.client().texts("main"), ["variable", "option", "predicate"]);
}

#[test]
fn a_bad_choice_is_named() {
    let stage = Stage::at_own_socket();
    check(&mut stage.run(&["--board", "nonsense", "-g", "true"]), "", 1, "", "`nonsense` is not a board URL");
    check(
        stage.run(&["-g", "tellt(a)"]).env(URL_VARIABLE, "nonsense"),
        "",
        2,
        "",
        "in HORNLIFT_BOARD, `nonsense`",
    );
    check(
        &mut stage.run(&["-g", "tellt(a)"]),
        "",
        2,
        "",
        "tellt/1: board error, unreachable: cannot connect",
    );
    stage.prints(stage.run(&["-g", "write(unused)"]).env(URL_VARIABLE, "nonsense"), "unused");
}

#[test]
fn a_term_that_cannot_be_received_stays_on_the_board() {
    let stage = Stage::at_own_socket();
    let _server = stage.site.serve(&[]);
    stage
        .prints(&mut stage.run(&["-g", "dif(X, a), tellt(v(X)), numlist(1, 100000, L), tellt(long(L))"]), "");
    check(
        &mut stage.run(&["-g", "gett(v(_))"]),
        "",
        2,
        "",
        "the program needs `:- use_module(library(dif)).`",
    );
    check(&mut stage.run(&["--stack-limit", "1m", "-g", "gett(long(_))"]), "", 2, "", "out of memory");
    assert_eq!(stage.site.client().texts("main").len(), 2);
}

#[test]
fn a_term_past_the_limits_is_refused() {
    let stage = Stage::at_own_socket();
    let _server = stage.site.serve(&[]);
    let program = "deep(0, a) :- !.\ndeep(N, f(T)) :- M is N - 1, deep(M, T).\n\
                   wide(0, aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa) :- !.\nwide(N, f(T, T)) :- M is N - 1, wide(M, T).\n\
                   refused(T) :- catch((tellt(T), fail), error(board_error(limit), _), true).\n";
    fs::write(stage.site.path("large.pl"), program).expect("a file");
    stage.proves("large.pl", "deep(200000, D), refused(D), wide(60, W), refused(W), \\+ try_readt(_)");
}

#[test]
fn a_lease_ends_with_its_connection() {
    let stage = Stage::at_own_socket();
    let server = stage.site.serve(&["--data", "data"]);
    let goal = "tellt(task), catch(with_taken(task, (make_directory(holding), repeat, sleep(0.01), exists_file(restarted))), \
                error(board_error(connection_lost), _), gett(task)), tellt(recovered)";
    let mut program = Running::start(&mut stage.run(&["-g", goal]));
    eventually(|| stage.site.path("holding").exists());
    drop(server);
    let _server = stage.site.serve(&["--data", "data"]);
    fs::write(stage.site.path("restarted"), "").expect("a file");
    assert!(program.ending().success());
    assert_eq!(stage.site.client().texts("main"), ["recovered"]);
}
