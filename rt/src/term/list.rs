//! Walking along lists, which may be partial, improper or cyclic.

use super::{Term, tag};

/// The elements of a list. It stops at the first tail that is no list cell, or on a cycle.
#[derive(Clone)]
pub struct ListItems {
    rest: Term,
    /// Brent's cycle detection: a cell seen earlier, moved up at each power of two.
    landmark: Term,
    count: usize,
}

impl ListItems {
    /// What is left, dereferenced. At the end: `[]` for a list, a variable for a partial list, a
    /// list cell for a cyclic one.
    pub fn rest(&self) -> Term {
        self.rest
    }
}

impl Iterator for ListItems {
    type Item = Term;

    #[inline]
    fn next(&mut self) -> Option<Term> {
        if self.rest.tag() != tag::LIST || self.rest == self.landmark {
            return None;
        }
        self.count += 1;
        if self.count.is_power_of_two() {
            self.landmark = self.rest;
        }
        let cell = self.rest.address();
        self.rest = Term::load(cell + 8).deref();
        Some(Term::load(cell))
    }
}

impl Term {
    pub fn items(self) -> ListItems {
        ListItems { rest: self.deref(), landmark: Term::NIL, count: 0 }
    }

    #[inline]
    pub fn is_list_cell(self) -> bool {
        self.deref().tag() == tag::LIST
    }

    /// Whether it is `[]` or a list cell, whatever follows that.
    pub fn starts_list(self) -> bool {
        self.is_nil() || self.is_list_cell()
    }

    /// The number of list cells, and what [`ListItems::rest`] gives after them.
    pub fn skip_list(self) -> (usize, Term) {
        let mut items = self.items();
        (items.by_ref().count(), items.rest())
    }
}
