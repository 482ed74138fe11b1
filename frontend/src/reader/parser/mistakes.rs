//! Working out, from the parser's state, what the author of a faulty clause meant.

use super::{BARE_OPERATOR, Bracket, Enclosure, Operand, Parser};
use crate::reader::error::{Problem, SyntaxError};
use crate::reader::lexer::Kind;
use crate::{Atom, Operator, Source, Span, chars};

impl<S: Source + ?Sized> Parser<'_, S> {
    pub(super) fn describe_token(&self) -> String {
        const LONGEST: usize = 30;
        let mut text: String = self.lexer.text.chars().take(LONGEST).collect();
        if text.len() < self.lexer.text.len() {
            text.push_str("...");
        }
        match self.token.kind {
            Kind::Name => format!("the atom `{text}`"),
            Kind::Variable => format!("the variable `{text}`"),
            Kind::Number => "a number".into(),
            Kind::QuotedName | Kind::DoubleQuoted | Kind::BackQuoted => "quoted text".into(),
            Kind::Open(c) | Kind::Close(c) => format!("`{c}`"),
            Kind::Comma => "`,`".into(),
            Kind::Bar => "`|`".into(),
            Kind::End => "the full stop".into(),
            Kind::EndOfFile => "the end of the text".into(),
        }
    }

    /// The end of the text may be many lines on, so the last token shows the place better.
    fn blamed_span(&self) -> Span {
        if self.token.kind == Kind::EndOfFile { self.previous.span } else { self.token.span }
    }

    pub(super) fn term_expected(&self) -> SyntaxError {
        let found = &self.describe_token();
        let error = |problem: Problem| problem.at(self.blamed_span());
        match (self.previous.kind, self.token.kind) {
            (_, Kind::EndOfFile) => error(Problem::NoTerm),
            (Kind::Open('('), Kind::Close(')')) if self.enclosure() != Some(Enclosure::Parentheses) => {
                error(Problem::NoArguments)
            }
            (Kind::Comma, _) => {
                error(Problem::TermExpected { found }).with_help("remove the comma before it")
            }
            _ => error(Problem::TermExpected { found }),
        }
    }

    pub(super) fn operator_expected(&self, operand: Operand) -> SyntaxError {
        let (previous, token) = (self.previous, self.token);
        let adjacent = !token.layout_before;
        let after_name = matches!(previous.kind, Kind::Name | Kind::QuotedName);
        let dot = token.kind == Kind::Name && self.lexer.text == ".";
        let after_variable = previous.kind == Kind::Variable;
        let opens_dict = token.kind == Kind::Open('{') && (after_name || after_variable);
        if adjacent && (opens_dict || (dot && after_variable && self.lexer.is_swi())) {
            return Problem::Dict.at(token.span);
        }
        if operand.priority == BARE_OPERATOR {
            return self.bare_operator(operand);
        }
        let error = Problem::OperatorExpected { found: &self.describe_token() }.at(token.span);
        let line = previous.span.start.line;
        error.with_help(match token.kind {
            _ if dot => "a full stop needs a space or a new line after it".into(),
            Kind::Open('(') if after_name => "remove the space between the name and `(`".into(),
            Kind::Open('(') if adjacent && after_variable => {
                "a name that starts with a capital or `_` is a variable: quote it, or use call/N".into()
            }
            _ if adjacent && previous.kind == Kind::QuotedName => {
                "inside quotes, write '' for a quote".into()
            }
            _ if adjacent && previous.kind == Kind::Number && !self.lexer.is_swi() => {
                "write numbers like `1000` or `1.0e10`; SWI-Prolog's other forms need `--dialect swi`".into()
            }
            _ if token.span.start.line > line && self.stacks.brackets.is_empty() => {
                format!("is a comma or a full stop missing at the end of line {line}?")
            }
            Kind::Name if self.lexer.text == "<=" => "less than or equal is written `=<`".into(),
            Kind::Name if self.lexer.text == "!" => "is a comma missing? Not equal is written `\\=`".into(),
            Kind::Name if self.lexer.text.starts_with(chars::is_symbol) => {
                "adjacent symbols make one name: separate them with a space, or declare it with op/3".into()
            }
            _ => "is a comma missing before it?".to_owned(),
        })
    }

    pub(super) fn unclosed(&self, bracket: Bracket) -> SyntaxError {
        let (open, close) = bracket.enclosure.brackets();
        let end_of_file = self.token.kind == Kind::EndOfFile;
        Problem::Unclosed { open, at: bracket.open, found: &self.describe_token(), end_of_file }
            .at(self.blamed_span())
            .with_help(format!("close it with `{close}`"))
    }

    pub(super) fn bare_operator(&self, operand: Operand) -> SyntaxError {
        let name = self.term.tree.callable(operand.node).map_or("", |(name, _)| self.atoms.text(name));
        Problem::BareOperator(name).at(self.term.span(operand.node))
    }

    pub(super) fn clash(&self, name: Atom, operator: Operator, limit: u16, span: Span) -> SyntaxError {
        Problem::PriorityClash { operator: self.atoms.text(name), priority: operator.priority, limit }
            .at(span)
    }
}
