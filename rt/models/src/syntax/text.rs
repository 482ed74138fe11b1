//! Writes the parts of a rule as text.

use super::{Binary, Comparison, Count, Element, Literal, Premise, Sign, Term, Unary};
use crate::Symbols;

pub struct Writer<'a> {
    pub symbols: &'a Symbols,
    /// What each variable is called.
    pub names: &'a [String],
}

impl Writer<'_> {
    fn list(&self, terms: &[Term], separator: &str) -> String {
        let mut texts = Vec::new();
        for term in terms {
            texts.push(self.term(term));
        }
        texts.join(separator)
    }

    fn operand(&self, term: &Term) -> String {
        let text = self.term(term);
        if matches!(term, Term::Binary(..) | Term::Interval(_)) { format!("({text})") } else { text }
    }

    fn infix(&self, [left, right]: &[Term; 2], mark: &str) -> String {
        [self.operand(left), self.operand(right)].join(mark)
    }

    pub fn term(&self, term: &Term) -> String {
        match term {
            Term::Symbol(symbol) => self.symbols.display(*symbol),
            Term::Variable(variable) => self.names[*variable as usize].clone(),
            Term::Function { name, negative, args } => {
                let (name, sign) = (self.symbols.text(*name), if *negative { "-" } else { "" });
                match (name, args.len()) {
                    ("", 1) => [sign, "(", &self.term(&args[0]), ",)"].concat(),
                    ("", _) | (_, 1..) => [sign, name, "(", &self.list(args, ","), ")"].concat(),
                    _ => [sign, name].concat(),
                }
            }
            Term::Unary(Unary::Minus, operand) => ["-", &self.operand(operand)].concat(),
            Term::Unary(Unary::Complement, operand) => ["~", &self.operand(operand)].concat(),
            Term::Unary(Unary::Absolute, operand) => ["|", &self.term(operand), "|"].concat(),
            Term::Binary(operator, operands) => self.infix(operands, operator.mark()),
            Term::Interval(bounds) => self.infix(bounds, ".."),
            Term::Pool(terms) => ["(", &self.list(terms, ";"), ")"].concat(),
        }
    }

    pub fn literal(&self, literal: &Literal) -> String {
        match literal {
            Literal::Atom(sign, atom) => [sign.prefix(), &self.term(atom)].concat(),
            Literal::Compare(comparison, left, right) => {
                format!("{} {} {}", self.term(left), comparison.mark(), self.term(right))
            }
            Literal::Truth(truth) => truth.to_string(),
            Literal::Call { goal, inputs, .. } => format!("@{goal}({})", self.list(inputs, ",")),
        }
    }

    fn element(&self, element: &Element) -> String {
        let condition: Vec<String> = element.condition.iter().map(|literal| self.literal(literal)).collect();
        let colon = if condition.is_empty() { "" } else { " : " };
        [&self.literal(&element.literal), colon, &condition.join(", ")].concat()
    }

    pub fn count(&self, count: &Count) -> String {
        let elements: Vec<String> = count.elements.iter().map(|element| self.element(element)).collect();
        let braces = format!("{{ {} }}", elements.join("; "));
        let right =
            |(comparison, bound): &(Comparison, Term)| format!("{} {}", comparison.mark(), self.term(bound));
        match &count.guards[..] {
            [] => braces,
            [only] => format!("{braces} {}", right(only)),
            [(comparison, bound), last, ..] => {
                format!("{} {} {braces} {}", self.term(bound), comparison.mirrored().mark(), right(last))
            }
        }
    }

    pub fn premise(&self, premise: &Premise) -> String {
        match premise {
            Premise::Literal(literal) => self.literal(literal),
            Premise::Conditional(element) => format!("({})", self.element(element)),
            Premise::Count(sign, count) => [sign.prefix(), &self.count(count)].concat(),
        }
    }
}

impl Sign {
    pub fn prefix(self) -> &'static str {
        ["", "not ", "not not "][self as usize]
    }
}

impl Binary {
    pub(crate) fn mark(self) -> &'static str {
        ["+", "-", "*", "/", "\\", "**", "&", "?", "^"][self as usize]
    }
}

impl Comparison {
    fn mark(self) -> &'static str {
        ["=", "!=", "<", "<=", ">", ">="][self as usize]
    }
}
