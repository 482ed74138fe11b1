//! ROSE programs that rewrite one multiset on a shared board.

use std::fs::{self, File};
use std::process::Command;

use crate::site::{Running, Site, check, eventually};

const HORNLIFT: &str = env!("CARGO_BIN_EXE_hornlift");

const RULES: &str = "\
:- use_module(library(rose)).
job(X) + tool <- work(X), done(X) + tool.
work(_) :- getenv('STALL', File), !, open(File, write, Stream), close(Stream), sleep(100).
work(X) :- X > 0.
shared(Goal) :- rose(Goal, Rest, [board(main)]), msort(Rest, Sorted), writeq(Sorted), nl.
";

fn run(site: &Site, goal: &str) -> Command {
    fs::write(site.path("rules.pl"), RULES).expect("a file");
    let mut command = site.command(HORNLIFT);
    command.args(["run", "rules.pl", "-g", goal]);
    command
}

#[test]
fn three_executables_never_oversell() {
    let site = Site::new();
    let _server = site.serve(&[]);
    fs::write(site.path("airline.pl"), include_str!("airline.pl")).expect("a file");
    check(site.command(HORNLIFT).args(["build", "airline.pl", "-o", "airline"]), "", 0, "", "");
    let offices = ["0", "1", "2"].map(|number| {
        let output = File::create(site.path(number)).expect("a file");
        (number, Running::start(site.command(site.path("airline")).arg(number).stdout(output)))
    });
    for (number, mut office) in offices {
        assert!(office.ending().success());
        assert_eq!(site.read(number), "flight 0: 50 sold, 0 free\nflight 1: 99 sold, 401 free\n");
    }
}

#[test]
fn a_commit_that_is_killed_or_fails_leaves_its_atoms() {
    let site = Site::new();
    let _server = site.serve(&[]);
    let mut stalled = Running::start(run(&site, "shared(job(1) + tool)").env("STALL", "begun"));
    eventually(|| site.path("begun").exists());
    stalled.signal(libc::SIGKILL);
    check(&mut run(&site, "shared(true)"), "", 0, "[tool,done(1)]\n", "");
    check(&mut run(&site, "\\+ shared(job(0))"), "", 0, "", "");
    check(&mut run(&site, "gett(job(0)), shared(true)"), "", 0, "[tool,done(1)]\n", "");
}

#[test]
fn other_terms_of_the_board_are_only_data() {
    let site = Site::new();
    let _server = site.serve(&[]);
    let goal = "tellt(writeln(run)), tellt('$rose_goal'(writeln(run))), tellt(job(2)), shared(tool)";
    check(&mut run(&site, goal), "", 0, "[tool,'$rose_goal'(writeln(run)),done(2),writeln(run)]\n", "");
}

#[test]
fn what_cannot_cross_a_board_is_refused() {
    let site = Site::new();
    let _server = site.serve(&[]);
    check(&mut run(&site, "shared(tool + job(_))"), "", 2, "", "cannot bind the caller's variables");
    check(&mut run(&site, "shared((tool, nl))"), "", 2, "", "no goal can wait behind a comma");
    check(&mut run(&site, "shared(true)"), "", 0, "[]\n", "");
}
