//! Returns the answers of complete tables, and the rows of copied relations.
//!
//! A call with more to come has a choice point, and holds its source in a stack beside the
//! machine's, so that abolishing a table does not disturb it. A cut does not tell that stack, so
//! an entry is dropped when it is next found to have no choice point.

use std::ops::Range;
use std::rc::Rc;

use hornlift_frontend::atom;

use super::answers::{Truth, unify_row};
use super::negation;
use super::relations::Relation;
use super::store::Table;
use crate::engine::labels;
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::term::Term;

enum Source {
    Table(Rc<Table>),
    /// With the number of the row after the last.
    Relation(Rc<Relation>, usize),
}

struct Reader {
    choice: ChoicePoint,
    source: Source,
    next: usize,
}

#[derive(Default)]
pub(super) struct Readers(Vec<Reader>);

impl Readers {
    #[inline(always)]
    pub fn discard_dead(&mut self, newest: ChoicePoint) {
        while let Some(last) = self.0.last()
            && (last.choice > newest || !last.choice.has_alternative(&labels::READER))
        {
            self.0.pop();
        }
    }
}

#[inline(always)]
fn push_reader(m: &mut Machine, source: Source, next: usize, template: Term) {
    m.tabling.readers.discard_dead(m.regs.choice);
    let choice = m.open_choice(&labels::READER, 1);
    template.store(choice.saved(0));
    m.tabling.readers.0.push(Reader { choice, source, next });
}

/// Unifies a template with an answer, which is delayed if it is conditional.
#[inline(always)]
pub(super) fn give(m: &mut Machine, table: &Table, number: usize, template: Term) -> bool {
    let row = table.answers.instantiate(m, number);
    let unified = unify_row(m, template, row);
    if unified && table.answers.entries[number].truth == Truth::Conditional {
        negation::delay_answer(m, table, number, template);
    }
    unified
}

/// Gives the first answer, and leaves a choice point if there are more.
#[inline]
pub(super) fn first_answer(m: &mut Machine, table: &Rc<Table>, template: Term) -> bool {
    let Some(first) = table.answers.next_from(0) else { return false };
    if let Some(next) = table.answers.next_from(first + 1) {
        push_reader(m, Source::Table(table.clone()), next, template);
    }
    give(m, table, first, template)
}

/// As [`first_answer`], for some rows and the variables that they bind.
#[inline(always)]
pub(super) fn first_fact(m: &mut Machine, relation: Rc<Relation>, rows: Range<usize>, free: &[Term]) -> bool {
    let template = m.compound(atom::CALL, free);
    if rows.len() > 1 {
        push_reader(m, Source::Relation(relation.clone(), rows.end), rows.start + 1, template);
    }
    unify_row(m, template, relation.row(rows.start))
}

/// Backtracking has come to a reader's choice point, which is still there.
#[inline(always)]
pub(crate) fn next_answer(m: &mut Machine) -> bool {
    let (choice, template) = (m.regs.choice, Term::load(m.regs.choice.saved(0)));
    m.tabling.readers.discard_dead(choice);
    let reader = m.tabling.readers.0.last_mut().expect("each such choice point has its reader");
    let number = reader.next;
    let mut advance = |next: Option<usize>| next.map(|next| reader.next = next).is_some();
    match &reader.source {
        Source::Table(table) => {
            let (goes_on, table) = (advance(table.answers.next_from(number + 1)), table.clone());
            finish_unless(m, goes_on);
            give(m, &table, number, template)
        }
        Source::Relation(relation, end) => {
            let (goes_on, relation) = (advance(Some(number + 1).filter(|next| next < end)), relation.clone());
            finish_unless(m, goes_on);
            unify_row(m, template, relation.row(number))
        }
    }
}

#[inline(always)]
fn finish_unless(m: &mut Machine, goes_on: bool) {
    if !goes_on {
        m.tabling.readers.0.pop();
        m.pop_choice();
    }
}
