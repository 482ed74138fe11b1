//! Joining and splitting text (ISO 8.16.2).

use std::fmt::Write;
use std::rc::Rc;

use hornlift_frontend::atom;

use super::text::{Form, Text, atom_text, name_text};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Term, View};

builtins! {
    /// Whole is Front followed by Back. Given only Whole, it gives every way to split it.
    iso nondet "atom_concat"/3 "?Front, ?Back, ?Whole" => |m, args| concat(m, args, atom_text, Form::Atom);
    /// As atom_concat/3, for any text, giving strings.
    extra nondet "string_concat"/3 "?Front, ?Back, ?Whole" => |m, args| {
        concat(m, args, Machine::expect_text, Form::String)
    };
    /// As atom_concat/3, giving a string if an argument is one, else a list if one is, else an atom.
    extra nondet "text_concat"/3 "?Front, ?Back, ?Whole" => |m, args| {
        concat(m, args, Machine::expect_text, common_form(args))
    };
    /// Atom is the texts of Parts, one after another.
    extra det "atomic_list_concat"/2 "+Parts, ?Atom" => |m, [parts, whole]| {
        let text = join(m, parts, "")?.ok_or_else(Exception::instantiation)?;
        unify_whole(m, whole, &text)
    };
    /// Atom is the texts of Parts with Separator between them. If a part is unbound, it splits Atom.
    extra det "atomic_list_concat"/3 "?Parts, +Separator, ?Atom" => join_or_split;
    /// Splits Text at each character of Separators, and strips those of Padding from each piece.
    extra det "split_string"/4 "+Text, +Separators, +Padding, -Strings" => split_string;
}

fn common_form(args: [Term; 3]) -> Form {
    if args.iter().any(|arg| matches!(arg.view(), View::String(_))) {
        return Form::String;
    }
    match args.iter().find_map(|arg| arg.matches(atom::DOT)) {
        Some([first, _]) if first.as_atom().is_some() => Form::Chars,
        Some(_) => Form::Codes,
        None => Form::Atom,
    }
}

fn concat(
    m: &mut Machine,
    [front, back, whole]: [Term; 3],
    text_of: impl Fn(&Machine, Term) -> Result<Text, Exception>,
    form: Form,
) -> Result<Flow, Exception> {
    if whole.is_var() && (front.is_var() || back.is_var()) {
        return Err(Exception::instantiation());
    }
    let given = |term: Term| if term.is_var() { Ok(None) } else { text_of(m, term).map(Some) };
    let outcome = match (given(front)?, given(back)?, given(whole)?) {
        (Some(start), Some(end), Some(text)) => Ok(text.strip_prefix(&*start) == Some(&end)),
        (Some(start), Some(end), None) => {
            m.check_room((start.len() + end.len()) as u64)?;
            form.unify(m, whole, &[start, end].concat())
        }
        (Some(start), None, Some(text)) => text.strip_prefix(&*start).map_or(Ok(false), |end| form.unify(m, back, end)),
        (None, Some(end), Some(text)) => text.strip_suffix(&*end).map_or(Ok(false), |start| form.unify(m, front, start)),
        (None, None, Some(text)) => return each_split(m, [front, back], text.into(), form),
        (_, _, None) => Err(Exception::instantiation()),
    };
    outcome.map(Flow::from)
}

fn each_split(m: &mut Machine, halves: [Term; 2], text: Rc<str>, form: Form) -> Result<Flow, Exception> {
    let places: Vec<usize> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
    let splits = places.into_iter().map(move |at| (text.clone(), at));
    m.solutions(halves, splits, move |m, (text, at), [front, back]| {
        Ok(form.unify(m, front, &text[..at])? && form.unify(m, back, &text[at..])?)
    })
}

/// `None` if the list is partial or holds a variable.
fn join(m: &Machine, parts: Term, separator: &str) -> Result<Option<String>, Exception> {
    let (mut items, mut text) = (parts.items(), String::new());
    for (position, part) in items.by_ref().enumerate() {
        if position > 0 {
            text.push_str(separator);
        }
        match part.view() {
            View::Var(_) => return Ok(None),
            View::Int(value) => _ = write!(text, "{value}"),
            _ => text.push_str(&m.atomic_text(part).ok_or_else(|| part.mismatch("atomic"))?),
        }
        m.check_room(text.len() as u64)?;
    }
    match items.rest() {
        Term::NIL => Ok(Some(text)),
        rest if rest.is_var() => Ok(None),
        _ => Err(Exception::type_error("list", parts)),
    }
}

fn unify_whole(m: &mut Machine, whole: Term, text: &str) -> Outcome {
    if whole.is_var() { Form::Atom.unify(m, whole, text) } else { Ok(name_text(m, whole)? == text) }
}

fn join_or_split(m: &mut Machine, [parts, separator, whole]: [Term; 3]) -> Outcome {
    let between = m.expect_text(separator)?;
    if let Some(text) = join(m, parts, &between)? {
        return unify_whole(m, whole, &text);
    }
    let text = name_text(m, whole)?;
    if between.is_empty() {
        return Err(Exception::domain("non_empty_atom", separator));
    }
    let pieces: Vec<Term> = text.split(&*between).map(|piece| Form::Atom.make(m, piece)).collect();
    let pieces = m.list(&pieces);
    m.unify(parts, pieces)
}

fn split_string(m: &mut Machine, [text, separators, padding, strings]: [Term; 4]) -> Outcome {
    let (text, separators, padding) = (m.expect_text(text)?, m.expect_text(separators)?, m.expect_text(padding)?);
    let is_padding = |c: char| padding.contains(c);
    let mut pieces = Vec::new();
    let mut rest = text.trim_matches(is_padding);
    // Padding goes before the next separator is sought, so a run of characters that are both is one separator.
    while let Some((piece, after)) = rest.split_once(|c: char| separators.contains(c)) {
        pieces.push(m.string(piece.trim_end_matches(is_padding)));
        rest = after.trim_start_matches(is_padding);
    }
    pieces.push(m.string(rest));
    let pieces = m.list(&pieces);
    m.unify(strings, pieces)
}
