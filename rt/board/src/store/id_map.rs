//! An ordered map for ids, which mostly come in dense runs.
//!
//! Neighbouring ids share a page. That keeps the tree small enough for the cache, where a tree of
//! a million single ids would miss it at several levels.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};

const PAGE_IDS: u64 = u64::BITS as u64;

struct Page<T> {
    /// A bit for each id that is present.
    present: u64,
    values: VecDeque<T>,
}

impl<T> Page<T> {
    /// Where an id's value is, or would go.
    fn position(&self, id: u64) -> usize {
        (self.present & (bit(id) - 1)).count_ones() as usize
    }
}

fn bit(id: u64) -> u64 {
    1 << (id % PAGE_IDS)
}

pub(super) struct IdMap<T> {
    /// None is empty.
    pages: BTreeMap<u64, Page<T>>,
    len: usize,
}

impl<T> Default for IdMap<T> {
    fn default() -> IdMap<T> {
        IdMap { pages: BTreeMap::new(), len: 0 }
    }
}

impl<T> IdMap<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, id: u64) -> Option<&T> {
        let page = self.pages.get(&(id / PAGE_IDS)).filter(|page| page.present & bit(id) != 0)?;
        page.values.get(page.position(id))
    }

    /// The id must not be present.
    pub fn insert(&mut self, id: u64, value: T) {
        let page = self.pages.entry(id / PAGE_IDS).or_insert(Page { present: 0, values: VecDeque::new() });
        page.values.insert(page.position(id), value);
        page.present |= bit(id);
        self.len += 1;
    }

    pub fn remove(&mut self, id: u64) -> Option<T> {
        let Entry::Occupied(mut place) = self.pages.entry(id / PAGE_IDS) else { return None };
        let page = place.get_mut();
        if page.present & bit(id) == 0 {
            return None;
        }
        let value = page.values.remove(page.position(id));
        page.present &= !bit(id);
        self.len -= 1;
        if page.present == 0 {
            place.remove();
        } else if page.values.len() * 4 < page.values.capacity() {
            page.values.shrink_to_fit();
        }
        value
    }

    /// The lowest id that is at least `from`.
    pub fn first_from(&self, from: u64) -> Option<(u64, &T)> {
        self.pages.range(from / PAGE_IDS..).find_map(|(&number, page)| {
            let wanted =
                if number == from / PAGE_IDS { page.present & !(bit(from) - 1) } else { page.present };
            let id = (wanted != 0).then(|| number * PAGE_IDS + u64::from(wanted.trailing_zeros()))?;
            Some((id, &page.values[page.position(id)]))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_tree() {
        let (mut map, mut tree, mut random) =
            (IdMap::default(), BTreeMap::new(), fastrand::Rng::with_seed(4));
        for step in 0..20_000 {
            let id = [0, u64::MAX - 299][random.usize(..2)] + random.u64(..300);
            // Phases of filling and of draining make both full pages and missing ones.
            if step / 4000 % 2 == 0 && !tree.contains_key(&id) {
                map.insert(id, step);
                tree.insert(id, step);
            } else {
                assert_eq!(map.remove(id), tree.remove(&id));
            }
            let probe = id ^ random.u64(..128);
            assert_eq!((map.get(probe), map.len()), (tree.get(&probe), tree.len()));
            assert_eq!(map.first_from(probe), tree.range(probe..).next().map(|(&id, value)| (id, value)));
        }
    }
}
