//! Compiles the constraints of `{}/1` to CLAM instructions, with their linear forms simplified.

use hornlift_frontend::{Node, NodeId, Tree, atom};
use hornlift_linear::{Ratio, Scalar};

use super::goal::{Arm, Goal, GoalKind, Var};
use super::normalise::Normaliser;
use super::outline::occurrences;
use super::state::{Emitter, State};
use crate::ir::{Constraint, Domain, Function, Inst, Operation, Role, Sign, Types, Value};

/// A larger comparison is built as a term and posted. This also bounds the recursion here.
const MAX_SIZE: usize = 256;
/// So is a formula with more disjunctions.
const MAX_DISJUNCTIONS: usize = 16;

fn is_comparison(tree: &Tree, term: NodeId) -> bool {
    let is_arithmetic = |part| match *tree.node(part) {
        Node::Var(_) | Node::Int(_) | Node::Big(_) | Node::Rational(_) => true,
        Node::Float(value) => value.is_finite(),
        Node::Compound { name: atom::PLUS | atom::MINUS, arity: 1 | 2, .. } => true,
        Node::Compound { name, arity, .. } => Constraint::function_named(name, arity as usize).is_some(),
        Node::Atom(_) | Node::String(_) => false,
    };
    matches!(tree.callable(term), Some((name, [_, _])) if Constraint::sign_named(name).is_some())
        && tree.subterms(term).nth(MAX_SIZE).is_none()
        && tree.subterms(term).skip(1).all(is_arithmetic)
}

impl Normaliser<'_> {
    /// The goals for a formula, if all of it is known while compiling.
    pub fn constraints(&self, domain: Domain, formula: NodeId) -> Option<Vec<Goal>> {
        self.formula(domain, formula, &mut 0)
    }

    fn formula(&self, domain: Domain, formula: NodeId, disjunctions: &mut usize) -> Option<Vec<Goal>> {
        let (mut goals, mut pending) = (Vec::new(), vec![formula]);
        while let Some(part) = pending.pop() {
            let kind = match self.tree.callable(part) {
                Some((atom::COMMA, &[left, right])) => {
                    pending.extend([right, left]);
                    continue;
                }
                Some((atom::SEMICOLON, sides @ [_, _])) if *disjunctions < MAX_DISJUNCTIONS => {
                    *disjunctions += 1;
                    let arm = |&side| {
                        Some(Arm { condition: None, body: self.formula(domain, side, disjunctions)? })
                    };
                    GoalKind::Branch(sides.iter().map(arm).collect::<Option<_>>()?)
                }
                _ => is_comparison(self.tree, part).then_some(GoalKind::Constrain(domain, part))?,
            };
            goals.push(Goal::new(kind, self.origin));
        }
        Some(goals)
    }
}

/// A number that can be written in a clause.
trait Coefficient: Scalar {
    fn of(node: &Node) -> Self;
    fn node(&self) -> Node;
    /// Whether to multiply by the inverse gives what dividing does.
    fn has_exact_inverse(&self) -> bool;
}

impl Coefficient for f64 {
    fn of(node: &Node) -> f64 {
        if let Node::Float(value) = *node { value } else { Ratio::of(node).to_float() }
    }

    fn node(&self) -> Node {
        Node::Float(self + 0.0)
    }

    fn has_exact_inverse(&self) -> bool {
        self.is_normal() && self.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1
    }
}

impl Coefficient for Ratio {
    fn of(node: &Node) -> Ratio {
        match node {
            Node::Int(value) => Ratio::from_integer(*value),
            Node::Big(value) => Ratio::from_big_integer((**value).clone()),
            Node::Rational(value) => (**value).clone().into(),
            Node::Float(value) => Ratio::from_float(*value).unwrap_or(Ratio::ZERO),
            _ => unreachable!("a leaf of a comparison is a variable or a number"),
        }
    }

    fn node(&self) -> Node {
        match (self.to_integer(), self.to_big()) {
            (Some(value), _) => Node::Int(value),
            (_, value) if !value.is_int() => Node::Rational(Box::new(value)),
            (_, value) => i64::try_from(value.numerator())
                .map_or_else(|_| Node::Big(Box::new(value.into_parts().0)), Node::Int),
        }
    }

    fn has_exact_inverse(&self) -> bool {
        !self.is_zero()
    }
}

enum Item<N> {
    Variable(Var),
    Applied(Function, Vec<Sum<N>>),
}

/// A variable whose terms have cancelled stays, as it may be bound to something that is no number.
struct Sum<N> {
    constant: N,
    items: Vec<(Item<N>, N)>,
}

impl<N: Coefficient> Sum<N> {
    fn of(tree: &Tree, parts: &[(NodeId, N)]) -> Sum<N> {
        let mut sum = Sum { constant: N::ZERO, items: Vec::new() };
        parts.iter().for_each(|(term, factor)| sum.add(tree, *term, factor));
        sum
    }

    fn as_number(&self) -> Option<N> {
        self.items.is_empty().then(|| self.constant.clone())
    }

    fn add(&mut self, tree: &Tree, term: NodeId, factor: &N) {
        match (tree.node(term), tree.callable(term)) {
            (Node::Var(var), _) => self.add_item(Item::Variable(*var), factor.clone()),
            (_, Some((name @ (atom::PLUS | atom::MINUS), [before @ .., last]))) => {
                before.iter().for_each(|&first| self.add(tree, first, factor));
                self.add(tree, *last, &if name == atom::MINUS { factor.negated() } else { factor.clone() });
            }
            (_, Some((name, args))) if let Some(function) = Constraint::function_named(name, args.len()) => {
                self.apply(
                    function,
                    args.iter().map(|&arg| Sum::of(tree, &[(arg, N::ONE)])).collect(),
                    factor,
                )
            }
            (number, _) => self.constant = self.constant.plus(&N::of(number).times(factor)),
        }
    }

    fn add_item(&mut self, item: Item<N>, factor: N) {
        let is_same =
            |own: &Item<N>| matches!((own, &item), (Item::Variable(a), Item::Variable(b)) if a == b);
        match self.items.iter_mut().find(|own| is_same(&own.0)) {
            Some(own) => own.1 = own.1.plus(&factor),
            None => self.items.push((item, factor)),
        }
    }

    fn apply(&mut self, function: Function, mut args: Vec<Sum<N>>, factor: &N) {
        let (sum, factor) = match (function, args[0].as_number(), args.get(1).and_then(Sum::as_number)) {
            (Function::Multiply, Some(left), _) => (args.swap_remove(1), left.times(factor)),
            (Function::Multiply, _, Some(right)) => (args.swap_remove(0), right.times(factor)),
            (Function::Divide, Some(left), Some(right)) if !right.is_zero() && right.is_finite() => {
                (Sum { constant: left.over(&right), items: Vec::new() }, factor.clone())
            }
            (Function::Divide, _, Some(right)) if right.has_exact_inverse() => {
                (args.swap_remove(0), factor.over(&right))
            }
            _ => return self.add_item(Item::Applied(function, args), factor.clone()),
        };
        self.constant = self.constant.plus(&sum.constant.times(&factor));
        sum.items.into_iter().for_each(|(item, own)| self.add_item(item, own.times(&factor)));
    }

    /// Takes out the last variable that `is_wanted`.
    fn take(&mut self, is_wanted: impl Fn(Var, &N) -> bool) -> Option<(Var, N)> {
        let found = self.items.iter().enumerate().rev().find_map(|(position, item)| match item {
            (Item::Variable(var), factor) if is_wanted(*var, factor) => Some((position, *var)),
            _ => None,
        });
        found.map(|(position, var)| (var, self.items.remove(position).1))
    }
}

/// The code of one constraint, as it is written.
struct Listing<'a> {
    state: &'a State,
    code: Vec<(Operation, Node)>,
    operands: Vec<Var>,
}

impl Listing<'_> {
    fn operand(&mut self, var: Var) -> u32 {
        self.operands.iter().position(|&known| known == var).unwrap_or_else(|| {
            self.operands.push(var);
            self.operands.len() - 1
        }) as u32
    }

    fn sum<N: Coefficient>(&mut self, sum: &Sum<N>, sign: &N) {
        self.code.push((Operation::Init, sum.constant.times(sign).node()));
        for (item, factor) in &sum.items {
            let operation = match item {
                Item::Variable(var) if self.state.place(*var).is_none() && !self.operands.contains(var) => {
                    Operation::AddVariable(self.operand(*var))
                }
                Item::Variable(var) => Operation::AddValue(self.operand(*var)),
                Item::Applied(function, args) => {
                    args.iter().for_each(|arg| self.sum(arg, &N::ONE));
                    Operation::Apply(*function)
                }
            };
            self.code.push((operation, factor.times(sign).node()));
        }
    }

    /// Gives the variable that the constraint defines, if there is one.
    fn comparison<N: Coefficient>(&mut self, tree: &Tree, term: NodeId) -> Option<Var> {
        let (name, sides) = tree.callable(term)?;
        let (sign, is_reversed) = Constraint::sign_named(name)?;
        let [left, right] = if is_reversed { [sides[1], sides[0]] } else { [sides[0], sides[1]] };
        let mut sum = Sum::of(tree, &[(left, N::ONE), (right, N::ONE.negated())]);
        let state = self.state;
        let is_single = |var| occurrences(tree, &[term], var) == 1;
        let is_new = |var| state.place(var).is_none() && is_single(var);
        let is_side = |var, side| *tree.node(side) == Node::Var(var) && is_single(var);

        let subject = match sign {
            Sign::Zero => (sum.take(|var, _| is_new(var) && is_side(var, left)))
                .or_else(|| sum.take(|var, factor| is_new(var) && factor.absolute() == N::ONE))
                .or_else(|| sum.take(|var, _| is_side(var, left)))
                .or_else(|| sum.take(|var, _| is_side(var, right))),
            Sign::NonNegative | Sign::Positive => sum.take(|var, factor| is_new(var) && !factor.is_zero()),
            Sign::NonZero => None,
        };
        let solved = subject.as_ref().filter(|_| sign == Sign::Zero);
        self.sum(&sum, &solved.map_or(N::ONE, |(_, factor)| factor.negated()));
        let (operation, factor, defined) = match subject {
            Some((var, factor)) if sign != Sign::Zero => {
                (Operation::Bound(sign, self.operand(var)), factor, None)
            }
            Some((var, _)) if is_new(var) => (Operation::Define, N::ONE, Some(var)),
            Some((var, _)) => (Operation::Get(self.operand(var)), N::ONE, None),
            None => (Operation::Solve(sign), N::ONE, None),
        };
        self.code.push((operation, factor.node()));
        defined
    }
}

impl Emitter<'_, '_> {
    pub fn constrain(&mut self, state: &mut State, domain: Domain, term: NodeId) {
        let mut listing = Listing { state, code: Vec::new(), operands: Vec::new() };
        let defined = match domain {
            Domain::Rational => listing.comparison::<Ratio>(&self.clause.tree, term),
            Domain::Real | Domain::Classic => listing.comparison::<f64>(&self.clause.tree, term),
        };
        let Listing { code, operands, .. } = listing;
        let operand = |var| {
            let value = self.use_variable(state, var);
            self.dereference(state, value)
        };
        let operands = operands.into_iter().map(operand).collect();

        let terms = self.builder.terms();
        let words =
            code.iter().flat_map(|(operation, number)| [Node::Int(operation.encode()), number.clone()]);
        let words: Vec<NodeId> =
            [Node::Int(domain as i64)].into_iter().chain(words).map(|word| terms.leaf(word)).collect();
        let encoded = terms.compound(atom::CURLY, &words);
        let encoded = self.builder.constant(encoded, Role::Pattern);
        let constraint = Box::new(Constraint { domain, code, encoded, operands, origin: self.origin(state) });

        state.note_binding();
        let (result, fail) = (defined.map(|_| self.builder.register()), self.fail_block(state));
        self.emit(state, Inst::Constrain { constraint, result, trail: self.trail(), fail });
        if let Some((var, reg)) = defined.zip(result) {
            state.define(var, Value::of(reg, Types::NUMBER | Types::VAR));
        }
    }
}
