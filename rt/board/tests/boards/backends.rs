//! Starts the back ends, and gives the tests short ways to talk to them.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use hornlift_board::server::{LogTarget, Options, Server, Stopper};
use hornlift_board::{Action, Address, Client, Found, Request, Term, Uninterrupted, Wait, connect};
use tempfile::TempDir;

pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Backend {
    pub address: Address,
    /// Of the Redis nodes.
    pub ports: Vec<u16>,
    server: Option<(Stopper, JoinHandle<hornlift_board::Result<()>>)>,
    children: Vec<Child>,
    folder: TempDir,
}

impl Backend {
    pub fn server(adjust: impl FnOnce(&mut Options)) -> Backend {
        Backend::try_server(adjust).expect("the server starts")
    }

    pub fn try_server(adjust: impl FnOnce(&mut Options)) -> hornlift_board::Result<Backend> {
        let mut backend = Backend::new();
        let listen = vec![hornlift_board::Endpoint::Unix(backend.folder.path().join("board"))];
        let mut options = Options { listen, log: LogTarget::Nowhere, ..Options::default() };
        adjust(&mut options);
        let server = Server::start(&options)?;
        backend.address = Address { token: options.token, ..address(&server.endpoints()[0].url()) };
        backend.server = Some((server.stopper(), std::thread::spawn(|| server.run())));
        Ok(backend)
    }

    pub fn redis(settings: &[&str]) -> Backend {
        let mut backend = Backend::new();
        backend.start_redis(settings);
        backend
    }

    /// Three nodes, with a third of the slots each.
    pub fn cluster() -> Backend {
        let mut backend = Backend::new();
        let mut first = None;
        for (epoch, slots) in [["0", "5460"], ["5461", "10922"], ["10923", "16383"]].iter().enumerate() {
            let (bus, file) = (free_port().to_string(), format!("nodes{epoch}.conf"));
            let port = backend.start_redis(&[
                "--cluster-enabled",
                "yes",
                "--cluster-port",
                &bus,
                "--cluster-config-file",
                &file,
            ]);
            redis(port, &["CLUSTER", "SET-CONFIG-EPOCH", &(epoch + 1).to_string()]);
            redis(port, &["CLUSTER", "ADDSLOTSRANGE", slots[0], slots[1]]);
            let (first_port, first_bus) = first.get_or_insert((port.to_string(), bus));
            if epoch > 0 {
                redis(port, &["CLUSTER", "MEET", "127.0.0.1", first_port, first_bus]);
            }
        }
        eventually(|| {
            backend.ports.iter().all(|&port| redis(port, &["CLUSTER", "INFO"]).contains("state:ok"))
        });
        backend
    }

    fn new() -> Backend {
        let folder = tempfile::tempdir().expect("a folder");
        let address = address(&format!("unix:{}/board", folder.path().display()));
        Backend { address, ports: Vec::new(), server: None, children: Vec::new(), folder }
    }

    fn start_redis(&mut self, settings: &[&str]) -> u16 {
        let port = free_port();
        let mut command = Command::new("redis-server");
        command.args(["--bind", "127.0.0.1", "--save", "", "--port", &port.to_string()]).args(settings);
        command.current_dir(self.folder.path()).stdin(Stdio::null()).stdout(Stdio::piped());
        let child = self.children.push_mut(command.spawn().expect("redis-server is installed"));
        // Only its own word shows that the port is this Redis's.
        let (mut log, mut block) = (String::new(), [0; 4096]);
        while !log.contains("Ready to accept") {
            let count = child.stdout.as_mut().expect("a pipe").read(&mut block).expect("a log");
            assert!(count > 0, "Redis did not start: {log}");
            log += &String::from_utf8_lossy(&block[..count]);
        }
        self.ports.push(port);
        self.address = address(&format!("redis://127.0.0.1:{}", self.ports[0]));
        port
    }

    pub fn client(&self) -> Box<dyn Client> {
        client(&self.address)
    }
}

impl Drop for Backend {
    fn drop(&mut self) {
        for child in &mut self.children {
            _ = child.kill();
            _ = child.wait();
        }
        if let Some((stopper, thread)) = self.server.take() {
            stopper.stop();
            let outcome = thread.join();
            assert!(std::thread::panicking() || matches!(outcome, Ok(Ok(()))), "{outcome:?}");
        }
    }
}

/// With no token, whatever the environment has.
pub fn address(url: &str) -> Address {
    Address { token: None, timeout: PATIENCE, ..Address::parse(url).expect("a URL") }
}

fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").and_then(|socket| socket.local_addr()).expect("a free port").port()
}

pub fn resp(words: &[&str]) -> String {
    let strings: String = words.iter().map(|word| format!("${}\r\n{word}\r\n", word.len())).collect();
    format!("*{}\r\n{strings}", words.len())
}

/// One command to a Redis, and its reply as it comes.
pub fn redis(port: u16, words: &[&str]) -> String {
    let mut stream = TcpStream::connect(("127.0.0.1", port)).expect("Redis listens");
    stream.write_all((resp(words) + &resp(&["QUIT"])).as_bytes()).expect("Redis reads");
    let mut reply = String::new();
    stream.read_to_string(&mut reply).expect("Redis replies");
    assert!(!reply.starts_with('-'), "{words:?}: {reply}");
    reply.strip_suffix("\r\n+OK\r\n").expect("Redis quits").to_owned()
}

#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "it never came to hold");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn client(address: &Address) -> Box<dyn Client> {
    connect(address).expect("a connection")
}

pub fn term(text: &str) -> Term {
    Term::parse(text).expect("a term")
}

pub trait Shorthand: Client {
    fn tell_all(&mut self, board: &str, texts: &[&str]) {
        texts.iter().for_each(|text| self.tell(board, &term(text)).expect("the term is told"));
    }

    fn find(&mut self, board: &str, pattern: &str, action: Action, wait: Wait) -> Option<Found> {
        let pattern = term(pattern);
        self.fetch(&Request { wait, ..Request::new(board, &pattern, action) }, &mut Uninterrupted)
            .expect("an answer")
    }

    fn take_now(&mut self, board: &str, pattern: &str) -> Option<String> {
        self.find(board, pattern, Action::Take, Wait::No).map(|found| found.entry.term.to_string())
    }

    fn wait_for(&mut self, board: &str, pattern: &str, action: Action) -> Found {
        self.find(board, pattern, action, Wait::Until(Instant::now() + PATIENCE)).expect("a term comes")
    }

    fn texts(&mut self, board: &str) -> Vec<String> {
        let (mut texts, mut after) = (Vec::new(), 0);
        while let page @ [.., last] = &self.list(board, &Term::any(), after, 1000).expect("a list")[..] {
            after = last.id;
            texts.extend(page.iter().map(|entry| entry.term.to_string()));
        }
        texts
    }

    fn await_waiters(&mut self, board: &str, count: usize) {
        eventually(|| self.waiting(board).expect("a list").len() == count);
    }
}

impl Shorthand for dyn Client {}
