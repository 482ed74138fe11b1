//! Characters to tokens (ISO 6.4).
//!
//! A token's text or value stays in the lexer until the next token, so tokens allocate nothing.

use super::error::{Problem, SyntaxError};
use super::{Dialect, ReadOptions};
use crate::{Node, Position, Source, Span, chars};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    QuotedName,
    Variable,
    Number,
    DoubleQuoted,
    BackQuoted,
    /// One of `(`, `[` and `{`.
    Open(char),
    Close(char),
    Comma,
    Bar,
    /// The full stop.
    End,
    EndOfFile,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    pub layout_before: bool,
}

/// A quote that ran over the end of a line which looks like the end of a clause.
#[derive(Clone, Copy)]
pub(super) struct Runaway {
    pub quote: char,
    pub span: Span,
    pub next_line: Position,
}

pub(super) struct Lexer<'a, S: ?Sized> {
    pub source: &'a mut S,
    pub options: ReadOptions<'a>,
    /// The text of the last name, variable or quoted token.
    pub text: &'a mut String,
    /// The value of the last number.
    pub number: Node,
    /// Nothing of the current clause is left in the source.
    pub clause_ended: bool,
    pub runaway: Option<Runaway>,
}

impl<'a, S: Source + ?Sized> Lexer<'a, S> {
    pub fn new(source: &'a mut S, text: &'a mut String, options: ReadOptions<'a>) -> Self {
        Lexer { source, options, text, number: Node::Int(0), clause_ended: false, runaway: None }
    }

    pub fn is_swi(&self) -> bool {
        self.options.dialect == Dialect::Swi
    }

    /// Looks at a character outside quotes.
    #[inline]
    pub fn peek(&mut self, ahead: usize) -> Option<char> {
        let c = self.source.peek(ahead)?;
        Some(self.options.char_conversion.map_or(c, |table| *table.get(&c).unwrap_or(&c)))
    }

    #[inline]
    pub fn span_from(&self, start: Position) -> Span {
        Span { start, end: self.source.position().offset }
    }

    #[inline]
    pub fn next(&mut self) -> Result<Token, SyntaxError> {
        let layout_before = self.skip_layout()?;
        let start = self.source.position();
        self.text.clear();
        let kind = match self.peek(0) {
            Some(c) => self.token(c, start)?,
            None => {
                self.clause_ended = true;
                Kind::EndOfFile
            }
        };
        let span = self.span_from(start);
        Ok(Token { kind, span, layout_before })
    }

    #[inline]
    fn token(&mut self, first: char, start: Position) -> Result<Kind, SyntaxError> {
        if first.is_ascii_digit()
            || first == '.'
                && self.options.dialect == Dialect::Clpr
                && self.peek(1).is_some_and(|c| c.is_ascii_digit())
        {
            self.number = self.number_token(start)?;
            return Ok(Kind::Number);
        }
        self.source.advance();
        Ok(match first {
            '(' | '[' | '{' => Kind::Open(first),
            ')' | ']' | '}' => Kind::Close(first),
            ',' => Kind::Comma,
            '|' => Kind::Bar,
            '!' | ';' => self.run(first, |_| false, Kind::Name),
            '\'' => self.quoted(first, start).map(|()| Kind::QuotedName)?,
            '"' => self.quoted(first, start).map(|()| Kind::DoubleQuoted)?,
            '`' => self.quoted(first, start).map(|()| Kind::BackQuoted)?,
            '.' if self.peek(0).is_none_or(|c| chars::is_layout(c) || c == '%') => {
                self.clause_ended = true;
                Kind::End
            }
            _ if chars::is_atom_start(first) => self.run(first, chars::is_alphanumeric, Kind::Name),
            _ if chars::is_variable_start(first) => self.run(first, chars::is_alphanumeric, Kind::Variable),
            '.' if self.peek(0).is_some_and(char::is_whitespace) => {
                // A pasted space after a full stop is an error, but need not cost the next clause too.
                let (start, space) = (self.source.position(), self.peek(0).unwrap_or(' '));
                self.source.advance();
                self.clause_ended = true;
                return Err(Problem::IllegalCharacter(space).at(self.span_from(start)));
            }
            _ if chars::is_symbol(first) => self.run(first, chars::is_symbol, Kind::Name),
            _ => return Err(Problem::IllegalCharacter(first).at(self.span_from(start))),
        })
    }

    #[inline]
    fn run(&mut self, first: char, continues: impl Fn(char) -> bool, kind: Kind) -> Kind {
        self.text.push(first);
        while let Some(c) = self.peek(0).filter(|&c| continues(c)) {
            self.text.push(c);
            self.source.advance();
        }
        kind
    }

    /// Skips layout and comments, and tells whether there were any.
    #[inline]
    pub fn skip_layout(&mut self) -> Result<bool, SyntaxError> {
        let mut skipped = false;
        loop {
            match self.peek(0) {
                Some(c) if chars::is_layout(c) => self.source.advance(),
                Some('%') => {
                    while self.source.peek(0).is_some_and(|c| c != '\n') {
                        self.source.advance();
                    }
                }
                Some('/') if self.peek(1) == Some('*') => self.skip_block_comment()?,
                _ => return Ok(skipped),
            }
            skipped = true;
        }
    }

    fn skip_block_comment(&mut self) -> Result<(), SyntaxError> {
        let start = self.source.position();
        self.source.advance();
        self.source.advance();
        let opener = self.span_from(start);
        let mut after_star = false;
        while let Some(c) = self.peek(0) {
            self.source.advance();
            if after_star && c == '/' {
                return Ok(());
            }
            after_star = c == '*';
        }
        self.clause_ended = true;
        Err(Problem::UnclosedComment.at(opener))
    }

    /// Moves past the clause in which `error` arose, and gives the error that best explains it.
    #[cold]
    pub fn recover(&mut self, error: SyntaxError) -> SyntaxError {
        if let Some(Runaway { quote, span, next_line }) = self.runaway
            && self.source.rewind(next_line)
        {
            return Problem::QuoteOpenAtEndOfLine(quote).at(span);
        }
        self.runaway = None;
        while !self.clause_ended {
            // Later errors in a clause mostly follow from the first.
            let _ = self.next();
            if self.runaway.take().is_some_and(|runaway| self.source.rewind(runaway.next_line)) {
                break;
            }
        }
        error
    }
}
