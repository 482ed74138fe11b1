//! The text of a term: text predicates accept atoms, strings, numbers and lists of characters alike.

use std::borrow::Cow;
use std::fmt;

use hornlift_frontend::format_float;

use super::{Number, Term, View};
use crate::exception::Exception;
use crate::machine::Machine;

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number::Int(value) => value.fmt(f),
            Number::Big(value) => value.fmt(f),
            Number::Rational(value) => write!(f, "{}r{}", value.numerator(), value.denominator()),
            Number::Float(value) => f.write_str(&format_float(*value)),
        }
    }
}

pub(crate) fn char_of_code(code: i64) -> Option<char> {
    char::from_u32(u32::try_from(code).ok()?)
}

impl Machine {
    /// The text of an atom, a string or a number.
    pub fn atomic_text(&self, term: Term) -> Option<Cow<'static, str>> {
        match term.view() {
            View::Atom(atom) => Some(self.name(atom).into()),
            View::String(text) => Some(text.into()),
            _ => Some(term.number()?.to_string().into()),
        }
    }

    /// The character that a one-character atom stands for.
    pub fn as_char(&self, term: Term) -> Option<char> {
        let mut chars = self.name(term.as_atom()?).chars();
        chars.next().filter(|_| chars.as_str().is_empty())
    }

    /// The text of anything atomic, or of a list of codes or characters. `[]` is the empty text.
    pub fn expect_text(&self, term: Term) -> Result<Cow<'static, str>, Exception> {
        if let Some(text) = self.atomic_text(term).filter(|_| !term.is_nil()) {
            return Ok(text);
        }
        let mut items = term.items();
        let text = items.by_ref().map(|item| match item.view() {
            View::Int(code) => char_of_code(code).ok_or_else(|| Exception::representation("character_code")),
            _ => self.as_char(item).ok_or_else(|| item.mismatch("character")),
        });
        let text = text.collect::<Result<String, Exception>>()?;
        match items.rest() {
            Term::NIL => Ok(text.into()),
            rest if rest.is_var() => Err(Exception::instantiation()),
            _ => Err(Exception::type_error("text", term)),
        }
    }
}
