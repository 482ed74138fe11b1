//! Calls C libraries that are compiled for the test. `CC` names the C compiler.

#[path = "../modes/mod.rs"]
mod modes;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use hornlift_bench::process::{Ending, Finished};
use modes::Mode;
use tempfile::TempDir;

/// A directory with sources and libraries, and another to run in.
struct Project {
    sources: TempDir,
    elsewhere: TempDir,
}

impl Project {
    fn new() -> Project {
        let scratch = || tempfile::tempdir().expect("a scratch directory");
        Project { sources: scratch(), elsewhere: scratch() }
    }

    fn write(&self, name: &str, text: &str) -> &Project {
        let path = self.sources.path().join(name);
        fs::create_dir_all(path.parent().expect("a directory")).expect("the directory is made");
        fs::write(path, text).expect("the file is written");
        self
    }

    fn library(&self, name: &str, source: &str) -> &Project {
        self.write(name, "").write("library.c", source);
        let mut cc = Command::new(env::var_os("CC").unwrap_or("cc".into()));
        cc.args(["-shared", "-fPIC", "-O1", "-fno-omit-frame-pointer", "library.c", "-o", name]);
        assert_succeeded(&modes::finish(cc.current_dir(self.sources.path()), b""));
        self
    }

    fn finish(&self, command: &mut Command) -> Finished {
        modes::finish(command.current_dir(self.elsewhere.path()), b"")
    }

    fn build(&self, executable: &Path) {
        let main = self.sources.path().join("main.pl");
        assert_succeeded(&self.finish(Mode::Executable.command(executable).arg(main)));
    }

    /// Runs `main.pl`.
    fn run(&self, mode: Mode) -> Finished {
        if mode == Mode::Executable {
            let executable = self.elsewhere.path().join("program");
            self.build(&executable);
            return self.finish(&mut modes::tested(&executable));
        }
        self.finish(mode.command(Path::new("")).arg(self.sources.path().join("main.pl")))
    }

    fn assert_prints(&self, modes: &[Mode], expected: &str) {
        for &mode in modes {
            let finished = self.run(mode);
            assert_eq!((&*finished.stdout, &*finished.stderr), (expected, ""), "in mode {}", mode.name());
            assert_succeeded(&finished);
        }
    }
}

fn assert_succeeded(finished: &Finished) {
    assert!(finished.ending == Ending::Exit(0), "{}\n{}", finished.ending, finished.stderr);
}

fn assert_says(finished: &Finished, parts: &[&str]) {
    assert!(matches!(finished.ending, Ending::Exit(1 | 2)), "{}", finished.ending);
    for part in parts {
        assert!(finished.stderr.contains(part), "no `{part}` in:\n{}", finished.stderr);
    }
}

const RUN_AND_BUILT: &[Mode] = &[Mode::Native, Mode::Executable];
const ANSWER: &str = ":- foreign(answer([-int])).\n:- initialization((answer(X), write(X), nl)).\n";

fn answering(value: u32) -> String {
    format!("int answer(void) {{ return {value}; }}")
}

#[test]
fn every_type_crosses_in_every_mode() {
    let (project, program) = (Project::new(), include_str!("types.pl"));
    project.library("library.so", include_str!("library.c"));
    project.write("main.pl", program).write("cases.pl", include_str!("../cases.pl"));
    project.assert_prints(&Mode::ALL, &format!("{} cases\n", program.matches("\ncase(").count()));
}

#[test]
fn a_library_is_found_from_its_source_file() {
    let project = Project::new();
    project.library("lib/libanswer.so", &answering(42));
    for directives in [
        ":- use_foreign_library('lib/libanswer.so').",
        ":- use_foreign_library(lib/answer).",
        ":- initialization(use_foreign_library(lib/libanswer)).",
        "file_search_path(foreign, lib).\n:- use_foreign_library(foreign(answer)).",
        ":- use_module(lib/wrapper).",
    ] {
        project
            .write("lib/wrapper.pl", ":- module(wrapper, []).\n:- use_foreign_library(foreign(answer)).\n");
        project.write("main.pl", &format!("{directives}\n{ANSWER}")).assert_prints(RUN_AND_BUILT, "42\n");
    }
}

#[test]
fn a_library_may_come_in_a_later_file() {
    let project = Project::new();
    project.library("answer.so", &answering(42)).write("first.pl", ":- foreign(answer([-int])).\n");
    project.write("second.pl", ":- use_foreign_library(answer).\n");
    let mut command = Mode::Interp.command(Path::new(""));
    command.args(["first.pl", "second.pl"].map(|name| project.sources.path().join(name)));
    let finished = project.finish(command.args(["-g", "answer(42)"]));
    assert_succeeded(&finished);
    assert_eq!(finished.stderr, "");
}

#[test]
fn each_module_gets_the_functions_of_its_own_library() {
    let project = Project::new();
    for (name, value) in [("one", 1), ("two", 2)] {
        project.library(&format!("{name}.so"), &answering(value));
        let text =
            format!(":- module({name}, []).\n:- use_foreign_library({name}).\n:- foreign(answer([-int])).\n");
        project.write(&format!("{name}.pl"), &text);
    }
    let main =
        ":- use_module([one, two]).\n:- initialization((one:answer(A), two:answer(B), write(A-B), nl)).\n";
    project.write("main.pl", main).assert_prints(RUN_AND_BUILT, "1-2\n");
}

#[test]
fn a_library_replaces_a_function_of_libc_that_has_been_called() {
    let project = Project::new();
    project.library("own.so", "int toupper(int c) { return -c; }");
    project.library("later.so", "int puts(const char *); int greet(void) { return puts(\"\"); }");
    let main = ":- foreign(toupper(+int, [-int])).
        show :- toupper(97, X), write(X), nl.
        :- show, use_foreign_library(own), show, use_foreign_library(later), show.\n";
    project.write("main.pl", main).assert_prints(RUN_AND_BUILT, "65\n-97\n-97\n");
}

#[test]
fn an_executable_looks_beside_itself_and_names_what_it_lacks() {
    let project = Project::new();
    project.write("main.pl", &format!(":- use_foreign_library(answer).\n{ANSWER}"));
    let shipped = tempfile::tempdir().expect("a scratch directory");
    let executable = shipped.path().join("program");
    project.build(&executable);
    let run = || project.finish(&mut modes::tested(&executable));
    assert_says(
        &run(),
        &["there is no foreign library `answer`", "main.pl:1", "cannot open shared object file"],
    );

    let ship = |source: &str| {
        project.library("made.so", source);
        fs::copy(project.sources.path().join("made.so"), shipped.path().join("libanswer.so"))
            .expect("a copy");
    };
    ship("int other(void) { return 0; }");
    assert_says(&run(), &["warning: there is no foreign function `answer`", "main.pl:2"]);
    ship(&answering(7));
    assert_eq!(run().stdout, "7\n");
}

#[test]
fn a_library_that_cannot_be_loaded_is_named_with_the_reason() {
    let project = Project::new();
    project.write("main.pl", ":- use_foreign_library(broken).\n");
    for (function, reason) in [
        ("absent", "undefined symbol: absent"),
        ("PL_register_foreign", "SWI-Prolog's PL_* interface"),
        ("Pl_Err_Instantiation", "GNU Prolog's Pl_* interface"),
    ] {
        project
            .library("broken.so", &format!("void {function}(void); void install(void) {{ {function}(); }}"));
        assert_says(
            &project.run(Mode::Interp),
            &["cannot load the foreign library `broken`", reason, "main.pl:1"],
        );
    }
}

#[test]
fn a_hook_or_a_condition_may_use_a_library_during_a_build() {
    let project = Project::new();
    project.library("answer.so", &answering(42));
    let hook = ":- use_foreign_library(answer).
        :- foreign(answer([-int])).
        term_expansion(known, known(X)) :- answer(X).
        known.
        :- initialization((known(X), write(X), nl)).\n";
    let condition = format!(":- if(catch(use_foreign_library(answer), _, fail)).\n{ANSWER}:- endif.\n");
    // A cross build cannot load the target's libraries.
    let modes = if env::var_os("TEST_TARGET").is_some() { &[Mode::Native] } else { RUN_AND_BUILT };
    for main in [hook, &condition] {
        project.write("main.pl", main).assert_prints(modes, "42\n");
    }
}

#[test]
fn a_check_or_a_build_loads_no_library() {
    let project = Project::new();
    project
        .library("answer.so", "void _exit(int); __attribute__((constructor)) void start(void) { _exit(9); }");
    project.write("main.pl", &format!(":- use_foreign_library(answer).\n{ANSWER}"));
    project.build(&project.elsewhere.path().join("program"));
    assert!(project.run(Mode::Interp).ending == Ending::Exit(9));

    let conditional = ":- if(use_foreign_library(answer)).\n:- endif.\n";
    project.write("main.pl", &format!("{conditional}:- use_foreign_library(answer).\n{ANSWER}"));
    let mut check = modes::isolated(Path::new(env!("CARGO_BIN_EXE_hornlift")));
    let finished = project.finish(check.arg("check").arg(project.sources.path().join("main.pl")));
    assert_succeeded(&finished);
    assert!(!(finished.stdout + &finished.stderr).contains("answer"));
}
