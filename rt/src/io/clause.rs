//! The layout of `portray_clause/1`: one goal a line, and control constructs in columns.

use hornlift_frontend::{Atom, WriteOptions, atom};

use super::naming::letter_names;
use super::style::Style;
use super::write::end_clause;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

const STEP: usize = 4;
/// Deeper goals are indented no further, so that the text stays linear in the clause.
const MAX_INDENT: usize = 160;
/// `'$VAR'(N)` is left as it is, or it would read back as a variable.
const OPTIONS: WriteOptions =
    WriteOptions { quoted: true, spacing: true, namevars: true, ..WriteOptions::PLAIN };

/// The connectives, with their standard priorities and the text that starts their right side.
const BRANCHES: [(Atom, u16, &str); 3] =
    [(atom::SEMICOLON, 1100, ";   "), (atom::ARROW, 1050, "->  "), (atom::SOFT_ARROW, 1050, "*-> ")];
const CONJUNCTION: u16 = 1000;
const NEGATION: u16 = 900;

enum Task {
    /// A body, its column, and the highest priority that it may have without parentheses.
    Body(Term, usize, u16),
    Text(&'static str),
    NewLine(usize),
}

impl Machine {
    /// A clause as `portray_clause/1` writes it, with its full stop and the end of its last line.
    pub fn clause_text(&mut self, clause: Term) -> Result<String, Exception> {
        let clause = self.finite_form(clause).unwrap_or(clause);
        let style = Style { names: letter_names(self.variables_as_written(&[clause])?), ..Style::default() };
        let mut layout = Layout { m: self, style, text: String::new(), tasks: Vec::new() };
        layout.clause(clause)?;
        end_clause(&mut layout.text);
        Ok(layout.text + "\n")
    }
}

struct Layout<'a> {
    m: &'a Machine,
    style: Style,
    text: String,
    tasks: Vec<Task>,
}

impl Layout<'_> {
    fn clause(&mut self, clause: Term) -> Result<(), Exception> {
        let rule = [(atom::NECK, " :-"), (atom::GRAMMAR_RULE, " -->")]
            .into_iter()
            .find_map(|(name, neck)| Some((self.infix(clause, name, 1200)?, name, neck)));
        match (rule, self.prefix(clause, atom::NECK, 1200)) {
            (Some(([head, body], atom::NECK, _)), _) if is_fact(head, body) => self.term(head, 1199)?,
            (Some(([head, body], _, neck)), _) => {
                self.term(head, 1199)?;
                self.schedule([Task::Text(neck), Task::NewLine(STEP), Task::Body(body, STEP, CONJUNCTION)]);
            }
            (_, Some(body)) => self.schedule([Task::Text(":- "), Task::Body(body, 3, CONJUNCTION)]),
            _ => self.term(clause, 1200)?,
        }
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Body(body, column, priority) => self.body(body, column, priority)?,
                Task::Text(text) => self.text.push_str(text),
                Task::NewLine(column) => {
                    self.text.push('\n');
                    self.text.extend(std::iter::repeat_n(' ', column.min(MAX_INDENT)));
                }
            }
        }
        Ok(())
    }

    fn body(&mut self, body: Term, column: usize, limit: u16) -> Result<(), Exception> {
        use Task::{Body, NewLine, Text};
        match self.connective(body) {
            Some((_, CONJUNCTION, _)) if CONJUNCTION > limit => {
                self.schedule([Text("( "), Body(body, column + 2, CONJUNCTION), NewLine(column), Text(")")]);
            }
            Some((_, priority, _)) if priority > limit => {
                self.schedule([Text("(   "), Body(body, column + STEP, 1100), NewLine(column), Text(")")]);
            }
            Some(([left, right], CONJUNCTION, _)) => {
                let right = Body(right, column, CONJUNCTION);
                self.schedule([Body(left, column, CONJUNCTION - 1), Text(","), NewLine(column), right]);
            }
            Some(([left, right], priority, text)) => {
                let (left, right) = (Body(left, column, priority - 1), Body(right, column, priority));
                self.schedule([left, NewLine(column - STEP), Text(text), right]);
            }
            None => match self.prefix(body, atom::NOT_PROVABLE, NEGATION) {
                Some(goal) => self.schedule([Text("\\+ "), Body(goal, column + 3, NEGATION)]),
                None => self.term(body, limit.min(CONJUNCTION - 1))?,
            },
        }
        Ok(())
    }

    fn connective(&self, body: Term) -> Option<([Term; 2], u16, &'static str)> {
        let mut all = BRANCHES.into_iter().chain([(atom::COMMA, CONJUNCTION, "")]);
        all.find_map(|(name, priority, text)| Some((self.infix(body, name, priority)?, priority, text)))
    }

    /// The operands, unless the program has changed the operator so that the layout would not read back.
    fn infix(&self, term: Term, name: Atom, priority: u16) -> Option<[Term; 2]> {
        let operands = term.matches(name)?;
        let operator = self.m.runtime.operators.read().infix(name)?;
        (operator.priority == priority && operator.right_priority() >= priority.min(1199)).then_some(operands)
    }

    fn prefix(&self, term: Term, name: Atom, priority: u16) -> Option<Term> {
        let [operand] = term.matches(name)?;
        let operator = self.m.runtime.operators.read().prefix(name)?;
        (operator.priority == priority && operator.right_priority() >= priority.min(1199)).then_some(operand)
    }

    fn term(&mut self, term: Term, priority: u16) -> Result<(), Exception> {
        // A low priority puts an atom in parentheses if it is an operator.
        let priority = if term.as_atom().is_some() { 0 } else { priority };
        self.m.render_finite(&mut self.text, None, term, &WriteOptions { priority, ..OPTIONS }, &self.style)
    }

    fn schedule<const N: usize>(&mut self, tasks: [Task; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }
}

/// Whether the head alone reads back as the same clause.
fn is_fact(head: Term, body: Term) -> bool {
    let misleads = matches!(
        head.functor(),
        None | Some((atom::NECK | atom::QUERY | atom::GRAMMAR_RULE, _) | (atom::END_OF_FILE, 0))
    );
    body.as_atom() == Some(atom::TRUE) && !misleads
}
