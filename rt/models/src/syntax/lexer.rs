//! The tokens of clingo's syntax.

use hornlift_frontend::{Position, Span};

/// Longer marks come before those that they start with.
const MARKS: [&str; 34] = [
    ":-", ":~", "..", "**", "==", "!=", "<>", "<=", ">=", "(", ")", "{", "}", "[", "]", ",", ";", ":", ".",
    "+", "-", "*", "/", "\\", "&", "?", "^", "~", "|", "=", "<", ">", "@", "$",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Identifier(&'a str),
    Variable(&'a str),
    Number(&'a str),
    /// What stands between the quotes, with its escapes.
    String(&'a str),
    /// With its `#`.
    Keyword(&'a str),
    Mark(&'static str),
    Not,
    /// Text that is no token, and why.
    Faulty(&'static str),
    End,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    position: Position,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, position: Position::START }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position.offset..]
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let taken = &self.rest()[..bytes];
        taken.chars().for_each(|c| self.position.advance(c));
        taken
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        self.take(rest.find(|c| !test(c)).unwrap_or(rest.len()))
    }

    pub fn next_token(&mut self) -> (Token<'a>, Span) {
        loop {
            self.take_while(|c| c.is_ascii_whitespace());
            let start = self.position;
            let token = match self.rest().as_bytes() {
                [b'%', b'*', ..] if self.skip_block_comment() => continue,
                _ if self.position != start => Token::Faulty("this comment has no `*%`"),
                [b'%', ..] | [b'#', b'!', ..] => {
                    self.take_while(|c| c != '\n');
                    continue;
                }
                _ => self.token(),
            };
            return (token, Span { start, end: self.position.offset });
        }
    }

    /// Says whether the comment ends. Comments nest, and a line comment inside one hides the rest of its line.
    fn skip_block_comment(&mut self) -> bool {
        let mut depth = 0;
        loop {
            match self.rest().as_bytes() {
                [] => return false,
                [b'%', b'*', ..] => depth += 1,
                [b'*', b'%', ..] => depth -= 1,
                [b'%', ..] => {
                    self.take_while(|c| c != '\n');
                    continue;
                }
                _ => {
                    self.take(self.rest().chars().next().map_or(0, char::len_utf8));
                    continue;
                }
            }
            self.take(2);
            if depth == 0 {
                return true;
            }
        }
    }

    fn token(&mut self) -> Token<'a> {
        let rest = self.rest();
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'';
        match rest.chars().next() {
            None => Token::End,
            Some('0'..='9') => Token::Number(self.take_while(|c| c.is_ascii_alphanumeric())),
            Some('"') => self.string(),
            Some('#') => {
                self.take(1);
                Token::Keyword(&rest[..=self.take_while(is_word).len()])
            }
            Some(first) if is_word(first) => {
                let word = self.take_while(is_word);
                match word.trim_start_matches(['_', '\'']).chars().next() {
                    _ if word == "not" => Token::Not,
                    _ if word == "_" => Token::Variable(word),
                    _ if first == '\'' && word.ends_with('\'') => Token::Faulty("text goes in double quotes"),
                    Some('a'..='z') => Token::Identifier(word),
                    Some('A'..='Z') => Token::Variable(word),
                    _ => Token::Faulty("a name needs a letter after its leading underscores"),
                }
            }
            Some(_) if rest.starts_with("\\+") => {
                self.take(2);
                Token::Faulty("negation is written `not`")
            }
            Some(first) => {
                let mark = MARKS.iter().find(|mark| rest.starts_with(**mark));
                self.take(mark.map_or(first.len_utf8(), |mark| mark.len()));
                mark.map_or(Token::Faulty("this character can stand only in a string"), |mark| {
                    Token::Mark(mark)
                })
            }
        }
    }

    fn string(&mut self) -> Token<'a> {
        let rest = self.rest();
        let (mut bytes, mut fault) = (rest.bytes().enumerate().skip(1).peekable(), None);
        while let Some((at, byte)) = bytes.next() {
            match byte {
                b'"' => {
                    self.take(at + 1);
                    return fault.unwrap_or(Token::String(&rest[1..at]));
                }
                b'\\' if bytes.next_if(|(_, next)| b"\"\\n".contains(next)).is_none() => {
                    fault = Some(Token::Faulty("the escapes in a string are `\\\"`, `\\\\` and `\\n`"));
                }
                b'\n' => break,
                _ => {}
            }
        }
        self.take(1);
        Token::Faulty("this string does not end on its line")
    }
}
