//! Quick access to the terms that most commits consist of: short lists, and structures of a few atoms
//! and small integers.

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Term, tag};

const MAX_ARITY: usize = 4;

/// A header and its arguments, with zeros after them.
#[derive(Clone, Copy)]
pub(super) struct Flat([u64; 1 + MAX_ARITY], u8);

impl Flat {
    /// `term` is dereferenced.
    #[inline(always)]
    pub fn of(term: Term) -> Option<Flat> {
        if term.tag() != tag::STRUCT || term.header().arity() > MAX_ARITY {
            return None;
        }
        let (arity, mut is_flat) = (term.header().arity(), true);
        let mut arg = |position: usize| {
            if position > arity {
                return 0;
            }
            let arg = Term::load(term.address() + 8 * position as u64).deref();
            is_flat &= !arg.is_pointer();
            arg.word()
        };
        let cells = [term.header().0, arg(1), arg(2), arg(3), arg(4)];
        if is_flat { Some(Flat(cells, arity as u8 + 1)) } else { None }
    }

    /// In words.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.1 as usize
    }

    #[inline(always)]
    pub fn is(&self, Flat(other, _): &Flat) -> bool {
        let own = &self.0;
        own[0] == other[0]
            && own[1] == other[1]
            && own[2] == other[2]
            && own[3] == other[3]
            && own[4] == other[4]
    }

    #[inline(always)]
    pub fn build(&self, m: &mut Machine) -> Term {
        // Copying all the cells and giving some back is quicker than a loop.
        let term = structure(m, [self.0[0], self.0[1], self.0[2], self.0[3], self.0[4]]);
        m.regs.heap_top = term.address() + 8 * self.size() as u64;
        term
    }
}

/// Builds a structure from its header and arguments.
#[inline(always)]
pub(super) fn structure<const N: usize>(m: &mut Machine, cells: [u64; N]) -> Term {
    let address = m.regs.heap_top;
    let (home, mut position) = (m.allocate(N), 0);
    // A copy of the whole array would go through the stack, and stall.
    while position < N {
        home[position] = cells[position];
        position += 1;
    }
    Term::from_word(address | tag::STRUCT)
}

/// Takes the first element off a dereferenced list. Both stay dereferenced.
#[inline(always)]
pub(super) fn pop(list: &mut Term) -> Option<Term> {
    if list.tag() != tag::LIST {
        return None;
    }
    let cell = list.address();
    *list = Term::load(cell + 8).deref();
    Some(Term::load(cell).deref())
}

/// Unifies a dereferenced argument, which the compiled code leaves unbound, with a result.
#[inline(always)]
pub(super) fn give(m: &mut Machine, argument: Term, result: Term) -> Outcome {
    if argument.tag() != tag::REF {
        return m.unify(argument, result);
    }
    m.bind(argument, result);
    Ok(true)
}
