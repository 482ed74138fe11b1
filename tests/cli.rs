//! `hornlift run` from outside: its options, exit status, scripts, pipes and file encodings.

use std::fs;
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};
use std::time::Duration;

use hornlift_bench::process::{self, Ending, Finished};
use tempfile::TempDir;

const HORNLIFT: &str = env!("CARGO_BIN_EXE_hornlift");

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().expect("a folder"));
        files.iter().for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).expect("a file");
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("HORNLIFT_STACK_LIMIT");
        command
    }

    fn run(&self, arguments: &[&str]) -> Finished {
        finish(self.command(HORNLIFT).arg("run").args(arguments))
    }
}

fn finish(command: &mut Command) -> Finished {
    process::run(command, b"", Duration::from_secs(60)).expect("the command starts")
}

#[track_caller]
fn check(finished: Finished, status: i32, output: &str, message: &str) {
    assert_eq!(
        (finished.ending, finished.stdout.as_str()),
        (Ending::Exit(status), output),
        "{}",
        finished.stderr
    );
    assert!(finished.stderr.contains(message), "{}", finished.stderr);
    assert_eq!(finished.stderr.is_empty(), message.is_empty(), "{}", finished.stderr);
    assert!(!finished.stderr.contains('\x1b'), "colour is for terminals");
}

#[test]
fn the_exit_status_tells_how_the_program_ended() {
    let folder = Folder::with(&[("faulty.pl", "a b.\nok.")]);
    check(folder.run(&["-g", "write(a)", "-g", "write(b)."]), 0, "ab", "");
    check(folder.run(&["-g", "write(a), fail", "-g", "write(b)"]), 1, "a", "failed");
    check(folder.run(&["-g", "write(a), throw(ball)"]), 2, "a", "uncaught exception `ball`");
    check(folder.run(&["-g", "write(a), halt(42)"]), 42, "a", "");
    check(folder.run(&["-g", "write(a)", "-g", "a b"]), 1, "", "syntax error");
    check(folder.run(&["faulty.pl", "-g", "ok, write(ran)"]), 1, "ran", "faulty.pl:1:3");
    check(folder.run(&["faulty.pl", "-g", "halt"]), 1, "", "syntax error");
    check(folder.run(&["faulty.pl", "-g", "halt(3)"]), 3, "", "syntax error");
}

#[test]
fn a_profile_names_the_busy_predicate_and_keeps_the_exit_status() {
    // The program spins until it has had enough CPU time for many samples, however slow the machine.
    let program = "spin(0) :- !.\nspin(N) :- M is N - 1, spin(M).\n\
                   main :- repeat, spin(100000), statistics(cputime, T), T > 0.4, write(done), halt(3).";
    let folder = Folder::with(&[("spin.pl", program)]);
    for (engine, row) in [("native", "%  spin/1"), ("interp", " 0%  spin/1")] {
        check(folder.run(&["--profile", "--engine", engine, "spin.pl", "-g", "main"]), 3, "done", row);
    }
}

#[test]
fn each_file_runs_its_goals_before_the_next_is_loaded() {
    let folder =
        Folder::with(&[("a.pl", ":- initialization(write(2)). :- write(1)."), ("b.pl", ":- write(3).")]);
    check(folder.run(&["a", "-g", "write(4)", "b.pl"]), 0, "1234", "");
}

#[test]
fn nothing_runs_unless_every_file_is_there() {
    let folder = Folder::with(&[("a.pl", ":- write(ran)."), ("binary", "\x7fELF\x02\0\0")]);
    check(folder.run(&["a.pl", "absent.pl"]), 1, "", "cannot load `absent.pl`: there is no such file");
    check(folder.run(&["."]), 1, "", "it is a directory");
    check(folder.run(&["binary"]), 1, "", "it is not a text file");
}

#[test]
fn the_stack_limit_comes_from_the_option_or_the_environment() {
    let folder = Folder::with(&[]);
    let limit = |variable, options: &[&str]| {
        let mut command = folder.command(HORNLIFT);
        command.args(["run", "-g", "statistics(stack_limit, L), M is L >> 20, write(M)"]);
        finish(command.env("HORNLIFT_STACK_LIMIT", variable).args(options))
    };
    check(limit("", &[]), 0, "1024", "");
    check(limit("64 MiB", &[]), 0, "64", "");
    check(limit("64m", &["--stack-limit", "1.5G"]), 0, "1536", "");
    check(limit("lots", &[]), 1, "", "HORNLIFT_STACK_LIMIT is `lots`");
    check(limit("", &["--stack-limit", "512"]), 2, "", "the smallest limit is 1m");
}

#[test]
fn a_script_takes_every_argument_after_its_name() {
    let folder = Folder::with(&[]);
    symlink(HORNLIFT, folder.0.path().join("hornlift")).expect("a link");
    for line in ["/usr/bin/env -S hornlift run --engine interp", "/usr/bin/env hornlift", "./hornlift run"] {
        let program = ":- initialization(main, main).\nmain :- current_prolog_flag(argv, A), writeq(A).";
        folder.write("text", format!("#!{line}\n{program}").as_bytes());
        fs::set_permissions(folder.0.path().join("text"), fs::Permissions::from_mode(0o755)).expect("a mode");
        // A file that this process has written may still be open in a child that another test has forked.
        let mut shell = folder.command("/bin/sh");
        shell.args(["-c", "cp text script && PATH=. ./script one -g --help"]);
        check(finish(&mut shell), 0, "['./script',one,'-g','--help']", "");
    }
    check(folder.run(&["./script", "--", "one"]), 0, "['./script',one]", "");
    check(folder.run(&["script", "-g", "write(first)"]), 0, "first[script]", "");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with(&[]);
    let mut command = folder.command(HORNLIFT);
    command.args(["run", "-g", "between(1, 10000000, N), write(N), nl, fail"]);
    let mut child =
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("the command starts");
    child.stdout.take().expect("a pipe").read_exact(&mut [0; 2]).expect("some output");
    let finished = child.wait_with_output().expect("the command ends");
    assert_eq!((finished.status.code(), finished.stderr), (Some(141), Vec::new()));
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_program() {
    let text = "% Café\n:- initialization(main).\nmain :-\n    atom_codes('é', Codes), write(Codes).\n";
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let variants = [
        text.into(),
        marked.clone().into(),
        text.trim_end().replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        latin1(text),
        latin1(&format!(":- encoding(iso_latin_1).\n{text}")),
        format!(":- encoding(utf8).\n{text}").into(),
    ];
    let folder = Folder::with(&[("including.pl", ":- include(saved).")]);
    for bytes in variants {
        folder.write("saved.pl", &bytes);
        check(folder.run(&["saved.pl"]), 0, "[233]", "");
        check(folder.run(&["including.pl"]), 0, "[233]", "");
    }
    folder.write("saved.pl", format!(":- encoding(iso_latin_1).\n{text}").as_bytes());
    check(folder.run(&["saved.pl"]), 0, "[195,169]", "");
}

#[test]
fn time_reports_on_success_failure_and_error() {
    let goal = "time(true), \\+ time(fail), catch(time(throw(ball)), ball, write(caught))";
    let finished = Folder::with(&[]).run(&["-g", goal]);
    assert_eq!(finished.stderr.matches("s elapsed\n").count(), 3);
    check(finished, 0, "caught", "processor time");
}

#[test]
fn the_test_command_counts_every_test_and_survives_each() {
    let faulty = ":- begin_tests(u).\ntest(hangs) :- repeat, fail.\n% Next.\ntest(typo) :- a b.\n\
                  test(body) :- 1.\ntest(fine).\ntest(off, blocked(why)).\n:- end_tests(u).\n";
    let sound = ":- module(m, []).\n:- initialization(halt(4), main).\nhidden(\"s\").\n\
                 :- begin_tests(v).\ntest(sees) :- hidden(S), string(S).\n:- end_tests(v).\n";
    let folder = Folder::with(&[("faulty.pl", faulty), ("sound.pl", sound), ("halts.pl", ":- halt.")]);
    let test = |arguments: &[&str]| finish(folder.command(HORNLIFT).arg("test").args(arguments));
    check(test(&["--dialect", "swi", "sound.pl", "sound"]), 0, "1 passed, 0 failed, 0 skipped\n", "");
    check(test(&["halts.pl"]), 1, "", "no test was run");
    check(test(&[]), 2, "", "FILE");

    let Finished { ending, stdout, .. } = test(&["--timeout", "0.5", "faulty.pl"]);
    assert_eq!(ending, Ending::Exit(1));
    for line in ["faulty.pl:2: FAILED: u:hangs", "faulty.pl:4: FAILED: u:typo", "faulty.pl:5: FAILED: u:body"]
    {
        assert!(stdout.contains(line), "{stdout}");
    }
    assert!(stdout.ends_with("\n1 passed, 3 failed, 1 skipped\n"), "{stdout}");
}
