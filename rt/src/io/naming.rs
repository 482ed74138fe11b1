//! Names for the variables of terms that are about to be written.

use std::borrow::Cow;

use hornlift_frontend::letter_name;
use rustc_hash::FxHashMap;

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, View};

/// By dereferenced variable.
pub type Names = FxHashMap<Term, Cow<'static, str>>;

/// `A`, `B` and so on for the variables that are repeated, and `_` for the others.
pub(super) fn letter_names(variables: impl IntoIterator<Item = (Term, bool)>) -> Names {
    let mut letters = (0..).map(letter_name);
    let mut name =
        |is_repeated: bool| is_repeated.then(|| letters.next()).flatten().map_or("_".into(), Cow::Owned);
    variables.into_iter().map(|(variable, is_repeated)| (variable, name(is_repeated))).collect()
}

impl Machine {
    /// The variables of acyclic terms in order of appearance, each with whether it is repeated. Terms
    /// that share so much that their text could never fit are refused.
    pub(crate) fn variables_as_written(&self, terms: &[Term]) -> Result<Vec<(Term, bool)>, Exception> {
        let (mut found, mut positions) = (Vec::new(), FxHashMap::default());
        let (mut pending, mut size): (Vec<Term>, u64) = (terms.iter().rev().copied().collect(), 0);
        while let Some(term) = pending.pop() {
            match term.view() {
                View::Var(variable) => {
                    let position = *positions.entry(variable).or_insert(found.len());
                    match found.get_mut(position) {
                        Some((_, is_repeated)) => *is_repeated = true,
                        None => found.push((variable, false)),
                    }
                }
                View::Compound(compound) => {
                    size += 2 * compound.arity as u64;
                    self.check_room(size).and_then(|()| self.check_interrupt())?;
                    pending.extend(compound.args().rev());
                }
                _ => {}
            }
        }
        Ok(found)
    }
}
