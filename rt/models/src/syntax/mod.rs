//! Programs as they are written, and the reader for clingo's syntax.

mod lexer;
mod parser;
mod pools;
mod terms;
mod text;

use std::cmp::Ordering;

use hornlift_frontend::{Diagnostic, Severity, Span};

pub use parser::Include;
pub(crate) use pools::unpool;
pub(crate) use text::Writer;

use crate::{Fault, Message, Name, Place, Signature, Symbol, Symbols};

/// How deep the terms of a rule may be nested. Every pass over them recurses.
pub const MAX_DEPTH: usize = 500;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Symbol(Symbol),
    /// A position in [`Rule::variables`].
    Variable(u32),
    Function {
        name: Name,
        negative: bool,
        args: Vec<Term>,
    },
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<[Term; 2]>),
    Interval(Box<[Term; 2]>),
    Pool(Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Minus,
    Complement,
    Absolute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// How many times `not` stands before something. Three are as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sign {
    Positive,
    Negative,
    Double,
}

#[derive(Clone, Debug)]
pub enum Literal {
    /// The term is a function, or a pool of them.
    Atom(Sign, Term),
    Compare(Comparison, Term, Term),
    Truth(bool),
    /// A goal that the host runs once its inputs have values.
    Call {
        goal: usize,
        inputs: Vec<Term>,
        output: Option<Term>,
    },
}

/// `literal : condition`.
#[derive(Clone, Debug)]
pub struct Element {
    pub literal: Literal,
    pub condition: Vec<Literal>,
}

/// `lower { elements } upper`. Each guard has the number of true elements on its left.
#[derive(Clone, Debug)]
pub struct Count {
    pub guards: Vec<(Comparison, Term)>,
    pub elements: Vec<Element>,
}

#[derive(Clone, Debug)]
pub enum Premise {
    Literal(Literal),
    /// The literal holds for every instance of the condition.
    Conditional(Element),
    Count(Sign, Count),
}

#[derive(Clone, Debug)]
pub enum Head {
    Constraint,
    Atom(Term),
    Choice(Count),
    Show(Term),
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// `_` if it is anonymous.
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Head,
    pub body: Vec<Premise>,
    pub variables: Vec<Variable>,
    pub place: Place,
}

/// `#const name = value.`
#[derive(Clone, Debug)]
pub struct Constant {
    pub name: Name,
    pub value: Term,
    /// Whether it takes the place of another definition, as one from the command line does.
    pub overrides: bool,
    pub place: Place,
}

#[derive(Clone, Debug, Default)]
pub struct File {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Default)]
pub struct Program {
    pub symbols: Symbols,
    pub files: Vec<File>,
    pub rules: Vec<Rule>,
    pub constants: Vec<Constant>,
    /// The predicates that models show, if not all.
    pub shown: Option<Vec<(Signature, Place)>>,
    /// The predicates that may have no rule without a warning.
    pub declared: Vec<Signature>,
    /// Constants that stand only inside the goals of calls.
    pub hidden_constants: Vec<Symbol>,
}

/// The program of one text, which includes no file.
pub fn parse(text: &str) -> Result<Program, Fault> {
    let mut program = Program::default();
    match program.read("<text>", text.to_owned())?.first() {
        Some(include) => Err(Message::new("only a file can include another", include.place).into()),
        None => Ok(program),
    }
}

impl Program {
    /// A message with its excerpt of the source.
    pub fn render(&self, message: &Message, severity: Severity, colour: bool) -> String {
        let text = self.files.get(message.place.file as usize).map_or("", |file| &file.text);
        self.diagnostic(message, severity).render(text, colour)
    }

    pub fn diagnostic(&self, message: &Message, severity: Severity) -> Diagnostic {
        let file = self.files.get(message.place.file as usize).map_or("", |file| &file.name);
        let plain = Diagnostic::error(&message.text, file, message.place.span);
        Diagnostic { severity, help: message.help.clone(), ..plain }
    }
}

impl Term {
    pub fn children(&self) -> &[Term] {
        match self {
            Term::Symbol(_) | Term::Variable(_) => &[],
            Term::Function { args: terms, .. } | Term::Pool(terms) => terms,
            Term::Unary(_, operand) => std::slice::from_ref(operand),
            Term::Binary(_, operands) | Term::Interval(operands) => &operands[..],
        }
    }

    pub(crate) fn children_mut(&mut self) -> &mut [Term] {
        match self {
            Term::Symbol(_) | Term::Variable(_) => &mut [],
            Term::Function { args: terms, .. } | Term::Pool(terms) => terms,
            Term::Unary(_, operand) => std::slice::from_mut(operand),
            Term::Binary(_, operands) | Term::Interval(operands) => &mut operands[..],
        }
    }

    /// Whether the term or one inside it passes a test.
    pub(crate) fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub(crate) fn each_variable(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Term::Variable(variable) => visit(*variable),
            _ => self.children().iter().for_each(|child| child.each_variable(visit)),
        }
    }

    /// The predicate of an atom that is no pool.
    pub(crate) fn signature(&self, symbols: &Symbols) -> Option<Signature> {
        match *self {
            Term::Function { name, negative, ref args } => {
                Some(Signature { name, arity: args.len() as u32, negative })
            }
            Term::Symbol(symbol) => symbols.as_function(symbol).map(|(signature, _)| signature),
            _ => None,
        }
    }
}

impl Literal {
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        let (first, second): (&[Term], _) = match self {
            Literal::Atom(_, atom) => (&[], Some(atom)),
            Literal::Compare(_, left, right) => (std::slice::from_ref(left), Some(right)),
            Literal::Truth(_) => (&[], None),
            Literal::Call { inputs, output, .. } => (inputs, output.as_ref()),
        };
        first.iter().chain(second)
    }

    pub(crate) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let (first, second): (&mut [Term], _) = match self {
            Literal::Atom(_, atom) => (&mut [], Some(atom)),
            Literal::Compare(_, left, right) => (std::slice::from_mut(left), Some(right)),
            Literal::Truth(_) => (&mut [], None),
            Literal::Call { inputs, output, .. } => (inputs, output.as_mut()),
        };
        first.iter_mut().chain(second)
    }
}

impl Element {
    pub(crate) fn literals(&self) -> impl Iterator<Item = &Literal> {
        std::iter::once(&self.literal).chain(&self.condition)
    }
}

impl Rule {
    /// The terms outside braces and conditional literals. Their variables are the global ones.
    pub(crate) fn global_terms(&self) -> Vec<&Term> {
        let mut terms = Vec::new();
        match &self.head {
            Head::Constraint => {}
            Head::Atom(term) | Head::Show(term) => terms.push(term),
            Head::Choice(count) => terms.extend(count.guards.iter().map(|(_, bound)| bound)),
        }
        for premise in &self.body {
            match premise {
                Premise::Literal(literal) => terms.extend(literal.terms()),
                Premise::Conditional(_) => {}
                Premise::Count(_, count) => terms.extend(count.guards.iter().map(|(_, bound)| bound)),
            }
        }
        terms
    }
}

impl Sign {
    pub fn negated(self) -> Sign {
        if self == Sign::Negative { Sign::Double } else { Sign::Negative }
    }

    /// The sign of something of sign `inner` that stands under this one.
    pub fn over(self, inner: Sign) -> Sign {
        match self {
            Sign::Positive => inner,
            Sign::Negative => inner.negated(),
            Sign::Double => inner.negated().negated(),
        }
    }
}

impl Comparison {
    #[inline]
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::Unequal => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        }
    }

    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::Unequal,
            Comparison::Unequal => Comparison::Equal,
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtMost => Comparison::Greater,
            Comparison::Greater => Comparison::AtMost,
            Comparison::AtLeast => Comparison::Less,
        }
    }

    /// The comparison with its sides exchanged.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::Greater => Comparison::Less,
            Comparison::AtLeast => Comparison::AtMost,
            symmetric => symmetric,
        }
    }
}
