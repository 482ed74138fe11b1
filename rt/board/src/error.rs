//! What can go wrong, as a kind for programs and a sentence for people.

use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The URL names no board.
    Address,
    /// No connection could be made. Nothing was sent.
    Unreachable,
    /// The token or password is missing or wrong.
    Denied,
    /// The connection broke, or no reply came in time. The operation may or may not have happened,
    /// and the client's leases are over. The client gives this error from now on.
    Lost,
    /// The text is no term.
    Syntax,
    /// The request makes no sense, such as telling a variable. Nothing happened.
    Invalid,
    /// A limit on size, depth, clients or memory refused the request. Nothing happened.
    Limit,
    /// The client does not hold that lease, or no longer does. Nothing happened.
    NoLease,
    /// A [`Pause`](crate::Pause) ended the wait. Nothing was taken, and the client can be used again.
    Interrupted,
    /// Any other failure that the server reports, or data in a format that this version does not know.
    Server,
}

impl ErrorKind {
    /// A name fit for an atom in an error term.
    pub fn name(self) -> &'static str {
        match self {
            ErrorKind::Address => "bad_address",
            ErrorKind::Unreachable => "unreachable",
            ErrorKind::Denied => "denied",
            ErrorKind::Lost => "connection_lost",
            ErrorKind::Syntax => "syntax",
            ErrorKind::Invalid => "invalid",
            ErrorKind::Limit => "limit",
            ErrorKind::NoLease => "no_lease",
            ErrorKind::Interrupted => "interrupted",
            ErrorKind::Server => "server",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    /// Names the cause. It never holds a token.
    pub message: String,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
