//! When to collect, how much, and when to give up. All sizes are in bytes.

const MIB: u64 = 1 << 20;

/// What a query may allocate between collections while little survives: about a core's cache.
const SMALLEST_NURSERY: u64 = 2 * MIB;
/// How far survivors may grow the nursery before a major collection has shown them to be live.
const UNPROVEN_NURSERY: u64 = 16 * MIB;
/// The least growth of the old generation that is worth a major collection.
const SMALLEST_OLD_GROWTH: u64 = 8 * MIB;

/// What the running query holds, garbage included.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub old: u64,
    pub young: u64,
    pub stack: u64,
    /// The part of the trail that the last collection kept, and the part pushed since.
    pub old_trail: u64,
    pub young_trail: u64,
}

impl Usage {
    pub(super) fn total(self) -> u64 {
        self.old + self.young + self.stack + self.old_trail + self.young_trail
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    /// What has been built since the last collection.
    Minor,
    /// All that the query has built.
    Major,
}

/// What a query may hold when the queries around it hold `outer`. Their garbage is out of its
/// reach, so it gets a share even if they fill the limit, as they do for a cleanup handler that
/// runs after an overflow.
pub(super) fn budget(limit: u64, outer: u64) -> u64 {
    limit.saturating_sub(outer).max((limit / 8).min(most_in_use(limit).saturating_sub(outer)))
}

/// The most that all the budgets of nested queries come to.
pub(in crate::machine) fn most_in_use(limit: u64) -> u64 {
    limit + limit / 4
}

/// Whether so little of the budget is free that the query would do little but collect.
pub(super) fn is_crowded(used: u64, budget: u64) -> bool {
    used > budget - budget / 16
}

/// What the collections of one query have shown.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    nursery: u64,
    /// The size of the old generation after the last major collection.
    live: u64,
    major_wanted: bool,
}

impl Default for Pace {
    fn default() -> Pace {
        Pace { nursery: SMALLEST_NURSERY, live: 0, major_wanted: false }
    }
}

impl Pace {
    /// How far the heap, or the trail, may grow between collections. Each collection reads all of
    /// the stack and the trail, so only growth in proportion to them keeps the total time linear.
    pub(super) fn nursery(self, usage: Usage) -> u64 {
        self.nursery.max(usage.stack + usage.old_trail)
    }

    /// The size of the old generation that calls for a major collection.
    pub(super) fn old_limit(self) -> u64 {
        self.live + self.live.max(SMALLEST_OLD_GROWTH)
    }

    pub(super) fn extent(self, usage: Usage, budget: u64) -> Extent {
        // Past the budget a minor collection is tried first only if it is much the cheaper.
        let minor_is_futile = is_crowded(usage.total() - usage.young - usage.young_trail, budget)
            || (usage.total() > budget && usage.old < usage.total() / 2);
        if self.major_wanted || usage.old > self.old_limit() || minor_is_futile {
            Extent::Major
        } else {
            Extent::Minor
        }
    }

    /// Makes the next collection an early and major one, as much has probably died.
    pub(super) fn expect_garbage(&mut self) {
        *self = Pace { major_wanted: true, ..Pace::default() };
    }

    /// Learns from a collection that left an old generation of size `old`.
    pub(super) fn note(&mut self, extent: Extent, before: Usage, old: u64) {
        if extent == Extent::Major {
            (self.live, self.major_wanted) = (old, false);
        } else if old - before.old > self.nursery / 8 {
            self.nursery *= 2;
        } else if old - before.old < self.nursery / 64 {
            self.nursery /= 2;
        }
        self.nursery = self.nursery.clamp(SMALLEST_NURSERY, self.live.max(UNPROVEN_NURSERY));
    }
}

/// The testing mode, which collects whenever anything has been allocated, until that has cost so
/// much that the program would not end.
#[derive(Default)]
pub(super) struct Stress {
    collections: u64,
    work: u64,
}

impl Stress {
    const FREE_SIZE: u64 = 32 << 10;
    const FREE_WORK: u64 = 32 * MIB;
    /// The fixed cost of a collection, as a size.
    const OVERHEAD: u64 = 1 << 10;

    pub(super) fn from_environment() -> Option<Stress> {
        let setting = std::env::var_os("HORNLIFT_GC_STRESS")?;
        (!setting.is_empty() && setting != "0").then(Stress::default)
    }

    pub(super) fn nursery(&self, usage: Usage) -> u64 {
        let size = usage.old + usage.stack + usage.old_trail;
        (size.saturating_sub(Stress::FREE_SIZE) / 2).max(self.work.saturating_sub(Stress::FREE_WORK) / 4096)
    }

    pub(super) fn next_extent(&mut self, usage: Usage) -> Extent {
        self.collections += 1;
        self.work += usage.total() + Stress::OVERHEAD;
        if self.collections.is_multiple_of(2) { Extent::Major } else { Extent::Minor }
    }
}
