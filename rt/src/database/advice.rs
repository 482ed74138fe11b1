//! Decides when a predicate needs another index, and on what.
//!
//! Searches report the clauses that they looked at in vain. Once that has cost about as much as
//! indexing would, the goal at hand is held against every clause, to find the parts of it that
//! rule out the most. So a predicate gets the indexes that its calls profit from, and no others.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::key::{Part, mix};
use super::slab::{Id, Slab};
use crate::term::Term;

/// Looking at this many clauses in vain costs no more than a look-up in an index.
const FREE_MISSES: usize = 3;
const MAX_CANDIDATES: usize = 32;
const MAX_PATH_STEPS: usize = 7;
const MAX_PARTS: usize = 4;
/// The wait doubles each time that no index would help, up to this many times.
const MAX_BACK_OFF: u32 = 7;

#[derive(Default)]
pub(super) struct Adviser {
    misses: usize,
    back_off: u32,
    /// Varies the wait, so that calls which alternate all get their turn.
    noise: u64,
}

impl Adviser {
    /// Notes a search. `true` if it is time to [`Adviser::advise`].
    #[inline]
    pub fn is_due(&mut self, misses: usize, clauses: usize) -> bool {
        if misses <= FREE_MISSES {
            return false;
        }
        self.misses += misses;
        let wait = (clauses + 32) << self.back_off;
        self.misses > wait + self.noise as usize % wait
    }

    /// The parts of an index that would leave `goal` far fewer than `current` clauses to look at.
    #[cold]
    pub fn advise(
        &mut self,
        slab: &Slab,
        ids: impl Iterator<Item = Id>,
        goal: &[Term],
        current: usize,
    ) -> Option<Vec<Part>> {
        let candidates = candidates(goal);
        let survey = Survey::take(slab, ids, goal, &candidates);
        let chosen = survey.choose(current);
        self.back_off = if chosen == 0 { (self.back_off + 1).min(MAX_BACK_OFF) } else { 0 };
        (self.misses, self.noise) = (0, mix(self.noise, 1));
        let parts = (0..).zip(candidates).filter(|(number, _)| chosen & 1 << number != 0);
        (chosen != 0).then(|| parts.map(|(_, part)| part).collect())
    }
}

/// The parts in which the goal has no variable: its arguments, then what is inside them.
fn candidates(goal: &[Term]) -> Vec<Part> {
    let bound = || goal.iter().copied().enumerate().filter(|(_, term)| !term.is_var());
    let mut paths: Vec<(usize, SmallVec<[u8; 8]>, Term)> =
        bound().take(MAX_CANDIDATES).map(|(argument, term)| (argument, SmallVec::new(), term)).collect();
    let wholes =
        bound().filter(|(_, term)| term.as_compound().is_some()).map(|(argument, _)| Part::Whole(argument));
    let wholes: Vec<Part> = wholes.filter(|part| part.hash(goal, 0).is_some()).collect();
    let mut next = 0;
    while paths.len() + wholes.len() < MAX_CANDIDATES
        && let Some((argument, steps, term)) = paths.get(next).cloned()
    {
        next += 1;
        let Some(compound) = term.as_compound().filter(|_| steps.len() < MAX_PATH_STEPS) else { continue };
        for (step, inner) in (0..=u8::MAX).zip(compound.args()).filter(|(_, inner)| !inner.is_var()) {
            paths.push((argument, steps.iter().copied().chain([step]).collect(), inner));
        }
    }
    let (shallow, deep): (Vec<_>, Vec<_>) = paths.into_iter().partition(|(_, steps, _)| steps.is_empty());
    let path = |(argument, steps, _)| Part::Path(argument, steps);
    let all = shallow.into_iter().map(path).chain(wholes).chain(deep.into_iter().map(path));
    all.take(MAX_CANDIDATES).collect()
}

/// A set of candidates, one bit each.
type Set = u32;

/// How the clauses stand to one goal.
struct Survey {
    /// How many clauses differ from the goal in the first set, and have variables in the second.
    clauses: FxHashMap<(Set, Set), usize>,
    /// For each candidate, how often its key changes from one clause to the next.
    variety: Vec<usize>,
}

impl Survey {
    fn take(slab: &Slab, ids: impl Iterator<Item = Id>, goal: &[Term], candidates: &[Part]) -> Survey {
        let wanted: Vec<Option<u64>> = candidates.iter().map(|part| part.hash(goal, 0)).collect();
        let mut previous = vec![None; candidates.len()];
        let mut survey = Survey { clauses: FxHashMap::default(), variety: vec![0; candidates.len()] };
        for clause in ids.map(|id| slab.clause(id)) {
            let (mut differing, mut variable) = (0, 0);
            for (number, part) in candidates.iter().enumerate() {
                let key = part.hash(clause, 0);
                variable |= Set::from(key.is_none()) << number;
                differing |= Set::from(key != wanted[number]) << number;
                survey.variety[number] += usize::from(std::mem::replace(&mut previous[number], key) != key);
            }
            *survey.clauses.entry((differing, variable)).or_default() += 1;
        }
        survey
    }

    /// How many clauses an index on `parts` would leave.
    fn left_by(&self, parts: Set) -> usize {
        let left = self
            .clauses
            .iter()
            .filter(|((differing, variable), _)| differing & parts == 0 || variable & parts != 0);
        left.map(|(_, count)| count).sum()
    }

    /// Adds parts for as long as each takes away a third of what is left. Of parts that serve this
    /// goal alike, the most varied is likeliest to serve the next.
    fn choose(&self, current: usize) -> Set {
        let (mut chosen, mut left) = (0, self.left_by(0));
        for _ in 0..MAX_PARTS {
            let options = (0..self.variety.len()).map(|number| {
                let left = self.left_by(chosen | 1 << number).max(FREE_MISSES);
                (left, std::cmp::Reverse(self.variety[number]), number)
            });
            match options.min() {
                Some((fewer, _, number)) if 3 * fewer <= 2 * left => {
                    (chosen, left) = (chosen | 1 << number, fewer)
                }
                _ => break,
            }
        }
        if 3 * left <= 2 * current { chosen } else { 0 }
    }
}
