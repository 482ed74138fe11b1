//! Argument checks that raise the errors of ISO 7.12.2.

use hornlift_frontend::Atom;

use super::{Number, Term, View};
use crate::exception::Exception;

impl Term {
    /// An instantiation error for a variable, else `type_error(expected, self)`.
    pub fn mismatch(self, expected: &'static str) -> Exception {
        if self.is_var() { Exception::instantiation() } else { Exception::type_error(expected, self) }
    }

    pub fn expect_unbound(self) -> Result<(), Exception> {
        if self.is_var() { Ok(()) } else { Err(Exception::uninstantiation(self)) }
    }

    pub fn expect_atom(self) -> Result<Atom, Exception> {
        self.as_atom().ok_or_else(|| self.mismatch("atom"))
    }

    /// An integer. One outside the range of `i64` gives the nearest end of that range.
    pub fn expect_integer(self) -> Result<i64, Exception> {
        if let View::Int(value) = self.view() {
            return Ok(value);
        }
        match self.number() {
            Some(Number::Int(value)) => Ok(value),
            Some(Number::Big(value)) => Ok(if value < 0.into() { i64::MIN } else { i64::MAX }),
            _ => Err(self.mismatch("integer")),
        }
    }

    /// An integer that is not negative, clamped as by [`Term::expect_integer`].
    pub fn expect_natural(self) -> Result<usize, Exception> {
        usize::try_from(self.expect_integer()?).map_err(|_| Exception::domain("not_less_than_zero", self))
    }

    pub fn expect_callable(self) -> Result<(Atom, usize), Exception> {
        self.functor().ok_or_else(|| self.mismatch("callable"))
    }

    /// The elements of a proper list.
    pub fn expect_list(self) -> Result<Vec<Term>, Exception> {
        let mut items = self.items();
        let elements = items.by_ref().collect();
        match items.rest() {
            Term::NIL => Ok(elements),
            rest if rest.is_var() => Err(Exception::instantiation()),
            _ => Err(Exception::type_error("list", self)),
        }
    }

    /// The elements of a list, or any other term alone.
    pub fn expect_one_or_list(self) -> Result<Vec<Term>, Exception> {
        if self.starts_list() { self.expect_list() } else { Ok(vec![self]) }
    }

    pub fn expect_partial_list(self) -> Result<(), Exception> {
        let (_, rest) = self.skip_list();
        if rest == Term::NIL || rest.is_var() { Ok(()) } else { Err(Exception::type_error("list", self)) }
    }
}
