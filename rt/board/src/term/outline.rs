//! What indexes know of a term: its name, its arity, and its first argument if that is ground.

use super::Term;
use super::tokens::{Token, Tokens};
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Outline<'a> {
    /// As written. A number or a string is its own name.
    pub name: &'a str,
    pub arity: u32,
    /// The first argument's text; empty if there are no arguments.
    first: &'a str,
    first_is_ground: bool,
}

impl<'a> Outline<'a> {
    /// `None` for a variable.
    pub fn of_pattern(pattern: &'a Term) -> Option<Outline<'a>> {
        Outline::of(pattern.text())
    }

    /// The outline of the part that patterns are matched with.
    pub fn of_entry(term: &'a Term) -> Result<Outline<'a>> {
        Outline::of(Outline::constrained_part(term.text()).unwrap_or(term.text())).ok_or_else(|| {
            Error::new(ErrorKind::Invalid, "a variable cannot be told: it would match everything")
        })
    }

    pub(super) fn constrained_part(text: &str) -> Option<&str> {
        let pair = text.starts_with("'$constrained'(").then(|| Outline::of(text))??;
        (pair.arity == 2).then_some(pair.first)
    }

    pub fn ground_first(&self) -> Option<&'a str> {
        self.first_is_ground.then_some(self.first)
    }

    fn of(text: &'a str) -> Option<Outline<'a>> {
        let mut tokens = Tokens::new(text);
        let (name, is_list) = match tokens.next()? {
            Token::Functor(name) => (name, false),
            Token::OpenList => ("'.'", true),
            Token::Leaf(name) if !name.starts_with('_') => {
                return Some(Outline { name, arity: 0, first: "", first_is_ground: true });
            }
            _ => return None,
        };
        let mut outline = Outline { name, arity: 0, first: "", first_is_ground: true };
        let (start, mut depth) = (tokens.at, 0);
        loop {
            match tokens.next()? {
                Token::Functor(_) | Token::OpenList => depth += 1,
                Token::Leaf(leaf) => outline.first_is_ground &= outline.arity > 0 || !leaf.starts_with('_'),
                Token::Close | Token::CloseList if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                end => {
                    if outline.arity == 0 {
                        outline.first = &text[start..tokens.at - 1];
                    }
                    outline.arity += if is_list { 2 } else { 1 };
                    if is_list || end == Token::Close {
                        return Some(outline);
                    }
                }
            }
        }
    }
}
