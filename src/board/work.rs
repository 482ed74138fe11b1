//! `hornlift board work`.

use clap::Args;
use hornlift_rt::load;

use crate::{Builder, run};

#[derive(Args)]
#[group(id = "work")]
pub struct Arguments {
    /// Take another goal while fewer than this many are computing [default: one for each processor]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    jobs: Option<u32>,
    #[command(flatten)]
    program: run::Arguments,
}

/// Gives the exit status.
pub fn work(system: &Builder, Arguments { jobs, program }: &Arguments) -> i32 {
    program.machine(system).map_or(1, |m| load::run_worker(m, &program.files, &program.goals, *jobs))
}
