//! The top level: transcripts of piped input, and sessions on a pseudo-terminal.

#[path = "../modes/mod.rs"]
pub mod modes;
mod sessions;
mod terminal;

use std::path::Path;
use std::{env, fs};

/// Gives each `transcripts/NAME.in` to the top level, with `NAME.pl` loaded if there is one.
/// `NAME.out` holds standard output and standard error together.
#[test]
fn transcripts() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/toplevel/transcripts");
    let files = fs::read_dir(folder).expect("the folder exists").map(|entry| entry.expect("an entry").path());
    let inputs: Vec<_> = files.filter(|file| file.extension().is_some_and(|end| end == "in")).collect();
    assert!(!inputs.is_empty());
    for input in inputs {
        for engine in ["interp", "native"] {
            let (scratch, program) = (tempfile::tempdir().expect("a folder"), input.with_extension("pl"));
            let mut command = modes::isolated(Path::new("/bin/sh"));
            command.args([
                "-c",
                r#"exec "$@" 2>&1"#,
                "sh",
                env!("CARGO_BIN_EXE_hornlift"),
                "--engine",
                engine,
            ]);
            if program.exists() {
                fs::copy(&program, scratch.path().join("program.pl")).expect("a copy");
                command.arg("program.pl");
            }
            let finished =
                modes::finish(command.current_dir(&scratch), &fs::read(&input).expect("the input"));
            assert!(finished.succeeded(), "{} ({engine}):\n{}", input.display(), finished.stdout);
            if env::var_os("UPDATE_EXPECT").is_some() && engine == "interp" {
                fs::write(input.with_extension("out"), &finished.stdout).expect("the output is written");
            }
            let expected = fs::read_to_string(input.with_extension("out")).unwrap_or_default();
            assert!(finished.stdout == expected, "{} ({engine}) gave:\n{}", input.display(), finished.stdout);
        }
    }
}
