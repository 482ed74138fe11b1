//! A finite form for cyclic terms: a template, and the equations that tie its knots.

use hornlift_frontend::atom;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::machine::Machine;
use crate::term::{Compound, Term, Visits};

enum Progress {
    /// Its arguments are being copied. It gets a variable when one of them leads back to it.
    Open(Option<Term>),
    Copied(Term),
}

impl Machine {
    /// For a cyclic term: an acyclic template, and equations `Var = Value` that make it the term.
    pub fn cut_cycles(&mut self, term: Term) -> Option<(Term, Vec<Term>)> {
        if !may_be_cyclic(term.as_compound()?) {
            return None;
        }
        let mut progress: FxHashMap<u64, Progress> = FxHashMap::default();
        let (mut copies, mut equations) = (Vec::new(), Vec::new());
        let mut pending = vec![(term, false)];
        while let Some((term, arguments_copied)) = pending.pop() {
            let Some(compound) = term.as_compound() else {
                copies.push(term);
                continue;
            };
            let copy = match progress.get_mut(&compound.cell(0)) {
                Some(Progress::Copied(copy)) => *copy,
                Some(&mut Progress::Open(variable)) if arguments_copied => {
                    let first = copies.len() - compound.arity;
                    let value = self.compound(compound.name, &copies[first..]);
                    copies.truncate(first);
                    equations
                        .extend(variable.map(|variable| self.compound(atom::EQUALS, &[variable, value])));
                    progress.insert(compound.cell(0), Progress::Copied(variable.unwrap_or(value)));
                    variable.unwrap_or(value)
                }
                Some(Progress::Open(variable)) => *variable.get_or_insert_with(|| self.variable()),
                None => {
                    progress.insert(compound.cell(0), Progress::Open(None));
                    pending.push((term, true));
                    pending.extend(compound.args().rev().map(|arg| (arg, false)));
                    continue;
                }
            };
            copies.push(copy);
        }
        (!equations.is_empty()).then(|| (copies[0], equations))
    }

    /// `@(Template, Equations)` for a cyclic term.
    pub(super) fn finite_form(&mut self, term: Term) -> Option<Term> {
        let (template, equations) = self.cut_cycles(term)?;
        let equations = self.list(&equations);
        Some(self.structure("@", &[template, equations]))
    }
}

/// A plain walk, given up when it keeps coming to the same places.
fn may_be_cyclic(root: Compound) -> bool {
    let mut visits = Visits::default();
    let mut pending: SmallVec<[(Compound, usize); 16]> = smallvec![(root, 0)];
    while let Some((parent, index)) = pending.pop() {
        if index + 1 < parent.arity {
            pending.push((parent, index + 1));
        }
        // Each argument counts as a step, or a wide term would go round many times unnoticed.
        visits.repeats(parent.cell(index));
        if visits.is_tangled() {
            return true;
        }
        pending.extend(parent.arg(index).as_compound().map(|child| (child, 0)));
    }
    false
}
