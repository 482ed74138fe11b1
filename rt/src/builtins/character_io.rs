//! Reading and writing characters, codes and bytes (ISO 8.12, 8.13), and reading longer texts.

use hornlift_frontend::atom;

use crate::exception::{Exception, Outcome};
use crate::io::options::expect_bound;
use crate::io::Content;
use crate::machine::Machine;
use crate::term::{Term, char_of_code};

builtins! {
    /// Reads the next character, or `end_of_file`.
    iso det "get_char"/1 "?Char" => |m, [c]| in_char(m, None, c, Step::Get);
    /// As get_char/1, from Stream.
    iso det "get_char"/2 "+Stream, ?Char" => |m, [from, c]| in_char(m, Some(from), c, Step::Get);
    /// As get_char/1, but leaves the character to be read.
    iso det "peek_char"/1 "?Char" => |m, [c]| in_char(m, None, c, Step::Peek);
    /// As peek_char/1, from Stream.
    iso det "peek_char"/2 "+Stream, ?Char" => |m, [from, c]| in_char(m, Some(from), c, Step::Peek);
    /// Reads the code of the next character, or -1.
    iso det "get_code"/1 "?Code" => |m, [code]| in_code(m, None, code, Step::Get);
    /// As get_code/1, from Stream.
    iso det "get_code"/2 "+Stream, ?Code" => |m, [from, code]| in_code(m, Some(from), code, Step::Get);
    /// As get_code/1, but leaves the character to be read.
    iso det "peek_code"/1 "?Code" => |m, [code]| in_code(m, None, code, Step::Peek);
    /// As peek_code/1, from Stream.
    iso det "peek_code"/2 "+Stream, ?Code" => |m, [from, code]| in_code(m, Some(from), code, Step::Peek);
    /// Reads the next byte, or -1.
    iso det "get_byte"/1 "?Byte" => |m, [byte]| in_byte(m, None, byte, Step::Get);
    /// As get_byte/1, from Stream.
    iso det "get_byte"/2 "+Stream, ?Byte" => |m, [from, byte]| in_byte(m, Some(from), byte, Step::Get);
    /// As get_byte/1, but leaves the byte to be read.
    iso det "peek_byte"/1 "?Byte" => |m, [byte]| in_byte(m, None, byte, Step::Peek);
    /// As peek_byte/1, from Stream.
    iso det "peek_byte"/2 "+Stream, ?Byte" => |m, [from, byte]| in_byte(m, Some(from), byte, Step::Peek);
    /// Writes a character.
    iso det "put_char"/1 "+Char" => |m, [c]| put_char(m, None, c);
    /// As put_char/1, to Stream.
    iso det "put_char"/2 "+Stream, +Char" => |m, [to, c]| put_char(m, Some(to), c);
    /// Writes the character that has Code.
    iso det "put_code"/1 "+Code" => |m, [code]| put_code(m, None, code);
    /// As put_code/1, to Stream.
    iso det "put_code"/2 "+Stream, +Code" => |m, [to, code]| put_code(m, Some(to), code);
    /// Writes a byte.
    iso det "put_byte"/1 "+Byte" => |m, [byte]| put_byte(m, None, byte);
    /// As put_byte/1, to Stream.
    iso det "put_byte"/2 "+Stream, +Byte" => |m, [to, byte]| put_byte(m, Some(to), byte);
    /// Ends the line.
    iso det "nl"/0 "" => |m, []| put(m, None, "\n");
    /// As nl/0, on Stream.
    iso det "nl"/1 "+Stream" => |m, [to]| put(m, Some(to), "\n");
    /// Reads the next line without its end, as a string; or `end_of_file`.
    extra det "read_line_to_string"/2 "+Stream, ?Line" => |m, args| read_line(m, args, Machine::string);
    /// Reads the next line without its end, as a list of codes; or `end_of_file`.
    extra det "read_line_to_codes"/2 "+Stream, ?Line" => |m, args| read_line(m, args, Machine::codes);
    /// Reads at most Length characters, or all that is left if Length is unbound.
    extra det "read_string"/3 "+Stream, ?Length, -String" => read_counted;
    /// Reads up to one of Separators, whose code is End (-1 at the end), and strips Padding from both sides.
    extra det "read_string"/5 "+Stream, +Separators, +Padding, -End, -String" => read_field;
    /// Reads all that is left, as a list of codes.
    extra det "read_stream_to_codes"/2 "+Stream, ?Codes" => |m, [from, codes]| {
        let text = m.reading(Some(from), Content::Text, |m, input| input.read_until(m, None))?;
        let found = m.codes(&text.unwrap_or_default());
        m.unify(codes, found)
    };
    /// Waits until Stream has something to read, or has ended.
    extra det "fill_buffer"/1 "+Stream" => |m, [from]| {
        m.reading(Some(from), Content::Text, |m, input| input.at_end(m)).map(|_| true)
    };
    /// Reads some of what has arrived, as Codes followed by Tail. At the end, both are [].
    extra det "read_pending_codes"/3 "+Stream, -Codes, ?Tail" => read_pending;
}

/// How many characters `read_pending_codes/3` takes at a time.
const MAX_PENDING: usize = 4096;

#[derive(Clone, Copy)]
pub(super) enum Step {
    Get,
    Peek,
}

#[inline]
pub(super) fn next_char(
    m: &mut Machine,
    stream: Option<Term>,
    step: Step,
) -> Result<Option<char>, Exception> {
    m.reading(stream, Content::Text, |m, input| match step {
        Step::Get => input.get_char(m),
        Step::Peek => input.peek_char(m),
    })
}

fn in_char(m: &mut Machine, stream: Option<Term>, wanted: Term, step: Step) -> Outcome {
    expect_bound(stream)?;
    if !wanted.is_var() && wanted != atom::END_OF_FILE.into() && m.as_char(wanted).is_none() {
        return Err(Exception::type_error("in_character", wanted));
    }
    let found = next_char(m, stream, step)?.map_or(atom::END_OF_FILE, |c| m.runtime.atoms.intern_char(c));
    m.unify(wanted, found.into())
}

pub(super) fn in_code(m: &mut Machine, stream: Option<Term>, wanted: Term, step: Step) -> Outcome {
    expect_bound(stream)?;
    if !wanted.is_var() && wanted != Term::small(-1) && char_of_code(wanted.expect_integer()?).is_none() {
        m.expect_input(stream, Content::Text)?;
        return Err(Exception::representation("in_character_code"));
    }
    let found = next_char(m, stream, step)?.map_or(-1, |c| c as i64);
    m.unify(wanted, Term::small(found))
}

fn in_byte(m: &mut Machine, stream: Option<Term>, wanted: Term, step: Step) -> Outcome {
    expect_bound(stream)?;
    if !wanted.is_var() && !matches!(wanted.as_small(), Some(-1..=255)) {
        return Err(Exception::type_error("in_byte", wanted));
    }
    let found = m.reading(stream, Content::Bytes, |m, input| match step {
        Step::Get => input.get_byte(m),
        Step::Peek => input.peek_byte(m),
    })?;
    m.unify(wanted, Term::small(found.map_or(-1, i64::from)))
}

#[inline]
fn put(m: &mut Machine, stream: Option<Term>, text: &str) -> Outcome {
    let stream = m.expect_output(stream, Content::Text)?;
    m.put_text(&stream, text).map(|()| true)
}

pub(super) fn put_char(m: &mut Machine, stream: Option<Term>, c: Term) -> Outcome {
    expect_bound(stream)?;
    let c = m.as_char(c).ok_or_else(|| c.mismatch("character"))?;
    put(m, stream, c.encode_utf8(&mut [0; 4]))
}

pub(super) fn put_code(m: &mut Machine, stream: Option<Term>, code: Term) -> Outcome {
    expect_bound(stream)?;
    let Some(c) = char_of_code(code.expect_integer()?) else {
        m.expect_output(stream, Content::Text)?;
        return Err(Exception::representation("character_code"));
    };
    put(m, stream, c.encode_utf8(&mut [0; 4]))
}

fn put_byte(m: &mut Machine, stream: Option<Term>, byte: Term) -> Outcome {
    expect_bound(stream)?;
    let value = byte.as_small().and_then(|value| u8::try_from(value).ok());
    let byte = value.ok_or_else(|| byte.mismatch("byte"))?;
    let stream = m.expect_output(stream, Content::Bytes)?;
    m.put_byte(&stream, byte).map(|()| true)
}

fn read_line(m: &mut Machine, [stream, line]: [Term; 2], make: fn(&mut Machine, &str) -> Term) -> Outcome {
    let found = match m.reading(Some(stream), Content::Text, |m, input| input.read_until(m, Some('\n')))? {
        Some(text) => make(m, text.strip_suffix('\r').unwrap_or(&text)),
        None => atom::END_OF_FILE.into(),
    };
    m.unify(line, found)
}

/// Reads at most `limit` characters, up to and with one of `separators`, which is given apart.
fn read_text(m: &mut Machine, stream: Term, limit: usize, separators: &str) -> Result<(String, Option<char>), Exception> {
    m.reading(Some(stream), Content::Text, |m, input| {
        let mut text = String::new();
        for _ in 0..limit {
            match input.peek_char(m)?.map_or(Ok(None), |_| input.get_char(m))? {
                Some(c) if !separators.contains(c) => text.push(c),
                end => return Ok((text, end)),
            }
            m.check_room(text.len() as u64)?;
        }
        Ok((text, None))
    })
}

fn read_counted(m: &mut Machine, [stream, length, string]: [Term; 3]) -> Outcome {
    let limit = if length.is_var() { usize::MAX } else { length.expect_natural()? };
    let (text, _) = read_text(m, stream, limit, "")?;
    let found = m.string(&text);
    Ok((!length.is_var() || m.unify(length, Term::small(text.chars().count() as i64))?) && m.unify(string, found)?)
}

fn read_field(m: &mut Machine, [stream, separators, padding, end, string]: [Term; 5]) -> Outcome {
    let (separators, padding) = (m.expect_text(separators)?, m.expect_text(padding)?);
    // Padding that leads is skipped even if it is also a separator.
    m.reading(Some(stream), Content::Text, |m, input| {
        while input.peek_char(m)?.is_some_and(|c| padding.contains(c)) {
            input.get_char(m)?;
        }
        Ok(())
    })?;
    let (text, separator) = read_text(m, stream, usize::MAX, &separators)?;
    let found = m.string(text.trim_end_matches(|c| padding.contains(c)));
    Ok(m.unify(end, Term::small(separator.map_or(-1, |c| c as i64)))? && m.unify(string, found)?)
}

fn read_pending(m: &mut Machine, [stream, codes, tail]: [Term; 3]) -> Outcome {
    let (found, is_over) = m.reading(Some(stream), Content::Text, |m, input| {
        let mut found = Vec::new();
        while input.has_pending() && found.len() < MAX_PENDING {
            found.extend(input.get_char(m)?.map(|c| Term::small(c as i64)));
        }
        let is_over = found.is_empty() && input.end_state(m)? != "not";
        Ok((found, is_over))
    })?;
    let found = m.list_with_tail(found, tail);
    Ok((!is_over || m.unify(tail, atom::NIL.into())?) && m.unify(codes, found)?)
}
