//! The suites: which programs each holds, and how much work each program is given.

mod facts;
pub mod gnu;
pub mod gnu_fd;
mod linear;
mod lines;
mod models;

use std::io;
use std::path::{Path, PathBuf};

use crate::benchmark::{Benchmark, Phase};
use crate::system::System;

/// Programs in `programs/own/`, with iteration counts at which gplc takes most of a second.
const OWN: [(&str, u32); 13] = [
    ("fibonacci", 20),
    ("ackermann", 12),
    ("knights", 1),
    ("langford", 160),
    ("combinators", 280),
    ("typing", 18),
    ("trees", 5),
    ("collatz", 20),
    ("mandelbrot", 18),
    ("orbits", 90),
    ("routes", 2),
    ("json", 45),
    ("closures", 170),
];

/// Programs in `programs/data/`, with iteration counts at which swipl takes about half a second.
const DATA: [(&str, u32); 9] = [
    ("queue", 10),
    ("counter", 12),
    ("memo", 14),
    ("second_argument", 80),
    ("findall", 12),
    ("bagof_setof", 8),
    ("sort", 6),
    ("msort", 9),
    ("keysort", 6),
];

/// Programs in `programs/large/`, with iteration counts at which swipl takes one or two seconds.
const LARGE: [(&str, u32); 9] = [
    ("sliding_puzzle", 6),
    ("log_parser", 2),
    ("type_checker", 3),
    ("interpreter", 5),
    ("ray_tracer", 5),
    ("pipelines", 9),
    ("ledger", 4),
    ("big_integers", 6),
    ("versions", 2),
];

/// Programs in `programs/clpfd/`, with iteration counts at which swipl takes one to three seconds.
const CLPFD: [(&str, u32); 16] = [
    ("queens", 1),
    ("sudoku", 3),
    ("magic_series", 2),
    ("magic_square", 2),
    ("golomb", 1),
    ("job_shop", 1),
    ("project", 2),
    ("salesman", 1),
    ("word_square", 1),
    ("nonogram", 3),
    ("roster", 4),
    ("knapsack", 1),
    ("packing", 6),
    ("alphametics", 2),
    ("triples", 3),
    ("arithmetic", 2),
];

/// Programs in `programs/tabling/`, with iteration counts at which swipl takes about a second.
const TABLING: [(&str, u32); 8] = [
    ("chain", 1),
    ("cycle", 1),
    ("same_generation", 4),
    ("shortest_path", 2),
    ("grammar", 2),
    ("ambiguous", 7),
    ("knapsack", 2),
    ("game", 1),
];

/// Programs in `programs/blackboard/`, with iteration counts at which swipl takes about a second.
const BLACKBOARD: [(&str, u32); 7] = [
    ("alternate", 20),
    ("backlog", 15),
    ("large_terms", 20),
    ("by_key", 5),
    ("pipeline", 8),
    ("crowd", 5),
    ("ping_pong", 5),
];

/// Programs in `programs/rose/`, with iteration counts at which swipl takes a few seconds, as it needs
/// half a second to compile their rules.
const ROSE: [(&str, u32); 3] = [("gcd", 120), ("primes", 12), ("merge_sort", 16)];

/// Programs in `programs/kernels/`, with iteration counts that make start-up negligible.
const KERNELS: [(&str, u32); 4] = [("tak", 2), ("fib", 12), ("nqueens", 25), ("escape_time", 12)];

/// gplc takes ten to a hundred times as long as swipl on these, which would be most of the suite's time.
const TOO_SLOW_FOR_GPLC: [&str; 3] = ["queue", "counter", "second_argument"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Suite {
    /// GNU Prolog's 20 example programs
    Gnu,
    /// Recursion, search, symbolic work, arithmetic, joins and parsing
    Own,
    /// Larger programs in today's style, which use SWI-Prolog's libraries
    Large,
    /// Small kernels, beside the same algorithms in Rust
    Kernels,
    /// The dynamic database, all-solutions predicates, sorting and large fact tables
    Data,
    /// GNU Prolog's 29 finite-domain examples
    GnuFd,
    /// Finite-domain models written for SWI-Prolog's library(clpfd)
    Clpfd,
    /// Linear constraints over floats
    Clpr,
    /// The same models over rationals
    Clpq,
    /// Tabled closures, paths, grammars, dynamic programming and negation
    Tabling,
    /// Stable models of colouring, queens and Hamiltonian cycles, beside clingo
    Models,
    /// In-process boards, beside SWI-Prolog's message queues
    Blackboard,
    /// Multi-headed clauses, beside the same rules in SWI-Prolog's library(chr)
    Rose,
    /// The time to start, and the time to build
    Startup,
}

impl Suite {
    pub const ALL: [Suite; 14] = [
        Suite::Gnu,
        Suite::Own,
        Suite::Large,
        Suite::Kernels,
        Suite::Data,
        Suite::GnuFd,
        Suite::Clpfd,
        Suite::Clpr,
        Suite::Clpq,
        Suite::Tabling,
        Suite::Models,
        Suite::Blackboard,
        Suite::Rose,
        Suite::Startup,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Suite::Gnu => "gnu",
            Suite::Own => "own",
            Suite::Large => "large",
            Suite::Kernels => "kernels",
            Suite::Data => "data",
            Suite::GnuFd => "gnu-fd",
            Suite::Clpfd => "clpfd",
            Suite::Clpr => "clpr",
            Suite::Clpq => "clpq",
            Suite::Tabling => "tabling",
            Suite::Models => "models",
            Suite::Blackboard => "blackboard",
            Suite::Rose => "rose",
            Suite::Startup => "startup",
        }
    }

    /// `scale` multiplies iteration counts and table sizes. Generated programs go into `scratch`.
    pub fn benchmarks(self, scale: f64, scratch: &Path) -> io::Result<Vec<Benchmark>> {
        let scaled = |count: u32| (f64::from(count) * scale).round().max(1.0) as u32;
        let ours = |(name, count): (&str, u32)| Benchmark {
            goal: Some(format!("main({})", scaled(count))),
            left_out: Vec::from_iter(TOO_SLOW_FOR_GPLC.contains(&name).then_some(System::Gplc)),
            ..Benchmark::new(name, program(&format!("{}/{name}.pl", self.name())))
        };
        Ok(match self {
            Suite::Gnu => gnu::PROGRAMS.map(|(name, count)| gnu::benchmark(name, scaled(count))).into(),
            Suite::Own => OWN.map(ours).into(),
            Suite::Large => LARGE.map(|each| Benchmark { left_out: vec![System::Gplc], ..ours(each) }).into(),
            Suite::Tabling => {
                TABLING.map(|each| Benchmark { left_out: vec![System::Gplc], ..ours(each) }).into()
            }
            Suite::Clpr | Suite::Clpq => {
                let model = |(name, count)| linear::benchmark(self.name(), name, scaled(count), scratch);
                linear::MODELS.into_iter().map(model).collect::<io::Result<_>>()?
            }
            Suite::Kernels => {
                let kernel = |(name, count)| Benchmark {
                    rust: Some((program(&format!("kernels/{name}.rs")), scaled(count))),
                    ..ours((name, count))
                };
                KERNELS.map(kernel).into()
            }
            Suite::Data => {
                let mut benchmarks = Vec::from(DATA.map(ours));
                for rows in [100_000, 1_000_000] {
                    benchmarks.push(facts::benchmark(scaled(rows), scratch)?);
                }
                benchmarks
            }
            Suite::Models => models::benchmarks(),
            Suite::GnuFd => gnu_fd::EXAMPLES.map(|each| each.benchmark(scaled(each.count))).into(),
            Suite::Clpfd => CLPFD.map(|each| Benchmark { left_out: vec![System::Gplc], ..ours(each) }).into(),
            Suite::Blackboard => {
                BLACKBOARD.map(|each| Benchmark { left_out: vec![System::Gplc], ..ours(each) }).into()
            }
            Suite::Rose => ROSE.map(|each| Benchmark { left_out: vec![System::Gplc], ..ours(each) }).into(),
            Suite::Startup => {
                let mut benchmarks = vec![
                    Benchmark { runs_factor: 50, ..Benchmark::new("hello", program("hello.pl")) },
                    Benchmark {
                        runs_factor: 5,
                        left_out: vec![System::Gplc],
                        ..Benchmark::new("one_constraint", program("one_constraint.pl"))
                    },
                    Benchmark { phases: &[Phase::Build], ..gnu::benchmark("chat_parser", 1) },
                ];
                for count in [2_000, 5_000, 10_000, 20_000] {
                    benchmarks.push(lines::benchmark(scaled(count), scratch)?);
                }
                benchmarks
            }
        })
    }
}

fn program(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("programs").join(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_program_of_ours_exists_and_runs_at_least_once() {
        let scratch = tempfile::tempdir().unwrap();
        for suite in [Suite::Own, Suite::Tabling, Suite::Large, Suite::Kernels, Suite::Data, Suite::Clpfd] {
            for benchmark in suite.benchmarks(1e-9, scratch.path()).unwrap() {
                assert!(benchmark.file.is_file(), "{}", benchmark.file.display());
                assert_eq!(benchmark.goal.as_deref(), Some("main(1)"));
            }
        }
    }
}
