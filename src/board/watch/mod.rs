//! `hornlift board watch`: a live view of the boards, from which one can tell, read and get.

mod terminal;
mod view;

use std::time::{Duration, Instant};

use hornlift_board::{
    Action, Address, Client, ErrorKind, Id, Request, Result, Term, Uninterrupted, check_board_name, connect,
};

use super::text::Printer;
use super::{Outcome, Target};
use terminal::{Key, Line, Style, Terminal};
use view::Snapshot;

const REFRESH: Duration = Duration::from_millis(500);
const HELP: &str = "t tell  r read  g get  / filter  b board  up/down boards  PgUp/PgDn  q quit";

/// The title, the result of the last action, and the prompt.
const OTHER_ROWS: usize = 3;

#[derive(Clone, Copy)]
enum Question {
    Tell,
    Fetch(Action),
    Filter,
    Board,
}

impl Question {
    fn prompt(self) -> &'static str {
        match self {
            Question::Tell => "tell> ",
            Question::Fetch(Action::Read) => "read> ",
            Question::Fetch(_) => "get> ",
            Question::Filter => "filter> ",
            Question::Board => "board> ",
        }
    }
}

struct Watch {
    address: Address,
    /// After a lost connection, the next look connects anew. No action is repeated.
    client: Option<Box<dyn Client>>,
    board: String,
    filter: Term,
    /// For each page that has been turned, its last id.
    pages: Vec<Id>,
    last_shown: Option<Id>,
    snapshot: Result<Snapshot>,
    /// The question and the answer so far.
    typing: Option<(Question, String)>,
    result: String,
}

pub fn watch(target: &Target) -> Outcome {
    let address = target.backend.address()?;
    let mut watch = Watch {
        client: Some(connect(&address)?),
        address,
        board: check_board_name(&target.name)?.to_owned(),
        filter: Term::any(),
        pages: Vec::new(),
        last_shown: None,
        snapshot: Ok(Snapshot::default()),
        typing: None,
        result: String::new(),
    };
    let mut terminal = Terminal::enter()?;
    let mut next_look = Instant::now();
    loop {
        let (rows, columns) = terminal.size();
        if Instant::now() >= next_look {
            let start = Instant::now();
            watch.look(rows);
            // A view that is costly to get must not keep the server busy.
            next_look = Instant::now() + REFRESH.max(start.elapsed() * 4);
        }
        terminal.draw(&watch.lines(rows, columns), watch.typing.is_some())?;
        for key in terminal.keys(next_look)? {
            if key == Key::Quit || (key == Key::Char('q') && watch.typing.is_none()) {
                return Ok(0);
            }
            watch.press(key);
            if watch.typing.is_none() {
                next_look = Instant::now();
            }
        }
    }
}

impl Watch {
    fn with_client<R>(&mut self, work: impl FnOnce(&mut dyn Client, &Watch) -> Result<R>) -> Result<R> {
        let mut client = self.client.take().map_or_else(|| connect(&self.address), Ok)?;
        let outcome = work(&mut *client, self);
        if !outcome.as_ref().is_err_and(|error| error.kind == ErrorKind::Lost) {
            self.client = Some(client);
        }
        outcome
    }

    fn look(&mut self, rows: usize) {
        let after = self.pages.last().copied().unwrap_or(0);
        self.snapshot = self
            .with_client(|client, watch| Snapshot::take(client, &watch.board, &watch.filter, after, rows));
    }

    fn lines(&mut self, rows: usize, columns: usize) -> Vec<Line> {
        let room = rows.saturating_sub(OTHER_ROWS);
        let mut note = String::new();
        if self.filter != Term::any() {
            note += &format!(", matching {}", Printer::new().readable(&self.filter));
        }
        if !self.pages.is_empty() {
            note += &format!(", page {}", self.pages.len() + 1);
        }
        let mut lines;
        (lines, self.last_shown) = match &self.snapshot {
            Ok(snapshot) => snapshot.lines(room, &note),
            Err(error) => (vec![(Style::Plain, format!("error: {error}"))], None),
        };
        lines.resize(room, (Style::Plain, String::new()));
        lines.insert(0, (Style::Heading, format!("Boards at {}", self.address)));
        lines.push((Style::Plain, self.result.clone()));
        lines.push(match &self.typing {
            None => (Style::Selected, HELP.to_owned()),
            Some((question, answer)) => {
                let hidden = (question.prompt().len() + answer.chars().count() + 1).saturating_sub(columns);
                (Style::Plain, question.prompt().chars().chain(answer.chars().skip(hidden)).collect())
            }
        });
        lines
    }

    fn press(&mut self, key: Key) {
        let Some((question, answer)) = &mut self.typing else { return self.navigate(key) };
        match key {
            Key::Char(c) => answer.push(c),
            Key::Backspace => _ = answer.pop(),
            Key::EraseLine => answer.clear(),
            Key::Escape => self.typing = None,
            Key::Enter => {
                let (question, answer) = (*question, answer.clone());
                let outcome = self.act(question, answer.trim());
                // A slip in the text can be mended where it stands.
                if !outcome.as_ref().is_err_and(|error| error.kind == ErrorKind::Syntax) {
                    self.typing = None;
                }
                self.result = outcome.unwrap_or_else(|error| format!("error: {error}"));
            }
            _ => {}
        }
    }

    fn navigate(&mut self, key: Key) {
        let question = match key {
            Key::Char('t') => Question::Tell,
            Key::Char('r') => Question::Fetch(Action::Read),
            Key::Char('g') => Question::Fetch(Action::Take),
            Key::Char('/') => Question::Filter,
            Key::Char('b') => Question::Board,
            Key::Up | Key::Char('k') => return self.step(-1),
            Key::Down | Key::Char('j') => return self.step(1),
            Key::PageDown | Key::Char(' ') => return self.pages.extend(self.last_shown.take()),
            Key::PageUp => return self.pages.truncate(self.pages.len().saturating_sub(1)),
            _ => return,
        };
        self.typing = Some((question, String::new()));
    }

    fn step(&mut self, by: isize) {
        if let Ok(Snapshot { boards, chosen, .. }) = &mut self.snapshot
            && let Some(at) = chosen.checked_add_signed(by).filter(|&at| at < boards.len())
        {
            *chosen = at;
            self.board = boards[at].name.clone();
            self.pages.clear();
        }
    }

    /// Gives what to say about it.
    fn act(&mut self, question: Question, answer: &str) -> Result<String> {
        let pattern = || if answer.is_empty() { Ok(Term::any()) } else { Term::parse(answer) };
        match question {
            Question::Tell | Question::Board if answer.is_empty() => {}
            Question::Board => (self.board, self.pages) = (check_board_name(answer)?.to_owned(), Vec::new()),
            Question::Filter => (self.filter, self.pages) = (pattern()?, Vec::new()),
            Question::Tell => {
                let term = Term::parse(answer)?;
                self.with_client(|client, watch| client.tell(&watch.board, &term))?;
                return Ok(format!("told {}", Printer::new().readable(&term)));
            }
            Question::Fetch(action) => {
                let pattern = pattern()?;
                let found = self.with_client(|client, watch| {
                    client.fetch(&Request::new(&watch.board, &pattern, action), &mut Uninterrupted)
                })?;
                let Some(found) = found else { return Ok("no term matches".to_owned()) };
                let verb = if found.taken { "got" } else { "read" };
                return Ok(format!("{verb} {}", Printer::new().readable(&found.entry.term)));
            }
        }
        Ok(String::new())
    }
}
