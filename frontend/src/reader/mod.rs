//! The reader: text to terms (ISO 6), one term at a time.
//!
//! `lexer` makes tokens, with `number` and `quoted` for the two hard kinds; `parser` builds the
//! term on explicit stacks; `error` words what went wrong.

mod error;
mod lexer;
mod number;
mod parser;
mod quoted;
mod term;
mod token;

use std::collections::BTreeMap;

pub use error::SyntaxError;
pub use number::parse_number;
pub use term::{ReadTerm, Variable};
pub use token::{Token, read_token};

use crate::{Atoms, Operators, Source, StrSource};
use error::Problem;
use lexer::Lexer;
use parser::{Parser, Stacks};

/// Which syntax is accepted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Iso,
    /// SWI-Prolog's laxer syntax, without dicts.
    Swi,
    /// That of the classic CLP(R) system, which adds the numbers `1e3` and `.5`.
    Clpr,
}

/// What text in double quotes or back quotes stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quotes {
    #[default]
    Codes,
    Chars,
    Atom,
    String,
}

impl Quotes {
    pub fn from_text(text: &str) -> Option<Quotes> {
        [Quotes::Codes, Quotes::Chars, Quotes::Atom, Quotes::String].into_iter().find(|q| q.text() == text)
    }

    /// The value of the flag.
    pub fn text(self) -> &'static str {
        match self {
            Quotes::Codes => "codes",
            Quotes::Chars => "chars",
            Quotes::Atom => "atom",
            Quotes::String => "string",
        }
    }
}

/// The table of `char_conversion/2`. It applies outside quotes.
pub type CharConversion = BTreeMap<char, char>;

/// The flags that bear on reading. The default is ISO's.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions<'a> {
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    pub char_conversion: Option<&'a CharConversion>,
    /// The end of the text ends a term as a full stop does.
    pub end_optional: bool,
    pub dialect: Dialect,
}

/// Reads terms, keeping its memory from one to the next.
#[derive(Default)]
pub struct Reader {
    term: ReadTerm,
    stacks: Stacks,
    token_text: String,
}

impl Reader {
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Reads the next term, or `None` if only layout and comments are left.
    ///
    /// After an error the source is past the faulty clause, so reading can go on. The term may be
    /// changed in place, or kept with [`std::mem::take`].
    pub fn read<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        atoms: &Atoms,
        operators: &Operators,
        options: &ReadOptions,
    ) -> Result<Option<&mut ReadTerm>, SyntaxError> {
        let lexer = Lexer::new(source, &mut self.token_text, *options);
        let found = Parser::new(lexer, atoms, operators, &mut self.stacks, &mut self.term).read()?;
        Ok(found.then_some(&mut self.term))
    }

    /// As [`Reader::read`], which would be compiled again in each crate that gave it a text.
    #[inline(never)]
    pub fn read_str(
        &mut self,
        source: &mut StrSource,
        atoms: &Atoms,
        operators: &Operators,
        options: &ReadOptions,
    ) -> Result<Option<&mut ReadTerm>, SyntaxError> {
        self.read(source, atoms, operators, options)
    }
}

/// Reads a text that holds exactly one term, whose full stop may be left out.
pub fn parse_term(
    text: &str,
    atoms: &Atoms,
    operators: &Operators,
    options: &ReadOptions,
) -> Result<ReadTerm, SyntaxError> {
    let options = ReadOptions { end_optional: true, ..*options };
    let mut source = StrSource::new(text);
    let mut reader = Reader::new();
    let Some(term) = reader.read_str(&mut source, atoms, operators, &options)?.map(std::mem::take) else {
        return Err(Problem::NoTerm.at(crate::Span { start: source.position(), end: text.len() }));
    };
    match reader.read_str(&mut source, atoms, operators, &options)? {
        Some(extra) => Err(Problem::SecondTerm.at(extra.span(extra.root))),
        None => Ok(term),
    }
}
