//! Conditional compilation: `:- if(Goal)`, `:- elif(Goal)`, `:- else` and `:- endif`.

use hornlift_frontend::{Diagnostic, NodeId, ReadTerm, Span};

use super::text::{Text, term_of, whole};
use crate::exception::Exception;
use crate::machine::Machine;

/// The conditionals that are open in one file, innermost last.
#[derive(Default)]
pub(super) struct Conditionals(Vec<Conditional>);

struct Conditional {
    state: State,
    has_else: bool,
    span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Loading,
    /// No branch has been chosen yet.
    Seeking,
    /// A branch has been loaded, or the whole conditional is in one that is left out.
    Done,
}

impl Conditionals {
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|innermost| innermost.state != State::Loading)
    }

    pub fn unclosed(&self) -> impl Iterator<Item = Span> {
        self.0.iter().map(|conditional| conditional.span)
    }
}

impl Text {
    /// Acts on a directive if it is one of the four, and says whether it is.
    pub(super) fn take_conditional(
        &mut self,
        m: &mut Machine,
        read: &ReadTerm,
        goal: NodeId,
    ) -> Result<bool, Exception> {
        let Some((name, args)) = read.tree.callable(goal) else { return Ok(false) };
        let name = m.name(name);
        if !matches!((name, args), ("if" | "elif", [_]) | ("else" | "endif", [])) {
            return Ok(false);
        }
        if name == "if" {
            let state = if self.conditionals.is_skipping() { State::Done } else { State::Seeking };
            self.conditionals.0.push(Conditional { state, has_else: false, span: whole(read) });
        }
        let fault = match self.conditionals.0.last_mut() {
            None => "has no `if`",
            Some(_) if name == "endif" => {
                self.conditionals.0.pop();
                return Ok(true);
            }
            Some(innermost) if innermost.has_else => {
                innermost.state = State::Done;
                "comes after the `else`"
            }
            Some(innermost) => {
                innermost.has_else = name == "else";
                if innermost.state != State::Seeking {
                    innermost.state = State::Done;
                } else if args.first().map_or(Ok(true), |&condition| holds(m, read, condition))? {
                    innermost.state = State::Loading;
                }
                return Ok(true);
            }
        };
        self.report(m, Diagnostic::error(format!("this `{name}` {fault}"), &self.name, whole(read)));
        Ok(true)
    }
}

fn holds(m: &mut Machine, read: &ReadTerm, condition: NodeId) -> Result<bool, Exception> {
    m.runtime.observe(&read.tree);
    let goal = term_of(m, read, condition);
    let module = m.loading.module();
    let goal = super::expansion::expand_goal(m, module, goal)?.unwrap_or(goal);
    m.solve_once_in(module, goal)
}
