//! The writer: terms to text (ISO 7.10.5).
//!
//! What is left to write waits on an explicit stack. Brackets appear only where priorities call
//! for them, and spaces only where two tokens would otherwise read as one.

mod text;
mod view;

use std::fmt::{self, Write};

use dashu_base::Signed;
use smallvec::SmallVec;

pub use text::{format_float, letter_name, needs_quotes, quote_atom};
pub use view::{Shape, TermView};

use crate::atom::{self, Atom, Atoms};
use crate::operators::{ARGUMENT_PRIORITY, Fixity, MAX_PRIORITY, Operator, Operators};
use crate::{NodeId, Tree, chars};

/// The options of `write_term/2`. The default is that of an empty option list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WriteOptions {
    pub quoted: bool,
    /// With `quoted`, an atom is quoted if it has a character above this.
    pub highest_unquoted: char,
    /// In quotes, a character above this is written as an escape.
    pub highest_unescaped: char,
    /// Writes a quote inside an atom as `\'`, and not twice.
    pub escapes_quote: bool,
    /// Writes every compound in functional notation, lists and `{}` terms too.
    pub ignore_ops: bool,
    /// Keeps `[a]` and `{a}` in spite of `ignore_ops`, as SWI-Prolog does.
    pub keep_lists: bool,
    /// Whether `keep_lists` goes for `{a}` too.
    pub keep_braces: bool,
    pub numbervars: bool,
    /// Writes `'$VARNAME'(Name)` as that name, as GNU Prolog does.
    pub namevars: bool,
    /// Deeper terms and later list elements become `...`. 0 is no limit.
    pub max_depth: usize,
    /// A term of higher priority is put in parentheses.
    pub priority: u16,
    /// `spacing(next_argument)`: a space follows each comma.
    pub spacing: bool,
}

impl WriteOptions {
    pub const PLAIN: WriteOptions = WriteOptions {
        quoted: false,
        highest_unquoted: char::MAX,
        highest_unescaped: char::MAX,
        escapes_quote: false,
        ignore_ops: false,
        keep_lists: false,
        keep_braces: true,
        numbervars: false,
        namevars: false,
        max_depth: 0,
        priority: MAX_PRIORITY,
        spacing: false,
    };
    pub const WRITE: WriteOptions = WriteOptions { numbervars: true, namevars: true, ..WriteOptions::PLAIN };
    pub const WRITEQ: WriteOptions = WriteOptions { quoted: true, ..WriteOptions::WRITE };
    pub const CANONICAL: WriteOptions =
        WriteOptions { quoted: true, ignore_ops: true, ..WriteOptions::PLAIN };
}

impl Default for WriteOptions {
    fn default() -> WriteOptions {
        WriteOptions::PLAIN
    }
}

/// Writes a term. It fails only if `out` does.
pub fn write_term<V: TermView, W: Write + ?Sized>(
    out: &mut W,
    view: &mut V,
    term: V::Term,
    atoms: &Atoms,
    operators: &Operators,
    options: &WriteOptions,
) -> fmt::Result {
    let out = Tokens { out, last: ' ', after_prefix_operator: false };
    let (tasks, token) = (SmallVec::new(), String::new());
    let slot = Slot { operand: options.priority < ARGUMENT_PRIORITY, ..Slot::enclosed(options.priority, 1) };
    Writer { out, view, atoms, operators, options: *options, tasks, token }.run(term, slot)
}

/// A term of a tree as `writeq/1` writes it.
pub fn writeq(mut tree: &Tree, node: NodeId, atoms: &Atoms, operators: &Operators) -> String {
    let mut text = String::new();
    // Writing to a string cannot fail.
    _ = write_term(&mut text, &mut tree, node, atoms, operators, &WriteOptions::WRITEQ);
    text
}

/// Output that keeps tokens apart.
struct Tokens<'a, W: ?Sized> {
    out: &'a mut W,
    last: char,
    after_prefix_operator: bool,
}

impl<W: Write + ?Sized> Tokens<'_, W> {
    fn token(&mut self, text: &str) -> fmt::Result {
        let Some(first) = text.chars().next() else { return Ok(()) };
        let last = self.last;
        let merges = match first {
            '(' => self.after_prefix_operator,
            '\'' => last == first || last.is_ascii_digit(),
            '"' => last == first,
            _ if chars::is_alphanumeric(first) => chars::is_alphanumeric(last),
            _ => chars::is_symbol(first) && chars::is_symbol(last),
        };
        if merges {
            self.out.write_char(' ')?;
        }
        self.punctuation(text)
    }

    /// Writes text that is meant to touch what came before.
    fn punctuation(&mut self, text: &str) -> fmt::Result {
        self.last = text.chars().next_back().unwrap_or(self.last);
        self.after_prefix_operator = false;
        self.out.write_str(text)
    }
}

/// What the surroundings of a term ask of it.
#[derive(Clone, Copy)]
struct Slot {
    priority: u16,
    /// The priority of the operator just after the term, which its last operand must not capture.
    follower: u16,
    /// An atom that is an operator needs parentheses here.
    operand: bool,
    depth: usize,
}

impl Slot {
    fn enclosed(priority: u16, depth: usize) -> Slot {
        Slot { priority, follower: u16::MAX, operand: false, depth }
    }

    fn left_of(operator: Operator, depth: usize) -> Slot {
        Slot { priority: operator.left_priority(), follower: operator.priority, operand: true, depth }
    }

    fn right_of(operator: Operator, depth: usize) -> Slot {
        Slot { operand: true, ..Slot::enclosed(operator.right_priority(), depth) }
    }
}

enum Task<T> {
    Term(T, Slot),
    Close(&'static str),
    Infix(Atom),
    Postfix(Atom),
    Arguments { term: T, next: usize, arity: usize, depth: usize },
    ListTail { tail: T, depth: usize },
}

/// The way in which a compound is written.
enum Notation {
    Functional,
    List,
    Curly,
    NumberedVariable(i64),
    NamedVariable(Atom),
    Operator(Operator),
}

struct Writer<'a, V: TermView, W: ?Sized> {
    out: Tokens<'a, W>,
    view: &'a mut V,
    atoms: &'a Atoms,
    operators: &'a Operators,
    options: WriteOptions,
    tasks: SmallVec<[Task<V::Term>; 16]>,
    /// The token being put together.
    token: String,
}

impl<V: TermView, W: Write + ?Sized> Writer<'_, V, W> {
    fn run(&mut self, term: V::Term, slot: Slot) -> fmt::Result {
        self.term(term, slot)?;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Term(term, slot) => self.term(term, slot)?,
                Task::Close(bracket) => self.out.punctuation(bracket)?,
                Task::Infix(name) => self.infix(name)?,
                Task::Postfix(name) => self.atom(name)?,
                Task::Arguments { term, next, arity, depth } => self.argument(term, next, arity, depth)?,
                Task::ListTail { tail, depth } => self.list_tail(tail, depth)?,
            }
        }
        Ok(())
    }

    fn term(&mut self, term: V::Term, slot: Slot) -> fmt::Result {
        if self.too_deep(slot.depth) {
            return self.out.token("...");
        }
        let token = &mut self.token;
        token.clear();
        if self.view.portray(term, token) {
            return self.out.token(token);
        }
        match self.view.shape(term) {
            Shape::Compound(name, arity) => return self.compound(term, name, arity, slot),
            Shape::Atom(name) => {
                if slot.operand && self.operators.is_operator(name) {
                    self.open("(", ")")?;
                }
                return self.atom(name);
            }
            Shape::Var => self.view.variable_name(term, token),
            Shape::Int(value) => write!(token, "{value}")?,
            Shape::Big(value) => write!(token, "{value}")?,
            Shape::Rational(value) => write!(token, "{}r{}", value.numerator(), value.denominator())?,
            Shape::Float(value) => text::push_float(token, value),
            Shape::String(text) if self.options.quoted => text::push_quoted(token, &text, '"', &self.options),
            Shape::String(text) => return self.out.token(&text),
        }
        self.out.token(token)
    }

    fn atom(&mut self, name: Atom) -> fmt::Result {
        let text = self.atoms.text(name);
        let WriteOptions { quoted, highest_unquoted, .. } = self.options;
        let is_foreign = || highest_unquoted != char::MAX && text.chars().any(|c| c > highest_unquoted);
        if !quoted || !(needs_quotes(text) || is_foreign()) {
            return self.out.token(text);
        }
        self.token.clear();
        text::push_quoted(&mut self.token, text, '\'', &self.options);
        self.out.token(&self.token)
    }

    fn notation(&self, term: V::Term, name: Atom, arity: usize) -> Notation {
        let WriteOptions { ignore_ops, keep_lists, keep_braces, numbervars, .. } = self.options;
        if (name, arity) == (atom::NUMBERED_VAR, 1)
            && numbervars
            && let Shape::Int(number @ 0..) = self.view.shape(self.view.arg(term, 0))
        {
            return Notation::NumberedVariable(number);
        }
        if (name, arity) == (atom::NAMED_VAR, 1)
            && self.options.namevars
            && let Shape::Atom(variable) = self.view.shape(self.view.arg(term, 0))
            && self.atoms.text(variable).starts_with(chars::is_variable_start)
            && self.atoms.text(variable).chars().all(chars::is_alphanumeric)
        {
            return Notation::NamedVariable(variable);
        }
        let operator = match (name, arity) {
            (atom::DOT, 2) if keep_lists || !ignore_ops => return Notation::List,
            (atom::CURLY, 1) if keep_lists && keep_braces || !ignore_ops => return Notation::Curly,
            _ if ignore_ops => None,
            (_, 1) => self.operators.definitions(name).and_then(|found| found.prefix.or(found.postfix)),
            (_, 2) => self.operators.infix(name),
            _ => None,
        };
        operator.map_or(Notation::Functional, Notation::Operator)
    }

    fn compound(&mut self, term: V::Term, name: Atom, arity: usize, slot: Slot) -> fmt::Result {
        let depth = slot.depth + 1;
        match self.notation(term, name, arity) {
            Notation::Functional => {
                self.atom(name)?;
                self.tasks.push(Task::Close(")"));
                self.argument(term, 0, arity, depth)?;
            }
            Notation::List => {
                self.open("[", "]")?;
                self.list_cell(term, slot.depth);
            }
            Notation::Curly => {
                self.open("{", "}")?;
                self.tasks.push(Task::Term(self.view.arg(term, 0), Slot::enclosed(MAX_PRIORITY, depth)));
            }
            Notation::NamedVariable(name) => self.out.token(self.atoms.text(name))?,
            Notation::NumberedVariable(number) => {
                text::push_letter_name(&mut self.token, number as u64);
                self.out.token(&self.token)?;
            }
            Notation::Operator(operator) => self.operation(term, name, operator, slot)?,
        }
        Ok(())
    }

    fn operation(&mut self, term: V::Term, name: Atom, operator: Operator, slot: Slot) -> fmt::Result {
        let fixity = operator.specifier.fixity();
        let captures = fixity != Fixity::Postfix && operator.right_priority() >= slot.follower;
        if operator.priority > slot.priority || captures {
            self.open("(", ")")?;
        }
        let (first, depth) = (self.view.arg(term, 0), slot.depth + 1);
        match fixity {
            Fixity::Infix => {
                self.tasks.push(Task::Term(self.view.arg(term, 1), Slot::right_of(operator, depth)));
                self.tasks.push(Task::Infix(name));
                self.tasks.push(Task::Term(first, Slot::left_of(operator, depth)));
            }
            Fixity::Postfix => {
                self.tasks.push(Task::Postfix(name));
                self.tasks.push(Task::Term(first, Slot::left_of(operator, depth)));
            }
            Fixity::Prefix => {
                self.atom(name)?;
                self.out.after_prefix_operator = true;
                let mut slot = Slot::right_of(operator, depth);
                if name == atom::MINUS && self.may_start_with_digit(first) {
                    self.open("(", ")")?;
                    slot = Slot::enclosed(MAX_PRIORITY, depth);
                }
                self.tasks.push(Task::Term(first, slot));
            }
        }
        Ok(())
    }

    /// Whether a `-` before the term could be taken for the sign of a number.
    fn may_start_with_digit(&self, term: V::Term) -> bool {
        match self.view.shape(term) {
            Shape::Int(value) => value >= 0,
            Shape::Big(value) => !value.is_negative(),
            Shape::Rational(value) => !value.numerator().is_negative(),
            Shape::Float(value) => value.is_sign_positive() || value.is_nan(),
            Shape::Compound(name, arity) => matches!(
                self.notation(term, name, arity),
                Notation::Operator(operator) if operator.specifier.fixity() != Fixity::Prefix
            ),
            Shape::Var | Shape::Atom(_) | Shape::String(_) => false,
        }
    }

    fn infix(&mut self, name: Atom) -> fmt::Result {
        match name {
            atom::COMMA => self.comma(),
            atom::BAR => self.out.punctuation("|"),
            _ => {
                self.atom(name)?;
                // `X is-1` and `X mod(Y+1)` would read back, but not to a person.
                if chars::is_alphanumeric(self.out.last) { self.out.punctuation(" ") } else { Ok(()) }
            }
        }
    }

    fn argument(&mut self, term: V::Term, index: usize, arity: usize, depth: usize) -> fmt::Result {
        if index + 1 < arity {
            self.tasks.push(Task::Arguments { term, next: index + 1, arity, depth });
        }
        self.tasks.push(Task::Term(self.view.arg(term, index), Slot::enclosed(ARGUMENT_PRIORITY, depth)));
        if index == 0 { self.out.punctuation("(") } else { self.comma() }
    }

    fn list_cell(&mut self, cell: V::Term, depth: usize) {
        self.tasks.push(Task::ListTail { tail: self.view.arg(cell, 1), depth: depth + 1 });
        self.tasks.push(Task::Term(self.view.arg(cell, 0), Slot::enclosed(ARGUMENT_PRIORITY, depth + 1)));
    }

    fn list_tail(&mut self, tail: V::Term, depth: usize) -> fmt::Result {
        match self.view.shape(tail) {
            Shape::Atom(atom::NIL) => Ok(()),
            Shape::Compound(atom::DOT, 2) if self.too_deep(depth + 1) => self.out.punctuation("|..."),
            Shape::Compound(atom::DOT, 2) => {
                self.list_cell(tail, depth);
                self.comma()
            }
            _ => {
                self.tasks.push(Task::Term(tail, Slot::enclosed(ARGUMENT_PRIORITY, depth)));
                self.out.punctuation("|")
            }
        }
    }

    /// Writes an opening bracket. It closes once all tasks pushed later are done.
    fn open(&mut self, open: &str, close: &'static str) -> fmt::Result {
        self.tasks.push(Task::Close(close));
        self.out.token(open)
    }

    fn comma(&mut self) -> fmt::Result {
        self.out.punctuation(if self.options.spacing { ", " } else { "," })
    }

    fn too_deep(&self, depth: usize) -> bool {
        self.options.max_depth != 0 && depth > self.options.max_depth
    }
}
