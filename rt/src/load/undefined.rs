//! Finds the calls of predicates that a program does not define.

use hornlift_frontend::{Atom, Diagnostic, Node, NodeId, ReadTerm, Span, Tree, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::{MAX_PROCEDURE_ARITY, Machine};
use crate::message;
use crate::program::{Predicate, Runtime};

type Indicator = (Atom, usize);
/// A module, a name and an arity.
type Callee = (Atom, Atom, usize);

/// What a program calls and asserts, gathered as it is read.
#[derive(Default)]
pub(super) struct Calls {
    calls: Vec<Call>,
    noted: FxHashSet<(Callee, Option<Callee>)>,
    asserted: FxHashSet<Indicator>,
    /// What `require/1` has named.
    required: Vec<Indicator>,
    /// The files that `calls` point into.
    texts: FxHashMap<u32, String>,
}

struct Call {
    callee: Callee,
    /// The system's meta-predicate that makes the call. The program may have its own, with another meaning.
    through: Option<Callee>,
    file: u32,
    span: Span,
}

/// How many arguments a meta-predicate adds to one with this specifier, if it calls that one.
pub(crate) fn added_arguments(specifier: &str) -> Option<usize> {
    match specifier {
        "^" => Some(0),
        "//" => Some(2),
        _ => specifier.parse().ok(),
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

/// Each `Name/Arity` in a term.
fn indicators(tree: &Tree, term: NodeId) -> impl Iterator<Item = Indicator> {
    tree.subterms(term).filter_map(|node| {
        let (atom::SLASH, &[name, arity]) = tree.callable(node)? else { return None };
        let &Node::Int(arity) = tree.node(arity) else { return None };
        Some((tree.callable(name)?.0, usize::try_from(arity).ok()?))
    })
}

impl Calls {
    /// Notes a directive that the loader has acted on, of which only an initialization calls anything.
    pub fn note_initialization(
        &mut self,
        runtime: &Runtime,
        module: Atom,
        read: &ReadTerm,
        directive: NodeId,
        file: u32,
    ) {
        match read.tree.callable(directive).map(|(name, _)| runtime.atoms.text(name)) {
            Some("initialization") => self.note_goal(runtime, module, read, directive, file),
            Some("require") => self.required.extend(indicators(&read.tree, directive)),
            _ => {}
        }
    }

    /// Counts the required predicates as defined.
    pub fn trust_required(&mut self) {
        self.asserted.extend(&self.required);
    }

    pub fn note_goal(&mut self, runtime: &Runtime, module: Atom, read: &ReadTerm, goal: NodeId, file: u32) {
        let mut pending = vec![(module, goal, 0, None)];
        while let Some((module, goal, extra, through)) = pending.pop() {
            let Some((name, args)) = read.tree.callable(goal) else { continue };
            if let (atom::COLON | atom::CARET, &[left, inner]) = (name, args) {
                match *read.tree.node(left) {
                    _ if name == atom::CARET && extra == 0 => pending.push((module, inner, 0, through)),
                    Node::Atom(module) if name == atom::COLON => {
                        pending.push((module, inner, extra, through))
                    }
                    _ => {}
                }
                continue;
            }
            let arity = args.len() + extra;
            if extra > 0 && is_grammar_construct(name) || arity >= MAX_PROCEDURE_ARITY {
                continue;
            }
            let callee = (module, name, arity);
            if self.noted.insert((callee, through)) {
                self.calls.push(Call { callee, through, file, span: read.span(goal) });
            }
            if let Some(&first) = args.first() {
                self.note_change(&read.tree, runtime.atoms.text(name), first);
            }
            let Some(provider) = runtime.provider(runtime.predicate(module, name, arity)) else { continue };
            let is_connective =
                matches!(name, atom::COMMA | atom::SEMICOLON | atom::ARROW | atom::SOFT_ARROW);
            let through = if provider.is_system() && !is_connective { Some(callee) } else { through };
            for (&arg, specifier) in
                args.iter().zip(runtime.specifiers_of(provider).unwrap_or_default()).rev()
            {
                pending.extend(added_arguments(specifier).map(|added| (module, arg, added, through)));
            }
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
            "dynamic" => self.asserted.extend(indicators(tree, argument)),
            _ => {}
        }
    }

    pub fn keep_text(&mut self, file: u32, text: String) {
        if self.calls.iter().any(|call| call.file == file) {
            self.texts.insert(file, text);
        }
    }

    /// The first call from a position on whose predicate is neither defined nor asserted.
    pub fn next_undefined(&self, runtime: &Runtime, from: usize) -> Option<(usize, &'static Predicate)> {
        let own = |(module, name, arity): Callee| runtime.predicate(module, name, arity);
        let provider = |callee| runtime.provider(own(callee));
        let (position, call) = self.calls.iter().enumerate().skip(from).find(|(_, call)| {
            call.through.and_then(provider).is_none_or(|found| found.is_system())
                && provider(call.callee).is_none()
                && !self.asserted.contains(&(call.callee.1, call.callee.2))
        })?;
        Some((position, own(call.callee)))
    }

    /// Each warning, with the text that it points into.
    pub fn warnings(&self, m: &Machine) -> Vec<(Diagnostic, &str)> {
        let (mut settled, mut warnings, mut from) = (FxHashSet::default(), Vec::new(), 0);
        while let Some((position, callee)) = self.next_undefined(m.runtime, from) {
            from = position + 1;
            let call = &self.calls[position];
            let (module, name, arity) = call.callee;
            if !settled.insert(call.callee) {
                continue;
            }
            let shown = message::predicate_name(m, callee);
            let summary = format!("`{shown}` is called but not defined");
            let file = m.runtime.file_name(call.file).map_or("-g", |file| m.name(file));
            let warning = Diagnostic {
                help: message::suggest(m, module, name, arity),
                ..Diagnostic::warning(summary, file, call.span)
            };
            warnings.push((warning, self.texts.get(&call.file).map_or("", String::as_str)));
        }
        warnings
    }
}
