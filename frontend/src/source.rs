//! Where the reader gets its characters, and places in that text.

/// A place in a text. Lines and columns count from 1, and a column is one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// Bytes of UTF-8 before this place.
    pub offset: usize,
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Position = Position { offset: 0, line: 1, column: 1 };

    /// Moves past `c`.
    #[inline]
    pub fn advance(&mut self, c: char) {
        self.offset += c.len_utf8();
        if c == '\n' {
            self.line = self.line.saturating_add(1);
            self.column = 1;
        } else {
            self.column = self.column.saturating_add(1);
        }
    }
}

impl Default for Position {
    fn default() -> Position {
        Position::START
    }
}

/// A stretch of text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: Position,
    /// The offset just past the last character.
    pub end: usize,
}

/// Characters with a little look-ahead.
///
/// The reader never looks further than the one character after an end token, so a source may
/// block in `peek` while it waits for a user.
pub trait Source {
    /// The character `ahead` places after the next one, or `None` at the end of the text.
    /// The end may be asked for more than once in one read. The reader's `ahead` is less than 4.
    fn peek(&mut self, ahead: usize) -> Option<char>;

    /// Consumes the character that `peek(0)` has just given.
    fn advance(&mut self);

    /// The position of the next character.
    fn position(&self) -> Position;

    /// Goes back to an earlier position, if this source can. It only improves error recovery.
    fn rewind(&mut self, _to: Position) -> bool {
        false
    }
}

/// A text in memory.
#[derive(Clone, Debug)]
pub struct StrSource<'a> {
    text: &'a str,
    position: Position,
}

impl<'a> StrSource<'a> {
    pub fn new(text: &'a str) -> StrSource<'a> {
        StrSource::at(text, Position::START)
    }

    /// Resumes at a position that an earlier source over the same text reached.
    pub fn at(text: &'a str, position: Position) -> StrSource<'a> {
        StrSource { text, position }
    }

    /// The text not yet consumed.
    pub fn rest(&self) -> &'a str {
        self.text.get(self.position.offset..).unwrap_or_default()
    }
}

impl Source for StrSource<'_> {
    #[inline]
    fn peek(&mut self, ahead: usize) -> Option<char> {
        match *self.text.as_bytes().get(self.position.offset)? {
            byte if ahead == 0 && byte.is_ascii() => Some(char::from(byte)),
            _ => self.rest().chars().nth(ahead),
        }
    }

    #[inline]
    fn advance(&mut self) {
        if let Some(c) = self.peek(0) {
            self.position.advance(c);
        }
    }

    #[inline]
    fn position(&self) -> Position {
        self.position
    }

    fn rewind(&mut self, to: Position) -> bool {
        self.position = to;
        true
    }
}

/// Skips a `#!` line. Call it once, at the start of a file.
pub fn skip_shebang(source: &mut (impl Source + ?Sized)) {
    if source.peek(0) == Some('#') && source.peek(1) == Some('!') {
        while source.peek(0).is_some_and(|c| c != '\n') {
            source.advance();
        }
    }
}
