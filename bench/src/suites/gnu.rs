//! GNU Prolog's example programs, read unchanged from where they are installed.

use std::env;
use std::path::{self, PathBuf};

use crate::benchmark::Benchmark;

/// Where Debian's `gprolog-doc` package puts them. `GPROLOG_EXAMPLES` names another place.
const DEBIAN_FOLDER: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";

/// Each program, with an iteration count at which gplc takes about a second.
///
/// `query` and `sdda` do their real work only in the last iteration, so they time little but the loop.
pub const PROGRAMS: [(&str, u32); 20] = [
    ("boyer", 120),
    ("browse", 100),
    ("cal", 750),
    ("chat_parser", 550),
    ("crypt", 27_000),
    ("ham", 125),
    ("meta_qsort", 11_000),
    ("nand", 2_500),
    ("nrev", 270),
    ("poly_10", 1_400),
    ("qsort", 100_000),
    ("queens", 110),
    ("queensn", 30),
    ("query", 45_000_000),
    ("reducer", 1_700),
    ("sdda", 7_000_000),
    ("sendmore", 900),
    ("tak", 800),
    ("tak_gvar", 10_000),
    ("zebra", 1_500),
];

pub fn benchmark(name: &str, iterations: u32) -> Benchmark {
    let chosen = env::var_os("GPROLOG_EXAMPLES").and_then(|folder| path::absolute(folder).ok());
    let folder = chosen.unwrap_or(PathBuf::from(DEBIAN_FOLDER));
    Benchmark {
        arguments: vec![iterations.to_string()],
        swipl_prelude: Some(super::program("swipl_prelude.pl")),
        ..Benchmark::new(name, folder.join(format!("{name}.pl")))
    }
}
