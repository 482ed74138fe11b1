//! `hornlift test`.

use clap::Args;
use hornlift_rt::load::testing;

use crate::{Builder, run};

#[derive(Args)]
#[group(id = "test")]
pub struct Arguments {
    /// Fail a test that takes longer than this, unless it has a timeout option
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<f64>,
    #[command(flatten)]
    program: run::Arguments,
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds > 0.0 && seconds.is_finite());
    seconds.ok_or("give a number of seconds above 0, such as 2.5")
}

/// Gives the exit status.
pub fn test(system: &Builder, Arguments { timeout, program }: &Arguments) -> i32 {
    let seconds = timeout.unwrap_or(0.0);
    program.machine(system).map_or(1, |m| testing::run_tests(m, &program.files, &program.goals, seconds))
}
