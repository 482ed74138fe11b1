//! Ground terms. Each is stored once, so that equal terms are equal words.

use std::cmp::Ordering;
use std::fmt::Write;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

/// The most symbols that one term may have when written out.
pub const MAX_TERM_SIZE: u32 = 1_000_000;

/// An integer of 63 bits with a low bit of 1, or twice a position in [`Symbols`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u64);

impl Symbol {
    pub const INFIMUM: Symbol = Symbol(0);
    pub const SUPREMUM: Symbol = Symbol(2);
    /// The value of a variable that has none yet.
    pub(crate) const UNBOUND: Symbol = Symbol(u64::MAX - 1);

    /// `None` if it needs more than 63 bits.
    #[inline]
    pub fn integer(value: i64) -> Option<Symbol> {
        (value << 1 >> 1 == value).then_some(Symbol((value << 1 | 1) as u64))
    }

    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    /// Its position among the symbols that are not integers.
    #[inline]
    pub(crate) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(u32);

/// A predicate or a functor. Classical negation makes another one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signature {
    pub name: Name,
    pub arity: u32,
    pub negative: bool,
}

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Infimum,
    Integer(i64),
    /// A constant has no arguments, and a tuple has an empty name.
    Function(Signature, &'a [Symbol]),
    String(&'a str),
    /// A number that only the host computes with, as its text.
    Foreign(&'a str),
    Supremum,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Positive,
    Negative,
    String,
    Foreign,
    Extreme,
}

#[derive(Clone, Copy)]
struct Entry {
    kind: Kind,
    name: Name,
    first: u32,
    arity: u32,
    size: u32,
}

#[derive(Clone)]
pub struct Symbols {
    names: Vec<Box<str>>,
    by_text: HashTable<u32>,
    entries: Vec<Entry>,
    args: Vec<Symbol>,
    /// Half of the hash, and a position in `entries`. The hash saves a visit there when the table grows.
    by_content: HashTable<(u32, u32)>,
}

impl Default for Symbols {
    fn default() -> Symbols {
        let extreme = Entry { kind: Kind::Extreme, name: Name(0), first: 0, arity: 0, size: 1 };
        let (by_text, by_content) = (HashTable::new(), HashTable::new());
        Symbols { names: Vec::new(), by_text, entries: vec![extreme; 2], args: Vec::new(), by_content }
    }
}

#[inline]
fn content_hash(kind: Kind, name: Name, args: &[Symbol]) -> u32 {
    let start = u64::from(name.0) << 3 | kind as u64;
    (args.iter().fold(mix(0, start), |hash, arg| mix(hash, arg.0)) >> 32) as u32
}

#[inline]
fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// Adds a symbol to the hash of a sequence of them.
#[inline]
pub(crate) fn extend_hash(hash: u64, symbol: Symbol) -> u64 {
    mix(hash, symbol.0)
}

/// The table takes its tags from the top of a hash and its positions from the bottom.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

fn kind_of(negative: bool) -> Kind {
    if negative { Kind::Negative } else { Kind::Positive }
}

impl Symbols {
    pub fn name(&mut self, text: &str) -> Name {
        let (names, hash) = (&mut self.names, FxBuildHasher.hash_one(text));
        if let Some(&found) = self.by_text.find(hash, |&other| *names[other as usize] == *text) {
            return Name(found);
        }
        let number = names.len() as u32;
        names.push(text.into());
        self.by_text.insert_unique(hash, number, |&other| FxBuildHasher.hash_one(&*names[other as usize]));
        Name(number)
    }

    pub fn text(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
    }

    pub(crate) fn count(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn argument_count(&self) -> usize {
        self.args.len()
    }

    pub fn function(&mut self, name: Name, negative: bool, args: &[Symbol]) -> Symbol {
        self.intern(kind_of(negative), name, args)
    }

    pub fn string(&mut self, text: &str) -> Symbol {
        let name = self.name(text);
        self.intern(Kind::String, name, &[])
    }

    pub fn foreign(&mut self, text: &str) -> Symbol {
        let name = self.name(text);
        self.intern(Kind::Foreign, name, &[])
    }

    /// As [`Symbols::function`], if that term has been made before.
    pub(crate) fn find(&self, name: Name, negative: bool, args: &[Symbol]) -> Option<Symbol> {
        let kind = kind_of(negative);
        self.look_up(content_hash(kind, name, args), kind, name, args)
    }

    #[inline]
    fn look_up(&self, hash: u32, kind: Kind, name: Name, args: &[Symbol]) -> Option<Symbol> {
        let is_same = |&(other, index): &(u32, u32)| {
            other == hash && {
                let entry = &self.entries[index as usize];
                (entry.kind, entry.name) == (kind, name) && self.args_of(entry) == args
            }
        };
        self.by_content.find(spread(hash), is_same).map(|&(_, index)| Symbol(u64::from(index) << 1))
    }

    fn intern(&mut self, kind: Kind, name: Name, args: &[Symbol]) -> Symbol {
        let hash = content_hash(kind, name, args);
        if let Some(found) = self.look_up(hash, kind, name, args) {
            return found;
        }
        let size = args.iter().fold(1, |size: u32, &arg| size.saturating_add(self.size(arg)));
        let index = self.entries.len() as u32;
        self.entries.push(Entry {
            kind,
            name,
            first: self.args.len() as u32,
            arity: args.len() as u32,
            size,
        });
        self.args.extend_from_slice(args);
        self.by_content.insert_unique(spread(hash), (hash, index), |&(hash, _)| spread(hash));
        Symbol(u64::from(index) << 1)
    }

    #[inline]
    fn args_of(&self, entry: &Entry) -> &[Symbol] {
        &self.args[entry.first as usize..][..entry.arity as usize]
    }

    /// How many symbols it has when written out.
    #[inline]
    pub fn size(&self, symbol: Symbol) -> u32 {
        if symbol.as_integer().is_some() { 1 } else { self.entries[symbol.index()].size }
    }

    #[inline]
    pub fn value(&self, symbol: Symbol) -> Value<'_> {
        if let Some(value) = symbol.as_integer() {
            return Value::Integer(value);
        }
        let entry = &self.entries[symbol.index()];
        match entry.kind {
            Kind::Positive | Kind::Negative => {
                let negative = entry.kind == Kind::Negative;
                Value::Function(
                    Signature { name: entry.name, arity: entry.arity, negative },
                    self.args_of(entry),
                )
            }
            Kind::String => Value::String(self.text(entry.name)),
            Kind::Foreign => Value::Foreign(self.text(entry.name)),
            Kind::Extreme if symbol == Symbol::INFIMUM => Value::Infimum,
            Kind::Extreme => Value::Supremum,
        }
    }

    #[inline]
    pub fn as_function(&self, symbol: Symbol) -> Option<(Signature, &[Symbol])> {
        if let Value::Function(signature, args) = self.value(symbol) { Some((signature, args)) } else { None }
    }

    /// The function with the other sign.
    pub fn negated(&mut self, symbol: Symbol) -> Option<Symbol> {
        let (signature, args) = self.as_function(symbol)?;
        let args = SmallVec::<[Symbol; 8]>::from_slice(args);
        Some(self.function(signature.name, !signature.negative, &args))
    }

    /// As [`Symbols::negated`], if that term has been made before.
    pub(crate) fn find_negated(&self, symbol: Symbol) -> Option<Symbol> {
        let (signature, args) = self.as_function(symbol)?;
        self.find(signature.name, !signature.negative, args)
    }

    /// clingo's order: `#inf`, integers, constants, strings, functions, `#sup`.
    #[inline]
    pub fn compare(&self, left: Symbol, right: Symbol) -> Ordering {
        match (left.as_integer(), right.as_integer()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_structures(left, right),
        }
    }

    fn compare_structures(&self, mut left: Symbol, mut right: Symbol) -> Ordering {
        let key = |symbol| match self.value(symbol) {
            Value::Infimum => ((0, 0, ""), &[][..]),
            Value::Integer(value) => ((1, value, ""), &[][..]),
            Value::Foreign(text) => ((2, 0, text), &[][..]),
            Value::String(text) => ((5, 0, text), &[][..]),
            Value::Function(Signature { name, arity, negative }, args) => {
                let rank = if arity == 0 { 3 } else { 6 } + u8::from(negative);
                ((rank, arity.into(), self.text(name)), args)
            }
            Value::Supremum => ((8, 0, ""), &[][..]),
        };
        // Terms are shared, so the first arguments that differ decide.
        while left != right {
            let ((one, lefts), (other, rights)) = (key(left), key(right));
            match lefts.iter().zip(rights).find(|(left, right)| left != right) {
                Some(pair) if one == other => (left, right) = (*pair.0, *pair.1),
                _ => return one.cmp(&other),
            }
        }
        Ordering::Equal
    }

    /// Appends the term as clingo writes it.
    pub fn write(&self, out: &mut String, symbol: Symbol) {
        enum Piece {
            Term(Symbol),
            Text(&'static str),
        }
        let mut pending: SmallVec<[Piece; 16]> = smallvec![Piece::Term(symbol)];
        while let Some(piece) = pending.pop() {
            let value = match piece {
                Piece::Term(symbol) => self.value(symbol),
                Piece::Text(text) => Value::Foreign(text),
            };
            match value {
                Value::Infimum => out.push_str("#inf"),
                Value::Supremum => out.push_str("#sup"),
                // Writing to a string cannot fail.
                Value::Integer(value) => _ = write!(out, "{value}"),
                Value::Foreign(text) => out.push_str(text),
                Value::String(text) => {
                    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
                    out.extend(["\"", &escaped, "\""]);
                }
                Value::Function(signature, args) => {
                    let name = self.text(signature.name);
                    out.extend([if signature.negative { "-" } else { "" }, name]);
                    if args.is_empty() && !name.is_empty() {
                        continue;
                    }
                    out.push('(');
                    pending.push(Piece::Text(if name.is_empty() && args.len() == 1 { ",)" } else { ")" }));
                    for (position, &arg) in args.iter().enumerate().rev() {
                        pending.push(Piece::Term(arg));
                        pending.extend((position > 0).then_some(Piece::Text(",")));
                    }
                }
            }
        }
    }

    pub fn display(&self, symbol: Symbol) -> String {
        let mut text = String::new();
        self.write(&mut text, symbol);
        text
    }

    /// `name/arity`.
    pub fn indicator(&self, Signature { name, arity, negative }: Signature) -> String {
        format!("{}{}/{arity}", if negative { "-" } else { "" }, self.text(name))
    }
}
