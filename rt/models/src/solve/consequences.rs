//! What follows from a ground program without search: Fitting's model, and the well-founded one.

use crate::graph::Lists;
use crate::ground::{Atom, Literal, Program, Rule};
use crate::{Fault, Host, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    False,
    Undefined,
    True,
}

/// The count of open literals for a body that has a false one.
const REFUTED: u32 = u32::MAX;

pub(super) struct Consequences<'p> {
    program: &'p Program,
    pub truths: Vec<Truth>,
    pub definitions: Lists,
    uses: Lists,
    /// For each rule, how many of its literals are not yet true.
    open: Vec<u32>,
    /// For each atom, how many of its rules are not refuted.
    alive: Vec<u32>,
    /// True literals whose consequences are yet to be drawn.
    pending: Vec<Literal>,
}

impl<'p> Consequences<'p> {
    /// An atom is true if the body of a rule for it is, and false if all are false. That holds in every
    /// supported model.
    pub fn new(program: &'p Program) -> Consequences<'p> {
        let (definitions, atoms) = (program.definitions(), 0..program.atom_count() as Atom);
        let mut this = Consequences {
            program,
            truths: vec![Truth::Undefined; atoms.len()],
            uses: program.uses(),
            open: program.rules.iter().map(|rule| program.body(rule).len() as u32).collect(),
            alive: atoms.clone().map(|atom| definitions.of(atom).len() as u32).collect(),
            definitions,
            pending: Vec::new(),
        };
        for atom in atoms {
            if program.is_fact(atom) {
                this.establish(Literal::positive(atom));
            } else if this.alive[atom as usize] == 0 {
                this.establish(Literal::positive(atom).flipped());
            }
        }
        program.rules.iter().filter(|rule| program.body(rule).is_empty()).for_each(|rule| this.fire(rule));
        this.propagate();
        this
    }

    pub fn is_open(&self, atom: Atom) -> bool {
        self.truths[atom as usize] == Truth::Undefined
    }

    /// Whether a rule's body may hold, and its head is not decided.
    pub fn matters(&self, rule: u32) -> bool {
        self.open[rule as usize] != REFUTED
            && self.program.rules[rule as usize].head.is_none_or(|head| self.is_open(head))
    }

    /// The literals of a rule that matters which are not decided.
    pub fn open_body(&self, rule: u32) -> impl Iterator<Item = Literal> + Clone {
        let body = self.program.body(&self.program.rules[rule as usize]);
        body.iter().copied().filter(|literal| self.is_open(literal.atom()))
    }

    /// The rules that matter for an atom.
    pub fn rules_of(&self, atom: Atom) -> impl Iterator<Item = u32> + Clone {
        self.definitions.of(atom).iter().copied().filter(|&rule| self.matters(rule))
    }

    /// The component of each atom under the open literals that pass a test.
    pub fn components(&self, follows: fn(Literal) -> bool) -> Vec<u32> {
        let atoms = 0..self.truths.len() as Atom;
        let edges = atoms.clone().flat_map(|atom| {
            let literals = self.rules_of(atom).flat_map(|rule| self.open_body(rule));
            literals.filter(move |&literal| follows(literal)).map(move |literal| (atom, literal.atom()))
        });
        Lists::new(atoms.len(), edges).components()
    }

    fn establish(&mut self, literal: Literal) {
        if self.is_open(literal.atom()) {
            self.truths[literal.atom() as usize] =
                if literal.is_positive() { Truth::True } else { Truth::False };
            self.pending.push(literal);
        }
    }

    fn fire(&mut self, rule: &Rule) {
        if let Some(head) = rule.head.filter(|_| !rule.is_choice) {
            self.establish(Literal::positive(head));
        }
    }

    fn propagate(&mut self) {
        let (program, uses) = (self.program, std::mem::take(&mut self.uses));
        while let Some(literal) = self.pending.pop() {
            for &rule in uses.of(literal.0) {
                let open = &mut self.open[rule as usize];
                *open -= u32::from(*open != REFUTED);
                if *open == 0 {
                    self.fire(&program.rules[rule as usize]);
                }
            }
            for &rule in uses.of(literal.flipped().0) {
                if std::mem::replace(&mut self.open[rule as usize], REFUTED) != REFUTED
                    && let Some(head) = program.rules[rule as usize].head
                {
                    self.alive[head as usize] -= 1;
                    if self.alive[head as usize] == 0 {
                        self.establish(Literal::positive(head).flipped());
                    }
                }
            }
        }
        self.uses = uses;
    }

    /// Makes the greatest unfounded set false until it is empty, in one component after another.
    fn remove_unfounded(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        let count = self.truths.len();
        let (mut missing, mut is_doubted) = (vec![0; self.open.len()], vec![false; count]);
        let component = self.components(|_| true);
        let members = Lists::new(count, (0..).zip(&component).map(|(atom, &component)| (component, atom)));
        for component in 0..count as u32 {
            let mut atoms = members.of(component).to_vec();
            loop {
                host.poll()?;
                atoms.retain(|&atom| self.is_open(atom));
                self.find_unfounded(&atoms, &mut missing, &mut is_doubted);
                for &atom in &atoms {
                    if std::mem::take(&mut is_doubted[atom as usize]) {
                        self.establish(Literal::positive(atom).flipped());
                    }
                }
                if self.pending.is_empty() {
                    break;
                }
                self.propagate();
            }
        }
        Ok(())
    }

    /// Leaves in doubt those of `atoms` that cannot be derived even if all undefined literals outside hold.
    fn find_unfounded(&self, atoms: &[Atom], missing: &mut [u32], is_doubted: &mut [bool]) {
        atoms.iter().for_each(|&atom| is_doubted[atom as usize] = true);
        let mut founded = Vec::new();
        for (atom, rule) in atoms.iter().flat_map(|&atom| self.rules_of(atom).map(move |rule| (atom, rule))) {
            let is_missing = |literal: &Literal| literal.is_positive() && is_doubted[literal.atom() as usize];
            missing[rule as usize] = self.open_body(rule).filter(is_missing).count() as u32;
            founded.extend((missing[rule as usize] == 0).then_some(atom));
        }
        while let Some(atom) = founded.pop() {
            if !std::mem::take(&mut is_doubted[atom as usize]) {
                continue;
            }
            for &rule in self.uses.of(Literal::positive(atom).0).iter().filter(|&&rule| self.matters(rule)) {
                if let Some(head) =
                    self.program.rules[rule as usize].head.filter(|&head| is_doubted[head as usize])
                {
                    missing[rule as usize] -= 1;
                    founded.extend((missing[rule as usize] == 0).then_some(head));
                }
            }
        }
    }
}

/// The well-founded model. An atom that may be chosen is undefined in it.
pub struct WellFounded {
    truths: Vec<Truth>,
    /// Whether no constraint has a body that is true.
    pub is_consistent: bool,
}

impl WellFounded {
    pub fn new(program: &Program, host: &mut dyn Host) -> Result<WellFounded, Fault> {
        let mut known = Consequences::new(program);
        known.remove_unfounded(host)?;
        let is_consistent =
            program.rules.iter().zip(&known.open).all(|(rule, &open)| rule.head.is_some() || open != 0);
        Ok(WellFounded { truths: known.truths, is_consistent })
    }

    pub fn truth(&self, atom: Atom) -> Truth {
        self.truths[atom as usize]
    }

    /// What the model shows with one truth value, other than false.
    pub fn shown(&self, program: &Program, truth: Truth) -> impl Iterator<Item = Symbol> {
        let groups = program.output.chunk_by(|one, other| one.0 == other.0);
        let best = |group: &[(Symbol, Atom)]| group.iter().map(|&(_, atom)| self.truth(atom) as u8).max();
        groups.filter(move |group| best(group) == Some(truth as u8)).map(|group| group[0].0)
    }
}
