//! From any Prolog text to canonical text, and from canonical text to trees.

use std::borrow::Cow;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use hornlift_frontend::{
    Atom, Atoms, Dialect, Node, NodeId, Operators, Quotes, ReadOptions, Tree, atom, parse_term,
};

use super::check::is_canonical;
use super::tokens::{Token, Tokens, is_number, variable};
use super::{MAX_FREE_TEXT, Term};
use crate::{Error, ErrorKind, Result};

/// Reads one text after another, and sets up the whole reader only for those that need it.
#[derive(Default)]
pub(crate) struct Parser {
    tables: Option<Box<(Atoms, Operators)>>,
    /// How much text has gone through the atom table, which never frees an atom by itself.
    bytes_read: usize,
}

impl Parser {
    pub fn parse(&mut self, text: &str) -> Result<Term> {
        if is_canonical(text)? {
            return Ok(Term(text.into()));
        }
        if text.len() > MAX_FREE_TEXT {
            let message = format!("a term of more than {MAX_FREE_TEXT} bytes must be in canonical text");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.bytes_read += text.len();
        if self.bytes_read > MAX_FREE_TEXT {
            *self = Parser { tables: None, bytes_read: text.len() };
        }
        let (atoms, operators) = &**self.tables.get_or_insert_with(|| {
            let atoms = Atoms::new();
            let operators = Operators::standard(&atoms);
            Box::new((atoms, operators))
        });
        // Only this dialect has a way to write infinities.
        let options =
            ReadOptions { double_quotes: Quotes::String, dialect: Dialect::Swi, ..Default::default() };
        let read = parse_term(text, atoms, operators, &options).map_err(|error| {
            let place = format!("line {}, column {}", error.line(), error.column());
            Error::new(ErrorKind::Syntax, format!("syntax error in the term at {place}: {}", error.message))
        })?;
        Term::from_view(&mut &read.tree, read.root, atoms)
    }
}

pub(super) fn build(text: &str, tree: &mut Tree, atoms: &Atoms) -> NodeId {
    let first_variable = tree.variable_count();
    let mut made: Vec<NodeId> = Vec::new();
    // For each open bracket: the name, where its parts start in `made`, and whether a bar was seen.
    let mut open: Vec<(Atom, usize, bool)> = Vec::new();
    for token in Tokens::new(text) {
        match token {
            Token::Leaf(leaf) => made.push(tree.leaf(match variable(leaf) {
                Some(number) => Node::Var(first_variable + number),
                None if is_number(leaf) => number(leaf).expect("the text is canonical"),
                None if leaf.starts_with('"') => Node::String(Box::new(unquote(leaf).into_owned())),
                None => Node::Atom(atoms.intern(&unquote(leaf))),
            })),
            Token::Functor(name) => open.push((atoms.intern(&unquote(name)), made.len(), false)),
            Token::OpenList => open.push((atom::DOT, made.len(), false)),
            Token::Comma => {}
            Token::Bar => open.last_mut().expect("the text is canonical").2 = true,
            Token::Close | Token::CloseList => {
                let (name, start, has_tail) = open.pop().expect("the text is canonical");
                let whole = if token == Token::Close {
                    tree.compound(name, &made[start..])
                } else {
                    let tail = made.pop_if(|_| has_tail).unwrap_or_else(|| tree.atom(atom::NIL));
                    tree.list(&made[start..], tail)
                };
                made.truncate(start);
                made.push(whole);
            }
        }
    }
    made[0]
}

pub(super) fn number(leaf: &str) -> Option<Node> {
    if let Ok(value) = leaf.parse() {
        return Some(Node::Int(value));
    }
    if let Some((numerator, denominator)) = leaf.split_once('r') {
        let denominator: UBig = denominator.parse().ok().filter(|value| *value != UBig::ZERO)?;
        return Some(Node::Rational(Box::new(RBig::from_parts(numerator.parse().ok()?, denominator))));
    }
    Some(match leaf {
        "1.0Inf" => Node::Float(f64::INFINITY),
        "-1.0Inf" => Node::Float(f64::NEG_INFINITY),
        "1.5NaN" => Node::Float(f64::NAN),
        _ if leaf.contains('.') => Node::Float(leaf.parse().ok()?),
        _ => Node::Big(Box::new(leaf.parse::<IBig>().ok()?)),
    })
}

/// The text of an atom or a string.
pub(super) fn unquote(leaf: &str) -> Cow<'_, str> {
    let Some(inner) = leaf.strip_prefix(['\'', '"']).and_then(|rest| rest.strip_suffix(['\'', '"'])) else {
        return Cow::Borrowed(leaf);
    };
    if !inner.contains('\\') {
        return Cow::Borrowed(inner);
    }
    let mut text = String::with_capacity(inner.len());
    let mut chars = inner.chars();
    while let Some(c) = chars.next() {
        text.extend(match if c == '\\' { chars.next() } else { None } {
            None => Some(c),
            Some('n') => Some('\n'),
            Some('t') => Some('\t'),
            Some('x') => {
                let digits = chars.by_ref().take(3).filter_map(|digit| digit.to_digit(16));
                char::from_u32(digits.fold(0, |code, digit| code * 16 + digit))
            }
            escaped => escaped,
        });
    }
    Cow::Owned(text)
}
