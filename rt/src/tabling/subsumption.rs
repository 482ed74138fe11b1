//! Answer subsumption: a table with moded arguments keeps one answer for each key, and merges
//! each new answer into that.

use std::cmp::Ordering;

use hornlift_frontend::atom;
use smallvec::SmallVec;

use super::Tabling;
use super::answers::{Answers, Truth};
use super::declaration::Mode;
use super::insertion::{encode_answer, push_answer};
use super::negation::{self, Support};
use super::store::Handle;
use crate::arithmetic::evaluate;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, tag};

type Row = SmallVec<[Term; 8]>;

/// Whether it is plain at a glance that merging a row of atomic words would change nothing.
#[inline(always)]
pub(super) fn is_no_better(modes: &[(usize, Mode)], old: &[u64], new: &[u64]) -> bool {
    let (old, new) = (Term::from_word(old[0]), Term::from_word(new[0]));
    let are_integers = old.tag() == tag::INT && new.tag() == tag::INT;
    match modes {
        [(_, Mode::First)] => true,
        [(_, Mode::Min)] => are_integers && old.word() as i64 <= new.word() as i64,
        [(_, Mode::Max)] => are_integers && old.word() as i64 >= new.word() as i64,
        _ => false,
    }
}

pub(super) fn add(m: &mut Machine, handle: Handle, template: Term) -> Result<(), Exception> {
    let declaration = m.tabling.tables.at(handle).declaration;
    let values = declaration.modes.len();
    let Some(mut support) = Support::of(m) else { return Ok(()) };
    let hash = encode_answer(m, template, values)?;
    let Tabling { tables, encoder, .. } = &m.tabling;
    let answers = &tables.at(handle).answers;
    let Some(old) = answers.find(hash, values, encoder.key()) else {
        let number = push_answer(m, handle, hash)?;
        return support.apply(m, handle, number, template);
    };
    let was_true = answers.entries[old].truth == Truth::True;
    let candidate = (!was_true).then(|| encoder.words.clone());

    let old_row = linked_row(m, handle, old, template, values);
    let mut row = Row::new();
    template.as_compound().inspect(|terms| row.extend(terms.args().map(Term::deref)));
    for (position, &(_, mode)) in declaration.modes.iter().enumerate() {
        let Some(merged) = merge(m, mode, old_row[position], row[position])? else { return Ok(()) };
        row[position] = merged;
    }
    if was_true && row[..values] == old_row[..values] {
        return Ok(());
    }
    let merged = m.compound(declaration.template_name, &row);
    encode_answer(m, merged, values)?;

    let Tabling { tables, encoder, .. } = &mut m.tabling;
    let (unread, words) = (tables.at(handle).unread.get(), &encoder.words);
    let answers = &mut tables.incomplete(handle).answers;
    let is_candidate = candidate.as_ref() == Some(words);
    if answers.words(old) == words {
        if is_candidate {
            return support.apply(m, handle, old, merged);
        }
        answers.entries[old].is_contested = true;
        return Ok(());
    }
    if was_true && support.is_empty() && old >= unread && answers.words(old).len() == words.len() {
        answers.overwrite(old, words);
        return Ok(());
    }
    let cost = Answers::cost(words);
    if !was_true && !is_candidate {
        // The merged value has something of the old one in it, and is no surer than that.
        let (table, old_template) =
            (tables.at(handle).clone(), m.compound(declaration.template_name, &old_row));
        negation::delay_answer(m, &table, old, old_template);
        support = Support::of(m).unwrap_or(support);
    }
    m.charge_table(handle, cost)?;
    m.tabling.wake(handle);
    let Tabling { tables, encoder, .. } = &mut m.tabling;
    let answers = &mut tables.incomplete(handle).answers;
    let number = answers.supersede(old, &encoder.words, Truth::Conditional);
    answers.entries[number].is_contested = true;
    support.apply(m, handle, number, merged)
}

/// The terms of a stored answer, with the variables of the template in its key.
#[inline]
fn linked_row(m: &mut Machine, handle: Handle, number: usize, template: Term, values: usize) -> Row {
    let table = m.tabling.tables.at(handle).clone();
    let row: Row = table.answers.instantiate(m, number).iter().map(|&word| Term::from_word(word)).collect();
    if let Some(template) = template.as_compound().filter(|_| !m.tabling.encoder.variables.is_empty()) {
        template.args().zip(&row).skip(values).for_each(|(new, &old)| _ = m.unify_rational(new, old));
    }
    row
}

/// `None` if a lattice has no join of the two, which leaves the old answer.
#[inline]
fn merge(m: &mut Machine, mode: Mode, old: Term, new: Term) -> Result<Option<Term>, Exception> {
    let keeps_old = match mode {
        Mode::First => true,
        Mode::Last => false,
        Mode::Min => compare_by_value(m, old, new) != Ordering::Greater,
        Mode::Max => compare_by_value(m, old, new) != Ordering::Less,
        Mode::Sum => {
            let sum = m.compound(atom::PLUS, &[old, new]);
            let sum = evaluate(m, sum)?;
            return Ok(Some(m.number(&sum)));
        }
        Mode::Order(module, name) => {
            let test = m.compound(name, &[old, new]);
            m.solve_once_in(module, test)?
        }
        Mode::Lattice(module, name) => {
            let joined = m.variable();
            let join = m.compound(name, &[old, new, joined]);
            return Ok(m.solve_once_in(module, join)?.then(|| joined.deref()));
        }
    };
    Ok(Some(if keeps_old { old } else { new }))
}

/// The standard order of SWI-Prolog, in every dialect: that of ISO puts 9.5 before 2.
fn compare_by_value(m: &mut Machine, left: Term, right: Term) -> Ordering {
    let setting = std::mem::replace(&mut m.flags.order_numbers_by_value, true);
    let order = m.compare(left, right);
    m.flags.order_numbers_by_value = setting;
    order
}
