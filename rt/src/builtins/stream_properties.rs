//! What can be asked about a stream (ISO 7.10.2.13, 8.11.8).

use std::sync::Arc;

use super::streams::{NEWLINES, TYPES, expect_stream_term};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::io::options::{expect_bound, name_of};
use crate::io::{Buffering, EofAction, Mode, Stream, StreamPosition};
use crate::machine::Machine;
use crate::term::{Record, Term};

builtins! {
    /// Stream is open and has Property.
    iso nondet "stream_property"/2 "?Stream, ?Property" => stream_property;
    /// Stream is in line Line, counted from 1.
    extra det "line_count"/2 "+Stream, ?Line" => |m, args| count(m, args, |position| position.line);
    /// Stream is in column Column, counted from 0.
    extra det "line_position"/2 "+Stream, ?Column" => |m, args| count(m, args, |position| position.column);
    /// Count characters have been read from or written to Stream.
    extra det "character_count"/2 "+Stream, ?Count" => |m, args| count(m, args, |position| position.characters);
    /// Count bytes have been read from or written to Stream.
    extra det "byte_count"/2 "+Stream, ?Count" => |m, args| count(m, args, |position| position.bytes);
    /// Value is the char_count, line_count, line_position or byte_count of a stream's Position.
    extra nondet "stream_position_data"/3 "?Field, +Position, ?Value" => position_data;
}

const PROPERTIES: [(&str, usize); 16] = [
    ("file_name", 1),
    ("mode", 1),
    ("input", 0),
    ("output", 0),
    ("alias", 1),
    ("position", 1),
    ("end_of_stream", 1),
    ("eof_action", 1),
    ("reposition", 1),
    ("type", 1),
    ("encoding", 1),
    ("bom", 1),
    ("newline", 1),
    ("buffer", 1),
    ("tty", 1),
    ("file_no", 1),
];

fn stream_property(m: &mut Machine, [name, property]: [Term; 2]) -> Result<Flow, Exception> {
    let streams = match name.is_var() {
        true => m.runtime.streams.all(),
        false => vec![Arc::clone(&*expect_stream_term(m, name)?)],
    };
    let asked = property.functor().map(|(name, arity)| (m.name(name), arity));
    let kinds: Vec<_> =
        PROPERTIES.into_iter().filter(|&kind| property.is_var() || asked == Some(kind)).collect();
    if kinds.is_empty() {
        return Err(Exception::domain("stream_property", property));
    }
    // Only the answers that fit are kept, so that the last of them leaves no choice point.
    let mut answers: Vec<(Arc<Stream>, Record)> = Vec::new();
    for stream in streams {
        for &(kind, arity) in &kinds {
            for value in values(m, &stream, kind)? {
                let found = m.structure(kind, &[value][..arity]);
                if m.tentatively(|m| m.unify_rational(property, found)) {
                    answers.push((stream.clone(), m.record(found)));
                }
            }
        }
    }
    let name = if name.is_var() { name } else { m.variable() };
    m.solutions([name, property], answers, |m, (stream, found), [name, property]| {
        let (stream, found) = (stream.to_term(m), m.instantiate(found.words()));
        Ok(m.unify(name, stream)? && m.unify(property, found)?)
    })
}

/// The values that a property has for a stream: mostly one, but none if it does not apply.
fn values(m: &mut Machine, stream: &Stream, property: &str) -> Result<Vec<Term>, Exception> {
    let boolean = |holds| if holds { "true" } else { "false" };
    let is_text = !stream.is_binary();
    let text = match property {
        "alias" => return Ok(m.runtime.streams.aliases_of(stream).into_iter().map(Term::atom).collect()),
        "position" => return Ok(vec![stream.position().to_term(m)]),
        "file_no" => return Ok(stream.descriptor.iter().map(|&number| Term::small(number.into())).collect()),
        "file_name" => stream.file_name.map(|name| m.name(name)),
        "mode" => Some(name_of(&Mode::NAMES, stream.mode)),
        "input" | "output" => (stream.is_input() == (property == "input")).then_some(property),
        "end_of_stream" => stream.input().map(|mut input| input.end_state(m)).transpose()?,
        "eof_action" => Some(name_of(&EofAction::NAMES, stream.eof_action())),
        "reposition" => Some(boolean(stream.can_reposition)),
        "type" => Some(name_of(&TYPES, stream.is_binary())),
        "encoding" => Some(stream.encoding().name()),
        "bom" => (is_text && stream.file_name.is_some()).then(|| boolean(stream.has_mark())),
        "newline" => is_text.then(|| match stream.uses_crlf() {
            true if stream.is_input() => "detect",
            crlf => name_of(&NEWLINES, crlf),
        }),
        "buffer" => stream.output().map(|output| name_of(&Buffering::NAMES, output.buffering)),
        _ => stream.is_tty().then_some("true"),
    };
    Ok(text.into_iter().map(|text| m.atom(text)).collect())
}

fn count(m: &mut Machine, [stream, count]: [Term; 2], field: fn(StreamPosition) -> u64) -> Outcome {
    let found = field(m.expect_stream(stream)?.position());
    let found = m.integer(found as i64);
    m.unify(count, found)
}

fn position_data(m: &mut Machine, [field, position, value]: [Term; 3]) -> Result<Flow, Exception> {
    expect_bound(Some(position))?;
    let StreamPosition { characters, line, column, bytes } = StreamPosition::from_term(m, position)
        .ok_or_else(|| Exception::domain("stream_position", position))?;
    let fields =
        [("char_count", characters), ("line_count", line), ("line_position", column), ("byte_count", bytes)];
    let fields = fields.into_iter().map(|(name, count)| (m.atom(name), Term::small(count as i64)));
    let fitting: Vec<_> = fields.filter(|&(name, _)| field.is_var() || field == name).collect();
    m.solutions([field, value], fitting, |m, (name, count), [field, value]| {
        Ok(m.unify(field, name)? && m.unify(value, count)?)
    })
}
