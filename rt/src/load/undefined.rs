//! Finds the calls of predicates that a program does not define.

use hornlift_frontend::{Atom, Atoms, Diagnostic, Node, NodeId, ReadTerm, Span, Tree, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::library;
use crate::machine::Machine;
use crate::message;

type Indicator = (Atom, usize);

/// What a program calls and asserts, gathered as it is read.
#[derive(Default)]
pub(super) struct Calls {
    calls: Vec<Call>,
    noted: FxHashSet<(Indicator, Option<Indicator>)>,
    asserted: FxHashSet<Indicator>,
    /// The files that `calls` point into.
    texts: FxHashMap<u32, String>,
}

struct Call {
    callee: Indicator,
    /// The meta-predicate that makes the call. The program may have its own, with another meaning.
    through: Option<Indicator>,
    file: u32,
    span: Span,
}

/// Which arguments of a meta-predicate are goals, and how many arguments it adds to them.
fn goal_arguments(name: &str, arity: usize) -> (&'static [usize], usize) {
    match (name, arity) {
        ("," | ";" | "->" | "*->" | "forall" | "call_cleanup", 2) => (&[0, 1], 0),
        ("\\+" | "not" | "once" | "ignore" | "time" | "initialization", 1) | ("initialization", 2) => {
            (&[0], 0)
        }
        ("findall", 3 | 4) | ("bagof" | "setof" | "aggregate_all", 3) | ("^" | "with_output_to", 2) => {
            (&[1], 0)
        }
        ("catch", 3) => (&[0, 2], 0),
        ("setup_call_cleanup", 3) => (&[0, 1, 2], 0),
        ("call", 1..) | ("maplist", 2..=7) | ("foldl" | "scanl", 4..=7) => (&[0], arity - 1),
        ("include" | "exclude", 3) | ("partition", 4) => (&[0], 1),
        ("convlist" | "map_list_to_pairs" | "max_member" | "min_member", 3)
        | ("partition", 5)
        | ("phrase", 2 | 3) => (&[0], 2),
        ("predsort", 3) => (&[0], 3),
        _ => (&[], 0),
    }
}

/// Whether a grammar body is more than one non-terminal.
fn is_grammar_construct(name: Atom) -> bool {
    use atom::*;
    matches!(
        name,
        COMMA | SEMICOLON | BAR | ARROW | SOFT_ARROW | NOT_PROVABLE | CURLY | CUT | DOT | NIL | CALL
    )
}

impl Calls {
    /// Notes a directive that the loader has acted on, of which only an initialization calls anything.
    pub fn note_initialization(&mut self, atoms: &Atoms, read: &ReadTerm, directive: NodeId, file: u32) {
        if read.tree.callable(directive).is_some_and(|(name, _)| atoms.text(name) == "initialization") {
            self.note_goal(atoms, read, directive, file);
        }
    }

    pub fn note_goal(&mut self, atoms: &Atoms, read: &ReadTerm, goal: NodeId, file: u32) {
        let mut pending = vec![(goal, 0, None)];
        while let Some((goal, extra, through)) = pending.pop() {
            let Some((name, args)) = read.tree.callable(goal) else { continue };
            if name == atom::COLON || extra > 0 && is_grammar_construct(name) {
                continue;
            }
            let callee = (name, args.len() + extra);
            if self.noted.insert((callee, through)) {
                self.calls.push(Call { callee, through, file, span: read.span(goal) });
            }
            let text = atoms.text(name);
            if let (Some(&first), 1) = (args.first(), callee.1) {
                self.note_change(&read.tree, text, first);
            }
            let (positions, added) = goal_arguments(text, callee.1);
            let is_connective =
                matches!(name, atom::COMMA | atom::SEMICOLON | atom::ARROW | atom::SOFT_ARROW);
            let through = if is_connective { through } else { Some(callee) };
            pending.extend(positions.iter().rev().filter_map(|&at| Some((*args.get(at)?, added, through))));
        }
    }

    /// Notes the predicates that a call of `name/1` creates.
    fn note_change(&mut self, tree: &Tree, name: &str, argument: NodeId) {
        match name {
            "assert" | "asserta" | "assertz" | "retractall" => {
                let mut head = argument;
                while let Some((atom::NECK, &[inner, _]) | (atom::COLON, &[_, inner])) = tree.callable(head) {
                    head = inner;
                }
                self.asserted.extend(tree.callable(head).map(|(name, args)| (name, args.len())));
            }
            "dynamic" => self.asserted.extend(tree.subterms(argument).filter_map(|node| {
                let (atom::SLASH, &[name, arity]) = tree.callable(node)? else { return None };
                let &Node::Int(arity) = tree.node(arity) else { return None };
                Some((tree.callable(name)?.0, usize::try_from(arity).ok()?))
            })),
            _ => {}
        }
    }

    pub fn keep_text(&mut self, file: u32, text: String) {
        if self.calls.iter().any(|call| call.file == file) {
            self.texts.insert(file, text);
        }
    }

    /// Each warning, with the text that it points into.
    pub fn warnings(&self, m: &Machine) -> Vec<(Diagnostic, &str)> {
        let is_in = |module, (name, arity): Indicator| {
            m.runtime.find(module, name, arity).is_some_and(|found| found.is_defined())
        };
        let is_built_in = |(name, arity): Indicator| {
            m.runtime.find(atom::SYSTEM, name, arity).is_some_and(|found| found.builtin().is_some())
                || library::find(m.name(name), arity).is_some()
        };
        let (mut settled, mut warnings) = (self.asserted.clone(), Vec::new());
        for call in
            self.calls.iter().filter(|call| !call.through.is_some_and(|through| is_in(atom::USER, through)))
        {
            if is_in(atom::USER, call.callee) || is_built_in(call.callee) || !settled.insert(call.callee) {
                continue;
            }
            let (name, arity) = call.callee;
            let summary = format!("`{}` is called but not defined", message::indicator(m, name, arity));
            let file = m.runtime.file_name(call.file).map_or("-g", |file| m.name(file));
            let warning = Diagnostic {
                help: message::suggest(m, name, arity),
                ..Diagnostic::warning(summary, file, call.span)
            };
            warnings.push((warning, self.texts.get(&call.file).map_or("", String::as_str)));
        }
        warnings
    }
}
