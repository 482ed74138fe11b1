//! `hornlift run`.

use clap::{Args, ValueEnum};
use hornlift_rt::machine::DEFAULT_STACK_LIMIT;
use hornlift_rt::{Machine, Runtime, load};

#[derive(Args)]
pub struct Arguments {
    /// How predicates are run
    #[arg(long, value_enum, default_value = "tiered")]
    engine: Engine,
    /// The most memory for terms, frames and choice points, such as 512m or 2g [default: 1g]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    stack_limit: Option<u64>,
    /// A goal to run after loading; may be repeated
    #[arg(short = 'g', long = "goal", value_name = "GOAL", allow_hyphen_values = true)]
    goals: Vec<String>,
    /// The source files; ".pl" may be left out
    #[arg(value_name = "FILE")]
    files: Vec<String>,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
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

fn parse_size(text: &str) -> Result<u64, String> {
    let shift = if text.ends_with('g') { 30 } else { 20 };
    text.trim_end_matches(['m', 'g']).parse::<u64>().map(|size| size << shift).map_err(|e| e.to_string())
}

pub fn run(arguments: Arguments) -> i32 {
    let Ok(m) = Machine::new(Runtime::new(), arguments.stack_limit.unwrap_or(DEFAULT_STACK_LIMIT)) else {
        return 1;
    };
    let m = Box::leak(m);
    m.flags.argv = arguments.files.iter().take(1).cloned().chain(arguments.arguments).collect();
    load::run(m, &arguments.files, &arguments.goals)
}
