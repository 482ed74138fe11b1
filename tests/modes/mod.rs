//! The ways in which Hornlift can run a program, shared by the whole-program tests.

use std::env;
use std::ffi::OsString;
use std::path::Path;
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
        let hornlift = env::var_os("TEST_HORNLIFT").unwrap_or(env!("CARGO_BIN_EXE_hornlift").into());
        let mut command = isolated(&std::path::absolute(hornlift).expect("TEST_HORNLIFT is a path"));
        match self {
            Mode::Interp | Mode::GcStressInterp => command.args(["run", "--engine", "interp"]),
            Mode::Native | Mode::GcStressNative => command.args(["run", "--engine", "native"]),
            // So low that even short tests change engine in mid-recursion.
            Mode::Tiered => command.args(["run", "--engine", "tiered"]).env("HORNLIFT_JIT_THRESHOLD", "3"),
            Mode::Executable => command.args(["build", "-o"]).arg(executable),
        };
        if self.stresses_collector() {
            command.env("HORNLIFT_GC_STRESS", "1");
        }
        command
    }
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
    let seconds =
        env::var("TEST_TIMEOUT").map_or(120, |text| text.parse().expect("TEST_TIMEOUT is a number"));
    process::run(command, input, Duration::from_secs(seconds))
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"))
}
