//! What a user does at a terminal.

use std::fs;
use std::os::unix::process::ExitStatusExt;

use tempfile::TempDir;

use crate::terminal::Terminal;

const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const CONTROL_C: &str = "\x03";
const CONTROL_D: &str = "\x04";

fn start(program: &str) -> (TempDir, Terminal) {
    let home = tempfile::tempdir().expect("a folder");
    let terminal = Terminal::start(home.path(), program);
    (home, terminal)
}

#[test]
fn a_line_can_be_edited_or_cleared() {
    let (_home, mut terminal) = start("");
    terminal.press(&format!("X is 6 * 9.{LEFT}\x7f7\r")).answers("X = 42.\n");
    terminal.press("oops(\r").expect("|  ").press(CONTROL_C).expect("?- ");
    terminal.press("X is 1 + 1.\r").answers("X = 2.\n");
    assert!(terminal.press(CONTROL_D).ending().success());
}

#[test]
fn the_history_outlasts_the_session_and_holds_whole_queries() {
    let (home, mut terminal) = start("");
    terminal.press("X is 20 +\r").expect("|  ").press("1.\r").answers("X = 21.\n");
    assert_eq!(terminal.press("halt(3).\r").ending().code(), Some(3));
    Terminal::start(home.path(), "").press(&format!("{UP}{UP}\r")).answers("X = 21.\n");
}

#[test]
fn a_history_that_cannot_be_written_does_no_harm() {
    let (home, mut terminal) = start("");
    fs::write(home.path().join(".local"), "not a folder").expect("a file");
    terminal.press("X is 2 + 3.\r").answers("X = 5.\n").press(&format!("{UP}\r")).answers("X = 5.\n");
}

#[test]
fn tab_completes_predicates_and_files() {
    let (home, mut terminal) = start("zebra_stripes(many).");
    fs::create_dir(home.path().join("parts")).expect("a folder");
    fs::write(home.path().join("parts/wheels.pl"), ":- writeln(rolling).").expect("a file");
    terminal.press("zeb\t(X), atom_len\t(X, N), numl\t(3, N, L).\r").answers("L = [3, 4].\n");
    terminal.press("consult('pa\twh\t').\r").answers("rolling\ntrue.\n");
}

#[test]
fn one_key_asks_for_more_and_the_last_answer_needs_none() {
    let (_home, mut terminal) = start("n(1). n(2). n(3).");
    terminal
        .press("n(X).\r")
        .expect("X = 1 ")
        .press(";")
        .expect(";\nX = 2 ")
        .press(" ")
        .answers(";\nX = 3.\n");
    terminal.press("n(X).\r").expect("X = 1 ").press("\r").answers(".\n");
    terminal.press("n(X).\r").expect("X = 1 ").press(CONTROL_C).answers("% Aborted");
    terminal.press("n(X), X < 2.\r").expect("X = 1 ").press(";").answers("false.\n");
    terminal.press("numlist(1, 200, L) ; true.\r").expect("100|...] ").press("w").expect("200] ");
    terminal.press(".").expect("?- ").press("X is 1 + 1. n(4).\r").expect("X = 2.\n").answers("false.\n");
}

#[test]
fn control_c_interrupts_a_native_loop_and_a_read() {
    let (_home, mut terminal) = start(
        "spin :- spin.  retry :- repeat, fail.
         guarded(G) :- call_cleanup((writeln(started), flush_output, catch(G, _, true)), writeln(cleaned)).",
    );
    for goal in ["spin", "retry", "read(_)"] {
        terminal.press(&format!("guarded({goal}).\r")).expect("started\n");
        if goal == "read(_)" {
            terminal.expect("|: ");
        }
        terminal.press(CONTROL_C).expect("cleaned\n").answers("% Aborted\n");
    }
    terminal.press("read(X).\r").expect("|: ").press("typed.\r").answers("X = typed.\n");
    terminal.press("get_char(X).\r").expect("|: ").press("y\r").answers("X = y.\n");
}

#[test]
fn control_c_waits_for_a_setup_goal_unless_it_is_repeated() {
    let (home, mut terminal) = start(
        "spin :- spin.  say(Word) :- writeln(Word), flush_output.
         wait :- exists_file(go), !.  wait :- sleep(0.01), wait.
         guarded(Setup) :- setup_call_cleanup((say(started), Setup, say(ready)), spin, say(cleaned)).",
    );
    terminal.press("guarded(wait).\r").expect("started\n").press(CONTROL_C).expect("^C");
    fs::write(home.path().join("go"), "").expect("a file");
    terminal.expect("ready\ncleaned\n").answers("% Aborted\n");

    fs::remove_file(home.path().join("go")).expect("a file");
    terminal
        .press("guarded((wait, say(looping), spin)).\r")
        .expect("started\n")
        .press(CONTROL_C)
        .expect("^C");
    fs::write(home.path().join("go"), "").expect("a file");
    terminal.expect("looping\n").press(CONTROL_C).answers("% Aborted\n");
}

#[test]
fn files_and_typed_clauses_are_loaded_again() {
    let (home, mut terminal) = start("version(1).");
    terminal.press("version(X).\r").answers("X = 1.\n");
    fs::write(home.path().join("program.pl"), "version(2).").expect("a file");
    terminal.press("[program], version(X).\r").answers("X = 2.\n");
    fs::write(home.path().join("program.pl"), "version(33).").expect("a file");
    terminal.press("make, version(X).\r").answers("X = 33.\n");
    for name in ["one", "two"] {
        terminal.press("[user].\r").expect("|: ").press(&format!("{name}(1).\r")).expect("|: ");
        terminal.press(CONTROL_D).answers("true.\n");
    }
    terminal.press("one(X), two(Y).\r").answers("X = Y, Y = 1.\n");
}

#[test]
fn the_tracer_takes_single_keys() {
    let (_home, mut terminal) = start("outer(X) :- inner(X). inner(1).");
    terminal.press("trace.\r").expect("[trace] ?- ").press("outer(X).\r");
    terminal.expect("Call: (1) outer(_) ? ").press("\r").expect("creep\n   Call: (2) inner(_) ? ").press("s");
    terminal.expect("Exit: (2) inner(1) ? ").press("l").expect("X = 1.\n").expect("[trace] ?- ");
    terminal.press("nodebug.\r").answers("true.\n").press("outer(X).\r").answers("X = 1.\n");
}

#[test]
fn a_signal_that_ends_the_session_restores_the_terminal() {
    let (_home, mut terminal) = start("");
    assert_eq!(terminal.terminate().ending().signal(), Some(libc::SIGTERM));
    let (_home, mut terminal) = start("");
    terminal.press("between(1, 2, X).\r").expect("X = 1 ");
    assert_eq!(terminal.terminate().ending().signal(), Some(libc::SIGTERM));
}
