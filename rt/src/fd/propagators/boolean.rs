//! Constraints on variables whose domains are within `0..1`.
//!
//! A clause, and a disjunction with a truth value, have the fields: the count of positive literals,
//! the truth or `[]`, the variables of the positive literals, those of the negative. In the
//! variant, the truth is negated. `Xor` has three variables, whose sum is even; in the variant, odd.

use hornlift_frontend::atom;

use super::{Kind, is_ground, reified};
use crate::fd::residual::joined;
use crate::fd::store::{Class, Event, Priority, Propagator, Var};
use crate::fd::{Failed, Step, require};
use crate::machine::Machine;
use crate::term::Term;

const POSITIVES: usize = 0;
const TRUTH: usize = 1;
const FIRST: usize = 2;

pub static CLAUSE: Class =
    Class { priority: Priority::Immediate, run: clause, goal: clause_goal, is_arithmetic: true };
pub static OR: Class = Class {
    priority: Priority::Immediate,
    run: |m, p, _| p.finishing(m, |m| or(m, p)),
    goal: or_goal,
    is_arithmetic: true,
};
pub static XOR: Class = Class {
    priority: Priority::Immediate,
    run: |m, p, _| p.finishing(m, |m| xor(m, p)),
    goal: xor_goal,
    is_arithmetic: false,
};

/// A Boolean variable or its negation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Literal {
    pub var: Var,
    pub negated: bool,
}

impl Literal {
    #[inline]
    pub fn new(m: &mut Machine) -> Literal {
        Literal { var: Var::new(m, 0, 1), negated: false }
    }

    pub fn constant(m: &mut Machine, holds: bool) -> Literal {
        Literal { var: Var::constant(m, holds.into()), negated: false }
    }

    #[inline(always)]
    pub fn negated_if(self, condition: bool) -> Literal {
        Literal { negated: self.negated ^ condition, ..self }
    }

    #[inline(always)]
    pub fn value(self) -> Option<bool> {
        self.var.value().map(|value| (value != 0) ^ self.negated)
    }

    #[inline(always)]
    pub fn set(self, m: &mut Machine, holds: bool) -> Step {
        let value = i64::from(holds ^ self.negated);
        if self.var.is_fixed() {
            return require(self.var.min() == value);
        }
        self.var.replace_by_value(m, value);
        Ok(())
    }

    pub fn term(self, m: &mut Machine) -> Term {
        let term = self.var.term(m);
        if self.negated { m.compound(atom::FD_NOT, &[term]) } else { term }
    }
}

/// Posts that one of the literals holds if, and only if, `truth` does; without one, that one holds.
pub fn post_or(m: &mut Machine, literals: &[Literal], truth: Option<Literal>) -> Step {
    let (kind, negated) = truth.map_or((Kind::Clause, false), |truth| (Kind::Or, truth.negated));
    let p = Propagator::open(m, kind, negated, FIRST + literals.len());
    let positives = literals.iter().filter(|literal| !literal.negated).count();
    let mut next = [FIRST, FIRST + positives];
    for literal in literals {
        p.put(next[usize::from(literal.negated)], literal.var.handle());
        next[usize::from(literal.negated)] += 1;
    }
    p.put(POSITIVES, Term::small(positives as i64));
    p.put(TRUTH, truth.map_or(Term::NIL, |truth| truth.var.handle()));
    if let Some(truth) = truth {
        truth.var.watch(m, Event::Val, p);
    }
    for literal in literals {
        let falsified = if literal.negated { Event::Min } else { Event::Max };
        literal.var.watch(m, if truth.is_some() { Event::Val } else { falsified }, p);
    }
    p.run(m)
}

/// Posts that an odd number of the literals hold.
pub fn post_xor(m: &mut Machine, literals: [Literal; 3]) -> Step {
    let is_odd = literals.iter().fold(true, |is_odd, literal| is_odd ^ literal.negated);
    let p = Propagator::new(m, Kind::Xor, is_odd, &literals.map(|literal| literal.var.handle()));
    literals.iter().for_each(|literal| literal.var.watch(m, Event::Val, p));
    p.run(m)
}

#[inline(always)]
fn literals(p: Propagator) -> impl Iterator<Item = Literal> {
    let first_negative = FIRST + p.integer(POSITIVES) as usize;
    (FIRST..p.fields()).map(move |field| Literal { var: p.var(field), negated: field >= first_negative })
}

/// A clause is not switched off: finding that it holds is about as quick as finding that it is off.
#[inline(always)]
fn clause(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let mut open = None;
    for literal in literals(p) {
        let (min, max) = literal.var.bounds();
        // Its value is false just when this bound says so.
        if if literal.negated { min == 0 } else { max != 0 } {
            if min == max || open.is_some() {
                return Ok(());
            }
            open = Some(literal);
        }
    }
    open.ok_or(Failed)?.set(m, true)
}

#[inline(always)]
fn or(m: &mut Machine, p: Propagator) -> Step {
    let truth = Literal { var: p.var(TRUTH), negated: p.variant() };
    match truth.value() {
        Some(true) => clause(m, p, None),
        Some(false) => literals(p).try_for_each(|literal| literal.set(m, false)),
        None => {
            let mut is_open = false;
            for literal in literals(p) {
                match literal.value() {
                    Some(true) => return truth.set(m, true),
                    Some(false) => {}
                    None => is_open = true,
                }
            }
            if is_open { Ok(()) } else { truth.set(m, false) }
        }
    }
}

#[inline(always)]
fn xor(m: &mut Machine, p: Propagator) -> Step {
    let [x, y, z] = p.vars(0);
    let is_open = |var: Var| var.max() - var.min();
    if is_open(x) + is_open(y) + is_open(z) > 1 {
        return Ok(());
    }
    // An open variable counts as 0 here.
    let is_odd = (x.min() ^ y.min() ^ z.min() != 0) ^ p.variant();
    match [x, y, z].into_iter().find(|var| !var.is_fixed()) {
        Some(last) => Literal { var: last, negated: false }.set(m, is_odd),
        None => require(!is_odd),
    }
}

/// The literals that are open, each negated if asked, with a connective between them.
fn open_formula(m: &mut Machine, p: Propagator, negated: bool) -> Option<Term> {
    if literals(p).any(|literal| literal.value() == Some(true)) {
        return None;
    }
    let open = literals(p).filter(|literal| !literal.var.is_fixed());
    let terms = open.map(|literal| literal.negated_if(negated).term(m)).collect();
    joined(m, if negated { atom::FD_AND } else { atom::FD_OR }, terms)
}

fn clause_goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    open_formula(m, p, false)
}

fn or_goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let formula = open_formula(m, p, p.variant() && !p.var(TRUTH).is_fixed())?;
    Some(if p.var(TRUTH).is_fixed() {
        formula
    } else {
        reified::equivalence(m, formula, Literal { var: p.var(TRUTH), negated: false })
    })
}

fn xor_goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    (!is_ground(p)).then(|| {
        let [x, y, z] = p.vars(0).map(|var| var.term(m));
        let formula = m.compound(if p.variant() { atom::FD_EQUIVALENT } else { atom::FD_NOT }, &[x, y]);
        m.compound(atom::FD_EQUIVALENT, &[formula, z])
    })
}
