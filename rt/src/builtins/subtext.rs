//! The length of a text, and its parts by position (ISO 8.16.1, 8.16.3).
//!
//! Positions count characters, and text is UTF-8. So that a loop over the positions of a long atom
//! is linear, the machine remembers where it last was in a few of them.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use hornlift_frontend::Atom;

use super::text::{Form, Text, atom_text, is_swi};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Term, View};

builtins! {
    /// Length is the number of characters in Atom.
    iso det "atom_length"/2 "+Atom, ?Length" => |m, [atom, length]| text_length(m, atom, atom_text(m, atom)?, length);
    /// Length is the number of characters in Text.
    extra det "string_length"/2 "+Text, ?Length" => |m, [text, length]| {
        text_length(m, text, m.expect_text(text)?, length)
    };
    /// Sub is the part of Atom that has Length characters, with Before ahead of it and After behind.
    iso nondet "sub_atom"/5 "+Atom, ?Before, ?Length, ?After, ?Sub" => |m, args| {
        sub_text(m, args, atom_text, Form::Atom)
    };
    /// As sub_atom/5, for any text, giving a string.
    extra nondet "sub_string"/5 "+Text, ?Before, ?Length, ?After, ?Sub" => |m, args| {
        sub_text(m, args, Machine::expect_text, Form::String)
    };
    /// Code is that of the character of Text at Index, counted from 1.
    extra det "string_code"/3 "+Index, +Text, ?Code" => string_code;
}

/// A text of fewer bytes is measured afresh each time.
const LONG: usize = 64;

/// A place between two characters.
#[derive(Clone, Copy, Default)]
struct Place {
    chars: usize,
    bytes: usize,
}

impl Place {
    /// Walks to the place after `chars` characters, which the text must have.
    fn moved_to(self, text: &str, chars: usize) -> Place {
        let bytes = if chars >= self.chars {
            let ahead = text[self.bytes..].char_indices().nth(chars - self.chars);
            ahead.map_or(text.len(), |(at, _)| self.bytes + at)
        } else {
            text[..self.bytes].char_indices().nth_back(self.chars - chars - 1).map_or(0, |(at, _)| at)
        };
        Place { chars, bytes }
    }
}

/// The length of an atom, and the last place that was looked up in it.
#[derive(Clone, Copy)]
struct Bookmark {
    atom: Atom,
    length: usize,
    place: Place,
}

/// The bookmarks of the long atoms last used, newest first.
#[derive(Default)]
pub(crate) struct Bookmarks([Option<Bookmark>; 4]);

impl Bookmarks {
    fn open(&mut self, atom: Atom, text: &str) -> &mut Bookmark {
        let found = self.0.iter().position(|mark| mark.is_some_and(|mark| mark.atom == atom));
        let last = found.unwrap_or(self.0.len() - 1);
        self.0[..=last].rotate_right(1);
        self.0[0].take_if(|mark| mark.atom != atom);
        self.0[0].get_or_insert_with(|| Bookmark { atom, length: text.chars().count(), place: Place::default() })
    }
}

/// A text whose parts are wanted.
struct Subject {
    text: Text,
    length: usize,
    long_atom: Option<Atom>,
}

impl Subject {
    fn new(m: &mut Machine, term: Term, text: Text) -> Subject {
        let long_atom = term.as_atom().filter(|_| text.len() >= LONG);
        let length = match long_atom {
            Some(atom) => m.bookmarks.open(atom, &text).length,
            None => term.string_length().unwrap_or_else(|| text.chars().count()),
        };
        Subject { text, length, long_atom }
    }

    /// The place after `chars` characters, which must be at most the length.
    fn place(&self, m: &mut Machine, chars: usize) -> Place {
        if self.length == self.text.len() {
            return Place { chars, bytes: chars };
        }
        let end = Place { chars: self.length, bytes: self.text.len() };
        let nearer_end = if chars > self.length / 2 { end } else { Place::default() };
        let Some(atom) = self.long_atom else { return nearer_end.moved_to(&self.text, chars) };
        let mark = &mut m.bookmarks.open(atom, &self.text).place;
        if nearer_end.chars.abs_diff(chars) < mark.chars.abs_diff(chars).min(LONG) {
            return nearer_end.moved_to(&self.text, chars);
        }
        *mark = mark.moved_to(&self.text, chars);
        *mark
    }

    fn part(&self, m: &mut Machine, chars: Range<usize>) -> &str {
        let start = self.place(m, chars.start);
        if self.length == self.text.len() {
            return &self.text[chars];
        }
        &self.text[start.bytes..start.moved_to(&self.text, chars.end).bytes]
    }
}

/// Text that outlives a collection, which may move the string that `term` is.
fn detached(term: Term, text: Text) -> Text {
    if matches!(term.view(), View::String(_)) { Cow::Owned(text.into_owned()) } else { text }
}

/// A count of characters, if it is given. A negative one, where that is no error, matches nothing.
fn count(m: &Machine, term: Term) -> Result<Option<usize>, Exception> {
    const UNMATCHED: usize = usize::MAX / 4;
    if term.is_var() {
        return Ok(None);
    }
    let count = if is_swi(m) { term.expect_integer()? as usize } else { term.expect_natural()? };
    Ok(Some(count.min(UNMATCHED)))
}

fn text_length(m: &mut Machine, term: Term, text: Text, length: Term) -> Outcome {
    count(m, length)?;
    let found = Subject::new(m, term, text).length;
    m.unify(length, Term::small(found as i64))
}

fn string_code(m: &mut Machine, [index, text, code]: [Term; 3]) -> Outcome {
    let (index, subject) = (index.expect_natural()?, Subject::new(m, text, m.expect_text(text)?));
    if !(1..=subject.length).contains(&index) {
        return Ok(false);
    }
    let found = subject.part(m, index - 1..index).chars().next();
    found.map_or(Ok(false), |c| m.unify(code, Term::small(c as i64)))
}

fn unify_counts(m: &mut Machine, terms: [Term; 3], part: &Range<usize>, total: usize) -> bool {
    let counts = [part.start, part.len(), total - part.end];
    terms.into_iter().zip(counts).all(|(term, count)| m.unify_rational(term, Term::small(count as i64)))
}

fn sub_text(
    m: &mut Machine,
    [whole, before, length, after, sub]: [Term; 5],
    text_of: impl Fn(&Machine, Term) -> Result<Text, Exception>,
    form: Form,
) -> Result<Flow, Exception> {
    let text = text_of(m, whole)?;
    let sought = if sub.is_var() { None } else { Some(text_of(m, sub)?) };
    let counts = [before, length, after];
    let (start, size, rest) = (count(m, before)?, count(m, length)?, count(m, after)?);
    let subject = Subject::new(m, whole, text);
    let total = subject.length;
    let sought_size = sought.as_ref().map(|sought| sought.chars().count());
    if sought_size.zip(size).is_some_and(|(a, b)| a != b) {
        return Ok(Flow::Fail);
    }
    let size = size.or(sought_size);
    let Some(spare) = total.checked_sub([start, size, rest].into_iter().flatten().sum()) else {
        return Ok(Flow::Fail);
    };

    let part = match (start, size, rest) {
        (Some(start), Some(size), _) => start..start + size,
        (Some(start), None, Some(_)) => start..start + spare,
        (None, Some(size), Some(_)) => spare..spare + size,
        _ => {
            let subject = Subject { text: detached(whole, subject.text), ..subject };
            if let Some(sought) = sought {
                return each_occurrence(m, counts, subject, detached(sub, sought));
            }
            return each_part(m, [before, length, after, sub], subject, parts(start, size, rest, spare), form);
        }
    };
    if !unify_counts(m, counts, &part, total) {
        return Ok(Flow::Fail);
    }
    let found = subject.part(m, part);
    sought.map_or_else(|| form.unify(m, sub, found), |sought| Ok(sought == found)).map(Flow::from)
}

type Parts = Box<dyn Iterator<Item = Range<usize>>>;

/// The parts that agree with at most one given count, which leaves `spare` characters to share out.
fn parts(start: Option<usize>, size: Option<usize>, rest: Option<usize>, spare: usize) -> Parts {
    match (start, size, rest) {
        (Some(start), _, _) => Box::new((0..=spare).map(move |size| start..start + size)),
        (_, Some(size), _) => Box::new((0..=spare).map(move |start| start..start + size)),
        (_, _, Some(_)) => Box::new((0..=spare).map(move |start| start..spare)),
        _ => Box::new((0..=spare).flat_map(move |start| (start..=spare).map(move |end| start..end))),
    }
}

fn each_part(m: &mut Machine, args: [Term; 4], subject: Subject, parts: Parts, form: Form) -> Result<Flow, Exception> {
    let (subject, mut start) = (Rc::new(subject), Place::default());
    let located = parts.map(move |part| {
        start = start.moved_to(&subject.text, part.start);
        (subject.clone(), start, part)
    });
    m.solutions(args, located, move |m, (subject, start, part), [before, length, after, sub]| {
        if !unify_counts(m, [before, length, after], &part, subject.length) {
            return Ok(false);
        }
        form.unify(m, sub, &subject.text[start.bytes..start.moved_to(&subject.text, part.end).bytes])
    })
}

/// Occurrences may overlap.
fn each_occurrence(m: &mut Machine, counts: [Term; 3], subject: Subject, sought: Text) -> Result<Flow, Exception> {
    let (size, total, mut from) = (sought.chars().count(), subject.length, Some(Place::default()));
    let occurrences = std::iter::from_fn(move || {
        let (start, text) = (from?, &subject.text);
        let bytes = start.bytes + text[start.bytes..].find(&*sought)?;
        let chars = start.chars + text[start.bytes..bytes].chars().count();
        from = (chars < total).then(|| Place { chars, bytes }.moved_to(text, chars + 1));
        Some(chars..chars + size)
    });
    m.solutions(counts, occurrences, move |m, part, counts| Ok(unify_counts(m, counts, &part, total)))
}
