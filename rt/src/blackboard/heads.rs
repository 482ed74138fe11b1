//! A map from keys, which are hashes already, to slots of a store.
//!
//! On a large board the time of a get is that of its cache misses. Here a look-up has one, as key and
//! slot share a word and collisions go to the next word, where a general hash table has two.

use crate::machine::prefer_huge_pages;

const SMALLEST: usize = 8;

/// The slot of a free bucket.
const FREE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Bucket {
    key: u32,
    slot: u32,
}

/// The number of buckets is a power of two, and at least half are free.
pub(super) struct Heads {
    buckets: Vec<Bucket>,
    count: usize,
}

impl Default for Heads {
    fn default() -> Heads {
        Heads::with_buckets(SMALLEST)
    }
}

impl Heads {
    fn with_buckets(size: usize) -> Heads {
        let mut buckets = Vec::with_capacity(size);
        prefer_huge_pages(buckets.spare_capacity_mut());
        buckets.resize(size, Bucket { key: 0, slot: FREE });
        Heads { buckets, count: 0 }
    }

    #[inline(always)]
    fn wrap(&self, position: usize) -> usize {
        position & (self.buckets.len() - 1)
    }

    /// The lowest bit of a key is a mark, and not random.
    #[inline(always)]
    fn home(&self, key: u32) -> usize {
        self.wrap(key as usize >> 1)
    }

    /// The bucket that has the key, or else the free one where it belongs.
    #[inline(always)]
    fn position(&self, key: u32) -> usize {
        let mut position = self.home(key);
        while self.buckets[position].slot != FREE && self.buckets[position].key != key {
            position = self.wrap(position + 1);
        }
        position
    }

    #[inline(always)]
    #[allow(unsafe_code, reason = "the prefetch instruction has no safe form")]
    pub fn prefetch(&self, key: u32) {
        let _bucket = &self.buckets[self.home(key)];
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has the instruction, and it is only a hint.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(_bucket).cast());
        }
    }

    #[inline(always)]
    pub fn get(&self, key: u32) -> Option<u32> {
        let slot = self.buckets[self.position(key)].slot;
        (slot != FREE).then_some(slot)
    }

    #[inline(always)]
    pub fn get_or_insert(&mut self, key: u32, slot: u32) -> u32 {
        let position = self.position(key);
        if self.buckets[position].slot != FREE {
            return self.buckets[position].slot;
        }
        self.buckets[position] = Bucket { key, slot };
        self.count += 1;
        if 2 * self.count > self.buckets.len() {
            self.grow();
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Heads::with_buckets(2 * self.buckets.len()));
        for bucket in old.buckets.into_iter().filter(|bucket| bucket.slot != FREE) {
            let position = self.position(bucket.key);
            self.buckets[position] = bucket;
        }
        self.count = old.count;
    }

    /// If `key` has the slot `old`, gives it `new`, or removes it if that is the same slot.
    #[inline(always)]
    pub fn advance(&mut self, key: u32, old: u32, new: u32) {
        let position = self.position(key);
        match self.buckets[position].slot == old {
            true if new == old => self.remove(position),
            true => self.buckets[position].slot = new,
            false => {}
        }
    }

    /// Moves later buckets back into the gap, where that does not put them before their home.
    #[inline(always)]
    fn remove(&mut self, mut gap: usize) {
        let mut position = self.wrap(gap + 1);
        while self.buckets[position].slot != FREE {
            let distance = |from: usize| self.wrap(position.wrapping_sub(from));
            if distance(self.home(self.buckets[position].key)) >= distance(gap) {
                self.buckets[gap] = self.buckets[position];
                gap = position;
            }
            position = self.wrap(position + 1);
        }
        self.buckets[gap].slot = FREE;
        self.count -= 1;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn it_agrees_with_a_hash_map_under_many_collisions() {
        let (mut heads, mut model, mut random) =
            (Heads::default(), HashMap::new(), fastrand::Rng::with_seed(1));
        for _ in 0..50_000 {
            // The homes are few, and on both sides of where the table wraps around.
            let key = random.u32(..8).wrapping_sub(4) ^ random.u32(..12) << 20;
            let (old, new) = (random.u32(..2), random.u32(..2));
            if random.bool() {
                assert_eq!(heads.get_or_insert(key, new), *model.entry(key).or_insert(new));
            } else {
                heads.advance(key, old, new);
                if model.get(&key) == Some(&old) {
                    _ = if new == old { model.remove(&key) } else { model.insert(key, new) };
                }
            }
            assert_eq!((heads.get(key), heads.count), (model.get(&key).copied(), model.len()));
        }
    }
}
