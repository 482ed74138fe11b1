//! GNU Prolog's arrays in global variables, and the terms that describe them.

use std::rc::Rc;

use hornlift_frontend::atom;

use super::{HeapBox, MAX_NESTING, Sharing, Value};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

#[derive(Clone)]
pub struct Array {
    pub elements: Vec<Value>,
    /// What the new elements of an array that grows by itself start as.
    filler: Option<Value>,
}

/// `g_array`, `g_array_auto` or `g_array_extend` with one or two arguments.
struct Description {
    size: usize,
    initial: Initial,
    is_automatic: bool,
    extends: bool,
}

enum Initial {
    All(Term),
    Each(Vec<Term>),
}

impl Description {
    fn of(term: Term) -> Result<Option<Description>, Exception> {
        let is_array = |name| matches!(name, atom::G_ARRAY | atom::G_ARRAY_AUTO | atom::G_ARRAY_EXTEND);
        let Some(compound) = term.as_compound().filter(|found| is_array(found.name) && found.arity <= 2)
        else {
            return Ok(None);
        };
        let first = compound.arg(0);
        let (size, initial) = match (first.expect_natural(), compound.arity) {
            (Ok(size), 1) => (size, Initial::All(Term::small(0))),
            (Ok(size), _) => (size, Initial::All(compound.arg(1))),
            (Err(_), 1) => first
                .expect_list()
                .map_or((0, Initial::Each(Vec::new())), |items| (items.len(), Initial::Each(items))),
            _ => (0, Initial::Each(Vec::new())),
        };
        if size == 0 {
            return Err(Exception::domain("g_array_index", term));
        }
        let (is_automatic, extends) =
            (compound.name == atom::G_ARRAY_AUTO, compound.name == atom::G_ARRAY_EXTEND);
        Ok(Some(Description { size, initial, is_automatic, extends }))
    }
}

pub(super) fn describes_array(term: Term) -> Result<bool, Exception> {
    Ok(Description::of(term)?.is_some())
}

impl Value {
    /// Links the elements that [`Value::assign`] has made from `term` to their terms, until
    /// backtracking. `old` is the value that it started from.
    pub(super) fn link_elements(
        &mut self,
        m: &mut Machine,
        term: Term,
        old: &Value,
    ) -> Result<(), Exception> {
        match (Description::of(term)?, self) {
            (Some(description), Value::Array(array)) => {
                let kept = match old {
                    Value::Array(old) if description.extends => old.elements.len(),
                    _ => 0,
                };
                for (index, element) in Rc::make_mut(array).elements.iter_mut().enumerate().skip(kept) {
                    let term = match &description.initial {
                        Initial::All(term) => *term,
                        Initial::Each(terms) => terms[index],
                    };
                    element.link_elements(m, term, &Value::Unset)?;
                }
            }
            (_, value) if term.deref().is_pointer() => {
                let boxed = HeapBox::holding(m, &Value::Unset);
                boxed.assign(m, term.deref(), Sharing::Link);
                *value = Value::Boxed(boxed);
            }
            _ => {}
        }
        Ok(())
    }

    fn bytes(&self) -> u64 {
        size_of::<Value>() as u64
            + match self {
                Value::Record(words) => 8 * words.len() as u64,
                Value::Array(array) => array.elements.iter().chain(&array.filler).map(Value::bytes).sum(),
                _ => 0,
            }
    }

    /// Becomes a copy of a term, or the array that it describes. `depth` arrays lie around it.
    /// After an error it is as it was.
    pub(super) fn assign(&mut self, m: &mut Machine, term: Term, depth: usize) -> Result<(), Exception> {
        let Some(description) = Description::of(term)? else {
            *self = Value::of(m, term.deref());
            return Ok(());
        };
        if depth >= MAX_NESTING {
            return Err(Exception::representation("max_array_nesting"));
        }
        let kept = match self {
            Value::Array(old) if description.extends => old.elements.len().min(description.size),
            _ => 0,
        };
        let element = |m: &mut Machine, term| {
            let mut value = Value::Unset;
            value.assign(m, term, depth + 1).map(|()| value)
        };
        let (mut elements, mut filler) = (Vec::new(), Value::Word(Term::small(0)));
        match description.initial {
            Initial::All(term) => {
                filler = element(m, term)?;
                fill(m.memory_limit(), &mut elements, description.size - kept, &filler)?;
            }
            Initial::Each(terms) => {
                let mut bytes = 0;
                for &term in &terms[kept..] {
                    let value = element(m, term)?;
                    bytes += value.bytes();
                    m.check_room(bytes)?;
                    elements.push(value);
                }
            }
        }
        match self {
            Value::Array(old) if description.extends => {
                let old = Rc::make_mut(old);
                old.elements.truncate(kept);
                old.elements.append(&mut elements);
            }
            _ => {
                *self = Value::Array(Rc::new(Array {
                    elements,
                    filler: description.is_automatic.then_some(filler),
                }))
            }
        }
        Ok(())
    }
}

fn fill(limit: u64, elements: &mut Vec<Value>, size: usize, filler: &Value) -> Result<(), Exception> {
    if filler.bytes().saturating_mul(size as u64) > limit
        || elements.try_reserve_exact(size - elements.len()).is_err()
    {
        return Err(
            Exception::resource("memory").with_detail("the array would be larger than the stack limit")
        );
    }
    elements.resize(size, filler.clone());
    Ok(())
}

impl Array {
    /// The element at `index`. An automatic array grows to the next power of two to have one, if
    /// that takes no more than `limit` bytes.
    pub(super) fn element(&mut self, index: usize, limit: u64) -> Result<Option<&mut Value>, Exception> {
        if let Some(filler) = self.filler.as_ref().filter(|_| index >= self.elements.len()) {
            fill(limit, &mut self.elements, (index + 1).next_power_of_two(), filler)?;
        }
        Ok(self.elements.get_mut(index))
    }

    pub(super) fn to_term(&self, m: &mut Machine) -> Term {
        let elements: Vec<Term> = self.elements.iter().map(|element| element.to_term(m)).collect();
        let list = m.list(&elements);
        m.compound(atom::G_ARRAY, &[list])
    }
}
