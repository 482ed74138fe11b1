//! Executables that are built on the small runtime. Under the name `hornlift`, this program is that command.

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitCode, Output};
use std::{env, fs};

use libtest_mimic::{Arguments, Trial};
use tempfile::TempDir;

const IMAGE: &str = env!("CARGO_BIN_EXE_hornlift-runtime");

macro_rules! trials {
    ($($test:ident,)*) => { vec![$(Trial::test(stringify!($test), || { $test(); Ok(()) }),)*] };
}

fn main() -> ExitCode {
    if env::args_os().next().is_some_and(|name| name == "hornlift") {
        hornlift::Builder::new().main()
    }
    let trials = trials![
        constraints_tables_and_threads_run,
        code_that_comes_at_run_time_is_interpreted,
        the_image_holds_no_compiler_and_says_what_it_is,
        the_image_is_found_in_the_path_and_never_overwritten,
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn project(source: &str) -> TempDir {
    let folder = tempfile::tempdir().expect("a folder");
    fs::write(folder.path().join("program.pl"), source).expect("a file");
    folder
}

/// `PATH` has only the image's folder.
fn build(folder: &Path, options: &[&str]) -> Output {
    let mut command = Command::new(env::current_exe().expect("a path"));
    command.arg0("hornlift").args(["build", "program.pl", "-g", "main"]).args(options);
    command.env("PATH", Path::new(IMAGE).with_file_name("")).current_dir(folder).output().expect("it starts")
}

#[track_caller]
fn output_of(folder: &Path, image: &str) -> String {
    let built = build(folder, &["--runtime", image]);
    assert!(built.status.success(), "{built:?}");
    let ran =
        Command::new(folder.join("program")).env_clear().current_dir(folder).output().expect("it starts");
    assert!(ran.status.success() && ran.stderr.is_empty(), "{ran:?}");
    String::from_utf8(ran.stdout).expect("text")
}

fn constraints_tables_and_threads_run() {
    let folder = project(
        ":- use_module(library(clpfd)).\n:- use_module(library(clpr)).\n:- table path/1.\n\
         path(0).\npath(N) :- path(M), N is (M + 1) mod 3.\n\
         main :- X * X #= 49, X #> 0, { Y = 2 * Z, Z = 1.5 }, setof(N, path(N), Ns),\n\
         thread_create(thread_exit(done), Id), thread_join(Id, Status), print([X, Y, Ns, Status]).\n",
    );
    assert_eq!(output_of(folder.path(), IMAGE), "[7,3.0,[0,1,2],exited(done)]");
}

fn code_that_comes_at_run_time_is_interpreted() {
    let folder = project(
        ":- dynamic(sum/3).\nstep(N, M) :- M is N - 1.\n\
         main :- atom_concat(lat, er, File), consult(File), assertz(sum(0, S, S)),\n\
         assertz((sum(N, A, S) :- N > 0, step(N, M), B is A + N, sum(M, B, S))),\n\
         G = total(T), call(G), write(T).\n",
    );
    fs::write(folder.path().join("later.pl"), "total(T) :- sum(5000, 0, T).\n").expect("a file");
    assert_eq!(output_of(folder.path(), IMAGE), "12502500");
}

fn the_image_holds_no_compiler_and_says_what_it_is() {
    let image = fs::read(IMAGE).expect("a file");
    let image = String::from_utf8_lossy(&image);
    assert!(!image.contains("cranelift_codegen") && !image.contains("clap_builder"));
    let alone = Command::new(IMAGE).output().expect("it starts");
    assert_eq!(alone.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&alone.stderr).contains("hornlift build --runtime"));
    let version = Command::new(IMAGE).arg("--version").output().expect("it starts");
    assert!(
        version.stdout.starts_with(concat!("hornlift-runtime ", env!("CARGO_PKG_VERSION"), "+").as_bytes())
    );
}

fn the_image_is_found_in_the_path_and_never_overwritten() {
    let folder = project("main :- write(found).\n");
    assert_eq!(output_of(folder.path(), "hornlift-runtime"), "found");
    let copy = folder.path().join("image");
    let size = fs::copy(IMAGE, &copy).expect("a file");
    let refused = build(folder.path(), &["--runtime", "image", "-o", "./image"]);
    assert!(String::from_utf8_lossy(&refused.stderr).contains("is the runtime"), "{refused:?}");
    assert_eq!(fs::metadata(copy).expect("a file").len(), size);
}
