//! The atom table. Only making a new atom takes a lock.
//!
//! Texts are packed in chunks, each after its length. An atom's number leads to its text through
//! `places`, and a text to its number through a hash table. Nothing is moved or freed while the table
//! lives: a thread that searches an outgrown hash table at worst misses, and tries again under the lock.

use std::hash::BuildHasher;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, AtomicU32, AtomicUsize, Ordering};

use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;

use super::{ASCII_ATOMS, Atom, KNOWN};

/// The first segment of places has room for two to the power of this, and each later one for twice as many.
const PLACE_BITS: u32 = 11;
/// The same, for hash tables.
const SLOT_BITS: u32 = 12;
const CHUNK_BYTES: usize = 32 << 10;
/// A first byte which says that the length is in the next eight.
const LONG: u8 = u8::MAX;

/// The atom table, shared by every thread. Atoms are never freed.
pub struct Atoms {
    places: [OnceLock<Box<[AtomicPtr<u8>]>>; (33 - PLACE_BITS) as usize],
    tables: [OnceLock<Slots>; (33 - SLOT_BITS) as usize],
    /// Which of `tables` is in use.
    newest: AtomicUsize,
    store: Mutex<Store>,
}

#[derive(Default)]
struct Store {
    count: u32,
    /// A chunk never grows past its first capacity, so its bytes stay where they are.
    open: Vec<u8>,
    full: Vec<Vec<u8>>,
}

impl Store {
    fn keep(&mut self, text: &str) -> *mut u8 {
        let size = 1 + size_of::<u64>() + text.len();
        let chunk = if size > CHUNK_BYTES / 16 {
            self.full.push_mut(Vec::with_capacity(size))
        } else {
            if self.open.capacity() - self.open.len() < size {
                self.full.push(std::mem::replace(&mut self.open, Vec::with_capacity(CHUNK_BYTES)));
            }
            &mut self.open
        };
        let start = chunk.len();
        if text.len() < LONG.into() {
            chunk.push(text.len() as u8);
        } else {
            chunk.push(LONG);
            chunk.extend((text.len() as u64).to_ne_bytes());
        }
        chunk.extend_from_slice(text.as_bytes());
        chunk.as_mut_ptr().wrapping_add(start)
    }
}

/// A hash table with linear probing, at most three quarters full. A slot is 0, or holds an atom's
/// number plus one in the bits that index the table, and bits of its hash in the others.
struct Slots(Box<[AtomicU32]>);

impl Slots {
    fn new(generation: usize) -> Slots {
        // SAFETY: zero is a valid atomic integer.
        Slots(unsafe { Box::new_zeroed_slice(1 << (SLOT_BITS as usize + generation)).assume_init() })
    }

    /// The atom with this hash that `is_wanted` accepts, or else the free slot where it belongs.
    #[inline]
    fn search(&self, hash: u64, is_wanted: impl Fn(Atom) -> bool) -> Result<Atom, usize> {
        let mask = (self.0.len() - 1) as u32;
        let mut position = (hash >> 32) as u32;
        loop {
            position &= mask;
            let slot = self.0[position as usize].load(Ordering::Acquire);
            if slot == 0 {
                return Err(position as usize);
            }
            if (slot ^ hash as u32) & !mask == 0 && is_wanted(Atom((slot & mask) - 1)) {
                return Ok(Atom((slot & mask) - 1));
            }
            position = position.wrapping_add(1);
        }
    }

    fn insert(&self, hash: u64, atom: Atom) {
        if let Err(free) = self.search(hash, |_| false) {
            let mask = (self.0.len() - 1) as u32;
            self.0[free].store(hash as u32 & !mask | (atom.0 + 1), Ordering::Release);
        }
    }
}

/// The segment of `places` that holds an atom, and its position there.
#[inline]
fn locate(atom: Atom) -> (usize, usize) {
    let shifted = atom.0 as usize + (1 << PLACE_BITS);
    ((shifted.ilog2() - PLACE_BITS) as usize, shifted - (1 << shifted.ilog2()))
}

impl Atoms {
    pub fn new() -> Atoms {
        let atoms = Atoms {
            places: [const { OnceLock::new() }; _],
            tables: [const { OnceLock::new() }; _],
            newest: AtomicUsize::new(0),
            store: Mutex::default(),
        };
        for c in (0..ASCII_ATOMS).filter_map(char::from_u32) {
            atoms.intern(c.encode_utf8(&mut [0; 4]));
        }
        for text in KNOWN {
            atoms.intern(text);
        }
        atoms
    }

    pub fn intern(&self, text: &str) -> Atom {
        let hash = FxBuildHasher.hash_one(text);
        self.find(hash, text).unwrap_or_else(|| self.add(hash, text))
    }

    fn slots(&self) -> &Slots {
        let newest = self.newest.load(Ordering::Acquire);
        self.tables[newest].get_or_init(|| Slots::new(newest))
    }

    #[inline]
    fn find(&self, hash: u64, text: &str) -> Option<Atom> {
        self.slots().search(hash, |atom| self.text(atom) == text).ok()
    }

    fn add(&self, hash: u64, text: &str) -> Atom {
        let mut store = self.store.lock();
        if let Some(atom) = self.find(hash, text) {
            return atom;
        }
        if store.count as usize >= self.slots().0.len() / 4 * 3 {
            self.grow(store.count);
        }
        let atom = Atom(store.count);
        let (segment, position) = locate(atom);
        // SAFETY: zero is a null pointer.
        let empty = || unsafe { Box::new_zeroed_slice(1 << (PLACE_BITS as usize + segment)).assume_init() };
        self.places[segment].get_or_init(empty)[position].store(store.keep(text), Ordering::Release);
        self.slots().insert(hash, atom);
        store.count += 1;
        atom
    }

    #[cold]
    fn grow(&self, count: u32) {
        let next = self.newest.load(Ordering::Acquire) + 1;
        let slots = self.tables[next].get_or_init(|| Slots::new(next));
        (0..count).map(Atom).for_each(|atom| slots.insert(FxBuildHasher.hash_one(self.text(atom)), atom));
        self.newest.store(next, Ordering::Release);
    }

    /// The atom of one character.
    pub fn intern_char(&self, c: char) -> Atom {
        Atom::ascii(c).unwrap_or_else(|| self.intern(c.encode_utf8(&mut [0; 4])))
    }

    #[inline]
    pub fn text(&self, atom: Atom) -> &str {
        let (segment, position) = locate(atom);
        let place = self.places[segment].get().map(|places| places[position].load(Ordering::Acquire));
        let place = place.filter(|place| !place.is_null()).expect("the atom is of this table");
        // SAFETY: a place is what `Store::keep` gave: a length and that much UTF-8, in a chunk that
        // lives as long as the table and whose filled part never changes.
        unsafe {
            let (start, length) = match *place {
                LONG => {
                    (place.add(1 + size_of::<u64>()), place.add(1).cast::<u64>().read_unaligned() as usize)
                }
                short => (place.add(1), short.into()),
            };
            str::from_utf8_unchecked(std::slice::from_raw_parts(start, length))
        }
    }

    /// Every atom, oldest first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Atom> + use<> {
        (0..self.store.lock().count).map(Atom)
    }
}

impl Default for Atoms {
    fn default() -> Atoms {
        Atoms::new()
    }
}
