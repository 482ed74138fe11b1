//! Board URLs.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use crate::{Error, ErrorKind, Result};

/// The environment variable that holds the URL of the default back end.
pub const URL_VARIABLE: &str = "HORNLIFT_BOARD";

/// The environment variable that holds the token or password, where the URL has none.
pub const TOKEN_VARIABLE: &str = "HORNLIFT_BOARD_TOKEN";

const FORMS: &str = "use unix:PATH, tcp://HOST:PORT or redis://HOST[:PORT]";
const REDIS_PORT: u16 = 6379;

/// A socket to connect to or to listen on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Endpoint {
    Unix(PathBuf),
    Tcp(String, u16),
}

/// Where boards are kept. `Display` and `Debug` leave the token out.
#[derive(Clone, PartialEq, Eq)]
pub struct Address {
    /// One, or for a Redis Cluster any number of its nodes.
    pub endpoints: Vec<Endpoint>,
    pub is_redis: bool,
    pub user: Option<String>,
    pub token: Option<String>,
    /// The number of the Redis database.
    pub database: u32,
    /// The longest wait for a connection, or for a reply that is due.
    pub timeout: Duration,
}

impl Address {
    /// Reads `unix:PATH`, `tcp://[:TOKEN@]HOST:PORT` or
    /// `redis://[[USER]:PASSWORD@]HOST[:PORT][,HOST[:PORT]...][/DATABASE]`, each with an optional
    /// `?timeout=SECONDS`. A missing token is taken from [`TOKEN_VARIABLE`].
    pub fn parse(url: &str) -> Result<Address> {
        let mut address = Address::parse_alone(url).map_err(|problem| {
            let shown = url.rsplit_once('@').map_or(url.to_owned(), |(_, rest)| format!("...@{rest}"));
            Error::new(ErrorKind::Address, format!("`{shown}` is not a board URL: {problem}"))
        })?;
        if address.token.is_none() {
            address.token = std::env::var(TOKEN_VARIABLE).ok().filter(|token| !token.is_empty());
        }
        Ok(address)
    }

    fn parse_alone(url: &str) -> std::result::Result<Address, &'static str> {
        let mut address = Address {
            endpoints: Vec::new(),
            is_redis: false,
            user: None,
            token: None,
            database: 0,
            timeout: Duration::from_secs(15),
        };
        let (scheme, mut rest) = url.split_once(':').ok_or(FORMS)?;
        if let Some((before, seconds)) = rest.rsplit_once("?timeout=") {
            let seconds = seconds.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
            address.timeout =
                Duration::from_secs_f64(seconds.ok_or("the timeout must be from 0.001 to 1000000 seconds")?);
            rest = before;
        }
        match scheme {
            "unix" => {
                let path = rest.strip_prefix("//").unwrap_or(rest);
                if path.is_empty() {
                    return Err("the socket's path is missing");
                }
                address.endpoints.push(Endpoint::Unix(path.into()));
                return Ok(address);
            }
            "tcp" => {}
            "redis" => address.is_redis = true,
            "rediss" => return Err("TLS is not supported; connect through a tunnel"),
            _ => return Err(FORMS),
        }
        rest = rest.strip_prefix("//").ok_or(FORMS)?;
        if let Some((credentials, hosts)) = rest.rsplit_once('@') {
            let (user, token) = credentials.split_once(':').unwrap_or(("", credentials));
            address.user = Some(unescape(user)?).filter(|user| !user.is_empty());
            address.token = Some(unescape(token)?).filter(|token| !token.is_empty());
            rest = hosts;
        }
        if rest.contains('?') {
            return Err("the only option is ?timeout=SECONDS");
        }
        let (hosts, database) = rest.split_once('/').unwrap_or((rest, ""));
        if !address.is_redis && (hosts.contains(',') || !database.is_empty()) {
            return Err("only one HOST:PORT may follow tcp://");
        }
        if !database.is_empty() {
            address.database = database.parse().map_err(|_| "the database must be a number")?;
        }
        for host in hosts.split(',') {
            address.endpoints.push(tcp_endpoint(host, address.is_redis.then_some(REDIS_PORT))?);
        }
        Ok(address)
    }
}

fn tcp_endpoint(text: &str, default_port: Option<u16>) -> std::result::Result<Endpoint, &'static str> {
    let (host, port) = match text.rsplit_once(':').filter(|_| !text.ends_with(']')) {
        Some((host, port)) => (host, port.parse().map_err(|_| "the port must be a number up to 65535")?),
        None => (text, default_port.ok_or("the port is missing")?),
    };
    match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
        Some(bare) if !bare.is_empty() => Ok(Endpoint::Tcp(bare.to_owned(), port)),
        _ if host.is_empty() => Err("the host is missing"),
        _ if host.contains([':', '[', ']']) => Err("an IPv6 address goes in brackets, as in [::1]"),
        _ => Ok(Endpoint::Tcp(host.to_owned(), port)),
    }
}

/// Undoes `%XX` escapes.
pub(crate) fn unescape(text: &str) -> std::result::Result<String, &'static str> {
    const BAD: &str = "a % must start an escape such as %40";
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2).ok_or(BAD)?;
        bytes.push(u8::from_str_radix(digits, 16).map_err(|_| BAD)?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).map_err(|_| BAD)
}

impl Endpoint {
    /// The URL of a board server here.
    pub fn url(&self) -> String {
        match self {
            Endpoint::Unix(_) => format!("unix:{self}"),
            Endpoint::Tcp(..) => format!("tcp://{self}"),
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Endpoint::Unix(path) => write!(f, "{}", path.display()),
            Endpoint::Tcp(host, port) if host.contains(':') => write!(f, "[{host}]:{port}"),
            Endpoint::Tcp(host, port) => write!(f, "{host}:{port}"),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let scheme = match self.endpoints.first() {
            Some(Endpoint::Unix(_)) => "unix:",
            _ if self.is_redis => "redis://",
            _ => "tcp://",
        };
        let endpoints: Vec<String> = self.endpoints.iter().map(Endpoint::to_string).collect();
        write!(f, "{scheme}{}", endpoints.join(","))?;
        if self.database != 0 { write!(f, "/{}", self.database) } else { Ok(()) }
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
