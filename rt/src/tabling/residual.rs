//! The well-founded model of a ground program: values are propagated, and whenever that ends, the
//! atoms that only positive loops support become false.
//!
//! Each open atom keeps a *source*, a rule that derives it without a loop if every open negation
//! holds. Only the atoms that have lost theirs are looked at again.

use smallvec::SmallVec;

use super::answers::Truth;

#[derive(Default)]
pub(super) struct Rule {
    pub head: usize,
    /// Atoms, each with whether it is positive.
    pub body: SmallVec<[(usize, bool); 2]>,
    /// Whether the body also has a literal that is known to be undefined.
    pub is_undefined: bool,
}

struct Solver<'a> {
    rules: &'a [Rule],
    model: Vec<Truth>,
    /// For each atom, the rules that have it in their body, and whether it is positive there.
    uses: Vec<SmallVec<[(u32, bool); 2]>>,
    /// For each rule, how many literals are not yet true; `None` once one is false.
    missing: Vec<Option<usize>>,
    /// For each atom, how many of its rules have no false literal.
    supports: Vec<usize>,
    /// The atoms whose value has yet to be propagated.
    decided: Vec<usize>,
    /// For each atom, the rules that have it as their head.
    definitions: Vec<SmallVec<[u32; 2]>>,
    sources: Vec<Option<u32>>,
    /// For each rule, how many of its positive atoms have no source.
    unsourced: Vec<usize>,
    /// The atoms whose source has got a false literal.
    shaken: Vec<usize>,
}

/// The value of each atom, where `Conditional` is undefined. `poll` may end the work.
pub(super) fn well_founded_model<E>(
    atoms: usize,
    rules: &[Rule],
    poll: impl Fn() -> Result<(), E>,
) -> Result<Vec<Truth>, E> {
    let mut solver = Solver {
        rules,
        model: vec![Truth::Conditional; atoms],
        uses: vec![SmallVec::new(); atoms],
        missing: rules.iter().map(|rule| Some(rule.body.len() + usize::from(rule.is_undefined))).collect(),
        supports: vec![0; atoms],
        decided: Vec::new(),
        definitions: vec![SmallVec::new(); atoms],
        sources: vec![None; atoms],
        unsourced: rules.iter().map(|rule| rule.body.iter().filter(|literal| literal.1).count()).collect(),
        shaken: Vec::new(),
    };
    for (rule, number) in rules.iter().zip(0..) {
        solver.supports[rule.head] += 1;
        solver.definitions[rule.head].push(number);
        rule.body.iter().for_each(|&(atom, is_positive)| solver.uses[atom].push((number, is_positive)));
        if rule.body.is_empty() && !rule.is_undefined {
            solver.set(rule.head, Truth::True);
        }
    }
    let mut lost: Vec<usize> = (0..atoms).collect();
    while !lost.is_empty() {
        poll()?;
        solver.falsify_unfounded(&lost);
        solver.propagate();
        lost = solver.withdraw_sources();
    }
    Ok(solver.model)
}

impl Solver<'_> {
    fn set(&mut self, atom: usize, truth: Truth) {
        if self.model[atom] == Truth::Conditional {
            self.model[atom] = truth;
            self.decided.push(atom);
        }
    }

    fn propagate(&mut self) {
        while let Some(atom) = self.decided.pop() {
            for (rule, is_positive) in std::mem::take(&mut self.uses[atom]) {
                let (head, missing) = (self.rules[rule as usize].head, &mut self.missing[rule as usize]);
                let Some(count) = missing else { continue };
                if is_positive == (self.model[atom] == Truth::True) {
                    *count -= 1;
                    if *count == 0 {
                        self.set(head, Truth::True);
                    }
                } else {
                    *missing = None;
                    self.shaken.extend((self.sources[head] == Some(rule)).then_some(head));
                    self.supports[head] -= 1;
                    if self.supports[head] == 0 {
                        self.set(head, Truth::False);
                    }
                }
            }
        }
    }

    /// Takes the sources from the open atoms that are shaken or rest on such, and gives those atoms.
    fn withdraw_sources(&mut self) -> Vec<usize> {
        let mut lost = Vec::new();
        while let Some(atom) = self.shaken.pop() {
            if self.model[atom] != Truth::Conditional || self.sources[atom].take().is_none() {
                continue;
            }
            lost.push(atom);
            for &(user, _) in self.uses[atom].iter().filter(|user| user.1) {
                let head = self.rules[user as usize].head;
                self.unsourced[user as usize] += 1;
                self.shaken.extend((self.sources[head] == Some(user)).then_some(head));
            }
        }
        lost
    }

    /// Finds sources for the atoms that have none, and makes false those that are left without.
    fn falsify_unfounded(&mut self, lost: &[usize]) {
        let mut candidates: Vec<u32> =
            lost.iter().flat_map(|&atom| &self.definitions[atom]).copied().collect();
        while let Some(rule) = candidates.pop() {
            let (number, head) = (rule as usize, self.rules[rule as usize].head);
            if self.missing[number].is_none() || self.unsourced[number] > 0 || self.sources[head].is_some() {
                continue;
            }
            self.sources[head] = Some(rule);
            for &(user, _) in self.uses[head].iter().filter(|user| user.1) {
                self.unsourced[user as usize] -= 1;
                candidates.push(user);
            }
        }
        for &atom in lost {
            if self.sources[atom].is_none() {
                self.set(atom, Truth::False);
            }
        }
    }
}
