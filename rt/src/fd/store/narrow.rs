//! Takes values out of a variable's domain, and queues the variable if that is watched.
//!
//! A domain's address is its time stamp. One that is newer than the last choice point is changed in
//! place; an older one is replaced, so a variable is trailed once for each choice point.

use super::domain::{BITS, INTERVAL, bits_through};
use super::set::covering;
use super::variable::{DOMAIN, flag};
use super::{Domain, INF, MAX_VALUE, SUP, Set, Var, read, write};
use crate::fd::wide::{Wide, is_infinite};
use crate::fd::{Failed, Step, require};
use crate::machine::Machine;
use crate::term::Term;

/// After so many moves of the one bound of infinite domains, a round of propagation makes no more
/// of them, since `X #< Y, Y #< X, X #> 0` would never end. The propagators stay, so nothing is lost.
const MAX_INFINITE_STEPS: u32 = 20_000;

/// Whether a domain may be narrowed and stay infinite. A propagator that is refused must run again
/// when the domain gets its other bound.
pub fn take_infinite_step(m: &mut Machine) -> bool {
    m.fd.infinite_steps = m.fd.infinite_steps.saturating_add(1);
    m.fd.infinite_steps <= MAX_INFINITE_STEPS
}

/// The arguments of these methods are within [`MAX_VALUE`], unless the domain is finite.
impl Var {
    #[inline(always)]
    pub fn set_min(self, m: &mut Machine, min: i64) -> Step {
        let (old_min, max) = self.bounds();
        if min <= old_min { Ok(()) } else { self.shrink(m, min, max) }
    }

    #[inline(always)]
    pub fn set_max(self, m: &mut Machine, max: i64) -> Step {
        let (min, old_max) = self.bounds();
        if max >= old_max { Ok(()) } else { self.shrink(m, min, max) }
    }

    #[inline(always)]
    pub fn narrow(self, m: &mut Machine, low: i64, high: i64) -> Step {
        let (min, max) = self.bounds();
        if low <= min && high >= max { Ok(()) } else { self.shrink(m, low.max(min), high.min(max)) }
    }

    /// As [`Var::narrow`], for any bounds. One that is too large is widened.
    pub fn narrow_wide(self, m: &mut Machine, low: Wide, high: Wide) -> Step {
        require(low <= high)?;
        let ((min, max), (new_min, new_max)) = (self.bounds(), covering(low, high));
        let (new_min, new_max) = (new_min.max(min), new_max.min(max));
        if new_min == INF || new_max == SUP {
            if new_min == INF && !is_infinite(low) || new_max == SUP && !is_infinite(high) {
                self.note_widened();
            }
            if (new_min, new_max) != (min, max) && (min != INF || max != SUP) && !take_infinite_step(m) {
                return Ok(());
            }
        }
        self.narrow(m, new_min, new_max)
    }

    #[inline(always)]
    pub fn fix(self, m: &mut Machine, value: i64) -> Step {
        if self.is_fixed() {
            return require(self.min() == value);
        }
        require(self.contains(value)).map(|()| self.replace_by_value(m, value))
    }

    /// As [`Var::fix`], for a variable that is known to have the value and another.
    #[inline(never)]
    pub fn replace_by_value(self, m: &mut Machine, value: i64) {
        self.replace_inline(m, value, value, INTERVAL);
    }

    /// Any value may be given. One that is too large stays in an unbounded domain.
    #[inline(always)]
    pub fn remove(self, m: &mut Machine, value: i64) -> Step {
        let domain = self.domain();
        let (place, shape) = (value.wrapping_sub(domain.min()) as u64, domain.shape());
        // Whether it is there is hard to predict, so that takes one branch. Only an odd shape is a set of bits.
        let may_be_there =
            (place <= (domain.max() - domain.min()) as u64) & ((shape >> (place & 63) | !shape) & 1 != 0);
        if may_be_there { self.remove_within(m, value) } else { Ok(()) }
    }

    fn remove_within(self, m: &mut Machine, value: i64) -> Step {
        let (domain, min) = (self.domain(), self.min());
        if domain.shape() & 1 == 0 {
            return self.remove_from_other_shape(m, value);
        }
        let bits = domain.shape() ^ 1 << (value - min);
        let (first, last) = (bits.trailing_zeros(), (bits | 1).ilog2());
        self.replace_inline(
            m,
            min + i64::from(first),
            min + i64::from(last),
            if first == last { INTERVAL } else { bits >> first },
        );
        Ok(())
    }

    #[inline(never)]
    fn remove_from_other_shape(self, m: &mut Machine, value: i64) -> Step {
        let (domain, (min, max)) = (self.domain(), self.bounds());
        if value.abs() > MAX_VALUE {
            Ok(())
        } else if value == min {
            self.shrink(m, min + 1, max)
        } else if value == max {
            self.shrink(m, min, max - 1)
        } else if domain.is_interval() && domain.is_narrow() {
            self.replace(m, min, max, bits_through(max - min) ^ 1 << (value - min));
            Ok(())
        } else if !domain.contains(value) {
            Ok(())
        } else if domain.shape() == BITS {
            let domain = self.own_copy(m);
            let (address, bit) = domain.bit_of(value);
            write(address, read(address) ^ 1 << bit);
            domain.set_size(domain.size() - 1);
            self.announce(m, flag::DOM);
            Ok(())
        } else {
            self.remove_between(m, value, value)
        }
    }

    pub fn remove_between(self, m: &mut Machine, low: i64, high: i64) -> Step {
        let (domain, (min, max)) = (self.domain(), self.bounds());
        if low > high || low > max || high < min {
            Ok(())
        } else if low <= min {
            self.set_min(m, high + 1)
        } else if high >= max {
            self.set_max(m, low - 1)
        } else if domain.next_from(low) > high {
            Ok(())
        } else if domain.is_narrow() {
            self.keep_window(m, min, !(bits_through(high - low) << (low - min)))
        } else {
            self.intersect(m, &Set::interval(low, high).complement())
        }
    }

    /// Keeps only the values `base + n` for which bit `n` is set.
    #[inline]
    pub fn keep_window(self, m: &mut Machine, base: i64, bits: u64) -> Step {
        let domain = self.domain();
        let window = domain.window(base);
        require(window & bits != 0)?;
        if window & bits != window || domain.min() < base || domain.max() - base > 63 {
            self.replace_bits(m, base, window & bits);
        }
        Ok(())
    }

    /// Keeps only the values of `other` plus `offset`.
    #[inline]
    pub fn keep_shifted(self, m: &mut Machine, other: Var, offset: i64) -> Step {
        let (own, theirs) = (self.domain(), other.domain());
        if own.is_narrow() && (offset == 0 || theirs.is_finite()) {
            self.keep_window(m, own.min(), theirs.window(own.min() - offset))
        } else if theirs.is_interval() && theirs.is_finite() && own.is_finite() {
            self.narrow(m, theirs.min() + offset, theirs.max() + offset)
        } else {
            self.intersect(m, &theirs.to_set().shifted(offset.into()))
        }
    }

    pub fn intersect(self, m: &mut Machine, set: &Set) -> Step {
        if let &[(low, high)] = set.intervals() {
            return self.narrow(m, low, high);
        }
        // A long list is not read whole for the sake of a few values.
        if set.size() < 64 && !self.domain().is_narrow() {
            let values = set.intervals().iter().flat_map(|&(low, high)| low..=high);
            let kept = Set::of_values(values.filter(|&value| self.contains(value)));
            return if kept.size() == self.domain().size() { Ok(()) } else { self.replace_by_set(m, &kept) };
        }
        let old = self.domain().to_set();
        let new = old.intersection(set);
        if new == old { Ok(()) } else { self.replace_by_set(m, &new) }
    }

    /// The set is a part of the domain, and not the whole.
    fn replace_by_set(self, m: &mut Machine, new: &Set) -> Step {
        let (old_min, old_max) = self.bounds();
        let (min, max) = new.bounds().ok_or(Failed)?;
        if min == max {
            return self.fix(m, min);
        }
        self.own_room(m, Domain::room_for(new)).fill(new);
        self.announce(m, changes(min != old_min, max != old_max));
        Ok(())
    }

    /// The bounds are within the old ones, and not both the same as those.
    fn shrink(self, m: &mut Machine, min: i64, max: i64) -> Step {
        require(min <= max)?;
        let domain = self.domain();
        match domain.shape() {
            INTERVAL => self.replace_inline(m, min, max, INTERVAL),
            shape if shape & 1 != 0 => {
                let bits = shape >> (min - domain.min()) & bits_through(max - min);
                require(bits != 0)?;
                self.replace_bits(m, min, bits);
            }
            _ => return self.shrink_large(m, min, max),
        }
        Ok(())
    }

    #[inline(never)]
    fn shrink_large(self, m: &mut Machine, low: i64, high: i64) -> Step {
        let (old, (old_min, old_max)) = (self.domain(), self.bounds());
        let (min, max) = (old.next_from(low), old.previous_from(high));
        require(min <= max)?;
        if max - min < 64 && min != INF && max != SUP {
            self.replace_bits(m, min, old.window(min) & bits_through(max - min));
            return Ok(());
        }
        if old.is_finite() {
            let size = old.size() - old.count_between(old_min, min - 1) - old.count_between(max + 1, old_max);
            let domain = self.own_copy(m);
            domain.set(min, max, domain.shape());
            domain.set_size(size);
        } else {
            let set = old.to_set().intersection(&Set::interval(min, max));
            self.own_room(m, Domain::room_for(&set)).fill(&set);
        }
        self.announce(m, changes(min != old_min, max != old_max));
        Ok(())
    }

    /// Makes the domain `base + n` for each bit `n`, of which there is at least one.
    #[inline(always)]
    fn replace_bits(self, m: &mut Machine, base: i64, bits: u64) {
        let (first, last) = (bits.trailing_zeros(), bits.ilog2());
        let bits = bits >> first;
        let shape = if bits & bits.wrapping_add(1) == 0 { INTERVAL } else { bits };
        self.replace(m, base + i64::from(first), base + i64::from(last), shape);
    }

    #[inline(never)]
    fn replace(self, m: &mut Machine, min: i64, max: i64, shape: u64) {
        self.replace_inline(m, min, max, shape);
    }

    #[inline(always)]
    fn replace_inline(self, m: &mut Machine, min: i64, max: i64, shape: u64) {
        let (old_min, old_max) = self.bounds();
        let mut changed = changes(min != old_min, max != old_max);
        let mut domain = self.domain();
        if domain.0 < m.regs.heap_boundary {
            domain = self.fresh_domain(m, 0);
        }
        domain.set(min, max, shape);
        if min == max {
            changed |= flag::VAL;
            self.bind_term(m, Term::small(min));
        }
        self.announce(m, changed);
    }

    #[inline(always)]
    fn fresh_domain(self, m: &mut Machine, room: usize) -> Domain {
        let domain = Domain::allocate(m, room);
        m.assign(self.cell(DOMAIN), domain.term());
        domain
    }

    /// A domain that may be overwritten.
    fn own_room(self, m: &mut Machine, room: usize) -> Domain {
        let domain = self.domain();
        if domain.0 >= m.regs.heap_boundary && domain.room() >= room {
            domain
        } else {
            self.fresh_domain(m, room)
        }
    }

    /// The domain, as one that may be changed.
    fn own_copy(self, m: &mut Machine) -> Domain {
        let old = self.domain();
        if old.0 < m.regs.heap_boundary {
            let copy = m.boxed(old.term().header().kind(), &[old.term().payload()]);
            m.assign(self.cell(DOMAIN), copy);
        }
        self.domain()
    }

    #[inline(always)]
    fn announce(self, m: &mut Machine, changed: u64) {
        let flags = self.flags();
        let watched = changed & flags >> flag::WATCHED_SHIFT;
        if watched == 0 {
        } else if flags & flag::CHANGES == 0 {
            self.set_flags(flags & flag::BELOW_AUTHOR | watched | m.fd.queues.author << flag::AUTHOR_SHIFT);
            m.fd.queues.variables.push(self);
        } else {
            let has_one_author = flags >> flag::AUTHOR_SHIFT == m.fd.queues.author;
            self.set_flags(if has_one_author { flags } else { flags & flag::BELOW_AUTHOR } | watched);
        }
    }
}

#[inline(always)]
fn changes(min: bool, max: bool) -> u64 {
    flag::DOM | (u64::from(min) * (flag::MIN | flag::BOUNDS)) | (u64::from(max) * (flag::MAX | flag::BOUNDS))
}
