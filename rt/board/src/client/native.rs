//! The client of Hornlift's own server.

use std::io;
use std::time::Instant;

use super::connection::{Command, Connection, Value, unexpected_reply};
use super::{interrupted, own_name};
use crate::resp::PROTOCOL_VERSION;
use crate::{
    Action, Address, BoardSummary, Client, Commit, Entry, Error, ErrorKind, Found, Id, Pause, Request,
    Result, Term, Wait, Waiting, Woken,
};

pub(super) struct NativeClient(Connection);

impl NativeClient {
    pub fn connect(address: &Address) -> Result<NativeClient> {
        let endpoint =
            address.endpoints.first().ok_or_else(|| Error::new(ErrorKind::Address, "no server is named"))?;
        let mut connection = Connection::open(endpoint, address.timeout)?;
        let mut hello = Command::new(&["HELLO", "2"]);
        if let Some(token) = &address.token {
            hello.word("AUTH").word("default").word(token);
        }
        let problem = match connection.greet(hello.word("SETNAME").word(&own_name()))?.field("board_protocol")
        {
            Some(&Value::Integer(version)) if version == PROTOCOL_VERSION as i64 => {
                return Ok(NativeClient(connection));
            }
            Some(_) => "speaks another version of the board protocol",
            None => "is not Hornlift's; for a Redis, use redis://",
        };
        Err(Error::new(ErrorKind::Server, format!("the server at {address} {problem}")))
    }

    fn page(
        &mut self,
        name: &str,
        board: &str,
        pattern: &Term,
        after: Id,
        limit: usize,
    ) -> Result<Vec<Entry>> {
        let mut command = Command::new(&[name, board, pattern.text()]);
        command.word("AFTER").number(after).word("LIMIT").number(limit as u64);
        let rows = self.0.call(&command)?.items()?;
        rows.into_iter().map(|row| row.tuple().and_then(|[id, term]| entry(id, term))).collect()
    }

    /// Waits for the answer to a request that may block.
    fn await_answer(&mut self, wait: Wait, pause: &mut dyn Pause) -> Result<Value> {
        // The server keeps the time, so that a term is either sent or left, never both.
        let overdue = match wait {
            Wait::No => return self.0.receive(),
            Wait::Until(deadline) => deadline.max(Instant::now()).checked_add(self.0.timeout()),
            Wait::Forever => None,
        };
        match self.0.await_input(overdue, pause)? {
            Woken::Readable => self.0.receive(),
            Woken::Idle => Err(self.0.fail(&io::ErrorKind::TimedOut.into())),
            Woken::Interrupted => {
                let answer = self.0.call(&Command::new(&["CANCEL"]))?;
                // If this fails the next call says so. An entry that has come must not be dropped.
                _ = self.0.receive();
                if answer == Value::Nil { Err(interrupted()) } else { Ok(answer) }
            }
        }
    }
}

fn entry(id: Value, term: Value) -> Result<Entry> {
    Ok(Entry { id: id.number()?, term: Term::parse(&term.text()?)? })
}

impl Client for NativeClient {
    fn fetch(&mut self, request: &Request, pause: &mut dyn Pause) -> Result<Option<Found>> {
        let mut command = Command::new(&[request.action.word(), request.board, request.pattern.text()]);
        match request.wait {
            Wait::No => {}
            Wait::Forever => _ = command.word("WAIT").word("FOREVER"),
            Wait::Until(deadline) => {
                let left = deadline.saturating_duration_since(Instant::now());
                command
                    .word("WAIT")
                    .number(left.as_nanos().div_ceil(1_000_000).try_into().unwrap_or(u64::MAX));
            }
        }
        if request.after > 0 {
            command.word("AFTER").number(request.after);
        }
        if request.judge {
            command.word("JUDGE");
        }
        self.0.send(&command)?;
        Ok(match self.await_answer(request.wait, pause)? {
            Value::Nil => None,
            answer if request.judge => {
                let [id, term, taken] = answer.tuple()?;
                Some(Found { entry: entry(id, term)?, taken: taken.number()? == 1 })
            }
            answer => {
                let [id, term] = answer.tuple()?;
                Some(Found { entry: entry(id, term)?, taken: request.action != Action::Read })
            }
        })
    }

    fn claim(&mut self, board: &str, id: Id, action: Action) -> Result<bool> {
        Ok(self.0.call(Command::new(&["CLAIM", board]).number(id).word(action.word()))?.number()? == 1)
    }

    fn release(&mut self, board: &str, lease: Id) -> Result<()> {
        self.0.call(Command::new(&["RELEASE", board]).number(lease))?.checked().map(drop)
    }

    fn commit(&mut self, board: &str, commit: &Commit) -> Result<bool> {
        let mut command = Command::new(&["COMMIT", board]);
        for (word, ids) in [("KEEP", commit.keep), ("TAKE", commit.take), ("FINISH", commit.finish)] {
            ids.iter().for_each(|&id| _ = command.word(word).number(id));
        }
        commit.tell.iter().for_each(|term| _ = command.word("TELL").word(term.text()));
        Ok(self.0.call(&command)?.number()? == 1)
    }

    fn list(&mut self, board: &str, pattern: &Term, after: Id, limit: usize) -> Result<Vec<Entry>> {
        self.page("LIST", board, pattern, after, limit)
    }

    fn leased(&mut self, board: &str, pattern: &Term, after: Id, limit: usize) -> Result<Vec<Entry>> {
        self.page("LEASED", board, pattern, after, limit)
    }

    fn waiting(&mut self, board: &str) -> Result<Vec<Waiting>> {
        let read = |row: Value| {
            let [client, action, pattern] = row.tuple()?;
            let action = Action::from_word(action.text()?.as_bytes()).ok_or_else(unexpected_reply)?;
            Ok(Waiting { client: client.text()?, action, pattern: pattern.text()? })
        };
        self.0.call(&Command::new(&["WAITING", board]))?.items()?.into_iter().map(read).collect()
    }

    fn boards(&mut self) -> Result<Vec<BoardSummary>> {
        let read = |row: Value| {
            let [name, terms, leased, waiting] = row.tuple()?;
            let (terms, leased, waiting) = (terms.number()?, leased.number()?, waiting.number()?);
            Ok(BoardSummary { name: name.text()?, terms, leased, waiting })
        };
        self.0.call(&Command::new(&["BOARDS"]))?.items()?.into_iter().map(read).collect()
    }

    fn statistics(&mut self) -> Result<Vec<(String, String)>> {
        let text = self.0.call(&Command::new(&["INFO"]))?.text()?;
        let pairs = text.lines().filter_map(|line| line.split_once(':'));
        Ok(pairs.map(|(name, value)| (name.to_owned(), value.to_owned())).collect())
    }
}
