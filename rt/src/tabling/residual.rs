//! The well-founded model of a ground program: values are propagated, and whenever that ends, the
//! atoms that only positive loops support become false.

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
    };
    for (rule, number) in rules.iter().zip(0..) {
        solver.supports[rule.head] += 1;
        rule.body.iter().for_each(|&(atom, is_positive)| solver.uses[atom].push((number, is_positive)));
        if rule.body.is_empty() && !rule.is_undefined {
            solver.set(rule.head, Truth::True);
        }
    }
    loop {
        solver.propagate();
        poll()?;
        solver.falsify_unfounded();
        if solver.decided.is_empty() {
            return Ok(solver.model);
        }
    }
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
                    self.supports[head] -= 1;
                    if self.supports[head] == 0 {
                        self.set(head, Truth::False);
                    }
                }
            }
        }
    }

    /// Makes false the open atoms that cannot be derived even if every open negation holds.
    fn falsify_unfounded(&mut self) {
        let is_open = |literal: &&(usize, bool)| literal.1 && self.model[literal.0] == Truth::Conditional;
        let mut needs: Vec<usize> =
            self.rules.iter().map(|rule| rule.body.iter().filter(is_open).count()).collect();
        let mut firing: Vec<usize> = (0..needs.len()).filter(|&rule| needs[rule] == 0).collect();
        let mut derivable = vec![false; self.model.len()];
        while let Some(rule) = firing.pop() {
            let head = self.rules[rule].head;
            if self.missing[rule].is_none() || std::mem::replace(&mut derivable[head], true) {
                continue;
            }
            for &(user, _) in self.uses[head].iter().filter(|user| user.1) {
                needs[user as usize] -= 1;
                firing.extend((needs[user as usize] == 0).then_some(user as usize));
            }
        }
        (0..derivable.len()).filter(|&atom| !derivable[atom]).for_each(|atom| self.set(atom, Truth::False));
    }
}
