//! Measures the board server beside Redis, and what a get costs on a small and on a large board.

mod servers;
mod workers;

use std::path::{self, Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::{Parser, ValueEnum};
use hornlift_bench::release::build_hornlift;
use hornlift_board::{Action, Client, Commit, Request, Term, Uninterrupted};

use servers::{Load, Server};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The digit in front keeps the number from starting with zeroes, which is not canonical.
const CANONICAL: &str = "job(1__rand_int__,payload)";
const FREE_TEXT: &str = "job(__rand_int__, payload)";
const FIRST_KEY: u64 = 1_000_000_000_000;

const SMALL_BOARD: u64 = 1000;
const GETS_A_BATCH: usize = 250;
const BATCHES_A_RUN: u32 = 20;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// TELL and GET beside Redis's LPUSH and RPOP, under redis-benchmark
    Rate,
    /// A get by first argument, with few and with many terms on the board
    FirstArgument,
    /// examples/shared_bound.pl with one worker and with two, on each back end
    Workers,
}

/// Measures the board server. It needs redis-server and redis-benchmark.
#[derive(Parser)]
struct Options {
    /// What to measure [default: all]
    #[arg(value_name = "PART")]
    parts: Vec<Part>,
    /// The hornlift binary [default: build the release binary]
    #[arg(long, value_name = "PATH")]
    hornlift: Option<PathBuf>,
    /// Report the best of this many runs
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Requests in a run without pipelining
    #[arg(long, value_name = "N", default_value_t = 200_000, value_parser = clap::value_parser!(u64).range(4000..))]
    requests: u64,
    /// Terms on the large board
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = clap::value_parser!(u64).range(1000..))]
    terms: u64,
    /// Marks of the ruler that the workers look for
    #[arg(long, value_name = "N", default_value_t = 11, value_parser = clap::value_parser!(u32).range(3..))]
    marks: u32,
}

fn main() -> ExitCode {
    hornlift_bench::exit_code(run(&Options::parse()))
}

fn run(options: &Options) -> Result<()> {
    let hornlift = options.hornlift.as_ref().map_or_else(build_hornlift, |path| Ok(path::absolute(path)?))?;
    let wants = |part| options.parts.is_empty() || options.parts.contains(&part);
    if wants(Part::Rate) {
        rates(&hornlift, options)?;
    }
    if wants(Part::FirstArgument) {
        first_argument(&hornlift, options)?;
    }
    if wants(Part::Workers) {
        workers::speed_up(&hornlift, options.marks, options.runs)?;
    }
    Ok(())
}

fn terms_on(server: &Server) -> Result<u64> {
    Ok(server.client()?.boards()?.iter().map(|board| board.terms).sum())
}

fn rates(hornlift: &Path, options: &Options) -> Result<()> {
    println!(
        "{:<32}{:>10}{:>10}{:>7}{:>10}{:>10}{:>7}",
        "requests a second", "TELL", "LPUSH", "ratio", "GET", "RPOP", "ratio"
    );
    let plain = Load { over_unix: false, pipeline: 1, requests: options.requests, keys: 100_000_000 };
    let pipelined = Load { pipeline: 16, requests: options.requests / 16 * 16 * 5, ..plain };
    for (name, load, term, is_durable) in [
        ("TCP", plain, CANONICAL, false),
        ("Unix socket", Load { over_unix: true, ..plain }, CANONICAL, false),
        ("TCP, text not canonical", plain, FREE_TEXT, false),
        ("TCP, 16 requests at a time", pipelined, CANONICAL, false),
        ("TCP, on disk before each reply", Load { requests: options.requests / 4, ..plain }, CANONICAL, true),
    ] {
        let (own, redis) = (Server::hornlift(hornlift, is_durable)?, Server::redis(is_durable)?);
        let mut best = [0.0_f64; 4];
        for _ in 0..options.runs {
            let told =
                [own.rate(load, &["TELL", "jobs", term])?, redis.rate(load, &["LPUSH", "jobs", term])?];
            let filled = terms_on(&own)?;
            let got = [own.rate(load, &["GET", "jobs", "job(_0,_1)"])?, redis.rate(load, &["RPOP", "jobs"])?];
            // Under pipelining, redis-benchmark may send a few requests more or fewer.
            if filled < load.requests * 9 / 10 || terms_on(&own)? > load.requests / 10 {
                return Err("the terms did not come and go as they should".into());
            }
            best.iter_mut().zip(told.into_iter().chain(got)).for_each(|(best, rate)| *best = best.max(rate));
        }
        let [tell, push, get, pop] = best;
        println!(
            "{name:<32}{tell:>10.0}{push:>10.0}{:>7.2}{get:>10.0}{pop:>10.0}{:>7.2}",
            tell / push,
            get / pop
        );
    }
    println!();
    Ok(())
}

fn job(key: u64, rest: &str) -> Result<Term> {
    Ok(Term::parse(&format!("job({},{rest})", FIRST_KEY + key))?)
}

fn tell_jobs(client: &mut dyn Client, keys: &[u64]) -> Result<()> {
    for keys in keys.chunks(1000) {
        let tell = &keys.iter().map(|&key| job(key, "payload")).collect::<Result<Vec<_>>>()?;
        client.commit("jobs", &Commit { tell, ..Commit::default() })?;
    }
    Ok(())
}

/// Gets terms from all over the board, puts them back, and gives the microseconds for one get: on
/// the clock, and of the server's processor time.
fn time_gets(server: &Server, client: &mut dyn Client, size: u64, batch: u32) -> Result<[f64; 2]> {
    const LARGE_PRIME: u64 = 2_147_483_647;
    let numbers = (u64::from(batch) * GETS_A_BATCH as u64..).take(GETS_A_BATCH);
    let keys: Vec<u64> = numbers.map(|number| number * LARGE_PRIME % size).collect();
    let patterns = keys.iter().map(|&key| job(key, "_0")).collect::<Result<Vec<_>>>()?;
    let (busy, start) = (server.busy_time()?, Instant::now());
    for pattern in &patterns {
        client
            .fetch(&Request::new("jobs", pattern, Action::Take), &mut Uninterrupted)?
            .ok_or("a term is missing")?;
    }
    let times = [start.elapsed(), server.busy_time()? - busy];
    tell_jobs(client, &keys)?;
    Ok(times.map(|time| time.as_secs_f64() * 1e6 / keys.len() as f64))
}

fn first_argument(hornlift: &Path, options: &Options) -> Result<()> {
    let sizes = [SMALL_BOARD, options.terms];
    println!("{:<40}{:>10}{:>10}{:>7}", "microseconds, by terms on the board", sizes[0], sizes[1], "ratio");
    let row = |name: &str, [small, large]: [f64; 2]| {
        println!("{name:<40}{small:>10.2}{large:>10.2}{:>7.2}", large / small)
    };
    for is_redis in [false, true] {
        let start = || if is_redis { Server::redis(false) } else { Server::hornlift(hornlift, false) };
        let servers = [start()?, start()?];
        let mut clients = [servers[0].client()?, servers[1].client()?];
        for (client, size) in clients.iter_mut().zip(sizes) {
            tell_jobs(&mut **client, &Vec::from_iter(0..size))?;
        }
        let mut times: [Vec<[f64; 2]>; 2] = Default::default();
        for batch in 0..options.runs * BATCHES_A_RUN {
            for at in 0..2 {
                times[at].push(time_gets(&servers[at], &mut *clients[at], sizes[at], batch)?);
            }
        }
        let medians = |kind: usize| {
            times.clone().map(|mut times| {
                times.sort_by(|a, b| a[kind].total_cmp(&b[kind]));
                times[times.len() / 2][kind]
            })
        };
        row(if is_redis { "get from Redis" } else { "get from the server" }, medians(0));
        row("  its processor time", medians(1));
        if !is_redis {
            // This takes away most of the cost of the socket, and leaves that of the index.
            let mut best = [f64::INFINITY; 2];
            for at in (0..options.runs).flat_map(|_| 0..2) {
                let load =
                    Load { over_unix: false, pipeline: 16, requests: options.requests, keys: sizes[at] };
                best[at] =
                    best[at].min(1e6 / servers[at].rate(load, &["READ", "jobs", "job(1__rand_int__,_0)"])?);
            }
            row("read from the server, 16 at a time", best);
        }
    }
    Ok(())
}
