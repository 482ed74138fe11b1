//! Connections to a Redis, or to the nodes of a cluster, which say themselves where a board is.
//!
//! A request is sent again only when Redis has answered that it did not run it.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::layout::KEYS;
use crate::client::connection::{Command, Connection, Value, unexpected_reply};
use crate::{Address, Endpoint, Error, ErrorKind, Pause, Result, Woken};

const SCRIPT: &str = include_str!("board.lua");
const OLDEST_REDIS: u32 = 7;
const MAX_REMEMBERED_BOARDS: usize = 10_000;
const RETRY_PAUSE: Duration = Duration::from_millis(20);

pub(super) struct Node {
    endpoint: Endpoint,
    connection: Connection,
    script_hash: String,
    is_clustered: bool,
    subscribed: BTreeSet<String>,
    /// A message has come, or a subscription has ended, since this was cleared.
    pub has_news: bool,
}

impl Node {
    fn open(address: &Address, endpoint: &Endpoint) -> Result<Node> {
        let mut connection = Connection::open(endpoint, address.timeout)?;
        // In version 3 of RESP, one connection can both listen to channels and send commands.
        let mut hello = Command::new(&["HELLO", "3"]);
        if let Some(token) = &address.token {
            hello.word("AUTH").word(address.user.as_deref().unwrap_or("default")).word(token);
        }
        let greeting = connection.greet(hello.word("SETNAME").word(&crate::client::own_name()))?;
        let field = |key| if let Some(Value::Text(text)) = greeting.field(key) { text.as_str() } else { "" };
        let refusal =
            |problem| Err(Error::new(ErrorKind::Server, format!("the server at {endpoint} {problem}")));
        if field("server") == "hornlift" {
            return refusal("is Hornlift's own; use tcp:// for it".to_owned());
        }
        let major = field("version").split('.').next().and_then(|major| major.parse::<u32>().ok());
        if major.is_none_or(|major| major < OLDEST_REDIS) {
            return refusal(format!(
                "is Redis {}, and boards need {OLDEST_REDIS} or later",
                field("version")
            ));
        }
        if address.database != 0 {
            connection.greet(Command::new(&["SELECT"]).number(address.database.into()))?;
        }
        Ok(Node {
            endpoint: endpoint.clone(),
            connection,
            script_hash: String::new(),
            is_clustered: field("mode") == "cluster",
            subscribed: BTreeSet::new(),
            has_news: false,
        })
    }

    pub fn call(&mut self, command: &Command) -> Result<Value> {
        self.connection.send(command)?;
        self.reply()
    }

    fn reply(&mut self) -> Result<Value> {
        loop {
            match self.connection.receive()? {
                Value::Push(items) => self.note(&items),
                reply => return Ok(reply),
            }
        }
    }

    fn note(&mut self, push: &[Value]) {
        match push {
            [Value::Text(kind), Value::Text(channel), _] if kind == "ssubscribe" => {
                self.subscribed.insert(channel.clone());
            }
            // Redis does this by itself when the board moves to another node.
            [Value::Text(kind), Value::Text(channel), _] if kind == "sunsubscribe" => {
                self.subscribed.remove(channel);
                self.has_news = true;
            }
            _ => self.has_news = true,
        }
    }

    /// Subscribing has no reply but an error, so a `PING` marks the end.
    fn change_subscriptions(&mut self, word: &str, channels: &[String]) -> Result<Value> {
        let mut command = Command::new(&[word]);
        channels.iter().for_each(|channel| _ = command.word(channel));
        self.connection.send(&command)?;
        let reply = self.call(&Command::new(&["PING"]))?;
        if matches!(reply, Value::Error(_)) {
            self.reply()?;
        }
        Ok(reply)
    }

    fn is_subscribed(&self, channels: &[String]) -> bool {
        channels.iter().all(|channel| self.subscribed.contains(channel))
    }

    fn run_script(&mut self, prefix: &str, arguments: &Command) -> Result<Value> {
        if self.script_hash.is_empty() {
            match self.call(&Command::new(&["SCRIPT", "LOAD", SCRIPT]))? {
                Value::Text(hash) => self.script_hash = hash,
                other => return other.checked().and(Err(unexpected_reply())),
            }
        }
        let mut command = Command::new(&["EVALSHA", &self.script_hash]);
        command.number(KEYS.len() as u64);
        KEYS.iter().for_each(|key| _ = command.word(&format!("{prefix}{key}")));
        self.call(command.append(arguments))
    }

    /// Sleeps until there is news. `Idle` means that the deadline has passed.
    pub fn await_news(&mut self, deadline: Option<Instant>, pause: &mut dyn Pause) -> Result<Woken> {
        if self.has_news {
            // On a busy board there is always news, and the caller must still have its say.
            let woken = self.connection.await_input(Some(Instant::now()), pause)?;
            return Ok(if woken == Woken::Interrupted { woken } else { Woken::Readable });
        }
        self.connection.await_input(deadline, pause)
    }
}

pub(super) struct Nodes {
    address: Address,
    /// Empty once a connection has been lost, which ends all leases, on whichever node.
    nodes: Vec<Node>,
    failure: Option<Error>,
    /// The node of each board that is not on the first, by the board's prefix.
    homes: FxHashMap<String, usize>,
}

impl Nodes {
    pub fn connect(address: &Address) -> Result<Nodes> {
        let mut outcome = Err(Error::new(ErrorKind::Address, "no server is named"));
        for endpoint in &address.endpoints {
            outcome = Node::open(address, endpoint);
            if !outcome.as_ref().is_err_and(|error| error.kind == ErrorKind::Unreachable) {
                break;
            }
        }
        Ok(Nodes {
            address: address.clone(),
            nodes: vec![outcome?],
            failure: None,
            homes: FxHashMap::default(),
        })
    }

    fn on_node<R>(&mut self, at: usize, work: impl FnOnce(&mut Node) -> Result<R>) -> Result<R> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        work(&mut self.nodes[at]).inspect_err(|error| {
            if error.kind == ErrorKind::Lost {
                self.nodes.clear();
                self.failure = Some(error.clone());
            }
        })
    }

    /// Works on the node where the board was last found.
    pub fn on_home<R>(&mut self, prefix: &str, work: impl FnOnce(&mut Node) -> Result<R>) -> Result<R> {
        self.on_node(self.homes.get(prefix).copied().unwrap_or(0), work)
    }

    /// The node at an address that `informant` gave. An empty host is the informant's own.
    fn node_at(&mut self, informant: usize, host: &str, port: u16) -> Result<usize> {
        let host = match &self.nodes[informant].endpoint {
            Endpoint::Tcp(own, _) if host.is_empty() => own,
            _ => host,
        };
        let endpoint = Endpoint::Tcp(host.to_owned(), port);
        if let Some(at) = self.nodes.iter().position(|node| node.endpoint == endpoint) {
            return Ok(at);
        }
        self.nodes.push(Node::open(&self.address, &endpoint)?);
        Ok(self.nodes.len() - 1)
    }

    /// Makes a request of the board's node, wherever that is by now.
    fn route(&mut self, prefix: &str, mut request: impl FnMut(&mut Node) -> Result<Value>) -> Result<Value> {
        let deadline = Instant::now() + self.address.timeout;
        let mut is_first_refusal = true;
        loop {
            let at = self.homes.get(prefix).copied().unwrap_or(0);
            let line = match self.on_node(at, &mut request)? {
                Value::Error(line) => line,
                reply => return Ok(reply),
            };
            match line.split(' ').collect::<Vec<_>>()[..] {
                ["MOVED", _, place] => {
                    let (host, port) = place.rsplit_once(':').ok_or_else(unexpected_reply)?;
                    let home = self.node_at(at, host, port.parse().map_err(|_| unexpected_reply())?)?;
                    if self.homes.len() >= MAX_REMEMBERED_BOARDS {
                        self.homes.clear();
                    }
                    self.homes.insert(prefix.to_owned(), home);
                }
                ["NOSCRIPT", ..] => self.nodes[at].script_hash.clear(),
                // A board has several keys, so it cannot be used while it is half-way to another node.
                ["ASK" | "TRYAGAIN" | "CLUSTERDOWN" | "LOADING", ..] => {}
                _ => return Value::Error(line).checked(),
            }
            if !std::mem::take(&mut is_first_refusal) {
                if Instant::now() >= deadline {
                    return Err(Error::new(
                        ErrorKind::Server,
                        format!("Redis cannot serve the board now: {line}"),
                    ));
                }
                std::thread::sleep(RETRY_PAUSE);
            }
        }
    }

    /// Runs the script on a node that this client listens to on all the `channels`.
    pub fn run(&mut self, prefix: &str, channels: &[String], arguments: &Command) -> Result<Value> {
        self.route(prefix, |node| {
            if !node.is_subscribed(channels)
                && let refusal @ Value::Error(_) = node.change_subscriptions("SSUBSCRIBE", channels)?
            {
                return Ok(refusal);
            }
            node.run_script(prefix, arguments)
        })
    }

    /// A failure is left for the next call to report, as this one may have an entry to give.
    pub fn unsubscribe(&mut self, channels: &[String]) {
        for at in 0..self.nodes.len() {
            _ = self.on_node(at, |node| {
                match channels.iter().any(|channel| node.subscribed.contains(channel)) {
                    true => node.change_subscriptions("SUNSUBSCRIBE", channels),
                    false => Ok(Value::Nil),
                }
            });
        }
    }

    /// Works on each node that holds boards.
    pub fn on_each(&mut self, mut work: impl FnMut(&mut Node) -> Result<()>) -> Result<()> {
        if !self.on_node(0, |node| Ok(node.is_clustered))? {
            return self.on_node(0, work);
        }
        let mut primaries = BTreeSet::new();
        for range in self.on_node(0, |node| node.call(&Command::new(&["CLUSTER", "SLOTS"])))?.items()? {
            let primary = range.items()?.into_iter().nth(2).ok_or_else(unexpected_reply)?.items()?;
            let (host, port) = match &primary[..] {
                [Value::Text(host), Value::Integer(port), ..] => (host.as_str(), *port),
                [Value::Nil, Value::Integer(port), ..] => ("", *port),
                _ => return Err(unexpected_reply()),
            };
            primaries.insert(self.node_at(0, host, port.try_into().map_err(|_| unexpected_reply())?)?);
        }
        primaries.into_iter().try_for_each(|at| self.on_node(at, &mut work))
    }
}
