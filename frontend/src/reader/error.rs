//! Syntax errors, and the words for each.

use std::fmt;
use std::ops::Deref;

use crate::{Position, Span, chars};

/// Why a text is not a term. It is boxed to keep the reader's results small.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError(Box<Details>);

/// The fields of a [`SyntaxError`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Details {
    /// The argument of `syntax_error/1`, such as `operator_expected`.
    pub kind: &'static str,
    /// The cause, in plain words.
    pub message: String,
    /// A likely fix.
    pub help: Option<String>,
    pub span: Span,
}

impl Deref for SyntaxError {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl SyntaxError {
    pub fn line(&self) -> u32 {
        self.span.start.line
    }

    pub fn column(&self) -> u32 {
        self.span.start.column
    }

    /// Whether the text ran out inside the term, so that more of it might mend the error.
    pub fn is_incomplete(&self) -> bool {
        self.kind.starts_with("end_of_file")
    }

    pub(super) fn with_help(mut self, help: impl Into<String>) -> SyntaxError {
        self.0.help = Some(help.into());
        self
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.message)
    }
}

impl std::error::Error for SyntaxError {}

/// Everything that can be wrong. `found` describes a token, as in "the atom `a`".
pub(super) enum Problem<'a> {
    IllegalCharacter(char),
    UnclosedComment,
    QuoteOpenAtEndOfLine(char),
    QuoteOpenAtEndOfFile(char),
    ControlInQuotes(char),
    UnknownEscape(char),
    UnfinishedEscape,
    UnicodeEscapeDigits(usize),
    NoSuchCharacter,
    CharacterExpected,
    FloatOverflow,
    ZeroDenominator,
    NotANumber,
    NoTerm,
    SecondTerm,
    MissingFullStop,
    TermExpected { found: &'a str },
    OperatorExpected { found: &'a str },
    Unclosed { open: char, at: Position, found: &'a str, end_of_file: bool },
    Unopened(char),
    AfterListTail { found: &'a str },
    BareOperator(&'a str),
    PriorityClash { operator: &'a str, priority: u16, limit: u16 },
    LeftPriorityClash { operator: &'a str, priority: u16, limit: u16 },
    NoArguments,
    Dict,
}

impl Problem<'_> {
    #[cold]
    pub(super) fn at(self, span: Span) -> SyntaxError {
        SyntaxError(Box::new(Details { kind: self.kind(), message: self.message(), help: self.help(), span }))
    }

    fn kind(&self) -> &'static str {
        use Problem::*;
        match self {
            IllegalCharacter(_) | ControlInQuotes(_) => "illegal_character",
            UnclosedComment => "end_of_file_in_block_comment",
            QuoteOpenAtEndOfLine(_) => "end_of_line_in_quoted",
            QuoteOpenAtEndOfFile(_) => "end_of_file_in_quoted",
            UnknownEscape(_) | UnfinishedEscape | UnicodeEscapeDigits(_) => "undefined_char_escape",
            NoSuchCharacter => "illegal_character_code",
            CharacterExpected | FloatOverflow | ZeroDenominator | NotANumber => "illegal_number",
            NoTerm | MissingFullStop | Unclosed { end_of_file: true, .. } => "end_of_file",
            SecondTerm => "end_of_clause_expected",
            TermExpected { .. } | NoArguments => "cannot_start_term",
            OperatorExpected { .. } => "operator_expected",
            Unclosed { .. } | Unopened(_) => "unbalanced_bracket",
            AfterListTail { .. } => "end_of_list_expected",
            BareOperator(_) | PriorityClash { .. } | LeftPriorityClash { .. } => "operator_clash",
            Dict => "dicts_not_supported",
        }
    }

    fn message(&self) -> String {
        use Problem::*;
        match *self {
            IllegalCharacter(c) => format!("{} cannot stand outside quotes", name_character(c)),
            UnclosedComment => "this comment is never closed".into(),
            QuoteOpenAtEndOfLine(quote) => format!("the quote {quote} is not closed on this line"),
            QuoteOpenAtEndOfFile(quote) => format!("the quote {quote} is never closed"),
            ControlInQuotes(c) => format!("{} must be written as an escape in quotes", name_character(c)),
            UnknownEscape(c) if c.is_ascii_graphic() => format!("unknown escape `\\{c}`"),
            UnknownEscape(c) => format!("unknown escape: a backslash before {}", name_character(c)),
            UnfinishedEscape => "a numeric escape needs digits and a closing backslash".into(),
            UnicodeEscapeDigits(count) => format!("this escape needs {count} hexadecimal digits"),
            NoSuchCharacter => "no Unicode character has this code".into(),
            CharacterExpected => "expected a character after `0'`".into(),
            FloatOverflow => "this number is too large for a float".into(),
            ZeroDenominator => "the denominator of this rational is zero".into(),
            NotANumber => "this text is not a number".into(),
            NoTerm => "expected a term, found the end of the text".into(),
            SecondTerm => "expected one term, but another follows the full stop".into(),
            MissingFullStop => "the text ends before the full stop of this clause".into(),
            TermExpected { found } => format!("expected a term, found {found}"),
            OperatorExpected { found } => format!("expected an operator, found {found}"),
            Unclosed { open, at, found, .. } => {
                let (line, column) = (at.line, at.column);
                format!("the `{open}` at line {line}, column {column} is still open at {found}")
            }
            Unopened(close) => format!("this `{close}` closes nothing"),
            AfterListTail { found } => format!("expected `]` after the tail of the list, found {found}"),
            BareOperator(name) => format!("the operator `{name}` stands where an operand should"),
            PriorityClash { operator, priority, limit } => {
                format!("`{operator}` has priority {priority}, but at most {limit} is allowed here")
            }
            LeftPriorityClash { operator, priority, limit } => {
                format!(
                    "the term before `{operator}` has priority {priority}, but at most {limit} is allowed"
                )
            }
            NoArguments => "a compound term needs at least one argument".into(),
            Dict => "SWI-Prolog's dicts are not supported".into(),
        }
    }

    fn help(&self) -> Option<String> {
        use Problem::*;
        Some(match *self {
            IllegalCharacter(c) => match known_character(c)?.1 {
                "" => "delete it".into(),
                " " => "replace it with a plain space".into(),
                plain => format!("replace it with a plain {plain}"),
            },
            UnclosedComment => "end it with `*/`".into(),
            QuoteOpenAtEndOfLine(quote) => {
                format!("inside quotes, write {quote}{quote} for a quote and \\n for a new line")
            }
            ControlInQuotes('\t') => "write `\\t`".into(),
            ControlInQuotes(c) => format!("write `\\x{:x}\\`", u32::from(c)),
            UnknownEscape('e' | 's' | 'z' | 'c' | 'u' | 'U') => {
                "write `\\\\` for a backslash; SWI-Prolog's escapes need `--dialect swi`".into()
            }
            UnknownEscape(_) => "write `\\\\` for a backslash".into(),
            UnfinishedEscape => "write it like `\\x41\\` or `\\101\\`".into(),
            MissingFullStop => "end the clause with `.`".into(),
            BareOperator(name) => format!("if it is meant as an atom, write `({name})`"),
            PriorityClash { .. } | LeftPriorityClash { .. } => "put that term in parentheses".into(),
            NoArguments => "leave out the parentheses".into(),
            _ => return None,
        })
    }
}

fn name_character(c: char) -> String {
    let code = u32::from(c);
    match known_character(c) {
        Some((name, _)) => format!("U+{code:04X} {name}"),
        None if chars::is_invisible(c) => format!("the invisible character U+{code:04X}"),
        None => format!("the character `{c}` (U+{code:04X})"),
    }
}

/// The name of a character that word processors, web pages and keyboards slip into programs, and
/// the text that was probably meant.
fn known_character(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '\0' => ("NULL", ""),
        '\t' => ("CHARACTER TABULATION", " "),
        '\r' => ("CARRIAGE RETURN", ""),
        '\x1a' => ("SUBSTITUTE", ""),
        '\x1b' => ("ESCAPE", ""),
        ' ' => ("SPACE", " "),
        '\u{a0}' => ("NO-BREAK SPACE", " "),
        '\u{ab}' => ("LEFT-POINTING DOUBLE ANGLE QUOTATION MARK", "\""),
        '\u{ad}' => ("SOFT HYPHEN", ""),
        '\u{b4}' => ("ACUTE ACCENT", "'"),
        '\u{bb}' => ("RIGHT-POINTING DOUBLE ANGLE QUOTATION MARK", "\""),
        '\u{2002}' => ("EN SPACE", " "),
        '\u{2003}' => ("EM SPACE", " "),
        '\u{2007}' => ("FIGURE SPACE", " "),
        '\u{2009}' => ("THIN SPACE", " "),
        '\u{200a}' => ("HAIR SPACE", " "),
        '\u{200b}' => ("ZERO WIDTH SPACE", ""),
        '\u{200c}' => ("ZERO WIDTH NON-JOINER", ""),
        '\u{200d}' => ("ZERO WIDTH JOINER", ""),
        '\u{200e}' => ("LEFT-TO-RIGHT MARK", ""),
        '\u{200f}' => ("RIGHT-TO-LEFT MARK", ""),
        '\u{2010}' => ("HYPHEN", "-"),
        '\u{2011}' => ("NON-BREAKING HYPHEN", "-"),
        '\u{2013}' => ("EN DASH", "-"),
        '\u{2014}' => ("EM DASH", "- or --"),
        '\u{2018}' => ("LEFT SINGLE QUOTATION MARK", "'"),
        '\u{2019}' => ("RIGHT SINGLE QUOTATION MARK", "'"),
        '\u{201a}' => ("SINGLE LOW-9 QUOTATION MARK", "'"),
        '\u{201c}' => ("LEFT DOUBLE QUOTATION MARK", "\""),
        '\u{201d}' => ("RIGHT DOUBLE QUOTATION MARK", "\""),
        '\u{201e}' => ("DOUBLE LOW-9 QUOTATION MARK", "\""),
        '\u{2026}' => ("HORIZONTAL ELLIPSIS", "..."),
        '\u{2028}' => ("LINE SEPARATOR", "new line"),
        '\u{2029}' => ("PARAGRAPH SEPARATOR", "new line"),
        '\u{202f}' => ("NARROW NO-BREAK SPACE", " "),
        '\u{2032}' => ("PRIME", "'"),
        '\u{2060}' => ("WORD JOINER", ""),
        '\u{2212}' => ("MINUS SIGN", "-"),
        '\u{3000}' => ("IDEOGRAPHIC SPACE", " "),
        '\u{3001}' => ("IDEOGRAPHIC COMMA", "comma"),
        '\u{3002}' => ("IDEOGRAPHIC FULL STOP", "full stop"),
        '\u{feff}' => ("ZERO WIDTH NO-BREAK SPACE (a byte-order mark)", ""),
        '\u{ff08}' => ("FULLWIDTH LEFT PARENTHESIS", "("),
        '\u{ff09}' => ("FULLWIDTH RIGHT PARENTHESIS", ")"),
        '\u{ff0c}' => ("FULLWIDTH COMMA", "comma"),
        '\u{ff0e}' => ("FULLWIDTH FULL STOP", "full stop"),
        '\u{ff1a}' => ("FULLWIDTH COLON", "colon"),
        '\u{ff1b}' => ("FULLWIDTH SEMICOLON", "semicolon"),
        '\u{fffd}' => ("REPLACEMENT CHARACTER (left by a wrong encoding)", ""),
        _ => return None,
    })
}

/// Advice for a quote that is open because `text` holds a curly quote where it should close.
pub(super) fn curly_closer_help(quote: char, text: &str) -> Option<String> {
    text.chars().filter_map(|c| Some((c, known_character(c)?.1))).find_map(|(c, plain)| {
        plain
            .starts_with(quote)
            .then(|| format!("{} does not close it: use a plain {quote}", name_character(c)))
    })
}
