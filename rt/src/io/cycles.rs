//! A finite form for cyclic terms: a template, and the equations that tie its knots.

use hornlift_frontend::atom;
use rustc_hash::FxHashMap;

use crate::machine::Machine;
use crate::term::Term;

enum Progress {
    /// Its arguments are being copied. It gets a variable when one of them leads back to it.
    Open(Option<Term>),
    Copied(Term),
}

impl Machine {
    /// For a cyclic term: an acyclic template, and equations `Var = Value` that make it the term.
    pub fn cut_cycles(&mut self, term: Term) -> Option<(Term, Vec<Term>)> {
        if term.as_compound().is_none() || term.is_acyclic() {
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
        Some((copies[0], equations))
    }

    /// `@(Template, Equations)` for a cyclic term.
    pub(crate) fn finite_form(&mut self, term: Term) -> Option<Term> {
        let (template, equations) = self.cut_cycles(term)?;
        let equations = self.list(&equations);
        Some(self.structure("@", &[template, equations]))
    }
}
