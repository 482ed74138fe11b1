//! Building terms on the heap.
//!
//! Building never collects. If the reserved space runs out, it unwinds with [`HeapExhausted`] to
//! the call of the built-in, which raises a resource error; so constructors need no `Result`.

use hornlift_frontend::{Atom, atom};

use super::{Machine, SLACK};
use crate::exception::Exception;
use crate::term::{Header, HeaderKind, Term, tag};

/// The payload of the unwinding that a full heap starts.
pub struct HeapExhausted;

impl Machine {
    /// Room for `cells` words, which the caller fills before it allocates a term that holds them.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, cells: usize) -> &'static mut [u64] {
        let start = self.regs.heap_top;
        if cells as u64 > self.heap_end.saturating_sub(start) / 8 {
            std::panic::resume_unwind(Box::new(HeapExhausted));
        }
        self.regs.heap_top = start + 8 * cells as u64;
        // SAFETY: the range is inside the heap's region, and nothing else refers to it yet.
        unsafe { std::slice::from_raw_parts_mut(start as *mut u64, cells) }
    }

    /// Whether a cell is this machine's to change, and not part of a static term.
    pub(crate) fn is_on_heap(&self, cell: u64) -> bool {
        (self.heap.start()..self.regs.heap_top).contains(&cell)
    }

    /// Refuses at once a result of `bytes` that could never fit, before time is spent on making it.
    pub fn check_room(&self, bytes: u64) -> Result<(), Exception> {
        if bytes > self.memory_limit { Err(self.out_of_memory()) } else { Ok(()) }
    }

    pub fn out_of_memory(&self) -> Exception {
        let (limit, unit) = match self.memory_limit >> 20 {
            0 => (self.memory_limit >> 10, "KiB"),
            limit => (limit, "MiB"),
        };
        let resource = if self.flags.is_lax() { "stack" } else { "memory" };
        Exception::resource(resource)
            .with_detail(format_args!("the stack limit of {limit} {unit} was reached"))
    }

    /// Lets a little more be built on a heap that is full.
    pub(crate) fn with_spare_heap<T>(&mut self, build: impl FnOnce(&mut Machine) -> T) -> T {
        self.heap_end += SLACK / 4;
        let result = build(self);
        self.heap_end -= SLACK / 4;
        result
    }

    #[inline]
    pub fn variable(&mut self) -> Term {
        let address = self.regs.heap_top;
        self.allocate(1)[0] = address;
        Term::from_word(address)
    }

    pub fn attributed_variable(&mut self, attributes: Term) -> Term {
        let address = self.regs.heap_top;
        self.allocate(2).copy_from_slice(&[address | tag::ATTRIBUTED, attributes.word()]);
        Term::from_word(address)
    }

    /// A compound with at least one argument, and the cells of its arguments to fill.
    #[inline(always)]
    pub(crate) fn open_compound(&mut self, name: Atom, arity: usize) -> (Term, &'static mut [u64]) {
        let address = self.regs.heap_top;
        if name == atom::DOT && arity == 2 {
            return (Term::from_word(address | tag::LIST), self.allocate(2));
        }
        let cells = self.allocate(arity + 1);
        cells[0] = Header::functor(name, arity).0;
        (Term::from_word(address | tag::STRUCT), &mut cells[1..])
    }

    /// `name(args...)`, or the atom when there are no arguments.
    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Term]) -> Term {
        if args.is_empty() {
            return Term::atom(name);
        }
        let (term, cells) = self.open_compound(name, args.len());
        cells.iter_mut().zip(args).for_each(|(cell, arg)| *cell = arg.word());
        term
    }

    /// As [`Machine::compound`], for a name that has no constant.
    pub fn structure(&mut self, name: &str, args: &[Term]) -> Term {
        self.compound(self.intern(name), args)
    }

    /// `name(_, ..., _)`, or the atom when `arity` is 0.
    #[inline]
    pub fn skeleton(&mut self, name: Atom, arity: usize) -> Term {
        if arity == 0 {
            return Term::atom(name);
        }
        let (term, cells) = self.open_compound(name, arity);
        cells.iter_mut().for_each(|cell| *cell = std::ptr::from_mut(cell) as u64);
        term
    }

    /// The parts with a right-associative operator between them, as in a conjunction.
    pub fn nested(&mut self, operator: Atom, parts: &[Term]) -> Option<Term> {
        parts.iter().rev().copied().reduce(|rest, part| self.compound(operator, &[part, rest]))
    }

    /// `name/arity`.
    pub fn indicator(&mut self, name: Atom, arity: usize) -> Term {
        self.compound(atom::SLASH, &[Term::atom(name), Term::small(arity as i64)])
    }

    pub fn list(&mut self, items: &[Term]) -> Term {
        self.list_with_tail(items.iter().copied(), Term::NIL)
    }

    /// `[items...|tail]`.
    pub fn list_with_tail(&mut self, items: impl IntoIterator<Item = Term>, tail: Term) -> Term {
        let start = self.regs.heap_top;
        for item in items {
            let next = self.regs.heap_top + 16;
            self.allocate(2).copy_from_slice(&[item.word(), next | tag::LIST]);
        }
        if self.regs.heap_top == start {
            return tail;
        }
        tail.store(self.regs.heap_top - 8);
        Term::from_word(start | tag::LIST)
    }

    pub fn codes(&mut self, text: &str) -> Term {
        self.list_with_tail(text.chars().map(|c| Term::small(c as i64)), Term::NIL)
    }

    pub fn chars(&mut self, text: &str) -> Term {
        let atoms = &self.runtime.atoms;
        self.list_with_tail(text.chars().map(|c| Term::atom(atoms.intern_char(c))), Term::NIL)
    }

    pub fn string(&mut self, text: &str) -> Term {
        let pack = |chunk: &[u8]| {
            let mut bytes = [0; 8];
            bytes[..chunk.len()].copy_from_slice(chunk);
            u64::from_ne_bytes(bytes)
        };
        let words: Vec<u64> = text.as_bytes().chunks(8).map(pack).collect();
        self.boxed(HeaderKind::String, &[&[text.len() as u64], &words, &[text.chars().count() as u64]])
    }

    /// A box whose raw words are `parts`, one after another.
    #[inline(always)]
    pub(crate) fn boxed(&mut self, kind: HeaderKind, parts: &[&[u64]]) -> Term {
        let address = self.regs.heap_top;
        let size = parts.iter().map(|part| part.len()).sum();
        let cells = self.allocate(size + 1);
        cells[0] = Header::sized(kind, size).0;
        let mut next = 1;
        for part in parts {
            cells[next..next + part.len()].copy_from_slice(part);
            next += part.len();
        }
        Term::from_word(address | tag::BOX)
    }
}
