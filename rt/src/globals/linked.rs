//! Global variables whose values are on the heap, where they have an identity and can be changed.
//!
//! Such a variable holds a box: a frozen list cell `[Value|Copied]`. Backtrackable assignments
//! change its cells, and the others replace the box. `Copied` tells whether readers get a copy.

use super::{Globals, Value};
use crate::machine::Machine;
use crate::term::{Term, tag};

/// The value in the box of a variable that had none before its first backtrackable assignment.
const UNSET: Term = Term::operand(0);

/// What a backtrackable assignment stores.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    Copy,
    Link,
}

#[derive(Clone, Copy)]
pub struct HeapBox(Term);

impl HeapBox {
    /// `value` must be frozen, or not on the heap.
    fn new(m: &mut Machine, value: Term, sharing: Sharing) -> HeapBox {
        let cells = m.allocate_frozen(2);
        let address = cells.as_mut_ptr() as u64;
        cells[1] = HeapBox::flag(sharing).word();
        m.overwrite(address, value);
        HeapBox(Term::from_word(address | tag::LIST))
    }

    /// A box with what a value that is not an array holds now.
    pub(super) fn holding(m: &mut Machine, value: &Value) -> HeapBox {
        match value {
            Value::Boxed(found) => *found,
            Value::Unset | Value::Array(_) => HeapBox::new(m, UNSET, Sharing::Link),
            _ => {
                let term = value.to_term(m);
                let kept = m.frozen_copy(term.deref());
                HeapBox::new(m, kept, Sharing::Copy)
            }
        }
    }

    fn flag(sharing: Sharing) -> Term {
        Term::boolean(sharing == Sharing::Copy)
    }

    pub(super) fn is_set(self) -> bool {
        Term::load(self.0.address()) != UNSET
    }

    #[inline]
    pub fn read(self, m: &mut Machine) -> Option<Term> {
        let (value, flag) = (Term::load(self.0.address()), Term::load(self.0.address() + 8));
        (value != UNSET)
            .then(|| if flag == HeapBox::flag(Sharing::Copy) { m.copy_term(value) } else { value })
    }

    /// Assigns until backtracking.
    #[inline]
    pub fn assign(self, m: &mut Machine, term: Term, sharing: Sharing) {
        let value = if sharing == Sharing::Copy { m.copy_term(term) } else { term };
        m.assign(self.0.address(), value);
        if Term::load(self.0.address() + 8) != HeapBox::flag(sharing) {
            m.assign(self.0.address() + 8, HeapBox::flag(sharing));
        }
    }
}

impl Value {
    /// The term itself, which must be frozen or not on the heap.
    #[inline]
    pub fn linked(m: &mut Machine, term: Term) -> Value {
        if term.is_pointer() { Value::Boxed(HeapBox::new(m, term, Sharing::Link)) } else { Value::Word(term) }
    }

    fn for_each_box(&mut self, in_arrays: bool, visit: &mut impl FnMut(&mut Term)) {
        match self {
            Value::Boxed(HeapBox(root)) => visit(root),
            Value::Array(array) if in_arrays => {
                std::rc::Rc::make_mut(array)
                    .elements
                    .iter_mut()
                    .for_each(|element| element.for_each_box(true, visit));
            }
            _ => {}
        }
    }
}

impl Globals {
    /// Visits the terms that the collector must keep, each once.
    pub(crate) fn for_each_root(&mut self, mut visit: impl FnMut(&mut Term)) {
        for (name, value) in &mut self.variables {
            let in_arrays = matches!(value, Value::Array(_)) && self.arrays_with_boxes.contains(name);
            value.for_each_box(in_arrays, &mut visit);
        }
        self.shadowed.iter_mut().for_each(|value| value.for_each_box(true, &mut visit));
    }
}
