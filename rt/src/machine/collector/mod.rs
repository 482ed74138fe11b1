//! Keeps the heap, stack and trail within the memory limit.
//!
//! The collector is precise and generational, and keeps the order of cells. It sees only the
//! running query's part of the heap:
//!
//! ```text
//! | enclosing queries | old | young | free
//!                   floor  old_top  heap_top
//! ```
//!
//! No choice point of the query has a heap top below `old_top`, so the trail names every cell
//! below that which points above it. A cell must therefore never be given a pointer to the heap
//! other than by binding it or by [`Machine::assign`], or by [`Machine::overwrite`], which keeps
//! a set of its own.

mod bitmap;
mod collection;
mod frozen;
mod policy;
mod stack;
mod survivors;
#[cfg(test)]
mod tests;
mod trail;

use std::sync::atomic::Ordering;
use std::time::Duration;

pub(super) use policy::most_in_use;
use policy::{Extent, Pace, Stress, Usage, is_crowded};

use super::{Machine, SLACK};
use crate::exception::Exception;

/// How far the stack grows between two looks at the memory in use.
const STACK_STEP: u64 = 256 << 10;
/// How far the heap and the trail may grow after an overflow, so that its handler can run.
const GRACE: u64 = 1 << 20;
/// The least unused memory in an area that is worth giving back to the system.
const WORTH_RELEASING: u64 = 16 << 20;

/// The most frozen heap that a query leaves behind without a last collection.
const WORTH_COMPACTING: u64 = 16 << 10;

/// What the collector has done since the machine was made. Sizes are bytes of heap.
#[derive(Clone, Copy, Debug, Default)]
pub struct CollectorStatistics {
    pub minor_collections: u64,
    pub major_collections: u64,
    /// What survived, counted once for each collection that looked at it.
    pub traced: u64,
    pub freed: u64,
    pub time: Duration,
}

/// The collector's view of one query.
#[derive(Clone, Copy, Default)]
struct Generation {
    barrier: u64,
    /// The tops of the heap and the trail when the query started.
    floor: u64,
    trail_floor: u64,
    /// The same after the last collection.
    old_top: u64,
    old_trail_top: u64,
    /// What the enclosing queries hold.
    outer_size: u64,
    /// A trail top above this asks for attention.
    trail_limit: u64,
    pace: Pace,
}

#[derive(Default)]
pub(super) struct Collector {
    generation: Generation,
    tables: collection::Tables,
    assigned: trail::AssignedCells,
    frozen: frozen::Frozen,
    /// Of the running query.
    overwritten: frozen::Overwritten,
    stress: Option<Stress>,
    /// Whether the program has asked for a collection.
    requested: bool,
    /// The addresses up to which the heap, the stack and the trail may be backed by memory.
    touched: [u64; 3],
    statistics: CollectorStatistics,
}

impl Collector {
    pub(super) fn new() -> Collector {
        Collector { stress: Stress::from_environment(), ..Collector::default() }
    }
}

/// What [`Machine::close_generation`] needs to go back to the enclosing query.
pub(crate) struct OuterGeneration {
    generation: Generation,
    overwritten: frozen::Overwritten,
    frozen_top: u64,
    heap_limit: u64,
    stack_limit: u64,
}

impl Machine {
    /// Starts a query, whose barrier is the newest choice point. Until it ends, nothing that is on
    /// the heap now moves, and nothing below the barrier is looked at.
    pub(crate) fn open_generation(&mut self) -> OuterGeneration {
        let regs = &self.regs;
        let inner = Generation {
            barrier: regs.choice.0,
            floor: regs.heap_top,
            trail_floor: regs.trail_top,
            old_top: regs.heap_top,
            old_trail_top: regs.trail_top,
            outer_size: self.memory_in_use().iter().sum(),
            ..Generation::default()
        };
        let outer = OuterGeneration {
            generation: std::mem::replace(&mut self.collector.generation, inner),
            overwritten: std::mem::take(&mut self.collector.overwritten),
            frozen_top: self.collector.frozen.top,
            heap_limit: regs.heap_limit.load(Ordering::Relaxed),
            stack_limit: regs.stack_limit,
        };
        self.plan_limits();
        outer
    }

    /// Ends the query that [`Machine::open_generation`] started. What it built counts against the
    /// limits that the enclosing query had, so a loop of small queries comes to be collected.
    pub(crate) fn close_generation(&mut self, outer: OuterGeneration) {
        self.collector.generation = outer.generation;
        self.regs.stack_limit = outer.stack_limit;
        let inner = std::mem::replace(&mut self.collector.overwritten, outer.overwritten);
        let cells = inner.recent.into_iter().chain(inner.outer);
        self.collector.overwritten.recent.extend(cells.filter(|&cell| cell < outer.generation.old_top));
        if self.frozen_top() != outer.frozen_top {
            self.raise_choices();
        }
        self.regs.heap_limit.store(outer.heap_limit, Ordering::Relaxed);
        self.keep_requests();
        self.watch_trail();
        self.release_unused();
    }

    /// Collects at the end of a query that has frozen much, as the enclosing query may never do so.
    /// Only its barrier may be left on the stack.
    pub(crate) fn compact_frozen(&mut self) {
        if self.frozen_top() > self.collector.generation.floor + WORTH_COMPACTING {
            self.regs.continuation = &crate::engine::labels::STOP;
            self.collect(Extent::Major, 0);
        }
    }

    /// Collects if that is due. On success the heap top is within its limit again.
    pub(crate) fn make_room(&mut self, arity: usize) -> Result<(), Exception> {
        self.note_touched(self.tops());
        let (usage, budget) = (self.usage(), self.budget());
        let requested = std::mem::take(&mut self.collector.requested);
        if requested || usage.total() > budget || usage.young.max(usage.young_trail) > self.nursery(usage) {
            // No collection shrinks the stack.
            if is_crowded(usage.stack, budget) {
                return Err(self.overflow());
            }
            let mut extent = match &mut self.collector.stress {
                _ if requested => Extent::Major,
                Some(stress) => stress.next_extent(usage),
                None => self.collector.generation.pace.extent(usage, budget),
            };
            self.collect(extent, arity);
            if extent == Extent::Minor && is_crowded(self.usage().total(), budget) {
                extent = Extent::Major;
                self.collect(extent, arity);
            }
            if is_crowded(self.usage().total(), budget) {
                return Err(self.overflow());
            }
            if extent == Extent::Major {
                self.release_unused();
            }
        }
        self.plan_limits();
        Ok(())
    }

    /// Asks for attention when the trail has grown without the heap.
    #[inline]
    pub(super) fn watch_trail(&mut self) {
        if self.regs.trail_top > self.collector.generation.trail_limit {
            self.regs.heap_limit.store(0, Ordering::Relaxed);
        }
    }

    /// Has all of the running query's data collected at the next call or return.
    pub fn request_collection(&mut self) {
        self.collector.requested = true;
        self.regs.heap_limit.store(0, Ordering::Relaxed);
    }

    pub fn collector_statistics(&self) -> CollectorStatistics {
        self.collector.statistics
    }

    /// Frees all that was built since the heap's top was `top`.
    #[inline]
    pub(crate) fn free_heap_above(&mut self, top: u64) {
        let end = std::mem::replace(&mut self.regs.heap_top, top);
        if end > top + WORTH_RELEASING {
            self.note_touched([end, 0, 0]);
            self.release_unused();
        }
    }

    fn tops(&self) -> [u64; 3] {
        [self.regs.heap_top, self.stack_top(), self.regs.trail_top]
    }

    fn usage(&self) -> Usage {
        let generation = &self.collector.generation;
        let old_trail_top = generation.old_trail_top.min(self.regs.trail_top);
        Usage {
            old: generation.old_top - generation.floor,
            young: self.regs.heap_top - generation.old_top,
            stack: self.stack_top() - generation.barrier,
            old_trail: old_trail_top - generation.trail_floor,
            young_trail: self.regs.trail_top - old_trail_top,
        }
    }

    fn budget(&self) -> u64 {
        policy::budget(self.memory_limit, self.collector.generation.outer_size)
    }

    fn nursery(&self, usage: Usage) -> u64 {
        match &self.collector.stress {
            Some(stress) => stress.nursery(usage),
            None => self.collector.generation.pace.nursery(usage),
        }
    }

    /// Asks for attention when the nursery is full or the budget is spent, whichever comes first.
    fn plan_limits(&mut self) {
        let usage = self.usage();
        let (nursery, free) = (self.nursery(usage), self.budget().saturating_sub(usage.total()));
        let room = |young: u64| nursery.saturating_sub(young).min(free);
        let [heap, stack, trail] = self.tops();
        self.set_limits([heap + room(usage.young), stack + STACK_STEP, trail + room(usage.young_trail)]);
    }

    /// A handler may be so near that catching frees nothing. If it had no room to run in, the
    /// error would go from one handler to the next with a major collection for each.
    #[cold]
    fn overflow(&mut self) -> Exception {
        self.collector.generation.pace.expect_garbage();
        let [heap, stack, trail] = self.tops();
        let most = most_in_use(self.memory_limit) + SLACK / 4;
        self.set_limits([
            (heap + GRACE).min(self.heap.start() + most),
            (stack + STACK_STEP).min(self.stack.start() + most),
            (trail + GRACE).min(self.trail.start() + most),
        ]);
        self.out_of_memory()
    }

    fn set_limits(&mut self, limits @ [heap, stack, trail]: [u64; 3]) {
        self.note_touched(limits);
        self.regs.heap_limit.store(heap, Ordering::Relaxed);
        self.regs.stack_limit = stack;
        self.collector.generation.trail_limit = trail;
        self.keep_requests();
    }

    fn note_touched(&mut self, tops: [u64; 3]) {
        for (touched, top) in self.collector.touched.iter_mut().zip(tops) {
            *touched = top.max(*touched);
        }
    }

    /// Gives the system the memory that the running query is not about to use again.
    fn release_unused(&mut self) {
        let (usage, tops) = (self.usage(), self.tops());
        let pace = self.collector.generation.pace;
        let nursery = pace.nursery(usage);
        let growth =
            [pace.old_limit().saturating_sub(usage.old) + nursery, usage.stack + STACK_STEP, nursery];
        for (area, region) in [&self.heap, &self.stack, &self.trail].into_iter().enumerate() {
            let (kept, touched) = (tops[area] + growth[area], &mut self.collector.touched[area]);
            if *touched > kept + WORTH_RELEASING {
                region.release_from(kept);
                *touched = kept;
                self.collector.assigned = trail::AssignedCells::default();
            }
        }
    }
}
