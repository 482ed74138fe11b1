//! GNU Prolog's finite-domain examples, read unchanged from where they are installed.
//!
//! Each program starts itself, reads its size and prints its answer. The goal of the benchmark then
//! solves the same problem again, silently, until it has been solved `count` times.

use std::path::PathBuf;

use super::{gnu, program};
use crate::benchmark::Benchmark;
use crate::system::System;

#[derive(Clone, Copy)]
pub struct Example {
    pub name: &'static str,
    /// The sizes that the program asks for.
    pub input: &'static str,
    /// The work that the program does for that input, without the printing.
    work: &'static str,
    /// How often gplc must do the work to take about 0.4 seconds.
    pub count: u32,
}

const fn example(name: &'static str, input: &'static str, work: &'static str, count: u32) -> Example {
    Example { name, input, work, count }
}

pub const EXAMPLES: [Example; 29] = [
    example("alpha", "", "alpha(_, normal)", 20),
    example("bdiag", "7", "bdiag(7, 0, 0, 127, 0, 0, _, _)", 8),
    example("bdonald", "", "bdonald(_), fail", 90),
    example("bpigeon", "9 8", "bpigeon(9, 8, _), fail", 8),
    example("bqueens", "20", "bqueens(20, _)", 3),
    example("bramsey", "14", "ramsey(14, _)", 50),
    example("bridge", "", "bridge(_, _)", 250),
    example("bridge1", "", "bridge(_, _)", 300),
    example("bschur", "100", "schur(100, _), fail", 55),
    example("bsend", "", "bsend(_)", 2_000),
    example("cars", "", "cars(_, normal), fail", 800),
    example("crypta", "", "crypta(normal, _)", 3_500),
    example("digit8", "", "digit8(_, normal), fail", 450),
    example("donald", "", "donald(_, normal)", 100),
    example("eq10", "", "eq10(_, normal)", 1_600),
    example("eq20", "", "eq20(_, normal)", 1_000),
    example("five", "", "five_house(_, normal)", 30_000),
    example("gardner", "4 4", "gardner(4, 4, _, normal), fail", 80),
    example("interval", "200", "interval(200, _)", 70),
    example("langford", "27", "langford(27, _)", 2),
    example("magic", "100", "magic(100, _, normal)", 25),
    example("magsq", "10", "magsq(10, _)", 10),
    example("multipl", "", "mult(normal, _)", 13),
    example("partit", "400", "partit(400, _, _)", 14),
    example("qg5", "11", "qg5(11, _)", 10),
    example("queens", "20", "queens(20, _, normal)", 11),
    example("send", "", "send(_, normal)", 80_000),
    example("square", "4", "square(4, _, _, _)", 10),
    example("srq", "", "srq(_, normal)", 10_000),
];

impl Example {
    pub fn benchmark(self, count: u32) -> Benchmark {
        let Example { name, input, work, .. } = self;
        let folder = gnu::folder().with_file_name("ExamplesFD");
        let definitions: Option<PathBuf> = match name {
            "queens" => Some(folder.join("queens_fd.fd")),
            "bridge1" => Some(program("gnu_fd/bridge1.fd")),
            _ => None,
        };
        Benchmark {
            goal: Some(format!("between(2, {count}, _), ({work} -> fail) ; true")),
            input: format!("{input}\n"),
            hornlift_files: Vec::from_iter(definitions.is_some().then(|| program("gnu_fd/indexicals.pl"))),
            gplc_files: Vec::from_iter(definitions),
            left_out: vec![System::Swipl],
            ..Benchmark::new(name, folder.join(format!("{name}.pl")))
        }
    }
}
