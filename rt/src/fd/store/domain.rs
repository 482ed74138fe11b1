//! A domain on the heap: a box of raw words, in the smallest of four shapes that holds it.
//!
//! | shape | words after the minimum and the maximum |
//! | --- | --- |
//! | interval | 0 |
//! | word | 64 bits, of which the lowest is the minimum's, so the word is odd |
//! | bits | [`BITS`], size, the value of the first bit, the bits |
//! | list | [`LIST`], size, a count, that many intervals |
//!
//! In the last two, what lies outside the bounds means nothing.

use super::{INF, SUP, Set, read, write};
use crate::machine::Machine;
use crate::term::{Header, HeaderKind, Term, tag};

pub(super) const MIN: u64 = 8;
pub(super) const MAX: u64 = 16;
pub(super) const SHAPE: u64 = 24;
const SIZE: u64 = 32;
/// The value of the first bit, or the count of intervals.
const DETAIL: u64 = 40;
const DATA: u64 = 48;

pub(super) const INTERVAL: u64 = 0;
pub(super) const BITS: u64 = 2;
const LIST: u64 = 4;

/// A domain with holes that spans more values than this is a list.
const WIDEST_BITS: i64 = 2048;

/// Valid until the domain of its variable next changes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Domain(pub(super) u64);

/// The bits from 0 to `last`.
#[inline(always)]
pub(super) fn bits_through(last: i64) -> u64 {
    u64::MAX >> (63 - last)
}

impl Domain {
    #[inline(always)]
    pub(super) fn of(term: Term) -> Domain {
        Domain(term.word() - tag::BOX)
    }

    #[inline(always)]
    pub(super) fn term(self) -> Term {
        Term::from_word(self.0 + tag::BOX)
    }

    /// Room for a domain with `extra` words after the shape.
    #[inline(always)]
    pub(super) fn allocate(m: &mut Machine, extra: usize) -> Domain {
        let address = m.regs.heap_top;
        m.allocate(4 + extra)[0] = Header::sized(HeaderKind::Big, 3 + extra).0;
        Domain(address)
    }

    /// How many words it has room for after the shape.
    pub(super) fn room(self) -> usize {
        self.term().header().size() - 3
    }

    #[inline(always)]
    pub(super) fn set(self, min: i64, max: i64, shape: u64) {
        write(self.0 + MIN, min as u64);
        write(self.0 + MAX, max as u64);
        write(self.0 + SHAPE, shape);
    }

    /// How many words a set that is not empty needs after the shape.
    pub(super) fn room_for(set: &Set) -> usize {
        match set.bounds().map_or(0, |(min, max)| max - min) {
            _ if set.intervals().len() == 1 => 0,
            _ if set.size() == u64::MAX => 2 + 2 * set.intervals().len(),
            ..64 => 0,
            span @ ..WIDEST_BITS => 3 + span as usize / 64,
            _ => 2 + 2 * set.intervals().len(),
        }
    }

    /// Fills it with a set that is not empty, for which it has room.
    pub(super) fn fill(self, set: &Set) {
        let (intervals, (min, max)) = (set.intervals(), set.bounds().unwrap_or_default());
        let word_at = |base: i64, intervals: &[(i64, i64)]| {
            let near = intervals.iter().take_while(|&&(low, _)| low - base < 64);
            near.fold(0, |word, &(low, high)| word | interval_window(low, high, base))
        };
        if intervals.len() == 1 {
            return self.set(min, max, INTERVAL);
        } else if max - min < 64 && set.size() != u64::MAX {
            return self.set(min, max, word_at(min, intervals));
        }
        write(self.0 + SIZE, set.size());
        if max - min < WIDEST_BITS && set.size() != u64::MAX {
            self.set(min, max, BITS);
            write(self.0 + DETAIL, min as u64);
            for (base, address) in (min..=max).step_by(64).zip((self.0 + DATA..).step_by(8)) {
                write(address, word_at(base, &intervals[intervals.partition_point(|part| part.1 < base)..]));
            }
        } else {
            self.set(min, max, LIST);
            write(self.0 + DETAIL, intervals.len() as u64);
            for (&(low, high), address) in intervals.iter().zip((self.0 + DATA..).step_by(16)) {
                write(address, low as u64);
                write(address + 8, high as u64);
            }
        }
    }

    #[inline(always)]
    pub fn min(self) -> i64 {
        read(self.0 + MIN) as i64
    }

    #[inline(always)]
    pub fn max(self) -> i64 {
        read(self.0 + MAX) as i64
    }

    #[inline(always)]
    pub(super) fn shape(self) -> u64 {
        read(self.0 + SHAPE)
    }

    /// Whether it is certain to have no holes.
    #[inline(always)]
    pub fn is_interval(self) -> bool {
        self.shape() == INTERVAL
    }

    #[inline(always)]
    pub fn is_finite(self) -> bool {
        self.min() != INF && self.max() != SUP
    }

    /// Whether all its values fit one [`Domain::window`].
    #[inline(always)]
    pub fn is_narrow(self) -> bool {
        self.max() - self.min() < 64 && self.is_finite()
    }

    /// `u64::MAX` if it is infinite.
    #[inline(always)]
    pub fn size(self) -> u64 {
        match self.shape() {
            shape if shape & 1 != 0 => shape.count_ones().into(),
            INTERVAL if self.is_finite() => (self.max() - self.min() + 1) as u64,
            INTERVAL => u64::MAX,
            _ => read(self.0 + SIZE),
        }
    }

    pub(super) fn set_size(self, size: u64) {
        write(self.0 + SIZE, size);
    }

    /// In the shape `bits`: the address of the word that holds a value, and its place there.
    #[inline(always)]
    pub(super) fn bit_of(self, value: i64) -> (u64, u64) {
        let offset = (value - read(self.0 + DETAIL) as i64) as u64;
        (self.0 + DATA + offset / 64 * 8, offset % 64)
    }

    fn listed(self) -> &'static [[u64; 2]] {
        &self.term().payload()[5..].as_chunks().0[..read(self.0 + DETAIL) as usize]
    }

    /// In the shape `list`: the intervals that end at `value` or later, cut to the bounds.
    fn listed_from(self, value: i64) -> impl Iterator<Item = (i64, i64)> {
        let (all, min, max) = (self.listed(), self.min(), self.max());
        let later = all[all.partition_point(|part| (part[1] as i64) < value.max(min))..].iter();
        later
            .map(move |part| (min.max(part[0] as i64), max.min(part[1] as i64)))
            .take_while(|(low, high)| low <= high)
    }

    /// How many values it has from `low` to `high`, which are finite.
    pub(super) fn count_between(self, low: i64, high: i64) -> u64 {
        if self.shape() == LIST {
            let sizes = self.listed_from(low).map(|part| part.1.min(high) - part.0.max(low) + 1);
            return sizes.take_while(|&size| size > 0).sum::<i64>() as u64;
        }
        let word = |base: i64| self.window(base) & bits_through((high - base).min(63));
        (low..=high).step_by(64).map(|base| u64::from(word(base).count_ones())).sum()
    }

    #[inline(always)]
    pub fn contains(self, value: i64) -> bool {
        let (min, shape) = (self.min(), self.shape());
        if value < min || value > self.max() {
            false
        } else if shape & 1 != 0 {
            shape >> (value - min) & 1 != 0
        } else {
            shape == INTERVAL || self.large_contains(value)
        }
    }

    fn large_contains(self, value: i64) -> bool {
        if self.shape() == BITS {
            let (address, bit) = self.bit_of(value);
            return read(address) >> bit & 1 != 0;
        }
        self.listed_from(value).next().is_some_and(|(low, _)| low <= value)
    }

    /// Bit `n` tells whether it holds `base + n`.
    #[inline(always)]
    pub fn window(self, base: i64) -> u64 {
        match self.shape() {
            INTERVAL => interval_window(self.min(), self.max(), base),
            shape if shape & 1 != 0 => shift(shape, self.min() - base),
            _ => self.large_window(base),
        }
    }

    fn large_window(self, base: i64) -> u64 {
        let within = interval_window(self.min(), self.max(), base);
        if within == 0 {
            return 0;
        } else if self.shape() == LIST {
            let near = self.listed_from(base).take_while(|&(low, _)| low - base < 64);
            return near.fold(0, |word, (low, high)| word | interval_window(low, high, base));
        }
        let first = base.max(self.min());
        let ((address, bit), (last, _)) = (self.bit_of(first), self.bit_of(self.max()));
        let above = if address < last { read(address + 8) << 1 << (63 - bit) } else { 0 };
        (read(address) >> bit | above) << (first - base) & within
    }

    /// The least value from `value` up, which must not be above the maximum.
    #[inline]
    pub fn next_from(self, value: i64) -> i64 {
        let mut value = value.max(self.min());
        match self.shape() {
            INTERVAL => value,
            shape if shape & 1 != 0 => value + i64::from((shape >> (value - self.min())).trailing_zeros()),
            LIST => self.listed_from(value).next().map_or(value, |(low, _)| low.max(value)),
            _ => loop {
                let (address, bit) = self.bit_of(value);
                match read(address) >> bit {
                    0 => value += 64 - bit as i64,
                    word => return value + i64::from(word.trailing_zeros()),
                }
            },
        }
    }

    /// The greatest value from `value` down, which must not be below the minimum.
    #[inline]
    pub fn previous_from(self, value: i64) -> i64 {
        let mut value = value.min(self.max());
        match self.shape() {
            INTERVAL => value,
            shape if shape & 1 != 0 => {
                value - i64::from((shape << (63 - (value - self.min()))).leading_zeros())
            }
            LIST => {
                let all = self.listed();
                value.min(all[all.partition_point(|part| part[0] as i64 <= value) - 1][1] as i64)
            }
            _ => loop {
                let (address, bit) = self.bit_of(value);
                match read(address) << (63 - bit) {
                    0 => value -= bit as i64 + 1,
                    word => return value - i64::from(word.leading_zeros()),
                }
            },
        }
    }

    /// The values of a finite domain, upward.
    #[inline]
    pub fn values(self) -> impl Iterator<Item = i64> {
        let (mut base, max) = (self.min(), self.max());
        let mut word = self.window(base);
        std::iter::from_fn(move || {
            if word == 0 {
                if base + 64 > max {
                    return None;
                }
                base = self.next_from(base + 64);
                word = self.window(base);
            }
            let value = base + i64::from(word.trailing_zeros());
            word &= word - 1;
            Some(value)
        })
    }

    /// The value of a finite domain that has `position` values below it.
    pub fn nth(self, mut position: u64) -> i64 {
        for &(low, high) in self.to_set().intervals() {
            match position.checked_sub((high - low + 1) as u64) {
                Some(rest) => position = rest,
                None => return low + position as i64,
            }
        }
        self.max()
    }

    pub fn to_set(self) -> Set {
        match self.shape() {
            INTERVAL => Set::interval(self.min(), self.max()),
            LIST => self.listed_from(INF).collect(),
            _ => {
                let mut set = Set::default();
                for base in (self.min()..=self.max()).step_by(64) {
                    let mut word = self.window(base);
                    while word != 0 {
                        let low = word.trailing_zeros();
                        let high = i64::from(low + (word >> low).trailing_ones() - 1);
                        set.push(base + i64::from(low), base + high);
                        word &= !bits_through(high);
                    }
                }
                set
            }
        }
    }

    /// Whether it has a value in common with another.
    #[inline]
    pub fn meets(self, other: Domain) -> bool {
        let (mut value, last) = (self.min().max(other.min()), self.max().min(other.max()));
        while value <= last {
            if self.window(value) & other.window(value) != 0 {
                return true;
            } else if value + 64 > last {
                break;
            }
            value = self.next_from(value + 64).max(other.next_from(value + 64));
        }
        false
    }
}

#[inline(always)]
fn shift(word: u64, left: i64) -> u64 {
    match left {
        0..64 => word << left,
        -63..0 => word >> -left,
        _ => 0,
    }
}

#[inline(always)]
fn interval_window(low: i64, high: i64, base: i64) -> u64 {
    let (first, last) = ((low - base).max(0), (high - base).min(63));
    if first > last { 0 } else { bits_through(last) >> first << first }
}
