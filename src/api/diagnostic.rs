//! Errors and warnings, with their place in the source.

use std::fmt;

use hornlift_rt::load::Report;

/// An error or a warning, with as much of its place as is known. It shows on one line.
///
/// ```
/// let warnings = hornlift::Engine::new()?.load_text("shop.pl", "price(Item, 3).")?;
/// assert_eq!((warnings[0].line, warnings[0].column), (Some(1), Some(7)));
/// assert_eq!(warnings[0].to_string(), "shop.pl:1:7: warning: singleton variable `Item`");
/// # Ok::<(), hornlift::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// `false` for a warning.
    pub is_error: bool,
    /// What is wrong, in plain words.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The name of the file or the text; `query` for the text of a query.
    pub file: Option<String>,
    /// From 1.
    pub line: Option<u32>,
    /// In characters, from 1.
    pub column: Option<u32>,
}

impl Diagnostic {
    pub(super) fn of(Report { is_error, message, help, file, line, column }: Report) -> Diagnostic {
        Diagnostic { is_error, message, help, file, line, column }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}:")?;
            self.line.iter().chain(&self.column).try_for_each(|number| write!(f, "{number}:"))?;
            f.write_str(" ")?;
        }
        write!(f, "{}: {}", if self.is_error { "error" } else { "warning" }, self.message)
    }
}
