//! Builds C programs against the archive with `cc`, and runs them.
//!
//! With `TEST_COMPILER` set, this program is the `hornlift` command, which compiles their Prolog.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

use libtest_mimic::{Arguments, Trial};
use tempfile::TempDir;

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");

/// Rust's record of the main thread is never freed, and counts as possibly lost.
const VALGRIND: [&str; 6] = [
    "valgrind",
    "--quiet",
    "--error-exitcode=9",
    "--leak-check=full",
    "--show-leak-kinds=definite,indirect",
    "--errors-for-leak-kinds=definite,indirect",
];

fn main() -> ExitCode {
    if env::var_os("TEST_COMPILER").is_some() {
        hornlift::Builder::new().main();
    }
    let trial = |name: &str, test: fn()| {
        Trial::test(name, move || {
            test();
            Ok(())
        })
    };
    let needing =
        |package: &str, trial: Trial| trial.with_kind(format!("needs {package}")).with_ignored_flag(true);
    let trials = vec![
        trial("the_example_finds_meetings", || the_example_finds_meetings(&[])),
        trial("every_function_does_what_the_header_says", || every_function_does_what_the_header_says(&[])),
        trial("the_manual_s_program_runs", the_manual_s_program_runs),
        trial("a_static_program_runs", a_static_program_runs),
        trial("an_object_has_code_for_every_predicate", an_object_has_code_for_every_predicate),
        trial("an_object_of_another_version_is_refused", an_object_of_another_version_is_refused),
        needing("cbindgen", trial("the_header_is_up_to_date", the_header_is_up_to_date)),
        needing(
            "valgrind",
            trial("no_memory_is_lost_or_misused", || {
                the_example_finds_meetings(&VALGRIND);
                every_function_does_what_the_header_says(&VALGRIND);
            }),
        ),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn source(path: &str) -> String {
    Path::new(PACKAGE).join(path).to_string_lossy().into_owned()
}

/// Cargo builds it as an example, which it leaves out when only this test is named.
fn archive() -> PathBuf {
    let archive = env::current_exe().expect("a path").with_file_name("../examples/libhornlift.a");
    let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    let sources = fs::read_to_string(archive.with_extension("d")).unwrap_or_default();
    let newest = sources.split_whitespace().skip(1).filter_map(|path| modified(Path::new(path))).max();
    assert!(
        modified(&archive) >= newest && archive.exists(),
        "build the archive: `cargo test -p hornlift-c`"
    );
    archive
}

/// A scratch folder.
struct Site(TempDir);

impl Site {
    fn new() -> Site {
        Site(tempfile::tempdir().expect("a folder"))
    }

    /// Gives whether the command has succeeded, and its two outputs.
    fn attempt(&self, words: &[&str]) -> (bool, String, String) {
        let mut command = Command::new("timeout");
        command.arg(env::var("TEST_TIMEOUT").unwrap_or("300".into())).args(words);
        let output = command.current_dir(&self.0).env("TEST_COMPILER", "1").stdin(Stdio::null()).output();
        let output = output.expect("it starts");
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        (output.status.success(), text(&output.stdout), text(&output.stderr))
    }

    fn run(&self, words: &[&str]) -> String {
        let (has_succeeded, output, errors) = self.attempt(words);
        assert!(has_succeeded && errors.is_empty(), "{words:?}\n{output}{errors}");
        output
    }

    /// Makes `program.o`.
    fn compile(&self, prolog: &str) {
        let own = env::current_exe().expect("a path");
        self.run(&[&own.to_string_lossy(), "build", "--emit", "obj", "-o", "program.o", &source(prolog)]);
    }

    /// Makes `program`, from that object, a C file and the example's solver.
    fn link(&self, main: &str) {
        let (own, board) = (source("include"), source("../rt/board-c/include"));
        let strictly = ["cc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-I", &own, "-I", &board];
        let (main, solver, archive) = (source(main), source("../examples/c_embedding/bounds.c"), archive());
        let inputs = [&main, &solver, "program.o", &archive.to_string_lossy(), "-lm", "-pthread"];
        // The debugging information would take most of the time.
        self.run(&[&strictly[..], &inputs, &["-Wl,--strip-debug", "-o", "program"]].concat());
    }
}

fn the_example_finds_meetings(checker: &[&str]) {
    let site = Site::new();
    site.compile("../examples/c_embedding/meetings.pl");
    site.link("../examples/c_embedding/main.c");
    let run = |people: &[&str]| site.run(&[checker, &["./program"], people].concat());
    assert_eq!(run(&["ann", "bob"]), "start between 10:00 and 11:00\nstart between 14:00 and 15:00\n");
    if checker.is_empty() {
        assert_eq!(run(&["ann", "bob", "cy"]), "start between 15:00 and 15:00\n");
        assert_eq!((run(&["nobody"]), run(&[])), (String::new(), "start at any time\n".into()));
    }
}

fn every_function_does_what_the_header_says(checker: &[&str]) {
    let site = Site::new();
    fs::write(site.0.path().join("extra.pl"), "extra(loaded).").expect("a file");
    site.compile("tests/c_api/program.pl");
    site.link("tests/c_api/client.c");
    assert_eq!(site.run(&[checker, &["./program"]].concat()), "host prolog callback end\n");
}

fn the_manual_s_program_runs() {
    let (site, page) = (Site::new(), fs::read_to_string(source("../docs/c-api.md")).expect("the page"));
    let block = |language| page.split("```").find_map(|block| block.strip_prefix(language)).expect("a block");
    let save = |name, text| {
        let path = site.0.path().join(name);
        fs::write(&path, text).expect("a file");
        path.to_string_lossy().into_owned()
    };
    site.compile(&save("family.pl", block("prolog\n")));
    site.link(&save("main.c", block("c\n")));
    assert_eq!(Some(site.run(&["./program"]).as_str()), block("console\n").split("$ ./family\n").nth(1));
}

fn a_static_program_runs() {
    let (site, example) = (Site::new(), |name| source(&format!("../examples/c_embedding/{name}")));
    site.compile("../examples/c_embedding/meetings.pl");
    let (include, archive) = (source("include"), archive());
    let inputs = [&example("main.c"), &example("bounds.c"), "program.o", &archive.to_string_lossy(), "-lm"];
    let options = ["cc", "-static", "-Wl,--gc-sections,--strip-debug", "-I", &include, "-o", "program"];
    // The linker warns of the functions that would need shared libraries.
    let (has_linked, _, errors) = site.attempt(&[&options[..], &inputs].concat());
    assert!(has_linked, "{errors}");
    assert_eq!(site.run(&["./program", "ann", "bob", "cy"]), "start between 15:00 and 15:00\n");
}

fn an_object_has_code_for_every_predicate() {
    let site = Site::new();
    site.compile("tests/c_api/program.pl");
    let symbols = site.run(&["nm", "program.o"]);
    for name in ["unreached/3", "counted/1", "root/2", "reach/1", "hidden/1"] {
        assert!(symbols.contains(name), "{name}");
    }
}

fn an_object_of_another_version_is_refused() {
    let site = Site::new();
    site.compile("../examples/c_embedding/meetings.pl");
    let path = site.0.path().join("program.o");
    let original = fs::read(&path).expect("the object");
    let find = |wanted: &[u8]| {
        original.windows(wanted.len()).position(|bytes| bytes == wanted).expect("it is there")
    };
    // The message about a header of another format names the fingerprint, with which the data starts.
    let mut place = find(b"HORNPROG") + 8;
    for _ in 0..2 {
        let mut object = original.clone();
        object[place] ^= 1;
        fs::write(&path, object).expect("a file");
        site.link("../examples/c_embedding/main.c");
        let (has_succeeded, _, errors) = site.attempt(&["./program"]);
        assert!(!has_succeeded && errors.ends_with("compile it again\n"), "{errors}");
        let fingerprint =
            errors.split_once('+').and_then(|(_, rest)| u64::from_str_radix(rest.get(..8)?, 16).ok());
        place = find(&fingerprint.expect("it names the version").to_le_bytes());
    }
}

fn the_header_is_up_to_date() {
    let config = source("cbindgen.toml");
    let (has_succeeded, header, errors) =
        Site::new().attempt(&["cbindgen", "--config", &config, &source("src/lib.rs")]);
    assert!(has_succeeded, "{errors}");
    let path = source("include/hornlift.h");
    if env::var_os("UPDATE_EXPECT").is_some() {
        fs::write(&path, &header).expect("a file");
    }
    assert!(fs::read_to_string(path).expect("the header") == header, "run this test with UPDATE_EXPECT=1");
}
