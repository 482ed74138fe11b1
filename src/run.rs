//! `hornlift run`, and the options that it shares with the top level.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hornlift_backend::jit::Jit;
use hornlift_rt::program::EngineChoice;
use hornlift_rt::{Machine, load};

use crate::exit::refuse;
use crate::{Builder, profile};

#[derive(Args)]
pub struct Command {
    /// Report CPU time by predicate on standard error, at exit
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    arguments: Arguments,
}

#[derive(Args)]
pub struct Arguments {
    /// How predicates are run
    #[arg(long, value_enum, default_value = "tiered")]
    engine: Engine,
    /// The most memory for terms, frames and choice points, such as 512m [default: HORNLIFT_STACK_LIMIT or 1g]
    #[arg(long, value_name = "SIZE", value_parser = load::parse_size)]
    stack_limit: Option<u64>,
    /// Where blackboards are: local, unix:PATH, tcp://HOST:PORT or redis://HOST[:PORT] [default: HORNLIFT_BOARD or local]
    #[arg(long, value_name = "URL")]
    board: Option<String>,
    #[command(flatten)]
    source: crate::source::SourceOptions,
    /// A goal to run after loading; may be repeated
    #[arg(short = 'g', long = "goal", value_name = "GOAL", allow_hyphen_values = true)]
    pub goals: Vec<String>,
    /// The source files; ".pl" may be left out
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<OsString>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// Interpret at first, and compile what gets hot
    Tiered,
    /// Compile each predicate when it is first called
    Native,
    /// Only interpret
    Interp,
}

impl From<Engine> for EngineChoice {
    fn from(engine: Engine) -> EngineChoice {
        match engine {
            Engine::Tiered => EngineChoice::Tiered,
            Engine::Native => EngineChoice::Native,
            Engine::Interp => EngineChoice::Interp,
        }
    }
}

impl Arguments {
    /// The machine that the options ask for. If there can be none, it says why.
    pub fn machine(&self, system: &Builder) -> Option<&'static mut Machine> {
        self.machine_with(system, Jit::leaked())
    }

    fn machine_with(&self, system: &Builder, jit: &'static Jit) -> Option<&'static mut Machine> {
        let name = self.files.first().map_or_else(|| "hornlift".into(), |file| file.to_string_lossy());
        let own = self.arguments.iter().map(|argument| argument.to_string_lossy());
        let argv = std::iter::once(name).chain(own).map(String::from).collect();
        let made = system.machine(self.stack_limit, argv).and_then(|m| self.source.apply(m).map(|()| m));
        let made = made.and_then(|m| {
            let chosen = self.board.as_ref().map_or(Ok(()), |url| m.runtime.boards.choose(url));
            chosen.map(|()| m).map_err(|error| error.message)
        });
        let m = made.map_err(|fault| refuse(&fault)).ok()?;
        m.runtime.set_engine(self.engine.into(), jit);
        Some(m)
    }
}

/// Gives the exit status.
pub fn run(system: &Builder, Command { profile, arguments }: &Command) -> i32 {
    let jit = Jit::leaked();
    let Some(m) = arguments.machine_with(system, jit) else { return 1 };
    let run = |m: &mut Machine| load::run(m, &arguments.files, &arguments.goals);
    if !profile {
        return run(m);
    }
    profile::profiled(m, jit, run).unwrap_or_else(|error| refuse(&format!("cannot profile: {error}")))
}
