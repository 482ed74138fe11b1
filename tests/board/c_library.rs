//! The C library and the examples that use it, compiled with `cc`.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::site::{Running, Site, check};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Gives the command that runs the program.
fn compile(site: &Site, source: &str) -> Command {
    let source = Path::new(ROOT).join(source);
    let program = site.path(&source.file_stem().expect("a name").to_string_lossy());
    // Cargo puts the libraries that a test depends on beside it.
    let libraries = std::env::current_exe().expect("a path").with_file_name("");
    let mut cc = site.command("cc");
    cc.args(["-std=c99", "-Wall", "-Wextra", "-pedantic", "-I", &format!("{ROOT}/rt/board-c/include")])
        .arg(source);
    check(cc.arg("-L").arg(&libraries).args(["-lhornlift_board_c", "-o"]).arg(&program), "", 0, "", "");
    let mut command = site.command(program);
    command.env("LD_LIBRARY_PATH", libraries);
    command
}

#[test]
fn a_record_goes_from_one_c_program_to_another() {
    let site = Site::new();
    let mut tell = compile(&site, "examples/c/agent_tell.c");
    check(&mut tell, "", 1, "", "cannot connect to the board");
    let _server = site.serve(&[]);
    let output = File::create(site.path("output")).unwrap();
    let mut reader = Running::start(compile(&site, "examples/c/agent_read.c").stdout(output));
    site.await_waiters(1);
    site.prints(&["tell", "agent(of, another, shape)"], "");
    check(&mut tell, "", 0, "", "");
    assert!(reader.ending().success());
    assert_eq!(site.read("output"), "007 is James Bond\n");
    site.prints(&["list"], "agent(of,another,shape)\nagent('James',7,'Bond')\n");
}

#[test]
fn c_takes_the_result_of_a_prolog_program() {
    let site = Site::new();
    let _server = site.serve(&[]);
    let mut get = compile(&site, "examples/c/max_get.c");
    let mut prolog = site.command(env!("CARGO_BIN_EXE_hornlift"));
    prolog.args(["run", &format!("{ROOT}/examples/c/max.pl")]);
    for (input, max) in [("3. 8.\n", "8"), ("2.5. -1.\n", "2.5")] {
        check(&mut prolog, input, 0, &format!("Told max({max})\n"), "");
        check(&mut get, "", 0, &format!("Prolog found {max}\n"), "");
    }
    site.prints(&["list"], "");
}

#[test]
fn every_function_does_what_the_header_says() {
    let site = Site::new();
    let server = site.serve(&[]);
    let mixed = [
        "'$constrained'(mixed(X),[c(X)])",
        "mixed(f(X,X))",
        "mixed(_)",
        "mixed('\\0\\')",
        "mixed(99999999999999999999)",
    ];
    site.prints(&[&["tell"], &mixed[..], &["mixed(\"text\")", "mixed(3)"]].concat(), "");
    let mut program = Running::start(compile(&site, "tests/board/client.c").stdin(Stdio::piped()));
    site.prints(&["get", "-n", "end", "--timeout", "30"], "ready\n");
    site.prints(&["list", "mixed(_,_)"], "mixed(f(_0,_0),1)\n");
    site.prints(&["list", "-n", "jobs"], "job(1,work)\ndone\n");
    drop(server);
    drop(program.0.stdin.take());
    assert!(program.ending().success());
}
