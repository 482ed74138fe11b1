//! Programs in clingo's syntax, at sizes that give clingo between a fifth of a second and a few seconds.

use super::program;
use crate::benchmark::Benchmark;

/// A name, a program of `programs/models/`, how many models to find (0 is all), and its constants.
const PROBLEMS: [(&str, &str, u32, &[&str]); 11] = [
    ("colouring_dense", "colouring", 1, &["n=70", "colours=8", "density=50"]),
    ("colouring_sparse", "colouring", 1, &["n=150", "colours=5", "density=11"]),
    ("colouring_all", "colouring", 0, &["n=26", "colours=4", "density=24"]),
    ("colouring_large", "colouring_large", 1, &[]),
    ("queens_pairs", "queens", 1, &["n=50"]),
    ("queens_large", "queens_counted", 1, &["n=150"]),
    ("queens_all", "queens_counted", 0, &["n=11"]),
    ("hamiltonian_large", "hamiltonian", 1, &["n=3000"]),
    ("hamiltonian_all", "hamiltonian", 0, &["n=22"]),
    ("knights_large", "knights", 1, &["n=30"]),
    ("knights_all", "knights", 0, &["n=6"]),
];

pub fn benchmarks() -> Vec<Benchmark> {
    let benchmark = |(name, file, count, constants): (&str, &str, u32, &[&str])| {
        let constants = constants.iter().flat_map(|&constant| ["-c", constant]).map(str::to_owned);
        let arguments = ["-n".to_owned(), count.to_string()].into_iter().chain(constants).collect();
        Benchmark { arguments, ..Benchmark::new(name, program(&format!("models/{file}.lp"))) }
    };
    PROBLEMS.map(benchmark).into()
}
