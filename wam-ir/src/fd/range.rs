//! Translates the range of `X in Range` to an [`Indexical`].
//!
//! What can be told to `X` piece by piece is: an intersection, an interval, the complement of some
//! values, and a shifted domain. Only the rest is built as a range.

use hornlift_frontend::{Atom, Node, NodeId, Tree, atom};
use rustc_hash::FxHashMap;

use super::{Argument, Indexical, Instruction, Operation};

/// Chains of one operator, such as a long sum or union, do not count.
const MAX_DEPTH: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    NotARange,
    TooDeep,
    TooLarge,
    /// `A..B+C` is read as `(A..B)+C`, and either may have been meant.
    Ambiguous,
}

impl Fault {
    pub fn advice(self) -> Option<&'static str> {
        match self {
            Fault::Ambiguous => Some(
                "`..` binds tighter than + and -: write A..(B+C) for a bound, or (A+C)..(B+C) for a shift",
            ),
            Fault::TooDeep => Some("a range may be nested at most 100 deep"),
            Fault::NotARange | Fault::TooLarge => None,
        }
    }
}

/// The position of an instruction.
type Made = Result<i64, Fault>;

struct Translator<'a> {
    tree: &'a mut Tree,
    ir: Indexical,
    /// The term for each argument after `X`.
    nodes: Vec<NodeId>,
    variables: FxHashMap<(u32, Argument), i64>,
    terms: FxHashMap<Instruction, i64>,
    lifts_integers: bool,
}

impl Indexical {
    /// Gives the code, and the terms to pass for its arguments after `X`. With `lifts_integers`, the
    /// integers of the range are among those.
    pub fn translate(
        tree: &mut Tree,
        range: NodeId,
        lifts_integers: bool,
    ) -> Result<(Indexical, Vec<NodeId>), Fault> {
        let ir = Indexical { arguments: vec![Argument::Variable], instructions: Vec::new() };
        let (nodes, variables, terms) = Default::default();
        let mut translator = Translator { tree, ir, nodes, variables, terms, lifts_integers };
        for part in translator.chain(range, &[atom::BIT_AND, atom::AMPERSAND]) {
            translator.tell(part)?;
        }
        Ok((translator.ir, translator.nodes))
    }
}

impl Translator<'_> {
    fn call(&self, node: NodeId) -> Option<(Atom, Vec<NodeId>)> {
        self.tree.callable(node).map(|(name, args)| (name, args.to_vec()))
    }

    /// The operands of any nesting of some associative operators, in order.
    fn chain(&self, node: NodeId, operators: &[Atom]) -> Vec<NodeId> {
        let (mut found, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop() {
            match self.tree.callable(node) {
                Some((name, &[left, right])) if operators.contains(&name) => pending.extend([right, left]),
                _ => found.push(node),
            }
        }
        found
    }

    /// `First ± Next ± ...` as the first operand, and each other with its operator.
    fn additions(&self, mut node: NodeId) -> (NodeId, Vec<(Atom, NodeId)>) {
        let mut rest = Vec::new();
        while let Some((name @ (atom::PLUS | atom::MINUS), &[left, right])) = self.tree.callable(node) {
            rest.push((name, right));
            node = left;
        }
        rest.reverse();
        (node, rest)
    }

    fn emit(&mut self, operation: Operation, first: i64, second: i64) -> i64 {
        let (instruction, next) =
            (Instruction { operation, operands: [first, second] }, self.ir.instructions.len() as i64);
        let position =
            if operation.gives_term() { *self.terms.entry(instruction).or_insert(next) } else { next };
        if position == next {
            self.ir.instructions.push(instruction);
        }
        position
    }

    fn argument(&mut self, node: NodeId, kind: Argument) -> i64 {
        let next = self.ir.arguments.len() as i64;
        let number = match *self.tree.node(node) {
            Node::Var(variable) => *self.variables.entry((variable, kind)).or_insert(next),
            _ => next,
        };
        if number == next {
            self.ir.arguments.push(kind);
            self.nodes.push(node);
        }
        number
    }

    fn variable(&mut self, node: NodeId) -> Made {
        match self.tree.node(node) {
            Node::Var(_) | Node::Int(_) => Ok(self.argument(node, Argument::Variable)),
            Node::Big(_) => Err(Fault::TooLarge),
            _ => Err(Fault::NotARange),
        }
    }

    /// The ends of an interval. As `..` binds tighter than `+` and `-`, `A+B..C+D` comes as a sum
    /// with `B..C` in the middle, which can mean nothing else.
    fn interval(&mut self, node: NodeId) -> Result<Option<[NodeId; 2]>, Fault> {
        let (first, rest) = self.additions(node);
        let ends = |tree: &Tree, node| match tree.callable(node) {
            Some((atom::DOTS, &[low, high])) => Some([low, high]),
            _ => None,
        };
        let all = [first].into_iter().chain(rest.iter().map(|part| part.1));
        let Some((place, [low, high])) =
            all.enumerate().find_map(|(place, node)| Some((place, ends(self.tree, node)?)))
        else {
            return Ok(None);
        };
        // Nobody shifts an interval such as `0..max(Y)`.
        if place == 0
            && !rest.is_empty()
            && (self.tree.args(high).is_empty() || !self.tree.args(low).is_empty())
        {
            return Err(Fault::Ambiguous);
        }
        let mut join = |first, rest: &[(Atom, NodeId)]| {
            rest.iter().fold(first, |sum, &(name, next)| self.tree.compound(name, &[sum, next]))
        };
        let low = match place.checked_sub(1) {
            Some(last) => join(first, &[&rest[..last], &[(rest[last].0, low)]].concat()),
            None => low,
        };
        Ok(Some([low, join(high, &rest[place..])]))
    }

    fn ends(&mut self, [low, high]: [NodeId; 2], depth: u32) -> Result<(i64, i64), Fault> {
        let is =
            |node, names: &[Atom]| matches!(self.tree.node(node), Node::Atom(name) if names.contains(name));
        if is(low, &[atom::SUP, atom::INFINITY]) || is(high, &[atom::INF]) {
            return Err(Fault::NotARange);
        }
        Ok((self.term(low, depth)?, self.term(high, depth)?))
    }

    fn tell(&mut self, range: NodeId) -> Result<(), Fault> {
        if let Some(ends) = self.interval(range)? {
            let (low, high) = self.ends(ends, 0)?;
            self.emit(Operation::TellInterval, low, high);
            return Ok(());
        }
        let (first, rest) = self.additions(range);
        match self.call(first).as_ref().map(|(name, args)| (*name, &args[..])) {
            Some((atom::DOM, &[variable])) => {
                let (variable, offset) = (self.variable(variable)?, self.offset(&rest, 0)?);
                self.emit(Operation::TellShifted, variable, offset);
            }
            Some((atom::CURLY, &[value]))
                if rest.is_empty() && self.chain(value, &[atom::COMMA]).len() == 1 =>
            {
                let value = self.term(value, 0)?;
                self.emit(Operation::TellInterval, value, value);
            }
            Some((atom::BACKSLASH | atom::MINUS, &[inner])) if rest.is_empty() => {
                for part in self.chain(inner, &[atom::BIT_OR, atom::COLON]) {
                    self.tell_except(part)?;
                }
            }
            _ => {
                let range = self.range(range, 0)?;
                self.emit(Operation::TellRange, range, 0);
            }
        }
        Ok(())
    }

    fn tell_except(&mut self, range: NodeId) -> Result<(), Fault> {
        if let Some((atom::CURLY, &[values])) = self.tree.callable(range) {
            for value in self.chain(values, &[atom::COMMA]) {
                let value = self.term(value, 0)?;
                self.emit(Operation::TellExcept, value, 0);
            }
        } else {
            let range = self.range(range, 0)?;
            let others = self.emit(Operation::Complement, range, 0);
            self.emit(Operation::TellRange, others, 0);
        }
        Ok(())
    }

    fn offset(&mut self, additions: &[(Atom, NodeId)], depth: u32) -> Made {
        match additions {
            [(atom::PLUS, first), rest @ ..] => {
                self.term(*first, depth).and_then(|first| self.add(first, rest, depth))
            }
            _ => {
                let zero = self.emit(Operation::Integer, 0, 0);
                self.add(zero, additions, depth)
            }
        }
    }

    fn add(&mut self, first: i64, additions: &[(Atom, NodeId)], depth: u32) -> Made {
        additions.iter().try_fold(first, |sum, &(name, node)| {
            let next = self.term(node, depth)?;
            Ok(self.emit(if name == atom::PLUS { Operation::Add } else { Operation::Subtract }, sum, next))
        })
    }

    fn combine(
        &mut self,
        operation: Operation,
        parts: Vec<NodeId>,
        mut each: impl FnMut(&mut Self, NodeId) -> Made,
    ) -> Made {
        let first = each(self, parts[0])?;
        parts[1..]
            .iter()
            .try_fold(first, |whole, &part| each(self, part).map(|next| self.emit(operation, whole, next)))
    }

    fn range(&mut self, node: NodeId, depth: u32) -> Made {
        let depth = depth + 1;
        if depth > MAX_DEPTH {
            return Err(Fault::TooDeep);
        } else if let Some(ends) = self.interval(node)? {
            let (low, high) = self.ends(ends, depth)?;
            return Ok(self.emit(Operation::Interval, low, high));
        }
        let singleton = |own: &mut Self, value| {
            own.term(value, depth).map(|value| own.emit(Operation::Singleton, value, 0))
        };
        let call = self.call(node);
        let (operation, first, second) = match call.as_ref().map(|(name, args)| (*name, &args[..])) {
            None if !matches!(self.tree.node(node), Node::Var(_)) => return singleton(self, node),
            None | Some((atom::DOT, [_, _]) | (atom::NIL, [])) => {
                (Operation::RangeParameter, self.argument(node, Argument::Range), 0)
            }
            Some((atom::CURLY, &[values])) => {
                return self.combine(Operation::Union, self.chain(values, &[atom::COMMA]), singleton);
            }
            Some((atom::BIT_OR | atom::COLON, [_, _])) => {
                return self.combine(
                    Operation::Union,
                    self.chain(node, &[atom::BIT_OR, atom::COLON]),
                    |own, part| own.range(part, depth),
                );
            }
            Some((atom::BIT_AND | atom::AMPERSAND, [_, _])) => {
                let parts = self.chain(node, &[atom::BIT_AND, atom::AMPERSAND]);
                return self.combine(Operation::Intersection, parts, |own, part| own.range(part, depth));
            }
            Some((atom::BACKSLASH | atom::MINUS, &[inner])) => {
                (Operation::Complement, self.range(inner, depth)?, 0)
            }
            Some((atom::DOM, &[variable])) => (Operation::Dom, self.variable(variable)?, 0),
            Some((atom::PLUS | atom::MINUS, [_, _])) => {
                let (first, rest) = self.additions(node);
                (Operation::Shift, self.range(first, depth)?, self.offset(&rest, depth)?)
            }
            Some((atom::STAR, &[range, factor])) => {
                (Operation::Scale, self.range(range, depth)?, self.term(factor, depth)?)
            }
            Some((atom::SLASH, &[range, divisor])) => {
                (Operation::Divide, self.range(range, depth)?, self.term(divisor, depth)?)
            }
            _ => return Err(Fault::NotARange),
        };
        Ok(self.emit(operation, first, second))
    }

    fn term(&mut self, node: NodeId, depth: u32) -> Made {
        let (depth, call) = (depth + 1, self.call(node));
        let (operation, first, second) =
            match (self.tree.node(node), call.as_ref().map(|(name, args)| (*name, &args[..]))) {
                _ if depth > MAX_DEPTH => return Err(Fault::TooDeep),
                (&Node::Int(value), _) if !self.lifts_integers && value.unsigned_abs() < 1 << 59 => {
                    (Operation::Integer, value, 0)
                }
                (Node::Int(_) | Node::Var(_), _) => {
                    (Operation::Parameter, self.argument(node, Argument::Integer), 0)
                }
                (Node::Big(_), _) => return Err(Fault::TooLarge),
                (_, Some((atom::INF, []))) => (Operation::Inf, 0, 0),
                (_, Some((atom::SUP | atom::INFINITY, []))) => (Operation::Sup, 0, 0),
                (_, Some((atom::MIN, &[variable]))) => (Operation::Min, self.variable(variable)?, 0),
                (_, Some((atom::MAX, &[variable]))) => (Operation::Max, self.variable(variable)?, 0),
                (_, Some((atom::VAL, &[variable]))) => (Operation::Val, self.variable(variable)?, 0),
                (_, Some((atom::MINUS, &[operand]))) => return self.offset(&[(atom::MINUS, operand)], depth),
                (_, Some((atom::PLUS | atom::MINUS, [_, _]))) => {
                    let (first, rest) = self.additions(node);
                    return self.term(first, depth).and_then(|first| self.add(first, &rest, depth));
                }
                (_, Some((name, &[left, right]))) => {
                    let operation = match name {
                        atom::STAR => Operation::Multiply,
                        atom::FLOOR_DIVIDE | atom::DIV => Operation::FloorDivide,
                        atom::CEILING_DIVIDE => Operation::CeilingDivide,
                        atom::MIN => Operation::Least,
                        atom::MAX => Operation::Greatest,
                        _ => return Err(Fault::NotARange),
                    };
                    (operation, self.term(left, depth)?, self.term(right, depth)?)
                }
                _ => return Err(Fault::NotARange),
            };
        Ok(self.emit(operation, first, second))
    }
}
