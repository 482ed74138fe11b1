//! Compiles `'$foreign'(Function, Arguments)`, which is the whole body of a foreign predicate.

use std::sync::Arc;

use hornlift_frontend::{Node, NodeId, atom};

use super::goal::GoalKind;
use super::normalise::Normaliser;
use super::state::{Emitter, State};
use crate::ir::{ForeignCall, Inst, Signature, Value};

impl Normaliser<'_> {
    /// `None` unless the goal is as the loader makes it.
    pub(super) fn foreign(&self, function: NodeId, mut list: NodeId) -> Option<GoalKind> {
        let Node::Int(function) = *self.tree.node(function) else { return None };
        let function = u32::try_from(function).ok()?;
        let (signature, mut args) = (self.environment.foreign(function)?, Vec::new());
        while let Some((atom::DOT, &[first, rest])) = self.tree.callable(list) {
            args.push(first);
            list = rest;
        }
        let fits = *self.tree.node(list) == Node::Atom(atom::NIL) && args.len() == signature.parameters.len();
        fits.then_some(GoalKind::Foreign(function, signature, args))
    }
}

impl Emitter<'_, '_> {
    pub(super) fn foreign(
        &mut self,
        mut state: State,
        function: u32,
        signature: &Arc<Signature>,
        terms: &[NodeId],
    ) -> Option<State> {
        let mut args = Vec::new();
        for (&term, parameter) in terms.iter().zip(&signature.parameters) {
            let is_unbound =
                self.clause.var(term).is_some_and(|var| state.place(var).is_none_or(|place| place.fresh));
            args.push((parameter.is_input() || !is_unbound).then(|| self.put_dereferenced(&mut state, term)));
        }
        let outputs = signature.outputs().map(|_| self.builder.register()).collect();
        let (fail, origin) = (self.fail_block(&state), self.origin(&state));
        let call = ForeignCall { function, signature: signature.clone(), args, outputs, origin };
        self.emit(&state, Inst::Foreign { call: Box::new(call.clone()), fail });
        call.outputs().try_fold(state, |state, (position, parameter, reg)| {
            self.get(state, terms[position], Value::of(reg, parameter.types()))
        })
    }
}
