//! The input and output of DEC-10 Prolog, which names files instead of streams.

use hornlift_frontend::atom;

use super::character_io::{Step, in_code, next_char, put_char, put_code};
use crate::arithmetic::evaluate;
use crate::exception::{Exception, Outcome};
use crate::io::{Content, Mode, OpenOptions, Standard, StreamRef, stream_number};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Makes a file or a stream the current input, opening the file unless see/1 already has.
    extra det "see"/1 "+Source" => |m, [source]| switch(m, source, Mode::Read);
    /// Makes a file or a stream the current output, opening the file unless tell/1 already has.
    extra det "tell"/1 "+Sink" => |m, [sink]| switch(m, sink, Mode::Write);
    /// As tell/1, but writes at the end of the file.
    extra det "append"/1 "+Sink" => |m, [sink]| switch(m, sink, Mode::Append);
    /// Source is the current input: `user` or a stream.
    extra det "seeing"/1 "?Source" => |m, [source]| name_current(m, Standard::Input, source);
    /// Sink is the current output: `user` or a stream.
    extra det "telling"/1 "?Sink" => |m, [sink]| name_current(m, Standard::Output, sink);
    /// Closes the current input, and goes back to `user_input`.
    extra det "seen"/0 "" => |m, []| close_current(m, Standard::Input);
    /// Closes the current output, and goes back to `user_output`.
    extra det "told"/0 "" => |m, []| close_current(m, Standard::Output);
    /// The same as get_code/1.
    extra det "get0"/1 "?Code" => |m, [code]| in_code(m, None, code, Step::Get);
    /// The same as get_code/2.
    extra det "get0"/2 "+Stream, ?Code" => |m, [from, code]| in_code(m, Some(from), code, Step::Get);
    /// Reads the code of the next character that is not blank, or -1.
    extra det "get"/1 "?Code" => |m, [code]| get(m, None, code);
    /// As get/1, from Stream.
    extra det "get"/2 "+Stream, ?Code" => |m, [from, code]| get(m, Some(from), code);
    /// Reads up to and including the next Char, which may be a code.
    extra det "skip"/1 "+Char" => |m, [c]| skip(m, None, c);
    /// As skip/1, from Stream.
    extra det "skip"/2 "+Stream, +Char" => |m, [from, c]| skip(m, Some(from), c);
    /// Writes a character, given as itself or as an expression for its code.
    extra det "put"/1 "+Char" => |m, [c]| put(m, None, c);
    /// As put/1, to Stream.
    extra det "put"/2 "+Stream, +Char" => |m, [to, c]| put(m, Some(to), c);
    /// Writes as many spaces as the expression Count says.
    extra det "tab"/1 "+Count" => |m, [count]| tab(m, None, count);
    /// As tab/1, to Stream.
    extra det "tab"/2 "+Stream, +Count" => |m, [to, count]| tab(m, Some(to), count);
    /// Flushes `user_output`.
    extra det "ttyflush"/0 "" => |m, []| m.runtime.streams.user(Standard::Output).flush().map(|()| true);
}

fn switch(m: &mut Machine, name: Term, mode: Mode) -> Outcome {
    let is_alias = |alias| alias == atom::USER || m.runtime.streams.by_alias(alias).is_some();
    let stream = match (stream_number(name).is_some() || name.as_atom().is_some_and(is_alias), mode) {
        (true, Mode::Read) => m.expect_input(Some(name), Content::Either)?,
        (true, _) => m.expect_output(Some(name), Content::Either)?,
        (false, _) => named_file(m, name, mode)?,
    };
    m.make_current(stream);
    Ok(true)
}

fn named_file(m: &mut Machine, source: Term, mode: Mode) -> Result<StreamRef, Exception> {
    let name = m.expect_source_sink(source)?;
    m.io.named_files.retain(|(_, stream)| !stream.is_closed());
    let mut files = m.io.named_files.iter();
    if let Some((_, open)) =
        files.find(|(known, open)| *known == name && open.is_input() == (mode == Mode::Read))
    {
        return Ok(open.clone());
    }
    let stream = m.open_file(source, mode, &OpenOptions::default())?;
    m.io.named_files.push((name, stream.clone()));
    Ok(stream)
}

fn current(m: &mut Machine, direction: Standard) -> StreamRef {
    if direction == Standard::Input { m.current_input() } else { m.current_output() }
}

fn name_current(m: &mut Machine, direction: Standard, name: Term) -> Outcome {
    let stream = current(m, direction);
    if m.io.named_files.iter().any(|(file, open)| name == (*file).into() && open.number == stream.number) {
        return Ok(true);
    }
    let is_user = stream.number == m.runtime.streams.user(direction).number;
    let found = if is_user { atom::USER.into() } else { stream.to_term(m) };
    m.unify(name, found)
}

fn close_current(m: &mut Machine, direction: Standard) -> Outcome {
    let stream = current(m, direction);
    let flushed = stream.flush();
    m.runtime.streams.close(&stream);
    m.make_current(m.runtime.streams.user(direction).into());
    flushed.map(|()| true)
}

fn get(m: &mut Machine, stream: Option<Term>, code: Term) -> Outcome {
    loop {
        let found = next_char(m, stream, Step::Get)?;
        if found.is_none_or(|c| c > ' ' && !c.is_whitespace()) {
            return m.unify(code, Term::small(found.map_or(-1, |c| c as i64)));
        }
    }
}

fn skip(m: &mut Machine, stream: Option<Term>, wanted: Term) -> Outcome {
    let code = match m.as_char(wanted) {
        Some(c) => c as i64,
        None => value(m, wanted)?.expect_integer()?,
    };
    while next_char(m, stream, Step::Get)?.is_some_and(|c| c as i64 != code) {}
    Ok(true)
}

fn put(m: &mut Machine, stream: Option<Term>, c: Term) -> Outcome {
    if m.as_char(c).is_some() {
        return put_char(m, stream, c);
    }
    let code = value(m, c)?;
    put_code(m, stream, code)
}

fn tab(m: &mut Machine, stream: Option<Term>, count: Term) -> Outcome {
    const SPACES: &str = "                                                                ";
    let stream = m.expect_output(stream, Content::Text)?;
    let count = value(m, count)?.expect_integer()?.max(0) as usize;
    m.check_room(count as u64)?;
    for written in (0..count).step_by(SPACES.len()) {
        m.put_text(&stream, &SPACES[..SPACES.len().min(count - written)])?;
    }
    Ok(true)
}

fn value(m: &mut Machine, expression: Term) -> Result<Term, Exception> {
    evaluate(m, expression).map(|number| m.number(&number))
}
