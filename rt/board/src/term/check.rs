//! Recognising canonical text, which is what programs send, without building a term.

use hornlift_frontend::{Node, format_float};
use smallvec::SmallVec;

use super::read::{number, unquote};
use super::tokens::{Token, Tokens, is_number, variable};
use super::write::{is_bare, push_quoted, push_rational};
use super::{MAX_DEPTH, MAX_RATIONAL, MAX_TERM_BYTES, too_deep, too_large};
use crate::Result;

/// An open bracket.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Arguments,
    /// The first or second argument of `'.'`, which must not have exactly two.
    DotFirst,
    DotSecond,
    Elements,
    Tail,
}

/// Whether `write` would give exactly this text. An error if the text is past a limit.
pub(super) fn is_canonical(text: &str) -> Result<bool> {
    if text.len() > MAX_TERM_BYTES {
        return Err(too_large());
    }
    let mut open = SmallVec::<[Open; 16]>::new();
    let mut variables = 0;
    let mut wants_term = true;
    for token in Tokens::new(text) {
        let starts_term = matches!(token, Token::Leaf(_) | Token::Functor(_) | Token::OpenList);
        if starts_term != wants_term {
            return Ok(false);
        }
        match (token, open.last_mut()) {
            (Token::OpenList | Token::Leaf("[]"), Some(Open::Tail)) => return Ok(false),
            (Token::Leaf(leaf), _) if is_leaf(leaf, &mut variables) => {}
            (Token::Functor("'.'"), _) => open.push(Open::DotFirst),
            (Token::Functor(name), _) if is_atom(name, true) => open.push(Open::Arguments),
            (Token::OpenList, _) => open.push(Open::Elements),
            (Token::Comma, Some(Open::Arguments | Open::Elements)) => {}
            (Token::Comma, Some(state @ Open::DotFirst)) => *state = Open::DotSecond,
            (Token::Comma, Some(state @ Open::DotSecond)) => *state = Open::Arguments,
            (Token::Bar, Some(state @ Open::Elements)) => *state = Open::Tail,
            (Token::Close, Some(Open::Arguments | Open::DotFirst))
            | (Token::CloseList, Some(Open::Elements | Open::Tail)) => _ = open.pop(),
            _ => return Ok(false),
        }
        if open.len() > MAX_DEPTH {
            return Err(too_deep());
        }
        wants_term = !matches!(token, Token::Leaf(_) | Token::Close | Token::CloseList);
    }
    Ok(!wants_term && open.is_empty())
}

/// `variables` counts those met so far.
fn is_leaf(leaf: &str, variables: &mut u32) -> bool {
    if let Some(digits) = leaf.strip_prefix('_') {
        let number = variable(leaf).filter(|number| is_natural(digits) && number <= variables);
        *variables += u32::from(number == Some(*variables));
        number.is_some()
    } else if is_number(leaf) {
        if is_natural(leaf.strip_prefix('-').unwrap_or(leaf)) { leaf != "-0" } else { is_fraction(leaf) }
    } else if leaf.starts_with('"') {
        is_quoted(leaf, '"')
    } else {
        is_atom(leaf, false)
    }
}

fn is_natural(digits: &str) -> bool {
    digits == "0" || (!digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

fn is_fraction(leaf: &str) -> bool {
    let mut text = String::new();
    leaf.len() <= MAX_RATIONAL
        && match number(leaf) {
            Some(Node::Float(value)) => format_float(value) == leaf,
            Some(Node::Rational(value)) => {
                !value.is_int() && push_rational(&mut text, &value).is_ok() && text == leaf
            }
            _ => false,
        }
}

fn is_atom(leaf: &str, is_functor: bool) -> bool {
    if leaf.starts_with('\'') {
        is_quoted(leaf, '\'') && !is_bare(&unquote(leaf), is_functor)
    } else {
        is_bare(leaf, is_functor)
    }
}

fn is_quoted(leaf: &str, quote: char) -> bool {
    if leaf.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'\\') {
        return leaf.len() >= 2 && leaf.ends_with(quote);
    }
    let mut text = String::with_capacity(leaf.len());
    push_quoted(&mut text, &unquote(leaf), quote);
    text == leaf
}
