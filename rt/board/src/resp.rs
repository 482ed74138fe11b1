//! What the server and the clients both know of RESP, the protocol of Redis: how to write it, and
//! how errors are named in it.

use crate::{Error, ErrorKind};

/// The version of the commands and replies of Hornlift's server.
pub(crate) const PROTOCOL_VERSION: u64 = 1;

/// The most bytes, and the most arguments, in one request.
pub(crate) const MAX_REQUEST_BYTES: usize = 64 << 20;
pub(crate) const MAX_ARGUMENTS: usize = 100_000;

/// The first word of an error reply. The last two are Redis's.
const CODES: [(&str, ErrorKind); 9] = [
    ("SYNTAX", ErrorKind::Syntax),
    ("INVALID", ErrorKind::Invalid),
    ("LIMIT", ErrorKind::Limit),
    ("NOLEASE", ErrorKind::NoLease),
    ("NOAUTH", ErrorKind::Denied),
    ("WRONGPASS", ErrorKind::Denied),
    ("STOPPING", ErrorKind::Lost),
    ("NOPERM", ErrorKind::Denied),
    ("OOM", ErrorKind::Limit),
];

pub(crate) fn error_from_reply(line: &str) -> Error {
    let (code, message) = line.split_once(' ').unwrap_or((line, line));
    match CODES.iter().find(|(known, _)| *known == code) {
        Some(&(_, kind)) => Error::new(kind, message),
        None if code == "ERR" => Error::new(ErrorKind::Server, message),
        None => Error::new(ErrorKind::Server, line),
    }
}

#[derive(Default)]
pub(crate) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn array(&mut self, length: usize) -> &mut Writer {
        self.header(b'*', length as u64)
    }

    pub fn integer(&mut self, value: u64) -> &mut Writer {
        self.header(b':', value)
    }

    pub fn bulk(&mut self, bytes: impl AsRef<[u8]>) -> &mut Writer {
        self.header(b'$', bytes.as_ref().len() as u64).line(bytes.as_ref())
    }

    pub fn error(&mut self, error: &Error) -> &mut Writer {
        let code = CODES.iter().find(|(_, kind)| *kind == error.kind).map_or("ERR", |(code, _)| code);
        self.coded_error(code, &error.message)
    }

    /// The message may quote a client's text, which must not end the line.
    pub fn coded_error(&mut self, code: &str, message: &str) -> &mut Writer {
        self.line(format!("-{code} {}", message.replace(char::is_control, " ")).as_bytes())
    }

    pub fn line(&mut self, bytes: &[u8]) -> &mut Writer {
        self.0.reserve(bytes.len() + 2);
        self.0.extend_from_slice(bytes);
        self.0.extend_from_slice(b"\r\n");
        self
    }

    pub fn header(&mut self, mark: u8, mut number: u64) -> &mut Writer {
        let mut text = [0; 21];
        let mut at = text.len();
        loop {
            at -= 1;
            text[at] = b'0' + (number % 10) as u8;
            number /= 10;
            if number == 0 {
                break;
            }
        }
        text[at - 1] = mark;
        self.line(&text[at - 1..])
    }
}
