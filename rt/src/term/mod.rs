//! Terms as tagged 64-bit words.
//!
//! A [`Term`] that points somewhere is valid until the machine next collects or backtracks past
//! its creation. Neither happens during a deterministic built-in, so built-ins hold terms freely;
//! whatever lives longer holds a [`Record`].

mod expect;
mod list;
mod number;
mod record;
mod text;
mod tree;
mod visits;
mod walk;

use hornlift_frontend::{Atom, atom};

pub(crate) use list::ListItems;
pub use number::Number;
pub use record::relocate;
pub(crate) use record::{Record, RecordBuffer};
pub(crate) use text::char_of_code;
pub(crate) use visits::Visits;

/// The low three bits of a word.
pub mod tag {
    pub const BITS: u32 = 3;
    pub const MASK: u64 = 7;
    /// Points to a cell. A cell that points to itself is an unbound variable.
    pub const REF: u64 = 0;
    /// Points to a functor header, which the arguments follow.
    pub const STRUCT: u64 = 1;
    /// Points to two cells, head and tail. `'.'/2` is never a `STRUCT`.
    pub const LIST: u64 = 2;
    /// Points to a box header, which raw words follow.
    pub const BOX: u64 = 3;
    /// Found only in the cell of an unbound attributed variable, pointing to that cell. The next
    /// cell holds the attributes. Everything else refers to the variable with a plain `REF`.
    pub const ATTRIBUTED: u64 = 4;
    pub const ATOM: u64 = 5;
    /// The first word of a structure or a box; never a term.
    pub const HEADER: u64 = 6;
    pub const INT: u64 = 7;
}

pub const SMALL_MAX: i64 = i64::MAX >> tag::BITS;
pub const SMALL_MIN: i64 = i64::MIN >> tag::BITS;
pub const MAX_ARITY: usize = (1 << 26) - 1;

/// What a header introduces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeaderKind {
    Functor,
    /// One word: the bits.
    Float,
    /// The sign (1 if negative), then the limbs. Never in the range of small integers.
    Big,
    /// The sign, the count of the numerator's limbs, those limbs, the denominator's limbs.
    Rational,
    /// The length in bytes, then UTF-8 padded with zeros, then the length in characters.
    String,
    /// Stands for a variable while a term is being copied.
    Placeholder,
}

/// The first word of a structure or a box.
///
/// A functor's arity is split around its name, so that ordinary functors fit a 32-bit immediate:
/// `arity high:18 | name:32 | arity low:8 | kind:3 | tag:3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Header(pub u64);

impl Header {
    pub const KIND_AND_TAG: u64 = 0x3f;
    pub const ARITY_SHIFT: u32 = 6;
    pub const NAME_SHIFT: u32 = 14;

    #[inline]
    pub const fn functor(name: Atom, arity: usize) -> Header {
        let arity = arity as u64;
        Header(
            (arity >> 8) << 46
                | (name.index() as u64) << Header::NAME_SHIFT
                | (arity & 0xff) << 6
                | tag::HEADER,
        )
    }

    /// The header of a box of `size` raw words, or a placeholder of that number.
    #[inline]
    pub const fn sized(kind: HeaderKind, size: usize) -> Header {
        Header((size as u64) << 6 | (kind as u64) << tag::BITS | tag::HEADER)
    }

    #[inline]
    pub const fn kind(self) -> HeaderKind {
        match (self.0 >> tag::BITS) & 7 {
            0 => HeaderKind::Functor,
            1 => HeaderKind::Float,
            2 => HeaderKind::Big,
            3 => HeaderKind::Rational,
            4 => HeaderKind::String,
            _ => HeaderKind::Placeholder,
        }
    }

    #[inline]
    pub const fn name(self) -> Atom {
        Atom::from_index((self.0 >> Header::NAME_SHIFT) as u32)
    }

    #[inline]
    pub const fn arity(self) -> usize {
        ((self.0 >> 46) << 8 | (self.0 >> 6) & 0xff) as usize
    }

    #[inline]
    pub const fn size(self) -> usize {
        (self.0 >> 6) as usize
    }
}

/// A tagged word. Equality is that of the words, not of the terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Term(u64);

/// What a term is, once references have been followed.
#[derive(Clone, Copy, Debug)]
pub enum View {
    /// An unbound variable, with or without attributes.
    Var(Term),
    Atom(Atom),
    /// A small integer.
    Int(i64),
    Float(f64),
    /// An integer too large to be small; [`Term::number`] gives its value.
    Big(Term),
    Rational(Term),
    String(&'static str),
    /// A structure or a list cell.
    Compound(Compound),
}

/// A structure or a list cell.
#[derive(Clone, Copy, Debug)]
pub struct Compound {
    pub name: Atom,
    pub arity: usize,
    first: u64,
}

impl Compound {
    /// The argument at `index`, counted from 0.
    #[inline]
    pub fn arg(self, index: usize) -> Term {
        Term::load(self.cell(index))
    }

    #[inline]
    pub fn args(self) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + Clone {
        (0..self.arity).map(move |index| self.arg(index))
    }

    /// The address of an argument. That of the first identifies the compound.
    #[inline]
    pub fn cell(self, index: usize) -> u64 {
        assert!(index < self.arity);
        self.first + 8 * index as u64
    }

    #[inline]
    pub fn is(self, name: Atom, arity: usize) -> bool {
        self.name == name && self.arity == arity
    }
}

impl Term {
    pub const NIL: Term = Term::atom(atom::NIL);

    #[inline]
    pub const fn atom(atom: Atom) -> Term {
        Term((atom.index() as u64) << tag::BITS | tag::ATOM)
    }

    /// The atom `true` or `false`.
    pub const fn boolean(value: bool) -> Term {
        Term::atom(if value { atom::TRUE } else { atom::FALSE })
    }

    /// An integer known to be small, such as a count. [`crate::Machine::integer`] takes any.
    #[inline]
    pub const fn small(value: i64) -> Term {
        debug_assert!(SMALL_MIN <= value && value <= SMALL_MAX);
        Term((value << tag::BITS) as u64 | tag::INT)
    }

    #[inline]
    pub const fn try_small(value: i64) -> Option<Term> {
        if SMALL_MIN <= value && value <= SMALL_MAX { Some(Term::small(value)) } else { None }
    }

    /// Stands for argument register `number` in the pattern of an arithmetic expression. It is an
    /// atom that no table holds, so it must never reach a program.
    pub const fn operand(number: usize) -> Term {
        Term::atom(Atom::from_index(u32::MAX - number as u32))
    }

    /// The number that [`Term::operand`] was given.
    #[inline]
    pub const fn operand_number(atom: Atom) -> Option<usize> {
        let number = (u32::MAX - atom.index()) as usize;
        if number < crate::machine::MAX_PROCEDURE_ARITY { Some(number) } else { None }
    }

    const fn placeholder(number: usize) -> Term {
        Term(Header::sized(HeaderKind::Placeholder, number).0)
    }

    #[inline]
    pub const fn word(self) -> u64 {
        self.0
    }

    #[inline]
    pub(crate) const fn from_word(word: u64) -> Term {
        Term(word)
    }

    #[inline]
    pub const fn tag(self) -> u64 {
        self.0 & tag::MASK
    }

    #[inline]
    pub const fn address(self) -> u64 {
        self.0 & !tag::MASK
    }

    /// Whether the word holds an address.
    #[inline]
    pub const fn is_pointer(self) -> bool {
        self.tag() <= tag::ATTRIBUTED
    }

    #[inline(always)]
    pub(crate) fn load(address: u64) -> Term {
        // SAFETY: addresses come from valid terms or the machine's stacks (see the module's note).
        Term(unsafe { *(address as *const u64) })
    }

    #[inline(always)]
    pub(crate) fn store(self, address: u64) {
        // SAFETY: as for `load`; only cells of the calling thread's machine are stored to.
        unsafe { *(address as *mut u64) = self.0 }
    }

    /// Follows references. An unbound variable, attributed or not, gives a `REF` to its cell.
    #[inline(always)]
    pub fn deref(mut self) -> Term {
        while self.tag() == tag::REF {
            let content = Term::load(self.0);
            if content.0 & !tag::ATTRIBUTED == self.0 {
                break;
            }
            self = content;
        }
        self
    }

    #[inline(always)]
    pub fn view(self) -> View {
        let term = self.deref();
        match term.tag() {
            tag::ATOM => View::Atom(Atom::from_index((term.0 >> tag::BITS) as u32)),
            tag::INT => View::Int(term.0 as i64 >> tag::BITS),
            tag::LIST => View::Compound(Compound { name: atom::DOT, arity: 2, first: term.address() }),
            tag::STRUCT => {
                let header = term.header();
                View::Compound(Compound {
                    name: header.name(),
                    arity: header.arity(),
                    first: term.address() + 8,
                })
            }
            tag::BOX => term.view_box(),
            _ => View::Var(term),
        }
    }

    #[inline]
    fn view_box(self) -> View {
        match self.header().kind() {
            HeaderKind::Float => View::Float(f64::from_bits(Term::load(self.address() + 8).0)),
            HeaderKind::Big => View::Big(self),
            HeaderKind::Rational => View::Rational(self),
            _ => {
                let payload = self.payload();
                // SAFETY: a string box holds its length and then that many bytes of UTF-8.
                View::String(unsafe {
                    let bytes =
                        std::slice::from_raw_parts(payload.as_ptr().add(1).cast(), payload[0] as usize);
                    std::str::from_utf8_unchecked(bytes)
                })
            }
        }
    }

    /// The header that a `STRUCT` or `BOX` word points to.
    #[inline(always)]
    pub(crate) fn header(self) -> Header {
        Header(Term::load(self.address()).0)
    }

    /// The raw words of a `BOX`.
    #[inline]
    pub(crate) fn payload(self) -> &'static [u64] {
        // SAFETY: a box header is followed by as many words as it says.
        unsafe { std::slice::from_raw_parts((self.address() + 8) as *const u64, self.header().size()) }
    }

    /// The number of characters, if the term is a string.
    pub fn string_length(self) -> Option<usize> {
        let View::String(_) = self.view() else { return None };
        self.deref().payload().last().map(|&length| length as usize)
    }

    /// Whether two `BOX` words hold the same value.
    pub(crate) fn same_box(self, other: Term) -> bool {
        self.header() == other.header() && self.payload() == other.payload()
    }

    #[inline]
    pub fn is_var(self) -> bool {
        self.deref().tag() == tag::REF
    }

    #[inline]
    pub fn is_nil(self) -> bool {
        self.deref() == Term::NIL
    }

    #[inline]
    pub fn is_atomic(self) -> bool {
        matches!(self.deref().tag(), tag::ATOM | tag::INT | tag::BOX)
    }

    #[inline]
    pub fn is_number(self) -> bool {
        matches!(self.view(), View::Int(_) | View::Big(_) | View::Rational(_) | View::Float(_))
    }

    #[inline]
    pub fn as_atom(self) -> Option<Atom> {
        if let View::Atom(atom) = self.view() { Some(atom) } else { None }
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        if let View::Int(value) = self.view() { Some(value) } else { None }
    }

    /// The value of a word that is known to be a small integer.
    #[inline(always)]
    pub(crate) fn known_integer(self) -> i64 {
        debug_assert_eq!(self.tag(), tag::INT);
        self.0 as i64 >> tag::BITS
    }

    #[inline]
    pub fn as_compound(self) -> Option<Compound> {
        if let View::Compound(compound) = self.view() { Some(compound) } else { None }
    }

    /// The arguments, if the term is `name/N`.
    #[inline]
    pub fn matches<const N: usize>(self, name: Atom) -> Option<[Term; N]> {
        let compound = self.as_compound().filter(|compound| compound.is(name, N))?;
        Some(std::array::from_fn(|index| compound.arg(index)))
    }

    /// The arguments of a compound; none for any other term.
    pub fn args(self) -> impl Iterator<Item = Term> {
        self.as_compound().into_iter().flat_map(Compound::args)
    }

    /// The name and arity of an atom or a compound.
    #[inline]
    pub fn functor(self) -> Option<(Atom, usize)> {
        match self.view() {
            View::Atom(name) => Some((name, 0)),
            View::Compound(compound) => Some((compound.name, compound.arity)),
            _ => None,
        }
    }

    /// The attributes of an unbound attributed variable.
    #[inline]
    pub fn attributes(self) -> Option<Term> {
        let var = self.deref();
        (var.tag() == tag::REF && Term::load(var.0) != var).then(|| Term::load(var.0 + 8))
    }
}

impl From<Atom> for Term {
    #[inline]
    fn from(atom: Atom) -> Term {
        Term::atom(atom)
    }
}
