//! `hornlift build` from outside: its stages, what it leaves on disk, and the executables it makes.

pub mod modes;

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

/// The other architecture's triple, its name in messages and its number in ELF.
const OTHER: (&str, &str, u8) = if cfg!(target_arch = "x86_64") {
    ("aarch64-unknown-linux-gnu", "AArch64", 183)
} else {
    ("x86_64-unknown-linux-gnu", "x86-64", 62)
};

#[test]
fn a_target_or_runtime_that_does_not_suit_is_refused_with_advice() {
    let (project, (triple, name, machine)) = (Project::new(COUNT), OTHER);
    let unknown = project.build(&["--target", "riscv64gc-unknown-linux-gnu"]);
    assert_eq!(unknown.ending, Ending::Exit(2));
    assert!(unknown.stderr.contains("x86_64-unknown-linux-gnu, aarch64-unknown-linux-gnu"));
    project.refused(&["--target", triple], &format!("for {name} needs --runtime"));
    project.refused(&["--target", triple, "--runtime", HORNLIFT], &format!("name a runtime for {name}"));
    project.refused(&["--target", triple, "--emit", "obj", "--cpu", "native"], "leave it out");
    project.refused(&["--runtime", "program.pl"], "not a 64-bit little-endian ELF executable");
    project.refused(&["--runtime", "."], "it is not a file");

    let mut image = fs::read(HORNLIFT).expect("a file");
    let own = std::mem::replace(&mut image[18], machine);
    fs::write(project.path("image"), &image).expect("a file");
    project.refused(&["--runtime", "image"], &format!("or add `--target {triple}`"));

    // The same release number, from other sources.
    image[18] = own;
    let release = concat!("HORNLIFT", env!("CARGO_PKG_VERSION"), "+");
    let mut from = 0;
    while let Some(at) = image[from..].windows(release.len()).position(|bytes| bytes == release.as_bytes()) {
        from += at + release.len();
        image[from] = b'x';
    }
    fs::write(project.path("image"), &image).expect("a file");
    project.refused(&["--runtime", "image"], "build the runtime from the same release or commit");
    assert_eq!(project.file_count(), 2);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn only_cpu_native_goes_beyond_the_baseline() {
    let project = Project::new(":- initialization((half(3.0, X), write(X))).\nhalf(X, Y) :- Y is X * 0.5.\n");
    let uses_avx =
        |options: &[&str]| project.built(&[&["--emit", "asm"], options].concat()).contains("vmulsd");
    assert!(!uses_avx(&[]));
    assert_eq!(uses_avx(&["--cpu", "native"]), std::arch::is_x86_feature_detected!("avx"));
    project.built(&["--cpu", "native"]);
    assert_eq!(project.start(&project.path("program"), &[]).stdout, "1.5");
}

#[test]
#[cfg(target_arch = "x86_64")]
#[ignore = "needs qemu-x86_64, from the package qemu-user"]
fn an_old_processor_runs_the_baseline_and_refuses_cpu_native() {
    let project =
        Project::new(":- initialization((half(3.0, X), write(X))).\nhalf(X, Y) :- Y is floor(X * 0.5).\n");
    let on_old_processor = |options: &[&str]| {
        project.built(options);
        let mut qemu = std::process::Command::new("qemu-x86_64");
        modes::finish(qemu.args(["-cpu", "Opteron_G1"]).arg(project.path("program")), b"")
    };
    assert_eq!(on_old_processor(&[]).stdout, "1");
    let refused = on_old_processor(&["--cpu", "native"]);
    assert_eq!(refused.ending, Ending::Exit(1));
    assert!(refused.stderr.contains("build it without `--cpu native`"), "{}", refused.stderr);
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
