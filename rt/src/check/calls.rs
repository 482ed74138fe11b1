//! Finds what each clause and goal of a program calls, and which of its terms are only data.

use hornlift_frontend::{Atom, Diagnostic, Node, NodeId, Span, Tree, atom};
use hornlift_models::syntax::Sign;
use rustc_hash::FxHashSet;

use super::{Finding, Kind};
use crate::load::survey::{Item, Role, Survey};
use crate::load::undefined::added_arguments;
use crate::machine::{MAX_PROCEDURE_ARITY, Machine};
use crate::program::{Predicate, Runtime};

/// How the success of a goal bears on that of its clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Polarity {
    Signed(Sign),
    /// Either way, as in a condition or in `findall/3`.
    Both,
    /// It is given to one of the program's own meta-predicates.
    Unknown,
}

impl Polarity {
    const POSITIVE: Polarity = Polarity::Signed(Sign::Positive);
    const NEGATIVE: Polarity = Polarity::Signed(Sign::Negative);

    fn over(self, inner: Polarity) -> Polarity {
        match (self, inner) {
            (Polarity::Signed(outer), Polarity::Signed(inner)) => Polarity::Signed(outer.over(inner)),
            (Polarity::Unknown, _) | (_, Polarity::Unknown) => Polarity::Unknown,
            _ => Polarity::Both,
        }
    }
}

pub struct Call {
    /// The name as the caller's module has it, and what that stands for.
    pub own: &'static Predicate,
    pub provider: Option<&'static Predicate>,
    pub node: NodeId,
    pub polarity: Polarity,
}

/// What one item does.
#[derive(Default)]
pub struct Uses {
    pub calls: Vec<Call>,
    /// The terms that are not goals, though the program may come to call them or their parts.
    pub data: Vec<NodeId>,
    /// The goals that are not known until the program runs.
    pub open_calls: Vec<NodeId>,
}

/// The program's own items, each with what it does.
pub struct Program<'s> {
    pub survey: &'s Survey,
    pub uses: Vec<Uses>,
    /// The names in data, and the names of the system's predicates that are called.
    pub data_names: FxHashSet<Atom>,
    pub system_names: FxHashSet<&'static str>,
}

impl<'s> Program<'s> {
    pub fn new(runtime: &'static Runtime, survey: &'s Survey) -> Program<'s> {
        let uses = survey.items.iter().map(|item| Walker::walk(runtime, survey.tree(item), item)).collect();
        let mut program =
            Program { survey, uses, data_names: FxHashSet::default(), system_names: FxHashSet::default() };
        let (mut data_names, mut system_names) = (FxHashSet::default(), FxHashSet::default());
        for (item, uses) in program.own_items().filter(|(item, _)| !matches!(item.role, Role::Declaration)) {
            data_names.extend(program.names(item, uses).map(|(name, _)| name));
            let system =
                uses.calls.iter().filter_map(|call| call.provider).filter(|provider| provider.is_system());
            system_names.extend(system.map(|provider| runtime.atoms.text(provider.name)));
        }
        (program.data_names, program.system_names) = (data_names, system_names);
        program
    }

    pub fn items(&self) -> impl Iterator<Item = (&'s Item, &Uses)> {
        self.survey.items.iter().zip(&self.uses)
    }

    /// The items that are not in a library.
    pub fn own_items(&self) -> impl Iterator<Item = (&'s Item, &Uses)> {
        self.items().filter(|(item, _)| !self.survey.library_files.contains(&item.file))
    }

    /// The name and arity of each atom and compound in an item's data.
    pub fn names(&self, item: &'s Item, uses: &Uses) -> impl Iterator<Item = (Atom, usize)> {
        let tree = self.survey.tree(item);
        let nodes = uses.data.iter().flat_map(|&root| tree.subterms(root));
        nodes.filter_map(|node| tree.callable(node)).map(|(name, args)| (name, args.len()))
    }

    /// Whether the program calls a predicate of the system that has one of these names.
    pub fn calls_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.system_names.contains(name))
    }

    pub fn span(&self, item: &Item, node: NodeId) -> Span {
        item.read.as_ref().map_or(item.span, |read| read.span(node))
    }

    /// A finding about a predicate, from a diagnostic that has no file yet.
    pub fn finding(
        &self,
        m: &Machine,
        kind: Kind,
        item: &Item,
        predicate: String,
        diagnostic: Diagnostic,
    ) -> Finding {
        let file = m.runtime.file_name(item.file).map_or("-g", |name| m.name(name)).to_owned();
        let text = self.survey.texts.get(&item.file).map_or("", String::as_str);
        Finding { predicate: Some(predicate), ..Finding::new(kind, &Diagnostic { file, ..diagnostic }, text) }
    }
}

/// The module of a clause's body, its head without modules, and its body.
pub fn clause_parts(tree: &Tree, item: &Item) -> (Atom, NodeId, Option<NodeId>) {
    let strip = |mut module, mut node| {
        while let Some((atom::COLON, &[left, inner])) = tree.callable(node)
            && let Node::Atom(named) = *tree.node(left)
        {
            (module, node) = (named, inner);
        }
        (module, node)
    };
    let (module, clause) = strip(item.module, item.root);
    match tree.callable(clause) {
        Some((atom::NECK, &[head, body])) => (module, strip(module, head).1, Some(body)),
        _ => (module, clause, None),
    }
}

#[derive(Clone, Copy)]
struct Goal {
    module: Atom,
    node: NodeId,
    /// How many arguments a call adds to it. A grammar body has two.
    extra: usize,
    is_grammar: bool,
    polarity: Polarity,
}

struct Walker<'a> {
    runtime: &'static Runtime,
    tree: &'a Tree,
    pending: Vec<Goal>,
    uses: Uses,
}

/// How the system's predicates call the arguments that their modes do not tell.
fn known_specifiers(name: &str, arity: usize) -> Option<&'static [&'static str]> {
    Some(match (name, arity) {
        ("foreach" | "concurrent_forall", 2) => &["0", "0"],
        ("concurrent_forall", 3) => &["0", "0", "?"],
        ("at_halt" | "thread_at_exit" | "sig_atomic", 1) => &["0"],
        ("call_det", 2) => &["0", "?"],
        ("thread_signal" | "call_in_thread", 2) => &["?", "0"],
        ("alarm", 3) | ("tfindall", 3) => &["?", "0", "?"],
        ("group_by", 4) => &["?", "?", "^", "?"],
        ("if_", 3) => &["1", "0", "0"],
        ("tfilter", 3) => &["2", "?", "?"],
        ("tpartition", 4) => &["2", "?", "?", "?"],
        ("map_assoc", 2) | ("checklist", 2) => &["1", "?"],
        ("map_assoc" | "mapargs" | "mapsubterms", 3) => &["2", "?", "?"],
        ("foldsubterms", 4) | ("rb_fold", 4) => &["3", "?", "?", "?"],
        _ => return None,
    })
}

fn system_polarity(name: &str, position: usize) -> Polarity {
    match (name, position) {
        ("\\+" | "not" | "tnot" | "not_exists", _) | ("forall" | "foreach", 0) => Polarity::NEGATIVE,
        ("forall", _) => Polarity::Signed(Sign::Double),
        ("findall" | "findnsols" | "bagof" | "setof" | "aggregate" | "aggregate_all" | "tfindall", _)
        | ("ignore" | "include" | "exclude" | "partition" | "convlist" | "group_by", _) => Polarity::Both,
        _ => Polarity::POSITIVE,
    }
}

impl Walker<'_> {
    fn walk(runtime: &'static Runtime, tree: &Tree, item: &Item) -> Uses {
        let mut walker = Walker { runtime, tree, pending: Vec::new(), uses: Uses::default() };
        let (module, body) = match item.role {
            Role::Clause(_) => {
                let (module, head, body) = clause_parts(tree, item);
                let is_number =
                    |arg: &&NodeId| matches!(tree.node(**arg), Node::Int(_) | Node::Float(_) | Node::Var(_));
                walker.uses.data.extend(tree.args(head).iter().filter(|arg| !is_number(arg)));
                (module, body)
            }
            Role::Declaration => return Uses { data: vec![item.root], ..Uses::default() },
            Role::Directive | Role::Entry => (item.module, Some(item.root)),
        };
        walker.pending.extend(body.map(|node| Goal {
            module,
            node,
            extra: 0,
            is_grammar: false,
            polarity: Polarity::POSITIVE,
        }));
        while let Some(goal) = walker.pending.pop() {
            let first = walker.pending.len();
            walker.goal(goal);
            walker.pending[first..].reverse();
        }
        walker.uses
    }

    fn unknown(&mut self, node: NodeId) {
        self.uses.open_calls.push(node);
        self.uses.data.push(node);
    }

    fn goal(&mut self, goal: Goal) {
        let Some((name, args)) = self.tree.callable(goal.node) else {
            if matches!(self.tree.node(goal.node), Node::Var(_)) {
                self.unknown(goal.node);
            }
            return;
        };
        let is_control = goal.extra == 0 || goal.is_grammar;
        let inner = |node, polarity| Goal { node, polarity: goal.polarity.over(polarity), ..goal };
        match (name, args) {
            (atom::COLON, &[module, node]) => match *self.tree.node(module) {
                Node::Atom(module) => self.pending.push(Goal { module, node, ..goal }),
                _ => self.unknown(goal.node),
            },
            (atom::SEMICOLON | atom::BAR, &[left, right]) if is_control => {
                match self.tree.callable(left) {
                    Some((atom::ARROW | atom::SOFT_ARROW, &[condition, then])) => {
                        self.pending
                            .extend([inner(condition, Polarity::Both), inner(then, Polarity::POSITIVE)]);
                    }
                    _ => self.pending.push(inner(left, Polarity::POSITIVE)),
                }
                self.pending.push(inner(right, Polarity::POSITIVE));
            }
            (atom::COMMA | atom::ARROW | atom::SOFT_ARROW, &[left, right]) if is_control => {
                self.pending.extend([left, right].map(|node| inner(node, Polarity::POSITIVE)));
            }
            (atom::NOT_PROVABLE, &[node]) if goal.is_grammar => {
                self.pending.push(inner(node, Polarity::NEGATIVE))
            }
            (atom::CURLY, &[node]) if goal.is_grammar => {
                self.pending.push(Goal { node, extra: 0, is_grammar: false, ..goal })
            }
            (atom::DOT, [_, _]) | (atom::NIL | atom::CUT | atom::CURLY, []) if goal.is_grammar => {
                self.uses.data.push(goal.node)
            }
            _ if args.len() + goal.extra >= MAX_PROCEDURE_ARITY => self.uses.data.push(goal.node),
            _ => self.call(goal, name, args),
        }
    }

    fn call(&mut self, goal: Goal, name: Atom, args: &[NodeId]) {
        let own = self.runtime.predicate(goal.module, name, args.len() + goal.extra);
        let provider = self.runtime.provider(own);
        self.uses.calls.push(Call { own, provider, node: goal.node, polarity: goal.polarity });
        let system_name =
            provider.filter(|found| found.is_system()).map(|found| self.runtime.atoms.text(found.name));
        if let (Some(">>" | "/"), &[parameters, body]) = (system_name, args) {
            return self.lambda(goal, system_name == Some(">>"), parameters, body);
        }
        let known = system_name.and_then(|name| known_specifiers(name, own.arity)).map(<[_]>::to_vec);
        let specifiers = known.or_else(|| self.runtime.specifiers_of(provider?)).unwrap_or_default();
        if matches!(system_name, Some("apply" | "call_with_args" | "@" | "concurrent" | "first_solution")) {
            self.uses.open_calls.push(goal.node);
        }
        for position in 0..own.arity {
            let specifier = specifiers.get(position).copied().unwrap_or_default();
            let (mut node, extra) = match (args.get(position), added_arguments(specifier)) {
                (Some(&node), Some(extra)) => (node, extra),
                (None, Some(_)) => {
                    self.uses.open_calls.push(goal.node);
                    continue;
                }
                (node, None) => {
                    self.uses.data.extend(node);
                    continue;
                }
            };
            let mut module = goal.module;
            while let Some(parts) = self.tree.callable(node).filter(|_| specifier == "^") {
                match parts {
                    (atom::CARET, &[_, inner]) => node = inner,
                    (atom::COLON, &[left, inner]) if let Node::Atom(named) = *self.tree.node(left) => {
                        (module, node) = (named, inner)
                    }
                    _ => break,
                }
            }
            let polarity = goal
                .polarity
                .over(system_name.map_or(Polarity::Unknown, |name| system_polarity(name, position)));
            self.pending.push(Goal { module, node, extra, is_grammar: specifier == "//", polarity });
        }
    }

    /// The body of a lambda gets the arguments that its parameters leave.
    fn lambda(&mut self, goal: Goal, has_parameters: bool, mut parameters: NodeId, node: NodeId) {
        self.uses.data.push(parameters);
        if let Some((atom::SLASH, &[_, list])) = self.tree.callable(parameters) {
            parameters = list;
        }
        let mut count = 0;
        while let Some((atom::DOT, &[_, rest])) = self.tree.callable(parameters).filter(|_| has_parameters) {
            (count, parameters) = (count + 1, rest);
        }
        match has_parameters && *self.tree.node(parameters) != Node::Atom(atom::NIL) {
            true => self.unknown(node),
            false => self.pending.push(Goal {
                node,
                extra: goal.extra.saturating_sub(count),
                is_grammar: false,
                ..goal
            }),
        }
    }
}
