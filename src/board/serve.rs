//! `hornlift board serve`.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use clap::Args;
use hornlift_board::server::{LogTarget, Options, Server};
use hornlift_board::{Address, MAX_TERM_BYTES};
use hornlift_rt::load::{parse_bytes, parse_size};

use super::signals::Signals;
use super::{FAILED, Outcome};

/// A client must be able to send it before it is trusted with a long request.
const MAX_TOKEN_BYTES: usize = 1024;

#[derive(Args)]
#[group(id = "serve")]
pub struct Arguments {
    /// unix:PATH or tcp://HOST:PORT; may be repeated
    #[arg(long, value_name = "URL", required = true)]
    listen: Vec<String>,
    /// Keep the boards in this folder, so that they outlive the server
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Serve only clients that give the token in this file [default: $HORNLIFT_BOARD_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Refuse clients beyond this many
    #[arg(long, value_name = "N", default_value = "10000", value_parser = clap::value_parser!(u32).range(1..))]
    max_clients: u32,
    /// Refuse terms once those on all boards need this much memory
    #[arg(long, value_name = "SIZE", default_value = "1g", value_parser = parse_size)]
    max_memory: u64,
    /// Drop the clients with most unread or unfinished, once all together have this much
    #[arg(long, value_name = "SIZE", default_value = "512m", value_parser = parse_size)]
    max_buffers: u64,
    /// Refuse a term whose text is longer than this
    #[arg(long, value_name = "SIZE", default_value = "16m", value_parser = parse_term_size)]
    max_term_size: usize,
    /// stderr, syslog, syslog:SOCKET or none
    #[arg(long, value_name = "WHERE", default_value = "stderr", value_parser = parse_log)]
    log: LogTarget,
    /// Also log each client that comes and goes
    #[arg(long, short)]
    verbose: bool,
}

fn parse_term_size(text: &str) -> Result<usize, String> {
    let bytes = parse_bytes(text)?.try_into().ok();
    bytes.filter(|bytes| (1..=MAX_TERM_BYTES).contains(bytes)).ok_or("give a size from 1 to 16m".into())
}

fn parse_log(text: &str) -> Result<LogTarget, &'static str> {
    match (text, text.strip_prefix("syslog:")) {
        ("stderr", _) => Ok(LogTarget::Stderr),
        ("none", _) => Ok(LogTarget::Nowhere),
        ("syslog", _) => Ok(LogTarget::Syslog("/dev/log".into())),
        (_, Some(path)) => Ok(LogTarget::Syslog(path.into())),
        _ => Err("give stderr, syslog, syslog:SOCKET or none"),
    }
}

fn options(arguments: &Arguments) -> Result<Options, Box<dyn std::error::Error>> {
    let (mut listen, mut tokens) = (Vec::new(), Vec::new());
    for url in &arguments.listen {
        let address = Address::parse(url)?;
        if address.is_redis {
            return Err(format!("cannot listen on {address}: use unix:PATH or tcp://HOST:PORT").into());
        }
        listen.extend(address.endpoints);
        tokens.extend(address.token);
    }
    if let Some(path) = &arguments.token_file {
        let text = File::open(path)
            .and_then(|file| io::read_to_string(file.take(2 * MAX_TOKEN_BYTES as u64)))
            .map_err(|error| format!("cannot read the token in {}: {error}", path.display()))?;
        tokens = vec![text.trim().to_owned()];
    }
    tokens.dedup();
    if tokens.len() > 1 {
        return Err("the server has one token for all its addresses, but several are given".into());
    }
    if tokens.iter().any(|token| token.is_empty() || token.len() > MAX_TOKEN_BYTES) {
        return Err(format!("the token must have 1 to {MAX_TOKEN_BYTES} bytes").into());
    }
    Ok(Options {
        listen,
        data: arguments.data.clone(),
        token: tokens.pop(),
        max_clients: arguments.max_clients as usize,
        max_memory: arguments.max_memory as usize,
        max_buffer_bytes: arguments.max_buffers as usize,
        max_term_bytes: arguments.max_term_size,
        log: arguments.log.clone(),
        verbose: arguments.verbose,
    })
}

pub fn serve(arguments: &Arguments) -> Outcome {
    let options = options(arguments)?;
    let mut signals = Signals::divert(&[libc::SIGTERM, libc::SIGINT])?;
    let server = Server::start(&options)?;
    let stopper = server.stopper();
    std::thread::Builder::new().spawn(move || signals.receive().map(|_| stopper.stop()))?;
    match server.run() {
        Ok(()) => Ok(0),
        Err(_) if options.log == LogTarget::Stderr => Ok(FAILED),
        Err(error) => Err(error.into()),
    }
}
