//! One collection, from the roots to the promotion of what survives.

use std::time::Instant;

use super::policy::Extent;
use super::stack::StackRoots;
use super::survivors::Survivors;
use super::trail::TrailRoots;
use crate::engine::activity::Chore;
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::term::Term;

/// What freed cells hold under stress: a reference to an address that is never mapped.
const POISON: Term = Term::from_word(0xde8);

/// The tables of a collection of more bytes than this are not kept for the next one.
const LARGE_COLLECTION: u64 = 32 << 20;

/// The side tables of a collection, kept for their memory.
#[derive(Default)]
pub(super) struct Tables {
    survivors: Survivors,
    stack: StackRoots,
    trail: TrailRoots,
    /// The choice points of the query, from its barrier up.
    choices: Vec<ChoicePoint>,
}

impl Machine {
    /// The live terms are the first `arity` arguments and what the global variables, the stack and
    /// the trail reach. The list of woken goals is among the last, as its cell is older than every
    /// query.
    pub(super) fn collect(&mut self, extent: Extent, arity: usize) {
        self.activity().set(Chore::Collecting);
        let started = Instant::now();
        self.discard_dead_state();
        let before = self.usage();
        let (regs, collector) = (&mut self.regs, &mut self.collector);
        let generation = &mut collector.generation;
        let Tables { survivors, stack, trail, choices } = &mut collector.tables;

        choices.clear();
        let older = |choice: &ChoicePoint| (choice.0 > generation.barrier).then(|| choice.previous());
        choices.extend(std::iter::successors(Some(regs.choice), older));
        choices.reverse();

        let start = if extent == Extent::Major { generation.floor } else { generation.old_top };
        let end = regs.heap_top;
        survivors.begin(start, end);
        let heap = (self.heap.start()..end, generation.floor.max(collector.frozen.top));
        regs.trail_top = trail.prune(choices, regs.trail_top, heap, &mut collector.assigned, survivors);
        for &argument in &regs.args[..arity] {
            if survivors.concerns(argument) {
                survivors.mark(argument);
            }
        }
        let overwritten = &mut collector.overwritten;
        let earlier = (extent == Extent::Major).then_some(&overwritten.outer).into_iter().flatten();
        overwritten.recent.iter().chain(earlier).for_each(|&cell| trail.remember(cell, survivors));
        let recent = std::mem::take(&mut overwritten.recent);
        overwritten.outer.extend(recent.into_iter().filter(|&cell| cell < generation.floor));
        let mut mark = |&mut root: &mut Term| {
            if survivors.concerns(root) {
                survivors.mark(root);
            }
        };
        self.globals.for_each_root(&mut mark);
        self.clam.for_each_root(&mut mark);
        self.solvers.for_each_root(&mut mark);
        stack.mark(regs, choices, survivors);
        trail.mark(survivors);

        let top = survivors.plan();
        regs.args[..arity].iter_mut().for_each(|argument| *argument = survivors.forward(*argument));
        self.globals.for_each_root(|root| *root = survivors.forward(*root));
        self.clam.for_each_root(|root| *root = survivors.forward(*root));
        self.solvers.for_each_root(|root| *root = survivors.forward(*root));
        let frozen = &mut collector.frozen;
        frozen.top =
            if frozen.top == end { top } else { survivors.forward(Term::from_word(frozen.top)).word() };
        if frozen.spare.end > start {
            frozen.spare = 0..0;
        }
        stack.forward(survivors);
        regs.trail_top = trail.forward(choices, regs.trail_top, survivors);
        survivors.slide(top);
        if collector.stress.is_some() {
            (top..end).step_by(8).for_each(|cell| POISON.store(cell));
        }

        // From now on every change to a survivor is trailed, and backtracking frees none of them.
        choices.iter().for_each(|choice| choice.set_field(ChoicePoint::HEAP_TOP, top));
        (regs.heap_top, regs.heap_boundary) = (top, top);
        (generation.old_top, generation.old_trail_top) = (top, regs.trail_top);
        generation.pace.note(extent, before, top - generation.floor);

        if before.total() - (start - generation.floor) > LARGE_COLLECTION {
            collector.tables = Tables::default();
        }
        let statistics = &mut collector.statistics;
        match extent {
            Extent::Minor => statistics.minor_collections += 1,
            Extent::Major => statistics.major_collections += 1,
        }
        statistics.traced += top - start;
        statistics.freed += end - top;
        statistics.time += started.elapsed();
    }
}
