//! Bytes to text, for files as people save them.
//!
//! A byte-order mark decides. Without one, the pattern of zero bytes shows UTF-16, text that is
//! valid UTF-8 is UTF-8, and anything else is Windows-1252, which includes Latin-1's letters.

use std::fmt;

/// How a file's characters are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
    Windows1252,
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Utf16Le => "UTF-16LE",
            Encoding::Utf16Be => "UTF-16BE",
            Encoding::Utf32Le => "UTF-32LE",
            Encoding::Utf32Be => "UTF-32BE",
            Encoding::Windows1252 => "Windows-1252",
        })
    }
}

/// What the first bytes of a file show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sniffed {
    pub encoding: Encoding,
    /// The bytes of the byte-order mark, which are not part of the text.
    pub bom_length: usize,
}

/// The text of a file, in which every line ends with `\n` alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    /// Some bytes were not valid in the encoding. In UTF-8 they were taken as Windows-1252, as in a
    /// file that two editors worked on; otherwise they became U+FFFD.
    pub malformed: bool,
}

/// UTF-32LE comes first, because its mark starts with that of UTF-16LE.
const MARKS: [(&[u8], Encoding); 5] = [
    (b"\xff\xfe\0\0", Encoding::Utf32Le),
    (b"\0\0\xfe\xff", Encoding::Utf32Be),
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe", Encoding::Utf16Le),
    (b"\xfe\xff", Encoding::Utf16Be),
];

/// Finds the encoding from the start of a file. The prefix may end inside a character.
pub fn sniff(prefix: &[u8]) -> Sniffed {
    sniff_marked_or_wide(prefix).unwrap_or_else(|| {
        let cut_short = |tail: &[u8]| str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        let whole = (prefix.len().saturating_sub(3)..prefix.len()).rfind(|&at| prefix[at] >= 0xc0);
        let whole = whole.filter(|&at| cut_short(&prefix[at..])).unwrap_or(prefix.len());
        Sniffed { encoding: narrow_encoding(&prefix[..whole]), bom_length: 0 }
    })
}

/// Decodes a whole file. Clean UTF-8 keeps its buffer.
pub fn decode(mut bytes: Vec<u8>) -> Decoded {
    let Sniffed { encoding, bom_length } = sniff_marked_or_wide(&bytes)
        .unwrap_or_else(|| Sniffed { encoding: narrow_encoding(&bytes), bom_length: 0 });
    bytes.drain(..bom_length);
    let (mut text, malformed) = match encoding {
        Encoding::Utf8 => match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => (decode_mixed(error.as_bytes()), true),
        },
        Encoding::Utf16Le => decode_utf16(&bytes, u16::from_le_bytes),
        Encoding::Utf16Be => decode_utf16(&bytes, u16::from_be_bytes),
        Encoding::Utf32Le => decode_utf32(&bytes, u32::from_le_bytes),
        Encoding::Utf32Be => decode_utf32(&bytes, u32::from_be_bytes),
        Encoding::Windows1252 => (bytes.into_iter().map(windows_1252).collect(), false),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Decoded { text, encoding, malformed }
}

/// The character that a byte stands for in Windows-1252.
pub fn windows_1252(byte: u8) -> char {
    // It differs from Latin-1 only here. encoding_rs would bring the tables of every other
    // encoding into each executable.
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let special = (0x80..0xa0).contains(&byte).then(|| FROM_0X80.chars().nth(usize::from(byte - 0x80)));
    special.flatten().unwrap_or(char::from(byte))
}

fn sniff_marked_or_wide(bytes: &[u8]) -> Option<Sniffed> {
    if let Some(&(mark, encoding)) = MARKS.iter().find(|(mark, _)| bytes.starts_with(mark)) {
        return Some(Sniffed { encoding, bom_length: mark.len() });
    }
    // Punctuation and layout are ASCII in any script, and each has a zero high byte in UTF-16.
    let (units, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let little = units.iter().filter(|unit| matches!(unit, [1..=255, 0])).count();
    let big = units.iter().filter(|unit| matches!(unit, [0, 1..=255])).count();
    let dominates = |these: usize, those: usize| these * 8 > units.len() && these > those * 4;
    let encoding = match (dominates(little, big), dominates(big, little)) {
        (true, _) => Encoding::Utf16Le,
        (_, true) => Encoding::Utf16Be,
        _ => return None,
    };
    Some(Sniffed { encoding, bom_length: 0 })
}

/// Legacy text is seldom valid UTF-8 by chance, so the majority of the non-ASCII characters decides.
fn narrow_encoding(bytes: &[u8]) -> Encoding {
    if str::from_utf8(bytes).is_ok() {
        return Encoding::Utf8;
    }
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if valid >= invalid { Encoding::Utf8 } else { Encoding::Windows1252 }
}

fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(windows_1252));
    }
    text
}

fn decode_utf16(bytes: &[u8], code: fn([u8; 2]) -> u16) -> (String, bool) {
    let (units, odd) = bytes.as_chunks::<2>();
    let characters = char::decode_utf16(units.iter().copied().map(code)).map(Result::ok);
    replace_malformed(characters.chain(odd.first().map(|_| None)))
}

fn decode_utf32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> (String, bool) {
    replace_malformed(bytes.chunks(4).map(|unit| char::from_u32(code(unit.try_into().ok()?))))
}

fn replace_malformed(characters: impl Iterator<Item = Option<char>> + Clone) -> (String, bool) {
    let malformed = characters.clone().any(|c| c.is_none());
    (characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect(), malformed)
}
