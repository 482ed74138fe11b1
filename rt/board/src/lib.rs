//! Blackboards that several programs share. This crate knows no machine.
//!
//! [`connect`] gives a [`Client`] for Hornlift's own server, a Redis or a Redis Cluster.
//!
//! ```no_run
//! use hornlift_board::{Action, Address, Request, Term, Uninterrupted, Wait, connect};
//!
//! let mut client = connect(&Address::parse("unix:/run/user/1000/board")?)?;
//! client.tell("main", &Term::parse("job(1, resize)")?)?;
//! let pattern = Term::parse("job(_, _)")?;
//! let request = Request { wait: Wait::Forever, ..Request::new("main", &pattern, Action::Take) };
//! let found = client.fetch(&request, &mut Uninterrupted)?.expect("there is no time-out");
//! assert_eq!(found.entry.term.text(), "job(1,resize)");
//! # Ok::<(), hornlift_board::Error>(())
//! ```

mod address;
mod client;
mod error;
mod pause;
mod resp;
pub mod server;
mod socket;
mod store;
mod term;

pub use address::{Address, Endpoint, TOKEN_VARIABLE, URL_VARIABLE};
pub use client::{
    Action, BoardSummary, Client, Commit, DEFAULT_BOARD, Entry, Found, Id, MAX_BOARD_NAME, Request, Wait,
    Waiting, check_board_name, connect,
};
pub use error::{Error, ErrorKind, Result};
pub use pause::{Pause, Uninterrupted, Woken};
pub use term::{CONSTRAINED, MAX_DEPTH, MAX_TERM_BYTES, Term};
