//! How far a stream has come, and the term that stands for that.

use crate::machine::Machine;
use crate::term::Term;

const FUNCTOR: &str = "$stream_position";

#[derive(Clone, Copy, Debug)]
pub struct StreamPosition {
    pub characters: u64,
    /// Counted from 1.
    pub line: u64,
    /// Counted from 0.
    pub column: u64,
    pub bytes: u64,
}

impl StreamPosition {
    pub const START: StreamPosition = StreamPosition { characters: 0, line: 1, column: 0, bytes: 0 };

    /// Moves past text that has been written, leaving `bytes` to the caller.
    #[inline]
    pub(super) fn pass(&mut self, text: &str) {
        for byte in text.bytes().filter(|&byte| starts_character(byte)) {
            self.characters += 1;
            self.line += u64::from(byte == b'\n');
            self.column = next_column(self.column, byte);
        }
    }

    pub fn to_term(self, m: &mut Machine) -> Term {
        let fields = [self.characters, self.line, self.column, self.bytes].map(|n| m.integer(n as i64));
        m.structure(FUNCTOR, &fields)
    }

    pub fn from_term(m: &Machine, term: Term) -> Option<StreamPosition> {
        let fields = term.matches::<4>(m.intern(FUNCTOR))?.map(|field| u64::try_from(field.as_small()?).ok());
        let [characters, line, column, bytes] = fields;
        Some(StreamPosition { characters: characters?, line: line?, column: column?, bytes: bytes? })
    }
}

/// The column in which a terminal's cursor stands after `text`.
pub(super) fn column_after(column: u64, text: &str) -> u64 {
    text.bytes().filter(|&byte| starts_character(byte)).fold(column, next_column)
}

#[inline]
fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

#[inline]
fn next_column(column: u64, byte: u8) -> u64 {
    match byte {
        b' '.. => column + 1,
        b'\n' | b'\r' => 0,
        b'\t' => (column | 7) + 1,
        b'\x08' => column.saturating_sub(1),
        _ => column + 1,
    }
}
