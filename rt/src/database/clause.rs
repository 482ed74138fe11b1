//! One stored clause: how it lies in memory, and how a goal is compared and unified with it there.

use smallvec::SmallVec;

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Header, HeaderKind, Term, tag};

/// A record opens with its root and its functor, which the table knows and so does not keep.
pub(super) const PREFIX: usize = 2;
/// Where a rule's record has its head and its body.
const HEAD: usize = 2;
const BODY: usize = 3;

/// How many compounds [`Clause::may_match`] opens in one argument, and how deep it nests.
const COMPARED_COMPOUNDS: u32 = 4096;
const COMPARED_DEPTH: u32 = 32;

/// What is known of a record without reading it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape(pub u8);

impl Shape {
    const RULE: u8 = 1;
    /// The record is a graph. It may point to its own prefix, so it is kept whole.
    const TANGLED: u8 = 2;
    const REPEATS_VARIABLE: u8 = 4;

    pub fn of(words: &[u64]) -> Shape {
        let is_rule = words.get(1) == Some(&Header::functor(hornlift_frontend::atom::NECK, 2).0);
        let mut bits = if is_rule { Shape::RULE } else { 0 };
        // In a tree, each word but the root belongs to just one compound or box that is pointed to.
        let mut reached = 1;
        for (place, term) in cells(words) {
            match term.tag() {
                tag::REF if term.word() != 8 * place as u64 => bits |= Shape::REPEATS_VARIABLE,
                tag::STRUCT | tag::LIST | tag::BOX => reached += extent(words, term).len(),
                _ => {}
            }
        }
        Shape(if reached == words.len() { bits } else { bits | Shape::TANGLED })
    }

    pub fn is_rule(self) -> bool {
        self.0 & Shape::RULE != 0
    }

    pub fn is_tangled(self) -> bool {
        self.0 & Shape::TANGLED != 0
    }

    /// How many words of the record are left out.
    pub fn omitted(self) -> usize {
        if self.is_tangled() { 0 } else { PREFIX }
    }
}

/// The words of a record with their places, without the raw words of boxes.
pub(super) fn cells(words: &[u64]) -> impl Iterator<Item = (usize, Term)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (place, word) = (next, *words.get(next)?);
        let is_box = word & tag::MASK == tag::HEADER && Header(word).kind() != HeaderKind::Functor;
        next += 1 + if is_box { Header(word).size() } else { 0 };
        Some((place, Term::from_word(word)))
    })
}

fn place_of(pointer: Term) -> usize {
    (pointer.address() / 8) as usize
}

/// The words that a structure, list cell or box itself takes.
#[inline]
fn extent(words: &[u64], pointer: Term) -> std::ops::Range<usize> {
    let start = place_of(pointer);
    let size = match pointer.tag() {
        tag::LIST => 2,
        tag::STRUCT => 1 + Header(words[start]).arity(),
        _ => 1 + Header(words[start]).size(),
    };
    start..start + size
}

/// A clause where it lies. The omitted prefix of `words` holds something else and is never read.
#[derive(Clone, Copy)]
pub(super) struct Clause<'a> {
    pub words: &'a [u64],
    pub shape: Shape,
}

/// How a stored term and a heap term compare at their roots.
enum Roots {
    Differ,
    /// Nothing more is to be compared.
    Agree,
    /// The place of the stored arguments, the address of the others, and how many there are.
    Compounds(usize, u64, usize),
}

impl<'a> Clause<'a> {
    #[inline(always)]
    fn term(self, place: usize) -> Term {
        Term::from_word(self.words[place])
    }

    /// The place of the head's first argument, if it has one.
    #[inline(always)]
    fn first_argument(self) -> usize {
        if self.shape.is_rule() { place_of(self.term(HEAD)) + 1 } else { PREFIX }
    }

    #[inline(always)]
    pub fn argument(self, index: usize) -> Term {
        self.term(self.first_argument() + index)
    }

    /// `given` is dereferenced and bound.
    #[inline(always)]
    fn roots(self, stored: Term, given: Term) -> Roots {
        let place = place_of(stored);
        match stored.tag() {
            tag::ATOM | tag::INT if stored == given => Roots::Agree,
            tag::REF => Roots::Agree,
            other if other != given.tag() => Roots::Differ,
            tag::LIST => Roots::Compounds(place, given.address(), 2),
            tag::STRUCT if self.words[place] == given.header().0 => {
                Roots::Compounds(place + 1, given.address() + 8, given.header().arity())
            }
            tag::BOX
                if self.words[place] == given.header().0
                    && self.words[place + 1..].starts_with(given.payload()) =>
            {
                Roots::Agree
            }
            _ => Roots::Differ,
        }
    }

    /// `false` if the head certainly does not unify with these dereferenced arguments. Binds nothing.
    #[inline(always)]
    pub fn may_match(self, goal: &[Term]) -> bool {
        let first = self.first_argument();
        goal.iter().enumerate().all(|(index, &given)| {
            let stored = self.term(first + index);
            match (stored.tag(), given.tag()) {
                (_, tag::REF) => true,
                (tag::ATOM | tag::INT, _) => stored == given,
                _ => self.may_unify(stored, given, &mut { COMPARED_COMPOUNDS }, COMPARED_DEPTH),
            }
        })
    }

    fn may_unify(self, mut stored: Term, mut given: Term, budget: &mut u32, depth: u32) -> bool {
        while given.tag() != tag::REF {
            let (place, address, count) = match self.roots(stored, given) {
                Roots::Differ => return false,
                Roots::Compounds(place, address, count) if *budget > 0 && depth > 0 => {
                    (place, address, count)
                }
                _ => break,
            };
            *budget -= 1;
            let pair = |index| (self.term(place + index), Term::load(address + 8 * index as u64).deref());
            let mut leading = (0..count - 1).map(pair);
            if !leading.all(|(stored, given)| self.may_unify(stored, given, budget, depth - 1)) {
                return false;
            }
            (stored, given) = pair(count - 1);
        }
        true
    }

    /// Unifies the head with the first `arity` argument registers. A rule also sets `body`.
    #[inline(always)]
    pub fn unify_head(self, m: &mut Machine, arity: usize, body: &mut Term) -> Outcome {
        if self.shape.0 == 0 {
            return Ok(
                (0..arity).all(|index| self.unify_in_place(m, self.term(PREFIX + index), m.regs.args[index]))
            );
        }
        let origin = self.copy(m, self.shape.omitted()..self.words.len());
        let copied = |place: usize| Term::load(origin.wrapping_add(8 * place as u64));
        if self.shape.is_rule() {
            *body = copied(BODY);
        }
        for index in 0..arity {
            if !m.unify(copied(self.first_argument() + index), m.regs.args[index])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Copies only what a variable is bound to. No variable occurs twice in the record, so its
    /// variables need no binding, and no cycle can arise (ISO 7.3.3).
    #[inline(always)]
    fn unify_in_place(self, m: &mut Machine, stored: Term, given: Term) -> bool {
        if stored.is_pointer() {
            return self.unify_structure(m, stored, given);
        }
        let given = given.deref();
        if given.tag() == tag::REF {
            m.bind(given, stored);
            return true;
        }
        given == stored
    }

    fn unify_structure(self, m: &mut Machine, mut stored: Term, mut given: Term) -> bool {
        let mut pending = SmallVec::<[(usize, u64, usize); 8]>::new();
        loop {
            given = given.deref();
            if given.tag() != tag::REF {
                match self.roots(stored, given) {
                    Roots::Differ => return false,
                    Roots::Agree => {}
                    Roots::Compounds(place, address, count) => pending.push((place, address, count)),
                }
            } else if stored.tag() != tag::REF {
                let value = self.copy_subterm(m, stored);
                m.bind(given, value);
            }
            let Some((place, address, count)) = pending.last_mut() else { return true };
            (stored, given) = (self.term(*place), Term::load(*address));
            (*place, *address, *count) = (*place + 1, *address + 8, *count - 1);
            if *count == 0 {
                pending.pop();
            }
        }
    }

    /// A tree is recorded depth first, so a subterm is one run of words, which ends where its last
    /// compound or box ends.
    fn copy_subterm(self, m: &mut Machine, root: Term) -> Term {
        if !root.is_pointer() {
            return root;
        }
        let mut last = root;
        while last.tag() != tag::BOX
            && let Some(inner) = extent(self.words, last)
                .rev()
                .map(|place| self.term(place))
                .find(|term| matches!(term.tag(), tag::STRUCT | tag::LIST | tag::BOX))
        {
            last = inner;
        }
        let origin = self.copy(m, place_of(root)..extent(self.words, last).end);
        Term::from_word(origin.wrapping_add(root.word()))
    }

    /// Copies a run of words to the heap. Gives the address that the record's first word would have.
    #[inline]
    fn copy(self, m: &mut Machine, run: std::ops::Range<usize>) -> u64 {
        let origin = m.regs.heap_top.wrapping_sub(8 * run.start as u64);
        let from = &self.words[run];
        let home = m.allocate(from.len());
        home.copy_from_slice(from);
        for (place, term) in cells(from) {
            home[place] = term.word().wrapping_add(if term.is_pointer() { origin } else { 0 });
        }
        origin
    }

    /// The words of the box that `pointer` stands for, from its header on.
    pub fn boxed(self, pointer: Term) -> &'a [u64] {
        &self.words[extent(self.words, pointer)]
    }
}
