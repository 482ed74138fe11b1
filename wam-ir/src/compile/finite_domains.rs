//! Compiles the goals of finite-domain constraints.
//!
//! ```text
//! Y #= 2*(X+1)   ==>   ( integer(X) -> T is 2*(X+1), ( var(Y) -> Y = T ; ... )
//!                      ; '$fd_linear'(#=(0, -2, 1, -2), v(Y, X))
//!                      )
//! X in min(Y)..sup   ==>   '$fd_indexical'(Number, v(X, Y))
//! ```

use hornlift_frontend::{Atom, Node, NodeId, atom};

use super::goal::Goal;
use super::inline::conjunction;
use super::normalise::{Normaliser, Scope};
use crate::fd::{Comparison, Connective, Dialect, Function, Indexical};
use crate::ir::Relation;

/// A relation with more nodes than this gets no arithmetic of its own. The solver gives the same answer.
const MOST_INLINE_NODES: usize = 24;
/// No coefficient that the compiler works out is larger than this.
const LARGEST: u64 = 1 << 59;

/// Whether a goal may be one that [`Normaliser::finite_domain`] compiles.
pub(super) fn is_candidate(name: Atom, arity: usize) -> bool {
    arity == 2 && (Comparison::named(name).is_some() || Connective::named(name).is_some() || name == atom::IN)
        || (name, arity) == (atom::FD_NOT, 1)
}

impl Normaliser<'_> {
    pub(super) fn finite_domain(
        &mut self,
        goal: NodeId,
        name: Atom,
        dialect: Dialect,
        scope: Scope,
        goals: &mut Vec<Goal>,
    ) {
        let args = self.tree.args(goal).to_vec();
        let body = match (Comparison::named(name), &args[..]) {
            (Some(comparison), &[left, right])
                if self.last_test == Some(goal)
                    && let Some(tests) = self.tests(&[left, right], dialect) =>
            {
                // The condition commits next, so it can run what it wakes in line and needs no choice point.
                let (compared, dialect) = (
                    self.tree.compound(comparison.relation.name(), &[left, right]),
                    self.tree.leaf(Node::Int(dialect as i64)),
                );
                let general = self.tree.compound(atom::FD_HOLDS, &[goal, dialect]);
                self.if_then_else(&tests, compared, general)
            }
            (Some(comparison), &[left, right]) => {
                self.relation(goal, name, comparison.relation, [left, right], dialect)
            }
            (None, &[target, range])
                if name == atom::IN
                    && let Some(call) = self.indexical(target, range) =>
            {
                call
            }
            _ => self.posted(goal, dialect),
        };
        let start = goals.len();
        self.opaque_body(body, Scope { module: atom::SYSTEM, ..scope }, goals);
        goals[start..].iter_mut().for_each(|goal| goal.is_constraint = true);
    }

    fn posted(&mut self, goal: NodeId, dialect: Dialect) -> NodeId {
        let dialect = self.tree.leaf(Node::Int(dialect as i64));
        self.tree.compound(atom::FD_POST, &[goal, dialect])
    }

    fn indexical(&mut self, target: NodeId, range: NodeId) -> Option<NodeId> {
        let (ir, arguments) =
            Indexical::translate(self.tree, range, false).ok().filter(|found| found.0.reads_variables())?;
        let number = self.tree.leaf(Node::Int(self.environment.indexical(ir).into()));
        let arguments = self.tree.compound(atom::FD_PARTS, &[&[target], &arguments[..]].concat());
        Some(self.tree.compound(atom::FD_INDEXICAL, &[number, arguments]))
    }

    fn relation(
        &mut self,
        goal: NodeId,
        name: Atom,
        relation: Relation,
        sides: [NodeId; 2],
        dialect: Dialect,
    ) -> NodeId {
        let has_size = sides.iter().any(|&side| matches!(self.tree.callable(side), Some((atom::ABS, _))));
        let linear = (!has_size).then(|| self.linear(name, sides, dialect)).flatten();
        let general = linear.unwrap_or_else(|| self.posted(goal, dialect));
        if self.tree.subterms(goal).nth(MOST_INLINE_NODES).is_some() {
            return general;
        }
        let [left, right] = sides;
        let is_result = |result, other| matches!(*self.tree.node(result), Node::Var(var) if self.tree.variables(other).all(|used| used != var));
        let results = [(right, left), (left, right)]
            .into_iter()
            .filter(|&(result, other)| relation == Relation::Equal && is_result(result, other));
        let results: Vec<_> = results.collect();
        if results.is_empty() {
            let Some(tests) = self.tests(&sides, dialect) else { return general };
            let comparison = self.tree.compound(relation.name(), &sides);
            return self.if_then_else(&tests, comparison, general);
        }
        results.into_iter().fold(general, |otherwise, (result, expression)| {
            let Some(tests) = self.tests(&[expression], dialect) else { return otherwise };
            let assignment = self.assignment(result, expression, dialect);
            self.if_then_else(&tests, assignment, otherwise)
        })
    }

    fn if_then_else(&mut self, tests: &[NodeId], then: NodeId, otherwise: NodeId) -> NodeId {
        if tests.is_empty() {
            return then;
        }
        let condition = conjunction(self.tree, tests);
        let arm = self.tree.compound(atom::ARROW, &[condition, then]);
        self.tree.compound(atom::SEMICOLON, &[arm, otherwise])
    }

    /// `Result #= Expression`, where the expression has a value.
    fn assignment(&mut self, result: NodeId, expression: NodeId, dialect: Dialect) -> NodeId {
        let value = self.tree.fresh_variable();
        let equation = self.tree.compound(atom::FD_EQUAL, &[result, value]);
        let general = self.posted(equation, dialect);
        let (is_integer, same) =
            (self.tree.compound(atom::INTEGER, &[result]), self.tree.compound(atom::EQUAL, &[result, value]));
        let bound = self.if_then_else(&[is_integer], same, general);
        let mut is_free = vec![self.tree.compound(atom::VAR, &[result])];
        if dialect == Dialect::Gnu {
            let zero = self.tree.leaf(Node::Int(0));
            is_free.push(self.tree.compound(atom::GREATER_EQUAL, &[value, zero]));
        }
        let binding = self.tree.compound(atom::EQUALS, &[result, value]);
        let steps =
            [self.tree.compound(atom::IS, &[value, expression]), self.if_then_else(&is_free, binding, bound)];
        conjunction(self.tree, &steps)
    }

    /// The tests under which some expressions mean the same to `is/2`, if there are any such.
    fn tests(&mut self, expressions: &[NodeId], dialect: Dialect) -> Option<Vec<NodeId>> {
        let nodes: Vec<NodeId> = expressions.iter().flat_map(|&root| self.tree.subterms(root)).collect();
        let (mut tests, mut guards, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        for node in nodes {
            match *self.tree.node(node) {
                Node::Int(_) | Node::Big(_) => {}
                Node::Var(var) if seen.contains(&var) => {}
                Node::Var(var) => {
                    seen.push(var);
                    tests.push(self.tree.compound(atom::INTEGER, &[node]));
                }
                Node::Compound { name, arity, .. } => {
                    use Function::*;
                    let guard = match Function::named(name, arity as usize, dialect)? {
                        Add | Subtract | Negate | Multiply | Abs | Min | Max | And | Or | Xor
                        | Complement | Shift => continue,
                        Quotient | FloorQuotient | Remainder | Modulus => atom::NOT_EQUAL,
                        Power if name == atom::CARET => atom::GREATER_EQUAL,
                        _ => return None,
                    };
                    let sides = [self.tree.args(node)[1], self.tree.leaf(Node::Int(0))];
                    guards.push(self.tree.compound(guard, &sides));
                }
                _ => return None,
            }
        }
        // An inner divisor is checked before the expression that holds it is worked out.
        tests.extend(guards.into_iter().rev());
        Some(tests)
    }

    /// The relation as a [`crate::fd::Form`] and its terms, unless it has none or a number is too large.
    fn linear(&mut self, name: Atom, [left, right]: [NodeId; 2], dialect: Dialect) -> Option<NodeId> {
        let fit = |value: Option<i64>| value.filter(|value| value.unsigned_abs() <= LARGEST);
        let (mut constant, mut coefficients, mut terms) = (0i64, Vec::new(), Vec::new());
        let mut pending = vec![(-1i64, right), (1, left)];
        while let Some((factor, node)) = pending.pop() {
            let integer =
                |node| if let Node::Int(value) = *self.tree.node(node) { Some(value) } else { None };
            match (integer(node), self.tree.callable(node)) {
                (Some(value), _) => constant = fit(constant.checked_add(factor.checked_mul(value)?))?,
                (_, Some((atom::PLUS, &[left, right]))) => pending.extend([(factor, right), (factor, left)]),
                (_, Some((atom::MINUS, &[left, right]))) => {
                    pending.extend([(-factor, right), (factor, left)])
                }
                (_, Some((atom::MINUS, &[operand]))) => pending.push((-factor, operand)),
                (_, Some((atom::STAR, &[scale, operand] | &[operand, scale])))
                    if let Some(scale) = integer(scale) =>
                {
                    pending.push((fit(factor.checked_mul(scale))?, operand));
                }
                _ => {
                    coefficients.push(factor);
                    terms.push(node);
                }
            }
        }
        if terms.is_empty() {
            return None;
        }
        let numbers = [dialect as i64, constant].into_iter().chain(coefficients);
        let numbers: Vec<NodeId> = numbers.map(|number| self.tree.leaf(Node::Int(number))).collect();
        let parts = [self.tree.compound(name, &numbers), self.tree.compound(atom::FD_PARTS, &terms)];
        Some(self.tree.compound(atom::FD_LINEAR, &parts))
    }
}
