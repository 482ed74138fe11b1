//! The goals that stand for a variable's domain and constraints.

use hornlift_frontend::{Atom, ColdSort, atom};

use super::store::{INF, SUP, Set, Var};
use crate::machine::Machine;
use crate::term::Term;

pub fn bound(value: i64) -> Term {
    match value {
        INF => atom::INF.into(),
        SUP => atom::SUP.into(),
        _ => Term::small(value),
    }
}

/// A set as `in/2` takes it.
pub fn set_term(m: &mut Machine, set: &Set) -> Term {
    let is_alone = set.intervals().len() == 1;
    let mut parts = Vec::new();
    for &(low, high) in set.intervals() {
        parts.push(if low == high && !is_alone {
            bound(low)
        } else {
            m.compound(atom::DOTS, &[bound(low), bound(high)])
        });
    }
    joined(m, atom::BIT_OR, parts).unwrap_or_else(|| m.compound(atom::DOTS, &[bound(1), bound(0)]))
}

/// The terms with a left-associative operator between them.
pub fn joined(m: &mut Machine, operator: Atom, parts: Vec<Term>) -> Option<Term> {
    parts.into_iter().reduce(|left, right| m.compound(operator, &[left, right]))
}

pub fn list_of(m: &mut Machine, vars: impl Iterator<Item = Var>) -> Term {
    let terms: Vec<Term> = vars.map(|var| var.term(m)).collect();
    m.list(&terms)
}

/// `Var + Offset`, as simply as it can be written.
pub fn plus(m: &mut Machine, var: Var, offset: i64) -> Term {
    let term = var.term(m);
    match (var.value(), offset) {
        (Some(value), _) => m.integer(value + offset),
        (_, 0) => term,
        _ => {
            m.compound(if offset > 0 { atom::PLUS } else { atom::MINUS }, &[term, Term::small(offset.abs())])
        }
    }
}

/// The goals for a variable, and for those that only the solver knows and it leads to. Each
/// propagator is switched off so that it is shown once, which the caller must undo.
pub fn goals(m: &mut Machine, var: Var) -> Vec<Term> {
    let (mut goals, mut pending) = (Vec::new(), vec![var]);
    while let Some(var) = pending.pop() {
        let mut propagators: Vec<_> = var.propagators().collect();
        // The heap keeps its order, so this is the order in which they were posted.
        propagators.cold_sort_by_key(|propagator| propagator.handle().word());
        propagators.dedup();
        for propagator in propagators {
            let hidden: Vec<Var> = propagator.all_vars().filter(|var| !var.has_term()).collect();
            if let Some(goal) = (propagator.class().goal)(m, propagator) {
                // Any constraint says as much as `inf..sup`: that the variable is an integer.
                propagator.all_vars().for_each(|var| goals.extend(domain_goal(m, var, false)));
                goals.push(goal);
            }
            pending.extend(hidden.into_iter().filter(|var| var.has_term()));
            _ = propagator.switch_off(m);
        }
        goals.extend(domain_goal(m, var, true));
    }
    goals
}

/// `X in Domain`, unless that has been given.
fn domain_goal(m: &mut Machine, var: Var, even_if_whole: bool) -> Option<Term> {
    if var.is_shown() || !var.is_current() {
        return None;
    }
    var.mark_shown(m);
    let set = var.domain().to_set();
    (even_if_whole || set != Set::interval(INF, SUP)).then(|| {
        let parts = [var.term(m), set_term(m, &set)];
        m.compound(atom::IN, &parts)
    })
}
