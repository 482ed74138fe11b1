//! GNU Prolog's example programs, read unchanged from where they are installed.

use std::path::{self, PathBuf};
use std::{env, io};

use crate::benchmark::Benchmark;
use crate::measure::{Settings, measure};
use crate::system::Installation;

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

/// Sets the iteration count at which `system` takes about `seconds`. If it cannot run the program, the
/// count is of no interest, and the measurement will give the reason.
pub fn calibrate(
    benchmark: &mut Benchmark,
    system: &Installation,
    seconds: f64,
    settings: Settings,
) -> io::Result<()> {
    let Some(&(_, usual)) = PROGRAMS.iter().find(|(name, _)| *name == benchmark.name) else { return Ok(()) };
    let mut count = (f64::from(usual) * seconds).ceil();
    benchmark.arguments = vec![count.to_string()];
    let rows = measure(benchmark, std::slice::from_ref(system), Settings { runs: 1, ..settings })?;
    if let Some(taken) = rows.first().and_then(|row| row.best(system.system)) {
        // The bound keeps a peer's time finite where a loop has been optimised away.
        count = (count * (seconds / taken).min(40.0)).ceil();
        benchmark.arguments = vec![count.to_string()];
    }
    Ok(())
}

pub(super) fn folder() -> PathBuf {
    let chosen = env::var_os("GPROLOG_EXAMPLES").and_then(|folder| path::absolute(folder).ok());
    chosen.unwrap_or(PathBuf::from(DEBIAN_FOLDER))
}

pub fn benchmark(name: &str, iterations: u32) -> Benchmark {
    Benchmark {
        arguments: vec![iterations.to_string()],
        swipl_prelude: Some(super::program("swipl_prelude.pl")),
        ..Benchmark::new(name, folder().join(format!("{name}.pl")))
    }
}
