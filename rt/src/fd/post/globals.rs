//! The constraints over lists, given as the goals that users write.

use hornlift_frontend::{ColdSort, atom};
use hornlift_wam_ir::fd::{Comparison, Dialect};
use hornlift_wam_ir::ir::Relation;
use smallvec::SmallVec;

use super::expression::Sum;
use super::{Poster, Stop, integer, is_integer, range, truth, variable};
use crate::exception::Exception;
use crate::fd::propagators::table::{self, Relation as Rows};
use crate::fd::propagators::{Kind, all_different, all_distinct, circuit, count, element};
use crate::fd::store::{Event, Propagator, Var, admissible};
use crate::fd::unification::merge;
use crate::fd::{Failed, Step, checked, raise, require, selection, settle, too_large};
use crate::machine::Machine;
use crate::term::Term;

/// The elements of a proper list.
#[inline]
pub fn items(m: &mut Machine, list: Term) -> Step<Vec<Term>> {
    let (length, rest) = list.skip_list();
    if rest != Term::NIL {
        return checked(m, list.expect_list());
    }
    let mut all = Vec::with_capacity(length);
    all.extend(list.items());
    Ok(all)
}

/// The items of a list, or the one variable or integer that GNU Prolog takes in its place.
pub fn items_or_one(m: &mut Machine, term: Term) -> Step<Vec<Term>> {
    if term.is_var() || is_integer(term) { Ok(vec![term]) } else { items(m, term) }
}

pub fn variables(m: &mut Machine, list: Term, dialect: Dialect) -> Step<Vec<Var>> {
    items(m, list)?.into_iter().map(|item| variable(m, item, dialect)).collect()
}

pub fn all_different(m: &mut Machine, list: Term, dialect: Dialect) -> Step {
    let vars = variables(m, list, dialect)?;
    all_different::post(m, &vars, false)
}

pub fn element(m: &mut Machine, [index, list, value]: [Term; 3], dialect: Dialect) -> Step {
    let mut elements = items(m, list)?;
    if elements.iter().all(|item| item.as_small().and_then(admissible).is_some()) {
        elements.iter_mut().for_each(|item| *item = item.deref());
    } else {
        elements = variables(m, list, dialect)?.into_iter().map(Var::handle).collect();
    }
    let (index, value) = (variable(m, index, dialect)?, variable(m, value, dialect)?);
    index.narrow(m, 1, elements.len() as i64)?;
    match index.value().and_then(|position| Var::from_handle(elements[position as usize - 1])) {
        Some(chosen) => merge(m, value, chosen),
        None => element::post(m, index, &elements, value),
    }
}

/// Each of the tuples is one of the rows. A row of another length is none of them.
pub fn tuples_in(m: &mut Machine, tuples: &[Term], rows: Term, dialect: Dialect) -> Step {
    let mut all: Vec<SmallVec<[i64; 4]>> = Vec::new();
    for row in items(m, rows)? {
        all.push(items(m, row)?.into_iter().map(|item| integer(m, item)).collect::<Step<_>>()?);
    }
    let mut relation: Option<(usize, Rows)> = None;
    for &tuple in tuples {
        let vars = variables(m, tuple, dialect)?;
        let fitting = || all.iter().filter(|row| row.len() == vars.len());
        require(fitting().next().is_some())?;
        if !vars.is_empty() {
            let known = relation.filter(|&(width, _)| width == vars.len());
            let rows = known.map_or_else(
                || Rows::new(m, vars.len(), &fitting().flatten().copied().collect::<Vec<_>>()),
                |known| known.1,
            );
            relation = Some((vars.len(), rows));
            table::post(m, rows, &vars);
        }
    }
    Ok(())
}

/// Between `least` and `most` of the variables have the value.
pub fn count(m: &mut Machine, list: Term, value: Term, limits: (i64, i64)) -> Step {
    let (value, vars) = (integer(m, value)?, variables(m, list, Dialect::Gnu)?);
    count::post(m, value, limits, &vars);
    Ok(())
}

/// `Count Relation Limit` for each of the limits, where so many of the formulas hold.
pub fn cardinality(m: &mut Machine, list: Term, limits: &[(Relation, Term)]) -> Step {
    let mut count = Sum::default();
    for formula in items(m, list)? {
        let (var, negated) = truth(m, formula, Dialect::Gnu)?;
        count.terms.push((if negated { -1 } else { 1 }, var));
        count.constant += i128::from(negated);
    }
    for &(relation, limit) in limits {
        let mut sum = Sum { terms: count.terms.clone(), constant: count.constant };
        sum.terms.push((-1, variable(m, limit, Dialect::Gnu)?));
        match Poster::new(m, list, Dialect::Gnu).demand(&mut sum, relation) {
            Err(Stop::TooLarge) => return Err(raise(m, too_large())),
            posted => posted.map_err(|_| Failed)?,
        }
    }
    Ok(())
}

fn scalar_product(m: &mut Machine, coefficients: Option<Term>, [list, name, value]: [Term; 3]) -> Step {
    let terms = items(m, list)?;
    if let Some(&wrong) = terms.iter().find(|term| !term.is_var() && !is_integer(**term)) {
        return Err(raise(m, Exception::type_error("integer", wrong)));
    }
    let coefficients = coefficients.map(|list| items(m, list)).transpose()?;
    coefficients
        .iter()
        .flatten()
        .try_for_each(|coefficient| checked(m, coefficient.expect_integer()).map(drop))?;
    let relation = checked(m, name.expect_atom())?;
    if Comparison::named(relation).is_none_or(|comparison| comparison.carries_holes) {
        return Err(raise(m, Exception::domain("scalar_product_relation", name)));
    }
    require(coefficients.as_ref().is_none_or(|coefficients| coefficients.len() == terms.len()))?;
    let mut sum = Term::small(0);
    for (position, &term) in terms.iter().enumerate().rev() {
        let product = coefficients
            .as_ref()
            .map_or(term, |coefficients| m.compound(atom::STAR, &[coefficients[position], term]));
        sum = m.compound(atom::PLUS, &[product, sum]);
    }
    let goal = m.compound(relation, &[sum, value]);
    super::constraint(m, goal, Dialect::Swi)
}

fn global_cardinality(m: &mut Machine, list: Term, pairs: Term) -> Step {
    let (vars, mut counts) = (variables(m, list, Dialect::Swi)?, Vec::new());
    for pair in items(m, pairs)? {
        let fault =
            || if pair.is_var() { Exception::instantiation() } else { Exception::domain("gcc_pair", pair) };
        let [key, count] = checked(m, pair.matches(atom::MINUS).ok_or_else(fault))?;
        counts.push((integer(m, key)?, variable(m, count, Dialect::Swi)?));
    }
    counts.cold_sort_by_key(|entry| entry.0);
    if counts.array_windows().any(|[a, b]| a.0 == b.0) {
        return Err(raise(m, Exception::domain("gcc_unique_key_pairs", pairs)));
    }
    all_distinct::post_cardinality(m, &vars, &counts)
}

fn cumulative(m: &mut Machine, tasks: Term, limit: Term) -> Step {
    let (limit, mut vars) = (integer(m, limit)?, Vec::new());
    for task in items(m, tasks)? {
        let fault = || {
            if task.is_var() {
                Exception::instantiation()
            } else {
                Exception::domain("cumulative_task", task)
            }
        };
        let [start, duration, end, usage, _] = checked(m, task.matches(m.intern("task")).ok_or_else(fault))?;
        let finish = m.compound(atom::PLUS, &[start, duration]);
        let goal = m.compound(atom::FD_EQUAL, &[finish, end]);
        variable(m, duration, Dialect::Swi)?.set_min(m, 1)?;
        variable(m, usage, Dialect::Swi)?.narrow(m, 0, limit)?;
        super::constraint(m, goal, Dialect::Swi)?;
        vars.extend([start, duration, end, usage]);
    }
    settle(m)?;
    let vars = vars.into_iter().map(|term| variable(m, term, Dialect::Swi)).collect::<Step<Vec<Var>>>()?;
    if vars.iter().any(|var| var.is_widened() && !var.domain().is_finite()) {
        return Err(raise(m, too_large()));
    } else if !vars.iter().all(|var| var.domain().is_finite()) {
        return Err(raise(m, Exception::instantiation().with_detail("the tasks must have finite domains")));
    }
    if !vars.is_empty() {
        Propagator::post(m, Kind::Cumulative, false, &[Term::small(limit)], &vars, Event::Bounds);
    }
    Ok(())
}

fn lex_chain(m: &mut Machine, lists: Term) -> Step {
    let lists = items(m, lists)?
        .into_iter()
        .map(|list| variables(m, list, Dialect::Swi))
        .collect::<Step<Vec<_>>>()?;
    for [first, second] in lists.array_windows() {
        require(first.len() == second.len())?;
        Propagator::post(m, Kind::Lexicographic, false, &[], &[&first[..], second].concat(), Event::Bounds);
    }
    Ok(())
}

/// Posts a goal of `library(clpfd)` that is not a formula.
pub fn post(m: &mut Machine, goal: Term) -> Step {
    let Some(call) = goal.as_compound() else { return Err(raise(m, goal.mismatch("compound"))) };
    let args: SmallVec<[Term; 4]> = call.args().map(Term::deref).collect();
    match (m.name(call.name), &args[..]) {
        ("ins", &[list, domain]) => {
            items(m, list).and_then(|terms| range::restrict_all(m, &terms, domain, Dialect::Swi))
        }
        ("all_different", &[list]) => all_different(m, list, Dialect::Swi),
        ("all_distinct", &[list]) => {
            variables(m, list, Dialect::Swi).and_then(|vars| all_distinct::post(m, &vars, false))
        }
        ("circuit", &[list]) => variables(m, list, Dialect::Swi).and_then(|vars| circuit::post(m, &vars)),
        ("sum", &[list, relation, value]) => scalar_product(m, None, [list, relation, value]),
        ("scalar_product", &[coefficients, list, relation, value]) => {
            scalar_product(m, Some(coefficients), [list, relation, value])
        }
        ("element", &[index, list, value]) => element(m, [index, list, value], Dialect::Swi),
        ("tuples_in", &[tuples, rows]) => {
            items(m, tuples).and_then(|tuples| tuples_in(m, &tuples, rows, Dialect::Swi))
        }
        ("global_cardinality", &[list, pairs]) => global_cardinality(m, list, pairs),
        ("cumulative", &[tasks, limit]) => cumulative(m, tasks, limit),
        ("lex_chain", &[lists]) => lex_chain(m, lists),
        _ => Err(raise(m, Exception::domain("clpfd_constraint", goal))),
    }
}

/// The variables of a list to label. SWI-Prolog wants them all finite from the start.
pub fn to_label(m: &mut Machine, list: Term, dialect: Dialect) -> Step<Vec<Var>> {
    let items = if dialect == Dialect::Gnu { items_or_one(m, list)? } else { items(m, list)? };
    let mut vars = Vec::with_capacity(items.len());
    for item in items {
        match Var::of(item) {
            Some(var) if dialect == Dialect::Gnu || var.domain().is_finite() || var.is_widened() => {
                vars.push(var)
            }
            _ if item.is_var() => return Err(raise(m, selection::infinite_domain())),
            _ => range::restrict_if_bound(m, item, dialect)?,
        }
    }
    Ok(vars)
}
