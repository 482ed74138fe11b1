//! `findall/3` (ISO 8.10.1). The compiler expands it into the three built-ins that keep a bag.

use hornlift_frontend::atom;

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::term::{RecordBuffer, Term, tag};

builtins! {
    /// List holds a copy of Template for each solution of Goal, in order.
    iso nondet "findall"/3 "?Template, :Goal, ?List" => |m, [template, goal, list]| {
        findall(m, [template, goal, list, Term::NIL])
    };
    /// As findall/3, with the list ending in Tail.
    extra nondet "findall"/4 "?Template, :Goal, ?List, ?Tail" => findall;
    /// Opens a bag for solutions that will be unified with List.
    extra det "$findall_open"/2 "-Bag, ?List" => open;
    /// Adds a copy of Term to a bag.
    extra det "$findall_add"/2 "+Bag, ?Term" => add;
    /// Closes a bag, and gives its terms as a list that ends in Tail.
    extra det "$findall_close"/3 "+Bag, ?List, ?Tail" => close;
}

/// A bag that is kept for its memory is cut back to this many words.
const KEPT_WORDS: usize = 1 << 16;
/// How many closed bags are kept for their memory.
const KEPT_BAGS: usize = 64;
/// What an empty bag costs, with its first allocation.
const BAG_OVERHEAD: u64 = size_of::<Bag>() as u64 + 48;

/// The record of a list that grows at its end.
#[derive(Default)]
struct Bag {
    list: RecordBuffer,
    /// The word that holds the list's last tail.
    tail: usize,
    /// The newest choice point when the bag was opened.
    level: u64,
    /// The bytes that the bags around it hold.
    outer_size: u64,
}

impl Bag {
    /// With the bags around it, so that nesting cannot get round the limit.
    fn total_size(&self) -> u64 {
        self.outer_size + 8 * self.list.words.len() as u64
    }
}

/// The open bags, innermost last, and after them closed ones kept for their memory.
#[derive(Default)]
pub(crate) struct Bags {
    bags: Vec<Bag>,
    open: usize,
}

impl Bags {
    /// Closes the bags that an exception has abandoned.
    pub(crate) fn discard_above(&mut self, choice: ChoicePoint) {
        self.close_from(self.bags[..self.open].partition_point(|bag| bag.level <= choice.0));
    }

    /// Whether a bag has been opened since a choice point was pushed.
    pub(crate) fn is_open_above(&self, choice: ChoicePoint) -> bool {
        self.bags[..self.open].last().is_some_and(|bag| bag.level >= choice.0)
    }

    fn close_from(&mut self, first: usize) {
        for bag in &mut self.bags[first..self.open] {
            bag.list.words.clear();
            bag.list.words.shrink_to(KEPT_WORDS);
        }
        self.open = first;
        self.bags.truncate(first + KEPT_BAGS);
    }

    fn number(&self, bag: Term) -> Result<usize, Exception> {
        Some(bag.expect_natural()?).filter(|&number| number < self.open).ok_or_else(|| Exception::existence("bag", bag))
    }
}

fn findall(m: &mut Machine, [template, goal, list, tail]: [Term; 4]) -> Result<Flow, Exception> {
    goal.strip_module(atom::USER).1.expect_callable()?;
    let bag = m.variable();
    open(m, [bag, list])?;
    let (generate, add) = (m.compound(atom::CALL, &[goal]), m.compound(atom::FINDALL_ADD, &[bag, template]));
    let add = m.compound(atom::COMMA, &[add, atom::FAIL.into()]);
    let (collect, close) = (m.compound(atom::COMMA, &[generate, add]), m.compound(atom::FINDALL_CLOSE, &[bag, list, tail]));
    let body = m.compound(atom::SEMICOLON, &[collect, close]);
    m.call_body(m.context_module(), body, m.choice())
}

fn open(m: &mut Machine, [handle, list]: [Term; 2]) -> Outcome {
    list.expect_partial_list()?;
    let (number, level) = (m.bags.open, m.choice().0);
    let outer_size = m.bags.bags[..number].last().map_or(0, |outer| outer.total_size() + BAG_OVERHEAD);
    m.check_room(outer_size)?;
    if number == m.bags.bags.len() {
        m.bags.bags.push(Bag::default());
    }
    m.bags.open += 1;
    let bag = &mut m.bags.bags[number];
    bag.list.words.push(Term::NIL.word());
    (bag.tail, bag.level, bag.outer_size) = (0, level, outer_size);
    m.unify(handle, Term::small(number as i64))
}

fn add(m: &mut Machine, [handle, term]: [Term; 2]) -> Outcome {
    let number = m.bags.number(handle)?;
    let bag = &mut m.bags.bags[number];
    let cell = bag.list.words.len();
    bag.list.words[bag.tail] = (8 * cell as u64) | tag::LIST;
    bag.list.words.extend([Term::NIL.word(); 2]);
    bag.tail = cell + 1;
    m.copying(term, |m| m.bags.bags[number].list.copy_into(cell, term));
    let bag = &m.bags.bags[number];
    let (added, bytes) = (8 * (bag.list.words.len() - cell), bag.total_size());
    m.note_kept(added);
    m.check_room(bytes).map(|()| true)
}

fn close(m: &mut Machine, [handle, list, tail]: [Term; 3]) -> Outcome {
    let number = m.bags.number(handle)?;
    let words = std::mem::take(&mut m.bags.bags[number].list.words);
    let start = m.regs.heap_top;
    m.instantiate(&words);
    tail.store(start + 8 * m.bags.bags[number].tail as u64);
    m.bags.bags[number].list.words = words;
    m.bags.close_from(number);
    m.note_copy(Term::load(start));
    m.unify(list, Term::load(start))
}
