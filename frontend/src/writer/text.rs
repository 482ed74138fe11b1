//! The text of single tokens: atoms, strings and floats.

use std::borrow::Cow;
use std::fmt::Write;

use super::WriteOptions;
use crate::chars;

/// Whether an atom must be quoted to read back as itself.
pub fn needs_quotes(text: &str) -> bool {
    match text.chars().next() {
        Some(first) if chars::is_atom_start(first) => !text.chars().all(chars::is_alphanumeric),
        Some(first) if chars::is_symbol(first) => {
            text == "." || text.starts_with("/*") || !text.chars().all(chars::is_symbol)
        }
        _ => !matches!(text, "[]" | "{}" | "!" | ";"),
    }
}

/// The name of the variable `'$VAR'(number)`: `A` to `Z`, then `A1` and so on.
pub fn letter_name(number: usize) -> String {
    let mut name = String::new();
    push_letter_name(&mut name, number as u64);
    name
}

pub(super) fn push_letter_name(out: &mut String, number: u64) {
    out.push(char::from(b'A' + (number % 26) as u8));
    if number >= 26 {
        _ = write!(out, "{}", number / 26);
    }
}

/// An atom as `writeq/1` writes it.
pub fn quote_atom(text: &str) -> Cow<'_, str> {
    if !needs_quotes(text) {
        return Cow::Borrowed(text);
    }
    let mut quoted = String::with_capacity(text.len() + 2);
    push_quoted(&mut quoted, text, '\'', &WriteOptions::PLAIN);
    Cow::Owned(quoted)
}

/// Appends `text` between quotes, with the escapes that make it read back and those that `options` ask for.
pub(super) fn push_quoted(out: &mut String, text: &str, quote: char, options: &WriteOptions) {
    out.push(quote);
    for c in text.chars() {
        match c {
            '\'' if c == quote && !options.escapes_quote => out.push_str("''"),
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            '\x07'..='\r' => out.extend(['\\', ['a', 'b', 't', 'n', 'v', 'f', 'r'][c as usize - 7]]),
            _ if c.is_ascii_control() => _ = write!(out, "\\{:o}\\", u32::from(c)),
            _ if c > options.highest_unescaped || chars::is_invisible(c) => {
                _ = write!(out, "\\x{:X}\\", u32::from(c))
            }
            _ => out.push(c),
        }
    }
    out.push(quote);
}

/// The shortest text in Prolog syntax that reads back as `value`.
///
/// ISO has no text for infinities and NaN; they get SWI-Prolog's.
pub fn format_float(value: f64) -> String {
    let mut text = String::new();
    push_float(&mut text, value);
    text
}

pub(super) fn push_float(out: &mut String, value: f64) {
    if value.is_nan() {
        return out.push_str("1.5NaN");
    }
    if value.is_infinite() {
        return out.push_str(if value < 0.0 { "-1.0Inf" } else { "1.0Inf" });
    }
    let start = out.len();
    let positional = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    _ = if positional { write!(out, "{value}") } else { write!(out, "{value:e}") };
    if !out[start..].contains('.') {
        let digits_end = out[start..].find('e').map_or(out.len(), |at| start + at);
        out.insert_str(digits_end, ".0");
    }
}
