//! Making canonical text. It depends on no operator table and no version of Unicode.

use std::fmt::Write;

use dashu_ratio::RBig;
use hornlift_frontend::{Atoms, Shape, TermView, atom, format_float, needs_quotes};
use rustc_hash::FxHashMap;

use super::{MAX_DEPTH, MAX_RATIONAL, MAX_TERM_BYTES, too_deep, too_large};
use crate::{Error, ErrorKind, Result};

/// An open bracket.
enum Open<T> {
    Arguments { term: T, next: usize, arity: usize },
    Tail(T),
    ListEnd,
}

pub(super) fn canonical<V: TermView>(view: &mut V, root: V::Term, atoms: &Atoms) -> Result<String> {
    let mut out = String::with_capacity(64);
    let mut numbers = FxHashMap::<String, usize>::default();
    let mut open = Vec::new();
    let mut next = Some(root);
    while let Some(term) = next.take() {
        match view.shape(term) {
            Shape::Var => {
                let mut name = String::new();
                view.variable_name(term, &mut name);
                let count = numbers.len();
                _ = write!(out, "_{}", numbers.entry(name).or_insert(count));
            }
            Shape::Atom(name) => push_atom(&mut out, atoms.text(name), false),
            Shape::Int(value) => _ = write!(out, "{value}"),
            Shape::Big(value) => _ = write!(out, "{value}"),
            Shape::Rational(value) => push_rational(&mut out, &value)?,
            Shape::Float(value) => out.push_str(&format_float(value)),
            Shape::String(text) => push_quoted(&mut out, &text, '"'),
            Shape::Compound(atom::DOT, 2) => {
                out.push('[');
                open.push(Open::Tail(view.arg(term, 1)));
                next = Some(view.arg(term, 0));
            }
            Shape::Compound(name, arity) => {
                push_atom(&mut out, atoms.text(name), true);
                out.push('(');
                open.push(Open::Arguments { term, next: 1, arity });
                next = Some(view.arg(term, 0));
            }
        }
        if open.len() > MAX_DEPTH {
            return Err(too_deep());
        }
        while next.is_none()
            && let Some(innermost) = open.pop()
        {
            next = go_on(view, innermost, &mut open, &mut out);
        }
        if out.len() > MAX_TERM_BYTES {
            return Err(too_large());
        }
    }
    Ok(out)
}

/// Closes a bracket, or gives the next term inside it.
fn go_on<V: TermView>(
    view: &V,
    innermost: Open<V::Term>,
    open: &mut Vec<Open<V::Term>>,
    out: &mut String,
) -> Option<V::Term> {
    let (mark, rest) = match innermost {
        Open::Arguments { next, arity, .. } if next == arity => (')', None),
        Open::Arguments { term, next, arity } => {
            (',', Some((Open::Arguments { term, next: next + 1, arity }, view.arg(term, next))))
        }
        Open::ListEnd => (']', None),
        Open::Tail(tail) => match view.shape(tail) {
            Shape::Atom(atom::NIL) => (']', None),
            Shape::Compound(atom::DOT, 2) => (',', Some((Open::Tail(view.arg(tail, 1)), view.arg(tail, 0)))),
            _ => ('|', Some((Open::ListEnd, tail))),
        },
    };
    out.push(mark);
    let (still_open, next) = rest?;
    open.push(still_open);
    Some(next)
}

pub(super) fn push_rational(out: &mut String, value: &RBig) -> Result<()> {
    let start = out.len();
    _ = write!(out, "{}r{}", value.numerator(), value.denominator());
    if out.len() - start > MAX_RATIONAL {
        let message = format!("a rational number in the term has more than {MAX_RATIONAL} digits");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}

pub(super) fn is_bare(name: &str, is_functor: bool) -> bool {
    if let [b'a'..=b'z', rest @ ..] = name.as_bytes() {
        return rest.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    }
    name.is_ascii() && !needs_quotes(name) && !(is_functor && matches!(name, "[]" | "{}"))
}

fn push_atom(out: &mut String, name: &str, is_functor: bool) {
    if is_bare(name, is_functor) { out.push_str(name) } else { push_quoted(out, name, '\'') }
}

pub(super) fn push_quoted(out: &mut String, text: &str, quote: char) {
    out.push(quote);
    for c in text.chars() {
        match c {
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            _ if c.is_control() => _ = write!(out, "\\x{:02X}\\", u32::from(c)),
            _ => out.push(c),
        }
    }
    out.push(quote);
}
