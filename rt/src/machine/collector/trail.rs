//! Collects the trail, which is also the record of the old cells that point to young ones.
//!
//! A segment is the run of entries that backtracking to one choice point undoes last. While a
//! collection runs, the two words of each value entry are swapped, so that the trail can be read
//! from the bottom up.

use super::bitmap::Bitmap;
use super::survivors::Survivors;
use crate::machine::frames::ChoicePoint;
use crate::machine::trail::{HOOK, VALUE};
use crate::term::Term;

/// How often the old values are searched for those of live cells, before all the rest are kept.
const OLD_VALUE_PASSES: usize = 4;

#[derive(Clone, Copy)]
struct Entry {
    /// The cell and the kind of entry.
    head: Term,
    old: Option<Term>,
}

impl Entry {
    #[inline(always)]
    fn read(position: &mut u64) -> Entry {
        let head = Term::load(*position);
        let old = (head.tag() == VALUE).then(|| Term::load(*position + 8));
        *position += if old.is_some() { 16 } else { 8 };
        Entry { head, old }
    }

    #[inline(always)]
    fn cell(self) -> Option<u64> {
        (self.head.tag() != HOOK).then_some(self.head.address())
    }
}

#[inline(always)]
fn append(top: &mut u64, word: Option<Term>) {
    if let Some(word) = word {
        word.store(*top);
        *top += 8;
    }
}

/// Has `rewrite` copy down what it keeps of each segment, given the segment's number, its extent
/// and the new top of the trail. Returns that top.
fn rewrite_segments(
    choices: &[ChoicePoint],
    end: u64,
    mut rewrite: impl FnMut(usize, u64, u64, &mut u64),
) -> u64 {
    let mut top = choices[0].trail_top();
    for (number, choice) in choices.iter().enumerate() {
        let start = choice.trail_top();
        choice.set_field(ChoicePoint::TRAIL_TOP, top);
        rewrite(number, start, choices.get(number + 1).map_or(end, |next| next.trail_top()), &mut top);
    }
    top
}

#[derive(Default)]
pub(super) struct TrailRoots {
    /// Cells that stay put and point to ones that may move, with their content. Some come twice.
    remembered: Vec<(u64, Term)>,
    /// Cells with the old values that backtracking would give them, if those are still unmarked.
    old_values: Vec<(u64, Term)>,
}

/// The cells of the heap that have a value entry in the segment at hand; empty between segments.
#[derive(Default)]
pub(super) struct AssignedCells(Bitmap);

impl TrailRoots {
    /// Drops the entries that backtracking has no use for, and notes the roots among all of them.
    /// `heap` is the part of the heap in use, and `floor` what will be left of it if the query fails.
    pub(super) fn prune(
        &mut self,
        choices: &[ChoicePoint],
        end: u64,
        (heap, floor): (std::ops::Range<u64>, u64),
        AssignedCells(assigned): &mut AssignedCells,
        survivors: &Survivors,
    ) -> u64 {
        swap_value_entries(choices[0].trail_top(), end);
        let index = |cell: u64| heap.contains(&cell).then(|| ((cell - heap.start) / 8) as usize);
        rewrite_segments(choices, end, |number, mut position, end, top| {
            let boundary = if number == 0 { floor } else { choices[number].heap_top() };
            let (mut kept, mut any_assigned) = (*top, false);
            while position < end {
                let entry = Entry::read(&mut position);
                if let Some(cell) = entry.cell() {
                    let needed = !(boundary..heap.end).contains(&cell);
                    if let (true, Some(_), Some(index)) = (needed, entry.old, index(cell)) {
                        assigned.extend_to(index);
                        any_assigned = true;
                        // The segment's first entry for a cell has the value that matters.
                        if !assigned.insert(index) {
                            continue;
                        }
                    }
                    self.remember(cell, survivors);
                    if !needed {
                        continue;
                    }
                    self.old_values
                        .extend(entry.old.filter(|&old| survivors.concerns(old)).map(|old| (cell, old)));
                }
                append(top, Some(entry.head));
                append(top, entry.old);
            }
            while any_assigned && kept < *top {
                let entry = Entry::read(&mut kept);
                if let Some(index) = entry.old.and(index(entry.head.address())) {
                    assigned.remove(index);
                }
            }
        })
    }

    #[inline(always)]
    pub(super) fn remember(&mut self, cell: u64, survivors: &Survivors) {
        if !survivors.covers(cell) && survivors.concerns(Term::load(cell)) {
            let root = (cell, Term::load(cell));
            if self.remembered.last() != Some(&root) {
                self.remembered.push(root);
            }
        }
    }

    /// Comes after all other marking, since an old value is live only if its cell is. That of a
    /// bound attributed variable points to the cell itself, and would else keep it for ever.
    pub(super) fn mark(&mut self, survivors: &mut Survivors) {
        self.remembered.iter().for_each(|&(_, content)| survivors.mark(content));
        for _ in 0..OLD_VALUE_PASSES {
            let count = self.old_values.len();
            self.old_values.retain(|&(cell, old)| {
                let live = survivors.is_live(cell);
                if live {
                    survivors.mark(old);
                }
                !live
            });
            if self.old_values.len() == count {
                self.old_values.clear();
            }
        }
        self.old_values.drain(..).for_each(|(_, old)| survivors.mark(old));
    }

    /// Drops the entries of dead cells, and forwards the rest. Returns the new top of the trail.
    pub(super) fn forward(&mut self, choices: &[ChoicePoint], end: u64, survivors: &Survivors) -> u64 {
        self.remembered.drain(..).for_each(|(cell, content)| survivors.forward(content).store(cell));
        rewrite_segments(choices, end, |_, mut position, end, top| {
            while position < end {
                let entry = Entry::read(&mut position);
                if entry.cell().is_none_or(|cell| survivors.is_live(cell)) {
                    append(top, entry.old.map(|old| survivors.forward(old)));
                    append(top, Some(survivors.forward(entry.head)));
                }
            }
        })
    }
}

fn swap_value_entries(start: u64, mut position: u64) {
    while position > start {
        position -= 8;
        let head = Term::load(position);
        if head.tag() == VALUE {
            Term::load(position - 8).store(position);
            position -= 8;
            head.store(position);
        }
    }
}
