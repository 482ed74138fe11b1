//! A set of small numbers, one bit each.

#[derive(Default)]
pub(super) struct Bitmap(Vec<u64>);

impl Bitmap {
    /// Empties the set, and makes room for the numbers up to and including `last`.
    pub(super) fn reset(&mut self, last: usize) {
        self.0.clear();
        self.extend_to(last);
    }

    #[inline]
    pub(super) fn extend_to(&mut self, last: usize) {
        if last / 64 >= self.0.len() {
            self.0.resize(last / 64 + 1, 0);
        }
    }

    #[inline(always)]
    pub(super) fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline(always)]
    pub(super) fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 != 0
    }

    /// Says whether the number is new to the set.
    #[inline(always)]
    pub(super) fn insert(&mut self, index: usize) -> bool {
        let (word, bit) = (&mut self.0[index / 64], 1 << (index % 64));
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    /// Inserts `index` and the number after it, and says of each whether it is new.
    #[inline(always)]
    pub(super) fn insert_pair(&mut self, index: usize) -> (bool, bool) {
        if index % 64 == 63 {
            return (self.insert(index), self.insert(index + 1));
        }
        let word = &mut self.0[index / 64];
        let old = *word >> (index % 64);
        *word |= 3 << (index % 64);
        (old & 1 == 0, old & 2 == 0)
    }

    #[inline]
    pub(super) fn insert_run(&mut self, mut start: usize, count: usize) {
        let end = start + count;
        while start < end {
            let bits = (64 - start % 64).min(end - start);
            self.0[start / 64] |= u64::MAX >> (64 - bits) << (start % 64);
            start += bits;
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, index: usize) {
        self.0[index / 64] &= !(1 << (index % 64));
    }

    /// Visits the members in ascending order.
    #[inline(always)]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (position, &word) in self.0.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                visit(64 * position + rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        }
    }

    /// The least number that is not a member.
    pub(super) fn first_absent(&self) -> usize {
        let full = self.0.iter().take_while(|&&word| word == u64::MAX).count();
        64 * full + self.0.get(full).map_or(0, |word| word.trailing_ones() as usize)
    }
}
