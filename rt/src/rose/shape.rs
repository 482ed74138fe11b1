//! Which lists a waiting atom belongs in, and which of them a search has to read.
//!
//! A shape is a head as a search sees it: its functors and constants, and its keys, which are the
//! variables that it shares with the heads already matched. An atom that fits a shape is in the list
//! of all that do, in one for the value of each key, and in one for all its keys together. Where
//! that value has variables, the list is the one for any value.

use hornlift_frontend::{Atom, atom};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, View};

/// Names a list. Two that have the same name are one, which costs only time.
pub(super) type ListName = u64;

type Hashes = SmallVec<[Option<u64>; 4]>;

/// What is asked of a subterm. A shape has these in preorder.
#[derive(Clone, Copy)]
enum Part {
    Compound(Atom, usize),
    /// An atom or a small integer.
    Constant(Term),
    Key,
    Any,
}

#[derive(Default)]
pub(super) struct Shapes {
    all: Vec<Box<[Part]>>,
    /// The shapes for the name and arity of each head. The one head of a clause needs none.
    by_functor: FxHashMap<(Atom, usize), SmallVec<[usize; 2]>>,
}

impl Shapes {
    /// Reads a list of `Name/Arity-Shapes`, and numbers the shapes from 0.
    pub fn read(list: Term) -> Result<Shapes, Exception> {
        let mut shapes = Shapes::default();
        for pair in list.expect_list()? {
            let [indicator, own] = pair.matches(atom::MINUS).ok_or_else(|| pair.mismatch("pair"))?;
            let numbers = shapes.by_functor.entry(functor(indicator)?).or_default();
            for shape in own.expect_list()? {
                numbers.push(shapes.all.len());
                shapes.all.push(shape.expect_list()?.into_iter().map(part).collect::<Result<_, _>>()?);
            }
        }
        Ok(shapes)
    }

    /// Whether some head has the name and arity of a term.
    pub fn knows(&self, term: Term) -> bool {
        term.functor().is_some_and(|functor| self.by_functor.contains_key(&functor))
    }

    #[inline]
    pub fn lists_of(&self, m: &Machine, term: Term, mut visit: impl FnMut(ListName)) {
        let Some(numbers) = term.functor().and_then(|functor| self.by_functor.get(&functor)) else { return };
        for &shape in numbers {
            let mut keys = Hashes::new();
            if fits(m, &self.all[shape], term, &mut keys) {
                visit(whole_list(shape));
                each_key(&keys, |key, hash| visit(list_name(shape, key, hash)));
            }
        }
    }
}

fn functor(indicator: Term) -> Result<(Atom, usize), Exception> {
    let [name, arity] =
        indicator.matches(atom::SLASH).ok_or_else(|| indicator.mismatch("predicate_indicator"))?;
    Ok((name.expect_atom()?, arity.expect_natural()?))
}

/// Reads `Name/Arity`, `[Constant]`, `true` for a key or `false`.
fn part(term: Term) -> Result<Part, Exception> {
    Ok(match (term.as_atom(), term.matches(atom::DOT)) {
        (Some(atom::TRUE), _) => Part::Key,
        (Some(_), _) => Part::Any,
        (_, Some([constant, _])) if constant.deref().is_pointer() => Part::Any,
        (_, Some([constant, _])) => Part::Constant(constant.deref()),
        _ => functor(term).map(|(name, arity)| Part::Compound(name, arity))?,
    })
}

#[inline]
fn fits(m: &Machine, shape: &[Part], term: Term, keys: &mut Hashes) -> bool {
    let mut pending: SmallVec<[Term; 8]> = smallvec![term];
    for &part in shape {
        let Some(term) = pending.pop() else { break };
        match (part, term.view()) {
            (Part::Key, _) => keys.push(hash(m, term)),
            (Part::Any, _) | (Part::Constant(_), View::Var(_)) => {}
            (Part::Constant(constant), _) if constant == term.deref() => {}
            (Part::Compound(name, arity), View::Compound(compound)) if compound.is(name, arity) => {
                compound.args().rev().for_each(|arg| pending.push(arg));
            }
            (Part::Compound(_, arity), View::Var(_)) => pending.extend(std::iter::repeat_n(term, arity)),
            _ => return false,
        }
    }
    true
}

/// `None` if the term has variables.
#[inline]
fn hash(m: &Machine, term: Term) -> Option<u64> {
    let term = term.deref();
    if term.is_pointer() { term.is_ground().then(|| m.hash_term(term)) } else { Some(term.word()) }
}

#[inline]
fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// Visits each key by its number, and then all together.
#[inline]
fn each_key(keys: &[Option<u64>], mut visit: impl FnMut(usize, Option<u64>)) {
    keys.iter().zip(1..).for_each(|(&hash, key)| visit(key, hash));
    if keys.len() > 1 {
        visit(keys.len() + 1, keys.iter().try_fold(1, |state, &hash| Some(mix(state, hash?))));
    }
}

#[inline]
fn list_name(shape: usize, key: usize, hash: Option<u64>) -> ListName {
    let place = (shape as u64) << 32 | key as u64;
    hash.map_or(place, |hash| mix(mix(u64::MAX, place), hash))
}

#[inline]
pub(super) fn whole_list(shape: usize) -> ListName {
    list_name(shape, 0, None)
}

/// Visits pairs of lists. Each pair holds every atom of a shape whose keys unify with the arguments of `keys`.
#[inline]
pub(super) fn lists_for(m: &Machine, shape: usize, keys: Term, mut visit: impl FnMut([ListName; 2])) {
    let Some(keys) = keys.as_compound() else { return };
    let hashes: Hashes = keys.args().map(|key| hash(m, key)).collect();
    each_key(&hashes, |key, hash| {
        if hash.is_some() {
            visit([list_name(shape, key, hash), list_name(shape, key, None)]);
        }
    });
}
