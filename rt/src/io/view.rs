//! Heap terms as the writer sees them.

use std::borrow::Cow;
use std::fmt::Write;

use hornlift_frontend::{Shape, TermView};

use crate::term::{Number, Term, View};

pub(super) struct HeapView {
    pub heap_start: u64,
}

impl TermView for HeapView {
    type Term = Term;

    fn shape(&self, term: Term) -> Shape<'_> {
        match term.view() {
            View::Var(_) => Shape::Var,
            View::Atom(name) => Shape::Atom(name),
            View::Int(value) => Shape::Int(value),
            View::Float(value) => Shape::Float(value),
            View::String(text) => Shape::String(text.into()),
            View::Compound(compound) => Shape::Compound(compound.name, compound.arity),
            View::Big(_) | View::Rational(_) => match term.number() {
                Some(Number::Int(value)) => Shape::Int(value),
                Some(Number::Big(value)) => Shape::Big(Cow::Owned(value)),
                Some(Number::Rational(value)) => Shape::Rational(Cow::Owned(value)),
                _ => unreachable!("the box holds an exact number"),
            },
        }
    }

    fn arg(&self, term: Term, index: usize) -> Term {
        term.as_compound().expect("the writer asks only compounds for arguments").arg(index)
    }

    fn variable_name(&mut self, term: Term, out: &mut String) {
        _ = write!(out, "_{}", term.deref().address().wrapping_sub(self.heap_start) / 8);
    }
}
