//! Carries the values of variables back to the caller, and to goals that wait behind a comma.
//!
//! Items share no variables, so each variable has one owner. An item that owns one that others want
//! has it among its outputs, as `-(Scope, Number, Variable)`. While it stays unbound, it is handed on
//! from body to body at no cost. Once it is bound, the triple goes to the log of its scope, and the
//! variables of its value become outputs in turn. In the end all terms with one number are unified.

use std::collections::hash_map::Entry;

use hornlift_frontend::atom;
use rustc_hash::FxHashMap;

use super::item::{Item, Opened};
use super::scopes::Scope;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

#[derive(Clone, Copy)]
pub(super) struct Output {
    pub scope: Scope,
    pub number: i64,
    pub value: Term,
}

impl Output {
    /// `count` is how many have been numbered.
    pub fn new(count: &mut i64, scope: Scope, value: Term) -> Output {
        *count += 1;
        Output { scope, number: *count, value }
    }

    pub fn all_in(list: Term) -> impl Iterator<Item = Output> {
        list.items().filter_map(|triple| {
            let [scope, number, value] = triple.matches(atom::MINUS)?;
            Some(Output {
                scope: Scope(scope.as_small()? as u32),
                number: number.as_small()?,
                value: value.deref(),
            })
        })
    }

    /// Puts it before the others of a list.
    pub fn push(self, m: &mut Machine, list: &mut Term) {
        let triple = m
            .compound(atom::MINUS, &[Term::small(self.scope.0.into()), Term::small(self.number), self.value]);
        *list = m.compound(atom::DOT, &[triple, *list]);
    }
}

/// A term for each number that has been met.
#[derive(Default)]
pub(super) struct Values(FxHashMap<i64, Term>);

impl Values {
    pub fn equate(&mut self, m: &mut Machine, outputs: Term) -> Outcome {
        for Output { number, value, .. } in Output::all_in(outputs) {
            match self.0.entry(number) {
                Entry::Occupied(known) if !m.unify(*known.get(), value)? => return Ok(false),
                Entry::Occupied(_) => {}
                Entry::Vacant(place) => _ = place.insert(value),
            }
        }
        Ok(true)
    }
}

/// Binds the inputs of goals that have waited behind a comma.
pub(super) fn replay(m: &mut Machine, item: &Item, opened: &Opened) -> Outcome {
    let mut values = Values::default();
    values.equate(m, opened.inputs)?;
    for bindings in item.log.iter().flatten() {
        let outputs = m.instantiate(bindings.words());
        if !values.equate(m, outputs)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The variables that constraints tie together. They count as one, as a binding of one bears on the rest.
#[derive(Default)]
pub(super) struct Ties(FxHashMap<Term, Term>);

impl Ties {
    pub fn among(m: &mut Machine, variables: impl Iterator<Item = Term>) -> Result<Ties, Exception> {
        let constrained: Vec<Term> = variables.filter(|var| var.attributes().is_some()).collect();
        if constrained.is_empty() {
            return Ok(Ties::default());
        }
        m.tentatively(|m| {
            let (mut ties, args) = (Ties::default(), [m.list(&constrained), m.variable()]);
            let question = m.structure("$residual_goals", &args);
            m.solve_once_in(atom::SYSTEM, question)?;
            let (mut goals, braces): (Vec<Term>, _) = (args[1].items().collect(), m.intern("{}"));
            while let Some(goal) = goals.pop() {
                // The solvers over the reals put unrelated constraints in one pair of braces.
                match goal.strip_module(atom::USER).1.as_compound() {
                    Some(parts) if parts.is(braces, 1) || parts.is(atom::COMMA, 2) => {
                        goals.extend(parts.args())
                    }
                    _ => goal.variables().windows(2).for_each(|pair| ties.tie(pair[0], pair[1])),
                }
            }
            Ok(ties)
        })
    }

    fn tie(&mut self, one: Term, other: Term) {
        let (one, other) = (self.leader(one), self.leader(other));
        if one != other {
            self.0.insert(other, one);
        }
    }

    /// The variable that stands for all those tied to this one.
    pub fn leader(&mut self, mut var: Term) -> Term {
        while let Some(&next) = self.0.get(&var) {
            if let Some(&further) = self.0.get(&next) {
                self.0.insert(var, further);
            }
            var = next;
        }
        var
    }
}
