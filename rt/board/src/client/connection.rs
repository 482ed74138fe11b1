//! A blocking RESP connection, for both kinds of client. Once it has failed it stays failed.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use crate::resp::{MAX_ARGUMENTS, MAX_REQUEST_BYTES, Writer, error_from_reply};
use crate::{Endpoint, Error, ErrorKind, Pause, Result, Woken, socket};

const MAX_LINE_BYTES: u64 = 64 << 10;
const MAX_NESTING: usize = 8;

trait Stream: Read + Write + AsRawFd + Send {}

impl<S: Read + Write + AsRawFd + Send> Stream for S {}

#[derive(Debug, PartialEq)]
pub(super) enum Value {
    Nil,
    Integer(i64),
    Text(String),
    /// A map is its keys and values in turn.
    Array(Vec<Value>),
    /// What Redis sends unasked to a subscriber.
    Push(Vec<Value>),
    Error(String),
}

pub(super) fn unexpected_reply() -> Error {
    Error::new(ErrorKind::Server, "the server's reply does not have the expected form")
}

impl Value {
    pub fn checked(self) -> Result<Value> {
        if let Value::Error(line) = &self { Err(error_from_reply(line)) } else { Ok(self) }
    }

    pub fn number(self) -> Result<u64> {
        match self.checked()? {
            Value::Integer(value) => value.try_into().map_err(|_| unexpected_reply()),
            Value::Text(text) => text.parse().map_err(|_| unexpected_reply()),
            _ => Err(unexpected_reply()),
        }
    }

    pub fn text(self) -> Result<String> {
        if let Value::Text(text) = self.checked()? { Ok(text) } else { Err(unexpected_reply()) }
    }

    pub fn items(self) -> Result<Vec<Value>> {
        if let Value::Array(items) = self.checked()? { Ok(items) } else { Err(unexpected_reply()) }
    }

    pub fn tuple<const N: usize>(self) -> Result<[Value; N]> {
        self.items()?.try_into().map_err(|_| unexpected_reply())
    }

    /// The value of a key, in a map.
    pub fn field(&self, key: &str) -> Option<&Value> {
        let Value::Array(items) = self else { return None };
        items
            .chunks_exact(2)
            .find(|pair| matches!(&pair[0], Value::Text(text) if text == key))
            .map(|pair| &pair[1])
    }
}

/// A request, built one word at a time.
#[derive(Default)]
pub(super) struct Command {
    count: usize,
    words: Writer,
}

impl Command {
    pub fn new(words: &[&str]) -> Command {
        let mut command = Command { count: 0, words: Writer(Vec::with_capacity(128)) };
        words.iter().for_each(|word| _ = command.word(word));
        command
    }

    pub fn word(&mut self, word: &str) -> &mut Command {
        self.count += 1;
        self.words.bulk(word);
        self
    }

    pub fn number(&mut self, number: u64) -> &mut Command {
        self.word(&number.to_string())
    }

    pub fn append(&mut self, other: &Command) -> &mut Command {
        self.count += other.count;
        self.words.0.extend(&other.words.0);
        self
    }
}

pub(super) struct Connection {
    /// Closed on the first failure, so that the server ends the leases and waits.
    stream: std::result::Result<BufReader<Box<dyn Stream>>, Error>,
    endpoint: Endpoint,
    timeout: Duration,
}

impl Connection {
    pub fn open(endpoint: &Endpoint, timeout: Duration) -> Result<Connection> {
        let stream = dial(endpoint, timeout).map_err(|error| {
            Error::new(ErrorKind::Unreachable, format!("cannot connect to the board at {endpoint}: {error}"))
        })?;
        Ok(Connection { stream: Ok(BufReader::new(stream)), endpoint: endpoint.clone(), timeout })
    }

    /// Sends the first request, whose failure can have had no effect.
    pub fn greet(&mut self, hello: &Command) -> Result<Value> {
        self.call(hello).and_then(Value::checked).map_err(|error| match error.kind {
            ErrorKind::Lost => Error { kind: ErrorKind::Unreachable, ..error },
            kind => {
                Error::new(kind, format!("the board at {} refused the connection: {error}", self.endpoint))
            }
        })
    }

    pub fn call(&mut self, command: &Command) -> Result<Value> {
        self.send(command)?;
        self.receive()
    }

    pub fn send(&mut self, command: &Command) -> Result<()> {
        let mut request = Writer(Vec::with_capacity(command.words.0.len() + 16));
        request.array(command.count).0.extend(&command.words.0);
        if request.0.len() > MAX_REQUEST_BYTES || command.count > MAX_ARGUMENTS {
            let message =
                format!("a request may have {MAX_REQUEST_BYTES} bytes and {MAX_ARGUMENTS} arguments");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let stream = self.stream.as_mut().map_err(|error| error.clone())?;
        let Err(error) = stream.get_mut().write_all(&request.0) else { return Ok(()) };
        // A server that hangs up may have said why.
        if !is_timeout(&error)
            && let Ok(Value::Error(line)) = read_value(&mut Patient(stream, Instant::now()), 0)
        {
            self.fail(&io::Error::other(error_from_reply(&line)));
            return Err(error_from_reply(&line));
        }
        Err(self.fail(&error))
    }

    /// Reads a value that is due.
    pub fn receive(&mut self) -> Result<Value> {
        let stream = self.stream.as_mut().map_err(|error| error.clone())?;
        read_value(&mut Patient(stream, Instant::now() + self.timeout), 0).map_err(|error| self.fail(&error))
    }

    /// Sleeps until there is something to receive. `Idle` means that the deadline has passed.
    pub fn await_input(&mut self, deadline: Option<Instant>, pause: &mut dyn Pause) -> Result<Woken> {
        let stream = self.stream.as_ref().map_err(Error::clone)?;
        if !stream.buffer().is_empty() {
            return Ok(Woken::Readable);
        }
        loop {
            match pause.pause(stream.get_ref().as_raw_fd(), deadline) {
                Woken::Idle if deadline.is_none_or(|deadline| Instant::now() < deadline) => {}
                woken => return Ok(woken),
            }
        }
    }

    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    pub fn fail(&mut self, cause: &io::Error) -> Error {
        let cause = match cause.kind() {
            _ if is_timeout(cause) => format!("it gave no answer for {} seconds", self.timeout.as_secs_f64()),
            io::ErrorKind::UnexpectedEof => "the server closed it".to_owned(),
            _ => cause.to_string(),
        };
        let message = format!("lost the connection to the board at {}: {cause}", self.endpoint);
        self.stream = Err(Error::new(ErrorKind::Lost, &message));
        Error::new(ErrorKind::Lost, message)
    }
}

fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut)
}

fn dial(endpoint: &Endpoint, timeout: Duration) -> io::Result<Box<dyn Stream>> {
    let (host, port) = match endpoint {
        Endpoint::Tcp(host, port) => (host.as_str(), *port),
        Endpoint::Unix(path) => {
            let stream = UnixStream::connect(path)?;
            stream.set_read_timeout(Some(timeout))?;
            stream.set_write_timeout(Some(timeout))?;
            return Ok(Box::new(stream));
        }
    };
    let mut last_error = io::ErrorKind::AddrNotAvailable.into();
    for address in (host, port).to_socket_addrs()? {
        match TcpStream::connect_timeout(&address, timeout) {
            Ok(stream) => {
                stream.set_read_timeout(Some(timeout))?;
                stream.set_write_timeout(Some(timeout))?;
                _ = socket::tune_tcp(&stream);
                return Ok(Box::new(stream));
            }
            Err(error) => last_error = error,
        }
    }
    Err(last_error)
}

/// Reads on after a signal, but only until the deadline: each signal restarts the socket's own clock.
struct Patient<'a>(&'a mut BufReader<Box<dyn Stream>>, Instant);

impl Read for Patient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.0.read(buffer)
    }
}

impl BufRead for Patient<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.0.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted && Instant::now() > self.1 => {
                Err(io::ErrorKind::TimedOut.into())
            }
            other => other,
        }
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}

fn read_value(input: &mut impl BufRead, depth: usize) -> io::Result<Value> {
    let garbled = || io::Error::other("what it sends is not RESP");
    let mut line = Vec::new();
    if input.take(MAX_LINE_BYTES).read_until(b'\n', &mut line)? == 0 {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    let (&mark, rest) = line.strip_suffix(b"\r\n").and_then(<[u8]>::split_first).ok_or_else(garbled)?;
    let rest = String::from_utf8_lossy(rest);
    let length =
        || rest.parse().ok().filter(|&length: &usize| length <= MAX_REQUEST_BYTES).ok_or_else(garbled);
    Ok(match mark {
        b'_' => Value::Nil,
        b'$' | b'*' if rest == "-1" => Value::Nil,
        b':' => Value::Integer(rest.parse().map_err(|_| garbled())?),
        b'+' => Value::Text(rest.into_owned()),
        b'-' => Value::Error(rest.into_owned()),
        b'$' | b'=' => {
            let mut bytes = vec![0; length()? + 2];
            input.read_exact(&mut bytes)?;
            if bytes.drain(bytes.len() - 2..).as_slice() != b"\r\n" {
                return Err(garbled());
            }
            Value::Text(
                String::from_utf8(bytes).map_err(|_| io::Error::other("it sends text that is not UTF-8"))?,
            )
        }
        b'*' | b'~' | b'%' | b'>' if depth < MAX_NESTING => {
            let count = length()? * if mark == b'%' { 2 } else { 1 };
            let items = (0..count).map(|_| read_value(input, depth + 1)).collect::<io::Result<_>>()?;
            if mark == b'>' { Value::Push(items) } else { Value::Array(items) }
        }
        _ => return Err(garbled()),
    })
}
