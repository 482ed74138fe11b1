//! What assuming a literal leads to (Leone and Rossi's definition 2).
//!
//! A rule adds its head once its body is in the set, and each rule that contradicts it has a literal in its
//! body whose complement is. The set may come to be inconsistent.

use super::Instances;
use super::threats::Threats;
use crate::graph::Lists;
use crate::ground::Atom;

pub struct Closure<'a> {
    instances: &'a Instances,
    threats: Threats,
    /// The threats to each atom, and the instances that each atom refutes.
    threats_to: Lists,
    refuted_by: Lists,
    /// For each threatening instance, how many atoms of the set refute it.
    refutations: Vec<u32>,
    missing: Vec<u32>,
    contains: Vec<bool>,
    /// The set, in the order of adding.
    trail: Vec<Atom>,
}

impl<'a> Closure<'a> {
    pub fn new(instances: &'a Instances, threats: Threats) -> Closure<'a> {
        let count = instances.opposites.len();
        let mut closure = Closure {
            instances,
            threats_to: Lists::new(
                count,
                (0..).zip(&threats.groups).map(|(number, group)| (group.target, number)),
            ),
            refuted_by: Lists::new(count, threats.refuters.iter().copied()),
            refutations: vec![0; threats.group_of.len()],
            threats,
            missing: instances.lengths.clone(),
            contains: vec![false; count],
            trail: Vec::new(),
        };
        for rule in 0..instances.heads.len() as u32 {
            if closure.fires(rule) {
                closure.assume(instances.heads[rule as usize]);
            }
        }
        closure
    }

    fn fires(&self, rule: u32) -> bool {
        let (head, object) = (self.instances.heads[rule as usize], self.instances.objects[rule as usize]);
        let mut groups = self.threats_to.of(head).iter().map(|&group| &self.threats.groups[group as usize]);
        self.missing[rule as usize] == 0
            && !self.contains[head as usize]
            && groups
                .all(|group| group.standing == 0 || !self.instances.hierarchy.prevails(group.object, object))
    }

    /// Adds an atom and all that follows.
    pub fn assume(&mut self, atom: Atom) {
        let (instances, mut pending) = (self.instances, vec![atom]);
        while let Some(atom) = pending.pop() {
            if std::mem::replace(&mut self.contains[atom as usize], true) {
                continue;
            }
            self.trail.push(atom);
            for &rule in instances.users(atom) {
                self.missing[rule as usize] -= 1;
                pending.extend(self.fires(rule).then(|| instances.heads[rule as usize]));
            }
            for &threat in self.refuted_by.of(atom) {
                self.refutations[threat as usize] += 1;
                if self.refutations[threat as usize] > 1 {
                    continue;
                }
                let group = &mut self.threats.groups[self.threats.group_of[threat as usize] as usize];
                group.standing -= 1;
                let target = group.target;
                if group.standing == 0
                    && instances.definitions.of(target).iter().any(|&rule| self.fires(rule))
                {
                    pending.push(target);
                }
            }
        }
    }

    /// Looks at how many literals each rule lacks if an atom is assumed too, and takes that back.
    pub fn supposing<T>(&mut self, atom: Atom, look: impl FnOnce(&[u32]) -> T) -> T {
        let mark = self.trail.len();
        self.assume(atom);
        let found = look(&self.missing);
        for atom in self.trail.drain(mark..) {
            self.contains[atom as usize] = false;
            self.instances.users(atom).iter().for_each(|&rule| self.missing[rule as usize] += 1);
            for &threat in self.refuted_by.of(atom) {
                self.refutations[threat as usize] -= 1;
                let group = &mut self.threats.groups[self.threats.group_of[threat as usize] as usize];
                group.standing += u32::from(self.refutations[threat as usize] == 0);
            }
        }
        found
    }
}
