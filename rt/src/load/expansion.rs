//! Runs a program's `term_expansion/2,4` and `goal_expansion/2,4`.

use hornlift_frontend::{Atom, atom};

use super::grammar;
use crate::exception::Exception;
use crate::machine::{MAX_PROCEDURE_ARITY, Machine};
use crate::program::Predicate;
use crate::term::Term;

/// How often a goal may be expanded into goals that are expanded in turn.
const MAX_EXPANSIONS: usize = 200;
/// Closures that are nested deeper than this are left as they are. Each takes native stack.
const MAX_CLOSURES: u32 = 32;

/// The hooks that a module sees, defined or not: two for it and for each that it inherits from.
#[derive(Default)]
pub(super) struct Hooks(Vec<&'static Predicate>);

impl Hooks {
    fn named(m: &Machine, module: Atom, name: &str) -> Hooks {
        let (runtime, name) = (m.runtime, m.intern(name));
        let pairs =
            runtime.lineage(module).map(|module| [4, 2].map(|arity| runtime.predicate(module, name, arity)));
        Hooks(pairs.flatten().map(|hook| runtime.owner(hook)).collect())
    }

    pub fn for_terms(m: &Machine, module: Atom) -> Hooks {
        Hooks::named(m, module, "term_expansion")
    }

    pub fn for_goals(m: &Machine, module: Atom) -> Hooks {
        Hooks::named(m, module, "goal_expansion")
    }

    #[inline]
    pub fn any(&self) -> bool {
        self.0.iter().any(|hook| hook.is_defined())
    }

    /// The terms that the hooks make of one, if any applies. Each module gets what the last has made.
    pub fn expand_term(&self, m: &mut Machine, term: Term) -> Result<Option<Term>, Exception> {
        let mut result: Option<Term> = None;
        for pair in self.0.chunks(2) {
            let Some(list) = result.filter(|result| result.starts_list()) else {
                result = first_answer(m, pair, result.unwrap_or(term))?.or(result);
                continue;
            };
            let mut items = Vec::new();
            for item in list.expect_list()? {
                items.extend(first_answer(m, pair, item)?.unwrap_or(item).expect_one_or_list()?);
            }
            result = Some(m.list(&items));
        }
        Ok(result)
    }
}

fn first_answer(m: &mut Machine, hooks: &[&Predicate], term: Term) -> Result<Option<Term>, Exception> {
    for hook in hooks.iter().filter(|hook| hook.is_defined() && !term.is_var()) {
        let expansion = m.variable();
        let goal = if hook.arity == 2 {
            m.compound(hook.name, &[term, expansion])
        } else {
            let args = [term, m.variable(), expansion, m.variable()];
            m.compound(hook.name, &args)
        };
        if m.solve_once_in(hook.module, goal)? {
            return Ok(Some(expansion.deref()));
        }
    }
    Ok(None)
}

/// `expand_term/2`: the hooks for terms, then grammar rules, then the hooks for goals.
pub(crate) fn expand_term(m: &mut Machine, module: Atom, term: Term) -> Result<Term, Exception> {
    let finish = |m: &mut Machine, term| {
        let clause = grammar::translate_rule(m, term)?;
        Ok(expand_clause(m, module, clause)?.unwrap_or(clause))
    };
    match Hooks::for_terms(m, module).expand_term(m, term)? {
        Some(list) if list.starts_list() => {
            let items = list.expect_list()?.into_iter().map(|item| finish(m, item));
            let items = items.collect::<Result<Vec<_>, Exception>>()?;
            Ok(m.list(&items))
        }
        expansion => finish(m, expansion.unwrap_or(term)),
    }
}

/// The rule or directive with its goals expanded, if any changes.
pub(super) fn expand_clause(m: &mut Machine, module: Atom, clause: Term) -> Result<Option<Term>, Exception> {
    let (own, plain) = clause.strip_module(module);
    let is_rule = |rule: &crate::term::Compound| {
        matches!((rule.name, rule.arity), (atom::NECK, 1 | 2) | (atom::QUERY, 1))
    };
    let Some(rule) = plain.as_compound().filter(is_rule) else { return Ok(None) };
    let Some(body) = expand_goal(m, own, rule.arg(rule.arity - 1))? else { return Ok(None) };
    let args: Vec<Term> = rule.args().take(rule.arity - 1).chain([body]).collect();
    let made = m.compound(rule.name, &args);
    Ok(Some(if own == module { made } else { m.qualify(own, made) }))
}

/// The goal with the hooks applied to it and to the goals inside it, until none applies. `None` if
/// none does at all.
pub(crate) fn expand_goal(m: &mut Machine, module: Atom, goal: Term) -> Result<Option<Term>, Exception> {
    grammar::require_acyclic(goal)?;
    let mut expander = Expander { hooks: (module, Hooks::for_goals(m, module)), history: Vec::new() };
    let expanded = expander.expand(m, Task { goal, module, ancestor: None, closures: 0, has_else: false })?;
    Ok((!expander.history.is_empty()).then_some(expanded))
}

fn is_if_then(goal: Term) -> bool {
    matches!(goal.functor(), Some((atom::ARROW | atom::SOFT_ARROW, 2)))
}

struct Expander {
    hooks: (Atom, Hooks),
    /// Each goal that a hook has replaced, and the one whose expansion it was part of.
    history: Vec<(Term, Option<usize>)>,
}

#[derive(Clone, Copy)]
struct Task {
    goal: Term,
    module: Atom,
    /// A position in the history.
    ancestor: Option<usize>,
    closures: u32,
    /// Whether it is the left side of a disjunction, which an if-then in its place would cut away.
    has_else: bool,
}

impl Expander {
    /// Builds the result from the top, with a variable in the place of each goal that is yet to come.
    fn expand(&mut self, m: &mut Machine, task: Task) -> Result<Term, Exception> {
        let result = m.variable();
        let mut pending = vec![(result, task)];
        while let Some((hole, mut task)) = pending.pop() {
            let was_if_then = is_if_then(task.goal);
            while let Some(replacement) = self.replacement(m, task)? {
                self.history.push((task.goal, task.ancestor));
                (task.goal, task.ancestor) = (replacement, Some(self.history.len() - 1));
            }
            let first = pending.len();
            let mut made = self.open(m, task, &mut pending)?;
            if task.has_else && !was_if_then && is_if_then(made) {
                made = m.compound(atom::COMMA, &[made, atom::TRUE.into()]);
            }
            pending[first..].reverse();
            m.bind(hole, made.deref());
        }
        Ok(result.deref())
    }

    /// A goal that comes back inside its own expansion is left alone.
    fn replacement(&mut self, m: &mut Machine, task: Task) -> Result<Option<Term>, Exception> {
        let Task { goal, module, ancestor, .. } = task;
        if goal.functor().is_none_or(|functor| functor == (atom::COLON, 2)) {
            return Ok(None);
        }
        let ancestors = std::iter::successors(ancestor, |&position| self.history[position].1);
        for (count, position) in ancestors.enumerate() {
            if self.history[position].0.is_variant(goal) {
                return Ok(None);
            }
            if count == MAX_EXPANSIONS {
                let detail = format!("a goal is still changing after {MAX_EXPANSIONS} expansions");
                return Err(Exception::resource("goal_expansion").with_detail(detail));
            }
        }
        if self.hooks.0 != module {
            self.hooks = (module, Hooks::for_goals(m, module));
        }
        let answer = first_answer(m, &self.hooks.1.0, goal)?;
        answer.map(grammar::require_acyclic).transpose()?;
        Ok(answer)
    }

    /// The goal with a hole for each goal among its arguments.
    fn open(
        &mut self,
        m: &mut Machine,
        task: Task,
        pending: &mut Vec<(Term, Task)>,
    ) -> Result<Term, Exception> {
        let Some(goal) = task.goal.as_compound().filter(|goal| goal.arity < MAX_PROCEDURE_ARITY) else {
            return Ok(task.goal);
        };
        let (runtime, mut task) = (m.runtime, task);
        let specifiers = match (goal.name, goal.arity) {
            (atom::COLON, 2) if let Some(module) = goal.arg(0).as_atom() => {
                task.module = module;
                vec!["?", "0"]
            }
            (atom::CARET, 2) => vec!["?", "0"],
            _ => {
                // A meta-predicate may be declared, and used, before it is defined.
                let own = m.lookup(task.module, goal.name, goal.arity)?;
                let declared = || runtime.specifiers_of(runtime.provider(own)?);
                let Some(specifiers) = runtime.specifiers_of(own).or_else(declared) else {
                    return Ok(task.goal);
                };
                specifiers
            }
        };
        let mut args: Vec<Term> = goal.args().collect();
        let is_disjunction = goal.is(atom::SEMICOLON, 2) || goal.is(atom::BAR, 2);
        for (position, (arg, specifier)) in args.iter_mut().zip(specifiers).enumerate() {
            let inner = Task { goal: *arg, has_else: is_disjunction && position == 0, ..task };
            if matches!(specifier, "0" | "^") {
                *arg = m.variable();
                pending.push((*arg, inner));
            } else if let Ok(extra) = specifier.parse() {
                *arg = self.closure(m, inner, extra)?.unwrap_or(*arg);
            }
        }
        Ok(m.compound(goal.name, &args))
    }

    /// The expansion of a closure, if that still ends in the arguments that a call adds.
    fn closure(&mut self, m: &mut Machine, task: Task, extra: usize) -> Result<Option<Term>, Exception> {
        let is_plain = |&(name, _): &(Atom, usize)| name != atom::COLON && task.closures < MAX_CLOSURES;
        let Some((name, _)) = task.goal.functor().filter(is_plain) else { return Ok(None) };
        let added: Vec<Term> = (0..extra).map(|_| m.variable()).collect();
        let own = task.goal.args();
        let goal = m.compound(name, &own.chain(added.iter().copied()).collect::<Vec<_>>());
        let expanded = self.expand(m, Task { goal, closures: task.closures + 1, ..task })?;
        let Some(whole) = expanded.as_compound().filter(|whole| whole.arity >= extra) else {
            return Ok(None);
        };
        let args: Vec<Term> = whole.args().map(Term::deref).collect();
        let (own, last) = args.split_at(whole.arity - extra);
        let closure = m.compound(whole.name, own);
        Ok((last == added && !closure.variable_occurrences().any(|var| added.contains(&var)))
            .then_some(closure))
    }
}
