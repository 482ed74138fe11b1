//! The character classes of Prolog text (ISO 6.5), extended to Unicode.

/// Separates tokens. Spaces outside ASCII do not: they are nearly always pasted by mistake.
#[inline]
pub fn is_layout(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r')
}

/// Continues a name or a variable: a letter, a digit, a combining mark or `_`.
#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { unicode_ident::is_xid_continue(c) }
}

/// Starts a variable: a capital letter or `_`.
#[inline]
pub fn is_variable_start(c: char) -> bool {
    c == '_'
        || c.is_ascii_uppercase()
        || (!c.is_ascii() && c.is_uppercase() && unicode_ident::is_xid_start(c))
}

/// Starts a name: any letter that is not a capital, so also those of scripts without case.
#[inline]
pub fn is_atom_start(c: char) -> bool {
    c.is_ascii_lowercase() || (!c.is_ascii() && !c.is_uppercase() && unicode_ident::is_xid_start(c))
}

/// Joins its like into a name such as `=..`.
#[inline]
pub fn is_symbol(c: char) -> bool {
    match c {
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<'..='@' | '\\' | '^' | '~' => true,
        // The minus sign looks too much like `-` to be another name.
        '\0'..='\x7f' | '\u{2212}' => false,
        '¡'..='©' | '¬' | '®'..='±' | '¶' | '¿' | '×' | '÷' => true,
        // Currency signs; arrows, mathematical operators and shapes; pictographs.
        '\u{20a0}'..='\u{20cf}' | '\u{2190}'..='\u{2bff}' | '\u{1f300}'..='\u{1faff}' => true,
        _ => false,
    }
}

/// Opens and closes quoted text.
pub fn is_quote(c: char) -> bool {
    matches!(c, '\'' | '"' | '`')
}

/// Leaves no mark on the screen, or none that tells it from a plain space.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || (c.is_whitespace() && c != ' ')
        || matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}')
}
