//! The commands that work on boards.

use std::time::{Duration, Instant};

use super::request::Words;
use super::service::Service;
use super::session::{Job, Listing, Peer};
use crate::client::{PAGE_BYTES, abbreviate, check_board_name};
use crate::store::{Fetch, Search, Step, Stored};
use crate::{Action, Commit, Error, ErrorKind, Result, Term, Wait};

const DEFAULT_LIST_LIMIT: usize = 1000;

/// A command's arguments, and how it is used.
pub(super) struct Arguments<'a> {
    pub words: Words<'a>,
    pub usage: &'static str,
}

impl<'a> Arguments<'a> {
    pub fn misuse(&self, problem: &str) -> Error {
        Error::new(ErrorKind::Invalid, format!("{problem}; the command is {}", self.usage))
    }

    pub fn is_empty(&self) -> bool {
        self.words.clone().next().is_none()
    }

    pub fn word(&mut self) -> Result<&'a [u8]> {
        self.words.next().ok_or_else(|| self.misuse("an argument is missing"))
    }

    pub fn text(&mut self) -> Result<&'a str> {
        str::from_utf8(self.word()?).map_err(|error| {
            Error::new(
                ErrorKind::Invalid,
                format!("an argument is not UTF-8 at byte {}", error.valid_up_to()),
            )
        })
    }

    pub fn number(&mut self) -> Result<u64> {
        let text = self.text()?;
        text.parse().map_err(|_| self.misuse(&format!("`{}` is not a whole number", abbreviate(text))))
    }

    /// Takes the next word if it is this one, in either case.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let is_next =
            self.words.clone().next().is_some_and(|word| word.eq_ignore_ascii_case(keyword.as_bytes()));
        is_next && self.words.next().is_some()
    }

    pub fn end(&mut self) -> Result<()> {
        let Some(word) = self.words.next() else { return Ok(()) };
        Err(self.misuse(&format!("`{}` is not expected here", abbreviate(&String::from_utf8_lossy(word)))))
    }

    pub fn board(&mut self) -> Result<&'a str> {
        check_board_name(self.text()?)
    }
}

impl Service {
    fn term(&mut self, arguments: &mut Arguments) -> Result<Term> {
        let (text, limit) = (arguments.text()?, self.max_term_bytes);
        if text.len() > limit {
            let message = format!("the term has {} bytes, and this server takes {limit}", text.len());
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.parser.parse(text)
    }

    pub fn tell(&mut self, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
        let board = arguments.board()?;
        let mut terms = vec![Stored::new(self.term(arguments)?)?];
        while !arguments.is_empty() {
            terms.push(Stored::new(self.term(arguments)?)?);
        }
        self.store.commit(board, peer.id, &Commit::default(), &mut terms)?;
        peer.out.integer(self.store.ledger.last_id);
        Ok(())
    }

    pub fn commit(&mut self, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
        let board = arguments.board()?;
        let (mut keep, mut take, mut finish, mut terms) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        loop {
            if arguments.keyword("TELL") {
                terms.push(Stored::new(self.term(arguments)?)?);
            } else if arguments.keyword("KEEP") {
                keep.push(arguments.number()?);
            } else if arguments.keyword("TAKE") {
                take.push(arguments.number()?);
            } else if arguments.keyword("FINISH") {
                finish.push(arguments.number()?);
            } else {
                break arguments.end()?;
            }
        }
        let ids = Commit { keep: &keep, take: &take, finish: &finish, tell: &[] };
        let is_done = self.store.commit(board, peer.id, &ids, &mut terms)?;
        peer.out.integer(is_done.into());
        Ok(())
    }

    pub fn fetch(&mut self, peer: &mut Peer, arguments: &mut Arguments, action: Action) -> Result<()> {
        let (board, pattern) = (arguments.board()?, self.term(arguments)?);
        let mut fetch = Fetch { client: peer.id, search: Search::new(pattern, 0), action, judge: false };
        let mut wait = Wait::No;
        while !arguments.is_empty() {
            if arguments.keyword("WAIT") {
                wait = if arguments.keyword("FOREVER") {
                    Wait::Forever
                } else {
                    let time = Duration::from_millis(arguments.number()?);
                    Instant::now().checked_add(time).map_or(Wait::Forever, Wait::Until)
                };
            } else if arguments.keyword("AFTER") {
                fetch.search.after = arguments.number()?;
            } else if arguments.keyword("JUDGE") {
                fetch.judge = true;
            } else {
                arguments.end()?;
            }
        }
        self.go_on_fetching(peer, board, fetch, wait);
        Ok(())
    }

    pub fn go_on_fetching(&mut self, peer: &mut Peer, board: &str, mut fetch: Fetch, wait: Wait) {
        match self.store.fetch(board, &mut fetch, &mut self.allowance) {
            Step::Found(found) => {
                self.store.ledger.counts.read += u64::from(!found.taken);
                peer.reply_found(&found, fetch.judge);
            }
            Step::Paused => peer.job = Some(Job::Fetching { board: board.to_owned(), fetch, wait }),
            Step::Exhausted if wait == Wait::No => peer.reply_nothing(),
            Step::Exhausted => {
                let (judge, pattern_bytes) = (fetch.judge, fetch.search.bytes());
                let ticket = self.store.block(board, fetch);
                peer.job = Some(Job::Blocked { board: board.to_owned(), ticket, judge, pattern_bytes });
                if let Wait::Until(deadline) = wait {
                    self.set_deadline(peer, Some(deadline));
                }
            }
        }
    }

    pub fn list(&mut self, peer: &mut Peer, arguments: &mut Arguments, leased: bool) -> Result<()> {
        let board = arguments.board()?.to_owned();
        let pattern = if arguments.is_empty() { Term::any() } else { self.term(arguments)? };
        let (search, limit) = (Search::new(pattern, 0), DEFAULT_LIST_LIMIT);
        let mut listing = Listing { board, leased, search, limit, entries: Vec::new(), bytes: 0 };
        while !arguments.is_empty() {
            if arguments.keyword("AFTER") {
                listing.search.after = arguments.number()?;
            } else if arguments.keyword("LIMIT") {
                listing.limit = arguments.number()?.try_into().unwrap_or(usize::MAX);
            } else {
                arguments.end()?;
            }
        }
        self.go_on_listing(peer, listing);
        Ok(())
    }

    pub fn go_on_listing(&mut self, peer: &mut Peer, mut listing: Listing) {
        while listing.entries.len() < listing.limit && listing.bytes < PAGE_BYTES {
            match self.store.list(&listing.board, listing.leased, &mut listing.search, &mut self.allowance) {
                Step::Found(entry) => {
                    listing.bytes += entry.term.text().len() + size_of_val(&entry);
                    listing.entries.push(entry);
                }
                Step::Exhausted => break,
                Step::Paused => return peer.job = Some(Job::Listing(listing)),
            }
        }
        peer.out.array(listing.entries.len());
        for entry in &listing.entries {
            peer.out.array(2).integer(entry.id).bulk(entry.term.text());
        }
    }

    pub fn claim(&mut self, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
        let (board, id) = (arguments.board()?, arguments.number()?);
        let action =
            Action::from_word(arguments.word()?).ok_or_else(|| arguments.misuse("the action is unknown"))?;
        arguments.end()?;
        peer.out.integer(self.store.claim(board, peer.id, id, action).into());
        Ok(())
    }

    pub fn finish(&mut self, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
        let (board, id) = (arguments.board()?, arguments.number()?);
        arguments.end()?;
        self.store.commit(board, peer.id, &Commit { finish: &[id], ..Commit::default() }, &mut Vec::new())?;
        peer.reply_ok();
        Ok(())
    }

    pub fn release(&mut self, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
        let (board, id) = (arguments.board()?, arguments.number()?);
        arguments.end()?;
        self.store.release(board, peer.id, id)?;
        peer.reply_ok();
        Ok(())
    }

    pub fn waiting(&mut self, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
        let board = arguments.board()?;
        arguments.end()?;
        peer.out.array(self.store.waiting(board).count());
        for fetch in self.store.waiting(board) {
            let name = self.sessions.get(&fetch.client).map_or("", |session| &session.peer.name);
            peer.out
                .array(3)
                .bulk(name)
                .bulk(fetch.action.word())
                .bulk(abbreviate(fetch.search.pattern.text()));
        }
        Ok(())
    }

    pub fn boards(&mut self, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
        arguments.end()?;
        peer.out.array(self.store.summaries().len());
        for board in self.store.summaries() {
            peer.out
                .array(4)
                .bulk(board.name)
                .integer(board.terms)
                .integer(board.leased)
                .integer(board.waiting);
        }
        Ok(())
    }
}
