//! Generates the benchmarks that load a large table of facts and look rows up by each argument.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::benchmark::{Benchmark, Phase};
use crate::system::System;

const LOOKUPS: &str = include_str!("../../programs/data/fact_lookups.pl");

pub fn benchmark(rows: u32, scratch: &Path) -> io::Result<Benchmark> {
    let name = format!("facts_{rows}");
    let path = scratch.join(format!("{name}.pl"));
    // Streamed, because the harness's own peak memory is a floor under every figure it reports.
    let mut file = BufWriter::new(File::create(&path)?);
    file.write_all(LOOKUPS.as_bytes())?;
    for id in 0..u64::from(rows) {
        // Multiplying by a unit modulo a prime scatters the values and keeps them distinct.
        writeln!(file, "fact({id}, name_{id}, {}).", id * 48_271 % 2_147_483_647)?;
    }
    file.flush()?;
    Ok(Benchmark {
        goal: Some(format!("main({rows})")),
        // gplc compiles every fact to code, and indexes only the first argument.
        left_out: vec![System::Gplc],
        phases: &[Phase::Run, Phase::Build],
        ..Benchmark::new(name, path)
    })
}
