//! How much sooner two workers finish `examples/shared_bound.pl` than one does.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use hornlift_bench::process;
use hornlift_board::{TOKEN_VARIABLE, URL_VARIABLE};

use crate::Result;
use crate::servers::Server;

const SOURCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/shared_bound.pl");
const TIMEOUT: Duration = Duration::from_secs(600);

struct Worker(Child);

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub fn speed_up(hornlift: &Path, marks: u32, runs: u32) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let ruler = folder.path().join("ruler");
    output_of(Command::new(hornlift).args(["build", SOURCE, "-o"]).arg(&ruler))?;
    let (server, redis) = (Server::hornlift(hornlift, false)?, Server::redis(false)?);
    println!(
        "| ruler of {marks} marks | one worker | two workers | ratio | length |\n| --- | ---: | ---: | ---: | ---: |"
    );
    for (name, url) in [("in-process", "local".into()), ("server", server.url()), ("Redis", redis.url())] {
        let (mut best, mut lengths) = ([f64::INFINITY; 2], Vec::new());
        for count in (0..runs).flat_map(|_| [1, 2]) {
            let (seconds, length) = solve(&ruler, &url, marks, count)?;
            best[count - 1] = best[count - 1].min(seconds);
            lengths.push(length);
        }
        lengths.dedup();
        let [length] = lengths[..] else { return Err(format!("the runs disagree: {lengths:?}").into()) };
        println!("| {name} | {:.2} s | {:.2} s | {:.2} | {length} |", best[0], best[1], best[0] / best[1]);
    }
    Ok(())
}

/// Gives the seconds, and the length of the ruler.
fn solve(ruler: &Path, url: &str, marks: u32, count: usize) -> Result<(f64, u32)> {
    let command = || {
        let mut command = Command::new(ruler);
        command.env(URL_VARIABLE, url).env_remove(TOKEN_VARIABLE).stdin(Stdio::null());
        command
    };
    let (threads, start) = (if url == "local" { count } else { 0 }, Instant::now());
    let workers = (threads..count).map(|_| command().arg("work").spawn().map(Worker));
    let _workers = workers.collect::<std::io::Result<Vec<_>>>()?;
    let answer = output_of(command().args([marks.to_string(), threads.to_string()]))?;
    let length = answer.split_once("length ").and_then(|(_, rest)| rest.split(':').next()?.parse().ok());
    Ok((start.elapsed().as_secs_f64(), length.ok_or(format!("no ruler in `{answer}`"))?))
}

fn output_of(command: &mut Command) -> Result<String> {
    let finished = process::run(command, b"", TIMEOUT)?;
    if !finished.succeeded() {
        return Err(format!("{command:?} failed ({}): {}", finished.ending, finished.stderr).into());
    }
    Ok(finished.stdout)
}
