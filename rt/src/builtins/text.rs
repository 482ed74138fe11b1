//! Conversions between atoms, strings, numbers and lists of characters (ISO 8.16).
//!
//! The predicates of ISO take only the types that it names, and strings, unless the dialect is
//! SWI-Prolog's. All the others take any kind of text.

use std::borrow::Cow;

use hornlift_frontend::{Dialect, Node, SyntaxError, atom, parse_number};

use crate::exception::{Exception, Outcome};
use crate::io::{Content, Encoding};
use crate::machine::Machine;
use crate::term::{char_of_code, Term, View, tag};

builtins! {
    /// Chars is the list of the characters of Atom.
    iso det "atom_chars"/2 "?Atom, ?Chars" => |m, args| atom_list(m, args, Form::Chars);
    /// Codes is the list of the character codes of Atom.
    iso det "atom_codes"/2 "?Atom, ?Codes" => |m, args| atom_list(m, args, Form::Codes);
    /// Code is the Unicode code point of Char.
    iso det "char_code"/2 "?Char, ?Code" => char_code;
    /// Chars is a list of characters that reads as Number.
    iso det "number_chars"/2 "?Number, ?Chars" => |m, args| number_list(m, args, Form::Chars);
    /// Codes is a list of character codes that reads as Number.
    iso det "number_codes"/2 "?Number, ?Codes" => |m, args| number_list(m, args, Form::Codes);
    /// Atom reads as Number. Fails if it is no number.
    extra det "atom_number"/2 "?Atom, ?Number" => atom_number;
    /// Atom reads as Number. Raises a syntax error if it is no number.
    extra det "number_atom"/2 "?Number, ?Atom" => number_atom;
    /// String reads as Number, white space aside. Fails if it is no number.
    extra det "number_string"/2 "?Number, ?String" => number_string;
    /// Codes is the text of Atomic, which is a number if it reads as one and otherwise an atom.
    extra det "name"/2 "?Atomic, ?Codes" => name;
    /// Atom and String have the same text.
    extra det "atom_string"/2 "?Atom, ?String" => atom_string;
    /// String and Atom have the same text.
    extra det "string_to_atom"/2 "?String, ?Atom" => |m, [string, atom]| match string.is_var() {
        true => convert(m, name_text(m, atom)?, string, Form::String),
        false => convert(m, m.expect_text(string)?, atom, Form::Atom),
    };
    /// Chars is the list of the characters of String.
    extra det "string_chars"/2 "?String, ?Chars" => |m, args| string_list(m, args, Form::Chars);
    /// Codes is the list of the character codes of String.
    extra det "string_codes"/2 "?String, ?Codes" => |m, args| string_list(m, args, Form::Codes);
    /// String has the text of an atom, a number, a string or a list of characters or codes.
    extra det "text_to_string"/2 "+Text, -String" => |m, [text, string]| {
        convert(m, m.expect_text(text)?, string, Form::String)
    };
    /// Upper is the atom of Text in capitals.
    extra det "upcase_atom"/2 "+Text, ?Upper" => |m, [text, upper]| {
        convert(m, name_text(m, text)?.chars().map(to_upper).collect(), upper, Form::Atom)
    };
    /// Lower is the atom of Text in small letters.
    extra det "downcase_atom"/2 "+Text, ?Lower" => |m, [text, lower]| {
        convert(m, name_text(m, text)?.chars().map(to_lower).collect(), lower, Form::Atom)
    };
    /// Upper is the string of Text in capitals.
    extra det "string_upper"/2 "+Text, ?Upper" => |m, [text, upper]| {
        convert(m, m.expect_text(text)?.chars().map(to_upper).collect(), upper, Form::String)
    };
    /// Lower is the string of Text in small letters.
    extra det "string_lower"/2 "+Text, ?Lower" => |m, [text, lower]| {
        convert(m, m.expect_text(text)?.chars().map(to_lower).collect(), lower, Form::String)
    };
    /// Bytes is the text of String in Encoding, which is one that open/4 takes.
    extra det "string_bytes"/3 "?String, ?Bytes, +Encoding" => string_bytes;
    /// Gives Text, trimmed and with single spaces, to a stream or as atom(A), string(S), codes(Cs) or chars(Cs).
    extra det "normalize_space"/2 "+Sink, +Text" => normalize_space;
}

pub(super) type Text = Cow<'static, str>;

/// The ways in which a term holds text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Atom,
    String,
    Chars,
    Codes,
}

impl Form {
    pub(super) fn make(self, m: &mut Machine, text: &str) -> Term {
        match (self, text.as_bytes()) {
            (Form::Atom, &[byte]) => m.runtime.atoms.intern_char(byte.into()).into(),
            (Form::Atom, _) => m.atom(text),
            (Form::String, _) => m.string(text),
            (Form::Chars, _) => m.chars(text),
            (Form::Codes, _) => m.codes(text),
        }
    }

    pub(super) fn unify(self, m: &mut Machine, term: Term, text: &str) -> Outcome {
        let made = self.make(m, text);
        m.unify(term, made)
    }
}

pub(super) fn is_swi(m: &Machine) -> bool {
    m.flags.dialect == Dialect::Swi
}

/// Any text, in a place meant for an atom: `[]` is its name, not the empty list.
pub(super) fn name_text(m: &Machine, term: Term) -> Result<Text, Exception> {
    m.atomic_text(term).map_or_else(|| m.expect_text(term), Ok)
}

/// The text of an argument that ISO wants to be an atom.
#[inline]
pub(super) fn atom_text(m: &Machine, term: Term) -> Result<Text, Exception> {
    match term.view() {
        View::Atom(name) => Ok(m.name(name).into()),
        View::String(text) => Ok(text.into()),
        _ if is_swi(m) => name_text(m, term),
        _ => Err(term.mismatch("atom")),
    }
}

pub(super) fn expect_code(m: &Machine, term: Term) -> Result<char, Exception> {
    char_of_code(term.expect_integer()?).ok_or_else(|| match m.flags.is_lax() {
        true => Exception::type_error("character_code", term),
        false => Exception::representation("character_code"),
    })
}

/// The capital of a letter that has a single one; any other character as it is.
pub(super) fn to_upper(c: char) -> char {
    let mut upper = c.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(c) } else { c }
}

pub(super) fn to_lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

/// Gives `text` in the wanted form, or compares it with an atomic `target` of any type.
fn convert(m: &mut Machine, text: Text, target: Term, form: Form) -> Outcome {
    match m.atomic_text(target) {
        Some(given) if !target.is_nil() => Ok(given == text),
        _ => form.unify(m, target, &text),
    }
}

/// The text of a list of characters or of codes; `None` if it is partial or holds a variable.
fn list_text(m: &Machine, list: Term, form: Form) -> Result<Option<Text>, Exception> {
    match list.view() {
        View::String(text) => return Ok(Some(text.into())),
        View::Atom(name) if name != atom::NIL && is_swi(m) => return Ok(Some(m.name(name).into())),
        _ => list.expect_partial_list()?,
    }
    let (mut items, mut text, mut complete) = (list.items(), String::new(), true);
    for item in items.by_ref().map(Term::deref) {
        let as_code = if is_swi(m) { item.tag() == tag::INT } else { form == Form::Codes };
        if item.is_var() {
            complete = false;
        } else if as_code {
            text.push(expect_code(m, item)?);
        } else {
            text.push(m.as_char(item).ok_or_else(|| item.mismatch("character"))?);
        }
    }
    Ok((complete && items.rest() == Term::NIL).then_some(text.into()))
}

fn atom_list(m: &mut Machine, [atom, list]: [Term; 2], form: Form) -> Outcome {
    if atom.is_var() {
        let text = list_text(m, list, form)?.ok_or_else(Exception::instantiation)?;
        return Form::Atom.unify(m, atom, &text);
    }
    let text = atom_text(m, atom)?;
    match list_text(m, list, form)? {
        Some(given) => Ok(given == text),
        None => form.unify(m, list, &text),
    }
}

fn string_list(m: &mut Machine, [string, list]: [Term; 2], form: Form) -> Outcome {
    if string.is_var() {
        return Form::String.unify(m, string, &m.expect_text(list)?);
    }
    form.unify(m, list, &m.expect_text(string)?)
}

fn atom_string(m: &mut Machine, [atom, string]: [Term; 2]) -> Outcome {
    if atom.is_var() {
        return Form::Atom.unify(m, atom, &m.expect_text(string)?);
    }
    convert(m, name_text(m, atom)?, string, Form::String)
}

fn char_code(m: &mut Machine, [character, code]: [Term; 2]) -> Outcome {
    if character.is_var() {
        return m.unify(character, m.runtime.atoms.intern_char(expect_code(m, code)?).into());
    }
    let c = m.as_char(character).ok_or_else(|| character.mismatch("character"))?;
    if code.is_var() { m.unify(code, Term::small(c as i64)) } else { Ok(expect_code(m, code)? == c) }
}

fn read_number(m: &mut Machine, text: &str) -> Result<Term, SyntaxError> {
    Ok(match parse_number(text)? {
        Node::Int(value) => m.integer(value),
        Node::Big(value) => m.big_integer(&value),
        Node::Rational(value) => m.rational(&value),
        Node::Float(value) => m.float(value),
        _ => unreachable!("parse_number gives only numbers"),
    })
}

/// As [`read_number`], with no layout before the number.
fn exactly_number(m: &mut Machine, text: &str) -> Option<Term> {
    text.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '+').then(|| read_number(m, text).ok())?
}

fn number_text(number: Term) -> Result<String, Exception> {
    number.number().map(|value| value.to_string()).ok_or_else(|| number.mismatch("number"))
}

fn check_number(number: Term) -> Result<(), Exception> {
    if number.is_var() || number.is_number() { Ok(()) } else { Err(number.mismatch("number")) }
}

fn unify_parsed(m: &mut Machine, number: Term, text: &str) -> Outcome {
    let value = read_number(m, text)
        .map_err(|error| Exception::error("syntax_error", &[error.kind], None).with_detail(&error.message))?;
    m.unify(number, value)
}

fn number_list(m: &mut Machine, [number, list]: [Term; 2], form: Form) -> Outcome {
    check_number(number)?;
    let is_lax = m.flags.is_lax();
    if is_lax && list.as_atom().is_some() && !list.is_nil() {
        return Err(Exception::type_error("list", list));
    }
    if is_lax && number.is_var() && list.items().next().is_some_and(|first| first.deref().is_var()) {
        return Err(Exception::instantiation());
    }
    match list_text(m, list, form)? {
        Some(text) if is_lax && text.trim_start().starts_with(['%', '/']) => {
            Err(Exception::error("syntax_error", &["illegal_number"], None).with_detail("expected a number"))
        }
        Some(text) => unify_parsed(m, number, &text),
        None => form.unify(m, list, &number_text(number)?),
    }
}

fn atom_number(m: &mut Machine, [atom, number]: [Term; 2]) -> Outcome {
    if atom.is_var() {
        return Form::Atom.unify(m, atom, &number_text(number)?);
    }
    exactly_number(m, &name_text(m, atom)?).map_or(Ok(false), |value| m.unify(number, value))
}

fn number_atom(m: &mut Machine, [number, atom]: [Term; 2]) -> Outcome {
    check_number(number)?;
    if atom.is_var() {
        return Form::Atom.unify(m, atom, &number_text(number)?);
    }
    unify_parsed(m, number, &name_text(m, atom)?)
}

fn number_string(m: &mut Machine, [number, string]: [Term; 2]) -> Outcome {
    if string.is_var() {
        return Form::String.unify(m, string, &number_text(number)?);
    }
    exactly_number(m, m.expect_text(string)?.trim()).map_or(Ok(false), |value| m.unify(number, value))
}

fn name(m: &mut Machine, [atomic, codes]: [Term; 2]) -> Outcome {
    if !atomic.is_var() {
        let text = m.atomic_text(atomic).ok_or_else(|| atomic.mismatch("atomic"))?;
        return convert(m, text, codes, Form::Codes);
    }
    let text = m.expect_text(codes)?;
    let value = exactly_number(m, &text).unwrap_or_else(|| m.atom(&text));
    m.unify(atomic, value)
}

fn normalize_space(m: &mut Machine, [sink, text]: [Term; 2]) -> Outcome {
    let text = m.expect_text(text)?.split_whitespace().collect::<Vec<_>>().join(" ");
    if m.expect_stream(sink).is_ok() {
        let stream = m.expect_output(Some(sink), Content::Text)?;
        return m.put_text(&stream, &text).map(|()| true);
    }
    let unknown = || if sink.is_var() { Exception::instantiation() } else { Exception::domain("output_sink", sink) };
    let parts = sink.as_compound().ok_or_else(unknown)?;
    let form = match (m.name(parts.name), parts.arity) {
        ("atom", 1) => Form::Atom,
        ("string", 1) => Form::String,
        ("chars", 1) => Form::Chars,
        ("codes", 1) => Form::Codes,
        _ => return Err(unknown()),
    };
    form.unify(m, parts.arg(0), &text)
}

fn string_bytes(m: &mut Machine, [string, bytes, name]: [Term; 3]) -> Outcome {
    let encoding = Encoding::from_name(m.name(name.expect_atom()?)).ok_or_else(|| Exception::domain("encoding", name))?;
    if string.is_var() {
        let byte = |item: Term| item.as_small().and_then(|value| u8::try_from(value).ok()).ok_or_else(|| item.mismatch("byte"));
        let bytes = bytes.expect_list()?.into_iter().map(byte).collect::<Result<Vec<u8>, Exception>>()?;
        return Form::String.unify(m, string, &encoding.decode_all(&bytes)?);
    }
    let encoded = encoding.encode_all(&m.expect_text(string)?)?;
    let found = m.list_with_tail(encoded.into_iter().map(|byte| Term::small(byte.into())), Term::NIL);
    m.unify(bytes, found)
}
