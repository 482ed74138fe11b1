//! The encodings of text streams, one character at a time.

use hornlift_frontend::decode;

use crate::exception::Exception;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    /// UTF-8 that nobody asked for by name, in which a stray byte is taken as Windows-1252.
    Utf8OrLegacy,
    Ascii,
    Octet,
    Latin1,
    Windows1252,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

use Encoding::{Ascii, Latin1, Octet, Utf8, Utf8OrLegacy, Utf16Be, Utf16Le, Utf32Be, Utf32Le, Windows1252};

/// The first name of an encoding is the one that `stream_property/2` gives.
const NAMES: &[(&str, Encoding)] = &[
    ("utf8", Utf8),
    ("ascii", Ascii),
    ("octet", Octet),
    ("iso_latin_1", Latin1),
    ("windows_1252", Windows1252),
    ("utf16le", Utf16Le),
    ("utf16be", Utf16Be),
    ("utf32le", Utf32Le),
    ("utf32be", Utf32Be),
    ("text", Utf8OrLegacy),
    ("unicode_le", Utf16Le),
    ("unicode_be", Utf16Be),
    ("wchar_t", if cfg!(target_endian = "little") { Utf32Le } else { Utf32Be }),
    ("UTF-8", Utf8),
    ("ISO-8859-1", Latin1),
];

/// What the next bytes of a stream hold.
pub(super) enum Decoded {
    /// A character, and its length in bytes.
    Char(char, usize),
    /// This many bytes that are no character.
    Malformed(usize),
    /// Too few bytes to tell.
    Incomplete,
}

impl Encoding {
    pub fn from_name(name: &str) -> Option<Encoding> {
        NAMES.iter().find(|(known, _)| *known == name).map(|&(_, encoding)| encoding)
    }

    pub fn name(self) -> &'static str {
        let known = NAMES.iter().find(|(_, encoding)| *encoding == self && self != Utf8OrLegacy);
        known.map_or("utf8", |(name, _)| name)
    }

    /// Whether ASCII takes more than one byte a character.
    pub(super) fn is_wide(self) -> bool {
        matches!(self, Utf16Le | Utf16Be | Utf32Le | Utf32Be)
    }

    /// Whether a byte-order mark can be written in it.
    pub(super) fn is_unicode(self) -> bool {
        self.is_wide() || matches!(self, Utf8 | Utf8OrLegacy)
    }

    /// The encoding that the start of a file shows, and the length of its byte-order mark.
    pub(super) fn detect(prefix: &[u8]) -> (Encoding, usize) {
        let found = decode::sniff(prefix);
        let encoding = match found.encoding {
            decode::Encoding::Utf8 => Utf8OrLegacy,
            decode::Encoding::Utf16Le => Utf16Le,
            decode::Encoding::Utf16Be => Utf16Be,
            decode::Encoding::Utf32Le => Utf32Le,
            decode::Encoding::Utf32Be => Utf32Be,
            decode::Encoding::Windows1252 => Windows1252,
        };
        let doubtful = encoding.is_wide() && found.bom_length == 0 && !encoding.looks_like_lines(prefix);
        (if doubtful { Utf8OrLegacy } else { encoding }, found.bom_length)
    }

    /// Unlike source text, data may hold zero bytes as separators, so a few do not prove UTF-16.
    fn looks_like_lines(self, prefix: &[u8]) -> bool {
        let units = prefix.as_chunks::<2>().0.iter().map(|&unit| self.unit(unit));
        let ascii = units.clone().filter(|&unit| unit < 0x80).count();
        units.len() >= 2 && (10 * ascii >= 9 * units.len() || units.clone().any(|unit| unit == 0x0a))
    }

    fn unit(self, bytes: [u8; 2]) -> u16 {
        if self == Utf16Le { u16::from_le_bytes(bytes) } else { u16::from_be_bytes(bytes) }
    }

    /// Decodes the start of `bytes`. `last` tells that no more will follow.
    pub(super) fn decode(self, bytes: &[u8], last: bool) -> Decoded {
        let Some(&first) = bytes.first() else { return Decoded::Incomplete };
        let decoded = match self {
            Ascii if !first.is_ascii() => Decoded::Malformed(1),
            Ascii | Octet | Latin1 => Decoded::Char(first.into(), 1),
            Windows1252 => Decoded::Char(legacy(first), 1),
            Utf8 | Utf8OrLegacy => decode_utf8(bytes),
            Utf16Le | Utf16Be => self.decode_utf16(bytes),
            Utf32Le | Utf32Be => bytes.first_chunk().map_or(Decoded::Incomplete, |&unit| {
                let code = if self == Utf32Le { u32::from_le_bytes(unit) } else { u32::from_be_bytes(unit) };
                char::from_u32(code).map_or(Decoded::Malformed(4), |c| Decoded::Char(c, 4))
            }),
        };
        match decoded {
            Decoded::Char(..) => decoded,
            Decoded::Incomplete if !last => decoded,
            _ if self == Utf8OrLegacy => Decoded::Char(legacy(first), 1),
            Decoded::Incomplete => Decoded::Malformed(bytes.len()),
            Decoded::Malformed(_) => decoded,
        }
    }

    pub fn decode_all(self, mut bytes: &[u8]) -> Result<String, Exception> {
        let mut text = String::new();
        while !bytes.is_empty() {
            let Decoded::Char(c, length) = self.decode(bytes, true) else {
                let is_cut_short = matches!(self.decode(bytes, false), Decoded::Incomplete);
                let fault =
                    if is_cut_short { "incomplete_multibyte_sequence" } else { "illegal_multibyte_sequence" };
                return Err(Exception::error("syntax_error", &[fault], None));
            };
            text.push(c);
            bytes = &bytes[length..];
        }
        Ok(text)
    }

    pub fn encode_all(self, text: &str) -> Result<Vec<u8>, Exception> {
        let mut bytes = Vec::new();
        for c in text.chars() {
            let detail = || format!("{} has no `{c}` (U+{:04X})", self.name(), u32::from(c));
            self.encode(c, &mut bytes)
                .ok_or_else(|| Exception::representation("encoding").with_detail(detail()))?;
        }
        Ok(bytes)
    }

    fn decode_utf16(self, bytes: &[u8]) -> Decoded {
        let units = bytes.as_chunks::<2>().0;
        match char::decode_utf16(units.iter().map(|&unit| self.unit(unit))).next() {
            Some(Ok(c)) => Decoded::Char(c, 2 * c.len_utf16()),
            Some(Err(_)) if units.len() >= 2 => Decoded::Malformed(2),
            _ => Decoded::Incomplete,
        }
    }

    /// Appends the bytes of `c`. `None` if the encoding does not have it.
    pub(super) fn encode(self, c: char, out: &mut Vec<u8>) -> Option<()> {
        match self {
            Utf8 | Utf8OrLegacy => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            Ascii => out.push(u8::try_from(c).ok().filter(u8::is_ascii)?),
            Octet | Latin1 => out.push(u8::try_from(c).ok()?),
            Windows1252 => {
                let mut candidates = u8::try_from(c).into_iter().chain(0x80..0xa0);
                out.push(candidates.find(|&byte| legacy(byte) == c)?);
            }
            Utf16Le => out.extend(c.encode_utf16(&mut [0; 2]).iter().flat_map(|unit| unit.to_le_bytes())),
            Utf16Be => out.extend(c.encode_utf16(&mut [0; 2]).iter().flat_map(|unit| unit.to_be_bytes())),
            Utf32Le => out.extend(u32::from(c).to_le_bytes()),
            Utf32Be => out.extend(u32::from(c).to_be_bytes()),
        }
        Some(())
    }
}

fn legacy(byte: u8) -> char {
    if (0x80..0xa0).contains(&byte) { decode::windows_1252(byte) } else { byte.into() }
}

fn decode_utf8(bytes: &[u8]) -> Decoded {
    let length = (bytes[0].leading_ones() as usize).clamp(1, 4);
    match str::from_utf8(&bytes[..length.min(bytes.len())]) {
        Ok(text) => text.chars().next().map_or(Decoded::Incomplete, |c| Decoded::Char(c, length)),
        Err(error) => error.error_len().map_or(Decoded::Incomplete, Decoded::Malformed),
    }
}
