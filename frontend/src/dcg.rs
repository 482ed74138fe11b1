//! Grammar rules to clauses (ISO/IEC TS 13211-3).
//!
//! ```text
//! a --> [x], b, !, {g}.        a(S0, S) :- S0 = [x|S1], b(S1, S2), !, g, S2 = S.
//! ```
//!
//! The list that is left is unified only after any cut or goal, so the clause is steadfast. Parts
//! that consume nothing get no variable of their own.

use std::fmt;

use crate::atom::{self, Atom};
use crate::{Dialect, Node, NodeId, Tree};

/// What is wrong with a grammar rule, and the term at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DcgError {
    /// `instantiation_error`: a head or a list's tail is a variable.
    Instantiation(NodeId),
    /// `type_error(callable, Term)`
    NotCallable(NodeId),
    /// `type_error(list, Term)`
    NotList(NodeId),
    /// `permission_error(define, dcg_nonterminal, Term)`: the head is a list or a control construct.
    ReservedHead(NodeId),
}

impl DcgError {
    pub fn culprit(self) -> NodeId {
        use DcgError::*;
        let (Instantiation(node) | NotCallable(node) | NotList(node) | ReservedHead(node)) = self;
        node
    }
}

impl fmt::Display for DcgError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            DcgError::Instantiation(_) => {
                "a grammar rule cannot have a variable as its head or as a list's tail"
            }
            DcgError::NotCallable(_) => "a non-terminal must be an atom or a compound term",
            DcgError::NotList(_) => "terminals must be given as a list",
            DcgError::ReservedHead(_) => "a list or a control construct cannot be the head of a grammar rule",
        })
    }
}

impl std::error::Error for DcgError {}

/// A translated body: `goal` holds if the body derives the list `start` less the list `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Phrase {
    pub goal: NodeId,
    /// A new variable.
    pub start: NodeId,
    /// A new variable.
    pub end: NodeId,
}

/// Adds the clause for a rule `Head --> Body` to the tree. Any other term is given back as it is.
pub fn translate_rule(tree: &mut Tree, rule: NodeId) -> Result<NodeId, DcgError> {
    translate_rule_in(Dialect::Iso, tree, rule)
}

/// As [`translate_rule`]. In SWI-Prolog's dialect, any grammar body may say what is pushed back.
pub fn translate_rule_in(dialect: Dialect, tree: &mut Tree, rule: NodeId) -> Result<NodeId, DcgError> {
    let Some((atom::GRAMMAR_RULE, &[head, body])) = tree.callable(rule) else { return Ok(rule) };
    let (head, pushback) = match tree.callable(head) {
        Some((atom::COMMA, &[head, pushback])) => (head, Some(pushback)),
        _ => (head, None),
    };
    let mut translator = Translator::new(tree);
    let (start, end) = (translator.fresh(), translator.fresh());
    let head = translator.head(head, start, end)?;
    let body = match pushback {
        None => translator.body(body, start, end)?,
        Some(pushback) => {
            let rest = translator.fresh();
            let body = translator.body(body, start, rest)?;
            let pushback = match dialect {
                Dialect::Iso | Dialect::Clpr => translator.terminals(pushback, end, rest)?,
                Dialect::Swi => translator.body(pushback, end, rest)?,
            };
            translator.tree.compound(atom::COMMA, &[body, pushback])
        }
    };
    Ok(tree.compound(atom::NECK, &[head, body]))
}

/// Adds the goal for a grammar body to the tree, as `phrase/2,3` needs it.
///
/// A variable becomes a call of `phrase/3`, so that predicate must refuse an unbound body itself.
pub fn translate_body(tree: &mut Tree, body: NodeId) -> Result<Phrase, DcgError> {
    let mut translator = Translator::new(tree);
    let (start, end) = (translator.fresh(), translator.fresh());
    let goal = translator.body(body, start, end)?;
    Ok(Phrase { goal, start: translator.mention(start), end: translator.mention(end) })
}

/// The variable that holds the list at one point of a body.
#[derive(Clone, Copy, PartialEq, Eq)]
struct State(u32);

enum Task {
    /// Leaves a goal on the stack. The states are the same only if the body consumes nothing.
    Body(NodeId, State, State),
    /// Joins the two goals on top of the stack.
    Join(Atom),
    /// Negates the goal on top of the stack.
    Negate(State, State),
}

struct Translator<'a> {
    tree: &'a mut Tree,
    tasks: Vec<Task>,
    goals: Vec<NodeId>,
}

impl Translator<'_> {
    fn new(tree: &mut Tree) -> Translator<'_> {
        Translator { tree, tasks: Vec::new(), goals: Vec::new() }
    }

    fn fresh(&mut self) -> State {
        let state = State(self.tree.variable_count());
        self.tree.fresh_variable();
        state
    }

    fn mention(&mut self, state: State) -> NodeId {
        self.tree.leaf(Node::Var(state.0))
    }

    fn head(&mut self, mut head: NodeId, from: State, to: State) -> Result<NodeId, DcgError> {
        let mut modules = Vec::new();
        while let Some((atom::COLON, &[module, inner])) = self.tree.callable(head) {
            modules.push(module);
            head = inner;
        }
        if let Node::Var(_) = self.tree.node(head) {
            return Err(DcgError::Instantiation(head));
        }
        if let Some((name, args)) = self.tree.callable(head)
            && is_reserved(name, args.len())
        {
            return Err(DcgError::ReservedHead(head));
        }
        let head = self.non_terminal(head, from, to)?;
        Ok(modules.iter().rev().fold(head, |head, &module| self.tree.compound(atom::COLON, &[module, head])))
    }

    fn body(&mut self, body: NodeId, from: State, to: State) -> Result<NodeId, DcgError> {
        self.tasks.push(Task::Body(body, from, to));
        while let Some(task) = self.tasks.pop() {
            let goal = match task {
                Task::Body(body, from, to) => self.part(body, from, to)?,
                Task::Join(name) => {
                    let operands = [self.pop(), self.pop()];
                    Some(self.tree.compound(name, &[operands[1], operands[0]]))
                }
                Task::Negate(from, to) => {
                    let goal = self.pop();
                    let negation = self.tree.compound(atom::NOT_PROVABLE, &[goal]);
                    Some(self.then_unify(negation, from, to))
                }
            };
            self.goals.extend(goal);
        }
        Ok(self.pop())
    }

    fn pop(&mut self) -> NodeId {
        self.goals.pop().expect("each finished task leaves one goal")
    }

    /// The goal for a simple part of a body. A control construct is left as tasks.
    fn part(&mut self, body: NodeId, from: State, to: State) -> Result<Option<NodeId>, DcgError> {
        let goal = match self.tree.callable(body) {
            Some((name @ (atom::COMMA | atom::ARROW | atom::SOFT_ARROW), &[first, second])) => {
                let middle = if self.consumes_nothing(first) { from } else { self.fresh() };
                self.tasks.extend([
                    Task::Join(name),
                    Task::Body(second, middle, to),
                    Task::Body(first, from, middle),
                ]);
                return Ok(None);
            }
            Some((atom::SEMICOLON | atom::BAR, &[first, second])) => {
                let join = Task::Join(atom::SEMICOLON);
                self.tasks.extend([join, Task::Body(second, from, to), Task::Body(first, from, to)]);
                return Ok(None);
            }
            Some((atom::NOT_PROVABLE, &[inner])) => {
                let unused = self.fresh();
                self.tasks.extend([Task::Negate(from, to), Task::Body(inner, from, unused)]);
                return Ok(None);
            }
            Some((atom::COLON, &[_, inner])) if self.is_variable(inner) => self.call_phrase(body, from, to),
            Some((atom::COLON, &[module, inner])) => {
                self.goals.push(module);
                self.tasks.extend([Task::Join(atom::COLON), Task::Body(inner, from, to)]);
                return Ok(None);
            }
            Some((atom::CUT, [])) => self.then_unify(body, from, to),
            Some((atom::CURLY, &[goal])) => self.then_unify(goal, from, to),
            Some((atom::NIL | atom::CURLY, [])) if from == to => self.tree.atom(atom::TRUE),
            Some((atom::NIL | atom::CURLY, [])) => self.unify(from, &[], to),
            Some((atom::DOT, [_, _])) => self.terminals(body, from, to)?,
            _ => match self.tree.node(body) {
                Node::Var(_) => self.call_phrase(body, from, to),
                Node::String(_) => self.terminals(body, from, to)?,
                _ => self.non_terminal(body, from, to)?,
            },
        };
        Ok(Some(goal))
    }

    /// Follows only the right spine of a sequence, so that translation stays linear.
    fn consumes_nothing(&self, mut body: NodeId) -> bool {
        let plainly = |part| {
            matches!(
                self.tree.callable(part),
                Some((atom::CUT | atom::NIL, []) | (atom::CURLY | atom::NOT_PROVABLE, [_]))
            )
        };
        while let Some((atom::COMMA, &[first, rest])) = self.tree.callable(body)
            && plainly(first)
        {
            body = rest;
        }
        plainly(body)
    }

    fn is_variable(&self, node: NodeId) -> bool {
        matches!(self.tree.node(node), Node::Var(_))
    }

    fn non_terminal(&mut self, term: NodeId, from: State, to: State) -> Result<NodeId, DcgError> {
        let (name, args) = self.tree.callable(term).ok_or(DcgError::NotCallable(term))?;
        let mut args = args.to_vec();
        args.extend([self.mention(from), self.mention(to)]);
        Ok(self.tree.compound(name, &args))
    }

    fn call_phrase(&mut self, body: NodeId, from: State, to: State) -> NodeId {
        let args = [body, self.mention(from), self.mention(to)];
        self.tree.compound(atom::PHRASE, &args)
    }

    fn terminals(&mut self, list: NodeId, from: State, to: State) -> Result<NodeId, DcgError> {
        let mut items = Vec::new();
        if let Node::String(text) = self.tree.node(list).clone() {
            items.extend(text.chars().map(|c| self.tree.leaf(Node::Int(u32::from(c).into()))));
            return Ok(self.unify(from, &items, to));
        }
        let mut rest = list;
        while let Some((atom::DOT, &[item, tail])) = self.tree.callable(rest) {
            items.push(item);
            rest = tail;
        }
        match self.tree.node(rest) {
            Node::Atom(atom::NIL) => Ok(self.unify(from, &items, to)),
            Node::Var(_) => Err(DcgError::Instantiation(rest)),
            _ => Err(DcgError::NotList(list)),
        }
    }

    /// `From = [Items...|To]`
    fn unify(&mut self, from: State, items: &[NodeId], to: State) -> NodeId {
        let (from, to) = (self.mention(from), self.mention(to));
        let list = self.tree.list(items, to);
        self.tree.compound(atom::EQUALS, &[from, list])
    }

    fn then_unify(&mut self, goal: NodeId, from: State, to: State) -> NodeId {
        if from == to {
            return goal;
        }
        let unification = self.unify(from, &[], to);
        self.tree.compound(atom::COMMA, &[goal, unification])
    }
}

/// Whether a body gives this name and arity a meaning of its own.
fn is_reserved(name: Atom, arity: usize) -> bool {
    matches!(
        (name, arity),
        (atom::NIL | atom::CUT | atom::CURLY, 0)
            | (atom::CURLY | atom::NOT_PROVABLE, 1)
            | (atom::DOT | atom::COMMA | atom::SEMICOLON | atom::BAR | atom::ARROW | atom::SOFT_ARROW, 2)
    )
}
