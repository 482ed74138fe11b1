//! `hornlift build` from outside: its stages, what it leaves on disk, and the executables it makes.

#[allow(dead_code)]
mod modes;

use std::fs;
use std::path::{Path, PathBuf};

use hornlift_bench::process::{Ending, Finished};
use tempfile::TempDir;

const HORNLIFT: &str = env!("CARGO_BIN_EXE_hornlift");
const COUNT: &str = ":- initialization(main).\n:- dynamic(seen/1).\nseen(a).\n\
                     main :- count(3), seen(X), write(X).\n\
                     count(0) :- !.\ncount(N) :- write(N), M is N - 1, count(M).\n";

/// A folder that holds `program.pl`. Commands run in it with an empty `PATH`.
struct Project(TempDir);

impl Project {
    fn new(source: &str) -> Project {
        let project = Project(tempfile::tempdir().expect("a folder"));
        fs::write(project.path("program.pl"), source).expect("a file");
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect("a file")
    }

    fn start(&self, program: &Path, arguments: &[&str]) -> Finished {
        modes::finish(modes::isolated(program).current_dir(self.0.path()).args(arguments), b"")
    }

    fn build(&self, options: &[&str]) -> Finished {
        self.start(Path::new(HORNLIFT), &[&["build", "program.pl"], options].concat())
    }

    #[track_caller]
    fn built(&self, options: &[&str]) -> String {
        let finished = self.build(options);
        assert!(finished.succeeded(), "{}", finished.stderr);
        finished.stdout
    }

    #[track_caller]
    fn refused(&self, options: &[&str], message: &str) {
        let finished = self.build(options);
        assert_eq!(finished.ending, Ending::Exit(1));
        assert!(finished.stderr.contains(message), "{}", finished.stderr);
    }

    fn file_count(&self) -> usize {
        fs::read_dir(self.0.path()).expect("a folder").count()
    }
}

#[test]
fn an_executable_needs_no_source_and_takes_every_argument() {
    let project = Project::new(":- initialization(main, main).\nmain(Arguments) :- writeq(Arguments).");
    project.built(&[]);
    fs::remove_file(project.path("program.pl")).expect("a file");
    let finished = project.start(&project.path("program"), &["run", "--help", "-g", "two words", "é", ""]);
    assert_eq!(finished.stdout, "[run,'--help','-g','two words',é,'']");
}

#[test]
fn an_executable_ends_as_run_does() {
    let project = Project::new(
        ":- initialization(main).\nmain :- argument_value(1, How), write(How), end(How), nl.\n\
         end(well).\nend(ball) :- throw(ball).\nend(halt) :- halt(7).\nend(typo) :- lenght([], _).\n",
    );
    project.built(&[]);
    for (how, status) in [("well", 0), ("failure", 1), ("ball", 2), ("halt", 7), ("typo", 2)] {
        let run = project.start(Path::new(HORNLIFT), &["run", "program.pl", "--", how]);
        let built = project.start(&project.path("program"), &[how]);
        assert_eq!(built.ending, Ending::Exit(status));
        assert_eq!((built.ending, built.stdout, built.stderr), (run.ending, run.stdout, run.stderr));
    }
}

#[test]
fn a_predicate_may_have_tens_of_thousands_of_rules() {
    let rules: String = (0..20_000).map(|key| format!("p({key}, Y) :- !, twice({key}, Y).\n")).collect();
    let project = Project::new(&(rules + "p(_, none).\ntwice(X, Y) :- Y is 2 * X.\n"));
    project.built(&["-g", "findall(Y, ( member(X, [19999, a]), p(X, Y) ), Ys), write(Ys)"]);
    let finished = project.start(&project.path("program"), &[]);
    assert_eq!(finished.stdout, "[39998,none]");
}

#[test]
fn building_twice_gives_the_same_bytes() {
    let project = Project::new(COUNT);
    project.built(&[]);
    project.built(&["-o", "again"]);
    assert!(project.read("program") == project.read("again"));
    assert_eq!(project.start(&project.path("again"), &[]).stdout, "321a");
}

#[test]
fn each_stage_of_text_goes_to_standard_output() {
    let project = Project::new(COUNT);
    for (stage, mark) in [("wam", "count/1"), ("clif", "block0"), ("asm", "count/1")] {
        let text = project.built(&["--emit", stage]);
        assert!(text.contains(mark), "{text}");
    }
    assert_eq!(project.file_count(), 1);
}

#[test]
fn an_object_is_made_for_either_target() {
    let project = Project::new(COUNT);
    for (target, machine) in [("x86_64-unknown-linux-gnu", 62), ("aarch64-unknown-linux-gnu", 183)] {
        project.built(&["--emit", "obj", "--target", target]);
        let object = project.read("program.o");
        assert_eq!((&object[..4], &object[16..20]), (&b"\x7fELF"[..], &[1, 0, machine, 0][..]));
    }
}

#[test]
fn a_build_that_fails_leaves_the_old_output_whole() {
    let project = Project::new("a b.\nfine.\nc d.\n");
    fs::write(project.path("program"), "old").expect("a file");
    project.refused(&[], "program.pl:1:3");
    project.refused(&[], "program.pl:3:3");
    fs::write(project.path("program.pl"), COUNT).expect("a file");
    project.refused(&["absent.pl"], "no such file");
    project.refused(&["--runtime", "absent"], "cannot read the runtime");
    assert_eq!((project.read("program"), project.file_count()), (b"old".to_vec(), 2));
}

#[test]
fn an_output_that_cannot_or_must_not_be_written_is_refused() {
    let project = Project::new(COUNT);
    project.refused(&["--emit", "obj", "-o", "./program.pl"], "is a source file");
    project.refused(&["--emit", "obj", "-o", "absent/program.o"], "cannot write `absent/program.o`");
    assert_eq!((project.read("program.pl"), project.file_count()), (COUNT.into(), 1));
}

#[test]
fn only_a_close_name_is_offered_for_an_undefined_predicate() {
    let finished = Project::new("p :- missing, lenght([], _).").build(&["--emit", "wam"]);
    assert_eq!(finished.stderr.matches("is called but not defined").count(), 2);
    let offers: Vec<_> =
        finished.stderr.lines().filter_map(|line| line.split("did you mean ").nth(1)).collect();
    assert_eq!(offers, ["`length/2`?"]);
}
