//! Takes Prolog clauses as rules for the grounder.
//!
//! Arguments are plain terms, as in Prolog: only `is/2` and the comparisons compute. A disjunction gives a
//! rule for each branch, and a variable that stands only under one negation is local to it.

use hornlift_frontend::{Atom, ColdSort, Node, NodeId, Span, Tree, atom};
use hornlift_models::syntax::{
    Comparison, Count, Element, Head, Literal, MAX_DEPTH, Premise, Program, Rule, Sign, Term, Variable,
};
use hornlift_models::{MAX_TERM_SIZE, Name, Place, Symbol};
use rustc_hash::FxHashMap;

use super::bridge::{Bridge, Call, Operation};
use crate::program::Runtime;
use crate::term::Number;

/// The most premises that the disjunctions of one clause may multiply out to, and how deep they may nest.
const MAX_PREMISES: usize = 100_000;
const MAX_NESTING: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    /// Negation, classical negation, constraints, choices and intervals.
    Stable,
    /// Classical negation alone.
    Ordered,
    /// The pure part of Prolog, in which the program says what each name means.
    Prolog,
}

/// The part of a clause that cannot be taken, and why.
pub(crate) struct Refusal(pub NodeId, pub &'static str);

/// What the rules call a predicate of the program, or `None` if the name is the system's.
pub(crate) type Resolver<'a> = &'a dyn Fn(Atom, Atom, usize) -> Option<String>;

pub(crate) struct Clause<'a> {
    pub tree: &'a Tree,
    pub root: NodeId,
    pub module: Atom,
    pub place: Place,
    /// What a message calls the clause, and each of its variables.
    pub label: &'a dyn Fn() -> String,
    pub variable_name: &'a dyn Fn(u32) -> String,
}

pub(crate) struct Translator<'a> {
    runtime: &'a Runtime,
    language: Language,
    resolver: Option<Resolver<'a>>,
    pub program: Program,
    pub bridge: Bridge,
    /// How often each variable occurs in the clause at hand.
    occurrences: Vec<u32>,
}

/// The operands of a chain of one operator.
pub(crate) fn operands(tree: &Tree, root: NodeId, operator: Atom) -> Vec<NodeId> {
    let (mut found, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        match tree.callable(node) {
            Some((name, &[left, right])) if name == operator => pending.extend([right, left]),
            _ => found.push(node),
        }
    }
    found
}

fn comparison(name: &str) -> Option<Comparison> {
    Some(match name.trim_start_matches('@') {
        "=" | "==" | "=:=" => Comparison::Equal,
        "\\=" | "\\==" | "=\\=" | "dif" => Comparison::Unequal,
        "<" => Comparison::Less,
        "=<" => Comparison::AtMost,
        ">" => Comparison::Greater,
        ">=" => Comparison::AtLeast,
        _ => return None,
    })
}

fn is_control(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("!", 0)
            | ("," | ";" | "|" | "->" | "*->" | ":" | ":-" | "-->" | "." | "forall" | "is", 2)
            | ("\\+" | "not" | "tnot" | "{}" | "once" | ":-" | "-", 1)
            | ("findall" | "bagof" | "setof" | "aggregate_all" | "catch", 3)
    ) || arity == 2 && comparison(name).is_some()
}

impl<'a> Translator<'a> {
    pub fn new(runtime: &'a Runtime, language: Language, resolver: Option<Resolver<'a>>) -> Translator<'a> {
        let (program, bridge) = (Program::default(), Bridge::default());
        Translator { runtime, language, resolver, program, bridge, occurrences: Vec::new() }
    }

    fn parts<'t>(&self, clause: &Clause<'t>, node: NodeId) -> (&'a str, &'t [NodeId]) {
        clause.tree.callable(node).map_or(("", &[]), |(name, args)| (self.runtime.atoms.text(name), args))
    }

    /// As [`Translator::parts`], but a predicate of the program is no construct, whatever its name.
    fn construct<'t>(&self, clause: &Clause<'t>, node: NodeId) -> (&'a str, &'t [NodeId]) {
        let own = clause.tree.callable(node).zip(self.resolver);
        match own.and_then(|((name, args), resolve)| resolve(clause.module, name, args.len())) {
            Some(_) => ("", &[]),
            None => self.parts(clause, node),
        }
    }

    fn name(&mut self, name: Atom) -> Name {
        self.program.symbols.name(self.runtime.atoms.text(name))
    }

    /// Adds the rules of a clause.
    pub fn add(&mut self, clause: &Clause) -> Result<(), Refusal> {
        self.occurrences.clear();
        for variable in clause.tree.variables(clause.root).map(|variable| variable as usize) {
            self.occurrences.resize(self.occurrences.len().max(variable + 1), 0);
            self.occurrences[variable] += 1;
        }
        let (head, body) = match self.parts(clause, clause.root) {
            (":-", &[head, body]) => (self.head(clause, head)?, Some(body)),
            (":-", &[body]) if self.language == Language::Stable => (Head::Constraint, Some(body)),
            _ => (self.head(clause, clause.root)?, None),
        };
        let name = |number| Variable {
            name: self.program.symbols.name(&(clause.variable_name)(number)),
            span: Span::default(),
        };
        let variables: Vec<Variable> = (0..self.occurrences.len() as u32).map(name).collect();
        for body in body.map_or(Ok(vec![Vec::new()]), |body| self.bodies(clause, body, 0))? {
            self.program.rules.push(Rule {
                head: head.clone(),
                body,
                variables: variables.clone(),
                place: clause.place,
            });
        }
        Ok(())
    }

    fn head(&mut self, clause: &Clause, node: NodeId) -> Result<Head, Refusal> {
        Ok(match (self.parts(clause, node), self.count(clause, node)?) {
            (_, Some(count)) => Head::Choice(count),
            (("false" | "fail", []), _) if self.language == Language::Stable => Head::Constraint,
            ((";" | "|", [_, _]), _) => return Err(Refusal(node, "disjunction in a head is not supported")),
            _ => Head::Atom(self.atom(clause, node)?),
        })
    }

    /// The conjunctions that a body is the disjunction of.
    fn bodies(&mut self, clause: &Clause, body: NodeId, depth: usize) -> Result<Vec<Vec<Premise>>, Refusal> {
        let too_many = Refusal(body, "it has too many disjunctions");
        let mut bodies = vec![Vec::new()];
        for goal in operands(clause.tree, body, atom::COMMA) {
            let branches = operands(clause.tree, goal, atom::SEMICOLON);
            if branches.len() == 1 {
                let premise = self.premise(clause, goal)?;
                bodies.iter_mut().for_each(|body| body.push(premise.clone()));
                if bodies.len() > 1 && bodies.len() * bodies[0].len() > MAX_PREMISES {
                    return Err(too_many);
                }
                continue;
            }
            let (mut joined, mut size) = (Vec::new(), 0);
            for branch in branches {
                if depth == MAX_NESTING {
                    return Err(too_many);
                }
                for tail in self.bodies(clause, branch, depth + 1)? {
                    size += bodies.iter().map(|body| body.len() + tail.len()).sum::<usize>();
                    if size > MAX_PREMISES {
                        return Err(too_many);
                    }
                    joined.extend(bodies.iter().map(|body| [&body[..], &tail].concat()));
                }
            }
            bodies = joined;
        }
        Ok(bodies)
    }

    fn negated(&self, clause: &Clause, node: NodeId) -> Option<NodeId> {
        match self.construct(clause, node) {
            ("\\+" | "not" | "tnot" | "not_exists", &[inner]) if self.language != Language::Ordered => {
                Some(inner)
            }
            _ => None,
        }
    }

    fn has_own_variable(&self, clause: &Clause, node: NodeId) -> bool {
        let mut inside: FxHashMap<u32, u32> = FxHashMap::default();
        clause.tree.variables(node).for_each(|variable| *inside.entry(variable).or_default() += 1);
        inside.into_iter().any(|(variable, count)| self.occurrences[variable as usize] == count)
    }

    fn premise(&mut self, clause: &Clause, goal: NodeId) -> Result<Premise, Refusal> {
        let inner = self.negated(clause, goal);
        if let Some(count) = self.count(clause, inner.unwrap_or(goal))? {
            return Ok(Premise::Count(if inner.is_some() { Sign::Negative } else { Sign::Positive }, count));
        }
        if let ("forall", &[condition, action]) = self.construct(clause, goal)
            && self.language == Language::Stable
        {
            let literal = self.literal(clause, action)?;
            return Ok(Premise::Conditional(Element {
                literal,
                condition: self.literals(clause, condition)?,
            }));
        }
        let Some(inner) = inner else { return self.literal(clause, goal).map(Premise::Literal) };
        let condition = self.literals(clause, inner)?;
        Ok(match &condition[..] {
            [Literal::Atom(sign, atom)] if !self.has_own_variable(clause, inner) => {
                Premise::Literal(Literal::Atom(sign.negated(), atom.clone()))
            }
            _ => Premise::Conditional(Element { literal: Literal::Truth(false), condition }),
        })
    }

    fn literals(&mut self, clause: &Clause, goals: NodeId) -> Result<Vec<Literal>, Refusal> {
        operands(clause.tree, goals, atom::COMMA).into_iter().map(|goal| self.literal(clause, goal)).collect()
    }

    fn literal(&mut self, clause: &Clause, goal: NodeId) -> Result<Literal, Refusal> {
        if let Some(inner) = self.negated(clause, goal) {
            if self.has_own_variable(clause, inner) {
                return Err(Refusal(
                    goal,
                    "a negation inside another, or in a condition, cannot have variables of its own",
                ));
            }
            return Ok(Literal::Atom(Sign::Negative, self.atom(clause, inner)?));
        }
        Ok(match self.construct(clause, goal) {
            ("true", []) => Literal::Truth(true),
            ("fail" | "false", []) => Literal::Truth(false),
            ("is", &[result, expression]) => {
                let output = Some(self.term(clause, result)?);
                self.call(clause, Operation::Evaluate, expression, output)
            }
            ("between", &[low, high, value]) => {
                let bounds = Box::new([self.term(clause, low)?, self.term(clause, high)?]);
                Literal::Compare(Comparison::Equal, self.term(clause, value)?, Term::Interval(bounds))
            }
            (name, &[left, right]) if let Some(comparison) = comparison(name) => match name {
                "=" | "==" | "\\=" | "\\==" | "dif" => {
                    Literal::Compare(comparison, self.term(clause, left)?, self.term(clause, right)?)
                }
                _ if name.starts_with('@') => {
                    self.call(clause, Operation::CompareTerms(comparison), goal, None)
                }
                _ => self.call(clause, Operation::CompareNumbers(comparison), goal, None),
            },
            ("\\+" | "not" | "tnot", [_]) => return Err(Refusal(goal, "the only negation is `-Literal`")),
            _ => Literal::Atom(Sign::Positive, self.atom(clause, goal)?),
        })
    }

    fn call(&mut self, clause: &Clause, operation: Operation, node: NodeId, output: Option<Term>) -> Literal {
        let mut variables: Vec<u32> = clause.tree.variables(node).collect();
        variables.cold_sort();
        variables.dedup();
        for leaf in clause.tree.subterms(node) {
            let number = self.number(clause.tree.node(leaf));
            self.program.hidden_constants.extend(number);
        }
        let inputs = variables.iter().copied().map(Term::Variable).collect();
        let node = self.bridge.tree.import(clause.tree, node);
        self.bridge.calls.push(Call { operation, node, variables, label: (clause.label)() });
        Literal::Call { goal: self.bridge.calls.len() - 1, inputs, output }
    }

    /// `{Elements}`, `{Elements} =< N` and the like, or `between(Low, High, {Elements})`.
    fn count(&mut self, clause: &Clause, node: NodeId) -> Result<Option<Count>, Refusal> {
        let braced = |node| if let ("{}", &[inner]) = self.parts(clause, node) { Some(inner) } else { None };
        let (elements, bounds) = match self.parts(clause, node) {
            _ if self.language != Language::Stable => return Ok(None),
            ("{}", &[inner]) => (inner, Vec::new()),
            ("between", &[low, high, last]) if let Some(inner) = braced(last) => {
                (inner, vec![(Comparison::AtLeast, low), (Comparison::AtMost, high)])
            }
            (name, &[left, right]) if let Some(comparison) = comparison(name) => {
                match (braced(left), braced(right)) {
                    (Some(inner), _) => (inner, vec![(comparison, right)]),
                    (_, Some(inner)) => (inner, vec![(comparison.mirrored(), left)]),
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        };
        let mut count = Count { guards: Vec::new(), elements: Vec::new() };
        for (comparison, bound) in bounds {
            if !matches!(clause.tree.node(bound), Node::Int(_) | Node::Var(_)) {
                return Err(Refusal(bound, "a bound is an integer or a variable"));
            }
            count.guards.push((comparison, self.term(clause, bound)?));
        }
        for element in operands(clause.tree, elements, atom::SEMICOLON) {
            count.elements.push(self.element(clause, element)?);
        }
        Ok(Some(count))
    }

    /// `Atom : Goal, Goal`, which Prolog reads as `(Atom : Goal), Goal`, and with a minus as `-(Atom : Goal), Goal`.
    fn element(&mut self, clause: &Clause, node: NodeId) -> Result<Element, Refusal> {
        let goals = operands(clause.tree, node, atom::COMMA);
        let (is_negative, first) = match self.parts(clause, goals[0]) {
            ("-", &[inner]) => (true, inner),
            _ => (false, goals[0]),
        };
        let (atom, mut condition) = match self.parts(clause, first) {
            (":", &[atom, condition]) => {
                (self.signed_atom(clause, atom, is_negative)?, self.literals(clause, condition)?)
            }
            _ if goals.len() > 1 => return Err(Refusal(node, "`;` goes between the elements in braces")),
            _ => {
                let literal = self.literal(clause, node)?;
                let is_atom = matches!(literal, Literal::Atom(..));
                let element = is_atom.then_some(Element { literal, condition: Vec::new() });
                return element.ok_or(Refusal(node, "an element is `Atom` or `Atom : (Condition)`"));
            }
        };
        for &goal in &goals[1..] {
            condition.push(self.literal(clause, goal)?);
        }
        Ok(Element { literal: Literal::Atom(Sign::Positive, atom), condition })
    }

    fn atom(&mut self, clause: &Clause, node: NodeId) -> Result<Term, Refusal> {
        self.signed_atom(clause, node, false)
    }

    fn signed_atom(
        &mut self,
        clause: &Clause,
        mut node: NodeId,
        mut negative: bool,
    ) -> Result<Term, Refusal> {
        let mut module = clause.module;
        loop {
            match self.parts(clause, node) {
                ("-", &[inner]) if self.language != Language::Prolog => (node, negative) = (inner, !negative),
                (":", &[left, inner])
                    if let (Language::Prolog, &Node::Atom(named)) =
                        (self.language, clause.tree.node(left)) =>
                {
                    (node, module) = (inner, named);
                }
                _ => break,
            }
        }
        let (name, args) =
            clause.tree.callable(node).ok_or(Refusal(node, "a literal is an atom or a compound term"))?;
        let name = match self.resolver {
            Some(resolve) => self
                .program
                .symbols
                .name(&resolve(module, name, args.len()).ok_or(Refusal(node, "it is not pure"))?),
            None if is_control(self.runtime.atoms.text(name), args.len()) => {
                return Err(Refusal(node, "a control construct or a test cannot stand here"));
            }
            None => self.name(name),
        };
        let args = args.iter().map(|&arg| self.term(clause, arg)).collect::<Result<_, _>>()?;
        Ok(Term::Function { name, negative, args })
    }

    fn number(&mut self, node: &Node) -> Option<Symbol> {
        let number = match node {
            Node::Int(value) => Number::Int(*value),
            Node::Big(value) => Number::Big((**value).clone()),
            Node::Rational(value) => Number::Rational((**value).clone()),
            Node::Float(value) => Number::Float(*value),
            _ => return None,
        };
        Some(self.bridge.number(&mut self.program.symbols, number))
    }

    /// A ground subterm becomes a symbol, so only the depth of variables is limited.
    fn term(&mut self, clause: &Clause, root: NodeId) -> Result<Term, Refusal> {
        let order: Vec<NodeId> = clause.tree.subterms(root).collect();
        if order.len() > MAX_TERM_SIZE as usize {
            return Err(Refusal(root, "a term has more than a million symbols"));
        }
        let mut made: Vec<(Term, usize)> = Vec::new();
        for node in order.into_iter().rev() {
            let term = match (clause.tree.node(node), clause.tree.callable(node)) {
                (_, Some((name, args))) => {
                    let (args, heights): (Vec<Term>, Vec<usize>) =
                        made.drain(made.len() - args.len()..).rev().unzip();
                    let height = heights.into_iter().max().unwrap_or(0) + 1;
                    if height > MAX_DEPTH {
                        return Err(Refusal(root, "a variable is nested more than 500 deep"));
                    }
                    let term = self.compound(name, args);
                    let height = if matches!(term, Term::Symbol(_)) { 0 } else { height };
                    made.push((term, height));
                    continue;
                }
                (Node::Var(variable), _) => Term::Variable(*variable),
                (Node::String(text), _) => Term::Symbol(self.program.symbols.string(text)),
                (number, _) => {
                    Term::Symbol(self.number(number).expect("every other kind of term is a number"))
                }
            };
            made.push((term, 0));
        }
        Ok(made.swap_remove(0).0)
    }

    fn compound(&mut self, name: Atom, args: Vec<Term>) -> Term {
        if let ("..", Language::Stable, [low, high]) =
            (self.runtime.atoms.text(name), self.language, &args[..])
        {
            return Term::Interval(Box::new([low.clone(), high.clone()]));
        }
        let name = self.name(name);
        let as_symbol = |arg: &Term| if let Term::Symbol(symbol) = arg { Some(*symbol) } else { None };
        match args.iter().map(as_symbol).collect::<Option<Vec<Symbol>>>() {
            Some(args) => Term::Symbol(self.program.symbols.function(name, false, &args)),
            None => Term::Function { name, negative: false, args },
        }
    }
}
