//! Decides which stored clauses are worth compiling.
//!
//! Compiled code is never freed. So each time that some is thrown away, the predicate must run
//! twice as often to be compiled again, and the waste grows only with the logarithm of the calls.

use rustc_hash::FxHashMap;

use super::slab::Id;
use super::table::Table;
use crate::program::Predicate;

/// A predicate with more clauses than this, nearly all of them facts, is a table.
const TABLE_CLAUSES: usize = 200;
/// So is one whose facts take more words than this.
const TABLE_WORDS: usize = 1 << 14;
/// So is one with more clauses of any kind than this: clause selection compiles in quadratic time.
const MOST_COMPILED_CLAUSES: usize = 2000;
/// The compiler gets no more words than this at once from a running program.
const COMPILED_WORDS: usize = 1 << 13;
/// Compiling costs about as much as this many calls, and this many more for each word.
const CALLS_TO_COMPILE: u64 = 200;
const CALLS_FOR_A_WORD: u64 = 8;

#[derive(Default)]
pub(super) struct Heat {
    /// Calls since the predicate last changed.
    calls: u64,
    /// Whether code may have been made from the clauses as they are.
    pub compiled: bool,
    doublings: u32,
    rules: FxHashMap<Id, Rule>,
    rule_doublings: u32,
    /// Counts the times that the code of all rules was dropped.
    pub epoch: u64,
}

#[derive(Default)]
struct Rule {
    runs: u64,
    /// With `rule_doublings` as it was then, so that rules which go together double it once.
    code: Option<(&'static Predicate, u32)>,
}

/// How to run a rule.
pub(super) enum Verdict {
    Interpret,
    Compile,
    Run(&'static Predicate),
}

fn threshold(words: usize, doublings: u32) -> u64 {
    (CALLS_TO_COMPILE + CALLS_FOR_A_WORD * words as u64) << doublings.min(32)
}

impl Heat {
    /// Notes a change of the clauses. `true` if compiled code must now be dropped.
    #[inline]
    pub fn change(&mut self) -> bool {
        self.calls = 0;
        self.doublings += u32::from(self.compiled);
        std::mem::take(&mut self.compiled)
    }

    pub fn forget_rule(&mut self, id: Id) {
        if let Some(Rule { code: Some((_, doublings)), .. }) = self.rules.remove(&id) {
            self.rule_doublings = self.rule_doublings.max(doublings + 1);
        }
    }

    pub fn forget_rules(&mut self) {
        self.rule_doublings += u32::from(self.rules.values().any(|rule| rule.code.is_some()));
        self.rules = FxHashMap::default();
        self.epoch += 1;
    }

    pub fn keep_rule(&mut self, id: Id, code: &'static Predicate) {
        self.rules.entry(id).or_default().code = Some((code, self.rule_doublings));
    }
}

impl Table {
    pub fn is_table(&self) -> bool {
        let census = &self.census;
        let mostly_facts = 10 * census.rules <= census.clauses;
        (census.clauses > TABLE_CLAUSES && mostly_facts)
            || census.clauses > MOST_COMPILED_CLAUSES
            || census.fact_words > TABLE_WORDS
            || census.tangled > 0
    }

    /// Counts a call. `true` if the whole predicate should now be compiled.
    #[inline(always)]
    pub fn note_call(&mut self) -> bool {
        self.heat.calls += 1;
        if self.heat.calls < CALLS_TO_COMPILE {
            return false;
        }
        let words = self.slab.words_in_use() + self.census.clauses;
        let is_hot = words <= COMPILED_WORDS
            && self.heat.calls > threshold(words, self.heat.doublings)
            && !self.is_table();
        if is_hot {
            self.heat.calls = 0;
        }
        is_hot
    }

    /// Counts a run of a rule.
    #[inline]
    pub fn note_run(&mut self, id: Id) -> Verdict {
        let slot = self.slab.slot(id);
        if slot.death().is_some() || slot.shape().is_tangled() || slot.size() > COMPILED_WORDS {
            return Verdict::Interpret;
        }
        let rule = self.heat.rules.entry(id).or_default();
        if let Some((code, _)) = rule.code {
            return Verdict::Run(code);
        }
        rule.runs += 1;
        if rule.runs > threshold(slot.size(), self.heat.rule_doublings) {
            Verdict::Compile
        } else {
            Verdict::Interpret
        }
    }
}
