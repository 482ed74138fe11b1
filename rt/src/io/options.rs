//! Option lists, with the errors that ISO gives them all.

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

/// Why an option is refused.
pub enum Refusal {
    /// No option has this name.
    Unknown,
    Unbound,
    Invalid,
    /// With an error that says more than `Invalid` would.
    Raised(Exception),
}

/// Raises an instantiation error for a partial list, or a list with an unbound element.
pub fn expect_bound_list(list: Term) -> Result<(), Exception> {
    let mut items = list.items();
    if items.any(Term::is_var) || items.rest().is_var() { Err(Exception::instantiation()) } else { Ok(()) }
}

/// Raises an instantiation error for an argument that is given but unbound.
#[inline]
pub fn expect_bound(term: Option<Term>) -> Result<(), Exception> {
    if term.is_some_and(Term::is_var) { Err(Exception::instantiation()) } else { Ok(()) }
}

/// The name that a table gives to a value.
pub fn name_of<T: PartialEq>(names: &[(&'static str, T)], value: T) -> &'static str {
    names.iter().find(|(_, named)| *named == value).map_or("", |(name, _)| name)
}

/// The value of an option.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    m: &'a Machine,
    pub term: Term,
}

impl Value<'_> {
    pub fn new(m: &Machine, term: Term) -> Value<'_> {
        Value { m, term }
    }

    /// The value as `convert` takes it.
    pub fn to<T>(self, convert: impl FnOnce(Term) -> Option<T>) -> Result<T, Refusal> {
        if self.term.is_var() { Err(Refusal::Unbound) } else { convert(self.term).ok_or(Refusal::Invalid) }
    }

    /// An atom, as `convert` takes its text.
    pub fn named<T>(self, convert: impl FnOnce(&str) -> Option<T>) -> Result<T, Refusal> {
        self.to(|term| convert(self.m.name(term.as_atom()?)))
    }

    pub fn one_of<T: Copy>(self, names: &[(&str, T)]) -> Result<T, Refusal> {
        self.named(|text| names.iter().find(|(name, _)| *name == text).map(|&(_, value)| value))
    }

    pub fn boolean(self) -> Result<bool, Refusal> {
        self.one_of(&[("true", true), ("false", false)]).map_err(|refusal| match self.m.flags.is_lax() {
            true => Refusal::Raised(self.term.mismatch("bool")),
            false => refusal,
        })
    }

    pub fn natural(self) -> Result<u64, Refusal> {
        self.to(|term| u64::try_from(term.as_small()?).ok())
    }
}

impl Machine {
    /// Gives `take` the name and the value of each option of a list.
    pub fn each_option(
        &self,
        list: Term,
        domain: &'static str,
        mut take: impl FnMut(&str, Value) -> Result<(), Refusal>,
    ) -> Result<(), Exception> {
        expect_bound_list(list)?;
        list.expect_partial_list()?;
        list.items().try_for_each(|option| self.one_option(option, domain, &mut take))
    }

    pub fn one_option(
        &self,
        option: Term,
        domain: &'static str,
        take: impl FnOnce(&str, Value) -> Result<(), Refusal>,
    ) -> Result<(), Exception> {
        expect_bound(Some(option))?;
        let parts = option
            .as_compound()
            .filter(|compound| compound.arity == 1)
            .ok_or_else(|| Exception::domain(domain, option))?;
        let (name, value) = (self.name(parts.name), parts.arg(0));
        match take(name, Value::new(self, value)) {
            Ok(()) => Ok(()),
            Err(Refusal::Unknown) if self.flags.is_lax() => Ok(()),
            Err(Refusal::Unbound) => Err(Exception::instantiation()),
            Err(Refusal::Raised(error)) => Err(error),
            // SWI-Prolog blames the value alone, but for the type of a stream.
            Err(Refusal::Invalid) if self.flags.is_lax() && name != "type" => {
                Err(Exception::domain(name, value))
            }
            Err(_) => Err(Exception::domain(domain, option)),
        }
    }
}
