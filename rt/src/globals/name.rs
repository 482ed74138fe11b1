//! GNU Prolog's names of global variables: `Atom`, `Atom(Index, ...)` for an element of an array,
//! and `Name-N` for an argument of a value. An index or an `N` may itself be such a name.

use std::rc::Rc;

use hornlift_frontend::{Atom, atom};
use smallvec::SmallVec;

use super::array::describes_array;
use super::{Globals, HeapBox, MAX_NESTING, Sharing, Value};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Compound, Term, View};

impl Globals {
    /// The value that an atom, or an atom with indexes that are integers in range, names.
    #[inline(always)]
    pub fn direct(&mut self, name: Term) -> Option<&mut Value> {
        match name.view() {
            View::Atom(name) => Some(self.get_mut(name)),
            View::Compound(element) if element.name != atom::MINUS => {
                let mut value = self.get_mut(element.name);
                for index in element.args() {
                    let Value::Array(array) = value else { return None };
                    value = Rc::make_mut(array).elements.get_mut(index.as_small()? as usize)?;
                }
                Some(value)
            }
            _ => None,
        }
    }
}

/// A name whose indirections have been followed.
struct Location {
    name: Term,
    variable: Atom,
    indexes: SmallVec<[i64; 4]>,
    selectors: SmallVec<[i64; 2]>,
}

impl Location {
    fn of(m: &mut Machine, globals: &mut Globals, name: Term, depth: usize) -> Result<Location, Exception> {
        let too_deep = || Exception::representation("max_array_nesting");
        let mut number = |term: Term| match term.view() {
            View::Int(_) | View::Big(_) => term.expect_integer(),
            _ if depth == MAX_NESTING => Err(too_deep()),
            _ => {
                let value = Location::of(m, globals, term, depth + 1)?.read(m, globals)?;
                value.expect_integer().map_err(|_| Exception::type_error("integer", term))
            }
        };
        let (mut base, mut selectors) = (name, SmallVec::new());
        while let Some([inner, selector]) = base.matches(atom::MINUS) {
            if selectors.len() == MAX_NESTING {
                return Err(too_deep());
            }
            selectors.insert(0, number(selector)?);
            base = inner;
        }
        let variable = base.expect_callable()?.0;
        let indexes = base.args().map(number).collect::<Result<_, _>>()?;
        Ok(Location { name, variable, indexes, selectors })
    }

    fn value<'a>(&self, m: &Machine, globals: &'a mut Globals) -> Result<&'a mut Value, Exception> {
        let no_element = || Exception::domain("g_array_index", self.name);
        let mut value = globals.get_mut(self.variable);
        for &index in &self.indexes {
            let (Value::Array(array), Ok(index)) = (value, usize::try_from(index)) else {
                return Err(no_element());
            };
            value = Rc::make_mut(array).element(index, m.memory_limit())?.ok_or_else(no_element)?;
        }
        if matches!(value, Value::Array(_)) && !self.selectors.is_empty() {
            return Err(self.no_argument());
        }
        Ok(value)
    }

    fn no_argument(&self) -> Exception {
        Exception::domain("g_argument_selector", self.name)
    }

    /// The selected subterm, and the compounds around it from the outside in, each with the
    /// position that leads on. In a list, a selector counts elements.
    fn select(&self, mut term: Term) -> Result<(Term, Vec<(Compound, usize)>), Exception> {
        let mut path = Vec::new();
        for &selector in &self.selectors {
            let mut position = usize::try_from(selector.saturating_sub(1)).map_err(|_| self.no_argument())?;
            if term.is_list_cell() {
                if position >= term.skip_list().0 {
                    return Err(self.no_argument());
                }
                while position > 0
                    && let Some(cell) = term.as_compound()
                {
                    path.push((cell, 1));
                    (term, position) = (cell.arg(1), position - 1);
                }
            }
            let compound = term
                .as_compound()
                .filter(|found| position < found.arity)
                .ok_or_else(|| self.no_argument())?;
            path.push((compound, position));
            term = compound.arg(position);
        }
        Ok((term, path))
    }

    fn read(&self, m: &mut Machine, globals: &mut Globals) -> Result<Term, Exception> {
        Ok(self.select(self.value(m, globals)?.to_term(m))?.0)
    }
}

pub fn read(m: &mut Machine, name: Term) -> Result<Term, Exception> {
    m.with_globals(|m, globals| Location::of(m, globals, name, 0)?.read(m, globals))
}

pub fn assign(m: &mut Machine, name: Term, mut term: Term) -> Result<(), Exception> {
    m.with_globals(|m, globals| {
        let location = Location::of(m, globals, name, 0)?;
        let value = location.value(m, globals)?;
        if location.selectors.is_empty() {
            return value.assign(m, term, location.indexes.len());
        }
        for (compound, position) in location.select(value.to_term(m))?.1.into_iter().rev() {
            let mut args: SmallVec<[Term; 8]> = compound.args().collect();
            args[position] = term;
            term = m.compound(compound.name, &args);
        }
        *value = Value::of(m, term);
        Ok(())
    })
}

impl Machine {
    /// `b_setval/2`, to which no term describes an array.
    #[inline]
    pub fn link_global(&mut self, name: Atom, term: Term) -> Result<(), Exception> {
        if let Value::Boxed(boxed) = *self.globals.get(name) {
            boxed.assign(self, term, Sharing::Link);
            return Ok(());
        }
        assign_until_undone(self, name.into(), term, Sharing::Link, false)
    }
}

/// `g_assignb/2` and `g_link/2`.
#[inline]
pub fn assign_backtrackably(
    m: &mut Machine,
    name: Term,
    term: Term,
    sharing: Sharing,
) -> Result<(), Exception> {
    let makes_array = describes_array(term)?;
    if !makes_array && let Some(&mut Value::Boxed(boxed)) = m.globals.direct(name) {
        boxed.assign(m, term, sharing);
        return Ok(());
    }
    assign_until_undone(m, name, term, sharing, makes_array)
}

fn assign_until_undone(
    m: &mut Machine,
    name: Term,
    term: Term,
    sharing: Sharing,
    makes_array: bool,
) -> Result<(), Exception> {
    m.with_globals(|m, globals| {
        let location = Location::of(m, globals, name, 0)?;
        if !location.selectors.is_empty() {
            return Err(location.no_argument());
        }
        if makes_array || !location.indexes.is_empty() {
            globals.arrays_with_boxes.insert(location.variable);
        }
        let value = location.value(m, globals)?;
        let new = if makes_array {
            let mut array = value.clone();
            array.assign(m, term, location.indexes.len())?;
            if sharing == Sharing::Link {
                array.link_elements(m, term, value)?;
            }
            array
        } else {
            let boxed = HeapBox::holding(m, value);
            boxed.assign(m, term, sharing);
            Value::Boxed(boxed)
        };
        let old = std::mem::replace(value, new);
        // A box cannot hold an array, so there the value itself is put back.
        if makes_array || matches!(old, Value::Array(_)) {
            globals.shadowed.push(old);
            m.on_undo(move |m| m.globals.unshadow(location.variable, &location.indexes));
        }
        Ok(())
    })
}

impl Globals {
    /// The element may be gone, if an array around it has been replaced for good.
    fn unshadow(&mut self, variable: Atom, indexes: &[i64]) {
        let old = self.shadowed.pop();
        let place = indexes.iter().try_fold(self.get_mut(variable), |value, &index| match value {
            Value::Array(array) => Rc::make_mut(array).elements.get_mut(index as usize),
            _ => None,
        });
        if let (Some(place), Some(old)) = (place, old) {
            *place = old;
        }
    }
}

/// `None` if the name is not that of an array.
pub fn array_size(m: &mut Machine, name: Term) -> Result<Option<usize>, Exception> {
    m.with_globals(|m, globals| match Location::of(m, globals, name, 0)?.value(m, globals)? {
        Value::Array(array) => Ok(Some(array.elements.len())),
        _ => Ok(None),
    })
}
