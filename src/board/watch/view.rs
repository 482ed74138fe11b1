//! What `watch` last saw of the boards, and how that fills the screen.

use hornlift_board::{BoardSummary, Client, Entry, Id, Result, Term, Waiting};

use super::terminal::{Line, Style};
use crate::board::text::Printer;

#[derive(Default)]
pub struct Snapshot {
    /// In order of name, with the chosen board even if it is empty.
    pub boards: Vec<BoardSummary>,
    pub chosen: usize,
    terms: Vec<Entry>,
    leased: Vec<Entry>,
    waiting: Vec<Waiting>,
}

impl Snapshot {
    pub fn take(
        client: &mut dyn Client,
        board: &str,
        filter: &Term,
        after: Id,
        rows: usize,
    ) -> Result<Snapshot> {
        let mut boards = client.boards()?;
        let chosen =
            boards.binary_search_by(|summary| summary.name.as_str().cmp(board)).unwrap_or_else(|at| {
                boards.insert(at, BoardSummary { name: board.to_owned(), terms: 0, leased: 0, waiting: 0 });
                at
            });
        Ok(Snapshot {
            boards,
            chosen,
            terms: client.list(board, filter, after, rows)?,
            leased: client.leased(board, filter, 0, rows)?,
            waiting: client.waiting(board)?,
        })
    }

    /// At most `rows` lines, and the id of the last term among them.
    pub fn lines(&self, rows: usize, terms_note: &str) -> (Vec<Line>, Option<Id>) {
        let Some(board) = self.boards.get(self.chosen) else { return (Vec::new(), None) };
        let printer = Printer::new();
        let entry_line =
            |entry: &Entry| (Style::Plain, format!("{:>10}  {}", entry.id, printer.readable(&entry.term)));
        let heading = |text: String| [(Style::Plain, String::new()), (Style::Heading, text)];
        // The terms get what the three other lists leave.
        let share = (rows / 6).max(1);

        let mut lines =
            vec![(Style::Heading, format!("{:>10} {:>8} {:>8}  board", "terms", "leased", "waiting"))];
        let first = self.chosen.saturating_sub(share / 2).min(self.boards.len().saturating_sub(share));
        for (at, BoardSummary { name, terms, leased, waiting }) in
            self.boards.iter().enumerate().skip(first).take(share)
        {
            let style = if at == self.chosen { Style::Selected } else { Style::Plain };
            lines.push((style, format!("{terms:>10} {leased:>8} {waiting:>8}  {name}")));
        }
        if self.boards.len() > share {
            lines[0].1 += &format!(" ({} of {})", self.chosen + 1, self.boards.len());
        }

        let mut below = Vec::new();
        if !self.leased.is_empty() {
            below.extend(heading(format!("Leased ({})", board.leased)));
            below.extend(self.leased.iter().take(share).map(entry_line));
        }
        if !self.waiting.is_empty() {
            below.extend(heading(format!("Waiting ({})", self.waiting.len())));
            below.extend(self.waiting.iter().take(share).map(|Waiting { client, action, pattern }| {
                (Style::Plain, format!("{:>10}  {pattern}  by {client}", action.word().to_lowercase()))
            }));
        }

        lines.extend(heading(format!("Terms on {} ({}){terms_note}", board.name, board.terms)));
        let shown = &self.terms[..self.terms.len().min(rows.saturating_sub(lines.len() + below.len()))];
        lines.extend(shown.iter().map(entry_line));
        lines.extend(below);
        lines.truncate(rows);
        (lines, shown.last().map(|entry| entry.id))
    }
}
