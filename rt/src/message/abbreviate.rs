//! Writes a term in a line or two, however large or cyclic it is.

use hornlift_frontend::{WriteOptions, atom};

use crate::machine::Machine;
use crate::term::{Term, View};

const MAX_DEPTH: usize = 8;
/// Of the elements of one list, or the arguments of one compound.
const MAX_WIDTH: usize = 10;
const MAX_SUBTERMS: usize = 50;
const MAX_CHARACTERS: usize = 300;

/// A term as `writeq/1` writes it, with `...` for what is left out and letters for variables.
pub fn abbreviate(m: &mut Machine, term: Term) -> String {
    let [text] = abbreviate_together(m, [term]);
    text
}

/// As [`abbreviate`], where a variable has the same letter in all the terms.
pub fn abbreviate_together<const N: usize>(m: &mut Machine, terms: [Term; N]) -> [String; N] {
    let mut sketch = Sketch { ellipsis: m.atom("..."), budget: 0, variables: Vec::new() };
    terms.map(|term| text_of(m, &mut sketch, term))
}

fn text_of(m: &mut Machine, sketch: &mut Sketch, term: Term) -> String {
    sketch.budget = MAX_SUBTERMS;
    let mut text = m.tentatively(|m| {
        let term = m.with_spare_heap(|m| sketch.copy(m, term, MAX_DEPTH));
        m.term_text(term, WriteOptions { spacing: true, ..WriteOptions::WRITEQ })
    });
    if let Some((end, _)) = text.char_indices().nth(MAX_CHARACTERS) {
        text.replace_range(end.., "...");
    }
    text
}

struct Sketch {
    ellipsis: Term,
    budget: usize,
    variables: Vec<Term>,
}

impl Sketch {
    fn copy(&mut self, m: &mut Machine, term: Term, depth: usize) -> Term {
        self.budget = self.budget.saturating_sub(1);
        match term.view() {
            View::Var(variable) => {
                let number =
                    self.variables.iter().position(|&known| known == variable).unwrap_or_else(|| {
                        self.variables.push(variable);
                        self.variables.len() - 1
                    });
                m.compound(atom::NUMBERED_VAR, &[Term::small(number as i64)])
            }
            View::Compound(_) if depth == 0 || self.budget == 0 => self.ellipsis,
            View::Compound(list) if list.is(atom::DOT, 2) => {
                let mut items = term.items();
                let shown: Vec<Term> =
                    items.by_ref().take(MAX_WIDTH).map(|item| self.copy(m, item, depth - 1)).collect();
                let goes_on = items.rest().is_list_cell();
                let tail = if goes_on { self.ellipsis } else { self.copy(m, items.rest(), depth - 1) };
                m.list_with_tail(shown, tail)
            }
            View::Compound(compound) => {
                let mut shown: Vec<Term> =
                    compound.args().take(MAX_WIDTH).map(|arg| self.copy(m, arg, depth - 1)).collect();
                shown.extend((compound.arity > MAX_WIDTH).then_some(self.ellipsis));
                m.compound(compound.name, &shown)
            }
            _ => term,
        }
    }
}
