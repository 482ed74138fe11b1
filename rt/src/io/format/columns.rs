//! The column stops of `format/2`: `~t` marks where padding may go, `~|` and `~+` put it there.

use crate::io::position::column_after;

/// Text on its way out, which is held back while padding may still be put into it.
pub(super) struct Columns<'a> {
    pub text: &'a mut String,
    /// How much of the text `column` has taken in.
    scanned: usize,
    column: u64,
    /// The column of the last stop on this line.
    last_stop: u64,
    /// The offsets and characters of the `~t` since then.
    fills: Vec<(usize, char)>,
}

impl Columns<'_> {
    pub fn new(text: &mut String, column: u64) -> Columns<'_> {
        Columns { text, scanned: 0, column, last_stop: 0, fills: Vec::new() }
    }

    pub fn column(&mut self) -> u64 {
        let new = &self.text[self.scanned..];
        if let Some(line_end) = new.rfind('\n') {
            self.last_stop = 0;
            self.fills.retain(|&(offset, _)| offset > self.scanned + line_end);
        }
        (self.column, self.scanned) = (column_after(self.column, new), self.text.len());
        self.column
    }

    pub fn last_stop(&mut self) -> u64 {
        self.column();
        self.last_stop
    }

    pub fn fill_with(&mut self, c: char) {
        self.fills.push((self.text.len(), c));
    }

    /// Pads up to `target`. Text that is already past it moves the stop.
    pub fn stop_at(&mut self, target: u64) {
        let padding = target.saturating_sub(self.column()) as usize;
        if self.fills.is_empty() {
            self.fill_with(' ');
        }
        let (share, extra) = (padding / self.fills.len(), padding % self.fills.len());
        for (from_right, (offset, c)) in self.fills.drain(..).rev().enumerate() {
            let run: String = std::iter::repeat_n(c, share + usize::from(from_right < extra)).collect();
            self.text.insert_str(offset, &run);
        }
        self.column += padding as u64;
        (self.last_stop, self.scanned) = (self.column, self.text.len());
    }

    /// Removes the text that no padding can move any more.
    pub fn take_settled(&mut self) -> String {
        self.column();
        let length = self.fills.first().map_or(self.text.len(), |&(offset, _)| offset);
        self.fills.iter_mut().for_each(|(offset, _)| *offset -= length);
        self.scanned -= length;
        self.text.drain(..length).collect()
    }
}
