//! The tokens of canonical text. Other text gives tokens too, which `check` then finds fault with.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A variable, atom, number or string, as written.
    Leaf(&'a str),
    /// A name as written, with the opening parenthesis after it.
    Functor(&'a str),
    OpenList,
    Comma,
    Bar,
    Close,
    CloseList,
}

pub(super) struct Tokens<'a> {
    text: &'a str,
    /// Where the next token starts.
    pub at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Tokens<'a> {
        Tokens { text, at: 0 }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        let first = *bytes.get(start)?;
        self.at += 1;
        match first {
            b',' => return Some(Token::Comma),
            b'|' => return Some(Token::Bar),
            b')' => return Some(Token::Close),
            b']' => return Some(Token::CloseList),
            b'[' if bytes.get(self.at) == Some(&b']') => self.at += 1,
            b'[' => return Some(Token::OpenList),
            b'\'' | b'"' => self.at = quoted_end(bytes, self.at, first),
            _ => {
                let rest = &bytes[self.at..];
                let ends = |byte: &u8| matches!(byte, b'(' | b')' | b',' | b'|' | b']');
                self.at += rest.iter().position(ends).unwrap_or(rest.len());
            }
        }
        let text = &self.text[start..self.at];
        if bytes.get(self.at) == Some(&b'(') {
            self.at += 1;
            return Some(Token::Functor(text));
        }
        Some(Token::Leaf(text))
    }
}

/// The position after the closing quote, or the end of the text.
fn quoted_end(bytes: &[u8], mut at: usize, quote: u8) -> usize {
    while let Some(&byte) = bytes.get(at) {
        at += match byte {
            _ if byte == quote => return at + 1,
            b'\\' if bytes.get(at + 1) == Some(&b'x') => "\\x00\\".len(),
            b'\\' => 2,
            _ => 1,
        };
    }
    bytes.len()
}

/// The number of the variable that a leaf is, if it is one.
pub(super) fn variable(leaf: &str) -> Option<u32> {
    leaf.strip_prefix('_')?.parse().ok()
}

pub(super) fn is_number(leaf: &str) -> bool {
    matches!(leaf.as_bytes(), [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..])
}
