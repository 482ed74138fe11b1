//! Opening, closing, choosing and changing streams (ISO 8.11).

use crate::exception::{Exception, Outcome};
use crate::io::options::{Refusal, Value, expect_bound, expect_bound_list};
use crate::io::{
    Buffering, Content, Encoding, EofAction, Mode, OpenOptions, StreamPosition, StreamRef, stream_number,
};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Opens File to `read`, `write`, `append` or `update`.
    iso det "open"/3 "+File, +Mode, -Stream" => |m, [file, mode, stream]| open(m, [file, mode, stream, Term::NIL]);
    /// As open/3, with Options such as type(binary), alias(Name) and encoding(Name).
    iso det "open"/4 "+File, +Mode, -Stream, +Options" => open;
    /// Opens a stream that reads Text.
    extra det "open_string"/2 "+Text, -Stream" => open_string;
    /// Flushes and closes Stream. A standard stream stays open.
    iso det "close"/1 "+Stream" => |m, [stream]| close(m, [stream, Term::NIL]);
    /// As close/1; with force(true), closes Stream even if it cannot be flushed.
    iso det "close"/2 "+Stream, +Options" => close;
    /// Stream is the current input.
    iso det "current_input"/1 "?Stream" => |m, [stream]| is_current(m, stream, Machine::current_input);
    /// Stream is the current output.
    iso det "current_output"/1 "?Stream" => |m, [stream]| is_current(m, stream, Machine::current_output);
    /// Makes Stream the current input.
    iso det "set_input"/1 "+Stream" => |m, [stream]| {
        m.expect_input(Some(stream), Content::Either).map(|stream| m.make_current(stream)).map(|()| true)
    };
    /// Makes Stream the current output.
    iso det "set_output"/1 "+Stream" => |m, [stream]| {
        m.expect_output(Some(stream), Content::Either).map(|stream| m.make_current(stream)).map(|()| true)
    };
    /// Writes out what the current output holds.
    iso det "flush_output"/0 "" => |m, []| m.current_output().flush().map(|()| true);
    /// Writes out what Stream holds.
    iso det "flush_output"/1 "+Stream" => |m, [to]| m.expect_output(Some(to), Content::Either)?.flush().map(|()| true);
    /// The current input has nothing left.
    iso det "at_end_of_stream"/0 "" => |m, []| at_end(m, None);
    /// Stream has nothing left.
    iso det "at_end_of_stream"/1 "+Stream" => |m, [stream]| at_end(m, Some(stream));
    /// Moves Stream to a Position that stream_property/2 gave.
    iso det "set_stream_position"/2 "+Stream, +Position" => set_stream_position;
    /// Changes the alias, encoding, type, eof_action, buffer, newline or line_position of Stream; in the SWI dialect also tty.
    extra det "set_stream"/2 "+Stream, +Property" => set_stream;
    /// Term is an open stream or an alias.
    extra det "is_stream"/1 "@Term" => |m, [term]| Ok(m.expect_stream(term).is_ok());
    /// Old is the prompt for reading from a terminal, and New becomes it.
    extra det "prompt"/2 "?Old, +New" => prompt;
}

pub(super) const TYPES: [(&str, bool); 2] = [("text", false), ("binary", true)];
pub(super) const NEWLINES: [(&str, bool); 3] = [("posix", false), ("dos", true), ("detect", true)];

fn open(m: &mut Machine, [source, mode, stream, list]: [Term; 4]) -> Outcome {
    expect_bound(Some(source))?;
    expect_bound(Some(mode))?;
    expect_bound_list(list)?;
    mode.expect_atom()?;
    list.expect_partial_list()?;
    stream.expect_unbound()?;
    m.expect_source_sink(source)?;
    let mode = Value::new(m, mode).one_of(&Mode::NAMES).map_err(|_| Exception::domain("io_mode", mode))?;
    let mut options = OpenOptions::default();
    m.each_option(list, "stream_option", |name, value| {
        match name {
            "type" => options.binary = value.one_of(&TYPES)?,
            "alias" => options.aliases.push(value.to(Term::as_atom)?),
            "eof_action" => options.eof_action = Some(value.one_of(&EofAction::NAMES)?),
            "reposition" => options.reposition = Some(value.boolean()?),
            "encoding" => options.encoding = Some(value.named(Encoding::from_name)?),
            "bom" => options.mark = Some(value.boolean()?),
            "newline" => options.crlf = Some(value.one_of(&NEWLINES)?),
            "buffer" => options.buffering = Some(value.one_of(&Buffering::NAMES)?),
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    })?;
    let opened = m.open_file(source, mode, &options)?.to_term(m);
    m.unify(stream, opened)
}

fn open_string(m: &mut Machine, [text, stream]: [Term; 2]) -> Outcome {
    let text = m.expect_text(text)?.into_owned();
    stream.expect_unbound()?;
    let opened = m.open_text(text).to_term(m);
    m.unify(stream, opened)
}

fn close(m: &mut Machine, [stream, options]: [Term; 2]) -> Outcome {
    expect_bound(Some(stream))?;
    let mut force = false;
    m.each_option(options, "close_option", |name, value| match name {
        "force" => value.boolean().map(|wanted| force = wanted),
        _ => Err(Refusal::Unknown),
    })?;
    let stream = m.expect_stream(stream)?;
    stream.flush().or_else(|error| if force { Ok(()) } else { Err(error) })?;
    m.runtime.streams.close(&stream);
    m.note_closed(stream.number).map(|()| true)
}

/// The open stream of an argument for which ISO allows no alias. One is taken unless `iso` is set.
pub(super) fn expect_stream_term(m: &mut Machine, term: Term) -> Result<StreamRef, Exception> {
    if m.flags.is_lax() {
        return m.expect_stream(term);
    }
    let allowed = stream_number(term).is_some() || !m.flags.iso;
    m.expect_stream(term).ok().filter(|_| allowed).ok_or_else(|| Exception::domain("stream", term))
}

fn is_current(m: &mut Machine, term: Term, current: fn(&mut Machine) -> StreamRef) -> Outcome {
    let stream = current(m);
    if !term.is_var() {
        return Ok(expect_stream_term(m, term)?.number == stream.number);
    }
    let found = stream.to_term(m);
    m.unify(term, found)
}

fn at_end(m: &mut Machine, stream: Option<Term>) -> Outcome {
    m.expect_input(stream, Content::Either)?.input().map_or(Ok(false), |mut input| input.at_end(m))
}

fn set_stream_position(m: &mut Machine, [name, position]: [Term; 2]) -> Outcome {
    expect_bound(Some(position))?;
    let stream = m.expect_stream(name)?;
    let to = StreamPosition::from_term(m, position)
        .ok_or_else(|| Exception::domain("stream_position", position))?;
    if !stream.can_reposition {
        return Err(Exception::permission("reposition", "stream", name));
    }
    stream.seek(to).map(|()| true)
}

fn set_stream(m: &mut Machine, [name, property]: [Term; 2]) -> Outcome {
    let stream = m.expect_stream(name)?;
    if let Some([alias]) = property.matches(m.intern("alias")) {
        match alias.as_atom().map(|alias| m.name(alias)) {
            Some("user_input") => _ = m.expect_input(Some(name), Content::Either)?,
            Some("user_output" | "user_error") => _ = m.expect_output(Some(name), Content::Either)?,
            _ => {}
        }
    }
    m.one_option(property, "stream_property", |name, value| {
        match name {
            "alias" => m.runtime.streams.set_alias(value.to(Term::as_atom)?, &stream),
            "encoding" => stream.set_encoding(value.named(Encoding::from_name)?),
            "type" => stream.set_binary(value.one_of(&TYPES)?),
            "eof_action" => stream.set_eof_action(value.one_of(&EofAction::NAMES)?),
            "newline" => stream.set_crlf(value.one_of(&NEWLINES)?),
            "buffer" => {
                let buffering = value.one_of(&Buffering::NAMES)?;
                if let Some(mut output) = stream.output() {
                    output.buffering = buffering;
                }
            }
            "tty" if m.flags.is_lax() => stream.set_tty(value.boolean()?),
            "line_position" => {
                value.natural().map(|column| stream.recount(|position| position.column = column))?
            }
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    })?;
    Ok(true)
}

fn prompt(m: &mut Machine, [old, new]: [Term; 2]) -> Outcome {
    if !m.unify(old, m.atom(m.io.prompt))? {
        return Ok(false);
    }
    m.io.prompt = m.name(new.expect_atom()?);
    Ok(true)
}
