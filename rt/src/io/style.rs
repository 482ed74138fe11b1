//! The options of `write_term/2`, and the styles that the other predicates write in.

use hornlift_frontend::{Atom, WriteOptions, atom, chars};

use super::naming::{Names, letter_names};
use super::options::{Refusal, Value};
use super::{Encoding, Stream};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

const LAST_ASCII: char = '\x7f';
/// In spite of its name, SWI-Prolog's `quote_non_ascii` leaves the characters up to here alone.
const LAST_LATIN_1: char = '\u{ff}';

/// What becomes of a cyclic term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cycles {
    /// It is cut off by the depth limit if there is one, and else shown with equations.
    #[default]
    Finite,
    Equations,
    /// It is an error unless there is a depth limit.
    Refused,
}

/// What follows the name of an attributed variable, in braces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attributes {
    Dots,
    Write,
    /// What each module's `attr_portray_hook/2` writes.
    Portray,
}

/// All the options of `write_term/2`.
#[derive(Default)]
pub struct Style {
    pub options: WriteOptions,
    pub names: Names,
    pub portray: bool,
    pub cycles: Cycles,
    pub attributes: Option<Attributes>,
    pub full_stop: bool,
    pub new_line: bool,
    /// Whose operators to write with, if not those of `user`.
    pub module: Option<Atom>,
}

impl From<WriteOptions> for Style {
    fn from(options: WriteOptions) -> Style {
        Style { options, ..Style::default() }
    }
}

impl Style {
    /// That of `print/1`.
    pub fn print() -> Style {
        Style { portray: true, ..WriteOptions::WRITEQ.into() }
    }

    /// That of `write_canonical/1`.
    pub fn canonical(m: &Machine, term: Term) -> Style {
        if !m.flags.is_lax() {
            return WriteOptions::CANONICAL.into();
        }
        let options = WriteOptions {
            keep_lists: true,
            keep_braces: false,
            highest_unquoted: LAST_LATIN_1,
            ..WriteOptions::CANONICAL
        };
        Style { names: letter_names(term.variables_and_repeats()), ..options.into() }
    }

    /// That which a list of write options asks for.
    pub fn from_list(m: &Machine, list: Term) -> Result<Style, Exception> {
        let mut style = Style::from(WriteOptions { keep_lists: m.flags.is_lax(), ..WriteOptions::PLAIN });
        m.each_option(list, "write_option", |name, value| style.set(m, name, value))?;
        Ok(style)
    }

    /// This style with escapes for what a stream cannot encode, if the dialect has that and it differs.
    pub(super) fn fitted_to(&self, m: &Machine, stream: &Stream) -> Option<Style> {
        let highest = match (self.options.quoted && m.flags.is_lax()).then(|| stream.encoding())? {
            Encoding::Ascii => LAST_ASCII,
            Encoding::Latin1 | Encoding::Octet => LAST_LATIN_1,
            _ => return None,
        };
        let options = WriteOptions { highest_unquoted: highest, highest_unescaped: highest, ..self.options };
        Some(Style { options, names: self.names.clone(), ..*self })
    }

    fn set(&mut self, m: &Machine, name: &str, value: Value) -> Result<(), Refusal> {
        let options = &mut self.options;
        match name {
            "quoted" => options.quoted = value.boolean()?,
            "ignore_ops" => options.ignore_ops = value.boolean()?,
            "numbervars" => options.numbervars = value.boolean()?,
            "namevars" => options.namevars = value.boolean()?,
            "max_depth" => options.max_depth = value.natural()? as usize,
            "priority" => {
                let priority = u16::try_from(value.natural()?).ok();
                options.priority = priority.filter(|&priority| priority <= 1200).ok_or(Refusal::Invalid)?;
            }
            "spacing" => options.spacing = value.one_of(&[("standard", false), ("next_argument", true)])?,
            "portray" | "portrayed" => self.portray = value.boolean()?,
            "cycles" => self.cycles = if value.boolean()? { Cycles::Equations } else { Cycles::Refused },
            "attributes" => {
                self.attributes = value.one_of(&[
                    ("ignore", None),
                    ("dots", Some(Attributes::Dots)),
                    ("write", Some(Attributes::Write)),
                    ("portray", Some(Attributes::Portray)),
                ])?;
            }
            "quote_non_ascii" => {
                options.highest_unquoted = if value.boolean()? { LAST_LATIN_1 } else { char::MAX }
            }
            "module" => self.module = Some(value.to(Term::as_atom)?),
            "fullstop" => self.full_stop = value.boolean()?,
            "nl" => self.new_line = value.boolean()?,
            "variable_names" => self.set_names(m, value.term)?,
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    }

    /// The leftmost name of a variable counts (ISO 7.10.5).
    fn set_names(&mut self, m: &Machine, list: Term) -> Result<(), Refusal> {
        self.names.clear();
        let mut items = list.items();
        for item in items.by_ref() {
            let [name, variable] = Value::new(m, item).to(|item| item.matches(atom::EQUALS))?;
            if m.flags.is_lax() {
                check_variable_name(m, name).map_err(Refusal::Raised)?;
            }
            let name = Value::new(m, name).to(Term::as_atom)?;
            self.names.entry(variable.deref()).or_insert(m.name(name).into());
        }
        Value::new(m, items.rest()).to(|rest| rest.is_nil().then_some(()))
    }
}

fn check_variable_name(m: &Machine, name: Term) -> Result<(), Exception> {
    let text = m.name(name.expect_atom()?);
    let is_valid = text.starts_with(chars::is_variable_start) && text.chars().all(chars::is_alphanumeric);
    if is_valid { Ok(()) } else { Err(Exception::domain("variable_name", name)) }
}
