//! The ways in which Hornlift can run a program, shared by the whole-program tests.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use hornlift_bench::process::{self, Finished};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Interp,
    Native,
    Tiered,
    GcStressInterp,
    GcStressNative,
    Executable,
}

impl Mode {
    pub const ALL: [Mode; 6] = [
        Mode::Interp,
        Mode::Native,
        Mode::Tiered,
        Mode::GcStressInterp,
        Mode::GcStressNative,
        Mode::Executable,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Mode::Interp => "interp",
            Mode::Native => "native",
            Mode::Tiered => "tiered",
            Mode::GcStressInterp => "gc-stress-interp",
            Mode::GcStressNative => "gc-stress-native",
            Mode::Executable => "executable",
        }
    }

    pub fn stresses_collector(self) -> bool {
        matches!(self, Mode::GcStressInterp | Mode::GcStressNative)
    }

    /// `hornlift run` with this mode's engine, or `hornlift build -o EXECUTABLE`. The files come next.
    pub fn command(self, executable: &Path) -> Command {
        let mut command = match path_setting("TEST_BUILDER") {
            Some(builder) if self == Mode::Executable => isolated(&builder),
            _ => tested(&path_setting("TEST_HORNLIFT").unwrap_or(env!("CARGO_BIN_EXE_hornlift").into())),
        };
        match self {
            Mode::Interp | Mode::GcStressInterp => command.args(["run", "--engine", "interp"]),
            Mode::Native | Mode::GcStressNative => command.args(["run", "--engine", "native"]),
            // So low that even short tests change engine in mid-recursion.
            Mode::Tiered => command.args(["run", "--engine", "tiered"]).env("HORNLIFT_JIT_THRESHOLD", "3"),
            Mode::Executable => command.args(["build", "-o"]).arg(executable),
        };
        if self == Mode::Executable {
            command.args(
                env::var_os("TEST_TARGET").iter().flat_map(|target| ["--target".into(), target.clone()]),
            );
            command
                .args(path_setting("TEST_RUNTIME").into_iter().flat_map(|image| ["--runtime".into(), image]));
        }
        if self.stresses_collector() {
            command.env("HORNLIFT_GC_STRESS", "1");
        }
        command
    }
}

/// The number in an environment variable.
pub fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

fn path_setting(name: &str) -> Option<PathBuf> {
    env::var_os(name).map(|path| std::path::absolute(path).unwrap_or_else(|_| panic!("{name} is a path")))
}

/// An [`isolated`] command for the `hornlift` under test or an executable that it built. If
/// `TEST_EMULATOR` names a program, that runs it.
pub fn tested(program: &Path) -> Command {
    let Some(emulator) = path_setting("TEST_EMULATOR") else { return isolated(program) };
    let mut command = isolated(&emulator);
    command.arg(program);
    command
}

/// A command that sees none of the developer's settings, and can find no other program.
pub fn isolated(program: &Path) -> Command {
    let mut command = Command::new(program);
    let is_setting = |name: &OsString| name.to_string_lossy().starts_with("HORNLIFT_");
    for name in env::vars_os().map(|(name, _)| name).filter(is_setting) {
        command.env_remove(name);
    }
    command.env("PATH", "").env("NO_COLOR", "1");
    command
}

/// Runs `command` under the tests' time-out, which `TEST_TIMEOUT` gives in seconds.
pub fn finish(command: &mut Command, input: &[u8]) -> Finished {
    let seconds = setting("TEST_TIMEOUT", 120);
    process::run(command, input, Duration::from_secs(seconds))
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"))
}
