//! One machine's global variables. Values that are read by copying are kept off the heap, so
//! backtracking and the collector leave them alone.

#![forbid(unsafe_code)]

mod array;
mod linked;
mod name;

use std::rc::Rc;

use hornlift_frontend::Atom;
use rustc_hash::FxHashSet;

pub use array::Array;
pub use linked::{HeapBox, Sharing};
pub use name::{array_size, assign, assign_backtrackably, read};

use crate::machine::Machine;
use crate::term::{Term, View};

/// How deep arrays, and the names of variables, may nest. Each level takes native stack.
const MAX_NESTING: usize = 64;

#[derive(Clone, Default)]
pub enum Value {
    /// Never assigned, or deleted. GNU Prolog's predicates read it as 0.
    #[default]
    Unset,
    /// An atom or a small integer.
    Word(Term),
    Float(f64),
    /// Boxed twice, to keep a value two words long.
    Record(Box<Box<[u64]>>),
    /// Copied when it is changed, so the rows of a new table cost nothing until they are used.
    Array(Rc<Array>),
    Boxed(HeapBox),
}

impl Value {
    /// A copy of a dereferenced term.
    #[inline]
    pub fn of(m: &mut Machine, term: Term) -> Value {
        match term.view() {
            View::Atom(_) | View::Int(_) => Value::Word(term),
            View::Float(value) => Value::Float(value),
            _ => Value::Record(Box::new(m.copying(term, |m| m.record_buffer.set_attributed(term).into()))),
        }
    }

    #[inline]
    pub fn to_term(&self, m: &mut Machine) -> Term {
        match self {
            Value::Unset => Term::small(0),
            Value::Word(term) => *term,
            Value::Float(value) => m.float(*value),
            Value::Record(words) => m.instantiate(words),
            Value::Array(array) => array.to_term(m),
            Value::Boxed(boxed) => boxed.read(m).unwrap_or(Term::small(0)),
        }
    }

    fn is_set(&self) -> bool {
        match self {
            Value::Boxed(boxed) => boxed.is_set(),
            _ => !matches!(self, Value::Unset),
        }
    }
}

#[derive(Default)]
pub struct Globals {
    /// By atom number: one more than the variable's position, or 0 if there is none.
    positions: Vec<u32>,
    variables: Vec<(Atom, Value)>,
    /// The variables whose arrays the collector must look into.
    arrays_with_boxes: FxHashSet<Atom>,
    /// What backtracking will put back where an array was assigned or replaced, newest last.
    shadowed: Vec<Value>,
}

impl Globals {
    #[inline(always)]
    fn position(&self, name: Atom) -> usize {
        self.positions.get(name.index() as usize).map_or(0, |&position| position as usize).wrapping_sub(1)
    }

    #[inline(always)]
    pub fn get(&self, name: Atom) -> &Value {
        self.variables.get(self.position(name)).map_or(&Value::Unset, |(_, value)| value)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, name: Atom) -> &mut Value {
        let mut position = self.position(name);
        if position >= self.variables.len() {
            position = self.create(name);
        }
        &mut self.variables[position].1
    }

    #[cold]
    fn create(&mut self, name: Atom) -> usize {
        let number = name.index() as usize;
        self.positions.resize(self.positions.len().max(number + 1), 0);
        self.variables.push((name, Value::Unset));
        self.positions[number] = self.variables.len() as u32;
        self.variables.len() - 1
    }

    /// The variables that have a value, oldest first.
    pub fn names(&self) -> impl Iterator<Item = Atom> {
        self.variables.iter().filter(|(_, value)| value.is_set()).map(|(name, _)| *name)
    }
}

impl Machine {
    /// Lends the variables out, so that terms can be built from their values. They come back even
    /// if the heap fills meanwhile.
    pub(crate) fn with_globals<T>(
        &mut self,
        action: impl FnOnce(&mut Machine, &mut Globals) -> Result<T, crate::Exception>,
    ) -> Result<T, crate::Exception> {
        let mut globals = std::mem::take(&mut self.globals);
        let result = self.guarded(|m| action(m, &mut globals));
        self.globals = globals;
        result
    }
}
