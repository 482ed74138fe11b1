//! Starts the two servers on loopback, and runs `redis-benchmark` against them.

use std::fs::{self, File};
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use hornlift_bench::process;
use hornlift_board::{Address, Client, TOKEN_VARIABLE, connect};
use tempfile::TempDir;

use crate::Result;

const TIMEOUT: Duration = Duration::from_secs(600);
const CLIENTS: &str = "50";

pub struct Server {
    child: Child,
    port: String,
    scheme: &'static str,
    folder: TempDir,
}

/// How `redis-benchmark` sends its requests.
#[derive(Clone, Copy)]
pub struct Load {
    pub over_unix: bool,
    pub pipeline: u64,
    pub requests: u64,
    /// `__rand_int__` becomes a number below this, of twelve digits.
    pub keys: u64,
}

impl Server {
    pub fn hornlift(program: &Path, is_durable: bool) -> Result<Server> {
        Server::start("tcp", "listening on tcp", |port| {
            let mut command = Command::new(program);
            command.args([
                "board",
                "serve",
                "--listen",
                "unix:socket",
                "--listen",
                &format!("tcp://127.0.0.1:{port}"),
            ]);
            command.args(if is_durable { &["--data", "data"][..] } else { &[] }).env_remove(TOKEN_VARIABLE);
            command
        })
    }

    pub fn redis(is_durable: bool) -> Result<Server> {
        Server::start("redis", "eady to accept", |port| {
            let mut command = Command::new("redis-server");
            command.args(["--bind", "127.0.0.1", "--port", port, "--unixsocket", "socket", "--save", ""]);
            command.args(if is_durable {
                &["--appendonly", "yes", "--appendfsync", "always"][..]
            } else {
                &[]
            });
            command
        })
    }

    fn start(scheme: &'static str, ready: &str, command: impl FnOnce(&str) -> Command) -> Result<Server> {
        let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port().to_string();
        let (folder, mut command) = (tempfile::tempdir()?, command(&port));
        let log_path = folder.path().join("log");
        let log = File::create(&log_path)?;
        let child =
            command.current_dir(&folder).stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log).spawn();
        let child =
            child.map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
        let (mut server, start) = (Server { child, port, scheme, folder }, Instant::now());
        while !fs::read_to_string(&log_path)?.contains(ready) {
            if server.child.try_wait()?.is_some() || start.elapsed() > TIMEOUT {
                return Err(format!("the server did not start: {}", fs::read_to_string(&log_path)?).into());
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        Ok(server)
    }

    pub fn url(&self) -> String {
        format!("{}://127.0.0.1:{}", self.scheme, self.port)
    }

    pub fn client(&self) -> Result<Box<dyn Client>> {
        let address = Address::parse(&self.url())?;
        Ok(connect(&Address { token: None, ..address })?)
    }

    /// The processor time of the thread that serves, which other work on the machine changes little.
    pub fn busy_time(&self) -> Result<Duration> {
        let counts = fs::read_to_string(format!("/proc/{}/schedstat", self.child.id()))?;
        Ok(Duration::from_nanos(counts.split(' ').next().unwrap_or_default().parse()?))
    }

    /// Requests a second. `redis-benchmark` fails if any is answered with an error.
    pub fn rate(&self, load: Load, request: &[&str]) -> Result<f64> {
        let mut command = Command::new("redis-benchmark");
        match load.over_unix {
            true => command.arg("-s").arg(self.folder.path().join("socket")),
            false => command.args(["-h", "127.0.0.1", "-p", &self.port]),
        };
        for (option, number) in [("-P", load.pipeline), ("-n", load.requests), ("-r", load.keys)] {
            command.arg(option).arg(number.to_string());
        }
        let finished = process::run(command.args(["-c", CLIENTS, "--csv"]).args(request), b"", TIMEOUT)?;
        let row = finished.stdout.lines().last().filter(|_| finished.succeeded());
        let rate = row.and_then(|row| row.split("\",\"").nth(1)?.parse().ok());
        Ok(rate.ok_or(format!("redis-benchmark failed ({}): {}", finished.ending, finished.stderr))?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
