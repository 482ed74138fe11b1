//! The models of `programs/linear/`, each under `library(clpr)` and under `library(clpq)`.

use std::path::Path;
use std::{fs, io};

use super::program;
use crate::benchmark::Benchmark;
use crate::system::System;

/// With iteration counts at which swipl takes a second or more.
pub const MODELS: [(&str, u32); 6] = [
    ("mortgage", 60),
    ("fibonacci", 20),
    ("laplace", 200),
    ("circuit", 30),
    ("critical_path", 10),
    ("production", 2),
];

/// A model names no library, so a file in `scratch` imports one and includes it.
pub fn benchmark(library: &str, name: &str, count: u32, scratch: &Path) -> io::Result<Benchmark> {
    let model =
        program(&format!("linear/{name}.pl")).to_string_lossy().replace('\\', "\\\\").replace('\'', "\\'");
    let file = scratch.join(format!("{library}_{name}.pl"));
    fs::write(&file, format!(":- use_module(library({library})).\n:- include('{model}').\n"))?;
    Ok(Benchmark {
        goal: Some(format!("main({count})")),
        left_out: vec![System::Gplc],
        ..Benchmark::new(name, file)
    })
}
