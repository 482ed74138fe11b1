//! Quoted tokens and their escapes (ISO 6.4.2.1).

use super::error::{Problem, SyntaxError, curly_closer_help};
use super::lexer::{Lexer, Runaway};
use crate::{Position, Source, Span, chars};

impl<S: Source + ?Sized> Lexer<'_, S> {
    /// Reads into `self.text` what follows an opening quote. A bad character or escape is reported
    /// only at the closing quote, so that the rest of the text is not taken for tokens.
    pub fn quoted(&mut self, quote: char, start: Position) -> Result<(), SyntaxError> {
        let mut first_error = None;
        let mut line_start = 0;
        let earlier_runaway = self.runaway;
        loop {
            let here = self.source.position();
            let so_far = Span { start, end: here.offset };
            let Some(c) = self.source.peek(0) else {
                self.clause_ended = true;
                return Err(self.unclosed(Problem::QuoteOpenAtEndOfFile(quote), quote, so_far));
            };
            self.source.advance();
            match c {
                _ if c == quote => {
                    let next = self.source.peek(0);
                    if next != Some(quote) {
                        // A quote that was meant to open other text is seldom followed by a delimiter.
                        if next.is_some_and(|c| chars::is_layout(c) || ",)]}|.".contains(c)) {
                            self.runaway = earlier_runaway;
                        }
                        return first_error.map_or(Ok(()), Err);
                    }
                    self.source.advance();
                    self.text.push(quote);
                }
                '\\' => match self.escape() {
                    Ok(meant) => self.text.extend(meant),
                    Err(_) if first_error.is_some() => {}
                    Err(problem) => first_error = Some(problem.at(self.span_from(here))),
                },
                '\r' if self.source.peek(0) == Some('\n') => {}
                '\n' if self.is_swi() => {
                    if self.runaway.is_none() && ends_clause(&self.text[line_start..]) {
                        self.runaway =
                            Some(Runaway { quote, span: so_far, next_line: self.source.position() });
                    }
                    self.text.push(c);
                    line_start = self.text.len();
                }
                '\n' => {
                    self.clause_ended = ends_clause(self.text);
                    let unclosed = || self.unclosed(Problem::QuoteOpenAtEndOfLine(quote), quote, so_far);
                    return Err(first_error.unwrap_or_else(unclosed));
                }
                _ if c.is_ascii_control() && !self.is_swi() => {
                    first_error.get_or_insert_with(|| Problem::ControlInQuotes(c).at(self.span_from(here)));
                }
                _ => self.text.push(c),
            }
        }
    }

    fn unclosed(&self, problem: Problem, quote: char, span: Span) -> SyntaxError {
        match curly_closer_help(quote, self.text) {
            Some(help) => problem.at(span).with_help(help),
            None => problem.at(span),
        }
    }

    /// Reads what follows a backslash. Some escapes stand for no character.
    pub fn escape(&mut self) -> Result<Option<char>, Problem<'static>> {
        let Some(c) = self.source.peek(0) else { return Ok(None) };
        if c.is_digit(8) {
            return self.numeric_escape(8).map(Some);
        }
        self.source.advance();
        Ok(Some(match c {
            '\n' => return Ok(None),
            '\r' if self.source.peek(0) == Some('\n') => {
                self.source.advance();
                return Ok(None);
            }
            'a' => '\x07',
            'b' => '\x08',
            'f' => '\x0c',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\x0b',
            '\\' | '\'' | '"' | '`' => c,
            'x' => self.numeric_escape(16)?,
            _ if !self.is_swi() => return Err(Problem::UnknownEscape(c)),
            'e' => '\x1b',
            's' => ' ',
            'u' => self.unicode_escape(4)?,
            'U' => self.unicode_escape(8)?,
            'z' => return Ok(None),
            'c' => {
                while self.source.peek(0).is_some_and(chars::is_layout) {
                    self.source.advance();
                }
                return Ok(None);
            }
            _ => return Err(Problem::UnknownEscape(c)),
        }))
    }

    fn numeric_escape(&mut self, radix: u32) -> Result<char, Problem<'static>> {
        let (code, digits) = self.escape_digits(radix, usize::MAX);
        let closed = self.source.peek(0) == Some('\\');
        if closed {
            self.source.advance();
        }
        if digits == 0 || !(closed || self.is_swi()) {
            return Err(Problem::UnfinishedEscape);
        }
        char::from_u32(code).ok_or(Problem::NoSuchCharacter)
    }

    fn unicode_escape(&mut self, length: usize) -> Result<char, Problem<'static>> {
        match self.escape_digits(16, length) {
            (code, digits) if digits == length => char::from_u32(code).ok_or(Problem::NoSuchCharacter),
            _ => Err(Problem::UnicodeEscapeDigits(length)),
        }
    }

    /// The value of up to `limit` digits, and how many there were.
    fn escape_digits(&mut self, radix: u32, limit: usize) -> (u32, usize) {
        let (mut code, mut digits) = (0u32, 0);
        while digits < limit
            && let Some(digit) = self.source.peek(0).and_then(|c| c.to_digit(radix))
        {
            self.source.advance();
            code = code.saturating_mul(radix).saturating_add(digit);
            digits += 1;
        }
        (code, digits)
    }
}

/// Whether a line would end with a full stop, had a quote not swallowed it.
fn ends_clause(line: &str) -> bool {
    let stops = |code: &str| code.trim_end().strip_suffix('.').is_some_and(|rest| !rest.ends_with('.'));
    stops(line) || line.split('%').any(stops)
}
