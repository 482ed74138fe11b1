//! Tokens to a term (ISO 6.3), by operator precedence on explicit stacks.
//!
//! The parser alternates between two states. Before an operand, it stacks prefix operators and
//! opening brackets until a whole term appears. After one, it applies the stacked operators that
//! bind tighter than the next token, then stacks that token or closes a bracket. One token of
//! look-ahead decides everything, so time is linear and nothing is read past the full stop.

mod mistakes;

use super::error::{Problem, SyntaxError};
use super::lexer::{Kind, Lexer, Token};
use super::number::negate;
use super::{Quotes, ReadTerm};
use crate::atom::{self, Atom, Atoms};
use crate::operators::{ARGUMENT_PRIORITY, Definitions, MAX_PRIORITY, Operator, Operators};
use crate::{Node, NodeId, Position, Source, Span};

type Parsed<T> = Result<T, SyntaxError>;

/// The priority of an atom that is an operator: too high for any operand (ISO 6.3.1.3).
const BARE_OPERATOR: u16 = MAX_PRIORITY + 1;

/// A finished term.
#[derive(Clone, Copy)]
struct Operand {
    node: NodeId,
    priority: u16,
    /// Where it starts, parentheses included.
    start: Position,
}

/// A prefix or infix operator that waits for its right operand.
struct Pending {
    name: Atom,
    left: Option<NodeId>,
    priority: u16,
    right_priority: u16,
    start: Position,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosure {
    Parentheses,
    Curly,
    Arguments(Atom),
    List,
    ListTail,
}

impl Enclosure {
    fn brackets(self) -> (char, char) {
        match self {
            Enclosure::Parentheses | Enclosure::Arguments(_) => ('(', ')'),
            Enclosure::Curly => ('{', '}'),
            Enclosure::List | Enclosure::ListTail => ('[', ']'),
        }
    }

    fn holds_arguments(self) -> bool {
        !matches!(self, Enclosure::Parentheses | Enclosure::Curly)
    }
}

/// An open bracket, with the heights of the other stacks when it opened.
#[derive(Clone, Copy)]
struct Bracket {
    enclosure: Enclosure,
    /// Where the term starts: at the name, if these are arguments.
    start: Position,
    open: Position,
    pending: usize,
    items: usize,
}

#[derive(Default)]
pub(super) struct Stacks {
    pending: Vec<Pending>,
    brackets: Vec<Bracket>,
    /// The finished arguments and list elements of the open brackets.
    items: Vec<NodeId>,
}

pub(super) struct Parser<'a, S: ?Sized> {
    lexer: Lexer<'a, S>,
    atoms: &'a Atoms,
    operators: &'a Operators,
    stacks: &'a mut Stacks,
    term: &'a mut ReadTerm,
    /// The next token, whose text is still in the lexer.
    token: Token,
    previous: Token,
}

impl<'a, S: Source + ?Sized> Parser<'a, S> {
    pub fn new(
        lexer: Lexer<'a, S>,
        atoms: &'a Atoms,
        operators: &'a Operators,
        stacks: &'a mut Stacks,
        term: &'a mut ReadTerm,
    ) -> Self {
        stacks.pending.clear();
        stacks.brackets.clear();
        stacks.items.clear();
        let token = Token { kind: Kind::End, span: Span::default(), layout_before: false };
        Parser { lexer, atoms, operators, stacks, term, token, previous: token }
    }

    /// Reads one term, and tells whether there was one.
    pub fn read(mut self) -> Parsed<bool> {
        self.clause().map_err(|error| self.lexer.recover(error))
    }

    fn clause(&mut self) -> Parsed<bool> {
        self.advance()?;
        if self.token.kind == Kind::EndOfFile {
            return Ok(false);
        }
        self.term.begin(self.token.span.start);
        let mut finished = None;
        loop {
            finished = match finished {
                None => self.before_operand()?,
                Some(operand) if matches!(self.token.kind, Kind::End | Kind::EndOfFile) => {
                    return self.end(operand).map(|()| true);
                }
                Some(operand) => self.after_operand(operand)?,
            };
        }
    }

    fn advance(&mut self) -> Parsed<()> {
        self.previous = self.token;
        self.token = self.lexer.next()?;
        Ok(())
    }

    /// Takes the start of a term. Gives the term if that was all of it.
    fn before_operand(&mut self) -> Parsed<Option<Operand>> {
        let Token { kind, span: Span { start, .. }, .. } = self.token;
        let node = match kind {
            Kind::Name | Kind::QuotedName => {
                let name = self.name();
                self.advance()?;
                return self.after_name(name, start);
            }
            Kind::Open(open) => {
                self.advance()?;
                return self.after_open(open, start);
            }
            Kind::Variable => self.term.variable(self.lexer.text),
            Kind::Number => self.term.tree.leaf(std::mem::replace(&mut self.lexer.number, Node::Int(0))),
            Kind::DoubleQuoted => self.text(self.lexer.options.double_quotes),
            Kind::BackQuoted => self.text(self.lexer.options.back_quotes),
            _ => return Err(self.term_expected()),
        };
        self.advance()?;
        Ok(Some(self.finish(node, 0, start)))
    }

    fn after_open(&mut self, open: char, start: Position) -> Parsed<Option<Operand>> {
        let (enclosure, empty) = match open {
            '[' => (Enclosure::List, Some(atom::NIL)),
            '{' => (Enclosure::Curly, Some(atom::CURLY)),
            _ => (Enclosure::Parentheses, None),
        };
        if let Some(name) = empty
            && self.token.kind == Kind::Close(enclosure.brackets().1)
        {
            self.advance()?;
            return self.after_name(name, start);
        }
        self.open(enclosure, start);
        Ok(None)
    }

    /// Decides whether a name is a functor, a sign, a prefix operator or an atom.
    fn after_name(&mut self, name: Atom, start: Position) -> Parsed<Option<Operand>> {
        let swi = self.lexer.is_swi();
        if self.token.kind == Kind::Open('(') && !self.token.layout_before {
            self.advance()?;
            self.open(Enclosure::Arguments(name), start);
            return Ok(None);
        }
        if name == atom::MINUS && self.token.kind == Kind::Number && !(swi && self.token.layout_before) {
            let number = negate(std::mem::replace(&mut self.lexer.number, Node::Int(0)));
            let node = self.term.tree.leaf(number);
            self.advance()?;
            return Ok(Some(self.finish(node, 0, start)));
        }
        let mut priority = 0;
        if let Some(&definitions) = self.named_operator(name) {
            let lax = swi || definitions.extension;
            if let Some(operator) = definitions.prefix
                && self.operand_follows(operator, definitions)
            {
                let limit = self.priority_limit();
                if operator.priority > limit && !lax {
                    return Err(self.clash(name, operator, limit, self.previous.span));
                }
                let (priority, right_priority) =
                    (operator.priority.min(limit), operator.right_priority().min(limit));
                self.stacks.pending.push(Pending { name, left: None, priority, right_priority, start });
                return Ok(None);
            }
            priority = if lax { 0 } else { BARE_OPERATOR };
        }
        let node = self.term.tree.atom(name);
        Ok(Some(self.finish(node, priority, start)))
    }

    /// Whether the next token starts the operand of a prefix operator, which is otherwise an atom.
    fn operand_follows(&mut self, operator: Operator, definitions: Definitions) -> bool {
        match self.token.kind {
            Kind::Close(_) | Kind::Comma | Kind::Bar | Kind::End | Kind::EndOfFile => false,
            Kind::Name | Kind::QuotedName => {
                let name = self.name();
                let Some(&next) = self.named_operator(name) else { return true };
                if next.infix.is_none() && next.postfix.is_none() {
                    return true;
                }
                let after = self.lexer.peek(0);
                let signs_number = name == atom::MINUS && after.is_some_and(|c| c.is_ascii_digit());
                let starts_term = next.prefix.is_some() || after == Some('(') || signs_number;
                if definitions.extension {
                    // In `f(table-1)` the operator does not fit, so an atom was meant.
                    let in_argument = self.enclosure().is_some_and(Enclosure::holds_arguments);
                    let ceiling = if in_argument { ARGUMENT_PRIORITY } else { MAX_PRIORITY };
                    starts_term && operator.priority <= self.priority_limit().min(ceiling)
                } else {
                    starts_term || next.extension
                }
            }
            _ => true,
        }
    }

    /// Takes the token after a term. Gives the larger term if the token completed one.
    fn after_operand(&mut self, operand: Operand) -> Parsed<Option<Operand>> {
        let enclosure = self.enclosure();
        let name = match (self.token.kind, enclosure) {
            (Kind::Close(close), _) => return self.close(close, operand).map(Some),
            (Kind::Comma | Kind::Bar, Some(Enclosure::ListTail)) => {
                return Err(Problem::AfterListTail { found: &self.describe_token() }.at(self.token.span));
            }
            (Kind::Comma, Some(Enclosure::Arguments(_) | Enclosure::List))
            | (Kind::Bar, Some(Enclosure::List)) => {
                return self.separate(operand).map(|()| None);
            }
            (Kind::Comma, _) => atom::COMMA,
            (Kind::Bar, _) => atom::BAR,
            (Kind::Name | Kind::QuotedName, _) => match self.name() {
                atom::COMMA if self.lexer.is_swi() => atom::COMMA,
                atom::COMMA | atom::BAR => return Err(self.operator_expected(operand)),
                name => name,
            },
            _ => return Err(self.operator_expected(operand)),
        };
        let definitions = self.operators.definitions(name).copied().unwrap_or_default();
        let Some(operator) = definitions.infix.or(definitions.postfix) else {
            return Err(self.operator_expected(operand));
        };
        let Operand { node: left, start, .. } = self.left_operand(operand, name, operator)?;
        self.advance()?;
        let priority = operator.priority;
        if definitions.infix.is_none() {
            let node = self.term.tree.compound(name, &[left]);
            return Ok(Some(self.finish(node, priority, start)));
        }
        let right_priority = operator.right_priority();
        self.stacks.pending.push(Pending { name, left: Some(left), priority, right_priority, start });
        Ok(None)
    }

    /// The term that the infix or postfix operator in the next token applies to.
    fn left_operand(&mut self, operand: Operand, name: Atom, operator: Operator) -> Parsed<Operand> {
        let left = self.reduce(operand, operator.priority)?;
        if left.priority == BARE_OPERATOR {
            return Err(self.bare_operator(left));
        }
        if left.priority > operator.left_priority() {
            let (priority, limit) = (left.priority, operator.left_priority());
            let problem = Problem::LeftPriorityClash { operator: self.atoms.text(name), priority, limit };
            return Err(problem.at(self.token.span));
        }
        match self.priority_limit() {
            limit if operator.priority > limit => Err(self.clash(name, operator, limit, self.token.span)),
            _ => Ok(left),
        }
    }

    /// Applies the waiting operators whose right operand cannot hold a term of this priority.
    #[inline]
    fn reduce(&mut self, mut operand: Operand, priority: u16) -> Parsed<Operand> {
        let floor = self.stacks.brackets.last().map_or(0, |bracket| bracket.pending);
        while self.stacks.pending.len() > floor
            && let Some(pending) = self.stacks.pending.pop_if(|pending| pending.right_priority < priority)
        {
            // Every other priority was checked when its operator was stacked.
            if operand.priority == BARE_OPERATOR {
                return Err(self.bare_operator(operand));
            }
            let node = match pending.left {
                Some(left) => self.term.tree.compound(pending.name, &[left, operand.node]),
                None => self.term.tree.compound(pending.name, &[operand.node]),
            };
            operand = self.finish(node, pending.priority, pending.start);
        }
        Ok(operand)
    }

    /// Notes a bracket whose opening token was the last one taken.
    fn open(&mut self, enclosure: Enclosure, start: Position) {
        let (pending, items) = (self.stacks.pending.len(), self.stacks.items.len());
        self.stacks.brackets.push(Bracket {
            enclosure,
            start,
            open: self.previous.span.start,
            pending,
            items,
        });
    }

    /// Takes the comma or bar after an argument or a list element.
    fn separate(&mut self, operand: Operand) -> Parsed<()> {
        let item = self.reduce(operand, u16::MAX)?;
        self.stacks.items.push(item.node);
        if self.token.kind == Kind::Bar
            && let Some(bracket) = self.stacks.brackets.last_mut()
        {
            bracket.enclosure = Enclosure::ListTail;
        }
        self.advance()
    }

    fn close(&mut self, close: char, operand: Operand) -> Parsed<Operand> {
        let last = self.reduce(operand, u16::MAX)?.node;
        let bracket =
            self.stacks.brackets.pop().ok_or_else(|| Problem::Unopened(close).at(self.token.span))?;
        if bracket.enclosure.brackets().1 != close {
            return Err(self.unclosed(bracket));
        }
        let (tree, items) = (&mut self.term.tree, &mut self.stacks.items);
        let node = match bracket.enclosure {
            Enclosure::Parentheses => last,
            Enclosure::Curly => tree.compound(atom::CURLY, &[last]),
            Enclosure::Arguments(name) => {
                items.push(last);
                tree.compound(name, &items[bracket.items..])
            }
            Enclosure::List => {
                items.push(last);
                let nil = tree.atom(atom::NIL);
                tree.list(&items[bracket.items..], nil)
            }
            Enclosure::ListTail => tree.list(&items[bracket.items..], last),
        };
        items.truncate(bracket.items);
        self.advance()?;
        Ok(self.finish(node, 0, bracket.start))
    }

    fn end(&mut self, operand: Operand) -> Parsed<()> {
        if let Some(&bracket) = self.stacks.brackets.last() {
            return Err(self.unclosed(bracket));
        }
        self.term.root = self.reduce(operand, u16::MAX)?.node;
        self.term.end = match self.token.kind {
            Kind::End => self.token.span.end,
            _ if self.lexer.options.end_optional => self.previous.span.end,
            _ => return Err(Problem::MissingFullStop.at(self.previous.span)),
        };
        Ok(())
    }

    /// Records that new nodes reach from `start` to the last token taken.
    #[inline]
    fn finish(&mut self, node: NodeId, priority: u16, start: Position) -> Operand {
        self.term.place(Span { start, end: self.previous.span.end });
        Operand { node, priority, start }
    }

    fn enclosure(&self) -> Option<Enclosure> {
        self.stacks.brackets.last().map(|bracket| bracket.enclosure)
    }

    /// The highest priority that the term now being read may have.
    fn priority_limit(&self) -> u16 {
        let bracket = self.stacks.brackets.last();
        match self.stacks.pending[bracket.map_or(0, |bracket| bracket.pending)..].last() {
            Some(pending) => pending.right_priority,
            None if !self.lexer.is_swi() && self.enclosure().is_some_and(Enclosure::holds_arguments) => {
                ARGUMENT_PRIORITY
            }
            None => MAX_PRIORITY,
        }
    }

    /// The comma and the bar are operators only as punctuation, not as quoted names.
    fn named_operator(&self, name: Atom) -> Option<&'a Definitions> {
        self.operators.definitions(name).filter(|_| !matches!(name, atom::COMMA | atom::BAR))
    }

    /// The atom of the next token.
    fn name(&self) -> Atom {
        match *self.lexer.text.as_bytes() {
            [byte] => self.atoms.intern_char(char::from(byte)),
            _ => self.atoms.intern(self.lexer.text),
        }
    }

    /// The term for the quoted text in the next token.
    fn text(&mut self, quotes: Quotes) -> NodeId {
        let (tree, text) = (&mut self.term.tree, self.lexer.text.as_str());
        match quotes {
            Quotes::Atom => tree.atom(self.atoms.intern(text)),
            Quotes::String => tree.leaf(Node::String(Box::new(text.to_owned()))),
            Quotes::Codes | Quotes::Chars => {
                let nil = tree.atom(atom::NIL);
                text.chars().rev().fold(nil, |tail, c| {
                    let head = tree.leaf(match quotes {
                        Quotes::Chars => Node::Atom(self.atoms.intern_char(c)),
                        _ => Node::Int(u32::from(c).into()),
                    });
                    tree.compound(atom::DOT, &[head, tail])
                })
            }
        }
    }
}
